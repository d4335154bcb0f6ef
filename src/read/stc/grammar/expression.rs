//! Expressions, from assignment down to the primaries.

use chumsky::prelude::*;

use super::{Grammar, Rule, continuing, token};
use crate::ast::{Argument, Binary, Expr, ExprKind, Link, LinkKind, Selector, Word};
use crate::read::stc::explain;
use crate::read::stc::token::{Gap, Kind, Token, Tokens};

impl<'t, 'a: 't> Grammar<'t, 'a> {
    /// ```text
    /// expression = binary ("=" binary)*
    /// binary     = chain (operator chain)*
    /// ```
    pub(super) fn expression(&'t self) -> impl Rule<'t, Expr<'a>> {
        recursive(|expression| {
            let chain = self.either(is_lone_atom, self.atom(), self.chain(expression)).boxed();
            let operation = any().map(|operator| self.word(operator)).then(chain.clone());
            let operations = self.many(|tokens, at, _| tokens.kind(at) == Kind::Operator, operation);
            let binary = chain.then(operations).map(|(first, rest)| match rest.last() {
                None => first,
                Some((_, last)) => self.build.expr(
                    ExprKind::Binary(self.build.arena.alloc(Binary { first, rest })),
                    first.span().to(last.span()),
                ),
            });
            let assigned =
                self.many(|tokens, at, _| tokens.kind(at) == Kind::Equals, any().ignore_then(binary.clone()));
            binary.then(assigned).map(|(first, rest)| match rest.split_last() {
                None => first,
                Some((&value, others)) => self.build.assign([&[first], others].concat(), value),
            })
        })
    }

    /// ```text
    /// chain    = primary link* (".." message link*)*
    /// link     = "." message | arguments | "[" expression "]"
    /// message  = selector arguments? (keyword? block)*       a keyword only after an argument
    /// ```
    fn chain(&'t self, expression: impl Rule<'t, Expr<'a>>) -> impl Rule<'t, Expr<'a>> {
        let block = self.block(expression.clone()).map(|block| self.build.literal_block(block)).boxed();
        let arguments = self.arguments(expression.clone());
        let starts_block = |tokens: Tokens, at| continues(tokens, at, Kind::OpenBrace);
        let trailing = self.either(starts_block, empty().to(None), self.keyword().map(Some));
        let trailing = trailing.then(block.clone()).map(|(keyword, value)| Argument { keyword, value });
        let trailing = self.many(
            move |tokens, at, _| starts_block(tokens, at) || continues_with_keyword(tokens, at),
            trailing,
        );
        let listed = self.either(
            |tokens, at| continues(tokens, at, Kind::OpenParen),
            arguments.clone(),
            empty().to(&[][..]),
        );
        let message = group((self.selector(), listed, trailing)).map(|(selector, listed, trailing)| {
            LinkKind::Send(self.build.arena.alloc(selector), self.joined(listed, trailing))
        });
        let index = expression
            .clone()
            .then_ignore(token(Kind::Comma).or_not())
            .delimited_by(continuing(Kind::OpenSquare), token(Kind::CloseSquare));
        let bracketed = arguments
            .map(LinkKind::Call)
            .or(index.map(|index| LinkKind::Index(self.build.arena.alloc(index))));
        let link = self.either(
            |tokens, at| tokens.kind(at) == Kind::Dot,
            any().ignore_then(message.clone()),
            bracketed,
        );
        let link = link.map_with(|kind, e| Link { kind, span: self.span(e.span()) }).boxed();
        let first_link =
            any().ignore_then(message).map_with(|kind, e| Link { kind, span: self.span(e.span()) });

        let starts_part = |tokens: Tokens, at| tokens.kind(at) == Kind::DotDot && tokens.text(at) == "..";
        let part = self.many(
            |tokens, at, count| count == 0 || starts_link(tokens, at),
            self.either(starts_part, first_link, link.clone()),
        );
        let links = self.many(|tokens, at, _| starts_link(tokens, at), link);
        let chain =
            self.primary(expression, block).then(links).map(|(head, links)| self.build.chain_of(head, links));
        let parts = self.many(move |tokens, at, _| starts_part(tokens, at), part.boxed());
        chain.then(parts).map(|(receiver, parts)| self.cascade(receiver, parts))
    }

    #[inline]
    fn joined(&self, first: &'a [Argument<'a>], second: &'a [Argument<'a>]) -> &'a [Argument<'a>] {
        match (first, second) {
            (only, []) | ([], only) => only,
            _ => self.build.slice([first, second].concat()),
        }
    }

    #[inline]
    fn cascade(&self, receiver: Expr<'a>, parts: &'a [&'a [Link<'a>]]) -> Expr<'a> {
        let Some(last) = parts.last().and_then(|part| part.last()) else { return receiver };
        let token_at = |offset| self.tokens.list.partition_point(|token| token.span.start < offset);
        // Before these, there is a better error.
        if parts.len() == 1
            && !matches!(self.tokens.kind(token_at(last.span.end)), Kind::DotDot | Kind::Equals)
        {
            self.report(explain::lone_part(self.tokens, token_at(parts[0][0].span.start)));
        }
        self.build.cascade(receiver, parts)
    }

    /// ```text
    /// arguments = "(" list(keyword? expression) ")"
    /// ```
    pub(super) fn arguments(
        &'t self,
        expression: impl Rule<'t, Expr<'a>>,
    ) -> impl Rule<'t, &'a [Argument<'a>]> {
        let keyword =
            self.either(|tokens, at| tokens.is_keyword(at), self.keyword().map(Some), empty().to(None));
        let argument =
            keyword.then(self.element(expression)).map(|(keyword, value)| Argument { keyword, value });
        self.elements(argument).delimited_by(continuing(Kind::OpenParen), token(Kind::CloseParen))
    }

    /// An expression in a list, where most are one token.
    fn element(&'t self, expression: impl Rule<'t, Expr<'a>>) -> impl Rule<'t, Expr<'a>> {
        let is_all = |tokens: Tokens, at| {
            tokens.kind(at).is_atom() && (tokens.kind(at + 1) == Kind::Comma || tokens.kind(at + 1).closes())
        };
        self.either(is_all, self.atom(), expression)
    }

    /// ```text
    /// primary = atom | block | literal-array | "[" list(expression) "]"
    ///         | "(" list(keyword expression) ")" | "(" expression ")"
    /// ```
    fn primary(
        &'t self,
        expression: impl Rule<'t, Expr<'a>>,
        block: impl Rule<'t, Expr<'a>>,
    ) -> impl Rule<'t, Expr<'a>> {
        let is_dictionary = |tokens: Tokens, at| tokens.is_keyword(at) || tokens.kind(at) == Kind::CloseParen;
        let entry = self
            .keyword()
            .map(Some)
            .then(expression.clone())
            .map(|(keyword, value)| Argument { keyword, value });
        let dictionary = self.elements(entry).map(ExprKind::Dictionary);
        let group = expression.clone().map(|inner| ExprKind::Group(self.build.arena.alloc(inner)));
        let parenthesised = self.either(is_dictionary, dictionary, group);
        let array = self.elements(self.element(expression)).map(ExprKind::Array);
        let bracketed = choice((
            parenthesised.delimited_by(token(Kind::OpenParen), token(Kind::CloseParen)),
            array.delimited_by(token(Kind::OpenSquare), token(Kind::CloseSquare)),
        ))
        .map_with(|kind, e| self.build.expr(kind, self.span(e.span())));
        choice((self.atom(), bracketed.boxed(), block, self.literal_array()))
    }

    /// ```text
    /// keyword = word ":"
    /// ```
    fn keyword(&'t self) -> impl Rule<'t, &'a Word<'a>> + Copy {
        let word = any().map(|word| &*self.build.arena.alloc(self.word(word)));
        self.ahead(|tokens, at| tokens.is_keyword(at)).ignore_then(word).then_ignore(any())
    }

    /// ```text
    /// selector = word (":" word)* ":"? | quoted-symbol       with nothing between the parts
    /// ```
    pub(super) fn selector(&'t self) -> impl Rule<'t, Selector<'a>> {
        let word = select! { Token { kind, .. } if kind.is_word() => () };
        let colon = select! { Token { kind: Kind::Colon, gap: Gap::None, .. } => () };
        let next_word = select! { Token { kind, gap: Gap::None, .. } if kind.is_word() => () };
        let parts =
            self.ahead(|tokens, at| tokens.kind(at) == Kind::Colon && tokens.kind_before(at, 1).is_word());
        let plain = word.then(parts.then(colon).then(next_word.or_not()).repeated()).map_with(|_, e| {
            let span = self.span(e.span());
            Selector { text: self.tokens.text.get(span), span }
        });
        let quoted =
            self.ahead(|tokens, at| tokens.kind(at) == Kind::Symbol && tokens.text(at).starts_with('\''));
        let one_word =
            any().map(|word: Token| Selector { text: self.tokens.text.get(word.span), span: word.span });
        let is_one_word =
            |tokens: Tokens, at| tokens.kind(at).is_word() && tokens.kind(at + 1) != Kind::Colon;
        let quoted = quoted.ignore_then(any()).map(|symbol: Token| {
            let text = self.tokens.text.get(symbol.span);
            Selector { text: &text[1..text.len() - 1], span: symbol.span }
        });
        self.either(is_one_word, one_word, plain.or(quoted))
    }
}

/// Whether one token is all of a chain.
fn is_lone_atom(tokens: Tokens, at: usize) -> bool {
    tokens.kind(at).is_atom() && !tokens.kind(at + 1).is_dot() && !tokens.kind(at + 1).opens()
}

fn starts_link(tokens: Tokens, at: usize) -> bool {
    tokens.kind(at) == Kind::Dot
        || continues(tokens, at, Kind::OpenParen)
        || continues(tokens, at, Kind::OpenSquare)
}

fn continues(tokens: Tokens, at: usize, bracket: Kind) -> bool {
    tokens.kind(at) == bracket && !tokens.get(at).starts_line()
}

/// Whether `name: {` follows the arguments of a send, of which there is at least one.
fn continues_with_keyword(tokens: Tokens, at: usize) -> bool {
    tokens.is_keyword_block(at) && tokens.kind(at - 1).closes() && tokens.kind(at - 2) != Kind::OpenParen
}
