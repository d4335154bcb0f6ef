//! Exact files among others, and what annotations come to in each format.

use std::path::Path;

use tempfile::TempDir;

use crate::support::{Run, SMALLTALKS, System, file_in, folder, read, stc, tool};

const FLAGS: [&[&str]; 3] = [&[], &["--format", "chunk"], &["--to", "squeak"]];

/// An ordinary class below an exact one below an ordinary one, and a script that is named first.
fn mixed() -> TempDir {
    folder(&[
        ("src/a.stc", "var top = Top.new;\n[top.base, top.middle, top.top, Top.ready].do { |x| x.postln }"),
        ("src/b.stc", "Top : Middle { classvar <ready = Middle.table; var <top = base + 1; }"),
        (
            "src/lib/c.stc",
            "// A library.\n@exact;\nMiddle : Base { classvar Table; var <middle;\n*new { ^super.new.setUp }\n\
             setUp { middle = base % 4 }\n*table { ^Table } *fill { Table = \"ta\" ++ \"ble\" } }\nMiddle.fill;",
        ),
        ("src/d.stc", "Base { var <base = 7; }"),
    ])
}

const MIXED_OUTPUT: &str = "7\n3\n8\ntable\n";

fn build(place: &Path, flags: &[&str]) {
    stc(&["build", "src", "--out-dir", "out"]).args(flags).current_dir(place).run();
}

#[test]
#[ignore = "needs gst and Squeak"]
fn exact_and_ordinary_files_make_one_program() {
    let place = mixed();
    let files = ["src/a.stc", "src/b.stc", "src/lib/c.stc", "src/d.stc"];
    for (system, flags) in SMALLTALKS.into_iter().zip(FLAGS) {
        let code = stc(&files).args(flags).current_dir(&place).run().quiet();
        assert_eq!(system.load(&code), MIXED_OUTPUT, "on {system:?}:\n{code}");
    }
    for target in ["gst", "squeak"] {
        assert_eq!(stc(&["run", "--to", target]).args(files).current_dir(&place).run().quiet(), MIXED_OUTPUT);
    }
}

#[test]
#[ignore = "needs gst and Squeak"]
fn a_build_keeps_an_exact_file_whole() {
    for (system, flags) in SMALLTALKS.into_iter().zip(FLAGS) {
        let place = mixed();
        build(place.path(), flags);
        assert!(read(place.path().join("out/lib/c.st")).contains("Middle fill"));
        let files = ["out/load.st", "out/a.script.st"];
        let printed = match system {
            System::Squeak => file_in(place.path(), &files),
            _ => tool("gst").args(["-q", "-g"]).args(files).current_dir(&place).run().quiet(),
        };
        assert_eq!(printed, MIXED_OUTPUT, "on {system:?}");
    }
}

#[test]
#[ignore = "needs gst and Squeak"]
fn exact_files_run_in_turn_unless_a_class_is_needed_sooner() {
    let sources = [
        "var n = 1; n.postln",
        "@exact; n = n + 1; n.printNl; Sub : Super { } Sub.m.printNl",
        "@exact; Super { *m { ^4 } } 3.printNl",
        "(n + 3).postln",
    ];
    for (system, flags) in SMALLTALKS.into_iter().zip(FLAGS) {
        let code = stc(flags).args(sources.iter().flat_map(|source| ["-e", source])).run().quiet();
        assert_eq!(system.load(&code), "1\n3\n2\n4\n5\n", "on {system:?}:\n{code}");
    }
}

#[test]
fn an_exact_file_gets_no_prelude_and_no_new_names() {
    let source = "@exact; Object : nil { classvar count; var Dictionary; + { arg count; ^count % Dictionary } initialize { } }";
    for flags in FLAGS {
        let code = stc(flags).feed(source).quiet();
        assert!(
            code.contains("^count \\\\ Dictionary") && !code.contains("compile") && !code.contains("new"),
            "{code}"
        );
    }
    stc(&["--compat", "stsc3"]).feed("/* a */ // b\n@exact; \"----\\n\"").quiet();
}

const ANNOTATED: &str = r#"
Row : Base {
	@package("Grid"); @tag("Core"); @shape("pointer"); @pools(Limits); @uses(TSized, `TNamed - {#name}`);
	*var <count = 0;
	@protocol("it's new");
	size { @primitive(62); @author("A", at: #[1, 2]); ^0 }
}
Wide : Row { }
Base : nil { }
Rows : Array { }
TSized { @trait; @uses(TNamed); @classUses(`TNamed classTrait - {#new}`); isEmpty { ^self.size == 0 } }
+ Object { @package("Grid"); @protocol("grid"); isRow { ^false } }
"#;

#[test]
fn annotations_are_written_in_each_format_of_squeak_and_pharo() {
    let mut all = String::new();
    for flags in [["squeak", "chunk"], ["pharo", "chunk"], ["pharo", "workspace"]] {
        let code = stc(&["--no-prelude", "--to", flags[0], "--format", flags[1]]).feed(ANNOTATED).quiet();
        all += &format!("==== {flags:?}\n{code}");
    }
    let place = folder(&[("src/row.stc", ANNOTATED)]);
    build(place.path(), &["--to", "pharo"]);
    for name in [
        "Grid/package.st",
        "Grid/Row.class.st",
        "Grid/Object.extension.st",
        "Stc/package.st",
        "Stc/Wide.class.st",
        "Stc/Base.class.st",
        "Stc/Rows.class.st",
        "Stc/TSized.trait.st",
    ] {
        all += &format!("==== {name}\n{}", read(place.path().join("out").join(name)));
    }
    insta::assert_snapshot!(all);
}

#[test]
fn a_package_cannot_lead_out_of_a_tonel_folder() {
    let place = folder(&[("src/a.stc", "A { @package(\"../up\"); }")]);
    let said =
        stc(&["build", "src", "--out-dir", "out", "--to", "pharo"]).current_dir(&place).run().failed(1);
    assert!(said.contains("E0705") && !place.path().join("up").exists(), "{said}");
}

#[test]
fn a_variable_that_some_version_of_pharo_has_is_renamed() {
    // Only Pharo 11 has the first two, and only later ones have the third.
    let sources = [
        ("A { *var <category; }", "category"),
        ("A { *var <organization; }", "organization"),
        ("A { *var <packageTag; }", "packageTag"),
        ("A : TestResult { var <skipped; }", "skipped"),
        ("A : TestCase { *var <history; }", "history"),
        ("A : BorderedMorph { *var <announcer; }", "announcer"),
    ];
    for (source, name) in sources {
        let code = stc(&["--to", "pharo"]).feed(source).quiet();
        assert!(code.contains(&format!("instanceVariableNames: '{name}2'")), "{code}");
    }
    assert!(stc(&["--to", "pharo"]).feed("A : TestCase { var <history; }").quiet().contains("'history'"));
}

#[test]
#[ignore = "needs gst"]
fn a_build_tells_apart_the_classes_of_two_namespaces() {
    for flags in &FLAGS[..2] {
        let source =
            "A { @namespace(One); *n { ^1 } } A { @namespace(Two); *n { ^One::A.n + 1 } } Two::A.n.postln";
        let place = folder(&[("src/a.stc", source)]);
        build(place.path(), flags);
        assert!(place.path().join("out/One.A.st").exists());
        assert_eq!(
            tool("gst").args(["-q", "out/load.st", "out/a.script.st"]).current_dir(&place).run().quiet(),
            "2\n"
        );
    }
}

#[test]
#[ignore = "needs gst and Squeak"]
fn a_collection_below_an_exact_class_gets_its_values_once() {
    let place = folder(&[
        (
            "a.stc",
            "Base : OrderedCollection { classvar <made = 0; var <>serial = made = made + 1; }\n\
             Top : Middle { var <>tag = 1; m { ^[1].collect { |all| all } } }\n\
             var all = Top.new; all.tag = 2; 1.to(40) do: { |i| all.add(i) };\n\
             [all.tag, all.copy.tag, Base.made, all.select { |i| true }.tag].do { |n| n.postln }",
        ),
        ("b.stc", "@exact; Middle : Base { SHAPE } 0.printNl"),
    ]);
    for (target, shape) in [("gst", "@shape(\"inherit\");"), ("squeak", "")] {
        let exact = read(place.path().join("b.stc")).replace("SHAPE", shape);
        let printed = stc(&["run", "--to", target, "a.stc", "-"]).current_dir(&place).feed(exact).quiet();
        assert_eq!(printed, "0\n2\n2\n1\n1\n", "on {target}");
    }
}
