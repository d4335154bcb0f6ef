//! From the resolved AST to calls: `p.q(r, s)` becomes `q(p, r, s)`.

use bumpalo::Bump;
use bumpalo::collections::Vec as ArenaVec;
use num_bigint::BigUint;

use super::Language;
use super::names::{self, Names};
use super::runtime::Effect;
use super::selectors::{selector_of, storing_selector};
use super::tree::{Expr, Function, Line, Statement};
use crate::ast::trivia::Trivia;
use crate::ast::{self, ExprKind, File, Item, Link, StatementKind, integer_parts};
use crate::diagnostic::Report;
use crate::diagnostic::catalogue::{lints, targets as errors};
use crate::resolve::{Program, Variable, VariableKind, message};
use crate::source::{Span, limits};
use crate::write::layout::kept;

type Value<'t> = (Expr<'t>, Effect);

const NO_FUNCTION: Value = (Expr::Nil, Effect::None);

/// What lasts from one top-level item to the next.
pub struct Lowering<'a> {
    language: &'static Language,
    program: &'a Program<'a>,
    names: &'a Names<'a>,
    /// The functions are the runtime's, so it is known what they do.
    has_runtime: bool,
    pub has_dictionary: bool,
    /// For putting selectors together.
    buffer: String,
}

impl<'a> Lowering<'a> {
    pub fn new(
        language: &'static Language,
        program: &'a Program<'a>,
        names: &'a Names<'a>,
        has_runtime: bool,
    ) -> Self {
        Self { language, program, names, has_runtime, has_dictionary: false, buffer: String::new() }
    }

    /// Defines the top-level variables that cannot wait for a `var`.
    pub fn declarations<'t>(&self, arena: &'t Bump) -> &'t [Line<'t>]
    where
        'a: 't,
    {
        let variables = self.program.bindings.variables.iter().enumerate();
        let early = variables
            .filter(|(_, variable)| variable.is_top_level() && !variable.is_free() && is_hoisted(variable));
        arena.alloc_slice_copy(
            &early.map(|(index, _)| empty_variable(self.names.variable(index))).collect::<Vec<_>>(),
        )
    }

    /// A top-level statement with its comments; for the number of items, the last comments.
    pub fn item<'t>(
        &mut self,
        file: &'a File<'a>,
        item: usize,
        arena: &'t Bump,
        reports: &mut Vec<Report>,
    ) -> &'t [Line<'t>]
    where
        'a: 't,
    {
        let mut lower = Lower {
            whole: self,
            arena,
            notation: file.notation,
            trivia: Trivia::before_item(file, item),
            reports,
        };
        let mut lines = Vec::new();
        match file.items.get(item).and_then(Item::statement) {
            Some(statement) => lower.statement(statement, file.start_of(item + 1), &mut lines),
            None => lower.notes(file.start_of(item), &mut lines),
        }
        arena.alloc_slice_copy(&lines)
    }
}

/// Whether a variable has to be defined at the start of its body, rather than by its `var`.
fn is_hoisted(variable: &Variable) -> bool {
    variable.is_used_early || variable.kind == VariableKind::Implicit
}

fn empty_variable(name: &str) -> Line<'_> {
    Line::of(Statement::Define { name, value: Expr::Nil, is_constant: false })
}

struct Lower<'l, 't, 'a> {
    whole: &'l mut Lowering<'a>,
    arena: &'t Bump,
    notation: ast::Notation,
    trivia: Trivia<'a>,
    reports: &'l mut Vec<Report>,
}

impl<'t, 'a: 't> Lower<'_, 't, 'a> {
    fn text(&self, text: &str) -> &'t str {
        self.arena.alloc_str(text)
    }

    fn variable(&self, name: &ast::Name<'a>) -> &'t str {
        name.variable().map_or(name.text, |index| self.whole.names.variable(index))
    }

    fn notes(&mut self, offset: u32, lines: &mut Vec<Line<'t>>) {
        lines.extend(Line::notes(&mut self.trivia, offset, self.arena));
    }

    fn statement(&mut self, statement: &'a ast::Statement<'a>, limit: u32, lines: &mut Vec<Line<'t>>) {
        self.notes(statement.span.start, lines);
        let (first, after_empty_line) = (lines.len(), self.trivia.is_after_empty_line(statement.span.start));
        match &statement.kind {
            StatementKind::Expr(expr) | StatementKind::Return(expr) => {
                lines.push(Line::of(Statement::Expr(self.expr(expr).0)))
            }
            // The resolver has reported it.
            StatementKind::Annotation(_) => {}
            StatementKind::Var(declarations) => lines.extend(
                declarations.iter().filter_map(|declaration| self.declaration(declaration)).map(Line::of),
            ),
        }
        let comment = self.trivia.trailing(statement.span.end, limit).map(|text| kept(text, self.arena));
        match lines[first..].last_mut() {
            Some(last) => last.comment = comment,
            None => lines.extend(comment.map(|_| Line { statement: None, comment, after_empty_line })),
        }
        lines[first..].iter_mut().take(1).for_each(|line| line.after_empty_line = after_empty_line);
    }

    fn declaration(&mut self, declaration: &'a ast::Declaration<'a>) -> Option<Statement<'t>> {
        let (name, variable) =
            (self.variable(&declaration.name), self.whole.program.variable(&declaration.name)?);
        let value = declaration.value.as_ref().map(|value| self.expr(value).0);
        let is_first = variable.span == declaration.name.span;
        if is_first && !is_hoisted(variable) {
            return Some(Statement::Define {
                name,
                value: value.unwrap_or(Expr::Nil),
                is_constant: !variable.is_reassigned,
            });
        }
        let value = value.or((!is_first).then_some(Expr::Nil))?;
        Some(Statement::Expr(Expr::Assign(self.arena.alloc((name, value)))))
    }

    fn block(&mut self, block: &'a ast::Block<'a>) -> Expr<'t> {
        let parameters = self
            .arena
            .alloc_slice_fill_iter(block.parameters.iter().map(|parameter| self.variable(&parameter.name)));
        let early = block
            .variables()
            .filter(|declared| self.whole.program.variable(&declared.name).is_some_and(is_hoisted));
        let mut lines: Vec<_> = early.map(|declared| empty_variable(self.variable(&declared.name))).collect();
        self.trivia.pass(block.span.start);
        for (statement, limit) in block.statements_with_limits() {
            self.statement(statement, limit, &mut lines);
        }
        self.notes(block.span.end, &mut lines);
        let answer = match block.statements.last().map(|last| last.declarations().last()) {
            Some(None) => None,
            Some(Some(declared)) if declared.value.is_some() => {
                Some(Expr::Name(self.variable(&declared.name)))
            }
            _ => Some(Expr::Nil),
        };
        lines.extend(answer.map(|answer| Line::of(Statement::Expr(answer))));
        self.function(parameters, &lines)
    }

    fn function(&self, parameters: &'t [&'t str], lines: &[Line<'t>]) -> Expr<'t> {
        Expr::Function(self.arena.alloc(Function { parameters, lines: self.arena.alloc_slice_copy(lines) }))
    }

    fn expr(&mut self, expr: &'a ast::Expr<'a>) -> Value<'t> {
        expr.read_ahead();
        if (expr.is_plain_number() || expr.name().is_some()) && !self.trivia.has_before(expr.span().start) {
            return self.uncommented(expr);
        }
        let comment = self.trivia.before(expr.span().start);
        let (value, effect) = limits::deeper(|| self.uncommented(expr));
        (
            comment.map_or(value, |text| Expr::Commented(self.arena.alloc((kept(text, self.arena), value)))),
            effect,
        )
    }

    fn uncommented(&mut self, expr: &'a ast::Expr<'a>) -> Value<'t> {
        let constant = match expr.kind() {
            ExprKind::Name(name) => return self.name(name),
            ExprKind::Integer(text) => self.integer(text, expr.span()),
            ExprKind::Float(text) => Expr::Number(self.without_leading_zeros(text)),
            ExprKind::Numeral(_) => self.refuse(expr.span(), "scaled decimals and their like"),
            ExprKind::ByteArray(_) => self.refuse(expr.span(), "byte arrays"),
            ExprKind::Verbatim(_) => self.refuse(expr.span(), "backquotes"),
            ExprKind::Cascade(cascade) => return self.cascade(cascade),
            ExprKind::String(text) => Expr::String(text),
            ExprKind::Symbol(text) => Expr::Symbol(text),
            ExprKind::Character(character) => Expr::Character(character),
            ExprKind::Block(block) => self.block(block),
            ExprKind::Group(inner) => return self.expr(inner),
            ExprKind::LiteralArray(elements) | ExprKind::Array(elements) => {
                let arena = self.arena;
                let elements = arena.alloc_slice_fill_iter(elements.iter().map(|element| self.expr(element)));
                return self.in_order(elements, Effect::None, Expr::Array);
            }
            ExprKind::Dictionary(entries) => {
                self.whole.has_dictionary = true;
                let key = |entry: &ast::Argument<'a>| {
                    (Expr::Symbol(entry.keyword.map_or("", |key| key.text)), Effect::None)
                };
                let arena = self.arena;
                let mut pairs = ArenaVec::from_iter_in(
                    entries.iter().flat_map(|entry| [key(entry), self.expr(&entry.value)]),
                    arena,
                );
                return self.in_order(&mut pairs, Effect::None, Expr::Dictionary);
            }
            ExprKind::Chain(chain) => return self.chain(&chain.head, chain.links),
            ExprKind::Binary(binary) => return self.binary(binary),
            ExprKind::Assignment(assignment) => {
                return self.assignment(assignment.targets, &assignment.value);
            }
        };
        (constant, Effect::None)
    }

    fn refuse(&mut self, span: Span, what: &str) -> Expr<'t> {
        self.reports.push(errors::construct_needs_smalltalk(span, what, self.whole.language.name));
        Expr::Nil
    }

    /// A function of the receiver, which is called at once.
    fn cascade(&mut self, cascade: &'a ast::Cascade<'a>) -> Value<'t> {
        let (receiver, own) = (self.expr(&cascade.receiver), self.whole.names.receiver());
        let part = |links: &&'a [Link<'a>]| {
            Line::of(Statement::Expr(self.links((Expr::Name(own), Effect::None), links).0))
        };
        let lines: Vec<_> = cascade.parts.iter().map(part).collect();
        let function = self.function(self.arena.alloc([own]), &lines);
        self.in_order(&mut [(function, Effect::None), receiver], Effect::Writes, Expr::Call)
    }

    fn name(&mut self, name: &ast::Name<'a>) -> Value<'t> {
        let program = self.whole.program;
        let is_constant = || program.is_free(name) && !self.notation.is_exact();
        let expr = match name.text {
            "nil" => Expr::Nil,
            "true" | "false" => Expr::Boolean(name.text == "true"),
            path if ast::is_path(path) => self.refuse(name.span, "namespaces"),
            "pi" if is_constant() => Expr::Pi,
            "inf" if is_constant() => Expr::Infinity,
            "self" | "super" | "thisContext" => {
                self.reports.push(errors::name_needs_smalltalk(
                    name.span,
                    name.text,
                    self.whole.language.name,
                ));
                Expr::Nil
            }
            _ => Expr::Name(self.variable(name)),
        };
        (
            expr,
            if program.variable(name).is_some_and(|variable| variable.is_reassigned) {
                Effect::Reads
            } else {
                Effect::None
            },
        )
    }

    fn without_leading_zeros(&self, number: &'t str) -> &'t str {
        let (sign, digits) = number.split_at(usize::from(number.starts_with('-')));
        let zeros = digits
            .as_bytes()
            .windows(2)
            .take_while(|pair| pair[0] == b'0' && pair[1].is_ascii_digit())
            .count();
        if zeros == 0 { number } else { self.text(&[sign, &digits[zeros..]].concat()) }
    }

    fn integer(&mut self, text: &'t str, span: Span) -> Expr<'t> {
        let (sign, written, digits) = integer_parts(text);
        let radix = written.unwrap_or(10);
        if self.whole.language.rounds_integers
            && digits.len() > 8
            && !u64::from_str_radix(digits, radix).is_ok_and(|value| value <= 1 << 53)
        {
            self.reports.push(lints::rounded_integer(span));
        }
        match radix {
            16 => Expr::Hexadecimal { negative: !sign.is_empty(), digits },
            _ if written.is_none() => Expr::Number(self.without_leading_zeros(text)),
            _ => Expr::Number(self.text(&format!(
                "{sign}{}",
                BigUint::parse_bytes(digits.as_bytes(), radix).unwrap_or_default()
            ))),
        }
    }

    /// `make` of `parts`, which are evaluated from left to right. Where the language leaves the
    /// order open and it could show, all but the last of those that matter are named first.
    fn in_order(
        &self,
        parts: &mut [Value<'t>],
        own: Effect,
        make: fn(&'t [Expr<'t>]) -> Expr<'t>,
    ) -> Value<'t> {
        let effect = parts.iter().map(|&(_, effect)| effect).max().unwrap_or(Effect::None);
        let mut named = Vec::new();
        if effect == Effect::Writes && !self.whole.language.orders_arguments {
            let last = parts.iter().rposition(|&(_, effect)| effect != Effect::None).unwrap_or(0);
            for (part, _) in parts[..last].iter_mut().filter(|(_, effect)| *effect != Effect::None) {
                // No name in the program has a `-`. An inner one ends before an outer one is used.
                let name = self.text(&format!("arg-{}", named.len() + 1));
                named.push((name, std::mem::replace(part, Expr::Name(name))));
            }
        }
        let whole = make(self.arena.alloc_slice_fill_iter(parts.iter().map(|&(part, _)| part)));
        let with_names = || Expr::InOrder(self.arena.alloc((&*self.arena.alloc_slice_copy(&named), whole)));
        (if named.is_empty() { whole } else { with_names() }, effect.max(own))
    }

    /// The first of the `operands` is a place for the function.
    fn send(&mut self, selector: &str, operands: &mut [Value<'t>]) -> Value<'t> {
        let names::Function { called, effect, .. } = self.whole.names.call(selector);
        operands[0].0 = Expr::Name(&called.name);

        self.in_order(operands, if self.whole.has_runtime { *effect } else { Effect::Writes }, Expr::Call)
    }

    /// A place for a function, and then the receiver and the arguments of a link.
    fn operands(&mut self, receiver: Value<'t>, link: &'a Link<'a>) -> ArenaVec<'t, Value<'t>> {
        let mut all = ArenaVec::with_capacity_in(
            link.message().map_or(1, |(_, arguments)| arguments.len()) + 2,
            self.arena,
        );
        all.push(NO_FUNCTION);
        all.push(receiver);
        link.operands().for_each(|operand| all.push(self.expr(operand)));
        all
    }

    fn chain(&mut self, head: &'a ast::Expr<'a>, links: &'a [Link<'a>]) -> Value<'t> {
        let receiver = self.expr(head);
        self.links(receiver, links)
    }

    fn links(&mut self, mut value: Value<'t>, links: &'a [Link<'a>]) -> Value<'t> {
        for link in links {
            let mut operands = self.operands(value, link);
            let mut buffer = std::mem::take(&mut self.whole.buffer);
            value = match selector_of(link, &mut buffer) {
                Some(selector) => self.send(selector, &mut operands),
                None => self.in_order(&mut operands[1..], Effect::Writes, Expr::Call),
            };
            self.whole.buffer = buffer;
        }
        value
    }

    fn binary(&mut self, binary: &'a ast::Binary<'a>) -> Value<'t> {
        let notation = self.notation;
        let mut value = self.expr(&binary.first);
        for (operator, operand) in binary.rest {
            let mut right = self.expr(operand);
            if message::short_circuit(operator.text, notation).is_some()
                && !matches!(operand.ungrouped().kind(), ExprKind::Block(_))
            {
                right = (self.function(&[], &[Line::of(Statement::Expr(right.0))]), Effect::None);
            }
            value = self
                .send(&message::sent_by_operator(operator.text, notation), &mut [NO_FUNCTION, value, right]);
        }
        value
    }

    fn assignment(&mut self, targets: &'a [ast::Expr<'a>], value: &'a ast::Expr<'a>) -> Value<'t> {
        let Some((target, rest)) = targets.split_first() else { return self.expr(value) };
        limits::deeper(|| match target.kind() {
            ExprKind::Name(name) => {
                let (value, _) = self.assignment(rest, value);
                (Expr::Assign(self.arena.alloc((self.variable(name), value))), Effect::Writes)
            }
            ExprKind::Chain(ast::Chain { head, links: [before @ .., last] }) => {
                let receiver = self.chain(head, before);
                let mut operands = self.operands(receiver, last);
                operands.push(self.assignment(rest, value));
                self.send(&storing_selector(last), &mut operands)
            }
            // The resolver has reported it.
            _ => self.assignment(rest, value),
        })
    }
}
