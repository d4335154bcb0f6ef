//! Expressions, from assignment down to the primaries.

use chumsky::prelude::*;

use super::{Grammar, Rule, continuing, token};
use crate::ast::{Argument, Assignment, Binary, Chain, Expr, ExprKind, Link, LinkKind, Selector, Word};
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
    /// chain     = primary (send | arguments | "[" expression "]")*
    /// send      = "." selector arguments? block*
    /// arguments = "(" list(keyword? expression) ")"
    /// ```
    fn chain(&'t self, expression: impl Rule<'t, Expr<'a>>) -> impl Rule<'t, Expr<'a>> {
        let block = self
            .block(expression.clone())
            .map(|block| Expr { span: block.span, kind: ExprKind::Block(self.arena.alloc(block)) })
            .boxed();
        let argument = self
            .keyword()
            .or_not()
            .then(expression.clone())
            .map(|(keyword, value)| Argument { keyword, value });
        let arguments =
            self.list(argument).delimited_by(continuing(Kind::OpenParen), token(Kind::CloseParen));

        let no_arguments =
            self.ahead(|tokens, at| !continues(tokens, at, Kind::OpenParen)).map(|()| Vec::new());
        let trailing =
            self.ahead(|tokens, at| continues(tokens, at, Kind::OpenBrace)).ignore_then(block.clone());
        let send_arguments =
            no_arguments.or(arguments.clone()).foldl(trailing.repeated(), |mut arguments, value| {
                arguments.push(Argument { keyword: None, value });
                arguments
            });
        let send = token(Kind::Dot).ignore_then(self.selector()).then(send_arguments);
        let index = expression
            .clone()
            .then_ignore(token(Kind::Comma).or_not())
            .delimited_by(continuing(Kind::OpenSquare), token(Kind::CloseSquare));
        let link = choice((
            send.map(|(selector, arguments)| LinkKind::Send(selector, self.slice(arguments))),
            arguments.map(|arguments| LinkKind::Call(self.slice(arguments))),
            index.map(|index| LinkKind::Index(self.arena.alloc(index))),
        ))
        .map_with(|kind, e| Link { kind, span: self.span(e.span()) });

        self.primary(expression, block).then(link.repeated().collect::<Vec<_>>()).map(|(head, links)| {
            match links.last() {
                None => head,
                Some(last) => Expr {
                    span: head.span.to(last.span),
                    kind: ExprKind::Chain(self.arena.alloc(Chain { head, links: self.slice(links) })),
                },
            }
        })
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
