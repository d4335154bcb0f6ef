//! What classes, variables and awkward sends mean, on every Smalltalk that can be run.

use c_smalltalk::{Options, Source};

use crate::support::{SMALLTALKS, System};

#[track_caller]
fn assert_prints(source: &str, expected: &str) {
    for system in SMALLTALKS {
        assert_eq!(
            system.run(source).split_whitespace().collect::<Vec<_>>().join(" "),
            expected,
            "on {system:?}"
        );
    }
}

#[test]
#[ignore = "needs gst and Squeak"]
fn values_come_once_and_before_initialize() {
    assert_prints(
        r#"
        Top { var a = "a".postln; initialize { "top".postln } }
        Silent : Top { var b = "b".postln; initialize { "silent".postln } }
        Polite : Top { initialize { super.initialize; "polite".postln } }
        OwnNew { var <c = 1; *new { ^super.new.double } *other { ^super.new } double { c = c * 2 } initialize { super.initialize; c = c + 1 } }
        Bare { }
        Late : Bare { var <d = 5; }
        + Bare { initialize { "bare".postln } }
        Silent.new.initialize; Polite.new; OwnNew.new.c.postln; OwnNew.other.c.postln; Late.new.d.postln
        "#,
        "a b silent silent a top polite 4 2 bare 5",
    );
}

#[test]
#[ignore = "needs gst and Squeak"]
fn subclasses_of_the_systems_classes_are_initialised_once_too() {
    assert_prints(
        r#"
        Pile : OrderedCollection { var <label = "pile"; initialize { super.initialize; "made".postln } }
        Tags : Set { var <uses = 7; }
        Oops : Error { var <tag = 3; at { arg messageText; ^messageText } }
        var pile = Pile(1, 2), tags = Tags.new;
        1.to(200, do: { |i| pile.add(i); tags.add(i) });
        [pile.size, pile.label, tags.size, tags.uses, Oops.new.at(1)].do { |each| each.postln };
        { Oops.new.signal("no") }.on(Oops, do: { |e| e.tag.postln })
        "#,
        "made 202 pile 200 7 1 3",
    );
}

#[test]
#[ignore = "needs gst and Squeak"]
fn classes_that_were_translated_apart_are_initialised_in_order() {
    let parts = [
        r#"One { var a = "a".postln; initialize { "one".postln } }"#,
        r#"Two : One { var b = "b".postln; }"#,
        r#"Three : Two { var c = "c".postln; initialize { super.initialize; "three".postln } } Three.new"#,
    ];
    for system in SMALLTALKS {
        assert_eq!(system.load(&parts.map(|part| system.translate(part)).concat()), "a\nb\nc\none\nthree\n");
    }
}

#[test]
#[ignore = "needs gst and Squeak"]
fn names_that_a_dialect_has_taken_still_work() {
    assert_prints(
        r#"
        First { classvar <color = Second.total + 1, Dictionary = (a: 1); *named { arg name; ^name ++ Dictionary.size.printString } }
        Second { classvar <total = 41; var <>anObject, _secret = 2; _peek { arg _; ^_secret + _ } }
        Set = 3; var Smalltalk = 4;
        [First.color, First.named("n"), Second.new.anObject(5).anObject, Second.new._peek(1), Set + Smalltalk].do { |x| x.postln }
        "#,
        "42 n1 5 3 7",
    );
}

#[test]
#[ignore = "needs gst and Squeak"]
fn sends_that_a_compiler_would_refuse_still_work() {
    assert_prints(
        r#"
        + Integer { nil { ^0 } }
        Echo { doesNotUnderstand { arg message; ^message.selector } }
        var blocks = [{ 1 }, { false }];
        [true.ifTrue(blocks[1]), false.or(blocks[2]), 3.nil, Echo.new <=> 1, Echo.new |> 1, Echo.new -- 1, 2.perform('**', with: 3)].do { |x| x.postln }
        "#,
        "1 false 0 <=> |> -- 8",
    );
}

#[test]
#[ignore = "needs gst and Squeak"]
fn bodies_answer_their_last_statement() {
    assert_prints(
        r#"
        var a = 1; var a;
        var f = { |a| a * 2 }, g = { |a| f(a + 1) + a }; g(3).postln;
        [a, { var t = 2 }.value, { 3; var u; }.value, { arg n; n = 4 }.value(0), { }.value, -0x1f, 36rz, 007, 1E2 == 100].do { |x| x.postln }
        "#,
        "11 nil 2 nil 4 nil -31 35 7 true",
    );
}

#[test]
#[ignore = "needs gst"]
fn gst_allows_a_lower_case_class_before_it_exists() {
    for system in [System::Gst, System::GstChunk] {
        assert_eq!(
            system.run("Maker { make { ^thing.new } } thing { } Maker.new.make.class.postln"),
            "thing\n"
        );
    }
}

#[test]
#[ignore = "needs gst and Squeak"]
fn a_subclass_that_was_translated_apart_may_bring_the_first_initialize() {
    let parts = [r#"One { var a = "a".postln; }"#, r#"Two : One { initialize { "two".postln } } Two.new"#];
    for system in SMALLTALKS {
        assert_eq!(system.load(&parts.map(|part| system.translate(part)).concat()), "a\ntwo\n");
    }
}

#[test]
fn the_order_of_files_does_not_decide_that_of_class_variables() {
    let sources = [("z.stc", "A { classvar v = Log.add(1); }"), ("a.stc", "B { classvar v = Log.add(2); }")];
    let order = |sources: [(&str, &str); 2]| {
        let sources = sources.map(|(name, text)| Source::new(name, text));
        let translation = c_smalltalk::translate(&sources, &Options::default()).unwrap();
        translation.text().lines().rev().take(2).collect::<String>()
    };
    assert_eq!(order(sources), "B initializeClassVariables.A initializeClassVariables.");
    assert_eq!(order([sources[1], sources[0]]), order(sources));
}
