//! `stc import`

use std::collections::{BTreeMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::arguments::Import;
use super::messages::{Messages, count};
use super::progress::Progress;
use super::{files, search};
use crate::Language;
use crate::diagnostic::Code;
use crate::diagnostic::catalogue::smalltalk::UNZIP;
use crate::failure::{Failure, Outcome, SOURCE_ERROR, trouble};
use crate::project::Project;
use crate::read::smalltalk::unsupported::{is_in_file_tree, is_zip};
use crate::write::stc::spell::Counts;
use crate::{Diagnostic, Error};

/// So many files are worked on before their messages are shown, in order.
const BATCH: usize = 256;

/// The extensions of files that hold Smalltalk in a format that stc does not read.
const UNREAD_EXTENSIONS: [&str; 6] = ["cls", "pac", "pax", "gs", "mcz", "star"];

struct Task {
    source: PathBuf,
    /// `None` is standard output.
    output: Option<PathBuf>,
}

/// What became of a file that could be read and written.
enum Done {
    Imported(Counts, Vec<Diagnostic>),
    Refused(Error),
    /// It is one of the many files of a FileTree package, which all get the same error.
    InFileTree(Error),
}

#[derive(Default)]
struct Totals {
    files: usize,
    counts: Counts,
    warnings: usize,
    failures: usize,
    status: u8,
    has_shown_file_tree: bool,
}

pub fn import(arguments: &Import, messages: &Messages) -> Outcome {
    let tasks = tasks(arguments)?;
    note_unread_files(&arguments.paths, messages);
    if tasks.is_empty() {
        return Err(Failure::Trouble("there are no .st or .cs files to import".into()));
    }
    let progress = Progress::new();
    progress.stage("Importing", tasks.len());
    // Only `allow` matters to an import, so a project with mistakes does not stop one.
    let mut allowed = Project::find(&arguments.paths).unwrap_or_default().options_for_text().allowed;
    allowed.extend(&arguments.warnings.allow);
    let mut totals = Totals::default();
    for batch in tasks.chunks(BATCH) {
        let results: Vec<_> =
            batch.par_iter().map(|task| perform(task, arguments)).inspect(|_| progress.step()).collect();
        progress.hidden(|| results.into_iter().for_each(|result| totals.add(result, &allowed, messages)));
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
    let sources = search::sources(&arguments.paths, Language::Smalltalk)?;
    let all: HashSet<PathBuf> = sources.iter().cloned().collect();
    for source in sources {
        if files::is_stdin(&source) {
            return Err(Failure::Trouble(
                "standard input has no name to give its output; leave out `--out-dir`".into(),
            ));
        }
        let path = folder.join(own_path(&source, &arguments.paths));
        // Beside `X.st`, the change set `X.cs` becomes `X.cs.stc`.
        let has_twin = source.extension().is_some_and(|extension| extension == "cs")
            && all.contains(&source.with_extension("st"));
        let output = path.with_extension(if has_twin { "cs.stc" } else { "stc" });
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

/// Names the files below the folders among `paths` that the search passes over, though they hold Smalltalk.
pub(super) fn note_unread_files(paths: &[PathBuf], messages: &Messages) {
    let mut by_extension = BTreeMap::<&str, Vec<PathBuf>>::new();
    let unread_extension = |path: &Path| {
        let extension = path.extension()?;
        UNREAD_EXTENSIONS.into_iter().find(|unread| extension.eq_ignore_ascii_case(unread))
    };
    let folders: Vec<PathBuf> = paths.iter().filter(|path| path.is_dir()).cloned().collect();
    for path in search::matching(&folders, &|path| unread_extension(path).is_some()).unwrap_or_default() {
        if let Some(extension) = unread_extension(&path).filter(|_| !paths.contains(&path)) {
            by_extension.entry(extension).or_default().push(path);
        }
    }
    for (extension, files) in by_extension {
        let others = match files.len() - 1 {
            0 => String::new(),
            more => format!(" and {more} more"),
        };
        let first = files[0].display();
        messages.note(&format!("stc: passing over {first}{others}; stc does not read .{extension} files"));
    }
}

fn own_path<'p>(source: &'p Path, named: &[PathBuf]) -> &'p Path {
    let below = |folder: &PathBuf| {
        source.strip_prefix(folder.strip_prefix(".").unwrap_or(folder)).ok().filter(|own| own.is_relative())
    };
    let own = named.iter().filter(|path| path.is_dir()).find_map(below);
    own.unwrap_or(Path::new(source.file_name().unwrap_or_default()))
}

fn perform(task: &Task, arguments: &Import) -> Outcome<Done> {
    let (name, bytes) = (files::name(&task.source), files::read_bytes(&task.source)?);
    if is_zip(&bytes) {
        return Err(Failure::Trouble(format!("{name}: this is a zip archive; {UNZIP}")));
    }
    let imported = match crate::import(&files::decode(&name, bytes, Language::Smalltalk)?) {
        Ok(imported) => imported,
        Err(error) if is_in_file_tree(&task.source) => return Ok(Done::InFileTree(error)),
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
    fn add(&mut self, result: Outcome<Done>, allowed: &[Code], messages: &Messages) {
        let failure = match result {
            Ok(Done::Imported(counts, mut warnings)) => {
                warnings.retain(|warning| allowed.iter().all(|code| code.id() != warning.code()));
                messages.show(&warnings);
                self.files += 1;
                self.warnings += warnings.len();
                self.counts.classes += counts.classes;
                self.counts.methods += counts.methods;
                self.counts.backquotes += counts.backquotes;
                return;
            }
            Ok(Done::InFileTree(_)) if std::mem::replace(&mut self.has_shown_file_tree, true) => SOURCE_ERROR,
            Ok(Done::Refused(error) | Done::InFileTree(error)) => {
                messages.accept::<()>(Err(error)).err().unwrap_or(SOURCE_ERROR)
            }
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
