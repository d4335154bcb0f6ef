//! What other formats come to in Tonel, and what loading Tonel does that they do not.

use std::collections::BTreeMap;

use super::{imported, imported_quietly};
use crate::support::{Run, folder, read, root, stc, tool};

/// The text of each file in the packages that `files` build to, and the warnings.
#[track_caller]
fn built(language: &str, files: &[(&str, &str)]) -> (BTreeMap<String, String>, String) {
    let place = folder(files);
    let ran = stc(&["build", ".", "--from", language, "--to", "pharo", "--out-dir", "out"])
        .args(["--message-format", "short"])
        .current_dir(&place)
        .run();
    assert_eq!(ran.status, 0, "{}", ran.err);
    let out = place.path().join("out");
    let manifest = read(out.join(".stc-build"));
    let paths = manifest.lines().skip(1).map(|line| line.split_once(' ').unwrap().1);
    let classes = paths.filter(|path| !path.starts_with('.') && !path.ends_with("/package.st"));
    let warnings = ran.err.lines().filter(|line| !line.starts_with("Built ")).collect();
    (classes.map(|path| (path.to_owned(), read(out.join(path)))).collect(), warnings)
}

/// The path of each file, with the selectors of its methods.
fn outline(files: &BTreeMap<String, String>) -> Vec<String> {
    let outline = |(path, text): (&String, &String)| {
        let patterns = text.lines().filter_map(|line| line.split_once(" >> ")?.1.strip_suffix(" ["));
        [path.as_str()].into_iter().chain(patterns).collect::<Vec<_>>().join(" ")
    };
    files.iter().map(outline).collect()
}

#[test]
fn an_extension_goes_to_the_package_of_its_protocol() {
    let protocols = [
        "*Shop",
        "*shop-printing",
        "*Shop-Tests-data",
        "*Till-override",
        "*till-x",
        "*../up",
        "plain",
        "*Shop",
    ];
    let methods =
        protocols.iter().zip('a'..).map(|(name, m)| format!("!String methodsFor: '{name}'!\n{m} ^1! !\n"));
    let source = "Object subclass: #A category: 'Shop'!\nObject subclass: #B category: 'Shop-Tests'!\n"
        .to_owned()
        + &methods.collect::<String>();
    let expected = [
        "Shop-Tests/B.class.st",
        "Shop-Tests/String.extension.st c",
        "Shop/A.class.st",
        "Shop/String.extension.st a b h",
        "Stc/String.extension.st f g",
        "Till/String.extension.st d e",
    ];
    assert_eq!(outline(&built("smalltalk", &[("a.st", &source)]).0), expected);
    assert_eq!(outline(&built("stc", &[("a.stc", &imported(&source))]).0), expected);
}

#[test]
fn an_extension_stays_in_the_package_that_it_names() {
    let source =
        r#"A { @package("Shop-Tests"); } + String { @package("Shop"); @protocol("tests"); m { ^1 } }"#;
    let (files, _) = built("stc", &[("a.stc", source)]);
    assert_eq!(outline(&files), ["Shop-Tests/A.class.st", "Shop/String.extension.st m"]);
}

#[test]
fn a_class_that_is_defined_again_has_its_last_definition_and_all_its_methods() {
    let first = "Object subclass: #Box instanceVariableNames: 'a' category: 'Old'!\nBox comment: 'Mine.'!\n\
        Box class instanceVariableNames: 'count'!\n!Box methodsFor: 'x'!\nkept ^1!\nchanged ^2! !\n";
    let second = "Model subclass: #Box instanceVariableNames: 'a b' category: 'Shop'!\n!Box methodsFor: 'x'!\nchanged ^3! !\n";
    let both = [first, second].concat();
    for sources in [&[("1.cs", first), ("2.cs", second)][..], &[("1.cs", &both)]] {
        let (files, _) = built("smalltalk", sources);
        assert_eq!(outline(&files), ["Shop/Box.class.st changed kept"]);
        let text = &files["Shop/Box.class.st"];
        for part in ["\"\nMine.\n\"", "#superclass : #Model", "'a',\n\t\t'b'", "'count'", "^3"] {
            assert!(text.contains(part), "{part}\n{text}");
        }
    }
}

#[test]
fn the_header_of_a_file_out_is_no_class_comment() {
    let source = "'From Squeak6.0 of 1 May 2023 [latest update: #1] on 2 May 2024 at 1:00:00 pm'!\n\
        \"Change Set:\t\tShop\nDate:\t\t\t2 May 2024\"!\n\nObject subclass: #Box category: 'Shop'!\n\
        !Box commentStamp: '' prior: 0!\nI hold things.!\n\n\"-- -- -- -- \"!\n\nBox class instanceVariableNames: 'a'!\n\
        !Box class methodsFor: 'x'!\nm ^1! !";
    let (files, warnings) = built("smalltalk", &[("a.st", source)]);
    let text = &files["Shop/Box.class.st"];
    assert!(text.starts_with("\"\nI hold things.\n\"\nClass {") && !text.contains("--"), "{text}");
    assert!(warnings.starts_with("a.st:2:1: warning: the comment that heads"), "{warnings}");
    assert!(imported_quietly(source).starts_with("// Change Set:"));
}

const ODD_NAMES: &str =
    r#"A { @package("Graphics-Display Objects"); @tag("{"); @protocol("}a{"); b { ^1 } }"#;

#[test]
fn a_package_may_have_a_space_and_a_protocol_a_lone_brace() {
    let (files, _) = built("stc", &[("a.stc", ODD_NAMES)]);
    let text = &files["Graphics-Display Objects/A.class.st"];
    assert!(
        text.contains(r"#tag : #'\u007B'") && text.contains(r"{ #category : #'\u007Da\u007B' }"),
        "{text}"
    );
    assert_eq!(imported_quietly(text), ODD_NAMES);
    let place = folder(&[("a.stc", r#"A { @package("Shop "); }"#)]);
    let said = stc(&["build", ".", "--to", "pharo", "--out-dir", "out"]).current_dir(&place).run().failed(1);
    assert!(said.contains("E0705"), "{said}");
}

#[test]
#[ignore = "needs Python"]
fn another_parser_takes_those_names() {
    let place = folder(&[("a.stc", ODD_NAMES)]);
    stc(&["build", ".", "--to", "pharo", "--out-dir", "out"]).current_dir(&place).run();
    assert_eq!(tool("python3").arg(root("tests/parse_tonel.py")).arg(place.path()).run().quiet(), "2\n");
}

#[test]
fn a_string_of_several_lines_goes_back_to_tonel_as_it_was() {
    let source = "Class {\n\t#name : #A,\n\t#superclass : #Object,\n\t#category : #P\n}\n\n\
        { #category : #x }\nA >> m [\n\t^'a\nb'\n]\n";
    let exact = stc(&["import", "-"]).feed(source).out;
    assert_eq!(built("stc", &[("a.stc", &exact)]).0["P/A.class.st"], source);
    assert_eq!(built("smalltalk", &[("a.st", &source.replace('\n', "\r\n"))]).0["P/A.class.st"], source);
}

#[test]
fn an_initialize_that_only_tonel_sends_gets_a_warning() {
    let warning = "2:12: warning: only loading Tonel sends `initialize` to `A`";
    for head in ["Class { #name : #A, #superclass : #Object }", "Extension { #name : #A }"] {
        let source = format!("{head}\nA class >> initialize [ B := 5 ]");
        assert!(imported(&source).contains(warning));
        let converted = stc(&["--from", "smalltalk", "--message-format", "short"]).feed(&source);
        assert!(converted.err.contains(warning), "{}", converted.err);
    }
    imported_quietly("Trait { #name : #TA }\nTA classSide >> initialize [ B := 5 ]");
    imported_quietly("Extension { #name : #A }\nA >> initialize [ ]\nA class >> initialize: b [ ]");
}
