//! Writes an expression on one line, if it fits there. Most do, and so need no document.
//!
//! The text is what the document would give with none of its groups broken.

use super::{binding_of, binding_of_message, has_exponent};
use crate::ast::Binding;
use crate::write::layout::OneLine;
use crate::write::smalltalk::tree::{Block, Body, Expr, Form, Kind, Line, Message, Sends};
use crate::write::smalltalk::{Settings, spell};

pub struct Flat<'f> {
    pub line: OneLine<'f>,
    pub settings: &'f Settings<'f>,
}

impl Flat<'_> {
    #[inline]
    fn add(&mut self, text: &str) -> Option<()> {
        self.line.add(text)
    }

    /// Text that the user has a say in. What needs care is left to the document.
    fn quoted(&mut self, text: &str) -> Option<()> {
        text.bytes().all(|byte| byte.is_ascii() && byte != b'!' && byte != b'\n').then(|| self.add(text))?
    }

    #[inline]
    pub fn expr(&mut self, expr: &Expr, room: Binding) -> Option<()> {
        match expr.kind {
            Kind::Name(text) | Kind::Integer(text) | Kind::Numeral(text) => self.add(text),
            Kind::Float(text) if !has_exponent(text) => self.add(text),
            _ if binding_of(expr) > room => {
                self.add("(")?;
                self.compound(expr)?;
                self.add(")")
            }
            _ => self.compound(expr),
        }
    }

    fn compound(&mut self, expr: &Expr) -> Option<()> {
        self.line.nested(|line| {
            let mut inner = Flat { line, settings: self.settings };
            match expr.kind {
                Kind::Float(text) => inner.add(&text.replace('e', inner.settings.dialect.exponent)),
                Kind::String(text) => inner.quoted(&spell::string(text)),
                Kind::Symbol(text) => inner.quoted(&spell::symbol(text, inner.settings.dialect)),
                Kind::LiteralArray(elements) => inner.list("#(", elements, " ", ")"),
                Kind::Array(elements) => inner.list("{", elements, ". ", "}"),
                Kind::Block(block) => inner.block(block),
                Kind::Assign((name, value)) => {
                    inner.add(name)?;
                    inner.add(" := ")?;
                    inner.expr(value, Binding::Statement)
                }
                Kind::Chain(sends) => inner.chain(sends),
                _ => None,
            }
        })
    }

    fn list(&mut self, open: &str, elements: &[Expr], separator: &str, close: &str) -> Option<()> {
        self.add(open)?;
        for (index, element) in elements.iter().enumerate() {
            if index > 0 {
                self.add(separator)?;
            }
            self.expr(element, Binding::Statement)?;
        }
        self.add(close)
    }

    fn block(&mut self, block: &Block) -> Option<()> {
        let Body { temporaries: [], lines: [Line { statement: Some(only), comment: None, .. }] } = block.body
        else {
            return None;
        };
        self.add("[")?;
        block
            .parameters
            .iter()
            .try_for_each(|name| [":", name, " "].iter().try_for_each(|text| self.add(text)))?;
        self.add(if block.parameters.is_empty() { "" } else { "| " })?;
        self.add(if only.returns { "^" } else { "" })?;
        self.expr(&only.expr, Binding::Statement)?;
        self.add("]")
    }

    fn chain(&mut self, Sends { receiver, messages }: &Sends) -> Option<()> {
        // Whether all that comes before a message is in parentheses.
        let is_closed = |index: usize| {
            let before = index
                .checked_sub(1)
                .map_or_else(|| binding_of(receiver), |own| binding_of_message(&messages[own]));
            before > binding_of_message(&messages[index]).min(Binding::Binary)
        };
        (messages.len() <= self.settings.width).then_some(())?;
        (0..messages.len()).filter(|&index| is_closed(index)).try_for_each(|_| self.add("("))?;
        self.expr(receiver, Binding::Statement)?;
        for (index, message) in messages.iter().enumerate() {
            if is_closed(index) {
                self.add(")")?;
            }
            self.message(message)?;
        }
        Some(())
    }

    /// With a space before it.
    fn message(&mut self, message: &Message) -> Option<()> {
        match &message.form {
            _ if message.comment.is_some() => None,
            Form::Unary(name) => {
                self.add(" ")?;
                self.add(name)
            }
            Form::Binary(operator, operand) => {
                self.add(" ")?;
                self.quoted(operator)?;
                self.add(" ")?;
                self.expr(operand, Binding::Unary)
            }
            Form::Keyword(parts) => parts.iter().try_for_each(|(keyword, argument)| {
                self.add(" ")?;
                self.add(keyword)?;
                self.add(": ")?;
                self.expr(argument, Binding::Binary)
            }),
        }
    }
}
