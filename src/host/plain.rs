//! Runs JavaScript on node and Scheme on Guile. They report their own errors.

use std::ffi::OsString;
use std::process::Command;
use std::time::Duration;

use signal_hook::consts::SIGPIPE;

use super::Scratch;
use super::process::{Child, Event, Events, Tool, ended, status_of_signal};
use crate::failure::Outcome;
use crate::pipeline::Target;

const NODE: Tool = Tool {
    name: "node",
    variable: "STC_NODE",
    advice: "Install Node.js (`apt install nodejs`, `brew install node`)",
};
const GUILE: Tool = Tool {
    name: "guile",
    variable: "STC_GUILE",
    advice: "Install Guile 3 (`apt install guile-3.0`, `brew install guile`)",
};

pub fn run(target: Target, text: &str, arguments: &[OsString]) -> Outcome {
    let (tool, flags, file): (_, &[&str], _) = match target {
        Target::JavaScript => (NODE, &[], "program.cjs"),
        _ => (GUILE, &["--no-auto-compile", "-s"], "program.scm"),
    };
    let mut command = tool.command();
    command.args(flags);
    on_file(&tool, command, file, text, arguments)
}

/// Runs `command` on a file with this name and text, and waits for it.
pub(super) fn on_file(
    tool: &Tool,
    mut command: Command,
    name: &str,
    text: &str,
    arguments: &[OsString],
) -> Outcome {
    let (events, scratch) = (Events::new()?, Scratch::new()?);
    let _child = Child::spawn(tool, command.arg(scratch.write(name, text)?).args(arguments), &events)?;
    match events.next(Duration::MAX) {
        // Nobody reads the output any more.
        Some(Event::Exited(status)) if status == status_of_signal(SIGPIPE) => Ok(()),
        Some(Event::Exited(status)) => ended(status),
        Some(Event::Signal(signal)) => ended(status_of_signal(signal)),
        _ => ended(1),
    }
}
