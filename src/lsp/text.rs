//! Positions, which count UTF-16 units, and the bytes that they stand for.

use std::cell::OnceCell;
use std::ops::Range;

use lsp_types::Position;

use crate::source::Source;

/// The UTF-16 units are counted ahead for every so many bytes, so that no position costs a long line.
const STRIDE: usize = 256;

/// A source as the editor has it.
pub struct Shown<'a> {
    source: &'a Source,
    /// The byte-order marks that the editor counts, and the source has lost.
    marks: u32,
    /// The units before each multiple of [`STRIDE`].
    units_before: OnceCell<Vec<u32>>,
}

/// The UTF-16 units of the characters that start among some bytes of UTF-8.
fn units(bytes: &[u8]) -> u32 {
    bytes.iter().map(|&byte| u32::from(!(0x80..0xc0).contains(&byte)) + u32::from(byte >= 0xf0)).sum()
}

impl<'a> Shown<'a> {
    pub fn new(source: &'a Source, marks: u32) -> Self {
        Self { source, marks, units_before: OnceCell::new() }
    }

    /// The byte at a position, or the nearest before it.
    pub fn byte(&self, Position { line, character }: Position) -> usize {
        let text = self.source.text();
        let (start, column) = match line.checked_sub(1) {
            Some(before) => {
                let end = memchr::memchr_iter(b'\n', text.as_bytes()).nth(before as usize);
                (end.map_or(text.len(), |end| end + 1), character)
            }
            None => (0, character.saturating_sub(self.marks)),
        };
        let mut passed = 0;
        let is_reached = |&(_, letter): &(usize, char)| {
            passed += letter.len_utf16();
            passed > column as usize || letter == '\n'
        };
        text[start..].char_indices().find(is_reached).map_or(text.len(), |(at, _)| start + at)
    }

    pub fn position(&self, byte: usize) -> Position {
        let byte = self.source.text().floor_char_boundary(byte);
        let (line, start) = self.source.line_at(byte);
        let column = match byte - start {
            ..=STRIDE => units(&self.source.text().as_bytes()[start..byte]),
            _ => self.units_up_to(byte) - self.units_up_to(start),
        };
        Position::new(line as u32, column + if line == 0 { self.marks } else { 0 })
    }

    fn units_up_to(&self, byte: usize) -> u32 {
        let bytes = self.source.text().as_bytes();
        let counted = self.units_before.get_or_init(|| {
            let sums = bytes.chunks(STRIDE).scan(0, |sum, chunk| {
                *sum += units(chunk);
                Some(*sum)
            });
            [0].into_iter().chain(sums).collect()
        });
        counted[byte / STRIDE] + units(&bytes[byte - byte % STRIDE..byte])
    }

    pub fn range(&self, bytes: &Range<usize>) -> lsp_types::Range {
        lsp_types::Range::new(self.position(bytes.start), self.position(bytes.end))
    }
}

const LF: u16 = b'\n' as u16;
const CR: u16 = b'\r' as u16;

/// A text that is being changed. A change costs only the way from the one before it, so that the thousands
/// which a renaming sends back take one pass. Lines may end in LF, CRLF or CR.
pub struct GapBuffer {
    before: Vec<u16>,
    /// From the end of the text backwards.
    after: Vec<u16>,
    /// Where each line but the first starts in `before`.
    line_starts: Vec<usize>,
}

impl GapBuffer {
    pub fn new(text: &str) -> Self {
        let mut after: Vec<u16> = text.encode_utf16().collect();
        after.reverse();
        Self { before: Vec::with_capacity(after.len()), after, line_starts: Vec::new() }
    }

    pub fn replace(&mut self, range: lsp_types::Range, text: &str) {
        self.seek(range.end);
        let end = self.before.len();
        self.seek(range.start);
        self.after.truncate(self.after.len() - end.saturating_sub(self.before.len()));
        self.after.extend(text.encode_utf16().collect::<Vec<_>>().into_iter().rev());
        // A CR before the change may have gained or lost its LF.
        self.step_back();
    }

    pub fn into_text(mut self) -> String {
        self.before.extend(self.after.iter().rev());
        String::from_utf16_lossy(&self.before)
    }

    /// Moves the gap to a position, or to the nearest before it.
    fn seek(&mut self, Position { line, character }: Position) {
        let (line, column) = (line as usize, character as usize);
        let is_in_crlf = |gap: &Self| gap.before.last() == Some(&CR) && gap.after.last() == Some(&LF);
        while self.position() > (line, column) || is_in_crlf(self) {
            self.step_back();
        }
        while let Some(&next) = self.after.last()
            && self.position() < (line, column)
            && (self.position().0 < line || !matches!(next, LF | CR))
        {
            self.step_forward();
        }
        if matches!(self.after.last(), Some(0xdc00..=0xdfff)) {
            self.step_back();
        }
    }

    fn position(&self) -> (usize, usize) {
        (self.line_starts.len(), self.before.len() - self.line_starts.last().unwrap_or(&0))
    }

    fn step_forward(&mut self) {
        let Some(unit) = self.after.pop() else { return };
        self.before.push(unit);
        if unit == LF || unit == CR && self.after.last() != Some(&LF) {
            self.line_starts.push(self.before.len());
        }
    }

    fn step_back(&mut self) {
        self.line_starts.pop_if(|start| *start == self.before.len());
        self.after.extend(self.before.pop());
    }
}
