//! JavaScript and Scheme.

use std::collections::BTreeSet;

use regex::Regex;

use crate::support::{Run, System, read, root, stc, tool};

#[track_caller]
fn bare(source: &str, flags: &[&str]) -> [String; 2] {
    ["js", "scheme"].map(|target| {
        stc(&["--no-prelude", "--to", target, "-e", source]).args(flags).run().quiet().trim_end().into()
    })
}

#[test]
fn a_send_is_a_call_with_the_receiver_first() {
    for (source, js, scheme) in [
        ("p.q", "q(p);", "(q p)"),
        ("p.q(r, s)", "q(p, r, s);", "(q p r s)"),
        ("p + q * 2", "mul(add(p, q), 2);", "(* (+ p q) 2)"),
        ("p == q", "eq(p, q);", "(== p q)"),
        ("p <|> q", "opLessBarGreater(p, q);", "(opLessBarGreater p q)"),
        ("c[k] = c(at: 1)", "atPut(c, k, at(c, 1));", "(atPut c k (at c 1))"),
        ("f(x)(y)", "f(x)(y);", "((f x) y)"),
        ("c.do { |x| x }.new", "new_(do_(c, (x) => x));", "(new (do_ c (lambda (x) x)))"),
        ("var size = a.size", "const size1 = size(a);", "(define size1 (size a))"),
        ("f(a.b, c.d)", "f(b(a), d(c));", "(let* ((arg-1 (b a))) (f arg-1 (d c)))"),
        ("[007, -0x1f, 3r12, 1e3, nil]", "[7, -0x1f, 5, 1e3, null];", "(vector 7 #x-1f 5 1e3 '())"),
    ] {
        assert_eq!(bare(source, &[]), [js, scheme]);
    }
}

#[test]
fn any_name_can_be_overridden() {
    let renames =
        ["--rename", "+=plus", "--rename", "at:put:=store", "--rename", "===equal", "--rename", "do=each"];
    assert_eq!(
        bare("var plus = c; c[plus + 1] = 2", &renames)[0],
        "const plus1 = c;\nstore(c, plus(plus1, 1), 2);"
    );
    assert_eq!(bare("(a == b).do(f)", &renames), ["each(equal(a, b), f);", "(each (equal a b) f)"]);
}

#[test]
fn what_needs_classes_is_a_clear_error() {
    for source in ["A { }", "+ Integer { }", "self.size"] {
        assert!(stc(&["--to", "js", "-e", source]).run().failed(1).contains("no meaning in JavaScript"));
    }
}

#[test]
fn the_run_time_has_only_what_is_used() {
    assert_eq!(
        System::Node.translate("1.isNil"),
        "function isNil(x) {\n  return x === null;\n}\n\nisNil(1);\n"
    );
    assert_eq!(System::Guile.translate("1 + 2"), "(+ 1 2)\n");
}

#[test]
#[ignore = "needs node and Guile"]
fn renamed_functions_still_run() {
    for target in ["js", "scheme"] {
        let ran = stc(&[
            "run",
            "--to",
            target,
            "--rename",
            "+=plus",
            "--rename",
            "postln=say",
            "--rename",
            "count=size",
            "-e",
            "([5].count + 2).postln",
        ])
        .run();
        assert_eq!(ran.quiet(), "3\n");
    }
}

#[test]
#[ignore = "needs node and Guile"]
fn mistakes_at_run_time_are_not_quiet() {
    for source in [
        "[1][0]",
        "[1][2] = 1",
        "(a: 1)['b']",
        "nil + 1",
        "3.ifTrue { }",
        "1 / 0",
        "[1].detect { |x| false }",
        "{ |a| a }.value",
    ] {
        for target in ["js", "scheme"] {
            assert!(!stc(&["run", "--to", target, "-e", source]).run().failed(1).is_empty(), "{source}");
        }
    }
}

/// The fixture sends every selector of the run-time. Before it, a variable takes each name that the
/// run-times hold, to show that none of them can get in the way.
#[test]
#[ignore = "needs gst, node and Guile"]
fn the_run_time_agrees_with_gst() {
    let source = read(root("fixtures/runtime.stc"));
    let expected = System::Gst.run(&source);
    assert!(!expected.contains("error"), "{expected}");
    let name = Regex::new(r"\b[A-Za-z_]\w*").unwrap();
    for (system, file) in [(System::Node, "runtime.js"), (System::Guile, "runtime.scm")] {
        let runtime = read(root("src/write/schemelike").join(file));
        let words: BTreeSet<_> = name.find_iter(&runtime).map(|word| word.as_str()).collect();
        let variables: String = words
            .iter()
            .filter(|word| !["nil", "true", "false", "var"].contains(word))
            .map(|word| format!("var {word} = 0;"))
            .collect();
        assert_eq!(system.run(&(variables + &source)), expected, "on {system:?}");

        let translation = system.translate(&source);
        let missing: Vec<_> = runtime
            .split("\n\n")
            .skip(1)
            .filter(|definition| !translation.contains(definition.trim()))
            .collect();
        assert_eq!(missing, [""; 0], "not tested");
    }
}

#[test]
#[ignore = "needs node"]
fn a_slow_reader_gets_every_line() {
    let command = "stc --to js -e '1.to(100000, do: { |i| i.postln })' | node | (sleep 0.3; wc -l)";
    assert_eq!(tool("bash").args(["-o", "pipefail", "-c", command]).run().quiet().trim(), "100000");
}
