//! All that the back end is told.

use super::dialect::Dialect;
use crate::image::index::Index;

/// How Smalltalk classes are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// GNU Smalltalk's `Object subclass: Name [ ... ]`.
    Bracket,
    /// A file-out, for any Smalltalk.
    Chunk,
    /// Plain statements, to paste into a Workspace of Squeak or Pharo.
    Workspace,
    /// Pharo's folder of class files. Only [`build`](crate::build) writes it.
    Tonel,
}

impl Format {
    /// Each with its name for `--format`.
    pub(crate) const ALL: [(&str, Self); 4] = [
        ("bracket", Self::Bracket),
        ("chunk", Self::Chunk),
        ("workspace", Self::Workspace),
        ("tonel", Self::Tonel),
    ];
}

#[derive(Clone, Copy)]
pub struct Settings<'a> {
    pub dialect: &'static Dialect,
    /// What the user's own image has.
    pub index: Option<&'a Index>,
    pub format: Format,
    pub package: &'a str,
    pub width: usize,
    pub prelude: bool,
    /// What the prelude would do is written in place, wherever that is known.
    pub direct: bool,
    /// Even then, a `++` goes to the prelude if the dialect's `,` might drop its operand.
    pub checks_joins: bool,
    /// Literals must do without text beyond ASCII, and the rest is escaped.
    pub ascii: bool,
    /// The output is to be tied to the source, for a [`LineMap`](super::line_map::LineMap).
    pub keeps_marks: bool,
    pub driver: Option<Driver>,
    /// Only the warnings are wanted, so classes are lowered and measured but not printed.
    pub only_measures: bool,
}

/// A class in the image that runs the program. Before classes load, it is sent `require:at:` with the
/// name and the offset of each one that must be there already.
#[derive(Clone, Copy)]
pub struct Driver {
    pub class: &'static str,
    /// It is also sent `at:` with the offset of each top-level statement that starts, and is asked
    /// about the names that the program does not define.
    pub traces: bool,
    /// A class that is sent `is:equalTo:` or `expect:equalTo:` for the comparison in `assert(a == b)`, and so learns both values.
    pub judge: Option<&'static str>,
}

impl Settings<'_> {
    /// The loader turns LF into CR even in strings, and sends each class `initialize`.
    pub fn is_tonel(&self) -> bool {
        self.format == Format::Tonel
    }

    /// The driver's class, if it is to be asked for each name that the image may lack.
    pub fn tracing_driver(&self) -> Option<&'static str> {
        self.driver.filter(|driver| driver.traces).map(|driver| driver.class)
    }

    /// The text goes into chunks of a dialect that doubles `!`.
    pub fn doubles_bangs(&self) -> bool {
        self.dialect.doubles_bangs && self.format == Format::Chunk
    }
}

/// Whether a package can be a folder of Tonel's.
pub fn is_folder_name(package: &str) -> bool {
    package.starts_with(|c: char| c.is_ascii_alphabetic())
        && package.chars().all(|c| c.is_ascii_alphanumeric() || "-_ ".contains(c))
        && !package.ends_with(' ')
}
