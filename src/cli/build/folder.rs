//! Brings the output folder up to date, and touches only what `stc build` itself wrote.
//!
//! The *manifest*, `.stc-build` in the folder, says what that is. After the line `stc-build 1` it has
//! a line for each file: the XXH3-64 hash of the contents in hexadecimal, a space, and the path.

use std::collections::{BTreeSet, HashSet};
use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{Component, Path, PathBuf};

use crate::OutputFile;
use crate::failure::{Failure, Outcome, trouble};
use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_64;

use super::tonel;
use crate::cli::files::{self, Replacement};
use crate::cli::messages::Messages;
use crate::cli::progress::Progress;

const MANIFEST: &str = ".stc-build";
const VERSION: &str = "stc-build 1";

/// Paths, each with the hash of what was written there. A path may have two while a build goes on.
type Manifest = BTreeSet<(String, u64)>;

pub struct Changes {
    pub written: usize,
    pub removed: usize,
}

/// What stands at a path.
enum Found {
    Nothing,
    /// A file that an earlier build wrote, with its hash.
    Own(u64),
    /// A file that no build wrote, with its contents, or something that is no file.
    Foreign(Option<Vec<u8>>),
}

/// What a build has to do about one output.
#[derive(Clone, Copy, PartialEq)]
enum Action {
    Write,
    /// An earlier build wrote the same.
    Keep,
    /// The file is right as it is, and stays someone else's.
    Leave,
}

/// Every check comes before the first change, and all new files are staged before one is put in place.
pub fn update(
    folder: &Path,
    outputs: &[OutputFile],
    progress: &Progress,
    messages: &Messages,
) -> Outcome<Changes> {
    make_folder(folder)?;
    let _turn = File::open(folder).and_then(|folder| folder.lock().map(|()| folder));
    let old = read_manifest(folder)?;
    let actions: Vec<_> = outputs.par_iter().map(|file| action_for(folder, file, &old)).collect();
    let (mut new, mut changed) = (Manifest::new(), Vec::new());
    for (file, action) in outputs.iter().zip(actions) {
        match action? {
            Action::Leave => continue,
            Action::Keep => {}
            Action::Write => changed.push(file),
        }
        new.insert((file.path().into(), hash(file)));
    }
    let stale = stale_files(folder, outputs, &old, |note| progress.hidden(|| messages.note(note)))?;

    // If the build is cut off from here on, the next one knows the old files, the new ones and their folders.
    let both = &old | &new;
    let names = || both.iter().map(|(name, _)| name.as_str());
    folders_of(folder, names().chain([MANIFEST])).iter().for_each(|path| files::clear_leftovers(path));
    if both != old {
        write_manifest(folder, &both)?;
    }
    let replacements = prepare(folder, &changed, progress).inspect_err(|_| {
        // The failure to report is the first one, and a manifest that lists too much does no harm.
        let _ = write_manifest(folder, &old);
    })?;
    for path in &stale {
        fs::remove_file(path).map_err(|error| trouble("remove", path, &error))?;
    }
    replacements.into_iter().try_for_each(Replacement::commit)?;
    remove_emptied_folders(folder, old.difference(&new).map(|(name, _)| name.as_str()));
    if both != new {
        write_manifest(folder, &new)?;
    }
    Ok(Changes { written: changed.len(), removed: stale.len() })
}

fn hash(file: &OutputFile) -> u64 {
    xxh3_64(file.text().as_bytes())
}

fn action_for(folder: &Path, file: &OutputFile, manifest: &Manifest) -> Outcome<Action> {
    let is_right = |existing: &[u8]| {
        existing == file.text().as_bytes() || tonel::says_the_same(file.path(), existing, file.text())
    };
    match look_at(folder, file.path(), manifest)? {
        Found::Foreign(Some(existing)) if is_right(&existing) => Ok(Action::Leave),
        Found::Foreign(_) => Err(refusal(folder, file.path(), manifest)),
        Found::Own(same) if same == hash(file) => Ok(Action::Keep),
        Found::Own(_) => {
            let path = folder.join(file.path());
            files::open_writable(&path)
                .map(|_| Action::Write)
                .map_err(|error| trouble("write", &path, &error))
        }
        Found::Nothing => Ok(Action::Write),
    }
}

/// The files of earlier builds that are no longer wanted, and may be removed.
fn stale_files(
    folder: &Path,
    outputs: &[OutputFile],
    manifest: &Manifest,
    note: impl Fn(&str),
) -> Outcome<Vec<PathBuf>> {
    let wanted: HashSet<&str> = outputs.iter().map(OutputFile::path).collect();
    let names = manifest.iter().map(|(name, _)| name.as_str());
    let mut stale = Vec::new();
    for name in names.filter(|name| !wanted.contains(name)).collect::<BTreeSet<_>>() {
        let path = folder.join(name);
        let keep = |reason| note(&format!("stc: keeping {}, which {reason}", path.display()));
        match look_at(folder, name, manifest)? {
            Found::Own(_) if path.metadata().is_ok_and(|data| data.permissions().readonly()) => {
                keep("is read-only")
            }
            Found::Own(_) => stale.push(path),
            Found::Foreign(_) => keep("has been edited"),
            Found::Nothing => {}
        }
    }
    Ok(stale)
}

fn prepare<'f>(
    folder: &Path,
    changed: &[&'f OutputFile],
    progress: &Progress,
) -> Outcome<Vec<Replacement<'f>>> {
    progress.stage("Writing", changed.len());
    folders_of(folder, changed.iter().map(|file| file.path()))
        .iter()
        .try_for_each(|path| make_folder(path))?;
    let prepare_one = |file: &&'f OutputFile| {
        Replacement::prepare(&folder.join(file.path()), file.text().as_bytes()).inspect(|_| progress.step())
    };
    changed.par_iter().map(prepare_one).collect()
}

/// The folders that hold the files with these `names` below `folder`.
fn folders_of<'n>(folder: &Path, names: impl Iterator<Item = &'n str>) -> HashSet<PathBuf> {
    names.map(|name| files::folder_of(&folder.join(name)).to_owned()).collect()
}

fn make_folder(path: &Path) -> Outcome {
    fs::create_dir_all(path).map_err(|error| trouble("make", path, &error))
}

/// Removes the folders between `folder` and the files with these `names`, if they are empty.
fn remove_emptied_folders<'n>(folder: &Path, names: impl Iterator<Item = &'n str>) {
    let above = names.flat_map(|name| Path::new(name).ancestors().skip(1));
    let inner: BTreeSet<&Path> = above.filter(|path| !path.as_os_str().is_empty()).collect();
    for path in inner.into_iter().rev() {
        let _ = fs::remove_dir(folder.join(path));
    }
}

fn look_at(folder: &Path, name: &str, manifest: &Manifest) -> Outcome<Found> {
    let path = folder.join(name);
    let contents = match fs::symlink_metadata(&path) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Found::Nothing),
        Ok(entry) if !entry.is_file() => return Ok(Found::Foreign(None)),
        entry => entry.and_then(|_| fs::read(&path)).map_err(|error| trouble("read", &path, &error))?,
    };
    let hash = xxh3_64(&contents);
    Ok(if manifest.contains(&(name.into(), hash)) {
        Found::Own(hash)
    } else {
        Found::Foreign(Some(contents))
    })
}

fn refusal(folder: &Path, name: &str, manifest: &Manifest) -> Failure {
    let why = if manifest.iter().any(|(path, _)| path == name) {
        "it has been edited since stc wrote it"
    } else {
        "stc did not write it"
    };
    Failure::Trouble(format!(
        "refusing to overwrite {}: {why}. Move it away or delete it; nothing was changed",
        folder.join(name).display()
    ))
}

fn read_manifest(folder: &Path) -> Outcome<Manifest> {
    let path = folder.join(MANIFEST);
    let text = match fs::read_to_string(&path) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Manifest::new()),
        text => text.map_err(|error| trouble("read", &path, &error))?,
    };
    let entry = |line: &str| {
        let (hash, name) = line.split_once(' ')?;
        let is_inside = Path::new(name).components().all(|part| matches!(part, Component::Normal(_)));
        is_inside.then_some((name.into(), u64::from_str_radix(hash, 16).ok()?))
    };
    let mut lines = text.lines();
    let manifest = (lines.next() == Some(VERSION)).then(|| lines.map(entry).collect()).flatten();
    manifest.ok_or_else(|| {
        Failure::Trouble(format!("{} is damaged, or from a later stc; nothing was changed", path.display()))
    })
}

fn write_manifest(folder: &Path, manifest: &Manifest) -> Outcome {
    let lines: String = manifest.iter().map(|(path, hash)| format!("{hash:016x} {path}\n")).collect();
    files::replace(&folder.join(MANIFEST), format!("{VERSION}\n{lines}"))
}
