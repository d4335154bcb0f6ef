//! Tells apart the variables of one name that must not share a name in the output.
//!
//! One that hides another may need a new name. And Squeak 3.8 keeps the variables of all the blocks
//! of a method in that method's frame, one place for each name. If `f` is `{ |x| x * x }`, then
//! `{ |x| f(1) + x }` would lose its `x` to the call.

use rustc_hash::FxHashMap;

use crate::resolve::{Timing, Variable};
use crate::write::smalltalk::dialect::Dialect;

/// Variables with the same name and the same slot are never alive at once.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Slot {
    /// How many variables of its name it hides.
    level: u32,
    /// 0, or its number among those that had to leave the usual place.
    extra: u32,
}

impl Slot {
    pub fn is_extra(self) -> bool {
        self.extra > 0
    }
}

pub struct Slots<'a> {
    shares_places: bool,
    levels: Vec<u32>,
    /// By unit, name and level.
    places: FxHashMap<(u32, &'a str, u32), Place>,
}

/// What is true of any of the variables that share a place.
#[derive(Default)]
struct Place {
    is_taken: bool,
    in_kept_block: bool,
    outlives_send: bool,
    is_captured: bool,
    /// How many were turned away.
    extras: u32,
}

impl<'a> Slots<'a> {
    pub fn new(dialect: &Dialect) -> Self {
        Self {
            shares_places: dialect.shares_block_variables,
            levels: Vec::new(),
            places: FxHashMap::default(),
        }
    }

    /// Must be asked for each variable of the program, in order.
    pub fn next(&mut self, variable: &Variable<'a>) -> Slot {
        let level = variable.hides.map_or(0, |outer| self.levels[outer as usize] + 1);
        self.levels.push(level);
        let Some(block) = variable.block.filter(|_| self.shares_places) else {
            return Slot { level, extra: 0 };
        };
        let place = self.places.entry((block.unit, variable.name, level)).or_default();
        let is_captured = variable.capture == Timing::Later;
        let clashes = block.is_kept && place.outlives_send
            || variable.outlives_send && place.in_kept_block
            || is_captured && place.is_taken
            || place.is_captured;
        if clashes {
            place.extras += 1;
            return Slot { level, extra: place.extras };
        }
        place.is_taken = true;
        place.in_kept_block |= block.is_kept;
        place.outlives_send |= variable.outlives_send;
        place.is_captured |= is_captured;
        Slot { level, extra: 0 }
    }
}
