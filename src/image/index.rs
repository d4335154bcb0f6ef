//! All the classes, variables and selectors of one image. `docs/projects.md` describes the format.
//!
//! Translating needs only the classes, so the selectors are not taken in until one is asked for.

use std::borrow::Cow;
use std::fmt;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use crate::ast::Side;

pub const HEADING: &str = "stc-index";
const VERSION: &str = "1";

pub struct Index {
    text: Cow<'static, str>,
    /// The name of its target.
    system: Box<str>,
    /// Each global, and for a class its superclass and variables.
    globals: FxHashMap<Box<str>, Option<Box<str>>>,
    methods: OnceLock<Methods>,
}

#[derive(Default)]
struct Methods {
    /// The classes that have some, with a `*` for the class side.
    owners: Vec<Box<str>>,
    /// For each selector, places in `owners`.
    implementors: FxHashMap<Box<str>, Vec<u32>>,
}

/// One side of a class.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Owner<'a> {
    pub class: &'a str,
    pub side: Side,
}

impl fmt::Debug for Index {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Index").field(&self.system).finish()
    }
}

/// The first word of `text`, and the rest.
fn split(text: &str) -> (&str, &str) {
    text.split_once(' ').unwrap_or((text, ""))
}

impl Index {
    /// Fails with what is wrong. Lines end in LF.
    pub fn parse(text: Cow<'static, str>) -> Result<Self, String> {
        let mut lines = text.trim_end().lines();
        let system = match lines.next().unwrap_or("").split_whitespace().collect::<Vec<_>>()[..] {
            [HEADING, VERSION, system] => system.into(),
            [HEADING, _, ..] => return Err("it was made by a later stc".into()),
            _ => return Err("it is not an index".into()),
        };
        if lines.next_back() != Some("end") {
            return Err("it is cut short".into());
        }
        let mut globals = FxHashMap::default();
        for (number, line) in lines.enumerate() {
            let (kind, (name, rest)) = (split(line).0, split(split(line).1.trim_end()));
            match kind {
                "global" => drop(globals.entry(name.into()).or_insert(None)),
                "class" if !rest.is_empty() => drop(globals.insert(name.into(), Some(rest.into()))),
                "methods" | "" => {}
                _ => return Err(format!("its line {} makes no sense", number + 2)),
            }
        }
        Ok(Self { system, globals, text, methods: OnceLock::new() })
    }

    pub fn system(&self) -> &str {
        &self.system
    }

    pub fn has(&self, global: &str) -> bool {
        self.globals.contains_key(global)
    }

    pub fn globals(&self) -> impl Iterator<Item = &str> {
        self.globals.keys().map(Box::as_ref)
    }

    fn class(&self, name: &str) -> Option<(&str, &str)> {
        self.globals.get(name)?.as_deref().map(split)
    }

    /// It is `nil` for a root, and `None` if there is no such class.
    pub fn superclass(&self, class: &str) -> Option<&str> {
        Some(self.class(class)?.0)
    }

    /// The variables that methods see on one side of `class`, the inherited ones too.
    pub fn variables<'i>(&'i self, class: &str, side: Side) -> impl Iterator<Item = &'i str> + use<'i> {
        let lineage = std::iter::successors(self.class(class), |&(superclass, _)| self.class(superclass));
        let marked =
            lineage.take(self.globals.len()).flat_map(|(_, variables)| variables.split_ascii_whitespace());
        marked.filter_map(move |variable| match (variable.split_at_checked(1)?, side) {
            (("+", shared), _) => Some(shared),
            (("*", own), Side::Class) => Some(own),
            (("*", _), Side::Instance) | (_, Side::Class) => None,
            (_, Side::Instance) => Some(variable),
        })
    }

    fn methods(&self) -> &Methods {
        self.methods.get_or_init(|| {
            let mut methods = Methods::default();
            for (owner, selectors) in
                self.text.lines().filter_map(|line| line.strip_prefix("methods ")).map(split)
            {
                for selector in selectors.split_ascii_whitespace() {
                    methods
                        .implementors
                        .entry(selector.into())
                        .or_default()
                        .push(methods.owners.len() as u32);
                }
                methods.owners.push(owner.into());
            }
            methods
        })
    }

    pub fn selectors(&self) -> impl Iterator<Item = &str> {
        self.methods().implementors.keys().map(Box::as_ref)
    }

    pub fn implementors<'i>(&'i self, selector: &str) -> impl ExactSizeIterator<Item = Owner<'i>> + use<'i> {
        let Methods { owners, implementors } = self.methods();
        implementors.get(selector).map_or(&[][..], Vec::as_slice).iter().map(|&place| {
            let name = &*owners[place as usize];
            let side = if name.starts_with('*') { Side::Class } else { Side::Instance };
            Owner { class: name.trim_start_matches('*'), side }
        })
    }

    /// Its text in an order that depends on nothing but what it says.
    pub fn sorted(&self) -> String {
        let in_order = |line: &str| {
            let mut words: Vec<&str> = line.split_ascii_whitespace().collect();
            let fixed = if words[0] == "class" { 3 } else { 2 }.min(words.len());
            words[fixed..].sort_unstable();
            words.join(" ") + "\n"
        };
        let is_entry = |line: &&str| matches!(split(line).0, "global" | "class" | "methods");
        let mut lines: Vec<String> = self.text.lines().filter(is_entry).map(in_order).collect();
        lines.sort_unstable();
        format!("{HEADING} {VERSION} {}\n{}end\n", self.system, lines.concat())
    }

    pub fn counts(&self) -> Counts {
        Counts {
            classes: self.globals.values().flatten().count(),
            selectors: self.methods().implementors.len(),
        }
    }
}

pub struct Counts {
    pub classes: usize,
    pub selectors: usize,
}
