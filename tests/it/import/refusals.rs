//! Input that stc does not understand is refused, and never becomes statements that mean nothing.

use std::fs;

use super::imported_quietly;
use crate::support::{Run, folder, stc};

/// Requires that both ways of reading Smalltalk refuse `source` with one error, which has `reason`.
#[track_caller]
fn assert_refused(source: &str, reason: &str) {
    for command in [&["import", "-"][..], &["--from", "smalltalk"]] {
        let said = stc(command).args(["--message-format", "short"]).feed(source).failed(1);
        assert!(said.contains(reason) && said.matches("[E0211]").count() == 1, "{source}\n{said}");
    }
}

#[test]
fn a_file_tree_is_refused_once() {
    let place = folder(&[
        ("in/Shop.package/Box.class/instance/size.st", "Accessing\nsize\n\tself count"),
        ("in/Shop.package/Box.class/class/new.st", "\nnew\n\t^super new"),
        ("in/Shop.package/String.extension/instance/shout.st", "*Shop\nshout"),
        ("in/Shop.package/monticello.meta/categories.st", "SystemOrganization addCategory: #Shop!"),
    ]);
    let said = stc(&["import", "in", "--out-dir", "out"]).current_dir(&place).run().failed(1);
    assert!(said.matches("FileTree").count() == 1 && said.ends_with("; 4 files failed\n"), "{said}");
    let said =
        stc(&["build", "in", "--from", "smalltalk", "--out-dir", "out"]).current_dir(&place).run().failed(1);
    assert!(said.contains("FileTree") && !place.path().join("out").exists(), "{said}");
}

#[test]
fn a_method_of_a_file_tree_is_known_without_its_folder() {
    for source in [
        "accessing\nsize\n\t^ a",
        "initialize-release\r\ninitialize\r\n\tself setUp",
        "*Shop\n+ other\n\tself add: other",
        "as yet unclassified\nat: key put: value\n\titems at: key put: value",
        "\"\nnotice: Mine\ncategory: accessing\n\"\nsize\n\titems size",
    ] {
        assert_refused(source, "FileTree or Cypress");
    }
}

#[test]
fn the_files_of_other_smalltalks_are_refused_by_name() {
    let sources = [
        (
            "Object subclass: #Foo classInstanceVariableNames: ''!\n!Foo methodsFor!\n\nrun\n\tself go: 42! !",
            "Dolphin",
        ),
        ("Foo comment: 'So!!'!\r\n!Foo class methodsFor!\r\n\r\nrun\r\n\tself go! !\r\n", "Dolphin"),
        ("Object subclass: #Foo!\n!Foo categoriesForClass!Kernel! !", "Dolphin"),
        ("\"Filed out from Dolphin Smalltalk 7\"!\n\nObject subclass: #Foo!", "Dolphin"),
        (
            "| package |\npackage := Package name: 'Shop'.\npackage paxVersion: 1;\n\tbasicComment: ''.",
            "Dolphin",
        ),
        ("!Foo publicMethods !\n\nrun\n\tself go! !", "VA Smalltalk"),
        ("!Foo class methods !\nrun\n\tself go! !", "Smalltalk/V"),
        ("doit\nObject subclass: 'Foo'\n%\ncommit", "GemStone"),
    ];
    for (source, system) in sources {
        assert_refused(source, &format!("the source files of {system};"));
    }
}

#[test]
fn what_is_no_smalltalk_is_refused() {
    assert_refused("<package>\n  <name>Shop</name>\n</package>", "XML");
    assert_refused("<?xml version=\"1.0\"?>\n<st-source/>", "XML");
    assert_refused("This is a library. Use it well.", "plain text");
    assert_refused("Read me\n=======\n\nSome text here.", "plain text");
    assert_refused("Lorem ipsum dolor sit amet, consectetur adipiscing elit.", "plain text");
    for source in ["import os\nprint ('x')", "echo 'hello'", "1 2 3", "Box { size { ^1 } }", "{\"a\": 1}"] {
        assert_refused(source, "cannot go on");
    }
}

#[test]
fn smalltalk_that_only_resembles_those_is_imported() {
    let sources = [
        ("a + b", "a + b"),
        ("Game new start play", "Game.new.start.play"),
        ("x\n\tfoo: y", "x.foo(y)"),
        ("\"\n!Foo methodsFor!\n%\n\" 1", "// !Foo methodsFor! // % 1"),
    ];
    for (source, expected) in sources {
        assert_eq!(imported_quietly(source), expected);
    }
}

#[test]
fn only_cuis_has_a_caret_as_an_operator() {
    for source in [
        "A extend [ m [ self go\n ^1 ] ]",
        "'From Squeak'!\n!A methodsFor: 'a'!\nm self go\n ^1! !",
        "Extension { #name : #A }\nA >> m [ self go\n ^1 ]",
    ] {
        assert_refused(source, "cannot go on with `^`");
    }
    assert_refused("'From Squeak'!\n!A methodsFor: 'a'!\n^ x! !", "starts with its selector");
}

#[test]
fn a_character_beyond_ascii_in_code_is_named() {
    for method in ["m | a ℓ | ℓ := 1", "m: ℓ ^1", "m ^[:ℓ | #(é) , ℓ]", "ℓ ^1"] {
        let source = format!("'From Cuis7.3'!\n!A methodsFor: 'a'!\n{method}! !");
        assert_refused(&source, "a name with the letter `ℓ` (U+2113)");
    }
    assert_refused("Object subclass: A [ | ℓ | ]", "1:24: error: stc cannot read a name");
    assert_refused("1 +\u{200b} 2", "the character U+200B");
    assert_refused(
        "Class { #name : #A, #superclass : #Object, #instVars : [ 'naïve' ] }",
        "name of a variable",
    );
}

#[test]
fn an_archive_is_refused_with_the_way_to_open_it() {
    let place = folder(&[]);
    fs::write(place.path().join("Shop.mcz"), b"PK\x03\x04\x14\0\0\0\x08\0package").unwrap();
    let said = stc(&["import", "Shop.mcz"]).current_dir(&place).run().failed(2);
    assert!(said.contains("Shop.mcz: this is a zip archive; unzip it"), "{said}");
    let stored = format!("PK\x03\x04{}", "3 printNl. ".repeat(100));
    assert!(stc(&["--from", "smalltalk"]).feed(stored).failed(1).contains("zip archive"));
}

#[test]
fn finding_no_files_is_an_error_and_unread_ones_are_named() {
    let place = folder(&[("in/A.cls", ""), ("in/B.cls", ""), ("in/Shop.mcz", ""), ("in/README.md", "")]);
    let run = |command: &[&str]| stc(command).arg("in").current_dir(&place).run();
    let notes = "stc: passing over in/A.cls and 1 more; stc does not read .cls files\n\
        stc: passing over in/Shop.mcz; stc does not read .mcz files\n";
    let import = ["import", "--out-dir", "out"];
    assert_eq!(run(&import).failed(2), format!("{notes}stc: there are no .st or .cs files to import\n"));
    for command in
        [&["check", "--from", "smalltalk"][..], &["build", "--from", "smalltalk", "--out-dir", "out"]]
    {
        assert!(run(command).failed(2).starts_with(&format!("{notes}stc: there are no")));
    }
    fs::write(place.path().join("in/a.st"), "1 printNl").unwrap();
    let ran = run(&import);
    assert!(ran.status == 0 && ran.err.starts_with(notes), "{}", ran.err);
}
