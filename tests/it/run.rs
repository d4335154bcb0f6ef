//! `stc run` on the real systems.

mod advice;
mod crashes;
mod privacy;

use std::fs;
use std::io::{BufRead, BufReader};
use std::os::unix::fs::PermissionsExt;
use std::process::Stdio;

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::support::{Run, Running, folder, root, squeak_image, stc, tool};

const SHOP: &str = "Shop {
	var items = [1, 2, 0];
	total { arg n;
		^items
			.collect { |x| x + 1 }
			.collect { |x|
				self.ratio(
					n,
					x - 1
				)
			}
	}
	ratio { arg a, b;
		^a
			/ b
	}
}";
const MAIN: &str = "\"start\".postln;\nf = { |shop|\n\tshop.total(4)\n};\n{\n\tf(Shop.new)\n}.ensure { \"ensured\".postln };\n\"after\".postln";

/// The backtrace of the error in the two files, without the part of each line after its place.
fn failure(target: &str) -> Vec<String> {
    let place = folder(&[("it's a shop!.stc", SHOP), ("main.stc", MAIN)]);
    let scratch = place.path().join("é #1's");
    fs::create_dir(&scratch).unwrap();
    let ran = stc(&["run", "--to", target, "main.stc", "it's a shop!.stc"])
        .current_dir(&place)
        .env("TMPDIR", scratch)
        .run();
    assert_eq!((ran.status, ran.out.as_str()), (1, "start\nensured\n"), "{}", ran.err);
    assert!(
        ran.err.contains("ZeroDivide")
            && ran.err.contains("/ b")
            && ran.err.contains("in Shop>>ratio:value:"),
        "{}",
        ran.err
    );
    let frames = ran.err.split_once("Backtrace").unwrap().1.lines().skip(1);
    frames.map(|line| line.trim().split_once(": ").unwrap().0.replace("it's a shop!.stc", "shop")).collect()
}

#[test]
#[ignore = "needs gst"]
fn an_error_on_gst_stops_the_program_and_names_the_users_lines() {
    assert_eq!(failure("gst"), ["shop:15", "shop:7", "shop:6", "main.stc:3", "main.stc:6", "main.stc:7"]);
    let repeated = stc(&["run", "--message-format", "short", "-e", "[[1]]\n.first\n.first\n.first\n.first"])
        .run()
        .failed(1);
    assert!(
        repeated.starts_with("<eval>:4:2: error: 1 did not understand #first")
            && !repeated.contains("(system)"),
        "{repeated}"
    );
    assert!(
        stc(&["run", "--full-backtrace", "-e", "{ 1 / 0 }()"])
            .run()
            .failed(1)
            .contains("(system): in BlockClosure>>apply:")
    );
}

#[test]
#[ignore = "needs Squeak"]
fn an_error_on_squeak_names_the_method_and_leaves_the_image_alone() {
    let files =
        || [squeak_image(), squeak_image().with_extension("changes")].map(|path| fs::read(path).unwrap());
    let before = files();
    assert_eq!(failure("squeak"), ["shop:15", "shop:7", "shop:6", "main.stc:3", "main.stc:6", "main.stc:7"]);
    assert!(before == files());
}

#[test]
#[ignore = "needs gst and Squeak"]
fn a_program_has_its_arguments_and_its_exit_status() {
    for (target, quit) in [("gst", "ObjectMemory.quit(7)"), ("squeak", "Smalltalk.quitPrimitive(7)")] {
        let source = format!(
            "Warning.new; {{ 1 / 0 }}.on(Error, do: {{ |e| e.return(0) }}); Smalltalk.arguments.do {{ |a_b| a_b.postln }}; {quit}; 0.postln"
        );
        let ran = stc(&["run", "--to", target, "-e", &source, "--", "-q", "it's é!", ""]).run();
        assert_eq!((ran.status, ran.out.as_str(), ran.err.as_str()), (7, "-q\nit's é!\n\n", ""));
    }
}

#[test]
#[ignore = "needs gst"]
fn a_script_runs_with_its_standard_input_and_error() {
    let script = "#!/usr/bin/env -S stc run\nWarning.signal(\"w\"); stdin.nextLine.postln; Smalltalk.arguments.postln; stderr.nextPutAll(\"<st\")";
    let place = folder(&[("tool", script)]);
    fs::set_permissions(place.path().join("tool"), fs::Permissions::from_mode(0o755)).unwrap();
    let ran = tool("sh").args(["-c", "./tool one --two"]).current_dir(&place).feed("typed\n");
    assert_eq!((ran.status, ran.out.as_str(), ran.err.as_str()), (0, "typed\n('one' '--two' )\n", "<st"));
}

#[test]
#[ignore = "needs gst"]
fn what_gst_cannot_do_is_reported_and_runs_no_statement() {
    for (source, said) in [
        ("+ Integer {\n m { ^unknown } } 1.postln", "<eval>:2:7: error: undefined variable unknown"),
        ("\nA : Missing { } 1.postln", "<eval>:2:1: error: there is no class Missing"),
        ("unknown(1)", "calls a block or a class"),
        ("A { m { ^self.m + 1 } } A.new.m", "recursion is too deep"),
    ] {
        let err = stc(&["run", "--message-format", "short", "-e", source]).run().failed(1);
        assert!(err.contains(said), "{err}");
    }
}

#[test]
#[ignore = "needs gst"]
fn running_out_of_memory_is_named() {
    let source = "var all = OrderedCollection.new;\n{ all.add(ByteArray.new(100000000)) }.repeat";
    let said = tool("sh").args(["-c", "ulimit -v 1500000; exec stc run -e \"$0\"", source]).run().failed(1);
    // Whether gst tells a line depends on which of its allocations fails.
    assert!(said.contains("gst has run out of memory") && said.contains("--64-bit"), "{said}");
    assert!(!said.contains("allocation failure"), "{said}");
}

#[test]
#[ignore = "needs Squeak"]
fn squeak_never_waits_for_a_person() {
    for (source, said) in [
        ("self.halt", "Halt"),
        ("FillInTheBlank.request(\"Name?\")", "nobody can give: Name?"),
        ("A : Missing { }", "no class Missing"),
        ("true.ifTrue { |x| x }", "too many arguments"),
        ("{ nil.later }.fork; Delay.forSeconds(60).wait", "#later"),
        ("A { m { ^self.m + 1 } } A.new.m", "recursion is too deep"),
    ] {
        let err = stc(&["run", "--to", "squeak", "-e", source]).run().failed(1);
        assert!(err.contains(said), "{err}");
    }
}

#[test]
#[ignore = "needs gst, Squeak, node and Guile"]
fn output_streams_and_a_signal_leaves_nothing_behind() {
    for (target, signal) in [
        ("gst", Signal::SIGINT),
        ("gst", Signal::SIGTERM),
        ("squeak", Signal::SIGINT),
        ("js", Signal::SIGINT),
        ("scheme", Signal::SIGHUP),
    ] {
        let scratch = folder(&[]);
        let mut command = stc(&["run", "--to", target, "-e", "\"up\".postln; { true }.whileTrue { }"]);
        let mut running =
            Running(command.env("TMPDIR", scratch.path()).stdout(Stdio::piped()).spawn().unwrap());
        let mut lines = BufReader::new(running.0.stdout.take().unwrap()).lines();
        assert_eq!(lines.next().unwrap().unwrap(), "up");
        kill(Pid::from_raw(running.0.id() as i32), signal).unwrap();
        assert_eq!(running.status(), 128 + signal as i32);
        assert_eq!(fs::read_dir(&scratch).unwrap().count(), 0);
        assert_eq!(tool("pgrep").arg("-f").arg(scratch.path()).run().out, "");
    }
}

#[test]
#[ignore = "needs gst, Squeak, node and Guile"]
fn a_program_ends_when_nobody_reads_its_output() {
    for target in ["gst", "squeak", "js", "scheme"] {
        let command = format!("stc run --to {target} -e '{{ true }}.whileTrue {{ 1.postln }}' | head -1");
        assert_eq!(tool("bash").args(["-o", "pipefail", "-c", &command]).run().quiet(), "1\n");
    }
}

#[test]
fn a_missing_system_is_named_with_how_to_get_it() {
    let place = folder(&[("some.image", "x")]);
    for (target, variable) in
        [("gst", "STC_GST"), ("squeak", "STC_SQUEAK"), ("js", "STC_NODE"), ("scheme", "STC_GUILE")]
    {
        let mut command = stc(&["run", "--to", target, "-e", "1"]);
        let said = command
            .env(variable, "/no/such")
            .env("STC_SQUEAK_IMAGE", place.path().join("some.image"))
            .run()
            .failed(2);
        assert!(said.contains("Install") && said.contains(variable), "{said}");
    }
    assert!(
        stc(&["run", "--to", "squeak", "-e", "1"])
            .env_remove("STC_SQUEAK_IMAGE")
            .run()
            .failed(2)
            .contains("--image")
    );
    stc(&["run", "-e", "a b"]).env("STC_GST", "/no/such").run().failed(1);
}

#[test]
#[ignore = "needs gst and Squeak"]
fn no_process_goes_on_while_the_error_of_another_is_reported() {
    // Waking an urgent process sends the one that it interrupts to the back of its queue.
    let source = r#"
        { { nil.foo }.ensure { {}.forkAt(Processor.lowIOPriority) } }.fork;
        Processor.yield;
        "went on".postln"#;
    for target in ["gst", "squeak"] {
        let said = stc(&["run", "--to", target, "--message-format", "short", "-e", source]).run().failed(1);
        assert!(said.starts_with("<eval>:2:") && said.contains("#foo"), "{said}");
    }
}

#[test]
#[ignore = "needs gst and Squeak"]
fn an_error_in_a_forked_process_stops_the_program() {
    for rest in ["Processor.yield", "Processor.yield; done.wait"] {
        for target in ["gst", "squeak"] {
            let source = format!("var done = Semaphore.new;\n{{ nil.foo; done.signal }}.fork;\n{rest}");
            let said =
                stc(&["run", "--to", target, "--message-format", "short", "-e", &source]).run().failed(1);
            assert!(said.starts_with("<eval>:2:7: error:") && said.contains("#foo"), "{said}");
        }
    }
}

#[test]
#[ignore = "needs Squeak"]
fn what_squeak_cannot_compile_is_an_error_at_its_line() {
    let long = format!("A {{ k {{ }}\nm {{ var a; true.ifTrue {{ {} }} }} }}", "a = a + 1;".repeat(300));
    for (source, line, words) in [
        ("A { m {\n\"é\".size;\ntrue.ifTrue { |x| x };\n2 } }", 3, "too many arguments"),
        ("1.abs;\ntrue.ifTrue { |x| x };\n2.abs", 2, "too many arguments"),
        (&long, 2, "1K bytes"),
        ("+ Integer {\n m { ^unknown } }", 2, "no variable unknown"),
        ("1.abs;\nunknown.postln", 2, "unknown is not declared"),
        ("A { m {\n^Missing } }\nA.new.m", 2, "Missing is not declared"),
    ] {
        let said = stc(&["run", "--to", "squeak", "--message-format", "short", "-e", source]).run().failed(1);
        let error = said.lines().find(|line| line.contains("error")).unwrap();
        assert!(
            error.starts_with(&format!("<eval>:{line}:"))
                && error.contains(words)
                && !said.contains("StcDriver"),
            "{said}"
        );
    }
    let unused = "A { m { ^Missing } } + Point { sum { ^x + y } } (1 @ 2).sum.postln";
    assert_eq!(stc(&["run", "--to", "squeak", "-e", unused]).run().quiet(), "3\n");
}

#[test]
#[ignore = "needs Debian 12's squeak-vm"]
fn debians_own_launcher_runs_a_program() {
    let launcher = root(".tools/debian-12/usr/bin/squeak");
    assert!(launcher.exists(), "run scripts/setup");
    let libraries = root(&format!(".tools/debian-12/lib/{}-linux-gnu", std::env::consts::ARCH));
    let mut command = stc(&["run", "--to", "squeak", "-e", "6.factorial.postln"]);
    let ran = command.env("STC_SQUEAK", launcher).env("LD_LIBRARY_PATH", libraries).run();
    assert_eq!(ran.quiet(), "720\n");
}

#[test]
#[ignore = "needs Squeak"]
fn what_a_launcher_says_first_is_no_part_of_the_output() {
    let place = folder(&[("squeak.sh", "echo 'Using /opt/squeak ...'; exec squeak \"$@\"")]);
    let mut command = stc(&["run", "--to", "squeak", "-e", "\"Using it ...\".postln"]);
    assert_eq!(command.current_dir(&place).env("STC_SQUEAK", "sh squeak.sh").run().quiet(), "Using it ...\n");
}

#[test]
#[ignore = "needs gst and Squeak"]
fn an_error_in_any_construct_is_at_its_own_line() {
    let sources = [
        ("OrderedCollection.new\n..add(1)\n..missing(2)\n..add(3)", 3),
        ("[1]\n..first.abs\n..first\n.missing\n..size", 4),
        ("(\nvar a = 1;\na.missing = 2;\n)", 3),
        ("false.ifTrue { 1 }\nifFalse: {\nnil.missing\n}", 3),
        ("1;\n`3 missing` + 1", 2),
        ("A {\n*var a =\nnil.missing;\n}\nB : A { }", 3),
        ("@exact;\n1;\nA { m {\n^nil.missing } }\nA.new.m", 4),
        ("@exact;\nA { }\n1;\nB { }\nnil.missing", 5),
    ];
    let in_namespace = ("A { @namespace(S);\nm {\n^nil.missing } }\nS::A.new.m", 3);
    let on_gst = sources.iter().chain([&in_namespace]).map(|case| ("gst", case));
    for (target, (source, line)) in on_gst.chain(sources.iter().map(|case| ("squeak", case))) {
        let said = stc(&["run", "--to", target, "--message-format", "short", "-e", source]).run().failed(1);
        assert!(
            said.starts_with(&format!("<eval>:{line}:")) && said.contains("missing"),
            "{target}: {source}\n{said}"
        );
    }
}

#[test]
#[ignore = "needs Squeak"]
fn squeak_tells_apart_the_sends_of_one_selector() {
    let source =
        "A { n { arg k; ^1 / k }\nm {\nself.n(1);\n[1].do { |x|\nself.n(x - 1) };\nself.n(2) } }\nA.new.m";
    let said = stc(&["run", "--to", "squeak", "-e", source]).run().failed(1);
    assert!(said.contains("<eval>:5: in a block in A>>m"), "{said}");
}

#[test]
fn pharo_is_started_as_its_command_line_wants() {
    let stand_in = "#!/bin/sh\nprintf '%s\\n' \"$@\"\nfor last; do :; done\ncat \"$last\"\necho 'its own words' >&2\nexit 3\n";
    let place = folder(&[("pharo", stand_in), ("P.image", "x")]);
    fs::set_permissions(place.path().join("pharo"), fs::Permissions::from_mode(0o755)).unwrap();
    let run = |flags: &[&str]| {
        let mut command = stc(&["run", "--to", "pharo", "-e", "\"é!\".postln"]);
        command
            .args(flags)
            .current_dir(&place)
            .env("STC_PHARO", "./pharo")
            .env_remove("STC_PHARO_IMAGE")
            .run()
    };
    assert!(run(&[]).failed(2).contains("STC_PHARO_IMAGE"));
    let ran = run(&["--image", "P.image", "--", "a'.st"]);
    assert_eq!((ran.status, ran.err.as_str()), (3, "its own words\n"));
    let lines: Vec<&str> = ran.out.lines().collect();
    let image = place.path().canonicalize().unwrap().join("P.image");
    assert_eq!(
        lines[..6],
        ["--headless", image.to_str().unwrap(), "--no-default-preferences", "st", "--quit", "--no-source"]
    );
    assert!(lines[6].ends_with("/driver.st") && !std::path::Path::new(lines[6]).exists());
    assert!(
        lines[7].starts_with('"')
            && ran.out.contains("#[97 39 46 115 116]")
            && ran.out.ends_with("'é!!' postln\n"),
        "{}",
        ran.out
    );
}

#[test]
#[ignore = "needs gst and Squeak"]
fn smalltalks_that_are_not_on_path_are_found_where_stc_setup_puts_them() {
    let place = folder(&[]);
    let run = |target| {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_stc"));
        command.args(["run", "--to", target, "-e", "1.postln"]).env_clear();
        command.env("PATH", place.path()).env("XDG_DATA_HOME", place.path()).run()
    };
    assert!(run("gst").failed(2).contains("`stc setup`"));
    assert!(run("squeak").failed(2).contains("needs an image. Run `stc setup`"));
    let link = |original: &std::path::Path, name: &str| {
        let path = place.path().join("stc").join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::os::unix::fs::symlink(original, path).unwrap();
    };
    link(crate::support::squeak_image().parent().unwrap(), "smalltalks/usr/share/etoys");
    for name in ["gst", "squeak"] {
        let program = crate::support::tool("sh").args(["-c", &format!("command -v {name}")]).run().quiet();
        link(program.trim_end().as_ref(), &format!("bin/{name}"));
        assert_eq!(run(name).quiet(), "1\n");
    }
}
