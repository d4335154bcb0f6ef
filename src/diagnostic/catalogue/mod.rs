//! The wording of every error and warning: one constructor for each thing that can be wrong.
//!
//! A message says what is wrong in the user's terms, a label says what stands at the place, and
//! help says what to write instead. Edits build the corrected line from the user's own code.

pub mod annotations;
pub mod foreign;
pub mod habits;
pub mod lints;
pub mod messages;
pub mod names;
pub mod project;
pub mod refusals;
pub mod selectors;
pub mod smallscript;
pub mod smalltalk;
pub mod syntax;
pub mod targets;
pub mod tersetalk;
pub mod text;

use super::Report;

/// The advice on every error that `--compat stsc3` would avoid, followed by how.
pub(super) const COMPAT: &str = "for a file written for stsc3, pass `--compat stsc3`";

/// User's text in backquotes, shortened if it is long.
fn quote(text: &str) -> String {
    format!("`{}`", super::excerpt::shorten_to(text, 60))
}

/// "1 argument", "2 arguments".
fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// Offers a `similar` name in place of the one that `report` is about.
pub fn suggest(report: Report, similar: Option<&str>) -> Report {
    let span = report.span();
    match similar {
        Some(name) => report.help(format!("did you mean {}?", quote(name))).edit(span, name),
        None => report,
    }
}
