//! Source text and places in it.

mod decode;
mod language;
pub(crate) mod limits;
mod span;

use std::fmt;
use std::sync::{Arc, OnceLock};

use decode::decode_wide;
pub(crate) use decode::encode_like;
pub use language::Language;
pub(crate) use span::{Sources, Span, Text};

/// A named piece of C-Smalltalk, or of another [`Language`]. Cloning is cheap.
#[derive(Clone)]
pub struct Source(Arc<Contents>);

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Source").field(&self.name()).finish()
    }
}

struct Contents {
    name: String,
    text: String,
    /// Where the text first failed to decode, and the byte that stood there.
    undecodable: Option<(usize, u8)>,
    line_starts: OnceLock<Vec<usize>>,
    /// For Smalltalk, the text with its own line ends, byte for byte as long as `text`.
    smalltalk: Option<String>,
    language: Language,
    /// It is stc's own, and serves a program in another language.
    is_runtime: bool,
}

impl Contents {
    fn new(name: String, text: String) -> Self {
        let (line_starts, language) = (OnceLock::new(), Language::Stc);
        Self { name, text, undecodable: None, line_starts, smalltalk: None, language, is_runtime: false }
    }
}

/// Why bytes cannot be a [`Source`] at all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecodeError {
    /// The bytes are not text.
    Binary,
    /// There are more than [`Source::MAX_BYTES`] of them.
    TooLarge,
}

impl fmt::Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Binary => write!(f, "this is a binary file, not source text"),
            Self::TooLarge => write!(f, "too large: the limit is {} MiB", Source::MAX_BYTES >> 20),
        }
    }
}

impl std::error::Error for DecodeError {}

impl Source {
    /// The most bytes that a source may hold.
    pub const MAX_BYTES: usize = limits::SOURCE_BYTES;

    /// Makes a source from text. `name` is what messages call it, usually a path.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self(Arc::new(Contents::new(name.into(), normalize(text.into()))))
    }

    pub(crate) fn runtime(name: String, text: &str) -> Self {
        Self(Arc::new(Contents { is_runtime: true, ..Contents::new(name, text.into()) }))
    }

    /// Makes a source from a file's bytes, in UTF-8, UTF-16 or UTF-32.
    ///
    /// Text in a legacy code page is accepted here. Translating it gives an error with its line.
    pub fn decode(name: impl Into<String>, bytes: Vec<u8>) -> Result<Self, DecodeError> {
        Self::decode_as(Language::Stc, name, bytes)
    }

    /// The same for a file in any language.
    pub fn decode_as(
        language: Language,
        name: impl Into<String>,
        bytes: Vec<u8>,
    ) -> Result<Self, DecodeError> {
        if language == Language::Smalltalk {
            return Self::decode_smalltalk(name, bytes);
        }
        if bytes.len() > Self::MAX_BYTES {
            return Err(DecodeError::TooLarge);
        }
        let bytes = match decode_wide(&bytes) {
            Some(text) => text.ok_or(DecodeError::Binary)?.into_bytes(),
            None => bytes,
        };
        if memchr::memchr(0, &bytes).is_some() {
            return Err(DecodeError::Binary);
        }
        let (text, undecodable) = match String::from_utf8(bytes) {
            Ok(text) => (text, None),
            Err(error) => {
                let bytes = error.as_bytes();
                if is_binary(bytes) {
                    return Err(DecodeError::Binary);
                }
                let valid = error.utf8_error().valid_up_to();
                let at = normalize(String::from_utf8_lossy(&bytes[..valid]).into_owned()).len();
                (String::from_utf8_lossy(bytes).into(), Some((at, bytes[valid])))
            }
        };
        Ok(Self(Arc::new(Contents { undecodable, language, ..Contents::new(name.into(), normalize(text)) })))
    }

    /// Makes a source from a file of Smalltalk: gst's bracket syntax, chunks or Tonel. It is read as an
    /// exact file. What is not UTF-8, UTF-16 or UTF-32 is taken for MacRoman.
    pub fn decode_smalltalk(name: impl Into<String>, bytes: Vec<u8>) -> Result<Self, DecodeError> {
        if bytes.len() > Self::MAX_BYTES {
            return Err(DecodeError::TooLarge);
        }
        let bytes = decode_wide(&bytes)
            .map_or(Some(bytes), |text| text.map(String::into_bytes))
            .ok_or(DecodeError::Binary)?;
        if is_binary(&bytes) {
            return Err(DecodeError::Binary);
        }
        let (raw, undecodable) =
            match std::str::from_utf8(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes)) {
                Ok(text) => (text.to_owned(), None),
                Err(_) => {
                    let first = bytes.iter().position(|byte| !byte.is_ascii()).map(|at| (at, bytes[at]));
                    (encoding_rs::MACINTOSH.decode_without_bom_handling(&bytes).0.into(), first)
                }
            };
        let text = raw.replace("\r\n", " \n").replace('\r', "\n");
        Ok(Self(Arc::new(Contents {
            undecodable,
            smalltalk: Some(raw),
            language: Language::Smalltalk,
            ..Contents::new(name.into(), text)
        })))
    }

    pub(crate) fn language(&self) -> Language {
        self.0.language
    }

    pub(crate) fn is_runtime(&self) -> bool {
        self.0.is_runtime
    }

    pub(crate) fn smalltalk(&self) -> Option<&str> {
        self.0.smalltalk.as_deref()
    }

    /// The name that messages use.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The text, without a byte-order mark and with every line ending in LF.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    pub(crate) fn undecodable(&self) -> Option<(usize, u8)> {
        self.0.undecodable
    }

    /// The line that holds the byte `at`, counted from 0, and the byte at which it starts.
    pub(crate) fn line_at(&self, at: usize) -> (usize, usize) {
        let starts = self.0.line_starts.get_or_init(|| {
            let ends = memchr::memchr_iter(b'\n', self.text().as_bytes());
            std::iter::once(0).chain(ends.map(|end| end + 1)).collect()
        });
        let line = starts.partition_point(|&start| start <= at) - 1;
        (line, starts[line])
    }

    /// Where the code of a line starts. Lines count from 1.
    pub(crate) fn start_of_line(&self, line: usize) -> Option<Location> {
        self.line_at(0);
        let rest = &self.text()[*self.0.line_starts.get()?.get(line.checked_sub(1)?)?..];
        Some(Location {
            source: self.clone(),
            at: self.text().len() - rest.trim_start_matches([' ', '\t']).len(),
        })
    }

    pub(crate) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

fn is_binary(bytes: &[u8]) -> bool {
    bytes.iter().filter(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace()).count() * 50
        > bytes.len()
}

fn normalize(mut text: String) -> String {
    let mark = text.len() - text.trim_start_matches('\u{feff}').len();
    text.drain(..mark);
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

/// A place in a [`Source`]. It displays as `file:line:column`.
#[derive(Clone, Debug)]
pub struct Location {
    pub(crate) source: Source,
    pub(crate) at: usize,
}

impl Location {
    /// The source that holds the place.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// The line, counted from 1.
    pub fn line(&self) -> usize {
        self.source.line_at(self.at).0 + 1
    }

    /// The column, counted in characters from 1.
    pub fn column(&self) -> usize {
        self.source.text()[self.source.line_at(self.at).1..self.at].chars().count() + 1
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", printable(self.source.name()), self.line(), self.column())
    }
}

/// `text` with a stand-in for each character that would steer a terminal or start a line.
pub(crate) fn printable(text: &str) -> String {
    let steers = |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    text.chars().map(|c| if c != '\t' && steers(c) { '\u{fffd}' } else { c }).collect()
}
