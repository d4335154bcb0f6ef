//! What code takes of the literals, variable slots and bytecodes of the method that it is compiled into.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::dialect::Compiler;
use super::repair::inlined::{Inlined, block_of};
use super::tree::{Expr, Form, Kind, Line, Message};
use crate::source::limits;

#[derive(Default)]
pub struct Footprint {
    /// Each different constant and selector, with its kind. Literal arrays are never shared.
    literals: FxHashSet<(char, Rc<str>)>,
    arrays: usize,
    /// The arguments and temporaries of blocks. Squeak 3.8 keeps them in the method's frame.
    pub locals: FxHashSet<Rc<str>>,
    /// The counters of the loops whose limits take a variable too.
    pub loop_limits: FxHashSet<Rc<str>>,
    /// Every name that is read or assigned.
    pub names: FxHashSet<Rc<str>>,
    /// About the bytecodes of all of it, and of its longest block.
    bytes: usize,
    pub longest_block: usize,
}

impl Footprint {
    pub fn of(lines: &[Line]) -> Self {
        let mut footprint = Self::default();
        footprint.lines(lines);
        footprint
    }

    /// How many literals there are, if the names that `is_global` picks count as literals too.
    pub fn literals(&self, is_global: impl Fn(&str) -> bool) -> usize {
        self.literals.len() + self.arrays + self.names.iter().filter(|name| is_global(name)).count()
    }

    pub fn is_empty(&self) -> bool {
        self.literals(|_| true) == 0 && self.locals.is_empty()
    }

    /// The footprint of both together.
    pub fn with(&self, other: &Self) -> Self {
        Self {
            literals: &self.literals | &other.literals,
            arrays: self.arrays + other.arrays,
            locals: &self.locals | &other.locals,
            loop_limits: &self.loop_limits | &other.loop_limits,
            names: &self.names | &other.names,
            bytes: self.bytes + other.bytes,
            longest_block: self.longest_block.max(other.longest_block),
        }
    }

    fn lines(&mut self, lines: &[Line]) {
        for statement in lines.iter().filter_map(|line| line.statement) {
            // Its value is dropped, which an assignment does as it stores.
            self.bytes += usize::from(!matches!(statement.expr.uncommented().kind, Kind::Assign(_)));
            self.expr(&statement.expr);
        }
    }

    /// The bytes of an expression itself, without its parts. Later variables and literals take a second one.
    fn own_bytes(&self, expr: &Expr) -> usize {
        let send = |message: &Message| {
            1 + usize::from(self.literals.len() > 16 && !matches!(message.form, Form::Binary(..)))
        };
        match expr.kind {
            Kind::Commented(_) => 0,
            Kind::Name(name) => 1 + usize::from(self.locals.len() > 16 && self.locals.contains(name)),
            Kind::Assign(_) => 2,
            Kind::Block(block) => 3 + 2 * block.parameters.len(),
            Kind::Chain(sends) => sends.messages.iter().map(send).sum(),
            Kind::Cascade(sends) => {
                sends.messages.iter().map(|message| 2 + send(message)).sum::<usize>().saturating_sub(2)
            }
            _ => 1 + usize::from(self.literals.len() > 32),
        }
    }

    fn expr(&mut self, expr: &Expr) {
        self.bytes += self.own_bytes(expr);
        limits::deeper(|| match expr.kind {
            Kind::Name(name) => drop(self.names.insert(name.into())),
            Kind::Integer(text) | Kind::Float(text) | Kind::Numeral(text) => {
                self.literals.insert(('0', text.into()));
            }
            Kind::String(text) => drop(self.literals.insert(('\'', text.into()))),
            Kind::Symbol(text) => drop(self.literals.insert(('#', text.into()))),
            Kind::Character(character) => drop(self.literals.insert(('$', character.to_string().into()))),
            Kind::Verbatim(verbatim) => self.names.extend(verbatim.variables.iter().map(|&name| name.into())),
            Kind::LiteralArray(_) | Kind::ByteArray(_) => self.arrays += 1,
            Kind::Array(elements) => elements.iter().for_each(|element| self.expr(element)),
            Kind::Block(block) => {
                self.locals
                    .extend(block.parameters.iter().chain(block.body.temporaries).map(|&name| name.into()));
                let start = self.bytes;
                self.lines(block.body.lines);
                self.longest_block = self.longest_block.max(self.bytes - start);
            }
            Kind::Assign((name, value)) => {
                self.names.insert((*name).into());
                self.expr(value);
            }
            Kind::Chain(sends) | Kind::Cascade(sends) => {
                self.expr(&sends.receiver);
                for message in sends.messages {
                    self.literals.insert(('#', message.form.to_string().into()));
                    self.loop_limits.extend(hidden_limit(message));
                    message.form.arguments().for_each(|argument| self.expr(argument));
                }
            }
            Kind::Commented(commented) => self.expr(&commented.expr),
        });
    }
}

/// The counter of an inlined loop whose limit is computed, and so kept in a variable.
fn hidden_limit(message: &Message) -> Option<Rc<str>> {
    let Form::Keyword([(_, limit), .., (_, body)]) = message.form else { return None };
    let is_computed = !matches!(limit.uncommented().kind, Kind::Name(_) | Kind::Integer(_));
    let counter = *block_of(body)?.parameters.first()?;
    (is_computed && Inlined::of(&message.form, None, Compiler::Squeak) == Some(Inlined::Count))
        .then(|| counter.into())
}

/// About how many values `lines` have on the stack at once. Squeak 3.8 keeps them in the frame too.
pub fn stack_height(lines: &[Line]) -> usize {
    lines.iter().filter_map(|line| line.statement).map(|statement| height(&statement.expr)).max().unwrap_or(1)
}

fn height(expr: &Expr) -> usize {
    limits::deeper(|| match expr.kind {
        Kind::Array(elements) => {
            // Up to four elements are the arguments of one send. More go through a stream.
            let below = |index: usize| if elements.len() <= 4 { 1 + index } else { 2 };
            elements
                .iter()
                .enumerate()
                .map(|(index, element)| below(index) + height(element))
                .max()
                .unwrap_or(2)
        }
        Kind::Block(block) => 1 + block.parameters.len().max(stack_height(block.body.lines)),
        Kind::Assign((_, value)) => height(value),
        Kind::Commented(commented) => height(&commented.expr),
        Kind::Chain(sends) | Kind::Cascade(sends) => {
            let copy = usize::from(matches!(expr.kind, Kind::Cascade(_)));
            let messages = sends.messages.iter().enumerate().map(|(index, message)| {
                copy + message_height(message, (index == 0).then_some(&sends.receiver))
            });
            messages.fold(height(&sends.receiver), usize::max)
        }
        _ => 1,
    })
}

fn message_height(message: &Message, receiver: Option<&Expr>) -> usize {
    let is_branch = matches!(
        Inlined::of(&message.form, receiver, Compiler::Squeak),
        Some(Inlined::Branch | Inlined::Fork | Inlined::While)
    );
    let operand = |(place, argument): (usize, &Expr)| match block_of(argument) {
        Some(block) if is_branch => stack_height(block.body.lines),
        _ => 1 + place + height(argument),
    };
    // A test for nil copies its receiver, and compares that.
    let own = if matches!(message.form, Form::Keyword([("ifNil" | "ifNotNil", _), ..])) { 3 } else { 1 };
    message.form.arguments().enumerate().map(operand).fold(own, usize::max)
}
