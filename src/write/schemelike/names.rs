//! Names for functions and variables, which share one namespace in these languages.
//!
//! A function's name follows from its selector, and gets a `_` if the language reserves it.
//! A variable gives way to every function that the program might call: it gets a number.

use std::borrow::Cow;
use std::sync::atomic::{AtomicBool, Ordering};

use rustc_hash::{FxHashMap, FxHashSet};

use super::Language;
use super::runtime::{Called, Effect, Runtime, effect_of};
use super::selectors::selectors;
use crate::ast::{Notation, is_operator};
use crate::resolve::Program;
use crate::resolve::message::written_operator;

/// The name of each common operator, for a language that cannot spell it.
const OPERATORS: [(&str, &str); 24] = [
    ("+", "add"),
    ("-", "sub"),
    ("*", "mul"),
    ("/", "div"),
    ("//", "floorDiv"),
    ("%", "mod"),
    ("**", "pow"),
    ("++", "concat"),
    ("<", "lt"),
    (">", "gt"),
    ("<=", "le"),
    (">=", "ge"),
    ("==", "eq"),
    ("!=", "ne"),
    ("===", "same"),
    ("!==", "notSame"),
    ("&", "both"),
    ("|", "either"),
    ("->", "associate"),
    ("@", "point"),
    ("<<", "shiftLeft"),
    (">>", "shiftRight"),
    ("&&", "andAlso"),
    ("||", "orElse"),
];

/// Any other operator is `op` and the names of its characters.
const CHARACTERS: [(char, &str); 15] = [
    ('!', "Bang"),
    ('@', "At"),
    ('%', "Percent"),
    ('&', "And"),
    ('*', "Star"),
    ('-', "Minus"),
    ('+', "Plus"),
    ('=', "Equal"),
    ('|', "Bar"),
    ('<', "Less"),
    ('>', "Greater"),
    ('?', "Query"),
    ('/', "Slash"),
    ('~', "Tilde"),
    ('\\', "Backslash"),
];

/// What a selector calls.
pub struct Function {
    pub called: Called,
    pub effect: Effect,
    is_used: AtomicBool,
}

pub struct Names<'a> {
    language: &'static Language,
    program: &'a Program<'a>,
    renames: &'a [(String, String)],
    variables: Vec<Cow<'a, str>>,
    /// For each selector that the program may send.
    functions: FxHashMap<String, Function>,
    /// The argument of the function that a cascade becomes.
    receiver: String,
}

impl<'a> Names<'a> {
    pub fn new(
        language: &'static Language,
        program: &'a Program<'a>,
        renames: &'a [(String, String)],
        runtime: &Runtime,
    ) -> Self {
        let (variables, functions, receiver) = Default::default();
        let mut names = Self { language, program, renames, variables, functions, receiver };
        names.functions = selectors(program)
            .into_iter()
            .map(|selector| {
                let called = names.choose_function(&selector);
                let effect = if called.name == called.usual { effect_of(&selector) } else { Effect::Writes };
                (selector, Function { called, effect, is_used: false.into() })
            })
            .collect();
        let functions = names.functions.values().map(|function| &function.called.name);
        // `Math.max` needs `Math`.
        let mut taken: FxHashSet<String> =
            functions.map(|name| name.split('.').next().unwrap_or("").into()).collect();
        let is_spoken_for = |name: &str, taken: &FxHashSet<String>| {
            taken.contains(name) || language.reserves(name) || runtime.relies_on(name)
        };
        // Variables of one name all get the same one, since shadowing is allowed.
        let mut chosen: FxHashMap<&str, Cow<str>> = FxHashMap::default();
        for variable in &program.bindings.variables {
            let name = variable.name;
            let choose = || {
                // A free name that is reserved has got a `_`.
                if !is_spoken_for(name, &taken)
                    && !name.strip_suffix('_').is_some_and(|stem| language.reserves(stem))
                {
                    return name.into();
                }
                let is_free = |new: &String| !program.mentions(new) && !is_spoken_for(new, &taken);
                let new = (1..).map(|number| format!("{name}{number}")).find(is_free).unwrap_or_default();
                taken.insert(new.clone());
                new.into()
            };
            let own = if variable.is_free() {
                names.unreserved(name.into()).into()
            } else {
                chosen.entry(name).or_insert_with(choose).clone()
            };
            names.variables.push(own);
        }
        if program.bindings.sightings.has_cascades {
            let mut candidates =
                ["it".to_owned()].into_iter().chain((1..).map(|number| format!("it{number}")));
            names.receiver = candidates
                .find(|new| !program.mentions(new) && !is_spoken_for(new, &taken))
                .unwrap_or_default();
        }
        names
    }

    pub fn variable(&self, index: usize) -> &str {
        &self.variables[index]
    }

    pub fn receiver(&self) -> &str {
        &self.receiver
    }

    fn unreserved(&self, name: String) -> String {
        if self.language.reserves(&name) { name + "_" } else { name }
    }

    /// The function that a Smalltalk selector calls.
    pub fn call(&self, selector: &str) -> &Function {
        let function = &self.functions[selector];
        // Writing each time would make the cores take turns.
        if !function.is_used.load(Ordering::Relaxed) {
            function.is_used.store(true, Ordering::Relaxed);
        }
        function
    }

    /// The functions that have been asked for.
    pub fn called(&self) -> impl Iterator<Item = &Called> {
        self.functions.values().filter(|own| own.is_used.load(Ordering::Relaxed)).map(|own| &own.called)
    }

    fn choose_function(&self, selector: &str) -> Called {
        let is_stsc3 = self.program.files.iter().any(|file| file.notation == Notation::Stsc3);
        let written = if selector == "==" && is_stsc3 { selector } else { written_operator(selector) };
        let plain = match written {
            "\\\\" => self.operator("%"),
            "," => self.operator("++"),
            _ if is_operator(written) => self.operator(written),
            _ => joined(written),
        };
        let usual = self.unreserved(plain.clone());
        let names_it = |key: &str| {
            key == written
                || !is_operator(key)
                    && !is_operator(written)
                    && (key == plain || key.contains(':') && with_colon(key) == written)
                || key == "=" && selector == "="
        };
        let name = self
            .renames
            .iter()
            .rfind(|(key, _)| names_it(key))
            .map_or(usual.clone(), |(_, name)| name.clone());
        Called { name, usual }
    }

    fn operator(&self, operator: &str) -> String {
        let name_of = |character| {
            CHARACTERS.iter().find(|(own, _)| *own == character).map_or("Comma", |(_, name)| name)
        };
        match OPERATORS.iter().find(|(own, _)| *own == operator) {
            _ if (self.language.spells_operator)(operator) => operator.into(),
            Some((_, name)) => (*name).into(),
            None => std::iter::once("op").chain(operator.chars().map(name_of)).collect(),
        }
    }
}

fn with_colon(selector: &str) -> String {
    format!("{}:", selector.trim_end_matches(':'))
}

/// `atPut` for `at:put:`, and `put` for `put:value:`.
fn joined(selector: &str) -> String {
    let mut parts: Vec<&str> = selector.split_terminator(':').collect();
    while parts.len() > 1 && parts.last() == Some(&"value") {
        parts.pop();
    }
    let capitalised = parts[1..].iter().map(|part| part[..1].to_ascii_uppercase() + &part[1..]);
    std::iter::once(parts[0].to_owned()).chain(capitalised).collect()
}
