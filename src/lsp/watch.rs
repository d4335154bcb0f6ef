//! Watches the disk, and tells which of its changes may matter to a project.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use notify::event::ModifyKind;
use notify::{
    Config, ErrorKind, Event, EventKind, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher,
};

use crate::project::{INDEX_FILE, SETTINGS_FILE, files};
use crate::source::Language;

/// Beside the sources, these decide what a project holds.
const SETTINGS: [&str; 4] = [SETTINGS_FILE, INDEX_FILE, ".gitignore", ".git/info/exclude"];

pub type Change = notify::Result<Event>;

/// Real paths, which need not be there.
#[derive(Default, PartialEq)]
pub struct Places {
    /// The folders that hold sources at any depth.
    pub trees: BTreeSet<PathBuf>,
    /// Those in which only the entries themselves matter.
    pub folders: BTreeSet<PathBuf>,
}

pub struct Watch {
    /// It is called on another thread.
    on_change: Arc<dyn Fn(Change) + Send + Sync>,
    watcher: Option<RecommendedWatcher>,
    places: Places,
    /// The watcher may have lost a folder, or missed a new one.
    is_stale: bool,
    /// Why some changes will not be seen.
    pub fault: Option<String>,
}

impl Watch {
    pub fn new(on_change: impl Fn(Change) + Send + Sync + 'static) -> Self {
        Self {
            on_change: Arc::new(on_change),
            watcher: None,
            places: Places::default(),
            is_stale: false,
            fault: None,
        }
    }

    /// Watches just these. Answers whether it has started afresh, so that a change may have passed unseen.
    pub fn keep_to(&mut self, Places { trees, mut folders }: Places) -> bool {
        let is_in_tree = |path: &Path| path.ancestors().any(|above| trees.contains(above));
        folders.retain(|folder| !is_in_tree(folder));
        let places = Places { trees, folders };
        if !std::mem::take(&mut self.is_stale) && places == self.places {
            return false;
        }
        self.places = places;
        self.fault = self.start().err().map(|error| error.to_string());
        true
    }

    fn start(&mut self) -> notify::Result<()> {
        let on_change = Arc::clone(&self.on_change);
        let config = Config::default().with_event_kinds(EventKindMask::CORE);
        let watcher = self.watcher.insert(RecommendedWatcher::new(move |change| on_change(change), config)?);
        let folders = self.places.folders.iter().map(|path| (path, RecursiveMode::NonRecursive));
        let trees = self.places.trees.iter().map(|path| (path, RecursiveMode::Recursive));
        for (path, mode) in folders.chain(trees) {
            match watcher.watch(path, mode) {
                Err(error) if matches!(error.kind, ErrorKind::MaxFilesWatch) => return Err(error),
                // What is missing or cannot be read is reported as a part of its project.
                _ => {}
            }
        }
        Ok(())
    }

    /// Whether the projects have to be looked at again after a change.
    pub fn matters(&mut self, change: &Change) -> bool {
        let Some(event) = change.as_ref().ok().filter(|event| !event.need_rescan()) else {
            // Changes have been lost, as when the system's queue overflows.
            self.is_stale |= change.is_ok();
            return true;
        };
        let is_gone = matches!(event.kind, EventKind::Remove(_) | EventKind::Modify(ModifyKind::Name(_)));
        let changes_access = matches!(event.kind, EventKind::Modify(ModifyKind::Metadata(_)));
        let mut matters = false;
        for path in event.paths.iter().filter(|_| !event.kind.is_access()) {
            let is_watched = self.places.trees.contains(path) || self.places.folders.contains(path);
            let is_searched =
                self.places.trees.iter().any(|tree| path.strip_prefix(tree).is_ok_and(is_visible));
            let is_replaced = is_watched && (is_gone || event.kind.is_create());
            self.is_stale |= is_replaced || is_searched && changes_access && path.is_dir();
            // What has gone may have been a folder, or a link to one, whatever its name.
            matters |= is_replaced
                || is_searched && (is_gone || path.is_dir())
                || files::is_source(path, Language::Stc)
                || SETTINGS.iter().any(|name| path.ends_with(name));
        }
        matters
    }
}

fn is_visible(path: &Path) -> bool {
    !path.iter().any(|part| part.as_encoded_bytes().starts_with(b"."))
}
