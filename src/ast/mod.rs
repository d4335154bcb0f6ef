//! The tree that every reader makes of a file. Nodes live in an arena, so dropping them never recurses.
//!
//! Comments are kept beside the tree, by their spans. Chains are flat lists, not nested nodes.

mod build;
mod class;
mod expr;
mod name;
mod packed;
mod spelling;
pub mod trivia;

use crate::source::{Span, Text};
pub use build::Build;
pub use class::{Annotation, Class, FieldKind, Member, MemberKind, Method, RAW_PRAGMA, Side};
pub use expr::{Argument, Assignment, Binary, Binding, Cascade, Chain, ExprKind, Link, LinkKind, Verbatim};
pub use name::{Name, Selector, Word};
pub use packed::Expr;
pub use spelling::{
    RESERVED, byte_of, integer_parts, is_capitalised, is_identifier, is_operator, is_path, is_reserved,
    is_word_part, words_of,
};

/// How the sends of a file are to be taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Ordinary,
    /// As stsc3 reads it.
    Stsc3,
    /// Smalltalk in another spelling, to which nothing is added.
    Exact,
    /// Exact too, with Smalltalk's own operators and comments.
    Smalltalk,
    /// The same from chunks, in whose comments each `!` is doubled.
    SmalltalkChunks,
}

impl Notation {
    pub fn is_exact(self) -> bool {
        self == Self::Exact || self.is_smalltalk()
    }

    pub fn is_smalltalk(self) -> bool {
        matches!(self, Self::Smalltalk | Self::SmalltalkChunks)
    }
}

#[derive(Clone)]
pub struct File<'a> {
    pub notation: Notation,
    pub text: Text<'a>,
    pub items: Vec<Item<'a>>,
    /// Every comment with its delimiters, in order.
    pub comments: Vec<Span>,
    /// The text that was left out of the tree because it has errors.
    pub skipped: Vec<Span>,
}

impl<'a> File<'a> {
    /// A file of which nothing could be read.
    pub fn unreadable(text: Text<'a>) -> Self {
        let skipped = vec![text.span(0, text.all.len())];
        Self { notation: Notation::Ordinary, text, items: Vec::new(), comments: Vec::new(), skipped }
    }

    pub fn is_exact(&self) -> bool {
        self.notation.is_exact()
    }

    pub fn statements(&self) -> impl DoubleEndedIterator<Item = &Statement<'a>> {
        self.items.iter().filter_map(Item::statement)
    }

    /// Where an item starts; for the number of items, the end of the file.
    pub fn start_of(&self, item: usize) -> u32 {
        self.items.get(item).map_or(self.text.end(), |item| item.span().start)
    }
}

#[derive(Clone, Copy)]
pub enum Item<'a> {
    Class(&'a Class<'a>),
    Statement(Statement<'a>),
}

impl<'a> Item<'a> {
    pub fn statement(&self) -> Option<&Statement<'a>> {
        if let Self::Statement(statement) = self { Some(statement) } else { None }
    }

    pub fn span(&self) -> Span {
        match self {
            Self::Class(class) => class.span,
            Self::Statement(statement) => statement.span,
        }
    }
}

/// One variable or argument, with what follows its `=`. Only a class's variables have accessors.
pub struct Declaration<'a> {
    pub name: Name<'a>,
    pub value: Option<Expr<'a>>,
    pub accessors: Accessors,
}

/// The methods that `<` and `>` ask for.
#[derive(Clone, Copy, Default)]
pub struct Accessors {
    pub getter: bool,
    pub setter: bool,
}

impl<'a> Declaration<'a> {
    /// One without a value or accessors.
    pub fn of(word: Word<'a>) -> Self {
        Self { name: Name::new(word), value: None, accessors: Accessors::default() }
    }

    pub fn accessor_selectors(&self) -> impl Iterator<Item = String> + use<> {
        let (Accessors { getter, setter }, name) = (self.accessors, self.name.text);
        [getter.then(|| name.into()), setter.then(|| format!("{name}:"))].into_iter().flatten()
    }

    pub fn span(&self) -> Span {
        self.value.as_ref().map_or(self.name.span, |value| self.name.span.to(value.span()))
    }
}

pub struct Block<'a> {
    pub parameters: &'a [Declaration<'a>],
    pub statements: &'a [Statement<'a>],
    pub span: Span,
}

impl<'a> Block<'a> {
    /// Each statement, with the limit of the comments that trail it.
    pub fn statements_with_limits(&self) -> impl Iterator<Item = (&'a Statement<'a>, u32)> + use<'a> {
        trivia::with_limits(self.statements, |statement| statement.span.start, self.span.end)
    }

    /// What the `var` statements of this body declare.
    pub fn variables(&self) -> impl Iterator<Item = &'a Declaration<'a>> + use<'a> {
        self.statements.iter().flat_map(Statement::declarations)
    }
}

#[derive(Clone, Copy)]
pub struct Statement<'a> {
    pub kind: StatementKind<'a>,
    pub span: Span,
}

impl<'a> Statement<'a> {
    pub fn of(expr: Expr<'a>) -> Self {
        Self { span: expr.span(), kind: StatementKind::Expr(expr) }
    }

    /// What it is, if it is only an expression.
    pub fn expr_kind(&self) -> Option<ExprKind<'a>> {
        if let StatementKind::Expr(expr) = self.kind { Some(expr.kind()) } else { None }
    }

    /// Its own expression, or the values that it declares.
    pub fn expressions(&self) -> impl Iterator<Item = &Expr<'a>> {
        let own = if let StatementKind::Expr(expr) | StatementKind::Return(expr) = &self.kind {
            Some(expr)
        } else {
            None
        };
        own.into_iter().chain(self.declarations().iter().filter_map(|declaration| declaration.value.as_ref()))
    }

    pub fn declarations(&self) -> &'a [Declaration<'a>] {
        if let StatementKind::Var(declarations) = self.kind { declarations } else { &[] }
    }
}

#[derive(Clone, Copy)]
pub enum StatementKind<'a> {
    Var(&'a [Declaration<'a>]),
    Return(Expr<'a>),
    Expr(Expr<'a>),
    Annotation(&'a Annotation<'a>),
}
