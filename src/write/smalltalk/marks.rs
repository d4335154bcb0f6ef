//! What ties the output to the source.

use std::ops::Range;

/// A stretch of the output and the place in the source that it came from.
#[derive(Clone, Debug)]
pub struct Mark {
    pub bytes: Range<usize>,
    pub origin: u32,
    pub subject: Subject,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Subject {
    /// A word of the output.
    Word,
    /// A send with this selector, from the start of its receiver. Marks are added as sends end,
    /// which is the order in which they happen.
    Send(String),
    /// A method, named as `Class>>selector` or `Class class>>selector`.
    Method(String),
    /// A top-level statement.
    Statement,
}
