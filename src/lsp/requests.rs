//! One function for each request that the server answers.

use std::collections::BTreeSet;

use lsp_server::ErrorCode;
use lsp_types::request::{self as asked, Request};
use lsp_types::{self as lsp, TextDocumentIdentifier, TextDocumentPositionParams};
use serde_json::{Value, json};

use super::abilities::{APPLY_FIX, Abilities};
use super::convert::{self, Places};
use super::projects::Projects;
use super::uri::escaped;
use super::view::View;
use super::{Answer, Refusal, renaming};
use crate::ide::rename::Refused;
use crate::ide::{Change, Cursor, Place, Reference};

const MOST_SYMBOLS: usize = 2000;

pub fn answer(projects: &mut Projects, method: &str, params: Value) -> Answer {
    // A renaming must not miss a file, even if no watcher has told of it.
    if method == asked::Rename::METHOD {
        projects.forget_disk();
    }
    if let Some(uri) = params["textDocument"]["uri"].as_str().and_then(|uri| escaped(uri).parse().ok()) {
        projects.focus(&uri);
    }
    projects.refresh();
    let asker = Asker { projects, abilities: projects.editor.abilities };
    match method {
        asked::CodeActionRequest::METHOD => {
            handle::<asked::CodeActionRequest>(params, |params| Ok(asker.fixes(&params)))
        }
        asked::Completion::METHOD => {
            handle::<asked::Completion>(
                params,
                |params| Ok(asker.completions(&params.text_document_position)),
            )
        }
        asked::SignatureHelpRequest::METHOD => handle::<asked::SignatureHelpRequest>(params, |params| {
            Ok(asker.signatures(&params.text_document_position_params))
        }),
        asked::HoverRequest::METHOD => handle::<asked::HoverRequest>(params, |params| {
            Ok(asker.hover(&params.text_document_position_params))
        }),
        asked::InlayHintRequest::METHOD => {
            handle::<asked::InlayHintRequest>(params, |params| Ok(asker.hints(&params)))
        }
        asked::GotoDefinition::METHOD | asked::GotoImplementation::METHOD => {
            handle::<asked::GotoDefinition>(params, |params| {
                Ok(asker.definitions(&params.text_document_position_params))
            })
        }
        asked::References::METHOD => {
            handle::<asked::References>(params, |params| Ok(asker.references(&params)))
        }
        asked::DocumentHighlightRequest::METHOD => {
            handle::<asked::DocumentHighlightRequest>(params, |params| {
                Ok(asker.highlights(&params.text_document_position_params))
            })
        }
        asked::DocumentSymbolRequest::METHOD => {
            handle::<asked::DocumentSymbolRequest>(params, |params| Ok(asker.outline(&params.text_document)))
        }
        asked::WorkspaceSymbolRequest::METHOD => {
            handle::<asked::WorkspaceSymbolRequest>(params, |params| Ok(Some(asker.symbols(&params.query))))
        }
        asked::PrepareRenameRequest::METHOD => {
            handle::<asked::PrepareRenameRequest>(params, |params| asker.renamable(&params))
        }
        asked::Rename::METHOD => handle::<asked::Rename>(params, |params| {
            renaming::rename(projects, &params).map(Some).map_err(refused)
        }),
        asked::Formatting::METHOD => {
            handle::<asked::Formatting>(params, |params| Ok(asker.formatting(&params.text_document)))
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
        let at = view.shown(file).byte(at.position);
        Some((view, Cursor { file, at }))
    }

    /// The same in each program that has the file.
    fn cursors(&self, at: &TextDocumentPositionParams) -> impl Iterator<Item = (View<'_>, Cursor)> {
        self.projects.holders(&at.text_document.uri).into_iter().map(|(unit, file)| {
            let view = self.projects.view(unit);
            let at = view.shown(file).byte(at.position);
            (view, Cursor { file, at })
        })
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
            if range.end.line < params.range.start.line || params.range.end.line < range.start.line {
                return None;
            }
            let title = format!("Write: {}", fix.corrected);
            let edit = self.projects.editor.workspace_edit(vec![view.document_edit(&fix.changes)?]);
            if !self.abilities.code_action_literals {
                let command = lsp::Command::new(title, APPLY_FIX.into(), Some(vec![json!(edit)]));
                return self.abilities.apply_edit.then_some(command.into());
            }
            let action = lsp::CodeAction {
                title,
                kind: Some(lsp::CodeActionKind::QUICKFIX),
                diagnostics: Some(vec![view.diagnostic(problem)]),
                edit: Some(edit),
                is_preferred: self.abilities.preferred_actions.then_some(true),
                ..lsp::CodeAction::default()
            };
            Some(action.into())
        });
        Some(actions.collect())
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
            signatures: found
                .all
                .into_iter()
                .map(|it| convert::signature(it, self.abilities.label_offsets))
                .collect(),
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

    /// Those of the first program that has any.
    fn definitions(&self, at: &TextDocumentPositionParams) -> Option<lsp::GotoDefinitionResponse> {
        let mut found = self.cursors(at).map(|(view, cursor)| {
            view.workspace
                .definitions(cursor)
                .iter()
                .filter_map(|place| view.location(place))
                .collect::<Vec<_>>()
        });
        Some(found.find(|locations| !locations.is_empty()).unwrap_or_default().into())
    }

    /// Those of all the programs that have the file.
    fn references(&self, params: &lsp::ReferenceParams) -> Option<Vec<lsp::Location>> {
        let (mut all, mut seen) = (Vec::new(), BTreeSet::new());
        for (view, cursor) in self.cursors(&params.text_document_position) {
            for Reference { place, is_declaration } in view.workspace.references(cursor) {
                let is_new = seen.insert((view.workspace.source(place.file).name(), place.bytes.start));
                if is_new && (params.context.include_declaration || !is_declaration) {
                    all.extend(view.location(&place));
                }
            }
        }
        Some(all)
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
        let mut found = Vec::new();
        for (key, unit) in self.projects.shown_units() {
            let view = self.projects.view(unit);
            for (file, source) in unit.workspace.sources().enumerate() {
                if self.projects.owner(source.name()) == Some(key) {
                    found.extend(view.flat_symbols(file, wanted));
                }
            }
        }
        found.sort_by_cached_key(|own| {
            (own.name.to_lowercase().find(&query).unwrap_or(usize::MAX), own.name.len())
        });
        found.truncate(MOST_SYMBOLS);
        lsp::WorkspaceSymbolResponse::Flat(found)
    }

    fn renamable(&self, at: &TextDocumentPositionParams) -> Answer<Option<lsp::PrepareRenameResponse>> {
        let mut answer = Ok(None);
        for (view, cursor) in self.cursors(at) {
            match view.workspace.renamable(cursor) {
                Ok((place, placeholder)) => {
                    let range = view.range(&place);
                    return Ok(Some(lsp::PrepareRenameResponse::RangeWithPlaceholder { range, placeholder }));
                }
                Err(Refused { why, is_foreign: true }) => answer = Err(refused(why)),
                Err(Refused { why, .. }) => return Err(refused(why)),
            }
        }
        answer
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
