//! Finds the sources below folders.

use std::collections::{HashMap, HashSet, VecDeque};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use ignore::{DirEntry, WalkBuilder};

use super::Project;
use super::files;
use crate::failure::{Failure, Outcome};
use crate::source::Language;

/// Each of `paths` that is not a folder, and the files of a `language` below the others, once each and in
/// an order that does not depend on the file system. Hidden and ignored files are passed over.
pub fn sources(paths: &[PathBuf], language: Language) -> Outcome<Vec<PathBuf>> {
    let mut search = Search::default();
    for path in paths {
        if files::is_stdin(path) || !path.is_dir() {
            search.found.push(path.clone());
        } else {
            search.folder(path, language)?;
        }
    }
    // Links come last, so that a file which has a path without one is known by that.
    while let Some(link) = search.linked_folders.pop_front() {
        search.folder(&link, language)?;
    }
    if paths.len() > 1 || search.has_links {
        let mut seen = HashSet::new();
        search.found.retain(|path| seen.insert(real(path)));
    }
    Ok(search.found)
}

/// All the sources of a project, if `some` are a part of them. Those keep the paths that they have.
pub fn around(some: &[PathBuf], project: &Project, language: Language) -> Option<Vec<PathBuf>> {
    let mut all = sources(&project.sources()?, language).ok()?;
    let mut named: HashMap<PathBuf, &PathBuf> = some.iter().map(|path| (real(path), path)).collect();
    for path in &mut all {
        named.remove(&real(path)).into_iter().for_each(|own| path.clone_from(own));
    }
    (named.is_empty() && all.len() > some.len()).then_some(all)
}

/// The one name of a file, if it exists.
pub fn real(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

#[derive(Default)]
struct Search {
    found: Vec<PathBuf>,
    linked_folders: VecDeque<PathBuf>,
    has_links: bool,
    /// The real paths of the folders that have been entered.
    entered: Arc<Mutex<HashSet<PathBuf>>>,
}

impl Search {
    fn folder(&mut self, folder: &Path, language: Language) -> Outcome {
        let entered = Arc::clone(&self.entered);
        let enter =
            move |path: &Path| entered.lock().unwrap_or_else(PoisonError::into_inner).insert(real(path));
        if !enter(folder) {
            return Ok(());
        }
        let mut walk = WalkBuilder::new(folder);
        walk.require_git(false).git_global(false).sort_by_file_name(Ord::cmp);
        for entry in walk.filter_entry(move |entry| !is_folder(entry) || enter(entry.path())).build().skip(1)
        {
            let entry = entry
                .map_err(|error| Failure::Trouble(format!("cannot search {}: {error}", folder.display())))?;
            let path = entry.path().strip_prefix(".").unwrap_or(entry.path());
            self.has_links |= entry.path_is_symlink();
            if entry.path_is_symlink() && path.is_dir() {
                self.linked_folders.extend((!leads_back(entry.path())).then(|| path.to_owned()));
            } else if files::is_source(path, language) && !is_folder(&entry) {
                self.found.push(path.to_owned());
            }
        }
        Ok(())
    }
}

fn is_folder(entry: &DirEntry) -> bool {
    entry.file_type().is_some_and(|kind| kind.is_dir())
}

/// Whether a link leads to a folder that holds it.
fn leads_back(link: &Path) -> bool {
    link.parent().is_some_and(|parent| real(parent).starts_with(real(link)))
}
