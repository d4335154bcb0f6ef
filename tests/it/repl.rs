//! `stc repl` on a real gst, through a pipe and under a pseudo-terminal.

use crate::support::{Run, folder, stc};

/// Each step is an entry and what it prints.
#[track_caller]
fn assert_session(steps: &[(&str, &str)]) -> String {
    let place = folder(&[("a file.stc", "Loaded { *answer { ^42 } }\nloaded = \"yes\".postln")]);
    let input: String = steps.iter().flat_map(|(entry, _)| [entry, "\n"]).collect();
    let ran = stc(&["repl", "--message-format", "short"]).current_dir(&place).feed(input);
    let expected: String = steps
        .iter()
        .filter(|(_, printed)| !printed.is_empty())
        .flat_map(|(_, printed)| [printed, "\n"])
        .collect();
    assert_eq!((ran.status, ran.out), (0, expected), "{}", ran.err);
    ran.err
}

#[test]
#[ignore = "needs gst"]
fn variables_last_and_entries_continue() {
    let err = assert_session(&[
        ("x = 3", "3"),
        ("var twice = { |n|\n\n n * x }; x = 2", "2"),
        ("twice(4) +\n 1", "9"),
        ("\"two\nlines\".size", "9"),
        ("early = { later }; 0", "0"),
        ("later = Set = pi = _u = 7", "7"),
        ("[early(), Set, pi, _u, #[1, 1].asSet.size]", "(7 7 7 7 1 )"),
        ("// only a comment", ""),
        ("var x", "nil"),
    ]);
    assert_eq!(err, "");
}

#[test]
#[ignore = "needs gst"]
fn a_class_can_be_defined_again() {
    let err = assert_session(&[
        ("A { var <a = 1; m { ^a } old { } }", ""),
        ("B : A\n{ n { ^a + 1 } }", ""),
        ("+ A { extra { ^5 } }", ""),
        ("b = B.new", "a B"),
        ("A { var <z = 9, <a = 2; m { ^a * 100 } }", ""),
        ("[b.m, b.n, B.new.m, B.new.z, b.extra, b.respondsTo('old')]", "(100 2 200 9 5 false )"),
        ("C : OrderedCollection { var <q = 3; }", ""),
        ("C : A { }", ""),
        ("[C.superclass, C.new.m, C.new.respondsTo('q')]", "(A 200 false )"),
    ]);
    assert_eq!(err, "");
}

#[test]
#[ignore = "needs gst"]
fn no_error_ends_the_session() {
    let err = assert_session(&[
        ("x = 1", "1"),
        ("x +* ]", ""),
        ("x = 2; nil.foo; x = 3", ""),
        ("+ Missing { m { } }", ""),
        ("f = { f() + 1 }; f()", ""),
        (":load missing.stc", ""),
        (":what", ""),
        ("x", "2"),
    ]);
    for part in [
        "<entry-2>:1:6: error",
        "<entry-3>:1:12: error: nil did not understand #foo",
        "no class Missing",
        "too deep",
        "missing.stc",
        ":what",
    ] {
        assert!(err.contains(part), "{part} in {err}");
    }
}

#[test]
#[ignore = "needs gst"]
fn commands_do_what_they_say() {
    assert_session(&[
        (":st c.at(1,\n put: 2)", "c at: 1 put: 2"),
        (":load a file.stc", "yes"),
        ("[loaded, Loaded.answer]", "('yes' 42 )"),
        (":quit", ""),
        ("1", ""),
    ]);
    assert!(stc(&["repl"]).feed(":help").quiet().contains(":load FILE"));
}

#[test]
#[ignore = "needs gst"]
fn a_terminal_has_history_and_survives_ctrl_c() -> Result<(), rexpect::error::Error> {
    let mut command = stc(&["repl"]);
    command.env("TERM", "xterm");
    let mut terminal = rexpect::session::spawn_command(command, Some(60_000))?;
    let mut exchange = |keys: &str, answer: &str| {
        terminal.send(keys)?;
        terminal.flush()?;
        terminal.exp_string(answer)?;
        // The editor has taken the terminal once it asks for bracketed paste.
        if answer != "running" { terminal.exp_string("\u{1b}[?2004h").map(drop) } else { Ok(()) }
    };
    exchange("", ":help")?;
    exchange("x = 100\r", "\n100")?;
    exchange("x = x + 11\r", "\n111")?;
    exchange("\u{1b}[A\r", "\n122")?;
    for endless in
        ["{ true }.whileTrue { }", "Semaphore.new.wait", "{ { { }.repeat }.on(Error, do: { }) }.repeat"]
    {
        exchange(&format!("\"gninnur\".reverse.postln; {endless}\r"), "running")?;
        exchange("\u{3}", "Interrupted")?;
    }
    exchange("Slow { classvar v = { \"gninnur\".reverse.postln; { }.repeat }.value; }\r", "running")?;
    exchange("\u{3}", "Interrupted")?;
    exchange("{ \"gninnur\".reverse.postln }.repeat\r", "running")?;
    exchange("\u{3}", "Interrupted")?;
    exchange("[x,\r", "\n")?;
    exchange("\u{3}", "\n")?;
    exchange("x * 2\r", "\n244")?;
    terminal.send_control('d')?;
    terminal.exp_eof().map(drop)
}

#[test]
#[ignore = "needs gst"]
fn a_later_entry_can_give_a_class_its_initialize() {
    let err = assert_session(&[
        ("D { var <n; }", ""),
        ("E : D { var <m = 2; }", ""),
        ("+ D { initialize { n = n.ifNil { 0 } + 1 } }", ""),
        ("[D.new.n, E.new.n, E.new.m]", "(1 1 2 )"),
        ("D { var <n, other; }", ""),
        ("D.new.n", "1"),
        ("stdout = 3", "3"),
        ("stdout + 1", "4"),
    ]);
    assert_eq!(err, "");
}

#[test]
#[ignore = "needs gst"]
fn a_long_value_is_cut_off() {
    let entries =
        "c = OrderedCollection.new; c.add(c); c\nd = (a: \"é\"); d['b'] = d; d\n1.to(99999).asArray\nc.size";
    let printed = stc(&["repl"]).feed(entries).quiet();
    assert!(
        printed.matches("cut off").count() == 3 && printed.len() < 13_000 && printed.ends_with("\n1\n"),
        "{printed}"
    );
}

#[test]
#[ignore = "needs gst"]
fn every_line_of_a_paste_runs() -> Result<(), rexpect::error::Error> {
    let mut command = stc(&["repl"]);
    command.env("TERM", "xterm");
    let mut terminal = rexpect::session::spawn_command(command, Some(60_000))?;
    terminal.exp_string("\u{1b}[?2004h")?;
    terminal.send("a = 100\rb = { |x|\rx + 11 }\rb(a) * 3\r")?;
    terminal.flush()?;
    terminal.exp_string("\n333").map(drop)
}

#[test]
#[ignore = "needs gst"]
fn the_whole_notation_works_across_entries() {
    let err = assert_session(&[
        ("Animal { @package(\"Zoo\"); *var <>count = 0, <names = Set.new; var <>legs; old { } }", ""),
        ("Dog : Animal { *var <id = count + 1; }", ""),
        ("Puppy : Dog { }", ""),
        ("Dog.count = 5; [Animal.count, Dog.count, Puppy.id, Puppy.names === Dog.names]", "(0 5 1 false )"),
        ("+ Animal { @protocol(\"extra\"); extra { ^1 } }", ""),
        ("Animal { @package(\"Zoo\"); *var <>count = 7; var <>legs; }", ""),
        ("[Puppy.count, Dog.new.extra, Dog.new.respondsTo('old')]", "(0 1 false )"),
        ("(\nvar pet = Dog.new;\npet..legs(4)..\nlegs\n)", "4"),
        ("`pet legs\n+ 1`", "5"),
        ("Cat { @namespace(Home); *n { ^1 } old { } }", ""),
        ("Cat { @namespace(Home); *n { ^2 } }", ""),
        ("Kitten : Home::Cat { var <n = 3; }", ""),
        ("[Kitten.n, Kitten.new.n, Kitten.new.respondsTo('old')]", "(2 3 false )"),
        ("Ghost : nil { var <n = 1; }", ""),
        ("Ghost.new.n", "1"),
        ("@exact; Plain { classvar <N = 2; } Plain.N ** 3", "8"),
    ]);
    assert_eq!(err, "");
}

#[test]
#[ignore = "needs gst"]
fn direct_output_heeds_what_earlier_entries_define() {
    let input = "Rope { ++ { arg other; ^1 } }\nRope.new ++ 2\n7 % 4\n";
    assert_eq!(stc(&["repl", "--direct"]).feed(input).quiet(), "1\n3\n");
}

#[test]
#[ignore = "needs gst"]
fn a_class_that_is_defined_again_keeps_the_values_of_its_variables() {
    let err = assert_session(&[
        ("A { classvar <n = 1, <gone = 5, <>bare; *var <k = 10; *up { n = n + 1; k = k + 1 } }", ""),
        ("B : A { }", ""),
        ("A.up; B.up; B.up; A.bare = 9; [A.n, A.k, B.k]", "(4 11 12 )"),
        ("A { classvar <n = 100, <m = n + 1, <bare; *var <z = 3, <k = 50; var x; }", ""),
        ("[A.n, A.m, A.bare, A.k, B.k, A.z, B.z]", "(4 5 9 11 12 3 3 )"),
    ]);
    assert_eq!(err, "");
}

#[test]
#[ignore = "needs gst"]
fn tab_completes_variables_classes_and_selectors() -> Result<(), rexpect::error::Error> {
    let mut command = stc(&["repl"]);
    command.env("TERM", "xterm");
    let mut terminal = rexpect::session::spawn_command(command, Some(60_000))?;
    for (typed, printed) in [
        ("Counter { *startingValue { ^70 } } quantity = 5", "\n5"),
        ("quan\t.factor\t + Counte\t.startingV\t", "\n190"),
        ("OrderedColl\t.withAll([1, 2]).injec\t:in\t(40, { |a, b| a + b })", "\n43"),
    ] {
        terminal.exp_string("\u{1b}[?2004h")?;
        terminal.send(&format!("{typed}\r"))?;
        terminal.flush()?;
        terminal.exp_string(printed)?;
    }
    Ok(())
}
