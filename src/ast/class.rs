//! Class definitions and extensions, and their members.

use super::{Argument, Block, Declaration, Selector, Word};
use crate::source::Span;

/// `Name : Superclass { ... }`, or the extension `+ Name { ... }`.
pub struct Class<'a> {
    pub name: Word<'a>,
    pub superclass: Option<Word<'a>>,
    pub is_extension: bool,
    /// From a file of Smalltalk. In C-Smalltalk it is among the file's comments.
    pub comment: Option<&'a str>,
    pub members: &'a [Member<'a>],
    pub span: Span,
}

impl<'a> Class<'a> {
    /// Each declared variable, with its kind.
    pub fn fields(&self) -> impl Iterator<Item = (FieldKind, &'a Declaration<'a>)> + use<'a> {
        let lists = self.members.iter().filter_map(|member| match member.kind {
            MemberKind::Fields(kind, declarations) => Some((kind, declarations)),
            _ => None,
        });
        lists.flat_map(|(kind, declarations)| declarations.iter().map(move |declaration| (kind, declaration)))
    }

    pub fn annotations(&self) -> impl Iterator<Item = &'a Annotation<'a>> + use<'a> {
        self.members.iter().filter_map(|member| match member.kind {
            MemberKind::Annotation(annotation) => Some(annotation),
            _ => None,
        })
    }

    /// Whether it gives instances this method without arguments.
    pub fn defines_unary(&self, selector: &str) -> bool {
        self.methods().any(|(side, method)| {
            side == Side::Instance && method.name.text == selector && method.block.parameters.is_empty()
        })
    }

    pub fn methods(&self) -> impl Iterator<Item = (Side, &'a Method<'a>)> + use<'a> {
        self.members.iter().filter_map(|member| match &member.kind {
            MemberKind::Method(method) => Some((member.side, method)),
            _ => None,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Side {
    Class,
    Instance,
}

impl Side {
    /// The class and the side that `Name` or `Name class` stands for.
    pub fn split(name: &str) -> (&str, Self) {
        name.strip_suffix(Self::Class.suffix()).map_or((name, Self::Instance), |class| (class, Self::Class))
    }

    /// What Smalltalk writes after the name of a class for this side of it.
    pub fn suffix(self) -> &'static str {
        if self == Self::Class { " class" } else { "" }
    }
}

pub struct Member<'a> {
    pub side: Side,
    pub kind: MemberKind<'a>,
    pub span: Span,
}

pub enum MemberKind<'a> {
    Fields(FieldKind, &'a [Declaration<'a>]),
    Method(Method<'a>),
    Annotation(&'a Annotation<'a>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FieldKind {
    /// `var`
    Instance,
    /// `*var`, of which the class and each subclass has its own.
    ClassInstance,
    /// `classvar`, which they all share with their instances.
    Class,
}

impl FieldKind {
    /// The side of its accessors and its initial value.
    pub fn side(self) -> Side {
        if self == Self::Instance { Side::Instance } else { Side::Class }
    }
}

/// The name of a pragma that is no message, and has all its text in one string.
pub const RAW_PRAGMA: &str = "<>";

/// `@name(arguments)`
pub struct Annotation<'a> {
    pub name: Selector<'a>,
    pub arguments: &'a [Argument<'a>],
    pub span: Span,
}

pub struct Method<'a> {
    pub name: Selector<'a>,
    pub block: Block<'a>,
}
