//! What stc passes on as it is, and a Smalltalk's compiler would refuse.

use super::quote;
use crate::diagnostic::{Code, Report};
use crate::source::Span;

const PASSED_ON: &str = "an exact file passes this on as it is";

/// What would be an `error` in an ordinary file, and no Smalltalk takes.
pub fn in_exact_file(error: Report) -> Report {
    Report { code: Code::Refused, ..error }
        .help("an exact file passes it on, and the Smalltalk will refuse it")
}

pub fn selector(span: Span, selector: &str, dialect: &str) -> Report {
    Report::new(
        Code::Refused,
        format!("{dialect} cannot compile the selector {}", quote(selector)),
        span,
        PASSED_ON,
    )
    .help("choose another, for its methods and all its sends")
}

pub fn no_capital(span: Span, name: &str, dialect: &str) -> Report {
    Report::new(
        Code::Refused,
        format!("{dialect} wants a capital letter on {}", quote(name)),
        span,
        PASSED_ON,
    )
    .help("rename it")
}

pub fn assigned_argument(span: Span, name: &str, dialect: &str) -> Report {
    Report::new(
        Code::Refused,
        format!("the argument {} is assigned, which {dialect} refuses", quote(name)),
        span,
        PASSED_ON,
    )
    .help("copy it into a `var`, and assign to that")
}

pub fn shadowing(span: Span, name: &str, dialect: &str) -> Report {
    Report::new(
        Code::Refused,
        format!("{} is a variable already, so {dialect} may refuse it", quote(name)),
        span,
        PASSED_ON,
    )
    .help("rename this one")
}

/// `superclass` is the first class above that the program does not define.
pub fn undeclared(span: Span, name: &str, superclass: &str, dialect: &str) -> Report {
    let message = format!(
        "{} is not declared on this side of the class, nor inherited from {dialect}'s {superclass}",
        quote(name)
    );
    Report::new(Code::Refused, message, span, "the Smalltalk will refuse it or make it nil")
        .help("declare it; if your image has it, `stc index` tells stc so")
}
