//! Expressions, in the order in which they are evaluated.

use super::{MOST_REPORTS, Walk};
use crate::ast::{
    Argument, Assignment, Binary, Cascade, Chain, Expr, ExprKind, Link, LinkKind, Name, Notation, Selector,
    Verbatim,
};
use crate::diagnostic::Code;
use crate::diagnostic::catalogue::{lints, text};
use crate::resolve::{Timing, Warnings, checks, globals, message, precedence};
use crate::source::limits;

impl<'a> Walk<'_, 'a> {
    #[inline]
    pub(super) fn expr(&mut self, expr: &'a Expr<'a>) {
        expr.read_ahead();
        if !expr.is_plain_number() {
            self.any_expr(expr);
        }
    }

    fn any_expr(&mut self, expr: &'a Expr<'a>) {
        match expr.kind() {
            _ if self.reports.len() >= MOST_REPORTS => {}
            ExprKind::Name(name) => self.read(name),
            ExprKind::Integer(_)
            | ExprKind::Float(_)
            | ExprKind::String(_)
            | ExprKind::Symbol(_)
            | ExprKind::Numeral(_)
            | ExprKind::Character(_) => {}
            ExprKind::ByteArray(elements) => self.reports.extend(elements.iter().filter_map(checks::byte)),
            ExprKind::Array(elements) | ExprKind::LiteralArray(elements) => {
                limits::deeper(|| elements.iter().for_each(|element| self.expr(element)))
            }
            ExprKind::Dictionary(entries) => {
                limits::deeper(|| entries.iter().for_each(|entry| self.expr(&entry.value)))
            }
            ExprKind::Block(block) => limits::deeper(|| self.block(block, Timing::Later)),
            ExprKind::Group(inner) => limits::deeper(|| self.expr(inner)),
            ExprKind::Chain(chain) => limits::deeper(|| self.chain(chain)),
            ExprKind::Cascade(cascade) => limits::deeper(|| self.cascade(cascade)),
            ExprKind::Verbatim(verbatim) => {
                self.found.sightings.verbatim.push(expr.span());
                self.verbatim(verbatim);
            }
            ExprKind::Binary(binary) => limits::deeper(|| self.binary(binary)),
            ExprKind::Assignment(assignment) => self.assignment(assignment),
        }
    }

    /// Walks a receiver or an argument. `timing` is asked only if it is a block.
    fn operand(&mut self, operand: &'a Expr<'a>, timing: impl FnOnce() -> Timing) {
        match operand.ungrouped().kind() {
            ExprKind::Block(block) => self.block(block, timing()),
            _ => self.expr(operand),
        }
    }

    fn chain(&mut self, chain: &'a Chain<'a>) {
        checks::conditions(chain, self.notation, self.reports);
        self.operand(&chain.head, || match chain.links[0].kind {
            LinkKind::Send(selector, _) => Timing::of_receiver(selector.text),
            _ => Timing::Now,
        });
        self.links(&chain.head, chain.links);
    }

    fn cascade(&mut self, cascade: &'a Cascade<'a>) {
        if let Some(part) = cascade.parts.get(limits::CHAIN) {
            self.reports.push(text::too_long(part[0].span));
        }
        self.found.sightings.has_cascades = true;
        if self.scopes.depth.kept > 0 {
            let count = self.kept_cascades.entry(self.scopes.unit).or_default();
            self.found.sightings.kept_cascades.insert(cascade.parts[0][0].span.start, *count);
            *count += 1;
        }
        self.expr(&cascade.receiver);
        cascade.parts.iter().for_each(|part| self.links(&cascade.receiver, part));
    }

    /// Nothing is known of when it uses its variables, or how.
    fn verbatim(&mut self, verbatim: &'a Verbatim<'a>) {
        let outer = self.scopes.depth;
        (self.scopes.depth, self.scopes.sends) = (outer.inside(Timing::Later), self.scopes.sends + 1);
        verbatim.reads.iter().chain(verbatim.writes).filter_map(Expr::name).for_each(Name::unbind);
        for name in verbatim.reads.iter().filter_map(Expr::name) {
            if self.scopes.find(name.text).is_some() {
                self.read(name);
            }
        }
        for name in verbatim.writes.iter().filter_map(Expr::name) {
            if self.scopes.find(name.text).is_some() {
                self.assign(name, None);
            }
        }
        self.scopes.depth = outer;
    }

    fn links(&mut self, receiver: &Expr, links: &'a [Link<'a>]) {
        if let Some(link) = links.get(limits::CHAIN) {
            self.reports.push(text::too_long(link.span));
        }
        self.found.made_globals.extend(globals::stored_by(receiver, &links[0]));
        for link in links {
            if !self.notation.is_exact() {
                self.reports.extend(checks::joined_keyword(link, self.text, self.classes));
            }
            let is_variable = |name: &str| self.scopes.find(name).is_some();
            self.reports.extend(
                (self.notation == Notation::Ordinary)
                    .then(|| checks::period(link, self.text, is_variable))
                    .flatten(),
            );
            if self.warnings != Warnings::Bugs {
                self.reports.extend(checks::index_zero(link));
            }
            match &link.kind {
                LinkKind::Send(selector, arguments) => self.arguments(Some(selector), arguments),
                LinkKind::Call(arguments) => self.arguments(None, arguments),
                LinkKind::Index(index) => self.expr(index),
            }
            self.scopes.sends += u32::from(!message::only_computes(link));
        }
    }

    fn arguments(&mut self, selector: Option<&Selector<'a>>, arguments: &'a [Argument<'a>]) {
        self.reports.extend(message::check_arguments(selector, arguments));
        if !arguments.iter().any(|argument| argument.value.is_block()) {
            return arguments.iter().for_each(|argument| self.expr(&argument.value));
        }
        let (selector, classes) = (selector.map_or("", |selector| selector.text), self.classes);
        let mut first = None;
        for (keyword, argument) in message::keywords(selector, arguments).zip(arguments) {
            let first = *first.get_or_insert(keyword);
            self.operand(&argument.value, || Timing::of_argument(first, keyword, classes));
            // A loop goes on counting in its block's argument.
            if let ("to", ExprKind::Block(block)) = (first, argument.value.ungrouped().kind())
                && let Some(counter) = block.parameters.first().and_then(|counter| counter.name.variable())
            {
                self.scopes.variables[counter].outlives_send = true;
            }
        }
    }

    fn binary(&mut self, binary: &'a Binary<'a>) {
        if let Some((operator, _)) = binary.rest.get(limits::CHAIN) {
            return self.reports.push(text::too_long(operator.span));
        }
        self.expr(&binary.first);
        let grouping = checks::grouping(binary).filter(|_| self.notation != Notation::Stsc3);
        let is_linted = self.notation == Notation::Ordinary && self.warnings != Warnings::Bugs;
        self.reports.extend(grouping.or_else(|| is_linted.then(|| precedence::check(binary, self.text))?));
        if self.notation == Notation::Ordinary {
            self.reports.extend(
                (0..binary.rest.len())
                    .find_map(|index| checks::mistaken_operator(binary, index, self.text, self.classes)),
            );
        }
        for (index, (operator, operand)) in binary.rest.iter().enumerate() {
            let keyword = message::short_circuit(operator.text, self.notation);
            if keyword.is_some() {
                let left = (index == 0).then_some(&binary.first);
                let groups = left
                    .into_iter()
                    .chain([operand])
                    .filter(|side| matches!(side.kind(), ExprKind::Group(_)));
                self.reports.extend(groups.filter_map(|group| checks::condition(group, self.notation)));
            }
            let known = self.reports.len();
            match keyword {
                Some(_) => self.short_circuit(operand),
                None => self.expr(operand),
            }
            // In `a || b.m(c) ifTrue: { }` the keyword is meant for the whole expression, and a dot would not be.
            if matches!(operand.kind(), ExprKind::Chain(_)) {
                for report in
                    self.reports[known..].iter_mut().filter(|report| report.code == Code::JoinedKeyword)
                {
                    *report = report.clone().help_instead_of_edits(lints::RECEIVER_IN_PARENTHESES);
                }
            }
        }
    }

    /// The right side of `&&` or `||`, which is a block even if it has no braces.
    fn short_circuit(&mut self, operand: &'a Expr<'a>) {
        let outer = self.scopes.depth;
        self.scopes.depth = outer.inside(Timing::Now);
        self.operand(operand, || Timing::Now);
        self.scopes.depth = outer;
    }

    fn assignment(&mut self, assignment: &'a Assignment<'a>) {
        let Assignment { targets, value } = assignment;
        if let Some(target) = targets.get(limits::NESTING) {
            return self.reports.push(text::too_deep(target.span()));
        }
        for (index, target) in targets.iter().enumerate() {
            if !matches!(target.kind(), ExprKind::Name(_)) {
                self.reports.extend(checks::target(target, targets.get(index + 1).unwrap_or(value), value));
                self.found.made_globals.extend(globals::indexed_by(target));
                self.expr(target);
            }
        }
        self.expr(value);
        for (index, target) in targets.iter().enumerate() {
            if let ExprKind::Name(name) = target.kind() {
                self.assign(name, Some(targets.get(index + 1).unwrap_or(value)));
            }
        }
    }
}
