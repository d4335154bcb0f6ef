//! Reads the program that the arguments name, and writes results.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::Path;

use crate::Language;
use crate::Source;
use crate::failure::{Failure, Outcome, trouble};
pub use crate::project::files::{decode, is_source, is_stdin, name, read, read_all, read_bytes, with_loaded};

use super::arguments::Program;

pub fn read_program(program: &Program, language: Language) -> Outcome<Vec<Source>> {
    if program.is_unnamed() {
        return with_loaded(vec![read(Path::new("-"), language)?]);
    }
    let mut sources = read_all(&program.files, language)?;
    for code in &program.eval {
        sources.push(match language {
            Language::Stc => Source::new("<eval>", code),
            _ => decode("<eval>", code.clone().into_bytes(), language)?,
        });
    }
    with_loaded(sources)
}

/// Fails if `output` is a source, as the shell makes it in `stc -o *.stc`. `advice` tells what the flag is for.
pub fn spare_source(output: &Path, advice: &str) -> Outcome {
    let is_source =
        |path: &Path| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("stc"));
    match output.is_file() && (is_source(output) || output.canonicalize().is_ok_and(|real| is_source(&real)))
    {
        true => {
            Err(Failure::Trouble(format!("refusing to overwrite the source {}; {advice}", output.display())))
        }
        false => Ok(()),
    }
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
