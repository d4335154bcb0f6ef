//! The documents that the editor has open. Their text wins over the disk.

use std::path::PathBuf;

use lsp_types::{TextDocumentContentChangeEvent, TextDocumentItem, Uri};

use super::text::GapBuffer;
use super::uri::{name_of_uri, path_of};
use crate::source::Source;

pub struct Buffer {
    pub uri: Uri,
    pub version: i32,
    /// That of its file, and of its source.
    pub name: String,
    /// As the editor has it, with its own line ends.
    pub text: String,
}

impl Buffer {
    /// As the URI spells it.
    pub fn path(&self) -> Option<PathBuf> {
        path_of(self.uri.as_str())
    }

    pub fn apply(&mut self, changes: Vec<TextDocumentContentChangeEvent>) {
        let mut changing = None;
        for change in changes {
            match change.range {
                Some(range) => {
                    changing.get_or_insert_with(|| GapBuffer::new(&self.text)).replace(range, &change.text)
                }
                None => (changing, self.text) = (None, change.text),
            }
        }
        if let Some(changed) = changing {
            self.text = changed.into_text();
        }
    }

    pub fn source(&self) -> Source {
        Source::new(&self.name, &self.text)
    }

    pub fn marks(&self) -> u32 {
        self.text.chars().take_while(|&c| c == '\u{feff}').count() as u32
    }

    /// That of its first line.
    pub fn line_end(&self) -> &'static str {
        match self.text.find(['\r', '\n']).map(|at| &self.text.as_bytes()[at..]) {
            Some([b'\r', b'\n', ..]) => "\r\n",
            Some([b'\r', ..]) => "\r",
            _ => "\n",
        }
    }
}

/// One file may be open under several URIs, each with a text of its own. The one that was used last counts.
#[derive(Default)]
pub struct Buffers {
    /// The most recently used last.
    all: Vec<Buffer>,
}

impl Buffers {
    pub fn open(&mut self, TextDocumentItem { uri, version, text, .. }: TextDocumentItem) -> &Buffer {
        self.all.retain(|buffer| buffer.uri != uri);
        self.all.push(Buffer { name: name_of_uri(uri.as_str()), uri, version, text });
        &self.all[self.all.len() - 1]
    }

    pub fn close(&mut self, uri: &Uri) -> Option<Buffer> {
        self.place_of(uri).map(|place| self.all.remove(place))
    }

    /// The buffer that a URI stands for, which from now on counts for its file.
    pub fn focus(&mut self, uri: &Uri) -> Option<&mut Buffer> {
        let place = self.place_of(uri)?;
        self.all[place..].rotate_left(1);
        self.all.last_mut()
    }

    fn place_of(&self, uri: &Uri) -> Option<usize> {
        self.all.iter().position(|buffer| buffer.uri == *uri).or_else(|| {
            let name = name_of_uri(uri.as_str());
            self.all.iter().rposition(|buffer| buffer.name == name)
        })
    }

    /// The name of the file that a URI stands for, whether or not that is open.
    pub fn name_for(&self, uri: &Uri) -> String {
        self.place_of(uri).map_or_else(|| name_of_uri(uri.as_str()), |place| self.all[place].name.clone())
    }

    /// The buffer that counts for a file.
    pub fn get(&self, name: &str) -> Option<&Buffer> {
        self.all.iter().rfind(|buffer| buffer.name == name)
    }

    pub fn iter(&self) -> impl Iterator<Item = &Buffer> {
        self.all.iter()
    }

    /// Asks the disk again which file each is, since a link may have come or gone.
    pub fn identify(&mut self) {
        self.all.iter_mut().for_each(|buffer| buffer.name = name_of_uri(buffer.uri.as_str()));
    }
}
