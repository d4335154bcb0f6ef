//! `stc test` on the real systems.

mod reports;
mod verdicts;

use std::fs;
use std::process::Stdio;

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use serde_json::Value;

use crate::support::{Run, Running, folder, read, root, stc, tool, wait_for};

const TESTS: &str = r#"Store : TestResource { var <stock = 3; }
Base : TestCase { *isAbstract { ^self === Base } testInherited { self.assert(true) } }
T : Base {
	var n = 3;
	*resources { ^[Store] }
	expectedFailures { ^[\testKnown, \testSurprise] }
	testA { "quiet".postln; self.assert(n == Store.current.stock) }
	testB { "é <&> ]]> \u{1}".postln;
		self.assert(true);
		self.assert(n + 1 == 5) }
	testC { self.assert("a\nb", equals: "é") }
	testD { self.should({ self.assert(1 == 2) }, raise: TestFailure);
		self.assert(n.isNil) }
	testE { [1].inject(0) { |a, b| a } }
	testHang { { "x".size > 0 }.whileTrue { } }
	testKnown { self.assert(false) }
	testQuit { Smalltalk.includesKey(\ObjectMemory).ifTrue { Smalltalk[\ObjectMemory].respondsTo(\quit) } ifFalse: { false }.ifTrue { Smalltalk[\ObjectMemory].quit } ifFalse: { Smalltalk.quitPrimitive } }
	testSurprise { }
	testZ { self.assert(7 == n, description: "count") }
	testHelper { arg ignored; }
}
nil.error("the top level has run")"#;

fn assert_reports(target: &str) {
    let place = folder(&[("t.stc", TESTS)]);
    let flags = ["--timeout", "3", "--message-format", "json", "--junit", "report.xml"];
    let ran = stc(&["test", "t.stc", "--to", target]).args(flags).current_dir(&place).run();
    assert_eq!((ran.status, ran.err.as_str()), (1, ""));
    let objects: Vec<Value> = ran.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let describe = |test: &Value| match &test["error"] {
        Value::Null => format!("{} {}", test["test"].as_str().unwrap(), test["result"].as_str().unwrap()),
        error => format!(
            "{} {}: {}",
            test["test"].as_str().unwrap(),
            error["line"],
            error["message"].as_str().unwrap()
        ),
    };
    let (counts, tests) = objects.split_last().unwrap();
    let misunderstood = if target == "gst" { "an Array did not" } else { "Array does not" };
    assert_eq!(
        tests.iter().map(describe).collect::<Vec<_>>(),
        [
            "T.testA ok",
            "T.testB 10: expected 5 but got 4",
            "T.testC 11: expected 'é' but got 'a\nb'",
            "T.testD 13: Assertion failed",
            &format!("T.testE 14: {misunderstood} understand #inject:value:"),
            "T.testHang 15: this test timed out after 3 s",
            "T.testInherited ok",
            "T.testKnown expected failure",
            "T.testQuit 17: this test has ended the Smalltalk, with status 0",
            "T.testSurprise 18: this test passes, but is among the `expectedFailures`",
            "T.testZ 19: count: expected 7 but got 3",
        ]
    );
    assert_eq!(counts.to_string(), r#"{"expected_failures":1,"failed":8,"passed":2}"#);
    assert_eq!(tests[4]["error"]["help"][0], "did you mean `inject:into:`?");

    let script = "import xml.etree.ElementTree as x; r = x.parse('report.xml').getroot(); b = r.find('.//*[@name=\"testB\"]')
print(*map(r.get, ['tests', 'failures', 'errors']), r[0].get('skipped'), b.get('line'), b[0].get('message'), ascii(b[1].text))";
    let parsed = tool("python3").args(["-c", script]).current_dir(&place).run().quiet();
    assert_eq!(parsed, "11 5 3 1 10 expected 5 but got 4 '\\xe9 <&> ]]> \\ufffd\\n'\n");
}

#[test]
#[ignore = "needs gst and Python"]
fn each_kind_of_failure_is_reported_on_gst() {
    assert_reports("gst");
}

#[test]
#[ignore = "needs Squeak and Python"]
fn each_kind_of_failure_is_reported_on_squeak() {
    assert_reports("squeak");
}

#[test]
#[ignore = "needs gst and Squeak"]
fn the_tests_of_a_project_can_be_picked() {
    let run = |words: &[&str]| stc(&["test"]).args(words).current_dir(root("fixtures/project")).run();
    for (words, passed) in [
        (&[][..], 8),
        (&["--to", "squeak"], 8),
        (&["tests/item_test.stc"], 3),
        (&["--filter", "Test.testL"], 2),
    ] {
        let out = run(words).quiet();
        assert!(
            out.contains(&format!("test result: ok. {passed} passed; 0 failed")) && !out.contains(" of "),
            "{out}"
        );
    }
    assert!(run(&["--filter", "it's é"]).failed(1).contains("no tests with `it's é`"));
    assert!(run(&["model"]).failed(1).contains("found no tests"));
    assert!(run(&["--to", "js"]).failed(2).contains("gst or Squeak"));
    assert!(run(&["--junit", "model/desk.stc"]).failed(2).contains("refusing"));
}

#[test]
#[ignore = "needs gst"]
fn a_program_that_does_not_load_fails_the_run_and_its_report() {
    for (source, said) in [
        ("T : TestCase { classvar a = 1 / 0; testA { } }", "divide"),
        ("T : Missing { }", "Missing"),
        ("T {", "never closed"),
    ] {
        let place = folder(&[("t.stc", source), ("report.xml", "old")]);
        let err = stc(&["test", ".", "--junit", "report.xml"]).current_dir(&place).run().failed(1);
        let report = read(place.path().join("report.xml"));
        assert!(err.contains(said) && err.contains("t.stc:1") && report.contains(said), "{err}{report}");
    }
}

#[test]
#[ignore = "needs gst"]
fn output_shows_with_failures_or_when_asked_for() {
    let source = "T : TestCase { testA { \"calm\".postln } testB { \"loud\".postln; { nil.foo }.fork; Semaphore.new.wait } testC { } }";
    let run = |flags: &[&str]| stc(&["test", "-"]).args(flags).feed(source).out;
    let out = run(&[]);
    assert!(
        out.contains("  loud\n") && !out.contains("  calm\n") && out.contains("2 passed; 1 failed"),
        "{out}"
    );
    assert!(run(&["--show-output"]).contains("  calm\n"));
}

#[test]
#[ignore = "needs gst"]
fn watching_runs_again_on_a_change_and_ends_on_a_signal() {
    let place = folder(&[("stc.toml", ""), ("t.stc", "T : TestCase { testA { self.assert(false) } }")]);
    let log = place.path().join("log");
    let file = fs::File::create(&log).unwrap();
    let mut command = stc(&["test", "--watch"]);
    command.current_dir(&place).stdin(Stdio::null()).stdout(file.try_clone().unwrap()).stderr(file);
    let mut watching = Running(command.spawn().unwrap());
    wait_for(|| read(&log).contains("Waiting").then_some(()));
    fs::write(place.path().join("t.stc"), "T : TestCase { testA { } }").unwrap();
    wait_for(|| (read(&log).matches("Waiting").count() > 1 && read(&log).contains("1 passed")).then_some(()));
    kill(Pid::from_raw(watching.0.id() as i32), Signal::SIGTERM).unwrap();
    assert_ne!(watching.status(), 0);
}
