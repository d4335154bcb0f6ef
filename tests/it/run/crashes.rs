//! A crash of the virtual machine is one message, and status 1.

use crate::support::{GSTS, Ran, Run, folder, stc, tool};

/// Runs stc where it can leave no core file.
fn run_stc(words: &[&str], input: &str, gst: &std::path::Path) -> Ran {
    let (place, mut command) = (folder(&[]), tool("sh"));
    command.args(["-c", "ulimit -c 0; exec stc \"$@\" --message-format short", "sh"]).args(words);
    command.env("STC_GST", gst).current_dir(&place).feed(input)
}

/// The lines of standard error but for warnings.
fn errors(ran: &Ran) -> Vec<&str> {
    ran.err.lines().filter(|line| !line.contains(": warning: ")).collect()
}

#[test]
#[ignore = "needs both builds of gst"]
fn a_redefinition_that_wrecks_gst_is_pointed_at() {
    for gst in GSTS {
        for (command, source, class) in [
            ("run", "Node { var children; }\nLink : Node { var url; } 1.postln", "Link"),
            ("run", "1.postln;\nLink { var url; }", "Link"),
            ("run", "@exact;\nProcess { var id; } 1.postln", "Process"),
            ("run", "1.postln;\nArray { var items; }", "Array"),
            ("run", "1.postln;\nStream : Iterable { var source; }", "Stream"),
            ("test", "T : TestCase { testA { } }\nSemaphore { var state; }", "Semaphore"),
        ] {
            let ran = run_stc(&[command, "-"], source, &gst.launcher());
            let [error] = errors(&ran)[..] else { panic!("{ran:#?}") };
            assert!(error.starts_with("<stdin>:2:1: error:") && error.contains(class), "{error}");
            assert_eq!((ran.status, ran.out.as_str()), (1, ""));
        }
    }
}

#[test]
#[ignore = "needs gst"]
fn a_crash_ends_a_program_and_a_session_but_only_one_test() {
    let run = |words: &[&str], input| run_stc(words, input, "gst".as_ref());
    for (command, input) in
        [(&["run", "-"][..], "1.postln; ObjectMemory.abort"), (&["repl"], "1\nObjectMemory.abort\n2")]
    {
        let ran = run(command, input);
        assert!(matches!(errors(&ran)[..], [error] if error.contains("gst has crashed")), "{ran:#?}");
        assert_eq!((ran.status, ran.out.as_str()), (1, "1\n"));
    }
    let ran = run(&["test", "-"], "T : TestCase { testA { ObjectMemory.abort } testB { } }");
    assert!(ran.out.contains("gst has crashed") && ran.out.contains("1 passed; 1 failed"), "{ran:#?}");
    assert!(!ran.out.contains("(ip ") && ran.err.is_empty(), "{ran:#?}");
}

#[test]
#[ignore = "needs gst"]
fn a_program_that_only_looks_like_a_crash_keeps_its_words_and_its_status() {
    let source = r#"stderr..nextPutAll("gst: Aborted\n(ip 1)\nlast\n/")..flush; ObjectMemory.quit(134)"#;
    assert_eq!(stc(&["run", "-e", source]).run().failed(134), "gst: Aborted\n(ip 1)\nlast\n/");
}

#[test]
#[ignore = "needs Squeak"]
fn a_crash_of_squeak_is_one_message() {
    let ran = run_stc(&["run", "--to", "squeak", "-"], "1.postln; Smalltalk.exitToDebugger", "gst".as_ref());
    assert!(matches!(errors(&ran)[..], [error] if error.contains("Squeak has crashed")), "{ran:#?}");
    assert_eq!((ran.status, ran.out.as_str()), (1, "1\n"));
}
