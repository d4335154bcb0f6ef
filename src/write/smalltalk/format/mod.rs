//! The file formats, each of which writes a class in its own way.

pub mod bracket;
pub mod chunk;
mod definition;
pub mod tonel;
pub mod workspace;
