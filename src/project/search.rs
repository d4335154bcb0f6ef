//! Finds the sources below folders.

use std::collections::{HashMap, HashSet, VecDeque};
use std::fs::{self, DirEntry};
use std::io;
use std::path::{Path, PathBuf};

use super::Project;
use super::files;
use super::ignored::Rules;
use crate::failure::{Outcome, trouble};
use crate::source::Language;

type Filter<'f> = &'f dyn Fn(&Path) -> bool;

/// Each of `paths` that is not a folder, and the files of a `language` below the others, once each and in
/// an order that does not depend on the file system. Hidden and ignored files are passed over.
pub fn sources(paths: &[PathBuf], language: Language) -> Outcome<Vec<PathBuf>> {
    matching(paths, &|path| files::is_source(path, language))
}

/// The same for the files that are wanted.
pub fn matching(paths: &[PathBuf], is_wanted: Filter) -> Outcome<Vec<PathBuf>> {
    let mut search = Search::default();
    for path in paths {
        if files::is_stdin(path) || !path.is_dir() {
            search.found.push(path.clone());
        } else {
            search.folder(path, is_wanted)?;
        }
    }
    // Links come last, so that a file which has a path without one is known by that.
    while let Some(link) = search.linked_folders.pop_front() {
        search.folder(&link, is_wanted)?;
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
    entered: HashSet<PathBuf>,
}

impl Search {
    fn folder(&mut self, folder: &Path, is_wanted: Filter) -> Outcome {
        let real_folder = real(folder);
        self.enter(folder, &real_folder, Rules::above(&real_folder), is_wanted)
    }

    /// `rules` are those of the folder above.
    fn enter(&mut self, folder: &Path, real_folder: &Path, rules: Rules, is_wanted: Filter) -> Outcome {
        if !self.entered.insert(real_folder.into()) {
            return Ok(());
        }
        let rules = rules.inside(real_folder);
        let unreadable = |error| trouble("search", folder, &error);
        for entry in sorted_entries(folder).map_err(unreadable)? {
            let (name, kind) = (entry.file_name(), entry.file_type().map_err(unreadable)?);
            let (real_path, is_hidden) = (real_folder.join(&name), name.as_encoded_bytes().starts_with(b"."));
            if rules.verdict(&real_path, kind.is_dir()).unwrap_or(is_hidden) {
                continue;
            }
            let full_path = entry.path();
            let path = full_path.strip_prefix(".").unwrap_or(&full_path);
            self.has_links |= kind.is_symlink();
            if kind.is_dir() {
                self.enter(path, &real_path, rules.clone(), is_wanted)?;
            } else if kind.is_symlink() && path.is_dir() {
                self.linked_folders.extend((!leads_back(&real_path)).then(|| path.to_owned()));
            } else if is_wanted(path) {
                self.found.push(path.to_owned());
            }
        }
        Ok(())
    }
}

fn sorted_entries(folder: &Path) -> io::Result<Vec<DirEntry>> {
    let mut entries = fs::read_dir(folder)?.collect::<io::Result<Vec<_>>>()?;
    entries.sort_by_cached_key(DirEntry::file_name);
    Ok(entries)
}

/// Whether a link leads to a folder that holds it.
fn leads_back(link: &Path) -> bool {
    link.parent().is_some_and(|parent| real(parent).starts_with(real(link)))
}
