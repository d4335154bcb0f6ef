//! Right code of every size and shape that is known to trouble a compiler.

use crate::support::{Run, SMALLTALKS, System, stc};

/// Each case is the body of a method with the variables `a` and `c`, and what it answers.
#[track_caller]
fn assert_answers(systems: &[System], cases: impl IntoIterator<Item = (String, i64)>) {
    let cases: Vec<_> = cases.into_iter().collect();
    let method =
        |(index, (body, _)): (usize, &(String, i64))| format!("m{index} {{ arg c; var a = 0; {body} }}\n");
    let sends: String = (0..cases.len()).map(|index| format!("Sweep.new.m{index}(true).postln;\n")).collect();
    let source = format!("Sweep {{\n{}}}\n{sends}", cases.iter().enumerate().map(method).collect::<String>());
    for &system in systems {
        let mut outputs = vec![("piped", system.attempt(&system.translate(&source)))];
        if system != System::GstChunk {
            let ran =
                stc(&["run", "--to", if system == System::Gst { "gst" } else { "squeak" }]).feed(&source);
            outputs.push(("run", ran.out + &ran.err));
        }
        for (way, output) in outputs {
            let mut lines = output.lines();
            for (body, answer) in &cases {
                assert_eq!(lines.next(), Some(&*answer.to_string()), "{way} on {system:?}: {body}");
            }
        }
    }
}

/// Statements that add `count` to `a`. `padding` makes their size go in steps of two bytes.
fn additions(count: usize, padding: usize) -> String {
    format!("{}a = a{}", "a = a + 1; ".repeat(count), ".abs".repeat(padding))
}

#[test]
#[ignore = "needs gst and Squeak"]
fn each_inlined_form_compiles_at_every_size() {
    let forms = [
        ("2.timesRepeat { BODY }; ^a", 2),
        ("1.to(2, do: { |i| BODY }); ^a", 2),
        ("(a + 4).to(1, by: -3, do: { |i| BODY }); ^a", 2),
        ("var i = 0; { (i = i + 1) < 3 }.whileTrue { BODY }; ^a", 2),
        ("var i = 0; { BODY; (i = i + 1) > 1 }.whileFalse; ^a", 2),
        ("{ BODY; c.ifTrue { ^a } }.repeat", 1),
        ("c.ifTrue { BODY }; ^a", 1),
        ("^c.ifTrue:ifFalse { BODY } { 0 }", 1),
        ("^c.ifTrue:ifFalse { 0 } { BODY }", 0),
        ("^c.ifFalse:ifTrue { a.odd.ifTrue:ifFalse { 1 } { 2 }; BODY } { 0 }", 0),
        ("^{ c.not.ifTrue:ifFalse { 0 } { [1, 2].size; BODY } }.value", 1),
        ("c && { BODY; true }; ^a", 1),
    ];
    let cases = |(form, times): (&'static str, usize)| {
        let sizes = (0..36).flat_map(|count| (0..7).map(move |padding| (count, padding)));
        sizes.map(move |(count, padding)| {
            (form.replace("BODY", &additions(count, padding)), (count * times) as i64)
        })
    };
    assert_answers(&[System::Gst, System::GstChunk], forms.into_iter().flat_map(cases));
    // Squeak's jumps change their form at 8 bytes, and end at 1,023.
    let for_squeak = |(form, times): (&'static str, usize)| {
        [0, 1, 2, 3, 63, 64, 65, 240]
            .map(move |count| (form.replace("BODY", &additions(count, 0)), (count * times) as i64))
    };
    assert_answers(&[System::Squeak], forms.into_iter().flat_map(for_squeak));
}

#[test]
#[ignore = "needs gst"]
fn gst_has_room_for_any_number_of_variables_loops_and_operands() {
    let variables = |count: usize| (1..=count).map(|n| format!("var v{n} = {n}; ")).collect::<String>();
    let nested = |depth: usize| format!("{}1{}", "1 + (".repeat(depth), ")".repeat(depth));
    let cases = (0..300).step_by(3).flat_map(|count| {
        let loops = "1.to(2, do: { |i| a = a + 1 }); ".repeat(count);
        [
            (format!("{loops}^a + ({})", nested(20)), 2 * count + 21),
            (format!("^{{ {loops}a + ({}) }}.value", nested(20)), 2 * count + 21),
            (format!("{}^a", "c.ifTrue:ifFalse { a = a + 1 } { a = 0 }; ".repeat(count)), count),
            (format!("{}^a", "super.hash; a = a + 1; ".repeat(count)), count),
            (format!("^{}", nested(count)), count + 1),
            (format!("{}^v1 + v{}", variables(count + 1), count + 1), count + 2),
            (
                format!("^{{ |x| {}{{ v1 + v{} }}.value }}.value(0)", variables(count + 1), count + 1),
                count + 2,
            ),
        ]
    });
    assert_answers(&[System::Gst], cases.map(|(body, answer)| (body, answer as i64)));
}

#[test]
#[ignore = "needs gst and Squeak"]
fn awkward_shapes_mean_the_same_everywhere() {
    let late: String = (0..20).map(|n| format!("v{n}, ")).collect();
    let cases = [
        // Values that are dropped.
        ("c.ifTrue { 1000 }; ^5", 5),
        ("2.timesRepeat { 1000 }; ^5", 5),
        ("^{ c.ifTrue:ifFalse { 1 } { c.ifTrue { a } }; 3 }.value", 3),
        // Arrays that are made within a brace array.
        ("^[Array.new(3), 1][1].size", 3),
        ("^{ |x, y| x.size + y }(Array.new(a + 2), 1)", 3),
        // A loop's parts are evaluated once, in order, and outside the scope of its variable.
        ("var i = 2; 1.to(i + 1, do: { |i| a = a + i }); ^a", 6),
        ("var n = 3; var shrink = { n = n - 1 }; 1.to(n, do: { |i| shrink(); a = a + 1 }); ^a", 3),
        ("var n = 1; n.to(n = 3, do: { |i| a = a + 1 }); ^a", 3),
        ("^7.to(9, do: { |i| })", 7),
        // A block keeps its variable while it calls another with one of that name.
        ("var square = { |x| x * x }; ^[1, 2].collect { |x| square(x + 1) + x }.last", 11),
        ("var twice = { |n| 1.to(2, do: { |i| a = a + 1 }) }; 1.to(3, do: { |i| twice(i) }); ^a", 6),
        // Blocks in variables, where a literal one is usual.
        (&format!("var {late}f = {{ |x| x + 1 }}; ^4.ifNotNil(f)"), 5),
        (&format!("var {late}f = {{ (a = a + 1) < 3 }}, g = {{ }}; f.whileTrue(g); ^a"), 3),
        (&format!("var {late}f = {{ false }}; ^c.and(f).ifTrue:ifFalse {{ 1 }} {{ 2 }}"), 2),
    ];
    assert_answers(&SMALLTALKS, cases.map(|(body, answer)| (body.into(), answer)));
}
