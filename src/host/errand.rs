//! Runs code of stc's own round a program, and listens to what that tells.
//!
//! The code sends the driver `tell:` with fields of one line each, or `caught:` with an exception.
//! The driver writes those among the program's output, in lines that start with a tag.

use std::path::Path;
use std::time::{Duration, Instant};

use super::program::Runnable;
use super::sunit::SUnit;
use super::trace::Trace;
use super::{gst, squeak};
use crate::failure::{Failure, Outcome};
use crate::{Options, Source, Target};

/// Each part is Smalltalk, and may be empty.
#[derive(Default)]
pub struct Errand {
    pub sunit: SUnit,
    pub before: String,
    pub after: String,
}

pub trait Listener {
    fn printed(&mut self, bytes: &[u8]);

    fn told(&mut self, _fields: &[&str]) {}

    fn caught(&mut self, _trace: Trace) {}

    /// The Smalltalk has started, or has read more of the program.
    fn progressed(&mut self) {}

    /// When the Smalltalk is to be stopped, if it has told nothing new.
    fn deadline(&self) -> Option<Instant> {
        None
    }
}

pub enum Ending {
    /// The Smalltalk has ended with this exit status.
    Status(u8),
    /// An error that nothing caught has stopped it.
    Failed(Box<Trace>),
    TimedOut,
}

/// A gst or a Squeak.
#[derive(Clone, Copy)]
pub struct Smalltalk<'a> {
    pub target: Target,
    pub image: Option<&'a Path>,
}

impl Smalltalk<'_> {
    pub fn run(self, program: &Runnable, errand: &Errand, listener: &mut dyn Listener) -> Outcome<Ending> {
        match self.target {
            Target::Squeak => {
                squeak::run_errand(program, &squeak::Installation::find(self.image)?, errand, listener)
            }
            _ => gst::run_errand(program, self.image, errand, listener),
        }
    }
}

/// The Smalltalk for C-Smalltalk of stc's own, which must do without the prelude.
pub fn own_code(text: &str, options: Options) -> Outcome<String> {
    let options = Options { direct: true, prelude: false, package: "Stc-Driver".into(), ..options };
    let translation = crate::translate(&[Source::new("<stc>", text)], &options);
    Ok(translation.map_err(|error| Failure::Trouble(error.to_string()))?.text().into())
}

pub(super) fn patience(listener: &dyn Listener) -> Duration {
    listener.deadline().map_or(Duration::MAX, |deadline| deadline.saturating_duration_since(Instant::now()))
}

/// Hands a line from a driver to the listener, or adds it to the `trace` that is being read.
pub(super) fn hear(
    line: &str,
    trace: &mut Trace,
    listener: &mut dyn Listener,
    read: impl FnOnce(&mut Trace),
) {
    match line.split('\t').collect::<Vec<_>>()[..] {
        ["tell", ref fields @ ..] => listener.told(fields),
        ["caught"] => listener.caught(std::mem::take(trace)),
        _ => read(trace),
    }
}
