//! The files of one program, each with its tree.

use std::sync::Arc;

use bumpalo_herd::Herd;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use self_cell::self_cell;

use super::{Cursor, Place};
use crate::ast::{File, Notation};
use crate::diagnostic::Report;
use crate::diagnostic::catalogue::text as errors;
use crate::pipeline::Options;
use crate::read::stc;
use crate::source::{Source, Sources, Span, Text, limits};

struct Store {
    source: Source,
    herd: Herd,
}

pub(super) struct Tree<'a> {
    pub file: File<'a>,
    /// Those of the text as it stands. With any, `file` has been healed.
    pub syntax_errors: Vec<Report>,
}

self_cell!(
    pub(super) struct Document {
        owner: Store,
        #[covariant]
        dependent: Tree,
    }
);

impl Document {
    fn parse(source: Source, base: u32, notation: Notation) -> Self {
        Self::new(Store { source, herd: Herd::new() }, |Store { source, herd }| {
            let text = Text { all: source.text(), base };
            let (file, mut syntax_errors) = stc::parse(text, notation, herd);
            if let Some(report) = errors::undecodable(source, text) {
                syntax_errors = vec![report];
            }
            Tree {
                file: if syntax_errors.is_empty() { file } else { stc::salvage(text, notation, herd) },
                syntax_errors,
            }
        })
    }

    fn source(&self) -> &Source {
        &self.borrow_owner().source
    }

    fn base(&self) -> u32 {
        self.borrow_dependent().file.text.base
    }
}

/// The offsets that are left free after a file, so that it can grow without moving the others.
const ROOM: usize = 32 << 10;

#[derive(Clone)]
pub struct Workspace {
    pub options: Options,
    /// In the order of the program, which is that of their offsets.
    documents: Vec<Arc<Document>>,
}

impl Workspace {
    pub fn new(options: Options) -> Self {
        Self { options, documents: Vec::new() }
    }

    /// Makes these its files. It parses only those that are new, or whose offsets have to move.
    /// What goes past the limits on size is left out.
    pub fn set_all(&mut self, sources: Vec<Source>) {
        let known: FxHashMap<&str, &Arc<Document>> =
            self.documents.iter().map(|own| (own.source().name(), own)).collect();
        let (mut free, mut room, mut placed) = (0, 0, Vec::new());
        for source in sources.into_iter().filter(|source| source.text().len() <= limits::SOURCE_BYTES) {
            let earlier = known.get(source.name()).filter(|own| own.base() as usize >= free);
            let base = earlier.map_or(free + room, |own| own.base() as usize);
            // A probe may add a word.
            (free, room) = (base + source.text().len() + 64, ROOM);
            if free < 3 * limits::PROGRAM_BYTES {
                placed.push((
                    earlier.filter(|own| own.source().text() == source.text()),
                    source,
                    base as u32,
                ));
            }
        }
        let notation = self.options.notation();
        let document = |(same, source, base): (Option<&&Arc<Document>>, _, _)| {
            same.map_or_else(|| Arc::new(Document::parse(source, base, notation)), |same| Arc::clone(same))
        };
        self.documents = placed.into_par_iter().with_min_len(64).map(document).collect();
    }

    /// Replaces the text of one file.
    pub fn set(&mut self, file: usize, source: Source) {
        let base = self.documents[file].base();
        let limit = self.documents.get(file + 1).map_or(base as usize + ROOM, |next| next.base() as usize);
        if base as usize + source.text().len() + 64 <= limit {
            self.documents[file] = Arc::new(Document::parse(source, base, self.options.notation()));
        } else {
            let mut sources: Vec<Source> = self.sources().cloned().collect();
            sources[file] = source;
            self.set_all(sources);
        }
    }

    /// The same with a short word typed at the cursor.
    pub(super) fn with_word(&self, cursor: Cursor, word: &str) -> Self {
        let (old, mut probe) = (&self.documents[cursor.file], self.clone());
        let (before, after) = old.source().text().split_at(cursor.at);
        let source = Source::new(old.source().name(), [before, word, after].concat());
        probe.documents[cursor.file] = Arc::new(Document::parse(source, old.base(), self.options.notation()));
        probe
    }

    pub fn sources(&self) -> impl ExactSizeIterator<Item = &Source> {
        self.documents.iter().map(|document| document.source())
    }

    pub fn source(&self, file: usize) -> &Source {
        self.documents[file].source()
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.sources().position(|source| source.name() == name)
    }

    pub(super) fn tree(&self, file: usize) -> &Tree<'_> {
        self.documents[file].borrow_dependent()
    }

    pub(super) fn files(&self) -> Vec<File<'_>> {
        self.documents.iter().map(|document| document.borrow_dependent().file.clone()).collect()
    }

    pub(super) fn laid_out(&self) -> Sources {
        Sources::at(self.documents.iter().map(|document| (document.source().clone(), document.base())))
    }

    pub(super) fn offset(&self, cursor: Cursor) -> u32 {
        self.documents[cursor.file].base() + cursor.at as u32
    }

    pub(super) fn place(&self, span: Span) -> Place {
        let file = self.documents.partition_point(|document| document.base() <= span.start).saturating_sub(1);
        let byte = |offset: u32| offset.saturating_sub(self.documents[file].base()) as usize;
        Place { file, bytes: byte(span.start)..byte(span.end) }
    }
}
