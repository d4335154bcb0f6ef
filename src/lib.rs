//! Translates C-Smalltalk, a C-like notation for Smalltalk, to GNU Smalltalk, Squeak, Pharo,
//! JavaScript and Scheme. The library does no I/O; the `stc` command is built on it.
//!
//! ```
//! use c_smalltalk::{Options, Source, translate};
//!
//! let source = Source::new("example.stc", "c.reverse.at(n)");
//! let translation = translate(&[source], &Options::default())?;
//! assert_eq!(translation.text(), "c reverse at: n\n");
//! # Ok::<(), c_smalltalk::Error>(())
//! ```
//!
//! A program with mistakes gives all its [`Diagnostic`]s, and no text:
//!
//! ```
//! use c_smalltalk::{Options, Source, translate};
//!
//! let source = Source::new("typo.stc", "a.postln\nb.postln");
//! let error = translate(&[source], &Options::default()).unwrap_err();
//! assert_eq!(error.to_string(), "typo.stc:1:9: error: a `;` is missing; write `a.postln;` [E0201]");
//! ```

mod ast;
mod diagnostic;
mod image;
mod pipeline;
mod read;
mod resolve;
mod source;
#[doc(hidden)]
pub mod unstable;
mod write;

use std::fmt;

pub use diagnostic::{Diagnostic, Severity};
pub use pipeline::options::{Format, Options, Target};
pub use source::{DecodeError, Location, Source};

/// Translates the `sources` as one program, so that their classes may refer to each other.
pub fn translate(sources: &[Source], options: &Options) -> Result<Translation, Error> {
    pipeline::translate(sources, options, false)
}

/// Like [`translate`], but answers only warnings, and all of them.
pub fn check(sources: &[Source], options: &Options) -> Result<Vec<Diagnostic>, Error> {
    pipeline::translate(sources, options, true).map(|translation| translation.warnings)
}

/// Translates the `sources` as one program into the files of a folder, one for each class.
pub fn build(sources: &[Source], options: &Options) -> Result<Project, Error> {
    pipeline::build(sources, options)
}

/// All the support code for a target, to load once for programs translated without it.
pub fn prelude(options: &Options) -> Result<String, Error> {
    pipeline::whole_prelude(options)
}

/// A translated program.
#[derive(Debug)]
pub struct Translation {
    text: String,
    warnings: Vec<Diagnostic>,
    map: write::smalltalk::line_map::LineMap,
}

impl Translation {
    /// The whole output.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The warnings that are almost surely bugs. [`check`] finds more.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The place in the sources that a line of Smalltalk, counted from 1, starts with.
    ///
    /// It is `None` for a line without the author's code, and unless [`Options::line_map`] was set.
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

/// A program that [`build`] has translated.
#[derive(Debug)]
pub struct Project {
    files: Vec<OutputFile>,
    warnings: Vec<Diagnostic>,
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

/// One file of a [`Project`].
#[derive(Debug)]
pub struct OutputFile {
    path: String,
    text: String,
}

impl OutputFile {
    /// Where it goes, relative to the folder and with `/` between the parts.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// What it holds.
    pub fn text(&self) -> &str {
        &self.text
    }
}

/// Why there is no translation.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The [`Options`] do not go together.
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
