//! Hands out the comments and empty lines of a file in order, as a lowering pass moves through it.
//!
//! A comment is never passed over: asking for what stands before a place yields all that is left
//! before it. So a pass that asks once more at the end of an item has placed them all.

use std::borrow::Cow;

use super::{File, Notation};
use crate::source::{Span, Text};

/// One block comment or one run of line comments, without delimiters and common indentation.
pub struct Note<'a> {
    pub text: Cow<'a, str>,
    pub after_empty_line: bool,
}

pub struct Trivia<'a> {
    text: Text<'a>,
    notation: Notation,
    /// The comments that have not been handed out.
    comments: &'a [Span],
    /// The end of the last thing that was handed out or passed.
    position: u32,
}

impl<'a> Trivia<'a> {
    /// Starts before an item of `file`, or for the number of its items, after the last one.
    pub fn before_item(file: &'a File<'a>, item: usize) -> Self {
        let position = item.checked_sub(1).map_or(file.text.base, |previous| file.items[previous].span().end);
        let comments = &file.comments[file.comments.partition_point(|comment| comment.start < position)..];
        let mut trivia = Self { text: file.text, notation: file.notation, comments, position };
        if item > 0 {
            trivia.position = trivia.reach(position, file.start_of(item));
            trivia.skip(trivia.position);
        }
        trivia
    }

    pub fn has_before(&self, offset: u32) -> bool {
        self.comments.first().is_some_and(|comment| comment.start < offset)
    }

    /// The next note that starts before `offset`.
    pub fn next_before(&mut self, offset: u32) -> Option<Note<'a>> {
        let first = *self.comments.first().filter(|comment| comment.start < offset)?;
        let is_line = |comment: Span| {
            self.text.get(comment).starts_with('#') || self.text.get(comment).starts_with("//")
        };
        let continues = |pair: &&[Span]| {
            let gap = self.text.get(pair[0].until(pair[1]));
            pair[1].start < offset
                && is_line(pair[0])
                && is_line(pair[1])
                && gap.trim().is_empty()
                && line_ends(gap) == 1
        };
        let count = 1 + self.comments.windows(2).take_while(continues).count();
        let after_empty_line = self.is_after_empty_line(first.start);
        let (run, rest) = self.comments.split_at(count);
        (self.comments, self.position) = (rest, run[count - 1].end);
        if self.notation.is_smalltalk() || self.text.get(first).starts_with('"') {
            return Some(Note { text: self.unquoted(first).into(), after_empty_line });
        }
        let line = |&comment: &Span| without_marks(self.text.get(comment));
        let text = match run {
            _ if !is_line(first) => dedent(&block_lines(self.text.get(first))).into(),
            [only] => line(only).trim().into(),
            _ => dedent(&run.iter().map(line).collect::<Vec<_>>()).into(),
        };
        Some(Note { text, after_empty_line })
    }

    /// The text of a comment of Smalltalk's.
    fn unquoted(&self, comment: Span) -> String {
        let whole = self.text.get(comment);
        let (quote, inside) = (&whole[..1], &whole[1..whole.len() - 1]);
        let inside = inside.replace(&quote.repeat(2), quote);
        hanging(&if self.notation == Notation::SmalltalkChunks { inside.replace("!!", "!") } else { inside })
    }

    /// All the notes that start before `offset`, as one text.
    #[inline]
    pub fn before(&mut self, offset: u32) -> Option<Cow<'a, str>> {
        self.has_before(offset).then(|| self.all_before(offset))
    }

    #[cold]
    fn all_before(&mut self, offset: u32) -> Cow<'a, str> {
        let notes = std::iter::from_fn(|| self.next_before(offset)).map(|note| note.text);
        notes.reduce(|above, below| format!("{above}\n{below}").into()).unwrap_or_default()
    }

    /// Passes something that ends at `end`. Answers the comments left inside it, and those on the
    /// rest of its line before `limit`.
    #[inline]
    pub fn trailing(&mut self, end: u32, limit: u32) -> Option<Cow<'a, str>> {
        let reach = self.reach(end, limit);
        let text = self.before(reach);
        self.position = reach;
        text
    }

    /// The end of what [`Self::trailing`] takes.
    #[inline]
    fn reach(&self, mut end: u32, limit: u32) -> u32 {
        for comment in self.comments.iter().take_while(|comment| comment.start < limit) {
            if comment.start >= end
                && self.text.get(Span::new(end, comment.start)).bytes().any(|byte| byte == b'\n')
            {
                break;
            }
            end = end.max(comment.end);
        }
        end
    }

    /// Like [`Self::trailing`] for an element of a list, where a comment that shares its line with
    /// the next element belongs to that one.
    #[inline]
    pub fn after_element(&mut self, end: u32, next: Option<u32>, close: u32) -> Option<Cow<'a, str>> {
        match next {
            _ if !self.has_before(next.unwrap_or(close)) => None,
            Some(next) if line_ends(self.text.get(Span::at(end).until(Span::at(next)))) == 0 => None,
            Some(next) => self.trailing(end, next),
            None => self.before(close),
        }
    }

    /// Whether an empty line lies between the last thing passed and `offset`.
    pub fn is_after_empty_line(&self, offset: u32) -> bool {
        has_empty_line(self.text.get(Span::new(self.position.min(offset), offset)))
    }

    /// Passes over the comments before `offset`, which stand in text that is kept as it is.
    pub fn skip(&mut self, offset: u32) {
        self.comments =
            &self.comments[self.comments.iter().take_while(|comment| comment.start < offset).count()..];
    }

    pub fn pass(&mut self, offset: u32) {
        self.position = self.position.max(offset);
    }
}

/// Each of `items` with the limit of the comments that trail it: the `start` of the next, or else `end`.
pub fn with_limits<T>(items: &[T], start: fn(&T) -> u32, end: u32) -> impl Iterator<Item = (&T, u32)> {
    items.iter().zip(items.iter().skip(1).map(start).chain([end]))
}

/// A line comment without the `//` or `#` that starts it.
fn without_marks(comment: &str) -> &str {
    comment.trim_start_matches(if comment.starts_with('#') { '#' } else { '/' })
}

pub fn line_ends(text: &str) -> usize {
    text.bytes().filter(|&byte| byte == b'\n').count()
}

/// Whether some whole line inside `gap` has only white space.
pub fn has_empty_line(gap: &str) -> bool {
    let is_empty = |line: &str| line.ends_with('\n') && line.trim().is_empty();
    match gap.as_bytes() {
        [_, b'\n', b'\n', ..] => true,
        _ => line_ends(gap) > 1 && gap.split_inclusive('\n').skip(1).any(is_empty),
    }
}

/// The lines of a block comment, without a margin of stars.
fn block_lines(comment: &str) -> Vec<&str> {
    let inside = &comment[2..comment.len() - 2];
    let inside =
        inside.strip_prefix('*').filter(|rest| rest.starts_with(char::is_whitespace)).unwrap_or(inside);
    let (first, rest) = inside.trim_end().split_once('\n').unwrap_or((inside, ""));
    let mut lines: Vec<&str> = rest.lines().collect();
    if lines.iter().all(|line| line.trim_start().starts_with('*')) {
        lines.iter_mut().for_each(|line| *line = &line.trim_start()[1..]);
    }
    let margin = margin(&lines);
    std::iter::once(first.trim_start())
        .chain(lines.into_iter().map(|line| line.get(margin..).unwrap_or("")))
        .collect()
}

/// `text` without the indentation that its lines after the first share.
pub fn hanging(text: &str) -> String {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let (first, rest) = text.split_once('\n').unwrap_or((&text, ""));
    let lines: Vec<&str> = rest.lines().collect();
    let margin = margin(&lines);
    dedent(
        &[first.trim_start()]
            .into_iter()
            .chain(lines.iter().map(|line| line.get(margin..).unwrap_or("")))
            .collect::<Vec<_>>(),
    )
}

fn margin(lines: &[&str]) -> usize {
    let indents = lines
        .iter()
        .filter(|line| !line.trim().is_empty())
        .map(|line| line.len() - line.trim_start_matches([' ', '\t']).len());
    indents.min().unwrap_or(0)
}

fn dedent(lines: &[&str]) -> String {
    let margin = margin(lines);
    let lines: Vec<&str> = lines.iter().map(|line| line.get(margin..).unwrap_or("").trim_end()).collect();
    let text = lines.join("\n");
    if lines.len() == 1 { text.trim() } else { text.trim_matches('\n') }.to_owned()
}
