//! Reports a run of tests on standard output, in the manner of `cargo test`.

use std::time::Instant;

use serde_json::{Value, json};

use crate::cli::arguments::{MessageFormat, Test};
use crate::cli::loading::LoadingNotice;
use crate::cli::messages::{Messages, count, say};
use crate::cli::{backtrace, files};
use crate::failure::Outcome;
use crate::host::tests::{Observer, Tested, Verdict};
use crate::host::trace::Trace;
use crate::source::printable;

pub struct Report<'a, A> {
    messages: Messages,
    arguments: &'a Test,
    /// Until the tests have been found.
    loading: Option<LoadingNotice>,
    advise: A,
    started: Instant,
    results: Vec<Tested>,
}

impl Verdict {
    fn word(&self) -> &'static str {
        match self {
            Self::Passed => "ok",
            Self::Expected => "expected failure",
            Self::Failed(_) | Self::Error(_) => "FAILED",
        }
    }
}

impl<'a, A: Fn(&mut Trace)> Report<'a, A> {
    pub fn new(messages: Messages, arguments: &'a Test, loading: LoadingNotice, advise: A) -> Self {
        Self {
            messages,
            arguments,
            loading: Some(loading),
            advise,
            started: Instant::now(),
            results: Vec::new(),
        }
    }

    pub fn into_results(self) -> Vec<Tested> {
        self.results
    }

    pub fn has_tests(&self) -> bool {
        !self.results.is_empty()
    }

    pub fn has_failures(&self) -> bool {
        self.failures().next().is_some()
    }

    fn failures(&self) -> impl Iterator<Item = &Tested> {
        self.results.iter().filter(|test| test.verdict.trace().is_some())
    }

    fn is_json(&self) -> bool {
        self.messages.format == MessageFormat::Json
    }

    /// If this cannot be written, neither can the conclusion, which says so.
    fn show(&self, text: String) {
        if !self.is_json() {
            let _ = files::print(text);
        }
    }

    fn render(&self, trace: &Trace) -> String {
        backtrace::render(trace, self.arguments.host.frames(), &self.messages)
    }

    fn details(&self, test: &Tested) -> String {
        let output: String = String::from_utf8_lossy(&test.output)
            .lines()
            .map(|line| format!("  {}\n", printable(line)))
            .collect();
        let heading = if output.is_empty() { "" } else { "Output:\n" };
        let errors: String = test.traces().map(|trace| self.render(trace)).collect();
        format!("\n---- {} ----\n{errors}{heading}{output}", test.name)
    }

    /// `has_error` tells that something has gone wrong outside the tests.
    pub fn conclude(&self, has_error: bool) -> Outcome {
        let (failed, expected) = (
            self.failures().count(),
            self.results.iter().filter(|test| matches!(test.verdict, Verdict::Expected)).count(),
        );
        let passed = self.results.len() - failed - expected;
        if self.is_json() {
            return files::print(format!(
                "{}\n",
                json!({ "passed": passed, "failed": failed, "expected_failures": expected })
            ));
        }
        let is_shown = |test: &&Tested| {
            self.arguments.show_output && test.verdict.trace().is_none() && !test.output.is_empty()
        };
        let mut text: String = self.results.iter().filter(is_shown).map(|test| self.details(test)).collect();
        if failed > 0 {
            text += "\nfailures:\n";
            text.extend(self.failures().map(|test| self.details(test)));
        }
        let expected = if expected > 0 {
            format!("; {}", count(expected, "expected failure", "expected failures"))
        } else {
            String::new()
        };
        let (word, seconds) =
            (if failed > 0 || has_error { "FAILED" } else { "ok" }, self.started.elapsed().as_secs_f64());
        files::print(format!(
            "{text}\ntest result: {word}. {passed} passed; {failed} failed{expected}; finished in {seconds:.2} s\n"
        ))
    }
}

impl<A: Fn(&mut Trace)> Observer for Report<'_, A> {
    fn found(&mut self, tests: usize) {
        self.loading = None;
        if tests > 0 {
            self.show(format!("running {}\n", count(tests, "test", "tests")));
        }
    }

    fn unused(&mut self, class: &str) {
        let text = format!(
            "the tests of {class} do not run: it is abstract, and so is every subclass that it has. Subclasses \
             inherit `isAbstract`, so it usually answers `self === {class}`"
        );
        match self.is_json() {
            true => say(&format!("{}\n", json!({ "severity": "warning", "message": text }))),
            false => self.messages.note(&format!("warning: {text}")),
        }
    }

    fn started(&mut self, name: &str) {
        self.show(format!("test {name} ... "));
    }

    fn finished(&mut self, mut test: Tested) {
        test.traces_mut().for_each(&self.advise);
        self.show(format!("{}\n", test.verdict.word()));
        if self.is_json() {
            let mut errors =
                test.traces().filter_map(|trace| serde_json::from_str::<Value>(&self.render(trace)).ok());
            let (error, later_errors) = (errors.next(), errors.collect::<Vec<_>>());
            let (result, output) =
                (test.verdict.word().to_lowercase(), String::from_utf8_lossy(&test.output));
            let _ = files::print(format!(
                "{}\n",
                json!({ "test": test.name, "result": result, "output": output, "error": error, "later_errors": later_errors })
            ));
        }
        self.results.push(test);
    }
}
