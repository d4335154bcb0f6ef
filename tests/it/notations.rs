//! TerseTalk, Smallscript and Rosetta Smalltalk.

use c_smalltalk::{Language, Options, Source};
use regex::Regex;

use crate::cases::{Case, cases};
use crate::support::{Run, System, folder, read, root, stc};

/// Each with its program in `fixtures/notations`.
const NOTATIONS: [(&str, Language, &str); 3] = [
    ("tersetalk", Language::TerseTalk, "routes.tt"),
    ("smallscript", Language::Smallscript, "orders.ss"),
    ("rosetta", Language::Rosetta, "hanoi.rosetta"),
];

fn cases_for(from: &str, target: &str) -> Vec<Case> {
    cases(&format!("run-{from}.txt"))
        .into_iter()
        .filter(|case| case.options.iter().any(|own| own == target))
        .collect()
}

fn assert_program_runs(from: &str, target: &str, program: &str) {
    let path = root("fixtures/notations").join(program);
    let printed = stc(&["run", "--from", from, "--to", target]).arg(&path).run().quiet();
    assert_eq!(printed, read(path.with_extension("out")));
}

#[test]
#[ignore = "needs gst"]
fn programs_run_on_gst() {
    for (from, _, program) in NOTATIONS {
        for case in cases_for(from, "gst") {
            for (format, system) in [("bracket", System::Gst), ("chunk", System::GstChunk)] {
                let printed =
                    system.attempt(&stc(&["--from", from, "--format", format]).feed(&case.source).quiet());
                assert_eq!(printed.trim_matches('\n'), case.expected, "{from}: {}", case.name);
            }
        }
        assert_program_runs(from, "gst", program);
    }
}

/// Squeak takes seconds to load a run-time, so the cases are the sources of one program.
#[test]
#[ignore = "needs Squeak"]
fn programs_run_on_squeak() {
    for (from, _, program) in NOTATIONS {
        let cases = cases_for(from, "squeak");
        let code = stc(&["--from", from, "--to", "squeak"])
            .args(cases.iter().map(|case| format!("--eval={}", case.source)))
            .run()
            .quiet();
        let expected: String = cases.iter().flat_map(|case| [&case.expected, "\n"]).collect();
        assert_eq!(System::Squeak.attempt(&code), expected, "{from}");
        assert_program_runs(from, "squeak", program);
    }
}

#[test]
#[ignore = "needs gst and Squeak"]
fn errors_stop_a_program_at_its_own_lines() {
    let places = Regex::new(r"(?m)^ *a:1 in b:(\d+)").unwrap();
    for (from, source, words, lines) in [
        ("tersetalk", "meth Num f\n  1.\n  me fly\n\n2 f.\n3 say", "Num does not understand `fly`", [3, 5]),
        ("smallscript", "!f = {\n  1 fly\n};\n\nf execute;", "Method 'fly' is not defined.", [2, 5]),
        (
            "rosetta",
            "Number answer @(f) by @(\"a\nb\". (\n) .\n  1 fly)\n2 f\n3 print",
            "1 does not understand `fly`",
            [4, 5],
        ),
        (
            "rosetta",
            "Number answer @(f (a) left) by @()\nNumber answer @(g) by @(1 f 2 right)\n1 g",
            "(f (a) left)",
            [2, 3],
        ),
    ] {
        for target in ["gst", "squeak"] {
            let place = folder(&[("a:1 in b", source)]);
            let mut command =
                stc(&["run", "--from", from, "--to", target, "--message-format", "short", "a:1 in b"]);
            let said = command.current_dir(&place).run().failed(1);
            let found: Vec<usize> = places.captures_iter(&said).map(|own| own[1].parse().unwrap()).collect();
            assert!(said.contains(words) && !said.contains("run-time"), "{said}");
            assert_eq!(found, [lines[0], lines[0], lines[1]], "{target}: {said}");
        }
    }
    let said =
        stc(&["run", "--from", "rosetta", "-e", "Number answer @(f) by @(self f)\n1 f"]).run().failed(1);
    assert!(stc(&["run", "--from", "rosetta", "-e", "1 +"]).run().failed(1).contains("patterns: (+ (n))"));
    assert!(said.contains("too deep") && said.contains("<eval>:1"), "{said}");
}

#[test]
#[ignore = "needs gst"]
fn a_smallscript_application_has_streams_arguments_and_a_status() {
    let source = r#"!in = application input;
        application output writeLine: (application arguments at: 1) writeLine: (in readLine) writeLine: (in readLine: 0);
        application error writeLine: "so"; application exit: 7; 1 fly;"#;
    let ran = stc(&["run", "--from", "smallscript", "-e", source, "--", "word"]).feed("line\n");
    assert_eq!((ran.status, &*ran.out, &*ran.err), (7, "word\nline\nnull\n", "so\n"));
}

#[test]
#[ignore = "needs gst"]
fn loaded_files_are_found_beside_their_loader() {
    let place = folder(&[
        ("stc.toml", "from = 'smallscript'\nsources = ['app']"),
        (
            "app/main.ss",
            r#"!n = 1; 2 times: { application output writeLine: (application load: "../lib/a.ss") };"#,
        ),
        ("lib/a.ss", r#"application output append: "a"; !n = application load: "./b.ss"; n plus: 1"#),
        ("lib/b.ss", "# é\n6"),
        ("loop.ss", r#"application load: "loop.ss";"#),
    ]);
    let run = |arguments: &[&str]| stc(arguments).current_dir(&place).run();
    assert_eq!(run(&["run"]).quiet(), "a7\na7\n");
    assert_eq!(run(&["check", "--deny-warnings"]).quiet(), "");
    assert!(run(&["loop.ss"]).failed(1).contains("load each other"));
    assert!(run(&["app/main.ss", "-o", "lib/b.ss"]).failed(2).contains("refusing"));
    assert!(run(&["build"]).failed(2).contains("Smallscript"));
    assert!(run(&["app/main.ss", "--to", "js"]).failed(2).contains("needs a Smalltalk"));
    assert_eq!(run(&["--from", "stc", "-e", "a.b"]).quiet(), "a b\n");
}

#[test]
fn a_file_in_another_notation_is_told_so() {
    for (from, _, program) in NOTATIONS {
        let said =
            stc(&["--message-format", "short"]).arg(root("fixtures/notations").join(program)).run().failed(1);
        assert!(said.contains(&format!("--from {from}")) && said.lines().count() == 1, "{said}");
    }
    assert!(stc(&[]).feed("Object subclass: A [ m [ ^1 ] ]").failed(1).contains("--from smalltalk"));
}

#[test]
fn comments_reach_the_output() {
    for (from, source) in [
        (
            "smallscript",
            "# c1\n!a = { # c2\n !b | # c3\n b plus: # c4\n 1 # c5\n :x # c6\n}; # c7 \"\n(# c8\n); # c9",
        ),
        (
            "tersetalk",
            "\"c1\" a, b = \"c2\" For[ \"c3\" 1 ]Do[ \"c4\" ].\n# c5\ncls A Usr \"c6\"\nmeth A f\n  \"c7\" r[ 1 \"c8\" ]\n\"c9\"",
        ),
    ] {
        let output = stc(&["--from", from]).feed(source).quiet();
        assert!((1..=9).all(|number| output.matches(&format!("c{number}")).count() == 1), "{output}");
    }
}

#[test]
fn likely_bugs_get_warnings_in_the_notations_terms() {
    for (from, source, wanted) in [
        ("smallscript", "!a = 1;\n!unused = a size\na size;", "3:1: warning: `a` is sent as a message"),
        ("tersetalk", "vec = Vec new", "1:7: warning: `Vec` is a variable here"),
        ("tersetalk", "unused = 1 sqtr", "1:12: warning: no class understands `sqtr`"),
    ] {
        let said = stc(&["check", "-", "--from", from, "--message-format", "short"]).feed(source).err;
        assert!(said.contains(wanted) && said.lines().count() == 1, "{said}");
    }
}

#[test]
fn a_run_time_adds_only_what_has_its_prefix() {
    let methods = Regex::new(r"(?ms)^!(\w+)(?: class)? methodsFor: [^\n]*\n(\w*)").unwrap();
    let is_own = |name: &str| {
        ["ss", "tt", "Ss", "Tt", "Stc", "Smallscript", "TerseTalk", "Rosetta"]
            .iter()
            .any(|own| name.starts_with(own))
    };
    for (from, _, program) in NOTATIONS {
        let path = root("fixtures/notations").join(program);
        let output = stc(&["--from", from, "--to", "squeak"]).arg(path).run().quiet();
        assert!(methods.captures_iter(&output).count() > 20 && !output.contains("compile:"));
        assert!(methods.captures_iter(&output).all(|found| is_own(&found[1]) || is_own(&found[2])), "{from}");
    }
}

#[test]
fn the_limits_are_the_same() {
    for (from, open, close, link) in
        [("tersetalk", "r[", "]", " neg"), ("smallscript", "{", "}", " size"), ("rosetta", "(", ")", "")]
    {
        let nested = |depth| stc(&["--from", from]).feed([open.repeat(depth), close.repeat(depth)].join("1"));
        nested(1000).quiet();
        assert!(nested(1001).failed(1).contains("E0107"));
        let chain = stc(&["--from", from]).feed(format!("1{}", link.repeat(10_001)));
        assert_eq!(chain.err.contains("E0107"), !link.is_empty());
        let place = folder(&[]);
        std::fs::write(place.path().join("old"), b"1 \"caf\xe9\"").unwrap();
        assert!(stc(&["--from", from]).arg(place.path().join("old")).run().failed(1).contains("E0101"));
    }
}

/// The cases, damaged at random. What is left translates, or has errors that the reader has worded.
#[test]
fn damaged_programs_never_reach_a_later_pass() {
    let rounds = std::env::var("STC_PROGRAMS").map_or(150, |number| number.parse().unwrap());
    let (mut random, later) =
        (fastrand::Rng::with_seed(16), Regex::new(r"E07|`var[ `]|classvar|run-time").unwrap());
    for (from, language, _) in NOTATIONS {
        let cases = cases(&format!("run-{from}.txt"));
        for _ in 0..rounds {
            let mut words: Vec<&str> =
                cases[random.usize(..cases.len())].source.split_inclusive([' ', '\n', '(', ')']).collect();
            let (at, other) = (random.usize(..words.len()), words[random.usize(..words.len())]);
            words[at] = ["", other, "\"so\" ", "# so\n", "\n", &other[..other.floor_char_boundary(1)]]
                [random.usize(..6)];
            let source = Source::decode_as(language, "a", words.concat().into()).unwrap();
            if let Err(error) = c_smalltalk::check(&[source], &Options::default()) {
                assert!(!later.is_match(&error.to_string()), "{error}\n{}", words.concat());
            }
        }
    }
}

#[test]
fn any_unicode_space_stands_between_tokens_and_indents() {
    for (from, source) in [
        ("tersetalk", "meth Num twice\n  me * - 2\n3 twice say"),
        ("smallscript", "!a = 1\n  plus: 2;\napplication output writeLine: a;"),
        ("rosetta", "(3 - 2 + -1) print"),
    ] {
        let translated = |source: &str| stc(&["--from", from]).feed(source).quiet();
        let expected = translated(source);
        for space in ["\u{a0}", "\u{202f}", "\u{2003}", "\u{3000}", "\u{b}", "\u{2028}", " \u{feff}"] {
            assert_eq!(translated(&source.replace(' ', space)), expected, "{from}: {space:?}");
        }
        assert_eq!(translated(&source.replace('\n', "\n\u{feff}")), expected, "{from}");
    }
}

#[test]
fn a_tersetalk_class_has_the_variables_of_its_own_superclasses_only() {
    let classes =
        "cls A Usr\nvars A top\ncls B A\nvars B left\ncls C A\nvars C left right\ncls D B\nvars DCls total\n";
    let check = |rest: &str| {
        stc(&["--from", "tersetalk", "--message-format", "short"]).feed(format!("{classes}{rest}")).err
    };
    assert_eq!(check("meth D f\n  top + left\nmeth C f\n  left + right\nmeth DCls f\n  total"), "");
    for (rest, said) in [
        ("meth D f\n  right", "`right` is no variable"),
        ("meth A f\n  left", "`left` is no variable"),
        ("meth D f\n  total", "`total` is no variable"),
        ("vars D top", "`top` is defined twice"),
        ("cls E F\ncls F E", "`E` inherits from itself"),
    ] {
        assert!(check(rest).contains(said), "{rest}: {}", check(rest));
    }
}

#[test]
fn a_file_may_be_loaded_along_two_ways_but_not_in_a_circle() {
    let load = |names: &[&str]| {
        names.iter().map(|name| format!("application load: \"{name}.ss\";")).collect::<String>()
    };
    for (last, status) in [(load(&[]), 0), (load(&["b"]), 1)] {
        let place = folder(&[
            ("a.ss", &load(&["b", "c"])),
            ("b.ss", &load(&["d"])),
            ("c.ss", &load(&["d"])),
            ("d.ss", &last),
        ]);
        let ran = stc(&["--from", "smallscript", "a.ss"]).current_dir(&place).run();
        assert_eq!((ran.status, ran.err.contains("load each other")), (status, status == 1), "{ran:?}");
    }
}
