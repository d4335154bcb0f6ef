//! What is wrong with a file of Smalltalk, and what cannot be carried over from it.

use super::quote;
use crate::diagnostic::{Code, Report};
use crate::source::Span;

pub fn unexpected(span: Span, found: &str) -> Report {
    let report = Report::new(
        Code::Smalltalk,
        format!("this Smalltalk cannot go on with {}", quote(found)),
        span,
        "unexpected",
    );
    match found {
        _ if !found.is_ascii() => report.help("outside literals and comments, C-Smalltalk has only ASCII"),
        ")" | "]" | "}" => report.help("a value is missing before it, or it closes nothing"),
        _ => report.help("a period or a bracket may be missing before it"),
    }
}

pub fn unfinished(span: Span) -> Report {
    Report::new(Code::Smalltalk, "this Smalltalk ends too early", span, "a value belongs here")
}

pub fn unclosed(span: Span, opening: &str) -> Report {
    Report::new(Code::Smalltalk, format!("this {} is never closed", quote(opening)), span, "opened here")
}

pub fn no_pattern(span: Span) -> Report {
    Report::new(
        Code::Smalltalk,
        "a method starts with its selector",
        span,
        "not a selector with its arguments",
    )
}

pub fn bad_tonel(span: Span) -> Report {
    Report::new(Code::Smalltalk, "this is not a whole definition or method of Tonel", span, "starts here")
        .help("a method is `{ #category : #name } Class >> selector [ ... ]`")
}

/// `cause` is the first error in the C-Smalltalk that a file came to.
pub fn unspellable(span: Span, cause: &str) -> Report {
    Report::new(
        Code::Smalltalk,
        format!("C-Smalltalk cannot say all of this file: {cause}"),
        span,
        "in this file",
    )
}

pub fn not_carried(span: Span, what: &str) -> Report {
    Report::new(Code::NotCarried, format!("{what} is left out"), span, "C-Smalltalk has no place for this")
}

pub fn legacy_encoding(span: Span) -> Report {
    Report::new(
        Code::NotCarried,
        "this file is not UTF-8, so it is read as MacRoman",
        span,
        "the first such byte",
    )
    .help("gst will see other bytes in its strings; to choose the encoding, convert the file first")
}
