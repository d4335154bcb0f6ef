//! `stc build`

use std::collections::BTreeMap;
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::Stdio;
use std::time::SystemTime;

use crate::support::{Ran, Run, Running, file_in, folder, read, root, start_squeak, stc, tool, wait_for};

const PASSED: &str = "DeskTest: 5 of 5\nItemTest: 3 of 3\n";

/// Every file below a folder, with its contents and its time.
fn contents(folder: &Path) -> BTreeMap<String, (String, SystemTime)> {
    let entries = ignore::WalkBuilder::new(folder)
        .standard_filters(false)
        .build()
        .flatten()
        .filter(|entry| entry.path().is_file());
    let describe = |path: &Path| {
        (
            path.strip_prefix(folder).unwrap().display().to_string(),
            (read(path), path.metadata().unwrap().modified().unwrap()),
        )
    };
    entries.map(|entry| describe(entry.path())).collect()
}

fn names(folder: &Path) -> String {
    contents(folder).into_keys().collect::<Vec<_>>().join(" ")
}

fn build(place: &Path, flags: &[&str]) -> Ran {
    stc(&["build", "src", "--out-dir", "out"]).args(flags).current_dir(place).run()
}

#[track_caller]
fn build_project(out: &Path, flags: &[&str]) {
    let ran = stc(&["build", "--out-dir"]).arg(out).arg(root("fixtures/project")).args(flags).run();
    assert!(ran.status == 0 && ran.out.is_empty() && ran.err.lines().count() == 1, "{ran:?}");
}

#[test]
#[ignore = "needs gst"]
fn the_project_passes_its_tests_on_gst() {
    for format in ["bracket", "chunk"] {
        let place = folder(&[]);
        let out = place.path().join("it's here!");
        build_project(&out, &["--format", format]);
        assert_eq!(tool("gst").arg("-g").arg(out.join("load.st")).run().quiet(), "Loading package SUnit\n");
        let printed = tool("gst")
            .arg("-g")
            .args(["load.st", "scripts.run_tests.script.st"].map(|name| out.join(name)))
            .run()
            .quiet();
        assert!(printed.ends_with(PASSED), "{printed}");
    }
}

#[test]
#[ignore = "needs Squeak"]
fn the_project_passes_its_tests_on_squeak() {
    let place = folder(&[]);
    build_project(&place.path().join("out"), &["--to", "squeak"]);
    stc(&["--to", "squeak", "-o"])
        .arg(place.path().join("sunit.st"))
        .arg(root("fixtures/squeak_test_case.stc"))
        .run()
        .quiet();
    assert_eq!(
        file_in(place.path(), &["sunit.st", "out/load.st", "out/scripts.run_tests.script.st"]),
        PASSED
    );
}

#[test]
#[ignore = "needs tree-sitter-tonel-smalltalk"]
fn an_independent_parser_accepts_all_tonel() {
    let place = folder(&[(
        "src/awkward.stc",
        "/* \"Say\" ] it! */ A { classvar n = $]; /* ] \" */ m { ^\"]'\n\" } | { arg x; ^#[$[] } } // end\n+ A { m { } } + Object { }",
    )]);
    assert_eq!(build(place.path(), &["--to", "pharo"]).status, 0);
    build_project(&place.path().join("project"), &["--to", "pharo", "--package", "Library-Core"]);
    for (index, program) in crate::support::files("fixtures/programs", "stc").iter().enumerate() {
        assert_eq!(
            stc(&["build", "--to", "pharo", "--out-dir"])
                .arg(place.path().join(index.to_string()))
                .arg(program)
                .run()
                .status,
            0
        );
    }
    let parsed = tool("python3").arg(root("tests/parse_tonel.py")).arg(place.path()).run().quiet();
    assert!(parsed.trim().parse::<usize>().unwrap() > 60, "{parsed}");
}

#[test]
fn tonel_is_as_it_was_read() {
    let place = folder(&[]);
    build_project(place.path(), &["--to", "pharo", "--package", "Library-Core"]);
    let files = contents(place.path()).into_iter().filter(|(name, _)| name != ".stc-build");
    insta::assert_snapshot!(
        files.map(|(name, (text, _))| format!("==> {name}\n{text}\n")).collect::<String>()
    );
}

#[test]
fn files_are_found_in_any_order_and_ignored_as_git_would() {
    let place = folder(&[
        ("src/a/main.stc", "Sub : Base { m { ^size } } 1.postln"),
        ("src/z/main.stc", "Base { var size; } + Base { n { } } + Base { o { } } 2.postln"),
        ("src/.gitignore", "old/\n"),
        ("src/old/broken.stc", "a b"),
        ("src/notes.txt", "a b"),
    ]);
    assert_eq!(build(place.path(), &[]).status, 0);
    assert_eq!(
        names(&place.path().join("out")),
        ".stc-build Base.extension.st Base.st Sub.st a.main.script.st load.st prelude.st z.main.script.st"
    );

    stc(&["build", "--out-dir", "../again", "."]).current_dir(place.path().join("src")).run();
    let texts = |name: &str| {
        contents(&place.path().join(name)).into_values().map(|(text, _)| text).collect::<Vec<_>>()
    };
    assert_eq!(texts("out"), texts("again"));
}

#[test]
fn a_second_build_changes_only_what_has_changed() {
    let place = folder(&[
        ("src/a.stc", "A { } Gone { } Edited { }"),
        ("src/b.stc", "B { }"),
        ("out/Mine.st", "mine"),
    ]);
    let out = place.path().join("out");
    build(place.path(), &[]);
    let before = contents(&out);
    assert!(build(place.path(), &[]).err.contains("0 files written"));
    assert_eq!(contents(&out), before);

    fs::write(out.join("Edited.st"), "by hand").unwrap();
    fs::write(place.path().join("src/a.stc"), "A { m { } }").unwrap();
    assert!(build(place.path(), &[]).err.contains("2 files written, 1 unchanged, 1 removed"));
    assert_eq!(names(&out), ".stc-build A.st B.st Edited.st Mine.st load.st");
    assert_eq!(contents(&out)["B.st"], before["B.st"]);
}

#[test]
fn nothing_changes_when_anything_is_wrong() {
    let place = folder(&[("src/a.stc", "A { }"), ("out/Mine.st", "mine")]);
    build(place.path(), &[]);
    let before = contents(&place.path().join("out"));
    for (first, second, status, said) in [
        ("A { m { ^x } }", "a b", 1, &["a.stc:1:10", "b.stc:1:3"][..]),
        ("A { m { } } Item { }", "ITEM { }", 1, &["differ only in case"]),
        ("A { m { } }", "A { }", 1, &["defined twice"]),
        ("A { m { } }", "Mine { }", 2, &["did not write"]),
    ] {
        fs::write(place.path().join("src/a.stc"), first).unwrap();
        fs::write(place.path().join("src/b.stc"), second).unwrap();
        let err = build(place.path(), &[]).failed(status);
        assert!(said.iter().all(|part| err.contains(part)), "{err}");
        assert_eq!(contents(&place.path().join("out")), before);
    }
}

#[test]
fn a_manifest_of_version_1_is_read_and_cannot_reach_outside() {
    let manifest = "stc-build 1\n78af5f94892f3950 Old.st\n";
    let place = folder(&[
        ("src/a.stc", "A { }"),
        ("out/Old.st", "abc"),
        ("out/.stc-build", manifest),
        ("precious", "abc"),
    ]);
    build(place.path(), &[]);
    assert_eq!(names(&place.path().join("out")), ".stc-build A.st load.st");

    fs::write(place.path().join("out/.stc-build"), manifest.replace("Old.st", "../precious")).unwrap();
    assert!(build(place.path(), &[]).failed(2).contains("damaged"));
    assert_eq!(read(place.path().join("precious")), "abc");
}

#[test]
fn watching_builds_on_each_change_and_survives_errors() {
    let place = folder(&[("src/a.stc", "A { }")]);
    let log = place.path().join("log");
    let mut command = stc(&["build", "src", "--out-dir", "src/out", "--watch"]);
    let _watching = Running(
        command
            .current_dir(&place)
            .stdin(Stdio::null())
            .stderr(fs::File::create(&log).unwrap())
            .spawn()
            .unwrap(),
    );
    let exists = |name: &str| place.path().join("src/out").join(name).exists();
    wait_for(|| exists("A.st").then_some(()));
    fs::write(place.path().join("src/a.stc"), "A {").unwrap();
    wait_for(|| read(&log).contains("never closed").then_some(()));
    fs::remove_file(place.path().join("src/a.stc")).unwrap();
    fs::create_dir(place.path().join("src/new")).unwrap();
    fs::write(place.path().join("src/new/b.stc"), "B { }").unwrap();
    wait_for(|| exists("B.st").then_some(()));
    assert!(!exists("A.st"));
}

#[test]
fn linked_folders_are_followed_once() {
    let place =
        folder(&[("src/z/a.stc", "A : B { } 1.postln"), ("lib/b.stc", "B { }"), ("beside.stc", "a b")]);
    for (link, target) in [
        ("src/lib", "../lib"),
        ("src/again", "../lib"),
        ("src/a", "z"),
        ("src/up", ".."),
        ("lib/back", "../src"),
        ("src/gone", "no"),
    ] {
        std::os::unix::fs::symlink(target, place.path().join(link)).unwrap();
    }
    assert!(build(place.path(), &[]).err.contains("Built 2 sources"));
    assert_eq!(names(&place.path().join("out")), ".stc-build A.st B.st load.st prelude.st z.a.script.st");
    fs::write(place.path().join("lib/b.stc"), "B { m { ^x } }").unwrap();
    assert!(stc(&["check", "src"]).current_dir(&place).run().failed(1).contains("src/again/b.stc:1:10"));
}

#[test]
#[ignore = "needs gst"]
fn a_class_may_be_called_load() {
    let place = folder(&[("src/a.stc", "Load { *kilos { ^7 } } Load.kilos.postln")]);
    assert_eq!(build(place.path(), &[]).status, 0);
    let ran = tool("gst").args(["-g", "out/load.st", "out/a.script.st"]).current_dir(&place).run();
    assert_eq!(ran.quiet(), "7\n");
}

#[test]
#[ignore = "needs Squeak"]
fn squeak_takes_the_loader_on_its_command_line() {
    let source = "A { classvar v = { FileStream.forceNewFileNamed(\"loaded\").close; SmalltalkImage.current.quitPrimitive }.value; }";
    let place = folder(&[("src/a.stc", source)]);
    assert_eq!(build(place.path(), &["--to", "squeak"]).status, 0);
    start_squeak(place.path(), "out/load.st");
    assert!(place.path().join("loaded").exists());
}

#[test]
fn the_descriptions_that_iceberg_writes_are_left_as_they_are() {
    let package = "Package { #name : 'Stc' }";
    for properties in ["{\n\t#format : #tonel\n}", "{\r\n\t#format : #tonel,\r\n\t#version : #'1.0'\r\n}"] {
        let place = folder(&[
            ("src/a.stc", "A { }"),
            ("out/.properties", properties),
            ("out/Stc/package.st", package),
        ]);
        assert!(build(place.path(), &["--to", "pharo"]).err.contains("1 file written"));
        assert_eq!(read(place.path().join("out/.properties")), properties);
        assert_eq!(read(place.path().join("out/Stc/package.st")), package);
    }
    for other in
        [("out/.properties", "{ #format : #filetree }"), ("out/Stc/package.st", "Package { #name : #B }")]
    {
        let place = folder(&[("src/a.stc", "A { }"), other]);
        assert!(build(place.path(), &["--to", "pharo"]).failed(2).contains("did not write"));
    }
}

#[test]
fn a_build_clears_what_a_killed_one_left_and_nothing_else() {
    let place = folder(&[
        ("src/a.stc", "A { }"),
        ("out/.stc-build", "stc-build 1\n78af5f94892f3950 Old/Unwritten.class.st\n"),
        ("out/.stc-staged-a1B2c3D4e5.tmp", "half"),
        ("out/Old/.stc-staged-f6G7h8I9j0.tmp", "half"),
        ("out/.stc-backup", "mine"),
    ]);
    assert_eq!(build(place.path(), &[]).status, 0);
    assert_eq!(names(&place.path().join("out")), ".stc-backup .stc-build A.st load.st");
    assert!(!place.path().join("out/Old").exists());
}

#[test]
fn a_killed_build_is_finished_by_the_next() {
    let source: String = (0..2000).map(|number| format!("C{number} {{ }}")).collect();
    let place = folder(&[("src/a.stc", &source)]);
    let mut command = stc(&["build", "src", "--out-dir", "out", "--to", "pharo", "--package", "First"]);
    let killed = Running(command.current_dir(&place).stderr(Stdio::null()).spawn().unwrap());
    wait_for(|| place.path().join("out/First").read_dir().ok()?.next()?.ok());
    drop(killed);
    fs::write(place.path().join("src/a.stc"), "A { }").unwrap();
    assert_eq!(build(place.path(), &["--to", "pharo"]).status, 0);
    assert_eq!(names(&place.path().join("out")), ".properties .stc-build Stc/A.class.st Stc/package.st");
}

#[test]
fn a_read_only_output_is_neither_replaced_nor_removed() {
    let place = folder(&[("src/a.stc", "A { } B { }")]);
    let out = place.path().join("out");
    build(place.path(), &[]);
    fs::set_permissions(out.join("B.st"), fs::Permissions::from_mode(0o444)).unwrap();
    let before = contents(&out);
    fs::write(place.path().join("src/a.stc"), "A { m { } } B { m { } }").unwrap();
    assert!(build(place.path(), &[]).failed(2).contains("B.st: it is read-only"));
    assert_eq!(contents(&out), before);

    fs::write(place.path().join("src/a.stc"), "A { }").unwrap();
    assert_eq!(build(place.path(), &["--message-format", "json"]).quiet(), "");
    assert_eq!(contents(&out)["B.st"], before["B.st"]);
}
