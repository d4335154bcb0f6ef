//! Tells whether a program has some word, which a made-up name must then avoid.

use std::sync::{Mutex, OnceLock, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ast::File;
use crate::source::Span;

/// Most programs are asked about a few words that they lack, and a search shows that fastest.
/// After this many, listing all the words is cheaper.
const SEARCHES: usize = 24;

/// The runs of letters, digits and `_` in `text`.
pub fn words_of(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

#[derive(Default)]
pub struct Words {
    /// For each word that has been searched for, whether it is a part of the text at all.
    searched: Mutex<FxHashMap<Box<str>, bool>>,
    all: OnceLock<FxHashSet<Box<str>>>,
}

impl Words {
    /// Comments do not count, so that they never change a name.
    pub fn contains(&self, files: &[File], word: &str) -> bool {
        let list = || {
            files.iter().flat_map(code_words).collect::<FxHashSet<_>>().into_iter().map(Box::from).collect()
        };
        (self.all.get().is_some() || self.may_contain(files, word))
            && self.all.get_or_init(list).contains(word)
    }

    fn may_contain(&self, files: &[File], word: &str) -> bool {
        let mut searched = self.searched.lock().unwrap_or_else(PoisonError::into_inner);
        match searched.get(word) {
            Some(&found) => found,
            None if searched.len() == SEARCHES => true,
            None => {
                *searched.entry(word.into()).or_insert(files.iter().any(|file| file.text.all.contains(word)))
            }
        }
    }
}

fn code_words<'f>(file: &'f File) -> impl Iterator<Item = &'f str> {
    let starts = std::iter::once(file.text.base).chain(file.comments.iter().map(|comment| comment.end));
    let ends = file.comments.iter().map(|comment| comment.start).chain([file.text.end()]);
    starts.zip(ends).flat_map(|(start, end)| words_of(file.text.get(Span::new(start, end))))
}
