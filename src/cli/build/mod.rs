//! `stc build`

mod folder;
mod tonel;

use std::path::{Path, PathBuf};
use std::time::Instant;

use crate::Language;
use crate::Options;
use crate::failure::{Failure, Outcome};
use crate::project::Project;

use super::arguments::Build;
use super::messages::{Messages, count};
use super::progress::Progress;
use super::{files, import, options, search, watch};

/// What the flags and the project together ask for.
struct Plan {
    project: Project,
    paths: Vec<PathBuf>,
    language: Language,
    folder: PathBuf,
    options: Options,
}

pub fn build(arguments: &Build, messages: &Messages) -> Outcome {
    let plan = Plan::new(arguments)?;
    // Options that do not go together would fail every round of a watch.
    messages.accept(crate::build(&[], &plan.options))?;
    if !arguments.watch {
        return once(&plan, messages);
    }
    let settings = Project::find(&arguments.paths)?.own_files();
    let inputs = || {
        [Plan::new(arguments).and_then(|plan| plan.sources()).unwrap_or_default(), settings.clone()].concat()
    };
    watch::watch(&plan.paths, inputs, || {
        if let Err(failure) = Plan::new(arguments).and_then(|plan| once(&plan, messages)) {
            messages.failure(failure);
        }
        Ok(())
    })
}

impl Plan {
    fn new(arguments: &Build) -> Outcome<Self> {
        let project = Project::find(&arguments.paths)?;
        let mut options = arguments.system.options_for_folder(&project)?;
        arguments.layout.apply(&mut options);
        arguments.reading.apply(&mut options);
        let paths = options::paths(&arguments.paths, &project)?;
        if paths.iter().any(|path| files::is_stdin(path)) {
            return Err(Failure::Trouble("a build takes files and folders, not standard input".into()));
        }
        let folder = arguments.out_dir.clone().or_else(|| project.out_dir());
        let folder = folder
            .ok_or_else(|| Failure::Trouble("name the folder to write to, with `--out-dir DIR`".into()))?;
        Ok(Self { paths, language: project.language(arguments.origin.from), folder, options, project })
    }

    /// Smalltalk that the build has written itself is no source.
    fn sources(&self) -> Outcome<Vec<PathBuf>> {
        let mut found = search::sources(&self.paths, self.language)?;
        let is_in =
            |folder: &Path, path: &Path| path.canonicalize().is_ok_and(|real| real.starts_with(folder));
        if self.language == Language::Smalltalk
            && let Ok(folder) = self.folder.canonicalize()
            && !self.paths.iter().any(|path| is_in(&folder, path))
        {
            found.retain(|path| !is_in(&folder, path));
        }
        Ok(found)
    }
}

fn once(plan: &Plan, messages: &Messages) -> Outcome {
    let (started, folder) = (Instant::now(), &plan.folder);
    let progress = Progress::new();
    progress.stage("Translating", 1);
    let paths = plan.sources()?;
    if plan.language == Language::Smalltalk {
        progress.hidden(|| import::note_unread_files(&plan.paths, messages));
    }
    if paths.is_empty() && plan.language == Language::Smalltalk {
        return Err(Failure::Trouble("there are no .st or .cs files to build".into()));
    }
    progress.hidden(|| messages.note_inner_projects(&plan.project, &paths));
    let result = crate::build(&files::read_all(&paths, plan.language)?, &plan.options);
    let project = progress.hidden(|| {
        let project = messages
            .accept(result)
            .inspect_err(|_| messages.note(&format!("Build failed; {} is as it was", folder.display())))?;
        messages.show(project.warnings());
        Ok(project)
    })?;
    let changes = folder::update(folder, project.files(), &progress, messages)?;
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
