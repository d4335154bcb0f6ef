//! Finds the programs that the editor's folders and files belong to, and reads them.
//!
//! A file may be in several projects: the commands of an outer project take in the folder of an inner one,
//! and two projects may list one library. All of them are read, so that a renaming misses none.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use lsp_types::Diagnostic;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::buffers::{Buffer, Buffers};
use super::convert;
use super::uri::{Folder, name_of_path, real_path};
use super::watch::Places;
use crate::Options;
use crate::failure::{Failure, Outcome};
use crate::ide::Workspace;
use crate::ide::problems::Problem;
use crate::project::files::{self, Stamp};
use crate::project::{INDEX_FILE, Project, SETTINGS_FILE, search};
use crate::source::{Language, Source};

/// One program: a project, or an open file that is in none.
pub struct Unit {
    pub workspace: Workspace,
    /// The real path of a project's folder.
    pub root: Option<PathBuf>,
    /// Why the workspace may not be all that the project's commands would see.
    pub gaps: Vec<Diagnostic>,
    /// Those of each file, unless something has changed since.
    pub problems: Option<Vec<Vec<Problem>>>,
    settings: Settings,
}

/// What a project's `stc.toml` and index say, beside the options.
#[derive(Default)]
struct Settings {
    /// Those of the two files.
    stamps: Vec<Stamp>,
    sources: Vec<PathBuf>,
    /// What is wrong with them.
    faults: Vec<Diagnostic>,
}

/// Each by the name of its `stc.toml`, or of its one file.
pub type Units = BTreeMap<String, Unit>;

/// What was last read of each file of a project, by its name.
pub type Disk = FxHashMap<String, (Stamp, Source)>;

impl Unit {
    fn new(options: Options, root: Option<PathBuf>, settings: Settings) -> Self {
        Self { workspace: Workspace::new(options), root, gaps: Vec::new(), problems: None, settings }
    }

    /// While its settings have a mistake, a project keeps the last good ones, or else has the usual ones.
    fn of_project(root: &Path, old: Option<Self>) -> Self {
        let stamps = Vec::from([SETTINGS_FILE, INDEX_FILE].map(|name| Stamp::of(root.join(name))));
        let old = match old {
            Some(old) if old.settings.stamps == stamps => return old,
            other => other,
        };
        let (options, sources, failure) = match (Project::at(root), old) {
            (Ok(project), _) => {
                let sources = project.sources().unwrap_or_default();
                match project.options(None) {
                    Ok(options) => (options, sources, None),
                    Err(failure) => {
                        let mut options = project.options_for_text();
                        options.target = project.target(None);
                        (options, sources, Some(failure))
                    }
                }
            }
            (Err(failure), Some(old)) => (old.workspace.options, old.settings.sources, Some(failure)),
            (Err(failure), None) => (Options::default(), vec![root.into()], Some(failure)),
        };
        let faults = failure.map(convert::of_failure).unwrap_or_default();
        Self::new(options, Some(root.into()), Settings { stamps, sources, faults })
    }

    /// Whether its `sources` name a real folder, or something inside that.
    pub fn lists_part_of(&self, folder: &Path) -> bool {
        self.settings.sources.iter().any(|listed| real_path(listed).starts_with(folder))
    }

    /// Has its settings read again, even if their sizes and times are the same.
    pub fn doubt_settings(&mut self) {
        self.settings.stamps.clear();
    }

    fn set_sources(&mut self, sources: Vec<Source>) {
        let count = sources.len();
        let is_same = |(old, new): (&Source, &Source)| {
            old.name() == new.name() && old.text() == new.text() && old.undecodable() == new.undecodable()
        };
        if self.workspace.sources().len() != count || !self.workspace.sources().zip(&sources).all(is_same) {
            self.workspace.set_all(sources);
            self.problems = None;
        }
        if self.workspace.sources().len() < count {
            self.gaps.extend(convert::of_failure(Failure::Trouble("some sources are too large".into())));
        }
    }
}

/// One look at the disk.
pub struct Scan<'s> {
    buffers: &'s Buffers,
    earlier: Disk,
    pub disk: Disk,
    pub units: Units,
    pub places: Places,
    /// The folders that have been asked for an `stc.toml`.
    visited: FxHashSet<PathBuf>,
    /// The projects that have been found, and not yet read.
    waiting: Vec<PathBuf>,
}

/// The folders that an open file lies in: as its URI has it, and as it really is. They differ for a link.
pub fn folders_of(buffer: &Buffer) -> Vec<PathBuf> {
    let paths = buffer.path().into_iter().flat_map(|path| [path.clone(), real_path(&path)]);
    paths.filter_map(|path| path.parent().map(real_path)).collect()
}

/// The key of the nearest of `units` at or above a real folder.
pub fn nearest(units: &Units, folder: &Path) -> Option<String> {
    folder.ancestors().map(key_of).find(|key| units.get(key).is_some_and(|unit| unit.root.is_some()))
}

fn key_of(root: &Path) -> String {
    name_of_path(&root.join(SETTINGS_FILE))
}

impl<'s> Scan<'s> {
    /// What has not changed is taken from the `old` units, and from what was read `earlier`.
    pub fn run(folders: &[Folder], buffers: &'s Buffers, mut old: Units, earlier: Disk) -> Self {
        let mut scan = Self {
            buffers,
            earlier,
            disk: Disk::default(),
            units: Units::new(),
            places: Places::default(),
            visited: FxHashSet::default(),
            waiting: Vec::new(),
        };
        let open =
            folders.iter().map(|folder| folder.real.clone()).chain(buffers.iter().flat_map(folders_of));
        open.for_each(|folder| scan.visit(&folder));
        while let Some(root) = scan.waiting.pop() {
            let mut unit = Unit::of_project(&root, old.remove(&key_of(&root)));
            scan.fill(&mut unit);
            scan.places.folders.extend(root.ancestors().take(2).map(PathBuf::from));
            scan.units.insert(key_of(&root), unit);
        }
        for buffer in buffers.iter().filter_map(|buffer| buffers.get(&buffer.name)) {
            if scan.units.values().all(|unit| unit.workspace.find(&buffer.name).is_none()) {
                let project = folders_of(buffer).iter().find_map(|folder| nearest(&scan.units, folder));
                let options = project.map(|key| scan.units[&key].workspace.options.clone());
                let mut unit = Unit::new(options.unwrap_or_default(), None, Settings::default());
                unit.set_sources(vec![buffer.source()]);
                scan.units.entry(buffer.name.clone()).or_insert(unit);
            }
        }
        scan
    }

    /// Watches a folder, and finds the projects at and above it.
    fn visit(&mut self, folder: &Path) {
        if !self.places.folders.contains(folder) {
            self.places.folders.insert(folder.into());
            for above in folder.ancestors().take_while(|above| self.visited.insert(above.into())) {
                self.waiting.extend(above.join(SETTINGS_FILE).is_file().then(|| above.into()));
            }
        }
    }

    /// Gives a project its sources.
    fn fill(&mut self, unit: &mut Unit) {
        unit.gaps.clone_from(&unit.settings.faults);
        let listed: Vec<PathBuf> = unit.settings.sources.iter().map(|path| real_path(path)).collect();
        for path in &listed {
            self.places.trees.extend((!path.is_file()).then(|| path.clone()));
            self.places.folders.extend(path.parent().map(PathBuf::from));
        }
        let found = search::sources(&unit.settings.sources, Language::Stc).unwrap_or_else(|failure| {
            unit.gaps.extend(convert::of_failure(failure));
            listed.iter().flat_map(|path| readable_sources(path)).collect()
        });
        let mut paths: Vec<PathBuf> = found.par_iter().map(|path| real_path(path)).collect();
        let open = self.buffers.iter().filter_map(|buffer| Some(real_path(&buffer.path()?)));
        let is_unsaved =
            |path: &PathBuf| !path.exists() && listed.iter().any(|above| path.starts_with(above));
        paths.extend(open.filter(is_unsaved).collect::<BTreeSet<_>>());
        let mut seen = FxHashSet::default();
        paths.retain(|path| seen.insert(path.clone()));

        let mut sources = Vec::new();
        for (path, stored) in
            paths.iter().zip(paths.par_iter().map(|path| self.read(path)).collect::<Vec<_>>())
        {
            let name = name_of_path(path);
            path.parent().into_iter().for_each(|folder| self.visit(folder));
            match (self.buffers.get(&name), stored) {
                (buffer, Ok((stamp, source))) => {
                    sources.push(buffer.map_or_else(|| source.clone(), Buffer::source));
                    self.disk.insert(name, (stamp, source));
                }
                (Some(buffer), Err(_)) => sources.push(buffer.source()),
                (None, Err(failure)) => unit.gaps.extend(convert::of_failure(failure)),
            }
        }
        unit.set_sources(sources);
    }

    fn read(&self, path: &Path) -> Outcome<(Stamp, Source)> {
        let (name, stamp) = (name_of_path(path), Stamp::of(path.into()));
        let source = match self.disk.get(&name).or(self.earlier.get(&name)) {
            Some((old, source)) if *old == stamp => source.clone(),
            // Reading a pipe would never end.
            _ if path.exists() && !path.is_file() => {
                return Err(Failure::Trouble(format!("cannot read {name}: it is not a plain file")));
            }
            _ => files::decode(&name, files::read_bytes(path)?, Language::Stc)?,
        };
        Ok((stamp, source))
    }
}

/// The sources at or below `path`, leaving out the folders that cannot be searched.
fn readable_sources(path: &Path) -> Vec<PathBuf> {
    search::sources(&[path.into()], Language::Stc).unwrap_or_else(|_| {
        let is_wanted = |entry: &std::fs::DirEntry| {
            let is_folder = entry.file_type().is_ok_and(|kind| kind.is_dir());
            !entry.file_name().as_encoded_bytes().starts_with(b".")
                && (is_folder || files::is_source(&entry.path(), Language::Stc) && entry.path().is_file())
        };
        let entries = path.read_dir().into_iter().flatten().flatten().filter(is_wanted);
        let sorted: BTreeSet<PathBuf> = entries.map(|entry| entry.path()).collect();
        sorted.iter().flat_map(|inner| readable_sources(inner)).collect()
    })
}
