//! `stc run`

use std::ffi::OsString;
use std::io::{BufRead, BufReader, IsTerminal, Read};
use std::path::Path;

use crate::Language;
use crate::failure::{Failure, Outcome, SOURCE_ERROR};
use crate::host::program::Runnable;
use clap::Parser;

use super::arguments::{Cli, Command, Program, Run};
use super::backtrace;
use super::loading::LoadingNotice;
use super::messages::Messages;
use super::{files, search};
use crate::Target;
use crate::host::gst::{Gst, Loaded, Mode};
use crate::host::trace::Trace;
use crate::host::{pharo, plain, squeak};
use crate::project::Project;

pub fn run(arguments: &Run, messages: &Messages) -> Outcome {
    let project = match &arguments.program.files[..] {
        // A script is the same wherever it is started from.
        [script, ..] if is_script(script) => Project::of_file(script)?,
        files => Project::find(files)?,
    };
    let mut options = arguments.reading.options(&project, arguments.to)?;
    options.renames.clone_from(&arguments.renames.rename);
    if matches!(options.target, Target::JavaScript | Target::Scheme) && arguments.host.image.is_some() {
        return Err(Failure::Trouble("only a Smalltalk has an image".into()));
    }
    let language = project.language(arguments.origin.from);
    let program = program(&arguments.program, &project, language)?;
    messages.note_inner_projects(&project, &program.files);
    let sources = files::read_program(&program, language)?;

    let image = arguments.host.image(&project, options.target);
    let image = image.as_deref();

    if !matches!(options.target, Target::Gst | Target::Squeak) {
        let translation = messages.accept(crate::translate(&sources, &options))?;
        messages.show(translation.warnings());
        return match options.target {
            Target::Pharo => pharo::run(translation.text(), image, &arguments.arguments),
            other => plain::run(other, translation.text(), &arguments.arguments),
        };
    }
    let program = messages.accept(Runnable::new(&sources, &options))?;
    messages.show(&program.warnings);
    let notice = LoadingNotice::new(options.target, messages);
    let trace = match options.target {
        Target::Squeak => {
            squeak::run(&program, &squeak::Installation::find(image)?, &arguments.arguments, || drop(notice))?
        }
        _ => on_gst(&program, image, &arguments.arguments, notice)?,
    };
    let Some(mut trace) = trace else { return Ok(()) };
    program.advise(&mut trace, &sources, &options);
    backtrace::show(&trace, arguments.host.frames(), messages);
    Err(SOURCE_ERROR)
}

/// The program with the sources of each folder in its place. If none is named, it is the project.
fn program(named: &Program, project: &Project, language: Language) -> Outcome<Program> {
    let paths = project.sources().filter(|_| named.is_unnamed()).unwrap_or_else(|| named.files.clone());
    let has_folder = paths.iter().any(|path| path.is_dir());
    let files = if has_folder { search::sources(&paths, language)? } else { paths };
    let program = Program { files, eval: named.eval.clone() };
    let refusal = match program.is_unnamed() {
        true if has_folder => format!("there are no .{} files to run", language.extension()),
        true if std::io::stdin().is_terminal() => {
            "name a file to run, or give `-e CODE`; `stc repl` takes entries one by one".into()
        }
        _ => return Ok(program),
    };
    Err(Failure::Trouble(refusal))
}

/// Answers the error that stopped the program, if one did.
fn on_gst(
    program: &Runnable,
    image: Option<&Path>,
    arguments: &[OsString],
    notice: LoadingNotice,
) -> Outcome<Option<Box<Trace>>> {
    let mut gst = Gst::start(image, Mode::Program(arguments))?;
    let mut loaded = gst.load_definitions("", program)?;
    drop(notice);
    if !matches!(loaded, Loaded::Failed(_)) {
        loaded = gst.load("", &program.statements, "")?;
    }
    if !matches!(loaded, Loaded::Failed(_)) {
        loaded = gst.finish()?;
    }
    Ok(if let Loaded::Failed(trace) = loaded { Some(trace) } else { None })
}

/// The command line, with a `--` put in if it is that of a script with arguments.
///
/// The system runs `./tool a b` as `stc run ./tool a b`. So what follows a file that starts with
/// `#!` belongs to the program, unless it makes sense as options and further `.stc` files.
pub fn with_script_arguments(mut words: Vec<OsString>) -> Vec<OsString> {
    if words.get(1).is_none_or(|word| word != "run") {
        return words;
    }
    let own = words.iter().take_while(|word| *word != "--").count();
    let Some(script) = (2..own.saturating_sub(1)).find(|&index| is_script(Path::new(&words[index]))) else {
        return words;
    };
    let makes_sense = match Cli::try_parse_from(&words).map(|cli| cli.command) {
        Ok(Some(Command::Run(run))) => run.program.files.iter().all(|file| {
            file == &words[script] || files::is_source(file, run.origin.from.unwrap_or_default())
        }),
        _ => false,
    };
    if !makes_sense {
        words.insert(script + 1, "--".into());
    }
    words
}

fn is_script(path: &Path) -> bool {
    let mut line = String::new();
    let read = |file: std::fs::File| BufReader::new(file.take(256)).read_line(&mut line);
    path.is_file()
        && std::fs::File::open(path).and_then(read).is_ok()
        && line.starts_with("#!")
        && line.contains(" run")
}
