//! Recognises a file in the syntax that stsc3 took up later. Its comments are prose to our lexer,
//! so every other error in such a file is noise.

use crate::diagnostic::Report;
use crate::diagnostic::catalogue::habits;
use crate::read::stc::token::{Gap, Kind, Tokens};
use crate::source::Span;

/// The one error for a file that has `reports`, if it has such comments. `tokens` are not repaired.
pub fn comment(tokens: Tokens, reports: &[Report]) -> Option<Report> {
    let rest = |at: usize| tokens.text.get(Span::new(tokens.span(at).end, tokens.text.end()));
    (1..tokens.list.len()).filter(|&at| tokens.get(at).gap == Gap::None).find_map(|at| {
        let span = Span::new(tokens.span(at - 1).start, tokens.span(at).start + 1);
        match (tokens.kind(at - 1), tokens.kind(at)) {
            (Kind::OpenParen, Kind::Operator) if tokens.text(at).starts_with('*') => {
                rest(at).contains("*)").then(|| habits::later_stsc3(span, "(*", "/*"))
            }
            // Two empty statements are right, so what follows them must not be.
            (Kind::Semicolon, Kind::Semicolon) if !tokens.get(at + 1).starts_line() => {
                let line = span.start..=span.end + rest(at).lines().next()?.len() as u32;
                let is_comment = tokens.get(at - 1).starts_line()
                    || reports.iter().any(|report| line.contains(&report.span().start));
                is_comment.then(|| habits::later_stsc3(span, ";;", "//"))
            }
            _ => None,
        }
    })
}
