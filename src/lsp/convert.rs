//! From the answers of [`crate::ide`] to the types of the protocol.

use std::collections::HashMap;

use lsp_server::ErrorCode;
use lsp_types as lsp;
use rustc_hash::FxHashMap;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::buffers::Buffer;
use super::text::{Shown, escaped, uri_of};
use super::{Answer, Refusal};
use crate::failure::Failure;
use crate::ide::completion::Kind;
use crate::ide::hover::Hover;
use crate::ide::problems::Problem;
use crate::ide::signatures::{Piece, Signature, pieces};
use crate::ide::symbols::{self, Symbol};
use crate::ide::{Change, Place, Workspace};

pub fn parse<P: DeserializeOwned>(mut params: Value) -> Answer<P> {
    if let Some(Value::String(uri)) = params.pointer_mut("/textDocument/uri") {
        *uri = escaped(uri);
    }
    serde_json::from_value(params).map_err(|error| Refusal::new(ErrorCode::InvalidParams, error))
}

/// A workspace as the editor sees it.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub workspace: &'a Workspace,
    pub buffers: &'a FxHashMap<String, Buffer>,
}

impl<'a> View<'a> {
    fn buffer(self, file: usize) -> Option<&'a Buffer> {
        self.buffers.get(self.workspace.source(file).name())
    }

    pub fn shown(self, file: usize) -> Shown<'a> {
        Shown { source: self.workspace.source(file), marks: self.buffer(file).map_or(0, Buffer::marks) }
    }

    pub fn range(self, place: &Place) -> lsp::Range {
        self.shown(place.file).range(&place.bytes)
    }

    pub fn location(self, place: &Place) -> Option<lsp::Location> {
        let open = self.buffer(place.file).map(|buffer| buffer.uri.clone());
        Some(lsp::Location::new(
            open.or_else(|| uri_of(self.workspace.source(place.file).name()))?,
            self.range(place),
        ))
    }

    pub fn text_edit(self, change: &Change) -> lsp::TextEdit {
        let line_end = self.buffer(change.place.file).map_or("\n", Buffer::line_end);
        lsp::TextEdit::new(self.range(&change.place), change.text.replace('\n', line_end))
    }

    #[expect(clippy::mutable_key_type, reason = "the protocol's own type")]
    pub fn workspace_edit(self, changes: &[Change]) -> lsp::WorkspaceEdit {
        let mut edits: HashMap<lsp::Uri, Vec<lsp::TextEdit>> = HashMap::new();
        for (change, location) in
            changes.iter().filter_map(|change| Some((change, self.location(&change.place)?)))
        {
            edits.entry(location.uri).or_default().push(self.text_edit(change));
        }
        lsp::WorkspaceEdit::new(edits)
    }

    pub fn diagnostic(self, problem: &Problem) -> lsp::Diagnostic {
        let related = problem.related.iter().filter_map(|(place, message)| {
            Some(lsp::DiagnosticRelatedInformation {
                location: self.location(place)?,
                message: message.clone(),
            })
        });
        lsp::Diagnostic {
            severity: Some(if problem.is_error {
                lsp::DiagnosticSeverity::ERROR
            } else {
                lsp::DiagnosticSeverity::WARNING
            }),
            related_information: Some(related.collect::<Vec<_>>()).filter(|related| !related.is_empty()),
            ..error(self.range(&problem.place), Some(problem.code), problem.message.clone())
        }
    }

    #[expect(deprecated, reason = "the field has no default")]
    pub fn document_symbol(self, file: usize, symbol: Symbol) -> lsp::DocumentSymbol {
        lsp::DocumentSymbol {
            kind: symbol_kind(symbol.kind),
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
    pub fn flat_symbols(self, file: usize, wanted: impl Fn(&str) -> bool) -> Vec<lsp::SymbolInformation> {
        let describe = |symbol: &Symbol, container: Option<&Symbol>| {
            Some(lsp::SymbolInformation {
                location: wanted(&symbol.name)
                    .then(|| self.location(&Place { file, bytes: symbol.word.clone() }))??,
                name: symbol.name.clone(),
                kind: symbol_kind(symbol.kind),
                container_name: container.map(|own| own.name.clone()),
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

fn error(range: lsp::Range, code: Option<&str>, message: String) -> lsp::Diagnostic {
    lsp::Diagnostic {
        range,
        severity: Some(lsp::DiagnosticSeverity::ERROR),
        code: code.map(|code| lsp::NumberOrString::String(code.into())),
        source: Some("stc".into()),
        message,
        ..lsp::Diagnostic::default()
    }
}

/// What to show in the `stc.toml` of a project that cannot be opened.
pub fn of_failure(failure: Failure) -> Vec<lsp::Diagnostic> {
    let describe = |mistake: &crate::Diagnostic| {
        let (place, code) = (mistake.location(), Some(mistake.code()));
        error(
            Shown { source: place.source(), marks: 0 }.range(&(place.at..place.at)),
            code,
            mistake.message().into(),
        )
    };
    match failure {
        Failure::Settings(mistakes) => mistakes.iter().map(describe).collect(),
        Failure::Trouble(message) => vec![error(lsp::Range::default(), None, message)],
        Failure::Status(_) => Vec::new(),
    }
}

fn symbol_kind(kind: symbols::Kind) -> lsp::SymbolKind {
    match kind {
        symbols::Kind::Class | symbols::Kind::Extension => lsp::SymbolKind::CLASS,
        symbols::Kind::Method => lsp::SymbolKind::METHOD,
        symbols::Kind::Constructor => lsp::SymbolKind::CONSTRUCTOR,
        symbols::Kind::Field => lsp::SymbolKind::FIELD,
        symbols::Kind::Variable => lsp::SymbolKind::VARIABLE,
    }
}

/// What is put in for a selector's arguments.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Places {
    /// They are there already.
    None,
    Empty,
    TabStops,
}

pub fn completion(rank: usize, kind: Kind, label: String, places: Places) -> lsp::CompletionItem {
    let piece = |piece| match (piece, places) {
        (Piece::Text(text), _) => text.to_owned(),
        (Piece::Argument(place), Places::TabStops) => format!("${{{}}}", place + 1),
        (Piece::Argument(_), _) => String::new(),
    };
    let has_places = kind == Kind::Selector && label.ends_with(':');
    let text = match kind {
        Kind::Keyword => Some(format!("{label} ")),
        _ if !has_places => None,
        _ => Some(
            pieces(&label)
                .into_iter()
                .take(if places == Places::None { 1 } else { usize::MAX })
                .map(piece)
                .collect(),
        ),
    };
    lsp::CompletionItem {
        kind: Some(match kind {
            Kind::Variable => lsp::CompletionItemKind::VARIABLE,
            Kind::Field => lsp::CompletionItemKind::FIELD,
            Kind::Class => lsp::CompletionItemKind::CLASS,
            Kind::Reserved | Kind::Keyword => lsp::CompletionItemKind::KEYWORD,
            Kind::Selector => lsp::CompletionItemKind::METHOD,
        }),
        insert_text: text,
        insert_text_format: (has_places && places == Places::TabStops)
            .then_some(lsp::InsertTextFormat::SNIPPET),
        sort_text: Some(format!("{rank:04}")),
        label,
        ..lsp::CompletionItem::default()
    }
}

pub fn signature(Signature { label, parameters, comment }: Signature) -> lsp::SignatureInformation {
    let units = |byte: usize| label[..byte].encode_utf16().count() as u32;
    let parameter = |bytes: std::ops::Range<usize>| lsp::ParameterInformation {
        label: lsp::ParameterLabel::LabelOffsets([units(bytes.start), units(bytes.end)]),
        documentation: None,
    };
    lsp::SignatureInformation {
        parameters: Some(parameters.into_iter().map(parameter).collect()),
        documentation: comment.map(lsp::Documentation::String),
        active_parameter: None,
        label,
    }
}

/// The user's text can neither end the block of code nor become markup.
pub fn markdown(hover: &Hover) -> String {
    let longest = hover.smalltalk.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(3.max(longest + 1));
    let code =
        (!hover.smalltalk.is_empty()).then(|| format!("{fence}smalltalk\n{}\n{fence}", hover.smalltalk));
    let plain = |text: &str| {
        text.chars()
            .flat_map(|c| "\\`*_[]<>#|~&".contains(c).then_some('\\').into_iter().chain([c]))
            .collect::<String>()
    };
    let notes = hover
        .notes
        .iter()
        .flat_map(|note| [Some(format!("`{}`", note.subject)), note.comment.as_deref().map(plain)]);
    code.into_iter().chain(notes.flatten()).collect::<Vec<_>>().join("\n\n")
}

pub fn plain_text(hover: &Hover) -> String {
    let notes =
        hover.notes.iter().flat_map(|note| [Some(note.subject.as_str()), note.comment.as_deref()]).flatten();
    [hover.smalltalk.as_str()]
        .into_iter()
        .chain(notes)
        .filter(|part| !part.is_empty())
        .collect::<Vec<_>>()
        .join("\n\n")
}
