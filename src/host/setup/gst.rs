//! Sets up gst: its packages, its launcher, and an image with stc's patches.

use std::fs::{self, File};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use super::launcher::{Launcher, with_own_loader};
use super::platform::Architecture;
use super::{Setup, Trial};
use crate::failure::{Failure, Outcome, trouble};
use crate::host::Scratch;
use crate::host::gst::GST;
use crate::host::gst_patches::{self, ARITHMETIC, FLOATS};
use crate::host::process::{Child, Event, Events, status_of_signal};

/// gst, all that it links to, and the `unzip` with which it opens its own packages.
const PACKAGES: [&str; 12] = [
    "libc6",
    "libgmp10",
    "libffi7",
    "libltdl7",
    "libsigsegv2",
    "libreadline8",
    "libtinfo6",
    "libgst7",
    "gnu-smalltalk",
    "gnu-smalltalk-common",
    "libbz2-1.0",
    "unzip",
];

const KERNEL: &str = "usr/share/gnu-smalltalk/kernel";
/// gst starts without these, and fails later.
const NEEDED_FILES: [&str; 3] =
    ["usr/share/gnu-smalltalk/kernel/Object.st", "usr/share/gnu-smalltalk/SUnit.star", "fallback/unzip"];

/// An image knows where its kernel and the sources of the patches lie, and this one is about to be moved.
const SAVE_IMAGE: &str = "FileSegment allInstancesDo: [:each |
    each file stripPath = 'site-pre.st'
        ifTrue: [each setFile: '../site-pre.st' start: each filePos size: each size]].
Smalltalk at: #KernelFilePath put: Smalltalk arguments first.
ObjectMemory snapshot.
";

/// A faulty gst may never finish printing a float, so that waits for a right product.
const PROOF: &str = "(4294967296 * 4294967296) printNl > 0 ifTrue: [552859.5762929651 printNl].
(CSymbols.CLongSize * 8) printNl.
";
const PRODUCT: &str = "18446744073709551616";
const FLOAT: &str = "552859.5762929651";

/// Leaves a gst alone that is sound and is one of the `builds`, and otherwise takes the first of them that runs.
pub fn set_up(setup: &Setup, builds: &[&Architecture]) -> Outcome {
    let launcher = setup.folder.launcher("gst");
    let report = |state: &str| {
        let proof = format!("4294967296 * 4294967296 is {PRODUCT}, and {FLOAT} prints as it is written");
        setup.observer.note(&format!("gst {state}: {proof}"));
        Ok(())
    };
    let was_there = launcher.exists();
    for build in builds {
        let root = setup.folder.path(&folder_name(build));
        let is_whole = NEEDED_FILES.iter().all(|file| root.join(file).is_file());
        if is_whole && setup.folder.has(&launcher_for(&root, build)) && prove(&launcher, build)?.is_ok() {
            return report("is there already");
        }
    }
    let mut cause = String::new();
    for build in builds {
        if !cause.is_empty() {
            setup
                .observer
                .note(&format!("The 32-bit gst does not run here ({cause}), so trying the 64-bit one"));
        }
        match install(setup, build)? {
            Ok(()) if was_there => return report("has replaced the earlier one"),
            Ok(()) => return report("is ready"),
            Err(said) => cause = said,
        }
    }
    Err(Failure::Trouble(format!(
        "Debian's gst does not run on this machine ({cause}). Install your system's package of GNU Smalltalk, or \
         build it from gnu.org/software/smalltalk; stc finds `gst` on PATH"
    )))
}

fn folder_name(build: &Architecture) -> String {
    format!("gst-{}", build.name)
}

fn install(setup: &Setup, build: &Architecture) -> Outcome<Trial> {
    let name = folder_name(build);
    let (root, staged) = (setup.folder.path(&name), setup.folder.stage(&name)?);
    setup.unpack("gst", &PACKAGES, build, &staged)?;
    let write = |launcher: Launcher, path: &Path| {
        fs::create_dir_all(path.parent().unwrap_or(path))
            .and_then(|()| launcher.write_to(path))
            .map_err(|error| trouble("write", path, &error))
    };
    let unzip = format!("{} \"$@\"\n", with_own_loader(build, "unzip"));
    write(Launcher::new("unzip", &root, &unzip), &staged.join("fallback/unzip"))?;
    let trial_launcher = staged.with_extension("sh");
    write(launcher_for(&staged, build), &trial_launcher)?;

    // gst loads this file whenever it builds an image, so the patches survive a `gst -i` too.
    let site_file = staged.join(KERNEL).with_file_name("site-pre.st");
    let patches: &[_] = if build.bits == 64 { &gst_patches::ALL } else { &[&ARITHMETIC, &FLOATS] };
    fs::write(&site_file, patches.iter().map(|patch| patch.text).collect::<Vec<_>>().join("\n"))
        .map_err(|error| trouble("write", &site_file, &error))?;
    let mut build_image = Command::new(&trial_launcher);
    build_image.args(["--rebuild-image", "--no-user-files", "-q", "-g"]);
    let trial = match run(build_image, SAVE_IMAGE, &[&root.join(KERNEL)])? {
        Ok(said) if said.is_empty() => prove(&trial_launcher, build)?,
        Ok(said) | Err(said) => Err(said),
    };
    if trial.is_err() {
        return Ok(trial);
    }
    setup.events.check_for_signal()?;
    setup.folder.commit(&name)?;
    setup.folder.install(&launcher_for(&root, build), setup.observer)?;
    prove(&setup.folder.launcher("gst"), build)
}

fn launcher_for(root: &Path, build: &Architecture) -> Launcher {
    let body = format!(
        r#"# gst takes only one image, so the caller's goes before the default.
own=yes
for word; do
  case $word in
  -a | --smalltalk-args | -f | --file) break ;;
  -I* | -[cDEghiQqrSvV]*I* | --im*) own= ;;
  esac
done
[ -z "$own" ] || set -- -I "$root/gst.im" "$@"
export SMALLTALK_MODULES="${{SMALLTALK_MODULES:-$root/usr/lib/gnu-smalltalk}}"
command -v unzip >/dev/null || export PATH="$PATH:$root/fallback"
{} --kernel-directory "$root/{KERNEL}" "$@"
"#,
        with_own_loader(build, "gst")
    );
    Launcher::new("gst", root, &body)
}

/// Whether `launcher` starts this `build`, and that gets a large product and a float right.
fn prove(launcher: &Path, build: &Architecture) -> Outcome<Trial> {
    let mut command = Command::new(launcher);
    command.args(["--no-user-files", "-q", "-g"]);
    Ok(run(command, PROOF, &[])?.and_then(|printed| {
        let is_right = printed == format!("{PRODUCT} {FLOAT} {}", build.bits);
        if is_right { Ok(()) } else { Err(format!("its test of numbers printed `{printed}`")) }
    }))
}

/// What gst prints for `script`, as one line. If it fails, that line is the error.
fn run(mut command: Command, script: &str, arguments: &[&Path]) -> Outcome<Result<String, String>> {
    let (events, scratch) = (Events::new()?, Scratch::new()?);
    let log = scratch.write("log", "")?;
    let open_log = || File::options().append(true).open(&log).map_err(|error| trouble("write", &log, &error));
    command.arg(scratch.write("script.st", script)?).arg("-a").args(arguments);
    command.stdin(Stdio::null()).stdout(open_log()?).stderr(open_log()?).process_group(0);
    let Ok(_child) = Child::spawn(&GST, &mut command, &events) else {
        return Ok(Err(format!("{} cannot be started", command.get_program().display())));
    };
    let ending = events.next(Duration::from_secs(60));
    let printed = String::from_utf8_lossy(&fs::read(&log).unwrap_or_default()).into_owned();
    let printed = printed.split_whitespace().take(40).collect::<Vec<_>>().join(" ");
    Ok(match ending {
        Some(Event::Exited(0)) => Ok(printed),
        Some(Event::Exited(status)) if printed.is_empty() => Err(format!("it ended with status {status}")),
        Some(Event::Exited(_)) => Err(printed),
        Some(Event::Signal(signal)) => return Err(Failure::Status(status_of_signal(signal))),
        _ => Err("it did not end".into()),
    })
}
