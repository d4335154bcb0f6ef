//! Names, sends, operators and assignments.

use bumpalo::collections::Vec as ArenaVec;

use super::Lower;
use crate::ast::{self, Argument, ExprKind, LinkKind, is_capitalised, is_operator, is_reserved};
use crate::resolve::message;
use crate::source::limits;
use crate::write::layout::kept;
use crate::write::smalltalk::Format;
use crate::write::smalltalk::build::{line, name, node, unary};
use crate::write::smalltalk::tree::{Commented, Expr, Form, Kind, Message, Needs, Origin};

type Operation<'a> = (ast::Word<'a>, ast::Expr<'a>);

/// What follows the first `=` of an assignment.
#[derive(Clone, Copy)]
pub struct Stored<'a> {
    targets: &'a [ast::Expr<'a>],
    value: &'a ast::Expr<'a>,
}

/// Where the selector of a link starts, or else its bracket.
fn start_of(link: &ast::Link) -> u32 {
    if let LinkKind::Send(selector, _) = link.kind { selector.span.start } else { link.span.start }
}

impl<'t, 'a> Lower<'t, 'a> {
    #[inline]
    pub(super) fn expr(&mut self, expr: &'a ast::Expr<'a>) -> Expr<'t> {
        expr.read_ahead();
        // Half of all expressions are these.
        let kind = match expr.kind() {
            _ if self.trivia.has_before(expr.span().start) => return self.any_expr(expr),
            ExprKind::Name(name) => self.name(name).kind,
            ExprKind::Integer(text) => self.integer(text),
            ExprKind::Float(text) => self.float(text),
            _ => return self.any_expr(expr),
        };
        Expr { kind, origin: Origin::at(expr.span().start) }
    }

    fn any_expr(&mut self, expr: &'a ast::Expr<'a>) -> Expr<'t> {
        let before = self.comments_before(expr.span().start);
        let Expr { kind, .. } = limits::deeper(|| self.uncommented(expr));
        self.commented(before, Expr { kind, origin: Origin::at(expr.span().start) }, None)
    }

    fn uncommented(&mut self, expr: &'a ast::Expr<'a>) -> Expr<'t> {
        let end = expr.span().end;
        match expr.kind() {
            ExprKind::Name(name) => self.name(name),
            ExprKind::Integer(text) => node(self.integer(text)),
            ExprKind::Float(text) => node(self.float(text)),
            ExprKind::Numeral(text) => node(self.scaled(text)),
            ExprKind::String(text) => self.string(text),
            ExprKind::Symbol(text) => self.symbol(text),
            ExprKind::Character(character) => self.character(character),
            ExprKind::LiteralArray(elements) => {
                let elements = self.elements(elements.iter(), end);
                self.literal_array(elements)
            }
            ExprKind::ByteArray(elements) => node(Kind::ByteArray(self.elements(elements.iter(), end))),
            ExprKind::Verbatim(verbatim) => {
                self.trivia.skip(end);
                self.verbatim(verbatim)
            }
            ExprKind::Cascade(cascade) => self.cascade(cascade),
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

    /// `new`, with the comments that `old` has.
    pub(super) fn with_comments_of(&self, old: Expr<'t>, new: Expr<'t>) -> Expr<'t> {
        match old.kind {
            Kind::Commented(own) => {
                self.commented(own.before, self.with_comments_of(own.expr, new), own.after)
            }
            _ => new,
        }
    }

    /// An element of a list that closes at `close`, with the comment that follows it.
    pub(super) fn element(&mut self, element: &'a ast::Expr<'a>, next: Option<u32>, close: u32) -> Expr<'t> {
        let expr = self.expr(element);
        if !self.trivia.has_before(close) {
            return expr;
        }
        let after = self.trivia.after_element(element.span().end, next, close);
        self.commented(None, expr, self.keep(after))
    }

    pub(super) fn elements(
        &mut self,
        elements: impl ExactSizeIterator<Item = &'a ast::Expr<'a>>,
        close: u32,
    ) -> &'t [Expr<'t>] {
        let mut lowered = ArenaVec::with_capacity_in(elements.len(), self.build.0);
        let mut elements = elements.peekable();
        while let Some(element) = elements.next() {
            lowered.push(self.element(element, elements.peek().map(|next| next.span().start), close));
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
        kept(self.whole.names.spell(word), self.build.0)
    }

    pub(super) fn variable(&self, name: &ast::Name<'a>) -> &'t str {
        name.variable().map_or_else(|| self.spell_global(name.text), |index| self.whole.names.variable(index))
    }

    pub(super) fn spell_global(&self, name: &'t str) -> &'t str {
        kept(self.whole.names.global(name), self.build.0)
    }

    fn name(&mut self, used: &ast::Name<'a>) -> Expr<'t> {
        let program = self.whole.program;
        match used.text {
            _ if !program.is_free(used) => name(self.variable(used)),
            "pi" | "inf" if !self.is_exact() => self.constant(used.text),
            "TestCase" | "TestSuite" | "TestResult"
                if program.classes.seen_from(used.text, self.definition).is_none() =>
            {
                self.uses.sunit = true;
                name(used.text)
            }
            reserved if is_reserved(reserved) => name(reserved),
            _ => self.global(used),
        }
    }

    /// A name that is no variable of the program.
    fn global(&self, used: &ast::Name<'a>) -> Expr<'t> {
        let (build, program, settings) = (self.build, self.whole.program, self.whole.settings);
        let (class, system) = (program.classes.seen_from(used.text, self.definition), self.dialect.system);
        let spelled =
            if used.variable().is_some() { self.variable(used) } else { self.written_name(used.text, class) };
        let look_up = |rest: &[_]| {
            build.send(
                name("Smalltalk"),
                &[build.keyword(&[&[("at", node(Kind::Symbol(spelled)))], rest].concat())],
            )
        };
        if class.is_some() {
            return if settings.format == Format::Workspace && self.definition.is_none() {
                look_up(&[])
            } else {
                name(spelled)
            };
        }
        if self.is_made_too_late(used) {
            return look_up(&[]);
        }
        // The code is compiled before the global is made.
        if self.dialect.reports_undeclared
            && !self.is_exact()
            && program.bindings.made_globals.contains(used.text)
            && !system.has(used.text)
        {
            return look_up(&[("ifAbsent", build.block(&[], &[line(name("nil"))]))]);
        }
        // In a class a lower-case name is inherited, which the driver checks beforehand.
        let is_doubtful =
            || (self.definition.is_none() || is_capitalised(used.text)) && !system.always_has(used.text);
        match settings.tracing_driver().filter(|_| is_doubtful() && !self.is_exact()) {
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

    fn chain(
        &mut self,
        head: &'a ast::Expr<'a>,
        links: &'a [ast::Link<'a>],
        stored: Option<Stored<'a>>,
    ) -> Expr<'t> {
        let receiver = self.expr(head);
        self.send_links(receiver, head, links, stored)
    }

    /// Sends `links` to `receiver`, which stands for `head`. With `stored`, the last is an index or a setter.
    pub(super) fn send_links(
        &mut self,
        mut receiver: Expr<'t>,
        head: &'a ast::Expr<'a>,
        links: &'a [ast::Link<'a>],
        stored: Option<Stored<'a>>,
    ) -> Expr<'t> {
        let mut messages = ArenaVec::with_capacity_in(links.len(), self.build.0);
        let mut first = 0;
        if let Some(construction) = self.root_class_side.filter(|_| receiver.is_super())
            && (stored.is_none() || links.len() > 1)
            && let Some(made) = construction.super_constructor(self, head, &links[0])
        {
            (receiver, first) = (made, 1);
        } else if let Some(made) = receiver.is_super().then(|| self.call_through_factory(&links[0])).flatten()
        {
            (receiver, first) = (made, 1);
        }
        for (index, link) in links.iter().enumerate().skip(first) {
            let comment = self.comments_before(start_of(link));
            let direct = if index == 0 { self.direct_call(head, link) } else { None };
            let to_super = index == 0 && receiver.is_super();
            let mut form = direct.unwrap_or_else(|| {
                self.link(link, self.needs_of_loop(head, &links[..index], link), to_super)
            });
            if let Some(stored) = stored.filter(|_| index + 1 == links.len()) {
                form = self.storing(form, stored);
            }
            // Only `super initialize` can reach for one that the system lacks.
            if !matches!(form, Form::Unary("initialize")) || to_super {
                self.note_send(&form, link);
            }
            let form = self.sendable(self.judged(form), (index == first).then_some(&receiver));
            messages.push(Message { form, continues: false, comment, origin: Origin::at(start_of(link)) });
        }
        self.build.chain(receiver, messages.into_bump_slice())
    }

    /// `at: i put: value` for `at: i`, and `x: value` for `x`.
    fn storing(&mut self, form: Form<'t, Expr<'t>>, stored: Stored<'a>) -> Form<'t, Expr<'t>> {
        let value = self.assignment(stored.targets, stored.value);
        match form {
            Form::Keyword(&[at]) => Form::Keyword(self.build.0.alloc([at, ("put", value)])),
            Form::Unary(setter) => Form::Keyword(self.build.0.alloc([(setter, value)])),
            // The resolver has reported it.
            _ => form,
        }
    }

    /// An exact file has from the prelude only calls, and ways to print.
    #[inline]
    fn note_send(&mut self, form: &Form<Expr>, link: &ast::Link) {
        let is_call = matches!(link.kind, LinkKind::Call(_));
        let is_own = || {
            matches!(form, Form::Unary("postln" | "printNl" | "displayNl"))
                || is_call && matches!(form, Form::Keyword([("apply", _)]))
        };
        if !self.is_exact() || is_own() {
            self.uses.note_send(form);
        }
    }

    /// `needs` is for a block that is its last argument.
    pub(super) fn link(
        &mut self,
        link: &'a ast::Link<'a>,
        needs: Needs,
        to_super: bool,
    ) -> Form<'t, Expr<'t>> {
        let close = link.span.end;
        match link.kind {
            LinkKind::Send(selector, []) => Form::Unary(self.spell(selector.text)),
            LinkKind::Send(selector, [operand]) if is_operator(selector.text) => {
                Form::Binary(selector.text, self.element(&operand.value, None, close))
            }
            LinkKind::Send(_, arguments) if self.is_direct_put(link, to_super) => {
                self.keywords("at:put:", arguments, close, needs)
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
            let value = match argument.value.ungrouped().kind() {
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
        let receiver = self.expr(&binary.first);
        let mut messages = ArenaVec::with_capacity_in(binary.rest.len(), self.build.0);
        let mut rest = binary.rest;
        while !rest.is_empty() {
            let run;
            (run, rest) = rest.split_at(self.nested_operations(rest));
            let to_super = messages.is_empty() && receiver.is_super();
            messages.push(self.operation(run, to_super));
        }
        self.build.chain(receiver, messages.into_bump_slice())
    }

    /// How many of these operations go into the first: `a || b || c` is `a or: [b or: [c]]`.
    #[inline]
    fn nested_operations(&self, operations: &[Operation]) -> usize {
        let operator = operations[0].0.text;
        match message::short_circuit(operator, self.notation) {
            Some(keyword) if self.is_exact() || !self.whole.program.defines_word(keyword) => {
                let nests = |pair: &&[Operation]| pair[1].0.text == operator && !pair[0].1.is_block();
                1 + operations.windows(2).take(message::MOST_NESTED - 1).take_while(nests).count()
            }
            _ => 1,
        }
    }

    /// The message for the first of `run`, whose operand is sent the rest.
    fn operation(&mut self, run: &'a [Operation<'a>], to_super: bool) -> Message<'t> {
        let (operator, source) = &run[0];
        let comment = self.comments_before(operator.span.start);
        let mut operand = self.expr(source);
        if run.len() > 1 {
            let inner = self.operation(&run[1..], false);
            operand = self.build.send(operand, &[inner]);
        }
        let form = match message::short_circuit(operator.text, self.notation) {
            Some(keyword) => {
                let is_block = matches!(operand.uncommented().kind, Kind::Block(_));
                let block = if is_block { operand } else { self.build.block(&[], &[line(operand)]) };
                Form::Keyword(self.build.0.alloc([(keyword, block)]))
            }
            None => {
                let selector = self.operator_selector(operator.text, source, to_super);
                match selector.strip_suffix(':') {
                    Some(keyword) => Form::Keyword(self.build.0.alloc([(keyword, operand)])),
                    None => Form::Binary(selector, operand),
                }
            }
        };
        if !self.is_exact() {
            self.uses.note_send(&form);
        }
        Message {
            form: self.sendable(form, None),
            continues: false,
            comment,
            origin: Origin::at(operator.span.start),
        }
    }

    fn assignment(&mut self, targets: &'a [ast::Expr<'a>], value: &'a ast::Expr<'a>) -> Expr<'t> {
        let Some((target, rest)) = targets.split_first() else { return self.expr(value) };
        limits::deeper(|| match target.kind() {
            ExprKind::Name(global) if self.is_made_too_late(global) => {
                let parts = [("at", node(Kind::Symbol(global.text))), ("put", self.assignment(rest, value))];
                Expr { origin: Origin::at(global.span.start), ..self.build.tell(name("Smalltalk"), &parts) }
            }
            ExprKind::Name(name) => {
                let value = self.assignment(rest, value);
                Expr { origin: Origin::at(name.span.start), ..self.build.assign(self.variable(name), value) }
            }
            ExprKind::Chain(chain) => {
                self.chain(&chain.head, chain.links, Some(Stored { targets: rest, value }))
            }
            // The resolver has reported it.
            _ => self.assignment(rest, value),
        })
    }
}
