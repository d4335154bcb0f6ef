//! Declares variables, and ties each use of a name to its own.

use super::Walk;
use crate::ast::{Expr, FieldKind, Name, Side, is_capitalised, is_path, is_reserved};
use crate::diagnostic::catalogue::{habits, lints, names as errors};
use crate::resolve::{Inherited, STANDARD_STREAMS, VariableKind, Warnings};

impl<'a> Walk<'_, 'a> {
    pub(super) fn declare(&mut self, name: &'a Name<'a>, kind: VariableKind) {
        if is_reserved(name.text) {
            return self.reports.push(errors::reserved_name(name.span, name.text));
        }
        let index = self.scopes.declare(name.text, name.span, kind);
        self.tie(name, index);
        let Some(outer) = self.scopes.variables[index].hides.map(|outer| outer as usize) else { return };
        let first = &self.scopes.variables[outer];
        let class_of = |home: Option<(u32, Side)>| home.map(|(class, _)| class as usize);
        match (kind, class_of(first.home)) {
            // Which variables of a class may be declared again depends on the dialect.
            (VariableKind::Field(_), _) if self.scopes.in_exact_file => {}
            (VariableKind::Field(FieldKind::ClassInstance), _)
                if first.kind == VariableKind::Field(FieldKind::Instance) => {}
            (VariableKind::Field(_), Some(owner)) if Some(owner) != class_of(self.scopes.home) => {
                let owner = self.classes.definitions[owner].class.name.text;
                self.reports.push(errors::already_inherited(name.span, name.text, first.span, owner));
            }
            _ if !first.is_top_level()
                && self.scopes.progress[outer].depth.blocks == self.scopes.depth.blocks =>
            {
                self.refuse(errors::declared_twice(name.span, name.text, first.span));
            }
            _ => {}
        }
    }

    #[inline]
    pub(super) fn tie(&mut self, name: &'a Name<'a>, variable: usize) {
        name.bind(variable);
        if let Some(bound) = &mut self.bound {
            bound.push(name);
        }
    }

    pub(super) fn read(&mut self, name: &'a Name<'a>) {
        let Some(index) = self.bind(name) else { return };
        self.scopes.read(index);
        let (variable, progress) = (&self.scopes.variables[index], &mut self.scopes.progress[index]);
        if self.warnings != Warnings::Bugs
            && variable.kind != VariableKind::Implicit
            && !progress.is_reached
            && progress.depth.kept == self.scopes.depth.kept
        {
            progress.is_reached = true;
            self.reports.push(lints::read_before_var(name.span, name.text, variable.span));
        }
    }

    /// `value` is what is assigned, if that is known.
    pub(super) fn assign(&mut self, name: &'a Name<'a>, value: Option<&Expr>) {
        name.unbind();
        let is_declared =
            self.scopes.find(name.text).is_some_and(|index| !self.scopes.variables[index].is_free());
        let what = match name.text {
            _ if is_declared => None,
            text if is_reserved(text) => Some("a reserved name"),
            _ if self.scopes.in_exact_file => None,
            text if self.classes.find(text).is_some() => Some("a class"),
            "pi" | "inf" if self.scopes.home.is_some() => Some("a constant, unless it is declared"),
            _ => None,
        };
        if let Some(what) = what {
            self.reports.push(errors::assignment_to_name(name.span, name.text, what));
        } else if !is_declared
            && self.scopes.in_exact_file
            && is_capitalised(name.text)
            && !is_path(name.text)
        {
            // As in Smalltalk, it is a global. In a class it may be inherited or in a pool instead.
            if self.scopes.home.is_none() && self.classes.find(name.text).is_none() {
                self.found.made_globals.insert(name.text);
                self.found.assigned_globals.insert(name.text);
            }
        } else if let Some(index) = self.bind(name) {
            self.scopes.variables[index].holds_others |= !value.is_some_and(Expr::is_block);
            self.scopes.variables[index].is_reassigned = true;
            self.reach(index);
            self.scopes.assign(index);
        }
    }

    /// Notes that the walk has come to a variable's `var`, or to an assignment to it.
    pub(super) fn reach(&mut self, index: usize) {
        self.scopes.progress[index].is_reached = true;
        if let Some(assigned) =
            self.found.assigned_in.last_mut().filter(|_| self.scopes.variables[index].is_top_level())
        {
            assigned.push(index as u32);
        }
    }

    /// Ties a use of a name to its variable, if it has one.
    fn bind(&mut self, name: &'a Name<'a>) -> Option<usize> {
        name.unbind();
        let index = match (
            self.scopes.find(name.text).filter(|&index| !self.is_hidden_by_class(index)),
            self.scopes.home,
        ) {
            (Some(index), _) => index,
            // An empty one stands for what has not been typed yet.
            _ if is_reserved(name.text) || name.text.is_empty() => return None,
            _ if is_path(name.text) => {
                self.found.sightings.paths.push(name.span);
                return None;
            }
            (None, None) => self.scopes.declare(name.text, name.span, VariableKind::Implicit),
            (None, Some((class, side))) => {
                self.unbound_in_class(name, class as usize, side);
                return None;
            }
        };
        self.tie(name, index);
        self.scopes.mention(index);
        let variable = &self.scopes.variables[index];
        if variable.kind == VariableKind::Field(FieldKind::Instance)
            && matches!(self.scopes.home, Some((_, Side::Class)))
        {
            match self.scopes.home.filter(|_| self.scopes.in_exact_file) {
                // The class side may inherit a variable of that name.
                Some((class, side)) => self.note_inherited(name, class as usize, side),
                None => self.reports.push(errors::instance_variable_on_class_side(
                    name.span,
                    name.text,
                    variable.span,
                )),
            }
        }
        Some(index)
    }

    /// Whether a variable is an inherited class variable, and a nearer namespace has a class of its name.
    fn is_hidden_by_class(&self, index: usize) -> bool {
        let variable = &self.scopes.variables[index];
        match (variable.kind, variable.home, self.scopes.home) {
            (VariableKind::Field(FieldKind::Class), Some((owner, _)), Some((here, _))) => {
                self.classes.hides_class_variable(variable.name, here as usize, owner as usize)
            }
            _ => false,
        }
    }

    fn unbound_in_class(&mut self, name: &'a Name<'a>, class: usize, side: Side) {
        let text = name.text;
        let is_constant = matches!(text, "pi" | "inf") && !self.scopes.in_exact_file;
        if is_constant || self.classes.find_from(text, class).is_some() || self.skipped.contains(text) {
            return;
        }
        let on_class_side =
            self.scopes.class_side.get(text).map(|&index| &self.scopes.variables[index as usize]);
        let is_closed = || self.classes.is_closed(class);
        if let Some(variable) = on_class_side.filter(|_| !self.scopes.in_exact_file) {
            self.reports.push(errors::class_side_variable_in_instance(name.span, text, variable.span));
        } else if habits::equivalent_of(text).is_some() && !self.scopes.in_exact_file {
            self.reports.push(habits::foreign_word(name.span, text));
        } else if is_capitalised(text) {
            self.found.globals.entry(text).or_insert(name.span);
        } else if STANDARD_STREAMS.contains(&text) && is_closed() {
            self.found.sightings.streams.push(name.span);
        } else if self.scopes.in_exact_file && is_closed() {
            // The class side has the variables of every class.
            if side == Side::Class {
                self.note_inherited(name, class, side);
            } else if self.inherited_here.insert((side, text)) {
                self.reports.push(lints::undeclared_in_exact_file(name.span, text));
            }
        } else if self.found.after_sends.contains(&name.span.start) && is_closed() {
            self.reports.push(habits::undeclared_after_semicolon(name.span, text));
        } else if is_closed() {
            let is_top_level = self
                .found
                .top_level
                .get(text)
                .is_some_and(|&index| !self.scopes.variables[index as usize].is_free());
            let candidates = self.scopes.names().chain(["self", "super", "true", "false", "nil"]);
            let similar = self.speller.similar_for_report(self.text.base, text, candidates);
            self.reports.push(errors::undeclared(name.span, text, similar, is_top_level));
        } else {
            self.note_inherited(name, class, side);
        }
    }

    fn note_inherited(&mut self, name: &'a Name<'a>, definition: usize, side: Side) {
        if self.inherited_here.insert((side, name.text)) {
            self.found.inherited.push(Inherited { name, definition, side });
        }
    }
}
