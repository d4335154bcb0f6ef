//! Mistakes that TerseTalk, Smallscript and Rosetta Smalltalk have in common.

use super::quote;
use crate::diagnostic::{Code, Report};
use crate::source::{Language, Span, limits};

/// In place of the errors of a file that is not C-Smalltalk.
pub fn other_language(span: Span, language: Language) -> Report {
    let message =
        format!("this looks like {}, not C-Smalltalk: pass `--from {}`", language.title(), language.flag());
    Report::new(Code::OtherLanguage, message, span, "C-Smalltalk has nothing like this")
        .help(format!("in a project, put `from = \"{}\"` into stc.toml", language.flag()))
}

/// Adds to the first error of a file that is Smalltalk.
pub fn or_smalltalk(report: Report) -> Report {
    report.help("all of this file is Smalltalk: pass `--from smalltalk`, or convert it with `stc import`")
}

/// `what` is a string or a comment.
pub fn unclosed(what: &str, opening: Span, mark: &str) -> Report {
    Report::new(Code::UnclosedText, format!("this {what} is never closed"), opening, "it starts here")
        .help(format!("end it with `{mark}`"))
}

pub fn too_deep(span: Span) -> Report {
    let message = format!("this is nested too deeply: the limit is {} levels", limits::NESTING);
    Report::new(Code::Limit, message, span, "one level too many").help("put inner parts into variables")
}

pub fn missing_separator(end: u32, next: Span, separator: &str) -> Report {
    Report::new(Code::MissingSemicolon, format!("a `{separator}` is missing"), Span::at(end), "add it here")
        .also(next, "this starts something new")
        .edit(Span::at(end), separator)
}

pub fn run_on(end: u32, word: Span, name: &str, separator: &str) -> Report {
    let message = format!("{} is sent as a message to the line above", quote(name));
    Report::new(Code::RunOn, message, word, "but it is a variable too")
        .help(format!("a line end does not end a statement; a `{separator}` does"))
        .edit(Span::at(end), separator)
}
