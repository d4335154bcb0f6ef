//! Tokens of any of the languages: cutting them, checking their brackets, and parsing them statement by statement.

use chumsky::prelude::*;
use logos::Logos;

use crate::diagnostic::Report;
use crate::diagnostic::catalogue::syntax::{self, Bracket};
use crate::diagnostic::catalogue::{foreign as errors, text};
use crate::read::token::{Boxed, Token};
use crate::source::{Span, Text, limits};

/// What a token is to the code here. Brackets that belong together have the same character.
#[derive(PartialEq)]
pub enum Role {
    Opens(char),
    Closes(char),
    Comment,
    /// A quote that starts a string or a comment, and has no partner.
    Unclosed(&'static str),
    Other,
}

pub trait Lexicon: for<'s> Logos<'s, Source = str, Extras = ()> + Copy + PartialEq {
    fn role(self) -> Role;
}

pub struct Lexed<K> {
    /// Empty if there was a mistake.
    pub tokens: Vec<Token<K>>,
    pub comments: Vec<Span>,
    /// How deep its brackets go.
    pub depth: usize,
}

pub fn lex<K: Lexicon>(text: Text, reports: &mut Vec<Report>) -> Lexed<K> {
    let (mut lexed, known) = (Lexed { tokens: Vec::new(), comments: Vec::new(), depth: 0 }, reports.len());
    let start = if text.all.starts_with("#!") { text.all.find('\n').unwrap_or(text.all.len()) } else { 0 };
    for (kind, bytes) in K::lexer(&text.all[start..]).spanned() {
        let span = text.span(start + bytes.start, text.all.ceil_char_boundary(start + bytes.end));
        match kind.map(|kind| (kind, kind.role())) {
            Ok((_, Role::Comment)) => lexed.comments.push(span),
            Ok((_, Role::Unclosed(what))) => {
                let quote = Span::new(span.start, span.start + 1);
                reports.push(errors::unclosed(what, quote, text.get(quote)));
                break;
            }
            Ok((kind, _)) => lexed.tokens.push(Token { kind, span }),
            Err(_) if reports.len() - known > limits::MISTAKES => break,
            Err(_) => {
                reports.extend(text.get(span).chars().next().map(|found| text::stray_character(span, found)))
            }
        }
    }
    match depth(&lexed.tokens, text) {
        _ if reports.len() > known => lexed.tokens.clear(),
        Ok(depth) => lexed.depth = depth,
        Err(report) => {
            reports.push(*report);
            lexed.tokens.clear();
        }
    }
    lexed
}

/// Fails with the first bracket that is wrong.
pub fn depth<K: Lexicon>(tokens: &[Token<K>], text: Text) -> Result<usize, Box<Report>> {
    let bracket = |token: &Token<K>| Bracket { span: token.span, text: text.get(token.span) };
    let (mut open, mut depth) = (Vec::new(), 0);
    for (index, token) in tokens.iter().enumerate() {
        match token.kind.role() {
            Role::Opens(_) if open.len() == limits::NESTING => {
                return Err(errors::too_deep(token.span).into());
            }
            Role::Opens(pair) => open.push((pair, token)),
            Role::Closes(pair) => match open.pop() {
                Some((own, _)) if own == pair => {}
                Some((_, opener)) if open.last().is_some_and(|(outer, _)| *outer == pair) => {
                    return Err(syntax::unclosed_bracket(bracket(opener), tokens[index - 1].span.end).into());
                }
                Some((_, opener)) => {
                    return Err(syntax::mismatched_bracket(bracket(opener), bracket(token)).into());
                }
                None => return Err(syntax::stray_bracket(bracket(token)).into()),
            },
            _ => {}
        }
        depth = depth.max(open.len());
    }
    match open.last().zip(tokens.last()) {
        Some(((_, opener), last)) => Err(syntax::unclosed_bracket(bracket(opener), last.span.end).into()),
        None => Ok(depth),
    }
}

/// Cuts `tokens` between each two outside all brackets for which `is_gap` holds.
pub fn split<K: Lexicon>(
    tokens: &[Token<K>],
    is_gap: impl Fn(Token<K>, Token<K>) -> bool,
) -> impl Iterator<Item = &[Token<K>]> {
    let mut depth = 0;
    tokens.chunk_by(move |&before, &after| {
        match before.kind.role() {
            Role::Opens(_) => depth += 1,
            Role::Closes(_) => depth -= 1,
            _ => {}
        }
        depth > 0 || !is_gap(before, after)
    })
}

/// Parses what stands between the `separator`s. `explain` is given a statement and where it fails.
pub fn statements<'t, K: Lexicon, O>(
    tokens: &'t [Token<K>],
    separator: K,
    statement: &Boxed<'t, K, O>,
    mut explain: impl FnMut(&[Token<K>], usize),
) -> Vec<O> {
    split(tokens, |before, after| before.kind == separator || after.kind == separator)
        .filter(|own| own[0].kind != separator)
        .filter_map(|own| {
            statement.parse(own).into_result().map_err(|errors| explain(own, errors[0].span().start)).ok()
        })
        .collect()
}

/// Any Unicode space, or the byte-order mark that joining files leaves in the middle of one.
pub fn is_space(character: char) -> bool {
    character.is_whitespace() || character == '\u{feff}'
}

/// The number of spaces before `span`, if nothing else is before it on its line.
pub fn indentation(text: Text, span: Span) -> Option<usize> {
    let before = text.get(Span::new(text.base, span.start));
    let rest = before.trim_end_matches(|character| character != '\n' && is_space(character));
    let has_width = |character: &char| !matches!(character, '\u{feff}' | '\u{c}');
    (rest.is_empty() || rest.ends_with('\n')).then(|| before[rest.len()..].chars().filter(has_width).count())
}

/// Whether `word` starts a line that looks like a new statement, rather than more of the one at `first`.
pub fn stands_apart(text: Text, first: Span, word: Span) -> bool {
    indentation(text, word).is_some_and(|own| indentation(text, first).is_some_and(|above| own <= above))
}
