//! The reader of C-Smalltalk: from text to the typed tree of [`ast`].
//!
//! [`lexer`] makes tokens, [`brackets`] repairs their nesting, and [`grammar`] builds the tree.
//! Where a statement does not parse, [`explain`] says why and finds where to go on.

mod brackets;
mod contextual;
pub mod division;
mod explain;
mod grammar;
mod heal;
mod lexer;
mod literal;
mod pasted;
pub mod pieces;
pub mod token;

use bumpalo_herd::Herd;

use crate::ast;
use crate::ast::Notation;
use crate::diagnostic::Report;
use crate::diagnostic::catalogue::text as errors;
use crate::source::Text;
use crate::source::limits;
use brackets::Damage;
use token::{Kind, Token, Tokens};

/// Parses one source. Parts that have errors are left out of the tree.
pub fn parse<'a>(text: Text<'a>, notation: Notation, herd: &'a Herd) -> (ast::File<'a>, Vec<Report>) {
    let (code, own) = code_of(text, notation);
    let read_piece = |piece, rest| {
        Some(read_piece(piece, own, herd)).filter(|own| own.stands_alone(rest)).map(|own| own.file)
    };
    let mut file =
        ast::File { notation: own, text: code, items: Vec::new(), comments: Vec::new(), skipped: Vec::new() };
    let add = |mut piece: ast::File<'a>| {
        file.items.append(&mut piece.items);
        file.comments.append(&mut piece.comments);
    };
    if pieces::each(code, own, read_piece, add).is_none() {
        let Reading { file, reports, .. } = read(text, notation, herd);
        return (file, reports);
    }
    drop_exact_annotation(&mut file);
    (file, Vec::new())
}

/// The part of a source that is code, and the notation that this is in.
pub fn code_of(mut text: Text, notation: Notation) -> (Text, Notation) {
    let notation = if lexer::starts_with_exact(text) { Notation::Exact } else { notation };
    if notation == Notation::Stsc3 {
        text.all = &text.all[..notes_start(text.all).unwrap_or(text.all.len())];
    }
    (text, notation)
}

/// Reads some of the code of a source.
pub fn read_piece<'a>(text: Text<'a>, notation: Notation, herd: &'a Herd) -> Reading<'a> {
    read_code(text, notation, Damage::Fold, herd)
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

fn read_with<'a>(text: Text<'a>, notation: Notation, damage: Damage, herd: &'a Herd) -> Reading<'a> {
    let (text, notation) = code_of(text, notation);
    let Reading { mut file, tokens, mut reports } = read_code(text, notation, damage, herd);
    drop_exact_annotation(&mut file);
    if !reports.is_empty() && damage == Damage::Fold {
        let unrepaired = lexer::lex(text, notation).tokens;
        if let Some(report) = explain::later_stsc3::comment(Tokens { list: &unrepaired, text }, &reports) {
            (file.items, file.skipped, reports) =
                (Vec::new(), vec![text.span(0, text.all.len())], vec![report]);
        }
    }
    reports = reports
        .into_iter()
        .map(|report| division::withhold_correction(report, text, &file.comments))
        .collect();
    if let Some(notes) = (!reports.is_empty()).then(|| notes_start(text.all)).flatten() {
        let (prose, code): (Vec<_>, _) =
            reports.into_iter().partition(|report| report.span().start >= text.base + notes as u32);
        reports = code.into_iter().chain(prose.into_iter().map(errors::in_notes)).collect();
    }
    Reading { file, tokens, reports }
}

fn read_code<'a>(text: Text<'a>, notation: Notation, damage: Damage, herd: &'a Herd) -> Reading<'a> {
    let lexer::Lexed { mut tokens, comments, mut reports, well_nested, depth, .. } =
        lexer::lex(text, notation);
    if !well_nested {
        brackets::repair(&mut tokens, text, damage, &mut reports);
    }
    if damage == Damage::Heal {
        tokens = heal::heal(Tokens { list: &tokens, text });
    }
    let depth = if well_nested { depth } else { depth_of(&tokens) };
    let parsed =
        limits::with_room_for(depth, || grammar::parse(Tokens { list: &tokens, text }, notation, herd));
    reports.extend(parsed.reports);
    Reading {
        file: ast::File { notation, text, items: parsed.items, comments, skipped: parsed.skipped },
        tokens,
        reports,
    }
}

/// How deep brackets go.
fn depth_of(tokens: &[Token]) -> usize {
    let step = |open: &mut usize, token: &Token| {
        *open = (*open + usize::from(token.kind.opens())).saturating_sub(usize::from(token.kind.closes()));
        Some(*open)
    };
    tokens.iter().scan(0, step).max().unwrap_or(0)
}

fn drop_exact_annotation(file: &mut ast::File) {
    let first = file.items.first().and_then(ast::Item::statement).map(|statement| &statement.kind);
    if file.notation == Notation::Exact
        && matches!(first, Some(ast::StatementKind::Annotation(own)) if own.name.text == "exact" && own.arguments.is_empty())
    {
        file.items.remove(0);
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
