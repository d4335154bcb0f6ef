//! The variables in scope, as one map from each name to its innermost variable, and the notes that
//! are taken as each is read and assigned.

use rustc_hash::FxHashMap;

use super::timing::Timing;
use super::variable::{Owner, Variable, VariableKind};
use crate::ast::Side;
use crate::source::Span;

/// How deep in blocks a place is.
#[derive(Clone, Copy, Default)]
pub struct Depth {
    /// All the bodies around it, of which a method's is one.
    pub blocks: u32,
    /// Those of them that are [`Timing::Lazy`].
    lazy: u32,
    /// Those of them that are [`Timing::Later`].
    pub kept: u32,
}

impl Depth {
    pub fn inside(self, timing: Timing) -> Self {
        Self {
            blocks: self.blocks + 1,
            lazy: self.lazy + u32::from(timing == Timing::Lazy),
            kept: self.kept + u32::from(timing == Timing::Later),
        }
    }

    /// When code at this depth runs, as seen from the `outer` one.
    fn timing_from(self, outer: Self) -> Timing {
        match (self.kept > outer.kept, self.lazy > outer.lazy) {
            (true, _) => Timing::Later,
            (false, true) => Timing::Lazy,
            (false, false) => Timing::Now,
        }
    }
}

/// What the walk knows about a variable, and later passes do not need.
pub struct Progress {
    pub depth: Depth,
    /// The walk has passed its `var`, or an assignment to it.
    pub is_reached: bool,
    /// The walk has passed an assignment to it that cannot be skipped.
    is_set: bool,
    /// [`Scopes::sends`] at its declaration.
    sends: u32,
}

#[derive(Default)]
pub struct Scopes<'a> {
    pub variables: Vec<Variable<'a>>,
    pub progress: Vec<Progress>,
    pub visible: FxHashMap<&'a str, u32>,
    /// The class-instance variables of the class that is being walked, the inherited ones too.
    pub class_side: FxHashMap<&'a str, u32>,
    /// Those are in scope. They hide the other variables of the class, and a method's variables hide them.
    pub sees_class_side: bool,
    pub depth: Depth,
    pub home: Option<(u32, Side)>,
    pub in_method: bool,
    pub in_exact_file: bool,
    /// Counts the methods, and the other pieces that are compiled on their own.
    pub unit: u32,
    /// Counts the sends that the walk has passed.
    pub sends: u32,
    /// The names that leave scope again, innermost last, each with what it meant before.
    stack: Vec<(&'a str, Option<u32>)>,
}

impl<'a> Scopes<'a> {
    pub fn find(&self, name: &str) -> Option<usize> {
        self.with_class_side(name, self.visible.get(name).copied()).map(|index| index as usize)
    }

    /// What `name` means, if it means `visible` apart from the class-instance variables.
    #[inline]
    fn with_class_side(&self, name: &str, visible: Option<u32>) -> Option<u32> {
        let is_field = |index: u32| matches!(self.variables[index as usize].kind, VariableKind::Field(_));
        if self.sees_class_side && visible.is_none_or(is_field) {
            self.class_side.get(name).copied().or(visible)
        } else {
            visible
        }
    }

    /// The names of all variables in scope.
    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        let class_side = self.sees_class_side.then(|| self.class_side.keys());
        self.visible.keys().chain(class_side.into_iter().flatten()).copied()
    }

    /// Makes a variable visible. One at the top level stays so; any other, until [`Self::leave`].
    pub fn declare(&mut self, name: &'a str, span: Span, kind: VariableKind) -> usize {
        let index = self.variables.len();
        let replaced = self.visible.insert(name, index as u32);
        let hides = self.with_class_side(name, replaced);
        let is_local = matches!(kind, VariableKind::Argument | VariableKind::Temporary);
        let in_block = is_local && self.depth.blocks > u32::from(self.in_method);
        let variable = Variable {
            name,
            span,
            kind,
            home: self.home,
            hides,
            block: in_block.then_some(Owner { unit: self.unit, is_kept: self.depth.kept > 0 }),
            is_exact: self.in_exact_file && !matches!(kind, VariableKind::Declared | VariableKind::Implicit),
            holds_others: kind == VariableKind::Argument,
            is_read: false,
            is_assigned: false,
            is_reassigned: false,
            is_assigned_later: false,
            is_used_early: false,
            may_be_read_unset: false,
            outlives_send: false,
            capture: Timing::Now,
        };
        if !variable.is_top_level() {
            self.stack.push((name, replaced));
        }
        self.variables.push(variable);
        let is_reached = matches!(kind, VariableKind::Argument | VariableKind::Field(_));
        let depth = if is_local { self.depth } else { Depth::default() };
        self.progress.push(Progress { depth, is_reached, is_set: is_reached, sends: self.sends });
        index
    }

    /// Notes that a variable is named here, to read it or to assign it.
    pub fn mention(&mut self, index: usize) {
        let (variable, progress) = (&mut self.variables[index], &self.progress[index]);
        variable.is_used_early |= !progress.is_reached;
        variable.capture = variable.capture.max(self.depth.timing_from(progress.depth));
    }

    pub fn read(&mut self, index: usize) {
        let (variable, progress) = (&mut self.variables[index], &self.progress[index]);
        variable.is_read = true;
        variable.may_be_read_unset |= !progress.is_set;
        // An inner block may run again after its own sends.
        variable.outlives_send |= self.sends != progress.sends || self.depth.blocks != progress.depth.blocks;
    }

    pub fn assign(&mut self, index: usize) {
        let (variable, progress) = (&mut self.variables[index], &mut self.progress[index]);
        variable.is_assigned = true;
        variable.is_assigned_later |= self.depth.timing_from(progress.depth) != Timing::Now;
        progress.is_set |= self.depth.blocks == progress.depth.blocks;
    }

    /// Marks the start of a scope, for [`Self::leave`].
    pub fn enter(&self) -> usize {
        self.stack.len()
    }

    pub fn leave(&mut self, mark: usize) {
        for (name, earlier) in self.stack.drain(mark..).rev() {
            match earlier {
                Some(outer) => self.visible.insert(name, outer),
                None => self.visible.remove(name),
            };
        }
    }
}

/// Joining the scopes in which runs of top-level statements have been walked apart.
impl<'a> Scopes<'a> {
    /// Takes in the variables of the next `run`, and answers the place that each has here.
    pub fn absorb(&mut self, run: Self) -> Vec<u32> {
        let mut places = Vec::with_capacity(run.variables.len());
        for (own, progress) in run.variables.into_iter().zip(run.progress) {
            let known = self.find(own.name);
            places.push(if own.is_top_level() {
                let index = known.unwrap_or_else(|| self.declare(own.name, own.span, own.kind));
                self.add_uses(index, &own, &progress);
                index as u32
            } else {
                let hides = own.hides.map(|outer| places[outer as usize]).or(known.map(|index| index as u32));
                self.variables.push(Variable { hides, ..own });
                self.progress.push(progress);
                self.variables.len() as u32 - 1
            });
        }
        places
    }

    /// Notes what a `later` run has done with a top-level variable, and how far it has got.
    fn add_uses(&mut self, index: usize, later: &Variable, end: &Progress) {
        let (variable, progress) = (&mut self.variables[index], &mut self.progress[index]);
        variable.is_read |= later.is_read;
        variable.is_assigned |= later.is_assigned;
        variable.is_reassigned |= later.is_reassigned;
        variable.is_assigned_later |= later.is_assigned_later;
        variable.holds_others |= later.holds_others;
        variable.is_used_early |= later.is_used_early && !progress.is_reached;
        variable.may_be_read_unset |= later.may_be_read_unset && !progress.is_set;
        variable.outlives_send |= later.is_read;
        variable.capture = variable.capture.max(later.capture);
        progress.is_reached |= end.is_reached;
        progress.is_set |= end.is_set;
    }
}
