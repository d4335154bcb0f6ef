//! `--watch`

use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::time::Duration;

use notify::{Event, RecursiveMode, Watcher};

use crate::failure::{Failure, Outcome, trouble};
use crate::project::files::Stamp;

/// An editor saves in several steps. A round waits until they have stopped for this long.
const QUIET: Duration = Duration::from_millis(50);
/// Sources are looked at this often anyway, since a watched folder may be replaced as a whole.
const RECHECK: Duration = Duration::from_secs(1);

/// Runs a `round` now, and again whenever the `inputs` below the `paths` differ, until it fails or a
/// signal ends the process.
pub fn watch(paths: &[PathBuf], inputs: impl Fn() -> Vec<PathBuf>, round: impl Fn() -> Outcome) -> Outcome {
    let (sender, changes) = mpsc::channel();
    let notice = move |event: notify::Result<Event>| {
        if event.is_ok_and(|event| !event.kind.is_access()) {
            let _ = sender.send(());
        }
    };
    let mut watcher = notify::recommended_watcher(notice)
        .map_err(|error| Failure::Trouble(format!("cannot watch for changes: {error}")))?;
    for path in paths {
        let is_folder = path.metadata().map_err(|error| trouble("watch", path, &error))?.is_dir();
        let beside = path.parent().filter(|parent| parent.is_dir()).unwrap_or(Path::new("."));
        // Saving replaces a file, so it is its folder that tells. Where that fails, looking again does.
        let _ = if is_folder {
            watcher.watch(path, RecursiveMode::Recursive)
        } else {
            watcher.watch(beside, RecursiveMode::NonRecursive)
        };
    }
    let mut seen = None;
    loop {
        let state = Some(inputs().into_iter().map(Stamp::of).collect::<Vec<_>>());
        if seen != state {
            seen = state;
            round()?;
        }
        if changes.recv_timeout(RECHECK).is_ok() {
            (0..20)
                .take_while(|_| changes.recv_timeout(QUIET).is_ok())
                .for_each(|_| changes.try_iter().for_each(drop));
        }
    }
}
