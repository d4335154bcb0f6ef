//! Expressions.

use super::{Block, Expr, Name, Selector, Statement, Word};
use crate::source::{Span, Text};

impl<'a> Expr<'a> {
    /// Visits the expressions that stand directly inside this one.
    #[inline]
    pub fn each_part(&self, mut visit: impl FnMut(&'a Self)) {
        match self.kind() {
            ExprKind::LiteralArray(elements) | ExprKind::Array(elements) => elements.iter().for_each(visit),
            ExprKind::Dictionary(entries) => entries.iter().for_each(|entry| visit(&entry.value)),
            ExprKind::Block(block) => {
                block.statements.iter().flat_map(Statement::expressions).for_each(visit)
            }
            ExprKind::Group(inner) => visit(inner),
            ExprKind::Chain(chain) => {
                visit(&chain.head);
                chain.links.iter().flat_map(Link::operands).for_each(visit)
            }
            ExprKind::Cascade(cascade) => {
                visit(&cascade.receiver);
                cascade.parts.iter().copied().flatten().flat_map(Link::operands).for_each(visit)
            }
            ExprKind::Verbatim(verbatim) => verbatim.reads.iter().chain(verbatim.writes).for_each(visit),
            ExprKind::Binary(binary) => {
                visit(&binary.first);
                binary.rest.iter().for_each(|(_, operand)| visit(operand))
            }
            ExprKind::Assignment(assignment) => {
                assignment.targets.iter().chain([&assignment.value]).for_each(visit)
            }
            _ => {}
        }
    }

    pub fn push_parts(&self, parts: &mut Vec<&'a Self>) {
        self.each_part(|part| parts.push(part));
    }

    /// This expression and all those inside it, in no particular order.
    pub fn descendants(&'a self) -> impl Iterator<Item = &'a Self> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || waiting.pop().inspect(|expr| expr.push_parts(&mut waiting)))
    }

    pub fn is_literal(&self) -> bool {
        match self.kind() {
            ExprKind::Name(name) => matches!(name.text, "nil" | "true" | "false"),
            ExprKind::Integer(_)
            | ExprKind::Float(_)
            | ExprKind::Numeral(_)
            | ExprKind::String(_)
            | ExprKind::Symbol(_)
            | ExprKind::Character(_)
            | ExprKind::LiteralArray(_)
            | ExprKind::ByteArray(_) => true,
            _ => false,
        }
    }
}

#[derive(Clone, Copy)]
pub enum ExprKind<'a> {
    Name(&'a Name<'a>),
    /// As written, sign and radix included.
    Integer(&'a str),
    Float(&'a str),
    /// Any other number of Smalltalk's, which is passed on: `1.25s2`, and in an exact file `1e10`.
    Numeral(&'a str),
    /// With its escapes replaced.
    String(&'a str),
    Symbol(&'a str),
    Character(char),
    /// Its elements are literals, and the names `nil`, `true` and `false`.
    LiteralArray(&'a [Expr<'a>]),
    /// Its elements are integers.
    ByteArray(&'a [Expr<'a>]),
    Array(&'a [Expr<'a>]),
    /// Every entry has a keyword.
    Dictionary(&'a [Argument<'a>]),
    Block(&'a Block<'a>),
    /// `(e)`
    Group(&'a Expr<'a>),
    Chain(&'a Chain<'a>),
    Cascade(&'a Cascade<'a>),
    Binary(&'a Binary<'a>),
    Assignment(&'a Assignment<'a>),
    Verbatim(&'a Verbatim<'a>),
}

/// `receiver..a(1)..b.c`. Each part starts with a send to the receiver.
pub struct Cascade<'a> {
    pub receiver: Expr<'a>,
    pub parts: &'a [&'a [Link<'a>]],
}

/// One expression of Smalltalk, which is passed on as it is.
pub struct Verbatim<'a> {
    pub text: Text<'a>,
    pub binding: Binding,
    /// What it has been parsed as. Only an editor looks into it.
    pub code: &'a [Statement<'a>],
    /// The names that it does not declare itself.
    pub reads: &'a [Expr<'a>],
    pub writes: &'a [Expr<'a>],
}

/// How loosely an expression of Smalltalk binds. It needs parentheses where a tighter one is wanted.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Binding {
    Unary,
    Binary,
    Keyword,
    Statement,
}

/// `head.send(x)[index](call)`, with at least one link.
pub struct Chain<'a> {
    pub head: Expr<'a>,
    pub links: &'a [Link<'a>],
}

pub struct Link<'a> {
    pub kind: LinkKind<'a>,
    pub span: Span,
}

impl<'a> Link<'a> {
    /// The selector as it is written and the arguments, unless it is an index. A call has an empty selector.
    pub fn message(&self) -> Option<(&'a str, &'a [Argument<'a>])> {
        match self.kind {
            LinkKind::Send(selector, arguments) => Some((selector.text, arguments)),
            LinkKind::Call(arguments) => Some(("", arguments)),
            LinkKind::Index(_) => None,
        }
    }

    /// Its arguments, or its index.
    pub fn operands(&self) -> impl Iterator<Item = &'a Expr<'a>> + use<'a> {
        let (index, arguments) = match self.kind {
            LinkKind::Send(_, arguments) | LinkKind::Call(arguments) => (None, arguments),
            LinkKind::Index(index) => (Some(index), &[][..]),
        };
        index.into_iter().chain(arguments.iter().map(|argument| &argument.value))
    }
}

pub enum LinkKind<'a> {
    /// Trailing blocks are among the arguments.
    Send(&'a Selector<'a>, &'a [Argument<'a>]),
    Call(&'a [Argument<'a>]),
    Index(&'a Expr<'a>),
}

#[derive(Clone, Copy)]
pub struct Argument<'a> {
    pub keyword: Option<&'a Word<'a>>,
    pub value: Expr<'a>,
}

impl Argument<'_> {
    pub fn start(&self) -> u32 {
        self.keyword.map_or(self.value.span(), |keyword| keyword.span).start
    }
}

/// `first + a * b`, with at least one operation.
pub struct Binary<'a> {
    pub first: Expr<'a>,
    pub rest: &'a [(Word<'a>, Expr<'a>)],
}

/// `a = c[i] = value`, with at least one target.
pub struct Assignment<'a> {
    pub targets: &'a [Expr<'a>],
    pub value: Expr<'a>,
}
