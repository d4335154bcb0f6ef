//! Sets up Squeak: Debian's virtual machine, and the Etoys image.
//!
//! Unlike gst it runs on the machine's own C library, since its window needs the machine's own X11.

use std::path::Path;
use std::process::{Command, Stdio};

use super::launcher::{Launcher, library_path};
use super::platform::Architecture;
use super::{Setup, Trial};
use crate::failure::{Failure, Outcome, reason_of, trouble};
use crate::host::errand::{Ending, Errand};
use crate::host::program::Runnable;
use crate::host::squeak::{Installation, run_errand};
use crate::{Options, Source, Target};

const FOLDER: &str = "smalltalks";
const MACHINE: &str = "usr/lib/squeak/4.10.2.2614";

const PACKAGES: [&str; 3] = ["squeak-vm", "libpcre3", "etoys"];
/// Most machines have these, and newer. They are taken only if the virtual machine does not load without them.
const COMMON_LIBRARIES: [&str; 5] =
    ["libfreetype6", "libjpeg62-turbo", "libpng16-16", "libbrotli1", "zlib1g"];

const PROOF: &str = "(4294967296 * 4294967296).postln; 3.14.postln";
const PROVEN: &str = "18446744073709551616\n3.14\n";

pub fn set_up(setup: &Setup, build: &Architecture) -> Outcome {
    let (root, installed) = (setup.folder.path(FOLDER), setup.folder.launcher("squeak"));
    let prove_installed =
        || prove(&Installation::new(installed.clone(), setup.folder.path(Installation::ETOYS)));
    let image = Path::new(Installation::ETOYS).strip_prefix(FOLDER).unwrap_or(Path::new(""));
    if root.join(image).is_file() {
        // The image may have the user's work in it, so a new launcher is tried before a new Squeak.
        if !setup.folder.has(&launcher(&root, build)) || load(&installed).is_err() {
            setup.folder.install(&launcher(&root, build), setup.observer)?;
        }
        if prove_installed()?.is_ok() {
            setup.observer.note("Squeak is there already");
            return Ok(());
        }
    }

    let staged = setup.folder.stage(FOLDER)?;
    setup.unpack("Squeak", &PACKAGES, build, &staged)?;
    let trial_launcher = staged.with_extension("sh");
    launcher(&staged, build)
        .write_to(&trial_launcher)
        .map_err(|error| trouble("write", &trial_launcher, &error))?;
    if load(&trial_launcher).is_err() {
        setup.unpack("Squeak's libraries", &COMMON_LIBRARIES, build, &staged)?;
    }
    let cannot_run = |cause: String| {
        Failure::Trouble(format!(
            "gst is ready, but Debian's Squeak, which needs the GNU C library, does not run here ({cause}). Get Squeak from your \
             system's packages or from squeak.org, and set STC_SQUEAK and STC_SQUEAK_IMAGE"
        ))
    };
    load(&trial_launcher).map_err(cannot_run)?;
    prove(&Installation::new(trial_launcher, staged.join(image)).uncached())?.map_err(cannot_run)?;
    setup.folder.commit(FOLDER)?;
    setup.folder.install(&launcher(&root, build), setup.observer)?;
    // This also prepares the image, so that the first `stc run` is quick.
    prove_installed()?.map_err(cannot_run)?;
    setup.observer.note("Squeak is ready, with the Etoys 5 image");
    Ok(())
}

fn launcher(root: &Path, build: &Architecture) -> Launcher {
    let libraries = library_path(build, MACHINE.split('/').count());
    let body = format!(
        "export LD_LIBRARY_PATH={libraries}\nexec \"$root/{MACHINE}/squeakvm\" -plugins \"$root/{MACHINE}/\" \"$@\"\n"
    );
    Launcher::new("squeak", root, &body)
}

/// Whether the virtual machine finds all its libraries.
fn load(launcher: &Path) -> Trial {
    let mut command = Command::new(launcher);
    command.args(["-vm-display-null", "-vm-sound-null", "-version"]).stdin(Stdio::null());
    let output = command.output().map_err(|error| reason_of(&error))?;
    let said = String::from_utf8_lossy(&output.stderr);
    if output.status.success() {
        Ok(())
    } else {
        Err(said.lines().next().unwrap_or("it does not load").into())
    }
}

fn prove(installation: &Installation) -> Outcome<Trial> {
    let options = Options { target: Target::Squeak, ..Options::default() };
    let program = Runnable::new(&[Source::new("<stc>", PROOF)], &options);
    let program = program.map_err(|error| Failure::Trouble(error.to_string()))?;
    let mut printed = Vec::new();
    Ok(match run_errand(&program, installation, &Errand::default(), &mut printed) {
        Ok(Ending::Status(0)) if printed == PROVEN.as_bytes() => Ok(()),
        Ok(Ending::Failed(trace)) => Err(trace.message()),
        Ok(_) => Err(format!("its test of numbers printed `{}`", String::from_utf8_lossy(&printed).trim())),
        Err(Failure::Trouble(cause)) => Err(cause),
        Err(signalled) => return Err(signalled),
    })
}
