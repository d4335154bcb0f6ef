//! Runs the passes in order, and turns their reports into the library's results.

pub mod options;

use bumpalo_herd::Herd;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::ast;
use crate::diagnostic::catalogue::text as errors;
use crate::diagnostic::{Code, Diagnostic, Level, Report, has_error};
use crate::pipeline::options::{Format, Options};
use crate::read::stc as syntax;
use crate::resolve::{self, Earlier, Program, lints, pitfalls};
use crate::source::limits;
use crate::source::{Source, Sources, Text};
use crate::write::schemelike::Language;
use crate::write::smalltalk::assemble::{self, Assembler, Driver};
use crate::write::smalltalk::dialect::Dialect;
use crate::write::smalltalk::line_map::LineMap;
use crate::write::smalltalk::lower::{self, Lowering};
use crate::write::smalltalk::output::{Mark, Output, Style};
use crate::write::smalltalk::prelude::Uses;
use crate::{Error, Project, Translation};

/// One run over a program.
pub struct Job<'a> {
    pub sources: Sources,
    pub options: &'a Options,
    /// Look for every warning.
    pub lints: bool,
    pub session: Option<&'a Earlier>,
}

impl<'a> Job<'a> {
    pub fn new(sources: &[Source], options: &'a Options) -> Result<Self, Error> {
        let sources =
            Sources::new(sources).map_err(|source| Error::Program(vec![errors::too_large(source)]))?;
        Ok(Self { sources, options, lints: false, session: None })
    }

    /// Parses and resolves the program, and hands it to `back_end`, which adds the target's own
    /// reports and answers `None` if there is an error among them all.
    pub fn run<R>(
        &self,
        back_end: impl for<'p> FnOnce(&'p Program<'p>, &mut Vec<Report>) -> Option<R>,
    ) -> Result<(R, Vec<Diagnostic>), Error> {
        let herd = Herd::new();
        let (files, mut reports) = self.parse(&herd);
        let is_whole = reports.is_empty();
        let settings =
            resolve::Settings { stsc3: self.options.stsc3, lints: self.lints, session: self.session };
        let program = resolve::resolve(&files, settings, &mut reports);
        lints::foreign_names(&program, &mut reports);
        pitfalls::check(&program, settings, &mut reports);
        if self.lints && !has_error(&reports) {
            lints::unused_variables(&program, &mut reports);
            lints::never_assigned(&program, &mut reports);
        }
        let result = back_end(&program, &mut reports);

        // With parts of the program missing, a warning might be wrong.
        reports.retain(|report| match report.code.level() {
            Level::Error => true,
            // A comment that swallows a bracket is the cause of the error.
            Level::Bug => is_whole || report.code == Code::DivisionComment,
            Level::Lint => is_whole && self.lints,
        });
        reports.sort_by_key(|report| report.span().start);
        let mut counts: FxHashMap<_, usize> = FxHashMap::default();
        reports.retain(|report| {
            let count =
                counts.entry((self.sources.index_of(report.span().start), report.is_error())).or_default();
            *count += 1;
            *count <= limits::MISTAKES
        });
        let diagnostics = reports.into_iter().map(|report| report.locate(&self.sources)).collect();
        match result {
            Some(result) => Ok((result, diagnostics)),
            None => Err(Error::Program(diagnostics)),
        }
    }

    fn parse<'p>(&'p self, herd: &'p Herd) -> (Vec<ast::File<'p>>, Vec<Report>) {
        let parse = |&(source, text): &(&Source, Text<'p>)| match source.undecodable() {
            Some((at, byte)) => {
                let (mut file, _) = syntax::parse(Text { all: "", ..text }, false, herd);
                (file.text, file.skipped) = (text, vec![text.span(0, text.all.len())]);
                (file, vec![errors::legacy_encoding(text.span(at, at + '\u{fffd}'.len_utf8()), byte)])
            }
            None => syntax::parse(text, self.options.stsc3, herd),
        };
        let texts: Vec<_> = self.sources.all().collect();
        let parsed: Vec<_> = if texts.len() < 8 {
            texts.iter().map(parse).collect()
        } else {
            texts.par_iter().map(parse).collect()
        };
        let (files, reports): (_, Vec<_>) = parsed.into_iter().unzip();
        (files, reports.concat())
    }

    /// Lowers the program to Smalltalk and lets `write` assemble it.
    pub fn smalltalk<R>(
        &self,
        mode: Mode,
        write: impl FnOnce(&Assembler, &mut Vec<Report>) -> R,
    ) -> Result<(R, Vec<Diagnostic>), Error> {
        let options = self.options;
        let dialect = options
            .target
            .dialect()
            .ok_or_else(|| Error::Options("this works only with a Smalltalk as the target".into()))?;
        let format = options.smalltalk_format(mode.in_folder)?;
        self.run(|program, reports| {
            // stsc3 itself writes bare statements, in which a `!` is not doubled.
            let is_bare = options.stsc3
                && !options.prelude
                && options.format.is_none()
                && program.classes.order.is_empty();
            let format = if is_bare && format == Format::Chunk && !mode.in_folder {
                Format::Workspace
            } else {
                format
            };
            let settings = lower::Settings {
                dialect,
                package: &options.package,
                tonel: format == Format::Tonel,
                name_checker: mode.driver.filter(|driver| driver.traces).map(|driver| driver.class),
                ascii: options.ascii,
                looks_up_classes: format == Format::Workspace,
                session: self.session,
            };
            let lowering = Lowering::new(program, settings);
            lower::checks::check(program, &lowering.names, dialect, reports);
            if has_error(reports) {
                return None;
            }
            if self.lints {
                lints::misspelt_classes(program, |name| lowering.names.system().has(name), reports);
            }
            let style = style(dialect, format, options);
            let result = write(
                &Assembler {
                    lowering: &lowering,
                    style,
                    format,
                    prelude: options.prelude,
                    driver: mode.driver,
                },
                reports,
            );
            (!has_error(reports)).then_some(result)
        })
    }

    pub fn translation(&self, text: String, marks: Vec<Mark>, warnings: Vec<Diagnostic>) -> Translation {
        let map = LineMap::new(self.sources.clone(), &text, marks);
        Translation { text, warnings, map }
    }
}

/// What the Smalltalk is for, where that is more than one file to load.
#[derive(Clone, Copy, Default)]
pub struct Mode {
    pub in_folder: bool,
    pub driver: Option<Driver>,
}

fn style(dialect: &'static Dialect, format: Format, options: &Options) -> Style {
    Style {
        dialect,
        width: options.width,
        doubles_bangs: dialect.doubles_bangs && format == Format::Chunk,
        ascii: options.ascii,
        keeps_marks: options.line_map,
    }
}

/// With `only_checks`, it looks for every warning and need not make the text.
pub fn translate(sources: &[Source], options: &Options, only_checks: bool) -> Result<Translation, Error> {
    let job = Job { lints: only_checks, ..Job::new(sources, options)? };
    if options.target.dialect().is_none() {
        let language = Language::of(options).map_err(Error::Options)?;
        let (text, warnings) = job.run(|program, reports| language.translate(program, options, reports))?;
        return Ok(job.translation(text, Vec::new(), warnings));
    }
    let (output, warnings) = job.smalltalk(Mode::default(), |assembler, reports| {
        // Only writing shows whether a method is too large.
        if only_checks && assembler.style.dialect.capacity.is_none() {
            return Output::new(assembler.style);
        }
        let [mut output, statements] = assembler.program(reports);
        output.append(statements);
        assemble::finish(output, assembler.format)
    })?;
    Ok(job.translation(output.text, output.marks, warnings))
}

pub fn build(sources: &[Source], options: &Options) -> Result<Project, Error> {
    let names: Vec<&str> = sources.iter().map(Source::name).collect();
    let mode = Mode { in_folder: true, ..Mode::default() };
    let (files, warnings) = Job::new(sources, options)?
        .smalltalk(mode, |assembler, reports| assembler.project(&names, reports))?;
    Ok(Project { files, warnings })
}

pub fn whole_prelude(options: &Options) -> Result<String, Error> {
    let Some(dialect) = options.target.dialect() else {
        return Language::of(options).map(Language::whole_runtime).map_err(Error::Options);
    };
    let format = options.smalltalk_format(false)?;
    Ok(assemble::prelude_for(&Uses::everything(), style(dialect, format, options), format).text)
}
