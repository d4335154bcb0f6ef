//! How the Smalltalk reads.

use c_smalltalk::{Options, Source};

use crate::support::{Run, System, files, read, stc, translate};

#[track_caller]
fn bare(source: &str, flags: &[&str]) -> String {
    stc(&["--no-prelude", "-e", source]).args(flags).run().quiet()
}

#[test]
fn one_expression_gives_one_line_and_nothing_else() {
    for target in ["gst", "squeak", "pharo"] {
        assert_eq!(bare("c.reverse.at(n)", &["--to", target]), "c reverse at: n\n");
    }
}

#[test]
fn long_sends_and_arrays_break_at_the_width() {
    let send = "canvas.drawFrom(start, to: finish, width: 3)";
    assert_eq!(bare(send, &["--width", "30"]), "canvas\n    drawFrom: start\n    to: finish\n    width: 3\n");
    assert_eq!(
        bare("#[10, 20, 30, 40, 50, 60, 70, 80, 90]", &["--width", "22"]),
        "#(\n    10 20 30 40 50 60\n    70 80 90)\n"
    );
    assert_eq!(bare("c.do { |x| a; b }", &["--to", "squeak"]), "c do: [:x |\n\ta.\n\tb]\n");
}

#[test]
fn code_stays_within_the_width() {
    for path in files("fixtures/programs", "stc") {
        let output = bare(&read(&path), &[]);
        let is_long_code = |line: &&str| line.chars().count() > 80 && !line.contains(['"', '\'']);
        assert_eq!(output.lines().find(is_long_code), None);
    }
}

#[test]
fn comments_and_empty_lines_stay_where_they_were() {
    let source = "// Head\n\nvar a = 1; // one\n\n\n/* two\n   lines */\nf(a, // first\n  2)";
    assert_eq!(
        bare(source, &[]),
        "\"Head\"\n\n| a |\na := 1. \"one\"\n\n\"two\nlines\"\nf apply: {a \"first\". 2}\n"
    );
}

#[test]
fn the_prelude_has_only_what_is_used() {
    assert_eq!(
        System::Gst.translate("1.printNl; f.value(1, 2, 3)"),
        "1 printNl.\nf value: 1 value: 2 value: 3\n"
    );
    let output = System::Gst.translate("7 % 2");
    assert_eq!(output.matches("compile:").count(), 1, "{output}");
}

#[test]
fn only_squeak_gets_a_byte_order_mark_and_only_beyond_ascii() {
    assert_eq!(bare("\"é\"", &["--to", "squeak"]), "\u{feff}'é'\n");
    assert_eq!(bare("\"é!\"", &["--to", "pharo"]), "'é!!'\n");
    assert_eq!(bare("\"é!\"", &["--format", "chunk"]), "'é!'\n");
}

#[test]
fn the_line_map_follows_wrapped_sends_across_files() {
    let sources = [Source::new("a.stc", "\n\nfirst.postln"), Source::new("b.stc", "pen.from(\n1,\nto:\n2)")];
    let mut options = Options::default();
    (options.line_map, options.width) = (true, 12);
    let translation = c_smalltalk::translate(&sources, &options).unwrap();
    let lines = translation.text().lines().enumerate();
    let mapped: Vec<_> = lines
        .filter_map(|(index, line)| Some(format!("{} {}", line.trim(), translation.origin(index + 1)?)))
        .collect();
    assert_eq!(mapped, ["first postln. a.stc:3:1", "pen b.stc:1:1", "from: 1 b.stc:1:5", "to: 2 b.stc:4:1"]);
}

/// What fits on a line is written without a document, unless a line map is wanted.
#[test]
fn both_ways_of_printing_give_the_same_text() {
    for path in files("fixtures/programs", "stc") {
        for (system, width) in [System::Gst, System::Squeak]
            .into_iter()
            .flat_map(|own| [24, 50, 80, 130].map(|width| (own, width)))
        {
            let mut options = system.options();
            options.width = width;
            let usual = translate(&read(&path), &options);
            options.line_map = true;
            assert_eq!(usual, translate(&read(&path), &options), "{} at {width}", path.display());
        }
    }
}
