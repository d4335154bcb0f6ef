//! The namespaces, and the classes in them, that have to be declared before any method is compiled.
//!
//! gst binds a name when it compiles the method. If the class is not there yet, it takes an outer one of that
//! name, or else whichever class of that name is defined next, in any namespace.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::Settings;
use crate::ast::{is_path, words_of};
use crate::resolve::Program;
use crate::resolve::classes::enclosing_namespaces;

#[derive(Default)]
pub struct EarlyDeclarations<'a> {
    /// Their paths, each after those around it.
    pub namespaces: BTreeSet<&'a str>,
    /// Those of them that have the name of another, which gst's `addSubspace:` might answer in their place.
    pub namesakes: BTreeSet<&'a str>,
    /// Their definitions.
    pub classes: BTreeSet<usize>,
}

/// What the definitions that have loaded so far say of one name.
#[derive(Default)]
struct Mentions {
    /// How many classes of the program have the name.
    classes: usize,
    anywhere: bool,
    /// In an ordinary file, or after `::`.
    needs_declaration: bool,
}

impl<'a> EarlyDeclarations<'a> {
    pub(super) fn of(program: &Program<'a>, settings: &Settings) -> Self {
        let (mut early, classes) = (Self::default(), &program.classes);
        if classes.namespaces().next().is_none() {
            return early;
        }
        let mut names: FxHashMap<&str, Mentions> = FxHashMap::default();
        for definition in classes.definitions.iter().filter(|definition| !definition.class.is_extension) {
            names.entry(definition.class.name.text).or_default().classes += 1;
        }
        let is_in_image = |name| settings.dialect.system.has_with_index(name, settings.index);
        let last_name = |path: &'a str| path.rsplit("::").next().unwrap_or(path);
        let mut namespaces: FxHashMap<&str, usize> = FxHashMap::default();
        classes.namespaces().for_each(|path| *namespaces.entry(last_name(path)).or_default() += 1);
        for path in classes.namespaces().filter(|path| is_path(path)) {
            if namespaces[last_name(path)] > 1 || is_in_image(last_name(path)) {
                early.namesakes.insert(path);
                early.namespaces.extend(enclosing_namespaces(Some(path)));
            }
        }
        for index in program.loads.iter().flat_map(|load| load.definitions(program)) {
            let definition = &classes.definitions[index];
            let name = definition.class.name.text;
            // Exact files get nothing that they are known to do without.
            let is_needed = |mentions: &Mentions| {
                mentions.needs_declaration
                    || mentions.anywhere
                        && (!definition.is_exact() || mentions.classes > 1 || is_in_image(name))
            };
            if definition.namespace().is_some()
                && !definition.class.is_extension
                && names.get(name).is_some_and(is_needed)
            {
                early.classes.insert(index);
                early.namespaces.extend(enclosing_namespaces(definition.namespace()));
            }
            early
                .namespaces
                .extend(classes.imported_namespaces(index).flat_map(|path| enclosing_namespaces(Some(path))));

            for (place, text) in program.text(definition.class.span).split("::").enumerate() {
                // The first word of all is the name of the definition itself.
                for (number, word) in words_of(text).enumerate().skip(usize::from(place == 0)) {
                    if let Some(mentions) = names.get_mut(word) {
                        mentions.anywhere = true;
                        mentions.needs_declaration |= !definition.is_exact() || number == 0;
                    }
                }
            }
        }
        early
    }

    pub(super) fn has_class(&self, definition: usize) -> bool {
        self.classes.contains(&definition)
    }
}
