//! Tokens of any kind, and what chumsky grammars over them have in common.

use chumsky::error::Cheap;
use chumsky::prelude::*;

use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Token<K> {
    pub kind: K,
    pub span: Span,
}

impl<K> Token<K> {
    pub fn touches(self, next: Self) -> bool {
        self.span.end == next.span.start
    }
}

pub type Extra = extra::Err<Cheap>;

pub type Boxed<'t, K, O> = chumsky::Boxed<'t, 't, &'t [Token<K>], O, Extra>;

pub trait Rule<'t, K: 't, O>: Parser<'t, &'t [Token<K>], O, Extra> + Clone + 't {}

impl<'t, K: 't, O, P: Parser<'t, &'t [Token<K>], O, Extra> + Clone + 't> Rule<'t, K, O> for P {}

/// Answers its span.
pub fn token<'t, K: Copy + PartialEq + 't>(kind: K) -> impl Rule<'t, K, Span> + Copy {
    select! { Token { kind: own, span } if own == kind => span }
}

pub fn cover<K>(tokens: &[Token<K>]) -> Span {
    tokens.first().zip(tokens.last()).map_or(Span::default(), |(first, last)| first.span.to(last.span))
}
