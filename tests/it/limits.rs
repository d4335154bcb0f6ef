//! Extreme input ends in a result or a refusal, never in a crash or a hang.

use c_smalltalk::{Options, Source};

use crate::support::{Run, System, folder, stc};

const MANY: usize = 200_000;

#[test]
fn input_past_the_limits_is_refused() {
    let nested = ["(", "[", "{", "#[", "#(", "f(", "a.b({", "(a: ", "A { m {"].map(|open| open.repeat(MANY));
    let chains = [".b", ".b(1)", "[1]", "(1)", " + 1", " && a", " = a", "[1] = a"]
        .map(|link| format!("a{}", link.repeat(MANY)));
    let balanced = "(".repeat(MANY) + "1" + &")".repeat(MANY);
    for source in nested.iter().chain(&chains).chain([&balanced]) {
        let said = stc(&[]).feed(source).failed(1);
        assert!(
            said.contains("E0107") && said.matches("error[").count() == 1,
            "for {}: {said}",
            &source[..20]
        );
    }
}

#[test]
fn floods_of_other_mistakes_are_refused() {
    for unit in [
        ")",
        "}",
        "(]",
        "/*",
        "\"\\\"\n",
        "\\",
        "é ",
        "a\n",
        "- ",
        "if (a) ",
        "a b: ",
        ".",
        "|",
        "A : A { } ",
        "this;a.b(c: 1);",
    ] {
        assert!(stc(&[]).feed(unit.repeat(MANY)).failed(1).len() < 50_000, "for {unit}");
    }
}

#[test]
fn an_error_at_the_bottom_of_deep_nesting_is_found_without_backtracking() {
    for (open, close) in [
        ("(", ")"),
        ("a.b(", ")"),
        ("(k: ", ")"),
        ("a.b { ", "}"),
        ("{ arg a = ", "}"),
        ("a[", "]"),
        ("a.b(1, k: ", ")"),
    ] {
        let said = stc(&["--compat", "stsc3"]).feed(open.repeat(500) + "1 2" + &close.repeat(500)).failed(1);
        assert!(
            said.contains(&format!(":1:{}", open.len() * 500 + 2))
                || said.contains(&format!(":1:{}", open.len() * 500 + 3)),
            "{said}"
        );
    }
}

#[test]
fn input_within_the_limits_translates_on_a_small_stack() {
    let nested = [
        ("(", ")"),
        ("[", "]"),
        ("{ |a| a; ", "}"),
        ("#[", "]"),
        ("f(", ")"),
        ("a && { ", "}"),
        ("(a: ", ")"),
        ("a = b[1] = 1 + (", ")"),
    ];
    let nested = nested.map(|(open, close)| open.repeat(990) + "1" + &close.repeat(990));
    let chains = [".b", ".b(1)", "(1)", " + 1", " && a"].map(|link| format!("a{}", link.repeat(10_000)));
    let wide = [format!("[{}]", "1, ".repeat(MANY)), "a.b;".repeat(MANY)];
    let family: String =
        (0..20_000).map(|n| format!("C{} : C{n} {{ classvar v{n} = 1; m {{ ^v0 }} }}", n + 1)).collect();
    let translate = |source: &String, options: &Options| {
        c_smalltalk::translate(&[Source::new("deep", source)], options).unwrap().text().len()
    };
    let all = || {
        for source in nested.iter().chain(&chains).chain(&wide) {
            for system in [System::Gst, System::Squeak, System::Node, System::Guile] {
                assert!((1..source.len() * 300).contains(&translate(source, &system.options())));
            }
        }
        assert!(translate(&family, &Options::default()) > family.len());
    };
    std::thread::scope(|scope| {
        std::thread::Builder::new().stack_size(256 << 10).spawn_scoped(scope, all).unwrap().join().unwrap()
    });
}

#[test]
#[ignore = "needs gst"]
fn deep_nesting_and_long_chains_run() {
    let source = format!(
        "{}1{}.postln; (0{}).postln",
        "{ 1 + (".repeat(256),
        ") }.value".repeat(256),
        " + 1.max(0)".repeat(5000)
    );
    assert_eq!(System::Gst.run(&source), "257\n5000\n");
}

#[test]
fn a_flood_of_mistakes_in_one_file_leaves_the_advice_for_the_next() {
    for (flood, typo, advice) in [
        ("3.unknown#;", "3.pirntNl", "write `3.printNl`"),
        ("unknown#.abs;", "count = 1; cuont", "count`"),
        ("A# { m { ^unknown } }", "B { var count; m { ^cuont } }", "count"),
    ] {
        let flood: String = (0..500).map(|number| flood.replace('#', &number.to_string())).collect();
        let place = folder(&[("a.stc", &flood), ("b.stc", typo)]);
        let said = stc(&["check", ".", "--message-format", "short"]).current_dir(&place).run().err;
        let lines: Vec<&str> = said.lines().collect();
        assert!(lines[30].ends_with("the rest are not shown"), "{said}");
        assert!(lines[31..].iter().any(|line| line.starts_with("b.stc") && line.contains(advice)), "{said}");
    }
}
