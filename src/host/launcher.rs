//! Gets past the scripts that start Squeak for a person.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use super::process::Tool;
use super::unpacked_folder;

pub const SQUEAK: Tool = Tool {
    name: "squeak",
    variable: "STC_SQUEAK",
    advice: "Install Squeak's virtual machine (from squeak.org, or `apt install squeak-vm`)",
};

/// The command for Squeak. Debian's `squeak` is a menu that passes on two arguments only, so the
/// machine behind it is run instead.
pub fn virtual_machine() -> Command {
    let command = SQUEAK.command();
    let Some(folder) = SQUEAK.path().and_then(|launcher| behind_debians_launcher(&launcher)) else {
        return command;
    };
    let mut machine = Command::new(folder.join("squeakvm"));
    machine.arg("-plugins").arg(folder).args(command.get_args());
    machine
}

/// The image that `scripts/get-smalltalks` has unpacked, if the machine that came with it is the one to run.
pub fn unpacked_image() -> Option<PathBuf> {
    let folder = unpacked_folder()?;
    let image = folder.join("smalltalks/usr/share/etoys/etoys.image");
    (SQUEAK.path()? == folder.join("bin/squeak") && image.is_file()).then_some(image)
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
}

impl Banner {
    const START: &[u8] = b"Using ";

    pub fn new(file: File) -> Self {
        Self { file, first: Some(Vec::new()) }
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
