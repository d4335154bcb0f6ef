//! Reads sources.

use std::collections::HashSet;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use rayon::prelude::*;

use crate::failure::{Failure, Outcome, trouble};
use crate::read::smallscript;
use crate::source::{Language, Source};

pub fn is_source(path: &Path, language: Language) -> bool {
    path.extension().is_some_and(|extension| language.has_extension(extension))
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
    Source::decode_as(language, name, bytes).map_err(|error| Failure::Trouble(format!("{name}: {error}")))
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

/// `sources`, and the files that they load. One that is not there is left for the reader to report.
pub fn with_loaded(mut sources: Vec<Source>) -> Outcome<Vec<Source>> {
    let scripts = sources.iter().filter(|source| source.language() == Language::Smallscript);
    let mut seen: HashSet<PathBuf> =
        scripts.map(|source| smallscript::plain(Path::new(source.name()))).collect();
    let mut done = 0;
    while let Some(source) = sources.get(done).filter(|own| own.language() == Language::Smallscript) {
        for path in smallscript::loaded_by(source) {
            if seen.insert(path.clone()) && path.is_file() {
                // By itself, `-` would be standard input.
                let bytes = read_bytes(&Path::new(".").join(&path))?;
                sources.push(decode(&path.display().to_string(), bytes, Language::Smallscript)?);
            }
        }
        done += 1;
    }
    Ok(sources)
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
