//! The project that a command works in: a folder with an `stc.toml`.

pub mod files;
mod ignored;
pub mod search;
mod settings;

use std::collections::BTreeSet;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use crate::failure::{Failure, Outcome};
use crate::image::index::Index;
use crate::pipeline::{Options, Target};
use crate::source::{Language, Source};
use crate::write::smalltalk::Format;
use settings::Settings;

pub const SETTINGS_FILE: &str = "stc.toml";
pub const INDEX_FILE: &str = "stc.index";

/// Outside a project it has the built-in defaults, and no sources.
#[derive(Default)]
pub struct Project {
    /// The folder of the `stc.toml`, as seen from the working directory.
    root: Option<PathBuf>,
    settings: Settings,
}

impl Project {
    /// The nearest one above the first of `paths`, or else above the working directory.
    pub fn find(paths: &[PathBuf]) -> Outcome<Self> {
        let named =
            paths.first().filter(|path| !files::is_stdin(path)).and_then(|path| Self::root_above(path));
        Self::seen_from_here(named.or_else(|| Self::root_above(Path::new("."))))
    }

    /// The nearest one above a file, wherever the working directory is.
    pub fn of_file(path: &Path) -> Outcome<Self> {
        Self::seen_from_here(Self::root_above(path))
    }

    fn seen_from_here(root: Option<PathBuf>) -> Outcome<Self> {
        root.map_or(Ok(Self::default()), |root| Self::at(&from_working_directory(&root)))
    }

    /// The one in this folder.
    pub fn at(root: &Path) -> Outcome<Self> {
        let source = read(&root.join(SETTINGS_FILE))?;
        Ok(Self { settings: Settings::parse(&source).map_err(Failure::Settings)?, root: Some(root.into()) })
    }

    /// The real path of the nearest folder with an `stc.toml`.
    pub fn root_above(path: &Path) -> Option<PathBuf> {
        let folder = if path.is_dir() { path } else { path.parent()? };
        let real = Path::new(".").join(folder).canonicalize().ok()?;
        real.ancestors().find(|folder| folder.join(SETTINGS_FILE).is_file()).map(Path::to_owned)
    }

    pub fn exists(&self) -> bool {
        self.root.is_some()
    }

    /// A path that is given from the project's folder, as seen from the working directory.
    pub fn path(&self, inside: impl AsRef<Path>) -> PathBuf {
        let joined = self.root.as_deref().unwrap_or(Path::new("")).join(inside);
        let path: PathBuf = joined.components().filter(|part| *part != Component::CurDir).collect();
        // By itself, `-` would be standard input.
        if matches!(path.to_str(), Some("" | "-")) { Path::new(".").join(path) } else { path }
    }

    /// The files that its settings come from, whether or not they are there.
    pub fn own_files(&self) -> Vec<PathBuf> {
        vec![self.path(SETTINGS_FILE), self.path(INDEX_FILE)]
    }

    /// The files and folders that hold its sources.
    pub fn sources(&self) -> Option<Vec<PathBuf>> {
        let listed = self.settings.sources.clone().unwrap_or_else(|| vec![".".into()]);
        self.exists().then(|| listed.iter().map(|path| self.path(path)).collect())
    }

    /// The `stc.toml` of each other project that some of the `sources` lie in, unless this one lists them by name.
    pub fn inner_projects(&self, sources: &[PathBuf]) -> Vec<PathBuf> {
        let folders: BTreeSet<&Path> = sources.iter().flat_map(|source| folders_holding(source)).collect();
        let listed = self.sources().into_iter().flatten().chain(self.exists().then(|| self.path("")));
        let listed: Vec<PathBuf> = listed.map(|path| search::real(&path)).collect();
        let is_listed = |folder: &Path| {
            let real = search::real(&Path::new(".").join(folder));
            listed.iter().any(|path| path.starts_with(&real))
        };
        let is_inner = |folder: &&Path| folder.join(SETTINGS_FILE).is_file() && !is_listed(folder);
        folders.into_iter().filter(is_inner).map(|folder| folder.join(SETTINGS_FILE)).collect()
    }

    pub fn out_dir(&self) -> Option<PathBuf> {
        self.exists().then(|| self.path(self.settings.out_dir.as_deref().unwrap_or("st")))
    }

    /// A format and an image suit only the project's own target.
    pub fn format(&self, target: Target) -> Option<Format> {
        self.settings.format.filter(|_| target == self.settings.to)
    }

    pub fn image(&self, target: Target) -> Option<PathBuf> {
        self.settings.image.as_ref().filter(|_| target == self.settings.to).map(|image| self.path(image))
    }

    /// `chosen`, or else its own.
    pub fn language(&self, chosen: Option<Language>) -> Language {
        chosen.unwrap_or(self.settings.from)
    }

    /// `chosen`, or else its own.
    pub fn target(&self, chosen: Option<Target>) -> Target {
        chosen.unwrap_or(self.settings.to)
    }

    /// Its options for a target, but for the format.
    pub fn options(&self, chosen: Option<Target>) -> Outcome<Options> {
        let target = self.target(chosen);
        let index = self.index()?.filter(|index| index.system() == target.name());
        Ok(Options { target, index: index.map(Arc::new), ..self.options_for_text() })
    }

    fn index(&self) -> Outcome<Option<Index>> {
        let path = self.path(INDEX_FILE);
        let refused = |cause| {
            Failure::Trouble(format!(
                "cannot use {}: {cause}; run `stc index` again, or remove it",
                path.display()
            ))
        };
        let parse = |source: Source| Index::parse(source.text().to_owned().into()).map_err(refused);
        path.is_file().then(|| read(&path).and_then(parse)).transpose()
    }

    /// Those that need no image.
    pub fn options_for_text(&self) -> Options {
        let (own, usual) = (&self.settings, Options::default());
        Options {
            package: own.package.clone().unwrap_or(usual.package),
            width: own.width.unwrap_or(usual.width),
            stsc3: own.stsc3,
            direct: own.direct,
            allowed: own.allow.clone(),
            ..usual
        }
    }
}

/// The folders that `path` names on its way down to a file. `../a/b.stc` is not in the working directory.
fn folders_holding(path: &Path) -> impl Iterator<Item = &Path> {
    let steps_down = path.ancestors().take_while(|step| step.file_name().is_some() && !files::is_stdin(step));
    steps_down.filter_map(Path::parent)
}

fn read(path: &Path) -> Outcome<Source> {
    files::read(path, Language::Stc)
}

/// A short way to name `folder`, if it is above or below the working directory.
fn from_working_directory(folder: &Path) -> PathBuf {
    let Ok(here) = Path::new(".").canonicalize() else { return folder.into() };
    match (folder.strip_prefix(&here), here.strip_prefix(folder)) {
        (Ok(down), _) => down.into(),
        (_, Ok(up)) => up.components().map(|_| Component::ParentDir).collect(),
        _ => folder.into(),
    }
}
