//! Statements, declarations and blocks.

use chumsky::prelude::*;

use super::{Grammar, Rule, token};
use crate::ast::{Annotation, Block, Declaration, Expr, Statement, StatementKind};
use crate::read::stc::explain::Place;
use crate::read::stc::token::{Gap, Kind, Tokens};

impl<'t, 'a: 't> Grammar<'t, 'a> {
    /// ```text
    /// statement = ("var" declaration ("," declaration)* | "^" expression | annotation | expression) end
    /// ```
    pub(super) fn statement(
        &'t self,
        expression: impl Rule<'t, Expr<'a>>,
        place: Place,
    ) -> impl Rule<'t, Statement<'a>> {
        let declarations =
            self.declaration(expression.clone()).separated_by(token(Kind::Comma)).at_least(1).collect();
        let marked = choice((
            token(Kind::Var).ignore_then(declarations).map(|list| StatementKind::Var(self.build.slice(list))),
            token(Kind::Caret).ignore_then(expression.clone()).map(StatementKind::Return),
            self.annotation(expression.clone()).map(StatementKind::Annotation),
        ));
        let is_marked =
            |tokens: Tokens, at| matches!(tokens.kind(at), Kind::Var | Kind::Caret | Kind::Operator);
        self.either(is_marked, marked, expression.map(StatementKind::Expr))
            .map_with(|kind, e| Statement { kind, span: self.span(e.span()) })
            .then_ignore(self.end(place))
    }

    /// ```text
    /// annotation = "@" selector arguments?
    /// ```
    pub(super) fn annotation(
        &'t self,
        expression: impl Rule<'t, Expr<'a>>,
    ) -> impl Rule<'t, &'a Annotation<'a>> {
        let no_arguments =
            self.ahead(|tokens, at| tokens.kind(at) != Kind::OpenParen || tokens.get(at).starts_line());
        let arguments = no_arguments.to(&[][..]).or(self.arguments(expression));
        self.ahead(|tokens, at| tokens.is_annotation(at))
            .then(any())
            .ignore_then(self.selector().then(arguments).boxed())
            .map_with(|(name, arguments), e| {
                &*self.build.arena.alloc(Annotation { name, arguments, span: self.span(e.span()) })
            })
    }

    /// ```text
    /// end = before ";" or a closing bracket or the end of the file | at the top level, before an empty line
    /// ```
    pub(super) fn end(&'t self, place: Place) -> impl Rule<'t, ()> + Copy {
        self.ahead(move |tokens: Tokens, at| match tokens.kind(at) {
            Kind::Semicolon | Kind::CloseBrace | Kind::End => true,
            Kind::CloseParen => place == Place::Region,
            Kind::Dot | Kind::DotDot | Kind::Operator | Kind::Equals | Kind::Comma => false,
            _ => place == Place::TopLevel && tokens.get(at).gap == Gap::EmptyLine,
        })
    }

    /// ```text
    /// declaration = name ("=" value)?
    /// ```
    pub(super) fn declaration(&'t self, value: impl Rule<'t, Expr<'a>>) -> impl Rule<'t, Declaration<'a>> {
        token(Kind::Name)
            .then(token(Kind::Equals).ignore_then(value).or_not())
            .map(|(name, value)| Declaration { value, ..Declaration::of(self.word(name)) })
    }

    /// ```text
    /// block      = "{" parameters? statement* "}"
    /// parameters = "arg" list(declaration) end | "|" list(declaration) "|"
    /// ```
    /// A default value is an error, but it is parsed so that the error can say so.
    pub(super) fn block(&'t self, expression: impl Rule<'t, Expr<'a>>) -> impl Rule<'t, Block<'a>> {
        let bar = self.operator("|");
        // An operator in a default would take the closing bar for its own.
        let between_bars = self.list(self.declaration(self.atom())).delimited_by(bar, bar);
        let parameters = choice((
            token(Kind::Arg)
                .ignore_then(self.list(self.declaration(expression.clone())))
                .then_ignore(self.end(Place::Block)),
            between_bars,
            self.operator("||").map(|_| Vec::new()),
        ));
        let statements = self.sequence(self.statement(expression, Place::Block), Place::Block);
        parameters
            .or_not()
            .then(statements)
            .delimited_by(token(Kind::OpenBrace), token(Kind::CloseBrace))
            .map_with(|(parameters, statements), e| Block {
                parameters: self.build.slice(parameters.unwrap_or_default()),
                statements,
                span: self.span(e.span()),
            })
    }
}
