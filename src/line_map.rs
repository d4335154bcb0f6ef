//! Answers where a piece of the output came from, out of the marks that the printer left.

use crate::smalltalk::output::{Mark, Subject};
use crate::source::{Location, Sources};

#[derive(Debug)]
pub struct LineMap {
    sources: Sources,
    marks: Vec<Mark>,
    /// The byte at which each line of the output starts. Empty if there are no marks.
    line_starts: Vec<usize>,
    /// For each line, the offset that its first word came from.
    origins: Vec<Option<u32>>,
}

impl LineMap {
    pub fn new(sources: Sources, text: &str, mut marks: Vec<Mark>) -> Self {
        let mut map = Self { sources, marks: Vec::new(), line_starts: Vec::new(), origins: Vec::new() };
        if marks.is_empty() {
            return map;
        }
        // A mark is opened before the indentation of its line is written, and may end with the line.
        for Mark { bytes, .. } in &mut marks {
            bytes.end = text[..bytes.end.min(text.len())].trim_end_matches('\n').len();
        }
        map.line_starts = std::iter::once(0)
            .chain(memchr::memchr_iter(b'\n', text.as_bytes()).map(|end| end + 1))
            .collect();
        let mut words: Vec<&Mark> = marks.iter().filter(|mark| mark.subject == Subject::Word).collect();
        words.sort_by_key(|mark| mark.bytes.start);
        map.origins = vec![None; map.line_starts.len() + 1];
        for word in words {
            let line = map.line_of(word.bytes.start);
            map.origins[line].get_or_insert(word.origin);
        }
        map.marks = marks;
        map
    }

    /// The line, counted from 1, that holds a byte of the output.
    fn line_of(&self, byte: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= byte)
    }

    pub fn line(&self, line: usize) -> Option<Location> {
        Some(self.sources.locate((*self.origins.get(line)?)?))
    }
}
