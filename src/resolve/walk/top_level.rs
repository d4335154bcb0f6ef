//! The statements outside classes, whose variables all the files share.

use std::ops::Range;

use super::{Position, Walk};
use crate::ast::{File, Item, Name, Statement};
use crate::cores::in_batches;
use crate::resolve::VariableKind;
use crate::source::Span;

/// Names, each with its text. They lie far apart, so it pays to gather that on any core.
type Declared<'a> = Vec<(&'a Name<'a>, &'a str)>;

/// What the `var`s among `items` declare.
pub fn declared_in<'a>(items: &[Item<'a>]) -> Declared<'a> {
    let declarations = items.iter().filter_map(Item::statement).flat_map(Statement::declarations);
    declarations.map(|own| (&own.name, own.name.text)).collect()
}

impl<'a> Walk<'_, 'a> {
    pub(super) fn top_level(&mut self) {
        for name in self.session.iter().flat_map(|earlier| &earlier.variables) {
            let index = self.scopes.declare(name, Span::default(), VariableKind::Implicit);
            self.scopes.variables[index].is_assigned = true;
            self.scopes.variables[index].is_read = true;
        }
        let known = self.reports.len();
        self.declare_all();
        if !self.suits_runs() {
            self.all_items();
        } else if self.in_runs().is_none() {
            self.reports.truncate(known);
            (self.scopes, self.found, self.kept_cascades) = Default::default();
            self.declare_all();
            self.all_items();
        }
        self.found.top_level = std::mem::take(&mut self.scopes.visible);
    }

    fn all_items(&mut self) {
        self.files.iter().for_each(|file| self.items(file, 0..file.items.len()));
    }

    fn declare_all(&mut self) {
        for file in self.files {
            in_batches(&file.items, file.text.all.len(), declared_in, |names| self.declare_top_level(names));
        }
    }

    pub(super) fn declare_top_level(&mut self, names: Declared<'a>) {
        for (name, text) in names {
            match self.scopes.find(text) {
                Some(index) => {
                    self.tie(name, index);
                    self.scopes.variables[index].is_reassigned = true;
                }
                None => self.declare(name, VariableKind::Declared),
            }
        }
    }

    /// Walks the statements among some items of a file.
    pub(super) fn items(&mut self, file: &'a File<'a>, items: Range<usize>) {
        self.enter_file(file);
        self.found.assigned_in.push(Vec::new());
        let previous = file.items[..items.start].iter().rev().find_map(Item::statement);
        let statements = file.items[items].iter().filter_map(Item::statement);
        self.note_cascade_habits(previous.into_iter().chain(statements.clone()));
        let last = file.statements().next_back().map(|last| last.span);
        for statement in statements {
            self.statement(
                statement,
                if Some(statement.span) == last { Position::Answer } else { Position::Other },
            );
        }
    }
}
