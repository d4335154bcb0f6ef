//! Mistakes in TerseTalk.

use super::quote;
use crate::diagnostic::{Code, Report};
use crate::source::Span;

pub fn smalltalk_return(span: Span) -> Report {
    Report::new(Code::ForeignSyntax, "TerseTalk has no `^` to return with", span, "Smalltalk's return")
        .help("a method answers the value of its last expression")
}

pub fn smalltalk_assignment(span: Span) -> Report {
    Report::new(Code::ForeignSyntax, "TerseTalk assigns with `=` or `@`", span, "Smalltalk's assignment")
        .edit(span, "=")
}

pub fn misplaced_assignment(span: Span) -> Report {
    Report::new(
        Code::NotAssignable,
        "only variables can be assigned",
        span,
        "something else stands before this",
    )
    .help("compare with `==` or `eq:`; if a new statement starts here, end the one before with `.`")
}

pub fn missing_value(span: Span, before: &str) -> Report {
    Report::new(Code::Unexpected, format!("{} needs a value after it", quote(before)), span, "none follows")
}

pub fn missing_message(span: Span, dash: &str) -> Report {
    Report::new(Code::Unexpected, format!("{} needs a message after it", quote(dash)), span, "none follows")
        .help("it sends to the value of all that is before it: `v at: 0 -- say`")
}

pub fn too_many_colons(span: Span, most: usize) -> Report {
    Report::new(Code::Limit, format!("a keyword can have {most} colons"), span, "this has more")
        .help("use parentheses")
}

pub fn unknown_macro(span: Span, name: &str) -> Report {
    Report::new(Code::Unexpected, format!("there is no macro {}", quote(name)), span, "a name before a bracket is a macro")
        .help("the macros are `If[]Then[]` with `Elif[]Then[]` and `Else[]`, `For[]Do[]`, `For[]Map[]`, `While[]Do[]`, `Vec[]`, `Dict[]`, `Catch[]` and `r[]`")
}

pub fn misplaced_parameter(span: Span) -> Report {
    Report::new(Code::ArgumentCount, "there is no value for this parameter", span, "one too many")
        .help("a block or a `For` can have two, and other macros none")
}

pub fn bad_heading(span: Span, keyword: &str) -> Report {
    let form = match keyword {
        "cls" => "cls Name Superclass",
        "vars" => "vars Name first second",
        _ => "meth Name add:times:",
    };
    Report::new(
        Code::Unexpected,
        format!("a `{keyword}` line looks like `{form}`"),
        span,
        "this one does not",
    )
    .help("a method's body goes on indented lines below, and its arguments are `a`, `b` and `c`")
}

pub fn unindented_body(span: Span) -> Report {
    Report::new(Code::Unexpected, "this method has no body", span, "no indented line follows")
        .help("indent the lines of a method; the others are the main program")
}

pub fn unknown_name(span: Span, name: &str) -> Report {
    Report::new(
        Code::Undeclared,
        format!("{} is no variable and no class", quote(name)),
        span,
        "never assigned here",
    )
    .help("a method has its own variables, its arguments `a`, `b` and `c`, and those of `vars`")
}

pub fn unknown_class(span: Span, name: &str) -> Report {
    Report::new(Code::Undeclared, format!("there is no class {}", quote(name)), span, "not defined")
        .help(format!("define it with {}", quote(&format!("cls {name} Usr"))))
}

pub fn built_in_class(span: Span, name: &str) -> Report {
    Report::new(
        Code::NotInExtension,
        format!("{} is built in", quote(name)),
        span,
        "it can only be given methods",
    )
    .help("classes with variables or subclasses start from `Usr`")
}

pub fn built_in_method(span: Span, selector: &str) -> Report {
    Report::new(
        Code::DefinedTwice,
        format!("{} is built into this class", quote(selector)),
        span,
        "it cannot be replaced",
    )
    .help("give the method another name")
}

pub fn defined_twice(span: Span, first: Span, name: &str) -> Report {
    Report::new(Code::DefinedTwice, format!("{} is defined twice", quote(name)), span, "again here")
        .also(first, "first here")
        .help("capitals make no difference in TerseTalk")
}

pub fn inherits_from_itself(span: Span, name: &str) -> Report {
    Report::new(
        Code::InheritanceCycle,
        format!("{} inherits from itself", quote(name)),
        span,
        "this never leads to `Usr`",
    )
}

pub fn reserved(span: Span, name: &str) -> Report {
    Report::new(
        Code::ReservedName,
        format!("{} cannot be a variable or a class", quote(name)),
        span,
        "it is reserved",
    )
    .help("`self`, `se`, `me`, `super`, `su`, `up` and `nil` are reserved")
}

pub fn outside_method(span: Span, name: &str) -> Report {
    Report::new(
        Code::ReservedName,
        format!("{} means nothing outside a method", quote(name)),
        span,
        "in the main program",
    )
    .help("the lines of a method are indented")
}

pub fn hidden_argument(span: Span, name: &str) -> Report {
    let message = format!("{} is both an argument and a variable of the class", quote(name));
    Report::new(Code::DeclaredTwice, message, span, "it could mean either")
        .help("arguments are always `a`, `b` and `c`, so give the variable another name")
}

pub fn never_understood(span: Span, selector: &str, similar: Option<&str>) -> Report {
    let report = Report::new(
        Code::Misunderstood,
        format!("no class understands {}", quote(selector)),
        span,
        "this send fails",
    );
    similar.into_iter().fold(report, |report, name| report.help(format!("did you mean {}?", quote(name))))
}

pub fn hidden_class(span: Span, name: &str) -> Report {
    Report::new(
        Code::HiddenClass,
        format!("{} is a variable here, not the class", quote(name)),
        span,
        "the variable",
    )
    .help("capitals make no difference in TerseTalk, so give the variable another name")
}

pub fn slash_after_name(span: Span) -> Report {
    Report::new(Code::Unexpected, "a `/` right after a name is a colon", span, "but this name is no keyword")
        .help("to divide, put a space before it")
        .edit(span, " /")
}
