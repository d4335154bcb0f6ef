//! Gives a file new contents and changes nothing else about it. Every command writes through this module.
//!
//! As a rule the contents are *staged* in a temporary file beside the target, which is then renamed
//! over it, so that no reader sees half a file. Where that would break a hard link, or lose the owner
//! or an access list, the target is overwritten in place.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use tempfile::{NamedTempFile, TempPath};

use super::metadata;
use crate::failure::{Outcome, trouble};

/// The name of a staged file is the prefix, so many random letters and digits, and the suffix.
const STAGED_PREFIX: &str = ".stc-staged-";
const STAGED_RANDOM_LETTERS: usize = 10;
const STAGED_SUFFIX: &str = ".tmp";

/// How often a file is staged again after another stc has cleared it away as a leftover.
const MOST_RETRIES: usize = 8;

/// The paths that name an open stream of this process, even if that goes to a file.
const STREAMS: [&str; 4] = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"];

/// Replaces the contents of one file, or makes it. A device, a pipe or a stream is simply written to.
pub fn replace(path: &Path, contents: impl AsRef<[u8]>) -> Outcome {
    let is_stream = STREAMS.iter().any(|stream| path.starts_with(stream));
    if is_stream || path.metadata().is_ok_and(|existing| !existing.is_file()) {
        let opened = File::options().append(true).open(path);
        return opened
            .and_then(|mut stream| stream.write_all(contents.as_ref()))
            .map_err(|error| trouble("write", path, &error));
    }
    let target = link_target(path).map_err(|error| trouble("write", path, &error))?;
    clear_leftovers_once(folder_of(&target));
    Replacement::prepare(path, contents.as_ref())?.commit()
}

/// New contents for a file, ready to be put in place. Dropping it leaves the file as it was.
pub struct Replacement<'c> {
    /// As the user spelled it, for messages.
    path: PathBuf,
    /// `path` after following symbolic links.
    target: PathBuf,
    contents: &'c [u8],
    /// `None` if the target has to be overwritten in place.
    staged: Option<TempPath>,
}

impl<'c> Replacement<'c> {
    /// Fails if the file is read-only.
    pub fn prepare(path: &Path, contents: &'c [u8]) -> Outcome<Self> {
        let prepared = link_target(path).and_then(|target| {
            Ok(Self { path: path.into(), staged: stage(&target, contents)?, target, contents })
        });
        prepared.map_err(|error| trouble("write", path, &error))
    }

    pub fn commit(mut self) -> Outcome {
        self.put_in_place().map_err(|error| trouble("write", &self.path, &error))
    }

    fn put_in_place(&mut self) -> io::Result<()> {
        let mut retries = 0;
        while let Some(staged) = self.staged.take() {
            match staged.persist(&self.target).map_err(io::Error::from) {
                Err(error) if error.kind() == ErrorKind::NotFound && retries < MOST_RETRIES => {
                    retries += 1;
                    self.staged = stage(&self.target, self.contents)?;
                }
                // The target is a mount point, as a file that is shared with a container is.
                Err(error) if error.kind() == ErrorKind::ResourceBusy => break,
                result => return result,
            }
        }
        overwrite(&self.target, self.contents)
    }
}

/// Opens an existing file for writing. A file without write permission is refused even to root.
pub fn open_writable(path: &Path) -> io::Result<File> {
    if path.metadata()?.permissions().readonly() {
        return Err(io::Error::new(ErrorKind::PermissionDenied, "it is read-only"));
    }
    File::options().write(true).open(path)
}

/// Removes the staged files that a killed stc has left in a folder.
pub fn clear_leftovers(folder: &Path) {
    let is_staged = |name: &str| {
        let random = name.strip_prefix(STAGED_PREFIX).and_then(|rest| rest.strip_suffix(STAGED_SUFFIX));
        random.is_some_and(|random| random.len() == STAGED_RANDOM_LETTERS)
    };
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if entry.file_name().to_str().is_some_and(is_staged) {
            // A leftover of another user may have to stay, and does no harm.
            let _ = fs::remove_file(entry.path());
        }
    }
}

/// Listing a folder again for each file that is written to it would take quadratic time.
fn clear_leftovers_once(folder: &Path) {
    static CLEARED: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
    let mut cleared = CLEARED.lock().unwrap_or_else(PoisonError::into_inner);
    if cleared.insert(folder.into()) {
        clear_leftovers(folder);
    }
}

pub fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The file that `path` leads to through symbolic links. That file need not exist yet.
fn link_target(path: &Path) -> io::Result<PathBuf> {
    let mut target = path.to_owned();
    while let Ok(next) = fs::read_link(&target) {
        match fs::metadata(&target) {
            // Such as a loop of links.
            Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
            _ => target = folder_of(&target).join(next),
        }
    }
    Ok(target)
}

/// A temporary file that can take the place of `target`, or `None` if no new file can.
fn stage(target: &Path, contents: &[u8]) -> io::Result<Option<TempPath>> {
    let old = match open_writable(target) {
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        old => Some(old?),
    };
    let mut staged = match create_staged(folder_of(target), old.is_some()) {
        Err(error) if old.is_some() && is_forbidden(&error) => return Ok(None),
        staged => staged?,
    };
    // Written even if it cannot be used: that shows a full disk before the target is touched.
    staged.as_file_mut().write_all(contents)?;
    let is_usable = old.is_none_or(|old| metadata::carry_over(&old, staged.as_file()));
    Ok(is_usable.then(|| staged.into_temp_path()))
}

fn is_forbidden(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem)
}

/// A file that will get the permissions of another starts private. A new one gets the usual permissions.
fn create_staged(folder: &Path, is_private: bool) -> io::Result<NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(STAGED_PREFIX).rand_bytes(STAGED_RANDOM_LETTERS).suffix(STAGED_SUFFIX);
    builder.make_in(folder, |path| {
        let mut options = File::options();
        if is_private {
            metadata::make_private(&mut options);
        }
        options.write(true).create_new(true).open(path)
    })
}

/// Writes over an existing file. If that fails halfway, the old contents are put back.
fn overwrite(target: &Path, contents: &[u8]) -> io::Result<()> {
    let mut file = open_writable(target)?;
    let permissions = file.metadata()?.permissions();
    let mut old = Vec::new();
    let backup = File::open(target).and_then(|mut file| file.read_to_end(&mut old));
    let mut fill = |bytes: &[u8]| {
        file.seek(SeekFrom::Start(0))?;
        file.write_all(bytes)?;
        file.set_len(bytes.len() as u64)
    };
    let result = fill(contents);
    if result.is_err() && backup.is_ok() {
        let _ = fill(&old);
    }
    // Writing clears the set-user-ID and set-group-ID bits, which only the owner can set again.
    let _ = file.set_permissions(permissions);
    result
}
