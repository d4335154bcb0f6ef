//! Translates C-Smalltalk, a C-like notation for Smalltalk, to GNU Smalltalk, Squeak, Pharo,
//! JavaScript and Scheme. The library does no I/O. The features `cli` and `host`, which are on by default,
//! are the `stc` command; with `default-features = false` it is left out.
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

// What only running a program needs stands beside the rest of its pass.
#![cfg_attr(not(feature = "host"), allow(dead_code, unused_imports))]

mod ast;
#[cfg(feature = "cli")]
mod cli;
mod cores;
mod diagnostic;
#[cfg(feature = "cli")]
mod failure;
#[cfg(feature = "host")]
mod host;
#[cfg(feature = "cli")]
mod ide;
mod image;
#[cfg(feature = "cli")]
mod lsp;
mod pipeline;
#[cfg(feature = "cli")]
mod project;
mod read;
mod resolve;
mod source;
mod write;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main;
pub use diagnostic::{Diagnostic, Severity};
pub use pipeline::{
    Error, Import, Options, Project, Target, Translation, build, check, format, import, prelude, translate,
};
pub use source::{DecodeError, Language, Location, Source};
pub use write::smalltalk::Format;
pub use write::smalltalk::assemble::OutputFile;
