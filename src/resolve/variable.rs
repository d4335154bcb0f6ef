//! A variable, with what the walk has found out about its uses.

use super::timing::Timing;
use crate::ast::{FieldKind, Side};
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VariableKind {
    Argument,
    Temporary,
    Field(FieldKind),
    /// Declared at the top level with `var`.
    Declared,
    /// Used at the top level without a declaration.
    Implicit,
}

pub struct Variable<'a> {
    pub name: &'a str,
    /// The declaration; for an implicit variable, the first use.
    pub span: Span,
    pub kind: VariableKind,
    /// The class definition or extension, and its side, that the declaration stands in.
    pub home: Option<(u32, Side)>,
    /// The variable of the same name that this one hides.
    pub hides: Option<u32>,
    /// The block that declares it. A method's own variables have none.
    pub block: Option<Owner>,
    /// It belongs to an exact file, so its name is not to be changed.
    pub is_exact: bool,
    pub is_read: bool,
    pub is_assigned: bool,
    /// It is assigned other than by its first `var`, if only by its setter.
    pub is_reassigned: bool,
    /// A block that may be kept assigns it, so that any send may change it.
    pub is_assigned_later: bool,
    /// It may be given something other than a literal block.
    pub holds_others: bool,
    /// It is named before its `var` has given it a value.
    pub is_used_early: bool,
    /// It may be read before anything has been assigned to it.
    pub may_be_read_unset: bool,
    /// It is still needed after some send has run.
    pub outlives_send: bool,
    /// The latest that any block inside its scope which uses it may run.
    pub capture: Timing,
}

/// The place of a block that declares variables.
#[derive(Clone, Copy)]
pub struct Owner {
    /// A number for the method that it is part of. The top level is one such unit too.
    pub unit: u32,
    /// It, or a block around it, may be kept and run from elsewhere in the unit.
    pub is_kept: bool,
}

impl Variable<'_> {
    pub fn is_top_level(&self) -> bool {
        matches!(self.kind, VariableKind::Declared | VariableKind::Implicit)
    }

    /// Whether the program only reads the name, so that it must come from somewhere else.
    pub fn is_free(&self) -> bool {
        self.kind == VariableKind::Implicit && !self.is_assigned
    }
}
