//! Runs the SUnit tests of a program.
//!
//! `tests/runner.stc` tells `found NAME METHOD` for each test, then `start` and `end OUTCOME` for each,
//! and then `done`. If a test ends the Smalltalk or has to be stopped, another starts at the next test.

use std::time::{Duration, Instant};

use super::errand::{Ending, Errand, Listener, Smalltalk, own_code};
use super::program::{Defined, Runnable};
use super::trace::Trace;
use crate::failure::Outcome;
use crate::{Location, Options, Target};

/// Where tests have a timeout, loading may stay at one place in the program for at least this long.
const LOADING: Duration = Duration::from_secs(60);
/// The most of a test's output that is kept, from its end.
const MOST_OUTPUT: usize = 64 << 10;

pub struct Plan<'a> {
    pub smalltalk: Smalltalk<'a>,
    pub program: &'a Runnable,
    /// The classes whose tests are wanted.
    pub classes: Vec<&'a Defined>,
    pub filter: &'a str,
    pub timeout: Option<Duration>,
}

pub struct Tested {
    /// `Class.selector`
    pub name: String,
    pub verdict: Verdict,
    pub output: Vec<u8>,
    pub time: Duration,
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
    fn started(&mut self, name: &str);
    fn finished(&mut self, test: Tested);
}

/// Answers the error, if there is one outside the tests themselves.
pub fn run(plan: &Plan, observer: &mut dyn Observer) -> Outcome<Option<Box<Trace>>> {
    let options = || Options { target: plan.smalltalk.target, ..Options::default() };
    let needs_sunit = plan.smalltalk.target == Target::Squeak
        && plan.program.classes.iter().all(|class| class.path != "TestCase");
    let mut errand = Errand {
        sunit: if needs_sunit {
            own_code(include_str!("tests/sunit.stc"), options())?
        } else {
            String::new()
        },
        before: own_code(include_str!("tests/runner.stc"), options())?,
        after: String::new(),
    };
    let mut progress = Progress { plan, observer, tests: Vec::new(), finished: 0, round: Round::new() };
    loop {
        errand.after = start_at(plan, progress.finished + 1);
        progress.round = Round::new();
        let ending = plan.smalltalk.run(plan.program, &errand, &mut progress)?;
        match progress.round.stage {
            Stage::Done => return Ok(None),
            Stage::Testing => progress.abort(ending),
            Stage::Loading | Stage::Between => {
                return Ok(Some(progress.cause_of(ending, "the program", None)));
            }
        }
        if progress.finished == progress.tests.len() {
            return Ok(None);
        }
    }
}

/// The statement that runs the tests from the one numbered `first`.
fn start_at(plan: &Plan, first: usize) -> String {
    let mut classes: Vec<&str> = plan.classes.iter().map(|class| class.global.as_str()).collect();
    classes.sort_unstable();
    classes.dedup();
    let names: String = classes.iter().map(|name| format!("#'{name}' ")).collect();
    let codes: String = plan.filter.bytes().map(|byte| format!("{byte} ")).collect();
    format!(
        "StcTests run: (#({names}) collect: [:each | StcDriver global: each]) matching: #({codes}) asByteArray asString from: {first}\n"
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
    caught: Option<Trace>,
}

impl Round {
    fn new() -> Self {
        Self {
            stage: Stage::Loading,
            since: Instant::now(),
            found: Vec::new(),
            output: Vec::new(),
            caught: None,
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

    fn verdict(&mut self, outcome: &str) -> Verdict {
        let trace = Box::new(self.round.caught.take().unwrap_or_default().or_at(self.place()));
        match outcome {
            "passed" => Verdict::Passed,
            "expected" => Verdict::Expected,
            "unexpected" => Verdict::Failed(Box::new(Trace::of_stc(
                "this test passes, but is among the `expectedFailures`".into(),
                self.place(),
            ))),
            "failed" => Verdict::Failed(trace),
            _ => Verdict::Error(trace),
        }
    }

    fn finish(&mut self, verdict: Verdict) {
        if let Some(test) = self.tests.get(self.finished) {
            let (name, output, time) =
                (test.name.clone(), std::mem::take(&mut self.round.output), self.round.since.elapsed());
            self.observer.finished(Tested { name, verdict, output, time });
            self.finished += 1;
        }
        self.enter(Stage::Between);
    }

    /// The Smalltalk has not outlived the test.
    fn abort(&mut self, ending: Ending) {
        let earlier = self.round.caught.take().map(Box::new);
        self.finish(Verdict::Error(
            earlier.unwrap_or_else(|| self.cause_of(ending, "this test", self.place())),
        ));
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
            ["start"] => {
                self.enter(Stage::Testing);
                self.round.output.clear();
                self.observer.started(self.tests.get(self.finished).map_or("", |test| &test.name));
            }
            ["end", outcome] => {
                let verdict = self.verdict(outcome);
                self.finish(verdict);
            }
            _ => self.enter(Stage::Done),
        }
    }

    fn caught(&mut self, trace: Trace) {
        self.round.caught = Some(trace);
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
