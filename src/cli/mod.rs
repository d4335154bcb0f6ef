//! The command line: one module for each subcommand, and the pieces that they share.

mod arguments;
mod build;
mod check;
mod files;
mod host;
mod manual;
mod messages;
mod repl;
mod run;
mod search;
mod translate;

use std::process::ExitCode;

use arguments::{Cli, Command};
use messages::Messages;

/// Why a command did not succeed.
#[derive(Debug)]
pub enum Failure {
    /// The errors have been shown, and the exit status is this.
    Status(u8),
    /// A mistake in usage or a failure of I/O, in one line. The exit status is 2.
    Trouble(String),
}

/// The exit status for errors in the source, and in the program that it is.
const SOURCE_ERROR: Failure = Failure::Status(1);

type Outcome<T = ()> = Result<T, Failure>;

pub fn main() -> ExitCode {
    let cli = Cli::from_words(run::with_script_arguments(std::env::args_os().collect()));
    let messages = Messages::new(&cli.messages);
    let outcome = match &cli.command {
        None => translate::translate(&cli.translate, &messages),
        Some(Command::Prelude(arguments)) => translate::prelude(arguments, &messages),
        Some(Command::Run(arguments)) => run::run(arguments, &messages),
        Some(Command::Repl(arguments)) => repl::repl(arguments, &messages),
        Some(Command::Build(arguments)) => build::build(arguments, &messages),
        Some(Command::Completions { shell }) => manual::completions(*shell),
        Some(Command::Man) => manual::man(),
        Some(Command::Check(arguments)) => check::check(arguments, &messages),
    };
    ExitCode::from(outcome.map_or_else(|failure| messages.failure(failure), |()| 0))
}
