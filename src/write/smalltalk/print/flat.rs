//! Writes an expression on one line, if it fits there. Most do, and so need no document.
//!
//! The text is what the document would give with none of its groups broken.

use super::{binding_of, binding_of_message, has_exponent};
use crate::ast::Binding;
use crate::write::layout::OneLine;
use crate::write::smalltalk::dialect::Dialect;
use crate::write::smalltalk::spell;
use crate::write::smalltalk::tree::{Block, Body, Expr, Form, Kind, Line, Message, Sends};

/// Text that the user has a say in. What needs care is left to the document.
fn quoted(line: &mut OneLine, text: &str) -> Option<()> {
    text.bytes().all(|byte| byte.is_ascii() && byte != b'!' && byte != b'\n').then(|| line.add(text))
}

#[derive(Clone, Copy)]
pub struct Flat(pub &'static Dialect);

impl Flat {
    #[inline(always)]
    pub fn expr(self, line: &mut OneLine, expr: &Expr, room: Binding) -> Option<()> {
        match expr.kind {
            Kind::Name(text) | Kind::Integer(text) | Kind::Numeral(text) => line.add(text),
            Kind::Float(text) if !has_exponent(text) => line.add(text),
            _ => line.nested(|line| self.compound(line, expr, room))?,
        }
        Some(())
    }

    fn compound(self, line: &mut OneLine, expr: &Expr, room: Binding) -> Option<()> {
        let is_closed = room < Binding::Statement && binding_of(expr) > room;
        if is_closed {
            line.add("(");
        }
        match expr.kind {
            Kind::Float(text) => line.add(&text.replace('e', self.0.exponent)),
            Kind::String(text) => quoted(line, &spell::string(text))?,
            Kind::Symbol(text) => quoted(line, &spell::symbol(text, self.0))?,
            Kind::LiteralArray(elements) => self.list(line, ["#(", " ", ")"], elements)?,
            Kind::Array(elements) => self.list(line, ["{", ". ", "}"], elements)?,
            Kind::Block(block) => self.block(line, block)?,
            Kind::Assign((name, value)) => {
                line.add(name);
                line.add(" := ");
                self.expr(line, value, Binding::Statement)?;
            }
            Kind::Chain(sends) => self.chain(line, sends)?,
            _ => return None,
        }
        if is_closed {
            line.add(")");
        }
        Some(())
    }

    #[inline(always)]
    fn list(self, line: &mut OneLine, [open, separator, close]: [&str; 3], elements: &[Expr]) -> Option<()> {
        line.add(open);
        for (index, element) in elements.iter().enumerate() {
            if index > 0 {
                line.has_room()?;
                line.add(separator);
            }
            self.expr(line, element, Binding::Statement)?;
        }
        line.add(close);
        Some(())
    }

    fn block(self, line: &mut OneLine, block: &Block) -> Option<()> {
        let Body { temporaries: [], lines: [Line { statement: Some(only), comment: None, .. }] } = block.body
        else {
            return None;
        };
        line.add("[");
        block.parameters.iter().flat_map(|name| [":", name, " "]).for_each(|text| line.add(text));
        line.add(if block.parameters.is_empty() { "" } else { "| " });
        line.add(if only.returns { "^" } else { "" });
        self.expr(line, &only.expr, Binding::Statement)?;
        line.add("]");
        Some(())
    }

    fn chain(self, line: &mut OneLine, Sends { receiver, messages }: &Sends) -> Option<()> {
        // Whether all that comes before a message is in parentheses.
        let is_closed = |index: usize| {
            let before = index
                .checked_sub(1)
                .map_or_else(|| binding_of(receiver), |own| binding_of_message(&messages[own]));
            before > binding_of_message(&messages[index]).min(Binding::Binary)
        };
        (0..messages.len()).filter(|&index| is_closed(index)).for_each(|_| line.add("("));
        self.expr(line, receiver, Binding::Statement)?;
        for (index, message) in messages.iter().enumerate() {
            line.has_room()?;
            if is_closed(index) {
                line.add(")");
            }
            self.message(line, message)?;
        }
        Some(())
    }

    /// With a space before it.
    fn message(self, line: &mut OneLine, message: &Message) -> Option<()> {
        match &message.form {
            _ if message.comment.is_some() => return None,
            Form::Unary(name) => {
                line.add(" ");
                line.add(name);
            }
            Form::Binary(operator, operand) => {
                line.add(" ");
                quoted(line, operator)?;
                line.add(" ");
                self.expr(line, operand, Binding::Unary)?;
            }
            Form::Keyword(parts) => {
                for (keyword, argument) in *parts {
                    line.add(" ");
                    line.add(keyword);
                    line.add(": ");
                    self.expr(line, argument, Binding::Binary)?;
                }
            }
        }
        Some(())
    }
}
