//! Spells a tree from Smalltalk as an exact file, in the forms that a person would choose.
//!
//! The text has only the line ends that comments and statements need. The formatter does the rest.

mod body;
mod class;
mod expression;
mod literal;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ast::trivia::Trivia;
use crate::ast::{Class, File, Item};
use crate::resolve::attributes::protocol;

pub struct Spelled {
    pub text: String,
    pub counts: Counts,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Counts {
    pub classes: usize,
    pub methods: usize,
    pub backquotes: usize,
}

pub fn spell<'a>(file: &'a File<'a>) -> Spelled {
    let text = String::with_capacity(file.text.all.len());
    let mut speller = Speller { file, trivia: Trivia::before_item(file, 0), text, counts: Counts::default() };
    speller.text += "@exact;\n\n";
    let (later, mut follows_class) = (continuations(file), false);
    let moved: FxHashSet<usize> = later.values().flatten().copied().collect();
    for (index, item) in file.items.iter().enumerate().filter(|(index, _)| !moved.contains(index)) {
        speller.trivia = Trivia::before_item(file, index);
        if follows_class || matches!(item, Item::Class(_)) {
            speller.text.push('\n');
        }
        follows_class = matches!(item, Item::Class(_));
        match item {
            Item::Class(class) => speller.class(index, class, later.get(&index).map_or(&[], Vec::as_slice)),
            Item::Statement(statement) => speller.statement(statement, file.start_of(index + 1)),
        }
    }
    speller.trivia = Trivia::before_item(file, file.items.len());
    speller.text += if follows_class { "\n" } else { "" };
    speller.notes(file.text.end());
    Spelled { text: speller.text, counts: speller.counts }
}

/// For each class, the extensions that a file-out has only because it keeps methods apart from definitions.
fn continuations(file: &File) -> FxHashMap<usize, Vec<usize>> {
    let (mut later, mut defined) = (FxHashMap::<usize, Vec<usize>>::default(), FxHashMap::default());
    let is_plain = |class: &Class| {
        class.annotations().all(|own| {
            own.name.text != "namespace" && protocol(own).is_none_or(|name| !name.starts_with('*'))
        })
    };
    for (index, item) in file.items.iter().enumerate() {
        match item {
            Item::Statement(_) => defined.clear(),
            Item::Class(class) if !class.is_extension => drop(defined.insert(class.name.text, index)),
            Item::Class(class) if is_plain(class) => defined
                .get(class.name.text)
                .into_iter()
                .for_each(|&own| later.entry(own).or_default().push(index)),
            Item::Class(_) => {}
        }
    }
    later
}

struct Speller<'a> {
    file: &'a File<'a>,
    trivia: Trivia<'a>,
    text: String,
    counts: Counts,
}

/// A comment of up to so many characters may stand inside a line.
const SHORT_COMMENT: usize = 40;

impl Speller<'_> {
    fn end_line(&mut self) {
        if !self.text.ends_with('\n') {
            self.text.push('\n');
        }
    }

    /// `//` lines, of which the first goes on the current one.
    fn line_comment(&mut self, comment: &str) {
        for line in comment.split('\n') {
            self.text.extend(["// ", &line.replace(['\0', '\r'], " "), "\n"]);
        }
    }

    /// The comments before `offset`, on lines of their own.
    fn notes(&mut self, offset: u32) {
        while let Some(note) = self.trivia.next_before(offset) {
            self.end_line();
            self.text += if note.after_empty_line { "\n" } else { "" };
            self.line_comment(&note.text);
        }
    }

    /// The comment that follows what ends at `end`, and then a line end.
    fn trailing(&mut self, end: u32, limit: u32) {
        self.trivia.trailing(end, limit).into_iter().for_each(|comment| self.line_comment(&comment));
        self.end_line();
    }

    /// The comments before `offset`, inside an expression.
    fn remarks(&mut self, offset: u32) {
        while let Some(note) = self.trivia.next_before(offset) {
            if note.text.len() <= SHORT_COMMENT && !note.text.contains(['\n', '*', '\0']) {
                self.text.extend([" /* ", &note.text, " */ "]);
            } else {
                self.end_line();
                self.line_comment(&note.text);
            }
        }
    }
}
