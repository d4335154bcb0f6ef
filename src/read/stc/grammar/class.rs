//! Class definitions and extensions.

use chumsky::prelude::*;

use super::{Grammar, Rule, token};
use crate::ast::{
    Accessors, Class, Declaration, Expr, FieldKind, Member, MemberKind, Method, Notation, Selector, Side,
};
use crate::read::stc::explain::Place;
use crate::read::stc::token::{Kind, Token};

impl<'t, 'a: 't> Grammar<'t, 'a> {
    /// ```text
    /// class = ("+" name | name (":" name)?) "{" (fields | annotation end | method)* "}"
    /// ```
    pub(super) fn class(&'t self, expression: impl Rule<'t, Expr<'a>>) -> impl Rule<'t, Class<'a>> {
        let name = select! { token @ Token { .. } if token.kind.is_class_name() => token }
            .map(|name| self.word(name));
        let annotation = self
            .annotation(expression.clone())
            .then_ignore(self.end(Place::Class))
            .map(|annotation| (Side::Instance, MemberKind::Annotation(annotation)));
        let member = choice((self.fields(expression.clone()), annotation, self.method(expression)))
            .map_with(|(side, kind), e| Member { side, kind, span: self.span(e.span()) });
        let members =
            self.sequence(member, Place::Class).delimited_by(token(Kind::OpenBrace), token(Kind::CloseBrace));
        group((token(Kind::Extend).or_not(), name, token(Kind::Colon).ignore_then(name).or_not(), members))
            .map_with(|(plus, name, superclass, members), e| Class {
                name,
                superclass,
                is_extension: plus.is_some(),
                comment: None,
                members,
                span: self.span(e.span()),
            })
            .boxed()
    }

    /// ```text
    /// fields = ("classvar" | "*"? "var") field ("," field)* end
    /// field  = ("<" | ">" | "<>")? declaration
    /// ```
    fn fields(&'t self, expression: impl Rule<'t, Expr<'a>>) -> impl Rule<'t, (Side, MemberKind<'a>)> {
        let accessors = choice((
            self.operator("<").to(Accessors { getter: true, setter: false }),
            self.operator(">").to(Accessors { getter: false, setter: true }),
            self.operator("<>").to(Accessors { getter: true, setter: true }),
            empty().to(Accessors::default()),
        ));
        let field = accessors
            .then(self.declaration(expression))
            .map(|(accessors, plain)| Declaration { accessors, ..plain });
        let fields = field.separated_by(token(Kind::Comma)).at_least(1).collect();
        let kind = choice((
            token(Kind::ClassVar).to(FieldKind::Class),
            token(Kind::Var).to(FieldKind::Instance),
            self.operator("*").then(token(Kind::Var)).to(FieldKind::ClassInstance),
        ));
        kind.then(fields)
            .map(|(kind, fields)| (kind.side(), MemberKind::Fields(kind, self.build.slice(fields))))
            .then_ignore(self.end(Place::Class))
    }

    /// ```text
    /// method = "*"? (selector | operator) block
    /// ```
    fn method(&'t self, expression: impl Rule<'t, Expr<'a>>) -> impl Rule<'t, (Side, MemberKind<'a>)> {
        let star =
            self.ahead(|tokens, at| tokens.is_operator(at, "*") && tokens.kind(at + 1) != Kind::OpenBrace);
        let side = star.then(any()).to(Side::Class).or(empty().to(Side::Instance));
        let stsc3 = self.notation == Notation::Stsc3;
        let operator = select! {
            Token { kind, span, .. } if kind == Kind::Operator || kind == Kind::Equals && stsc3 => span,
        };
        let name =
            self.selector().or(operator.map(|span| Selector { text: self.tokens.text.get(span), span }));
        side.then(
            name.then(self.block(expression)).map(|(name, block)| MemberKind::Method(Method { name, block })),
        )
    }
}
