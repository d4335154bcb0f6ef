//! The many ways in which a file-out defines a class.

use super::{imported, imported_quietly};
use crate::support::{Run, System, stc};

#[test]
fn the_fluid_syntax_defines_classes_and_traits() {
    let sources = [
        ("Object << #A slots: {#a. #b}; package: 'P'", r#"A { @package("P"); var a, b; }"#),
        ("Object << #A package: 'P'", r#"A { @package("P"); }"#),
        ("(nil << #A) install", "A : nil { }"),
        (
            "(B << #A layout: ByteLayout; sharedVariables: {#C}; sharedPools: {D. #E}; tag: 'T') install",
            r#"A : B { @shape("byte"); @pools(D, E); @tag("T"); classvar C; }"#,
        ),
        (
            "Object << #A layout: FixedLayout; traits: {TA + TB}; slots: #(a)!\n\
             Object class << A class traits: {TA classTrait + TB classTrait}; slots: {#b}!",
            "A { @uses(TA, TB); var a; *var b; }",
        ),
        (
            "Trait << #TA traits: {TB - {#x}. TC}!\nTrait << TA classTrait slots: {#a}!",
            "TA { @trait; @uses(`TB - {#x}`, TC); *var a; }",
        ),
        ("Transcript << #A; cr", "Transcript..'<<'('A')..cr"),
    ];
    for (source, expected) in sources {
        assert_eq!(imported_quietly(source), expected);
    }
}

#[test]
fn later_messages_finish_a_definition() {
    let sources = [
        (
            "Object subclass: #A uses: TA!\n!A methodsFor: ''!\nm ^1! !\n\
             A class uses: TA classTrait instanceVariableNames: 'count'!",
            "A { @uses(TA); *var count; m { ^1 } }",
        ),
        (
            "Object subclass: #A uses: TA!\n!A methodsFor: ''!\nm ^1! !\n\
             A class uses: TA classTrait - {#new} instanceVariableNames: ''!",
            "A { @uses(TA); @classUses(`TA classTrait - {#new}`); m { ^1 } }",
        ),
        (
            "Trait named: #TA uses: {} slots: {#a}!\nTA classTrait uses: TB classTrait!",
            "TA { @trait; var a; @classUses(`TB classTrait`); }",
        ),
        ("Object subclass: #A.\nA instanceVariableNames: 'a b'.", "A { var a, b; }"),
        ("ProtoObject subclass: #A category: 'P'.\nA superclass: nil!", r#"A : nil { @package("P"); }"#),
        // This one changes a class that has its variables already.
        (
            "Object subclass: #A.\nA class instanceVariableNames: 'a'.\nA class instanceVariableNames: 'b'.",
            r#"A { *var a; } A.class.instanceVariableNames("b")"#,
        ),
    ];
    for (source, expected) in sources {
        assert_eq!(imported_quietly(source), expected);
    }
}

#[test]
fn a_definition_that_stays_a_statement_gets_a_warning() {
    for source in [
        "Object subclass: 'A' instVarNames: #('a')",
        "Object subclass: #A instanceVariableNames: 'ℓ' category: 'P'",
        "Smalltalk defineClass: #A superclass: Object",
        "Object << #A layout: MyLayout; package: 'P'",
        "Object class << A class slots: {#a}",
    ] {
        let said = imported(source);
        assert!(said.contains("1:1: warning: stc does not understand this class definition"), "{said}");
    }
}

#[test]
fn the_definitions_that_stc_writes_come_back_the_same() {
    let source = r#"@exact;
        TA { @trait; @package("P"); }
        TB { @trait; @package("P"); @uses(TA); @classUses(`TA classTrait - {#new}`); }
        A : nil { @package("P"); @shape("pointer"); @pools(Limits); @uses(TA, TB); classvar C; var a; *var b; m { ^a } }
        B { @package("P"); @shape("byte"); @uses(TA); *var b; }"#;
    for target in ["squeak", "pharo"] {
        let code = stc(&["--to", target]).feed(source).quiet();
        assert!(!imported_quietly(&code).contains("instanceVariableNames"), "{code}");
        assert_eq!(stc(&["--from", "smalltalk", "--to", target]).feed(&code).quiet(), code);
    }
}

#[test]
#[ignore = "needs gst"]
fn a_class_that_is_made_step_by_step_runs_the_same() {
    let source = "Object subclass: #Account.\nAccount instanceVariableNames: 'balance'.\n\
        Account extend [ put: n [ balance := n ] balance [ ^balance ] ]\n(Account new put: 3; balance) printNl";
    assert_eq!(System::Gst.load(source), "3\n");
    assert_eq!(System::Gst.run(&imported(source)), "3\n");
}
