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
        ")" | "]" | "}" => report.help("a value is missing before it, or it closes nothing"),
        _ => report.help("a period or a bracket may be missing before it"),
    }
}

pub fn beyond_ascii(span: Span, character: char) -> Report {
    let code = format!("U+{:04X}", u32::from(character));
    let (message, help) = match character.is_alphanumeric() {
        true => (
            format!("stc cannot read a name with the letter `{character}` ({code})"),
            "rename it: outside literals and comments, C-Smalltalk has only ASCII",
        ),
        false => (
            format!("stc cannot read the character {code} in code"),
            "replace or delete it: outside literals and comments, C-Smalltalk has only ASCII",
        ),
    };
    Report::new(Code::Smalltalk, message, span, "not ASCII").help(help)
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

pub fn bad_variable_name(span: Span) -> Report {
    Report::new(Code::Smalltalk, "stc cannot read this as the name of a variable", span, "not a name")
        .help("a name has ASCII letters, digits and `_`")
}

const FORMATS: &str = "stc reads gst's files, Tonel, and the chunks of Squeak, Cuis and Pharo";

pub fn file_tree(span: Span) -> Report {
    Report::new(Code::Smalltalk, "stc does not read FileTree or Cypress packages", span, "a file of one")
        .help("load the package into Pharo or Squeak, and file it out or save it as Tonel")
}

/// `system` is the Smalltalk that wrote the file.
pub fn other_file_out(span: Span, system: &str) -> Report {
    let message = format!("stc does not read the source files of {system}");
    Report::new(Code::Smalltalk, message, span, format!("{system} writes this")).help(FORMATS)
}

/// What to do with a zip archive.
pub const UNZIP: &str =
    "unzip it, and give stc the `snapshot/source.st` of a .mcz, or the `.st` files of a .star";

pub fn archive(span: Span) -> Report {
    Report::new(Code::Smalltalk, "this is a zip archive, not Smalltalk", span, "starts as one").help(UNZIP)
}

pub fn xml(span: Span) -> Report {
    Report::new(Code::Smalltalk, "this is XML, not Smalltalk", span, "starts with a tag")
        .help(format!("{FORMATS}; for a package.xml, give it the files that are listed there"))
}

pub fn prose(span: Span) -> Report {
    Report::new(Code::Smalltalk, "this reads as plain text, not as Smalltalk", span, "only words follow")
        .help(FORMATS)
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

pub fn unknown_definition(span: Span) -> Report {
    let message = "stc does not understand this class definition, so it stays a statement";
    Report::new(Code::NotCarried, message, span, "makes a class only when it runs")
        .help("the methods of the class become extensions, and a build has no file for the class")
}

pub fn not_initialized(span: Span, class: &str) -> Report {
    let message = format!("only loading Tonel sends `initialize` to {} by itself", quote(class));
    Report::new(Code::NotCarried, message, span, "in any other format, nothing runs this")
        .help("send it from a statement of your own, after the classes that it needs have loaded")
}

pub fn line_end_between_backquotes(span: Span) -> Report {
    let message = "this literal is kept as Smalltalk, where its line ends may become LF";
    Report::new(Code::NotCarried, message, span, "they stand for CR")
        .help("if that matters, take it out of what C-Smalltalk cannot say, and write `\\r` in it")
}

pub fn header_comment_in_tonel(span: Span) -> Report {
    let message = "the comment that heads this file-out is left out";
    Report::new(Code::NotCarried, message, span, "Tonel has no place for this")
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
