//! Shows diagnostics and failures on standard error.

use std::io::{IsTerminal, Write};
use std::path::PathBuf;

use crate::diagnostic::spelling::SHOWN_PER_FILE;
use crate::failure::{Failure, Outcome, SOURCE_ERROR, one_line};
use crate::project::Project;
use crate::{Diagnostic, Error, Severity};
use clap::ColorChoice;

use super::arguments::{MessageFormat, MessageStyle};

#[derive(Clone, Copy)]
pub struct Messages {
    pub format: MessageFormat,
    choice: ColorChoice,
    color: bool,
}

/// Writes to standard error. If that is closed there is nobody left to tell.
pub fn say(text: &str) {
    let _ = std::io::stderr().write_all(text.as_bytes());
}

/// "1 error", "2 errors".
pub fn count(number: usize, one: &str, many: &str) -> String {
    format!("{number} {}", if number == 1 { one } else { many })
}

fn is_colored(choice: ColorChoice, is_terminal: bool) -> bool {
    let is_refused = || std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    match choice {
        ColorChoice::Always => true,
        ColorChoice::Never => false,
        ColorChoice::Auto => {
            is_terminal && !is_refused() && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
        }
    }
}

impl Messages {
    pub fn new(style: &MessageStyle) -> Self {
        let color = is_colored(style.color, std::io::stderr().is_terminal());
        Self { format: style.message_format, choice: style.color, color }
    }

    pub fn plain() -> Self {
        Self { format: MessageFormat::Short, color: false, choice: ColorChoice::Never }
    }

    /// The same for standard output.
    pub fn for_output(&self) -> Self {
        Self {
            format: self.format,
            color: is_colored(self.choice, std::io::stdout().is_terminal()),
            choice: self.choice,
        }
    }

    /// Shows the first of each file. Errors get the room before warnings.
    pub fn show(&self, diagnostics: &[Diagnostic]) {
        let is_error = |diagnostic: &&Diagnostic| diagnostic.severity() == Severity::Error;
        let file = |diagnostic: &Diagnostic| diagnostic.location().source().name().to_owned();
        for diagnostics in diagnostics.chunk_by(|a, b| file(a) == file(b)) {
            let errors = diagnostics.iter().filter(is_error).count();
            let mut room = [SHOWN_PER_FILE.saturating_sub(errors), SHOWN_PER_FILE];
            for diagnostic in diagnostics {
                let room = &mut room[usize::from(is_error(&diagnostic))];
                if *room > 0 {
                    *room -= 1;
                    say(&self.render(diagnostic));
                }
            }
            if diagnostics.len() > SHOWN_PER_FILE {
                let file = file(&diagnostics[0]);
                self.note(&format!(
                    "stc: {file} has more than these {SHOWN_PER_FILE}; the rest are not shown"
                ));
            }
        }
    }

    /// Shows a line that is for people only, and so no part of JSON.
    pub fn note(&self, line: &str) {
        if self.format != MessageFormat::Json {
            say(&(one_line(line) + "\n"));
        }
    }

    /// Tells of each folder among the `sources` of a command that is a project of its own.
    pub fn note_inner_projects(&self, project: &Project, sources: &[PathBuf]) {
        for settings in project.inner_projects(sources) {
            self.note(&format!(
                "stc: {} marks another project; its sources are taken in, but not its settings",
                settings.display()
            ));
        }
    }

    pub fn render(&self, diagnostic: &Diagnostic) -> String {
        match self.format {
            MessageFormat::Human => diagnostic.to_report(self.color),
            MessageFormat::Short => format!("{diagnostic}\n"),
            MessageFormat::Json => diagnostic.to_json() + "\n",
        }
    }

    /// The value of a result from the library, or the failure after its errors have been shown.
    pub fn accept<T>(&self, result: Result<T, Error>) -> Outcome<T> {
        result.map_err(|error| match error {
            Error::Program(diagnostics) => {
                self.show(&diagnostics);
                SOURCE_ERROR
            }
            other => Failure::Trouble(other.to_string()),
        })
    }

    /// Shows a failure if that is still to do, and answers its exit status.
    pub fn failure(&self, failure: Failure) -> u8 {
        match failure {
            Failure::Status(status) => return status,
            Failure::Settings(mistakes) => self.show(&mistakes),
            Failure::Trouble(text) if self.format == MessageFormat::Json => {
                say(&format!("{}\n", serde_json::json!({ "severity": "error", "message": text })));
            }
            Failure::Trouble(text) => say(&format!("stc: {}\n", one_line(&text))),
        }
        2
    }
}
