//! Reads the program that the arguments name, and writes results.

pub mod guard;
mod metadata;
mod replace;

use std::io::{self, ErrorKind, Write};
use std::path::Path;

use crate::Language;
use crate::Source;
use crate::failure::{Outcome, trouble};
pub use crate::project::files::{decode, is_source, is_stdin, name, read, read_all, read_bytes, with_loaded};

use super::arguments::Program;
pub use guard::spare_source;
pub use replace::{Replacement, clear_leftovers, folder_of, open_writable, replace};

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
