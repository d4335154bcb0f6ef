//! Mistakes in Smallscript.

use super::quote;
use crate::diagnostic::{Code, Report};
use crate::source::Span;

pub fn unknown_escape(span: Span, escape: &str) -> Report {
    Report::new(Code::UnknownEscape, format!("{} is not an escape", quote(escape)), span, "unknown escape").help(
        r#"the escapes are `\n`, `\t`, `\r`, `\b`, `\f`, `\"`, `\/`, `\\`, and `\u` with four hexadecimal digits"#,
    )
}

pub fn bad_number(span: Span, word: &str) -> Report {
    Report::new(Code::BadNumber, format!("{} is not a number", quote(word)), span, "it starts like one")
        .help("numbers look like `42`, `-7` and `1.5`; to subtract, send `minus:`")
}

pub fn number_too_large(span: Span) -> Report {
    Report::new(Code::BadNumber, "this number is too large", span, "out of range")
        .help("a whole number has 64 bits, and the largest with a point is about 1.8e308")
}

pub fn bad_name(span: Span, word: &str) -> Report {
    Report::new(Code::BadSelector, format!("{} is not a name", quote(word)), span, "a colon is out of place")
        .help("an argument goes after a colon, with spaces round it: `map at: key :put: value`")
}

pub fn missing_argument(span: Span, keyword: &str) -> Report {
    Report::new(Code::Unexpected, format!("{} needs an argument", quote(keyword)), span, "none follows")
        .help("an argument is a constant, a variable, a block, or a sentence in parentheses")
}

pub fn missing_receiver(span: Span, keyword: &str) -> Report {
    Report::new(
        Code::Unexpected,
        format!("{} needs an object before it", quote(keyword)),
        span,
        "a method's name",
    )
    .help("a sentence starts with the object that is asked: `this name: value`")
}

pub fn loose_continuation(span: Span, word: &str) -> Report {
    Report::new(
        Code::Unexpected,
        format!("{} continues no method's name", quote(word)),
        span,
        "it follows no argument",
    )
    .help("methods are called left to right, so an argument with a call of its own needs parentheses")
}

pub fn misplaced_assignment(span: Span) -> Report {
    Report::new(
        Code::NotAssignable,
        "only a variable can be assigned",
        span,
        "no variable stands alone before this",
    )
    .help("set a field with its method, `point x: 1`, and compare with `equals:`")
}

pub fn bare_declaration(span: Span, word: &str) -> Report {
    Report::new(
        Code::Unexpected,
        format!("{} declares a variable without a value", quote(word)),
        span,
        "no `=` follows",
    )
    .help("declare with `!name = value;`, and use it without the `!`; a block's arguments end in `|`")
}

pub fn misplaced_bar(span: Span) -> Report {
    Report::new(Code::Unexpected, "a `|` only ends the arguments of a block", span, "misplaced")
        .help("each argument starts with `!`: `{ !a !b | a plus: b }`")
}

pub fn separator_in_parentheses(span: Span) -> Report {
    Report::new(Code::Unexpected, "parentheses hold one sentence", span, "this ends it")
        .help("for several, execute a block: `{ first; second } execute`")
}

pub fn operator(span: Span, sign: &str, method: &str) -> Report {
    let message = format!("Smallscript has no operators: {} is `{method}`", quote(sign));
    Report::new(Code::ForeignSyntax, message, span, "an operator").edit(span, method)
}

pub fn undeclared(span: Span, name: &str) -> Report {
    let report = Report::new(
        Code::Undeclared,
        format!("there is no variable {} here", quote(name)),
        span,
        "not declared",
    );
    match name.contains('=') {
        true => report.help("`=` needs spaces round it"),
        false => report.help(format!(
            "declare it first, with {}; a block sees the variables of where it is written, not those of its callers",
            quote(&format!("!{name} = ..."))
        )),
    }
}

pub fn declared_twice(span: Span, first: Span, name: &str) -> Report {
    Report::new(
        Code::DeclaredTwice,
        format!("{} exists already in this block", quote(name)),
        span,
        "declared again",
    )
    .also(first, "first declared here")
    .help("to assign it, leave out the `!`")
}

pub fn predefined(span: Span, name: &str) -> Report {
    Report::new(Code::NotAssignable, format!("{} is predefined", quote(name)), span, "it cannot be assigned")
        .help("declare a variable of your own with that name")
        .edit(Span::at(span.start), "!")
}

pub fn computed_load(span: Span) -> Report {
    Report::new(Code::Loading, "`application load:` needs a name in quotes", span, "this is not one")
        .help("the file is translated with the program, so its name cannot be computed")
}

pub fn missing_file(span: Span, name: &str) -> Report {
    Report::new(Code::Loading, format!("there is no file {} to load", quote(name)), span, "not found")
        .help("it is looked for beside the file that loads it")
}

pub fn endless_load(span: Span) -> Report {
    Report::new(Code::Loading, "these files load each other", span, "this leads back to its own file")
        .help("move what both need into a third file")
}
