//! The library's functions: each runs the passes in order, for one purpose.

pub(crate) mod examine;
mod job;
mod options;
mod reading;
mod results;
mod rewrite;

use crate::diagnostic::{Diagnostic, Report};
use crate::source::{Language, Source};
use crate::write::schemelike;
use crate::write::smalltalk::Settings;
use crate::write::smalltalk::assemble::{self, Assembler};
use crate::write::smalltalk::output::Output;
use crate::write::smalltalk::prelude::Uses;
use crate::write::stc::format::WIDTH;
pub(crate) use job::{Job, Misunderstood, Purpose};
pub(crate) use options::Destination;
pub use options::{Options, Target};
pub use results::{Error, Import, Project, Translation};

const MOST_ROUNDS: usize = 4;

/// Translates the `sources` as one program, so that their classes may refer to each other.
pub fn translate(sources: &[Source], options: &Options) -> Result<Translation, Error> {
    to_text(sources, options, Purpose::Translate)
}

/// Like [`translate`], but answers only warnings, and all of them.
pub fn check(sources: &[Source], options: &Options) -> Result<Vec<Diagnostic>, Error> {
    to_text(sources, options, Purpose::Check).map(|translation| translation.warnings)
}

/// Translates the `sources` as one program into the files of a folder, one for each class.
pub fn build(sources: &[Source], options: &Options) -> Result<Project, Error> {
    let names: Vec<&str> = sources.iter().map(Source::name).collect();
    let job = Job::new(sources, options, Purpose::Build)?;
    let (files, warnings) = job.smalltalk(|assembler, reports| assembler.project(&names, reports))?;
    Ok(Project { files, warnings })
}

/// Lays out a source in the one style, 100 columns wide. Of the `options` it heeds only `stsc3`.
pub fn format(source: &Source, options: &Options) -> Result<String, Error> {
    if source.language() != Language::Stc {
        return Err(Error::Options("only C-Smalltalk can be formatted".into()));
    }
    let once =
        |source: &Source| Job::new(std::slice::from_ref(source), options, Purpose::Translate)?.format(WIDTH);
    let (mut before, mut text) = (source.clone(), once(source)?);
    // A new break beside a comment inside an expression can allow a better one.
    for _ in 0..MOST_ROUNDS {
        if text == before.text() || !text.contains("/*") {
            break;
        }
        before = Source::new(source.name(), text);
        text = once(&before)?;
    }
    Ok(text)
}

/// Writes a source from [`Source::decode_smalltalk`] as C-Smalltalk.
pub fn import(source: &Source) -> Result<Import, Error> {
    if source.smalltalk().is_none() {
        return Err(Error::Options("only Smalltalk can be imported".into()));
    }
    Job::new(std::slice::from_ref(source), &Options::default(), Purpose::Translate)?.import(WIDTH)
}

/// All the support code for a target, to load once for programs translated without it.
pub fn prelude(options: &Options) -> Result<String, Error> {
    match options.for_calls()? {
        Some(settings) => Ok(settings.language.runtime.into()),
        None => {
            Ok(assemble::prelude_for(&Uses::everything(), &options.for_smalltalk(Destination::File)?).text)
        }
    }
}

fn to_text(sources: &[Source], options: &Options, purpose: Purpose) -> Result<Translation, Error> {
    let job = Job::new(sources, options, purpose)?;
    let (translation, warnings) = match options.for_calls()? {
        Some(settings) => job.run(|program, reports| {
            let text = schemelike::translate(program, &settings, reports)?;
            if matches!(purpose, Purpose::Check) {
                schemelike::check_sends(program, &settings, reports);
            }
            Some(job.unmapped(text))
        }),
        None => job.smalltalk(|assembler, reports| {
            if matches!(purpose, Purpose::Check) {
                measure(assembler, reports);
                return job.translation(Output::new(assembler.settings));
            }
            let [mut output, statements] = assembler.program(reports);
            output.append(statements);
            job.translation(output)
        }),
    }?;
    Ok(Translation { warnings, ..translation })
}

/// Warns of methods that are too large for the dialect, which only lowering them shows.
fn measure(assembler: &Assembler, reports: &mut Vec<Report>) {
    if assembler.settings.dialect.capacity.is_some() {
        let settings = Settings { only_measures: true, ..*assembler.settings };
        Assembler { lowering: assembler.lowering, settings: &settings }.program(reports);
    }
}
