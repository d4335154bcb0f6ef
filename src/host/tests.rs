//! Runs the SUnit tests of a program.
//!
//! `tests/runner.stc` tells `found NAME METHOD` for each test and `unused CLASS` for each abstract class whose
//! tests no subclass runs, then `start` and `end OUTCOME` for each test, and then `done`.
//! If a test ends the Smalltalk or has to be stopped, another starts at the next test.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use super::errand::{Ending, Errand, Listener, Smalltalk, own_code};
use super::program::Runnable;
use super::sunit::SUnit;
use super::trace::Trace;
use crate::failure::Outcome;
use crate::{Location, Options, Source, Target};

/// Where tests have a timeout, loading may stay at one place in the program for at least this long.
const LOADING: Duration = Duration::from_secs(60);
/// The most of a test's output that is kept, from its end.
const MOST_OUTPUT: usize = 64 << 10;

pub struct Plan<'a> {
    pub smalltalk: Smalltalk<'a>,
    pub program: &'a Runnable,
    /// Picks the sources whose tests are wanted: those of their classes, and their methods in any class.
    pub is_wanted: &'a dyn Fn(&Source) -> bool,
    pub filter: &'a str,
    pub timeout: Option<Duration>,
}

pub struct Tested {
    /// `Class.selector`, or `Space::Class.selector`
    pub name: String,
    pub verdict: Verdict,
    /// What went wrong after the failure in the verdict: after a resumable one, or in `tearDown`.
    pub later_failures: Vec<Trace>,
    pub output: Vec<u8>,
    pub time: Duration,
}

impl Tested {
    /// All that went wrong, in order.
    pub fn traces(&self) -> impl Iterator<Item = &Trace> {
        self.verdict.trace().into_iter().chain(&self.later_failures)
    }

    pub fn traces_mut(&mut self) -> impl Iterator<Item = &mut Trace> {
        let first = match &mut self.verdict {
            Verdict::Failed(trace) | Verdict::Error(trace) => Some(&mut **trace),
            Verdict::Passed | Verdict::Expected => None,
        };
        first.into_iter().chain(&mut self.later_failures)
    }
}

pub enum Verdict {
    Passed,
    /// It is listed in `expectedFailures`, and has failed.
    Expected,
    /// An assertion does not hold.
    Failed(Box<Trace>),
    Error(Box<Trace>),
}

impl Verdict {
    pub fn trace(&self) -> Option<&Trace> {
        if let Self::Failed(trace) | Self::Error(trace) = self { Some(trace) } else { None }
    }
}

pub trait Observer {
    fn found(&mut self, count: usize);
    /// An abstract class has tests, and no subclass that would run them.
    fn unused(&mut self, class: &str);
    fn started(&mut self, name: &str);
    fn finished(&mut self, test: Tested);
}

/// Answers the error, if there is one outside the tests themselves.
pub fn run(plan: &Plan, observer: &mut dyn Observer) -> Outcome<Option<Box<Trace>>> {
    let target = plan.smalltalk.target;
    let mut errand = Errand {
        sunit: if target == Target::Squeak { SUnit::for_tests(plan.program)? } else { SUnit::default() },
        before: own_code(include_str!("tests/runner.stc"), Options { target, ..Options::default() })?,
        after: String::new(),
    };
    let mut progress = Progress { plan, observer, tests: Vec::new(), finished: 0, round: Round::new() };
    let error = loop {
        errand.after = start_at(plan, progress.finished + 1);
        progress.round = Round::new();
        let ending = plan.smalltalk.run(plan.program, &errand, &mut progress)?;
        match progress.round.stage {
            Stage::Done => break None,
            Stage::Testing => progress.abort(ending),
            Stage::Loading | Stage::Between => break Some(progress.cause_of(ending, "the program", None)),
        }
        if progress.finished == progress.tests.len() {
            break None;
        }
    };
    progress.fail_the_rest();
    Ok(error)
}

/// The statement that runs the tests from the one numbered `first`.
fn start_at(plan: &Plan, first: usize) -> String {
    let classes = plan.program.classes.iter().filter(|class| (plan.is_wanted)(&class.source));
    let classes: BTreeSet<&str> = classes.map(|class| class.global.as_str()).collect();
    let names: String = classes.iter().map(|name| format!("#'{name}' ")).collect();
    let methods: String = (plan.program.test_methods.iter())
        .filter(|method| (plan.is_wanted)(&method.source))
        .map(|method| format!("#'{}' #'{}' ", method.class, method.selector))
        .collect();
    let codes: String = plan.filter.bytes().map(|byte| format!("{byte} ")).collect();
    format!(
        "StcTests runClasses: #({names}) methods: #({methods}) matching: #({codes}) asByteArray asString from: {first}\n"
    )
}

struct Test {
    name: String,
    place: Option<Location>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Loading,
    Testing,
    Between,
    Done,
}

/// The life of one Smalltalk.
struct Round {
    stage: Stage,
    since: Instant,
    found: Vec<Test>,
    output: Vec<u8>,
    /// What has gone wrong in the current test.
    caught: Vec<Trace>,
}

impl Round {
    fn new() -> Self {
        Self {
            stage: Stage::Loading,
            since: Instant::now(),
            found: Vec::new(),
            output: Vec::new(),
            caught: Vec::new(),
        }
    }
}

struct Progress<'p> {
    plan: &'p Plan<'p>,
    observer: &'p mut dyn Observer,
    tests: Vec<Test>,
    finished: usize,
    round: Round,
}

impl Progress<'_> {
    fn enter(&mut self, stage: Stage) {
        if self.round.stage == Stage::Loading && self.tests.is_empty() {
            self.tests = std::mem::take(&mut self.round.found);
            self.observer.found(self.tests.len());
        }
        (self.round.stage, self.round.since) = (stage, Instant::now());
    }

    fn place(&self) -> Option<Location> {
        self.tests.get(self.finished)?.place.clone()
    }

    /// Ends the current test with an outcome as the runner tells it.
    fn finish(&mut self, outcome: &str) {
        let place = self.place();
        let caught = std::mem::take(&mut self.round.caught);
        let mut traces = caught.into_iter().map(|trace| trace.or_at(place.clone()));
        let mut first = || Box::new(traces.next().unwrap_or_default());
        let verdict = match outcome {
            "passed" => Verdict::Passed,
            "expected" => Verdict::Expected,
            "unexpected" => Verdict::Failed(Box::new(Trace::of_stc(
                "this test passes, but is among the `expectedFailures`".into(),
                place.clone(),
            ))),
            "failed" => Verdict::Failed(first()),
            _ => Verdict::Error(first()),
        };
        let later_failures = traces.filter(|_| verdict.trace().is_some()).collect();
        if let Some(test) = self.tests.get(self.finished) {
            let (name, output, time) =
                (test.name.clone(), std::mem::take(&mut self.round.output), self.round.since.elapsed());
            self.observer.finished(Tested { name, verdict, later_failures, output, time });
            self.finished += 1;
        }
        self.enter(Stage::Between);
    }

    /// The Smalltalk has not outlived the test.
    fn abort(&mut self, ending: Ending) {
        let cause = self.cause_of(ending, "this test", self.place());
        self.round.caught.push(*cause);
        self.finish("error");
    }

    /// A test that was found and has not run must not be left out of the report.
    fn fail_the_rest(&mut self) {
        while let Some(test) = self.tests.get(self.finished) {
            self.observer.started(&test.name);
            self.round = Round::new();
            self.round.caught.push(Trace::of_stc("the run has ended before this test".into(), None));
            self.finish("error");
        }
    }

    fn cause_of(&self, ending: Ending, subject: &str, place: Option<Location>) -> Box<Trace> {
        let message = match ending {
            Ending::Failed(trace) => return Box::new(trace.or_at(place)),
            Ending::Status(status) => format!("{subject} has ended the Smalltalk, with status {status}"),
            Ending::TimedOut => {
                let seconds = self.patience().unwrap_or_default().as_secs_f64();
                match self.round.stage {
                    Stage::Loading => format!(
                        "loading the program has got no further in {seconds} s; does an initial value or a \
                         statement of an exact file never end?"
                    ),
                    _ => format!("{subject} timed out after {seconds} s"),
                }
            }
        };
        Box::new(Trace::of_stc(message, place))
    }

    fn patience(&self) -> Option<Duration> {
        self.plan
            .timeout
            .map(|timeout| if self.round.stage == Stage::Testing { timeout } else { timeout.max(LOADING) })
    }
}

impl Listener for Progress<'_> {
    fn printed(&mut self, bytes: &[u8]) {
        let output = &mut self.round.output;
        output.extend(bytes);
        output.drain(..output.len().saturating_sub(MOST_OUTPUT));
    }

    fn told(&mut self, fields: &[&str]) {
        match *fields {
            ["found", name, method] => {
                let parts = [&self.plan.program.statements, &self.plan.program.definitions];
                let place = parts.iter().find_map(|part| part.map.send_in_method(method, ""));
                self.round.found.push(Test { name: name.into(), place });
            }
            ["unused", class] if self.tests.is_empty() => self.observer.unused(class),
            ["start"] => {
                self.enter(Stage::Testing);
                self.round.output.clear();
                self.observer.started(self.tests.get(self.finished).map_or("", |test| &test.name));
            }
            ["end", outcome] => self.finish(outcome),
            ["done"] => self.enter(Stage::Done),
            _ => {}
        }
    }

    fn caught(&mut self, trace: Trace) {
        self.round.caught.push(trace);
    }

    fn progressed(&mut self) {
        if self.round.stage == Stage::Loading {
            self.round.since = Instant::now();
        }
    }

    fn deadline(&self) -> Option<Instant> {
        self.round.since.checked_add(self.patience()?)
    }
}
