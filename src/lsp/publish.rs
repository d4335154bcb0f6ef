//! Tells the editor of the diagnostics that have changed, and of the projects that cannot be seen whole.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use lsp_server::Notification;
use lsp_types::notification::{Notification as _, PublishDiagnostics, ShowMessage};
use lsp_types::{
    Diagnostic, DiagnosticSeverity, MessageType, PublishDiagnosticsParams, ShowMessageParams, Uri,
};

use super::convert;
use super::projects::Projects;
use super::units::Unit;
use super::uri::uri_of;

/// What the editor has been told.
#[derive(Default)]
pub struct Published {
    /// By the text of each URI that has any.
    diagnostics: BTreeMap<String, (Uri, Vec<Diagnostic>)>,
    /// The warnings that still hold. Each is shown once.
    messages: BTreeSet<String>,
}

impl Published {
    /// What the editor does not know yet.
    pub fn news(&mut self, projects: &mut Projects) -> Vec<Notification> {
        if !std::mem::take(&mut projects.has_news) {
            return Vec::new();
        }
        projects.refresh();
        for (_, unit) in projects.units.iter_mut().filter(|(key, _)| projects.shown.contains(*key)) {
            unit.problems.get_or_insert_with(|| unit.workspace.problems());
        }
        let edited = std::mem::take(&mut projects.edited);
        let diagnostics = self.changed_diagnostics(projects, &edited).into_iter();
        let mut news: Vec<_> =
            diagnostics.map(|it| Notification::new(PublishDiagnostics::METHOD.into(), it)).collect();

        let messages = messages(projects);
        news.extend(messages.difference(&self.messages).map(|message| {
            let params = ShowMessageParams { typ: MessageType::WARNING, message: message.clone() };
            Notification::new(ShowMessage::METHOD.into(), params)
        }));
        self.messages = messages;
        news
    }

    /// The editor waits for those of the files that it has `edited`, even if they are the same.
    fn changed_diagnostics(
        &mut self,
        projects: &Projects,
        edited: &BTreeSet<String>,
    ) -> Vec<PublishDiagnosticsParams> {
        let (mut by_name, buffers) = (diagnostics(projects), &projects.editor.buffers);
        let mut current = Vec::new();
        for buffer in buffers.iter() {
            // The places would be wrong in another text of the same file.
            let is_current = buffers.get(&buffer.name).is_some_and(|counted| counted.text == buffer.text);
            let found = by_name.get(buffer.name.as_str()).filter(|_| is_current).cloned().unwrap_or_default();
            let params = PublishDiagnosticsParams::new(buffer.uri.clone(), found, Some(buffer.version));
            current.push((params, edited.contains(&buffer.name)));
        }
        current.sort_by_key(|&(_, is_awaited)| !is_awaited);
        by_name.retain(|name, _| buffers.get(name).is_none());
        current.extend(by_name.into_iter().filter_map(|(name, found)| {
            Some((PublishDiagnosticsParams::new(uri_of(name, &projects.editor.folders)?, found, None), false))
        }));

        let (mut earlier, mut changed) = (std::mem::take(&mut self.diagnostics), Vec::new());
        for (params, is_awaited) in current {
            let old = earlier.remove(params.uri.as_str()).map(|(_, old)| old).unwrap_or_default();
            if !params.diagnostics.is_empty() {
                self.diagnostics
                    .insert(params.uri.as_str().into(), (params.uri.clone(), params.diagnostics.clone()));
            }
            changed.extend((is_awaited || old != params.diagnostics).then_some(params));
        }
        // These go first, since the editor may take one for another spelling of a URI that has just got some.
        let gone = earlier.into_values().map(|(uri, _)| PublishDiagnosticsParams::new(uri, Vec::new(), None));
        gone.chain(changed).collect()
    }
}

/// Those of each file that has any, by its name.
fn diagnostics(projects: &Projects) -> BTreeMap<&str, Vec<Diagnostic>> {
    let mut all: BTreeMap<&str, Vec<Diagnostic>> = BTreeMap::new();
    for (key, unit) in projects.shown_units() {
        let view = projects.view(unit);
        for (source, problems) in unit.workspace.sources().zip(unit.problems.iter().flatten()) {
            if !problems.is_empty() && projects.owner(source.name()) == Some(key) {
                all.insert(source.name(), problems.iter().map(|problem| view.diagnostic(problem)).collect());
            }
        }
        if !unit.gaps.is_empty() {
            all.entry(key).or_default().extend(unit.gaps.iter().cloned());
        }
    }
    for (key, unit) in &projects.units {
        if let Some(outer) = outer_project(projects, unit) {
            let message = format!(
                "the project in {} takes in this folder too, and checks it with its own settings",
                outer.display()
            );
            let note = convert::error(lsp_types::Range::default(), None, message);
            all.entry(key)
                .or_default()
                .push(Diagnostic { severity: Some(DiagnosticSeverity::INFORMATION), ..note });
        }
    }
    all
}

/// The folder of a project around `inner` that answers for some of its files, without naming them.
fn outer_project<'p>(projects: &'p Projects, inner: &Unit) -> Option<&'p Path> {
    let root = inner.root.as_deref()?;
    let has_taken =
        |key: &str| inner.workspace.sources().any(|source| projects.owner(source.name()) == Some(key));
    projects.shown_units().find_map(|(key, outer)| {
        let folder = outer.root.as_deref().filter(|&folder| root != folder && root.starts_with(folder))?;
        (has_taken(key) && !outer.lists_part_of(root)).then_some(folder)
    })
}

/// Many editors show no diagnostics of a file that is not open, as an `stc.toml` seldom is.
fn messages(projects: &Projects) -> BTreeSet<String> {
    let blind = projects.watch.fault.iter().map(|fault| {
        format!(
            "stc cannot watch the disk, and sees changes there only when a file is opened or saved: {fault}"
        )
    });
    projects.shown_units().filter_map(|(key, unit)| gap_in(key, unit)).chain(blind).collect()
}

/// Says that a unit is not all of its project, if it may not be.
pub fn gap_in(key: &str, unit: &Unit) -> Option<String> {
    unit.gaps.first().map(|gap| format!("stc cannot see the whole project of {key}: {}", gap.message))
}
