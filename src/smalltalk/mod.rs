//! Smalltalk itself: a tree of plain sends, what differs between dialects, and the writers.
//!
//! Nothing here knows C-Smalltalk.

pub mod bracket;
pub mod build;
pub mod chunk;
pub mod dialect;
pub mod footprint;
mod measure;
pub mod output;
mod print;
pub mod repair;
pub mod spell;
pub mod system;
pub mod tonel;
pub mod tree;
pub mod workspace;
