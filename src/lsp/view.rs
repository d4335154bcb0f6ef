//! A workspace as the editor sees it, with URIs for files and positions for bytes.

use std::cell::OnceCell;

use lsp_types as lsp;

use super::abilities::Abilities;
use super::buffers::{Buffer, Buffers};
use super::convert;
use super::text::Shown;
use super::uri::{Folder, uri_of};
use crate::ide::problems::Problem;
use crate::ide::symbols::Symbol;
use crate::ide::{Change, Place, Workspace};

/// What is known of the client.
pub struct Editor {
    pub abilities: Abilities,
    pub buffers: Buffers,
    pub folders: Vec<Folder>,
}

/// The edits to one document, with its version if it is open.
pub type DocumentEdit = (lsp::OptionalVersionedTextDocumentIdentifier, Vec<lsp::TextEdit>);

impl Editor {
    pub fn workspace_edit(&self, documents: Vec<DocumentEdit>) -> lsp::WorkspaceEdit {
        let documents = documents.into_iter();
        if !self.abilities.versioned_edits {
            return lsp::WorkspaceEdit::new(
                documents.map(|(document, edits)| (document.uri, edits)).collect(),
            );
        }
        let versioned = |(text_document, edits): DocumentEdit| lsp::TextDocumentEdit {
            text_document,
            edits: edits.into_iter().map(lsp::OneOf::Left).collect(),
        };
        let document_changes = Some(lsp::DocumentChanges::Edits(documents.map(versioned).collect()));
        lsp::WorkspaceEdit { document_changes, ..lsp::WorkspaceEdit::default() }
    }
}

/// It lasts for one answer, and works out only once what all the places in a file have in common.
pub struct View<'a> {
    pub workspace: &'a Workspace,
    editor: &'a Editor,
    documents: Vec<OnceCell<Box<Document<'a>>>>,
}

struct Document<'a> {
    uri: Option<lsp::Uri>,
    version: Option<i32>,
    line_end: &'static str,
    shown: Shown<'a>,
}

impl<'a> View<'a> {
    pub fn new(workspace: &'a Workspace, editor: &'a Editor) -> Self {
        Self { workspace, editor, documents: workspace.sources().map(|_| OnceCell::new()).collect() }
    }

    fn document(&self, file: usize) -> &Document<'a> {
        self.documents[file].get_or_init(|| {
            let source = self.workspace.source(file);
            let buffer = self.editor.buffers.get(source.name());
            Box::new(Document {
                uri: buffer
                    .map(|open| open.uri.clone())
                    .or_else(|| uri_of(source.name(), &self.editor.folders)),
                version: buffer.map(|open| open.version),
                line_end: buffer.map_or("\n", Buffer::line_end),
                shown: Shown::new(source, buffer.map_or(0, Buffer::marks)),
            })
        })
    }

    pub fn shown(&self, file: usize) -> &Shown<'a> {
        &self.document(file).shown
    }

    pub fn range(&self, place: &Place) -> lsp::Range {
        self.shown(place.file).range(&place.bytes)
    }

    pub fn location(&self, place: &Place) -> Option<lsp::Location> {
        Some(lsp::Location::new(self.document(place.file).uri.clone()?, self.range(place)))
    }

    pub fn text_edit(&self, change: &Change) -> lsp::TextEdit {
        let line_end = self.document(change.place.file).line_end;
        lsp::TextEdit::new(self.range(&change.place), change.text.replace('\n', line_end))
    }

    /// The `changes` are all to one file.
    pub fn document_edit(&self, changes: &[Change]) -> Option<DocumentEdit> {
        let Document { uri, version, .. } = self.document(changes.first()?.place.file);
        let document = lsp::OptionalVersionedTextDocumentIdentifier { uri: uri.clone()?, version: *version };
        Some((document, changes.iter().map(|change| self.text_edit(change)).collect()))
    }

    pub fn diagnostic(&self, problem: &Problem) -> lsp::Diagnostic {
        let related =
            problem.related.iter().filter(|_| self.editor.abilities.related_information).filter_map(
                |(place, message)| {
                    Some(lsp::DiagnosticRelatedInformation {
                        location: self.location(place)?,
                        message: message.clone(),
                    })
                },
            );
        lsp::Diagnostic {
            severity: Some(if problem.is_error {
                lsp::DiagnosticSeverity::ERROR
            } else {
                lsp::DiagnosticSeverity::WARNING
            }),
            related_information: Some(related.collect::<Vec<_>>()).filter(|related| !related.is_empty()),
            ..convert::error(self.range(&problem.place), Some(problem.code), problem.message.clone())
        }
    }

    #[expect(deprecated, reason = "the field has no default")]
    pub fn document_symbol(&self, file: usize, symbol: Symbol) -> lsp::DocumentSymbol {
        lsp::DocumentSymbol {
            kind: convert::symbol_kind(symbol.kind),
            name: symbol.name,
            detail: Some(symbol.detail).filter(|detail| !detail.is_empty()),
            range: self.shown(file).range(&symbol.whole),
            selection_range: self.shown(file).range(&symbol.word),
            children: Some(
                symbol.children.into_iter().map(|child| self.document_symbol(file, child)).collect(),
            ),
            tags: None,
            deprecated: None,
        }
    }

    /// Those of a file whose names are `wanted`, without nesting.
    #[expect(deprecated, reason = "the field has no default")]
    pub fn flat_symbols(&self, file: usize, wanted: impl Fn(&str) -> bool) -> Vec<lsp::SymbolInformation> {
        let describe = |symbol: &Symbol, container: Option<&Symbol>| {
            Some(lsp::SymbolInformation {
                location: wanted(&symbol.name)
                    .then(|| self.location(&Place { file, bytes: symbol.word.clone() }))??,
                name: symbol.name.clone(),
                kind: convert::symbol_kind(symbol.kind),
                container_name: container.map(|class| class.name.clone()),
                tags: None,
                deprecated: None,
            })
        };
        let mut all = Vec::new();
        for symbol in self.workspace.symbols(file) {
            all.extend(describe(&symbol, None));
            all.extend(symbol.children.iter().filter_map(|child| describe(child, Some(&symbol))));
        }
        all
    }
}
