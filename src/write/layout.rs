//! What the layout of every target has in common: lines, indentation, and where `pretty` writes to.

use std::borrow::Cow;
use std::cell::Cell;
use std::ops::Range;

use bumpalo::Bump;
use pretty::{Arena, Doc, DocBuilder, RefDoc, Render, RenderAnnotated};

use crate::ast::trivia::Trivia;

/// The columns of one level of indentation.
pub const INDENT: usize = 4;
/// Deeper code is indented no further, so that output stays in proportion to input.
pub const DEEPEST: usize = 24;

/// `text`, copied to the arena unless it lasts as it is.
#[inline]
pub fn kept<'a>(text: Cow<'a, str>, arena: &'a Bump) -> &'a str {
    match text {
        Cow::Borrowed(text) => text,
        Cow::Owned(text) => arena.alloc_str(&text),
    }
}

/// The places where a line may end. `pretty` has the same, but builds each anew.
pub trait Breaks<'a, A> {
    fn constant(&'a self, doc: &'a Doc<'a, RefDoc<'a, A>, A>) -> DocBuilder<'a, Arena<'a, A>, A>;

    #[inline]
    fn line_end(&'a self) -> DocBuilder<'a, Arena<'a, A>, A> {
        self.constant(&Doc::Hardline)
    }

    /// A line end if its group is broken.
    #[inline]
    fn space_or_end(&'a self) -> DocBuilder<'a, Arena<'a, A>, A> {
        self.constant(&Doc::FlatAlt(RefDoc(&Doc::Hardline), RefDoc(&Doc::BorrowedText(" "))))
    }

    #[inline]
    fn nothing_or_end(&'a self) -> DocBuilder<'a, Arena<'a, A>, A> {
        self.constant(&Doc::FlatAlt(RefDoc(&Doc::Hardline), RefDoc(&Doc::Nil)))
    }

    /// A line end if what follows does not fit.
    #[inline]
    fn filling_space(&'a self) -> DocBuilder<'a, Arena<'a, A>, A> {
        self.constant(&Doc::Group(RefDoc(&Doc::FlatAlt(
            RefDoc(&Doc::Hardline),
            RefDoc(&Doc::BorrowedText(" ")),
        ))))
    }
}

impl<'a, A> Breaks<'a, A> for Arena<'a, A> {
    #[inline]
    fn constant(&'a self, doc: &'a Doc<'a, RefDoc<'a, A>, A>) -> DocBuilder<'a, Self, A> {
        DocBuilder(self, RefDoc(doc).into())
    }
}

/// A statement, a comment, or a statement with a comment after it.
#[derive(Clone, Copy)]
pub struct Line<'a, S> {
    pub statement: Option<S>,
    pub comment: Option<&'a str>,
    pub after_empty_line: bool,
}

impl<'a, S> Line<'a, S> {
    pub fn of(statement: S) -> Self {
        Self { statement: Some(statement), comment: None, after_empty_line: false }
    }

    /// A line for each comment that is left before `offset`.
    pub fn notes<'s: 'a>(
        trivia: &mut Trivia<'s>,
        offset: u32,
        arena: &'a Bump,
    ) -> impl Iterator<Item = Self> {
        std::iter::from_fn(move || trivia.next_before(offset)).map(|note| Self {
            statement: None,
            comment: Some(kept(note.text, arena)),
            after_empty_line: note.after_empty_line,
        })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Indentation {
    Spaces,
    Tabs,
}

pub fn indent(text: &mut String, columns: usize, indentation: Indentation) {
    let tabs = if indentation == Indentation::Tabs { columns / INDENT } else { 0 };
    (0..tabs).for_each(|_| text.push('\t'));
    (0..(columns - tabs * INDENT) / INDENT).for_each(|_| text.push_str("    "));
    (0..columns % INDENT).for_each(|_| text.push(' '));
}

/// A line of ASCII that is being filled.
pub struct OneLine {
    text: String,
    room: usize,
    /// The levels that are left.
    depth: usize,
}

impl OneLine {
    #[inline(always)]
    pub fn add(&mut self, text: &str) {
        self.text.push_str(text);
    }

    /// Runs one level of a recursive writer. It gives up once the line is full, and long before the stack is.
    #[inline(always)]
    pub fn nested(&mut self, write: impl FnOnce(&mut Self) -> Option<()>) -> Option<()> {
        self.has_room()?;
        self.depth = self.depth.checked_sub(1)?;
        write(self)?;
        self.depth += 1;
        Some(())
    }

    #[inline(always)]
    pub fn has_room(&self) -> Option<()> {
        (self.text.len() <= self.room).then_some(())
    }
}

/// Keeps the lines that were written without a document.
#[derive(Default)]
pub struct FlatLines {
    attempt: Cell<String>,
    kept: Bump,
}

impl FlatLines {
    pub fn joined(&self, pieces: &[&str]) -> &str {
        let mut text = bumpalo::collections::String::with_capacity_in(
            pieces.iter().map(|own| own.len()).sum(),
            &self.kept,
        );
        pieces.iter().for_each(|piece| text.push_str(piece));
        text.into_bump_str()
    }

    /// What `write` makes, if it fits in so many columns.
    #[inline]
    pub fn attempt(&self, room: usize, write: impl FnOnce(&mut OneLine) -> Option<()>) -> Option<&str> {
        let mut line = OneLine { text: self.attempt.take(), room, depth: DEEPEST };
        line.text.clear();
        let text = write(&mut line).and(line.has_room()).map(|()| &*self.kept.alloc_str(&line.text));
        self.attempt.set(line.text);
        text
    }
}

/// Receives rendered text. It holds indentation back until a line has more, so that empty lines
/// stay empty. A line end inside a literal arrives with the rest of its text, and is left alone.
pub struct Sink<'o, A> {
    text: &'o mut String,
    indentation: Indentation,
    /// The indentation of a line that has nothing else yet.
    pending: Option<usize>,
    open: Vec<(usize, A)>,
    /// The bytes of each annotated document, in the order in which they end.
    pub annotated: Vec<(Range<usize>, A)>,
}

impl<'o, A> Sink<'o, A> {
    pub fn new(text: &'o mut String, indentation: Indentation) -> Self {
        Self { text, indentation, pending: None, open: Vec::new(), annotated: Vec::new() }
    }
}

impl<A> Render for Sink<'_, A> {
    type Error = ();

    #[inline]
    fn write_str(&mut self, text: &str) -> Result<usize, Self::Error> {
        match &mut self.pending {
            _ if text == "\n" => {
                self.text.push('\n');
                self.pending = Some(0);
            }
            None => self.text.push_str(text),
            Some(columns) if text.bytes().all(|byte| byte == b' ') => *columns += text.len(),
            Some(columns) => {
                indent(self.text, *columns, self.indentation);
                self.text.push_str(text);
                self.pending = None;
            }
        }
        Ok(text.len())
    }

    #[inline]
    fn write_str_all(&mut self, text: &str) -> Result<(), Self::Error> {
        self.write_str(text).map(drop)
    }

    /// Only a document that holds `fail` can fail, and none does.
    fn fail_doc(&self) {}
}

impl<A: Clone> RenderAnnotated<'_, A> for Sink<'_, A> {
    fn push_annotation(&mut self, annotation: &A) -> Result<(), Self::Error> {
        self.open.push((self.text.len(), annotation.clone()));
        Ok(())
    }

    fn pop_annotation(&mut self) -> Result<(), Self::Error> {
        self.annotated
            .extend(self.open.pop().map(|(start, annotation)| (start..self.text.len(), annotation)));
        Ok(())
    }
}
