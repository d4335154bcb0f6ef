//! Cuts a long text between its top-level items, so that each piece can be lexed and parsed on any
//! core, in memory that the next piece uses again.
//!
//! The scan here only guesses. A piece counts if it has no error and ends with a whole item, for then
//! the next starts where an item does. If any fails, the text is read in one.

use super::Reading;
use super::lexer::block_comment_length;
use super::token::Kind;
use crate::ast::{Item, Notation};
use crate::cores;
use crate::source::Text;

/// The bytes that are worth a thread's while.
const PIECE: usize = 48 << 10;

/// Whether more of its file comes after a piece.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rest {
    Follows,
    Nothing,
}

/// Hands on what `work` makes of each piece, in order. `None` if the text is short or `work` refuses one.
pub fn each<'a, R: Send>(
    text: Text<'a>,
    notation: Notation,
    work: impl Fn(Text<'a>, Rest) -> Option<R> + Sync,
    take: impl FnMut(R) + Send,
) -> Option<()> {
    if text.all.len() < 2 * PIECE {
        return None;
    }
    cores::in_order(pieces(text, notation), |(piece, rest)| work(piece, rest), take)
}

fn pieces(text: Text<'_>, notation: Notation) -> impl Iterator<Item = (Text<'_>, Rest)> {
    let cut_after = move |start: usize| next_cut(text.all.as_bytes(), start, notation);
    let mut cuts = std::iter::successors(cut_after(0), move |&cut| cut_after(cut)).peekable();
    let mut next = Some(0);
    std::iter::from_fn(move || {
        let start = next?;
        // After the last cut there may be only comments, and the formatter has to know which statement is the last.
        next = cuts.next().filter(|_| cuts.peek().is_some());
        let piece =
            Text { all: &text.all[start..next.unwrap_or(text.all.len())], base: text.base + start as u32 };
        Some((piece, if next.is_some() { Rest::Follows } else { Rest::Nothing }))
    })
}

impl Reading<'_> {
    /// Whether this is what reading the whole file would have made of its text.
    pub fn stands_alone(&self, rest: Rest) -> bool {
        let ends_with_item = || match (self.file.items.last(), &self.tokens[..]) {
            (Some(Item::Class(class)), _) => class.span.end == self.file.text.end(),
            (Some(Item::Statement(statement)), [.., before, last, _]) => {
                (before.span.end, last.kind, last.span.end)
                    == (statement.span.end, Kind::Semicolon, self.file.text.end())
            }
            _ => false,
        };
        self.reports.is_empty() && (rest == Rest::Nothing || ends_with_item())
    }
}

/// The line end at which the piece from `start` ends. It comes right after the `;` of a statement or the `}` of a class.
fn next_cut(text: &[u8], start: usize, notation: Notation) -> Option<usize> {
    const MATTERS: [bool; 256] = {
        let (mut table, bytes, mut index) = ([false; 256], b"()[]{};\"'`$/", 0);
        while index < bytes.len() {
            table[bytes[index] as usize] = true;
            index += 1;
        }
        table
    };
    let (mut depth, mut opening, mut at) = (0_usize, start, start);
    loop {
        at += text.get(at..)?.iter().position(|&byte| MATTERS[byte as usize])?;
        let length = length_at(&text[at..], notation != Notation::Stsc3);
        match text[at] {
            b'(' | b'[' | b'{' => (opening, depth) = (if depth == 0 { at } else { opening }, depth + 1),
            b')' | b']' | b'}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth == 0 && at >= start + PIECE && ends_item(text, at, opening) {
            return Some(at + 1);
        }
        at += length;
    }
}

/// That of the literal or the comment that starts `text`, or else one.
#[inline]
fn length_at(text: &[u8], has_escapes: bool) -> usize {
    let through = |end: u8| memchr::memchr(end, &text[1..]).map_or(text.len(), |at| at + 2);
    match *text {
        [b'"', ..] if has_escapes => {
            let mut end = 1;
            while text.get(end).is_some_and(|&byte| byte != b'"') {
                end += 1 + usize::from(text[end] == b'\\');
            }
            end + 1
        }
        [quote @ (b'"' | b'\'' | b'`'), ..] => through(quote),
        [b'$', b'\\', ..] if has_escapes => 3,
        [b'$', ..] => 2,
        [b'/', b'/', ..] => through(b'\n'),
        [b'/', b'*', ..] => block_comment_length(text).unwrap_or(text.len()),
        _ => 1,
    }
}

/// `opening` is the last bracket that was opened at the top level.
fn ends_item(text: &[u8], at: usize, opening: usize) -> bool {
    let head = || &text[memchr::memrchr(b'\n', &text[..opening]).map_or(0, |end| end + 1)..opening];
    match text[at..] {
        // The parentheses of a region are no item.
        [b';', b'\n', ..] => text[at - 1] != b')' || !head().trim_ascii().is_empty(),
        [b'}', b'\n', ..] => {
            head().first().is_some_and(|first| first.is_ascii_uppercase() || *first == b'+')
                && head().iter().all(|byte| byte.is_ascii_alphanumeric() || b" :+_".contains(byte))
        }
        _ => false,
    }
}
