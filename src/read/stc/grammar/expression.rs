//! Expressions, from assignment down to the primaries.

use chumsky::prelude::*;

use super::{Grammar, Rule, continuing, token};
use crate::ast::{
    Argument, Assignment, Binary, Cascade, Chain, Expr, ExprKind, Link, LinkKind, Selector, Word,
};
use crate::read::stc::explain;
use crate::read::stc::token::{Gap, Kind, Token, Tokens};

impl<'t, 'a: 't> Grammar<'t, 'a> {
    /// ```text
    /// expression = binary ("=" binary)*
    /// binary     = chain (operator chain)*
    /// ```
    pub(super) fn expression(&'t self) -> impl Rule<'t, Expr<'a>> {
        recursive(|expression| {
            let chain = self.chain(expression).boxed();
            let operation = token(Kind::Operator).map(|operator| self.word(operator)).then(chain.clone());
            let binary =
                chain.then(operation.repeated().collect::<Vec<_>>()).map(|(first, rest)| match rest.last() {
                    None => first,
                    Some((_, last)) => Expr {
                        span: first.span.to(last.span),
                        kind: ExprKind::Binary(self.arena.alloc(Binary { first, rest: self.slice(rest) })),
                    },
                });
            let assigned = token(Kind::Equals).ignore_then(binary.clone()).repeated().collect::<Vec<_>>();
            binary.then(assigned).map(|(first, mut targets)| match targets.pop() {
                None => first,
                Some(value) => {
                    let span = first.span.to(value.span);
                    targets.insert(0, first);
                    let assignment = Assignment { targets: self.slice(targets), value };
                    Expr { kind: ExprKind::Assignment(self.arena.alloc(assignment)), span }
                }
            })
        })
    }

    /// ```text
    /// chain    = primary link* (".." message link*)*
    /// link     = "." message | arguments | "[" expression "]"
    /// message  = selector arguments? (keyword? block)*       a keyword only after an argument
    /// ```
    fn chain(&'t self, expression: impl Rule<'t, Expr<'a>>) -> impl Rule<'t, Expr<'a>> {
        let block = self
            .block(expression.clone())
            .map(|block| Expr { span: block.span, kind: ExprKind::Block(self.arena.alloc(block)) })
            .boxed();
        let arguments = self.arguments(expression.clone());
        let no_arguments =
            self.ahead(|tokens, at| !continues(tokens, at, Kind::OpenParen)).map(|()| Vec::new());
        let trailing = choice((
            self.ahead(|tokens, at| continues(tokens, at, Kind::OpenBrace)).to(None),
            self.ahead(continues_with_keyword).ignore_then(self.keyword().map(Some)),
        ));
        let trailing = trailing.then(block.clone()).map(|(keyword, value)| Argument { keyword, value });
        let all_arguments = no_arguments.or(arguments.clone()).foldl(trailing.repeated(), |mut all, next| {
            all.push(next);
            all
        });
        let message = self
            .selector()
            .then(all_arguments)
            .map(|(selector, arguments)| LinkKind::Send(selector, self.slice(arguments)));
        let index = expression
            .clone()
            .then_ignore(token(Kind::Comma).or_not())
            .delimited_by(continuing(Kind::OpenSquare), token(Kind::CloseSquare));
        let links = choice((
            token(Kind::Dot).ignore_then(message.clone()),
            arguments.map(|arguments| LinkKind::Call(self.slice(arguments))),
            index.map(|index| LinkKind::Index(self.arena.alloc(index))),
        ))
        .map_with(|kind, e| Link { kind, span: self.span(e.span()) })
        .repeated()
        .collect::<Vec<_>>();

        let first_link = self
            .ahead(|tokens, at| tokens.kind(at) == Kind::DotDot && tokens.text(at) == "..")
            .then(any())
            .ignore_then(message)
            .map_with(|kind, e| Link { kind, span: self.span(e.span()) });
        let part = first_link.then(links.clone()).map(|(first, mut links)| {
            links.insert(0, first);
            self.slice(links)
        });
        let chain = self.primary(expression, block).then(links).map(|(head, links)| match links.last() {
            None => head,
            Some(last) => Expr {
                span: head.span.to(last.span),
                kind: ExprKind::Chain(self.arena.alloc(Chain { head, links: self.slice(links) })),
            },
        });
        chain.then(part.repeated().collect()).map(|(receiver, parts)| self.cascade(receiver, parts))
    }

    #[inline]
    fn cascade(&self, receiver: Expr<'a>, parts: Vec<&'a [Link<'a>]>) -> Expr<'a> {
        let Some(last) = parts.last().and_then(|part| part.last()) else { return receiver };
        let token_at = |offset| self.tokens.list.partition_point(|token| token.span.start < offset);
        // Before these, there is a better error.
        if parts.len() == 1
            && !matches!(self.tokens.kind(token_at(last.span.end)), Kind::DotDot | Kind::Equals)
        {
            self.report(explain::lone_part(self.tokens, token_at(parts[0][0].span.start)));
        }
        let span = receiver.span.to(last.span);
        Expr {
            kind: ExprKind::Cascade(self.arena.alloc(Cascade { receiver, parts: self.slice(parts) })),
            span,
        }
    }

    /// ```text
    /// arguments = "(" list(keyword? expression) ")"
    /// ```
    pub(super) fn arguments(
        &'t self,
        expression: impl Rule<'t, Expr<'a>>,
    ) -> impl Rule<'t, Vec<Argument<'a>>> {
        let argument =
            self.keyword().or_not().then(expression).map(|(keyword, value)| Argument { keyword, value });
        self.list(argument).delimited_by(continuing(Kind::OpenParen), token(Kind::CloseParen))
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
        let dictionary = self.list(entry).map(|entries| ExprKind::Dictionary(self.slice(entries)));
        let group = expression.clone().map(|inner| ExprKind::Group(self.arena.alloc(inner)));
        let parenthesised = choice((
            self.ahead(move |tokens, at| !is_dictionary(tokens, at)).ignore_then(group),
            self.ahead(is_dictionary).ignore_then(dictionary),
        ));
        let array = self.list(expression).map(|elements| ExprKind::Array(self.slice(elements)));
        let bracketed = choice((
            parenthesised.delimited_by(token(Kind::OpenParen), token(Kind::CloseParen)),
            array.delimited_by(token(Kind::OpenSquare), token(Kind::CloseSquare)),
        ))
        .map_with(|kind, e| Expr { kind, span: self.span(e.span()) });
        choice((self.atom(), bracketed.boxed(), block, self.literal_array()))
    }

    /// ```text
    /// keyword = word ":"
    /// ```
    fn keyword(&'t self) -> impl Rule<'t, &'a Word<'a>> + Copy {
        let word = any().map(|word| &*self.arena.alloc(self.word(word)));
        self.ahead(|tokens, at| tokens.is_keyword(at)).ignore_then(word).then_ignore(any())
    }

    /// ```text
    /// selector = word (":" word)* ":"? | quoted-symbol       with nothing between the parts
    /// ```
    pub(super) fn selector(&'t self) -> impl Rule<'t, Selector<'a>> + Copy {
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
        plain.or(quoted.ignore_then(any()).map(|symbol: Token| {
            let text = self.tokens.text.get(symbol.span);
            Selector { text: &text[1..text.len() - 1], span: symbol.span }
        }))
    }
}

fn continues(tokens: Tokens, at: usize, bracket: Kind) -> bool {
    tokens.kind(at) == bracket && !tokens.get(at).starts_line()
}

/// Whether `name: {` follows the arguments of a send, of which there is at least one.
fn continues_with_keyword(tokens: Tokens, at: usize) -> bool {
    tokens.is_keyword_block(at) && tokens.kind(at - 1).closes() && tokens.kind(at - 2) != Kind::OpenParen
}
