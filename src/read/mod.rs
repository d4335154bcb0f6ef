//! The readers. Each makes the one [`ast`](crate::ast), with spans in its own source.

pub mod foreign;
mod rosetta;
pub mod smallscript;
pub mod smalltalk;
pub mod stc;
mod tersetalk;
mod token;
