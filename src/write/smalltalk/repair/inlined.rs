//! Which sends a compiler turns into jumps, and how much bytecode gst may make of a block.

use crate::write::smalltalk::dialect::Compiler;
use crate::write::smalltalk::tree::{Block, Expr, Form, Kind, Sends};

/// A send whose blocks become part of the method around it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Inlined {
    /// `ifTrue:`, `and:` and the others with one block.
    Branch,
    /// `ifTrue:ifFalse:` and the others with two.
    Fork,
    /// `whileTrue:`, `repeat` and the others that a block receives.
    While,
    TimesRepeat,
    /// `to:do:` and `to:by:do:`
    Count,
}

pub fn block_of<'a>(expr: &Expr<'a>) -> Option<&'a Block<'a>> {
    if let Kind::Block(block) = expr.uncommented().kind { Some(block) } else { None }
}

impl Inlined {
    /// `receiver` is `None` if it is a send.
    #[inline]
    pub fn of(form: &Form<Expr>, receiver: Option<&Expr>, compiler: Compiler) -> Option<Self> {
        let last = match form {
            Form::Keyword([.., (_, last)]) => last,
            Form::Unary(_) => receiver?,
            _ => return None,
        };
        block_of(last).and_then(|_| Self::with_block(form, receiver, compiler))
    }

    fn with_block(form: &Form<Expr>, receiver: Option<&Expr>, compiler: Compiler) -> Option<Self> {
        let is_gst = compiler == Compiler::Gst;
        let takes = |expr: &Expr, arguments| {
            block_of(expr).is_some_and(|block| {
                !is_gst || block.parameters.len() == arguments && block.body.temporaries.is_empty()
            })
        };
        let is_nil_test = |keyword| !is_gst && matches!(keyword, "ifNil" | "ifNotNil");
        let is_test = |keyword| matches!(keyword, "ifTrue" | "ifFalse") || is_nil_test(keyword);
        let receives = || receiver.is_some_and(|receiver| takes(receiver, 0));
        match *form {
            Form::Unary("whileTrue" | "whileFalse" | "repeat") if receives() => Some(Self::While),
            Form::Keyword(parts) => match parts {
                [("whileTrue" | "whileFalse", body)] if receives() && takes(body, 0) => Some(Self::While),
                [("timesRepeat", body)] if takes(body, 0) => Some(Self::TimesRepeat),
                [("to", _), ("do", body)] if takes(body, 1) => Some(Self::Count),
                [("to", _), ("by", step), ("do", body)] if takes(body, 1) && is_step(step, compiler) => {
                    Some(Self::Count)
                }
                [(test, body)] if (is_test(*test) || matches!(*test, "and" | "or")) && takes(body, 0) => {
                    Some(Self::Branch)
                }
                [(first, one), (second, other)] if is_test(*first) && is_test(*second) => {
                    (takes(one, 0) && takes(other, 0)).then_some(Self::Fork)
                }
                _ => None,
            },
            _ => None,
        }
    }
}

fn is_step(step: &Expr, compiler: Compiler) -> bool {
    match step.uncommented().kind {
        Kind::Integer(_) => true,
        Kind::Float(_) => compiler != Compiler::Gst,
        _ => false,
    }
}

/// A line number, which gst adds before any value that starts a line. The layout is not known here.
const LINE: usize = 4;
/// A push, a store or a send, with one extension.
const STEP: usize = 4;
/// The jumps, tests and counting of an inlined send.
const CONTROL: usize = 28;

/// Whether gst surely makes fewer than `bytes` of an inlined block. It stops as soon as they run out.
pub fn is_shorter(block: &Block, bytes: usize) -> bool {
    spend_block(bytes, block).is_some()
}

fn spend_block(room: usize, block: &Block) -> Option<usize> {
    let mut statements = block.body.lines.iter().filter_map(|line| line.statement);
    statements
        .try_fold(room.checked_sub(2)?, |room, statement| spend(room.checked_sub(LINE + 2)?, &statement.expr))
}

fn spend(room: usize, expr: &Expr) -> Option<usize> {
    match expr.uncommented().kind {
        Kind::Integer(text) if text.len() > 4 => room.checked_sub(2 * STEP),
        Kind::Verbatim(verbatim) => room.checked_sub(verbatim.text.len() * (LINE + STEP)),
        Kind::Block(_) => room.checked_sub(STEP + 2 + LINE),
        Kind::Array(elements) => elements.iter().try_fold(room.checked_sub(3 * STEP)?, |room, element| {
            spend(room.checked_sub(LINE + STEP)?, element)
        }),
        // A global is stored, dropped and pushed again.
        Kind::Assign((_, value)) => spend(room.checked_sub(LINE + 2 * STEP + 2)?, value),
        Kind::Chain(sends) => spend_sends(room, sends),
        Kind::Cascade(sends) => spend_sends(room.checked_sub(sends.messages.len() * (LINE + STEP))?, sends),
        _ => room.checked_sub(STEP),
    }
}

fn spend_sends(room: usize, Sends { receiver, messages }: &Sends) -> Option<usize> {
    let operand = |room: usize, operand: &Expr, is_inlined| match block_of(operand) {
        Some(block) if is_inlined => spend_block(room, block),
        _ => spend(room, operand),
    };
    let inlined =
        |index: usize| Inlined::of(&messages[index].form, (index == 0).then_some(receiver), Compiler::Gst);
    // The class of a send to `super` is pushed too.
    let extra = if receiver.is_super() { STEP } else { 0 };
    let mut room = room.checked_sub(extra + messages.len() * STEP)?;
    room = operand(room, receiver, inlined(0) == Some(Inlined::While))?;
    for (index, message) in messages.iter().enumerate() {
        let is_inlined = inlined(index).is_some();
        room = room.checked_sub(if is_inlined { CONTROL } else { 0 })?;
        for argument in message.form.arguments() {
            room = operand(room.checked_sub(LINE)?, argument, is_inlined)?;
        }
    }
    Some(room)
}
