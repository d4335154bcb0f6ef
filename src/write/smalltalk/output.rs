//! The text that the writers add to, with marks that tie it to the source.

use super::Settings;
use super::marks::{Mark, Subject};
pub use super::print::Then;
use super::print::{Piece, print};
use super::tree::{Line, Method, Origin};
use crate::write::layout;

pub struct Output<'s> {
    pub text: String,
    pub marks: Vec<Mark>,
    pub settings: &'s Settings<'s>,
    /// It was asked for a paragraph while empty, so it starts one when it is appended.
    starts_paragraph: bool,
}

impl<'s> Output<'s> {
    pub fn new(settings: &'s Settings<'s>) -> Self {
        Self { text: String::new(), marks: Vec::new(), settings, starts_paragraph: false }
    }

    /// Adds code or quoted text.
    pub fn code(&mut self, code: &str) {
        match self.settings.doubles_bangs() {
            true => self.text.push_str(&code.replace('!', "!!")),
            false => self.text.push_str(code),
        }
    }

    /// Adds the punctuation of the file format.
    pub fn raw(&mut self, text: &str) {
        self.text.push_str(text);
    }

    /// Starts a new line, indented by `level`.
    pub fn line(&mut self, level: usize) {
        self.text.push('\n');
        self.indent(level);
    }

    pub fn indent(&mut self, level: usize) {
        layout::indent(&mut self.text, level * layout::INDENT, self.settings.dialect.indentation);
    }

    /// Ends the last line and leaves an empty one, unless there is no text yet.
    pub fn paragraph(&mut self) {
        self.starts_paragraph |= self.text.is_empty();
        while !self.text.is_empty() && !self.text.ends_with("\n\n") {
            self.text.push('\n');
        }
    }

    pub fn append(&mut self, other: Self) {
        if other.starts_paragraph && !other.text.is_empty() {
            self.paragraph();
        }
        self.append_in_line(other);
    }

    /// Appends without starting a paragraph.
    pub fn append_in_line(&mut self, other: Self) {
        let shift = self.text.len();
        let shifted = |mark: Mark| Mark { bytes: mark.bytes.start + shift..mark.bytes.end + shift, ..mark };
        self.marks.extend(other.marks.into_iter().map(shifted));
        // Moving the longer text within its own memory is faster than copying it to new memory.
        if other.text.len() > self.text.capacity().max(1 << 20) {
            let first = std::mem::replace(&mut self.text, other.text);
            self.text.insert_str(0, &first);
        } else {
            self.text.push_str(&other.text);
        }
    }

    /// Writes each character beyond ASCII as `\u{e9}`.
    pub fn escape_beyond_ascii(&mut self) {
        let mut growth = vec![(0, 0)];
        let mut escaped = String::with_capacity(self.text.len());
        for (at, character) in self.text.char_indices() {
            if character.is_ascii() {
                escaped.push(character);
            } else {
                escaped.extend(character.escape_unicode());
                growth.push((at + 1, escaped.len() - at - character.len_utf8()));
            }
        }
        let moved = |at: usize| at + growth[growth.partition_point(|&(from, _)| from <= at) - 1].1;
        self.marks.iter_mut().for_each(|mark| mark.bytes = moved(mark.bytes.start)..moved(mark.bytes.end));
        self.text = escaped;
    }

    /// Marks what was added since the byte `start`.
    pub fn mark(&mut self, start: usize, origin: Origin, subject: impl FnOnce() -> Subject) {
        if let Some(origin) = origin.offset().filter(|_| self.settings.keeps_marks) {
            self.marks.push(Mark { bytes: start..self.text.len(), origin, subject: subject() });
        }
    }

    /// Adds a method that stands at `level`: its pattern, `opening`, and below them its comment, `pragma` and body.
    pub fn method(
        &mut self,
        class: &str,
        method: &Method,
        opening: &str,
        pragma: Option<&str>,
        level: usize,
    ) {
        let start = self.text.len();
        self.print(level, Piece::Method(method, opening, pragma));
        let side = method.side.suffix();
        // One that is generated may hold the author's initial values.
        let statements = method.body.lines.iter().filter_map(|line| line.statement);
        let mut origins =
            [method.origin].into_iter().chain(statements.map(|statement| statement.expr.origin));
        let origin = origins.find(|&origin| origin != Origin::NONE).unwrap_or(Origin::NONE);
        self.mark(start, origin, || Subject::Method(format!("{class}{side}>>{}", method.pattern)));
    }

    /// Adds whole lines.
    pub fn lines(&mut self, lines: &[Line], then: Then) {
        self.print(0, Piece::Lines(lines, then));
    }

    /// Adds a statement on a new line, with its period.
    pub fn indented_statement(&mut self, line: &Line, level: usize) {
        self.line(level);
        self.print(level, Piece::Lines(std::slice::from_ref(line), Then::Statement));
        self.text.pop();
    }

    /// Adds `| a b |`.
    pub fn variables(&mut self, names: &[&str], level: usize) {
        self.print(level, Piece::Variables(names));
    }

    pub fn comment(&mut self, text: &str, level: usize) {
        self.print(level, Piece::Comment(text));
    }

    fn print(&mut self, level: usize, piece: Piece) {
        print(&mut self.text, &mut self.marks, self.settings, level, piece);
    }
}
