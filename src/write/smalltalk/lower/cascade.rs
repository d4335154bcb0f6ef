//! Cascades. Smalltalk's own has one message in each part, so any other becomes statements in a block.

use super::Lower;
use crate::ast::{self, Binding, Link, LinkKind, is_operator, is_reserved};
use crate::resolve::message;
use crate::write::smalltalk::build::{line, name, node, unary};
use crate::write::smalltalk::dialect::Compiler;
use crate::write::smalltalk::tree::{Expr, Kind, Line, Message, Sends};

/// Whether some compiler inlines the send, and so may refuse it in a cascade.
fn may_be_inlined(link: &Link) -> bool {
    let Some((selector, arguments)) = link.message() else { return false };
    match message::first_part(selector) {
        "whileTrue" | "whileFalse" | "repeat" | "ifTrue" | "ifFalse" | "ifNil" | "ifNotNil" | "caseOf" => {
            true
        }
        "and" | "or" | "to" | "timesRepeat" => arguments.last().is_some_and(|last| last.value.is_block()),
        _ => false,
    }
}

/// Whether Smalltalk can write these sends in a row: unary ones, binary ones, and one with keywords.
fn needs_no_parentheses(links: &[Link]) -> bool {
    let binding = |link: &Link| match link.kind {
        LinkKind::Send(_, []) => Binding::Unary,
        LinkKind::Send(selector, _) if is_operator(selector.text) => Binding::Binary,
        _ => Binding::Keyword,
    };
    links.windows(2).all(|pair| binding(&pair[0]) <= binding(&pair[1]).min(Binding::Binary))
}

impl<'t, 'a> Lower<'t, 'a> {
    pub(super) fn cascade(&mut self, cascade: &'a ast::Cascade<'a>) -> Expr<'t> {
        let receiver = self.expr(&cascade.receiver);
        let is_plain = |(index, part): (usize, &&[Link])| match part {
            [only] => self.is_exact() || !may_be_inlined(only),
            _ => {
                self.is_exact()
                    && self.dialect.compiler != Compiler::Gst
                    && index > 0
                    && needs_no_parentheses(part)
            }
        };
        if cascade.parts.iter().enumerate().all(is_plain) && (self.is_exact() || !receiver.is_super()) {
            let messages: Vec<Message> =
                cascade.parts.iter().flat_map(|part| self.part(receiver, cascade, part)).collect();
            let sends = self.build.0.alloc(Sends { receiver, messages: self.build.slice(&messages) });
            return node(Kind::Cascade(sends));
        }
        if self.is_fixed(&cascade.receiver) {
            let lines = self.statements_for(*receiver.uncommented(), cascade);
            let run = self.build.send(self.build.block(&[], &lines), &[unary("value")]);
            return self.with_comments_of(receiver, run);
        }
        let own = self.receiver_name(cascade);
        self.cascades += 1;
        let lines = self.statements_for(name(own), cascade);
        self.cascades -= 1;
        self.build.tell(self.build.block(&[own], &lines), &[("value", receiver)])
    }

    fn part(
        &mut self,
        receiver: Expr<'t>,
        cascade: &'a ast::Cascade<'a>,
        part: &'a [Link<'a>],
    ) -> Vec<Message<'t>> {
        let Kind::Chain(sends) = self.send_links(receiver, &cascade.receiver, part, None).kind else {
            return Vec::new();
        };
        sends
            .messages
            .iter()
            .enumerate()
            .map(|(index, &message)| Message { continues: index > 0, ..message })
            .collect()
    }

    fn statements_for(&mut self, receiver: Expr<'t>, cascade: &'a ast::Cascade<'a>) -> Vec<Line<'t>> {
        cascade
            .parts
            .iter()
            .map(|part| line(self.send_links(receiver, &cascade.receiver, part, None)))
            .collect()
    }

    /// Whether an expression is a name or a number that means the same each time.
    fn is_fixed(&self, expr: &ast::Expr<'a>) -> bool {
        let is_constant = |name: &ast::Name| match self.whole.program.variable(name) {
            Some(variable) => {
                !variable.is_reassigned && !variable.is_free() && self.whole.program.session.is_none()
            }
            None => is_reserved(name.text) && name.text != "thisContext",
        };
        matches!(expr.kind(), ast::ExprKind::Integer(_)) || expr.ungrouped().name().is_some_and(is_constant)
    }

    /// Where blocks share their variables, two cascades that can run at once need two names.
    fn receiver_name(&self, cascade: &ast::Cascade) -> &'t str {
        let kept = self.whole.program.bindings.sightings.kept_cascades.get(&cascade.parts[0][0].span.start);
        let (stem, number) = match kept.filter(|_| self.dialect.shares_block_variables) {
            Some(&number) => ("ownReceiver", number),
            None => ("theReceiver", self.cascades),
        };
        self.build.text(&self.whole.names.nth_unmentioned(stem, number))
    }
}
