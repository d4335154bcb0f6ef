//! What stc says of an error at run time: the class that is missing, and no correction that it is unsure of.

use crate::support::{Run, stc};

/// The first line of the error that stops a program.
#[track_caller]
fn error_of(target: &str, source: &str) -> String {
    let ran = stc(&["run", "--to", target, "--message-format", "short", "-e", source]).run();
    assert_eq!(ran.status, 1, "{source}\n{ran:#?}");
    ran.err.lines().find(|line| line.contains("error")).unwrap().into()
}

/// Each needs `Gone` in its second line.
const USES: [&str; 7] = [
    "1;\nGone.new",
    "1;\nGone([])",
    "A { m {\n^Gone[1] } } A.new.m",
    "{ Error.signal(\"x\") }\n.on(Gone) do: { |e| 1 }",
    "A { m { ^{ nil.foo }\n.on(Gone) do: { |e| 1 } } } A.new.m",
    "1;\nA : Gone { }",
    "1;\n+ Gone { m { } }",
];

fn assert_names_the_class(target: &str) {
    for source in USES.iter().flat_map(|source| [source.to_string(), format!("@exact; {source}")]) {
        let error = error_of(target, &source);
        let message = error.split(';').next().unwrap();
        assert!(error.starts_with("<eval>:2:") && message.contains("Gone"), "{source}\n{error}");
    }
    let passed_on = error_of(target, "@exact; A { k {\n^Gone } m { ^self.k.new } } A.new.m");
    assert!(passed_on.contains("#new; `Gone` is nil at <eval>:2:2"), "{passed_on}");
    let too_soon = error_of(target, "@exact; Later.new; Later { }");
    assert!(too_soon.contains("Later has not been defined yet"), "{too_soon}");
    let innocent = error_of(target, "@exact; A { k { ^Gone } m { ^1 / 0 } } A.new.m");
    assert!(!innocent.contains("Gone"), "{innocent}");

    let tests =
        "@exact; T : TestCase { testA { Grid.width(2) } testB { self.should({ 1 / 0 }, raise: Oops) } }";
    let out = stc(&["test", "-", "--to", target, "--message-format", "short"]).feed(tests).out;
    assert!(
        out.contains("error: there is no class Grid") && out.contains("error: there is no class Oops"),
        "{out}"
    );
}

#[test]
#[ignore = "needs gst"]
fn a_missing_class_is_named_on_gst() {
    assert_names_the_class("gst");
    for source in ["No::Gone.new", "A { m { ^No::Gone } }", "A : No::Gone { }"] {
        assert!(error_of("gst", source).contains("there is no class No::Gone"), "{source}");
    }
    assert!(error_of("gst", "A : Gone { @namespace(S); }").contains("there is no class Gone"));
    assert_eq!(stc(&["run", "-e", "Gone.isNil.postln"]).run().quiet(), "true\n");
}

#[test]
#[ignore = "needs Squeak"]
fn a_missing_class_is_named_on_squeak() {
    assert_names_the_class("squeak");
}

#[test]
#[ignore = "needs gst"]
fn a_missing_class_is_named_in_the_repl_until_it_is_defined() {
    let entries = "Gone.new\nnil.foo\nA { m { ^Gone.new } }\nA.new.m\nGone { }\nA.new.m\nnil.foo";
    let ran = stc(&["repl", "--message-format", "short"]).feed(entries);
    assert_eq!(
        ran.err.lines().filter(|line| line.contains("error")).collect::<Vec<_>>(),
        [
            "<entry-1>:1:1: error: there is no class Gone, in the program or the image [E0801]",
            "<entry-2>:1:5: error: nil did not understand #foo [E0801]",
            "<entry-3>:1:10: error: there is no class Gone, in the program or the image [E0801]",
            "<entry-7>:1:5: error: nil did not understand #foo [E0801]",
        ]
    );
    assert_eq!(ran.out, "a Gone\n");
}

#[test]
#[ignore = "needs gst"]
fn a_line_is_corrected_only_where_that_is_sure() {
    for (source, ending) in [
        ("[1].frist", "; write `[1].first` [E0801]"),
        ("[1].inject(0) { |a, b| a }", "; write `[1].inject(0) into: { |a, b| a }` [E0801]"),
        ("[1].revers", "; did you mean `reverse`? [E0801]"),
        ("Smalltalk.exit(3)", "#exit: [E0801]"),
        ("TestCase.new.deny(1, equals: 2)", "#deny:equals: [E0801]"),
        ("@exact; TestCase.new.assert(true, equals: false)", "#assert:equals: [E0801]"),
        ("TestCase.new.deny(false, true)", "#deny:value: [E0801]"),
        ("TestCase.new.should({ }, signal: Error)", "; did you mean `should:raise:`? [E0801]"),
    ] {
        let error = error_of("gst", source);
        assert!(error.ends_with(ending), "{error}");
    }
}
