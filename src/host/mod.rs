//! Runs translated programs on the systems that the user has.
//!
//! Each Smalltalk gets a *driver*, written in that Smalltalk, which loads the program and reports
//! an unhandled error as a [`trace::Trace`].

pub mod errand;
pub mod gst;
mod gst_dump;
mod gst_patches;
pub mod index;
mod missing;
pub mod pharo;
pub mod plain;
mod process;
pub mod program;
mod redefinition;
pub mod setup;
mod sifter;
pub mod squeak;
mod sunit;
pub mod terminal;
pub mod tests;
pub mod trace;

use std::fs::{self, File};
use std::io;
use std::os::unix::fs::{DirBuilderExt, PermissionsExt};
use std::path::{Path, PathBuf};

use nix::sys::stat::Mode;
use tempfile::TempDir;

use crate::failure::{Failure, Outcome, trouble};

/// The mode of a folder that holds a user's code: nobody else may look into it.
const PRIVATE: u32 = 0o700;

/// A private folder that is removed when this is dropped.
struct Scratch(TempDir);

impl Scratch {
    fn new() -> Outcome<Self> {
        Self::inside(&std::env::temp_dir())
    }

    /// One whose path also reads as a URL, which is how Squeak takes the name of its script.
    fn with_plain_path() -> Outcome<Self> {
        let usual = std::env::temp_dir();
        let is_plain = usual
            .as_os_str()
            .as_encoded_bytes()
            .iter()
            .all(|byte| byte.is_ascii_alphanumeric() || b"/._-".contains(byte));
        Self::inside(if is_plain && usual.is_absolute() { &usual } else { Path::new("/tmp") })
    }

    fn inside(parent: &Path) -> Outcome<Self> {
        let private = fs::Permissions::from_mode(PRIVATE);
        let made = tempfile::Builder::new().prefix("stc-").permissions(private).tempdir_in(parent);
        made.map(Self).map_err(|error| trouble("make a folder in", parent, &error))
    }

    fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    /// A new named pipe, open at both ends so that neither side waits for the other.
    fn pipe(&self, name: &str) -> Outcome<File> {
        let path = self.path(name);
        let made = nix::unistd::mkfifo(&path, Mode::S_IRWXU).map_err(Into::into);
        made.and_then(|()| File::options().read(true).write(true).open(&path))
            .map_err(|error| trouble("make", &path, &error))
    }

    fn write(&self, name: &str, text: &str) -> Outcome<PathBuf> {
        let path = self.path(name);
        fs::write(&path, text).map_err(|error| trouble("write", &path, &error))?;
        Ok(path)
    }
}

/// The image that was `chosen` for a system that cannot do without one, or else the one in a `variable`, or else
/// the `usual` one. `advice` tells how to get one.
fn image_of(chosen: Option<&Path>, variable: &str, usual: Option<PathBuf>, advice: &str) -> Outcome<PathBuf> {
    let named = std::env::var_os(variable).filter(|name| !name.is_empty()).map(PathBuf::from).or(usual);
    let missing = || Failure::Trouble(format!("{advice}, and pass `--image FILE` or set {variable}"));
    existing_image(chosen.or(named.as_deref()).ok_or_else(missing)?)
}

/// The absolute path of an image file, which must be there.
fn existing_image(image: &Path) -> Outcome<PathBuf> {
    let check = || io::Read::read(&mut File::open(image)?, &mut [0]).and_then(|_| std::path::absolute(image));
    check().map_err(|error| trouble("read the image", image, &error))
}

/// Makes a folder, and those above it that are missing, for the user alone.
pub fn create_private_folder(path: &Path) -> io::Result<()> {
    fs::DirBuilder::new().recursive(true).mode(PRIVATE).create(path)
}

/// Where `stc setup` puts what it gets.
pub fn data_folder() -> Option<PathBuf> {
    user_folder("XDG_DATA_HOME", ".local/share")
}

/// stc's own folder in the one that an XDG `variable` names, or else in the `usual` one below the home.
pub fn user_folder(variable: &str, usual: &str) -> Option<PathBuf> {
    let named = std::env::var_os(variable).filter(|folder| !folder.is_empty()).map(PathBuf::from);
    Some(named.or_else(|| Some(std::env::home_dir()?.join(usual)))?.join("stc"))
}
