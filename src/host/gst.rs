//! One live GNU Smalltalk, which loads translations one after another.
//!
//! `gst-driver.st` reads the name of each file from a named pipe. It answers on standard error, in
//! lines that start with a tag. Files are named by that tag too, so the compiler's own complaints
//! arrive the same way and in order. Everything else on standard error is passed on.

use std::ffi::OsString;
use std::fs::File;
use std::io::{Read, Write};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{ChildStderr, Stdio};
use std::sync::mpsc::Sender;
use std::time::Duration;

use crate::failure::{Failure, Outcome, trouble};
use crate::{Location, Translation};
use signal_hook::consts::SIGINT;

use super::process::{Child, Event, Events, Tool, status_of_signal};
use super::trace::{Reported, Trace};
use super::{Scratch, existing_image};

const GST: Tool = Tool {
    name: "gst",
    variable: "STC_GST",
    advice: "Install GNU Smalltalk (on Debian 12, which lacks it, `scripts/get-smalltalks DIR` in stc's sources \
        unpacks one as DIR/bin/gst; elsewhere the package is often `gnu-smalltalk`)",
};

/// How a file that was loaded came to its end.
pub enum Loaded {
    Whole,
    Failed(Box<Trace>),
    Interrupted,
}

pub enum Idle {
    Woken,
    Interrupt,
    /// A process that an earlier entry forked has failed.
    Failed(Box<Trace>),
}

pub struct Gst {
    // Fields are dropped in this order: the process goes before its files.
    _child: Child,
    commands: File,
    /// In a session, a line here stops the entry that is running.
    interrupts: File,
    scratch: Scratch,
    events: Events,
    is_session: bool,
    /// What has been loaded. A translation's index is its file's number.
    loaded: Vec<Translation>,
}

impl Gst {
    /// With `arguments` it runs one program. Without, it serves a session, which an interrupt does not end.
    pub fn start(image: Option<&Path>, arguments: Option<&[OsString]>) -> Outcome<Self> {
        let (events, scratch, is_session) = (Events::new()?, Scratch::new()?, arguments.is_none());
        let (commands, interrupts) = (scratch.pipe("commands")?, scratch.pipe("interrupts")?);
        let tag = format!("<stc{}>", std::process::id());

        let mut command = GST.command();
        if let Some(image) = image {
            command.arg("-I").arg(existing_image(image)?);
        }
        command.args(["-q", "-g"]).arg(scratch.write("driver.st", include_str!("gst-driver.st"))?);
        command
            .env("STC_DRIVER_TAG", &tag)
            .env("STC_DRIVER_SESSION", is_session.to_string())
            .stderr(Stdio::piped());
        match arguments {
            Some([]) => &mut command,
            Some(arguments) => command.arg("-a").args(arguments),
            // In a group of its own it does not get the terminal's interrupts.
            None => command.stdin(Stdio::null()).process_group(0),
        };
        let mut child = Child::spawn(&GST, &mut command, &events)?;
        let (stderr, sender) = (child.stderr.take(), events.sender.clone());
        std::thread::spawn(move || stderr.map(|stderr| sift(stderr, tag.as_bytes(), &sender)));

        let mut gst =
            Self { _child: child, commands, interrupts, scratch, events, is_session, loaded: Vec::new() };
        match gst.wait() {
            Err(Failure::Status(status @ ..128)) => {
                Err(Failure::Trouble(format!("gst ended with status {status} before it had started")))
            }
            Err(other) => Err(other),
            Ok(_) => Ok(gst),
        }
    }

    /// Runs `translation` with `before` and `after` round it; `before` stays on its first line.
    /// It fails with an exit status if gst ends, or `stc` is told to.
    pub fn load(&mut self, before: &str, translation: Translation, after: &str) -> Outcome<Loaded> {
        let name = format!("{}.st", self.loaded.len());
        let text = [before, translation.text(), after].concat();
        if text.is_empty() {
            return Ok(Loaded::Whole);
        }
        self.scratch.write(&name, &text)?;
        self.loaded.push(translation);
        self.send(&name)?;
        self.wait()
    }

    /// Lets gst end as it does at the end of its input. A forked process may yet fail.
    pub fn finish(mut self) -> Outcome<Loaded> {
        self.send("")?;
        match self.wait() {
            Err(Failure::Status(0)) => Ok(Loaded::Whole),
            other => other,
        }
    }

    /// A function that ends [`Self::idle`] from another thread.
    pub fn waker(&self) -> impl Fn() + Send + use<> {
        let sender = self.events.sender.clone();
        move || drop(sender.send(Event::Wake))
    }

    /// Waits, while nothing runs, to be woken or interrupted. It fails as [`Self::load`] does.
    pub fn idle(&self) -> Outcome<Idle> {
        let mut trace = Trace::default();
        loop {
            match self.events.next(Duration::MAX) {
                Some(Event::Wake) => return Ok(Idle::Woken),
                Some(Event::Signal(SIGINT)) => return Ok(Idle::Interrupt),
                Some(Event::Signal(signal)) => return Err(Failure::Status(status_of_signal(signal))),
                Some(Event::Exited(status)) => return Err(Failure::Status(status)),
                Some(Event::Line(line)) if line == "end" => return Ok(Idle::Failed(Box::new(trace))),
                Some(Event::Line(line)) => trace.read(&line, self.loaded.last(), |frame| self.locate(frame)),
                _ => {}
            }
        }
    }

    fn send(&mut self, line: &str) -> Outcome {
        self.commands
            .write_all(format!("{line}\n").as_bytes())
            .map_err(|error| trouble("write to", Path::new("gst"), &error))
    }

    /// Waits until the driver is ready for more, or in a single program until its first error.
    fn wait(&mut self) -> Outcome<Loaded> {
        let (mut result, mut trace) = (Loaded::Whole, Trace::default());
        let (mut status, mut is_closed) = (None, false);
        loop {
            // A process that the program started may keep standard error open after gst has ended.
            let patience = if status.is_some() { Duration::from_millis(200) } else { Duration::MAX };
            let line = match self.events.next(patience) {
                Some(Event::Line(line)) => line,
                Some(Event::Wake) => continue,
                Some(Event::Signal(SIGINT)) if self.is_session => {
                    let _ = self.interrupts.write_all(b"\n");
                    continue;
                }
                Some(Event::Signal(signal)) => return Err(Failure::Status(status_of_signal(signal))),
                Some(Event::Exited(code)) if !is_closed => {
                    status = Some(code);
                    continue;
                }
                Some(Event::Closed) if status.is_none() => {
                    is_closed = true;
                    continue;
                }
                Some(Event::Exited(code)) => return self.ended(code, result),
                Some(Event::Closed) | None => return self.ended(status.unwrap_or(1), result),
            };
            match line.as_str() {
                "ready" if trace.is_empty() => return Ok(result),
                // A forked process has failed, and the program has gone on meanwhile.
                "ready" => return Ok(result.or(trace)),
                // Nobody reads the output any more, so the program need not go on.
                "unread" => return Err(Failure::Status(0)),
                "interrupted" => result = Loaded::Interrupted,
                "end" if self.is_session => result = result.or(std::mem::take(&mut trace)),
                "end" => return Ok(result.or(trace)),
                _ => match self.complaint(&line) {
                    Some(complaint) => result = result.or(complaint),
                    None => trace.read(&line, self.loaded.last(), |frame| self.locate(frame)),
                },
            }
        }
    }

    /// gst has ended. If its compiler complained first, that is told, and the end at the next wait.
    fn ended(&self, status: u8, result: Loaded) -> Outcome<Loaded> {
        let _ = self.events.sender.send(Event::Exited(status));
        if matches!(result, Loaded::Failed(_)) { Ok(result) } else { Err(Failure::Status(status)) }
    }

    /// The error for a line such as `3.st:12: undefined variable x referenced` from the compiler.
    fn complaint(&self, line: &str) -> Option<Trace> {
        let (file, rest) = line.split_once(".st:")?;
        let (number, message) = rest.split_once(": ")?;
        let (translation, number) = (self.loaded.get(file.parse::<usize>().ok()?)?, number.parse().ok()?);
        Some(Trace::of_compiler(message.into(), translation.map.send_after(number, "", 0)))
    }

    fn locate(&self, frame: &Reported) -> Option<Location> {
        let [file, line, earlier] = frame.more else { return None };
        match file.strip_suffix(".st").and_then(|number| self.loaded.get(number.parse::<usize>().ok()?)) {
            Some(translation) => {
                translation.map.send_after(line.parse().ok()?, frame.selector, earlier.parse().ok()?)
            }
            // A method that gst has compiled again, because its class changed, has lost its lines.
            None => self
                .loaded
                .iter()
                .rev()
                .find_map(|translation| translation.map.send_in_method(frame.method, frame.selector)),
        }
    }
}

impl Loaded {
    /// The first failure is the one that counts.
    fn or(self, trace: Trace) -> Self {
        if matches!(self, Self::Whole) { Self::Failed(Box::new(trace)) } else { self }
    }
}

/// Turns what follows each `tag` up to the line end into an event, and passes the rest on at once.
fn sift(mut stderr: ChildStderr, tag: &[u8], events: &Sender<Event>) {
    let (mut pending, mut buffer) = (Vec::new(), [0; 8192]);
    let pass_on = |bytes: &[u8]| drop(std::io::stderr().write_all(bytes));
    while let Ok(count @ 1..) = stderr.read(&mut buffer) {
        pending.extend_from_slice(&buffer[..count]);
        loop {
            // The tag may have been cut in two, so its start at the very end is held back too.
            let starts_tag = |&at: &usize| pending[at..].starts_with(tag) || tag.starts_with(&pending[at..]);
            let start = (0..pending.len()).find(starts_tag).unwrap_or(pending.len());
            pass_on(&pending[..start]);
            pending.drain(..start);
            let Some(end) = pending.iter().position(|&byte| byte == b'\n') else { break };
            let _ = events.send(Event::Line(String::from_utf8_lossy(&pending[tag.len()..end]).into()));
            pending.drain(..=end);
        }
    }
    pass_on(&pending);
    let _ = events.send(Event::Closed);
}
