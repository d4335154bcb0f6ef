//! The names that a stock image already uses, which a program's own must not clash with.
//!
//! A table has one line for each global: its name, and for a class its superclass and instance
//! variables. `scripts/system-classes.stc` prints `gst.txt` and `squeak.txt` from the real systems.
//! `later.txt` adds what Squeak 5 and 6 and Pharo have beyond them.

use rustc_hash::FxHashMap;

pub struct SystemClasses(pub &'static [&'static str]);

/// The tables of a dialect, indexed by name.
pub struct System(FxHashMap<&'static str, Vec<&'static str>>);

impl SystemClasses {
    pub fn index(&self) -> System {
        let mut index: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for line in self.0.iter().flat_map(|table| table.lines()) {
            let (name, rest) = line.split_once(' ').unwrap_or((line, ""));
            index.entry(name).or_default().push(rest);
        }
        System(index)
    }
}

impl System {
    pub fn has(&self, global: &str) -> bool {
        self.0.contains_key(global)
    }

    /// The lines of `class` and of its superclasses, each with its class's name.
    fn lineage<'s>(&'s self, class: &'s str) -> impl Iterator<Item = (&'s str, &'s [&'static str])> {
        let entry = |name: &'s str| self.0.get(name).map(|lines| (name, &lines[..]));
        std::iter::successors(entry(class), move |(_, lines)| entry(lines[0].split(' ').next()?))
    }

    pub fn inherits_from(&self, class: &str, ancestor: &str) -> bool {
        self.lineage(class).any(|(name, _)| name == ancestor)
    }

    /// Whether instances of `class` have a variable of this name.
    pub fn has_variable(&self, class: &str, variable: &str) -> bool {
        self.lineage(class)
            .flat_map(|(_, lines)| lines)
            .any(|line| line.split(' ').skip(1).any(|name| name == variable))
    }
}
