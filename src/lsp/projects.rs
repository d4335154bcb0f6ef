//! Keeps the programs in step with the editor and the disk, and knows which of them answers for a file.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use lsp_types::{DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams, Uri};
use rustc_hash::FxHashMap;
use serde_json::Value;

use super::abilities::Abilities;
use super::buffers::{Buffer, Buffers};
use super::units::{Disk, Scan, Unit, Units, folders_of, nearest};
use super::uri::{Folder, name_of_path, path_of, real_path};
use super::view::{Editor, View};
use super::watch::{Change, Watch};
use crate::project::{INDEX_FILE, SETTINGS_FILE};

pub struct Projects {
    pub editor: Editor,
    pub units: Units,
    /// The keys of the units that the user is working in. The others are known only for sharing files.
    pub shown: BTreeSet<String>,
    /// For the name of each file, the key of the unit that answers for it.
    owners: FxHashMap<String, String>,
    disk: Disk,
    pub watch: Watch,
    /// The names of the buffers that have changed since the last diagnostics.
    pub edited: BTreeSet<String>,
    /// Something has changed since the last diagnostics.
    pub has_news: bool,
    is_doubtful: bool,
}

/// The paths of a list of workspace folders.
fn paths_of(folders: &Value) -> impl Iterator<Item = PathBuf> {
    folders.as_array().into_iter().flatten().filter_map(|folder| path_of(folder["uri"].as_str()?))
}

impl Projects {
    /// `on_change` is called, on another thread, with what is to be given to [`Self::notice`].
    pub fn new(on_change: impl Fn(Change) + Send + Sync + 'static) -> Self {
        Self {
            editor: Editor {
                abilities: Abilities::default(),
                buffers: Buffers::default(),
                folders: Vec::new(),
            },
            units: Units::new(),
            shown: BTreeSet::new(),
            owners: FxHashMap::default(),
            disk: Disk::default(),
            watch: Watch::new(on_change),
            edited: BTreeSet::new(),
            has_news: false,
            is_doubtful: false,
        }
    }

    /// Takes the abilities and the folders from the parameters of `initialize`.
    pub fn initialize(&mut self, params: &Value) {
        self.editor.abilities = Abilities::of(params);
        let root = match params["rootUri"].as_str() {
            Some(uri) => path_of(uri),
            None => params["rootPath"].as_str().map(PathBuf::from).filter(|path| path.is_absolute()),
        };
        self.editor.folders = paths_of(&params["workspaceFolders"]).chain(root).map(Folder::at).collect();
        self.doubt_disk();
    }

    pub fn change_folders(&mut self, event: &Value) {
        let removed: Vec<PathBuf> = paths_of(&event["removed"]).map(|path| real_path(&path)).collect();
        self.editor.folders.retain(|folder| !removed.contains(&folder.real));
        self.editor.folders.extend(paths_of(&event["added"]).map(Folder::at));
        self.doubt_disk();
    }

    /// Has the files looked for again, and those read again whose size or time has changed.
    pub fn doubt_disk(&mut self) {
        (self.is_doubtful, self.has_news) = (true, true);
    }

    /// Has every source read again.
    pub fn forget_disk(&mut self) {
        self.disk.clear();
        self.doubt_disk();
    }

    /// A file may change and keep its size and its time, so what the watcher names is read again in any case.
    pub fn notice(&mut self, change: &Change) {
        let mut matters = self.watch.matters(change);
        for path in change.iter().flat_map(|event| &event.paths) {
            matters |= self.disk.remove(&name_of_path(path)).is_some();
            if path.ends_with(SETTINGS_FILE) || path.ends_with(INDEX_FILE) {
                let units = self.units.values_mut().filter(|unit| unit.root.as_deref() == path.parent());
                units.for_each(Unit::doubt_settings);
            }
        }
        if matters {
            self.doubt_disk();
        }
    }

    pub fn open(&mut self, params: DidOpenTextDocumentParams) {
        self.edited.insert(self.editor.buffers.open(params.text_document).name.clone());
        self.doubt_disk();
    }

    pub fn close(&mut self, params: &DidCloseTextDocumentParams) {
        self.editor.buffers.close(&params.text_document.uri);
        self.doubt_disk();
    }

    pub fn change(&mut self, params: DidChangeTextDocumentParams) {
        let Some(buffer) = self.editor.buffers.focus(&params.text_document.uri) else { return };
        buffer.version = params.text_document.version;
        buffer.apply(params.content_changes);
        self.edited.insert(buffer.name.clone());
        self.has_news = true;
    }

    /// Has the text of this document count, if its file is open under another URI too.
    pub fn focus(&mut self, uri: &Uri) {
        let buffers = &mut self.editor.buffers;
        let name = buffers.name_for(uri);
        let earlier = buffers.get(&name).map(|buffer| buffer.uri.clone());
        if buffers.focus(uri).map(|buffer| &buffer.uri) != earlier.as_ref() {
            self.edited.insert(name);
            self.has_news = true;
        }
    }

    /// Brings every workspace up to date.
    pub fn refresh(&mut self) {
        // What changes between a scan and the start of a new watcher takes a second scan.
        if std::mem::take(&mut self.is_doubtful) && self.scan() {
            self.scan();
        }
        for source in self.edited.iter().filter_map(|name| self.editor.buffers.get(name)).map(Buffer::source)
        {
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

    /// Finds the projects again, and their files. Answers whether a new watcher has been started.
    fn scan(&mut self) -> bool {
        self.editor.buffers.identify();
        self.editor.folders.iter_mut().for_each(Folder::identify);
        let Editor { folders, buffers, .. } = &self.editor;
        let Scan { units, disk, places, .. } =
            Scan::run(folders, buffers, std::mem::take(&mut self.units), std::mem::take(&mut self.disk));
        (self.units, self.disk) = (units, disk);

        let of_folders: BTreeSet<String> =
            folders.iter().filter_map(|it| nearest(&self.units, &it.real)).collect();
        let of_buffers =
            buffers.iter().flat_map(folders_of).filter_map(|folder| nearest(&self.units, &folder));
        self.shown = of_buffers.chain(of_folders.clone()).collect();
        self.owners = self.choose_owners(&of_folders);
        self.shown.extend(buffers.iter().filter_map(|buffer| self.owners.get(&buffer.name)).cloned());
        self.watch.keep_to(places)
    }

    /// Of the projects that have a file, that of the editor's folder answers for it, as it does for a
    /// command that is run there. Otherwise the nearest above the file does.
    fn choose_owners(&self, of_folders: &BTreeSet<String>) -> FxHashMap<String, String> {
        let mut best = FxHashMap::default();
        for (key, unit) in &self.units {
            for name in unit.workspace.sources().map(|source| source.name()) {
                let is_above = unit.root.as_ref().is_some_and(|root| Path::new(name).starts_with(root));
                let rank = (of_folders.contains(key), self.shown.contains(key), is_above, key.len(), key);
                let held = best.entry(name).or_insert(rank);
                *held = rank.max(*held);
            }
        }
        best.into_iter().map(|(name, (.., key))| (name.into(), key.clone())).collect()
    }

    /// The key of the unit that answers for a file.
    pub fn owner(&self, name: &str) -> Option<&str> {
        self.owners.get(name).map(String::as_str)
    }

    pub fn shown_units(&self) -> impl Iterator<Item = (&String, &Unit)> {
        self.units.iter().filter(|(key, _)| self.shown.contains(*key))
    }

    pub fn view<'p>(&'p self, unit: &'p Unit) -> View<'p> {
        View::new(&unit.workspace, &self.editor)
    }

    /// The program that answers for a file, and the file's number in it.
    pub fn find(&self, uri: &Uri) -> Option<(View<'_>, usize)> {
        self.holders(uri).into_iter().next().map(|(unit, file)| (self.view(unit), file))
    }

    /// All the programs that have a file, each with the file's number in it. The one that answers comes first.
    pub fn holders(&self, uri: &Uri) -> Vec<(&Unit, usize)> {
        let name = self.editor.buffers.name_for(uri);
        let mut units: Vec<_> = self.units.iter().collect();
        units.sort_by_key(|(key, _)| self.owner(&name) != Some(key));
        units.into_iter().filter_map(|(_, unit)| Some((unit, unit.workspace.find(&name)?))).collect()
    }
}
