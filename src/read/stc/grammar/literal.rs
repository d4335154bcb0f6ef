//! Names and literals.

use chumsky::prelude::*;

use super::{Grammar, Rule, token};
use crate::ast::Notation;
use crate::ast::{Expr, ExprKind, Name};
use crate::read::stc::literal::unescape;
use crate::read::stc::token::{Kind, Token};

impl<'t, 'a: 't> Grammar<'t, 'a> {
    /// ```text
    /// atom = name | integer | float | string | symbol | character
    /// ```
    pub(super) fn atom(&'t self) -> impl Rule<'t, Expr<'a>> + Copy {
        chumsky::primitive::select(|token: Token, _| {
            Some(Expr { kind: self.atom_kind(token)?, span: token.span })
        })
    }

    #[inline]
    fn atom_kind(&self, token: Token) -> Option<ExprKind<'a>> {
        let text = || self.tokens.text.get(token.span);
        let inside_quotes = || &text()[1..text().len() - 1];
        Some(match token.kind {
            Kind::Name => ExprKind::Name(self.arena.alloc(Name::new(self.word(token)))),
            Kind::Integer => ExprKind::Integer(text()),
            Kind::Float => ExprKind::Float(text()),
            Kind::String => ExprKind::String(self.unescaped(inside_quotes())),
            Kind::Symbol => ExprKind::Symbol(text().strip_prefix('\\').unwrap_or_else(inside_quotes)),
            Kind::Character => {
                ExprKind::Character(self.unescaped(&text()[1..]).chars().next().unwrap_or('\\'))
            }
            _ => return None,
        })
    }

    fn unescaped(&self, text: &'a str) -> &'a str {
        if self.notation == Notation::Stsc3 || !text.contains('\\') {
            return text;
        }
        self.arena.alloc_str(&unescape(text).flatten().collect::<String>())
    }

    /// ```text
    /// literal-array = "#[" list(element) "]" | "#(" (element ","?)* ")"
    /// element       = literal | "nil" | "true" | "false" | literal-array
    /// ```
    pub(super) fn literal_array(&'t self) -> impl Rule<'t, Expr<'a>> {
        recursive(|array| {
            let constant = self.ahead(|tokens, at| {
                tokens.kind(at) != Kind::Name || matches!(tokens.text(at), "nil" | "true" | "false")
            });
            let element = constant.ignore_then(self.atom()).or(array);
            let spaced = element.clone().then_ignore(token(Kind::Comma).or_not()).repeated().collect();
            choice((
                self.list(element).delimited_by(token(Kind::HashSquare), token(Kind::CloseSquare)),
                spaced.delimited_by(token(Kind::HashParen), token(Kind::CloseParen)),
            ))
            .map_with(|elements, e| Expr {
                kind: ExprKind::LiteralArray(self.slice(elements)),
                span: self.span(e.span()),
            })
        })
    }
}
