//! What is right in the notation, but cannot be had on the chosen target.

use super::quote;
use crate::diagnostic::{Code, Report};
use crate::source::Span;

pub fn lower_case_class(span: Span, name: &str, dialect: &str, capitalised: &str) -> Report {
    let message = format!("in {dialect} the class name {} must start with a capital letter", quote(name));
    Report::new(Code::LowerCaseClass, message, span, "no capital").edit(span, capitalised)
}

pub fn unspellable_selector(span: Span, selector: &str, dialect: &str) -> Report {
    let message = format!("{dialect} cannot define a method for the operator {}", quote(selector));
    Report::new(Code::UnspellableSelector, message, span, "its compiler cannot spell this")
        .help("choose another operator, or a name")
}

pub fn class_needs_smalltalk(span: Span, target: &str) -> Report {
    Report::new(
        Code::NeedsSmalltalk,
        format!("class definitions and extensions have no meaning in {target}"),
        span,
        "there a send is a function call, which no class takes part in",
    )
    .help("use blocks and dictionaries, or translate to a Smalltalk with `--to gst`")
}

pub fn name_needs_smalltalk(span: Span, name: &str, target: &str) -> Report {
    Report::new(
        Code::NeedsSmalltalk,
        format!("`{name}` has no meaning in {target}"),
        span,
        "there are no methods there",
    )
    .help("pass the value as an argument, or translate to a Smalltalk with `--to gst`")
}

pub fn output_clash(span: Span, path: &str, other_path: &str, other: Option<Span>) -> Report {
    let message = match path == other_path {
        true => format!("two outputs would both be called {}", quote(path)),
        false => format!("the outputs {} and {} differ only in case", quote(path), quote(other_path)),
    };
    let report = Report::new(Code::OutputClash, message, span, "this makes one of them")
        .help("rename it: on macOS and Windows they would be one file");
    match other {
        Some(other) => report.also(other, "this makes the other"),
        None => report,
    }
}
