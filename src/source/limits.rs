//! The limits on input, and the guard that keeps recursion within them off the end of the stack.

use std::cell::Cell;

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
/// The most errors, and the most warnings, that are reported for one source.
pub const MISTAKES: usize = 200;

/// Any stack has room for this many levels. Most programs stay within them, and so never pay for
/// finding out where the stack ends.
const SHALLOW: usize = 16;
/// More than the stack that one level of any pass takes, in any build.
const LEVEL_BYTES: usize = 128 << 10;

thread_local! {
    static DEPTH: Cell<usize> = const { Cell::new(0) };
}

/// Runs one level of a recursive pass, on a new stack segment if the current one is nearly full.
#[inline]
pub fn deeper<R>(level: impl FnOnce() -> R) -> R {
    let depth = DEPTH.get();
    DEPTH.set(depth + 1);
    let result = if depth < SHALLOW { level() } else { stacker::maybe_grow(LEVEL_BYTES, 4 << 20, level) };
    DEPTH.set(depth);
    result
}

/// Runs a pass that cannot call [`deeper`] on a stack with room for all its `levels`.
pub fn with_room_for<R>(levels: usize, pass: impl FnOnce() -> R) -> R {
    if levels < SHALLOW / 2 {
        pass()
    } else {
        stacker::maybe_grow((levels + 2) * LEVEL_BYTES, (levels + 2) * LEVEL_BYTES, pass)
    }
}
