//! The variables in scope, as one map from each name to its innermost variable.

use rustc_hash::FxHashMap;

use super::{Variable, VariableKind};
use crate::source::Span;
use crate::syntax::ast::Side;

/// How deep in blocks a place is.
#[derive(Clone, Copy, Default)]
pub struct Depth {
    pub blocks: u32,
    /// Those of the blocks that may be kept and run later.
    pub escaping: u32,
}

/// What the walk knows about a variable, and later passes do not need.
pub struct Progress {
    pub depth: Depth,
    /// The walk has passed its `var`, or an assignment to it.
    pub is_reached: bool,
}

#[derive(Default)]
pub struct Scopes<'a> {
    pub variables: Vec<Variable<'a>>,
    pub progress: Vec<Progress>,
    pub visible: FxHashMap<&'a str, u32>,
    pub depth: Depth,
    pub home: Option<(u32, Side)>,
    /// The variables that leave scope again, innermost last.
    stack: Vec<u32>,
}

impl<'a> Scopes<'a> {
    pub fn find(&self, name: &str) -> Option<usize> {
        self.visible.get(name).map(|&index| index as usize)
    }

    /// Makes a variable visible. One at the top level stays so; any other, until [`Self::leave`].
    pub fn declare(&mut self, name: &'a str, span: Span, kind: VariableKind) -> usize {
        let index = self.variables.len();
        let hides = self.visible.insert(name, index as u32);
        let variable = Variable {
            name,
            span,
            kind,
            home: self.home,
            hides,
            is_read: false,
            is_assigned: false,
            is_reassigned: false,
            is_used_early: false,
            is_captured: false,
        };
        if !variable.is_top_level() {
            self.stack.push(index as u32);
        }
        self.variables.push(variable);
        let is_reached = !matches!(kind, VariableKind::Temporary | VariableKind::Declared);
        self.progress.push(Progress { depth: self.depth, is_reached });
        index
    }

    /// Marks the start of a scope, for [`Self::leave`].
    pub fn enter(&self) -> usize {
        self.stack.len()
    }

    pub fn leave(&mut self, mark: usize) {
        for index in self.stack.drain(mark..).rev() {
            let variable = &self.variables[index as usize];
            match variable.hides {
                Some(outer) => self.visible.insert(variable.name, outer),
                None => self.visible.remove(variable.name),
            };
        }
    }
}
