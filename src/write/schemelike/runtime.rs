//! The small library that translated programs start with.
//!
//! Its source has one definition in each paragraph. A definition needs those whose names it holds.

use super::Language;

/// A function that the program calls.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Called {
    /// The name in the output.
    pub name: String,
    /// The name that it would have without `--rename`.
    pub usual: String,
}

/// What evaluating an expression does, as far as the order among arguments goes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    None,
    Reads,
    Writes,
}

/// That of the run-time's function for a selector.
pub fn effect_of(selector: &str) -> Effect {
    match selector {
        "+" | "-" | "*" | "/" | "%" | "**" | "<" | ">" | "<=" | ">=" | "max:" | "min:" | "abs"
        | "negated" | "not" => Effect::None,
        "=" | "~=" | "++" | "at:" | "size" | "first" | "last" | "printString" => Effect::Reads,
        _ => Effect::Writes,
    }
}

pub struct Runtime {
    language: &'static Language,
    /// Each definition's name and text.
    definitions: Vec<(&'static str, &'static str)>,
}

/// The names in `text`, but for those after a dot.
fn words<'t>(language: &'static Language, text: &'t str) -> impl Iterator<Item = &'t str> {
    let paths = text.split(|c| !(language.is_name_character)(c) && c != '.');
    paths.filter_map(|path| path.trim_start_matches("...").split('.').next()).filter(|word| !word.is_empty())
}

impl Runtime {
    pub fn new(language: &'static Language) -> Self {
        // The first paragraph is a comment, and the name is the word after `function` or `define`.
        let paragraphs = language.runtime.trim_end().split("\n\n").skip(1);
        let definitions: Vec<_> =
            paragraphs.filter_map(|text| Some((words(language, text).nth(1)?, text))).collect();
        Self { language, definitions }
    }

    fn defines(&self, name: &str) -> bool {
        self.definitions.iter().any(|(own, _)| *own == name)
    }

    /// How many arguments the function of this name takes at most, if there is one.
    pub fn most_arguments(&self, name: &str) -> Option<usize> {
        let Some((_, text)) = self.definitions.iter().find(|(defined, _)| *defined == name) else {
            return self.language.host_functions.split(' ').any(|word| word == name).then_some(usize::MAX);
        };
        // The first two words are `function` or `define`, and the name.
        let head = text.split(')').next().unwrap_or(text).replace("#:optional", "");
        let takes_any = head.contains("...") || head.contains(" . ");
        Some(if takes_any { usize::MAX } else { words(self.language, &head).count().saturating_sub(2) })
    }

    /// Whether a global variable of this name would get in the way of the runtime or of a literal.
    pub fn relies_on(&self, name: &str) -> bool {
        let mut of_host = [self.language.host_names, self.language.host_functions]
            .into_iter()
            .flat_map(|names| names.split(' '));
        self.defines(name) || of_host.any(|word| word == name)
    }

    /// The definitions that `called` need, in the order of the source, and an empty line after them.
    pub fn parts(&self, called: &[Called]) -> String {
        // A function that has been renamed to something new is defined under that name too.
        let is_new = |name: &str| !self.relies_on(name) && name.chars().all(self.language.is_name_character);
        let mut aliases: Vec<&Called> = called
            .iter()
            .filter(|function| function.name != function.usual && is_new(&function.name))
            .collect();
        aliases.retain(|function| self.relies_on(&function.usual));
        aliases.dedup_by_key(|function| &function.name);

        let mut wanted: Vec<&str> = called
            .iter()
            .map(|function| &*function.name)
            .chain(aliases.iter().map(|function| &*function.usual))
            .collect();
        let mut is_used = vec![false; self.definitions.len()];
        while let Some(name) = wanted.pop() {
            if let Some(index) =
                self.definitions.iter().position(|(own, _)| *own == name).filter(|&index| !is_used[index])
            {
                is_used[index] = true;
                wanted.extend(words(self.language, self.definitions[index].1));
            }
        }
        let used = self
            .definitions
            .iter()
            .zip(is_used)
            .filter(|(_, is_used)| *is_used)
            .map(|((_, text), _)| (*text).to_owned());
        let aliases = aliases.iter().map(|function| (self.language.alias)(&function.name, &function.usual));
        used.chain(aliases).map(|text| text + "\n\n").collect()
    }
}
