//! The classes of a program, by their names in small letters, and what is wrong with their definitions.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::hierarchy::Hierarchy;
use super::layout::{Definition, DefinitionKind};
use super::{is_reserved, spell_selector, spell_variable};
use crate::ast::{Build, File, Item, Side};
use crate::diagnostic::Report;
use crate::diagnostic::catalogue::{messages, tersetalk as errors};
use crate::diagnostic::spelling::Speller;
use crate::read::foreign::build::prefixed;
use crate::source::{Span, Text, limits};

const PREFIX: &str = "Tt";

/// Each with the class that stands for it in Smalltalk.
const BUILT_IN: [(&str, &str); 9] = [
    ("obj", "Object"),
    ("num", "Float"),
    ("str", "String"),
    ("nil", "UndefinedObject"),
    ("cls", "Class"),
    ("vec", "TtVec"),
    ("dict", "TtDict"),
    ("blk", "TtBlk"),
    ("usr", "TtUsr"),
];

pub struct Class<'a> {
    /// In Smalltalk.
    pub name: &'a str,
    /// Its name where it is defined, unless it is built in.
    definition: Option<Span>,
    /// Its name in small letters.
    pub superclass: Option<String>,
    pub variables: Vec<Variable<'a>>,
}

pub struct Variable<'a> {
    pub side: Side,
    /// In Smalltalk.
    pub name: &'a str,
    pub span: Span,
}

/// One side of a class.
#[derive(Clone, Copy)]
pub struct Home<'c, 'a> {
    pub class: &'c Class<'a>,
    pub side: Side,
}

pub struct Classes<'a> {
    all: FxHashMap<String, Class<'a>>,
    /// Where each method is defined, unless it is built in, by its class, side and selector in Smalltalk.
    methods: FxHashMap<(&'a str, Side, String), Option<Span>>,
    /// Their selectors in TerseTalk.
    pub selectors: FxHashSet<String>,
    hierarchy: Hierarchy<'a>,
}

impl<'a> Classes<'a> {
    pub fn new(
        definitions: &[(Text<'a>, &Definition)],
        runtime: &File<'a>,
        build: &Build<'a>,
        reports: &mut Vec<Report>,
    ) -> Self {
        let built_in = |(key, name): (&str, &'a str)| {
            (key.into(), Class { name, definition: None, superclass: None, variables: Vec::new() })
        };
        let mut classes = Self {
            all: BUILT_IN.into_iter().map(built_in).collect(),
            methods: FxHashMap::default(),
            selectors: FxHashSet::default(),
            hierarchy: Hierarchy::default(),
        };
        classes.add_runtime(runtime);
        for &(text, definition) in definitions {
            if let DefinitionKind::Class { superclass } = definition.kind {
                reports.extend(classes.add_class(text, definition.class, superclass, build));
            }
        }
        let mut speller = Speller::default();
        for &(text, definition) in definitions {
            reports.extend(
                classes.add_members(text, definition, build, &mut speller).err().map(|report| *report),
            );
        }
        classes.hierarchy = Hierarchy::new(&classes.all, reports);
        for &(text, &Definition { class: word, .. }) in definitions {
            let class = classes.get(text.get(word)).filter(|class| class.definition == Some(word));
            if class.is_some_and(|class| classes.hierarchy.is_endless(class)) {
                reports.push(errors::inherits_from_itself(word, text.get(word)));
            }
        }
        classes
    }

    fn add_runtime(&mut self, runtime: &File<'a>) {
        for item in &runtime.items {
            let Item::Class(class) = item else { continue };
            for (side, method) in class.methods() {
                let Some(name) = method.name.text.strip_prefix("tt") else { continue };
                let colon = if method.block.parameters.len() == 1 { ":" } else { "" };
                let selector = name.to_ascii_lowercase() + colon;
                // Those with a second capital are the run-time's own.
                if spell_selector(&selector).starts_with(method.name.text) {
                    self.methods.insert((class.name.text, side, spell_selector(&selector)), None);
                    self.selectors.insert(selector);
                }
            }
        }
    }

    fn add_class(
        &mut self,
        text: Text<'a>,
        word: Span,
        superclass: Span,
        build: &Build<'a>,
    ) -> Option<Report> {
        let name = text.get(word);
        match self.all.entry(name.to_ascii_lowercase()) {
            Entry::Occupied(known) => Some(match known.get().definition {
                Some(first) => errors::defined_twice(word, first, name),
                None => errors::built_in_class(word, name),
            }),
            Entry::Vacant(free) if is_reserved(free.key()) => Some(errors::reserved(word, name)),
            Entry::Vacant(free) => {
                free.insert(Class {
                    name: build.text(&prefixed(PREFIX, name)),
                    definition: Some(word),
                    superclass: Some(text.get(superclass).to_ascii_lowercase()),
                    variables: Vec::new(),
                });
                None
            }
        }
    }

    fn add_members(
        &mut self,
        text: Text<'a>,
        definition: &Definition,
        build: &Build<'a>,
        speller: &mut Speller,
    ) -> Result<(), Box<Report>> {
        let mut unknown = |word: Span| {
            let similar = speller.similar_for_report(text.base, text.get(word), self.names());
            errors::unknown_class(word, text.get(word)).or_similar(text.get(word), similar)
        };
        let (word, name) = (definition.class, text.get(definition.class));
        let Home { class, side } = self.home(name).ok_or_else(|| unknown(word))?;
        match &definition.kind {
            DefinitionKind::Class { superclass } => match self.get(text.get(*superclass)) {
                None => return Err(unknown(*superclass).into()),
                Some(parent) if parent.definition.is_none() && parent.name != "TtUsr" => {
                    return Err(errors::built_in_class(*superclass, text.get(*superclass)).into());
                }
                Some(_) => {}
            },
            DefinitionKind::Variables(_) if class.definition.is_none() => {
                return Err(errors::built_in_class(word, name).into());
            }
            DefinitionKind::Variables(words) => {
                if let Some(&own) =
                    words.iter().find(|&&own| is_reserved(&text.get(own).to_ascii_lowercase()))
                {
                    return Err(errors::reserved(own, text.get(own)).into());
                }
                let key = class.name[PREFIX.len()..].to_ascii_lowercase();
                let variables = words.iter().map(|&span| Variable {
                    side,
                    name: spell_variable(text.get(span), build),
                    span,
                });
                self.all.entry(key).and_modify(|class| class.variables.extend(variables));
            }
            DefinitionKind::Method(method) => {
                let (count, selector) = (method.selector.matches(':').count(), &method.selector);
                if count > limits::ARGUMENTS {
                    return Err(messages::too_many_arguments(method.name, count).into());
                }
                let key = (class.name, side, spell_selector(selector));
                self.selectors.insert(selector.clone());
                match self.methods.insert(key, Some(method.name)) {
                    Some(Some(first)) => {
                        return Err(errors::defined_twice(method.name, first, selector).into());
                    }
                    Some(None) => return Err(errors::built_in_method(method.name, selector).into()),
                    None => {}
                }
            }
        }
        Ok(())
    }

    pub fn get(&self, name: &str) -> Option<&Class<'a>> {
        self.all.get(&name.to_ascii_lowercase())
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.all.iter().map(|(key, class)| class.name.strip_prefix(PREFIX).unwrap_or(key))
    }

    /// What a name in a heading stands for.
    pub fn home(&self, name: &str) -> Option<Home<'_, 'a>> {
        let class_side = || {
            Some(Home {
                class: self.all.get(name.to_ascii_lowercase().strip_suffix("cls")?)?,
                side: Side::Class,
            })
        };
        self.get(name).map(|class| Home { class, side: Side::Instance }).or_else(class_side)
    }

    /// Whether one side of a class has or inherits a variable, given by its name in Smalltalk.
    pub fn has_variable(&self, home: Home, name: &str) -> bool {
        self.hierarchy.has_variable(home.class, home.side, name)
    }

    /// All those variables. The class must not inherit from itself.
    pub fn variables<'c>(&'c self, home: Home<'c, 'a>) -> impl Iterator<Item = &'c str> {
        let lineage =
            std::iter::successors(Some(home.class), |class| self.all.get(class.superclass.as_ref()?));
        let variables = lineage.flat_map(|class| &class.variables);
        variables.filter(move |variable| variable.side == home.side).map(|variable| variable.name)
    }

    /// Whether every object has a method, given by its selector in Smalltalk.
    pub fn all_have(&self, selector: &str) -> bool {
        self.methods.contains_key(&("Object", Side::Instance, selector.into()))
    }
}
