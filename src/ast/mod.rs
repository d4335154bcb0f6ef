//! The tree that every reader makes of a file. Nodes live in an arena, so dropping them never recurses.
//!
//! Comments are kept beside the tree, by their spans. Chains are flat lists, not nested nodes.

pub mod trivia;

use std::sync::atomic::{AtomicU32, Ordering};

use crate::source::{Span, Text};

/// Which of the ways of reading C-Smalltalk a file is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Ordinary,
    /// As stsc3 reads it.
    Stsc3,
}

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

    /// Where an item starts; for the number of items, the end of the file.
    pub fn start_of(&self, item: usize) -> u32 {
        self.items.get(item).map_or(self.text.end(), |item| item.span().start)
    }
}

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

/// `Name : Superclass { ... }`, or the extension `+ Name { ... }`.
pub struct Class<'a> {
    pub name: Word<'a>,
    pub superclass: Option<Word<'a>>,
    pub is_extension: bool,
    pub members: &'a [Member<'a>],
    pub span: Span,
}

impl<'a> Class<'a> {
    /// Each declared variable, with the side that it belongs to.
    pub fn fields(&self) -> impl Iterator<Item = (Side, &'a Declaration<'a>)> + use<'a> {
        self.members.iter().flat_map(|member| {
            let declarations =
                if let MemberKind::Fields(declarations) = member.kind { declarations } else { &[] };
            declarations.iter().map(|declaration| (member.side, declaration))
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
            MemberKind::Fields(_) => None,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Side {
    Class,
    Instance,
}

impl Side {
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
    /// `var ...;` or `classvar ...;`
    Fields(&'a [Declaration<'a>]),
    Method(Method<'a>),
}

pub struct Method<'a> {
    pub name: Selector<'a>,
    pub block: Block<'a>,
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

impl Declaration<'_> {
    pub fn span(&self) -> Span {
        self.value.as_ref().map_or(self.name.span, |value| self.name.span.to(value.span))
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

pub struct Statement<'a> {
    pub kind: StatementKind<'a>,
    pub span: Span,
}

impl<'a> Statement<'a> {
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

pub enum StatementKind<'a> {
    Var(&'a [Declaration<'a>]),
    Return(Expr<'a>),
    Expr(Expr<'a>),
}

pub struct Expr<'a> {
    pub kind: ExprKind<'a>,
    pub span: Span,
}

impl<'a> Expr<'a> {
    /// Adds the expressions that stand directly inside this one to `parts`.
    pub fn push_parts(&self, parts: &mut Vec<&'a Self>) {
        match self.kind {
            ExprKind::LiteralArray(elements) | ExprKind::Array(elements) => parts.extend(elements),
            ExprKind::Dictionary(entries) => parts.extend(entries.iter().map(|entry| &entry.value)),
            ExprKind::Block(block) => parts.extend(block.statements.iter().flat_map(Statement::expressions)),
            ExprKind::Group(inner) => parts.push(inner),
            ExprKind::Chain(chain) => {
                parts.extend([&chain.head].into_iter().chain(chain.links.iter().flat_map(Link::operands)))
            }
            ExprKind::Binary(binary) => parts
                .extend([&binary.first].into_iter().chain(binary.rest.iter().map(|(_, operand)| operand))),
            ExprKind::Assignment(assignment) => {
                parts.extend(assignment.targets.iter().chain([&assignment.value]))
            }
            _ => {}
        }
    }

    /// This expression and all those inside it, in no particular order.
    pub fn descendants(&'a self) -> impl Iterator<Item = &'a Self> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || waiting.pop().inspect(|expr| expr.push_parts(&mut waiting)))
    }

    /// This expression without the parentheses around it.
    pub fn ungrouped(&self) -> &Self {
        let mut expr = self;
        while let ExprKind::Group(inner) = expr.kind {
            expr = inner;
        }
        expr
    }
}

pub enum ExprKind<'a> {
    Name(&'a Name<'a>),
    /// As written, sign and radix included.
    Integer(&'a str),
    Float(&'a str),
    /// With its escapes replaced.
    String(&'a str),
    Symbol(&'a str),
    Character(char),
    /// Its elements are literals, and the names `nil`, `true` and `false`.
    LiteralArray(&'a [Expr<'a>]),
    Array(&'a [Expr<'a>]),
    /// Every entry has a keyword.
    Dictionary(&'a [Argument<'a>]),
    Block(&'a Block<'a>),
    /// `(e)`
    Group(&'a Expr<'a>),
    Chain(&'a Chain<'a>),
    Binary(&'a Binary<'a>),
    Assignment(&'a Assignment<'a>),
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
    Send(Selector<'a>, &'a [Argument<'a>]),
    Call(&'a [Argument<'a>]),
    Index(&'a Expr<'a>),
}

pub struct Argument<'a> {
    pub keyword: Option<&'a Word<'a>>,
    pub value: Expr<'a>,
}

impl Argument<'_> {
    pub fn start(&self) -> u32 {
        self.keyword.map_or(self.value.span, |keyword| keyword.span).start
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

/// A piece of text that is not a variable: a class name, keyword or operator.
#[derive(Clone, Copy)]
pub struct Word<'a> {
    pub text: &'a str,
    pub span: Span,
}

/// What names a message or a method: `size`, `at:put:`, `+` or `','`.
#[derive(Clone, Copy)]
pub struct Selector<'a> {
    /// Without the quotes.
    pub text: &'a str,
    pub span: Span,
}

impl Selector<'_> {
    pub fn is_quoted(&self) -> bool {
        (self.span.end - self.span.start) as usize > self.text.len()
    }
}

/// A use or a declaration of a variable.
pub struct Name<'a> {
    pub text: &'a str,
    pub span: Span,
    /// Set once by the resolver. It is atomic so that threads can share the tree afterwards.
    variable: AtomicU32,
}

impl<'a> Name<'a> {
    const UNBOUND: u32 = u32::MAX;

    pub fn new(word: Word<'a>) -> Self {
        Self { text: word.text, span: word.span, variable: AtomicU32::new(Self::UNBOUND) }
    }

    pub fn bind(&self, variable: usize) {
        self.variable.store(variable as u32, Ordering::Relaxed);
    }

    /// The index of the variable that this names; `None` for `self`, `nil` and other outside names.
    pub fn variable(&self) -> Option<usize> {
        let index = self.variable.load(Ordering::Relaxed);
        (index != Self::UNBOUND).then_some(index as usize)
    }
}

/// The sign, the radix if one is written, and the digits of an integer that has been checked.
pub fn integer_parts(text: &str) -> (&str, Option<u32>, &str) {
    let (sign, number) = text.split_at(usize::from(text.starts_with('-')));
    match number.split_once(['x', 'X', 'r']) {
        Some(("0", digits)) => (sign, Some(16), digits),
        Some((radix, digits)) => (sign, radix.parse().ok(), digits),
        None => (sign, None, number),
    }
}
