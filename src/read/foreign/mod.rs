//! What the readers of TerseTalk, Smallscript and Rosetta Smalltalk share.
//!
//! Each makes the tree of an ordinary program, which calls on a run-time that is written in
//! C-Smalltalk and is one more source. It finds every mistake itself, so as to speak in its own terms.

pub(super) mod build;
pub(super) mod tokens;

use bumpalo_herd::Herd;

use super::{rosetta, smallscript, tersetalk};
use crate::ast::{Build, File};
use crate::diagnostic::{Report, has_error};
use crate::source::{Language, Source, Text};

#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub name: &'a str,
    pub text: Text<'a>,
}

/// Answers a tree for each input. It may add to the tree of the run-time.
type Read = for<'a> fn(&[Input<'a>], &mut File<'a>, &Build<'a>, &mut Vec<Report>) -> Vec<File<'a>>;

pub struct Reader {
    pub language: Language,
    /// The parts of its run-time.
    pub(super) runtime: &'static [&'static str],
    pub(super) read: Read,
    /// Whether a text parses, and has something that only this language has.
    pub(super) recognises: fn(Text) -> bool,
}

const READERS: [&Reader; 3] = [&smallscript::READER, &tersetalk::READER, &rosetta::READER];

/// Those that some of the `sources` need. Their run-times are the first sources of the program, in this order.
pub fn readers_of(sources: &[Source]) -> Vec<&'static Reader> {
    READERS.into_iter().filter(|reader| sources.iter().any(|own| own.language() == reader.language)).collect()
}

/// One for each of the `readers`.
pub fn runtimes(readers: &[&Reader]) -> impl Iterator<Item = Source> {
    readers.iter().enumerate().map(|(index, reader)| {
        let support = if index == 0 { include_str!("support.stc") } else { "" };
        let text = [&[support], reader.runtime].concat().join("\n");
        Source::runtime(format!("<{} run-time>", reader.language.title()), &text)
    })
}

pub fn recognise(text: Text) -> Option<Language> {
    READERS.into_iter().find(|reader| (reader.recognises)(text)).map(|reader| reader.language)
}

impl Reader {
    /// If there is any error, the trees are empty.
    pub fn parse<'a>(
        &self,
        inputs: &[Input<'a>],
        runtime: &mut File<'a>,
        herd: &'a Herd,
    ) -> (Vec<File<'a>>, Vec<Report>) {
        let (mut reports, mut extended) = (Vec::new(), runtime.clone());
        let files = (self.read)(inputs, &mut extended, &Build::new(herd), &mut reports);
        if has_error(&reports) {
            return (inputs.iter().map(|input| File::unreadable(input.text)).collect(), reports);
        }
        *runtime = extended;
        (files, reports)
    }
}
