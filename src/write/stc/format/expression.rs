//! Where an expression breaks that does not fit on its line.
//!
//! It *hugs* if it can: all stays on the line up to its last block or list, which breaks inside.
//! Otherwise operators, sends or elements go on lines of their own. `tail` is always the number of
//! columns that will follow on the last line.

use super::pen::{Blank, Pen};
use super::{Formatter, Run};
use crate::read::stc::token::Kind;
use crate::source::limits;

impl Formatter<'_> {
    pub(super) fn expression(&mut self, run: Run, level: usize, tail: usize) {
        if self.fits(run.clone(), tail) {
            return self.pen.run(run);
        }
        let value = self.value_start(run.clone());
        for (index, target) in self.split(run.start..value, Kind::Equals).into_iter().enumerate() {
            let is_assigned = self.tokens.kind(target.end) == Kind::Equals;
            let first = if index == 0 { self.after_prefix(target.clone()) } else { target.start };
            self.pen.run(target.start..first);
            self.operations(first..target.end, level, 2);
            self.pen.run(target.end..target.end + usize::from(is_assigned));
        }
        limits::deeper(|| self.operations(value..run.end, level, tail));
    }

    /// The place after the last `=`, or else after what stands before the value.
    fn value_start(&self, run: Run) -> usize {
        let equals = self.outermost(run.clone()).filter(|&at| self.tokens.kind(at) == Kind::Equals).last();
        equals.map_or_else(|| self.after_prefix(run), |equals| equals + 1)
    }

    /// The place after a leading `^`, `var <`, `@` or keyword.
    fn after_prefix(&self, mut run: Run) -> usize {
        let (start, end) = (run.start, run.end);
        let is_prefix = |&at: &usize| {
            matches!(
                self.tokens.kind(at),
                Kind::Caret | Kind::Var | Kind::ClassVar | Kind::Arg | Kind::Operator
            )
        };
        match self.tokens.is_keyword(start) && start + 2 < end {
            true => start + 2,
            false => run.find(|at| !is_prefix(at)).unwrap_or(end),
        }
    }

    fn operations(&mut self, run: Run, level: usize, tail: usize) {
        if self.fits(run.clone(), tail) {
            return self.pen.run(run);
        }
        let operands = self.split(run.clone(), Kind::Operator);
        let [first, .., last] = &operands[..] else { return self.chain(run, level, tail) };
        if self.tokens.kind(last.start) == Kind::OpenBrace
            && self.fits(run.start..self.hug_point(last.start), 0)
        {
            self.pen.run(run.start..last.start);
            return self.chain(last.clone(), level, tail);
        }
        self.chain(first.clone(), level, 0);
        for operand in &operands[1..] {
            let (operator, tail) = (operand.start - 1, if operand == last { tail } else { 0 });
            let is_logical = matches!(self.tokens.text(operator), "&&" | "||");
            if is_logical || self.pen.is_forced_down(operator) || !self.fits(operator..operand.end, tail) {
                self.pen.new_line(level + 1, Blank::Dropped);
            }
            self.pen.token(operator);
            self.chain(operand.clone(), level + 1, tail);
        }
    }

    /// The place after a bracket, and after the arguments if it starts a block.
    fn hug_point(&self, open: usize) -> usize {
        match self.tokens.kind(open) {
            Kind::OpenBrace => self.spacing.first_statement(self.tokens, open),
            _ => open + 1,
        }
    }

    fn chain(&mut self, run: Run, level: usize, tail: usize) {
        if self.fits(run.clone(), tail) {
            return self.pen.run(run);
        }
        let has_parts = self.outermost(run.clone()).any(|at| self.tokens.kind(at) == Kind::DotDot);
        let dot = if has_parts { Kind::DotDot } else { Kind::Dot };
        let starts: Vec<usize> =
            self.outermost(run.clone()).filter(|&at| self.tokens.kind(at) == dot).collect();
        let Some(&first) = starts.first() else { return self.pieces(run, level, tail) };
        let ends = starts[1..].iter().copied().chain([run.end]);
        let sends: Vec<Run> = starts.iter().zip(ends).map(|(&start, end)| start..end).collect();
        if has_parts {
            self.chain(run.start..first, level, 0);
        } else {
            self.pieces(run.start..first, level, 0);
            let last = sends[sends.len() - 1].clone();
            if !self.pen.is_forced_down(first) && self.fits(first..run.end, tail) {
                return self.pen.run(first..run.end);
            } else if self.hugs(first, &last, level, tail) {
                self.pen.run(first..last.start);
                return self.pieces(last, level, tail);
            }
        }
        let kept = if has_parts { 0 } else { self.kept_with_receiver(run.start, &sends) };
        self.pen.run(first..sends[kept].start);
        for (index, send) in sends.iter().enumerate().skip(kept) {
            self.pen.new_line(level + 1, Blank::Dropped);
            let tail = if index + 1 == sends.len() { tail } else { 0 };
            if has_parts {
                self.part(send.clone(), level + 1, tail)
            } else {
                self.send(send.clone(), level + 1, tail)
            }
        }
    }

    /// How many of the first sends, which have no arguments, stay on the line of their receiver.
    fn kept_with_receiver(&self, receiver: usize, sends: &[Run]) -> usize {
        let first = sends[0].start;
        let is_kept =
            |send: &&Run| send.len() == 2 && !self.pen.is_forced_down(first) && self.fits(first..send.end, 0);
        let kept = sends.iter().take_while(is_kept).count();
        let has_later_arguments = sends[kept..].iter().any(|send| send.len() > 2);
        if has_later_arguments && self.spacing.width(receiver..first).is_some() { kept } else { 0 }
    }

    /// Whether the sends from `first` on can stay on this line, up to a bracket of the `last`.
    fn hugs(&self, first: usize, last: &Run, level: usize, tail: usize) -> bool {
        let brackets = || self.outermost(last.clone()).filter(|&at| self.tokens.kind(at).opens());
        let block = brackets().find(|&at| self.tokens.kind(at) == Kind::OpenBrace);
        let has_earlier_block =
            self.outermost(first..last.start).any(|at| self.tokens.kind(at) == Kind::OpenBrace);
        let Some(open) = block.or_else(|| brackets().next()) else { return false };
        !self.pen.is_forced_down(first)
            && !has_earlier_block
            && self.keyword_lines(last.clone(), level + 1, tail).is_none()
            && self.fits(first..self.hug_point(open), 0)
    }

    /// `.ifTrue { }` and `ifFalse: { }` as lines at `level`, if a send has such blocks and each fits there.
    fn keyword_lines(&self, send: Run, level: usize, tail: usize) -> Option<Vec<Run>> {
        let follows_block = |&at: &usize| {
            at > send.start && self.tokens.kind(at - 1) == Kind::CloseBrace && self.tokens.is_keyword(at)
        };
        let bounds: Vec<usize> = [send.start]
            .into_iter()
            .chain(self.outermost(send.clone()).filter(follows_block))
            .chain([send.end])
            .collect();
        let lines: Vec<Run> = bounds.windows(2).map(|pair| pair[0]..pair[1]).collect();
        (lines.len() > 1
            && lines.iter().all(|line| self.fits_from(Pen::column_at(level), line.clone(), tail)))
        .then_some(lines)
    }

    /// A send that starts a line.
    fn send(&mut self, send: Run, level: usize, tail: usize) {
        let Some(lines) = self.keyword_lines(send.clone(), level, tail) else {
            return self.pieces(send, level, tail);
        };
        for line in lines {
            self.pen.new_line(level, Blank::Dropped);
            self.pen.run(line);
        }
    }

    /// A part of a cascade.
    fn part(&mut self, part: Run, level: usize, tail: usize) {
        self.pen.token(part.start);
        self.chain(part.start + 1..part.end, level, tail);
    }

    /// Words, lists and blocks with no dot between them. If one of several blocks breaks, all do.
    fn pieces(&mut self, run: Run, level: usize, tail: usize) {
        if self.fits(run.clone(), tail) {
            return self.pen.run(run);
        }
        let places: Vec<usize> = self.outermost(run.clone()).collect();
        let first_block = places.iter().copied().find(|&at| self.tokens.kind(at) == Kind::OpenBrace);
        for at in places {
            let close = self.spacing.partner(at);
            let after =
                first_block.filter(|&block| block > close).map_or(run.end, |block| self.hug_point(block));
            let rest = self
                .spacing
                .width(close + 1..after)
                .map_or(0, |width| width + if after == run.end { tail } else { 1 });
            match self.tokens.kind(at) {
                Kind::OpenBrace
                    if close == at + 1
                        || close + 1 < run.end && self.tokens.kind(close + 1) == Kind::OpenParen =>
                {
                    self.block(at, level, 0)
                }
                Kind::OpenBrace => self.broken_block(at, level),
                kind if kind.opens() => self.list(at, level, rest),
                _ => {
                    if self.pen.is_forced_down(at) && self.tokens.is_keyword_block(at) {
                        self.pen.new_line(level, Blank::Dropped);
                    }
                    self.pen.token(at);
                }
            }
        }
    }

    /// Anything in parentheses or square brackets.
    fn list(&mut self, open: usize, level: usize, tail: usize) {
        let (close, kind) = (self.spacing.partner(open), self.tokens.kind(open));
        if self.fits(open..close + 1, tail) {
            return self.pen.run(open..close + 1);
        }
        let elements = match kind {
            Kind::HashParen => self.spaced_elements(open),
            _ => self.split(open + 1..close, Kind::Comma),
        };
        let is_group = kind == Kind::OpenParen
            && !self.is_argument_list(open)
            && !self.tokens.is_keyword(open + 1)
            && !elements.is_empty();
        match elements.last() {
            Some(last) if is_group || self.hugs_last(open, last) => {
                self.pen.run(open..last.start);
                self.expression(last.clone(), level, tail + 1);
                self.pen.token(close);
            }
            None if self.spacing.width(open..close + 1).is_some() => self.pen.run(open..close + 1),
            _ => self.expanded(open, &elements, level),
        }
    }

    fn is_argument_list(&self, open: usize) -> bool {
        self.spacing.join(open) == super::spacing::Join::Touching
            && (self.tokens.kind_before(open, 1).ends_value()
                || self.tokens.kind_before(open, 1) == Kind::Colon)
            && !self.tokens.get(open).starts_line()
    }

    /// The elements of `#(1 2)`, each with the comma that it may have.
    fn spaced_elements(&self, open: usize) -> Vec<Run> {
        let close = self.spacing.partner(open);
        let starts: Vec<usize> = self
            .outermost(open + 1..close)
            .filter(|&at| self.tokens.kind(at) != Kind::Comma)
            .chain([close])
            .collect();
        starts.windows(2).map(|pair| pair[0]..pair[1]).collect()
    }

    /// Whether the `last` argument is a block, a list or a string of several lines, that can open on this line.
    fn hugs_last(&self, open: usize, last: &Run) -> bool {
        let (value, close) = (self.after_prefix(last.clone()), self.spacing.partner(open));
        // A send may lead up to the block of a sole argument.
        let block = self.spacing.partner(last.end - 1);
        let value = if value == open + 1
            && self.tokens.kind(block) == Kind::OpenBrace
            && self.tokens.kind(block - 1) == Kind::Name
        {
            block
        } else {
            value
        };
        let is_one = self.spacing.partner(value) + 1 == last.end && self.is_argument_list(open);
        let end = match self.tokens.kind(value) {
            Kind::String if self.tokens.text(value).contains('\n') || value == open + 1 => value,
            kind if kind.opens() => self.hug_point(value),
            _ => return false,
        };
        is_one && self.fits(open..end, 0) && !(last.end..=close).any(|at| self.has_comment_line_before(at))
    }

    fn has_comment_line_before(&self, at: usize) -> bool {
        self.spacing.width(at - 1..at + 1).is_none() && self.spacing.width(at - 1..at).is_some()
    }

    /// One element a line, or as many as fit if all are single tokens.
    fn expanded(&mut self, open: usize, elements: &[Run], level: usize) {
        let has_commas = self.tokens.kind(open) != Kind::HashParen;
        let fills = !self.is_argument_list(open) && elements.iter().all(|element| element.len() == 1);
        self.pen.token(open);
        for (index, element) in elements.iter().enumerate() {
            if index == 0
                || !fills
                || self.pen.is_forced_down(element.start)
                || !self.fits(element.clone(), 1)
            {
                self.pen.new_line(level + 1, if index == 0 { Blank::Dropped } else { Blank::Kept });
            }
            if has_commas {
                self.expression(element.clone(), level + 1, 1);
                self.pen.separator(element.end, Kind::Comma);
            } else {
                self.pieces(element.clone(), level + 1, 0);
            }
        }
        self.close(self.spacing.partner(open), level, Blank::Dropped);
    }
}
