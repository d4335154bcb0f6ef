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

pub fn not_in_runtime(span: Span, selector: &str, target: &str) -> Report {
    let message = format!("the run-time for {target} has no function for {}", quote(selector));
    Report::new(Code::Misunderstood, message, span, "unknown selector")
        .help("`stc prelude` shows what it has; with a library of your own, pass `--allow W0106`")
}

pub fn output_clash(span: Span, path: &str, other_path: &str, other: Option<Span>) -> Report {
    let (message, help) = match path == other_path {
        true => (format!("two outputs would both be called {}", quote(path)), "rename one of them"),
        false => (
            format!("the outputs {} and {} differ only in case", quote(path), quote(other_path)),
            "rename it: on macOS and Windows they would be one file",
        ),
    };
    let report = Report::new(Code::OutputClash, message, span, "this makes one of them").help(help);
    match other {
        Some(other) => report.also(other, "this makes the other"),
        None => report,
    }
}

/// `what` is a plural: "byte arrays".
pub fn construct_needs_smalltalk(span: Span, what: &str, target: &str) -> Report {
    Report::new(
        Code::NeedsSmalltalk,
        format!("{what} have no meaning in {target}"),
        span,
        "only a Smalltalk has this",
    )
    .help("translate to a Smalltalk with `--to gst`")
}

pub fn no_namespaces(span: Span, dialect: &str) -> Report {
    Report::new(Code::NotInDialect, format!("{dialect} has no namespaces"), span, "only gst has them")
        .help("all its classes are globals, so use the name alone")
}

pub fn no_standard_streams(span: Span, name: &str, dialect: &str) -> Report {
    Report::new(
        Code::Undeclared,
        format!("`{name}` is not declared, and {dialect} has no such global"),
        span,
        "only gst has it",
    )
    .help("`Transcript` is the stream that every Smalltalk writes to")
}

pub fn no_traits(span: Span, dialect: &str) -> Report {
    Report::new(
        Code::NotInDialect,
        format!("{dialect} has no traits"),
        span,
        "only Squeak and Pharo have them",
    )
    .help("put the methods into a superclass, or translate with `--to pharo`")
}

pub fn unknown_shape(span: Span, shape: &str, dialect: &str, known: &[&str]) -> Report {
    Report::new(Code::NotInDialect, format!("{dialect} has no shape {}", quote(shape)), span, "unknown shape")
        .help(format!("it has `{}`", known.join("`, `")))
}

pub fn variables_beside_bits(span: Span, shape: &str, dialect: &str) -> Report {
    let message = format!("in {dialect} a class of the shape `{shape}` cannot have instance variables");
    Report::new(Code::NotInDialect, message, span, "its instances hold only numbers")
        .help("use the shape `pointer`, or keep the numbers in an object of their own")
}

pub fn bad_package(span: Span) -> Report {
    Report::new(Code::NotInDialect, "a Tonel package names a folder", span, "not a name for one")
        .help("it takes a letter and then letters, digits, `-`, `_`, and spaces between those")
}

pub fn beyond_ascii(span: Span) -> Report {
    Report::new(
        Code::NotInDialect,
        "`--ascii` cannot respell backquotes or a pragma",
        span,
        "this has other characters",
    )
    .help("leave those characters out, or translate without `--ascii`")
}
