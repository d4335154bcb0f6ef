//! Renames in every project that has one of the files which change.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;

use lsp_types::{RenameParams, WorkspaceEdit};
use rustc_hash::FxHashSet;

use super::projects::Projects;
use super::publish::gap_in;
use super::units::Unit;
use crate::ide::rename::{Refused, Renaming};
use crate::ide::{Change, Cursor};

/// The changes to each file, by its name.
type Changes<'r> = BTreeMap<&'r str, &'r [Change]>;

/// A renaming as one project wants it.
struct Part<'p> {
    unit: &'p Unit,
    renaming: Renaming,
}

impl Part<'_> {
    fn changes(&self) -> Changes<'_> {
        let by_file = self.renaming.changes.chunk_by(|a, b| a.place.file == b.place.file);
        by_file.map(|changes| (self.unit.workspace.source(changes[0].place.file).name(), changes)).collect()
    }

    /// Whether `all` change the files of this project in just the way that it wants.
    fn agrees_with(&self, all: &Changes) -> bool {
        // A file has another number in each project.
        let spelled = |changes: Option<&&[Change]>| -> Vec<(Range<usize>, String)> {
            let changes = changes.copied().unwrap_or_default();
            changes.iter().map(|change| (change.place.bytes.clone(), change.text.clone())).collect()
        };
        let wanted = self.changes();
        names(self.unit).all(|name| spelled(wanted.get(name)) == spelled(all.get(name)))
    }
}

fn names(unit: &Unit) -> impl Iterator<Item = &str> {
    unit.workspace.sources().map(|source| source.name())
}

pub fn rename(projects: &Projects, params: &RenameParams) -> Result<WorkspaceEdit, String> {
    let parts = parts(projects, params)?;
    let mut all = Changes::new();
    let mut documents = Vec::new();
    for part in &parts {
        let view = projects.view(part.unit);
        for (name, changes) in part.changes() {
            if !all.contains_key(name) {
                all.insert(name, changes);
                documents.push(view.document_edit(changes).ok_or_else(|| format!("{name} has no URI"))?);
            }
        }
    }
    let satisfied: Vec<FxHashSet<&str>> =
        parts.iter().filter(|part| part.agrees_with(&all)).map(|part| names(part.unit).collect()).collect();
    let is_local = parts.iter().all(|part| part.renaming.is_local);
    for (key, unit) in &projects.units {
        let changed = names(unit).find(|name| all.contains_key(name));
        let is_inside =
            |name: &&str| unit.root.as_ref().is_some_and(|root| Path::new(name).starts_with(root));
        if let Some(gap) = gap_in(key, unit)
            && !is_local
            && (changed.is_some() || all.keys().any(is_inside))
        {
            return Err(format!("{gap}; mend that first"));
        }
        let Some(changed) = changed else { continue };
        // What is right for a program is right for a part of it, as an inner project is.
        if !satisfied.iter().any(|files| names(unit).all(|name| files.contains(name))) {
            return Err(format!(
                "{changed} is also in the project of {key}, where the name means something else"
            ));
        }
    }
    Ok(projects.editor.workspace_edit(documents))
}

/// The renaming in each project that defines the name, and that shared files lead to from the cursor.
fn parts<'p>(projects: &'p Projects, params: &RenameParams) -> Result<Vec<Part<'p>>, String> {
    let at = &params.text_document_position;
    let (view, file) = projects.find(&at.text_document.uri).ok_or("stc does not know this file")?;
    let cursor = Cursor { file, at: view.shown(file).byte(at.position) };
    // For the name of a file, a byte of it that is on the name.
    let mut starts = BTreeMap::from([(view.workspace.source(file).name(), cursor.at)]);
    let (mut untried, mut parts): (Vec<&Unit>, _) = (projects.units.values().collect(), Vec::new());
    let mut undefined = None;
    let cursor_in = |unit: &Unit, starts: &BTreeMap<&str, usize>| {
        names(unit).enumerate().find_map(|(file, name)| Some(Cursor { file, at: *starts.get(name)? }))
    };
    while let Some((place, cursor)) =
        untried.iter().enumerate().find_map(|(place, unit)| Some((place, cursor_in(unit, &starts)?)))
    {
        let unit = untried.remove(place);
        match unit.workspace.rename(cursor, &params.new_name) {
            Ok(renaming) => {
                starts
                    .extend(renaming.cursors.iter().map(|it| (unit.workspace.source(it.file).name(), it.at)));
                parts.push(Part { unit, renaming });
            }
            Err(Refused { why, is_foreign: true }) => undefined = Some(why),
            Err(Refused { why, .. }) => return Err(why),
        }
    }
    undefined.filter(|_| parts.is_empty()).map_or(Ok(parts), Err)
}
