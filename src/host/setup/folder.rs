//! The folder that `stc setup` fills: one setup at a time, and each change in one step.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::Observer;
use super::launcher::{self, Launcher};
use crate::failure::{Failure, Outcome, trouble};
use crate::host::process::Events;

/// It exists only while a setup runs. What a killed one has left of it, the next removes.
const STAGING: &str = ".stc-staging";

pub struct Folder {
    root: PathBuf,
    _lock: File,
}

impl Folder {
    /// Makes the folder if need be, and waits until no other setup is at work in it.
    pub fn lock(root: &Path, events: &Events, observer: &dyn Observer) -> Outcome<Self> {
        if std::path::absolute(root).is_ok_and(|root| root.as_os_str().as_encoded_bytes().contains(&b':')) {
            return Err(Failure::Trouble(format!(
                "{} has a colon in its name, which neither PATH nor Squeak can take; choose another folder",
                root.display()
            )));
        }
        let open = || {
            fs::create_dir_all(root)?;
            Ok((File::open(root)?, std::path::absolute(root)?.components().collect()))
        };
        let (lock, root) = open().map_err(|error| trouble("make the folder", root, &error))?;
        // A file system without locks is no reason to refuse.
        let is_busy = || matches!(lock.try_lock(), Err(TryLockError::WouldBlock));
        if is_busy() {
            observer.note("Waiting for another `stc setup` to finish");
            while is_busy() {
                events.check_for_signal()?;
                std::thread::sleep(Duration::from_millis(50));
            }
        }
        Ok(Self { root, _lock: lock })
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root.join(name)
    }

    pub fn launcher(&self, name: &str) -> PathBuf {
        self.root.join("bin").join(name)
    }

    pub fn has(&self, launcher: &Launcher) -> bool {
        launcher.is_at(&self.launcher(launcher.name))
    }

    /// A new, empty folder in which to build what is to become `name`.
    pub fn stage(&self, name: &str) -> Outcome<PathBuf> {
        let (target, staged) = (self.path(name), self.path(STAGING).join(name));
        let is_foreign = fs::read_dir(&target).is_ok_and(|mut entries| entries.next().is_some());
        if is_foreign && !target.join("usr").is_dir() {
            let target = target.display();
            return Err(Failure::Trouble(format!(
                "{target} is in the way, and stc did not make it; move it away"
            )));
        }
        remove(&staged)
            .and_then(|()| fs::create_dir_all(&staged))
            .map_err(|error| trouble("write to", &self.root, &error))?;
        Ok(staged)
    }

    /// Moves what was staged as `name` into place.
    pub fn commit(&self, name: &str) -> Outcome {
        let (target, staging) = (self.path(name), self.path(STAGING));
        let replaced = staging.join(format!("replaced-{name}"));
        let swap = || {
            remove(&replaced)?;
            ignoring_absence(fs::rename(&target, &replaced))?;
            fs::rename(staging.join(name), &target)
        };
        swap().map_err(|error| trouble("write", &target, &error))
    }

    /// Puts a launcher into `bin`. A file of its name that is no launcher of stc's is kept beside it.
    pub fn install(&self, launcher: &Launcher, observer: &dyn Observer) -> Outcome {
        let (target, staged) = (self.launcher(launcher.name), self.path(STAGING).join("launcher"));
        let install = || {
            fs::create_dir_all(self.path("bin")).and_then(|()| fs::create_dir_all(self.path(STAGING)))?;
            launcher.write_to(&staged)?;
            if target.symlink_metadata().is_ok() && !launcher::is_from_stc(&target) {
                let names = (1..).map(|number| target.with_extension(format!("old-{number}")));
                let kept =
                    names.into_iter().find(|name| name.symlink_metadata().is_err()).unwrap_or_default();
                fs::rename(&target, &kept)?;
                observer.note(&format!(
                    "{} was not from stc, and is now {}",
                    target.display(),
                    kept.display()
                ));
            }
            fs::rename(&staged, &target)
        };
        install().map_err(|error| trouble("write", &target, &error))
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        let _ = remove(&self.path(STAGING));
    }
}

fn remove(folder: &Path) -> io::Result<()> {
    ignoring_absence(fs::remove_dir_all(folder))
}

fn ignoring_absence(result: io::Result<()>) -> io::Result<()> {
    result.or_else(|error| if error.kind() == ErrorKind::NotFound { Ok(()) } else { Err(error) })
}
