//! Answers where a piece of the output came from, out of the marks that the printer left.

use crate::source::{Location, Source, Sources};
use crate::write::smalltalk::marks::{Mark, Subject};

/// The marks of one output.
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
    pub(crate) fn new(sources: Sources, text: &str, mut marks: Vec<Mark>) -> Self {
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
    pub fn line_of(&self, byte: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= byte)
    }

    /// The place of an offset that the output has handed to a driver.
    pub fn offset(&self, offset: u32) -> Option<Location> {
        self.marks.iter().any(|mark| mark.origin == offset).then(|| self.sources.locate(offset))
    }

    pub fn sources(&self) -> impl Iterator<Item = &Source> {
        self.sources.all().map(|(source, _)| source)
    }

    /// Whether any of the output is the author's code.
    pub(crate) fn has_words(&self) -> bool {
        self.origins.iter().any(Option::is_some)
    }

    pub(crate) fn line(&self, line: usize) -> Option<Location> {
        Some(self.sources.locate((*self.origins.get(line)?)?))
    }
}

/// Finding the send at which a running program stands.
impl LineMap {
    fn sends<'m>(&'m self, selector: &'m str) -> impl Iterator<Item = &'m Mark> {
        self.marks.iter().filter(move |mark| matches!(&mark.subject, Subject::Send(sent) if sent == selector))
    }

    /// The send of `selector` that follows `earlier` others after the start of a value on `line`.
    /// That is all that gst records. Without such a send, the line's own origin.
    pub fn send_after(&self, line: usize, selector: &str, earlier: usize) -> Option<Location> {
        let lines = |mark: &Mark| self.line_of(mark.bytes.start)..=self.line_of(mark.bytes.end);
        let is_unit = |mark: &&Mark| {
            matches!(mark.subject, Subject::Method(_) | Subject::Statement) && lines(mark).contains(&line)
        };
        let unit = self.marks.iter().find(is_unit);
        let around = self.sends(selector).filter(|mark| lines(mark).contains(&line)).nth(earlier);
        // A block is no value that gst records, so a send to one may start after the line.
        let later = || {
            self.sends(selector)
                .find(|mark| *lines(mark).start() > line && unit.is_some_and(|unit| holds(unit, mark)))
        };
        match around.or_else(later) {
            Some(send) => Some(self.sources.locate(send.origin)),
            None => self.line(line).or_else(|| Some(self.sources.locate(unit?.origin))),
        }
    }

    fn method(&self, name: &str) -> Option<&Mark> {
        self.marks.iter().rfind(|mark| matches!(&mark.subject, Subject::Method(own) if own == name))
    }

    /// The send of `selector` that follows `earlier` others in the bytecode of a method, which has `all` of them.
    pub fn nth_send(&self, method: &str, selector: &str, earlier: usize, all: usize) -> Option<Location> {
        let unit = self.method(method)?;
        let sends: Vec<&Mark> = self.sends(selector).filter(|send| holds(unit, send)).collect();
        let send = sends.get(earlier).filter(|_| sends.len() == all)?;
        // Squeak compiles the second block of these first.
        let mut swapped = self.sends("ifFalse:ifTrue:").chain(self.sends("ifNotNil:ifNil:"));
        (!swapped.any(|fork| holds(fork, send))).then(|| self.sources.locate(send.origin))
    }

    /// Where a method, named as `Class>>selector`, sends `selector`; if that is unclear, its start.
    pub fn send_in_method(&self, method: &str, selector: &str) -> Option<Location> {
        let unit = self.method(method)?;
        Some(
            self.only_line(self.sends(selector).filter(|send| holds(unit, send)))
                .unwrap_or_else(|| self.sources.locate(unit.origin)),
        )
    }

    /// The origin of a line, or of the nearest one above it that has one.
    pub fn near(&self, line: usize) -> Option<Location> {
        (1..=line).rev().find_map(|line| self.line(line))
    }

    /// Where to look if code that ends at the byte `end` is too large: the method that ends there, or
    /// else the longest statement so far.
    pub fn largest_before(&self, end: usize) -> Option<Location> {
        let earlier = || self.marks.iter().filter(|mark| mark.bytes.start < end);
        let method =
            earlier().rfind(|mark| matches!(mark.subject, Subject::Method(_)) && mark.bytes.end + 1 >= end);
        let statement = || {
            earlier().filter(|mark| mark.subject == Subject::Statement).max_by_key(|mark| mark.bytes.len())
        };
        match method.or_else(statement) {
            Some(unit) => Some(self.sources.locate(unit.origin)),
            None => self.near(self.line_of(end)),
        }
    }

    /// Like [`Self::send_in_method`] for the top-level statement that starts at the offset `statement`. With `in_block`
    /// the send may lie in an earlier statement, and there is no answer if that is unclear.
    pub fn send_in_statement(&self, statement: u32, selector: &str, in_block: bool) -> Option<Location> {
        let unit =
            self.marks.iter().find(|mark| mark.subject == Subject::Statement && mark.origin == statement)?;
        let found = self.only_line(
            self.sends(selector).filter(|send| holds(unit, send) || in_block && send.origin < statement),
        );
        found.or_else(|| (!in_block).then(|| self.sources.locate(statement)))
    }

    /// The first of `sends`, if they are all on one line of the source.
    fn only_line<'m>(&self, sends: impl Iterator<Item = &'m Mark>) -> Option<Location> {
        let mut places = sends.map(|send| self.sources.locate(send.origin));
        let first = places.next()?;
        places.all(|other| other.source().is(first.source()) && other.line() == first.line()).then_some(first)
    }
}

fn holds(outer: &Mark, inner: &Mark) -> bool {
    outer.bytes.contains(&inner.bytes.start)
}
