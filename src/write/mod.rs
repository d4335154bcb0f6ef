//! The writers. Each takes a resolved program, and knows nothing of the reader that it came from.

pub mod layout;
pub mod schemelike;
pub mod smalltalk;
pub mod stc;
