//! `stc.toml`

mod search;

use std::fs;

use crate::support::{Run, folder, read, stc};

const SETTINGS: &str = "to = 'squeak'\npackage = 'Shop'\nwidth = 20\ndirect = true\nsources = ['src', 'more/b.stc']\nout-dir = 'out'\n";

#[test]
fn settings_are_found_from_below_and_flags_win() {
    let place = folder(&[
        ("stc.toml", SETTINGS),
        ("src/deep/a.stc", "A{m{^B}}"),
        ("more/b.stc", "B { }\n"),
        ("stray.stc", "a b"),
    ]);
    let below = |words: &[&str]| stc(words).current_dir(place.path().join("src/deep")).run();
    assert_eq!(below(&["check"]).quiet(), "");
    assert_eq!(below(&["fmt", "--check"]).out, "../../src/deep/a.stc\n");
    assert_eq!(below(&["fmt"]).quiet(), "");
    assert_eq!(read(place.path().join("src/deep/a.stc")), "A {\n\tm { ^B }\n}\n");
    assert_eq!(below(&["build"]).status, 0);
    assert!(read(place.path().join("out/B.st")).contains("category: 'Shop'!"));

    let code = "pi % 2.between(1000, and: 2000)";
    assert_eq!(below(&["-e", code]).quiet(), "Float pi\n\t\\\\ (2\n\t\tbetween: 1000\n\t\tand: 2000)\n");
    let flags = ["--to", "gst", "--width", "80", "--no-direct", "--no-prelude", "-e", code];
    assert_eq!(below(&flags).quiet(), "FloatD pi % (2 between: 1000 and: 2000)\n");
}

#[test]
fn a_named_path_brings_its_project_along() {
    let place = folder(&[("p/stc.toml", "compat = 'stsc3'"), ("p/a.stc", "a == b")]);
    let run = |words: &[&str]| stc(words).current_dir(&place).run().quiet();
    assert_eq!(run(&["p/a.stc"]), "a == b\n");
    assert_eq!(run(&["p/a.stc", "--compat", "none"]), "a = b\n");
}

#[test]
fn an_empty_one_makes_the_folder_a_project() {
    let place = folder(&[("a.stc", "A { }")]);
    let run = |command| stc(&[command]).current_dir(&place).run();
    for command in ["check", "fmt", "build", "test"] {
        assert!(run(command).failed(2).contains("stc.toml"));
    }
    fs::write(place.path().join("stc.toml"), "").unwrap();
    assert_eq!((run("check").status, run("build").status), (0, 0));
    assert!(place.path().join("st/A.st").exists());
}

#[test]
fn a_format_counts_only_where_it_can() {
    let place = folder(&[("stc.toml", "to = 'pharo'\nformat = 'tonel'"), ("a.stc", "A { }")]);
    let run = |words: &[&str]| stc(words).current_dir(&place).run();
    assert!(run(&["a.stc"]).quiet().starts_with("Object subclass: #A"));
    assert_eq!((run(&["build"]).status, run(&["build", "--to", "gst", "--out-dir", "g"]).status), (0, 0));
    assert!(place.path().join("st/Stc/A.class.st").exists() && place.path().join("g/A.st").exists());
}

#[test]
fn a_mistake_is_an_error_at_its_line() {
    for (text, said) in [
        ("to = 'gst'\nout_dir = 'x'", "2:1: error: there is no setting `out_dir`; write `out-dir = 'x'`"),
        ("\n\ngst = 'touch x'", "3:1: error: there is no setting `gst`"),
        ("[run]\ncommand = 'x'", "1:2: error: there is no setting `run`"),
        ("to = 'java'", "1:6: error: `to` takes one of"),
        ("allow = ['W0101', 'E0201']", "1:19: error: `E0201` is an error, and only a warning"),
        ("allow = 'unused'", "1:9: error: no warning has the code `unused`"),
        ("allow = [101]", "1:10: error: `allow` takes a list of codes"),
        ("width = 0", "1:9: error: `width` takes"),
        ("sources = [1]", "1:11: error: `sources` takes"),
        ("direct = 'yes'", "1:10: error: `direct` takes"),
        ("\u{feff}# é\r\nto = é", "2:6: error: this is not TOML"),
        ("to = 'gst'\nto = 'gst'", "2:1: error: this is not TOML"),
    ] {
        let place = folder(&[("stc.toml", text)]);
        let err = stc(&["-e", "1", "--message-format", "short"]).current_dir(&place).run().failed(2);
        assert!(err.starts_with(&format!("stc.toml:{said}")), "{err}");
    }
}

#[test]
fn one_file_is_checked_with_the_rest_of_its_project() {
    let place = folder(&[
        ("stc.toml", ""),
        ("a.stc", "3.twice; 3.thrice"),
        ("b.stc", "+ Integer { twice { ^self.oops } } 3.other"),
    ]);
    let check = || stc(&["check", "./a.stc", "--message-format", "short"]).current_dir(&place).run();
    let err = check().err;
    assert!(err.lines().count() == 1 && err.contains("thrice`"), "{err}");
    fs::write(place.path().join("b.stc"), "a b").unwrap();
    assert_eq!(check().status, 0);
}

#[test]
#[ignore = "needs gst"]
fn run_takes_folders_and_projects() {
    let place = folder(&[
        ("p/a.stc", "A.m; stdin.nextLine.postln"),
        ("p/lib/b.stc", "A { *m { 7.postln } }"),
        ("none/x", ""),
    ]);
    assert_eq!(stc(&["run", "p"]).current_dir(&place).feed("in\n").quiet(), "7\nin\n");
    assert!(stc(&["run", "none"]).current_dir(&place).run().failed(2).contains("no .stc files"));
    fs::write(place.path().join("p/stc.toml"), "").unwrap();
    let inside =
        |words: &[&str]| stc(words).current_dir(place.path().join("p/lib")).feed("8.postln\n").quiet();
    assert_eq!(inside(&["run"]), "7\n8.postln\n");
    assert_eq!(inside(&["run", "-"]), "8\n");
}
