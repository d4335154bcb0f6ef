//! The languages that a source can be in.

use std::ffi::OsStr;

/// What a [`Source`](super::Source) is written in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// C-Smalltalk.
    #[default]
    Stc,
    /// Smalltalk: gst's bracket syntax, chunks or Tonel.
    Smalltalk,
    /// TerseTalk.
    TerseTalk,
    /// Smallscript. A file that `application load:` names has to be among the sources.
    Smallscript,
    /// Rosetta Smalltalk.
    Rosetta,
}

impl Language {
    /// Each with its name for `--from`.
    pub(crate) const ALL: [(&str, Self); 5] = [
        ("stc", Self::Stc),
        ("smalltalk", Self::Smalltalk),
        ("tersetalk", Self::TerseTalk),
        ("smallscript", Self::Smallscript),
        ("rosetta", Self::Rosetta),
    ];

    pub(crate) fn flag(self) -> &'static str {
        Self::ALL[self as usize].0
    }

    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Stc => "C-Smalltalk",
            Self::Smalltalk => "Smalltalk",
            Self::TerseTalk => "TerseTalk",
            Self::Smallscript => "Smallscript",
            Self::Rosetta => "Rosetta Smalltalk",
        }
    }

    /// The usual one of its files.
    pub(crate) fn extension(self) -> &'static str {
        match self {
            Self::Stc => "stc",
            Self::Smalltalk => "st",
            Self::TerseTalk => "tt",
            Self::Smallscript => "ss",
            Self::Rosetta => "rosetta",
        }
    }

    /// Whether the search of a folder takes a file with this extension. A change set of Smalltalk has `.cs`.
    pub(crate) fn has_extension(self, extension: &OsStr) -> bool {
        match self {
            Self::Smalltalk => ["st", "cs"].iter().any(|known| extension.eq_ignore_ascii_case(known)),
            _ => extension == self.extension(),
        }
    }

    /// Whether its programs need a run-time of their own.
    pub(crate) fn is_foreign(self) -> bool {
        !matches!(self, Self::Stc | Self::Smalltalk)
    }
}
