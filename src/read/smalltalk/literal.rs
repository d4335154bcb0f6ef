//! Literals. One that C-Smalltalk cannot spell is kept as Smalltalk.

use super::Context;
use super::grammar::{is_negative, operator_length};
use super::lexer::{Kind, Token, skip};
use crate::ast::{Binding, Expr, ExprKind, byte_of};
use crate::read::token::cover;
use crate::source::{Span, limits};

impl<'a> Context<'a> {
    pub(super) fn literal(&self, tokens: &[Token]) -> Expr<'a> {
        let span = cover(tokens);
        self.spellable(tokens)
            .unwrap_or_else(|| self.build.expr(self.verbatim(span, &[], Binding::Unary), span))
    }

    fn spellable(&self, tokens: &[Token]) -> Option<Expr<'a>> {
        let span = cover(tokens);
        let kind = match tokens[0].kind {
            Kind::Number => number(self.text.get(span)),
            Kind::Minus if tokens[0].touches(tokens[1]) => number(self.text.get(span)),
            Kind::String => ExprKind::String(self.unquoted(span)),
            Kind::Character => match (self.raw.get(span), self.line_ends.in_literals()) {
                ("$\r" | "$\n", Some(line_end)) => ExprKind::Character(line_end),
                _ => ExprKind::Character(character(self.as_written(span))?),
            },
            Kind::Symbol => {
                let name = Span::new(span.end - self.text.get(span)[1..].trim_start().len() as u32, span.end);
                let text = if self.text.get(name).starts_with('\'') {
                    self.unquoted(name)
                } else {
                    self.as_written(name)
                };
                ExprKind::Symbol(Some(text).filter(|text| !text.contains(['\'', '\r', '\n', '\0']))?)
            }
            Kind::HashSquare => {
                let bytes = self.elements(&tokens[1..tokens.len() - 1])?;
                let is_byte =
                    |byte: &Expr| matches!(byte.kind(), ExprKind::Integer(text) if byte_of(text).is_some());
                ExprKind::ByteArray(Some(bytes).filter(|bytes| bytes.iter().all(is_byte))?)
            }
            Kind::HashParen | Kind::OpenParen => {
                ExprKind::LiteralArray(limits::deeper(|| self.elements(&tokens[1..tokens.len() - 1]))?)
            }
            _ => return None,
        };
        Some(self.build.expr(kind, span))
    }

    /// In a literal array a bare word or operator is a symbol.
    fn elements(&self, mut tokens: &[Token]) -> Option<&'a [Expr<'a>]> {
        let mut elements = Vec::new();
        while let Some(&first) = tokens.first() {
            let is_negative = is_negative(tokens);
            let goes_on = |pair: &&[Token]| {
                pair[0].kind == Kind::Keyword
                    && pair[0].touches(pair[1])
                    && matches!(pair[1].kind, Kind::Keyword | Kind::Name)
            };
            let length = match first.kind {
                _ if is_negative => 2,
                Kind::Caret => return None,
                Kind::Keyword => 1 + tokens.windows(2).take_while(goes_on).count(),
                _ => operator_length(tokens).or_else(|| skip(tokens, 0))?,
            };
            let own;
            (own, tokens) = tokens.split_at(length);
            let (span, last) = (cover(own), own[length - 1].kind);
            elements.push(match (first.kind, self.text.get(span)) {
                (Kind::Name, "nil" | "true" | "false") => self.variable(first),
                // The dialects do not agree on `at:put` and `+-`.
                (Kind::Keyword, _) if last == Kind::Name => return None,
                (kind, text)
                    if kind.is_operator()
                        && !is_negative
                        && (length > 2 || length > 1 && text.contains(['-', '|']))
                        && text != "->" =>
                {
                    return None;
                }
                (kind, _)
                    if matches!(kind, Kind::Name | Kind::Keyword) || kind.is_operator() && !is_negative =>
                {
                    self.build.expr(ExprKind::Symbol(self.as_written(span)), span)
                }
                _ => self.spellable(own)?,
            });
        }
        Some(self.build.slice(elements))
    }

    /// The text of a string or a quoted symbol.
    pub(super) fn unquoted(&self, span: Span) -> &'a str {
        let inside = self.as_written(Span::new(span.start + 1, span.end - 1));
        let text = if inside.contains('\'') { self.build.text(&inside.replace("''", "'")) } else { inside };
        match self.line_ends.in_literals() {
            Some('\r') if text.contains('\n') => self.build.text(&text.replace('\n', "\r")),
            _ => text,
        }
    }
}

/// `$a`, or gst's `$<10>`.
fn character(text: &str) -> Option<char> {
    match text.strip_prefix("$<").and_then(|rest| rest.strip_suffix('>')) {
        Some(code) => byte_of(code).filter(u8::is_ascii).map(char::from),
        None => text.chars().nth(1),
    }
}

fn number(text: &str) -> ExprKind<'_> {
    let digits = text.strip_prefix('-').unwrap_or(text);
    match digits.bytes().all(|byte| byte.is_ascii_digit()) || byte_of(text).is_some() {
        true => ExprKind::Integer(text),
        false => ExprKind::Numeral(text),
    }
}
