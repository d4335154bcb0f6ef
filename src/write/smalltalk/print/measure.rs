//! Estimates how much of a line code takes, for the choices of layout that `pretty` cannot make.

use crate::source::limits;
use crate::write::smalltalk::tree::{Block, Body, Expr, Form, Kind, Line, Message};

/// Whether a message is best kept on its receiver's line, of which `room` is left. A block that is
/// short enough goes whole to the next line instead, where there is `full` room.
pub fn hugs(message: &Message, room: Option<usize>, full: Option<usize>) -> bool {
    let Form::Keyword([.., last]) = message.form else { return false };
    let is_short_block =
        || matches!(last.1.kind, Kind::Block(_)) && spend_parts(full, std::slice::from_ref(last)).is_some();
    hugged(message).is_some_and(|head| spend_parts(room, head).is_some()) && !is_short_block()
}

/// If a message ends in a block or an array that can open on the receiver's line, and has no other
/// block to line it up with: the parts before that.
pub fn hugged<'m, 'a>(message: &'m Message<'a>) -> Option<&'m [(&'a str, Expr<'a>)]> {
    let Form::Keyword([head @ .., (_, last)]) = message.form else { return None };
    let opens = matches!(last.kind, Kind::Block(_) | Kind::Array([_, ..]) | Kind::LiteralArray([_, ..]));
    (opens && !head.iter().any(|(_, argument)| matches!(argument.kind, Kind::Block(_)))).then_some(head)
}

/// The columns left after about what `expr` takes on one line. It stops as soon as they run out.
pub fn spend(room: Option<usize>, expr: &Expr) -> Option<usize> {
    let room = room?.checked_sub(1)?;
    match expr.kind {
        Kind::Name(text)
        | Kind::Integer(text)
        | Kind::Float(text)
        | Kind::Numeral(text)
        | Kind::String(text)
        | Kind::Symbol(text) => room.checked_sub(text.len()),
        Kind::Character(_) => room.checked_sub(2),
        Kind::Verbatim(verbatim) => room.checked_sub(verbatim.text.len()),
        Kind::LiteralArray(elements) | Kind::ByteArray(elements) | Kind::Array(elements) => {
            elements.iter().try_fold(room, |room, element| spend(room.checked_sub(1), element))
        }
        Kind::Block(Block {
            parameters,
            body: Body { temporaries: [], lines: [Line { statement: Some(only), comment: None, .. }] },
            ..
        }) => spend(room.checked_sub(parameters.iter().map(|name| name.len() + 3).sum()), &only.expr),
        Kind::Block(_) | Kind::Commented(_) => None,
        Kind::Assign((name, value)) => spend(room.checked_sub(name.len() + 4), value),
        Kind::Chain(sends) | Kind::Cascade(sends) => {
            let room = limits::deeper(|| spend(Some(room), &sends.receiver))?;
            sends.messages.iter().try_fold(room, |room, message| spend_message(Some(room), message))
        }
    }
}

pub fn spend_message(room: Option<usize>, message: &Message) -> Option<usize> {
    match &message.form {
        _ if message.comment.is_some() => None,
        Form::Unary(name) => room?.checked_sub(name.len() + 1),
        Form::Binary(operator, operand) => spend(room?.checked_sub(operator.len() + 1), operand),
        Form::Keyword(parts) => spend_parts(room, parts),
    }
}

fn spend_parts(room: Option<usize>, parts: &[(&str, Expr)]) -> Option<usize> {
    parts
        .iter()
        .try_fold(room?, |room, (keyword, argument)| spend(room.checked_sub(keyword.len() + 2), argument))
}

/// Whether a message reads well on the line of its receiver's `]`.
pub fn can_follow_bracket(message: &Message) -> bool {
    !matches!(message.form, Form::Keyword([_, _, ..])) || hugged(message).is_some()
}
