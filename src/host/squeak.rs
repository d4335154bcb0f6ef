//! Runs a program in a headless copy of a Squeak image.
//!
//! `squeak-driver.st` talks through files in the scratch folder, which is all that old and new
//! virtual machines have in common: it reads `settings`, appends to `stdout` and `stderr`, and
//! writes an error to `trace`.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use crate::failure::{Failure, Outcome, trouble};
use crate::host::program::Runnable;
use crate::{Location, Translation};

use super::errand::{self, Ending, Errand, Listener};
use super::launcher::{Banner, SQUEAK, unpacked_image, virtual_machine};
use super::process::{Child, Event, Events, ended, status_of_signal};
use super::sifter::{Sifted, Sifter};
use super::trace::{Reported, Trace};
use super::{Scratch, image_of};

const HEADLESS: &[&str] =
    if cfg!(target_os = "macos") { &["-headless"] } else { &["-vm-display-null", "-vm-sound-null"] };

/// An image that has not started the driver by then is waiting for a person.
const START_UP: Duration = Duration::from_secs(60);

/// Answers the error that stopped the program, if one did.
pub fn run(program: &Runnable, image: Option<&Path>, arguments: &[OsString]) -> Outcome<Option<Box<Trace>>> {
    let mut squeak = Squeak::start(program, image, arguments, &Errand::default(), "")?;
    let mut launcher = Banner::new(squeak.open("launcher")?);
    let (mut stdout, mut stderr) = (squeak.open("stdout")?, squeak.open("stderr")?);
    loop {
        let status = squeak.wait_a_little();
        let _ = io::copy(&mut stderr, &mut io::stderr());
        // If nobody reads the output any more, the program need not go on.
        let passed_on = launcher.pass_on().and_then(|()| io::copy(&mut stdout, &mut io::stdout()));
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
    image: Option<&Path>,
    errand: &Errand,
    listener: &mut dyn Listener,
) -> Outcome<Ending> {
    let (mut sifter, mut trace) = (Sifter::new(), Trace::default());
    let mut squeak = Squeak::start(program, image, &[], errand, sifter.tag())?;
    let (mut stdout, mut stderr) = (squeak.open("stdout")?, squeak.open("stderr")?);
    let news = |file: &mut File| {
        let mut bytes = Vec::new();
        let _ = file.read_to_end(&mut bytes);
        bytes
    };
    loop {
        let status = squeak.wait_a_little()?;
        listener.printed(&news(&mut stderr));
        for sifted in sifter.feed(&news(&mut stdout)) {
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

struct Squeak {
    // Fields are dropped in this order: the process goes before its files.
    _child: Child,
    scratch: Scratch,
    events: Events,
    image: PathBuf,
    started: Instant,
}

impl Squeak {
    fn start(
        program: &Runnable,
        image: Option<&Path>,
        arguments: &[OsString],
        errand: &Errand,
        tag: &str,
    ) -> Outcome<Self> {
        let image = image_of("Squeak", image, "STC_SQUEAK_IMAGE", unpacked_image())?;
        let (events, scratch) = (Events::new()?, Scratch::with_plain_path()?);
        copy_image(&image, &scratch).map_err(|error| trouble("copy", &image, &error))?;
        let folder = std::env::current_dir().unwrap_or_default();
        let texts =
            [tag.as_ref(), folder.as_os_str()].into_iter().chain(arguments.iter().map(|word| &**word));
        for (name, text) in [
            ("sunit.st", errand.sunit.as_str()),
            ("before.st", &errand.before),
            ("definitions.st", program.definitions.text()),
            ("statements.st", program.statements.text()),
            ("after.st", &errand.after),
            ("settings", &settings(texts)),
            ("stdout", ""),
            ("stderr", ""),
        ] {
            scratch.write(name, text)?;
        }
        let launcher = scratch.path("launcher");
        let mut command = virtual_machine();
        command
            .stdout(File::create(&launcher).map_err(|error| trouble("write", &launcher, &error))?)
            .args(HEADLESS)
            .arg(scratch.path("stc.image"))
            .arg(scratch.write("driver.st", include_str!("squeak-driver.st"))?);
        let child = Child::spawn(&SQUEAK, command.env("SQUEAK_USERDIR", scratch.path("")), &events)?;
        Ok(Self { _child: child, scratch, events, image, started: Instant::now() })
    }

    fn open(&self, name: &str) -> Outcome<File> {
        let path = self.scratch.path(name);
        File::open(&path).map_err(|error| trouble("read", &path, &error))
    }

    /// Answers the machine's exit status, if it has ended.
    fn wait_a_little(&mut self) -> Outcome<Option<u8>> {
        let has_started = || self.scratch.path("started").exists();
        match self.events.next(Duration::from_millis(10)) {
            Some(Event::Exited(status)) if has_started() => Ok(Some(status)),
            Some(Event::Signal(signal)) => Err(Failure::Status(status_of_signal(signal))),
            None if self.started.elapsed() < START_UP || has_started() => Ok(None),
            _ => Err(Failure::Trouble(format!(
                "Squeak did not get as far as the program; is {} an image for this virtual machine?",
                self.image.display()
            ))),
        }
    }

    fn ending(&self, program: &Runnable, status: u8) -> Ending {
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
        return trace.read(line, Some(&program.definitions), |frame| locate(program, frame));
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

/// Copies the image and its changes, which Squeak writes to, and links the sources, which it reads.
fn copy_image(image: &Path, scratch: &Scratch) -> io::Result<()> {
    let real = fs::canonicalize(image)?;
    let changes =
        [image, &real].map(|image| image.with_extension("changes")).into_iter().find(|path| path.exists());
    io::copy(&mut File::open(image)?, &mut File::create(scratch.path("stc.image"))?)?;
    if let Some(changes) = changes {
        io::copy(&mut File::open(changes)?, &mut File::create(scratch.path("stc.changes"))?)?;
    }
    for entry in
        [image, &real].into_iter().filter_map(Path::parent).flat_map(fs::read_dir).flatten().flatten()
    {
        // Etoys keeps its sources compressed, in a file that happens to end in `.stc` too.
        if entry.path().extension().is_some_and(|extension| extension == "sources" || extension == "stc") {
            let _ = std::os::unix::fs::symlink(entry.path(), scratch.path(entry.file_name()));
        }
    }
    Ok(())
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
