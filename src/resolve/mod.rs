//! Binds each name to its variable, builds the class table, and finds what is wrong with a program
//! that parses. Nothing here depends on the target.

mod checks;
pub mod classes;
pub mod lints;
pub mod message;
mod scopes;
mod spelling;
mod walk;
mod words;

use rustc_hash::FxHashMap;

use crate::diagnostic::Report;
use crate::source::Span;
use crate::syntax::ast::{File, Name, Side};
use classes::Classes;
use words::Words;
pub use words::words_of;

/// The names that mean the same everywhere, and that cannot be declared or assigned.
pub fn is_reserved(name: &str) -> bool {
    matches!(name, "self" | "super" | "nil" | "true" | "false" | "thisContext")
}

pub fn is_capitalised(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_uppercase())
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VariableKind {
    Argument,
    Temporary,
    Field(Side),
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
    pub is_read: bool,
    pub is_assigned: bool,
    /// It is assigned other than by its first `var`.
    pub is_reassigned: bool,
    /// It is named before its `var` has given it a value.
    pub is_used_early: bool,
    /// A block that may run after the variable's own block has ended uses it.
    pub is_captured: bool,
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

/// What the resolver is asked for.
#[derive(Clone, Copy, Default)]
pub struct Settings<'a> {
    pub stsc3: bool,
    /// Look for the warnings that only `check` shows.
    pub lints: bool,
    /// Top-level variables that already have values.
    pub known: &'a [String],
}

/// Files whose names are all bound.
pub struct Program<'a> {
    pub files: &'a [File<'a>],
    pub stsc3: bool,
    pub classes: Classes<'a>,
    pub variables: Vec<Variable<'a>>,
    /// The variables of the top level, by name.
    pub top_level: FxHashMap<&'a str, u32>,
    /// For each file, the top-level variables that it declares or assigns, with repeats.
    pub assigned_in: Vec<Vec<u32>>,
    /// The first mention in a class of each capitalised name that the program does not define.
    pub globals: FxHashMap<&'a str, Span>,
    words: Words,
}

impl<'a> Program<'a> {
    pub fn variable(&self, name: &Name) -> Option<&Variable<'a>> {
        name.variable().map(|index| &self.variables[index])
    }

    /// Whether a name is bound to nothing that the program declares or assigns.
    pub fn is_free(&self, name: &Name) -> bool {
        self.variable(name).is_none_or(Variable::is_free)
    }

    /// Whether `word` stands anywhere in the code, so that a made-up name must avoid it.
    pub fn mentions(&self, word: &str) -> bool {
        self.words.contains(self.files, word)
    }
}

pub fn resolve<'a>(files: &'a [File<'a>], settings: Settings<'a>, reports: &mut Vec<Report>) -> Program<'a> {
    let classes = Classes::new(files, settings.stsc3, reports);
    let walk::Bindings { variables, top_level, assigned_in, globals } =
        walk::walk(files, &classes, settings, reports);
    Program {
        files,
        stsc3: settings.stsc3,
        classes,
        variables,
        top_level,
        assigned_in,
        globals,
        words: Words::default(),
    }
}
