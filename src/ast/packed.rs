//! How an expression is stored. A large program is mostly expressions, so each takes only two words.
//!
//! The common kinds hold one pointer and a short span. Any other lies apart in the arena.

use super::{Assignment, Binary, Block, Build, Chain, ExprKind, Name};
use crate::source::{Span, Text};

#[derive(Clone, Copy)]
pub struct Expr<'a>(Packed<'a>);

const _: () = assert!(size_of::<Option<Expr>>() <= 16);

#[derive(Clone, Copy)]
enum Packed<'a> {
    Name(ShortSpan, &'a Name<'a>),
    /// With the text that it is a part of.
    Integer(ShortSpan, &'a Text<'a>),
    Float(ShortSpan, &'a Text<'a>),
    Block(ShortSpan, &'a Block<'a>),
    Group(ShortSpan, &'a Expr<'a>),
    Chain(ShortSpan, &'a Chain<'a>),
    Binary(ShortSpan, &'a Binary<'a>),
    Assignment(ShortSpan, &'a Assignment<'a>),
    Apart(&'a Apart<'a>),
}

struct Apart<'a> {
    kind: ExprKind<'a>,
    span: Span,
}

/// It fits between a tag and a pointer.
#[derive(Clone, Copy)]
#[repr(C, packed(2))]
struct ShortSpan {
    length: u16,
    start: u32,
}

impl ShortSpan {
    #[inline]
    fn of(span: Span) -> Option<Self> {
        Some(Self { length: span.end.wrapping_sub(span.start).try_into().ok()?, start: span.start })
    }

    #[inline]
    fn whole(self) -> Span {
        Span::new(self.start, self.start + u32::from(self.length))
    }
}

impl<'a> Expr<'a> {
    #[inline(always)]
    pub fn kind(&self) -> ExprKind<'a> {
        match self.0 {
            Packed::Name(_, name) => ExprKind::Name(name),
            Packed::Integer(span, text) => ExprKind::Integer(text.get(span.whole())),
            Packed::Float(span, text) => ExprKind::Float(text.get(span.whole())),
            Packed::Block(_, block) => ExprKind::Block(block),
            Packed::Group(_, inner) => ExprKind::Group(inner),
            Packed::Chain(_, chain) => ExprKind::Chain(chain),
            Packed::Binary(_, binary) => ExprKind::Binary(binary),
            Packed::Assignment(_, assignment) => ExprKind::Assignment(assignment),
            Packed::Apart(apart) => apart.kind,
        }
    }

    #[inline]
    pub fn span(&self) -> Span {
        match self.0 {
            Packed::Name(span, _)
            | Packed::Integer(span, _)
            | Packed::Float(span, _)
            | Packed::Block(span, _)
            | Packed::Group(span, _)
            | Packed::Chain(span, _)
            | Packed::Binary(span, _)
            | Packed::Assignment(span, _) => span.whole(),
            Packed::Apart(apart) => apart.span,
        }
    }

    /// Has the processor fetch what a pass in the order of the text will soon come to. An arena grows
    /// downwards, and on a large program waiting for it would take a tenth of the time.
    #[inline]
    pub fn read_ahead(&self) {
        for distance in [128, 132] {
            branches::prefetch_read_data::<_, 0>(std::ptr::from_ref(self).wrapping_sub(distance));
        }
    }

    // These need no look at the text of a number, as `kind` does.

    #[inline]
    pub fn is_plain_number(&self) -> bool {
        matches!(
            self.0,
            Packed::Integer(..)
                | Packed::Float(..)
                | Packed::Apart(Apart { kind: ExprKind::Integer(_) | ExprKind::Float(_), .. })
        )
    }

    /// This expression without the parentheses around it.
    #[inline]
    pub fn ungrouped(&self) -> &Self {
        let mut expr = self;
        while let Packed::Group(_, inner) | Packed::Apart(&Apart { kind: ExprKind::Group(inner), .. }) =
            expr.0
        {
            expr = inner;
        }
        expr
    }

    #[inline]
    pub fn name(&self) -> Option<&'a Name<'a>> {
        match self.0 {
            Packed::Name(_, name) | Packed::Apart(&Apart { kind: ExprKind::Name(name), .. }) => Some(name),
            _ => None,
        }
    }

    #[inline]
    pub fn is_block(&self) -> bool {
        matches!(
            self.ungrouped().0,
            Packed::Block(..) | Packed::Apart(Apart { kind: ExprKind::Block(_), .. })
        )
    }
}

impl<'a> Build<'a> {
    #[inline(always)]
    pub fn expr(&self, kind: ExprKind<'a>, span: Span) -> Expr<'a> {
        Expr(match (ShortSpan::of(span), kind) {
            (Some(span), ExprKind::Name(name)) => Packed::Name(span, name),
            (Some(span), ExprKind::Block(block)) => Packed::Block(span, block),
            (Some(span), ExprKind::Group(inner)) => Packed::Group(span, inner),
            (Some(span), ExprKind::Chain(chain)) => Packed::Chain(span, chain),
            (Some(span), ExprKind::Binary(binary)) => Packed::Binary(span, binary),
            (Some(span), ExprKind::Assignment(assignment)) => Packed::Assignment(span, assignment),
            _ => Packed::Apart(self.arena.alloc(Apart { kind, span })),
        })
    }

    /// The integer that `text` has at `span`.
    #[inline]
    pub fn integer_in(&self, text: &'a Text<'a>, span: Span) -> Expr<'a> {
        let long = || self.expr(ExprKind::Integer(text.get(span)), span);
        ShortSpan::of(span).map_or_else(long, |span| Expr(Packed::Integer(span, text)))
    }

    #[inline]
    pub fn float_in(&self, text: &'a Text<'a>, span: Span) -> Expr<'a> {
        let long = || self.expr(ExprKind::Float(text.get(span)), span);
        ShortSpan::of(span).map_or_else(long, |span| Expr(Packed::Float(span, text)))
    }
}
