//! Respells right code that a dialect's compiler would get wrong, and leaves all other code alone.
//!
//! Nearly all such faults are in inlining, so there are two remedies. A send is *really sent* if its
//! block is not literal, as in `n timesRepeat: [...] yourself` and `(1 to: n) do: [...]`. And code is
//! set *apart* as `[...] value`, which gives it a frame of its own. `docs/dialects.md` lists the faults.
//!
//! Each function answers `None` for what stays as it is, so that most of a tree is never copied.

mod frame;
mod inlined;

use super::build::{Build, line, message, unary};
use super::dialect::Compiler;
use super::tree::{Block, Body, Commented, Expr, Form, Kind, Line, Message, Method, Needs, Sends, Statement};
use crate::limits;
use frame::Frame;
use inlined::{Inlined, block_of, is_shorter};

/// gst miscounts the jumps of `to:do:` and `timesRepeat:` at a few sizes of body from here on.
const LOOP_BYTES: usize = 230;
/// It damages a jump that is longer than this and ends at a return.
const SHORT_JUMP_BYTES: usize = 254;
/// An instruction with an argument past this has an extension byte.
const SHORT_ARGUMENT: usize = 255;

/// What becomes of the value of an expression.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    /// The next instruction drops it.
    Dropped,
    /// It is an operand, or is assigned.
    Used,
    /// It follows a `^`.
    Returned,
    /// A block answers it, to a caller that may want it.
    Answered,
    /// A block or a do-it answers it, to a caller that does not.
    Ignored,
}

pub fn method<'t>(method: &Method<'t>, compiler: Compiler, build: Build<'t>) -> Method<'t> {
    let mut repair = Repair::new(compiler, build, Frame::of_method());
    let parameters: Vec<&str> = method.pattern.arguments().copied().collect();
    Method {
        body: repair.own_body(&parameters, &method.body, Fate::Dropped).unwrap_or(method.body),
        ..*method
    }
}

/// Top-level lines, each of which gst compiles on its own.
pub fn top_level<'t>(
    lines: &'t [Line<'t>],
    fate: Fate,
    compiler: Compiler,
    build: Build<'t>,
) -> &'t [Line<'t>] {
    let repair = |_, line: &Line<'t>| Repair::new(compiler, build, Frame::of_block(0)).line(line, fate);
    changed(build, lines, repair).unwrap_or(lines)
}

/// `items` with the replacements that `repair` has for them, if it has any.
fn changed<'t, T: Copy>(
    build: Build<'t>,
    items: &[T],
    mut repair: impl FnMut(usize, &T) -> Option<T>,
) -> Option<&'t [T]> {
    let mut copy: Option<&mut [T]> = None;
    for (index, item) in items.iter().enumerate() {
        if let Some(new) = repair(index, item) {
            copy.get_or_insert_with(|| build.0.alloc_slice_copy(items))[index] = new;
        }
    }
    copy.map(|copy| &*copy)
}

struct Repair<'t> {
    compiler: Compiler,
    build: Build<'t>,
    frame: Frame,
    /// The arguments and temporaries in scope, innermost last.
    variables: Vec<&'t str>,
    /// No fewer than the literals of the method so far.
    literals: usize,
}

impl<'t> Repair<'t> {
    fn new(compiler: Compiler, build: Build<'t>, frame: Frame) -> Self {
        Self { compiler, build, frame, variables: Vec::new(), literals: 0 }
    }

    fn is_gst(&self) -> bool {
        self.compiler == Compiler::Gst
    }

    /// The body of the current frame. Temporaries for which it has no room go into an inner block.
    fn own_body(&mut self, parameters: &[&'t str], body: &Body<'t>, fate: Fate) -> Option<Body<'t>> {
        let room = self.frame.spare_variables.saturating_sub(parameters.len());
        let nested = (self.is_gst() && body.temporaries.len() > room).then(|| self.nested(body, room));
        let body = nested.as_ref().unwrap_or(body);
        self.frame.spare_variables = room.saturating_sub(body.temporaries.len());
        self.body(parameters, body, fate).or(nested)
    }

    /// `| a b | [| c d | lines] value`, in which the first `kept` temporaries stay outside.
    fn nested(&self, body: &Body<'t>, kept: usize) -> Body<'t> {
        let (outer, inner) = body.temporaries.split_at(kept);
        let block =
            Block { parameters: &[], body: Body { temporaries: inner, ..*body }, needs: Needs::Nothing };
        let run = self.build.send(self.build.literal_block(block), &[unary("value")]);
        Body { temporaries: outer, lines: self.build.slice(&[line(run)]) }
    }

    /// `fate` is that of the last statement.
    fn body(&mut self, parameters: &[&'t str], body: &Body<'t>, fate: Fate) -> Option<Body<'t>> {
        let outer = self.variables.len();
        self.variables.extend(parameters.iter().chain(body.temporaries));
        let last = body.lines.iter().rposition(|line| line.statement.is_some());
        let lines = changed(self.build, body.lines, |index, line| {
            self.line(line, if Some(index) == last { fate } else { Fate::Dropped })
        });
        self.variables.truncate(outer);
        Some(Body { lines: lines?, ..*body })
    }

    fn line(&mut self, line: &Line<'t>, fate: Fate) -> Option<Line<'t>> {
        let statement = line.statement?;
        let expr = self.expr(&statement.expr, if statement.returns { Fate::Returned } else { fate })?;
        Some(Line { statement: Some(Statement { expr, ..statement }), ..*line })
    }

    #[inline]
    fn expr(&mut self, expr: &Expr<'t>, fate: Fate) -> Option<Expr<'t>> {
        self.literals += 1;
        let repaired = match expr.kind {
            Kind::Chain(_) | Kind::Cascade(_) | Kind::Array(_)
                if self.is_gst() && self.must_be_apart(expr) =>
            {
                let apart = self.build.apart(*expr);
                let Kind::Chain(sends) = apart.kind else { return None };
                return Some(
                    limits::deeper(|| self.chain(sends, fate)).map_or(apart, |kind| Expr { kind, ..apart }),
                );
            }
            Kind::Chain(_)
            | Kind::Cascade(_)
            | Kind::Array(_)
            | Kind::Block(_)
            | Kind::Assign(_)
            | Kind::Commented(_) => {
                limits::deeper(|| self.compound(expr.kind, fate)).map(|kind| Expr { kind, ..*expr })
            }
            _ => None,
        };
        // gst removes a push that is dropped at once, but leaves its extension byte to the next instruction.
        if fate == Fate::Dropped && self.is_gst() && self.is_long_push(expr) {
            return Some(self.build.send(repaired.unwrap_or(*expr), &[unary("yourself")]));
        }
        repaired
    }

    /// gst's verifier takes `Array new: n` for the start of a brace array, and so loses the real one.
    fn must_be_apart(&self, expr: &Expr) -> bool {
        let makes_array = |sends: &Sends| {
            matches!(sends.receiver.uncommented().kind, Kind::Name("Array"))
                && matches!(sends.messages[0].form, Form::Keyword([("new", _)]))
        };
        self.frame.is_full()
            || self.frame.in_array
                && matches!(expr.kind, Kind::Chain(sends) | Kind::Cascade(sends) if makes_array(sends))
    }

    fn is_long_push(&self, expr: &Expr) -> bool {
        match expr.kind {
            Kind::Name(name) => {
                let place = self.variables.iter().rposition(|&variable| variable == name);
                place.is_some_and(|place| place < self.frame.outer_variables)
            }
            Kind::Integer(text) if !text.starts_with('-') => {
                !text.parse().is_ok_and(|value: usize| value <= SHORT_ARGUMENT)
            }
            Kind::Block(_) => self.literals > SHORT_ARGUMENT,
            Kind::Commented(_) => false,
            _ => expr.is_literal() && self.literals > SHORT_ARGUMENT,
        }
    }

    fn compound(&mut self, kind: Kind<'t>, fate: Fate) -> Option<Kind<'t>> {
        let arena = self.build.0;
        Some(match kind {
            Kind::Block(block) => Kind::Block(arena.alloc(self.real_block(block, Fate::Answered)?)),
            Kind::Assign((name, value)) => Kind::Assign(arena.alloc((*name, self.expr(value, Fate::Used)?))),
            Kind::Commented(commented) => Kind::Commented(
                arena.alloc(Commented { expr: self.expr(&commented.expr, fate)?, ..*commented }),
            ),
            Kind::Array(elements) => {
                let outer = std::mem::replace(&mut self.frame.in_array, true);
                let elements = changed(self.build, elements, |_, element| {
                    self.above(2, |this| this.expr(element, Fate::Used))
                });
                self.frame.in_array = outer;
                Kind::Array(elements?)
            }
            Kind::Chain(sends) => return self.chain(sends, fate),
            Kind::Cascade(sends) => {
                let receiver = self.expr(&sends.receiver, Fate::Used);
                let messages = changed(self.build, sends.messages, |_, part| {
                    self.above(1, |this| this.message(part, None, Fate::Used))
                });
                Kind::Cascade(self.sends(sends, receiver, messages)?)
            }
            _ => return None,
        })
    }

    /// Runs `repair` on code that has `values` more on the stack below it.
    fn above<R>(&mut self, values: usize, repair: impl FnOnce(&mut Self) -> R) -> R {
        self.frame.height += values;
        let result = repair(self);
        self.frame.height -= values;
        result
    }

    fn real_block(&mut self, block: &Block<'t>, fate: Fate) -> Option<Block<'t>> {
        let outer = std::mem::replace(&mut self.frame, Frame::of_block(self.variables.len()));
        let body = self.own_body(block.parameters, &block.body, fate);
        self.frame = outer;
        Some(Block { body: body?, ..*block })
    }

    fn inlined_block(&mut self, block: &Block<'t>, fate: Fate) -> Option<Block<'t>> {
        let is_shared = block.needs == Needs::OwnTemporaries && self.frame.in_loop;
        let nested = is_shared.then(|| self.nested(&block.body, 0));
        let body = self.body(block.parameters, nested.as_ref().unwrap_or(&block.body), fate).or(nested)?;
        Some(Block { body, ..*block })
    }

    /// `operand`, which is a literal block, with the replacement that `repair` has for that.
    fn in_block(
        &mut self,
        operand: &Expr<'t>,
        repair: impl FnOnce(&mut Self, &Block<'t>) -> Option<Block<'t>>,
    ) -> Option<Expr<'t>> {
        let kind = match operand.kind {
            Kind::Block(block) => Kind::Block(self.build.0.alloc(limits::deeper(|| repair(self, block))?)),
            Kind::Commented(commented) => {
                let expr = self.in_block(&commented.expr, repair)?;
                Kind::Commented(self.build.0.alloc(Commented { expr, ..*commented }))
            }
            _ => return None,
        };
        Some(Expr { kind, ..*operand })
    }

    /// The block of an inlined loop.
    fn round(&mut self, operand: &Expr<'t>, fate: Fate) -> Option<Expr<'t>> {
        let outer = std::mem::replace(&mut self.frame.in_loop, true);
        let repaired = self.in_block(operand, |this, block| this.inlined_block(block, fate));
        self.frame.in_loop = outer;
        repaired
    }

    fn sends(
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

    fn chain(&mut self, sends: &'t Sends<'t>, fate: Fate) -> Option<Kind<'t>> {
        if let Some(interval) = self.as_interval(sends, fate) {
            return self.chain(interval, fate).or(Some(Kind::Chain(interval)));
        }
        let (first, last) = (&sends.messages[0].form, sends.messages.len() - 1);
        self.frame.height += usize::from(matches!(sends.receiver.kind, Kind::Name("super")));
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

    fn message(&mut self, message: &Message<'t>, receiver: Option<&Expr>, fate: Fate) -> Option<Message<'t>> {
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
