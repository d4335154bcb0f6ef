//! Runs a program in a headless copy of a Squeak image.
//!
//! `driver.st` talks through files in the scratch folder, which is all that old and new virtual machines
//! have in common. It reads `settings`, appends to `stdout` and `stderr`, and writes an error to `trace`.
//! On an errand all output goes to `stdout`, so that it keeps its order.
//! Empty files are its signs:
//!
//! | File | Meaning |
//! |---|---|
//! | `prepare` | stc wants the image saved; the driver waits until stc has removed this |
//! | `prepared` | the image has been saved |
//! | `started` | the driver is about to load the program |
//! | `progress` | it has read more of the program since stc last removed this |
//! | `loaded` | the definitions are in, and the statements are next |

mod image_files;
mod launcher;
mod prepared;

use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::time::{Duration, Instant};

use crate::failure::{Failure, Outcome, trouble};
use crate::host::program::Runnable;
use crate::{Location, Translation};

use super::Scratch;
use super::errand::{self, Ending, Errand, Listener};
use super::process::{Child, Event, Events, ended, is_status_of_crash, status_of_signal};
use super::sifter::{Sifted, Sifter};
use super::sunit::SUnit;
use super::trace::{Reported, Trace};
use launcher::Banner;
pub use launcher::{Installation, SQUEAK};
use prepared::{CacheEntry, Lookup};

const DRIVER: &str = include_str!("driver.st");

const HEADLESS: &[&str] =
    if cfg!(target_os = "macos") { &["-headless"] } else { &["-vm-display-null", "-vm-sound-null"] };

/// The exit status with which the virtual machine gives up.
const FATAL_ERROR: u8 = 255;

/// An image that has not started the driver by then is waiting for a person.
const START_UP: Duration = Duration::from_secs(60);

/// Answers the error that stopped the program, if one did. `on_loaded` is called once its classes are in.
pub fn run(
    program: &Runnable,
    installation: &Installation,
    arguments: &[OsString],
    on_loaded: impl FnOnce(),
) -> Outcome<Option<Box<Trace>>> {
    let errand = Errand { sunit: SUnit::for_run(program)?, ..Errand::default() };
    let squeak = Squeak::start(installation, &Input { program, errand: &errand, arguments, tag: "" })?;
    let mut on_loaded = Some(on_loaded);
    let mut launcher = Banner::new(squeak.open("launcher")?);
    let (mut stdout, mut stderr) = (squeak.open("stdout")?, squeak.open("stderr")?);
    loop {
        let status = squeak.wait_a_little();
        if let Some(on_loaded) = on_loaded.take_if(|_| squeak.has_sign("loaded")) {
            on_loaded();
        }
        let _ = io::copy(&mut stderr, &mut io::stderr());
        // If nobody reads the output any more, the program need not go on.
        let passed_on = match status {
            // The virtual machine has written its native backtrace there.
            Ok(Some(status)) if squeak.has_crashed(status) => Ok(()),
            Ok(None) => launcher.pass_on_unless_dump(),
            _ => launcher.pass_on(),
        };
        let passed_on = passed_on.and_then(|()| io::copy(&mut stdout, &mut io::stdout()));
        if passed_on.and_then(|_| io::stdout().flush()).is_err() {
            return Ok(None);
        }
        match status?.map(|status| squeak.ending(program, status)) {
            Some(Ending::Failed(trace)) => return Ok(Some(trace)),
            Some(Ending::Status(status)) => return ended(status).map(|()| None),
            Some(Ending::TimedOut) | None => {}
        }
    }
}

pub(super) fn run_errand(
    program: &Runnable,
    installation: &Installation,
    errand: &Errand,
    listener: &mut dyn Listener,
) -> Outcome<Ending> {
    let (mut sifter, mut trace) = (Sifter::new(), Trace::default());
    let squeak = Squeak::start(installation, &Input { program, errand, arguments: &[], tag: sifter.tag() })?;
    let mut stdout = squeak.open("stdout")?;
    listener.progressed();
    loop {
        let status = squeak.wait_a_little()?;
        if squeak.take_sign("progress") {
            listener.progressed();
        }
        let mut news = Vec::new();
        let _ = stdout.read_to_end(&mut news);
        for sifted in sifter.feed(&news) {
            match sifted {
                Sifted::Output(bytes) => listener.printed(&bytes),
                Sifted::Line(line) => {
                    errand::hear(&line, &mut trace, listener, |trace| read(program, &line, trace))
                }
            }
        }
        match status {
            Some(status) => return Ok(squeak.ending(program, status)),
            None if errand::patience(listener).is_zero() => return Ok(Ending::TimedOut),
            None => {}
        }
    }
}

/// What the driver is to run.
struct Input<'a> {
    program: &'a Runnable,
    errand: &'a Errand,
    arguments: &'a [OsString],
    tag: &'a str,
}

impl Input<'_> {
    fn write_into(&self, scratch: &Scratch) -> Outcome {
        let folder = std::env::current_dir().unwrap_or_default();
        let arguments = self.arguments.iter().map(|word| &**word);
        let texts = [self.tag.as_ref(), folder.as_os_str()].into_iter().chain(arguments);
        let files = [
            ("sunit-if-missing.st", self.errand.sunit.if_missing.as_str()),
            ("sunit-if-present.st", &self.errand.sunit.if_present),
            ("before.st", &self.errand.before),
            ("definitions.st", self.program.definitions.text()),
            ("statements.st", self.program.statements.text()),
            ("after.st", &self.errand.after),
            ("settings", &settings(texts)),
            ("stdout", ""),
            ("stderr", ""),
        ];
        files.iter().try_for_each(|(name, text)| scratch.write(name, text).map(drop))
    }
}

struct Squeak {
    // Fields are dropped in this order: the process goes before its files.
    _child: Child,
    scratch: Scratch,
    events: Events,
}

impl Squeak {
    /// Starts the prepared copy of the image if there is one, and otherwise prepares one on the way.
    fn start(installation: &Installation, input: &Input) -> Outcome<Self> {
        let image = &installation.image;
        let entry = installation.cached_for.as_ref().and_then(|machine| CacheEntry::of(image, machine));
        // A signal during the copying must not leave the scratch folder behind.
        let (mut events, mut scratch) = (Events::new()?, Scratch::with_plain_path()?);
        let lookup = entry.as_ref().map(|entry| entry.copy_into(&scratch));
        if lookup == Some(Lookup::Found) {
            let squeak = Self::spawn(installation, input, scratch, events)?;
            if squeak.wait_for_driver(None)? {
                return Ok(squeak);
            }
            (events, scratch) = (Events::new()?, Scratch::with_plain_path()?);
        }

        image_files::copy(image, &scratch).map_err(|error| trouble("copy", image, &error))?;
        let to_fill = entry.as_ref().filter(|_| lookup == Some(Lookup::Missing));
        if to_fill.is_some() {
            scratch.write("prepare", "")?;
        }
        let squeak = Self::spawn(installation, input, scratch, events)?;
        if !squeak.wait_for_driver(to_fill)? {
            return Err(Failure::Trouble(format!(
                "Squeak did not get as far as the program; is {} an image for this virtual machine?",
                image.display()
            )));
        }
        entry
            .iter()
            .filter(|_| lookup == Some(Lookup::Found))
            .for_each(CacheEntry::note_that_it_does_not_start);
        Ok(squeak)
    }

    /// Starts the image that is in `scratch`. A prepared one is running the driver already, but without a
    /// script Etoys would go to its home project.
    fn spawn(installation: &Installation, input: &Input, scratch: Scratch, events: Events) -> Outcome<Self> {
        input.write_into(&scratch)?;
        image_files::link_sources(&installation.image, &scratch);
        scratch.write("Squeak.keys", include_str!("keys.st"))?;
        let launcher = scratch.path("launcher");
        let mut command = installation.command();
        command
            .stdout(File::create(&launcher).map_err(|error| trouble("write", &launcher, &error))?)
            .args(HEADLESS)
            .arg(scratch.path(image_files::IMAGE))
            .arg(scratch.write("driver.st", DRIVER)?)
            .envs(["SQUEAK_USERDIR", "SQUEAK_SECUREDIR"].map(|name| (name, scratch.path(""))));
        Ok(Self { _child: Child::spawn(&SQUEAK, &mut command, &events)?, scratch, events })
    }

    /// Answers whether the driver has started. The image that it saves meanwhile goes into `entry`.
    fn wait_for_driver(&self, entry: Option<&CacheEntry>) -> Outcome<bool> {
        let deadline = Instant::now() + START_UP;
        while !self.has_sign("started") && Instant::now() < deadline {
            if let Some(status) = self.wait_a_little()? {
                // The program may have run to its end already, and then its caller has to learn of that.
                let _ = self.events.sender.send(Event::Exited(status));
                break;
            }
            if let Some(entry) = entry.filter(|_| self.take_sign("prepared")) {
                entry.store_from(&self.scratch);
                self.take_sign("prepare");
            }
        }
        Ok(self.has_sign("started"))
    }

    fn has_sign(&self, name: &str) -> bool {
        self.scratch.path(name).exists()
    }

    /// Removes a sign, and answers whether it was there.
    fn take_sign(&self, name: &str) -> bool {
        fs::remove_file(self.scratch.path(name)).is_ok()
    }

    fn open(&self, name: &str) -> Outcome<File> {
        let path = self.scratch.path(name);
        File::open(&path).map_err(|error| trouble("read", &path, &error))
    }

    /// Answers the machine's exit status, if it has ended.
    fn wait_a_little(&self) -> Outcome<Option<u8>> {
        match self.events.next(Duration::from_millis(10)) {
            Some(Event::Exited(status)) => Ok(Some(status)),
            Some(Event::Signal(signal)) => Err(Failure::Status(status_of_signal(signal))),
            _ => Ok(None),
        }
    }

    /// Whether the virtual machine has ended with `status` for a fault of its own, and not through the driver.
    fn has_crashed(&self, status: u8) -> bool {
        (status == FATAL_ERROR || is_status_of_crash(status))
            && !self.has_sign("status")
            && !self.has_sign("trace")
    }

    fn ending(&self, program: &Runnable, status: u8) -> Ending {
        if self.has_crashed(status) {
            return Ending::Failed(Box::new(Trace::of_crash("Squeak", None)));
        }
        let Ok(report) = fs::read(self.scratch.path("trace")) else {
            let asked = fs::read_to_string(self.scratch.path("status"))
                .ok()
                .and_then(|text| text.trim().parse().ok());
            return Ending::Status(asked.unwrap_or(status));
        };
        let mut trace = Trace::default();
        String::from_utf8_lossy(&report).lines().for_each(|line| read(program, line, &mut trace));
        Ending::Failed(Box::new(trace))
    }
}

fn read(program: &Runnable, line: &str, trace: &mut Trace) {
    let ["compiling", file, position, lines_left] = line.split('\t').collect::<Vec<_>>()[..] else {
        return trace
            .read(line, &[&program.definitions, &program.statements], |frame| locate(program, frame));
    };
    let part = if file == "statements.st" { &program.statements } else { &program.definitions };
    trace.blame_compiler(
        position.parse().ok().and_then(|end| place_in_chunk(part, end, lines_left.parse().ok())),
    );
}

/// The place of a compiler's complaint about the chunk that ends at the byte `end`.
fn place_in_chunk(part: &Translation, end: usize, lines_left: Option<usize>) -> Option<Location> {
    let (map, end) = (&part.map, part.text().get(..end)?.trim_end().len());
    match lines_left {
        Some(lines) => map.near(map.line_of(end).saturating_sub(lines)),
        None => map.largest_before(end),
    }
}

/// One line for each text, as code points, so that no text can be mistaken for anything else.
fn settings<'t>(texts: impl Iterator<Item = &'t OsStr>) -> String {
    let line = |text: &OsStr| {
        text.to_string_lossy().chars().map(|c| format!("{} ", u32::from(c))).collect::<String>() + " \n"
    };
    texts.map(line).collect()
}

fn locate(program: &Runnable, frame: &Reported) -> Option<Location> {
    let mut maps = [&program.statements.map, &program.definitions.map].into_iter();
    match (frame.selector.parse(), frame.method, frame.more) {
        // A name that is not declared comes with its offset.
        (Ok(offset), ..) => maps.find_map(|map| map.offset(offset)),
        (_, "", [statement, ..]) => {
            program.statements.map.send_in_statement(statement.parse().ok()?, frame.selector, frame.in_block)
        }
        (_, method, more) => maps.find_map(|map| {
            let counted = || {
                let [_, earlier, all] = more else { return None };
                map.nth_send(method, frame.selector, earlier.parse().ok()?, all.parse().ok()?)
            };
            counted().or_else(|| map.send_in_method(method, frame.selector))
        }),
    }
}
