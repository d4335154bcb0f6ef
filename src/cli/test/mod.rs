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
use crate::host::program::{Runnable, advise};
use crate::host::tests::{self, Plan};
use crate::project::Project;
use report::Report;

pub fn test(arguments: &Test, messages: &Messages) -> Outcome {
    if !arguments.watch {
        return once(arguments, messages);
    }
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

fn once(arguments: &Test, messages: &Messages) -> Outcome {
    let project = Project::find(&arguments.paths)?;
    let options = arguments.reading.options(&project, arguments.to)?;
    if !matches!(options.target, Target::Gst | Target::Squeak) {
        return Err(Failure::Trouble("tests run on gst or Squeak; pass `--to gst` or `--to squeak`".into()));
    }
    arguments.junit.iter().try_for_each(|path| files::spare_source(path, "`--junit` names the report"))?;
    let paths = Paths::of(arguments, &project)?;
    messages.note_inner_projects(&project, &paths.all);
    let sources = files::read_all(&paths.all, Language::Stc)?;
    // A report of an earlier run must not stand for this one.
    let write_junit = |xml: String| arguments.junit.as_ref().map_or(Ok(()), |path| files::replace(path, xml));
    let program = Runnable::for_tests(&sources, &options).or_else(|error| {
        write_junit(junit::of_run(&[], Some(&error.to_string())))?;
        messages.accept(Err(error))
    })?;
    messages.show(&program.warnings);

    let named: HashSet<String> = paths.named.iter().map(|path| files::name(path)).collect();
    let image = arguments.host.image(&project, options.target);
    let plan = Plan {
        smalltalk: Smalltalk { target: options.target, image: image.as_deref() },
        program: &program,
        classes: program.classes.iter().filter(|class| named.contains(class.source.name())).collect(),
        filter: arguments.filter.as_deref().unwrap_or(""),
        timeout: arguments.timeout,
    };
    let notice = LoadingNotice::new(options.target, messages);
    let mut report =
        Report::new(messages.for_output(), arguments, notice, |trace| advise(trace, &sources, &options));
    let error = tests::run(&plan, &mut report)?;
    if report.has_tests() {
        report.conclude()?;
    }
    let cause = match error {
        Some(mut trace) => {
            advise(&mut trace, &sources, &options);
            backtrace::show(&trace, arguments.host.frames(), messages);
            Some(backtrace::render(&trace, arguments.host.frames(), &Messages::plain()))
        }
        None if report.has_tests() => None,
        None => {
            let cause = match &arguments.filter {
                Some(filter) => format!("found no tests with `{filter}` in their names"),
                None => "found no tests; a test is a method whose name starts with `test`, in a subclass of TestCase".into(),
            };
            messages.failure(Failure::Trouble(cause.clone()));
            Some(cause)
        }
    };
    write_junit(junit::of_run(report.results(), cause.as_deref()))?;
    if cause.is_some() || report.has_failures() { Err(SOURCE_ERROR) } else { Ok(()) }
}
