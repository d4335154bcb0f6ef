//! The reader of C-Smalltalk: from text to the typed tree of [`ast`].
//!
//! [`lexer`] makes tokens, [`brackets`] repairs their nesting, and [`grammar`] builds the tree.
//! Where a statement does not parse, [`explain`] says why and finds where to go on.

mod brackets;
mod explain;
mod grammar;
mod lexer;
mod literal;
mod pasted;
mod token;

use std::ops::Range;

use bumpalo_herd::Herd;
use rayon::prelude::*;

use crate::ast;
use crate::diagnostic::Report;
use crate::diagnostic::catalogue::text as errors;
use crate::source::Text;
use crate::source::limits;
use token::{Kind, Token, Tokens};

/// The tokens that are worth a thread's while.
const PART: usize = 1 << 15;

/// Parses one source. Parts that have errors are left out of the tree.
pub fn parse<'a>(mut text: Text<'a>, stsc3: bool, herd: &'a Herd) -> (ast::File<'a>, Vec<Report>) {
    if stsc3 {
        text.all = &text.all[..notes_start(text.all).unwrap_or(text.all.len())];
    }
    let mut lexed = lexer::lex(text, stsc3);
    let mut reports = std::mem::take(&mut lexed.reports);
    if !lexed.well_nested {
        brackets::repair(&mut lexed.tokens, text, &mut reports);
    }
    let tokens = Tokens { list: &lexed.tokens, text };
    let parse_part = |(part, depth): &(Range<usize>, usize)| {
        limits::with_room_for(*depth, || grammar::parse(tokens, part.clone(), stsc3, &herd.get()))
    };
    let parts = parts(&lexed.tokens);
    let parsed: Vec<_> = if parts.len() == 1 {
        parts.iter().map(parse_part).collect()
    } else {
        parts.par_iter().map(parse_part).collect()
    };
    let (mut items, mut skipped) =
        (Vec::with_capacity(parsed.iter().map(|part| part.items.len()).sum()), Vec::new());
    for part in parsed {
        items.extend(part.items);
        skipped.extend(part.skipped);
        reports.extend(part.reports);
    }

    if !reports.is_empty() {
        let unrepaired = lexer::lex(text, stsc3).tokens;
        if let Some(report) = explain::later_stsc3::comment(Tokens { list: &unrepaired, text }, &reports) {
            (items, skipped, reports) = (Vec::new(), vec![text.span(0, text.all.len())], vec![report]);
        }
    }
    if let Some(notes) = (!reports.is_empty()).then(|| notes_start(text.all)).flatten() {
        let (prose, code): (Vec<_>, _) =
            reports.into_iter().partition(|report| report.span().start >= text.base + notes as u32);
        reports = code.into_iter().chain(prose.into_iter().map(errors::in_notes)).collect();
    }
    (ast::File { text, items, comments: lexed.comments, skipped }, reports)
}

/// Cuts a file's tokens into ranges of whole top-level items, which can be parsed side by side.
/// Each comes with the depth of its brackets.
fn parts(tokens: &[Token]) -> Vec<(Range<usize>, usize)> {
    let (mut parts, mut start, mut depth, mut deepest) = (Vec::new(), 0, 0, 0);
    for (index, pair) in tokens.windows(2).enumerate() {
        depth =
            (depth + usize::from(pair[0].kind.opens())).saturating_sub(usize::from(pair[0].kind.closes()));
        deepest = deepest.max(depth);
        // Nothing goes on after a `;`, and after a `}` no name does.
        if depth == 0
            && index - start >= PART
            && (pair[0].kind == Kind::Semicolon
                || pair[0].kind == Kind::CloseBrace && pair[1].kind == Kind::Name && pair[1].starts_line())
        {
            parts.push((start..index + 1, std::mem::take(&mut deepest)));
            start = index + 1;
        }
    }
    parts.push((start..tokens.len(), deepest));
    parts
}

/// Where the line starts from which stsc3 reads a file as notes.
fn notes_start(text: &str) -> Option<usize> {
    let dashes = text.find("----")?;
    Some(text[..dashes].rfind('\n').map_or(0, |end| end + 1))
}

/// Whether `text` stops in the middle of something, so that a prompt should ask for more.
pub fn is_unfinished(text: &str, stsc3: bool) -> bool {
    let lexed = lexer::lex(Text { all: text, base: 0 }, stsc3);
    let tokens = Tokens { list: &lexed.tokens, text: Text { all: text, base: 0 } };
    let last = lexed.tokens.len().saturating_sub(2);
    let dangles = match tokens.kind(last) {
        Kind::Operator => !tokens.is_increment(last),
        Kind::Equals | Kind::Comma | Kind::Dot | Kind::Var => true,
        // The head of a class, with its brace on the next line.
        Kind::Name => last == 2 && tokens.is_keyword(0) || last == 1 && tokens.is_operator(0, "+"),
        _ => false,
    };
    lexed.ends_inside_text || lexed.reports.is_empty() && !lexed.misclosed && (lexed.open_at_end || dangles)
}
