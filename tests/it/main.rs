//! The integration tests. Those that need an outside program are ignored; `scripts/test` runs them too.

mod build;
mod cases;
mod classes;
mod command_line;
mod compilers;
mod corpora;
mod diagnostics;
mod docs;
mod exact;
mod format;
mod generated;
mod import;
mod index;
mod input;
mod layout;
mod limits;
mod programs;
mod project;
mod properties;
mod repl;
mod rooms;
mod run;
mod schemelike;
mod sunit;
mod support;
