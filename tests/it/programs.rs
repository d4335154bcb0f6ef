//! The realistic programs in `fixtures/programs`. Beside each is the `.out` that it must print.

use std::path::PathBuf;

use crate::support::{Run, SMALLTALKS, System, files, read, root, stc, tool};

fn programs() -> Vec<PathBuf> {
    files("fixtures/programs", "stc")
}

#[test]
fn translations_are_as_they_were_read() {
    for path in programs() {
        for (format, system) in [("bracket", System::Gst), ("chunk", System::Squeak)] {
            let name = format!("{}-{format}", path.file_stem().unwrap().display());
            insta::assert_snapshot!(name, system.translate(&read(&path)));
        }
    }
}

#[test]
fn programs_have_no_warnings() {
    for path in programs().into_iter().chain([root("fixtures/project"), root("examples/hello.stc")]) {
        for target in ["gst", "squeak", "pharo"] {
            stc(&["check", "--to", target]).arg(&path).run().quiet();
        }
    }
}

#[test]
#[ignore = "needs gst and Squeak"]
fn programs_print_their_output_in_smalltalk() {
    for path in programs() {
        for system in SMALLTALKS {
            let mut source = read(&path);
            if system == System::Squeak && source.contains("TestCase") {
                source += &format!(";{}", read(root("fixtures/squeak_test_case.stc")));
            }
            for code in system.both_ways(&source) {
                assert_eq!(
                    system.load(&code),
                    read(path.with_extension("out")),
                    "{} on {system:?}",
                    path.display()
                );
            }
        }
    }
}

#[test]
#[ignore = "needs node and Guile"]
fn programs_without_classes_print_the_same_as_calls() {
    let class_free: Vec<_> = programs()
        .into_iter()
        .filter(|path| !System::Gst.translate(&read(path)).contains("subclass:"))
        .collect();
    assert!(class_free.len() >= 2);
    for path in class_free {
        for flags in [&[][..], &["--no-prelude"]] {
            tool("node")
                .arg("--check")
                .feed(stc(&["--to", "js"]).args(flags).arg(&path).run().quiet())
                .quiet();
        }
        for system in [System::Node, System::Guile] {
            assert_eq!(
                system.run(&read(&path)),
                read(path.with_extension("out")),
                "{} on {system:?}",
                path.display()
            );
        }
    }
}

#[test]
#[ignore = "needs gst and Squeak"]
fn the_whole_prelude_serves_programs_translated_without_it() {
    let source = "{ |a, b, c, d, e| a + e }.value(1, 2, 3, 4, 5).printNl; Set(1, 1).size.postln; (\"hi!\" ++ \"é\").displayNl";
    for (system, flags) in SMALLTALKS.into_iter().zip([&[][..], &["--format", "chunk"], &["--to", "squeak"]])
    {
        let prelude = stc(&["prelude"]).args(flags).run().quiet();
        let program = stc(&["--no-prelude", "-e", source]).args(flags).run().quiet();
        assert!(!program.contains("compile"));
        let (mark, program) = program.split_at(program.len() - program.trim_start_matches('\u{feff}').len());
        assert_eq!(system.load(&format!("{mark}{prelude}{prelude}{program}")), "6\n1\nhi!é\n");
    }
}

#[test]
#[ignore = "needs gst and Squeak"]
fn the_prelude_leaves_an_image_its_own_methods() {
    let own = "+ Object { postln { Transcript.show(\"own\").cr } }";
    for system in SMALLTALKS {
        assert_eq!(system.load(&(system.translate(own) + "\n" + &system.translate("1.postln"))), "own\n");
    }
}

#[test]
#[ignore = "needs Squeak"]
fn a_long_script_loads_in_squeak() {
    let statements: String =
        (1..=1000).map(|n| format!("var v{n} = {n}000; sum = sum + v{n} + \"s{n}\".size;\n")).collect();
    let table = (1..=600).map(|n| format!("{n}.5")).collect::<Vec<_>>().join(", ");
    let source = format!(
        "sum = 0; var show = {{ sum.postln }};\n{statements}show(); v1.postln; [{table}].size.postln"
    );
    let after = "Transcript show: (Smalltalk includesKey: #sum) printString";
    assert_eq!(
        System::Squeak.load(&(System::Squeak.translate(&source) + after)),
        "500503893\n1000\n600\nfalse"
    );
}

#[test]
#[ignore = "needs Squeak"]
fn workspace_text_runs_as_one_do_it() {
    let source = "/* It's new! */ Pair { classvar <made = 1; *var n = 2; var <a = \"x!\"; }\nTriple : Pair { } var one = Triple(); one.a.postln; Pair.made.postln";
    let text = stc(&["--to", "squeak", "--format", "workspace", "-e", source]).run().quiet();
    assert!(!text.contains("!!"));
    assert_eq!(System::Squeak.load(&text.replace('!', "!!")), "x!\n1\n");
}

#[test]
#[ignore = "needs gst and Squeak"]
fn the_tables_of_system_classes_are_those_of_the_real_systems() {
    for target in ["gst", "squeak"] {
        let printed = stc(&["run", "--to", target]).arg(root("scripts/system-classes.stc")).run().quiet();
        assert_eq!(printed, read(root(&format!("src/image/{target}.txt"))));
    }
}

#[test]
#[ignore = "needs Squeak"]
fn text_arrives_in_squeak_through_ascii_alone() {
    let source = "/* Größe */ A { m { ^[\"café 世界\", 'é', $é, #[\"ü\"][1]] } } A.new.m.do { |x| x.postln }";
    let text = stc(&["--to", "squeak", "--ascii", "-e", source]).run().quiet();
    assert!(text.is_ascii() && text.contains("Gr\\u{f6}"), "{text}");
    assert_eq!(System::Squeak.load(&text), "café 世界\né\né\nü\n");
}

#[test]
fn a_workspace_of_pharo_gets_its_class_builder() {
    let source = "/* One. */ A { classvar N; var a, b; } Smalltalk['G'] = A; G.new";
    let text = stc(&["--to", "pharo", "--format", "workspace", "-e", source]).run().quiet();
    let definition =
        "(Object << #A)\n\tslots: {#a. #b};\n\tsharedVariables: {#N};\n\tpackage: 'Stc';\n\tinstall.\n";
    assert!(text.starts_with(definition) && text.contains("comment: 'One.'"), "{text}");
    assert!(text.ends_with("(Smalltalk at: #G ifAbsent: [nil]) new\n"), "{text}");
}
