//! The report of an unhandled error: the message, the source excerpt and the backtrace.
//!
//! Drivers write it as lines of tab-separated fields:
//!
//! ```text
//! error   CLASS  MESSAGE              one line for each line of the message
//! missing CLASS  OFFSET               a superclass or an extended class is not in the image
//! undeclared NAME  OFFSET             a class uses a variable that it does not inherit
//! misunderstood CLASS  SELECTOR      the error is that an instance did not understand
//! frame   METHOD  IN-BLOCK  SELECTOR  ...     innermost first; SELECTOR is what it is sending
//! ```
//!
//! A run-time that evaluates the program itself ends its message with lines of the form
//! `at FILE:LINE in METHOD`, which then take the place of the frames.

use crate::diagnostic::{Code, Diagnostic};
use crate::failure::one_line;
use crate::pipeline::Misunderstood;
use crate::source::printable;
use crate::{Location, Source, Translation};

const COMPILER_FAULT: &str = "gst's compiler has made faulty bytecode from right code. Almost any change avoids \
    that: move a part of this loop or conditional into a method or a block of its own";

const MEMORY_LIMIT: &str = "a 32-bit gst has about 2 GB; `stc setup --64-bit` gets one without that limit";

const NOT_CALLABLE: &str = "`f(...)` calls a block or a class, and this is neither";

/// The most lines of a backtrace that are shown unless all are asked for.
const MOST_FRAMES: usize = 30;

/// Which frames a backtrace shows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Frames {
    Own,
    All,
}

#[derive(Default)]
pub struct Trace {
    pub class: String,
    message: Vec<String>,
    /// Says so if the system is to blame.
    fault: Option<&'static str>,
    frames: Vec<Frame>,
    /// Those that a run-time has told of.
    told: Vec<Frame>,
    /// The place of an error that has no frames.
    place: Option<Location>,
    misunderstood: Option<Misunderstood>,
    /// What `stc check` would say of that send.
    advice: Option<Diagnostic>,
}

struct Frame {
    /// `Class>>selector`, or empty for the top level.
    method: String,
    in_block: bool,
    /// Where the user's code is; `None` in the system and the prelude.
    location: Option<Location>,
}

/// A `frame` line.
pub struct Reported<'l> {
    pub method: &'l str,
    pub in_block: bool,
    pub selector: &'l str,
    /// What else the driver knows of the place.
    pub more: &'l [&'l str],
}

impl Trace {
    /// Code that the Smalltalk refused to compile.
    pub fn of_compiler(message: String, place: Option<Location>) -> Self {
        // gst's machine writes this in the form of its compiler's complaints.
        if message.starts_with("Cannot recover") {
            let message = vec!["gst has run out of memory".into()];
            return Self {
                class: "out of memory".into(),
                fault: Some(MEMORY_LIMIT),
                message,
                place,
                ..Self::default()
            };
        }
        let fault = message.contains("verification failed").then_some(COMPILER_FAULT);
        Self {
            class: "the Smalltalk cannot compile this".into(),
            fault,
            message: vec![message],
            place,
            ..Self::default()
        }
    }

    /// What stc itself has found wrong.
    pub fn of_stc(message: String, place: Option<Location>) -> Self {
        Self { class: "stopped by stc".into(), message: vec![message], place, ..Self::default() }
    }

    /// With `place` for want of a better one.
    pub fn or_at(self, place: Option<Location>) -> Self {
        Self { place: self.place.or(place), ..self }
    }

    pub fn is_empty(&self) -> bool {
        self.message.is_empty()
    }

    /// The error that has been read came while the program was being compiled.
    pub fn blame_compiler(&mut self, place: Option<Location>) {
        *self = Self::of_compiler(self.message.join(" "), place);
    }

    /// Takes in a line from a driver. An offset in it is one of the `latest` translation.
    pub fn read(
        &mut self,
        line: &str,
        latest: Option<&Translation>,
        locate: impl Fn(&Reported) -> Option<Location>,
    ) {
        match line.split('\t').collect::<Vec<_>>()[..] {
            ["error", class, ref message @ ..] => {
                self.class = class.into();
                match latest
                    .filter(|_| !self.is_empty())
                    .and_then(|own| Frame::told(message.join("\t").trim_end(), own))
                {
                    Some(frame) => self.told.push(frame),
                    None => self.message.push(one_line(message.join(" ").trim_end())),
                }
            }
            [kind @ ("missing" | "undeclared"), name, offset] => {
                let place = latest
                    .zip(offset.parse().ok())
                    .and_then(|(translation, offset)| translation.map.offset(offset));
                let what = if kind == "missing" { "class" } else { "variable" };
                *self = Self::of_compiler(
                    format!("there is no {what} {name}, in the program or the image"),
                    place,
                );
            }
            ["misunderstood", class, selector] => {
                self.misunderstood = Some(Misunderstood { class: class.into(), selector: selector.into() })
            }
            ["frame", method, in_block, selector, ref more @ ..] => {
                let in_block = in_block == "true";
                let location = locate(&Reported { method, in_block, selector, more })
                    .filter(|own| !own.source().is_runtime());
                self.frames.push(Frame { method: method.into(), in_block, location });
            }
            _ => {}
        }
    }

    pub fn message(&self) -> String {
        self.message.join("\n")
    }

    pub fn help(&self) -> Option<&'static str> {
        self.fault.or(self.message().ends_with("#primaryFactoryMethod").then_some(NOT_CALLABLE))
    }

    /// The innermost place in the user's code.
    pub fn place(&self) -> Option<&Location> {
        self.told.iter().chain(&self.frames).find_map(|frame| frame.location.as_ref()).or(self.place.as_ref())
    }

    /// If a send was not understood, lets `advise` look for what was meant.
    pub fn seek_advice(&mut self, advise: impl FnOnce(&Location, &Misunderstood) -> Option<Diagnostic>) {
        self.advice =
            self.place().zip(self.misunderstood.as_ref()).and_then(|(place, send)| advise(place, send));
    }

    /// The report, if any frame is in the user's code.
    pub fn diagnostic(&self) -> Option<Diagnostic> {
        let plain = Diagnostic::at(Code::RunTime, self.place()?.clone(), self.message(), &self.class);
        Some(plain.with_help(self.help()).with_advice_of(self.advice.as_ref()))
    }

    pub fn backtrace(&self, shown: Frames) -> Vec<String> {
        let in_full = shown == Frames::All;
        let frames = if in_full || self.told.is_empty() { &self.frames } else { &self.told };
        let lines: Vec<String> =
            frames.iter().filter(|frame| in_full || frame.location.is_some()).map(Frame::describe).collect();
        let repeated = |run: &[String]| {
            if run.len() > 1 { format!("{} ({} times)", run[0], run.len()) } else { run[0].clone() }
        };
        let mut lines: Vec<String> = lines.chunk_by(|a, b| a == b).map(repeated).collect();
        if !in_full && lines.len() > MOST_FRAMES {
            let middle = MOST_FRAMES - 5..lines.len() - 5;
            lines.splice(middle.clone(), [format!("... {} more", middle.len())]);
        }
        lines
    }
}

impl Frame {
    fn told(text: &str, translation: &Translation) -> Option<Self> {
        let text = text.strip_prefix("at ").filter(|_| translation.map.sources().any(Source::is_runtime))?;
        translation.map.sources().find_map(|source| {
            let rest = text.strip_prefix(&printable(source.name()))?.strip_prefix(':')?;
            let (line, method) = rest.split_once(" in ").unwrap_or((rest, ""));
            Some(Self {
                method: one_line(method),
                in_block: false,
                location: Some(source.start_of_line(line.parse().ok()?)?),
            })
        })
    }

    fn describe(&self) -> String {
        let place = match &self.location {
            Some(location) => format!("{}:{}", one_line(location.source().name()), location.line()),
            None => "(system)".into(),
        };
        match (self.method.as_str(), self.in_block) {
            ("", false) => format!("{place}: at the top level"),
            ("", true) => format!("{place}: in a block"),
            (method, false) => format!("{place}: in {method}"),
            (method, true) => format!("{place}: in a block in {method}"),
        }
    }
}
