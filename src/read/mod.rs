//! The readers. Each makes the one [`ast`](crate::ast), with spans in its own source.

pub mod smalltalk;
pub mod stc;
