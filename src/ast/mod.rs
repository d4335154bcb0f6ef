//! The tree that every reader makes of a file. Nodes live in an arena, so dropping them never recurses.
//!
//! Comments are kept beside the tree, by their spans. Chains are flat lists, not nested nodes.

mod class;
pub mod trivia;

use std::sync::atomic::{AtomicU32, Ordering};

use crate::source::{Span, Text};
pub use class::{Annotation, Class, FieldKind, Member, MemberKind, Method, RAW_PRAGMA, Side};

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

#[derive(Clone, Copy)]
pub struct Statement<'a> {
    pub kind: StatementKind<'a>,
    pub span: Span,
}

impl<'a> Statement<'a> {
    pub fn of(expr: Expr<'a>) -> Self {
        Self { span: expr.span, kind: StatementKind::Expr(expr) }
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

#[derive(Clone, Copy)]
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
            ExprKind::Cascade(cascade) => {
                let links = cascade.parts.iter().flat_map(|part| part.iter());
                parts.extend([&cascade.receiver].into_iter().chain(links.flat_map(Link::operands)))
            }
            ExprKind::Verbatim(verbatim) => parts.extend(verbatim.reads.iter().chain(verbatim.writes)),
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

    pub fn name(&self) -> Option<&'a Name<'a>> {
        if let ExprKind::Name(name) = self.kind { Some(name) } else { None }
    }

    pub fn is_block(&self) -> bool {
        matches!(self.ungrouped().kind, ExprKind::Block(_))
    }

    pub fn is_literal(&self) -> bool {
        match self.kind {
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

    /// This expression without the parentheses around it.
    pub fn ungrouped(&self) -> &Self {
        let mut expr = self;
        while let ExprKind::Group(inner) = expr.kind {
            expr = inner;
        }
        expr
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
    Send(Selector<'a>, &'a [Argument<'a>]),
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

/// Whether a name is `Space::Name`.
pub fn is_path(name: &str) -> bool {
    name.as_bytes().contains(&b':')
}

/// A use or a declaration of a variable, or the name of a global.
pub struct Name<'a> {
    pub text: &'a str,
    pub span: Span,
    /// Set by the resolver. It is atomic so that threads can share the tree afterwards.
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

    /// Forgets what an earlier resolving of the same tree has found.
    pub fn unbind(&self) {
        self.variable.store(Self::UNBOUND, Ordering::Relaxed);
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

pub fn is_operator(selector: &str) -> bool {
    !selector.is_empty() && selector.bytes().all(|byte| b"!@%&*-+=|<>?/~\\,^".contains(&byte))
}

pub fn is_identifier(text: &str) -> bool {
    text.starts_with(|c: char| !c.is_ascii_digit())
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

/// The value of an integer that is a byte.
pub fn byte_of(text: &str) -> Option<u8> {
    let (sign, radix, digits) = integer_parts(text);
    let radix = Some(radix.unwrap_or(10)).filter(|radix| (2..=36).contains(radix) && sign.is_empty())?;
    u8::from_str_radix(digits, radix).ok()
}
