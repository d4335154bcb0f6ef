//! Lays the flags of a command over the defaults of its project.

use std::path::PathBuf;

use super::arguments::{Compat, Host, Layout, Reading, System};
use crate::failure::{Failure, Outcome};
#[cfg(feature = "host")]
use crate::host::trace::Frames;
use crate::project::Project;
use crate::{Format, Options, Target};

/// The `named` paths, or else the project's sources.
pub fn paths(named: &[PathBuf], project: &Project) -> Outcome<Vec<PathBuf>> {
    match named {
        [] => project.sources().ok_or_else(|| {
            Failure::Trouble(
                "name a file or a folder, or make this folder a project with an empty stc.toml".into(),
            )
        }),
        _ => Ok(named.into()),
    }
}

impl System {
    pub fn options_for_file(&self, project: &Project) -> Outcome<Options> {
        self.options(project, Format::Tonel)
    }

    pub fn options_for_folder(&self, project: &Project) -> Outcome<Options> {
        self.options(project, Format::Workspace)
    }

    /// The project's format is passed over if it is the `unfit` one.
    fn options(&self, project: &Project, unfit: Format) -> Outcome<Options> {
        let options = project.options(self.to)?;
        let usual = project.format(options.target).filter(|&format| format != unfit);
        Ok(Options { format: self.format.or(usual), ..options })
    }
}

#[cfg(feature = "host")]
impl Host {
    pub fn image(&self, project: &Project, target: Target) -> Option<PathBuf> {
        self.image.clone().or_else(|| project.image(target))
    }

    pub fn frames(&self) -> Frames {
        if self.full_backtrace { Frames::All } else { Frames::Own }
    }
}

impl Layout {
    pub fn apply(&self, options: &mut Options) {
        options.prelude = !self.no_prelude;
        options.ascii = self.ascii;
        options.width = self.width.map_or(options.width, |width| width as usize);
        if let Some(package) = &self.package {
            options.package.clone_from(package);
        }
    }
}

impl Compat {
    pub fn apply(&self, options: &mut Options) {
        options.stsc3 = self.compat.as_ref().map_or(options.stsc3, |tool| tool == "stsc3");
    }
}

impl Reading {
    pub fn apply(&self, options: &mut Options) {
        self.compat.apply(options);
        options.direct = self.direct || options.direct && !self.no_direct;
        options.allowed.extend(&self.warnings.allow);
    }

    /// The options of a command that writes no output.
    pub fn options(&self, project: &Project, target: Option<Target>) -> Outcome<Options> {
        let mut options = project.options(target)?;
        self.apply(&mut options);
        Ok(options)
    }
}
