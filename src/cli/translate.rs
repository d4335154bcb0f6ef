//! `stc FILE...` and `stc prelude`.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use clap::CommandFactory;
use same_file::Handle;

use super::arguments::{Cli, Prelude, Program, Translate};
use super::files::{self, guard};
use super::messages::{Messages, say};

use crate::diagnostic::spelling::Speller;
use crate::failure::{Failure, Outcome};
use crate::project::Project;
use crate::{Source, Target};

pub fn translate(arguments: &Translate, messages: &Messages) -> Outcome {
    let program = &arguments.program;
    if program.is_unnamed() && std::io::stdin().is_terminal() {
        say(&Cli::command().render_help().to_string());
        return Err(Failure::Status(2));
    }
    let project = Project::find(&program.files)?;
    let mut options = arguments.system.options_for_file(&project)?;
    arguments.layout.apply(&mut options);
    arguments.reading.apply(&mut options);
    options.renames.clone_from(&arguments.renames.rename);
    let output = arguments.output.as_deref().filter(|path| !files::is_stdin(path));
    let sources = files::read_program(program, project.language(arguments.origin.from))
        .map_err(|failure| with_command_meant(failure, program))?;
    if let Some(path) = output {
        if is_input(path, program, &sources) {
            return Err(Failure::Trouble(format!("refusing to overwrite the input file {}", path.display())));
        }
        if options.target != Target::Scheme || !guard::is_scheme(path) {
            files::spare_source(path, "`-o` names the output")?;
        }
    }
    let translation = messages.accept(crate::translate(&sources, &options))?;
    messages.show(translation.warnings());
    match output {
        Some(path) => write_output(path, translation.text(), program),
        None => files::print(translation.text()),
    }
}

fn write_output(path: &Path, text: &str, program: &Program) -> Outcome {
    let words: Vec<_> = std::env::args_os().collect();
    let has_text = || std::fs::read(path).is_ok_and(|old| old == text.as_bytes());
    if guard::is_first_of_pattern(path, &program.files, &words) && !has_text() {
        return Err(guard::refusal(path, "if it is the output, put `-o` after the files to translate"));
    }
    files::replace(path, text)
}

/// Any first word that is no command is taken for a file. If it cannot be read, this adds what may have been meant.
fn with_command_meant(failure: Failure, program: &Program) -> Failure {
    let (Failure::Trouble(text), Some(first)) = (&failure, program.files.first()) else { return failure };
    if first.is_dir() {
        return Failure::Trouble(format!("{text}; `stc build` converts a folder, and `stc run` runs one"));
    }
    let cli = Cli::command();
    let commands = cli.get_subcommands().map(clap::Command::get_name);
    let word = first.to_str().filter(|_| !first.exists());
    match word.and_then(|word| Speller::default().similar(word, commands)) {
        Some(command) => Failure::Trouble(format!("{text}; did you mean `stc {command}`?")),
        None => failure,
    }
}

/// Whether `output` is one of the program's files under any name, standard input and loaded files included.
fn is_input(output: &Path, program: &Program, sources: &[Source]) -> bool {
    let Some(output) = output.is_file().then(|| Handle::from_path(output).ok()).flatten() else {
        return false;
    };
    let loaded = sources.iter().map(|source| Path::new(source.name()));
    let named = program
        .files
        .iter()
        .map(PathBuf::as_path)
        .chain(loaded)
        .filter(|path| path.is_file())
        .map(Handle::from_path);
    let reads_stdin = program.files.iter().any(|path| files::is_stdin(path)) || program.is_unnamed();
    named.chain(reads_stdin.then(Handle::stdin)).flatten().any(|input| input == output)
}

pub fn prelude(arguments: &Prelude, messages: &Messages) -> Outcome {
    let options = arguments.system.options_for_file(&Project::find(&[])?)?;
    files::print(&messages.accept(crate::prelude(&options))?)
}
