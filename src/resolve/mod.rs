//! Binds each name to its variable, builds the class table, and finds what is wrong with a program
//! that parses. Nothing here depends on the target.

pub mod attributes;
mod checks;
pub mod classes;
mod extensions;
mod globals;
pub mod initial_values;
pub mod lints;
mod load_order;
mod members;
pub mod message;
mod pitfalls;
mod precedence;
mod scopes;
pub mod selectors;
pub mod sends;
mod timing;
mod variable;
mod walk;
mod words;

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ast::{File, Name, Side};
use crate::diagnostic::{Report, has_error};
use crate::source::Span;
use classes::Classes;
pub use load_order::Load;
pub use timing::Timing;
pub use variable::{Variable, VariableKind};
use words::Words;

/// Which warnings to look for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Warnings {
    /// Those that are almost surely bugs.
    Bugs,
    All,
    /// All of them, even beside errors, for an editor to choose from.
    Live,
}

/// What the earlier entries of a session have defined.
#[derive(Default)]
pub struct Earlier {
    pub variables: Vec<String>,
    pub classes: Vec<String>,
    /// The first word of the name of each method.
    pub words: FxHashSet<String>,
    pub selectors: FxHashSet<String>,
}

/// Files whose names are all bound.
pub struct Program<'a> {
    pub files: &'a [File<'a>],
    /// What came before, if this is an entry of a session.
    pub session: Option<&'a Earlier>,
    pub classes: Classes<'a>,
    pub bindings: Bindings<'a>,
    /// The class variables that have initial values, in the order in which they get them.
    pub class_values: Vec<initial_values::Value<'a>>,
    pub loads: Vec<Load>,
    words: Words,
}

/// What the walk over a program finds.
#[derive(Default)]
pub struct Bindings<'a> {
    pub variables: Vec<Variable<'a>>,
    /// The variables of the top level, by name.
    pub top_level: FxHashMap<&'a str, u32>,
    /// For each file, the top-level variables that it declares or assigns, with repeats.
    pub assigned_in: Vec<Vec<u32>>,
    /// The first mention in a class of each capitalised name that the program does not define.
    pub globals: FxHashMap<&'a str, Span>,
    /// The first mention in each definition of each lower-case name that can only be inherited.
    pub inherited: Vec<Inherited<'a>>,
    /// The globals that the program makes with `Smalltalk.at('Name', put: value)`, or as `assigned_globals`.
    pub made_globals: FxHashSet<&'a str>,
    /// The capitalised names that the top level of an exact file assigns without declaring them.
    pub assigned_globals: BTreeSet<&'a str>,
    pub sightings: Sightings,
    /// The starts of the statements that read as the next message of a cascade of Smalltalk's.
    after_sends: FxHashSet<u32>,
}

/// Where the program has constructs that some target must look at.
#[derive(Default)]
pub struct Sightings {
    /// Each `Space::Name` in code.
    pub paths: Vec<Span>,
    /// Backquotes and pragmas, whose text cannot be respelled.
    pub verbatim: Vec<Span>,
    /// The cascades in blocks that may be kept, by where their first part starts. Each has a number
    /// that no other in its method or script has.
    pub kept_cascades: FxHashMap<u32, usize>,
    pub has_cascades: bool,
    /// The [`STANDARD_STREAMS`] that methods name, where they can be no variables.
    pub streams: Vec<Span>,
}

/// The globals of gst that have no capital.
pub const STANDARD_STREAMS: [&str; 3] = ["stdin", "stdout", "stderr"];

/// A name that a class takes to be a variable of a class that the program does not define.
pub struct Inherited<'a> {
    pub name: &'a Name<'a>,
    pub definition: usize,
    pub side: Side,
}

impl<'a> Program<'a> {
    pub fn variable(&self, name: &Name) -> Option<&Variable<'a>> {
        name.variable().map(|index| &self.bindings.variables[index])
    }

    /// Whether a name is bound to nothing that the program declares or assigns.
    pub fn is_free(&self, name: &Name) -> bool {
        self.variable(name).is_none_or(Variable::is_free)
    }

    /// Whether the name of some method, here or in an earlier entry, is this operator or starts with this word.
    pub fn defines_word(&self, word: &str) -> bool {
        self.classes.defines_word(word) || self.session.is_some_and(|earlier| earlier.words.contains(word))
    }

    /// Whether a definition is of a class that an earlier entry has defined too.
    pub fn redefines(&self, definition: usize) -> bool {
        let own = &self.classes.definitions[definition];
        !own.class.is_extension && self.has_earlier_class(&own.path())
    }

    /// Whether an earlier entry of a session has defined the class with this path.
    pub fn has_earlier_class(&self, path: &str) -> bool {
        self.session.is_some_and(|earlier| earlier.classes.iter().any(|class| class == path))
    }

    /// The file that holds an offset.
    pub fn file_at(&self, offset: u32) -> usize {
        self.files.partition_point(|file| file.text.base <= offset) - 1
    }

    pub fn text(&self, span: Span) -> &'a str {
        self.files[self.file_at(span.start)].text.get(span)
    }

    /// The classes and extensions of a file.
    pub fn definitions_in(&self, file: usize) -> std::ops::Range<usize> {
        let before = |file| self.classes.definitions.partition_point(|definition| definition.file < file);
        before(file)..before(file + 1)
    }

    /// Whether `word` stands anywhere in the code, so that a made-up name must avoid it.
    pub fn mentions(&self, word: &str) -> bool {
        self.words.contains(self.files, word)
    }
}

pub fn resolve<'a>(
    files: &'a [File<'a>],
    session: Option<&'a Earlier>,
    warnings: Warnings,
    reports: &mut Vec<Report>,
) -> Program<'a> {
    let classes = Classes::new(files, reports);
    let bindings = walk::walk(files, &classes, session, warnings, reports);
    let mut program = Program {
        files,
        session,
        classes,
        bindings,
        class_values: Vec::new(),
        loads: Vec::new(),
        words: Words::default(),
    };
    program.class_values = initial_values::in_order(&program, reports);
    program.loads = load_order::find(&program, reports);
    lints::foreign_names(&program, reports);
    lints::cascade_habits(&program, reports);
    pitfalls::check(&program, reports);
    extensions::check(&program.classes, reports);
    if warnings == Warnings::Live || warnings == Warnings::All && !has_error(reports) {
        lints::unused_variables(&program, reports);
        lints::never_assigned(&program, reports);
    }
    program
}
