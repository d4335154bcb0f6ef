//! Comments that may have been meant as Smalltalk's integer division: `n // 2`.

use crate::ast::is_operator;
use crate::diagnostic::Report;
use crate::diagnostic::catalogue::habits;
use crate::source::{Span, Text};

/// A `//` comment that follows a value on its line, and starts as code would.
pub struct Division<'a> {
    /// The code before it.
    pub before: &'a str,
    /// The start of the comment, up to what would end an expression.
    pub divisor: &'a str,
    /// A `;`, a `,` or a closing bracket follows the divisor.
    is_punctuated: bool,
}

impl<'a> Division<'a> {
    pub fn of(text: Text<'a>, comment: Span) -> Option<Self> {
        let inside = text.get(comment).strip_prefix("//")?;
        let before = text.get(Span::new(text.base, comment.start)).trim_end_matches([' ', '\t']);
        if !before.ends_with(|c: char| c.is_ascii_alphanumeric() || "_)]".contains(c)) {
            return None;
        }
        let mut depth = 0;
        let end = inside.find(|c| {
            depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
            depth < 0 || c == ';'
        });
        let divisor = inside[..end.unwrap_or(inside.len())].trim();
        is_code(divisor).then_some(Self {
            before,
            divisor,
            is_punctuated: end.is_some() || divisor.ends_with(','),
        })
    }
}

/// Two words in a row are prose.
fn is_code(text: &str) -> bool {
    let words: Vec<&str> = text.split_whitespace().collect();
    text.is_ascii()
        && !text.contains([':', '?', '"', '\''])
        && words.windows(2).all(|pair| is_operator(pair[0]) || is_operator(pair[1]) || pair[0].ends_with(','))
}

/// Takes back the correction of an error that a division among the `comments` may have caused, since the
/// corrected line would do without the division.
pub fn withhold_correction(report: Report, text: Text, comments: &[Span]) -> Report {
    let (Some((first, _)), Some((last, _))) = (report.edits().first(), report.edits().last()) else {
        return report;
    };
    let after = text.get(Span::new(last.end, text.end()));
    let end = text.end() - after.trim_start_matches([' ', '\t']).len() as u32;
    let start = comments.partition_point(|comment| comment.start < first.start.min(report.span().start));
    let mut near = comments[start..].iter().take_while(|comment| comment.start <= end);
    let is_likely = |division: Division| {
        division.is_punctuated || division.divisor.starts_with(|c: char| c.is_ascii_digit())
    };
    match near.any(|&comment| Division::of(text, comment).is_some_and(is_likely)) {
        true => report.help_instead_of_edits(habits::DIVISION),
        false => report,
    }
}
