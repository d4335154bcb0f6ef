//! The report of an unhandled error: the message, the source excerpt and the backtrace.
//!
//! Drivers write it as lines of tab-separated fields:
//!
//! ```text
//! error   CLASS  MESSAGE              one line for each line of the message
//! missing CLASS  OFFSET               a superclass or an extended class is not in the image
//! undeclared NAME  OFFSET             a class uses a variable that it does not inherit
//! misunderstood CLASS  SELECTOR      the error is that an instance did not understand
//! unbound NAME...                     globals that have been asked for and do not exist
//! frame   METHOD  IN-BLOCK  SELECTOR  ...     innermost first; SELECTOR is what it is sending
//! ```
//!
//! A run-time that evaluates the program itself ends its message with lines of the form
//! `at FILE:LINE in METHOD`, which then take the place of the frames.

use super::missing;
use crate::diagnostic::{Code, Diagnostic};
use crate::failure::one_line;
use crate::pipeline::Misunderstood;
use crate::source::printable;
use crate::{Location, Source, Translation};

const COMPILER_FAULT: &str = "gst's compiler has made faulty bytecode from right code. Almost any change avoids \
    that: move a part of this loop or conditional into a method or a block of its own";

const MEMORY_LIMIT: &str = "a 32-bit gst has about 2 GB; `stc setup --64-bit` gets one without that limit";

const NOT_CALLABLE: &str = "`f(...)` calls a block or a class, and this is neither";

/// The classes of the errors that end a virtual machine.
const OUT_OF_MEMORY: &str = "out of memory";
const CRASH: &str = "the virtual machine has crashed";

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
    help: Vec<String>,
    frames: Vec<Frame>,
    /// Those that a run-time has told of.
    told: Vec<Frame>,
    /// The place of an error that has no frames.
    place: Option<Location>,
    /// The place of what has caused the error, if that is not where it has shown.
    cause: Option<Location>,
    misunderstood: Option<Misunderstood>,
    unbound: Vec<String>,
    /// What `stc check` would say of that send.
    advice: Option<Diagnostic>,
}

struct Frame {
    /// `Class>>selector`, or empty for the top level.
    method: String,
    in_block: bool,
    /// What it is sending.
    selector: String,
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
            return Self::of_no_memory().or_at(place);
        }
        let help = Vec::from_iter(message.contains("verification failed").then(|| COMPILER_FAULT.into()));
        Self {
            class: "the Smalltalk cannot compile this".into(),
            help,
            message: vec![message],
            place,
            ..Self::default()
        }
    }

    pub fn of_no_memory() -> Self {
        let (message, help) = (vec!["gst has run out of memory".into()], vec![MEMORY_LIMIT.into()]);
        Self { class: OUT_OF_MEMORY.into(), message, help, ..Self::default() }
    }

    /// What stc itself has found wrong.
    pub fn of_stc(message: String, place: Option<Location>) -> Self {
        Self { class: "stopped by stc".into(), message: vec![message], place, ..Self::default() }
    }

    /// The virtual machine of a `system` has crashed. `complaint` is what it said before that.
    pub fn of_crash(system: &str, complaint: Option<Self>) -> Self {
        match complaint {
            Some(complaint) if complaint.class == OUT_OF_MEMORY => complaint,
            _ => Self {
                class: CRASH.into(),
                message: vec![format!("{system} has crashed")],
                place: complaint.and_then(|complaint| complaint.place),
                ..Self::default()
            },
        }
    }

    pub fn is_crash(&self) -> bool {
        self.class == CRASH
    }

    /// Whether the virtual machine has not outlived the error.
    pub fn is_fatal(&self) -> bool {
        self.is_crash() || self.class == OUT_OF_MEMORY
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

    /// Takes in a line from a driver. An offset in it is one of the `latest` translations, the parts of one program.
    pub fn read(
        &mut self,
        line: &str,
        latest: &[&Translation],
        locate: impl Fn(&Reported) -> Option<Location>,
    ) {
        match line.split('\t').collect::<Vec<_>>()[..] {
            ["error", class, ref message @ ..] => {
                self.class = class.into();
                match latest
                    .first()
                    .filter(|_| !self.is_empty())
                    .and_then(|own| Frame::told(message.join("\t").trim_end(), own))
                {
                    Some(frame) => self.told.push(frame),
                    None => self.message.push(one_line(message.join(" ").trim_end())),
                }
            }
            [kind @ ("missing" | "undeclared"), name, offset] => {
                let place = latest.iter().find_map(|part| part.map.offset(offset.parse().ok()?));
                let message = match kind {
                    "missing" => missing::no_class(&name.replace('.', "::")),
                    _ => format!("there is no variable {name}, in the program or the image"),
                };
                *self = Self::of_compiler(message, place);
            }
            ["unbound", ref names @ ..] => self.unbound = names.iter().map(|&name| name.into()).collect(),
            ["misunderstood", class, selector] => {
                self.misunderstood = Some(Misunderstood { class: class.into(), selector: selector.into() })
            }
            ["frame", method, in_block, selector, ref more @ ..] => {
                let in_block = in_block == "true";
                let location = locate(&Reported { method, in_block, selector, more })
                    .filter(|own| !own.source().is_runtime());
                self.frames.push(Frame {
                    method: method.into(),
                    in_block,
                    selector: selector.into(),
                    location,
                });
            }
            _ => {}
        }
    }

    pub fn message(&self) -> String {
        self.message.join("\n")
    }

    pub fn help(&self) -> impl Iterator<Item = &str> {
        let is_not_callable = self.message().ends_with("#primaryFactoryMethod");
        self.help.iter().map(String::as_str).chain(is_not_callable.then_some(NOT_CALLABLE))
    }

    pub fn add_help(&mut self, help: Option<String>) {
        self.help.extend(help);
    }

    /// Puts the cause of the error in place of its message, and of all advice about that.
    pub fn restate(&mut self, message: String, cause: Location) {
        (self.message, self.cause, self.misunderstood) = (vec![message], Some(cause), None);
        self.help.clear();
    }

    /// The place of the cause, or else the innermost one in the user's code.
    pub fn place(&self) -> Option<&Location> {
        let innermost = || self.told.iter().chain(&self.frames).find_map(|frame| frame.location.as_ref());
        self.cause.as_ref().or_else(innermost).or(self.place.as_ref())
    }

    /// Where each frame of the user's code stands and what it is sending, innermost first.
    pub fn sends(&self) -> impl Iterator<Item = (&Location, &str)> {
        self.frames.iter().filter_map(|frame| Some((frame.location.as_ref()?, frame.selector.as_str())))
    }

    /// Whether the error is that nil did not understand something.
    pub fn is_about_nil(&self) -> bool {
        self.misunderstood.as_ref().is_some_and(|send| send.class == "UndefinedObject")
    }

    pub fn is_unbound(&self, global: &str) -> bool {
        self.unbound.iter().any(|name| name == global)
    }

    /// If a send that the user wrote was not understood, lets `advise` look for what was meant.
    pub fn seek_advice(&mut self, advise: impl FnOnce(&Location, &Misunderstood) -> Option<Diagnostic>) {
        let failed = self.sends().next().zip(self.misunderstood.as_ref());
        let written = failed.filter(|((_, selector), send)| *selector == send.selector);
        self.advice = written.and_then(|((place, _), send)| advise(place, send));
    }

    /// The report, if any frame is in the user's code.
    pub fn diagnostic(&self) -> Option<Diagnostic> {
        let plain = Diagnostic::at(Code::RunTime, self.place()?.clone(), self.message(), &self.class);
        let helped = self.help().fold(plain, |diagnostic, help| diagnostic.with_help(Some(help)));
        Some(helped.with_advice_of(self.advice.as_ref()))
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
                selector: String::new(),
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
