//! `--allow`, and `allow` in `stc.toml`.

use crate::support::client::Client;
use crate::support::{Run, folder, stc};

/// It has the likely bug W0201, and W0101, which only `check` shows.
const SOURCE: &str = "var spare; 1 > 0 && 2 > 0";

#[test]
fn an_allowed_warning_is_neither_shown_nor_denied() {
    let place = folder(&[("a.stc", SOURCE)]);
    let run = |words: &str| stc(&words.split(' ').collect::<Vec<_>>()).current_dir(&place).run();
    let said = run("check a.stc --deny-warnings --allow W0101").failed(1);
    assert!(said.contains("W0201") && !said.contains("W0101"), "{said}");
    run("check a.stc --deny-warnings --allow W0101 --allow W0201").quiet();
    run("check a.stc --deny-warnings --allow w0101,W0201").quiet();
    for command in ["a.stc", "a.stc --to js", "build a.stc --out-dir out"] {
        assert!(run(command).err.contains("W0201"), "{command}");
        let ran = run(&format!("{command} --allow W0201"));
        assert!(ran.status == 0 && !ran.err.contains("W0201"), "{ran:?}");
    }
}

#[test]
#[ignore = "needs gst"]
fn the_commands_that_run_take_it_too() {
    let source = "T : TestCase { testA { } spare { ^1 > 0 && 2 > 0 } }";
    let place = folder(&[("a.stc", source)]);
    for command in [&["run", "a.stc"][..], &["test", "a.stc"], &["repl"]] {
        let run = |flags: &[&str]| stc(command).args(flags).current_dir(&place).feed(source);
        assert!(run(&[]).err.contains("W0201"), "{command:?}");
        run(&["--allow", "W0201"]).quiet();
    }
}

#[test]
fn an_import_takes_it_too() {
    let import = |flags: &[&str]| stc(&["import", "-"]).args(flags).feed(b"'caf\x8e' size.").err;
    assert!(import(&[]).contains("W0215"));
    let said = import(&["--allow", "W0215"]);
    assert!(!said.contains("W0215") && said.contains("0 warnings"), "{said}");
}

#[test]
fn the_flag_adds_to_the_projects_list() {
    let place = folder(&[("stc.toml", "allow = ['W0101']"), ("a.stc", SOURCE)]);
    let check = |flags: &[&str]| stc(&["check", "--deny-warnings"]).args(flags).current_dir(&place).run();
    assert!(!check(&[]).failed(1).contains("W0101"));
    check(&["--allow", "W0201"]).quiet();
}

#[test]
fn the_language_server_heeds_the_projects_list() {
    let mut client = Client::in_project(&[("stc.toml", "allow = ['W0201']")]);
    client.show("a.stc", SOURCE);
    assert_eq!(client.expect("a.stc", &["W0101"]).len(), 1);
}

#[test]
fn allowed_warnings_take_no_room_from_others() {
    let source = "[1][0];".repeat(500) + "1 > 0 && 2 > 0";
    let said = stc(&["check", "-", "--allow", "W0104", "--message-format", "short"]).feed(source).err;
    assert!(said.lines().count() == 1 && said.contains("W0201"), "{said}");
}

#[test]
fn only_a_warning_can_be_allowed() {
    for (code, said) in [("E0201", "only a warning can be turned off"), ("W9999", "no warning has the code")]
    {
        assert!(stc(&["-e", "1", "--allow", code]).run().failed(2).contains(said));
    }
}
