//! Which tests run, and that they get one verdict on gst and Squeak.

use std::collections::BTreeSet;
use std::fs;
use std::os::unix::fs::symlink;
use std::path::Path;

use serde_json::Value;

use crate::support::{Run, System, folder, root, squeak_image, stc, tool};

const TARGETS: [&str; 2] = ["gst", "squeak"];

/// The object of each test that `stc test` runs in `place`.
#[track_caller]
fn results(place: &Path, words: &[&str]) -> Vec<Value> {
    let ran = stc(&["test", "--message-format", "json"]).args(words).current_dir(place).run();
    let objects = ran.out.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    let tests: Vec<Value> = objects.filter(|object| object["test"].is_string()).collect();
    let has_failed = tests.iter().any(|test| test["result"] == "failed");
    assert!(!tests.is_empty() && ran.status == i32::from(has_failed), "{ran:#?}");
    tests
}

fn verdicts(tests: &[Value]) -> Vec<String> {
    let text = |value: &Value| value.as_str().unwrap().to_owned();
    tests.iter().map(|test| format!("{} {}", text(&test["test"]), text(&test["result"]))).collect()
}

const SUITE: &str = r#"
Inner : TestResource { var <count = 0; setUp { count = count + 1 } }
Outer : TestResource { *resources { ^[Inner] } }
Base : TestCase { n { ^1 } testN { self.assert(self.n == 1) } }
Inherits : Base { *shouldInheritSelectors { ^true } n { ^2 } testOwn { } }
KeepsOut : Base { n { ^2 } testOwn { } }
HasNone : Base { n { ^2 } }
Picks : TestCase { *allTestSelectors { ^[\check] } check { self.assert(false) } testLeftOut { } }
Wraps : TestCase {
	var isWrapped;
	performTest { isWrapped = true; super.performTest }
	testWrapped { self.assert(isWrapped) }
}
Whole : TestCase {
	*resources { ^[Outer] }
	TestCapital { self.assert(false) }
	testDenyResumable { self.deny(true, description: "x", resumable: true) }
	testNested { self.assert(self.resources.includes(Inner)); self.assert(Inner.current.count == 1) }
	testNotResumable { self.assert(false, description: "x", resumable: false) }
	testPrint { self.assert(self.printString.includes($#)); self.assert(self.selector == \testPrint) }
	testResultError { self.should({ 1 / 0 }, raise: TestResult.error) }
	testResultFailure { self.should({ self.deny(true) }, raise: TestResult.failure) }
	testResumable { self.should({ self.assert(false, description: "x", resumable: true) }, raise: TestResult.resumableFailure) }
	testRun { self.assert(Base.run(\testN).hasPassed); self.assert(Inherits.suite.tests.size == 2) }
	testShould { self.should({ true }, description: "x"); self.shouldnt({ false }, description: "x") }
	testShouldFails { self.shouldnt({ true }, description: "x") }
	testShouldntRaise { self.shouldnt({ 1 / 0 }, raise: ZeroDivide, description: "x") }
	testSignal { TestResult.signalFailureWith("x") }
}"#;

/// The message of each test's error, or `ok`.
fn messages(tests: &[serde_json::Value]) -> Vec<&str> {
    tests.iter().map(|test| test["error"]["message"].as_str().unwrap_or("ok")).collect()
}

#[test]
#[ignore = "needs gst and Squeak"]
fn the_verdicts_are_those_of_gsts_own_sunit() {
    let script = r#";
        [Base, HasNone, Inherits, KeepsOut, Picks, Whole, Wraps].do { |class|
            class.suite.tests.do { |test|
                var verdict = test.run.hasPassed.ifTrue { " ok" } ifFalse: { " failed" };
                Transcript..cr..show("> " ++ class.name.asString ++ "." ++ test.selector.asString ++ verdict)..cr
            }
        }"#;
    let told = |out: &str| -> BTreeSet<String> {
        out.lines().filter_map(|line| line.strip_prefix("> ")).map(String::from).collect()
    };
    let program = [SUITE, script].concat();
    let expected = told(&System::Gst.attempt(&System::Gst.translate(&program)));
    assert_eq!((expected.len(), expected.iter().filter(|line| line.ends_with("failed")).count()), (20, 10));

    let place = folder(&[("t.stc", &program)]);
    for target in TARGETS {
        let tested = verdicts(&results(place.path(), &["t.stc", "--to", target]));
        assert_eq!(BTreeSet::from_iter(tested), expected, "{target}");
    }
    let by_itself = stc(&["run", "--to", "squeak", "t.stc"]).current_dir(&place).run().quiet();
    assert_eq!(told(&by_itself), expected);
}

#[test]
#[ignore = "needs gst and Squeak"]
fn squeak_has_the_protocol_of_gsts_test_case() {
    let source = r#"[TestCase, TestCase.class].do { |side|
        side.selectors.do { |each| (side.printString ++ " " ++ each.asString).postln } }"#;
    let [on_gst, on_squeak] = TARGETS.map(|target| stc(&["run", "--to", target, "-e", source]).run().quiet());
    let lacking = on_gst.lines().filter(|line| on_squeak.lines().all(|other| other != *line));
    let lacking: BTreeSet<&str> = lacking.map(|line| line.trim_start_matches("TestCase ")).collect();
    // These are for gst's own logs, and for a debugger.
    let expected = [
        "debugAsFailure",
        "defaultLogPolicy",
        "defaultLogPolicyClass",
        "logPolicy",
        "logPolicy:",
        "openDebuggerOnFailingTestMethod",
        "runCaseAsFailure:",
    ];
    assert_eq!(lacking, BTreeSet::from(expected));
}

#[test]
#[ignore = "needs gst and Squeak"]
fn the_tests_of_a_named_file_run_in_whichever_class_has_them() {
    let place = folder(&[
        ("stc.toml", ""),
        ("base.stc", "Base : TestCase { *isAbstract { ^self === Base } testShared { } }"),
        ("sub.stc", "Sub : Base { testOwn { } }"),
        (
            "more.stc",
            "+ Base { testAdded { self.assert(false) } } + Sub { testMore { } } + Object { testNot { } }",
        ),
    ]);
    let base_only = folder(&[
        ("stc.toml", ""),
        ("base.stc", "Base : TestCase { *isAbstract { ^self === Base } testShared { } }"),
        ("sub.stc", "Sub : Base { testOwn { } }"),
    ]);
    for target in TARGETS {
        let run = |place: &Path, file| verdicts(&results(place, &[file, "--to", target]));
        assert_eq!(run(place.path(), "more.stc"), ["Sub.testAdded failed", "Sub.testMore ok"]);
        assert_eq!(run(base_only.path(), "base.stc"), ["Sub.testShared ok"]);
    }
}

#[test]
#[ignore = "needs gst and Squeak"]
fn no_failure_is_lost_or_blamed_on_another_test() {
    let source = r#"Down : TestResource { isAvailable { ^false } }
A : TestCase { *resources { ^[Down] } expectedFailures { ^[\testA] } testA { self.assert(false) } }
B : TestCase { *suite { ^super.suite..resources([Down])..yourself } testA { } }
C : TestCase { selector { ^"at:" } testA { self.assert(false) } }
T : TestCase {
	test1 { self.assert(1 == 2, description: "one", resumable: true); "went on".postln; self.assert(false, description: "two") }
	test2 { { self.assert(false, description: "forked") }.fork }
	test3 { }
	test4 { Processor.activeProcess.terminate }
	test5 { }
}"#;
    let place = folder(&[("t.stc", source)]);
    for target in TARGETS {
        let tests = results(place.path(), &["t.stc", "--to", target]);
        let unavailable = "the resource Down is not available";
        let ended = "this test has ended the Smalltalk, with status 0";
        let first = "one: expected 2 but got 1";
        assert_eq!(
            messages(&tests),
            [unavailable, unavailable, "Assertion failed", first, "forked", "ok", ended, "ok"],
            "{target}"
        );
        assert_eq!(
            (&tests[3]["output"], &tests[3]["later_errors"][0]["message"]),
            (&"went on\n".into(), &"two".into())
        );
    }
}

#[test]
#[ignore = "needs Squeak"]
fn a_warning_on_squeak_stays_with_its_test() {
    let source =
        r#"T : TestCase { test1 { } test2 { "a".postln; Warning.signal("b"); "c".postln } test3 { } }"#;
    let tests = results(folder(&[("t.stc", source)]).path(), &["t.stc", "--to", "squeak"]);
    assert_eq!(tests.iter().map(|test| &test["output"]).collect::<Vec<_>>(), ["", "a\nwarning: b\nc\n", ""]);
}

#[test]
#[ignore = "needs gst"]
fn tests_that_no_class_runs_get_a_warning() {
    let source =
        "Base : TestCase { *isAbstract { ^true } testA { } } Sub : Base { } T : TestCase { testB { } }";
    let ran = stc(&["test", "-"]).feed(source);
    assert!(ran.status == 0 && ran.err.starts_with("warning: the tests of Base do not run"), "{ran:#?}");
}

/// It has what sets the SUnit of Squeak 5 and 6 apart, with a limit of no time in place of 5 seconds.
const LATER_SUNIT: &str = r#"TestFailure : Exception { }
TestCase {
	var <>testSelector;
	*suite { ^self.selectors.asArray.collect { |each| self.new.testSelector(each) } }
	defaultTimeout { ^0 }
	runCase {
		self.perform(testSelector);
		self.assert(self.defaultTimeout > 0, description: "Test timed out")
	}
	assert { arg holds; self.assert(holds, description: "Assertion failed") }
	assert:description: { arg holds, text; holds.ifFalse { TestFailure.new.signal(text) } }
	assert:equals: { arg expected, actual;
		self.assert(expected == actual, description: "Expected " ++ expected.printString)
	}
}"#;

/// A script that saves an image with [`LATER_SUNIT`] in it.
const SAVING: &str = "Utilities setAuthorInitials: 'test'!
(FileStream readOnlyFileNamed: 'sunit.st') fileIn!
[WorldState deferredUIMessages isEmpty] whileFalse: [WorldState deferredUIMessages next].
SmalltalkImage current snapshot: true andQuit: true!";

#[test]
#[ignore = "needs Squeak"]
fn a_later_squeak_has_no_time_limit_and_takes_the_actual_value_first() {
    let source = "T : TestCase { testA { self.assert(1 + 1, equals: 3) } testB { } }";
    let place = folder(&[
        ("t.stc", source),
        ("sunit.st", &System::Squeak.translate(LATER_SUNIT)),
        ("save.st", SAVING),
    ]);
    let image = place.path().join("later.image");
    for extension in ["image", "changes"] {
        fs::copy(squeak_image().with_extension(extension), image.with_extension(extension)).unwrap();
    }
    symlink(squeak_image().with_file_name("EtoysV5.stc"), place.path().join("EtoysV5.stc")).unwrap();
    // Without this file, Etoys does not let a script save the image.
    fs::copy(root("src/host/squeak/keys.st"), place.path().join("Squeak.keys")).unwrap();
    let mut squeak = tool("squeak");
    squeak.args(["-vm-display-null", "-vm-sound-null"]).arg(&image).arg(place.path().join("save.st"));
    squeak.envs(["SQUEAK_USERDIR", "SQUEAK_SECUREDIR"].map(|name| (name, place.path())));
    squeak.current_dir(&place).run().quiet();
    assert!(fs::read(&image).unwrap() != fs::read(squeak_image()).unwrap());
    let mut command = stc(&["test", "t.stc", "--to", "squeak", "--message-format", "short", "--image"]);
    let ran = command.arg(image).current_dir(&place).env("XDG_CACHE_HOME", place.path()).run();
    assert!(ran.out.contains("expected 3 but got 2") && ran.out.contains("T.testB ... ok"), "{ran:#?}");
}

#[test]
#[ignore = "needs gst and Squeak"]
fn no_failure_is_lost_to_an_underscore_or_a_slow_process() {
    let source = r#"T : TestCase {
	test1_fails { self.assert(false, description: "underscore") }
	test2 { { Processor.yield; Processor.yield; self.assert(false, description: "yielded") }.fork }
	test3 { { self.assert(false, description: "background") }.forkAt(Processor.userBackgroundPriority) }
	test4 { { { Processor.yield }.repeat }.forkAt(Processor.userBackgroundPriority) }
	test5 { }
}"#;
    let place = folder(&[("t.stc", source)]);
    for target in TARGETS {
        let tests = results(place.path(), &["t.stc", "--to", target]);
        assert_eq!(messages(&tests), ["underscore", "yielded", "background", "ok", "ok"], "{target}");
    }
}
