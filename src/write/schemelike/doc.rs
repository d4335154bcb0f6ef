//! The layout that the two printers have in common.

use pretty::{Arena, DocAllocator, DocBuilder};

use super::tree::{Expr, Line, Statement};
use crate::write::layout::{Breaks, DEEPEST, FlatLines, Indentation, OneLine, Sink};

pub type Doc<'a> = DocBuilder<'a, Arena<'a>>;

/// What becomes of the value of a statement, if it stands in a function.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    Answered,
    Dropped,
}

/// Makes documents at some depth of nesting.
#[derive(Clone, Copy)]
pub struct Layout<'a> {
    pub arena: &'a Arena<'a>,
    flat: &'a FlatLines,
    width: usize,
    depth: usize,
}

impl<'a> Layout<'a> {
    pub fn new(arena: &'a Arena<'a>, flat: &'a FlatLines, width: usize) -> Self {
        Self { arena, flat, width, depth: 0 }
    }

    /// What `write` makes, if it fits on a line of its own at this depth.
    pub fn on_one_line(self, write: impl FnOnce(&mut OneLine) -> Option<()>) -> Option<Doc<'a>> {
        let text = self.flat.attempt(self.width.checked_sub(2 * self.depth)?, write)?;
        Some(self.word(text))
    }

    pub fn text(self, text: impl Into<std::borrow::Cow<'a, str>>) -> Doc<'a> {
        self.arena.text(text)
    }

    /// Text that is all ASCII, so that nobody need measure it.
    #[inline]
    pub fn word(self, text: &'a str) -> Doc<'a> {
        DocBuilder(self.arena, pretty::Doc::BorrowedText(text).into())
    }

    pub fn words(self, pieces: &[&str]) -> Doc<'a> {
        self.word(self.flat.joined(pieces))
    }

    pub fn indented(self, build: impl FnOnce(Self) -> Doc<'a>) -> Doc<'a> {
        build(Self { depth: self.depth + 1, ..self }).nest(if self.depth < 2 * DEEPEST { 2 } else { 0 })
    }

    /// What parts a list: plain values fill their lines, and others get a line each.
    pub fn gap(self, elements: &[Expr]) -> Doc<'a> {
        if elements.len() > 4 && elements.iter().all(Expr::is_plain) {
            self.arena.filling_space()
        } else {
            self.arena.space_or_end()
        }
    }

    /// Each row of `text` after a `mark`, and `lead` before it all.
    fn comment(self, lead: &'static str, mark: &str, text: &str) -> Doc<'a> {
        let row = |row: &str| {
            let pieces = [mark, if row.is_empty() { "" } else { " " }, row];
            self.text(self.flat.joined(&pieces))
        };
        // JavaScript ends a line at the last two as well.
        let rows = text.split(['\n', '\r', '\u{2028}', '\u{2029}']).map(str::trim_end).map(row);
        self.text(lead).append(self.arena.intersperse(rows, self.arena.line_end()))
    }

    /// Lines with their comments, each line of which starts with `mark`. `statement` is also told
    /// whether it has the last one. If the lines end in a comment, nothing may follow on its line.
    pub fn lines(
        self,
        lines: &'a [Line<'a>],
        mark: &'static str,
        statement: impl Fn(Self, &'a Statement<'a>, Fate) -> Doc<'a>,
    ) -> Doc<'a> {
        let last = lines.iter().rposition(|line| line.statement.is_some());
        let whole = |(index, line): (usize, &'a Line<'a>)| {
            let comment = line
                .comment
                .map(|text| self.comment(if line.statement.is_some() { " " } else { "" }, mark, text));
            let space = (index > 0 && line.after_empty_line).then(|| self.arena.line_end());
            self.arena
                .nil()
                .append(space)
                .append(line.statement.as_ref().map(|own| {
                    // A comment after it takes room too.
                    let layout = Self { width: if line.comment.is_some() { 0 } else { self.width }, ..self };
                    statement(layout, own, if Some(index) == last { Fate::Answered } else { Fate::Dropped })
                }))
                .append(comment)
        };
        self.arena.intersperse(lines.iter().enumerate().map(whole), self.arena.line_end())
    }
}

/// Adds a document to `text` as whole lines.
pub fn render(text: &mut String, doc: Doc, width: usize) {
    let start = text.len();
    let _ = doc.render_raw(width, &mut Sink::new(text, Indentation::Spaces));
    if text.len() > start {
        text.push('\n');
    }
}
