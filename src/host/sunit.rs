//! Gives every Squeak an SUnit that agrees with gst's. Etoys has only a part of it.

use super::errand::own_code;
use super::program::Runnable;
use crate::failure::Outcome;
use crate::resolve::Program;
use crate::{Options, Target};

const CLASSES: &str = include_str!("sunit/classes.stc");
const COMPARISONS: &str = include_str!("sunit/comparisons.stc");
const TIMEOUT: &str = include_str!("sunit/timeout.stc");

/// The classes that either are missing from Etoys, or do not work there without those that are.
const CLASS_NAMES: [&str; 7] = [
    "TestCase",
    "TestFailure",
    "ResumableTestFailure",
    "SUnitNameResolver",
    "TestResource",
    "TestResult",
    "TestSuite",
];

/// Smalltalk that Squeak's driver loads before all else. Each part may be empty.
#[derive(Default)]
pub struct SUnit {
    /// For an image that has no `TestCase`.
    pub if_missing: String,
    /// For an image that has one.
    pub if_present: String,
}

impl SUnit {
    /// For `stc run`, which leaves an image's own SUnit as it is.
    pub fn for_run(program: &Runnable) -> Outcome<Self> {
        if !program.uses_sunit || defines_test_case(program) {
            return Ok(Self::default());
        }
        Ok(Self { if_missing: for_squeak(&[CLASSES, COMPARISONS])?, if_present: String::new() })
    }

    /// For `stc test`.
    pub fn for_tests(program: &Runnable) -> Outcome<Self> {
        if defines_test_case(program) {
            return Ok(Self::default());
        }
        Ok(Self {
            if_missing: for_squeak(&[CLASSES, COMPARISONS])?,
            if_present: for_squeak(&[COMPARISONS, TIMEOUT])?,
        })
    }
}

/// Whether a program names a class of SUnit that it does not define.
pub fn is_used_by(program: &Program) -> bool {
    let (classes, bindings) = (&program.classes, &program.bindings);
    CLASS_NAMES.into_iter().filter(|name| classes.find(name).is_none()).any(|name| {
        bindings.globals.contains_key(name)
            || bindings.top_level.contains_key(name)
            || classes.definitions.iter().any(|definition| definition.base() == name)
    })
}

fn defines_test_case(program: &Runnable) -> bool {
    program.classes.iter().any(|class| class.path == "TestCase")
}

fn for_squeak(sources: &[&str]) -> Outcome<String> {
    own_code(&sources.concat(), Options { target: Target::Squeak, ..Options::default() })
}
