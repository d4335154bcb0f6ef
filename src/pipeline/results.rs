//! What a run of the passes answers.

use std::fmt;

use crate::diagnostic::Diagnostic;
use crate::source::Location;
use crate::write::smalltalk::assemble::OutputFile;
use crate::write::smalltalk::line_map::LineMap;
use crate::write::stc::spell::Counts;

/// A translated program.
#[derive(Debug)]
pub struct Translation {
    pub(super) text: String,
    pub(super) warnings: Vec<Diagnostic>,
    pub(crate) map: LineMap,
}

impl Translation {
    /// The whole output.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The warnings that are almost surely bugs. [`check`](crate::check) finds more.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The place in the sources that a line of Smalltalk, counted from 1, starts with.
    ///
    /// It is `None` for a line without the author's code, and unless [`Options::line_map`](crate::Options::line_map) was set.
    ///
    /// ```
    /// use c_smalltalk::{Options, Source, translate};
    ///
    /// let mut options = Options::default();
    /// options.line_map = true;
    /// let translation = translate(&[Source::new("two.stc", "a.b; c.d")], &options)?;
    /// assert_eq!(translation.text(), "a b.\nc d\n");
    /// assert_eq!(translation.origin(2).unwrap().to_string(), "two.stc:1:6");
    /// # Ok::<(), c_smalltalk::Error>(())
    /// ```
    pub fn origin(&self, line: usize) -> Option<Location> {
        self.map.line(line)
    }
}

/// A program that [`build`](crate::build) has translated.
#[derive(Debug)]
pub struct Project {
    pub(super) files: Vec<OutputFile>,
    pub(super) warnings: Vec<Diagnostic>,
}

impl Project {
    /// The files. The same sources always give the same ones.
    pub fn files(&self) -> &[OutputFile] {
        &self.files
    }

    /// The warnings that are almost surely bugs.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }
}

/// Why there is no translation.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The [`Options`](crate::Options) do not go together.
    Options(String),
    /// The program has errors. They come in the order of the sources, with its warnings, and at most
    /// 200 of each for a source.
    Program(Vec<Diagnostic>),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Options(fault) => f.write_str(fault),
            Self::Program(diagnostics) => {
                f.write_str(&diagnostics.iter().map(Diagnostic::to_string).collect::<Vec<_>>().join("\n"))
            }
        }
    }
}

impl std::error::Error for Error {}

/// A file of Smalltalk as C-Smalltalk.
#[derive(Debug)]
pub struct Import {
    pub(super) text: String,
    pub(crate) counts: Counts,
    pub(super) warnings: Vec<Diagnostic>,
}

impl Import {
    /// A formatted exact file. It is empty if the Smalltalk has neither code nor comments.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// What could not be carried over.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }
}
