//! The files that the editor has open. Their text wins over the disk.

use std::path::PathBuf;

use lsp_types::{TextDocumentContentChangeEvent, TextDocumentItem, Uri};

use super::text::{byte_at, path_of};
use crate::project::search::real;
use crate::source::Source;

pub struct Buffer {
    pub uri: Uri,
    pub version: i32,
    /// Its real path, or else its URI. Its source has this name.
    pub name: String,
    pub path: Option<PathBuf>,
    /// As the editor has it, with its own line ends.
    text: String,
}

/// The real path of a file, even of one that has not been saved yet.
pub fn real_path(uri: &str) -> Option<PathBuf> {
    let path = path_of(uri)?;
    Some(
        path.canonicalize()
            .ok()
            .or_else(|| Some(real(path.parent()?).join(path.file_name()?)))
            .unwrap_or(path),
    )
}

pub fn name_of(uri: &Uri) -> String {
    real_path(uri.as_str()).map_or_else(|| uri.as_str().into(), |path| path.display().to_string())
}

impl Buffer {
    pub fn new(TextDocumentItem { uri, version, text, .. }: TextDocumentItem) -> Self {
        Self { name: name_of(&uri), path: real_path(uri.as_str()), uri, version, text }
    }

    pub fn apply(&mut self, change: TextDocumentContentChangeEvent) {
        let Some(range) = change.range else { return self.text = change.text };
        let start = byte_at(&self.text, range.start);
        self.text.replace_range(start..byte_at(&self.text, range.end).max(start), &change.text);
    }

    pub fn source(&self) -> Source {
        Source::new(&self.name, &self.text)
    }

    pub fn marks(&self) -> u32 {
        self.text.chars().take_while(|&c| c == '\u{feff}').count() as u32
    }

    pub fn line_end(&self) -> &'static str {
        if self.text.contains("\r\n") { "\r\n" } else { "\n" }
    }
}
