//! One live GNU Smalltalk, which loads translations one after another.
//!
//! `gst-driver.st` reads the name of each file from a named pipe. It answers on standard error, in
//! lines that start with a tag. Files are named by that tag too, so the compiler's own complaints
//! arrive the same way and in order. Everything else on standard error is passed on, but for the
//! dump of a crash.

use std::ffi::OsString;
use std::fs::File;
use std::io::{PipeReader, Read, Write};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Stdio;
use std::rc::Rc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crate::failure::{Failure, Outcome, trouble};
use crate::{Location, Translation};
use signal_hook::consts::SIGINT;

use super::errand::{self, Ending, Errand, Listener};
use super::gst_dump::DumpFilter;
use super::gst_patches::{self, Patch};
use super::process::{Child, Event, Events, Tool, status_of_signal};
use super::program::Runnable;
use super::redefinition;
use super::sifter::{Sifted, Sifter};
use super::trace::{Reported, Trace};
use super::{Scratch, existing_image};

pub const GST: Tool = Tool {
    name: "gst",
    variable: "STC_GST",
    advice: "Run `stc setup` to get one. Install GNU Smalltalk yourself if you prefer",
};

const IMAGE_ADVICE: &str = "An image opens only in the kind of gst that saved it, 32-bit or 64-bit; \
    `stc setup --64-bit` gets the kind that earlier releases of stc unpacked";

/// After so long a pause, the start of a line is the program's own and no part of a dump.
const PAUSE_IN_LINE: Duration = Duration::from_millis(250);

/// How a file that was loaded came to its end.
pub enum Loaded {
    Whole,
    Failed(Box<Trace>),
    Interrupted,
    /// Only on an errand: gst has ended, or has taken too long.
    Ended(Ending),
}

#[derive(Clone, Copy)]
pub enum Mode<'a> {
    /// One program, with its arguments.
    Program(&'a [OsString]),
    /// Entries, which an interrupt or an error does not end.
    Session,
    /// One program, all of whose output goes to a listener.
    Errand,
}

/// Listens where the user sees the output.
struct PassOn;

impl Listener for PassOn {
    fn printed(&mut self, bytes: &[u8]) {
        let _ = std::io::stderr().write_all(bytes);
    }
}

/// Listens while the driver starts.
#[derive(Default)]
struct NeededPatches(Vec<&'static Patch>);

impl Listener for NeededPatches {
    fn printed(&mut self, bytes: &[u8]) {
        PassOn.printed(bytes);
    }

    fn told(&mut self, file_names: &[&str]) {
        self.0.extend(gst_patches::ALL.iter().filter(|patch| file_names.contains(&patch.file_name)));
    }
}

pub(super) fn run_errand(
    program: &Runnable,
    image: Option<&Path>,
    errand: &Errand,
    listener: &mut dyn Listener,
) -> Outcome<Ending> {
    let mut gst = Gst::start(image, Mode::Errand)?;
    if let Some(refusal) = redefinition::refusal_for_gst(&program.system_redefinitions) {
        return Ok(Ending::Failed(Box::new(refusal)));
    }
    let [statements, definitions] = [&program.statements, &program.definitions].map(|part| gst.number(part));
    let files = [
        ("before.st", errand.before.as_str()),
        (&definitions, program.definitions.text()),
        (&statements, program.statements.text()),
        ("after.st", &errand.after),
    ];
    for (name, text) in files {
        listener.progressed();
        if name == definitions {
            gst.prepare_for(program);
        }
        match gst.load_file(name, text, listener)? {
            Loaded::Failed(trace) => return Ok(Ending::Failed(trace)),
            Loaded::Ended(ending) => return Ok(ending),
            Loaded::Whole | Loaded::Interrupted => {}
        }
    }
    Ok(Ending::Status(0))
}

pub enum Idle {
    Woken,
    Interrupt,
    /// A process that an earlier entry forked has failed.
    Failed(Box<Trace>),
}

/// The thread that reads gst's output feeds it.
#[derive(Clone, Default)]
struct SharedDumpFilter(Arc<Mutex<DumpFilter>>);

impl SharedDumpFilter {
    fn lock(&self) -> MutexGuard<'_, DumpFilter> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub struct Gst {
    // Fields are dropped in this order: the process goes before its files.
    child: Child,
    commands: File,
    /// In a session, a line here stops the entry that is running.
    interrupts: File,
    scratch: Scratch,
    events: Events,
    dump: SharedDumpFilter,
    is_session: bool,
    is_errand: bool,
    /// What has been loaded. A translation's index is its file's number.
    loaded: Vec<Rc<Translation>>,
}

impl Gst {
    pub fn start(image: Option<&Path>, mode: Mode) -> Outcome<Self> {
        let (events, scratch, sifter) = (Events::new()?, Scratch::new()?, Sifter::new());
        let (is_session, is_errand) = (matches!(mode, Mode::Session), matches!(mode, Mode::Errand));
        let (commands, interrupts) = (scratch.pipe("commands")?, scratch.pipe("interrupts")?);
        let no_pipe = |error| trouble("make a pipe to", Path::new("gst"), &error);
        let (said, stderr) = std::io::pipe().map_err(no_pipe)?;

        let mut command = GST.command();
        if let Some(image) = image {
            command.arg("-I").arg(existing_image(image)?);
        }
        command.args(["-q", "-g"]).arg(scratch.write("driver.st", include_str!("gst-driver.st"))?);
        command.env("STC_DRIVER_TAG", sifter.tag()).env("STC_DRIVER_SESSION", is_session.to_string());
        match mode {
            Mode::Program([]) => &mut command,
            Mode::Program(arguments) => command.arg("-a").args(arguments),
            // In a group of its own it does not get the terminal's interrupts.
            Mode::Session | Mode::Errand => command.stdin(Stdio::null()).process_group(0),
        };
        if is_errand {
            command.stdout(stderr.try_clone().map_err(no_pipe)?);
        }
        let child = Child::spawn(&GST, command.stderr(stderr), &events)?;
        // It holds the pipe open.
        drop(command);
        let sender = events.sender.clone();
        let print = move |bytes: Vec<u8>| match is_errand {
            true => drop(sender.send(Event::Printed(bytes))),
            false => PassOn.printed(&bytes),
        };
        let dump = SharedDumpFilter::default();
        let (sender, filter) = (events.sender.clone(), dump.clone());
        std::thread::spawn(move || sift(said, sifter, &filter, &sender, print));

        let mut gst = Self {
            child,
            dump,
            commands,
            interrupts,
            scratch,
            events,
            is_session,
            is_errand,
            loaded: Vec::new(),
        };
        let mut needs = NeededPatches::default();
        let advice = if image.is_some() { IMAGE_ADVICE } else { "`stc setup` gets a working one" };
        match gst.wait(&mut needs) {
            Err(Failure::Status(status @ ..128)) | Ok(Loaded::Ended(Ending::Status(status))) => Err(
                Failure::Trouble(format!("gst ended with status {status} before it had started. {advice}")),
            ),
            Err(other) => Err(other),
            Ok(Loaded::Failed(trace)) if trace.is_fatal() => {
                Err(Failure::Trouble(format!("gst crashed before it had started. {advice}")))
            }
            Ok(_) => needs.0.iter().try_for_each(|patch| gst.apply(patch)).map(|()| gst),
        }
    }

    fn apply(&mut self, patch: &Patch) -> Outcome {
        let cause = match self.load_file(patch.file_name, patch.text, &mut PassOn)? {
            Loaded::Whole | Loaded::Interrupted => return Ok(()),
            Loaded::Failed(trace) => trace.message(),
            Loaded::Ended(_) => "it has ended".into(),
        };
        Err(Failure::Trouble(format!(
            "this gst gets some numbers wrong, and stc cannot patch it ({cause}). `stc setup` gets a sound one"
        )))
    }

    /// Runs `translation` with `before` and `after` round it; `before` stays on its first line.
    /// It fails with an exit status if gst ends, or `stc` is told to.
    pub fn load(&mut self, before: &str, translation: &Rc<Translation>, after: &str) -> Outcome<Loaded> {
        let name = self.number(translation);
        self.load_file(&name, &[before, translation.text(), after].concat(), &mut PassOn)
    }

    /// Loads the definitions of a program or an entry, after `before`.
    pub fn load_definitions(&mut self, before: &str, program: &Runnable) -> Outcome<Loaded> {
        if let Some(refusal) = redefinition::refusal_for_gst(&program.system_redefinitions) {
            return Ok(Loaded::Failed(Box::new(refusal)));
        }
        self.prepare_for(program);
        self.load(before, &program.definitions, "")
    }

    /// gst complains of many of its own methods before a redefinition makes it crash.
    fn prepare_for(&self, program: &Runnable) {
        if !program.system_redefinitions.is_empty() && !program.definitions.text().is_empty() {
            self.dump.lock().hold_all();
        }
    }

    /// The name of a new file for `translation`.
    fn number(&mut self, translation: &Rc<Translation>) -> String {
        self.loaded.push(Rc::clone(translation));
        format!("{}.st", self.loaded.len() - 1)
    }

    fn load_file(&mut self, name: &str, text: &str, listener: &mut dyn Listener) -> Outcome<Loaded> {
        if text.is_empty() {
            return Ok(Loaded::Whole);
        }
        self.scratch.write(name, text)?;
        self.send(name)?;
        self.wait(listener)
    }

    /// Lets gst end as it does at the end of its input. A forked process may yet fail.
    pub fn finish(mut self) -> Outcome<Loaded> {
        self.send("")?;
        match self.wait(&mut PassOn) {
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
                Some(Event::Exited(_)) if self.child.has_crashed() => {
                    return Ok(Idle::Failed(Box::new(Trace::of_crash("gst", None))));
                }
                Some(Event::Exited(status)) => return Err(Failure::Status(status)),
                Some(Event::Line(line)) if line == "end" => return Ok(Idle::Failed(Box::new(trace))),
                Some(Event::Line(line)) => self.read(&line, &mut trace),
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
    fn wait(&mut self, listener: &mut dyn Listener) -> Outcome<Loaded> {
        let (mut result, mut trace) = (Loaded::Whole, Trace::default());
        let (mut status, mut is_closed) = (None, false);
        loop {
            // A process that the program started may keep standard error open after gst has ended.
            let patience =
                if status.is_some() { Duration::from_millis(200) } else { errand::patience(listener) };
            let line = match self.events.next(patience) {
                Some(Event::Line(line)) => line,
                Some(Event::Printed(bytes)) => {
                    listener.printed(&bytes);
                    // Endless output must not put off the deadline.
                    if errand::patience(listener).is_zero() {
                        return Ok(Loaded::Ended(Ending::TimedOut));
                    }
                    continue;
                }
                None if status.is_none() => return Ok(Loaded::Ended(Ending::TimedOut)),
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
                Some(Event::Exited(code)) => return self.ended(code, result, listener),
                Some(Event::Closed) | None => return self.ended(status.unwrap_or(1), result, listener),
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
                    None => errand::hear(&line, &mut trace, listener, |trace| self.read(&line, trace)),
                },
            }
        }
    }

    /// gst has ended. If its compiler complained first, that is told, and the end at the next wait.
    fn ended(&self, status: u8, result: Loaded, listener: &mut dyn Listener) -> Outcome<Loaded> {
        let _ = self.events.sender.send(Event::Exited(status));
        if self.child.has_crashed() || status != 0 && self.dump.lock().has_dump() {
            let complaint = if let Loaded::Failed(trace) = result { Some(*trace) } else { None };
            let complaint =
                complaint.or_else(|| self.dump.lock().is_out_of_memory().then(Trace::of_no_memory));
            return Ok(Loaded::Failed(Box::new(Trace::of_crash("gst", complaint))));
        }
        listener.printed(&self.dump.lock().release());
        match result {
            Loaded::Failed(_) => Ok(result),
            _ if self.is_errand => Ok(Loaded::Ended(Ending::Status(status))),
            _ => Err(Failure::Status(status)),
        }
    }

    fn read(&self, line: &str, trace: &mut Trace) {
        let latest: Vec<&Translation> = self.loaded.iter().rev().take(2).map(Rc::as_ref).collect();
        trace.read(line, &latest, |frame| self.locate(frame));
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

/// Turns each of the driver's lines into an event, and prints the rest unless it may be the dump of a crash.
fn sift(
    said: PipeReader,
    mut sifter: Sifter,
    dump: &SharedDumpFilter,
    events: &Sender<Event>,
    print: impl Fn(Vec<u8>),
) {
    let deliver = |sifted| match sifted {
        Sifted::Output(bytes) => {
            let passed = dump.lock().feed(&bytes);
            print(passed);
        }
        Sifted::Line(line) => {
            // The virtual machine's own complaints start with the name of a file, and show no sign of life.
            if !line.split('\t').next().is_some_and(|word| word.contains(".st:")) {
                if line != "ready" {
                    dump.lock().drop_complaints();
                }
                let held = dump.lock().release();
                print(held);
            }
            let _ = events.send(Event::Line(line));
        }
    };
    let pieces = read_in_background(said);
    loop {
        let patience = if dump.lock().is_undecided() { PAUSE_IN_LINE } else { Duration::MAX };
        match pieces.recv_timeout(patience) {
            Ok(bytes) => sifter.feed(&bytes).into_iter().for_each(deliver),
            Err(RecvTimeoutError::Timeout) => {
                let start_of_line = dump.lock().give_up_on_line();
                print(start_of_line);
            }
            Err(RecvTimeoutError::Disconnected) => break,
        }
    }
    deliver(sifter.finish());
    let _ = events.send(Event::Closed);
}

fn read_in_background(mut pipe: PipeReader) -> Receiver<Vec<u8>> {
    let (sender, pieces) = mpsc::sync_channel(1);
    std::thread::spawn(move || {
        let mut buffer = [0; 8192];
        while let Ok(count @ 1..) = pipe.read(&mut buffer)
            && sender.send(buffer[..count].to_vec()).is_ok()
        {}
    });
    pieces
}
