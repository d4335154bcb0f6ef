//! Cascades. Smalltalk's own has one message in each part, so any other becomes statements in a block.

use super::Lower;
use crate::ast::{self, Link};
use crate::resolve::{is_reserved, message};
use crate::write::smalltalk::build::{line, name, node, unary};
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

impl<'t, 'a> Lower<'t, 'a> {
    pub(super) fn cascade(&mut self, cascade: &'a ast::Cascade<'a>) -> Expr<'t> {
        let receiver = self.expr(&cascade.receiver);
        let is_plain = |part: &&[Link]| matches!(part, [only] if self.is_exact() || !may_be_inlined(only));
        if cascade.parts.iter().all(is_plain) && (self.is_exact() || !receiver.is_super()) {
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

    /// The message of a part that has just one.
    fn part(
        &mut self,
        receiver: Expr<'t>,
        cascade: &'a ast::Cascade<'a>,
        part: &'a [Link<'a>],
    ) -> Option<Message<'t>> {
        match self.send_links(receiver, &cascade.receiver, part, None).kind {
            Kind::Chain(sends) => sends.messages.first().copied(),
            _ => None,
        }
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
        matches!(expr.kind, ast::ExprKind::Integer(_)) || expr.ungrouped().name().is_some_and(is_constant)
    }

    /// Where blocks share their variables, two cascades that can run at once need two names.
    fn receiver_name(&self, cascade: &ast::Cascade) -> &'t str {
        let kept = self.whole.program.sightings.kept_cascades.get(&cascade.parts[0][0].span.start);
        let (stem, number) = match kept.filter(|_| self.dialect.shares_block_variables) {
            Some(&number) => ("ownReceiver", number),
            None => ("theReceiver", self.cascades),
        };
        self.build.text(&self.whole.names.nth_unmentioned(stem, number))
    }
}
