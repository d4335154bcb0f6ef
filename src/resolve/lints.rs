//! Warnings that need the whole program: variables never read, and names that nothing defines.

use rustc_hash::FxHashMap;

use super::classes::Definition;
use super::{Program, Variable, VariableKind};
use crate::ast::is_capitalised;
use crate::diagnostic::Report;
use crate::diagnostic::catalogue::{habits, lints};
use crate::diagnostic::spelling::Speller;

/// The system's names that are worth suggesting.
const COMMON_GLOBALS: [&str; 12] = [
    "Object",
    "Array",
    "String",
    "Dictionary",
    "OrderedCollection",
    "SortedCollection",
    "WriteStream",
    "ReadStream",
    "Transcript",
    "Smalltalk",
    "Integer",
    "Error",
];

/// The top-level names that are only read, and are neither classes nor constants.
fn free<'p, 'a>(program: &'p Program<'a>) -> impl Iterator<Item = &'p Variable<'a>> {
    let is_known = |name: &str| program.classes.find(name).is_some() || matches!(name, "pi" | "inf");
    program.bindings.variables.iter().filter(move |variable| variable.is_free() && !is_known(variable.name))
}

/// `this`, `null` and their like at the top level.
pub fn foreign_names(program: &Program, reports: &mut Vec<Report>) {
    let foreign = free(program).filter(|variable| habits::equivalent_of(variable.name).is_some());
    reports.extend(foreign.map(|variable| habits::foreign_name(variable.span, variable.name)));
}

/// `s.add(1); add(2)` at the top level.
pub fn cascade_habits(program: &Program, reports: &mut Vec<Report>) {
    let habits = free(program).filter(|variable| program.bindings.after_sends.contains(&variable.span.start));
    reports.extend(habits.map(|variable| habits::call_after_semicolon(variable.span, variable.name)));
}

/// A class that is named without its namespace, from outside that. `exists` knows the system's own globals.
pub fn out_of_reach(program: &Program, exists: impl Fn(&str) -> bool, reports: &mut Vec<Report>) {
    let mut by_name: FxHashMap<&str, Vec<&Definition>> = FxHashMap::default();
    for class in program
        .classes
        .definitions
        .iter()
        .filter(|class| class.namespace().is_some() && !class.class.is_extension)
    {
        by_name.entry(class.class.name.text).or_default().push(class);
    }
    for (name, classes) in by_name {
        // One that takes the name of its superclass leaves that to be seen.
        let is_global = exists(name)
            || program.classes.find(name).is_some()
            || program.bindings.made_globals.contains(name)
            || classes.iter().any(|class| class.base() == name);
        let top_level =
            program.bindings.top_level.get(name).map(|&index| &program.bindings.variables[index as usize]);
        let mentions = top_level.filter(|variable| variable.is_free()).map(|variable| variable.span);
        let mentions = mentions.into_iter().chain(program.bindings.globals.get(name).copied());
        let paths: Vec<_> = classes.iter().map(|class| class.path()).collect();
        reports.extend(
            mentions.filter(|_| !is_global).map(|span| lints::in_other_namespace(span, name, &paths)),
        );
    }
}

pub fn unused_variables(program: &Program, reports: &mut Vec<Report>) {
    let unused = program.bindings.variables.iter().filter(|variable| match variable.kind {
        _ if variable.is_read || variable.name.starts_with('_') => false,
        VariableKind::Temporary | VariableKind::Declared => true,
        VariableKind::Field(_) => !variable.is_assigned,
        VariableKind::Argument | VariableKind::Implicit => false,
    });
    reports.extend(unused.map(|variable| lints::unused(variable.span, variable.name, variable.is_assigned)));
}

pub fn never_assigned(program: &Program, reports: &mut Vec<Report>) {
    let mut speller = Speller::default();
    for &Variable { name, span, .. } in free(program) {
        if !is_capitalised(name)
            && habits::equivalent_of(name).is_none()
            && !program.bindings.after_sends.contains(&span.start)
        {
            let assigned = program
                .bindings
                .top_level
                .iter()
                .filter(|&(_, &index)| !program.bindings.variables[index as usize].is_free());
            let candidates = assigned.map(|(&name, _)| name).chain(["true", "false", "nil"]);
            let file = program.files[program.file_at(span.start)].text.base;
            reports.push(lints::never_assigned(
                span,
                name,
                speller.similar_for_report(file, name, candidates),
            ));
        }
    }
}

/// Capitalised names that are one slip away from a class. `exists` knows the system's own.
pub fn misspelt_classes(program: &Program, exists: impl Fn(&str) -> bool, reports: &mut Vec<Report>) {
    let mut speller = Speller::default();
    let top_level = free(program)
        .filter(|variable| is_capitalised(variable.name))
        .map(|variable| (variable.name, variable.span));
    for (name, span) in program.bindings.globals.iter().map(|(&name, &span)| (name, span)).chain(top_level) {
        if name.len() > 4 && !exists(name) {
            let similar = speller.similar(name, program.classes.names().chain(COMMON_GLOBALS));
            let slip = similar.filter(|similar| strsim::osa_distance(name, similar) == 1);
            reports.extend(slip.map(|similar| lints::similar_class(span, name, similar)));
        }
    }
}
