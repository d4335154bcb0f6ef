//! Puts the files of a Squeak image into a scratch folder, so that the user's own are never written to.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use crate::host::Scratch;

/// The names of the copies in the scratch folder.
pub const IMAGE: &str = "stc.image";
pub const CHANGES: &str = "stc.changes";

/// The changes file of an image, which lies beside it or beside the file that it links to.
pub fn changes_of(image: &Path) -> Option<PathBuf> {
    with_real_path(image).map(|image| image.with_extension("changes")).find(|path| path.exists())
}

/// Copies the image and its changes, which Squeak writes to.
pub fn copy(image: &Path, scratch: &Scratch) -> io::Result<()> {
    // Unlike `fs::copy`, this makes a writable copy of a read-only file.
    let copy = |from: &Path, name| io::copy(&mut File::open(from)?, &mut File::create(scratch.path(name))?);
    copy(image, IMAGE)?;
    changes_of(image).map(|changes| copy(&changes, CHANGES)).transpose().map(drop)
}

/// Links the sources of the image, which Squeak only reads.
pub fn link_sources(image: &Path, scratch: &Scratch) {
    let folders = with_real_path(image).filter_map(|image| fs::read_dir(image.parent()?).ok());
    for entry in folders.flatten().flatten() {
        // Etoys keeps its sources compressed, in a file that happens to end in `.stc` too.
        if entry.path().extension().is_some_and(|extension| extension == "sources" || extension == "stc") {
            let _ = std::os::unix::fs::symlink(entry.path(), scratch.path(entry.file_name()));
        }
    }
}

fn with_real_path(image: &Path) -> impl Iterator<Item = PathBuf> {
    [Some(image.to_owned()), fs::canonicalize(image).ok()].into_iter().flatten()
}
