//! Makes the tokens of half-typed text into ones that parse, so that an editor keeps its tree.
//!
//! What is missing is supplied as a token without text. Nothing that is translated comes through here.

use super::token::{Gap, Kind, Token, Tokens};
use crate::source::Span;

/// Brackets must nest already.
pub fn heal(tokens: Tokens) -> Vec<Token> {
    let (mut healed, mut open) = (Vec::<Token>::with_capacity(tokens.list.len()), Vec::new());
    for (at, &token) in tokens.list.iter().enumerate() {
        let token = if token.kind.is_bad() {
            Token { kind: Kind::Name, span: Span::at(token.span.start), ..token }
        } else {
            token
        };
        if let Some(&last) = healed.last() {
            let supplied = |kind| Token { kind, gap: Gap::Space, span: Span::at(last.span.end) };
            let lacks_name = lacks_name(tokens, at);
            healed.extend(lacks_name.then(|| supplied(Kind::Name)));
            if (lacks_name || last.kind.ends_value()) && starts_afresh(tokens, at) {
                healed.extend(separator(tokens, at, open.last().copied()).map(supplied));
            }
        }
        if token.kind.opens() {
            open.push(token.kind);
        } else if token.kind.closes() {
            open.pop();
        }
        // A word after a dot has been taken for a selector.
        let is_declaration =
            token.starts_line() && tokens.text(at) == "var" && tokens.kind(at + 1) == Kind::Name;
        healed.push(if is_declaration { Token { kind: Kind::Var, ..token } } else { token });
    }
    healed
}

/// Whether a selector or an operand should have come before the token at `at`.
fn lacks_name(tokens: Tokens, at: usize) -> bool {
    let next = tokens.get(at);
    let ends = next.kind.closes() || matches!(next.kind, Kind::Semicolon | Kind::Comma | Kind::End);
    match tokens.kind(at - 1) {
        Kind::Dot | Kind::DotDot => {
            next.starts_line() || !(next.kind.is_word() || tokens.text(at).starts_with('\''))
        }
        Kind::Equals | Kind::Caret => ends || next.kind == Kind::Var,
        Kind::Colon => ends && !tokens.kind_before(at, 3).is_dot(),
        Kind::Operator => {
            (ends || next.kind == Kind::Var && next.starts_line()) && !tokens.text(at - 1).starts_with('|')
        }
        Kind::Comma => next.kind == Kind::Semicolon,
        _ => false,
    }
}

/// Whether the token at `at` cannot continue the value before it.
fn starts_afresh(tokens: Tokens, at: usize) -> bool {
    let next = tokens.get(at);
    match next.kind {
        _ if tokens.is_keyword_block(at) && tokens.kind(at - 1).closes() => false,
        Kind::OpenBrace => false,
        kind if kind.opens() => next.starts_line(),
        kind => kind.starts_statement(),
    }
}

fn separator(tokens: Tokens, at: usize, inside: Option<Kind>) -> Option<Kind> {
    match inside {
        None | Some(Kind::OpenBrace) => Some(Kind::Semicolon),
        Some(Kind::OpenParen) if matches!(tokens.kind(at), Kind::Var | Kind::Caret) => Some(Kind::Semicolon),
        Some(Kind::HashParen) => None,
        _ => Some(Kind::Comma),
    }
}
