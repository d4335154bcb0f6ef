//! Gets gst and Squeak from Debian's packages into a folder of the user's, without root.
//!
//! | Path | Holds |
//! |---|---|
//! | `bin/gst`, `bin/squeak` | the launchers |
//! | `gst-ARCHITECTURE/` | gst, with every library that it needs, and an image with stc's patches |
//! | `smalltalks/` | Squeak's virtual machine, and the Etoys image |
//!
//! Each system is unpacked and tried in a staging folder, and moved into place only once it works.

mod folder;
mod gst;
mod launcher;
mod mirror;
mod packages;
mod platform;
mod squeak;

use std::path::{Path, PathBuf};

use super::process::Events;
use crate::failure::Outcome;
use folder::Folder;
use mirror::Mirrors;
use packages::Package;
use platform::{Architecture, Platform};

pub struct Request<'a> {
    pub folder: &'a Path,
    /// A URL or a folder. Without one, apt is asked.
    pub mirror: Option<&'a str>,
    pub wants_64_bits: bool,
}

pub trait Observer {
    /// A line for the user.
    fn note(&self, line: &str);
    /// A download of so many bytes starts.
    fn downloading(&self, name: &'static str, bytes: u64);
    /// So many bytes of it have come.
    fn received(&self, bytes: u64);
}

/// Makes sure that both systems work, and answers the folder of their launchers.
pub fn set_up(request: &Request, observer: &dyn Observer) -> Outcome<PathBuf> {
    let platform = Platform::of_this_machine()?;
    let mirrors = Mirrors::new(request.mirror)?;
    let events = Events::new()?;
    let folder = Folder::lock(request.folder, &events, observer)?;
    let setup = Setup { folder, mirrors, observer, events };
    gst::set_up(&setup, &platform.gst_builds(request.wants_64_bits)?)?;
    squeak::set_up(&setup, platform.native)?;
    Ok(setup.folder.path("bin"))
}

/// What the steps of one `stc setup` share.
struct Setup<'a> {
    // Fields are dropped in this order: the staging folder goes while signals are still caught.
    folder: Folder,
    mirrors: Mirrors,
    observer: &'a dyn Observer,
    events: Events,
}

/// Whether a system works, or else what it said.
type Trial = Result<(), String>;

impl Setup<'_> {
    /// Downloads the named packages of `system`, and unpacks them into `root`.
    fn unpack(
        &self,
        system: &'static str,
        names: &[&str],
        architecture: &Architecture,
        root: &Path,
    ) -> Outcome {
        let packages = names.iter().map(|name| Package::find(name, architecture.name));
        let packages = packages.collect::<Outcome<Vec<_>>>()?;
        let (total, mut done) = (packages.iter().map(|package| package.size).sum(), 0);
        self.mirrors.require_one()?;
        self.observer.downloading(system, total);
        for package in packages {
            let on_progress = |bytes| self.observer.received(done + bytes);
            let archive = self.mirrors.download(&package, &self.events, on_progress)?;
            package.unpack(&archive, root, &self.events)?;
            done += package.size;
        }
        Ok(())
    }
}
