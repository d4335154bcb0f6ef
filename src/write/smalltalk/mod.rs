//! The Smalltalk back end.
//!
//! [`lower`] turns the AST into a [`tree`] of plain sends, and [`repair`] respells what a compiler would
//! get wrong. [`print`](mod@print) lays it out, a [`format`](mod@format) frames each class, and [`assemble`] puts them
//! in order with the [`prelude`]. What differs between Smalltalks is a field of a [`dialect`].

pub mod assemble;
mod build;
pub mod dialect;
mod footprint;
mod format;
pub mod line_map;
pub mod lower;
mod marks;
pub mod output;
pub mod prelude;
mod print;
mod repair;
mod settings;
mod spell;
mod tree;

pub use settings::{Driver, Format, Settings, is_folder_name};
