//! The command line: one module for each subcommand, and the pieces that they share.

mod arguments;
#[cfg(feature = "host")]
mod backtrace;
mod build;
mod check;
mod files;
mod format;
mod import;
#[cfg(feature = "host")]
mod index;
#[cfg(feature = "host")]
mod loading;
mod manual;
mod messages;
mod options;
mod progress;
#[cfg(feature = "host")]
mod repl;
#[cfg(feature = "host")]
mod run;
#[cfg(feature = "host")]
mod setup;
#[cfg(feature = "host")]
mod test;
mod timer;
mod translate;
mod watch;

use std::process::ExitCode;

use crate::project::search;
use arguments::{Cli, Command};
use messages::Messages;

/// Runs the `stc` command with the arguments of the process.
pub fn main() -> ExitCode {
    let words = std::env::args_os().collect();
    #[cfg(feature = "host")]
    let words = run::with_script_arguments(words);
    let cli = Cli::from_words(words);
    let messages = Messages::new(&cli.messages);
    let outcome = match &cli.command {
        None => translate::translate(&cli.translate, &messages),
        Some(Command::Prelude(arguments)) => translate::prelude(arguments, &messages),
        #[cfg(feature = "host")]
        Some(Command::Run(arguments)) => run::run(arguments, &messages),
        #[cfg(feature = "host")]
        Some(Command::Repl(arguments)) => repl::repl(arguments, &messages),
        #[cfg(feature = "host")]
        Some(Command::Index(arguments)) => index::index(arguments, &messages),
        #[cfg(feature = "host")]
        Some(Command::Test(arguments)) => test::test(arguments, &messages),
        #[cfg(feature = "host")]
        Some(Command::Setup(arguments)) => setup::setup(arguments, &messages),
        #[cfg(not(feature = "host"))]
        Some(
            Command::Run(_) | Command::Repl(_) | Command::Index(_) | Command::Test(_) | Command::Setup(_),
        ) => Err(crate::failure::Failure::Trouble(
            "this stc was built without the feature `host`, so it translates but cannot run".into(),
        )),
        Some(Command::Build(arguments)) => build::build(arguments, &messages),
        Some(Command::Completions { shell }) => manual::completions(*shell),
        Some(Command::Fmt(arguments)) => format::format(arguments, &messages),
        Some(Command::Import(arguments)) => import::import(arguments, &messages),
        Some(Command::Lsp { .. }) => crate::lsp::serve(),
        Some(Command::Man) => manual::man(),
        Some(Command::Check(arguments)) => check::check(arguments, &messages),
    };
    ExitCode::from(outcome.map_or_else(|failure| messages.failure(failure), |()| 0))
}
