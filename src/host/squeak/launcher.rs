//! Finds Squeak's virtual machine and image, and gets past the scripts that start them for a person.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use crate::failure::Outcome;
use crate::host::process::Tool;
use crate::host::{data_folder, image_of};

pub const SQUEAK: Tool = Tool {
    name: "squeak",
    variable: "STC_SQUEAK",
    advice: "Run `stc setup` to get one. Install Squeak from squeak.org if you want a later one",
};

/// A virtual machine, and an image for it.
pub struct Installation {
    program: OsString,
    flags: Vec<OsString>,
    pub(super) image: PathBuf,
    /// The file of the machine, unless this installation is not worth a place in the cache.
    pub(super) cached_for: Option<PathBuf>,
}

impl Installation {
    /// Where Etoys lies in the data folder.
    pub const ETOYS: &str = "smalltalks/usr/share/etoys/etoys.image";

    /// The user's machine, with the `chosen` image or else the usual one.
    pub fn find(chosen: Option<&Path>) -> Outcome<Self> {
        let (command, path) = (SQUEAK.command(), SQUEAK.path());
        // The machine from `stc setup` comes with an image.
        let etoys = data_folder()
            .filter(|folder| path == Some(folder.join("bin/squeak")))
            .map(|folder| folder.join(Self::ETOYS))
            .filter(|image| image.is_file());
        let image = image_of(
            chosen,
            "STC_SQUEAK_IMAGE",
            etoys,
            "Squeak needs an image. Run `stc setup` to get a Squeak that has one, or install one from squeak.org",
        )?;
        let (mut program, mut flags) = (command.get_program().to_owned(), Vec::new());
        // Debian's `squeak` is a menu that passes on two arguments only, so the machine behind it is run instead.
        if let Some(folder) = path.as_deref().and_then(behind_debians_launcher) {
            (program, flags) = (folder.join("squeakvm").into(), vec!["-plugins".into(), folder.into()]);
        }
        flags.extend(command.get_args().map(OsString::from));
        Ok(Self { program, flags, image, cached_for: path })
    }

    pub fn new(launcher: PathBuf, image: PathBuf) -> Self {
        Self { program: launcher.clone().into(), flags: Vec::new(), image, cached_for: Some(launcher) }
    }

    /// The same, for one run only.
    pub fn uncached(self) -> Self {
        Self { cached_for: None, ..self }
    }

    pub(super) fn command(&self) -> Command {
        let mut command = Command::new(&self.program);
        command.args(&self.flags);
        command
    }
}

fn behind_debians_launcher(launcher: &Path) -> Option<PathBuf> {
    let mut script = String::new();
    File::open(launcher).ok()?.take(1 << 16).read_to_string(&mut script).ok()?;
    if !script.contains("$SQ_DIR/squeakvm") {
        return None;
    }
    let versions =
        fs::read_dir(fs::canonicalize(launcher).ok()?.parent()?.parent()?.join("lib/squeak")).ok()?;
    versions.flatten().map(|version| version.path()).filter(|folder| folder.join("squeakvm").exists()).max()
}

/// What the launcher and the machine write to standard output. squeak.org's launcher starts with
/// `Using MACHINE ...`, which is no part of the program's output.
pub struct Banner {
    file: File,
    /// The first line so far, until it has been dealt with.
    first: Option<Vec<u8>>,
    /// When the output that is being held back was first seen.
    held_since: Option<Instant>,
}

impl Banner {
    const START: &[u8] = b"Using ";
    /// A machine that has written the dump of a crash has ended by then.
    const TIME_TO_END: Duration = Duration::from_secs(1);

    pub fn new(file: File) -> Self {
        Self { file, first: Some(Vec::new()), held_since: None }
    }

    /// For a machine that is still running. The dump of a crash starts with an empty line, so that has to wait.
    pub fn pass_on_unless_dump(&mut self) -> io::Result<()> {
        let mut next = [0];
        let position = self.file.stream_position()?;
        if self.file.read_at(&mut next, position)? == 0
            || next == *b"\n"
                && self.held_since.get_or_insert_with(Instant::now).elapsed() < Self::TIME_TO_END
        {
            return Ok(());
        }
        self.held_since = None;
        self.pass_on()
    }

    pub fn pass_on(&mut self) -> io::Result<()> {
        let Some(first) = &mut self.first else {
            return io::copy(&mut self.file, &mut io::stdout()).map(drop);
        };
        self.file.read_to_end(first)?;
        let skipped = match first.iter().position(|&byte| byte == b'\n') {
            Some(end) if first.starts_with(Self::START) && first[..end].ends_with(b"...") => end + 1,
            None if first.starts_with(Self::START) || first.is_empty() => return Ok(()),
            _ => 0,
        };
        io::stdout().write_all(&first[skipped..])?;
        self.first = None;
        Ok(())
    }
}
