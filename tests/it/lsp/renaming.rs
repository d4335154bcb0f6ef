//! A renaming keeps what the program does, or is refused with the reason.

use crate::support::client::Client;
use crate::support::{Run, stc};

/// A program with a cursor, a new name, and the program with that name. Each prints something.
const KEPT: [(&str, &str, &str); 14] = [
    // A symbol is renamed only where it is surely a selector.
    (
        r"Cart { var <§total = 5; } var row = (total: 3); row[\total].postln; Cart.new.perform(\total).postln",
        "gross",
        r"Cart { var <gross = 5; } var row = (total: 3); row[\total].postln; Cart.new.perform(\gross).postln",
    ),
    (
        r"Door { §ajar { ^1 } } var state = \ajar; [state, state == 'ajar', Door.new.ajar].postln",
        "agape",
        r"Door { agape { ^1 } } var state = \ajar; [state, state == 'ajar', Door.new.agape].postln",
    ),
    (
        r"A { §foo { arg x; ^x } } [A.new.perform('foo:', with: \foo:), A.canUnderstand((\foo:))].postln",
        "zap",
        r"A { zap { arg x; ^x } } [A.new.perform('zap:', with: \foo:), A.canUnderstand((\zap:))].postln",
    ),
    (
        "A { §foo { ^1 } } [`A new perform: #foo`, `A new respondsTo: #'foo'`, `(A >> #foo) numArgs`].postln",
        "zap",
        "A { zap { ^1 } } [`A new perform: #zap`, `A new respondsTo: #'zap'`, `(A >> #zap) numArgs`].postln",
    ),
    (
        r"A { *§make { arg x; ^x } *primaryFactoryMethod { ^\make: } } A(3).postln",
        "zap",
        r"A { *zap { arg x; ^x } *primaryFactoryMethod { ^\zap: } } A(3).postln",
    ),
    (
        r"T : TestCase { expectedFailures { ^#[\testA] } §testA { } } T.selector(\testA).expectedFailures.size.postln",
        "testB",
        r"T : TestCase { expectedFailures { ^#[\testB] } testB { } } T.selector(\testB).expectedFailures.size.postln",
    ),
    // Other selectors may be computed.
    (
        r"A { §foo { ^1 } } var which = \size; [[1].perform(which), A.new.foo].postln",
        "zap",
        r"A { zap { ^1 } } var which = \size; [[1].perform(which), A.new.zap].postln",
    ),
    (
        r"§Cart { } [Smalltalk.includesKey(\Cart), (Cart: 1)[\Cart], `(Smalltalk at: #Cart) == Cart`].postln",
        "Van",
        r"Van { } [Smalltalk.includesKey(\Van), (Cart: 1)[\Cart], `(Smalltalk at: #Van) == Van`].postln",
    ),
    (
        r#"§Cart { var <name = "Cart"; } Cart.new.name.postln"#,
        "Van",
        r#"Van { var <name = "Cart"; } Van.new.name.postln"#,
    ),
    // Only a call reaches these constructors, so other classes may have their selectors.
    (
        "A { *constructor { arg §x, y; ^x - y } } [A(3, 1), 2 @ 1].postln",
        "left",
        "A { *constructor { arg left, y; ^left - y } } [A(3, 1), 2 @ 1].postln",
    ),
    (
        "A { *constructor { arg §item; ^item } } [A(3), Array.with(1)].postln",
        "with",
        "A { *constructor { arg with; ^with } } [A(3), Array.with(1)].postln",
    ),
    (
        "P { classvar Max = 3; } A { @pools(§P); m { ^Max } } A.new.m.postln",
        "Limits",
        "Limits { classvar Max = 3; } A { @pools(Limits); m { ^Max } } A.new.m.postln",
    ),
    (
        "§A { @namespace(S); *m { ^1 } } B { @namespace(S); *m { ^A.m } } A { *m { ^2 } } [S::B.m, S::A.m, A.m, `S.A m`].postln",
        "C",
        "C { @namespace(S); *m { ^1 } } B { @namespace(S); *m { ^C.m } } A { *m { ^2 } } [S::B.m, S::C.m, A.m, `S.C m`].postln",
    ),
    (
        "@exact; A { var §count; m { count = 2; ^count } } A.new.m.postln",
        "amount",
        "@exact; A { var amount; m { amount = 2; ^amount } } A.new.m.postln",
    ),
];

fn renamed(client: &mut Client, marked: &str, new: &str) -> Result<String, String> {
    client.show("a.stc", marked);
    client.rename(new).map(|mut files| files.remove(0).1)
}

#[track_caller]
fn assert_refused(client: &mut Client, cases: &[(&str, &str, &str)]) {
    for (marked, new, why) in cases {
        let result = renamed(client, marked, new);
        assert!(result.as_ref().is_err_and(|said| said.contains(why)), "{marked}: {result:?}");
    }
}

#[test]
fn only_what_names_the_subject_is_changed() {
    let mut client = Client::in_project(&[]);
    for (marked, new, wanted) in KEPT {
        assert_eq!(renamed(&mut client, marked, new).as_deref(), Ok(wanted));
    }
}

#[test]
#[ignore = "needs gst"]
fn those_programs_print_what_they_did() {
    for (marked, _, renamed) in KEPT {
        let printed = stc(&["run"]).feed(marked.replace('§', "")).quiet();
        assert!(!printed.is_empty());
        assert_eq!(stc(&["run"]).feed(renamed).quiet(), printed, "{renamed}");
    }
}

#[test]
fn a_name_that_may_be_looked_up_is_refused() {
    const UNSURE: &str = "cannot tell whether the program makes the name";
    assert_refused(
        &mut Client::in_project(&[]),
        &[
            (r"A { §foo { } } var which = \foo; A.new.perform(which)", "zap", "a.stc:1:27, and uses it at"),
            (r"A { §foo { } } #[\foo].do { |each| A.new.perform(each) }", "zap", UNSURE),
            (r"A { §foo { } } `#(foo) do: [:each | A new perform: each]`", "zap", UNSURE),
            (r"A { §foo { } } (foo: 1).keysDo { |key| A.new.perform(key) }", "zap", UNSURE),
            (r"A { §foo { } } A.new.perform(\perform:, with: \foo)", "zap", UNSURE),
            (r"A { §foo { } } PluggableAdaptor.on(A.new, aspect: \foo)", "zap", UNSURE),
            (r"A { §foo { } perform { arg key; ^key } } A.new.perform(\foo)", "zap", UNSURE),
            (r"A { §foo { } } B { doesNotUnderstand { arg sent; ^sent.selector == \foo } }", "zap", UNSURE),
            (r#"A { §foo { } } A.new.perform("foo".asSymbol)"#, "zap", UNSURE),
            (r#"A { §step1 { } } A.new.perform(("step" ++ 1.printString).asSymbol)"#, "zap", UNSURE),
            (r#"A { var >§size2; } A.new.perform((\size2 ++ ":").asSymbol, with: 1)"#, "zap", UNSURE),
            (r#"A { §foo { } } Behavior.evaluate("A new foo")"#, "zap", UNSURE),
            (
                r"T : TestCase { expectedFailures { ^super.expectedFailures ++ [\testA] } §testA { } }",
                "testB",
                UNSURE,
            ),
            (r"A { §foo { } } A.new.respondsTo(\zap)", "zap", UNSURE),
            (r"A { §foo { } } var which = \zap; A.new.respondsTo(which)", "zap", UNSURE),
            ("§Cart { } Smalltalk.Cart.new", "Van", "may name the class"),
            (r"§Cart { } var which = \Cart; Smalltalk[which]", "Van", UNSURE),
            (r"§Cart { } var globals = Smalltalk; globals[\Cart]", "Van", UNSURE),
            (r"§Cart { @namespace(Shop); } Shop[\Cart]", "Van", UNSURE),
            (r"§Cart { } Smalltalk.includesKey(\Van)", "Van", UNSURE),
            (r"§Cart { } Cart.name == \Cart", "Van", UNSURE),
            (r#"§Cart { } Cart.new.printString == "a Cart""#, "Van", UNSURE),
            (r#"§Dot { } V { visitDot { } } V.new.perform(("visit" ++ Dot.name).asSymbol)"#, "Spot", UNSURE),
            (r#"A { var §count; } A.new.instVarNamed("count")"#, "amount", UNSURE),
            (r"A { classvar §Max; } A.classPool[\Max]", "Most", UNSURE),
            (r"A { §foo { } m { @see(\foo); } }", "zap", "in a pragma"),
            (r"§A { m { @see(A); } }", "B", "in a pragma"),
            ("A { §foo { } } `#(foo at:put)`", "zap", "only passed on"),
        ],
    );
}

#[test]
fn a_name_that_something_else_depends_on_is_refused() {
    assert_refused(
        &mut Client::in_project(&[]),
        &[
            (
                "A : OrderedCollection { *constructor { arg §item; ^self.with(item) } }",
                "with",
                "of the image",
            ),
            ("A : OrderedCollection { *constructor { arg §with; ^self.new } }", "item", "image defines"),
            ("A { *constructor { arg §p; } } B : A { *q { arg x; } }", "q", "program already"),
            ("A { *constructor { arg §p; } } A.q(1)", "q", "is sent already"),
            ("A { §foo { } } A.new.zap", "zap", "is sent already"),
            ("A { *§make { arg x; } }", "constructor", "clash"),
            ("A { §foo { } }", "nil", "reserved"),
            ("A { §foo { } }", "_foo", "cannot spell"),
            ("T : TestCase { §testSum { } }", "checkSum", "no longer run"),
            ("T : TestCase { } U : T { §helper { } }", "testHelper", "would run as a test"),
            ("Page : WebComponent { §renderOn { arg html; } }", "show", "may belong to `WebComponent`"),
            ("A { §fetch { } } WebClient.fetch", "get2", "may belong to `WebClient`"),
            ("§Point { }", "Dot", "the image has `Point` too"),
            ("P { classvar §Max = 3; } A { @pools(P); m { ^Max } }", "Most", "cannot tell what `Max` means"),
            ("P { classvar §Max; } A { @pools(P, Q); } B : A { m { ^Most } }", "Most", "cannot tell what"),
            ("P { classvar §Max = 3; } `P.Max`", "Most", "cannot tell what"),
            ("§P { classvar Max = 3; } P::Max", "Q", "cannot tell what"),
            ("§A { } B { m { ^Other } }", "Other", "cannot tell what"),
            ("§A { } B { @namespace(Space); }", "Space", "in use"),
            ("@exact; B : Point { m { arg §p; ^p } }", "x", "inherited"),
            ("@exact; A { classvar §Max; }", "max", "other case"),
            ("A { §foo { } } `A new foo foo:`", "zap", "does not parse"),
            ("A { §foo { } } /* open\nA.new.foo", "zap", "does not parse"),
        ],
    );
}

#[test]
fn traits_and_symbols_as_blocks_count_in_pharo() {
    let mut client = Client::in_project(&[("stc.toml", "to = 'pharo'")]);
    let traits = "TA { @trait; bump { } } TB { @trait; bump { } } A { @uses(`TA + (TB - {#bump})`); @classUses(`TB classTrait`); }";
    for (old, new) in [("TB", "TC"), ("bump", "nudge2")] {
        let marked = traits.replacen(old, &format!("§{old}"), 1);
        assert_eq!(renamed(&mut client, &marked, new), Ok(traits.replace(old, new)));
    }
    assert_refused(
        &mut client,
        &[
            ("T { @trait; var §tally2; } A { @uses(T); m { ^tally2 } }", "sum2", "cannot tell what"),
            ("T { @trait; §foo2 { } } A { @uses(`T @ {#zap2 -> #foo2}`); }", "zap2", "cannot tell whether"),
            ("A { @uses(TForeign); §foo2 { } }", "zap2", "may belong to `TForeign`"),
            (r"A { §foo2 { } } [A.new].collect(\foo2)", "zap2", "cannot tell whether"),
            (r"A { §foo2 { } } var key = \foo2; [A.new].collect(key)", "zap2", "cannot tell whether"),
            ("T : TestCase { §setUp { } }", "prepare2", "image defines"),
        ],
    );
}

#[test]
fn the_order_of_effects_is_kept() {
    let mut client = Client::in_project(&[("m.stc", "M { classvar seen = 'm'.postln; }")]);
    let counted = "A { classvar last = 0; *var id = last = last + 1; } §B : A { } C : A { }";
    assert_refused(
        &mut client,
        &[
            ("§A { classvar first = 'a'.postln; }", "Z", "order in which class variables"),
            (counted, "D", "order in which"),
        ],
    );
    for (marked, new) in
        [("§A { classvar first = 'a'.postln; }", "B"), ("§A { classvar all = Set.new; }", "Z")]
    {
        assert_eq!(renamed(&mut client, marked, new), Ok(marked.replace("§A", new)));
    }
}

#[test]
fn a_file_in_a_legacy_encoding_is_not_edited() {
    let mut client = Client::in_project(&[]);
    std::fs::write(client.path("b.stc"), b"\"\xe9\xa9\".size; Cart.new").unwrap();
    assert_refused(&mut client, &[("§Cart { }", "Van", "b.stc is not UTF-8")]);
}
