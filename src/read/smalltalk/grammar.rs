//! The chumsky grammar of expressions and statements. Every send becomes a link with its whole selector.

use chumsky::error::Cheap;
use chumsky::input::InputRef;
use chumsky::prelude::*;

use super::Context;
use super::lexer::{Kind, Token, skip};
use crate::ast::{Binding, Block, Declaration, Expr, ExprKind, Link, Statement, StatementKind, Word};
use crate::read::token::{Boxed, Extra, Rule, cover, token};
use crate::source::Span;

/// Takes as many tokens as `length` answers for those that are left, and answers them.
fn run<'t>(
    length: impl Fn(&[Token]) -> Option<usize> + Copy + 't,
) -> impl Rule<'t, Kind, &'t [Token]> + Copy {
    custom(move |input: &mut InputRef<'t, '_, &'t [Token], Extra>| {
        let (start, rest) = (input.cursor(), input.slice_from(&input.cursor()..));
        let length = length(rest).ok_or_else(|| Cheap::new(input.span_since(&start)))?;
        (0..length).for_each(|_| input.skip());
        Ok(&rest[..length])
    })
}

pub fn is_negative(tokens: &[Token]) -> bool {
    matches!(tokens, [minus, number, ..] if (minus.kind, number.kind) == (Kind::Minus, Kind::Number) && minus.touches(*number))
}

/// How many tokens make the operator that starts `tokens`.
pub fn operator_length(tokens: &[Token]) -> Option<usize> {
    let goes_on = |&at: &usize| {
        tokens[at].kind.is_operator() && tokens[at - 1].touches(tokens[at]) && !is_negative(&tokens[at..])
    };
    // Cuis has `^` as an operator too.
    (tokens.first()?.kind.is_operator() || tokens[0].kind == Kind::Caret)
        .then(|| 1 + (1..tokens.len()).take_while(goes_on).count())
}

impl<'t, 'a: 't> Context<'a> {
    /// ```text
    /// statements = "."* ("^"? expression "."*)*        with a period between any two
    /// ```
    pub(super) fn statements(
        &'t self,
        expression: Boxed<'t, Kind, Expr<'a>>,
    ) -> Boxed<'t, Kind, Vec<Statement<'a>>> {
        let statement = token(Kind::Caret).or_not().then(expression).map(|(caret, expr)| match caret {
            Some(caret) => Statement { span: caret.to(expr.span()), kind: StatementKind::Return(expr) },
            None => Statement { span: expr.span(), kind: StatementKind::Expr(expr) },
        });
        let periods = token(Kind::Period).repeated().at_least(1);
        statement
            .separated_by(periods)
            .allow_leading()
            .allow_trailing()
            .collect()
            .then_ignore(periods.or_not())
            .boxed()
    }

    /// ```text
    /// expression = (name ":=")* primary chained (";" chained)*
    /// chained    = messages ("::" messages)*             Cuis's way to do without parentheses
    /// ```
    pub(super) fn expression(&'t self) -> Boxed<'t, Kind, Expr<'a>> {
        recursive(|expression| {
            let primary = self.primary(expression.boxed()).boxed();
            let chained = self
                .messages(primary.clone())
                .separated_by(token(Kind::Colon).repeated().exactly(2))
                .collect::<Vec<_>>();
            let messages = chained.map(|groups| groups.into_iter().flatten().collect::<Vec<_>>()).boxed();
            let part = token(Kind::Semicolon).ignore_then(messages.clone().filter(|links| !links.is_empty()));
            let sends = group((primary, messages, part.repeated().collect::<Vec<_>>()))
                .try_map(|(head, links, parts), span| self.sends(head, links, parts).ok_or(Cheap::new(span)));
            let is_target = |tokens: &[Token]| {
                matches!(
                    tokens,
                    [Token { kind: Kind::Name | Kind::Path, .. }, Token { kind: Kind::Assign, .. }, ..]
                )
                .then_some(2)
            };
            let targets =
                run(is_target).map(|tokens| self.variable(tokens[0])).repeated().collect::<Vec<_>>();
            targets.then(sends).map(|(targets, value)| self.build.assign(targets, value))
        })
        .boxed()
    }

    /// ```text
    /// messages = name* binary* (keyword primary name* binary*)*
    /// binary   = operator primary name*
    /// ```
    fn messages(&'t self, primary: Boxed<'t, Kind, Expr<'a>>) -> impl Rule<'t, Kind, Vec<Link<'a>>> {
        let unaries = token(Kind::Name)
            .map(|name| self.build.link(self.text.get(name), name, Vec::new()))
            .repeated()
            .collect::<Vec<_>>();
        let operand = primary.clone().then(unaries).map(|(head, links)| self.build.chain(head, links));
        let binary = run(|tokens| self.operator_length(tokens)).then(operand).map(|(operator, operand)| {
            self.build.link(self.as_written(cover(operator)), cover(operator), vec![operand])
        });
        let tighter = unaries.foldl(binary.repeated(), |mut links, link| {
            links.push(link);
            links
        });
        let argument = primary.then(tighter.clone()).map(|(head, links)| self.build.chain(head, links));
        let parts = token(Kind::Keyword).then(argument).repeated().collect::<Vec<_>>();
        tighter.then(parts).map(|(mut links, parts)| {
            if let Some(&(first, _)) = parts.first() {
                let selector: String = parts.iter().map(|(keyword, _)| self.text.get(*keyword)).collect();
                links.push(self.build.link(
                    self.build.text(&selector),
                    first,
                    parts.into_iter().map(|(_, value)| value).collect(),
                ));
            }
            links
        })
    }

    /// ```text
    /// primary = name | literal | "(" expression ")" | "{" statements "}" | block | "##(" body ")" | "`" body "`"
    /// block   = "[" ((":" name)+ "|")? body "]"
    /// body    = ("|" name* "|")? statements
    /// ```
    fn primary(&'t self, expression: Boxed<'t, Kind, Expr<'a>>) -> impl Rule<'t, Kind, Expr<'a>> {
        let (bar, statements) = (token(Kind::Bar), self.statements(expression.clone()));
        let temporaries = token(Kind::Name).repeated().delimited_by(bar, bar).to_slice().or_not();
        let body = temporaries.then(statements.clone()).map(|(temporaries, mut statements)| {
            statements.splice(0..0, temporaries.and_then(|tokens| self.temporaries(tokens)));
            statements
        });
        let names =
            token(Kind::Colon).ignore_then(token(Kind::Name)).repeated().at_least(1).collect::<Vec<_>>();
        let parameters = names.then_ignore(bar.or(token(Kind::CloseSquare).rewind())).or_not();
        let block =
            parameters.then(body.clone()).delimited_by(token(Kind::OpenSquare), token(Kind::CloseSquare));
        let early = choice((
            body.clone().delimited_by(token(Kind::HashHashParen), token(Kind::CloseParen)),
            run(|tokens| starts_backquotes(tokens).then_some(1))
                .ignore_then(body)
                .then_ignore(token(Kind::Backquote)),
        ));
        let kind = choice((
            expression
                .delimited_by(token(Kind::OpenParen), token(Kind::CloseParen))
                .map(|inner| ExprKind::Group(self.build.arena.alloc(inner))),
            block.map_with(|(parameters, statements), e| {
                let parameters = parameters
                    .unwrap_or_default()
                    .into_iter()
                    .map(|span: Span| Declaration::of(Word { text: self.text.get(span), span }));
                let (parameters, span) =
                    (self.build.arena.alloc_slice_fill_iter(parameters), cover(e.slice()));
                ExprKind::Block(self.build.arena.alloc(Block {
                    parameters,
                    statements: self.build.slice(statements),
                    span,
                }))
            }),
            statements
                .delimited_by(token(Kind::OpenBrace), token(Kind::CloseBrace))
                .map_with(|elements, e| self.array(cover(e.slice()), elements)),
            early.map_with(|statements, e| {
                self.verbatim(cover(e.slice()), self.build.slice(statements), Binding::Unary)
            }),
        ));
        choice((
            select! { token @ Token { kind: Kind::Name | Kind::Path, .. } => token }
                .map(|name| self.variable(name)),
            run(literal_length).map(|tokens| self.literal(tokens)),
            kind.map_with(|kind, e| self.build.expr(kind, cover(e.slice()))),
        ))
    }

    /// One with a `^` in it stays Smalltalk.
    fn array(&self, span: Span, statements: Vec<Statement<'a>>) -> ExprKind<'a> {
        if statements.iter().any(|own| matches!(own.kind, StatementKind::Return(_))) {
            return self.verbatim(span, self.build.slice(statements), Binding::Unary);
        }
        let element =
            |own: Statement<'a>| if let StatementKind::Expr(expr) = own.kind { Some(expr) } else { None };
        ExprKind::Array(self.build.slice(statements.into_iter().filter_map(element).collect()))
    }

    /// A cascade goes to the receiver of the last of `links`, so there has to be one.
    fn sends(&self, head: Expr<'a>, mut links: Vec<Link<'a>>, parts: Vec<Vec<Link<'a>>>) -> Option<Expr<'a>> {
        if parts.is_empty() {
            return Some(self.build.chain(head, links));
        }
        let first = vec![links.pop()?];
        let parts = [first].into_iter().chain(parts).map(|part| self.build.slice(part)).collect();
        Some(self.build.cascade(self.build.chain(head, links), self.build.slice(parts)))
    }
}

/// Whether a backquote opens, as it does if a value can follow it and another comes.
fn starts_backquotes(tokens: &[Token]) -> bool {
    let starts_value = |kind: Kind| {
        !kind.closes() && !matches!(kind, Kind::Period | Kind::Backquote | Kind::Keyword | Kind::Semicolon)
    };
    matches!(tokens, [Token { kind: Kind::Backquote, .. }, next, ..] if starts_value(next.kind))
}

/// ```text
/// literal = "-"? number | string | symbol | character | "#[" ... "]" | "#(" ... ")"
/// ```
fn literal_length(tokens: &[Token]) -> Option<usize> {
    match tokens.first()?.kind {
        kind if kind.is_literal() => Some(1),
        Kind::Minus => (tokens.get(1)?.kind == Kind::Number).then_some(2),
        Kind::HashParen | Kind::HashSquare => skip(tokens, 0),
        _ => None,
    }
}
