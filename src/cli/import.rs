//! `stc import`

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::arguments::Import;
use super::messages::{Messages, count};
use super::progress::Progress;
use super::{files, search};
use crate::Language;
use crate::failure::{Failure, Outcome, SOURCE_ERROR, trouble};
use crate::write::stc::spell::Counts;
use crate::{Diagnostic, Error};

/// So many files are worked on before their messages are shown, in order.
const BATCH: usize = 256;

struct Task {
    source: PathBuf,
    /// `None` is standard output.
    output: Option<PathBuf>,
}

/// What became of a file that could be read and written.
enum Done {
    Imported(Counts, Vec<Diagnostic>),
    Refused(Error),
}

#[derive(Default)]
struct Totals {
    files: usize,
    counts: Counts,
    warnings: usize,
    failures: usize,
    status: u8,
}

pub fn import(arguments: &Import, messages: &Messages) -> Outcome {
    let (tasks, progress) = (tasks(arguments)?, Progress::new());
    progress.stage("Importing", tasks.len());
    let mut totals = Totals::default();
    for batch in tasks.chunks(BATCH) {
        let results: Vec<_> =
            batch.par_iter().map(|task| perform(task, arguments)).inspect(|_| progress.step()).collect();
        progress.hidden(|| results.into_iter().for_each(|result| totals.add(result, messages)));
    }
    drop(progress);
    messages.note(&totals.to_string());
    if totals.status == 0 { Ok(()) } else { Err(Failure::Status(totals.status)) }
}

/// A file below a folder keeps its path from there.
fn tasks(arguments: &Import) -> Outcome<Vec<Task>> {
    let Some(folder) = &arguments.out_dir else {
        return match &arguments.paths[..] {
            [only] if !only.is_dir() => Ok(vec![Task { source: only.clone(), output: None }]),
            _ => Err(Failure::Trouble(
                "only one file can go to standard output; name a folder with `--out-dir`".into(),
            )),
        };
    };
    let (mut tasks, mut taken) = (Vec::new(), HashSet::new());
    for source in search::sources(&arguments.paths, Language::Smalltalk)? {
        if files::is_stdin(&source) {
            return Err(Failure::Trouble(
                "standard input has no name to give its output; leave out `--out-dir`".into(),
            ));
        }
        let output = folder.join(own_path(&source, &arguments.paths)).with_extension("stc");
        if !taken.insert(output.to_string_lossy().to_lowercase()) {
            return Err(Failure::Trouble(format!(
                "two files would both become {}; import them apart",
                output.display()
            )));
        }
        tasks.push(Task { source, output: Some(output) });
    }
    Ok(tasks)
}

fn own_path<'p>(source: &'p Path, named: &[PathBuf]) -> &'p Path {
    let below = |folder: &PathBuf| {
        source.strip_prefix(folder.strip_prefix(".").unwrap_or(folder)).ok().filter(|own| own.is_relative())
    };
    let own = named.iter().filter(|path| path.is_dir()).find_map(below);
    own.unwrap_or(Path::new(source.file_name().unwrap_or_default()))
}

fn perform(task: &Task, arguments: &Import) -> Outcome<Done> {
    let imported = match crate::import(&files::read(&task.source, Language::Smalltalk)?) {
        Ok(imported) => imported,
        Err(error) => return Ok(Done::Refused(error)),
    };
    match &task.output {
        None => files::print(imported.text())?,
        Some(_) if imported.text().is_empty() => {}
        Some(path) => store(path, imported.text(), arguments)?,
    }
    Ok(Done::Imported(imported.counts, imported.warnings().to_vec()))
}

fn store(path: &Path, text: &str, arguments: &Import) -> Outcome {
    if path.symlink_metadata().is_ok() {
        if path.is_file() && fs::read(path).is_ok_and(|old| old == text.as_bytes()) {
            return Ok(());
        } else if !arguments.force {
            return Err(Failure::Trouble(format!(
                "{} is there already, and differs; `--force` overwrites it",
                path.display()
            )));
        }
    }
    let folder = path.parent().unwrap_or(Path::new("."));
    fs::create_dir_all(folder).map_err(|error| trouble("make", folder, &error))?;
    files::replace(path, text)
}

impl Totals {
    fn add(&mut self, result: Outcome<Done>, messages: &Messages) {
        let failure = match result {
            Ok(Done::Imported(counts, warnings)) => {
                messages.show(&warnings);
                self.files += 1;
                self.warnings += warnings.len();
                self.counts.classes += counts.classes;
                self.counts.methods += counts.methods;
                self.counts.backquotes += counts.backquotes;
                return;
            }
            Ok(Done::Refused(error)) => messages.accept::<()>(Err(error)).err().unwrap_or(SOURCE_ERROR),
            Err(failure) => failure,
        };
        self.failures += 1;
        self.status = self.status.max(messages.failure(failure));
    }
}

impl std::fmt::Display for Totals {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Counts { classes, methods, backquotes } = self.counts;
        let parts = [
            count(classes, "class", "classes"),
            count(methods, "method", "methods"),
            count(backquotes, "backquote", "backquotes"),
            count(self.warnings, "warning", "warnings"),
        ];
        write!(f, "Imported {}: {}", count(self.files, "file", "files"), parts.join(", "))?;
        if self.failures > 0 {
            write!(f, "; {} failed", count(self.failures, "file", "files"))
        } else {
            Ok(())
        }
    }
}
