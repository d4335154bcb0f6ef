//! What errors and warnings say, and in what forms.

use crate::support::{Run, folder, read, root, stc};

fn short(source: &str) -> String {
    stc(&["check", "-", "--message-format", "short"]).feed(source).err.replace("<stdin>:", "")
}

/// Each line of the file is a source, with `⏎` for a line end.
#[test]
fn common_mistakes_are_explained() {
    let explain = |line: &str| {
        let said: String = short(&line.replace('⏎', "\n"))
            .lines()
            .filter(|line| !line.contains("W0103"))
            .flat_map(|line| ["  ", line, "\n"])
            .collect();
        assert!(!said.is_empty(), "{line} passes");
        format!("{line}\n{said}")
    };
    insta::assert_snapshot!(
        read(root("fixtures/cases/mistakes.txt")).lines().map(explain).collect::<String>()
    );
}

#[test]
fn one_run_reports_each_independent_error_once() {
    let source = "A {\n\tvar count;\n\tm { ^cuont }\n\tn {\n\t\tvar late = [1 2];\n\t\t^late\n\t}\n}\na.postln\nb.at(1, 2];\nif (a) { b } else { c }\nx = 0xZ;\ny = \"open\n";
    insta::assert_snapshot!(stc(&[]).feed(source).failed(1));
}

#[test]
fn a_report_can_point_into_two_files() {
    let place = folder(&[("a.stc", "\nBase { var size; }"), ("b.stc", "Sub : Base { var size; }")]);
    insta::assert_snapshot!(stc(&["a.stc", "b.stc"]).current_dir(&place).run().failed(1));
}

#[test]
fn many_errors_and_long_lines_stay_readable() {
    let many = stc(&["--message-format", "short"]).feed("a b;\n".repeat(10_000)).failed(1);
    assert_eq!(many.lines().count(), 31);
    assert!(many.ends_with("the rest are not shown\n"));

    let long = stc(&[]).feed(format!("[{0}1 2, {0}]", "1, ".repeat(50_000))).failed(1);
    assert!(long.contains("<stdin>:1:150003") && long.contains("…") && long.len() < 1500, "{long}");
}

#[test]
fn json_has_the_place_and_the_correction() {
    let said = stc(&["--message-format", "json"]).feed("é1;\n\"é\" + -x").failed(1);
    let objects: Vec<serde_json::Value> =
        said.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let fields = ["file", "line", "column", "end_column", "severity", "code", "corrected"]
        .map(|key| objects[1][key].to_string());
    assert_eq!(fields.join(" "), r#""<stdin>" 2 7 8 "error" "E0305" "\"é\" + x.negated""#);
}

#[test]
fn colour_comes_only_when_asked_for_off_a_terminal() {
    assert!(!stc(&[]).feed("a b \u{1b}[31m").failed(1).contains('\u{1b}'));
    assert!(stc(&["--color", "always"]).env("NO_COLOR", "1").feed("a b").failed(1).contains('\u{1b}'));
}

#[test]
fn colour_comes_on_a_terminal_unless_refused() {
    for (no_color, is_coloured) in [("", true), ("1", false)] {
        let mut command = stc(&["-e", "a b"]);
        command.env("NO_COLOR", no_color).env("TERM", "xterm");
        let said = rexpect::session::spawn_command(command, Some(30_000)).unwrap().exp_eof().unwrap();
        assert_eq!(said.contains('\u{1b}'), is_coloured);
    }
}

#[test]
fn plain_translation_shows_only_the_likely_bugs() {
    let source = "var unused; a > 0 && b > 0";
    let plain = stc(&["--message-format", "short"]).feed(source);
    assert!(plain.status == 0 && plain.err.contains("W0201") && plain.err.lines().count() == 1, "{plain:?}");
    assert_eq!(short(source).lines().count(), 4);
    assert_eq!(stc(&["check", "-"]).feed(source).status, 0);
    stc(&["check", "-", "--deny-warnings"]).feed(source).failed(1);
}

#[test]
fn right_programs_get_no_warning() {
    for source in [
        "var fact = { |n| fact(n - 1) }; fact(3)",
        "var even = { odd() }, odd = { even() }; even()",
        "var a = 1, b = 2; (a > 0) && (b > 0); ((a = b)).ifTrue { }; a * b + 1 < 9 && (b > 0)",
        "V { += { arg n; ^n } } V.new += 1",
        "A { var <a; m { arg ignored; var _spare; ^Transcript } }",
    ] {
        assert_eq!(short(source), "", "for {source}");
    }
}

#[test]
fn check_offers_both_groupings_where_c_would_differ() {
    for (source, as_in_c, as_written) in [
        ("a + b * c", "a + (b * c)", "(a + b) * c"),
        ("a == b + 1", "a == (b + 1)", "(a == b) + 1"),
        ("a * a + b * b", "a * a + (b * b)", "(a * a + b) * b"),
        ("a - b / c - a.abs % 2", "a - (b / c) - (a.abs % 2)", "((a - b) / c - a.abs) % 2"),
        ("a < b + c * 2 ** a", "a < (b + (c * (2 ** a)))", "(((a < b) + c) * 2) ** a"),
        ("a || b && c", "a || (b && c)", "(a || b) && c"),
        ("a == b ++ c", "a == (b ++ c)", "(a == b) ++ c"),
        ("a @ b + c * 2 @ a", "… + (c * 2) …", "(… + c) * 2 …"),
    ] {
        let said = short(&format!("var a = 1, b = 2, c = 3; [a, b, c]; {source}"));
        let advice = format!("write `{as_in_c}` for C's order, or `{as_written}` to keep this one [W0108]\n");
        assert!(said.ends_with(&advice) && said.lines().count() == 1, "for {source}: {said}");
    }
    for source in ["1 * 2 + 3 < 9", "1 + (2 * 3)", "(1 + 2) * 3", "1 -> 2 @ 3", "@exact; 1 + 2 * 3"] {
        assert_eq!(short(source), "", "for {source}");
    }
    stc(&["check", "-", "--compat", "stsc3"]).feed("1 + 2 * 3").quiet();
    stc(&[]).feed("1 + 2 * 3").quiet();
}

#[test]
fn errors_that_the_compat_flag_avoids_say_so() {
    for source in ["\"a\\q\"", "\"a\\\"", "{ arg a = 1; a }", "A { = { arg b; } }", "1\n// ----\nsome prose"]
    {
        assert!(short(source).contains("--compat stsc3"), "for {source}");
        stc(&["--compat", "stsc3"]).feed(source).quiet();
    }
}

#[test]
fn what_is_too_large_for_squeak_gets_a_warning() {
    let variables: String = (0..60).map(|n| format!("var v{n} = 1; ")).collect();
    for (source, words) in [
        (format!("A {{ m {{ {variables} }} }}"), "60 variables"),
        (format!("var a = 0; true.ifTrue {{ {} }}", "a = a + 1; ".repeat(256)), "over 1023 bytecodes"),
    ] {
        let said = stc(&["--to", "squeak", "--message-format", "short"]).feed(&source).err;
        assert!(said.contains(words) && said.ends_with("[W0205]\n"), "{said}");
        stc(&["--to", "pharo"]).feed(source).quiet();
    }
}
