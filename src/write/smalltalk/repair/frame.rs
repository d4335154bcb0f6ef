//! What gst 3.2.5 has room for in one method or block. Past that, it wraps the numbers round.

/// A method has 63 variables and a block 31, with those of its inlined loops.
const METHOD_VARIABLES: usize = 60;
const BLOCK_VARIABLES: usize = 30;
/// The variables and the stack take 248 places together. Beyond this many on the stack, code goes
/// into a block of its own.
const STACK: usize = 140;

/// A method, or a block that is not inlined.
#[derive(Clone, Copy)]
pub struct Frame {
    /// How many more variables it can take.
    pub spare_variables: usize,
    /// The compiler's count of the stack, which each `ifTrue:ifFalse:` and `super` leaves one too high.
    pub height: usize,
    /// How many of the variables in scope belong to the frames around it.
    pub outer_variables: usize,
    pub in_loop: bool,
    pub in_array: bool,
}

impl Frame {
    pub fn of_method() -> Self {
        Self { spare_variables: METHOD_VARIABLES, ..Self::of_block(0) }
    }

    pub fn of_block(outer_variables: usize) -> Self {
        Self { spare_variables: BLOCK_VARIABLES, height: 0, outer_variables, in_loop: false, in_array: false }
    }

    pub fn is_full(self) -> bool {
        self.height >= STACK
    }
}
