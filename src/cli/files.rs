//! Finds and reads sources, and writes results.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use crate::Source;
use crate::failure::{Failure, Outcome, trouble};
use rayon::prelude::*;

use super::arguments::{Language, Program};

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

pub fn read_program(program: &Program, language: Language) -> Outcome<Vec<Source>> {
    if program.is_unnamed() {
        return Ok(vec![read(Path::new("-"), language)?]);
    }
    let mut sources = read_all(&program.files, language)?;
    for code in &program.eval {
        sources.push(match language {
            Language::Stc => Source::new("<eval>", code),
            Language::Smalltalk => decode("<eval>", code.clone().into_bytes(), language)?,
        });
    }
    Ok(sources)
}

pub fn is_source(path: &Path, language: Language) -> bool {
    path.extension()
        .is_some_and(|extension| extension == if language == Language::Stc { "stc" } else { "st" })
}

/// In `stc -o *.stc` the shell makes the first source the output.
pub fn is_existing_source(output: &Path) -> bool {
    let is_source =
        |path: &Path| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("stc"));
    output.is_file() && (is_source(output) || output.canonicalize().is_ok_and(|real| is_source(&real)))
}

/// Writes to standard output. A reader that has seen enough is no failure.
pub fn print(text: impl AsRef<[u8]>) -> Outcome {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(text.as_ref()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(trouble("write to", Path::new("standard output"), &error))
        }
        _ => Ok(()),
    }
}

/// The new contents of `path`, in a temporary file beside it that has its permissions.
pub fn stage(path: &Path, text: impl AsRef<[u8]>) -> io::Result<tempfile::TempPath> {
    // Made like any other file, it gets the usual permissions rather than private ones.
    let folder = path.parent().unwrap_or(Path::new("."));
    let mut file = tempfile::Builder::new().prefix(".stc-").make_in(folder, |name| File::create_new(name))?;
    if let Ok(old) = fs::metadata(path) {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.as_file_mut().write_all(text.as_ref())?;
    Ok(file.into_temp_path())
}

/// Replaces a file in one step. A link is followed, and a device or a pipe is simply written to.
pub fn replace(path: &Path, text: impl AsRef<[u8]>) -> Outcome {
    let result = match fs::metadata(path) {
        Ok(existing) if !existing.is_file() => fs::write(path, text),
        _ => {
            let real = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
            stage(&real, text).and_then(|staged| Ok(staged.persist(&real)?))
        }
    };
    result.map_err(|error| trouble("write", path, &error))
}
