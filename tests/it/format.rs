//! `stc fmt`

use std::fs;
use std::os::unix::fs::PermissionsExt;

use c_smalltalk::{Options, Source};

use crate::support::{Run, folder, read, root, stc};

#[track_caller]
pub fn formatted(source: &str) -> String {
    c_smalltalk::format(&Source::new("test.stc", source), &Options::default())
        .unwrap_or_else(|error| panic!("{error}\nin\n{source}"))
}

const UNTIDY: &str = r#"#!/usr/bin/env -S stc run
// A heading.


/* About A. */
A:B{classvar<n=1;*var<>m;var a,b=[1,2,],c;@protocol("x");
*new{^super.new}* +{|o|}at:put:{arg k,v;a[k]=v; // stored
  // last
}


long{arg first;var x=first.collect{|each|each.squared+1}.select{|each|each>100000}.reject{|each|each.even}.asSortedCollection.last;

^x.isNil.ifTrue{"there is nothing to report about this one"}ifFalse:{"there is something to report here"}}}
+ A{}
(var r=1;r.postln);
Transcript..nextPutAll("a fairly long piece of text")..nextPutAll("another fairly long piece of text")..cr..flush;;
x=( a:1,b:#(1 -2 (3)),c:a -1 )

y=someFunction(aVeryLongArgumentNumberOne,aVeryLongArgumentNumberTwo,/* third */aVeryLongArgumentNumberThree);
z=[100000,200000,300000,400000,500000,600000,700000,800000,900000,1000000,1100000,1200000,1300000,1400000];
(firstConditionThatIsLong.holds&&secondConditionThatIsLong.holds&&thirdConditionThatIsLong.holds).ifTrue{a;b}ifFalse:{c};
f(1, // one
2);
// The end.
"#;

#[test]
fn the_style_is_as_it_was_read() {
    let tidy = formatted(UNTIDY);
    assert_eq!(formatted(&tidy), tidy);
    insta::assert_snapshot!(tidy);
}

#[test]
fn the_projects_own_sources_are_formatted() {
    assert_eq!(stc(&["fmt", "--check"]).arg(root("")).run().quiet(), "");
}

#[test]
fn check_lists_and_a_bad_file_is_left_alone() {
    let place = folder(&[("a.stc", "a . b"), ("bad.stc", "a b"), ("sub/c.stc", "c\n"), ("d.txt", "d . e")]);
    let checked = stc(&["fmt", "--check", "."]).current_dir(&place).run();
    assert_eq!((checked.status, checked.out.as_str()), (1, "a.stc\n"));
    assert_eq!(read(place.path().join("a.stc")), "a . b");

    assert!(stc(&["fmt", "."]).current_dir(&place).run().failed(1).contains("bad.stc:1:3"));
    let texts = ["a.stc", "bad.stc", "d.txt"].map(|name| read(place.path().join(name)));
    assert_eq!(texts, ["a.b\n", "a b", "d . e"]);
    stc(&["fmt", "missing.stc"]).current_dir(&place).run().failed(2);
    assert_eq!(stc(&["fmt", "-"]).feed("a . b").quiet(), "a.b\n");
    stc(&["fmt", "-"]).feed("a b").failed(1);
}

#[test]
fn a_file_keeps_its_encoding_line_ends_and_permissions() {
    let encodings: [fn(&str) -> Vec<u8>; 5] = [
        |text| text.replace('\n', "\r\n").into(),
        |text| format!("\u{feff}{text}").replace('\n', "\r").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.replace('\n', "\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{feff}{text}").chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
    ];
    for encode in encodings {
        let place = folder(&[]);
        let path = place.path().join("a.stc");
        fs::write(&path, encode("x=\"é😀\n\";\ny")).unwrap();
        fs::set_permissions(&path, fs::Permissions::from_mode(0o750)).unwrap();
        stc(&["fmt"]).arg(&path).run().quiet();
        assert_eq!(fs::read(&path).unwrap(), encode("x = \"é😀\n\";\ny\n"));
        assert_eq!(fs::metadata(&path).unwrap().permissions().mode() & 0o777, 0o750);
    }
}

#[test]
fn the_notes_of_stsc3_stay_as_they_are() {
    let source = "A{={arg b=1;\"\\\"}}\n\n// ---- notes\n  a  b \n";
    let expected = "A {\n\t= { arg b = 1; \"\\\" }\n}\n\n// ---- notes\n  a  b \n";
    for text in [source, expected] {
        assert_eq!(stc(&["fmt", "--compat", "stsc3", "-"]).feed(text).quiet(), expected);
    }
}

#[test]
fn deep_and_long_code_is_formatted() {
    let deep = ["(", "[", "{", "a.b(", "a.b {"].into_iter().zip([")", "]", "}", ")", "}"]);
    for source in deep
        .map(|(open, close)| open.repeat(990) + "1" + &close.repeat(990))
        .chain([format!("a{}", ".b(1) + c".repeat(9000))])
    {
        let tidy = stc(&["fmt", "-"]).feed(&source).quiet();
        assert_eq!(stc(&["fmt", "-"]).feed(&tidy).quiet(), tidy);
    }
}
