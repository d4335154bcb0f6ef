//! From text to the typed tree of [`ast`].
//!
//! [`lexer`] makes tokens, [`brackets`] repairs their nesting, and [`grammar`] builds the tree.
//! Where a statement does not parse, [`explain`] says why and finds where to go on.

pub mod ast;
mod brackets;
mod explain;
mod grammar;
mod lexer;
mod literal;
mod pasted;
mod token;
pub mod trivia;

use bumpalo_herd::Herd;

use crate::diagnostic::Report;
use crate::diagnostic::catalogue::text as errors;
use crate::source::Text;
use token::Kind;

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
    let (items, skipped) = grammar::parse(&lexed.tokens, text, stsc3, &herd.get(), &mut reports);

    if let Some(notes) = (!reports.is_empty()).then(|| notes_start(text.all)).flatten() {
        let (prose, code): (Vec<_>, _) =
            reports.into_iter().partition(|report| report.span().start >= text.base + notes as u32);
        reports = code.into_iter().chain(prose.into_iter().map(errors::in_notes)).collect();
    }
    (ast::File { text, items, comments: lexed.comments, skipped }, reports)
}

/// Where the line starts from which stsc3 reads a file as notes.
fn notes_start(text: &str) -> Option<usize> {
    let dashes = text.find("----")?;
    Some(text[..dashes].rfind('\n').map_or(0, |end| end + 1))
}

/// Whether `text` stops in the middle of something, so that a prompt should ask for more.
pub fn is_unfinished(text: &str, stsc3: bool) -> bool {
    let lexed = lexer::lex(Text { all: text, base: 0 }, stsc3);
    let tokens = token::Tokens { list: &lexed.tokens, text: Text { all: text, base: 0 } };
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
