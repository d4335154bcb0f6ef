//! The arguments of every command. Help, the man page and completions are made from these.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::error::ErrorKind;
use clap::parser::ValueSource;
use clap::{Args, ColorChoice, CommandFactory, FromArgMatches, Parser, Subcommand, ValueEnum, ValueHint};

use crate::diagnostic::Code;
use crate::diagnostic::catalogue::project::warning_to_allow;
use crate::{Format, Language, Target};

const EXAMPLES: &str = "\
Examples:
  stc setup                                Get GNU Smalltalk and Squeak
  stc program.stc | gst                    Run on GNU Smalltalk
  stc --to squeak program.stc -o out.st    Make a file to file in
  stc --no-prelude -e 'c.reverse.at(n)'    See what an expression means
  stc run program.stc                      Run, with errors at .stc lines
  stc build src --out-dir st --to pharo    Convert a folder to Tonel

An stc.toml in the folder or above it gives defaults for the flags and the sources.

Exit status: 0 on success, 1 for errors in the source, 2 for usage and I/O errors.";

/// Translate C-Smalltalk, a C-like notation for Smalltalk
#[derive(Parser)]
#[command(name = "stc", version, after_help = EXAMPLES, max_term_width = 100)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub translate: Translate,
    #[command(flatten)]
    pub messages: MessageStyle,
}

// Flags are built only for the command that is used. A doc comment on a group of them would then become its summary.
#[derive(Subcommand)]
#[command(defer = true)]
pub enum Command {
    /// Translate a program and run it, with errors reported at their .stc lines
    #[command(
        after_help = "Examples:\n  stc run program.stc -- first second\n  stc run --to squeak --image Squeak.image -e '6.factorial.postln'"
    )]
    Run(Run),
    /// Run the SUnit tests of a program, without its top-level statements
    #[command(
        after_help = "Examples:\n  stc test --filter Desk --watch\n  stc test src tests --timeout 10 --junit report.xml"
    )]
    Test(Test),
    /// Evaluate entries one by one in a live gst
    #[command(after_help = "Example:\n  echo '3.max(4)' | stc repl")]
    Repl(Repl),
    /// Get GNU Smalltalk and Squeak into stc's data folder, without root
    #[command(after_help = "Examples:\n  stc setup\n  stc setup --mirror https://mirror.example/debian")]
    Setup(Setup),
    /// Convert folders of sources to one file for each class
    #[command(
        after_help = "Examples:\n  stc build src --out-dir st && gst st/load.st\n  stc build src --out-dir tonel --to pharo --package Shop --watch"
    )]
    Build(Build),
    /// Report errors and warnings, and write nothing
    #[command(after_help = "Example:\n  stc check src --deny-warnings")]
    Check(Check),
    /// Ask your image for its classes and selectors, so that check knows them
    #[command(
        after_help = "Examples:\n  stc index --to squeak --image Work.image\n  stc index --to pharo --script"
    )]
    Index(Index),
    /// Lay out sources in the one style
    #[command(after_help = "Examples:\n  stc fmt src\n  stc fmt --check src")]
    Fmt(Fmt),
    /// Turn files of Smalltalk into C-Smalltalk
    #[command(after_help = "Examples:\n  stc import Shop.st\n  stc import tonel --out-dir src")]
    Import(Import),
    /// Serve an editor with the Language Server Protocol, on standard input and output
    #[command(after_help = "Example:\n  stc lsp")]
    Lsp {
        /// Some editors pass this; there is no other way to serve
        #[arg(long)]
        stdio: bool,
    },
    /// Print the whole prelude, to load into an image once
    #[command(after_help = "Example:\n  stc prelude --to squeak > prelude.st")]
    Prelude(Prelude),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  stc completions bash > ~/.local/share/bash-completion/completions/stc"
    )]
    Completions {
        /// The shell to complete in
        shell: clap_complete::Shell,
    },
    /// Print the man page
    #[command(after_help = "Example:\n  stc man > ~/.local/share/man/man1/stc.1")]
    Man,
}

#[derive(Args)]
pub struct Translate {
    #[command(flatten)]
    pub program: Program,
    /// Write to FILE instead of standard output
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub origin: Origin,
    #[command(flatten)]
    pub system: System,
    #[command(flatten)]
    pub layout: Layout,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub renames: Renames,
}

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    pub program: Program,
    /// The system to run on [default: gst]
    #[arg(long, value_name = "TARGET", value_parser = targets())]
    pub to: Option<Target>,
    #[command(flatten)]
    pub host: Host,
    #[command(flatten)]
    pub origin: Origin,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub renames: Renames,
    /// The program's own arguments, which it sees as `Smalltalk.arguments`
    #[arg(last = true, value_name = "ARGS")]
    pub arguments: Vec<OsString>,
}

#[derive(Args)]
pub struct Test {
    /// Files, and folders to search for .stc files [default: the project's]
    #[arg(value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub paths: Vec<PathBuf>,
    /// Run only the tests that have TEXT in their name, which is `Class.selector`
    #[arg(long, value_name = "TEXT")]
    pub filter: Option<String>,
    /// Stop a test that takes longer, and go on with the next
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Run again whenever a source changes
    #[arg(long)]
    pub watch: bool,
    /// Write a report in JUnit's XML too
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub junit: Option<PathBuf>,
    /// Show what the tests that pass have printed too
    #[arg(long)]
    pub show_output: bool,
    /// The system to run on, gst or squeak [default: gst]
    #[arg(long, value_name = "TARGET", value_parser = targets())]
    pub to: Option<Target>,
    #[command(flatten)]
    pub host: Host,
    #[command(flatten)]
    pub reading: Reading,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let number = text.strip_suffix('s').unwrap_or(text).parse().ok().filter(|&number| number > 0.0);
    number
        .and_then(|number| Duration::try_from_secs_f64(number).ok())
        .ok_or("write a number of seconds above 0")
}

#[derive(Args)]
pub struct Repl {
    #[command(flatten)]
    pub host: Host,
    #[command(flatten)]
    pub reading: Reading,
    /// Show prompts even on a pipe, as editors want
    #[arg(long)]
    pub prompt: bool,
}

#[derive(Args)]
pub struct Index {
    /// The system to ask [default: gst]
    #[arg(long, value_name = "TARGET", value_parser = targets())]
    pub to: Option<Target>,
    /// The image to ask; it is not changed [for Squeak, default: $STC_SQUEAK_IMAGE]
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub image: Option<PathBuf>,
    /// Only print the query, to paste into a system that stc cannot drive
    #[arg(long, conflicts_with = "image")]
    pub script: bool,
}

#[derive(Args)]
pub struct Setup {
    /// A Debian mirror that has Debian 11, or a folder with a copy of one [default: apt's]
    #[arg(long, value_name = "URL", value_hint = ValueHint::Url)]
    pub mirror: Option<String>,
    /// Where to put them; stc itself looks only in the default [default: $XDG_DATA_HOME/stc, or ~/.local/share/stc]
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub dir: Option<PathBuf>,
    /// Take the 64-bit gst, with stc's patch for its products, even where the 32-bit one runs
    #[arg(long = "64-bit")]
    pub wants_64_bits: bool,
}

// How a Smalltalk is run.
#[derive(Args)]
pub struct Host {
    /// The image to start from; it is not changed. Squeak and Pharo need one, here or in
    /// $STC_SQUEAK_IMAGE or $STC_PHARO_IMAGE
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub image: Option<PathBuf>,
    /// Show the frames of the system and the prelude in backtraces too
    #[arg(long)]
    pub full_backtrace: bool,
}

#[derive(Args)]
pub struct Build {
    /// Files, and folders to search for .stc files; together one program [default: the project's]
    #[arg(value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub paths: Vec<PathBuf>,
    /// The folder to write to [default in a project: st]
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub out_dir: Option<PathBuf>,
    #[command(flatten)]
    pub origin: Origin,
    #[command(flatten)]
    pub system: System,
    #[command(flatten)]
    pub layout: Layout,
    #[command(flatten)]
    pub reading: Reading,
    /// Build again whenever a source changes
    #[arg(long)]
    pub watch: bool,
}

#[derive(Args)]
pub struct Check {
    /// Files, and folders to search for .stc files; together one program. `-` is standard input
    #[arg(value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub paths: Vec<PathBuf>,
    /// Fail on warnings too
    #[arg(long)]
    pub deny_warnings: bool,
    #[command(flatten)]
    pub origin: Origin,
    /// The system to check for [default: gst]
    #[arg(long, value_name = "TARGET", value_parser = targets())]
    pub to: Option<Target>,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub struct Fmt {
    /// Files, and folders to search for .stc files. `-` filters standard input
    #[arg(value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub paths: Vec<PathBuf>,
    /// Change nothing, but list the files that would change, and fail if there are any
    #[arg(long)]
    pub check: bool,
    #[command(flatten)]
    pub compat: Compat,
}

#[derive(Args)]
pub struct Import {
    /// Files, and folders to search for .st and .cs files. `-` is standard input
    #[arg(value_name = "PATH", required = true, value_hint = ValueHint::AnyPath)]
    pub paths: Vec<PathBuf>,
    /// The folder to write to; without it, one file goes to standard output
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub out_dir: Option<PathBuf>,
    /// Overwrite files that differ
    #[arg(long)]
    pub force: bool,
    #[command(flatten)]
    pub warnings: Warnings,
}

#[derive(Args)]
pub struct Origin {
    /// The language of the sources [default: stc]
    #[arg(long, value_name = "LANGUAGE", value_parser = one_of(&Language::ALL, &[]))]
    pub from: Option<Language>,
}

/// Takes the name of one of the `shown` or the `hidden` choices.
fn one_of<T: Copy + Send + Sync + 'static>(
    shown: &'static [(&'static str, T)],
    hidden: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    let names = shown
        .iter()
        .map(|own| PossibleValue::new(own.0))
        .chain(hidden.iter().map(|own| PossibleValue::new(own.0).hide(true)));
    let named = move |name: String| {
        shown.iter().chain(hidden).find(|own| own.0 == name).map_or(shown[0].1, |own| own.1)
    };
    PossibleValuesParser::new(names).map(named)
}

fn targets() -> impl TypedValueParser<Value = Target> {
    one_of(&Target::ALL, &[Target::ALIAS])
}

#[derive(Args)]
pub struct Prelude {
    #[command(flatten)]
    pub system: System,
}

// Where a program comes from.
#[derive(Args)]
pub struct Program {
    /// The files of one program; `run` takes folders too. With none, or `-`, standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,
    /// Take CODE as the program, after any files
    #[arg(short, long, value_name = "CODE", allow_hyphen_values = true)]
    pub eval: Vec<String>,
}

#[derive(Args)]
pub struct System {
    /// The system to translate for [default: gst]
    #[arg(long, value_name = "TARGET", value_parser = targets())]
    pub to: Option<Target>,
    /// How to write classes [default: bracket for gst, tonel in a build for Pharo, else chunk]
    #[arg(long, value_parser = one_of(&Format::ALL, &[]))]
    pub format: Option<Format>,
}

#[derive(Args)]
pub struct Layout {
    /// Leave out the support code that the program uses
    #[arg(long)]
    pub no_prelude: bool,
    /// The category of classes and extension methods [default: Stc]
    #[arg(long, value_name = "NAME")]
    pub package: Option<String>,
    /// The column at which to break long lines [default: 80]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub width: Option<u32>,
    /// Write only ASCII, as Squeak 6 needs of a script on its command line
    #[arg(long)]
    pub ascii: bool,
}

// How the notation is taken.
#[derive(Args)]
pub struct Reading {
    #[command(flatten)]
    pub compat: Compat,
    /// Write `,` for `++`, `value:` for a call and so on, wherever the meaning is known
    #[arg(long, overrides_with = "no_direct")]
    pub direct: bool,
    /// Do not, whatever stc.toml says
    #[arg(long)]
    pub no_direct: bool,
    #[command(flatten)]
    pub warnings: Warnings,
}

#[derive(Args)]
pub struct Warnings {
    /// Turn off the warning with this code, such as W0101; repeatable
    #[arg(long, value_name = "CODE", value_delimiter = ',', value_parser = warning_to_allow)]
    pub allow: Vec<Code>,
}

#[derive(Args)]
pub struct Compat {
    /// Read the source as another tool does
    #[arg(long, value_name = "TOOL", value_parser = ["stsc3", "none"])]
    pub compat: Option<String>,
}

#[derive(Args)]
pub struct Renames {
    /// In JavaScript and Scheme, call the function NAME for SELECTOR; repeatable
    #[arg(long, value_name = "SELECTOR=NAME", allow_hyphen_values = true, value_parser = rename)]
    pub rename: Vec<(String, String)>,
}

/// Splits at the last `=` that leaves a name, since both sides may be operators.
fn rename(text: &str) -> Result<(String, String), String> {
    let mut splits = text.rmatch_indices('=').map(|(at, _)| (&text[..at], &text[at + 1..]));
    let (selector, name) = splits
        .find(|(selector, name)| !selector.is_empty() && !name.is_empty())
        .ok_or("write it as in `at:put:=set`")?;
    Ok((selector.into(), name.into()))
}

#[derive(Args)]
pub struct MessageStyle {
    /// How to show errors and warnings
    #[arg(long, global = true, value_name = "FORMAT", default_value = "human", display_order = 900)]
    pub message_format: MessageFormat,
    /// When to colour them. `auto` is on a terminal, unless NO_COLOR is set
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto", display_order = 901)]
    pub color: ColorChoice,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum MessageFormat {
    Human,
    Short,
    Json,
}

impl Cli {
    /// Parses a command line, or exits with help or a usage error.
    pub fn from_words(words: Vec<OsString>) -> Self {
        let mut command = Self::command();
        let matches = command.try_get_matches_from_mut(words).unwrap_or_else(|error| error.exit());
        // In `stc --to squeak run f.stc` the flag would belong to plain translation, and be lost.
        let is_lost = |argument: &&clap::Arg| {
            !argument.is_global_set()
                && matches.ids().any(|id| id == argument.get_id())
                && matches.value_source(argument.get_id().as_str()) == Some(ValueSource::CommandLine)
        };
        let lost = command.get_arguments().find(is_lost).map(ToString::to_string);
        if let Some((name, lost)) = matches.subcommand_name().zip(lost) {
            command.error(ErrorKind::ArgumentConflict, format!("'{lost}' has to come after '{name}'")).exit();
        }
        Self::from_arg_matches(&matches).unwrap_or_else(|error| error.exit())
    }
}

impl Program {
    /// Whether it is left to standard input by default.
    pub fn is_unnamed(&self) -> bool {
        self.files.is_empty() && self.eval.is_empty()
    }
}
