//! The small cases in `fixtures/cases`. Each is `### name | options`, a source, `>>>` and a result.

use regex::{Regex, RegexBuilder};

use crate::support::{Run, System, read, reader, root, stc};

pub struct Case {
    pub name: String,
    pub options: Vec<String>,
    pub source: String,
    pub expected: String,
}

pub fn cases(file: &str) -> Vec<Case> {
    let case = |text: &str| {
        let (head, rest) = text.split_once('\n').unwrap();
        let (name, options) = head.split_once(" | ").unwrap_or((head, ""));
        let (source, expected) = rest.split_once("\n>>>\n").unwrap();
        let options = options.split_whitespace().map(String::from).collect();
        Case {
            name: name.into(),
            options,
            source: format!("{source}\n"),
            expected: expected.trim_matches('\n').into(),
        }
    };
    let all: Vec<_> = read(root("fixtures/cases").join(file)).split("\n### ").skip(1).map(case).collect();
    assert!(all.len() > 5);
    all
}

#[test]
fn translations_have_the_right_tree() {
    for case in ["translate.txt", "translate-direct.txt"].into_iter().flat_map(cases) {
        let output = stc(&["--no-prelude"]).args(&case.options).feed(&case.source).quiet();
        assert_eq!(reader::read(&output), (reader::read(&case.expected).0, 0), "{}", case.name);
    }
}

#[test]
fn mistakes_are_rejected_at_their_line() {
    for case in ["reject.txt", "reject-notations.txt"].into_iter().flat_map(cases) {
        let said = stc(&["--message-format", "short"]).args(&case.options).feed(&case.source).failed(1);
        let (line, pattern) = case.expected.split_once(' ').unwrap();
        let pattern = RegexBuilder::new(&format!(r"^<stdin>:{line}:\d+: error: .*(?:{pattern})"))
            .case_insensitive(true)
            .build()
            .unwrap();
        let full = stc(&[]).args(&case.options).feed(&case.source).failed(1);
        let one_line = format!(
            "{} {}",
            said.trim_end(),
            full.lines().filter(|line| line.contains(['╰', 'H'])).collect::<String>()
        );
        assert!(pattern.is_match(&one_line) && said.lines().count() == 1, "{}: {full}", case.name);
    }
}

#[test]
fn likely_bugs_get_a_warning_at_their_line() {
    for case in ["warn.txt", "warn-exact.txt", "warn-selectors.txt"].into_iter().flat_map(cases) {
        let said = stc(&["check", "-", "--message-format", "short"]).args(&case.options).feed(&case.source);
        let is_right = match case.expected.split_once(' ') {
            Some((line, words)) => Regex::new(&format!(r"(?i)<stdin>:{line}:\d+: warning: .*(?:{words})"))
                .unwrap()
                .is_match(&said.err),
            None => said.err.is_empty(),
        };
        assert!(is_right && said.status == 0, "{}: {said:?}", case.name);
    }
}

fn assert_runs(target: &str, system: System) {
    for case in ["run.txt", "run-faults.txt", "run-names.txt", "run-whole.txt"]
        .into_iter()
        .flat_map(cases)
        .filter(|case| case.options.iter().any(|own| own == target))
    {
        for code in system.both_ways(&case.source) {
            assert_eq!(
                system.attempt(&code).trim_matches('\n'),
                case.expected,
                "{} on {system:?}:\n{code}",
                case.name
            );
        }
    }
}

#[test]
#[ignore = "needs gst"]
fn programs_run_on_gst() {
    assert_runs("gst", System::Gst);
    assert_runs("gst", System::GstChunk);
}

#[test]
#[ignore = "needs Squeak"]
fn programs_run_on_squeak() {
    assert_runs("squeak", System::Squeak);
}

#[test]
#[ignore = "needs node and Guile"]
fn programs_run_on_node_and_guile() {
    assert_runs("js", System::Node);
    assert_runs("scheme", System::Guile);
}
