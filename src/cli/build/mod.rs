//! `stc build`

mod folder;
mod progress;
mod watch;

use std::time::Instant;

use crate::Options;
use crate::failure::{Failure, Outcome};

use super::arguments::Build;
use super::messages::{Messages, count};
use super::{files, search};
use progress::Progress;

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
    watch::watch(&arguments.paths, || {
        if let Err(failure) = once(arguments, &options, messages) {
            messages.failure(failure);
        }
    })
}

fn once(arguments: &Build, options: &Options, messages: &Messages) -> Outcome {
    let (started, folder) = (Instant::now(), &arguments.out_dir);
    let progress = Progress::new();
    progress.stage("Translating", 1);
    let paths = search::sources(&arguments.paths)?;
    let result = crate::build(&files::read_all(&paths)?, options);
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
