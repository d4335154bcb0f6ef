//! The order in which a program loads.
//!
//! The classes of ordinary files come first, each after those that it is made of. Then their class
//! variables get values, and then each file's statements run. An exact file stays whole: it takes its
//! turn with the statements, unless something needs one of its classes sooner.

use rustc_hash::FxHashSet;

use super::Program;
use crate::ast::{File, words_of};
use crate::diagnostic::Report;
use crate::diagnostic::catalogue::annotations as errors;
use crate::source::limits;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Load {
    /// A class or an extension, with its methods.
    Definition(usize),
    /// The initial values of the class variables of ordinary files.
    Values,
    /// The statements of an ordinary file.
    Statements(usize),
    /// An exact file.
    Whole(usize),
}

pub fn find(program: &Program, reports: &mut Vec<Report>) -> Vec<Load> {
    let (classes, files) = (&program.classes, 0..program.files.len());
    let mut order = Order {
        program,
        loads: Vec::new(),
        has_definition: vec![false; classes.definitions.len()],
        has_file: vec![false; files.len()],
    };
    for &index in &classes.order {
        if !order.stays_whole(classes.definitions[index].file) {
            order.definition(index);
        }
    }
    libraries(program).into_iter().for_each(|file| order.file(file));
    order.loads.push(Load::Values);
    files.for_each(|file| order.file(file));
    if program.files.iter().any(File::is_exact) {
        check(program, &order.loads, reports);
    }
    order.loads
}

/// The exact files that the ordinary ones may count on from the start.
fn libraries(program: &Program) -> Vec<usize> {
    let (exact, ordinary): (Vec<_>, Vec<_>) =
        (0..program.files.len()).partition(|&file| program.files[file].is_exact());
    if exact.is_empty() || ordinary.is_empty() || program.session.is_some() {
        return Vec::new();
    }
    let words: FxHashSet<&str> =
        ordinary.iter().flat_map(|&file| words_of(program.files[file].text.all)).collect();
    let is_needed = |&file: &usize| {
        let mut own = program.definitions_in(file).map(|index| program.classes.definitions[index].class);
        program.files[file].statements().next().is_none() || own.any(|class| words.contains(class.name.text))
    };
    exact.into_iter().filter(is_needed).collect()
}

/// The definitions that have to be there before this one: its superclass, traits and pools.
fn needs(program: &Program, index: usize) -> Vec<usize> {
    let (classes, own) = (&program.classes, &program.classes.definitions[index]);
    let lists = [&own.attributes.uses, &own.attributes.class_uses, &own.attributes.pools];
    let names = lists.into_iter().flatten().flat_map(|word| words_of(word.text));
    let named = names.filter_map(|name| classes.find_from(name, index)).filter(|&other| other != index);
    own.parent.into_iter().chain(named).collect()
}

struct Order<'p, 'a> {
    program: &'p Program<'a>,
    loads: Vec<Load>,
    has_definition: Vec<bool>,
    has_file: Vec<bool>,
}

impl Order<'_, '_> {
    /// The statements of an entry of a session run as one block, which can hold no class.
    fn stays_whole(&self, file: usize) -> bool {
        self.program.files[file].is_exact() && self.program.session.is_none()
    }

    fn definition(&mut self, index: usize) {
        let file = self.program.classes.definitions[index].file;
        if self.stays_whole(file) {
            self.file(file);
        } else if !std::mem::replace(&mut self.has_definition[index], true) {
            self.needs_of(index);
            self.loads.push(Load::Definition(index));
        }
    }

    fn needs_of(&mut self, index: usize) {
        limits::deeper(|| needs(self.program, index).into_iter().for_each(|needed| self.definition(needed)));
    }

    fn file(&mut self, file: usize) {
        if std::mem::replace(&mut self.has_file[file], true) {
        } else if self.stays_whole(file) {
            self.program.definitions_in(file).for_each(|index| self.needs_of(index));
            self.loads.push(Load::Whole(file));
        } else {
            self.loads.push(Load::Statements(file));
        }
    }
}

impl Program<'_> {
    /// Leaves out the statements, but for those of exact files with classes, which are a part of loading them.
    pub fn drop_scripts(&mut self) {
        let is_kept = |load: &Load| load.file().is_none() || !load.definitions(self).is_empty();
        self.loads = self.loads.iter().copied().filter(is_kept).collect();
    }
}

impl Load {
    /// The file whose statements it runs.
    pub fn file(self) -> Option<usize> {
        if let Self::Statements(file) | Self::Whole(file) = self { Some(file) } else { None }
    }

    pub fn definitions(self, program: &Program) -> std::ops::Range<usize> {
        match self {
            Self::Definition(index) => index..index + 1,
            Self::Whole(file) => program.definitions_in(file),
            Self::Values | Self::Statements(_) => 0..0,
        }
    }
}

/// Reports each definition that comes before one that it needs.
fn check(program: &Program, loads: &[Load], reports: &mut Vec<Report>) {
    let definitions = &program.classes.definitions;
    let mut is_loaded = vec![false; definitions.len()];
    for index in loads.iter().flat_map(|load| load.definitions(program)) {
        if let Some(later) = needs(program, index).into_iter().find(|&needed| !is_loaded[needed]) {
            let later = definitions[later].class.name;
            reports.push(errors::loaded_too_early(
                definitions[index].class.name.span,
                later.text,
                later.span,
            ));
        }
        is_loaded[index] = true;
    }
}
