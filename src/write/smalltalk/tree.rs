//! The Smalltalk tree. A message holds its arguments, so their number always fits its selector.

use std::fmt;

use crate::ast::{Binding, Side};
use crate::image::shapes::Shape;

/// The offset in the source that a node stands for. Generated code has none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Origin(u32);

impl Origin {
    pub const NONE: Self = Self(u32::MAX);

    pub fn at(offset: u32) -> Self {
        Self(offset)
    }

    pub fn offset(self) -> Option<u32> {
        (self != Self::NONE).then_some(self.0)
    }
}

#[derive(Clone, Copy)]
pub struct Expr<'a> {
    pub kind: Kind<'a>,
    pub origin: Origin,
}

#[derive(Clone, Copy)]
pub enum Kind<'a> {
    Name(&'a str),
    /// `-7` or `16rFF`
    Integer(&'a str),
    /// A double: `1.5` or `1.5e-3`, always with a point.
    Float(&'a str),
    /// Any other number, as it is to be written.
    Numeral(&'a str),
    String(&'a str),
    Symbol(&'a str),
    Character(char),
    /// Its elements are literals, and the names `nil`, `true` and `false`.
    LiteralArray(&'a [Expr<'a>]),
    ByteArray(&'a [Expr<'a>]),
    Array(&'a [Expr<'a>]),
    Block(&'a Block<'a>),
    Assign(&'a (&'a str, Expr<'a>)),
    /// Each message goes to what the one before it answers.
    Chain(&'a Sends<'a>),
    /// Each message goes to the receiver.
    Cascade(&'a Sends<'a>),
    Commented(&'a Commented<'a>),
    Verbatim(&'a Verbatim<'a>),
}

/// An expression that the author wrote in Smalltalk.
pub struct Verbatim<'a> {
    pub text: &'a str,
    pub binding: Binding,
    /// The program's variables among its names.
    pub variables: &'a [&'a str],
}

impl Expr<'_> {
    #[inline]
    pub fn uncommented(&self) -> &Self {
        let mut expr = self;
        while let Kind::Commented(commented) = expr.kind {
            expr = &commented.expr;
        }
        expr
    }

    pub fn is_super(&self) -> bool {
        matches!(self.uncommented().kind, Kind::Name("super"))
    }

    /// Whether it may stand in a literal array.
    pub fn is_literal(&self) -> bool {
        match self.uncommented().kind {
            Kind::Name(name) => matches!(name, "nil" | "true" | "false"),
            Kind::Integer(_)
            | Kind::Float(_)
            | Kind::Numeral(_)
            | Kind::String(_)
            | Kind::Symbol(_)
            | Kind::Character(_)
            | Kind::LiteralArray(_)
            | Kind::ByteArray(_) => true,
            _ => false,
        }
    }
}

pub struct Commented<'a> {
    pub before: Option<&'a str>,
    pub expr: Expr<'a>,
    pub after: Option<&'a str>,
}

/// A receiver and at least one message.
pub struct Sends<'a> {
    pub receiver: Expr<'a>,
    pub messages: &'a [Message<'a>],
}

#[derive(Clone, Copy)]
pub struct Message<'a> {
    pub form: Form<'a, Expr<'a>>,
    /// In a cascade, it goes to what the message before it answers.
    pub continues: bool,
    /// Stands between the receiver and the message.
    pub comment: Option<&'a str>,
    pub origin: Origin,
}

/// A selector with an `A` for each argument. It displays as the selector.
#[derive(Clone, Copy)]
pub enum Form<'a, A> {
    Unary(&'a str),
    Binary(&'a str, A),
    /// Keywords have no colons here.
    Keyword(&'a [(&'a str, A)]),
}

impl<A> Form<'_, A> {
    pub fn arguments(&self) -> impl Iterator<Item = &A> {
        let (operand, parts) = match self {
            Self::Unary(_) => (None, &[][..]),
            Self::Binary(_, operand) => (Some(operand), &[][..]),
            Self::Keyword(parts) => (None, *parts),
        };
        operand.into_iter().chain(parts.iter().map(|(_, argument)| argument))
    }
}

impl<A> fmt::Display for Form<'_, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unary(name) | Self::Binary(name, _) => f.write_str(name),
            Self::Keyword(parts) => parts.iter().try_for_each(|(keyword, _)| write!(f, "{keyword}:")),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Block<'a> {
    pub parameters: &'a [&'a str],
    pub body: Body<'a>,
    pub needs: Needs,
}

/// What a block would lose if the dialect's compiler inlined it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Needs {
    Nothing,
    /// It is the body of a loop that has to be really sent.
    Sending,
    /// Its temporaries outlive it, so each run must have its own.
    OwnTemporaries,
}

#[derive(Clone, Copy, Default)]
pub struct Body<'a> {
    pub temporaries: &'a [&'a str],
    pub lines: &'a [Line<'a>],
}

pub type Line<'a> = crate::write::layout::Line<'a, Statement<'a>>;

#[derive(Clone, Copy)]
pub struct Statement<'a> {
    pub returns: bool,
    pub expr: Expr<'a>,
}

#[derive(Clone, Copy)]
pub struct Method<'a> {
    pub side: Side,
    pub pattern: Form<'a, &'a str>,
    pub category: Category<'a>,
    pub comment: Option<&'a str>,
    pub pragmas: &'a [Message<'a>],
    pub body: Body<'a>,
    pub origin: Origin,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Category<'a> {
    /// The author named it, or it tells which package an extension belongs to.
    Needed(&'a str),
    /// It is for the formats that must have one.
    Guessed(&'a str),
}

impl<'a> Category<'a> {
    pub fn name(self) -> &'a str {
        let (Self::Needed(name) | Self::Guessed(name)) = self;
        name
    }
}

/// A class definition with its methods, or just methods for a class that exists.
#[derive(Clone, Copy)]
pub struct Class<'a> {
    pub name: &'a str,
    /// `None` for an extension.
    pub definition: Option<Definition<'a>>,
    pub package: &'a str,
    /// A part of the package.
    pub tag: Option<&'a str>,
    /// `Space` or `Outer.Inner`, which is current while it loads.
    pub namespace: Option<&'a str>,
    /// Comments that stand before it, apart from the class comment.
    pub preface: &'a [&'a str],
    /// Comments inside it that belong to no method.
    pub notes: &'a [&'a str],
    pub methods: &'a [Method<'a>],
    pub origin: Origin,
}

#[derive(Clone, Copy)]
pub struct Definition<'a> {
    pub basis: Basis<'a>,
    pub shape: Option<&'static Shape>,
    pub comment: Option<&'a str>,
    pub instance_variables: &'a [&'a str],
    pub class_instance_variables: &'a [&'a str],
    pub class_variables: &'a [&'a str],
    /// Assignments to class variables that are part of the definition, as the bracket format allows.
    pub values: &'a [Line<'a>],
    pub pools: &'a [&'a str],
    pub traits: Option<Traits<'a>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Basis<'a> {
    Superclass(&'a str),
    Nil,
    Trait,
}

/// The traits that each side uses, as expressions.
#[derive(Clone, Copy)]
pub struct Traits<'a> {
    pub instance_side: &'a str,
    pub class_side: &'a str,
    /// The class side is not just that of each trait.
    pub differ: bool,
}

impl Class<'_> {
    /// The name that it has outside its namespace.
    pub fn path(&self) -> String {
        match self.namespace.filter(|_| self.definition.is_some()) {
            Some(space) => format!("{space}.{}", self.name),
            None => self.name.into(),
        }
    }

    /// The package with the tag.
    pub fn category(&self) -> String {
        self.tag.map_or(self.package.into(), |tag| format!("{}-{tag}", self.package))
    }
}
