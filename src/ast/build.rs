//! Makes nodes in an arena. Each takes the span of what it stands for.

use bumpalo_herd::{Herd, Member};

use super::{
    Argument, Assignment, Block, Cascade, Chain, Expr, ExprKind, Link, LinkKind, Name, Selector, Word,
};
use crate::source::Span;

pub struct Build<'a> {
    pub arena: Member<'a>,
}

/// From the start of `first` to the end of `last`. A node that a reader has made up may stand out of order.
fn over(first: Span, last: Span) -> Span {
    Span::new(first.start, last.end.max(first.end))
}

impl<'a> Build<'a> {
    pub fn new(herd: &'a Herd) -> Self {
        Self { arena: herd.get() }
    }

    pub fn text(&self, text: &str) -> &'a str {
        self.arena.alloc_str(text)
    }

    pub fn slice<T>(&self, items: Vec<T>) -> &'a [T] {
        self.arena.alloc_slice_fill_iter(items)
    }

    /// The same expression, standing for other text.
    pub fn moved(&self, expr: Expr<'a>, span: Span) -> Expr<'a> {
        self.expr(expr.kind(), span)
    }

    #[inline]
    pub fn name(&self, text: &'a str, span: Span) -> Expr<'a> {
        self.expr(ExprKind::Name(self.arena.alloc(Name::new(Word { text, span }))), span)
    }

    pub fn string(&self, text: &str, span: Span) -> Expr<'a> {
        self.expr(ExprKind::String(self.text(text)), span)
    }

    pub fn array(&self, elements: Vec<Expr<'a>>, span: Span) -> Expr<'a> {
        self.expr(ExprKind::Array(self.slice(elements)), span)
    }

    pub fn literal_block(&self, block: Block<'a>) -> Expr<'a> {
        let span = block.span;
        self.expr(ExprKind::Block(self.arena.alloc(block)), span)
    }

    pub fn arguments(&self, values: Vec<Expr<'a>>) -> &'a [Argument<'a>] {
        self.arena.alloc_slice_fill_iter(values.into_iter().map(|value| Argument { keyword: None, value }))
    }

    /// A send of a whole selector, which stands at `span`.
    pub fn link(&self, selector: &'a str, span: Span, values: Vec<Expr<'a>>) -> Link<'a> {
        let whole = values.last().map_or(span, |last| over(span, last.span()));
        Link {
            kind: LinkKind::Send(self.arena.alloc(Selector { text: selector, span }), self.arguments(values)),
            span: whole,
        }
    }

    pub fn chain(&self, head: Expr<'a>, links: Vec<Link<'a>>) -> Expr<'a> {
        self.chain_of(head, self.slice(links))
    }

    /// Without links it is `head` itself.
    #[inline]
    pub fn chain_of(&self, head: Expr<'a>, links: &'a [Link<'a>]) -> Expr<'a> {
        let Some(last) = links.last() else { return head };
        self.expr(ExprKind::Chain(self.arena.alloc(Chain { head, links })), over(head.span(), last.span))
    }

    /// A send to a name, both of which stand for the start of `span`.
    pub fn call(&self, name: &'a str, selector: &'a str, values: Vec<Expr<'a>>, span: Span) -> Expr<'a> {
        let start = Span::at(span.start);
        self.moved(self.chain(self.name(name, start), vec![self.link(selector, start, values)]), span)
    }

    /// Without parts it is `receiver` itself.
    pub fn cascade(&self, receiver: Expr<'a>, parts: &'a [&'a [Link<'a>]]) -> Expr<'a> {
        let Some(last) = parts.last().and_then(|part| part.last()) else { return receiver };
        self.expr(
            ExprKind::Cascade(self.arena.alloc(Cascade { receiver, parts })),
            over(receiver.span(), last.span),
        )
    }

    /// Without targets it is `value` itself.
    pub fn assign(&self, targets: Vec<Expr<'a>>, value: Expr<'a>) -> Expr<'a> {
        let Some(span) = targets.first().map(|first| over(first.span(), value.span())) else { return value };
        self.expr(
            ExprKind::Assignment(self.arena.alloc(Assignment { targets: self.slice(targets), value })),
            span,
        )
    }
}
