//! Reports brackets that do not nest, and folds each damaged stretch into one `Bad` token.
//!
//! Afterwards the grammar sees only balanced brackets, and parses the rest of the file as usual.
//! Counting tells which kind of bracket is short of partners, and indentation tells which one.

use super::token::{Gap, Kind, Token};
use crate::diagnostic::Report;
use crate::diagnostic::catalogue::syntax::{self as errors, Bracket};
use crate::diagnostic::catalogue::text::too_deep;
use crate::source::{Span, Text, limits};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Damage {
    Fold,
    /// Supply the brackets that are missing, and drop those that are spare.
    Heal,
}

pub fn repair(tokens: &mut Vec<Token>, text: Text, damage: Damage, reports: &mut Vec<Report>) {
    let mut surplus = [0; 3];
    for token in tokens.iter() {
        match token.kind.closer() {
            Some(closer) => surplus[slot(closer)] += 1,
            None if token.kind.closes() => surplus[slot(token.kind)] -= 1,
            None => {}
        }
    }
    let mut repair = Repair {
        text,
        damage,
        reports,
        surplus,
        done: Vec::new(),
        open: Vec::new(),
        lines: Vec::new(),
        runaway: None,
    };
    for &token in tokens.iter() {
        if token.kind.opens() && repair.open.len() == limits::NESTING {
            repair.reports.push(too_deep(token.span));
            let end = tokens[tokens.len() - 1];
            repair.done.push(end);
            repair.fold(repair.open[0].index);
            repair.done.push(end);
            break;
        }
        repair.take(token);
    }
    *tokens = repair.done;
}

fn slot(closer: Kind) -> usize {
    match closer {
        Kind::CloseParen => 0,
        Kind::CloseSquare => 1,
        _ => 2,
    }
}

#[derive(Clone, Copy)]
struct Open {
    /// Its place in `done`.
    index: usize,
    closer: Kind,
    /// The indentation of its line.
    indent: usize,
}

struct Repair<'r, 'a> {
    text: Text<'a>,
    damage: Damage,
    reports: &'r mut Vec<Report>,
    /// For each kind of bracket, how many more open than close in what is not yet repaired.
    surplus: [i32; 3],
    done: Vec<Token>,
    open: Vec<Open>,
    /// The place in `done` and the indentation of each token that starts a line.
    lines: Vec<(usize, usize)>,
    /// Where the last text starts that may have swallowed brackets.
    runaway: Option<u32>,
}

impl Repair<'_, '_> {
    fn take(&mut self, token: Token) {
        let indent = if token.starts_line() {
            self.indent_of(token)
        } else {
            self.lines.last().map_or(0, |line| line.1)
        };
        while let Some(&open) = self.open.last().filter(|&&open| self.ends_before(open, token, indent)) {
            self.unclosed(open, token);
        }
        if token.starts_line() {
            self.lines.push((self.done.len(), indent));
        }
        self.done.push(token);
        if let Some(closer) = token.kind.closer() {
            self.open.push(Open { index: self.done.len() - 1, closer, indent });
        } else if token.kind.closes() {
            self.close(token, indent);
        } else if token.kind == Kind::Runaway {
            self.runaway = Some(token.span.start);
        }
    }

    fn indent_of(&self, token: Token) -> usize {
        let before = &self.text.all[..(token.span.start - self.text.base) as usize];
        before
            .bytes()
            .rev()
            .take_while(|&byte| byte != b'\n')
            .map(|byte| if byte == b'\t' { 4 } else { 1 })
            .sum()
    }

    /// Whether `token` shows that `open` should have been closed by now.
    fn ends_before(&self, open: Open, token: Token, indent: usize) -> bool {
        if token.kind == Kind::End {
            return true;
        }
        if self.surplus[slot(open.closer)] <= 0 {
            return false;
        }
        match token.kind {
            kind if kind == open.closer => token.starts_line() && indent < open.indent,
            kind if kind.closes() => self.surplus[slot(kind)] >= 0,
            Kind::Semicolon => open.closer != Kind::CloseBrace && !self.is_region(open),
            kind => {
                let previous = self.done[self.done.len() - 1].kind;
                let is_member = kind == Kind::Operator && previous == Kind::Semicolon;
                token.starts_line()
                    && !self.is_region(open)
                    && indent <= open.indent
                    && (kind.starts_statement() || is_member)
                    && (previous.ends_value() || previous == Kind::Semicolon)
            }
        }
    }

    /// Whether a bracket is a top-level `(` that starts its line and ends it, or is followed by `var`.
    fn is_region(&self, open: Open) -> bool {
        let (bracket, next) = (self.done[open.index], self.done.get(open.index + 1));
        self.open.len() == 1
            && bracket.kind == Kind::OpenParen
            && bracket.starts_line()
            && next.is_some_and(|next| next.starts_line() || next.kind == Kind::Var)
    }

    fn unclosed(&mut self, open: Open, next: Token) {
        let opener = self.done[open.index];
        let report = errors::unclosed_bracket(self.bracket(opener), self.done[self.done.len() - 1].span.end);
        self.report(opener.span, report);
        self.surplus[slot(open.closer)] -= 1;
        if self.damage == Damage::Heal {
            self.open.pop();
            return self.done.push(Token {
                kind: open.closer,
                gap: Gap::Space,
                span: Span::at(next.span.start),
            });
        }
        // At the end of the file the innermost bracket speaks for all.
        self.fold(if next.kind == Kind::End { self.open[0].index } else { open.index });
    }

    /// Deals with the closing bracket that was pushed last.
    fn close(&mut self, token: Token, indent: usize) {
        let is_spare = self.surplus[slot(token.kind)] < 0;
        let open = self.open.last().copied();
        let is_early = |open: Open| {
            is_spare && token.kind == Kind::CloseBrace && token.starts_line() && indent > open.indent
        };
        match open {
            Some(open) if open.closer == token.kind && !is_early(open) => {
                self.open.pop();
                return;
            }
            Some(open) if open.closer != token.kind && (!is_spare || self.surplus[slot(open.closer)] > 0) => {
                let opener = self.done[open.index];
                self.report(
                    opener.span,
                    errors::mismatched_bracket(self.bracket(opener), self.bracket(token)),
                );
                self.surplus[slot(open.closer)] -= 1;
                if self.damage == Damage::Heal {
                    self.open.pop();
                    self.done.pop();
                    self.done.push(Token { kind: open.closer, ..token });
                } else {
                    self.fold(open.index);
                }
            }
            _ if self.damage == Damage::Heal => drop(self.done.pop()),
            _ => {
                // What it was meant to close starts on the last line that is indented no further.
                let floor = open.map_or(0, |open| open.index + 1);
                let last = self.done.len() - 1;
                let mut lines = self.lines.iter().rev().take_while(|line| line.0 >= floor);
                let start = lines.find(|line| line.0 < last && line.1 <= indent).map_or(floor, |line| line.0);
                let start = self.outside_brackets(start, last);
                self.report(self.done[start].span, errors::stray_bracket(self.bracket(token)));
                self.fold(start);
            }
        }
        self.surplus[slot(token.kind)] += 1;
    }

    /// `start`, moved back until `start..end` closes no bracket that it does not open.
    fn outside_brackets(&self, start: usize, end: usize) -> usize {
        let mut depth = 0;
        let balanced = (0..end).rev().find(|&index| {
            let kind = self.done[index].kind;
            depth += i32::from(kind.closes()) - i32::from(kind.opens());
            index <= start && depth == 0
        });
        if start == end { end } else { balanced.unwrap_or(0) }
    }

    /// Reports a fault in the text from `from` on, unless an error in there already explains it.
    fn report(&mut self, from: Span, report: Report) {
        if self.runaway.is_none_or(|start| start < from.start) && self.reports.len() < limits::MISTAKES {
            self.reports.push(report);
        }
    }

    fn bracket(&self, token: Token) -> Bracket<'_> {
        Bracket { span: token.span, text: self.text.get(token.span) }
    }

    /// Replaces the tokens from `start` on with one.
    fn fold(&mut self, start: usize) {
        let span = self.done[start].span.to(self.done[self.done.len() - 1].span);
        self.done.truncate(start + 1);
        self.done[start] = Token { kind: Kind::Bad, span, ..self.done[start] };
        self.open.truncate(self.open.partition_point(|open| open.index < start));
        self.lines.truncate(self.lines.partition_point(|line| line.0 <= start));
    }
}
