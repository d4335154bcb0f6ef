//! Smalltalk's names for Smallscript's, which may hold any character.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ast::{Build, RESERVED};
use crate::read::foreign::build::prefixed;

#[derive(Default)]
pub struct Names<'a> {
    taken: FxHashSet<&'a str>,
    /// For each name that was taken, the last number that has been put after it.
    numbers: FxHashMap<String, usize>,
    /// Each method's name with its selector, in the order of their first call.
    pub methods: Vec<(&'a str, &'a str)>,
    selectors: FxHashMap<&'a str, &'a str>,
}

fn letters(word: &str) -> String {
    word.chars().filter(char::is_ascii_alphanumeric).collect()
}

/// With a small letter first.
fn identifier(word: &str) -> String {
    let mut name = letters(word);
    match name.get_mut(..1).filter(|first| first.starts_with(char::is_alphabetic)) {
        Some(first) => first.make_ascii_lowercase(),
        None => name.insert(0, 'v'),
    }
    name
}

impl<'a> Names<'a> {
    pub fn new() -> Self {
        Self { taken: RESERVED.into_iter().chain(["ssBox", "ssIsSmallWith:"]).collect(), ..Self::default() }
    }

    /// `start` and `rest`, with a number between them if that is taken.
    fn fresh(&mut self, start: &str, rest: &str, build: &Build<'a>) -> &'a str {
        let mut name = [start, rest].concat();
        while self.taken.contains(&*name) {
            let number = self.numbers.entry([start, rest].concat()).and_modify(|own| *own += 1).or_insert(2);
            name = format!("{start}{number}{rest}");
        }
        let name = build.text(&name);
        self.taken.insert(name);
        name
    }

    /// No other variable has it until it is released.
    pub fn variable(&mut self, name: &str, build: &Build<'a>) -> &'a str {
        self.fresh(&identifier(name), "", build)
    }

    pub fn release(&mut self, variable: &str) {
        self.taken.remove(variable);
    }

    /// `ssAt:put:` for `at:` and `:put:`. A word without an argument joins the one before it.
    pub fn selector(&mut self, words: &[&str], build: &Build<'a>) -> &'a str {
        let name = words.concat();
        if let Some(known) = self.selectors.get(&*name) {
            return known;
        }
        let mut parts = vec![prefixed("ss", &letters(words[0]))];
        for word in &words[1..] {
            match parts.last_mut() {
                Some(last) if !word.ends_with(':') => *last = prefixed(last, &letters(word)),
                _ => parts.push(identifier(word)),
            }
        }
        // The run-time's short cuts count on a selector without a number being that of the plain name.
        let is_plain = |word: &&str| {
            word.ends_with(':') == words[0].ends_with(':') && identifier(word) == word.trim_matches(':')
        };
        if !words.iter().all(is_plain) {
            parts[0].push('0');
        }
        let rest: String = parts[1..].iter().flat_map(|part| [part, ":"]).collect();
        let rest = if words[0].ends_with(':') { format!(":{rest}") } else { rest };
        let (name, selector) = (build.text(&name), self.fresh(&parts[0], &rest, build));
        self.selectors.insert(name, selector);
        self.methods.push((name, selector));
        selector
    }
}
