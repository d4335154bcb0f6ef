//! What a stock image already has: names that a program's own must not clash with, and the ways in
//! which its classes make their instances.
//!
//! A table has one line for each global, in the order of their bytes: its name, and for a class its
//! superclass, its instance variables, and those of its class side, each after a `*`. `scripts/stock-images`
//! makes `gst.txt`, `squeak.txt` and the two indexes from the real systems. The other tables list Squeak 6.0 and
//! Pharo 11 to 13, without tests and examples.

pub mod index;
pub mod shapes;
pub mod vocabulary;

use std::cmp::Ordering;
use std::sync::LazyLock;

use index::Index;

static GST_INDEX_TEXT: &str = include_str!("gst.index");
static SQUEAK_INDEX_TEXT: &str = include_str!("squeak.index");

static GST_INDEX: LazyLock<Option<Index>> = LazyLock::new(|| Index::parse(GST_INDEX_TEXT.into()).ok());
static SQUEAK_INDEX: LazyLock<Option<Index>> = LazyLock::new(|| Index::parse(SQUEAK_INDEX_TEXT.into()).ok());

pub struct System {
    index: &'static LazyLock<Option<Index>>,
    /// The index is that of another system of its family.
    pub borrows_index: bool,
    /// Common selectors that only versions after that of the index have.
    pub later_selectors: &'static str,
    /// One for each version that the output is written for, or for several.
    tables: &'static [&'static str],
    /// The table of what those leave out: SUnit, and globals that are not classes.
    others: &'static str,
    /// The classes that have no constructor but Object's `new`, in any version.
    plain: &'static [&'static str],
    /// Classes, each with the constructors other than `new` that make an instance themselves. The
    /// rest of its constructors go through one of these.
    constructors: &'static [(&'static str, &'static [&'static str])],
}

pub static GST: System = System {
    index: &GST_INDEX,
    borrows_index: false,
    later_selectors: "",
    tables: &[include_str!("gst.txt")],
    others: "TestCase Object testSelector logPolicy\nTestResource Object name description *current\n",
    plain: &[
        "Object",
        "Collection",
        "Iterable",
        "Link",
        "Magnitude",
        "Number",
        "SequenceableCollection",
        "Stream",
        "TestCase",
    ],
    constructors: &[
        ("ArrayedCollection", &["new:"]),
        ("Association", &["key:value:"]),
        ("Bag", &["new:"]),
        ("HashedCollection", &["new:"]),
        ("Interval", &["from:to:by:"]),
        ("LookupKey", &["key:"]),
        ("MappedCollection", &["collection:map:"]),
        ("OrderedCollection", &["new:"]),
        ("PluggableAdaptor", &["getBlock:putBlock:", "on:getSelector:putSelector:"]),
        ("Point", &["x:y:"]),
        ("ProcessVariable", &["key:"]),
        ("Random", &["seed:"]),
        ("ReadStream", &["on:", "on:from:to:"]),
        (
            "Rectangle",
            &["origin:corner:", "origin:extent:", "left:right:top:bottom:", "left:top:right:bottom:"],
        ),
        ("RunArray", &["new:"]),
        ("SharedQueue", &["sortBlock:"]),
        ("TextCollector", &["message:"]),
        ("WriteStream", &["on:", "with:"]),
        ("ZeroDivide", &["dividend:"]),
    ],
};

pub static SQUEAK: System = System {
    index: &SQUEAK_INDEX,
    borrows_index: false,
    later_selectors: include_str!("squeak-later.txt"),
    tables: &[include_str!("squeak.txt"), include_str!("squeak-6.txt")],
    others: "TestCase Object testSelector timeout\nTestResource Object name description *current\n",
    plain: &[
        "Object",
        "Announcement",
        "BorderedMorph",
        "Collection",
        "Error",
        "Exception",
        "Link",
        "Magnitude",
        "Model",
        "Morph",
        "Notification",
        "Number",
        "SequenceableCollection",
        "TestCase",
        "Warning",
    ],
    constructors: &[
        ("ArrayedCollection", &["new:"]),
        ("Association", &["key:value:"]),
        ("Bag", &["new:"]),
        ("Complex", &["real:imaginary:"]),
        ("Generator", &["on:"]),
        ("HashedCollection", &["new:"]),
        ("Heap", &["new:", "withAll:", "withAll:sortBlock:"]),
        ("Interval", &["from:to:", "from:to:by:"]),
        ("LookupKey", &["key:"]),
        ("OrderedCollection", &["new:", "new:withAll:"]),
        ("OrderedDictionary", &["new:"]),
        ("Point", &["x:y:"]),
        ("PositionableStream", &["on:", "on:from:to:"]),
        ("Random", &["seed:"]),
        ("Rectangle", &["origin:corner:", "origin:extent:", "left:right:top:bottom:"]),
        ("RunArray", &["runs:values:"]),
        ("Set", &["new:"]),
        ("SharedQueue", &["new:"]),
        ("SortedCollection", &["sortBlock:"]),
        ("Text", &["string:runs:"]),
        ("WriteStream", &["with:", "with:from:to:"]),
    ],
};

pub static PHARO: System = System {
    borrows_index: true,
    tables: &[include_str!("pharo.txt")],
    others: include_str!("pharo-others.txt"),
    ..SQUEAK
};

/// The words after `name` on its line of `table`.
fn find(mut table: &'static str, name: &str) -> Option<&'static str> {
    while !table.is_empty() {
        let start = table[..table.len() / 2].rfind('\n').map_or(0, |end| end + 1);
        let (line, after) = table[start..].split_once('\n')?;
        let (own, rest) = line.split_once(' ').unwrap_or((line, ""));
        table = match name.cmp(own) {
            Ordering::Equal => return Some(rest),
            Ordering::Less => &table[..start],
            Ordering::Greater => after,
        };
    }
    None
}

impl System {
    pub fn index(&self) -> Option<&'static Index> {
        self.index.as_ref()
    }

    fn entries(&self, name: &str) -> impl Iterator<Item = &'static str> {
        self.tables.iter().chain([&self.others]).filter_map(move |table| find(table, name))
    }

    /// Whether some version has this global.
    pub fn has(&self, global: &str) -> bool {
        self.entries(global).next().is_some()
    }

    /// The same, or whether the user's own image has it, if there is an `index` of that.
    pub fn has_with_index(&self, global: &str, index: Option<&Index>) -> bool {
        self.has(global) || index.is_some_and(|index| index.has(global))
    }

    /// Whether every version has it.
    pub fn always_has(&self, global: &str) -> bool {
        self.tables.iter().all(|table| find(table, global).is_some())
    }

    /// `class`, and each class that is above it in some version.
    fn lineage<'c>(&self, class: &'c str) -> Vec<&'c str> {
        let (mut lineage, mut done) = (vec![class], 0);
        while let Some(&next) = lineage.get(done) {
            for superclass in self.entries(next).filter_map(|entry| entry.split(' ').next()) {
                if !lineage.contains(&superclass) {
                    lineage.push(superclass);
                }
            }
            done += 1;
        }
        lineage
    }

    pub fn inherits_from(&self, class: &str, ancestor: &str) -> bool {
        self.lineage(class).contains(&ancestor)
    }

    /// The variables that instances of `class` have.
    pub fn variables(&self, class: &str) -> Vec<&'static str> {
        let entries = self.lineage(class).into_iter().flat_map(|class| self.entries(class));
        entries.flat_map(|entry| entry.split(' ').skip(1)).collect()
    }

    /// The variables that `class` and its superclasses declare for their class sides.
    pub fn class_instance_variables(&self, class: &str) -> Vec<&'static str> {
        self.variables(class).into_iter().filter_map(|variable| variable.strip_prefix('*')).collect()
    }

    pub fn is_plain(&self, class: &str) -> bool {
        self.plain.contains(&class)
    }

    /// The selectors other than `new` by which `class` makes an instance itself.
    pub fn constructors(&self, class: &str) -> Vec<&'static str> {
        let lineage = self.lineage(class);
        let inherited = self.constructors.iter().filter(|(owner, _)| lineage.contains(owner));
        let mut selectors: Vec<_> = inherited.flat_map(|(_, selectors)| *selectors).copied().collect();
        selectors.sort_unstable();
        selectors.dedup();
        selectors
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_of_every_table_is_found() {
        for table in [&GST, &SQUEAK, &PHARO]
            .into_iter()
            .flat_map(|system| system.tables.iter().chain([&system.others]))
        {
            for line in table.lines() {
                let (name, rest) = line.split_once(' ').unwrap_or((line, ""));
                assert_eq!(find(table, name), Some(rest));
                assert_eq!(find(table, &format!("{name}!")), None);
            }
        }
    }
}
