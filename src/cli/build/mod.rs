//! `stc build`

mod folder;
mod watch;

use std::path::{Path, PathBuf};
use std::time::Instant;

use crate::Options;
use crate::failure::{Failure, Outcome};

use super::arguments::{Build, Language};
use super::messages::{Messages, count};
use super::progress::Progress;
use super::{files, search};

pub fn build(arguments: &Build, messages: &Messages) -> Outcome {
    let mut options = arguments.system.options();
    arguments.layout.apply(&mut options);
    arguments.reading.apply(&mut options);
    // Options that do not go together would fail every round of a watch.
    messages.accept(crate::build(&[], &options))?;
    if arguments.paths.iter().any(|path| files::is_stdin(path)) {
        return Err(Failure::Trouble("a build takes files and folders, not standard input".into()));
    }
    if !arguments.watch {
        return once(arguments, &options, messages);
    }
    watch::watch(arguments, || {
        if let Err(failure) = once(arguments, &options, messages) {
            messages.failure(failure);
        }
    })
}

/// Smalltalk that the build has written itself is no source.
fn sources(arguments: &Build) -> Outcome<Vec<PathBuf>> {
    let mut paths = search::sources(&arguments.paths, arguments.origin.from)?;
    let is_named = |folder: &Path| {
        arguments.paths.iter().any(|path| path.canonicalize().is_ok_and(|real| real.starts_with(folder)))
    };
    if let Some(folder) = arguments
        .out_dir
        .canonicalize()
        .ok()
        .filter(|folder| arguments.origin.from == Language::Smalltalk && !is_named(folder))
    {
        paths.retain(|path| !path.canonicalize().is_ok_and(|real| real.starts_with(&folder)));
    }
    Ok(paths)
}

fn once(arguments: &Build, options: &Options, messages: &Messages) -> Outcome {
    let (started, folder) = (Instant::now(), &arguments.out_dir);
    let progress = Progress::new();
    progress.stage("Translating", 1);
    let paths = sources(arguments)?;
    let result = crate::build(&files::read_all(&paths, arguments.origin.from)?, options);
    let project = progress.hidden(|| {
        let project = messages
            .accept(result)
            .inspect_err(|_| messages.note(&format!("Build failed; {} is as it was", folder.display())))?;
        messages.show(project.warnings());
        Ok(project)
    })?;
    let changes = folder::update(folder, project.files(), &progress)?;
    drop(progress);
    messages.note(&format!(
        "Built {} into {}: {} written, {} unchanged, {} removed ({:.2} s)",
        count(paths.len(), "source", "sources"),
        folder.display(),
        count(changes.written, "file", "files"),
        project.files().len() - changes.written,
        changes.removed,
        started.elapsed().as_secs_f64()
    ));
    Ok(())
}
