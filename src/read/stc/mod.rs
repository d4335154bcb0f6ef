//! The reader of C-Smalltalk: from text to the typed tree of [`ast`].
//!
//! [`lexer`] makes tokens, [`brackets`] repairs their nesting, and [`grammar`] builds the tree.
//! Where a statement does not parse, [`explain`] says why and finds where to go on.

mod brackets;
mod contextual;
mod explain;
mod grammar;
mod heal;
mod lexer;
mod literal;
mod pasted;
pub mod token;

use std::ops::Range;

use bumpalo_herd::Herd;
use rayon::prelude::*;

use crate::ast;
use crate::ast::Notation;
use crate::diagnostic::Report;
use crate::diagnostic::catalogue::text as errors;
use crate::source::Text;
use crate::source::limits;
use brackets::Damage;
use token::{Kind, Token, Tokens};

/// The tokens that are worth a thread's while.
const PART: usize = 1 << 15;

/// Parses one source. Parts that have errors are left out of the tree.
pub fn parse<'a>(text: Text<'a>, notation: Notation, herd: &'a Herd) -> (ast::File<'a>, Vec<Report>) {
    let Reading { file, reports, .. } = read(text, notation, herd);
    (file, reports)
}

pub struct Reading<'a> {
    pub file: ast::File<'a>,
    pub tokens: Vec<Token>,
    pub reports: Vec<Report>,
}

/// Like [`parse`], and keeps the tokens.
pub fn read<'a>(text: Text<'a>, notation: Notation, herd: &'a Herd) -> Reading<'a> {
    read_with(text, notation, Damage::Fold, herd)
}

/// The most that can be made of text with errors.
pub fn salvage<'a>(text: Text<'a>, notation: Notation, herd: &'a Herd) -> ast::File<'a> {
    read_with(text, notation, Damage::Heal, herd).file
}

fn read_with<'a>(mut text: Text<'a>, notation: Notation, damage: Damage, herd: &'a Herd) -> Reading<'a> {
    let notation = if lexer::starts_with_exact(text) { Notation::Exact } else { notation };
    if notation == Notation::Stsc3 {
        text.all = &text.all[..notes_start(text.all).unwrap_or(text.all.len())];
    }
    let mut lexed = lexer::lex(text, notation);
    let mut reports = std::mem::take(&mut lexed.reports);
    if !lexed.well_nested {
        brackets::repair(&mut lexed.tokens, text, damage, &mut reports);
    }
    if damage == Damage::Heal {
        lexed.tokens = heal::heal(Tokens { list: &lexed.tokens, text });
    }
    let tokens = Tokens { list: &lexed.tokens, text };
    let parsed = match &parts(&lexed.tokens)[..] {
        [only] => vec![only.parse(tokens, notation, herd)],
        parts => parts.par_iter().map(|part| part.parse(tokens, notation, herd)).collect(),
    };
    let (mut items, mut skipped) =
        (Vec::with_capacity(parsed.iter().map(|part| part.items.len()).sum()), Vec::new());
    for part in parsed {
        items.extend(part.items);
        skipped.extend(part.skipped);
        reports.extend(part.reports);
    }

    if notation == Notation::Exact && items.first().is_some_and(is_exact_annotation) {
        items.remove(0);
    }

    if !reports.is_empty() && damage == Damage::Fold {
        let unrepaired = lexer::lex(text, notation).tokens;
        if let Some(report) = explain::later_stsc3::comment(Tokens { list: &unrepaired, text }, &reports) {
            (items, skipped, reports) = (Vec::new(), vec![text.span(0, text.all.len())], vec![report]);
        }
    }
    if let Some(notes) = (!reports.is_empty()).then(|| notes_start(text.all)).flatten() {
        let (prose, code): (Vec<_>, _) =
            reports.into_iter().partition(|report| report.span().start >= text.base + notes as u32);
        reports = code.into_iter().chain(prose.into_iter().map(errors::in_notes)).collect();
    }
    Reading {
        file: ast::File { notation, text, items, comments: lexed.comments, skipped },
        tokens: lexed.tokens,
        reports,
    }
}

fn is_exact_annotation(item: &ast::Item) -> bool {
    let kind = item.statement().map(|statement| &statement.kind);
    matches!(kind, Some(ast::StatementKind::Annotation(own)) if own.name.text == "exact" && own.arguments.is_empty())
}

/// Whole top-level items, which can be parsed beside those of other parts.
struct Part {
    tokens: Range<usize>,
    /// How deep its brackets go.
    depth: usize,
}

impl Part {
    fn parse<'a>(&self, tokens: Tokens<'_, 'a>, notation: Notation, herd: &'a Herd) -> grammar::Parsed<'a> {
        limits::with_room_for(self.depth, || grammar::parse(tokens, self.tokens.clone(), notation, herd))
    }
}

fn parts(tokens: &[Token]) -> Vec<Part> {
    let (mut parts, mut start, mut open, mut depth) = (Vec::new(), 0, 0, 0);
    for (index, token) in tokens.iter().enumerate() {
        open = (open + usize::from(token.kind.opens())).saturating_sub(usize::from(token.kind.closes()));
        depth = depth.max(open);
        if open == 0 && index - start >= PART && ends_item(&tokens[index..]) {
            parts.push(Part { tokens: start..index + 1, depth: std::mem::take(&mut depth) });
            start = index + 1;
        }
    }
    parts.push(Part { tokens: start..tokens.len(), depth });
    parts
}

/// Whether the first of `tokens`, outside all brackets, surely ends an item. Nothing goes on after a
/// `;`, and after a `}` no name does but a keyword.
fn ends_item(tokens: &[Token]) -> bool {
    match tokens {
        [Token { kind: Kind::Semicolon, .. }, ..] => true,
        [_, _, Token { kind: Kind::Colon, .. }, Token { kind: Kind::OpenBrace, .. }, ..] => false,
        [Token { kind: Kind::CloseBrace, .. }, next, ..] => next.kind == Kind::Name && next.starts_line(),
        _ => false,
    }
}

/// Where the line starts from which stsc3 reads a file as notes.
fn notes_start(text: &str) -> Option<usize> {
    let dashes = text.find("----")?;
    Some(text[..dashes].rfind('\n').map_or(0, |end| end + 1))
}

/// Whether the byte `at` of `text` lies in a comment or a literal, or just after one that is not closed.
pub fn is_in_text(text: &str, at: usize, notation: Notation) -> bool {
    // With one more letter, whatever is open has grown by that.
    let probe = format!("{}x", &text[..at]);
    let lexed = lexer::lex(Text { all: &probe, base: 0 }, notation);
    let last = lexed.tokens.iter().rfind(|token| token.kind != Kind::End);
    !last.is_some_and(|token| {
        token.span.end as usize == probe.len() && (token.kind.is_word() || token.kind == Kind::Path)
    })
}

/// Whether `text` stops in the middle of something, so that a prompt should ask for more.
pub fn is_unfinished(text: &str, notation: Notation) -> bool {
    let lexed = lexer::lex(Text { all: text, base: 0 }, notation);
    let tokens = Tokens { list: &lexed.tokens, text: Text { all: text, base: 0 } };
    let last = lexed.tokens.len().saturating_sub(2);
    let dangles = match tokens.kind(last) {
        Kind::Operator => !tokens.is_increment(last),
        Kind::Equals | Kind::Comma | Kind::Dot | Kind::DotDot => true,
        Kind::Name if last == 0 && tokens.text(0) == "var" => true,
        // The head of a class, with its brace on the next line.
        Kind::Name | Kind::Path => {
            last == 2 && tokens.is_keyword(0) || last == 1 && tokens.is_operator(0, "+")
        }
        _ => false,
    };
    lexed.ends_inside_text || lexed.reports.is_empty() && !lexed.misclosed && (lexed.open_at_end || dangles)
}
