//! Decides for each send whether the compiler may inline it.

use super::inlined::{Inlined, block_of, is_shorter};
use super::{Fate, Repair, changed};
use crate::write::smalltalk::build::{message, unary};
use crate::write::smalltalk::dialect::Compiler;
use crate::write::smalltalk::tree::{Block, Expr, Form, Kind, Message, Needs, Sends};

/// gst miscounts the jumps of `to:do:` and `timesRepeat:` at a few sizes of body from here on.
const LOOP_BYTES: usize = 230;
/// It damages a jump that is longer than this and ends at a return.
const SHORT_JUMP_BYTES: usize = 254;

impl<'t> Repair<'t> {
    pub(super) fn sends(
        &self,
        old: &Sends<'t>,
        receiver: Option<Expr<'t>>,
        messages: Option<&'t [Message<'t>]>,
    ) -> Option<&'t Sends<'t>> {
        (receiver.is_some() || messages.is_some()).then(|| {
            let (receiver, messages) = (receiver.unwrap_or(old.receiver), messages.unwrap_or(old.messages));
            &*self.build.0.alloc(Sends { receiver, messages })
        })
    }

    pub(super) fn chain(&mut self, sends: &'t Sends<'t>, fate: Fate) -> Option<Kind<'t>> {
        if let Some(interval) = self.as_interval(sends, fate) {
            return self.chain(interval, fate).or(Some(Kind::Chain(interval)));
        }
        let (first, last) = (&sends.messages[0].form, sends.messages.len() - 1);
        self.frame.height += usize::from(sends.receiver.is_super());
        let receiver = match Inlined::of(first, Some(&sends.receiver), self.compiler) {
            Some(Inlined::While) if matches!(first, Form::Unary("repeat")) => {
                self.round(&sends.receiver, Fate::Dropped)
            }
            Some(Inlined::While) => self.round(&sends.receiver, Fate::Used),
            _ => self.expr(&sends.receiver, Fate::Used),
        };
        let messages = changed(self.build, sends.messages, |index, message| {
            let receiver = (index == 0).then_some(&sends.receiver);
            self.message(message, receiver, if index == last { fate } else { Fate::Used })
        });
        self.sends(sends, receiver, messages).map(Kind::Chain)
    }

    /// `(1 to: n) do: [...]` for a loop that must be really sent, if that counts alike and nobody
    /// wants its value.
    fn as_interval(&self, sends: &Sends<'t>, fate: Fate) -> Option<&'t Sends<'t>> {
        let [count @ Message { form: Form::Keyword([range @ .., body]), .. }] = sends.messages else {
            return None;
        };
        let is_integer = |expr: &Expr| matches!(expr.uncommented().kind, Kind::Integer(_));
        let applies = matches!(fate, Fate::Dropped | Fate::Ignored)
            && Inlined::of(&count.form, None, self.compiler) == Some(Inlined::Count)
            && is_integer(&sends.receiver)
            && range[1..].iter().all(|(_, step)| is_integer(step))
            && self.must_be_sent(Inlined::Count, &count.form, fate);
        applies.then(|| {
            let each = Message { origin: count.origin, ..message(Form::Keyword(std::slice::from_ref(body))) };
            let messages = self.build.slice(&[Message { form: Form::Keyword(range), ..*count }, each]);
            &*self.build.0.alloc(Sends { receiver: sends.receiver, messages })
        })
    }

    fn must_be_sent(&self, inlined: Inlined, form: &Form<Expr>, fate: Fate) -> bool {
        let all_shorter = |bytes| form.arguments().filter_map(block_of).all(|block| is_shorter(block, bytes));
        let needs_sending =
            || form.arguments().filter_map(block_of).any(|block| block.needs == Needs::Sending);
        match (self.compiler, inlined) {
            (Compiler::Gst, Inlined::Count) => {
                needs_sending() || self.frame.spare_variables == 0 || !all_shorter(LOOP_BYTES)
            }
            (Compiler::Gst, Inlined::TimesRepeat) => !all_shorter(LOOP_BYTES),
            (Compiler::Gst, Inlined::Fork) => {
                self.frame.is_full() || !matches!(fate, Fate::Dropped | Fate::Used) && !has_short_jump(form)
            }
            // Inlined, it answers nil there.
            (Compiler::Squeak, Inlined::Count) => {
                needs_sending() || matches!(fate, Fate::Used | Fate::Returned)
            }
            (_, Inlined::Count) => needs_sending(),
            _ => false,
        }
    }

    pub(super) fn message(
        &mut self,
        message: &Message<'t>,
        receiver: Option<&Expr>,
        fate: Fate,
    ) -> Option<Message<'t>> {
        self.literals += 1;
        let inlined = Inlined::of(&message.form, receiver, self.compiler);
        let form = match (message.form, inlined) {
            (Form::Unary(_), _) => return None,
            (Form::Binary(operator, operand), _) => {
                Form::Binary(operator, self.above(1, |this| this.expr(&operand, Fate::Used))?)
            }
            (Form::Keyword(parts), None) => Form::Keyword(self.arguments(parts)?),
            (Form::Keyword(parts), Some(inlined)) if self.must_be_sent(inlined, &message.form, fate) => {
                let parts = self.build.0.alloc_slice_copy(self.arguments(parts).unwrap_or(parts));
                let (_, block) = parts.last_mut()?;
                *block = self.build.send(*block, &[unary("yourself")]);
                Form::Keyword(parts)
            }
            (Form::Keyword(parts), Some(inlined)) => {
                Form::Keyword(self.inlined_arguments(inlined, parts, fate)?)
            }
        };
        Some(Message { form, ..*message })
    }

    fn arguments(&mut self, parts: &[(&'t str, Expr<'t>)]) -> Option<&'t [(&'t str, Expr<'t>)]> {
        changed(self.build, parts, |index, &(keyword, argument)| {
            let repaired = match block_of(&argument) {
                Some(_) if ignores_value(parts[0].0, keyword) => {
                    self.in_block(&argument, |this, block| this.real_block(block, Fate::Ignored))
                }
                _ => self.above(index + 1, |this| this.expr(&argument, Fate::Used)),
            };
            Some((keyword, repaired?))
        })
    }

    fn inlined_arguments(
        &mut self,
        inlined: Inlined,
        parts: &[(&'t str, Expr<'t>)],
        fate: Fate,
    ) -> Option<&'t [(&'t str, Expr<'t>)]> {
        self.frame.height += usize::from(inlined == Inlined::Fork);
        self.frame.spare_variables =
            self.frame.spare_variables.saturating_sub(usize::from(inlined == Inlined::Count));
        changed(self.build, parts, |index, &(keyword, argument)| {
            let repaired = match inlined {
                Inlined::Branch | Inlined::Fork => {
                    self.in_block(&argument, |this, block| this.inlined_block(block, fate))
                }
                _ if index + 1 == parts.len() => self.above(2, |this| this.round(&argument, Fate::Dropped)),
                _ => self.above(1, |this| this.expr(&argument, Fate::Used)),
            };
            Some((keyword, repaired?))
        })
    }
}

/// Whether the true branch of a conditional gets past the false one with a short jump, or needs none.
fn has_short_jump(form: &Form<Expr>) -> bool {
    let Form::Keyword(parts) = form else { return true };
    let branch =
        |wanted| parts.iter().find(|(keyword, _)| *keyword == wanted).and_then(|(_, block)| block_of(block));
    let returns =
        |block: &Block| block.body.lines.iter().filter_map(|line| line.statement).any(|last| last.returns);
    branch("ifTrue").is_some_and(returns)
        || branch("ifFalse").is_none_or(|block| is_shorter(block, SHORT_JUMP_BYTES))
}

/// Whether the block after `keyword` is run for its effects only.
fn ignores_value(first: &str, keyword: &str) -> bool {
    first != "on"
        && (matches!(keyword, "do" | "doWithIndex" | "timesRepeat" | "ensure") || keyword.ends_with("Do"))
}
