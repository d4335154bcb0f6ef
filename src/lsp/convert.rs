//! From the answers of [`crate::ide`] to the types of the protocol.

use lsp_server::ErrorCode;
use lsp_types as lsp;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::text::Shown;
use super::uri::escaped;
use super::{Answer, Refusal};
use crate::failure::Failure;
use crate::ide::completion::Kind;
use crate::ide::hover::Hover;
use crate::ide::signatures::{Piece, Signature, pieces};
use crate::ide::symbols;

pub fn parse<P: DeserializeOwned>(mut params: Value) -> Answer<P> {
    if let Some(Value::String(uri)) = params.pointer_mut("/textDocument/uri") {
        *uri = escaped(uri);
    }
    serde_json::from_value(params).map_err(|error| Refusal::new(ErrorCode::InvalidParams, error))
}

pub fn error(range: lsp::Range, code: Option<&str>, message: String) -> lsp::Diagnostic {
    lsp::Diagnostic {
        range,
        severity: Some(lsp::DiagnosticSeverity::ERROR),
        code: code.map(|code| lsp::NumberOrString::String(code.into())),
        source: Some("stc".into()),
        message,
        ..lsp::Diagnostic::default()
    }
}

/// What to show in the `stc.toml` of a project that cannot be read whole.
pub fn of_failure(failure: Failure) -> Vec<lsp::Diagnostic> {
    let describe = |mistake: &crate::Diagnostic| {
        let (place, code) = (mistake.location(), Some(mistake.code()));
        error(Shown::new(place.source(), 0).range(&(place.at..place.at)), code, mistake.message().into())
    };
    match failure {
        Failure::Settings(mistakes) => mistakes.iter().map(describe).collect(),
        Failure::Trouble(message) => vec![error(lsp::Range::default(), None, message)],
        Failure::Status(_) => Vec::new(),
    }
}

pub fn symbol_kind(kind: symbols::Kind) -> lsp::SymbolKind {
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

pub fn signature(
    Signature { label, parameters, comment }: Signature,
    has_offsets: bool,
) -> lsp::SignatureInformation {
    let units = |byte: usize| label[..byte].encode_utf16().count() as u32;
    let parameter = |bytes: std::ops::Range<usize>| lsp::ParameterInformation {
        label: match has_offsets {
            true => lsp::ParameterLabel::LabelOffsets([units(bytes.start), units(bytes.end)]),
            false => lsp::ParameterLabel::Simple(unmistakable(&label, bytes).into()),
        },
        documentation: None,
    };
    lsp::SignatureInformation {
        parameters: Some(parameters.into_iter().map(parameter).collect()),
        documentation: comment.map(lsp::Documentation::String),
        active_parameter: None,
        label,
    }
}

/// A part of `label` with as many of the words before it as a search needs to find it in its own place.
fn unmistakable(label: &str, part: std::ops::Range<usize>) -> &str {
    let word_starts = label[..part.start].rmatch_indices([' ', '(']).map(|(at, _)| at + 1);
    let mut starts = [part.start].into_iter().chain(word_starts);
    &label[starts.find(|&start| label.find(&label[start..part.end]) == Some(start)).unwrap_or(0)..part.end]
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
