//! Keeps *prepared* images in the user's cache: copies that were saved with the driver already in them.
//!
//! Each is one file in `squeak/`, named `ORIGIN-STATE`. ORIGIN is a hash of the paths of the image, the virtual
//! machine and stc, and STATE a hash of the sizes and times of those files. The file holds a checksum of the
//! rest of it, the length of the image, the image, and its changes; or else a line that says that a prepared
//! copy of this image does not start. The cache only saves time, so a failure to use it is never an error.

use std::fs::{self, File};
use std::io::{self, Write};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use xxhash_rust::xxh3::xxh3_64;

use super::DRIVER;
use super::image_files::{CHANGES, IMAGE, changes_of};
use crate::host::{Scratch, create_private_folder, user_folder};

/// The cache keeps so many images, those that were used last.
const MOST_KEPT: usize = 6;
/// A file that was being written so long ago belongs to a run that was killed.
const ABANDONED_AFTER: Duration = Duration::from_secs(600);
const UNFINISHED_PREFIX: &str = "unfinished";
const DOES_NOT_START: &[u8] = b"does not start\n";

/// The place in the cache for one image as it is now.
pub struct CacheEntry {
    folder: PathBuf,
    origin: String,
    path: PathBuf,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lookup {
    /// The prepared image has been copied into the scratch folder.
    Found,
    /// There is none, or it is damaged.
    Missing,
    DoesNotStart,
}

impl CacheEntry {
    /// `None` if there is no cache that could be written to.
    pub fn of(image: &Path, machine: &Path) -> Option<Self> {
        let folder = user_folder("XDG_CACHE_HOME", ".cache")?.join("squeak");
        // An image may hold anything of its owner's.
        create_private_folder(&folder).ok()?;
        nix::unistd::access(&folder, nix::unistd::AccessFlags::W_OK).ok()?;
        let files = [Some(image.to_owned()), changes_of(image), Some(machine.to_owned())];
        let files: Vec<PathBuf> = files.into_iter().flatten().chain(std::env::current_exe()).collect();
        let state_of = |file: &PathBuf| {
            let about = fs::metadata(file).ok()?;
            Some((about.len(), about.ino(), about.modified().ok(), about.ctime(), about.ctime_nsec()))
        };
        let hash = |text: String| format!("{:016x}", xxh3_64(text.as_bytes()));
        let origin = hash(format!("{files:?}"));
        let state = hash(format!("{:?} {DRIVER}", files.iter().map(state_of).collect::<Vec<_>>()));
        Some(Self { path: folder.join(format!("{origin}-{state}")), folder, origin })
    }

    pub fn copy_into(&self, scratch: &Scratch) -> Lookup {
        let Ok(stored) = fs::read(&self.path) else { return Lookup::Missing };
        let _ = File::open(&self.path).and_then(|file| file.set_modified(SystemTime::now()));
        if stored == DOES_NOT_START {
            return Lookup::DoesNotStart;
        }
        let written = image_and_changes(&stored).and_then(|(image, changes)| {
            fs::write(scratch.path(IMAGE), image).ok()?;
            if changes.is_empty() { Some(()) } else { fs::write(scratch.path(CHANGES), changes).ok() }
        });
        if written.is_some() { Lookup::Found } else { Lookup::Missing }
    }

    /// Keeps the image that the driver has saved in `scratch`.
    pub fn store_from(&self, scratch: &Scratch) {
        let Ok(image) = fs::read(scratch.path(IMAGE)) else { return };
        let changes = fs::read(scratch.path(CHANGES)).unwrap_or_default();
        let body = [&(image.len() as u64).to_le_bytes()[..], &image, &changes].concat();
        let _ = self.write(&[&xxh3_64(&body).to_le_bytes(), &body]);
    }

    pub fn note_that_it_does_not_start(&self) {
        let _ = self.write(&[DOES_NOT_START]);
    }

    /// Replaces the entry in one step, since other runs may be reading it.
    fn write(&self, parts: &[&[u8]]) -> io::Result<()> {
        let mut file = tempfile::Builder::new().prefix(UNFINISHED_PREFIX).tempfile_in(&self.folder)?;
        parts.iter().try_for_each(|part| file.write_all(part))?;
        file.persist(&self.path)?;
        self.remove_old_entries()
    }

    /// Removes the earlier states of this image, and the other images for which there is no room.
    fn remove_old_entries(&self) -> io::Result<()> {
        let mut others = Vec::new();
        for entry in fs::read_dir(&self.folder)?.flatten().filter(|entry| entry.path() != self.path) {
            let name = entry.file_name().to_string_lossy().into_owned();
            let age = entry.metadata()?.modified()?.elapsed().unwrap_or_default();
            let is_unfinished = name.starts_with(UNFINISHED_PREFIX);
            if name.starts_with(&self.origin) || is_unfinished && age > ABANDONED_AFTER {
                fs::remove_file(entry.path())?;
            } else if !is_unfinished {
                others.push((age, entry.path()));
            }
        }
        others.sort();
        others.iter().skip(MOST_KEPT - 1).try_for_each(|(_, path)| fs::remove_file(path))
    }
}

fn image_and_changes(stored: &[u8]) -> Option<(&[u8], &[u8])> {
    let (checksum, body) = stored.split_first_chunk()?;
    let (length, files) =
        body.split_first_chunk().filter(|_| xxh3_64(body) == u64::from_le_bytes(*checksum))?;
    files.split_at_checked(u64::from_le_bytes(*length).try_into().ok()?)
}
