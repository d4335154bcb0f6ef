//! Sends and names that the image lacks.

use super::{count, quote};
use crate::diagnostic::{Code, Report};
use crate::source::Span;

pub struct Misunderstood<'a> {
    pub span: Span,
    pub selector: &'a str,
    /// `Integer` or `Point class`, if that is known.
    pub receiver: Option<&'a str>,
    pub has_unnamed_arguments: bool,
    /// The selectors that are like it, the likeliest first.
    pub meant: &'a [&'a str],
    /// How many arguments the first of those takes, if the send has more or fewer.
    pub other_count: Option<usize>,
    pub is_indexed: bool,
}

pub fn misunderstood(send: &Misunderstood) -> Report {
    let message = match send.receiver {
        Some(receiver) => format!("{receiver} does not understand {}", quote(send.selector)),
        None => format!("no class understands {}", quote(send.selector)),
    };
    let label = if send.has_unnamed_arguments {
        "an argument without a keyword gets `value:`"
    } else {
        "this send will fail"
    };
    let report = Report::new(Code::Misunderstood, message, send.span, label);
    let Some((first, others)) = send.meant.split_first() else {
        return match send.is_indexed {
            true => report.help("if your image has got it since, run `stc index` again"),
            false => report.help("if your image has it, `stc index` tells stc so"),
        };
    };
    let takes = send
        .other_count
        .map_or(String::new(), |number| format!(", which takes {}", count(number, "argument")));
    // One sentence has all of them, since the short format shows only the first piece of advice.
    let others: Vec<String> = others.iter().map(|other| quote(other)).collect();
    let or_else = if others.is_empty() { String::new() } else { format!(", or else {}", others.join(", ")) };
    report.help(format!("did you mean {}{takes}{or_else}?", quote(first)))
}

pub fn unknown_name(span: Span, name: &str, similar: Option<&str>) -> Report {
    let message = format!("neither the program nor your image has {}", quote(name));
    Report::new(Code::NotInImage, message, span, "unknown name")
        .or_similar(name, similar)
        .help("if your image has got it since, run `stc index` again")
}
