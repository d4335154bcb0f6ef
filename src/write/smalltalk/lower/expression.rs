//! Names, sends, operators and assignments.

use std::borrow::Cow;

use bumpalo::collections::Vec as ArenaVec;

use super::Lower;
use crate::ast::{self, Argument, ExprKind, LinkKind};
use crate::resolve::{is_capitalised, is_reserved, message};
use crate::source::limits;
use crate::write::smalltalk::Format;
use crate::write::smalltalk::build::{line, name, node, unary};
use crate::write::smalltalk::tree::{Commented, Expr, Form, Kind, Message, Needs, Origin, Sends};

impl<'t, 'a> Lower<'t, 'a> {
    pub(super) fn expr(&mut self, expr: &'a ast::Expr<'a>) -> Expr<'t> {
        let before = self.comments_before(expr.span.start);
        let Expr { kind, .. } = limits::deeper(|| self.uncommented(expr));
        self.commented(before, Expr { kind, origin: Origin::at(expr.span.start) }, None)
    }

    fn uncommented(&mut self, expr: &'a ast::Expr<'a>) -> Expr<'t> {
        let end = expr.span.end;
        match expr.kind {
            ExprKind::Name(name) => self.name(name),
            ExprKind::Integer(text) => node(self.integer(text)),
            ExprKind::Float(text) => node(self.float(text)),
            ExprKind::String(text) => self.string(text),
            ExprKind::Symbol(text) => self.symbol(text),
            ExprKind::Character(character) => self.character(character),
            ExprKind::LiteralArray(elements) => {
                let elements = self.elements(elements.iter(), end);
                self.literal_array(elements)
            }
            ExprKind::Array(elements) => {
                let elements = self.elements(elements.iter(), end);
                self.array(elements)
            }
            ExprKind::Dictionary(entries) => self.entries(entries, end),
            ExprKind::Block(block) => self.block(block, Needs::Nothing),
            ExprKind::Group(inner) => self.element(inner, None, end),
            ExprKind::Chain(chain) => self.chain(&chain.head, chain.links, None),
            ExprKind::Binary(binary) => self.binary(binary),
            ExprKind::Assignment(assignment) => self.assignment(assignment.targets, &assignment.value),
        }
    }

    #[inline]
    fn commented(&self, before: Option<&'t str>, expr: Expr<'t>, after: Option<&'t str>) -> Expr<'t> {
        match (before, after) {
            (None, None) => expr,
            _ => {
                Expr { kind: Kind::Commented(self.build.0.alloc(Commented { before, expr, after })), ..expr }
            }
        }
    }

    /// An element of a list that closes at `close`, with the comment that follows it.
    fn element(&mut self, element: &'a ast::Expr<'a>, next: Option<u32>, close: u32) -> Expr<'t> {
        let expr = self.expr(element);
        let after = self.trivia.after_element(element.span.end, next, close);
        self.commented(None, expr, self.keep(after))
    }

    fn elements(
        &mut self,
        elements: impl ExactSizeIterator<Item = &'a ast::Expr<'a>>,
        close: u32,
    ) -> &'t [Expr<'t>] {
        let mut lowered = ArenaVec::with_capacity_in(elements.len(), self.build.0);
        let mut elements = elements.peekable();
        while let Some(element) = elements.next() {
            lowered.push(self.element(element, elements.peek().map(|next| next.span.start), close));
        }
        lowered.into_bump_slice()
    }

    fn entries(&mut self, entries: &'a [Argument<'a>], close: u32) -> Expr<'t> {
        let mut pairs = ArenaVec::with_capacity_in(2 * entries.len(), self.build.0);
        for (index, entry) in entries.iter().enumerate() {
            let Some(key) = entry.keyword else { continue };
            let before = self.comments_before(key.span.start);
            pairs.push(self.commented(
                before,
                Expr { kind: Kind::Symbol(key.text), origin: Origin::at(key.span.start) },
                None,
            ));
            pairs.push(self.element(&entry.value, entries.get(index + 1).map(Argument::start), close));
        }
        self.dictionary(pairs.into_bump_slice())
    }

    #[inline]
    pub(super) fn spell(&self, word: &'t str) -> &'t str {
        match self.whole.names.spell(word) {
            Cow::Borrowed(word) => word,
            Cow::Owned(word) => self.build.text(&word),
        }
    }

    pub(super) fn variable(&self, name: &ast::Name<'a>) -> &'t str {
        name.variable().map_or_else(|| self.spell(name.text), |index| self.whole.names.variable(index))
    }

    fn name(&mut self, used: &ast::Name<'a>) -> Expr<'t> {
        let program = self.whole.program;
        match used.text {
            "pi" | "inf" if program.is_free(used) => self.constant(used.text),
            "TestCase" | "TestSuite" | "TestResult"
                if program.is_free(used) && program.classes.find(used.text).is_none() =>
            {
                self.uses.sunit = true;
                name(used.text)
            }
            global if program.is_free(used) && !is_reserved(global) => self.global(used),
            _ => name(self.variable(used)),
        }
    }

    /// A name that is no variable of the program.
    fn global(&self, used: &ast::Name<'a>) -> Expr<'t> {
        let (build, program, settings) = (self.build, self.whole.program, self.whole.settings);
        let (spelled, system) = (self.variable(used), self.dialect.system);
        let look_up = |rest: &[_]| {
            build.send(
                name("Smalltalk"),
                &[build.keyword(&[&[("at", node(Kind::Symbol(spelled)))], rest].concat())],
            )
        };
        if program.classes.find(used.text).is_some() {
            return if settings.format == Format::Workspace && !self.in_class {
                look_up(&[])
            } else {
                name(spelled)
            };
        }
        // The code is compiled before the global is made.
        if self.dialect.reports_undeclared
            && program.made_globals.contains(used.text)
            && !system.has(used.text)
        {
            return look_up(&[("ifAbsent", build.block(&[], &[line(name("nil"))]))]);
        }
        // In a class a lower-case name is inherited, which the driver checks beforehand.
        let is_doubtful = || (!self.in_class || is_capitalised(used.text)) && !system.always_has(used.text);
        match settings.tracing_driver().filter(|_| is_doubtful()) {
            Some(driver) => {
                let offset = node(Kind::Integer(build.text(&used.span.start.to_string())));
                let class = build.send(name("self"), &[unary("class")]);
                let parts = [("valueOf", node(Kind::Symbol(spelled))), ("in", class), ("at", offset)];
                build.send(
                    Expr { origin: Origin::at(used.span.start), ..name(driver) },
                    &[build.keyword(&parts)],
                )
            }
            None => name(spelled),
        }
    }

    /// With `stored`, the last link is an index, and that is what is put there.
    fn chain(
        &mut self,
        head: &'a ast::Expr<'a>,
        mut links: &'a [ast::Link<'a>],
        stored: Option<(&'a [ast::Expr<'a>], &'a ast::Expr<'a>)>,
    ) -> Expr<'t> {
        let mut receiver = self.expr(head);
        let mut messages = ArenaVec::with_capacity_in(links.len(), self.build.0);
        let to_super = receiver.is_super();
        if let Some(construction) = self.root_class_side.filter(|_| to_super)
            && let Some(made) = construction.super_constructor(self, &links[0])
        {
            (receiver, links) = (made, &links[1..]);
        }
        for (index, link) in links.iter().enumerate() {
            let start = if let LinkKind::Send(selector, _) = link.kind {
                selector.span.start
            } else {
                link.span.start
            };
            let comment = self.comments_before(start);
            let mut form = self.link(link, self.needs_of_loop(head, &links[..index], link));
            if let (Some((targets, value)), Form::Keyword(&[at]), true) =
                (stored, form, index + 1 == links.len())
            {
                form = Form::Keyword(self.build.0.alloc([at, ("put", self.assignment(targets, value))]));
            }
            // Only `super initialize` can reach for one that the system lacks.
            if !matches!(form, Form::Unary("initialize")) || to_super && index == 0 {
                self.uses.note_send(&form);
            }
            let form = self.sendable(form, (index == 0).then_some(&receiver));
            messages.push(Message { form, comment, origin: Origin::at(start) });
        }
        self.sends(receiver, messages.into_bump_slice())
    }

    fn sends(&self, receiver: Expr<'t>, messages: &'t [Message<'t>]) -> Expr<'t> {
        match messages {
            [] => receiver,
            _ => Expr { kind: Kind::Chain(self.build.0.alloc(Sends { receiver, messages })), ..receiver },
        }
    }

    /// `needs` is for a block that is its last argument.
    pub(super) fn link(&mut self, link: &'a ast::Link<'a>, needs: Needs) -> Form<'t, Expr<'t>> {
        let close = link.span.end;
        match link.kind {
            LinkKind::Send(selector, []) => Form::Unary(self.spell(selector.text)),
            LinkKind::Send(selector, [operand]) if message::is_operator(selector.text) => {
                Form::Binary(selector.text, self.element(&operand.value, None, close))
            }
            LinkKind::Send(selector, arguments) => self.keywords(selector.text, arguments, close, needs),
            LinkKind::Call(arguments) if message::has_keywords(arguments) => {
                self.keywords("", arguments, close, needs)
            }
            LinkKind::Call(arguments) => {
                let elements = self.elements(arguments.iter().map(|argument| &argument.value), close);
                let array = Expr { origin: Origin::at(link.span.start), ..self.array(elements) };
                Form::Keyword(self.build.0.alloc([("apply", array)]))
            }
            LinkKind::Index(index) => {
                Form::Keyword(self.build.0.alloc([("at", self.element(index, None, close))]))
            }
        }
    }

    fn keywords(
        &mut self,
        selector: &'a str,
        arguments: &'a [Argument<'a>],
        close: u32,
        needs: Needs,
    ) -> Form<'t, Expr<'t>> {
        let mut parts: ArenaVec<(&str, Expr)> = ArenaVec::with_capacity_in(arguments.len(), self.build.0);
        for (index, (keyword, argument)) in message::keywords(selector, arguments).zip(arguments).enumerate()
        {
            let value = match argument.value.ungrouped().kind {
                ExprKind::Block(block) if needs != Needs::Nothing && index + 1 == arguments.len() => {
                    let before = self.comments_before(block.span.start);
                    let block = Expr { origin: Origin::at(block.span.start), ..self.block(block, needs) };
                    self.commented(before, block, None)
                }
                _ => self.element(&argument.value, arguments.get(index + 1).map(Argument::start), close),
            };
            parts.push((self.spell(keyword), value));
        }
        Form::Keyword(parts.into_bump_slice())
    }

    fn binary(&mut self, binary: &'a ast::Binary<'a>) -> Expr<'t> {
        let notation = self.notation;
        let receiver = self.expr(&binary.first);
        let mut messages = ArenaVec::with_capacity_in(binary.rest.len(), self.build.0);
        for (operator, source) in binary.rest {
            let comment = self.comments_before(operator.span.start);
            let operand = self.expr(source);
            let form = match message::short_circuit(operator.text, notation) {
                Some(keyword) => {
                    let is_block = matches!(operand.uncommented().kind, Kind::Block(_));
                    let block = if is_block { operand } else { self.build.block(&[], &[line(operand)]) };
                    Form::Keyword(self.build.0.alloc([(keyword, block)]))
                }
                None => Form::Binary(message::operator_selector(operator.text, notation), operand),
            };
            self.uses.note_send(&form);
            messages.push(Message {
                form: self.sendable(form, None),
                comment,
                origin: Origin::at(operator.span.start),
            });
        }
        self.sends(receiver, messages.into_bump_slice())
    }

    fn assignment(&mut self, targets: &'a [ast::Expr<'a>], value: &'a ast::Expr<'a>) -> Expr<'t> {
        let Some((target, rest)) = targets.split_first() else { return self.expr(value) };
        limits::deeper(|| match target.kind {
            ExprKind::Name(name) => {
                let value = self.assignment(rest, value);
                Expr { origin: Origin::at(name.span.start), ..self.build.assign(self.variable(name), value) }
            }
            ExprKind::Chain(chain) => self.chain(&chain.head, chain.links, Some((rest, value))),
            // The resolver has reported it.
            _ => self.assignment(rest, value),
        })
    }
}
