//! The checks that depend on the target, and that need no output.

use super::options::{Destination, Options};
use crate::diagnostic::{Report, has_error};
use crate::resolve::{Program, lints, selectors};
use crate::write::schemelike;
use crate::write::smalltalk::lower::{checks, refusals};

pub fn against_image(program: &Program, options: &Options, reports: &mut Vec<Report>) {
    let Some(library) = options.library() else { return };
    selectors::check(program, &library, reports);
    if !library.is_indexed {
        lints::misspelt_classes(program, |name| library.system.has(name) || library.index.has(name), reports);
    }
}

/// Adds all of them, whatever errors the program has, and takes the allowed warnings out of all `reports`.
pub fn for_editor(program: &Program, options: &Options, reports: &mut Vec<Report>) {
    if let Ok(settings) = options.for_smalltalk(Destination::File) {
        checks::check(program, &settings, reports);
        refusals::check(program, &settings, reports);
        against_image(program, options, reports);
    } else if let Ok(Some(settings)) = options.for_calls()
        && !has_error(reports)
        && schemelike::translate(program, &settings, reports).is_some()
    {
        schemelike::check_sends(program, &settings, reports);
    }
    options.drop_allowed(reports);
}
