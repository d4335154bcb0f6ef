//! The name that each variable has in the output. It is the author's own unless the dialect forbids
//! that, or it would capture a name that the output needs.

use std::borrow::Cow;
use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Settings;
use crate::resolve::{Program, Variable, VariableKind, is_capitalised, is_reserved};
use crate::smalltalk::dialect::Dialect;
use crate::smalltalk::system::System;
use crate::syntax::ast::Side;

/// The globals that lowering itself refers to.
const NEEDED: [&str; 6] = ["Character", "Dictionary", "Float", "FloatD", "Smalltalk", "String"];

pub struct Names<'a> {
    program: &'a Program<'a>,
    dialect: &'static Dialect,
    system: OnceLock<System>,
    variables: Vec<Cow<'a, str>>,
}

impl<'a> Names<'a> {
    pub(super) fn new(program: &'a Program<'a>, settings: Settings) -> Self {
        let mut names =
            Self { program, dialect: settings.dialect, system: OnceLock::new(), variables: Vec::new() };
        let mut invented: FxHashMap<(&str, String, usize), String> = FxHashMap::default();
        let mut taken = FxHashSet::default();
        // How many variables of its name each one hides. Two with the same count never meet.
        let mut levels: Vec<usize> = Vec::with_capacity(program.variables.len());
        for variable in &program.variables {
            let level = variable.hides.map_or(0, |outer| levels[outer as usize] + 1);
            levels.push(level);
            let name = if settings.keeps_variables
                && variable.is_top_level()
                && !variable.is_free()
                && is_capitalised(variable.name)
            {
                // It must be the same in every entry, and must not replace a class.
                format!("stcVariable{}", variable.name).into()
            } else if let Some(stem) = names.new_stem(variable) {
                let name = invented.entry((variable.name, stem.clone(), level)).or_insert_with(|| {
                    let is_free =
                        |name: &String| !names.is_used(name, variable) && taken.insert(name.clone());
                    numbered(&stem).find(is_free).unwrap_or(stem)
                });
                name.clone().into()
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

    pub fn system(&self) -> &System {
        self.system.get_or_init(|| self.dialect.system.index())
    }

    /// A name or a keyword as the dialect can write it: `_x` becomes `u_x` where it must.
    #[inline]
    pub fn spell<'n>(&self, word: &'n str) -> Cow<'n, str> {
        if !word.starts_with('_') || self.dialect.allows_leading_underscore && word != "_" {
            return word.into();
        }
        let mut spelled = format!("u{word}");
        while self.program.mentions(&spelled) {
            spelled.insert(0, 'u');
        }
        spelled.into()
    }

    /// `stem`, with a number if the program has that word already.
    pub fn unmentioned(&self, stem: &str) -> String {
        numbered(stem).find(|name| !self.program.mentions(name)).unwrap_or_default()
    }

    /// If a variable cannot keep its name, what to base another on.
    fn new_stem(&self, variable: &Variable) -> Option<String> {
        let (name, strict) = (variable.name, self.dialect.is_strict_about_case);
        let is_global = |name: &str| self.system().has(name) || self.program.classes.find(name).is_some();
        let is_needed = is_capitalised(name) && NEEDED.contains(&name);
        let must_change = match variable.kind {
            _ if variable.is_free() => false,
            VariableKind::Field(Side::Class) if strict && (!is_capitalised(name) || is_global(name)) => {
                let (capitalised, home) = (capitalise(name), variable.home?.0 as usize);
                let class = self.program.classes.definitions[home].class.name.text;
                return Some(if is_global(&capitalised) {
                    format!("{class}{capitalised}")
                } else {
                    capitalised
                });
            }
            VariableKind::Field(_) => is_needed || self.is_inherited(name, variable),
            _ if is_capitalised(name)
                && (strict || is_needed || variable.kind == VariableKind::Implicit && is_global(name)) =>
            {
                return Some(name[..1].to_ascii_lowercase() + &name[1..]);
            }
            VariableKind::Declared | VariableKind::Implicit => false,
            VariableKind::Argument | VariableKind::Temporary => {
                !self.dialect.allows_shadowing && self.shadows(variable)
            }
        };
        must_change.then(|| match variable.kind {
            VariableKind::Argument if name.len() > 2 && !name.starts_with('_') && variable.home.is_some() => {
                with_article(name)
            }
            VariableKind::Field(Side::Class) if is_capitalised(name) => name.into(),
            _ if is_needed => name.to_ascii_lowercase(),
            _ => self.spell(name).into(),
        })
    }

    fn shadows(&self, local: &Variable) -> bool {
        let variables = &self.program.variables;
        let is_in_the_way = |&outer: &u32| {
            let outer = &variables[outer as usize];
            // A class variable has got a capital.
            !outer.is_free() && outer.kind != VariableKind::Field(Side::Class)
        };
        let top_level = local.home.is_none().then(|| self.program.top_level.get(local.name)).flatten();
        local.hides.iter().chain(top_level).any(is_in_the_way) || self.is_inherited(local.name, local)
    }

    /// Whether the system's own classes give `name` a meaning where `variable` is declared.
    fn is_inherited(&self, name: &str, variable: &Variable) -> bool {
        match variable.home {
            None => false,
            Some((_, Side::Class)) => self.system().has_variable("Class", name),
            Some((class, Side::Instance)) => {
                let outside = self.program.classes.outside(class as usize);
                outside != "Object" && self.system().has_variable(outside, name)
            }
        }
    }

    fn is_used(&self, name: &str, variable: &Variable) -> bool {
        is_reserved(name)
            || self.program.mentions(name)
            || self.is_inherited(name, variable)
            || is_capitalised(name) && self.system().has(name)
    }
}

/// `stem`, `stem2`, `stem3` and so on.
fn numbered(stem: &str) -> impl Iterator<Item = String> + use<> {
    let stem = stem.to_owned();
    std::iter::once(stem.clone()).chain((2..).map(move |number| format!("{stem}{number}")))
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
fn with_article(name: &str) -> String {
    let article = if name.starts_with(['a', 'e', 'i', 'o', 'u']) { "an" } else { "a" };
    format!("{article}{}", capitalise(name))
}
