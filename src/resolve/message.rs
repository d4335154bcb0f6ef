//! Which Smalltalk selector a send, an operator or a method definition stands for.

use std::borrow::Cow;
use std::fmt;

use crate::ast::{
    Argument, Link, LinkKind, Method, Notation, Selector, Side, is_capitalised, is_identifier, is_operator,
};
use crate::diagnostic::Report;
use crate::diagnostic::catalogue::messages as errors;
use crate::source::{Span, limits};

/// The operators that are sent under another name, each with that selector.
const RESPELLED: [(&str, &str); 4] = [("==", "="), ("!=", "~="), ("===", "=="), ("!==", "~~")];

/// The operators that the prelude defines, each with the selector that does its work.
const DIRECT: [(&str, &str); 3] = [("++", ","), ("%", "\\\\"), ("**", "raisedTo:")];

/// The selector that an operator is sent under.
pub fn operator_selector(operator: &str, notation: Notation) -> &str {
    let respelled = RESPELLED.iter().find(|(written, _)| *written == operator).map(|(_, selector)| *selector);
    match notation {
        Notation::Stsc3 | Notation::Smalltalk | Notation::SmalltalkChunks => operator,
        Notation::Ordinary => respelled.unwrap_or(operator),
        Notation::Exact => respelled.or_else(|| direct_selector(operator)).unwrap_or(operator),
    }
}

/// What the prelude's method for an operator sends.
pub fn direct_selector(operator: &str) -> Option<&'static str> {
    DIRECT.iter().find(|(written, _)| *written == operator).map(|(_, selector)| *selector)
}

/// Whether the prelude's method for some operator sends this selector.
pub fn is_direct_selector(selector: &str) -> bool {
    DIRECT.iter().any(|(_, direct)| *direct == selector)
}

/// The operator that stands for a selector in an exact file, if one can.
pub fn exact_operator(selector: &str) -> Option<&str> {
    let mut respelled = RESPELLED.iter().chain(&DIRECT);
    let is_lexed =
        || !selector.contains(['\\', ',', '^']) && !selector.contains("//") && !selector.contains("/*");
    match respelled.clone().find(|(_, own)| *own == selector) {
        Some((written, _)) => Some(written),
        None => Some(selector).filter(|_| {
            is_operator(selector)
                && is_lexed()
                && !matches!(selector, "&&" | "||")
                && !respelled.any(|(written, _)| *written == selector)
        }),
    }
}

/// The most of `&&` or `||` in a row that go into each other's blocks.
pub const MOST_NESTED: usize = 8;

/// The operator that ordinarily stands for a selector, or else the selector itself.
pub fn written_operator(selector: &str) -> &str {
    RESPELLED.iter().find(|(_, own)| *own == selector).map_or(selector, |(written, _)| written)
}

/// For `&&` and `||`, the keyword that takes their right side as a block.
pub fn short_circuit(operator: &str, notation: Notation) -> Option<&'static str> {
    match operator {
        "&&" if notation != Notation::Stsc3 => Some("and"),
        "||" if notation != Notation::Stsc3 => Some("or"),
        _ => None,
    }
}

/// The selector that an operator comes to, which for `&&` and `||` is a keyword.
pub fn sent_by_operator(operator: &str, notation: Notation) -> Cow<'_, str> {
    short_circuit(operator, notation)
        .map_or_else(|| operator_selector(operator, notation).into(), |keyword| format!("{keyword}:").into())
}

/// The parts of a selector between its colons.
fn parts(mut selector: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let part = (!selector.is_empty()).then(|| first_part(selector))?;
        selector = selector.get(part.len() + 1..).unwrap_or("");
        Some(part)
    })
}

/// Selectors are short, so a plain loop is faster here than `split`.
pub fn first_part(selector: &str) -> &str {
    &selector[..selector.bytes().position(|byte| byte == b':').unwrap_or(selector.len())]
}

/// The keyword, without its colon, of each argument. `selector` is empty for `c(at: k)`.
pub fn keywords<'a>(
    selector: &'a str,
    arguments: &'a [Argument<'a>],
) -> impl ExactSizeIterator<Item = &'a str> {
    let mut written = parts(selector);
    arguments.iter().map(move |argument| {
        argument.keyword.map(|word| word.text).or_else(|| written.next()).unwrap_or("value")
    })
}

/// The whole selector of a send with `arguments`, of which `written` is what stands before them.
pub fn selector(written: &str, arguments: &[Argument]) -> String {
    let mut selector = String::new();
    write_selector(&mut selector, written, arguments);
    selector
}

pub fn write_selector(out: &mut String, written: &str, arguments: &[Argument]) {
    if arguments.is_empty() || is_operator(written) {
        return out.push_str(written);
    }
    for keyword in keywords(written, arguments) {
        out.push_str(keyword);
        out.push(':');
    }
}

/// Whether, going by its keywords, a selector takes a block as the argument in this place.
pub fn takes_block(selector: &str, place: usize) -> bool {
    const KEYWORDS: [&str; 22] = [
        "allSatisfy",
        "anySatisfy",
        "asSortedCollection",
        "collect",
        "count",
        "detect",
        "do",
        "ensure",
        "fold",
        "gather",
        "in",
        "into",
        "noneSatisfy",
        "reject",
        "select",
        "separatedBy",
        "sort",
        "sortBlock",
        "sorted",
        "streamContents",
        "timesRepeat",
        "doWithIndex",
    ];
    let keyword = selector.split(':').nth(place).unwrap_or("");
    let has_start = |start: &str| keyword.strip_prefix(start).is_some_and(is_capitalised);
    KEYWORDS.contains(&keyword) && (keyword != "in" || place == 0)
        || ["if", "while", "then"].into_iter().any(has_start)
        || ["Do", "Collect"].iter().any(|end| keyword.ends_with(end))
        || matches!(selector, "and:" | "or:")
        || matches!(keyword, "should" | "shouldnt")
}

/// The name of the setter, if `link` is the `.x` that an assignment makes one.
pub fn setter<'a>(link: &Link<'a>) -> Option<&'a str> {
    if let LinkKind::Send(selector, []) = link.kind { Some(selector.text) } else { None }
}

/// Whether `f(...)` is a keyword send rather than an application.
pub fn has_keywords(arguments: &[Argument]) -> bool {
    arguments.first().is_some_and(|first| first.keyword.is_some())
}

/// The selector of a method.
pub enum Signature<'a> {
    Unary(&'a str),
    Binary(&'a str),
    /// The keywords, without their colons.
    Keyword(Vec<&'a str>),
}

impl<'a> Signature<'a> {
    pub fn of(method: &Method<'a>, side: Side, notation: Notation) -> Self {
        let (name, parameters) = (method.name.text, method.block.parameters);
        match parameters.len() {
            0 if is_constructor(method, side, notation) => Self::Unary("new"),
            _ if is_constructor(method, side, notation) => {
                Self::Keyword(parameters.iter().map(|parameter| parameter.name.text).collect())
            }
            _ if is_operator(name) && method.name.is_quoted() => Self::Binary(name),
            _ if is_operator(name) => {
                let selector = operator_selector(name, notation);
                selector
                    .strip_suffix(':')
                    .map_or(Self::Binary(selector), |keyword| Self::Keyword(vec![keyword]))
            }
            0 => Self::Unary(name),
            count => Self::Keyword(parts(name).chain(std::iter::repeat("value")).take(count).collect()),
        }
    }
}

impl fmt::Display for Signature<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unary(name) | Self::Binary(name) => f.write_str(name),
            Self::Keyword(keywords) => keywords.iter().try_for_each(|keyword| write!(f, "{keyword}:")),
        }
    }
}

pub fn is_constructor(method: &Method, side: Side, notation: Notation) -> bool {
    !notation.is_exact()
        && side == Side::Class
        && method.name.text == "constructor"
        && !method.name.is_quoted()
}

/// What is wrong with a selector that goes with `count` arguments, in a send or a definition.
pub fn check_selector(selector: &Selector, count: usize) -> Option<Report> {
    let Selector { text, span } = *selector;
    if is_operator(text) {
        return (count != 1).then(|| errors::operator_arguments(span, text, count));
    }
    if selector.is_quoted() && (text.is_empty() || !parts(text).all(is_identifier)) {
        return Some(errors::bad_selector(span, text));
    }
    let parts = if text.as_bytes().contains(&b':') { parts(text).count() } else { 0 };
    (count < parts).then(|| errors::too_few_arguments(span, text, parts, count))
}

/// What is wrong with the arguments of a dotted send, or with no selector, of a call.
pub fn check_arguments(selector: Option<&Selector>, arguments: &[Argument]) -> Option<Report> {
    let keyword = arguments.iter().find_map(|argument| argument.keyword);
    if (selector.is_some() || keyword.is_some()) && arguments.len() > limits::ARGUMENTS {
        return Some(errors::too_many_arguments(arguments[limits::ARGUMENTS].value.span(), arguments.len()));
    }
    let Some(keyword) = keyword else { return check_selector(selector?, arguments.len()) };
    if let Some(selector) = selector {
        if has_keywords(arguments) {
            return Some(errors::keyword_on_first(
                Span::new(keyword.span.start, arguments[0].value.span().start),
                selector.text,
            ));
        }
        if parts(selector.text).count() > 1 {
            return Some(errors::keyword_with_full_selector(keyword.span, selector.span));
        }
    }
    match arguments.iter().skip(usize::from(selector.is_some())).find(|argument| argument.keyword.is_none()) {
        Some(bare) => Some(errors::mixed_arguments(bare.value.span(), keyword.span, selector.is_some())),
        None => check_selector(selector?, arguments.len()),
    }
}

/// Whether a link is arithmetic or a look into a collection, which changes nothing and runs no block.
pub fn only_computes(link: &Link) -> bool {
    match link.kind {
        LinkKind::Index(_) => true,
        LinkKind::Send(selector, arguments) => {
            matches!(selector.text, "size" | "abs" | "negated" | "min" | "max" | "first" | "last" | "at")
                && arguments.len() <= 1
        }
        LinkKind::Call(_) => false,
    }
}
