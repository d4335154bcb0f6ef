//! Selectors and arguments that do not go together.

use super::{COMPAT, count, quote};
use crate::diagnostic::{Code, Report};
use crate::source::{Span, limits};

/// `keyword` runs from the keyword up to its value.
pub fn keyword_on_first(keyword: Span, selector: &str) -> Report {
    let label = format!("{} is already its keyword", quote(selector));
    let report = Report::new(
        Code::KeywordArguments,
        "the first argument of a dotted send takes no keyword",
        keyword,
        label,
    )
    .help("to give every argument a keyword, leave out the dot and the name: `c(at: k, put: v)`");
    // `Point.new(x: 1, y: 2)` means `x:y:`, not `new:y:`.
    if selector == "new" { report } else { report.edit(keyword, "") }
}

pub fn mixed_arguments(bare: Span, keyword: Span, dotted: bool) -> Report {
    Report::new(Code::KeywordArguments, "keyword and bare arguments are mixed", bare, "this has no keyword")
        .also(keyword, "this is a keyword")
        .help(match dotted {
            true => {
                "give every argument after the first a keyword, `c.at(k, put: v)`, or none, `c.at:put(k, v)`"
            }
            false => "give every argument a keyword, `Osc(freq: 440, phase: 0)`, or none, `Osc(440, 0)`",
        })
}

pub fn keyword_with_full_selector(keyword: Span, selector: Span) -> Report {
    Report::new(
        Code::KeywordArguments,
        "a selector that is written out takes no keywords",
        keyword,
        "this keyword",
    )
    .also(selector, "this names the whole message")
    .help("write `c.at(k, put: v)` or `c.at:put(k, v)`")
}

pub fn too_few_arguments(span: Span, selector: &str, parts: usize, given: usize) -> Report {
    let message = format!("{} needs {}, but has {given}", quote(selector), count(parts, "argument"));
    Report::new(Code::ArgumentCount, message, span, format!("{} here", count(parts, "part")))
        .help("each part of a selector goes with one argument")
}

pub fn operator_arguments(span: Span, operator: &str, given: usize) -> Report {
    let message = format!("the operator {} takes exactly one argument, but has {given}", quote(operator));
    Report::new(Code::ArgumentCount, message, span, "an operator")
        .help("the receiver is on its left and the argument on its right: `+ { arg other; ... }`, `a.'+'(b)`")
}

pub fn too_many_arguments(span: Span, given: usize) -> Report {
    let message = format!("Smalltalk allows at most {} arguments, but here are {given}", limits::ARGUMENTS);
    Report::new(Code::TooManyArguments, message, span, "one too many").help("pass an array instead")
}

pub fn bad_selector(span: Span, selector: &str) -> Report {
    Report::new(
        Code::BadSelector,
        format!("{} is not a selector", quote(selector)),
        span,
        "no message has this name",
    )
    .help("a quoted selector is a name, keywords such as `'at:put:'`, or an operator such as `','`")
}

pub fn default_argument(value: Span, name: &str) -> Report {
    Report::new(
        Code::DefaultArgument,
        "an argument cannot have a default value",
        value,
        "Smalltalk always passes every argument",
    )
    .help(format!(
        "let callers pass nil, and start with {}",
        quote(&format!("{name} = {name}.ifNil {{ ... }}"))
    ))
    .help(format!("{COMPAT}: there defaults are ignored"))
}
