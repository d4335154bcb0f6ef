//! Arguments, exit statuses and output files.

mod allow;
mod writing;

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};

use crate::support::{Run, folder, read, stc, tool};

#[test]
fn several_sources_make_one_program() {
    let place = folder(&[("sub.stc", "Sub : Base { m { ^size } }"), ("base.stc", "Base { var size; }")]);
    let output = stc(&["sub.stc", "-", "base.stc", "-e", "-2.b", "--package", "It's"])
        .current_dir(&place)
        .feed("1.a")
        .quiet();
    let places =
        ["subclass: Base", "'It''s'", "subclass: Sub", "1 a.", "-2 b"].map(|part| output.find(part).unwrap());
    assert!(places.is_sorted(), "{output}");
}

#[test]
fn options_that_do_not_go_together_are_usage_errors() {
    for flags in [
        "--to squeak --format bracket",
        "--to pharo --format tonel",
        "--format workspace",
        "--to js --format chunk",
        "--rename a=b",
        "--to js --rename a=do",
        "--to scheme --rename a=(b",
        "--width 0",
        "--to squeak prelude",
        "--to cobol",
    ] {
        assert!(!stc(&["-e", "1"]).args(flags.split(' ')).run().failed(2).is_empty(), "for {flags}");
    }
}

#[test]
fn a_terminal_gets_help_instead_of_a_wait() {
    assert!(
        rexpect::session::spawn_command(stc(&[]), Some(30_000))
            .unwrap()
            .exp_eof()
            .unwrap()
            .contains("Examples:")
    );
}

#[test]
fn the_output_file_is_replaced_only_on_success() {
    let place = folder(&[("out.st", "old")]);
    let path = place.path().join("out.st");
    fs::set_permissions(&path, fs::Permissions::from_mode(0o640)).unwrap();
    symlink("out.st", place.path().join("link.st")).unwrap();
    stc(&["-o", "link.st", "-e", "a b"]).current_dir(&place).run().failed(1);
    assert_eq!(read(&path), "old");

    assert_eq!(stc(&["-o", "link.st", "-e", "a.b"]).current_dir(&place).run().quiet(), "");
    assert_eq!((read(&path), path.metadata().unwrap().permissions().mode() & 0o777), ("a b\n".into(), 0o640));
    assert_eq!(fs::read_dir(&place).unwrap().count(), 2);
    stc(&["-o", "no/such.st", "-e", "1"]).current_dir(&place).run().failed(2);
}

#[test]
fn an_input_is_never_overwritten_under_any_name() {
    let place = folder(&[("a.stc", "1")]);
    symlink("a.stc", place.path().join("soft")).unwrap();
    fs::hard_link(place.path().join("a.stc"), place.path().join("hard")).unwrap();
    for command in ["stc a.stc -o ./a.stc", "stc a.stc -o soft", "stc a.stc -o hard", "stc -o a.stc <a.stc"] {
        assert!(tool("sh").args(["-c", command]).current_dir(&place).run().failed(2).contains("refusing"));
    }
    assert_eq!(read(place.path().join("a.stc")), "1");
}

#[test]
fn a_closed_pipe_ends_quietly_and_a_full_disk_does_not() {
    let piped = tool("bash").args(["-o", "pipefail", "-c", "stc | head -1"]).feed("a.b;".repeat(100_000));
    assert_eq!(piped.quiet(), "a b.\n");
    assert!(tool("sh").args(["-c", "stc -e 1 >/dev/full"]).run().failed(2).contains("cannot write"));
}

#[test]
fn completions_and_the_man_page_know_the_flags() {
    for arguments in
        [&["completions", "bash"][..], &["completions", "zsh"], &["completions", "fish"], &["man"]]
    {
        let text = stc(arguments).run().quiet().replace("\\-", "-");
        assert!(text.contains("no-prelude") && text.contains("out-dir"), "{arguments:?}");
    }
}

#[test]
fn no_source_is_overwritten_by_a_translation() {
    let place = folder(&[("a.stc", "1"), ("b.stc", "2")]);
    symlink("a.stc", place.path().join("soft")).unwrap();
    for command in ["stc -o *.stc", "stc -o soft b.stc"] {
        assert!(tool("sh").args(["-c", command]).current_dir(&place).run().failed(2).contains("refusing"));
    }
    assert_eq!(read(place.path().join("a.stc")), "1");
}

#[test]
fn each_command_has_the_summary_that_the_list_gives_it() {
    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let list = words(&stc(&["--help"]).run().quiet());
    for command in "run test repl index check fmt build import lsp prelude completions man".split(' ') {
        let help = stc(&[command, "-h"]).run().quiet();
        let summary = words(help.split("\n\n").next().unwrap());
        assert!(list.contains(&format!("{command} {summary}")), "{command}: {summary}");
    }
}
