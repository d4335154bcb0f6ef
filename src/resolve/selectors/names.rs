//! The names that neither the program nor the image defines.

use super::{Library, SUNIT_CLASSES};
use crate::ast::{Side, is_capitalised, is_path};
use crate::diagnostic::Report;
use crate::diagnostic::catalogue::selectors as warnings;
use crate::diagnostic::spelling::Speller;
use crate::resolve::Program;
use crate::source::Span;

pub struct Unknown<'a> {
    name: &'a str,
    span: Span,
    similar: Option<&'a str>,
}

impl Unknown<'_> {
    /// Whether it is more likely a mistake than a sign of some library.
    pub fn is_slip(&self) -> bool {
        self.name.len() > 4
            && self.similar.is_some_and(|similar| strsim::osa_distance(self.name, similar) == 1)
    }

    pub fn report(&self) -> Report {
        warnings::unknown_name(self.span, self.name, self.similar)
    }
}

/// The first mention of each, in order.
pub fn unknown<'a>(program: &'a Program<'a>, library: &Library<'a>) -> Vec<Unknown<'a>> {
    let (bindings, classes, index) = (&program.bindings, &program.classes, library.index);
    let has_namespaces = classes.definitions.iter().any(|own| own.attributes.namespace.is_some());
    let is_global = |name: &str| {
        let in_namespace =
            |global: &str| global.strip_suffix(name).is_some_and(|space| space.ends_with("::"));
        index.has(name.trim_start_matches("Smalltalk::"))
            || classes.find(name).is_some()
            || bindings.made_globals.contains(name)
            || SUNIT_CLASSES.contains(&name)
            || has_namespaces && index.globals().any(in_namespace)
    };
    let is_inherited = |name: &str, definition: usize, side: Side| {
        let outside = classes.outside(definition);
        let class_side = index.variables("Class", Side::Instance).filter(|_| side == Side::Class);
        classes.lineage(definition).any(|own| classes.definitions[own].attributes.brings_variables())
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

    let mut speller = Speller::default();
    let known = || classes.names().chain(index.globals().filter(|global| library.is_core(global)));
    mentions
        .into_iter()
        .map(|(name, span)| Unknown { name, span, similar: speller.similar(name, known()) })
        .collect()
}
