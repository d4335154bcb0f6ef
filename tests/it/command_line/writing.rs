//! What stays of a file that a command writes, and which files no command writes.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use crate::support::{Ran, Run, folder, read, stc, tool};

const NOBODY: u32 = 65534;

/// A command that is about to write over a file.
struct Rewrite {
    place: TempDir,
    command: &'static str,
    file: PathBuf,
    old: String,
}

impl Rewrite {
    /// One for each command that writes without a Smalltalk.
    fn all() -> [Self; 4] {
        let commands = [
            ("fmt a.stc", "a.stc"),
            ("a.stc -o out/b.st", "out/b.st"),
            ("import b.st --out-dir out --force", "out/b.stc"),
            ("build a.stc --out-dir out", "out/A.st"),
        ];
        commands.map(|(command, file)| {
            let place =
                folder(&[("a.stc", "A{}"), ("b.st", "1 abs."), ("out/b.st", "old"), ("out/b.stc", "old")]);
            stc(&["build", "a.stc", "--out-dir", "out"]).current_dir(&place).run();
            fs::write(place.path().join("a.stc"), "A{m{}}").unwrap();
            let file = place.path().join(file);
            Self { old: read(&file), place, command, file }
        })
    }

    fn run(&self) -> Ran {
        stc(&[]).args(self.command.split(' ')).current_dir(&self.place).run()
    }

    #[track_caller]
    fn succeed(&self) {
        let ran = self.run();
        assert!(ran.status == 0 && read(&self.file) != self.old, "{}: {ran:?}", self.command);
        assert_eq!(staged_files(self.file.parent().unwrap()), 0);
    }
}

fn staged_files(folder: &Path) -> usize {
    let names = folder.read_dir().unwrap().map(|entry| entry.unwrap().file_name());
    names.filter(|name| name.to_string_lossy().starts_with(".stc-staged-")).count()
}

fn set_mode(path: &Path, mode: u32) {
    fs::set_permissions(path, Permissions::from_mode(mode)).unwrap();
}

fn shell(command: &str, place: &TempDir) -> Ran {
    tool("sh").args(["-c", command]).current_dir(place).run()
}

#[test]
fn a_file_keeps_its_hard_links() {
    for rewrite in Rewrite::all() {
        let link = rewrite.place.path().join("link");
        fs::hard_link(&rewrite.file, &link).unwrap();
        rewrite.succeed();
        assert!(same_file::is_same_file(&rewrite.file, &link).unwrap(), "{}", rewrite.command);
    }
}

#[test]
fn a_file_that_is_overwritten_in_place_loses_its_old_end() {
    let place = folder(&[("a.stc", "x     =     1")]);
    fs::hard_link(place.path().join("a.stc"), place.path().join("link")).unwrap();
    stc(&["fmt", "a.stc"]).current_dir(&place).run().quiet();
    assert_eq!(read(place.path().join("link")), "x = 1\n");
}

#[test]
fn a_file_keeps_its_mode_and_leftovers_beside_it_go() {
    for rewrite in Rewrite::all() {
        set_mode(&rewrite.file, 0o4710);
        fs::write(rewrite.file.with_file_name(".stc-staged-a1B2c3D4e5.tmp"), "half").unwrap();
        rewrite.succeed();
        assert_eq!(rewrite.file.metadata().unwrap().mode() & 0o7777, 0o4710, "{}", rewrite.command);
    }
}

#[test]
fn a_read_only_file_is_left_alone() {
    for rewrite in Rewrite::all() {
        set_mode(&rewrite.file, 0o444);
        assert!(rewrite.run().failed(2).contains("read-only"), "{}", rewrite.command);
        assert_eq!(read(&rewrite.file), rewrite.old);
    }
}

#[test]
#[ignore = "needs a file system with extended attributes"]
fn a_file_keeps_its_extended_attributes() {
    for rewrite in Rewrite::all() {
        xattr::set(&rewrite.file, "user.origin", b"mine").unwrap();
        rewrite.succeed();
        assert_eq!(xattr::get(&rewrite.file, "user.origin").unwrap().unwrap(), b"mine");
    }
}

#[test]
#[ignore = "needs root"]
fn a_file_keeps_its_owner() {
    for rewrite in Rewrite::all() {
        chown(&rewrite.file, Some(1234), Some(4321)).unwrap();
        rewrite.succeed();
        let data = rewrite.file.metadata().unwrap();
        assert_eq!((data.uid(), data.gid()), (1234, 4321), "{}", rewrite.command);
    }
}

#[test]
#[ignore = "needs root"]
fn another_user_writes_just_the_files_that_they_may() {
    for (folder_mode, file_mode, text) in
        [(0o777, 0o666, "x = 1\n"), (0o755, 0o666, "x = 1\n"), (0o777, 0o644, "x=1")]
    {
        let place = folder(&[("a.stc", "x=1")]);
        let (file, program) = (place.path().join("a.stc"), place.path().join("stc"));
        // The other user may not be able to reach the folder that stc was built in.
        tool("cp").arg(env!("CARGO_BIN_EXE_stc")).arg(&program).run().quiet();
        set_mode(place.path(), folder_mode);
        set_mode(&file, file_mode);
        let ran = tool(program.to_str().unwrap())
            .arg("fmt")
            .arg(&file)
            .current_dir(&place)
            .uid(NOBODY)
            .gid(NOBODY)
            .run();
        assert_eq!((&*read(&file), ran.status), (text, if text == "x=1" { 2 } else { 0 }), "{ran:?}");
        assert_eq!((file.metadata().unwrap().uid(), staged_files(place.path())), (0, 0));
    }
}

#[test]
fn a_link_to_a_file_that_is_not_there_yet_stays_a_link() {
    let place = folder(&[("sub/other", "")]);
    symlink("new.st", place.path().join("sub/link.st")).unwrap();
    symlink("loop.st", place.path().join("loop.st")).unwrap();
    stc(&["-e", "a.b", "-o", "sub/link.st"]).current_dir(&place).run().quiet();
    assert_eq!(read(place.path().join("sub/new.st")), "a b\n");
    stc(&["-e", "a.b", "-o", "loop.st"]).current_dir(&place).run().failed(2);
    assert!(place.path().join("sub/link.st").is_symlink() && place.path().join("loop.st").is_symlink());
}

#[test]
fn the_file_behind_standard_output_is_not_replaced() {
    let place = folder(&[("log", "earlier\n")]);
    shell("stc -e a.b -o /dev/stdout >>log", &place).quiet();
    assert_eq!(read(place.path().join("log")), "earlier\na b\n");
}

#[test]
fn no_output_replaces_what_the_user_wrote() {
    for (name, text) in [
        ("a.tt", "1 say"),
        ("a.ss", "!a = 1;"),
        ("a.ROSETTA", "1 print"),
        ("stc.toml", "width = 70"),
        ("tool", "#!/usr/bin/env -S stc run\n1"),
    ] {
        let place = folder(&[(name, text), ("b.stc", "1")]);
        for command in ["stc b.stc -o", "stc b.stc --to scheme -o", "stc test b.stc --junit"] {
            assert!(
                shell(&format!("{command} {name}"), &place).failed(2).contains("refusing"),
                "{command} {name}"
            );
        }
        assert_eq!(read(place.path().join(name)), text);
    }
}

#[test]
fn scheme_may_be_written_to_an_ss_file_again() {
    let place = folder(&[]);
    shell("stc --to scheme -e 1.postln -o a.ss && stc --to scheme -e 77.postln -o a.ss", &place).quiet();
    assert!(read(place.path().join("a.ss")).contains("77"));
}

#[test]
fn the_first_match_of_a_pattern_is_no_output() {
    let place = folder(&[("a.st", "1 abs."), ("b.st", "2 abs."), ("out.st", "old")]);
    assert!(shell("stc --from smalltalk -o *.st", &place).failed(2).contains("refusing"));
    assert_eq!(read(place.path().join("a.st")), "1 abs.");
    shell("stc --from smalltalk -o out.st b.st && stc --from smalltalk b.st -o a.st", &place).quiet();
    assert_eq!(["a.st", "out.st"].map(|name| read(place.path().join(name))), ["2 abs\n"; 2]);
}
