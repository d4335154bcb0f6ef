//! Which variables each class has, its own or inherited, without a walk up its superclasses for each question.
//!
//! The classes are numbered from the roots down, depth first. The classes that have a variable are
//! then a range of numbers that starts at the class which declares it.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::classes::{Class, Variable};
use crate::ast::Side;
use crate::diagnostic::Report;
use crate::diagnostic::catalogue::tersetalk as errors;
use crate::source::Span;

#[derive(Default)]
pub struct Hierarchy<'a> {
    /// By the name of the class in Smalltalk. A class in a cycle of superclasses, or below one, has none.
    numbers: FxHashMap<&'a str, usize>,
    /// For each variable, the ranges of classes that have it, in order.
    holders: FxHashMap<(Side, &'a str), Vec<Range<usize>>>,
}

enum Step<'c, 'a> {
    Enter(&'c str, &'c Class<'a>),
    /// With the number of the class and the variables that it brought into scope.
    Leave(usize, Vec<(Side, &'a str)>),
}

impl<'a> Hierarchy<'a> {
    /// Reports each variable that a class has twice, or inherits too.
    pub fn new(classes: &FxHashMap<String, Class<'a>>, reports: &mut Vec<Report>) -> Self {
        let mut subclasses: FxHashMap<Option<&str>, Vec<Step>> = FxHashMap::default();
        for (key, class) in classes {
            let superclass = class.superclass.as_deref().filter(|name| classes.contains_key(*name));
            subclasses.entry(superclass).or_default().push(Step::Enter(key, class));
        }
        let (mut hierarchy, mut steps) = (Self::default(), subclasses.remove(&None).unwrap_or_default());
        let (mut in_scope, mut entered): (FxHashMap<(Side, &str), Span>, usize) = Default::default();
        while let Some(step) = steps.pop() {
            match step {
                Step::Enter(key, class) => {
                    let mut declared = Vec::new();
                    for &Variable { side, name, span } in &class.variables {
                        match *in_scope.entry((side, name)).or_insert(span) {
                            first if first == span => declared.push((side, name)),
                            first => reports.push(errors::defined_twice(span, first, name)),
                        }
                    }
                    hierarchy.numbers.insert(class.name, entered);
                    steps.push(Step::Leave(entered, declared));
                    steps.extend(subclasses.remove(&Some(key)).unwrap_or_default());
                    entered += 1;
                }
                Step::Leave(number, declared) => {
                    for variable in declared {
                        in_scope.remove(&variable);
                        hierarchy.holders.entry(variable).or_default().push(number..entered);
                    }
                }
            }
        }
        hierarchy
    }

    /// Whether the superclasses of a class never come to an end.
    pub fn is_endless(&self, class: &Class) -> bool {
        !self.numbers.contains_key(class.name)
    }

    pub fn has_variable(&self, class: &Class, side: Side, name: &str) -> bool {
        let Some((number, ranges)) = self.numbers.get(class.name).zip(self.holders.get(&(side, name))) else {
            return false;
        };
        ranges
            .get(ranges.partition_point(|range| range.end <= *number))
            .is_some_and(|range| range.contains(number))
    }
}
