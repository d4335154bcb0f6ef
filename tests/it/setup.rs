//! `stc setup`, against a mirror of the tests' own.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use tempfile::TempDir;

use crate::support::mirror::{Fault, Mirror};
use crate::support::{Gst, Run, Running, System, folder, read, root, tool, wait_for};

/// A user with an empty home, on a machine with nothing on PATH but what is put into `path`.
struct Machine(TempDir);

impl Machine {
    fn new() -> Self {
        Self(folder(&[("path/.empty", ""), ("tmp/.empty", "")]))
    }

    fn data(&self) -> PathBuf {
        self.0.path().join("it's $my é home/.local/share/stc")
    }

    fn command(&self, program: impl AsRef<Path>) -> Command {
        let mut command = Command::new(program.as_ref());
        command.env_clear().current_dir(&self.0).env("HOME", self.data().ancestors().nth(3).unwrap());
        command.env("PATH", self.0.path().join("path")).env("TMPDIR", self.0.path().join("tmp"));
        command
    }

    fn stc(&self, arguments: &[&str]) -> Command {
        let mut command = self.command(env!("CARGO_BIN_EXE_stc"));
        command.args(arguments);
        command
    }

    fn add_program(&self, name: &str, script: &str) {
        let path = self.0.path().join("path").join(name);
        fs::write(&path, format!("#!/bin/sh\n{script}\n")).unwrap();
        fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
    }

    /// Takes the tests' own Squeak, so that only gst is left to get.
    fn with_squeak(self) -> Self {
        fs::create_dir_all(self.data().join("bin")).unwrap();
        symlink(root(".tools/smalltalks"), self.data().join("smalltalks")).unwrap();
        self
    }

    /// What a setup says that must succeed.
    #[track_caller]
    fn set_up(&self, flags: &[&str]) -> String {
        let ran = self.stc(&["setup"]).args(flags).run();
        assert!(ran.status == 0 && ran.out.is_empty(), "{ran:#?}");
        ran.err
    }

    fn entries(&self, below: &str) -> Vec<String> {
        let entries = fs::read_dir(self.data().join(below)).into_iter().flatten();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    #[track_caller]
    fn assert_piped_numbers_are_right(&self) {
        let code = System::Gst.translate("(4294967296 * 4294967296).postln; 552859.5762929651.postln");
        let printed = self.command(self.data().join("bin/gst")).arg("-q").feed(code).quiet();
        assert_eq!(printed, "18446744073709551616\n552859.5762929651\n");
    }
}

fn local_mirror() -> String {
    root(".tools/mirror").to_str().unwrap().into()
}

#[test]
#[ignore = "needs Debian's packages"]
fn a_bare_machine_gets_both_systems_and_a_second_call_downloads_nothing() {
    let (machine, mirror) = (Machine::new(), Mirror::new(Fault::None));
    for command in ["run", "repl", "index"] {
        assert!(machine.stc(&[command]).feed("1").failed(2).contains("`stc setup`"), "{command}");
    }
    assert!(!machine.data().exists());

    let said = machine.set_up(&["--mirror", &mirror.url]);
    for part in
        ["Getting gst", " MB", "is 18446744073709551616", "Getting Squeak", "Squeak is ready", "export PATH="]
    {
        assert!(said.contains(part), "{said}");
    }
    assert_eq!(machine.entries("bin"), ["gst", "squeak"]);
    machine.assert_piped_numbers_are_right();
    for target in ["gst", "squeak"] {
        let run =
            ["run", "--to", target, "-e", "(2 ** 64).postln; Smalltalk.arguments.first.postln", "--", "-I"];
        assert_eq!(machine.stc(&run).run().quiet(), "18446744073709551616\n-I\n");
    }
    // SUnit is in a zip file, and this machine has no unzip.
    fs::write(machine.0.path().join("t.stc"), "T : TestCase { testA { self.assert(0.1 == 0.1) } }").unwrap();
    assert!(machine.stc(&["test", "t.stc"]).run().quiet().contains("1 passed"));
    let sources = "[Object.'>>'(\\printNl), Float.'>>'(\\printOn:special:)].do { |m| m.methodSourceString.first.postln }";
    assert_eq!(machine.stc(&["run", "-e", sources]).run().quiet(), "p\np\n");

    let requests = mirror.requests();
    assert_eq!(machine.set_up(&["--mirror", &mirror.url]).matches("is there already").count(), 2);
    assert_eq!(mirror.requests(), requests);
    assert!(machine.entries("").iter().all(|name| !name.starts_with('.')));
}

#[test]
#[ignore = "needs Debian's packages"]
fn a_faulty_gst_from_an_earlier_release_is_replaced_and_its_squeak_is_kept() {
    let (machine, mirror) = (Machine::new().with_squeak(), Mirror::new(Fault::None));
    fs::copy(Gst::Faulty.launcher(), machine.data().join("bin/gst")).unwrap();
    let said = machine.set_up(&["--mirror", &mirror.url]);
    assert!(said.contains("gst has replaced") && said.contains("Squeak is there already"), "{said}");
    assert!(!mirror.requests().concat().contains("etoys"));
    assert_eq!(machine.entries("bin"), ["gst", "squeak"]);
    machine.assert_piped_numbers_are_right();
}

#[test]
#[ignore = "needs Debian's packages"]
fn the_64_bit_build_is_made_sound_and_opens_the_images_of_the_earlier_gst() {
    let machine = Machine::new().with_squeak();
    let save = "Smalltalk at: #Kept put: 7. ObjectMemory snapshot: 'old.im'";
    machine.command(Gst::Faulty.launcher()).args(["-q", "-g"]).feed(save).quiet();
    machine.set_up(&["--mirror", &local_mirror(), "--64-bit"]);
    machine.assert_piped_numbers_are_right();
    assert_eq!(
        machine.stc(&["run", "--image", "old.im", "-e", "(Kept / 2.0).postln"]).run().quiet(),
        "3.5\n"
    );
    assert!(machine.set_up(&[]).contains("gst is there already"));

    // The launcher takes gst's flags in any spelling, and an image that is built again has the patches too.
    let gst = |flags: &[&str]| {
        machine.command(machine.data().join("bin/gst")).args(flags).feed("Kept printNl").quiet()
    };
    assert_eq!(
        [gst(&["-qI", "old.im"]), gst(&["-q", "--im=old.im"]), gst(&["-qgi"])],
        ["7\n", "7\n", "nil\n"]
    );
    machine.assert_piped_numbers_are_right();
}

#[test]
#[ignore = "needs Debian's packages"]
fn a_damaged_or_copied_folder_is_repaired() {
    let machine = Machine::new().with_squeak();
    let set_up =
        |flags: &[&str]| machine.set_up(&[&["--mirror", &local_mirror(), "--64-bit"], flags].concat());
    set_up(&[]);
    let gst =
        machine.data().join(machine.entries("").into_iter().find(|name| name.starts_with("gst-")).unwrap());
    fs::remove_file(gst.join("usr/share/gnu-smalltalk/SUnit.star")).unwrap();
    assert!(set_up(&[]).contains("gst has replaced"));
    fs::remove_file(gst.join("gst.im")).unwrap();
    assert!(machine.stc(&["run", "-e", "1"]).run().failed(2).contains("`stc setup`"));
    assert!(set_up(&[]).contains("gst has replaced"));

    tool("cp").arg("-a").arg(machine.data()).arg("copy").current_dir(&machine.0).run().quiet();
    assert!(set_up(&["--dir", "copy"]).contains("STC_SQUEAK_IMAGE="));
    for name in ["gst", "squeak"] {
        assert!(read(machine.0.path().join("copy/bin").join(name)).contains("/copy/"));
    }
}

#[test]
#[ignore = "needs Debian's packages"]
fn a_download_that_is_missing_or_altered_changes_nothing() {
    for (fault, cause) in
        [(Fault::Altered("libgst7"), "checksum"), (Fault::Missing("libgst7"), "does not have it")]
    {
        let (machine, mirror) = (Machine::new().with_squeak(), Mirror::new(fault));
        fs::copy(Gst::Faulty.launcher(), machine.data().join("bin/gst")).unwrap();
        let url = mirror.url.replace("://", "://user:secret@");
        let said = machine.stc(&["setup", "--mirror", &url]).run().failed(2);
        assert!(said.contains("libgst7") && said.contains(cause) && !said.contains("secret"), "{said}");
        assert_eq!(machine.entries(""), ["bin", "smalltalks"]);
        assert_eq!(read(machine.data().join("bin/gst")), read(Gst::Faulty.launcher()));
    }
}

#[test]
#[ignore = "needs Debian's packages"]
fn an_interrupted_setup_leaves_nothing_half_made() {
    let machine = Machine::new().with_squeak();
    for signal in [Signal::SIGINT, Signal::SIGTERM, Signal::SIGKILL] {
        let mirror = Mirror::new(Fault::Stalled("libgst7"));
        let mut command = machine.stc(&["setup", "--mirror", &mirror.url]);
        let mut running = Running(command.stderr(Stdio::null()).spawn().unwrap());
        wait_for(|| mirror.requests().concat().contains("libgst7").then_some(()));
        kill(Pid::from_raw(running.0.id() as i32), signal).unwrap();
        let status = running.status();
        assert!(machine.entries("bin").is_empty());
        if signal != Signal::SIGKILL {
            assert_eq!(
                (status, machine.entries("")),
                (128 + signal as i32, vec!["bin".into(), "smalltalks".into()])
            );
        }
    }
    // Two at once take turns, and clear away what the killed one has left.
    let said = std::thread::scope(|scope| {
        let both = [(); 2].map(|()| scope.spawn(|| machine.set_up(&["--mirror", &local_mirror()])));
        both.map(|setup| setup.join().unwrap()).concat()
    });
    assert_eq!(said.matches("Getting gst").count(), 1, "{said}");
    assert!(machine.entries("").iter().all(|name| !name.starts_with('.')));
    machine.assert_piped_numbers_are_right();
}

#[test]
#[ignore = "needs Debian's packages"]
fn each_debian_mirror_of_apt_is_tried_and_a_users_own_files_are_kept() {
    let machine = Machine::new().with_squeak();
    let [other, empty, full] = [Fault::None, Fault::Missing(""), Fault::None].map(Mirror::new);
    let list = machine.0.path().join("debian.list");
    fs::write(&list, format!("# a comment\n{}\tpriority:1\n{}/\n", empty.url, full.url)).unwrap();
    let sources = format!("echo {}-security/; echo mirror+file:{}/", other.url, list.display());
    machine.add_program("apt-get", &format!("case $* in *--no-release-info*) {sources} ;; esac"));
    machine.add_program("gst", "exit 1");
    fs::write(machine.data().join("bin/gst"), "mine").unwrap();

    let said = machine.set_up(&[]);
    assert_eq!((other.requests().len(), empty.requests().len()), (0, 1));
    assert!(said.contains("stc goes on using") && said.contains("was not from stc"), "{said}");
    assert_eq!(read(machine.data().join("bin/gst.old-1")), "mine");
    machine.assert_piped_numbers_are_right();
}

#[test]
#[cfg(target_os = "linux")]
fn what_stops_a_setup_is_named_with_the_way_round() {
    let machine = Machine::new();
    let refusal = |flags: &[&str]| machine.stc(&["setup"]).args(flags).run().failed(2);
    assert!(refusal(&[]).contains("no Debian mirror on this machine. Pass `--mirror URL`"));
    assert!(refusal(&["--mirror", "ftp://mirror.example"]).contains("neither a URL that starts with http"));
    assert!(refusal(&["--mirror", "."]).contains("No such file"));
    assert!(refusal(&["--dir", "a:b"]).contains("colon"));
    assert!(refusal(&["--dir", "path/.empty/below"]).contains("cannot make the folder"));
    assert!(machine.entries("").is_empty());
    for build in ["i386", "arm64"] {
        fs::create_dir_all(machine.data().join(format!("gst-{build}/mine"))).unwrap();
    }
    assert!(refusal(&["--mirror", "."]).contains("is in the way"));
}

#[test]
#[ignore = "needs the Smalltalks of scripts/setup"]
fn the_script_of_earlier_releases_still_sets_up_a_folder() {
    let script = root("scripts/get-smalltalks");
    let ran = tool(script.to_str().unwrap()).arg(root(".tools")).run();
    assert!(ran.status == 0 && ran.err.matches("is there already").count() == 2, "{ran:#?}");
}
