//! Mistakes in punctuation and structure.

use super::{COMPAT, quote};
use crate::diagnostic::{Code, Report};
use crate::source::Span;

/// One end of a pair of brackets.
#[derive(Clone, Copy)]
pub struct Bracket<'a> {
    pub span: Span,
    pub text: &'a str,
}

impl Bracket<'_> {
    fn closer(self) -> &'static str {
        match self.text {
            "(" | "#(" => ")",
            "[" | "#[" | "#b[" => "]",
            "!" => "?",
            _ => "}",
        }
    }
}

/// `expected` is where the closing bracket most likely belongs.
pub fn unclosed_bracket(open: Bracket, expected: u32) -> Report {
    let (close, end) = (open.closer(), Span::at(expected));
    let report = Report::new(
        Code::UnclosedBracket,
        format!("this `{}` is never closed", open.text),
        open.span,
        "opened here",
    )
    .also(end, format!("perhaps it should close here, with `{close}`"));
    if close == "}" { report.help("add the closing `}`") } else { report.edit(end, close) }
}

pub fn mismatched_bracket(open: Bracket, close: Bracket) -> Report {
    let message = format!("`{}` does not match the `{}` that it closes", close.text, open.text);
    Report::new(Code::MismatchedBracket, message, close.span, format!("expected `{}`", open.closer()))
        .also(open.span, "opened here")
        .edit(close.span, open.closer())
}

pub fn stray_bracket(close: Bracket) -> Report {
    Report::new(Code::StrayBracket, format!("this `{}` closes nothing", close.text), close.span, "unmatched")
        .help("remove it, or add the opening bracket that it belongs to")
}

pub fn missing_semicolon(end: u32, next: Span) -> Report {
    Report::new(Code::MissingSemicolon, "a `;` is missing", Span::at(end), "add `;` here")
        .also(next, "this starts something new")
        .edit(Span::at(end), ";")
}

/// Adds to a missing `;` that stands before a bracket on a new line.
pub fn or_join_lines(report: Report, bracket: &str) -> Report {
    report.help(format!("to continue the expression instead, move the `{bracket}` up to its line"))
}

pub fn missing_comma(end: u32) -> Report {
    Report::new(Code::MissingComma, "a `,` is missing", Span::at(end), "add `,` here")
        .edit(Span::at(end), ",")
}

/// `found` is `None` at the end of the file.
pub fn expected(what: &str, span: Span, found: Option<&str>) -> Report {
    let found = found.map_or("the file ends".into(), |text| format!("found {}", quote(text)));
    Report::new(
        Code::Unexpected,
        format!("expected {what}, but {found}"),
        span,
        format!("{what} belongs here"),
    )
}

pub fn missing_operand(operator: Span, text: &str) -> Report {
    Report::new(
        Code::Unexpected,
        format!("{} needs a value after it", quote(text)),
        operator,
        "nothing follows this",
    )
    .help("add the value, or remove this")
}

pub fn missing_selector(dot: Span) -> Report {
    Report::new(Code::Unexpected, "a `.` needs a message name after it", dot, "this starts a send")
        .help("send a message as `a.size`; statements are separated by `;` and elements by `,`")
}

pub fn operator_after_dot(span: Span, operator: &str) -> Report {
    let report =
        Report::new(Code::Unexpected, "an operator after a `.` needs quotes", span, "not a message name");
    match operator {
        // In quotes these are Smalltalk's, and mean something else.
        "==" | "!=" | "===" | "!==" | "&&" | "||" => {
            report.help(format!("leave out the dot: `a {operator} b`"))
        }
        _ => report.help("or leave out the dot, as in `a + b`").edit(span, format!("'{operator}'")),
    }
}

pub fn one_index(span: Span) -> Report {
    Report::new(Code::Unexpected, "indexing takes exactly one index", span, "in these brackets")
        .help("write `c[i]`, or `c[i][j]` for a collection of collections")
}

pub fn comma_in_parentheses(comma: Span) -> Report {
    Report::new(Code::Unexpected, "parentheses hold one value", comma, "this starts a second")
        .help("an array is `[a, b]`, a dictionary `(a: 1, b: 2)`, and `a ++ b` joins two collections")
}

pub fn semicolon_in_brackets(semicolon: Span) -> Report {
    Report::new(
        Code::Unexpected,
        "only a block can hold several statements",
        semicolon,
        "this ends a statement",
    )
    .help("separate elements and arguments with `,`; to group statements write `{ a; b }.value`")
}

pub fn dictionary_key(span: Span) -> Report {
    Report::new(
        Code::Unexpected,
        "each entry of a dictionary is `name: value`",
        span,
        "not a name with a colon",
    )
    .help("write `(a: 1, b: 2)`, and add other keys with `d[key] = value`")
}

pub fn trailing_block(brace: Span) -> Report {
    Report::new(Code::Misplaced, "a block can only trail a dotted send", brace, "no dotted send before this")
        .help("write `c.do { ... }`, or pass the block in parentheses, `f(x, { ... })`")
}

pub fn misplaced_word(span: Span, word: &str) -> Report {
    let help = match word {
        "arg" => "arguments are declared once, first in a block: `{ arg a, b; a + b }`",
        "classvar" => "class variables are declared at the start of a class: `Name { classvar count; }`",
        "*var" => {
            "each class and subclass has its own `*var`, so it stands in a class: `Name { *var count; }`"
        }
        "^" => "`^` starts a statement; to return on a condition write `test.ifTrue { ^value }`",
        _ => {
            "`var` starts a statement: `var a, b = 1;`; parentheses hold statements only as a whole top-level region"
        }
    };
    Report::new(Code::Misplaced, format!("`{word}` cannot stand here"), span, "out of place").help(help)
}

pub fn nested_class(name: Span) -> Report {
    Report::new(
        Code::Misplaced,
        "a class can only be defined as a top-level item",
        name,
        "this looks like a class",
    )
    .help("move it out of the surrounding braces, or end the statement before it with `;`")
}

pub fn not_a_member(span: Span) -> Report {
    Report::new(Code::Misplaced, "a class holds only variables and methods", span, "this is neither")
        .help("write `var name = value;` or `name { arg a; ... }`")
}

pub fn not_literal(span: Span) -> Report {
    Report::new(Code::NotLiteral, "a literal array holds only literals", span, "not a literal")
        .help("leave out the `#` to compute the elements, `[a, b + 1]`; a symbol is `'name'`")
}

pub fn not_a_byte(span: Span) -> Report {
    Report::new(Code::NotLiteral, "a byte array holds only integers from 0 to 255", span, "not a byte")
        .help("to compute the elements, write `[a, b].asByteArray`")
}

pub fn starred_classvar(span: Span) -> Report {
    Report::new(Code::Misplaced, "`classvar` takes no `*`", span, "one or the other")
        .help("subclasses share a `classvar`, and each has its own `*var`")
}

/// `found` is `None` at the closing backquote.
pub fn bad_smalltalk(span: Span, found: Option<&str>) -> Report {
    let label = found.map_or("it ends too early".into(), |text| format!("{} cannot stand here", quote(text)));
    Report::new(Code::Backquotes, "backquotes hold one expression of Smalltalk", span, label)
        .help("for several statements, write `[a. b] value`; a string is `\"text\"`, without backquotes")
}

pub fn assignment_as_method_name(span: Span) -> Report {
    Report::new(Code::BadSelector, "`=` is assignment, so it cannot name a method", span, "equality is `==`")
        .help(format!("{COMPAT}: there operators keep their spelling"))
        .edit(span, "==")
}
