//! Names and literals.

use chumsky::prelude::*;

use super::{Grammar, Rule, token};
use crate::ast::{Expr, ExprKind, Notation};
use crate::read::smalltalk;
use crate::read::stc::literal::unescape;
use crate::read::stc::token::{Kind, Token};
use crate::source::{Span, Text};

impl<'t, 'a: 't> Grammar<'t, 'a> {
    /// ```text
    /// atom = name | path | number | string | symbol | character | backquoted
    /// ```
    pub(super) fn atom(&'t self) -> impl Rule<'t, Expr<'a>> + Copy {
        chumsky::primitive::select(|token: Token, _| {
            Some(match token.kind {
                Kind::Name | Kind::Path => self.build.name(self.text.get(token.span), token.span),
                Kind::Integer => self.build.integer_in(self.text, token.span),
                Kind::Float => self.build.float_in(self.text, token.span),
                kind if kind.is_atom() => self.build.expr(self.rarer_atom(token)?, token.span),
                _ => return None,
            })
        })
    }

    #[inline(never)]
    fn rarer_atom(&self, token: Token) -> Option<ExprKind<'a>> {
        let text = || self.tokens.text.get(token.span);
        let inside_quotes = || &text()[1..text().len() - 1];
        Some(match token.kind {
            Kind::Numeral => ExprKind::Numeral(text()),
            Kind::Backquoted => self.verbatim(token.span),
            Kind::String => ExprKind::String(self.unescaped(inside_quotes())),
            Kind::Symbol => ExprKind::Symbol(text().strip_prefix('\\').unwrap_or_else(inside_quotes)),
            Kind::Character => {
                ExprKind::Character(self.unescaped(&text()[1..]).chars().next().unwrap_or('\\'))
            }
            _ => return None,
        })
    }

    /// What stands between the backquotes at the ends of `span`.
    fn verbatim(&self, span: Span) -> ExprKind<'a> {
        let inside = Span::new(span.start + 1, span.end - 1);
        let text = Text { all: self.tokens.text.get(inside), base: inside.start };
        smalltalk::backquoted(text, self.herd).unwrap_or_else(|report| {
            self.report(*report);
            ExprKind::Array(&[])
        })
    }

    fn unescaped(&self, text: &'a str) -> &'a str {
        if self.notation == Notation::Stsc3 || !text.contains('\\') {
            return text;
        }
        self.build.text(&unescape(text).flatten().collect::<String>())
    }

    /// ```text
    /// literal-array = "#[" list(element) "]" | "#(" (element ","?)* ")" | "#b[" list(integer) "]"
    /// element       = literal | "nil" | "true" | "false" | literal-array
    /// ```
    pub(super) fn literal_array(&'t self) -> impl Rule<'t, Expr<'a>> {
        recursive(|array| {
            let constant = self.ahead(|tokens, at| {
                !matches!(tokens.kind(at), Kind::Name | Kind::Path | Kind::Backquoted)
                    || matches!(tokens.text(at), "nil" | "true" | "false")
            });
            let element = constant.ignore_then(self.atom()).or(array);
            let spaced = element.clone().then_ignore(token(Kind::Comma).or_not()).repeated().collect();
            let elements = choice((
                self.list(element).delimited_by(token(Kind::HashSquare), token(Kind::CloseSquare)),
                spaced.delimited_by(token(Kind::HashParen), token(Kind::CloseParen)),
            ));
            let byte = self.ahead(|tokens, at| tokens.kind(at) == Kind::Integer).ignore_then(self.atom());
            let bytes = self.list(byte).delimited_by(token(Kind::HashBytes), token(Kind::CloseSquare));
            choice((
                elements.map(|elements| ExprKind::LiteralArray(self.build.slice(elements))),
                bytes.map(|bytes| ExprKind::ByteArray(self.build.slice(bytes))),
            ))
            .map_with(|kind, e| self.build.expr(kind, self.span(e.span())))
        })
    }
}
