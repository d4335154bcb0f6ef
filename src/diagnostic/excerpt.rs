//! Cuts the pieces of source that a message shows, shortening long lines.

use std::ops::Range;

use crate::source::{Source, Sources, Span, printable};

/// Lines longer than this many bytes are shortened.
const LONG_LINE: usize = 160;
/// The bytes that a shortened line keeps on each side of a point of interest.
const MARGIN: usize = 36;

/// The lines of one source that hold some points of interest. Other lines are left empty.
pub struct Excerpt {
    pub text: String,
    /// The ranges of the source that were kept, each with its character offset in `text`.
    kept: Vec<(Range<usize>, usize)>,
}

impl Excerpt {
    /// `points` are bytes of the source, in order.
    pub fn new(source: &Source, points: &[usize]) -> Self {
        let mut excerpt = Self { text: String::new(), kept: Vec::new() };
        let mut line = 0;
        for points in points.chunk_by(|&a, &b| source.line_at(a) == source.line_at(b)) {
            let (number, start) = source.line_at(points[0]);
            excerpt.text.extend(std::iter::repeat_n('\n', number - line));
            line = number;
            excerpt.add_line(source.text(), start..line_end(source.text(), start), points);
        }
        excerpt
    }

    fn add_line(&mut self, text: &str, line: Range<usize>, points: &[usize]) {
        let margin = if line.len() > LONG_LINE { MARGIN } else { LONG_LINE };
        let mut done = line.start;
        for &point in points {
            let start = text.floor_char_boundary(point.saturating_sub(margin)).max(done);
            let end = text.floor_char_boundary(point + margin).min(line.end);
            if start > done {
                self.text.push('…');
            }
            self.kept.push((start..end, self.text.chars().count()));
            self.text.push_str(&printable(&text[start..end]));
            done = end;
        }
        // The space gives a label at the end of the line something to point at.
        self.text.push(if done < line.end { '…' } else { ' ' });
    }

    /// The character offset in the excerpt of one of the points that it was made from.
    pub fn offset(&self, source: &Source, point: usize) -> usize {
        let holder = self.kept.iter().find(|(range, _)| range.start <= point && point <= range.end);
        holder.map_or(0, |(range, offset)| offset + source.text()[range.start..point].chars().count())
    }
}

/// The byte at which the line that holds `at` ends.
pub fn line_end(text: &str, at: usize) -> usize {
    text[at..].find('\n').map_or(text.len(), |length| at + length)
}

/// The source lines that `edits` touch, with the edits made, as one line.
pub fn corrected(sources: &Sources, edits: &[(Span, String)]) -> Option<String> {
    let first = sources.locate(edits.first()?.0.start);
    let text = first.source.text();
    let base = edits[0].0.start as usize - first.at;
    let mut done = first.source.line_at(first.at).1;
    let mut line = String::new();
    for (span, replacement) in edits {
        line += &shorten(text.get(done..span.start as usize - base)?);
        line += &shorten(replacement);
        done = span.end as usize - base;
    }
    line += &shorten(&text[done..line_end(text, done)]);
    Some(shorten_to(line.trim(), 2 * LONG_LINE))
}

fn shorten(text: &str) -> String {
    shorten_to(text, LONG_LINE / 2)
}

/// `text` on one line, with its middle left out if it is longer than `most` bytes or two lines.
pub fn shorten_to(text: &str, most: usize) -> String {
    let (head, tail) = match (text.split_once('\n'), text.rsplit_once('\n')) {
        (Some((head, rest)), Some((_, tail))) if rest.len() == tail.len() => {
            return shorten_to(&format!("{} {}", head.trim_end(), tail.trim_start()), most);
        }
        (Some((head, _)), Some((_, tail))) => (head.trim_end(), tail.trim_start()),
        _ if text.len() <= most => return printable(text),
        _ => (text, text),
    };
    let head = &head[..head.floor_char_boundary(most / 2)];
    let tail = &tail[tail.ceil_char_boundary(tail.len().saturating_sub(most / 2))..];
    printable(&format!("{head} … {tail}"))
}
