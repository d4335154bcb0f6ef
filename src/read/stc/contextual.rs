//! Tells where `arg`, `var` and `classvar` are keywords: only where a declaration follows.

use super::token::{Kind, Token, Tokens};
use crate::source::Text;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reading {
    Keyword,
    Name,
    /// `{ arg }` and `var < x`, which are declarations unless the file has a variable of that name.
    Either,
}

/// Makes names of those tokens at `places` that are no keywords.
pub fn settle(list: &mut [Token], places: &[usize], text: Text) {
    let (mut variables, mut undecided) = (Vec::new(), Vec::new());
    for &at in places {
        let (tokens, kind) = (Tokens { list, text }, list[at.min(list.len() - 1)].kind);
        match reading(tokens, at) {
            Reading::Keyword => {}
            Reading::Either => undecided.push(at),
            Reading::Name => {
                if !is_selector(tokens, at) && !variables.contains(&kind) {
                    variables.push(kind);
                }
                list[at].kind = Kind::Name;
            }
        }
    }
    for at in undecided {
        if variables.contains(&list[at].kind) && !is_member(Tokens { list, text }, at) {
            list[at].kind = Kind::Name;
        }
    }
}

fn reading(tokens: Tokens, at: usize) -> Reading {
    let (kind, previous, next) = (tokens.kind(at), tokens.kind_before(at, 1), tokens.get(at + 1));
    let is_operand =
        matches!(previous, Kind::Equals | Kind::Comma | Kind::Caret | Kind::Colon | Kind::Var | Kind::Arg)
            || previous == Kind::Operator && !matches!(tokens.text(at - 1), "|" | "||" | "*");
    match next.kind {
        _ if !kind.is_word() => Reading::Keyword,
        _ if is_operand && next.starts_line() => Reading::Name,
        Kind::Semicolon | Kind::CloseBrace if kind == Kind::Arg && previous == Kind::OpenBrace => {
            Reading::Either
        }
        Kind::Operator if !is_operand && kind != Kind::Arg && tokens.text(at + 1).starts_with(['<', '>']) => {
            Reading::Either
        }
        Kind::OpenParen | Kind::OpenSquare | Kind::OpenBrace => Reading::Name,
        // No name can be followed by these, so the error is best told as one in a declaration.
        other if other.is_word() || other.starts_value() => Reading::Keyword,
        _ => Reading::Name,
    }
}

/// Whether a word is a keyword, or a part of the name of a method.
fn is_selector(tokens: Tokens, at: usize) -> bool {
    matches!(tokens.kind(at + 1), Kind::Colon | Kind::OpenBrace)
        || tokens.kind_before(at, 1) == Kind::Colon && tokens.kind(at + 1).opens()
}

/// Whether a token stands directly in the braces of a class.
fn is_member(tokens: Tokens, at: usize) -> bool {
    let Some(open) = tokens.enclosing(at, 0) else { return false };
    let is_head = |&index: &usize| tokens.kind(index).is_class_name() || tokens.kind(index) == Kind::Colon;
    let head = (0..open).rev().take_while(is_head).last();
    tokens.kind_before(open, 1).is_class_name()
        && head.is_some_and(|head| !tokens.kind_before(head, 1).is_dot())
        && tokens.enclosing(open, 0).is_none()
}
