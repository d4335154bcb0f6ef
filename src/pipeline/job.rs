//! One run of the passes over a program.

use bumpalo_herd::Herd;
use rustc_hash::FxHashMap;

use super::examine;
use super::options::{Destination, Options};
use super::reading;
use super::results::{Error, Translation};
use crate::cores;
use crate::diagnostic::catalogue::text as errors;
use crate::diagnostic::{Code, Diagnostic, Level, Report, has_error};
use crate::read::foreign::{self, Reader};
use crate::resolve::{self, Earlier, Program, Warnings, selectors};
use crate::source::{Location, Source, Sources, Span, limits};
use crate::write::smalltalk::assemble::{self, Assembler};
use crate::write::smalltalk::line_map::LineMap;
use crate::write::smalltalk::lower::{self, Lowering};
use crate::write::smalltalk::output::Output;
use crate::write::smalltalk::{Driver, Format, Settings};

#[derive(Clone, Copy)]
pub enum Purpose<'a> {
    Translate,
    /// To find every warning. The text is not wanted.
    Check,
    Build,
    Run(Driver),
    /// To run without the statements that a build would make scripts of.
    Test(Driver),
    /// One entry of a session.
    Entry(Driver, &'a Earlier),
}

/// A send that has failed in a running program.
pub struct Misunderstood {
    /// That of the receiver, as Smalltalk prints it.
    pub class: String,
    pub selector: String,
}

pub struct Job<'a> {
    /// After the run-time of each of the `readers`.
    pub(super) sources: Sources,
    readers: Vec<&'static Reader>,
    pub(super) options: &'a Options,
    purpose: Purpose<'a>,
}

impl<'a> Job<'a> {
    pub fn new(sources: &[Source], options: &'a Options, purpose: Purpose<'a>) -> Result<Self, Error> {
        let readers = foreign::readers_of(sources);
        if let Some(title) = readers.first().map(|reader| reader.language.title()) {
            if matches!(purpose, Purpose::Build) {
                return Err(Error::Options(format!(
                    "a folder cannot be built from {title}; translate it to one file"
                )));
            } else if !options.target.is_smalltalk() {
                return Err(Error::Options(format!("{title} needs a Smalltalk as the target")));
            }
        }
        let sources = foreign::runtimes(&readers).chain(sources.iter().cloned()).collect::<Vec<_>>();
        let sources =
            Sources::new(&sources).map_err(|source| Error::Program(vec![errors::too_large(source)]))?;
        Ok(Self { sources, readers, options, purpose })
    }

    fn warnings(&self) -> Warnings {
        if matches!(self.purpose, Purpose::Check) { Warnings::All } else { Warnings::Bugs }
    }

    /// Reads and resolves the program, and hands it to `back_end`, which adds the target's own
    /// reports and answers `None` if there is an error among them all.
    pub fn run<R>(
        &self,
        back_end: impl for<'p> FnOnce(&'p Program<'p>, &mut Vec<Report>) -> Option<R>,
    ) -> Result<(R, Vec<Diagnostic>), Error> {
        let herd = Herd::new();
        let (files, mut reports) =
            reading::read(&self.sources, &self.readers, self.options.notation(), &herd);
        let (is_whole, own) = (!has_error(&reports), reports.len());
        let session = if let Purpose::Entry(_, earlier) = self.purpose { Some(earlier) } else { None };
        let mut program = resolve::resolve(&files, session, self.warnings(), &mut reports);
        if matches!(self.purpose, Purpose::Test(_)) {
            program.drop_scripts();
        }
        let result = back_end(&program, &mut reports);

        let size = files.iter().map(|file| file.text.all.len()).sum();
        drop(program);
        cores::discard(herd, size);
        // The later passes would warn in C-Smalltalk's terms.
        let later = reports.split_off(own);
        reports.extend(later.into_iter().filter(|report| {
            report.is_error() || report.code == Code::MethodTooLarge || self.is_native(report.span())
        }));
        // With parts of the program missing, a warning might be wrong.
        reports.retain(|report| match report.code.level() {
            Level::Error => true,
            // A comment that swallows a bracket is the cause of the error.
            Level::Bug => is_whole || report.code == Code::DivisionComment,
            Level::Lint => is_whole && self.warnings() == Warnings::All,
        });
        let diagnostics = self.locate(reports);
        match result {
            Some(result) => Ok((result, diagnostics)),
            None => Err(Error::Program(diagnostics)),
        }
    }

    /// Whether the user wrote what is at `span` as the tree has it.
    pub fn is_native(&self, span: Span) -> bool {
        let source = self.source_at(span.start);
        !source.is_runtime() && !source.language().is_foreign()
    }

    /// The first errors and the first warnings of each source, in order.
    pub(super) fn locate(&self, mut reports: Vec<Report>) -> Vec<Diagnostic> {
        self.options.drop_allowed(&mut reports);
        reports.sort_by_key(|report| report.span().start);
        let mut counts: FxHashMap<_, usize> = FxHashMap::default();
        reports.retain(|report| {
            let count =
                counts.entry((self.sources.index_of(report.span().start), report.is_error())).or_default();
            *count += 1;
            *count <= limits::MISTAKES
        });
        reports.into_iter().map(|report| report.locate(&self.sources)).collect()
    }

    /// Lowers the program to Smalltalk and lets `write` assemble it.
    pub fn smalltalk<R>(
        &self,
        write: impl FnOnce(&Assembler, &mut Vec<Report>) -> R,
    ) -> Result<(R, Vec<Diagnostic>), Error> {
        let settings = match self.purpose {
            Purpose::Translate | Purpose::Check => self.options.for_smalltalk(Destination::File)?,
            Purpose::Build => self.options.for_smalltalk(Destination::Folder)?,
            // gst records a line for each value. At the least width, the line then tells the send.
            Purpose::Run(driver) | Purpose::Test(driver) | Purpose::Entry(driver, _) => Settings {
                driver: Some(driver),
                keeps_marks: true,
                width: 1,
                ..self.options.for_smalltalk(Destination::File)?
            },
        };
        self.run(|program, reports| {
            // A run-time must add nothing to the image but what has its prefix.
            let direct = settings.direct || !self.readers.is_empty();
            let checks_joins = settings.checks_joins && self.readers.is_empty();
            let settings = Settings {
                format: self.format_for(program, settings.format),
                direct,
                checks_joins,
                ..settings
            };
            self.assemble(program, &settings, reports, write)
        })
    }

    /// stsc3 itself writes bare statements, in which a `!` is not doubled.
    fn format_for(&self, program: &Program, usual: Format) -> Format {
        let Options { stsc3, prelude, format, .. } = *self.options;
        let is_bare = stsc3 && !prelude && format.is_none() && program.classes.order.is_empty();
        if is_bare && usual == Format::Chunk && !matches!(self.purpose, Purpose::Build) {
            Format::Workspace
        } else {
            usual
        }
    }

    fn assemble<R>(
        &self,
        program: &Program,
        settings: &Settings,
        reports: &mut Vec<Report>,
        write: impl FnOnce(&Assembler, &mut Vec<Report>) -> R,
    ) -> Option<R> {
        lower::checks::check(program, settings, reports);
        if has_error(reports) {
            return None;
        }
        if self.warnings() == Warnings::All {
            lower::refusals::check(program, settings, reports);
            examine::against_image(program, self.options, reports);
        }
        let result = write(&Assembler { lowering: &Lowering::new(program, settings), settings }, reports);
        (!has_error(reports)).then_some(result)
    }

    /// What was probably meant by a send that has failed at `place`.
    pub fn advice(&self, place: &Location, send: &Misunderstood) -> Option<Diagnostic> {
        let (library, (_, text)) =
            (self.options.library()?, self.sources.all().find(|(own, _)| own.is(place.source()))?);
        let offset = text.base + place.at as u32;
        let advise = |program: &Program, _: &mut _| {
            selectors::advice(program, &library, offset, &send.class, &send.selector)
        };
        Some(self.run(advise).ok()?.0.locate(&self.sources))
    }

    pub fn location(&self, offset: u32) -> Location {
        self.sources.locate(offset)
    }

    pub fn source_at(&self, offset: u32) -> Source {
        self.sources.locate(offset).source
    }

    /// `output` as a whole file.
    pub fn translation(&self, output: Output) -> Translation {
        let Output { text, marks, .. } = assemble::finish(output);
        Translation { map: LineMap::new(self.sources.clone(), &text, marks), text, warnings: Vec::new() }
    }

    pub fn unmapped(&self, text: String) -> Translation {
        Translation { map: LineMap::new(self.sources.clone(), &text, Vec::new()), text, warnings: Vec::new() }
    }
}
