//! Mistakes with annotations, and in the exact files that one of them starts.

use super::{quote, suggest};
use crate::diagnostic::{Code, Report};
use crate::source::Span;

/// An annotation that a class can have.
#[derive(Clone, Copy)]
pub struct Known {
    pub name: &'static str,
    pub example: &'static str,
}

pub fn unknown(span: Span, name: &str, similar: Option<&str>, known: &[&str]) -> Report {
    let message = format!("a class has no annotation {}", quote(&format!("@{name}")));
    let report = Report::new(Code::Annotation, message, span, "unknown annotation");
    match (name, similar) {
        ("exact", _) => report.help("`@exact;` stands first in a file, before any class"),
        ("category", _) => {
            report.help("the category of a class is its `@package`, and that of methods their `@protocol`")
        }
        ("comment", _) => report.help("the comment right above a class is its class comment"),
        (_, Some(_)) => suggest(report, similar),
        _ => {
            report.help(format!("it can have `@{}`; a pragma stands first in a method", known.join("`, `@")))
        }
    }
}

pub fn wrong_arguments(span: Span, known: Known) -> Report {
    Report::new(Code::Annotation, format!("`@{}` does not take these arguments", known.name), span, "here")
        .help(format!("write it as in `{}`", known.example))
}

pub fn given_twice(span: Span, name: &str, first: Span) -> Report {
    Report::new(Code::Annotation, format!("this class has `@{name}` twice"), span, "given again here")
        .also(first, "already given here")
        .help("keep one of them; `@uses` takes several names")
}

pub fn in_extension(span: Span, name: &str) -> Report {
    Report::new(
        Code::NotInExtension,
        "an extension can only add methods",
        span,
        format!("`@{name}` changes the class"),
    )
    .help("put it where the class is defined")
}

pub fn not_in_trait(span: Span, what: &str, annotation: Span) -> Report {
    Report::new(Code::Annotation, format!("a trait cannot have {what}"), span, "only a class can")
        .also(annotation, "this makes it a trait")
        .help("move it to the classes that use the trait")
}

pub fn computed_pragma(span: Span) -> Report {
    Report::new(Code::Annotation, "the arguments of a pragma are literals or names", span, "this is computed")
        .help("a pragma is read when its method is compiled; an array is `#[1, 2]`")
}

pub fn bad_raw_pragma(span: Span) -> Report {
    Report::new(
        Code::Annotation,
        "`@'<>'` takes the whole inside of a pragma as one string",
        span,
        "not such a string",
    )
    .help("write it as in `@'<>'(\"apicall: long 'time' (long)\");`")
}

pub fn misplaced_exact(span: Span) -> Report {
    Report::new(
        Code::Annotation,
        "`@exact;` must be first in its file, with no arguments",
        span,
        "out of place",
    )
    .help("it holds for a whole file, so move exact code to a file of its own")
}

pub fn outside_class(span: Span, name: &str) -> Report {
    Report::new(Code::Annotation, format!("`@{name}` belongs directly in a class"), span, "out of place")
        .help("put it between the class's braces, outside its methods")
}

pub fn misplaced_pragma(span: Span) -> Report {
    Report::new(Code::Annotation, "a pragma must be first in a method", span, "out of place")
        .help("put it after the method's arguments, before its statements; a block has none")
}

pub fn path_as_class_name(span: Span, space: &str, name: &str) -> Report {
    Report::new(Code::Annotation, "a class is defined under its own name alone", span, "this has a namespace")
        .help(format!("write {}", quote(&format!("{name} {{ @namespace({space}); }}"))))
}

pub fn value_in_exact_file(span: Span) -> Report {
    let message = "in an exact file an instance variable cannot have an initial value";
    Report::new(Code::NotInExactFile, message, span, "nothing would assign this")
        .help("assign it in a method such as `initialize`, or remove `@exact;`")
}

pub fn loaded_too_early(span: Span, needed: &str, later: Span) -> Report {
    let message = format!("this needs {}, which would not exist yet", quote(needed));
    Report::new(Code::LoadedTooEarly, message, span, "an exact file loads whole, in the order written")
        .also(later, "it is defined only here")
        .help("move that class up, or into a file of its own")
}
