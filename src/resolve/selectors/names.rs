//! The names that neither the program nor the image defines.

use rustc_hash::FxHashSet;

use super::{Library, SUNIT_CLASSES};
use crate::ast::{Side, is_capitalised, is_path};
use crate::diagnostic::Report;
use crate::diagnostic::catalogue::selectors as warnings;
use crate::diagnostic::spelling::Speller;
use crate::resolve::Program;
use crate::source::Span;

/// Whether the program has an unknown name that is more likely a class of some library than a mistake.
pub fn suggest_a_library(program: &Program, library: &Library) -> bool {
    let mut speller = Speller::default();
    let mut is_slip = |name: &str| {
        let is_one_edit_away = |similar| strsim::osa_distance(name, similar) == 1;
        name.len() > 4 && speller.similar(name, known(program, library)).is_some_and(is_one_edit_away)
    };
    !unknown(program, library).into_iter().all(|(name, _)| is_slip(name))
}

pub fn report_unknown(program: &Program, library: &Library, reports: &mut Vec<Report>) {
    let mut speller = Speller::default();
    for (name, span) in unknown(program, library) {
        let file = program.files[program.file_at(span.start)].text.base;
        let similar = speller.similar_for_report(file, name, known(program, library));
        reports.push(warnings::unknown_name(span, name, similar));
    }
}

/// The globals that are worth suggesting.
fn known<'a>(program: &'a Program<'a>, library: &'a Library<'a>) -> impl Iterator<Item = &'a str> {
    program.classes.names().chain(library.index.globals().filter(|global| library.is_core(global)))
}

/// The first mention of each unknown name, in order.
fn unknown<'a>(program: &'a Program<'a>, library: &Library<'a>) -> Vec<(&'a str, Span)> {
    let (bindings, classes, index) = (&program.bindings, &program.classes, library.index);
    let has_namespaces = classes.definitions.iter().any(|own| own.attributes.namespace.is_some());
    let in_namespaces: FxHashSet<&str> = index
        .globals()
        .filter(|_| has_namespaces)
        .flat_map(|global| global.match_indices("::").map(|(at, mark)| &global[at + mark.len()..]))
        .collect();
    let is_global = |name: &str| {
        index.has(name.trim_start_matches("Smalltalk::"))
            || classes.find(name).is_some()
            || bindings.made_globals.contains(name)
            || SUNIT_CLASSES.contains(&name)
            || in_namespaces.contains(name)
    };
    let is_inherited = |name: &str, definition: usize, side: Side| {
        let outside = classes.outside(definition);
        let class_side = index.variables("Class", Side::Instance).filter(|_| side == Side::Class);
        classes.definitions[definition].has_unseen_variables
            || index.variables(outside, side).chain(class_side).any(|variable| variable == name)
    };
    let in_some_class = |name: &str, span: Span| {
        let after = classes.definitions.partition_point(|own| own.class.span.start <= span.start);
        after > 0 && is_inherited(name, after - 1, Side::Instance)
    };

    let free =
        bindings.variables.iter().filter(|variable| variable.is_free() && is_capitalised(variable.name));
    let in_classes = bindings
        .globals
        .iter()
        .map(|(&name, &span)| (name, span))
        .filter(|&(name, span)| !is_global(name) && !in_some_class(name, span));
    let paths = bindings.sightings.paths.iter().map(|&span| (program.text(span), span));
    let inherited = bindings.inherited.iter().filter(|used| {
        index.has(classes.outside(used.definition))
            && !is_inherited(used.name.text, used.definition, used.side)
    });
    let mut mentions: Vec<(&str, Span)> = free
        .map(|variable| (variable.name, variable.span))
        .chain(in_classes)
        .chain(paths.filter(|(path, _)| is_path(path)))
        .chain(inherited.map(|used| (used.name.text, used.name.span)))
        .filter(|(name, _)| !is_global(name))
        .collect();
    mentions.sort_by_key(|(_, span)| span.start);
    mentions
}
