//! The formatter. It works on the tokens of a file that has parsed, so that it can change nothing
//! but white space and trailing separators.
//!
//! [`spacing`] settles how each token joins the one before it on a line. This module and
//! [`expression`] choose where lines break, and the [`pen`] writes, with each comment in its place.

mod expression;
mod pen;
mod spacing;

use std::ops::Range;

use bumpalo_herd::Herd;

use crate::ast::trivia::has_empty_line;
use crate::ast::{Class, File, Item, MemberKind, Notation};
use crate::read::stc::pieces::{self, Rest};
use crate::read::stc::read_piece;
use crate::read::stc::token::{Kind, Token, Tokens};
use crate::source::{Span, Text, limits};
use pen::{Blank, Pen};
use spacing::Spacing;

pub const WIDTH: usize = 100;

/// Some tokens in a row, by their places.
type Run = Range<usize>;

/// `list` has the tokens of `file`.
pub fn format(file: &File, list: &[Token], width: usize, rest: Rest) -> String {
    let tokens = Tokens { list, text: file.text };
    let spacing = Spacing::of(tokens, file);
    let mut formatter =
        Formatter { tokens, spacing: &spacing, pen: Pen::new(tokens, &spacing, &file.comments), width };
    formatter.file(file, rest);
    formatter.pen.finish()
}

/// The same for a long text without errors, a piece at a time.
pub fn in_pieces(text: Text, notation: Notation, width: usize) -> Option<String> {
    let format_piece = |piece: Text, rest| {
        let herd = Herd::new();
        let reading = Some(read_piece(piece, notation, &herd)).filter(|own| own.stands_alone(rest))?;
        let gap = &piece.all[..piece.all.len() - piece.all.trim_start().len()];
        let follows_empty_line = piece.base > text.base && has_empty_line(gap);
        Some((follows_empty_line, format(&reading.file, &reading.tokens, width, rest)))
    };
    let mut all = String::new();
    let add = |(follows_empty_line, own): (bool, String)| {
        all.extend([if follows_empty_line { "\n" } else { "" }, &own])
    };
    pieces::each(text, notation, format_piece, add).map(|()| all)
}

struct Formatter<'f> {
    tokens: Tokens<'f, 'f>,
    spacing: &'f Spacing,
    pen: Pen<'f>,
    width: usize,
}

/// Whether a statement is to have a `;` after it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Ending {
    Semicolon,
    Bare,
}

/// The tokens that a span covers.
fn run_of(tokens: Tokens, span: Span) -> Run {
    let place = |offset| tokens.list.partition_point(|token| token.span.start < offset);
    place(span.start)..place(span.end)
}

impl Formatter<'_> {
    fn file(&mut self, file: &File, rest: Rest) {
        let (mut at, mut in_region) = (0, false);
        let mut items = file.items.iter().peekable();
        while self.tokens.kind(at) != Kind::End {
            if self.tokens.kind(at) == Kind::Semicolon {
                at += 1;
                continue;
            }
            self.pen.new_line(0, Blank::Kept);
            let item = items.next_if(|item| item.span().start == self.tokens.span(at).start);
            at = match item {
                Some(Item::Class(class)) => self.class(class),
                Some(Item::Statement(statement)) => {
                    let run = run_of(self.tokens, statement.span);
                    let is_last = !in_region
                        && rest == Rest::Nothing
                        && self.tokens.kind(self.after_semicolons(run.end)) == Kind::End;
                    self.statement(run, 0, if is_last { Ending::Bare } else { Ending::Semicolon })
                }
                // The tree has neither `@exact` nor the parentheses of a region.
                None if self.tokens.is_annotation(at) => {
                    self.statement(at..self.tokens.skip_chain(at + 1), 0, Ending::Semicolon)
                }
                None => {
                    in_region = !in_region;
                    self.region_bracket(at)
                }
            };
        }
    }

    fn region_bracket(&mut self, at: usize) -> usize {
        self.pen.token(at);
        let next = self.after_semicolons(at + 1);
        // Without its `;` an empty region would be a dictionary, and what follows might go on from it.
        let is_needed = match self.tokens.kind(at) {
            Kind::OpenParen => self.tokens.kind(next) == Kind::CloseParen,
            _ => {
                self.tokens.kind(next) != Kind::End
                    && self.tokens.kind(next) != Kind::OpenParen
                    && next > at + 1
            }
        };
        if is_needed {
            self.pen.separator(at + 1, Kind::Semicolon);
        }
        next
    }

    fn after_semicolons(&self, at: usize) -> usize {
        (at..).find(|&next| self.tokens.kind(next) != Kind::Semicolon).unwrap_or(at)
    }

    /// Answers the place after it.
    fn class(&mut self, class: &Class) -> usize {
        let whole = run_of(self.tokens, class.span);
        let open = self.spacing.partner(whole.end - 1);
        self.pen.run(whole.start..open + 1);
        for (index, member) in class.members.iter().enumerate() {
            self.pen.new_line(1, if index == 0 { Blank::Dropped } else { Blank::Kept });
            let run = run_of(self.tokens, member.span);
            match &member.kind {
                MemberKind::Method(_) => {
                    let body = self.spacing.partner(run.end - 1);
                    self.pen.run(run.start..body);
                    self.block(body, 1, 0);
                }
                _ => drop(self.statement(run, 1, Ending::Semicolon)),
            }
        }
        match class.members {
            [] if self.spacing.width(open..whole.end).is_some() => self.pen.token(whole.end - 1),
            [] => self.close(whole.end - 1, 0, Blank::Dropped),
            _ => self.close(whole.end - 1, 0, Blank::Kept),
        }
        whole.end
    }

    /// Writes a closing bracket on a line of its own, below the comments that come before it.
    fn close(&mut self, at: usize, level: usize, blank: Blank) {
        self.pen.new_line(level + 1, blank);
        self.pen.comments_before(at);
        self.pen.new_line(level, Blank::Dropped);
        self.pen.token(at);
    }

    /// Answers the place after it.
    fn statement(&mut self, run: Run, level: usize, ending: Ending) -> usize {
        let first = self.tokens.kind(run.start);
        let declares = matches!(first, Kind::Var | Kind::ClassVar | Kind::Arg)
            || self.tokens.kind(run.start + 1) == Kind::Var;
        match declares {
            true => self.declarations(run.clone(), level),
            false => self.expression(run.clone(), level, 1),
        }
        if ending == Ending::Semicolon {
            self.pen.separator(run.end, Kind::Semicolon);
        }
        run.end
    }

    /// They fill their lines.
    fn declarations(&mut self, run: Run, level: usize) {
        for (index, part) in self.split(run, Kind::Comma).into_iter().enumerate() {
            let mut own_level = level;
            if index > 0 {
                self.pen.separator(part.start - 1, Kind::Comma);
                if !self.fits(part.clone(), 1) {
                    own_level += 1;
                    self.pen.new_line(own_level, Blank::Dropped);
                }
            }
            self.expression(part, own_level, 1);
        }
    }

    /// `tail` columns have to be left after it.
    fn block(&mut self, open: usize, level: usize, tail: usize) {
        let whole = open..self.spacing.partner(open) + 1;
        if self.fits(whole.clone(), tail) { self.pen.run(whole) } else { self.broken_block(open, level) }
    }

    fn broken_block(&mut self, open: usize, level: usize) {
        let (close, first) = (self.spacing.partner(open), self.spacing.first_statement(self.tokens, open));
        self.pen.run(open..first);
        let statements = self.split(first..close, Kind::Semicolon);
        let count = statements.len();
        for (index, statement) in statements.into_iter().enumerate() {
            self.pen.new_line(level + 1, if index == 0 { Blank::Dropped } else { Blank::Kept });
            let ending = if index + 1 == count { Ending::Bare } else { Ending::Semicolon };
            limits::deeper(|| self.statement(statement, level + 1, ending));
        }
        self.close(close, level, if count == 0 { Blank::Dropped } else { Blank::Kept });
    }

    /// The places of a run that are in none of its brackets.
    fn outermost(&self, run: Run) -> impl Iterator<Item = usize> + use<'_> {
        let next = |&at: &usize| Some(self.spacing.partner(at).max(at) + 1);
        std::iter::successors(Some(run.start), next).take_while(move |&at| at < run.end)
    }

    /// The parts of a run between its separators, but for the empty ones.
    fn split(&self, run: Run, separator: Kind) -> Vec<Run> {
        let ends =
            self.outermost(run.clone()).filter(|&at| self.tokens.kind(at) == separator).chain([run.end]);
        let mut start = run.start;
        ends.map(|end| std::mem::replace(&mut start, end + 1)..end).filter(|part| !part.is_empty()).collect()
    }

    /// Whether a run fits on the rest of the line, with `tail` columns to spare.
    fn fits(&self, run: Run, tail: usize) -> bool {
        self.fits_from(self.pen.column_for(run.start), run, tail)
    }

    fn fits_from(&self, column: usize, run: Run, tail: usize) -> bool {
        self.spacing.width(run).is_some_and(|width| column + width + tail <= self.width)
    }
}
