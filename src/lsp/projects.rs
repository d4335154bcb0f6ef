//! Keeps a workspace for each project, and for each open file outside one, in step with the editor and the disk.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use lsp_types::{
    Diagnostic, DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams,
    PublishDiagnosticsParams, Uri,
};
use notify::{RecommendedWatcher, RecursiveMode, Watcher};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde_json::Value;

use super::buffers::{Buffer, name_of, real_path};
use super::convert::{self, View};
use super::text::uri_of;
use crate::failure::Failure;
use crate::ide::Workspace;
use crate::ide::problems::Problem;
use crate::project::files::{self, Stamp};
use crate::project::search::{self, real};
use crate::project::{INDEX_FILE, Project, SETTINGS_FILE};
use crate::source::{Language, Source};

/// One program.
struct Unit {
    workspace: Workspace,
    /// The files that its options came from.
    settings: Vec<Stamp>,
    /// Those of each file, unless something has changed since.
    problems: Option<Vec<Vec<Problem>>>,
}

pub struct Projects {
    folders: Vec<PathBuf>,
    /// By name.
    buffers: FxHashMap<String, Buffer>,
    /// By the name of the `stc.toml`, or of the one file.
    units: BTreeMap<String, Unit>,
    /// What was last read of each file of a project.
    disk: FxHashMap<String, (Stamp, Source)>,
    /// What is wrong with the settings of projects, by the name of the file.
    complaints: BTreeMap<String, Vec<Diagnostic>>,
    /// Each file that the editor has been told something of, by name.
    published: BTreeMap<String, (Uri, Vec<Diagnostic>)>,
    /// The buffers that have changed since. The editor waits for their diagnostics even if those are the same.
    edited: BTreeSet<String>,
    is_doubtful: bool,
    is_published: bool,
    watcher: Option<RecommendedWatcher>,
    watched: BTreeSet<PathBuf>,
}

fn matters(event: &notify::Event) -> bool {
    let is_ours = |path: &PathBuf| {
        let is_named = |name| path.ends_with(name);
        files::is_source(path, Language::Stc) || is_named(SETTINGS_FILE) || is_named(INDEX_FILE)
    };
    let moves_folder = matches!(event.kind, notify::EventKind::Modify(notify::event::ModifyKind::Name(_)))
        && event.paths.iter().any(|path| path.extension().is_none());
    let makes_folder = event.kind == notify::EventKind::Create(notify::event::CreateKind::Folder);
    !event.kind.is_access() && (moves_folder || makes_folder || event.paths.iter().any(is_ours))
}

impl Projects {
    /// `on_change` is called, on another thread, when a file of a project may have changed.
    pub fn new(on_change: impl Fn() + Send + 'static) -> Self {
        let notice = move |event: notify::Result<notify::Event>| {
            event.iter().filter(|event| matters(event)).for_each(|_| on_change())
        };
        Self {
            folders: Vec::new(),
            buffers: FxHashMap::default(),
            units: BTreeMap::new(),
            disk: FxHashMap::default(),
            complaints: BTreeMap::new(),
            published: BTreeMap::new(),
            edited: BTreeSet::new(),
            is_doubtful: false,
            is_published: true,
            watcher: notify::recommended_watcher(notice).ok(),
            watched: BTreeSet::new(),
        }
    }

    /// Takes the folders from the parameters of `initialize`.
    pub fn open_folders(&mut self, params: &Value) {
        let folders =
            params["workspaceFolders"].as_array().into_iter().flatten().map(|folder| &folder["uri"]);
        self.folders =
            folders.chain([&params["rootUri"]]).filter_map(|uri| real_path(uri.as_str()?)).collect();
        self.doubt_disk();
    }

    pub fn doubt_disk(&mut self) {
        (self.is_doubtful, self.is_published) = (true, false);
    }

    pub fn open(&mut self, params: DidOpenTextDocumentParams) {
        let buffer = Buffer::new(params.text_document);
        self.edited.insert(buffer.name.clone());
        self.buffers.insert(buffer.name.clone(), buffer);
        self.doubt_disk();
    }

    pub fn close(&mut self, params: &DidCloseTextDocumentParams) {
        self.buffers.remove(&name_of(&params.text_document.uri));
        self.doubt_disk();
    }

    pub fn change(&mut self, params: DidChangeTextDocumentParams) {
        let Some(buffer) = self.buffers.get_mut(&name_of(&params.text_document.uri)) else { return };
        buffer.version = params.text_document.version;
        params.content_changes.into_iter().for_each(|change| buffer.apply(change));
        self.edited.insert(buffer.name.clone());
        self.is_published = false;
    }

    /// Brings every workspace up to date.
    pub fn refresh(&mut self) {
        if std::mem::take(&mut self.is_doubtful) {
            self.scan();
        }
        for source in self.edited.iter().filter_map(|name| self.buffers.get(name)).map(Buffer::source) {
            for Unit { workspace, problems, .. } in self.units.values_mut() {
                if let Some(file) = workspace
                    .find(source.name())
                    .filter(|&file| workspace.source(file).text() != source.text())
                {
                    workspace.set(file, source.clone());
                    *problems = None;
                }
            }
        }
    }

    /// Finds the projects again, and their files.
    fn scan(&mut self) {
        let mut old = std::mem::take(&mut self.units);
        let mut read = std::mem::take(&mut self.disk);
        self.complaints.clear();
        let places: Vec<PathBuf> = self
            .buffers
            .values()
            .filter_map(|buffer| buffer.path.clone())
            .chain(self.folders.clone())
            .collect();
        let roots: BTreeSet<PathBuf> = places.iter().filter_map(|path| Project::root_above(path)).collect();
        for root in &roots {
            let name = root.join(SETTINGS_FILE).display().to_string();
            self.watch(root);
            if let Some((project, mut unit)) = self.unit_at(Some(root), old.remove(&name)) {
                unit.workspace.set_all(self.sources_of(&project, &mut read));
                self.units.insert(name, unit);
            }
        }
        let is_alone =
            |buffer: &&Buffer| self.units.values().all(|unit| unit.workspace.find(&buffer.name).is_none());
        let alone: Vec<(Source, Option<PathBuf>)> =
            self.buffers.values().filter(is_alone).map(|own| (own.source(), own.path.clone())).collect();
        for (source, path) in alone {
            let (name, root) = (source.name().to_owned(), path.and_then(|path| Project::root_above(&path)));
            if let Some((_, mut unit)) =
                self.unit_at(root.as_deref(), old.remove(&name)).or_else(|| self.unit_at(None, None))
            {
                unit.workspace.set_all(vec![source]);
                self.units.insert(name, unit);
            }
        }
    }

    fn watch(&mut self, path: &Path) {
        if !self.watched.iter().any(|above| path.starts_with(above)) && self.watched.insert(path.into()) {
            // Without this, changes still show when a file is opened or saved.
            let _ = self.watcher.as_mut().map(|watcher| watcher.watch(path, RecursiveMode::Recursive));
        }
    }

    /// The project in `root` with a unit for its options, which is the `old` one if those are the same.
    fn unit_at(&mut self, root: Option<&Path>, old: Option<Unit>) -> Option<(Project, Unit)> {
        let make = || {
            let project = root.map_or(Ok(Project::default()), Project::at)?;
            let settings: Vec<Stamp> =
                project.own_files().into_iter().filter(|_| root.is_some()).map(Stamp::of).collect();
            let workspace = match old.filter(|old| old.settings == settings) {
                Some(old) => old.workspace,
                None if root.is_some() => Workspace::new(project.options(None)?),
                None => Workspace::new(project.options_for_text()),
            };
            Ok((project, Unit { workspace, settings, problems: None }))
        };
        let complain = |failure: Failure| {
            let name = root.unwrap_or(Path::new("")).join(SETTINGS_FILE).display().to_string();
            self.complaints.insert(name, convert::of_failure(failure));
        };
        make().map_err(complain).ok()
    }

    /// `read` has what was read before.
    fn sources_of(
        &mut self,
        project: &Project,
        read: &mut FxHashMap<String, (Stamp, Source)>,
    ) -> Vec<Source> {
        let listed: Vec<PathBuf> =
            project.sources().unwrap_or_default().iter().map(|path| real(path)).collect();
        listed.iter().for_each(|path| self.watch(path));
        let mut paths: Vec<PathBuf> = search::sources(&listed, Language::Stc)
            .unwrap_or_default()
            .par_iter()
            .map(|path| real(path))
            .collect();
        let unsaved = self
            .buffers
            .values()
            .filter_map(|buffer| buffer.path.clone())
            .filter(|path| !path.exists() && !paths.contains(path));
        let mut unsaved: Vec<PathBuf> =
            unsaved.filter(|path| listed.iter().any(|folder| path.starts_with(folder))).collect();
        unsaved.sort();
        paths.append(&mut unsaved);

        let load = |path: PathBuf| {
            let (name, stamp) = (path.display().to_string(), Stamp::of(path.clone()));
            let known = read.get(&name).filter(|(old, _)| *old == stamp).map(|(_, source)| source.clone());
            (
                name,
                known
                    .or_else(|| path.is_file().then(|| files::read(&path, Language::Stc).ok())?)
                    .map(|source| (stamp, source)),
            )
        };
        let mut sources = Vec::new();
        for (name, stored) in paths.into_par_iter().map(load).collect::<Vec<_>>() {
            sources.extend(
                self.buffers
                    .get(&name)
                    .map(Buffer::source)
                    .or(stored.as_ref().map(|(_, source)| source.clone())),
            );
            self.disk.extend(stored.map(|stored| (name, stored)));
        }
        sources
    }

    pub fn views(&self) -> impl Iterator<Item = View<'_>> {
        self.units.values().map(|unit| View { workspace: &unit.workspace, buffers: &self.buffers })
    }

    /// The workspace that has a file, and the file's number in it. Of nested projects the inner one counts.
    pub fn find(&self, uri: &Uri) -> Option<(View<'_>, usize)> {
        let name = name_of(uri);
        let holders =
            self.units.iter().filter_map(|(key, unit)| Some((key.len(), unit, unit.workspace.find(&name)?)));
        let (_, unit, file) = holders.max_by_key(|&(depth, ..)| depth)?;
        Some((View { workspace: &unit.workspace, buffers: &self.buffers }, file))
    }

    /// The diagnostics that the editor does not have yet.
    pub fn changed_diagnostics(&mut self) -> Vec<PublishDiagnosticsParams> {
        if std::mem::replace(&mut self.is_published, true) {
            return Vec::new();
        }
        self.refresh();
        let mut current = self.complaints.clone();
        let mut units: Vec<(&String, &mut Unit)> = self.units.iter_mut().collect();
        units.sort_by_key(|(key, _)| key.len());
        for (_, Unit { workspace, problems, .. }) in units {
            let view = View { workspace, buffers: &self.buffers };
            for (source, own) in workspace.sources().zip(problems.get_or_insert_with(|| workspace.problems()))
            {
                match own.is_empty() {
                    true => current.remove(source.name()),
                    false => current.insert(
                        source.name().into(),
                        own.iter().map(|problem| view.diagnostic(problem)).collect(),
                    ),
                };
            }
        }
        let edited = std::mem::take(&mut self.edited);
        let others: BTreeSet<String> = current
            .keys()
            .chain(self.published.keys())
            .filter(|name| !edited.contains(*name))
            .cloned()
            .collect();
        let mut news = Vec::new();
        for name in edited.iter().chain(&others) {
            let (buffer, diagnostics) = (self.buffers.get(name), current.remove(name).unwrap_or_default());
            let old = self.published.remove(name);
            let is_news = edited.contains(name) || old.as_ref().is_none_or(|(_, old)| *old != diagnostics);
            let Some(uri) =
                buffer.map(|own| own.uri.clone()).or(old.map(|(uri, _)| uri)).or_else(|| uri_of(name))
            else {
                continue;
            };
            if is_news {
                news.push(PublishDiagnosticsParams {
                    uri: uri.clone(),
                    diagnostics: diagnostics.clone(),
                    version: buffer.map(|own| own.version),
                });
            }
            self.published.extend((!diagnostics.is_empty()).then(|| (name.clone(), (uri, diagnostics))));
        }
        news
    }
}
