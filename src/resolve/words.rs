//! Tells whether a program has some word, which a made-up name must then avoid.

use std::sync::{Mutex, OnceLock, PoisonError};

use memchr::memmem::Finder;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ast::{File, is_identifier, is_word_part, words_of};
use crate::source::Span;

/// Most programs are asked about a few words, and a search answers that fastest.
/// After this many, listing all the words is cheaper.
const SEARCHES: usize = 24;

#[derive(Default)]
pub struct Words {
    /// For each word that has been searched for, whether the code has it.
    searched: Mutex<FxHashMap<Box<str>, bool>>,
    /// The words that end in a digit. Made-up names mostly do, and few others, so this list is quickly made.
    numbered: OnceLock<FxHashSet<Box<str>>>,
    others: OnceLock<FxHashSet<Box<str>>>,
}

impl Words {
    /// Comments do not count, so that they never change a name.
    pub fn contains(&self, files: &[File], word: &str) -> bool {
        let is_numbered = ends_in_digit(word);
        let list = if is_numbered { &self.numbered } else { &self.others };
        let make_list = || {
            let is_listed = |own: &&str| ends_in_digit(own) == is_numbered && is_identifier(own);
            let words: FxHashSet<_> = files.iter().flat_map(code_words).filter(is_listed).collect();
            words.into_iter().map(Box::from).collect()
        };
        let searched = if list.get().is_none() { self.search(files, word) } else { None };
        searched.unwrap_or_else(|| list.get_or_init(make_list).contains(word))
    }

    /// `None` once there have been enough searches.
    fn search(&self, files: &[File], word: &str) -> Option<bool> {
        let mut searched = self.searched.lock().unwrap_or_else(PoisonError::into_inner);
        match searched.get(word) {
            Some(&found) => Some(found),
            None if searched.len() == SEARCHES => None,
            None => {
                let finder = Finder::new(word);
                Some(*searched.entry(word.into()).or_insert(files.iter().any(|file| has_word(file, &finder))))
            }
        }
    }
}

fn ends_in_digit(word: &str) -> bool {
    word.as_bytes().last().is_some_and(u8::is_ascii_digit)
}

fn has_word(file: &File, finder: &Finder) -> bool {
    let (text, length) = (file.text.all.as_bytes(), finder.needle().len());
    let is_letter = |at: usize| text.get(at).is_some_and(|&byte| is_word_part(byte));
    let is_in_comment = |offset: u32| {
        let earlier = &file.comments[..file.comments.partition_point(|comment| comment.start <= offset)];
        earlier.last().is_some_and(|comment| offset < comment.end)
    };
    finder.find_iter(text).any(|at| {
        !is_letter(at.wrapping_sub(1))
            && !is_letter(at + length)
            && !is_in_comment(file.text.base + at as u32)
    })
}

fn code_words<'f>(file: &'f File) -> impl Iterator<Item = &'f str> {
    let starts = std::iter::once(file.text.base).chain(file.comments.iter().map(|comment| comment.end));
    let ends = file.comments.iter().map(|comment| comment.start).chain([file.text.end()]);
    starts.zip(ends).flat_map(|(start, end)| words_of(file.text.get(Span::new(start, end))))
}
