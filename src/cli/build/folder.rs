//! Brings the output folder up to date, and touches only what `stc build` itself wrote.
//!
//! The *manifest*, `.stc-build` in the folder, says what that is. After the line `stc-build 1` it has
//! a line for each file: the XXH3-64 hash of the contents in hexadecimal, a space, and the path.

use std::collections::{BTreeSet, HashSet};
use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{Component, Path, PathBuf};

use crate::OutputFile;
use crate::failure::{Failure, Outcome, one_line, trouble};
use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_64;

use crate::cli::files;
use crate::cli::messages::say;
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
#[derive(Clone, Copy, PartialEq)]
enum Found {
    Nothing,
    /// A file that an earlier build wrote, with its hash.
    Own(u64),
    /// A file with the hash, or anything else, that none did.
    Foreign(Option<u64>),
}

/// Every check comes before the first change, and all new files are staged before one is put in place.
pub fn update(folder: &Path, outputs: &[OutputFile], progress: &Progress) -> Outcome<Changes> {
    let _turn = File::open(folder).and_then(|folder| folder.lock().map(|()| folder));
    let old = read_manifest(folder)?;
    let hash = |file: &OutputFile| xxh3_64(file.text().as_bytes());
    let found: Vec<Found> =
        outputs.par_iter().map(|file| look_at(folder, file.path(), &old)).collect::<Outcome<_>>()?;
    let (mut new, mut changed) = (Manifest::new(), Vec::new());
    for (file, found) in outputs.iter().zip(found) {
        match found {
            // It is right as it is, and it stays someone else's.
            Found::Foreign(Some(same)) if same == hash(file) => continue,
            Found::Foreign(_) => return Err(refusal(folder, file.path(), &old)),
            Found::Own(same) if same == hash(file) => {}
            Found::Own(_) | Found::Nothing => changed.push(file),
        }
        new.insert((file.path().into(), hash(file)));
    }
    let wanted: HashSet<&str> = outputs.iter().map(OutputFile::path).collect();
    let mut stale = Vec::new();
    for path in old
        .iter()
        .map(|(path, _)| path.as_str())
        .filter(|path| !wanted.contains(path))
        .collect::<BTreeSet<_>>()
    {
        match look_at(folder, path, &old)? {
            Found::Own(_) => stale.push(folder.join(path)),
            Found::Foreign(_) => progress.hidden(|| {
                say(&(one_line(&format!(
                    "stc: keeping {}, which has been edited",
                    folder.join(path).display()
                )) + "\n"))
            }),
            Found::Nothing => {}
        }
    }

    progress.stage("Writing", changed.len());
    let folders: BTreeSet<PathBuf> =
        changed.iter().filter_map(|file| Some(folder.join(file.path()).parent()?.to_owned())).collect();
    folders
        .iter()
        .try_for_each(|path| fs::create_dir_all(path).map_err(|error| trouble("make", path, &error)))?;
    let stage = |file: &&OutputFile| {
        let path = folder.join(file.path());
        let staged = files::stage(&path, file.text()).map_err(|error| trouble("write", &path, &error))?;
        progress.step();
        Ok((staged, path))
    };
    let staged: Vec<_> = changed.par_iter().map(stage).collect::<Outcome<_>>()?;
    // If the build is cut off from here on, the next one knows both the old files and the new.
    let both = &old | &new;
    if both != old {
        write_manifest(folder, &both)?;
    }
    for path in &stale {
        fs::remove_file(path).map_err(|error| trouble("remove", path, &error))?;
    }
    for (staged, path) in staged {
        staged.persist(&path).map_err(|error| trouble("write", &path, &error.error))?;
    }
    for emptied in stale.iter().filter_map(|path| path.parent()).filter(|parent| *parent != folder) {
        let _ = fs::remove_dir(emptied);
    }
    if both != new {
        write_manifest(folder, &new)?;
    }
    Ok(Changes { written: changed.len(), removed: stale.len() })
}

fn look_at(folder: &Path, name: &str, manifest: &Manifest) -> Outcome<Found> {
    let path = folder.join(name);
    let contents = match fs::symlink_metadata(&path) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Found::Nothing),
        Ok(entry) if !entry.is_file() => return Ok(Found::Foreign(None)),
        entry => entry.and_then(|_| fs::read(&path)).map_err(|error| trouble("read", &path, &error))?,
    };
    let hash = xxh3_64(&contents);
    Ok(if manifest.contains(&(name.into(), hash)) { Found::Own(hash) } else { Found::Foreign(Some(hash)) })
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
