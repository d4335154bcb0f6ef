//! What `stc test` reports, when a run goes wrong outside its tests too.

use crate::support::{Run, folder, read, stc};

const GREEN: &str = r#"<testsuites name="stc" tests="1" failures="0" errors="0"/>"#;

#[test]
fn no_report_outlives_a_run_that_cannot_start() {
    for (settings, words, said) in [
        ("", &["t.stc"][..], "cannot find"),
        ("", &["gone.stc"], "gone.stc"),
        ("", &["t.stc", "--to", "js"], "gst or Squeak"),
        ("nonsense = 1", &[], "nonsense"),
        ("nonsense = 1", &["--watch"], "not finished"),
    ] {
        let place =
            folder(&[("t.stc", "T : TestCase { testA { } }"), ("stc.toml", settings), ("r.xml", GREEN)]);
        let mut command = stc(&["test", "--junit", "r.xml"]);
        command.args(words).current_dir(&place).env("STC_GST", "/no/such").run().failed(2);
        let report = read(place.path().join("r.xml"));
        assert!(report.contains(r#"errors="1""#) && report.contains(said), "{report}");
    }
}

#[test]
fn the_report_replaces_no_input() {
    let place = folder(&[("t.txt", "T : TestCase { }"), ("stc.toml", "width = 70")]);
    for input in ["t.txt", "stc.toml"] {
        let before = read(place.path().join(input));
        let said = stc(&["test", "t.txt", "--junit", input]).current_dir(&place).run().failed(2);
        assert!(said.contains("refusing") && read(place.path().join(input)) == before, "{said}");
    }
}

#[test]
#[ignore = "needs gst"]
fn classes_are_named_with_their_namespaces_in_a_report_that_jenkins_takes() {
    let source = "T : TestCase { @namespace(A); testA { } } T : TestCase { @namespace(B::C); testA { } }";
    let place = folder(&[("t.stc", source)]);
    let out = stc(&["test", "t.stc", "--junit", "new/folder/r.xml"]).current_dir(&place).run().quiet();
    assert!(out.contains("test A::T.testA ... ok\ntest B::C::T.testA ... ok\n"), "{out}");
    let report = read(place.path().join("new/folder/r.xml"));
    assert!(report.contains(r#"<testsuites name="stc" tests="2" failures="0" errors="0" time="#), "{report}");
    assert!(report.contains(r#"classname="A::T""#) && report.contains(r#"classname="B::C::T""#), "{report}");
}

#[test]
#[ignore = "needs gst"]
fn an_error_after_the_last_test_fails_the_result() {
    let source = "R : TestResource { tearDown { 1 / 0 } } T : TestCase { *resources { ^[R] } testA { } }";
    let ran = stc(&["test", "-"]).feed(source);
    assert!(
        ran.status == 1 && ran.out.contains("test result: FAILED") && ran.err.contains("divide"),
        "{ran:#?}"
    );
}

#[test]
#[ignore = "needs gst"]
fn a_test_that_the_run_does_not_reach_is_reported() {
    // The first test ends gst, and keeps the next one from loading the program.
    let source = r#"T : TestCase {
        classvar share = 1 / File.name("mark").exists.ifTrue { 0 } ifFalse: { 1 };
        testA { File.name("mark").touch; ObjectMemory.quit }
        testB { }
    }"#;
    let place = folder(&[("t.stc", source)]);
    let ran = stc(&["test", "t.stc"]).current_dir(&place).run();
    assert!(
        ran.out.contains("the run has ended before this test") && ran.out.contains("0 passed; 2 failed"),
        "{ran:#?}"
    );
}
