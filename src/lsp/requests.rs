//! One function for each request that the server answers.

use lsp_server::ErrorCode;
use lsp_types::request::{self as asked, Request};
use lsp_types::{self as lsp, TextDocumentIdentifier, TextDocumentPositionParams};
use serde_json::{Value, json};

use super::convert::{self, Places, View};
use super::projects::Projects;
use super::{Answer, Refusal};
use crate::ide::{Change, Cursor, Place};

const MOST_SYMBOLS: usize = 2000;

/// What the client can show.
#[derive(Clone, Copy, Default)]
pub struct Abilities {
    snippets: bool,
    markdown: bool,
    nested_symbols: bool,
}

impl Abilities {
    pub fn of(initialize: &Value) -> Self {
        let client = &initialize["capabilities"]["textDocument"];
        Self {
            snippets: client["completion"]["completionItem"]["snippetSupport"] == true,
            markdown: client["hover"]["contentFormat"]
                .as_array()
                .is_some_and(|formats| formats.contains(&json!("markdown"))),
            nested_symbols: client["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true,
        }
    }
}

pub fn capabilities() -> Value {
    json!({
        "serverInfo": { "name": "stc", "version": env!("CARGO_PKG_VERSION") },
        "capabilities": {
            "positionEncoding": "utf-16",
            "textDocumentSync": { "openClose": true, "change": lsp::TextDocumentSyncKind::INCREMENTAL, "save": true },
            "codeActionProvider": { "codeActionKinds": [lsp::CodeActionKind::QUICKFIX] },
            "completionProvider": { "triggerCharacters": ["."] },
            "signatureHelpProvider": { "triggerCharacters": ["(", ",", ":"] },
            "hoverProvider": true,
            "inlayHintProvider": true,
            "definitionProvider": true,
            "implementationProvider": true,
            "referencesProvider": true,
            "documentHighlightProvider": true,
            "documentSymbolProvider": true,
            "workspaceSymbolProvider": true,
            "renameProvider": { "prepareProvider": true },
            "documentFormattingProvider": true,
        },
    })
}

pub fn answer(projects: &mut Projects, abilities: Abilities, method: &str, params: Value) -> Answer {
    // A renaming must not miss a file, even if no watcher has told of it.
    if method == asked::Rename::METHOD {
        projects.doubt_disk();
    }
    projects.refresh();
    let asker = Asker { projects, abilities };
    match method {
        asked::CodeActionRequest::METHOD => {
            handle::<asked::CodeActionRequest>(params, |own| Ok(asker.fixes(&own)))
        }
        asked::Completion::METHOD => {
            handle::<asked::Completion>(params, |own| Ok(asker.completions(&own.text_document_position)))
        }
        asked::SignatureHelpRequest::METHOD => handle::<asked::SignatureHelpRequest>(params, |own| {
            Ok(asker.signatures(&own.text_document_position_params))
        }),
        asked::HoverRequest::METHOD => {
            handle::<asked::HoverRequest>(params, |own| Ok(asker.hover(&own.text_document_position_params)))
        }
        asked::InlayHintRequest::METHOD => {
            handle::<asked::InlayHintRequest>(params, |own| Ok(asker.hints(&own)))
        }
        asked::GotoDefinition::METHOD | asked::GotoImplementation::METHOD => {
            handle::<asked::GotoDefinition>(params, |own| {
                Ok(asker.definitions(&own.text_document_position_params))
            })
        }
        asked::References::METHOD => handle::<asked::References>(params, |own| Ok(asker.references(&own))),
        asked::DocumentHighlightRequest::METHOD => handle::<asked::DocumentHighlightRequest>(params, |own| {
            Ok(asker.highlights(&own.text_document_position_params))
        }),
        asked::DocumentSymbolRequest::METHOD => {
            handle::<asked::DocumentSymbolRequest>(params, |own| Ok(asker.outline(&own.text_document)))
        }
        asked::WorkspaceSymbolRequest::METHOD => {
            handle::<asked::WorkspaceSymbolRequest>(params, |own| Ok(Some(asker.symbols(&own.query))))
        }
        asked::PrepareRenameRequest::METHOD => {
            handle::<asked::PrepareRenameRequest>(params, |own| asker.renamable(&own))
        }
        asked::Rename::METHOD => handle::<asked::Rename>(params, |own| asker.rename(&own)),
        asked::Formatting::METHOD => {
            handle::<asked::Formatting>(params, |own| Ok(asker.formatting(&own.text_document)))
        }
        _ => Err(Refusal::new(ErrorCode::MethodNotFound, format!("stc does not know the request {method}"))),
    }
}

fn handle<R: Request>(params: Value, run: impl FnOnce(R::Params) -> Answer<R::Result>) -> Answer {
    serde_json::to_value(run(convert::parse(params)?)?)
        .map_err(|error| Refusal::new(ErrorCode::InternalError, error))
}

fn refused(why: String) -> Refusal {
    Refusal::new(ErrorCode::RequestFailed, why)
}

struct Asker<'a> {
    projects: &'a Projects,
    abilities: Abilities,
}

impl Asker<'_> {
    fn cursor(&self, at: &TextDocumentPositionParams) -> Option<(View<'_>, Cursor)> {
        let (view, file) = self.projects.find(&at.text_document.uri)?;
        Some((view, Cursor { file, at: view.shown(file).byte(at.position) }))
    }

    /// Those of the problems on the lines that are asked about.
    fn fixes(&self, params: &lsp::CodeActionParams) -> Option<lsp::CodeActionResponse> {
        let (view, file) = self.projects.find(&params.text_document.uri)?;
        let is_wanted = |kinds: &Vec<lsp::CodeActionKind>| {
            kinds.iter().any(|kind| matches!(kind.as_str(), "quickfix" | ""))
        };
        let problems = params
            .context
            .only
            .as_ref()
            .is_none_or(is_wanted)
            .then(|| view.workspace.problems().swap_remove(file))?;
        let actions = problems.iter().filter_map(|problem| {
            let (fix, range) = (problem.fix.as_ref()?, view.range(&problem.place));
            (range.start.line <= params.range.end.line && params.range.start.line <= range.end.line).then(
                || lsp::CodeAction {
                    title: format!("Write: {}", fix.corrected),
                    kind: Some(lsp::CodeActionKind::QUICKFIX),
                    diagnostics: Some(vec![view.diagnostic(problem)]),
                    edit: Some(view.workspace_edit(&fix.changes)),
                    is_preferred: Some(true),
                    ..lsp::CodeAction::default()
                },
            )
        });
        Some(actions.map(Into::into).collect())
    }

    fn completions(&self, at: &TextDocumentPositionParams) -> Option<lsp::CompletionResponse> {
        let (view, cursor) = self.cursor(at)?;
        let found = view.workspace.completions(cursor)?;
        let places = match self.abilities.snippets {
            _ if found.has_arguments => Places::None,
            true => Places::TabStops,
            false => Places::Empty,
        };
        let items = found
            .all
            .into_iter()
            .enumerate()
            .map(|(rank, (kind, word))| convert::completion(rank, kind, word, places));
        Some(lsp::CompletionList { is_incomplete: found.is_cut, items: items.collect() }.into())
    }

    fn signatures(&self, at: &TextDocumentPositionParams) -> Option<lsp::SignatureHelp> {
        let (view, cursor) = self.cursor(at)?;
        let found = view.workspace.signatures(cursor)?;
        Some(lsp::SignatureHelp {
            signatures: found.all.into_iter().map(convert::signature).collect(),
            active_signature: Some(0),
            active_parameter: Some(found.argument as u32),
        })
    }

    fn hover(&self, at: &TextDocumentPositionParams) -> Option<lsp::Hover> {
        let (view, cursor) = self.cursor(at)?;
        let hover = view.workspace.hover(cursor)?;
        let contents = match self.abilities.markdown {
            true => lsp::MarkupContent { kind: lsp::MarkupKind::Markdown, value: convert::markdown(&hover) },
            false => {
                lsp::MarkupContent { kind: lsp::MarkupKind::PlainText, value: convert::plain_text(&hover) }
            }
        };
        Some(lsp::Hover {
            contents: lsp::HoverContents::Markup(contents),
            range: Some(view.range(&hover.place)),
        })
    }

    fn hints(&self, params: &lsp::InlayHintParams) -> Option<Vec<lsp::InlayHint>> {
        let (view, file) = self.projects.find(&params.text_document.uri)?;
        let positions =
            view.workspace.implicit_keywords(file).into_iter().map(|byte| view.shown(file).position(byte));
        let hint = |position| lsp::InlayHint {
            position,
            label: String::from("value:").into(),
            kind: Some(lsp::InlayHintKind::PARAMETER),
            padding_right: Some(true),
            padding_left: None,
            text_edits: None,
            tooltip: None,
            data: None,
        };
        Some(
            positions
                .filter(|position| (params.range.start..=params.range.end).contains(position))
                .map(hint)
                .collect(),
        )
    }

    fn definitions(&self, at: &TextDocumentPositionParams) -> Option<lsp::GotoDefinitionResponse> {
        let (view, cursor) = self.cursor(at)?;
        Some(
            view.workspace
                .definitions(cursor)
                .iter()
                .filter_map(|place| view.location(place))
                .collect::<Vec<_>>()
                .into(),
        )
    }

    fn references(&self, params: &lsp::ReferenceParams) -> Option<Vec<lsp::Location>> {
        let (view, cursor) = self.cursor(&params.text_document_position)?;
        let wanted = view
            .workspace
            .references(cursor)
            .into_iter()
            .filter(|own| params.context.include_declaration || !own.is_declaration);
        Some(wanted.filter_map(|own| view.location(&own.place)).collect())
    }

    fn highlights(&self, at: &TextDocumentPositionParams) -> Option<Vec<lsp::DocumentHighlight>> {
        let (view, cursor) = self.cursor(at)?;
        let here = view.workspace.references(cursor).into_iter().filter(|own| own.place.file == cursor.file);
        Some(here.map(|own| lsp::DocumentHighlight { range: view.range(&own.place), kind: None }).collect())
    }

    fn outline(&self, document: &TextDocumentIdentifier) -> Option<lsp::DocumentSymbolResponse> {
        let (view, file) = self.projects.find(&document.uri)?;
        Some(match self.abilities.nested_symbols {
            true => view
                .workspace
                .symbols(file)
                .into_iter()
                .map(|own| view.document_symbol(file, own))
                .collect::<Vec<_>>()
                .into(),
            false => view.flat_symbols(file, |_| true).into(),
        })
    }

    /// Those whose names have the letters of `query` in order, the closest first.
    fn symbols(&self, query: &str) -> lsp::WorkspaceSymbolResponse {
        let query = query.to_lowercase();
        let wanted = |name: &str| {
            let mut letters = name.chars();
            query.chars().all(|wanted| letters.any(|own| own.eq_ignore_ascii_case(&wanted)))
        };
        let files = self
            .projects
            .views()
            .flat_map(|view| (0..view.workspace.sources().len()).map(move |file| (view, file)));
        let mut found: Vec<_> = files.flat_map(|(view, file)| view.flat_symbols(file, wanted)).collect();
        found.sort_by_cached_key(|own| {
            (own.name.to_lowercase().find(&query).unwrap_or(usize::MAX), own.name.len())
        });
        found.truncate(MOST_SYMBOLS);
        lsp::WorkspaceSymbolResponse::Flat(found)
    }

    fn renamable(&self, at: &TextDocumentPositionParams) -> Answer<Option<lsp::PrepareRenameResponse>> {
        let Some((view, cursor)) = self.cursor(at) else { return Ok(None) };
        let (place, placeholder) = view.workspace.renamable(cursor).map_err(|it| refused(it.why))?;
        Ok(Some(lsp::PrepareRenameResponse::RangeWithPlaceholder { range: view.range(&place), placeholder }))
    }

    fn rename(&self, params: &lsp::RenameParams) -> Answer<Option<lsp::WorkspaceEdit>> {
        let Some((view, cursor)) = self.cursor(&params.text_document_position) else { return Ok(None) };
        let renaming = view.workspace.rename(cursor, &params.new_name).map_err(|it| refused(it.why))?;
        Ok(Some(view.workspace_edit(&renaming.changes)))
    }

    /// Text with errors is left alone. Otherwise the lines from the first change to the last are replaced.
    fn formatting(&self, document: &TextDocumentIdentifier) -> Option<Vec<lsp::TextEdit>> {
        let (view, file) = self.projects.find(&document.uri)?;
        let source = view.workspace.source(file);
        let (old, new) = (source.text(), crate::format(source, &view.workspace.options).ok()?);
        let shared = |pairs: &mut dyn Iterator<Item = (&str, &str)>| {
            pairs.take_while(|(a, b)| a == b).map(|(a, _)| a.len()).sum::<usize>()
        };
        let start = shared(&mut old.split_inclusive('\n').zip(new.split_inclusive('\n')));
        let end = shared(
            &mut old[start..].split_inclusive('\n').rev().zip(new[start..].split_inclusive('\n').rev()),
        );
        let change = Change {
            place: Place { file, bytes: start..old.len() - end },
            text: new[start..new.len() - end].into(),
        };
        Some((old != new).then(|| view.text_edit(&change)).into_iter().collect())
    }
}
