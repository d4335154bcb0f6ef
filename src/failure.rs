//! How a command fails.

use std::io::{self, ErrorKind};
use std::path::Path;

use crate::diagnostic::Diagnostic;

/// Why a command did not succeed.
#[derive(Debug)]
pub enum Failure {
    /// The errors have been shown, and the exit status is this.
    Status(u8),
    /// A mistake in usage or a failure of I/O, in one line. The exit status is 2.
    Trouble(String),
    /// Mistakes in a project's settings. The exit status is 2.
    Settings(Vec<Diagnostic>),
}

/// The exit status for errors in the source, and in the program that it is.
pub const SOURCE_ERROR: Failure = Failure::Status(1);

pub type Outcome<T = ()> = Result<T, Failure>;

/// The failure for an I/O error on a path.
pub fn trouble(doing: &str, path: &Path, error: &io::Error) -> Failure {
    Failure::Trouble(format!("cannot {doing} {}: {}", path.display(), reason_of(error)))
}

/// The words for an I/O error, without the system's number for it.
pub fn reason_of(error: &io::Error) -> String {
    let text = error.to_string();
    match error.kind() {
        ErrorKind::IsADirectory => "it is a folder",
        _ => text.split(" (os error").next().unwrap_or(&text),
    }
    .into()
}

/// `text` with control characters, which a file's name may hold, made harmless.
pub fn one_line(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}
