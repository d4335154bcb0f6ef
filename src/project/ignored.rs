//! Which files git ignores. A search passes over them.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use ignore::gitignore::{Gitignore, GitignoreBuilder};

use super::Project;

/// The ignore files that count in one folder, the outermost first. All paths here are real paths.
#[derive(Clone, Default)]
pub struct Rules(Vec<Rc<Gitignore>>);

impl Rules {
    /// The rules that the folders above `folder` bring to a search that starts there.
    pub fn above(folder: &Path) -> Self {
        let top = top_folder(folder);
        let mut steps: Vec<&Path> = folder.ancestors().take_while(|step| step.starts_with(&top)).collect();
        steps.reverse();
        steps.windows(2).fold(Self::default(), |rules, step| {
            let rules = rules.inside(step[0]);
            // The user has asked for this folder, so rules that ignore it as a whole are not about its files.
            if rules.ignore(step[1], true) { Self::default() } else { rules }
        })
    }

    /// The rules for the entries of `folder`, if these are the rules for the folder itself.
    pub fn inside(mut self, folder: &Path) -> Self {
        if is_repository(folder) {
            self.0.clear();
            self.add(folder, ".git/info/exclude");
        }
        self.add(folder, ".gitignore");
        self
    }

    fn add(&mut self, folder: &Path, name: &str) {
        let file = folder.join(name);
        if file.is_file() {
            let mut builder = GitignoreBuilder::new(folder);
            // Like git, this passes over a line that is no pattern.
            builder.add(file);
            self.0.extend(builder.build().ok().map(Rc::new));
        }
    }

    /// The innermost file that has a pattern for `path` decides. `None` if none has.
    pub fn verdict(&self, path: &Path, is_folder: bool) -> Option<bool> {
        let mut matches = self.0.iter().rev().map(|file| file.matched(path, is_folder));
        matches.find(|found| !found.is_none()).map(|found| found.is_ignore())
    }

    fn ignore(&self, path: &Path, is_folder: bool) -> bool {
        self.verdict(path, is_folder) == Some(true)
    }
}

fn is_repository(folder: &Path) -> bool {
    folder.join(".git").exists() || folder.join(".jj").is_dir()
}

/// The outermost folder whose `.gitignore` counts for `folder`: that of its repository, or else of its
/// project, or else the working directory if that holds it.
fn top_folder(folder: &Path) -> PathBuf {
    let repository = folder.ancestors().find(|above| is_repository(above)).map(Path::to_owned);
    let working_directory = || Path::new(".").canonicalize().ok().filter(|here| folder.starts_with(here));
    repository
        .or_else(|| Project::root_above(folder))
        .or_else(working_directory)
        .unwrap_or_else(|| folder.into())
}
