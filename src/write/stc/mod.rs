//! Writes C-Smalltalk itself: [`spell`] chooses the words for a tree, and [`format`] lays them out.

pub mod format;
pub mod spell;
