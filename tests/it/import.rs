//! `stc import` and `--from smalltalk`.

mod definitions;
mod line_ends;
mod refusals;
mod tonel;

use std::fs;

use crate::support::{Run, System, file_in, folder, read, stc, tool};

const BRACKET: &str = r#""A heading."

Namespace current: Geo [
Object subclass: Shape [
    | origin "where it is" area |
    <category: 'Geometry'> <comment: 'A shape''s "comment".'> <import: SystemExceptions>
    Count := 0. Cache := nil.
    Shape class [ | made | made [ ^made ] ]
    Shape class >> at: aPoint [
        "Makes one."
        <category: 'instance creation'>
        | shape spare |
        shape := self new.

        Count := Count + 1. "counted"
        ^shape setOrigin: aPoint; yourself
    ]
    setOrigin: aPoint [ origin := aPoint. area := ##(6 * 7) ]
    , other [ ^{self. other} ]
    % n [ ^area \\ n ]
    ~= other [ ^(self = other) not ]
    Object >> asShape [ ^Geo.Shape at: self @ self ]
    table [ ^#(1 -2 16r1F 1.5e2 $a $<10> 'it''s' #foo #at:put: #+ (nil true) #[1 2]) ]
]
]
Geo.Shape extend [
    | extra |
    test: c [
        c at: 1 put: (c at: 2) + 3 * 4.
        (c isEmpty or: [c size > 1 or: [c first = (c last raisedTo: 2)]]) ifTrue: [extra := 'a\b' , "why" '"'].
        c do: [:each | ] separatedBy: [ "nothing" ].
        ^c inject: 0 into: [:sum :arg | | half | half := arg // 2. sum + half]
    ]
]
Eval [ | s | s := 3 asShape. (s % 5) printNl. (s test: (Array with: 1 with: 2)) printNl. s table size printNl ]
"#;

const CHUNKS: &str = "'From Squeak3.8 on 1 May 2005'!\rObject variableSubclass: #Row\r\tinstanceVariableNames: 'a b'\r\
    \tclassVariableNames: 'Sep'\r\tpoolDictionaries: ''\r\tcategory: 'Tables'!\rRow subclass: #Wide instanceVariableNames: '' \
    classVariableNames: '' poolDictionaries: '' category: 'Tables'!\r!Row commentStamp: '<historical>' prior: 0!\rA row!! It's \"so\".!\r\
    ]style[(5)f1b!\r\r!Row methodsFor: 'accessing' stamp: 'ab 1/1/2005 10:00'!\rtext\r\t\"Caf\u{e9}!!\"\r\ta _ 'one\rtwo!!'.\r\t\
    b_$!!.\r\t^ a, (String with: b)! !\r\r!Object methodsFor: '*Tables'!\risRow\r\t^false! !\r\
    Row class\r\tinstanceVariableNames: 'made'!\r!Row class methodsFor: 'class initialization'!\rinitialize\r\tmade _ 3!\r\rmade ^made! !\r\
    Row initialize!\rTranscript show: Row new text size printString; show: Row made printString; cr!\r";

const TONEL: &str = r#""
A ""tonel"" class.
"
Class {
	#name : 'Cell',
	#superclass : 'Object',
	#type : 'variable',
	#traits : 'TA + TB',
	#classTraits : 'TA classTrait + TB classTrait',
	#instVars : [ 'value', '#owner => WeakSlot' ],
	#classVars : [ 'Zero' ],
	#classInstVars : [ 'all' ],
	#category : 'Grid-Core',
	#package : 'Grid',
	#tag : 'Core'
}

{ #category : 'it\'s private' }
Cell class >> primitive: a [
	<primitive: 'x' module: 'y' error: ec>
	<apicall: long 'time' (long)>
	^ ec ifNil: [ #( [ ) , 'two
lines' ]
]
"#;

/// MacRoman has `é` at 0x8e.
fn mac_roman(text: &str) -> Vec<u8> {
    text.chars().map(|c| if c == 'é' { 0x8e } else { c as u8 }).collect()
}

fn imported(bytes: impl AsRef<[u8]>) -> String {
    let ran = stc(&["import", "-", "--message-format", "short"]).feed(bytes);
    assert_eq!(ran.status, 0, "{}", ran.err);
    assert_eq!(crate::format::formatted(&ran.out), ran.out);
    ran.out + &ran.err.lines().flat_map(|line| ["// ", line, "\n"]).collect::<String>()
}

/// The C-Smalltalk for a file that imports without a warning, on one line.
#[track_caller]
fn imported_quietly(source: &str) -> String {
    let ran = stc(&["import", "-"]).feed(source);
    assert!(ran.status == 0 && ran.err.ends_with(" 0 warnings\n"), "{source}\n{}", ran.err);
    ran.out.split_whitespace().skip(1).collect::<Vec<_>>().join(" ")
}

#[test]
fn each_format_is_imported_as_it_was_read() {
    insta::assert_snapshot!([imported(BRACKET), imported(mac_roman(CHUNKS)), imported(TONEL)].join("====\n"));
}

#[test]
#[ignore = "needs gst"]
fn bracket_syntax_runs_the_same_after_import_and_after_conversion() {
    let expected = System::Gst.load(BRACKET);
    assert_eq!(expected, "2\n11\n12\n");
    for flags in [&[][..], &["--format", "chunk"]] {
        assert_eq!(System::Gst.load(&stc(flags).feed(imported(BRACKET)).out), expected);
        let converted = stc(&["--from", "smalltalk"]).args(flags).feed(BRACKET).out;
        assert_eq!(System::Gst.load(&converted), expected, "{converted}");
        assert_eq!(
            System::Gst.load(&stc(&["--from", "smalltalk"]).feed(&converted).out),
            expected,
            "{converted}"
        );
    }
}

#[test]
#[ignore = "needs gst and Squeak"]
fn a_file_out_runs_the_same_after_import_and_after_conversion() {
    let place = folder(&[]);
    fs::write(place.path().join("old.st"), mac_roman(CHUNKS)).unwrap();
    let converted =
        |target| stc(&["--from", "smalltalk", "--to", target, "old.st"]).current_dir(&place).run().out;
    assert_eq!(System::Gst.load(&converted("gst")), "93\n");
    fs::write(place.path().join("new.st"), converted("squeak")).unwrap();
    assert!(file_in(place.path(), &["new.st"]).ends_with("93\n"));
    assert_eq!(stc(&["run", "--to", "squeak"]).feed(imported(mac_roman(CHUNKS))).quiet(), "93\n");
}

#[test]
fn a_build_converts_between_the_formats() {
    let place = folder(&[("Grid/Cell.class.st", TONEL), ("Grid/package.st", "Package { #name : 'Grid' }")]);
    fs::write(place.path().join("rows.st"), mac_roman(CHUNKS)).unwrap();
    for _ in 0..2 {
        let ran = stc(&["build", ".", "--from", "smalltalk", "--to", "pharo", "--out-dir", "out"])
            .current_dir(&place)
            .run();
        assert!(ran.status == 0 && ran.err.contains("Built 3 sources"), "{}", ran.err);
    }
    let row = read(place.path().join("out/Tables/Row.class.st"));
    assert!(
        row.contains("A row! It's \"\"so\"\".")
            && row.contains("Row class >> made [")
            && row.contains("'one\ntwo!'"),
        "{row}"
    );
    let once = imported(read(place.path().join("out/Grid/Cell.class.st")));
    assert_eq!(
        once.split("// <stdin>").next().unwrap().split("// Imported").next(),
        imported(TONEL).split("// <stdin>").next()
    );
}

#[test]
fn one_bad_file_does_not_cost_the_others_and_nothing_is_overwritten() {
    let place = folder(&[("st/a.st", "3 foo: ]"), ("st/sub/B.st", "Object subclass: B [ m [ ^##(1) ] ]")]);
    let import =
        |flags: &[&str]| stc(&["import", "st", "--out-dir", "out"]).args(flags).current_dir(&place).run();
    let said = import(&[]).failed(1);
    assert!(said.contains("E0211") && said.contains("st/a.st:1:8"), "{said}");
    assert!(
        said.ends_with("Imported 1 file: 1 class, 1 method, 1 backquote, 0 warnings; 1 file failed\n"),
        "{said}"
    );
    let (path, _) = (place.path().join("out/sub/B.stc"), fs::remove_file(place.path().join("st/a.st")));
    let text = read(&path);
    assert_eq!(import(&[]).status, 0);

    fs::write(&path, "mine").unwrap();
    assert!(import(&[]).failed(2).contains("--force"));
    assert_eq!(read(&path), "mine");
    assert_eq!((import(&["--force"]).status, read(&path)), (0, text));
    stc(&["import", "st"]).current_dir(&place).run().failed(2);
    assert!(!place.path().join("out/a.stc").exists());
}

#[test]
fn mistakes_in_smalltalk_are_reported_at_their_place() {
    let sources = [
        ("x := 'open", "1:6"),
        ("A extend [\n m [ (1 ] ]", "1:10"),
        ("A extend [ m [ 1 2 ] ]", "1:18"),
        ("A extend [ 3 ]", "1:12"),
        ("'From Squeak'!\n!A methodsFor: 'a'!\n3 + 4! !", "3:1"),
        ("'From Squeak'!\n!A methodsFor: 'a'!\nm ^[1! !", "3:4"),
        ("Class { #name : #A, #superclass : #B }\nA >> m [ 1", "2:1"),
        ("Class { #name : 'a b' }", "1:1"),
        ("1 +", "1:4"),
    ];
    for (source, place) in sources {
        for command in [&["import", "-"][..], &["--from", "smalltalk"]] {
            let said = stc(command).args(["--message-format", "short"]).feed(source).failed(1);
            assert!(said.starts_with(&format!("<stdin>:{place}: error")), "{source}\n{said}");
        }
    }
}

#[test]
fn the_limits_hold_for_smalltalk() {
    let nested = [("(", ")"), ("[", "]"), ("{", "}"), ("#(", ")"), ("Namespace current: A [", "]")];
    for (open, close) in nested {
        let source = |depth: usize| open.repeat(depth) + "1" + &close.repeat(depth);
        assert!(stc(&["import", "-"]).feed(source(20_000)).failed(1).contains("E0107"), "{open}");
        assert_eq!(
            stc(&["import", "-"]).feed(source(if open.len() > 2 { 90 } else { 990 })).status,
            0,
            "{open}"
        );
    }
    for unit in ["a := ", "a foo: ", "(", "]", "'", "| ", "< ", "!", "A extend [ ", "` "] {
        assert!(stc(&["import", "-"]).feed(unit.repeat(100_001)).status <= 1, "{unit}");
    }
    stc(&["--from", "smalltalk"]).feed(format!("a{}", " b".repeat(100_000))).failed(1);
}

#[test]
#[ignore = "needs gst"]
fn names_that_are_keywords_here_keep_their_meaning() {
    let source = "| arg var | arg := 1. var := 2. [arg] value printNl. [var < arg] value printNl. (var max: arg; min: 5; negated abs) printNl";
    assert_eq!(tool("gst").arg("-q").feed(stc(&[]).feed(imported(source)).quiet()).quiet(), "1\nfalse\n2\n");
}

#[test]
#[ignore = "needs gst"]
fn a_statement_of_gst_may_end_without_a_period() {
    let source = "[false] whileTrue: [1]\n\n'x' displayNl\n#(1 2) size printNl 3 printNl.\nn := 4\n\
        (n + 1) printNl; printNl\n{n} size printNl\n$a value printNl\n#b size printNl";
    let expected = "x\n2\n3\n5\n5\n1\n97\n1\n";
    let place = folder(&[("a.st", source)]);
    assert_eq!(tool("gst").args(["-q", "a.st"]).current_dir(&place).run().quiet(), expected);
    assert_eq!(System::Gst.run(&imported(source)), expected);
}

#[test]
fn a_folder_is_searched_for_change_sets() {
    let class = |name| format!("Object subclass: #{name} instanceVariableNames: '' category: 'Demo'!");
    let [a, b, c, d] = ["A", "B", "C", "D"].map(class);
    let place = folder(&[("lib/A.cs", &a), ("lib/B.ST", &b), ("lib/C.st", &c), ("lib/C.cs", &d)]);
    let ran = stc(&["import", "lib", "--out-dir", "out"]).current_dir(&place).run();
    assert!(ran.status == 0 && ran.err.starts_with("Imported 4 files: 4 classes"), "{}", ran.err);
    for (file, class) in [("A.stc", "A {"), ("B.stc", "B {"), ("C.stc", "C {"), ("C.cs.stc", "D {")] {
        assert!(read(place.path().join("out").join(file)).contains(class), "{file}");
    }
}

#[test]
fn a_header_may_lack_its_mark_and_a_do_it_may_have_one() {
    let source = "'From Squeak'!\nObject subclass: #A!\n!A comment: 'Mine.'!\n\n!A methodsFor: 'a'!\nm ^1! !\n\
        A methodsFor: 'a'!\nn ^2! !\n!A start!\n";
    assert_eq!(imported_quietly(source), "// Mine. A { @protocol(\"a\"); m { ^1 } n { ^2 } } A.start");
}

#[test]
fn a_condition_on_methods_is_left_out_with_a_warning() {
    let said = imported("!A methodsFor: 'a' ifTrue: (A includesSelector: #m) not!\nm ^1! !");
    assert!(said.contains("m { ^1 }") && said.contains("1:20: warning: the rest of this header"), "{said}");
}

#[test]
fn cuis_takes_a_zero_width_space_for_a_space() {
    let source = "'From Cuis7.3'!\nA at: #a\u{200b} put:\u{200b} '\u{200b}' ^ 2!";
    assert_eq!(imported_quietly(source), "A['a'] = \"\u{200b}\".'^'(2)");
}

#[test]
fn an_underscore_by_itself_is_a_name_in_pharo() {
    let source = imported(
        "Extension { #name : 'A' }\n\n{ #category : '*P' }\nA >> at: a _: b [\n\t^ self at: [ :_ | a ] _: b\n]\n",
    );
    let back = stc(&["--to", "pharo"]).feed(source).quiet();
    assert!(back.contains("at: a _: b\n\t^self at: [:_ | a] _: b"), "{back}");
}

#[test]
fn any_character_may_follow_the_end_of_a_chunk() {
    let methods = "\n!A methodsFor: 'a'!\nm ^'so!!'! !\n";
    assert!(imported(format!("{methods}1!\"é\" 2!")).contains("\"so!\""));
    assert!(stc(&["import", "-"]).feed(format!("{methods}1!é")).failed(1).contains("E0211"));
}

#[test]
fn a_script_may_name_its_interpreter() {
    for rest in ["1 printNl\n", "1 printNl!\n"] {
        let imported = stc(&["import", "-"]).feed(format!("#!/usr/bin/gst -f\n{rest}"));
        assert_eq!((imported.status, imported.out), (0, stc(&["import", "-"]).feed(rest).out));
    }
}
