//! The name that each variable has in the output. It is the author's own unless the dialect forbids
//! that, or it would capture a name that the output needs.

use std::borrow::Cow;
use std::ops::RangeFrom;
use std::rc::Rc;
use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Settings;
use super::slots::{Slot, Slots};
use crate::ast::{FieldKind, File, Side, is_capitalised, is_reserved, words_of};
use crate::image::System;
use crate::image::index::{Index, Owner};
use crate::resolve::{Program, Variable, VariableKind};
use crate::write::smalltalk::dialect::Dialect;

/// The globals that lowering itself refers to.
const NEEDED: [&str; 6] = ["Character", "Dictionary", "Float", "FloatD", "Smalltalk", "String"];

pub struct Names<'a> {
    program: &'a Program<'a>,
    dialect: &'static Dialect,
    index: Option<&'a Index>,
    /// The variables on each side of each outside class that the program builds on.
    inherited: FxHashMap<Owner<'a>, Vec<&'a str>>,
    fields: OnceLock<FxHashSet<Box<str>>>,
    /// The names of the variables of methods, if the top-level ones must keep clear of them.
    locals: FxHashSet<&'a str>,
    variables: Vec<Cow<'a, str>>,
}

impl<'a> Names<'a> {
    pub(super) fn new(program: &'a Program<'a>, settings: &Settings<'a>) -> Self {
        let mut names = Self {
            program,
            dialect: settings.dialect,
            index: settings.index,
            inherited: inherited_variables(program, settings),
            fields: OnceLock::new(),
            locals: locals_beside_script(program, settings),
            variables: Vec::new(),
        };
        let (mut shared, mut own) = (Invented::default(), Invented::default());
        let mut slots = Slots::new(settings.dialect);
        for variable in &program.bindings.variables {
            let slot = slots.next(variable);
            let name = if program.session.is_some() && names.would_replace_global(variable) {
                // It must be the same in every entry.
                format!("stcVariable{}", variable.name).into()
            } else if let Some(stem) = names.new_stem(variable, slot) {
                // The name of a method's variable depends on its own class alone, so that it stays the
                // same when another class changes.
                match variable.home.filter(|_| !matches!(variable.kind, VariableKind::Field(_))) {
                    Some((class, _)) => {
                        let words = own.enter(program, class as usize);
                        own.name(variable, stem, slot, |name| {
                            words.contains(name)
                                || shared.taken.contains(name)
                                || names.fields().contains(name)
                                || names.is_system(name, variable)
                        })
                    }
                    None => shared.name(variable, stem, slot, |name| {
                        program.mentions(name) || names.is_system(name, variable)
                    }),
                }
                .into()
            } else {
                names.spell(variable.name)
            };
            names.variables.push(name);
        }
        names
    }

    pub fn variable(&self, index: usize) -> &str {
        &self.variables[index]
    }

    pub fn system(&self) -> &'static System {
        self.dialect.system
    }

    /// A name or a keyword as the dialect can write it: `_x` becomes `u_x` where it must.
    #[inline]
    pub fn spell<'n>(&self, word: &'n str) -> Cow<'n, str> {
        if !word.starts_with('_') || (self.dialect.spells_underscored)(word) {
            return word.into();
        }
        let mut spelled = format!("u{word}");
        while self.program.mentions(&spelled) {
            spelled.insert(0, 'u');
        }
        spelled.into()
    }

    /// The name of a global, which may be in a namespace.
    pub fn global<'n>(&self, name: &'n str) -> Cow<'n, str> {
        match crate::ast::is_path(name) {
            true => name.split("::").map(|part| self.spell(part)).collect::<Vec<_>>().join(".").into(),
            false => self.spell(name),
        }
    }

    /// The name by which any code can find the class of a definition.
    pub fn class(&self, definition: usize) -> String {
        self.global(&self.program.classes.definitions[definition].path()).into()
    }

    /// `stem`, with a number if the program has that word already.
    pub fn unmentioned(&self, stem: &str) -> String {
        numbered(stem).find(|name| !self.program.mentions(name)).unwrap_or_default()
    }

    /// Another such name for each number.
    pub fn nth_unmentioned(&self, stem: &str, number: usize) -> String {
        let mut names =
            std::iter::successors(Some(with_number(stem, number + 1)), |name| Some(format!("{name}x")));
        names.find(|name| !self.program.mentions(name)).unwrap_or_default()
    }

    fn is_in_image(&self, name: &str) -> bool {
        self.system().has_with_index(name, self.index)
    }

    fn is_global(&self, name: &str) -> bool {
        self.is_in_image(name)
            || self.program.classes.find(name).is_some()
            || self.program.bindings.made_globals.contains(name)
    }

    /// Whether a top-level variable has a name that a global has, or may have in the user's image.
    /// gst takes such a name for the global, whatever is declared, and so does a long Squeak script.
    fn would_replace_global(&self, variable: &Variable) -> bool {
        variable.is_top_level()
            && !variable.is_free()
            && (is_capitalised(variable.name) || self.is_lower_case_global(variable.name))
    }

    fn is_lower_case_global(&self, name: &str) -> bool {
        self.dialect.lower_case_globals.contains(&name)
            || self.index.is_some_and(|index| index.has(name))
            || self.program.classes.find(name).is_some()
            || self.program.bindings.made_globals.contains(name)
    }

    /// If a variable cannot keep its name, what to base another on.
    fn new_stem(&self, variable: &Variable, slot: Slot) -> Option<String> {
        let (name, strict) = (variable.name, self.dialect.is_strict_about_case);
        let is_needed = is_capitalised(name) && NEEDED.contains(&name);
        let must_change = match variable.kind {
            _ if variable.is_free() || variable.is_exact => false,
            VariableKind::Argument | VariableKind::Temporary if self.is_marked_unused(variable) => {
                return Some(without_underscores(variable));
            }
            VariableKind::Field(FieldKind::Class)
                if strict && (!is_capitalised(name) || self.is_global(name)) =>
            {
                let (capitalised, home) = (capitalise(name), variable.home?.0 as usize);
                let class = self.program.classes.definitions[home].class.name.text;
                return Some(if self.is_global(&capitalised) {
                    format!("{class}{capitalised}")
                } else {
                    capitalised
                });
            }
            VariableKind::Field(_) => is_needed || self.is_inherited(name, variable),
            _ if is_capitalised(name) && (strict || is_needed || variable.is_top_level()) => {
                return Some(name[..1].to_ascii_lowercase() + &name[1..]);
            }
            VariableKind::Declared | VariableKind::Implicit => {
                self.would_replace_global(variable) || self.locals.contains(name)
            }
            VariableKind::Argument | VariableKind::Temporary => {
                slot.is_extra() || !self.dialect.allows_shadowing && self.shadows(variable)
            }
        };
        must_change.then(|| match variable.kind {
            VariableKind::Argument if name.len() > 2 && !name.starts_with('_') && variable.home.is_some() => {
                with_article(name)
            }
            VariableKind::Field(FieldKind::Class) if is_capitalised(name) => name.into(),
            _ if is_needed => name.to_ascii_lowercase(),
            _ => self.spell(name).into(),
        })
    }

    /// Whether a name starts with `_` only to say that it is not used, and cannot keep that.
    fn is_marked_unused(&self, variable: &Variable) -> bool {
        !variable.is_read && variable.name.starts_with('_') && self.spell(variable.name) != variable.name
    }

    fn shadows(&self, local: &Variable) -> bool {
        let variables = &self.program.bindings.variables;
        let is_in_the_way = |&outer: &u32| {
            let outer = &variables[outer as usize];
            // A class variable has got a capital.
            !outer.is_free() && (outer.kind != VariableKind::Field(FieldKind::Class) || outer.is_exact)
        };
        let top_level =
            local.home.is_none().then(|| self.program.bindings.top_level.get(local.name)).flatten();
        local.hides.iter().chain(top_level).any(is_in_the_way)
            || self.is_inherited(local.name, local)
            || self.is_lower_case_global(local.name)
    }

    /// Whether the system's own classes give `name` a meaning where `variable` is declared.
    fn is_inherited(&self, name: &str, variable: &Variable) -> bool {
        let Some((class, side)) = variable.home else { return false };
        let has = |side| {
            let outside = Owner { class: self.program.classes.outside(class as usize), side };
            self.inherited.get(&outside).is_some_and(|variables| variables.contains(&name))
        };
        // Both sides see a class variable.
        has(side) || variable.kind == VariableKind::Field(FieldKind::Class) && has(Side::Instance)
    }

    fn is_system(&self, name: &str, variable: &Variable) -> bool {
        is_reserved(name)
            || self.is_inherited(name, variable)
            || self.dialect.lower_case_globals.contains(&name)
            || self.is_in_image(name)
    }

    /// The names of all instance and class variables.
    fn fields(&self) -> &FxHashSet<Box<str>> {
        let fields = self
            .program
            .bindings
            .variables
            .iter()
            .filter(|variable| matches!(variable.kind, VariableKind::Field(_)));
        self.fields.get_or_init(|| fields.map(|field| field.name.into()).collect())
    }

    /// A name for a variable of a generated method: `stem`, with a number if a class has that variable.
    pub fn local(&self, stem: &str) -> String {
        let is_top_level =
            |name: &str| !self.locals.is_empty() && self.program.bindings.top_level.contains_key(name);
        numbered(stem)
            .find(|name| !self.fields().contains(name.as_str()) && !is_top_level(name))
            .unwrap_or_default()
    }
}

/// If classes load in the middle of a script, its variables may be globals meanwhile, and Squeak then refuses
/// a method that has one of their names. Answers the names in methods, if that can happen.
fn locals_beside_script<'a>(program: &Program<'a>, settings: &Settings) -> FxHashSet<&'a str> {
    let mut in_script = program.loads.iter().skip_while(|load| load.file().is_none());
    if settings.dialect.allows_shadowing
        || program.files.iter().all(File::is_exact)
        || !in_script.any(|load| !load.definitions(program).is_empty())
    {
        return FxHashSet::default();
    }
    program
        .bindings
        .variables
        .iter()
        .filter(|variable| variable.home.is_some())
        .map(|variable| variable.name)
        .collect()
}

fn inherited_variables<'a>(
    program: &Program<'a>,
    settings: &Settings<'a>,
) -> FxHashMap<Owner<'a>, Vec<&'a str>> {
    let indexed =
        |class, side| settings.index.into_iter().flat_map(move |index| index.variables(class, side));
    let variables = |&Owner { class, side }: &Owner<'a>| {
        let instances = if side == Side::Class { "Class" } else { class };
        let mut all: Vec<&str> = settings.dialect.system.variables(instances);
        if side == Side::Class {
            all.extend(settings.dialect.system.class_instance_variables(class));
        }
        all.extend(indexed(class, side));
        all.extend(indexed(instances, Side::Instance));
        all
    };
    let mut inherited = FxHashMap::default();
    for root in program.classes.definitions.iter().filter(|definition| definition.parent.is_none()) {
        for side in [Side::Instance, Side::Class] {
            inherited.entry(Owner { class: root.base(), side }).or_insert_with_key(variables);
        }
    }
    inherited
}

/// The names that have been made up for one class's methods, or for all the rest.
#[derive(Default)]
struct Invented<'a> {
    names: FxHashMap<(&'a str, String, Slot), String>,
    taken: FxHashSet<String>,
    /// For each stem, the numbers that have not been tried.
    untried: FxHashMap<String, RangeFrom<usize>>,
    /// The class, with the words of its text.
    class: Option<(usize, Rc<FxHashSet<&'a str>>)>,
}

impl<'a> Invented<'a> {
    /// Starts afresh if `class` is another than the last. Answers the words of its text.
    fn enter(&mut self, program: &Program<'a>, class: usize) -> Rc<FxHashSet<&'a str>> {
        if let Some((_, words)) = self.class.as_ref().filter(|(last, _)| *last == class) {
            return words.clone();
        }
        let definition = &program.classes.definitions[class];
        let words =
            Rc::new(words_of(program.files[definition.file].text.get(definition.class.span)).collect());
        *self = Self { class: Some((class, Rc::clone(&words))), ..Self::default() };
        words
    }

    /// Variables that have the same name and slot never meet, so they share one.
    fn name(
        &mut self,
        variable: &Variable<'a>,
        stem: String,
        slot: Slot,
        is_used: impl Fn(&str) -> bool,
    ) -> String {
        let invent = |(_, stem, _): &(_, String, _)| {
            let mut candidates =
                self.untried.entry(stem.clone()).or_insert(1..).map(|number| with_number(stem, number));
            candidates.find(|name| !is_used(name) && self.taken.insert(name.clone())).unwrap_or_default()
        };
        self.names.entry((variable.name, stem, slot)).or_insert_with_key(invent).clone()
    }
}

/// `aBranch` for the argument `_branch` of a method, and `branch` elsewhere.
fn without_underscores(variable: &Variable) -> String {
    let stem = variable.name.trim_start_matches('_');
    match variable.kind {
        _ if !stem.starts_with(|c: char| c.is_ascii_lowercase()) => "ignored".into(),
        VariableKind::Argument if variable.block.is_none() && stem.len() > 2 && !has_article(stem) => {
            with_article(stem)
        }
        _ => stem.into(),
    }
}

fn has_article(name: &str) -> bool {
    ["a", "an"].iter().filter_map(|article| name.strip_prefix(article)).any(is_capitalised)
}

/// `stem`, `stem2`, `stem3` and so on.
fn numbered(stem: &str) -> impl Iterator<Item = String> {
    (1..).map(|number| with_number(stem, number))
}

fn with_number(stem: &str, number: usize) -> String {
    if number == 1 { stem.into() } else { format!("{stem}{number}") }
}

/// `name` with a capital first, without the underscores before it.
pub fn capitalise(name: &str) -> String {
    let letters = name.trim_start_matches('_');
    match letters.chars().next() {
        Some(first) if first.is_ascii_alphabetic() => {
            format!("{}{}", first.to_ascii_uppercase(), &letters[1..])
        }
        _ => format!("U{name}"),
    }
}

/// `anOwner` for `owner`, as Smalltalkers name arguments.
pub fn with_article(name: &str) -> String {
    let article = if name.starts_with(['a', 'e', 'i', 'o', 'u']) { "an" } else { "a" };
    format!("{article}{}", capitalise(name))
}
