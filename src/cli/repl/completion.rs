//! What Tab completes.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, PoisonError};

use rustyline::completion::Completer;
use rustyline::{Context, Helper, highlight::Highlighter, hint::Hinter, validate::Validator};

use crate::ast::{RESERVED, is_operator};
use crate::host::program::Session;

#[derive(Default)]
struct Words {
    /// Variables, classes and other globals.
    names: BTreeSet<String>,
    selectors: BTreeSet<String>,
}

/// The words of a session, shared with the thread that reads lines.
#[derive(Clone, Default)]
pub struct Vocabulary(Arc<Mutex<Words>>);

impl Vocabulary {
    pub fn of(session: &Session) -> Self {
        let mut words = Words::default();
        words.names.extend(RESERVED.map(String::from));
        if let Some(library) = session.options.library() {
            words.names.extend(library.index.globals().map(String::from));
            words.selectors.extend(library.index.selectors().map(String::from));
            words.selectors.extend(library.prelude.into_iter().map(|(selector, _)| selector));
        }
        Self(Arc::new(Mutex::new(words)))
    }

    /// Takes in what the entries have defined.
    pub fn learn(&self, session: &Session) {
        let (mut words, earlier) = (self.0.lock().unwrap_or_else(PoisonError::into_inner), &session.earlier);
        words.names.extend(earlier.variables.iter().chain(&earlier.classes).cloned());
        words.selectors.extend(earlier.selectors.iter().cloned());
    }
}

impl Words {
    /// Where the word at the end of `before` starts, and what it may become.
    fn complete(&self, before: &str) -> (usize, Vec<String>) {
        let start = before.trim_end_matches(|c: char| c.is_ascii_alphanumeric() || "_:".contains(c)).len();
        let (earlier, word) = before.split_at(start);
        let is_selector = earlier.ends_with('.');
        // Tab between words is white space.
        if word.is_empty() && !is_selector {
            return (start, vec!["\t".into()]);
        }
        let known = if is_selector { &self.selectors } else { &self.names };
        let matching = known.range(word.to_owned()..).take_while(|own| own.starts_with(word));
        // A selector goes as far as the keyword that is being typed.
        let typed = |own: &String| match own[word.len()..].find(':').filter(|_| is_selector) {
            Some(end) => own[..word.len() + end].to_owned(),
            None => own.clone(),
        };
        let found: BTreeSet<String> = matching.filter(|own| !is_operator(own)).map(typed).collect();
        (start, found.into_iter().collect())
    }
}

impl Completer for Vocabulary {
    type Candidate = String;

    fn complete(&self, line: &str, at: usize, _: &Context) -> rustyline::Result<(usize, Vec<String>)> {
        Ok(self.0.lock().unwrap_or_else(PoisonError::into_inner).complete(&line[..at]))
    }
}

impl Hinter for Vocabulary {
    type Hint = String;
}

impl Highlighter for Vocabulary {}
impl Validator for Vocabulary {}
impl Helper for Vocabulary {}
