//! Mistakes in characters and literals, and input past the limits.

use super::{COMPAT, quote};
use crate::diagnostic::{Code, Diagnostic, Report};
use crate::source::{Location, Source, Span, Text, limits};

/// The error of a `source` that did not decode. `text` is its own.
pub fn undecodable(source: &Source, text: Text) -> Option<Report> {
    let (at, byte) = source.undecodable()?;
    Some(legacy_encoding(text.span(at, at + '\u{fffd}'.len_utf8()), byte))
}

fn legacy_encoding(span: Span, byte: u8) -> Report {
    let message = "this file is not UTF-8: it looks like Windows-1252 (Latin-1) or another legacy encoding";
    Report::new(Code::Encoding, message, span, format!("the byte 0x{byte:02X} stands here"))
        .help("save it as UTF-8, or convert it with `iconv -f WINDOWS-1252 -t UTF-8`")
}

pub fn too_large(source: Source) -> Diagnostic {
    let (file, program) = (limits::SOURCE_BYTES >> 20, limits::PROGRAM_BYTES >> 20);
    let message = format!("too large: the limits are {file} MiB for a file and {program} MiB for a program");
    Diagnostic::at(Code::Limit, Location { source, at: 0 }, message, "this file goes past them")
}

pub fn too_deep(span: Span) -> Report {
    let message = format!("this is nested too deeply: the limit is {} levels", limits::NESTING);
    Report::new(Code::Limit, message, span, "one level too many")
        .help("give inner parts names of their own with `var`")
}

pub fn too_long(span: Span) -> Report {
    let message = format!("this chain is too long: the limit is {} sends or operators", limits::CHAIN);
    Report::new(Code::Limit, message, span, "one too many").help("split it into several statements")
}

pub fn stray_character(span: Span, found: char) -> Report {
    let message = format!("the character U+{:04X} has no meaning here", u32::from(found));
    let report = Report::new(Code::StrayCharacter, message, span, "only a string or a comment can hold this");
    // One that can be seen, such as `√` or `²`, was meant to do something.
    match found.is_control()
        || matches!(found, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{206f}' | '\u{feff}')
    {
        true => report.help("remove it").edit(span, ""),
        false => report.help("remove it, or write what it stands for in ASCII"),
    }
}

pub fn pasted_character(span: Span, found: char, plain: &str) -> Report {
    let message = format!("`{found}` (U+{:04X}) only looks like `{plain}`", u32::from(found));
    Report::new(Code::StrayCharacter, message, span, "perhaps pasted from a document")
        .help(format!("type the plain ASCII `{plain}`"))
        .edit(span, plain)
}

pub fn curly_quotes(span: Span, plain: String) -> Report {
    Report::new(Code::StrayCharacter, "these are not straight quotes", span, "curly or slanted quotes")
        .help("a string takes straight double quotes, `\"text\"`, and a symbol single ones, `'name'`")
        .edit(span, plain)
}

pub fn non_ascii_name(span: Span, name: &str) -> Report {
    Report::new(Code::StrayCharacter, format!("{} cannot be a name", quote(name)), span, "not all ASCII")
        .help("names are made of ASCII letters, digits and `_`")
}

pub fn lone_backslash(span: Span) -> Report {
    Report::new(Code::StrayCharacter, "a `\\` needs a name after it", span, "this starts a symbol")
        .help("write a symbol as `\\name` or `'any text'`; Smalltalk's `a \\\\ b` is `a % b`")
}

pub fn lone_dollar(span: Span) -> Report {
    Report::new(Code::UnclosedText, "a `$` needs a character after it", span, "the file ends here")
        .help("write a character as `$a`")
}

pub fn unclosed_string(span: Span, has_escaped_quote: bool) -> Report {
    let report = Report::new(Code::UnclosedText, "this string is never closed", span, "it starts here")
        .help("end it with `\"`");
    if !has_escaped_quote {
        return report;
    }
    report.help(format!("`\\\"` does not end a string; {COMPAT}, where it does"))
}

pub fn unclosed_symbol(span: Span) -> Report {
    Report::new(Code::UnclosedText, "this symbol is never closed", span, "it starts here")
        .help("end it with `'`; text with an apostrophe needs a string, `\"it's\"`")
}

pub fn unclosed_comment(span: Span) -> Report {
    Report::new(Code::UnclosedText, "this comment is never closed", span, "it starts here")
        .help("end it with `*/`; comments nest, so each `/*` inside needs its own")
}

pub const EVERY_BACKSLASH: &str = "write `\\\\` for each backslash that starts no escape";

pub fn unknown_escape(span: Span, escape: &str) -> Report {
    let backslash = Span::new(span.start, span.start + 1);
    let report = Report::new(
        Code::UnknownEscape,
        format!("{} is not an escape", quote(escape)),
        span,
        "unknown escape",
    )
    .help("the escapes are `\\n`, `\\t`, `\\r`, `\\\"`, and `\\\\` for a backslash")
    .help(format!("{COMPAT}: there a backslash is a backslash"));
    match escape {
        "\\'" => report.edit(backslash, ""),
        // These name a character in other languages.
        "\\u" | "\\U" | "\\x" | "\\a" | "\\b" | "\\e" | "\\f" | "\\v" => report,
        _ if escape.ends_with(|c: char| c.is_ascii_digit()) => report,
        _ => report.edit(backslash, "\\\\"),
    }
}

pub fn bad_digit(span: Span, digit: char, radix: u32) -> Report {
    let highest = char::from_digit(radix - 1, radix).unwrap_or('9').to_ascii_uppercase();
    let message = format!("`{digit}` is not a digit in base {radix}");
    Report::new(Code::BadNumber, message, span, "in this number").help(match radix {
        10 => {
            "numbers look like `42`, `1.5`, `1e3`, `0xFF` or `2r101`; a message needs a dot, `2.sqrt`".into()
        }
        _ => format!("the digits of base {radix} are 0 to {highest}"),
    })
}

pub fn digit_separator(span: Span, number: &str) -> Report {
    Report::new(Code::BadNumber, "`_` is not a digit", span, "in this number")
        .help("numbers are written without separators")
        .edit(span, number.replace('_', ""))
}

pub fn missing_digits(span: Span, number: &str) -> Report {
    Report::new(
        Code::BadNumber,
        format!("{} needs digits after it", quote(number)),
        span,
        "unfinished number",
    )
    .help("numbers look like `1e3`, `0xFF` or `2r101`")
}

pub fn bad_radix(span: Span, radix: &str) -> Report {
    Report::new(Code::BadNumber, format!("{} cannot be a radix", quote(radix)), span, "in this number")
        .help("the base before `r` is from 2 to 36, as in `16rFF`")
}

pub fn bare_fraction(dot: Span) -> Report {
    Report::new(Code::BadNumber, "a float needs a digit before its point", dot, "no digit here")
        .edit(dot, "0.")
}

pub fn float_too_large(span: Span) -> Report {
    Report::new(Code::FloatRange, "this float is out of range", span, "too large for a double")
        .help("the largest float is about 1.8e308; infinity is `inf`")
}

pub fn float_too_small(span: Span) -> Report {
    Report::new(Code::FloatRange, "this float is out of range", span, "too small for a double")
        .help("the smallest float is about 5e-324; zero is `0.0`")
}

/// Adds to an error that lies in what stsc3 reads as notes.
pub fn in_notes(report: Report) -> Report {
    report.help(format!("{COMPAT}: there everything from the line with `----` is notes"))
}

pub fn unclosed_backquote(opening: Span) -> Report {
    Report::new(Code::UnclosedText, "this backquote is never closed", opening, "opened here")
        .help("Smalltalk between backquotes needs a closing one, outside its strings and comments")
}
