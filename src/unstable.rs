//! What `stc run` and `stc repl` need beyond the public API. It may change in any release.

use crate::diagnostic::{Code, Diagnostic};
use crate::pipeline::{Job, Mode};
pub use crate::read::stc::is_unfinished;
use crate::resolve::Earlier;
use crate::write::smalltalk::assemble::{self, Driver};
pub use crate::write::smalltalk::line_map::LineMap;
use crate::{Error, Location, Options, Source, Target, Translation};

/// The class that runs programs inside the Smalltalk.
const DRIVER: Driver = Driver { class: "StcDriver", traces: false };

/// A program in the two parts that a driver loads, one after the other.
pub struct Runnable {
    pub definitions: Translation,
    pub statements: Translation,
    /// Whether there is more than comments in `statements`.
    pub has_statements: bool,
    /// The classes that it defines.
    pub classes: Vec<String>,
    pub warnings: Vec<Diagnostic>,
}

impl Runnable {
    /// Translates a whole program.
    pub fn new(sources: &[Source], options: &Options) -> Result<Self, Error> {
        // Squeak knows no lines, so each statement tells the driver when it starts.
        let mode = Mode {
            driver: Some(Driver { traces: options.target == Target::Squeak, ..DRIVER }),
            ..Mode::default()
        };
        translate(sources, options, mode, None).map(|(runnable, _)| runnable)
    }
}

/// Translates one entry after another, so that their variables last.
pub struct Session {
    options: Options,
    earlier: Earlier,
}

impl Session {
    pub fn new(options: Options) -> Self {
        Self { options, earlier: Earlier::default() }
    }

    pub fn options(&self) -> &Options {
        &self.options
    }

    pub fn translate(&mut self, source: Source) -> Result<Runnable, Error> {
        let mode = Mode { driver: Some(DRIVER), ..Mode::default() };
        let (runnable, variables) = translate(&[source], &self.options, mode, Some(&self.earlier))?;
        self.earlier.variables = variables;
        self.earlier.classes.extend_from_slice(&runnable.classes);
        Ok(runnable)
    }
}

/// Also answers the variables that a [`Session`] has to remember.
fn translate(
    sources: &[Source],
    options: &Options,
    mode: Mode,
    session: Option<&Earlier>,
) -> Result<(Runnable, Vec<String>), Error> {
    // gst records a line for each value. At the least width, the line then tells the send.
    let options = Options { line_map: true, width: 1, ..options.clone() };
    let job = Job { session, ..Job::new(sources, &options)? };
    let ((parts, classes, variables), warnings) = job.smalltalk(mode, |assembler, reports| {
        let (program, names) = (assembler.lowering.program, &assembler.lowering.names);
        let assigned =
            program.variables.iter().filter(|variable| variable.is_top_level() && !variable.is_free());
        (
            assembler.program(reports).map(|part| assemble::finish(part, assembler.format)),
            program.classes.names().map(|name| names.spell(name).into()).collect(),
            assigned.map(|variable| variable.name.into()).collect(),
        )
    })?;
    let [definitions, statements] = parts.map(|part| job.translation(part.text, part.marks, Vec::new()));
    let has_statements = statements.map.has_words();
    Ok((Runnable { definitions, statements, has_statements, classes, warnings }, variables))
}

pub fn line_map(translation: &Translation) -> &LineMap {
    &translation.map
}

/// The report of an error in a running program. `label` goes under the place.
pub fn run_time_error(location: Location, message: String, label: &str, help: Option<&str>) -> Diagnostic {
    Diagnostic::at(Code::RunTime, location, message, label).with_help(help)
}
