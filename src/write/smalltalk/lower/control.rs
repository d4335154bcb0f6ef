//! Loops and conditionals that would not mean what they say if the dialect's compiler inlined them.
//!
//! These cases depend on what the resolver knows of variables. Those that show in the Smalltalk
//! itself are in [`crate::write::smalltalk::repair`], which also acts on the [`Needs`] that are found here.

use super::Lower;
use crate::ast::{self, ExprKind, Link, is_reserved};
use crate::resolve::{Timing, VariableKind, message};
use crate::write::smalltalk::build::{line, node, unary};
use crate::write::smalltalk::dialect::Compiler;
use crate::write::smalltalk::tree::{Expr, Form, Kind, Needs};

/// The parts of a `to:do:` or a `to:by:do:` with a literal block.
struct Count<'a> {
    limit: &'a ast::Expr<'a>,
    body: &'a ast::Expr<'a>,
    block: &'a ast::Block<'a>,
}

impl<'a> Count<'a> {
    fn of(link: &Link<'a>) -> Option<Self> {
        let (selector, arguments) = link.message()?;
        let [limit, .., body] = arguments else { return None };
        let ExprKind::Block(block) = body.value.ungrouped().kind() else { return None };
        let keywords = || message::keywords(selector, arguments);
        (keywords().eq(["to", "do"]) || keywords().eq(["to", "by", "do"])).then_some(Self {
            limit: limit.value.ungrouped(),
            body: &body.value,
            block,
        })
    }

    fn limit_mentions(&self, word: &str) -> bool {
        self.limit.descendants().any(|part| matches!(part.kind(), ExprKind::Name(name) if name.text == word))
    }
}

impl<'t, 'a> Lower<'t, 'a> {
    /// What the block of `link` needs if that counts, from `head` and the links `before` it.
    pub(super) fn needs_of_loop(
        &self,
        head: &'a ast::Expr<'a>,
        before: &[Link<'a>],
        link: &Link<'a>,
    ) -> Needs {
        let Some(count) = Count::of(link).filter(|_| !self.is_exact()) else { return Needs::Nothing };
        let goes_wrong = match self.dialect.compiler {
            // All the rounds share one variable, and the limit is already in its scope.
            Compiler::Gst => {
                let mut counters = count.block.parameters.iter().map(|counter| &counter.name);
                counters.any(|counter| self.is_captured(counter) || count.limit_mentions(counter.text))
            }
            // A variable as the limit is read again in each round.
            Compiler::Squeak if matches!(count.limit.kind(), ExprKind::Name(_)) => {
                self.limit_may_change(&count)
            }
            // Backquotes may hold just a variable.
            Compiler::Squeak if matches!(count.limit.kind(), ExprKind::Verbatim(_)) => true,
            // The limit is evaluated before the start.
            Compiler::Squeak | Compiler::Opal => !self.commute(head, before, count.limit),
        };
        if goes_wrong { Needs::Sending } else { Needs::Nothing }
    }

    /// The temporaries of a block that is inlined into a loop are those of the method. gst inlines
    /// no block that has any.
    pub(super) fn needs_of_temporaries(&self, block: &ast::Block<'a>) -> Needs {
        let assigned = block.parameters.iter().filter(|parameter| self.is_reassigned(&parameter.name));
        let mut temporaries = assigned.chain(block.variables());
        match self.dialect.compiler != Compiler::Gst
            && !self.is_exact()
            && temporaries.any(|own| self.is_captured(&own.name))
        {
            true => Needs::OwnTemporaries,
            false => Needs::Nothing,
        }
    }

    fn is_captured(&self, name: &ast::Name) -> bool {
        let enough = if self.dialect.compiler == Compiler::Gst { Timing::Lazy } else { Timing::Later };
        self.whole.program.variable(name).is_some_and(|variable| variable.capture >= enough)
    }

    fn is_reassigned(&self, name: &ast::Name) -> bool {
        match self.whole.program.variable(name) {
            Some(variable) => variable.is_reassigned || variable.is_free(),
            None => !is_reserved(name.text),
        }
    }

    fn limit_may_change(&self, count: &Count<'a>) -> bool {
        let ExprKind::Name(limit) = count.limit.kind() else { return false };
        let assigns_limit = |expr: &ast::Expr| match expr.kind() {
            ExprKind::Assignment(assignment) => assignment.targets.iter().any(
                |target| matches!(target.kind(), ExprKind::Name(name) if name.variable() == limit.variable()),
            ),
            _ => false,
        };
        match self.whole.program.variable(limit) {
            _ if !self.is_reassigned(limit) => false,
            Some(variable) if !matches!(variable.kind, VariableKind::Field(_)) => {
                variable.is_assigned_later || count.body.descendants().any(assigns_limit)
            }
            _ => true,
        }
    }

    /// Whether a start, which is `head` and its `links`, and a limit can be evaluated in either order.
    fn commute(&self, head: &'a ast::Expr<'a>, links: &[Link<'a>], limit: &'a ast::Expr<'a>) -> bool {
        let is_fixed = |expr: &'a ast::Expr<'a>| {
            expr.descendants().all(|part| match part.kind() {
                ExprKind::Name(name) => !self.is_reassigned(name),
                ExprKind::Integer(_) | ExprKind::Float(_) | ExprKind::Group(_) | ExprKind::Binary(_) => true,
                _ => false,
            })
        };
        let only_computes = |expr: &'a ast::Expr<'a>| {
            expr.descendants().all(|part| match part.kind() {
                ExprKind::Chain(chain) => chain.links.iter().all(message::only_computes),
                ExprKind::Assignment(_) | ExprKind::Cascade(_) | ExprKind::Verbatim(_) => false,
                _ => true,
            })
        };
        is_fixed(limit)
            || links.is_empty() && is_fixed(head)
            || links.iter().all(message::only_computes)
                && links.iter().flat_map(Link::operands).chain([head, limit]).all(only_computes)
    }

    /// `form`, or another way to send it where the dialect's compiler would refuse it.
    /// `receiver` is `None` if that is a send.
    #[inline]
    pub(super) fn sendable(&self, form: Form<'t, Expr<'t>>, receiver: Option<&Expr>) -> Form<'t, Expr<'t>> {
        match form {
            _ if self.is_exact() => form,
            Form::Unary(selector) if !self.dialect.allows_reserved_selectors && is_reserved(selector) => {
                self.performed(form)
            }
            Form::Binary(operator, _) if !(self.dialect.spells_operator)(operator) => self.performed(form),
            _ if self.dialect.inlining_needs_blocks => self.with_literal_blocks(form, receiver),
            _ => form,
        }
    }

    /// Squeak 3.8 inlines these messages whatever stands in place of their blocks. It then refuses
    /// anything but one of the first 16 variables, and sends that `value` with no argument.
    fn with_literal_blocks(&self, form: Form<'t, Expr<'t>>, receiver: Option<&Expr>) -> Form<'t, Expr<'t>> {
        let is_block = |expr: &Expr| matches!(expr.uncommented().kind, Kind::Block(_));
        let is_name = |expr: &Expr| matches!(expr.uncommented().kind, Kind::Name(_));
        let is_accepted = |expr: &Expr| is_block(expr) || self.is_argument_of_method(expr);
        let is_branch =
            |(keyword, _): &(&str, _)| matches!(*keyword, "ifTrue" | "ifFalse" | "ifNil" | "ifNotNil");
        let parts = match form {
            Form::Unary("whileTrue" | "whileFalse") | Form::Keyword([("whileTrue" | "whileFalse", _)]) => {
                let is_fine = receiver.is_some_and(is_accepted) && form.arguments().all(is_accepted);
                return if is_fine { form } else { self.performed(form) };
            }
            Form::Keyword(parts @ [("and" | "or", _)]) => parts,
            Form::Keyword(parts) if parts.len() <= 2 && parts.iter().all(is_branch) => parts,
            _ => return form,
        };
        let mut others = parts.iter().filter(|(_, operand)| !is_block(operand)).peekable();
        if others.peek().is_none() {
            return form;
        }
        if self.whole.program.classes.defines_word(parts[0].0)
            || others.any(|(keyword, operand)| *keyword == "ifNotNil" || !is_name(operand))
        {
            return self.performed(form);
        }
        let literal = |&(keyword, operand): &(&'t str, Expr<'t>)| match is_accepted(&operand) {
            true => (keyword, operand),
            false => (keyword, self.build.block(&[], &[line(self.build.send(operand, &[unary("value")]))])),
        };
        Form::Keyword(self.build.0.alloc_slice_fill_iter(parts.iter().map(literal)))
    }

    fn is_argument_of_method(&self, expr: &Expr) -> bool {
        let Kind::Name(name) = expr.uncommented().kind else { return false };
        let mut parameters = self.method.iter().flat_map(|method| method.block.parameters);
        parameters.any(|own| self.variable(&own.name) == name && !self.is_reassigned(&own.name))
    }

    /// `perform: #selector with: ...`
    fn performed(&self, form: Form<'t, Expr<'t>>) -> Form<'t, Expr<'t>> {
        let selector = node(Kind::Symbol(self.build.text(&form.to_string())));
        let arguments = form.arguments().map(|&argument| ("with", argument));
        let parts: Vec<_> = [("perform", selector)].into_iter().chain(arguments).collect();
        Form::Keyword(self.build.slice(&parts))
    }
}
