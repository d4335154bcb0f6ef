//! `stc check`

use super::arguments::Check;
use super::messages::Messages;
use super::{files, search};
use crate::failure::{Outcome, SOURCE_ERROR};

pub fn check(arguments: &Check, messages: &Messages) -> Outcome {
    let mut options = arguments.to.options();
    arguments.reading.apply(&mut options);
    let language = arguments.origin.from;
    let sources = files::read_all(&search::sources(&arguments.paths, language)?, language)?;
    if sources.is_empty() {
        messages.note("stc: there are no .stc files to check");
    }
    let warnings = messages.accept(crate::check(&sources, &options))?;
    messages.show(&warnings);
    if arguments.deny_warnings && !warnings.is_empty() { Err(SOURCE_ERROR) } else { Ok(()) }
}
