//! Respells right code that a dialect's compiler would get wrong, and leaves all other code alone.
//!
//! Nearly all such faults are in inlining, so there are two remedies. A send is *really sent* if its
//! block is not literal, as in `n timesRepeat: [...] yourself` and `(1 to: n) do: [...]`. And code is
//! set *apart* as `[...] value`, which gives it a frame of its own. `docs/dialects.md` lists the faults.
//!
//! Each function answers `None` for what stays as it is, so that most of a tree is never copied.

mod frame;
pub(super) mod inlined;
mod sends;

use super::build::{Build, line, unary};
use super::dialect::Compiler;
use super::tree::{Block, Body, Commented, Expr, Form, Kind, Line, Method, Needs, Sends, Statement};
use crate::source::limits;
use frame::Frame;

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

    #[inline(always)]
    fn expr(&mut self, expr: &Expr<'t>, fate: Fate) -> Option<Expr<'t>> {
        self.literals += usize::from(!matches!(expr.kind, Kind::Commented(_)));
        let is_safe =
            matches!(expr.kind, Kind::Name(_) | Kind::Integer(_) | Kind::Float(_)) && fate != Fate::Dropped;
        if is_safe { None } else { self.doubtful(expr, fate) }
    }

    fn doubtful(&mut self, expr: &Expr<'t>, fate: Fate) -> Option<Expr<'t>> {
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
            // It may be no more than a variable or a number.
            Kind::Verbatim(verbatim) => {
                !verbatim.text.trim_matches(['(', ')', ' ']).contains(char::is_whitespace)
            }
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
}
