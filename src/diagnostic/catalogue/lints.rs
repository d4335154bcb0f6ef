//! Warnings.

use super::names::suggest;
use super::quote;
use crate::diagnostic::{Code, Report};
use crate::source::Span;

pub fn unused(span: Span, name: &str, assigned: bool) -> Report {
    let label = if assigned { "assigned, but never read" } else { "never used" };
    Report::new(Code::Unused, format!("unused variable {}", quote(name)), span, label)
        .help("remove it, or start its name with `_` to keep it")
}

pub fn read_before_var(span: Span, name: &str, declared: Span) -> Report {
    Report::new(
        Code::ReadBeforeVar,
        format!("{} is read before its `var`", quote(name)),
        span,
        "it is still nil here",
    )
    .also(declared, "this name belongs to the whole body")
    .help("move the declaration up; if an outer variable was meant, rename one of them")
}

pub fn never_assigned(span: Span, name: &str, similar: Option<&str>) -> Report {
    let report = Report::new(
        Code::NeverAssigned,
        format!("{} is never assigned", quote(name)),
        span,
        "nil, unless your image or workspace defines it",
    );
    match similar {
        Some(_) => suggest(report, similar),
        None => report.help("give it a value first"),
    }
}

pub fn index_zero(span: Span) -> Report {
    Report::new(Code::IndexZero, "indexing starts at 1", span, "only a dictionary can have the key 0")
        .edit(span, "1")
}

pub fn similar_class(span: Span, name: &str, similar: &str) -> Report {
    let message = format!("the program defines no class {}", quote(name));
    suggest(Report::new(Code::SimilarClass, message, span, "perhaps misspelt"), Some(similar))
}

/// `logical` is `&&` or `||`, and `meant` is the comparison that follows it.
pub fn grouping(comparison: Span, logical: &str, before: Span, meant: Span) -> Report {
    Report::new(
        Code::Grouping,
        "operators group left to right, all with the same precedence",
        comparison,
        format!("this compares the result of `{logical}`"),
    )
    .also(before, "all this is its left side")
    .help("put the comparison in parentheses")
    .edit(Span::at(meant.start), "(")
    .edit(Span::at(meant.end), ")")
}

pub fn assignment_as_condition(span: Span, equals: Span) -> Report {
    Report::new(Code::AssignmentAsCondition, "this condition is an assignment", span, "`=` assigns")
        .help("to compare, write `==`; if the assignment is meant, put it in a second pair of parentheses")
        .edit(equals, " == ")
}

pub fn system_class(span: Span, name: &str, dialect: &str) -> Report {
    Report::new(
        Code::SystemClass,
        format!("{dialect} already has a class {}", quote(name)),
        span,
        "this redefines it, and may break the system",
    )
    .help(format!("choose another name, or add methods to it with {}", quote(&format!("+ {name} {{ ... }}"))))
}

pub fn method_too_large(span: Span, literals: usize, most: usize) -> Report {
    let message = format!(
        "this has {literals} different literals and selectors, and Squeak before 6.0 compiles {most} at once"
    );
    Report::new(Code::MethodTooLarge, message, span, "too large for one method")
        .help("split it up, or put constant data in a literal array, `#[...]`, which counts as one")
}

pub fn rounded_integer(span: Span) -> Report {
    Report::new(Code::RoundedInteger, "JavaScript may round this integer", span, "beyond 2 to the 53rd")
        .help("its numbers are all doubles; Scheme and the Smalltalks keep integers of any size")
}
