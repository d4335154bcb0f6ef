//! Answers an editor's questions, in plain structs and byte offsets.
//!
//! A [`Workspace`] keeps the tree of each file until that changes, and resolves them all for each
//! question. A file with errors has a healed tree, so every answer holds in half-typed text.

mod analysis;
pub mod completion;
pub mod hints;
pub mod hover;
mod mentions;
mod navigation;
pub mod problems;
pub mod rename;
pub mod signatures;
pub mod symbols;
mod workspace;

use std::ops::Range;

pub use navigation::Reference;
pub use workspace::Workspace;

/// A file of a workspace, by its number, and a byte of its text.
#[derive(Clone, Copy)]
pub struct Cursor {
    pub file: usize,
    pub at: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    pub file: usize,
    pub bytes: Range<usize>,
}

#[derive(Clone, PartialEq, Eq)]
pub struct Change {
    pub place: Place,
    pub text: String,
}
