//! A long program is read, resolved and written on all cores, and gives what one core would.

use crate::support::{Run, stc};

/// A long file is read in pieces. Each of these tempts the search for where to cut it.
#[test]
fn a_long_file_gives_what_its_parts_give() {
    let format = |text: &str| stc(&["fmt", "-"]).feed(text).quiet();
    let translate = |text: &str| stc(&["--no-prelude"]).feed(text).quiet();
    for part in [
        "a.b(\"};\n(\", $(, $\", ';\n');\n",
        "/* ;\n /* ( */ ;\n */ a.b; // (;\na.c;\n\n",
        "(\na.b;\na.c\n);\na.d;\n",
        "`$` , ';\n'`;\n",
        "a.do {\nb.c;\nb.d\n};\n",
    ] {
        let (few, many) = (part.repeat(3), part.repeat(200_000 / part.len()));
        for make in [&format as &dyn Fn(&str) -> String, &translate] {
            let lines =
                |text: &str| make(text).lines().map(String::from).collect::<std::collections::BTreeSet<_>>();
            let count = |text: &str| make(text).lines().count();
            let each = count(&few) - count(&part.repeat(2));
            assert_eq!(lines(&many), lines(&few));
            assert_eq!(count(&many), count(&few) + each * (many.len() / part.len() - 3), "{part}");
        }
        let said =
            stc(&["--message-format", "short"]).feed(format!("{many}x = {{\n}}\nY.z;\n{many}")).failed(1);
        assert!(said.starts_with(&format!("<stdin>:{}:", many.lines().count() + 2)), "{said}");
    }
}

/// Statements whose translation depends on what others, far before or after them, do with `$v`.
const USES: [&str; 13] = [
    "var $v = 1;",
    "var $v;",
    "var $v = { |x| x + 1 };",
    "$v = 2;",
    "$v = { 3 };",
    "$v.postln;",
    "$v(1);",
    "{ |$v| $v + 1 }.value(2);",
    "keep({ var $v = 1; $v = $v + 1 });",
    "keep({ $v = $v + 1 });",
    "1.to($v, do: { |i| i.postln });",
    "keep({ $v.copy..a.b..c.d });",
    "$v.add(1); add(2);",
];

fn tangled(random: &mut fastrand::Rng) -> String {
    let statement = |_| {
        let (own, name) = (USES[random.usize(..USES.len())], format!("v{}", random.usize(..700)));
        format!("{}\n// {}\n", own.replace("$v", &name), "-".repeat(100))
    };
    (0..2500).map(statement).collect()
}

#[test]
fn variables_that_are_used_far_apart_are_found_alike_on_any_number_of_cores() {
    let mut random = fastrand::Rng::with_seed(17);
    // The last two make the walk start again, in one.
    for end in ["", "`v1 := v699`", "self = 1"] {
        let source = tangled(&mut random) + end;
        for flags in [&["--direct"][..], &["--to", "squeak"], &["--to", "js"], &["--to", "scheme"]] {
            let on = |cores| stc(flags).env("RAYON_NUM_THREADS", cores).feed(&source);
            let (one, many) = (on("1"), on("3"));
            assert!(!one.out.is_empty() || !end.is_empty(), "{}", one.err);
            assert!((one.out, one.err) == (many.out, many.err), "{flags:?} {end}");
        }
    }
}

#[test]
fn an_expression_of_any_length_keeps_its_text_and_its_place() {
    let (digits, name, gap) = ("7".repeat(70_000), "n".repeat(70_000), " ".repeat(70_000));
    let translate = |text: String| stc(&["--no-prelude"]).feed(text).quiet();
    assert_eq!(translate(format!("{digits}; {name}")), format!("{digits}.\n{name}\n"));
    assert_eq!(translate(format!("a = ({{{gap}b.c{gap}.d +{gap}1 }}) // end")), "a := [b c d + 1] \"end\"\n");
}

/// After some searches for such names the program's words are listed.
#[test]
fn a_made_up_name_avoids_those_of_the_program_however_many_are_made_up() {
    let source: String =
        (0..60).map(|n| format!("var f{n}x = a.f{n}x; var f{n}x1 = 0; // f{n}x2\n")).collect();
    let output = stc(&["--no-prelude", "--to", "js"]).feed(source).quiet();
    for n in 0..60 {
        assert!(output.contains(&format!("const f{n}x2 = f{n}x(a);")), "{output}");
    }
}
