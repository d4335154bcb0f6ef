//! Reads sources.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use rayon::prelude::*;

use crate::Source;
use crate::failure::{Failure, Outcome, trouble};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Language {
    Stc,
    Smalltalk,
}

pub fn is_source(path: &Path, language: Language) -> bool {
    path.extension()
        .is_some_and(|extension| extension == if language == Language::Stc { "stc" } else { "st" })
}

pub fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub fn read(path: &Path, language: Language) -> Outcome<Source> {
    decode(&name(path), read_bytes(path)?, language)
}

/// What messages call a file.
pub fn name(path: &Path) -> String {
    if is_stdin(path) { "<stdin>".into() } else { path.display().to_string() }
}

pub fn decode(name: &str, bytes: Vec<u8>, language: Language) -> Outcome<Source> {
    let source = match language {
        Language::Stc => Source::decode(name, bytes),
        Language::Smalltalk => Source::decode_smalltalk(name, bytes),
    };
    source.map_err(|error| Failure::Trouble(format!("{name}: {error}")))
}

pub fn read_bytes(path: &Path) -> Outcome<Vec<u8>> {
    // One byte past the limit is enough to refuse the file, even an endless one.
    let most = Source::MAX_BYTES as u64 + 1;
    let mut bytes = Vec::new();
    let result = match is_stdin(path) {
        true => io::stdin().take(most).read_to_end(&mut bytes),
        false => File::open(path).and_then(|file| {
            bytes.reserve_exact(file.metadata()?.len().min(most) as usize + 1);
            file.take(most).read_to_end(&mut bytes)
        }),
    };
    result.map(|_| bytes).map_err(|error| trouble("read", Path::new(&name(path)), &error))
}

pub fn read_all(paths: &[PathBuf], language: Language) -> Outcome<Vec<Source>> {
    let results: Vec<_> = match paths.len() {
        0..8 => paths.iter().map(|path| read(path, language)).collect(),
        _ => paths.par_iter().map(|path| read(path, language)).collect(),
    };
    results.into_iter().collect()
}

/// What tells that a file has changed.
#[derive(PartialEq)]
pub struct Stamp {
    size_and_time: Option<(u64, SystemTime)>,
    path: PathBuf,
}

impl Stamp {
    pub fn of(path: PathBuf) -> Self {
        Self { size_and_time: path.metadata().and_then(|data| Ok((data.len(), data.modified()?))).ok(), path }
    }
}
