//! Finds the methods that two extensions both define, of which the order of loading picks one.

use rustc_hash::FxHashMap;

use super::classes::{Classes, Definition};
use crate::diagnostic::Report;
use crate::diagnostic::catalogue::lints;

pub fn check(classes: &Classes, reports: &mut Vec<Report>) {
    let mut by_class: FxHashMap<_, Vec<&Definition>> = FxHashMap::default();
    for extension in classes.definitions.iter().filter(|definition| definition.class.is_extension) {
        let class =
            extension.parent.map_or(extension.base().into(), |parent| classes.definitions[parent].path());
        by_class.entry(class).or_default().push(extension);
    }
    for (class, extensions) in by_class.iter().filter(|(_, extensions)| extensions.len() > 1) {
        let mut defined = FxHashMap::default();
        for (number, &extension) in extensions.iter().enumerate() {
            for (side, method) in extension.class.methods() {
                let selector = extension.signature(side, method).to_string();
                let Some((earlier, span)) =
                    defined.insert((side, selector.clone()), (number, method.name.span))
                else {
                    continue;
                };
                // An exact file is a history, in which the last definition counts.
                let is_history = extension.is_exact() && extension.file == extensions[earlier].file;
                if earlier != number && !is_history {
                    reports.push(lints::extended_twice(method.name.span, class, &selector, span));
                }
            }
        }
    }
}
