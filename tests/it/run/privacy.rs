//! Other users cannot read the code that stc runs.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use crate::support::{Run, folder, tool};

#[test]
fn the_scratch_folder_is_private() {
    let place = folder(&[("node.sh", "ls -ld \"${1%/*}\"")]);
    let mut command = tool("sh");
    command.args(["-c", "umask 0; exec stc run --to js -e 1"]).env("STC_NODE", "sh node.sh");
    let listing = command.current_dir(&place).run().quiet();
    assert!(listing.starts_with("drwx------"), "{listing}");
}

#[test]
#[ignore = "needs gst"]
fn the_history_is_private() -> Result<(), rexpect::error::Error> {
    let place = folder(&[]);
    let mut command = tool("sh");
    command.args(["-c", "umask 0; exec stc repl"]).env("TERM", "xterm").env("XDG_STATE_HOME", place.path());
    let mut terminal = rexpect::session::spawn_command(command, Some(60_000))?;
    terminal.exp_string("\u{1b}[?2004h")?;
    terminal.send("6 * 7\r")?;
    terminal.flush()?;
    terminal.exp_string("\n42")?;
    terminal.exp_string("\u{1b}[?2004h")?;
    let mode = |name| fs::metadata(place.path().join(name)).unwrap().permissions().mode() & 0o777;
    assert_eq!((mode("stc"), mode("stc/history")), (0o700, 0o600));
    Ok(())
}
