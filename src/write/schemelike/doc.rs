//! The layout that the two printers have in common.

use pretty::{Arena, DocAllocator, DocBuilder};

use super::tree::{Expr, Line, Statement};
use crate::write::layout::{DEEPEST, FlatLines, Indentation, OneLine, Sink};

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
    pub fn on_one_line(self, write: impl FnOnce(OneLine) -> Option<()>) -> Option<Doc<'a>> {
        let text = self.flat.attempt(self.width.checked_sub(2 * self.depth)?, write)?;
        Some(DocBuilder(self.arena, pretty::Doc::BorrowedText(text).into()))
    }

    pub fn text(self, text: impl Into<std::borrow::Cow<'a, str>>) -> Doc<'a> {
        self.arena.text(text)
    }

    pub fn indented(self, build: impl FnOnce(Self) -> Doc<'a>) -> Doc<'a> {
        build(Self { depth: self.depth + 1, ..self }).nest(if self.depth < 2 * DEEPEST { 2 } else { 0 })
    }

    /// What parts a list: plain values fill their lines, and others get a line each.
    pub fn gap(self, elements: &[Expr]) -> Doc<'a> {
        if elements.len() > 4 && elements.iter().all(Expr::is_plain) {
            self.arena.softline()
        } else {
            self.arena.line()
        }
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
            let comment = line.comment.map(|text| {
                // JavaScript ends a line at the last two as well.
                let rows = text
                    .split(['\n', '\r', '\u{2028}', '\u{2029}'])
                    .map(|row| format!("{mark} {row}").trim_end().to_owned());
                self.text(if line.statement.is_some() { " " } else { "" })
                    .append(self.arena.intersperse(rows, self.arena.hardline()))
            });
            let space = (index > 0 && line.after_empty_line).then(|| self.arena.hardline());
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
        self.arena.intersperse(lines.iter().enumerate().map(whole), self.arena.hardline())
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
