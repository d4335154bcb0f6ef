//! Makes the blocks, methods and classes that these languages stand for.

use crate::ast::{
    Block, Build, Class, Declaration, Expr, FieldKind, File, Item, Member, MemberKind, Method, Notation,
    Selector, Side, Statement, StatementKind, Word,
};
use crate::source::{Span, Text, limits};

/// The names of a method's arguments.
pub const ARGUMENTS: [&str; limits::ARGUMENTS] =
    ["a", "b", "c", "d", "e", "f", "g", "h", "i", "j", "k", "l", "m", "n", "o"];

pub fn file<'a>(text: Text<'a>, items: Vec<Item<'a>>, comments: Vec<Span>) -> File<'a> {
    File { notation: Notation::Ordinary, text, items, comments, skipped: Vec::new() }
}

fn answer(expr: Expr) -> Statement {
    Statement { span: expr.span(), kind: StatementKind::Return(expr) }
}

/// `word` with a capital, after `prefix`.
pub fn prefixed(prefix: &str, word: &str) -> String {
    let mut letters = word.chars();
    prefix.chars().chain(letters.next().map(|first| first.to_ascii_uppercase())).chain(letters).collect()
}

impl<'a> Build<'a> {
    fn declarations(&self, names: &[&'a str], at: u32) -> &'a [Declaration<'a>] {
        let declare = |&text| Declaration::of(Word { text, span: Span::at(at) });
        self.arena.alloc_slice_fill_iter(names.iter().map(declare))
    }

    /// `statements`, after one that declares the `variables`.
    pub fn declaring(&self, variables: &[&'a str], mut statements: Vec<Statement<'a>>) -> Vec<Statement<'a>> {
        if let Some(at) = statements.first().filter(|_| !variables.is_empty()).map(|first| first.span.start) {
            statements.insert(
                0,
                Statement { span: Span::at(at), kind: StatementKind::Var(self.declarations(variables, at)) },
            );
        }
        statements
    }

    fn body(&self, parameters: &[&'a str], statements: Vec<Statement<'a>>, span: Span) -> Block<'a> {
        Block {
            parameters: self.declarations(parameters, span.start),
            statements: self.slice(statements),
            span,
        }
    }

    pub fn block(&self, parameters: &[&'a str], statements: Vec<Statement<'a>>, span: Span) -> Expr<'a> {
        self.literal_block(self.body(parameters, statements, span))
    }

    /// It answers the value of its last statement, or nil.
    pub fn method(
        &self,
        side: Side,
        selector: &'a str,
        parameters: &[&'a str],
        mut statements: Vec<Statement<'a>>,
        span: Span,
    ) -> Member<'a> {
        let last = statements.pop().and_then(|last| last.expressions().next().copied());
        statements.push(answer(last.unwrap_or_else(|| self.name("nil", Span::at(span.end)))));
        let name = Selector { text: selector, span: Span::at(span.start) };
        Member {
            side,
            span,
            kind: MemberKind::Method(Method { name, block: self.body(parameters, statements, span) }),
        }
    }

    pub fn fields(&self, kind: FieldKind, names: &[&'a str], at: u32) -> Member<'a> {
        Member {
            side: kind.side(),
            span: Span::at(at),
            kind: MemberKind::Fields(kind, self.declarations(names, at)),
        }
    }

    /// Without a `superclass` it is an extension.
    pub fn class(
        &self,
        name: &'a str,
        superclass: Option<&'a str>,
        members: Vec<Member<'a>>,
        span: Span,
    ) -> Item<'a> {
        let word = |text| Word { text, span: Span::at(span.start) };
        Item::Class(self.arena.alloc(Class {
            name: word(name),
            superclass: superclass.map(word),
            is_extension: superclass.is_none(),
            comment: None,
            members: self.slice(members),
            span,
        }))
    }

    /// Gives every object these methods, at the end of the `runtime`. `body` makes each from its name
    /// in the language and its arguments.
    pub fn extend_object(
        &self,
        runtime: &mut File<'a>,
        methods: impl Iterator<Item = (&'a str, &'a str)>,
        body: impl Fn(&'a str, Vec<Expr<'a>>, Span) -> Expr<'a>,
    ) {
        let span = Span::at(runtime.text.end());
        let method = |(name, selector): (&'a str, &'a str)| {
            let parameters = &ARGUMENTS[..selector.matches(':').count().min(ARGUMENTS.len())];
            let value = body(name, parameters.iter().map(|own| self.name(own, span)).collect(), span);
            self.method(Side::Instance, selector, parameters, vec![Statement::of(value)], span)
        };
        let members: Vec<Member> = methods.map(method).collect();
        if !members.is_empty() {
            runtime.items.push(self.class("Object", None, members, span));
        }
    }
}
