//! `stc test`

mod junit;
mod report;

use std::collections::HashSet;
use std::path::PathBuf;

use super::arguments::Test;
use super::loading::LoadingNotice;
use super::messages::Messages;
use super::{backtrace, files, options, search, watch};
use crate::Language;
use crate::Target;
use crate::failure::{Failure, Outcome, SOURCE_ERROR};
use crate::host::errand::Smalltalk;
use crate::host::program::Runnable;
use crate::host::tests::{self, Plan, Tested};
use crate::project::{INDEX_FILE, Project, SETTINGS_FILE};
use report::Report;

pub fn test(arguments: &Test, messages: &Messages) -> Outcome {
    if !arguments.watch {
        return once(arguments, messages);
    }
    start_report(arguments)?;
    let project = Project::find(&arguments.paths)?;
    let watched =
        [options::paths(&arguments.paths, &project)?, project.sources().unwrap_or_default()].concat();
    let inputs = || {
        let found = Project::find(&arguments.paths).and_then(|project| Paths::of(arguments, &project));
        [found.map(|paths| paths.all).unwrap_or_default(), project.own_files()].concat()
    };
    watch::watch(&watched, inputs, || {
        match once(arguments, messages).map_err(|failure| messages.failure(failure)) {
            Err(signalled @ 128..) => return Err(Failure::Status(signalled)),
            _ => messages.note("Waiting for a change"),
        }
        Ok(())
    })
}

struct Paths {
    /// The files whose tests are to run.
    named: Vec<PathBuf>,
    /// Those, and the rest of the project that they are a part of.
    all: Vec<PathBuf>,
}

impl Paths {
    fn of(arguments: &Test, project: &Project) -> Outcome<Self> {
        let named = search::sources(&options::paths(&arguments.paths, project)?, Language::Stc)?;
        Ok(Self {
            all: search::around(&named, project, Language::Stc).unwrap_or_else(|| named.clone()),
            named,
        })
    }
}

/// What the JUnit report tells of a run.
#[derive(Default)]
struct Record {
    tests: Vec<Tested>,
    /// What has gone wrong outside the tests.
    error: Option<String>,
}

fn once(arguments: &Test, messages: &Messages) -> Outcome {
    start_report(arguments)?;
    let mut record = Record::default();
    let outcome = run(arguments, messages, &mut record);
    let error = match &outcome {
        Err(Failure::Trouble(text)) => Some(text.clone()),
        Err(Failure::Settings(mistakes)) => {
            Some(mistakes.iter().map(|mistake| format!("{mistake}\n")).collect())
        }
        Err(Failure::Status(128..)) => Some("a signal has ended the run".into()),
        Err(Failure::Status(_)) | Ok(()) => record.error,
    };
    arguments.junit.iter().try_for_each(|path| junit::write(path, &record.tests, error.as_deref()))?;
    outcome
}

fn start_report(arguments: &Test) -> Outcome {
    let Some(report) = &arguments.junit else { return Ok(()) };
    files::spare_source(report, "`--junit` names the report")?;
    let is_input = arguments.paths.iter().any(|path| search::real(path) == search::real(report))
        || search::real(report).file_name().is_some_and(|name| name == SETTINGS_FILE || name == INDEX_FILE);
    if is_input {
        return Err(Failure::Trouble(format!(
            "refusing to overwrite the input {}; `--junit` names the report",
            report.display()
        )));
    }
    junit::start(report)
}

fn run(arguments: &Test, messages: &Messages, record: &mut Record) -> Outcome {
    let project = Project::find(&arguments.paths)?;
    let options = arguments.reading.options(&project, arguments.to)?;
    if !matches!(options.target, Target::Gst | Target::Squeak) {
        return Err(Failure::Trouble("tests run on gst or Squeak; pass `--to gst` or `--to squeak`".into()));
    }
    let paths = Paths::of(arguments, &project)?;
    messages.note_inner_projects(&project, &paths.all);
    let sources = files::read_all(&paths.all, Language::Stc)?;
    let translated = Runnable::for_tests(&sources, &options);
    let program = messages.accept(translated.inspect_err(|error| record.error = Some(error.to_string())))?;
    messages.show(&program.warnings);

    let named: HashSet<String> = paths.named.iter().map(|path| files::name(path)).collect();
    let image = arguments.host.image(&project, options.target);
    let plan = Plan {
        smalltalk: Smalltalk { target: options.target, image: image.as_deref() },
        program: &program,
        is_wanted: &|source| named.contains(source.name()),
        filter: arguments.filter.as_deref().unwrap_or(""),
        timeout: arguments.timeout,
    };
    let notice = LoadingNotice::new(options.target, messages);
    let mut report = Report::new(messages.for_output(), arguments, notice, |trace| {
        program.advise(trace, &sources, &options)
    });
    let ran = tests::run(&plan, &mut report);
    let concluded = match &ran {
        Ok(error) if report.has_tests() => report.conclude(error.is_some()),
        _ => Ok(()),
    };
    let has_failures = report.has_failures();
    record.tests = report.into_results();
    record.error = match concluded.and(ran)? {
        Some(mut trace) => {
            program.advise(&mut trace, &sources, &options);
            backtrace::show(&trace, arguments.host.frames(), messages);
            Some(backtrace::render(&trace, arguments.host.frames(), &Messages::plain()))
        }
        None if !record.tests.is_empty() => None,
        None => {
            let cause = match &arguments.filter {
                Some(filter) => format!("found no tests with `{filter}` in their names"),
                None => "found no tests; a test is a method whose name starts with `test`, in a subclass of TestCase".into(),
            };
            messages.failure(Failure::Trouble(cause.clone()));
            Some(cause)
        }
    };
    if record.error.is_some() || has_failures { Err(SOURCE_ERROR) } else { Ok(()) }
}
