//! What to translate to, and how.

use std::sync::Arc;

use super::Error;
use crate::ast::{Notation, Side};
use crate::diagnostic::{Code, Report};
use crate::image::index::{Index, Owner};
use crate::resolve::selectors::Library;
use crate::write::schemelike;
use crate::write::smalltalk::dialect::{self, Dialect};
use crate::write::smalltalk::prelude::Uses;
use crate::write::smalltalk::{self, Format};

/// The system that will run the translation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// GNU Smalltalk.
    #[default]
    Gst,
    /// Squeak.
    Squeak,
    /// Pharo.
    Pharo,
    /// JavaScript, in which every send is a function call.
    JavaScript,
    /// Scheme as Guile 3 has it, in which every send is a function call.
    Scheme,
}

impl Target {
    /// Each with its name for `--to`.
    pub(crate) const ALL: [(&str, Self); 5] = [
        ("gst", Self::Gst),
        ("squeak", Self::Squeak),
        ("pharo", Self::Pharo),
        ("js", Self::JavaScript),
        ("scheme", Self::Scheme),
    ];

    /// A second name, which help does not show.
    pub(crate) const ALIAS: (&str, Self) = ("javascript", Self::JavaScript);

    pub(crate) fn name(self) -> &'static str {
        Self::ALL[self as usize].0
    }

    pub(crate) fn is_smalltalk(self) -> bool {
        self.dialect().is_some()
    }

    fn dialect(self) -> Option<&'static Dialect> {
        match self {
            Self::Gst => Some(&dialect::GST),
            Self::Squeak => Some(&dialect::SQUEAK),
            Self::Pharo => Some(&dialect::PHARO),
            Self::JavaScript | Self::Scheme => None,
        }
    }
}

/// The settings of a translation. Start from `Options::default()` and change fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The default is GNU Smalltalk.
    pub target: Target,
    /// `None` takes the target's usual format.
    pub format: Option<Format>,
    /// Whether the output starts with the support code that the program uses. The default is yes.
    pub prelude: bool,
    /// For a Smalltalk: whether to write in place what the prelude would do, wherever that is known.
    pub direct: bool,
    /// Whether to read the sources as stsc3 does.
    pub stsc3: bool,
    /// The category of classes, and with a `*` that of extension methods.
    pub package: String,
    /// The column at which long lines are broken. The default is 80.
    pub width: usize,
    /// For Squeak and Pharo: whether to write only ASCII, which loads however the file is decoded.
    pub ascii: bool,
    /// Whether [`Translation::origin`](crate::Translation::origin) is wanted. It costs some time.
    pub line_map: bool,
    /// For JavaScript and Scheme: selectors, each with the name of the function that it calls.
    pub renames: Vec<(String, String)>,
    /// What the user's own image has.
    pub(crate) index: Option<Arc<Index>>,
    /// The warnings that are turned off.
    pub(crate) allowed: Vec<Code>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            target: Target::default(),
            format: None,
            prelude: true,
            direct: false,
            stsc3: false,
            package: "Stc".into(),
            width: 80,
            ascii: false,
            line_map: false,
            renames: Vec::new(),
            index: None,
            allowed: Vec::new(),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Destination {
    File,
    Folder,
}

impl Options {
    pub(crate) fn notation(&self) -> Notation {
        if self.stsc3 { Notation::Stsc3 } else { Notation::Ordinary }
    }

    /// Takes out the warnings that are turned off. This comes before any limit on the number of reports.
    pub(crate) fn drop_allowed(&self, reports: &mut Vec<Report>) {
        reports.retain(|report| !self.allowed.contains(&report.code));
    }

    /// What a program finds in place, if the target is a Smalltalk.
    pub(crate) fn library(&self) -> Option<Library<'_>> {
        let dialect = self.target.dialect()?;
        let index = self.index.as_deref().or_else(|| dialect.system.index())?;
        let mut library =
            Library { system: dialect.system, index, is_indexed: self.index.is_some(), prelude: Vec::new() };
        let mut uses = Uses::everything();
        uses.sunit = true;
        for method in uses.methods(dialect) {
            let (class, side) = Side::split(method.class);
            let class = if class == "BlockClosure" { library.block_class() } else { class };
            library.prelude.push((method.selector(), Owner { class, side }));
        }
        Some(library)
    }

    /// What the Smalltalk back end is to be told, if all the options go together.
    pub(crate) fn for_smalltalk(&self, destination: Destination) -> Result<smalltalk::Settings<'_>, Error> {
        let no_smalltalk = || Error::Options("this works only with a Smalltalk as the target".into());
        Ok(smalltalk::Settings {
            dialect: self.target.dialect().ok_or_else(no_smalltalk)?,
            index: self.index.as_deref(),
            format: self.smalltalk_format(destination)?,
            package: &self.package,
            width: self.width,
            prelude: self.prelude,
            direct: self.direct,
            checks_joins: self.prelude,
            ascii: self.ascii,
            keeps_marks: self.line_map,
            driver: None,
            only_measures: false,
        })
    }

    /// The same for JavaScript and Scheme. `None` for a Smalltalk.
    pub(super) fn for_calls(&self) -> Result<Option<schemelike::Settings<'_>>, Error> {
        let language = match self.target {
            Target::JavaScript => &schemelike::JAVASCRIPT,
            Target::Scheme => &schemelike::SCHEME,
            Target::Gst | Target::Squeak | Target::Pharo => return Ok(None),
        };
        let fault = match self.renames.iter().find(|(_, name)| !language.allows_function(name)) {
            _ if self.ascii => "only Squeak and Pharo need ASCII".into(),
            _ if self.format.is_some() => {
                format!("formats are for Smalltalk; {} has only one", language.name)
            }
            Some((_, name)) => format!("`{name}` cannot be the name of a function in {}", language.name),
            None => {
                return Ok(Some(schemelike::Settings {
                    language,
                    renames: &self.renames,
                    width: self.width,
                    runtime: self.prelude,
                }));
            }
        };
        Err(Error::Options(fault))
    }

    fn smalltalk_format(&self, destination: Destination) -> Result<Format, Error> {
        let in_folder = destination == Destination::Folder;
        let format = self.format.unwrap_or(match self.target {
            Target::Gst => Format::Bracket,
            Target::Pharo if in_folder => Format::Tonel,
            _ => Format::Chunk,
        });
        let fault = match (format, self.target) {
            _ if !self.renames.is_empty() => "renaming applies only to JavaScript and Scheme",
            _ if self.package.trim().is_empty() || self.package.contains(char::is_control) => {
                "the package needs a name, on one line"
            }
            (_, Target::Gst) if self.ascii => "only Squeak and Pharo need ASCII; gst takes text as it is",
            (Format::Bracket, Target::Squeak | Target::Pharo) => {
                "only gst reads the bracket format; Squeak and Pharo take `chunk`"
            }
            (Format::Workspace, Target::Gst) => {
                "the workspace format is for Squeak and Pharo; gst takes `bracket` or `chunk`"
            }
            (Format::Workspace, _) if in_folder => "a folder cannot be built in the workspace format",
            (Format::Tonel, Target::Gst | Target::Squeak) => "Tonel is written only for Pharo",
            (Format::Tonel, _) if !in_folder => "Tonel is a folder of files, which `stc build` writes",
            (Format::Tonel, _) if !smalltalk::is_folder_name(&self.package) => {
                "a Tonel package names a folder, so it takes a letter and then letters, digits, `-`, `_`, and spaces between those"
            }
            _ => return Ok(format),
        };
        Err(Error::Options(fault.into()))
    }
}
