//! The limits on input, and the guard that keeps recursion within them off the end of the stack.

/// The most bytes in one source.
pub const SOURCE_BYTES: usize = 64 << 20;
/// The most bytes in all the sources of a program, so that an offset fits in 32 bits.
pub const PROGRAM_BYTES: usize = 1 << 30;
/// The most brackets open at once, and the most targets in `a = b = c = ...`.
pub const NESTING: usize = 1_000;
/// The most sends or operators in one chain.
pub const CHAIN: usize = 10_000;
/// The most arguments that every Smalltalk allows a message or a block.
pub const ARGUMENTS: usize = 15;
/// A stage stops looking for mistakes in a file when it has found this many.
pub const MISTAKES: usize = 200;

/// Runs one level of a recursive pass, on a new stack segment if the current one is nearly full.
#[inline]
pub fn deeper<R>(level: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(128 << 10, 4 << 20, level)
}
