//! Renames a variable, a class or a selector through the program, or says why that is not safe.
//!
//! [`plan`] finds what has to be renamed together, and makes the edits. [`checks`] refuses names that
//! something outside the program's code depends on, and [`reflection`] those that it may look up while it
//! runs, going by its [`literals`] and the [`messages`] that they go to. At the end the changed program is resolved, and must have the [`shape`] that it had.

mod checks;
mod literals;
mod messages;
mod plan;
mod reflection;
mod shape;

use std::cell::{OnceCell, RefCell};

use rustc_hash::{FxHashMap, FxHashSet};

use super::analysis::Analysis;
use super::mentions::{Meaning, Mention};
use super::{Change, Cursor, Place, Workspace};
use crate::resolve::{Variable, VariableKind};
use crate::source::{Location, Source, Span};
use literals::Reflection;

/// Why a renaming is not safe.
type Refusal = String;

pub struct Refused {
    pub why: Refusal,
    /// The program does not define what the cursor is on, though a larger one with the same file may.
    pub is_foreign: bool,
}

impl From<Refusal> for Refused {
    fn from(why: Refusal) -> Self {
        Self { why, is_foreign: false }
    }
}

pub struct Renaming {
    /// In the order of the files, and of their text.
    pub changes: Vec<Change>,
    /// In each file that mentions what the cursor is on, a place from which to ask for the same renaming.
    pub cursors: Vec<Cursor>,
    /// It changes only arguments and temporaries, which no other file can name.
    pub is_local: bool,
}

/// A program with all its mentions, for the time of one renaming.
struct Renamer<'r, 'a> {
    analysis: &'r Analysis<'a>,
    mentions: &'r [Mention<'a>],
    by_meaning: FxHashMap<&'r Meaning<'a>, Vec<&'r Mention<'a>>>,
    reflection: OnceCell<Reflection<'a>>,
    /// Those of the program's classes and extensions, without their namespaces.
    class_names: FxHashSet<&'a str>,
    /// The names that are known to be safe for any instance or class variable. Many may share an accessor.
    safe_for_fields: RefCell<FxHashSet<String>>,
}

impl Workspace {
    /// The word under the cursor and the whole name that it is a part of, if that can have another.
    pub fn renamable(&self, cursor: Cursor) -> Result<(Place, String), Refused> {
        self.with_subject(cursor, |renamer, subject, word| {
            renamer.check_old(subject)?;
            Ok((self.place(word), renamer.name_of(subject).into()))
        })
    }

    pub fn rename(&self, cursor: Cursor, new: &str) -> Result<Renaming, Refused> {
        let new = new.trim();
        let (renaming, wanted) = self.with_subject(cursor, |renamer, subject, _| {
            let plan = renamer.plan(subject, new)?;
            let changes =
                plan.edits.into_iter().map(|edit| Change { place: self.place(edit.span), text: edit.text });
            let renaming = Renaming {
                changes: changes.collect(),
                cursors: renamer.cursors_on(subject),
                is_local: plan.names.keys().all(|meaning| renamer.only_file(meaning).is_some()),
            };
            Ok((renaming, renamer.analysis.shape(renamer.mentions, &plan.names)))
        })?;
        let mut edited = renaming.changes.iter().map(|change| self.source(change.place.file));
        if let Some(source) = edited.find(|source| source.undecodable().is_some()) {
            return Err(format!("{} is not UTF-8; convert it first", source.name()).into());
        }
        let shape =
            |analysis: &Analysis| Some(analysis.shape(&analysis.all_mentions(), &FxHashMap::default()));
        let found =
            self.changed(&renaming.changes).analyze(shape).ok_or(String::from("the image is not known"))?;
        match found.difference(&wanted) {
            Some(fault) => Err(format!("`{new}` {fault}").into()),
            None => Ok(renaming),
        }
    }

    fn with_subject<R>(
        &self,
        cursor: Cursor,
        run: impl for<'a> FnOnce(&Renamer<'_, 'a>, &Meaning<'a>, Span) -> Result<R, Refusal>,
    ) -> Result<R, Refused> {
        let answer = self.analyze(|analysis| {
            let (subject, word) = analysis.mention_at(self.offset(cursor))?;
            let result = run(&Renamer::new(analysis, &analysis.all_mentions()), &subject.meaning, word);
            Some(result.map_err(|why| Refused { why, is_foreign: !analysis.defines(&subject.meaning) }))
        });
        answer.unwrap_or_else(|| Err(String::from("there is no variable, class or selector here").into()))
    }

    fn changed(&self, changes: &[Change]) -> Self {
        let (mut sources, mut changed): (Vec<Source>, _) = (self.sources().cloned().collect(), self.clone());
        for of_file in changes.chunk_by(|a, b| a.place.file == b.place.file) {
            let source = &mut sources[of_file[0].place.file];
            let (mut text, mut copied) = (String::new(), 0);
            for Change { place, text: replacement } in of_file {
                text.extend([&source.text()[copied..place.bytes.start], replacement]);
                copied = place.bytes.end;
            }
            *source = Source::new(source.name(), text + &source.text()[copied..]);
        }
        changed.set_all(sources);
        changed
    }
}

impl<'a> Analysis<'a> {
    fn all_mentions(&self) -> Vec<Mention<'a>> {
        (0..self.program.files.len()).flat_map(|file| self.mentions(file)).collect()
    }

    fn defines(&self, meaning: &Meaning) -> bool {
        match meaning {
            Meaning::Variable(_) => true,
            Meaning::Global(path) => self.program.classes.find(path).is_some(),
            Meaning::Selector(selector) => self.methods.is_own(selector),
        }
    }
}

impl<'r, 'a> Renamer<'r, 'a> {
    fn new(analysis: &'r Analysis<'a>, mentions: &'r [Mention<'a>]) -> Self {
        let mut by_meaning: FxHashMap<_, Vec<_>> = FxHashMap::default();
        mentions.iter().for_each(|mention| by_meaning.entry(&mention.meaning).or_default().push(mention));
        let class_names = analysis.program.classes.definitions.iter().map(|it| it.class.name.text).collect();
        Self {
            analysis,
            mentions,
            by_meaning,
            reflection: OnceCell::new(),
            class_names,
            safe_for_fields: RefCell::default(),
        }
    }

    fn reflection(&self) -> &Reflection<'a> {
        self.reflection.get_or_init(|| Reflection::of(self.analysis))
    }

    /// The mentions in code, which leaves out symbols.
    fn mentions_of(&self, meaning: &Meaning<'a>) -> impl Iterator<Item = &'r Mention<'a>> {
        self.by_meaning.get(meaning).into_iter().flatten().copied().filter(|mention| !mention.is_symbol())
    }

    fn name_of<'m>(&self, meaning: &'m Meaning<'a>) -> &'m str {
        match meaning {
            Meaning::Variable(index) => self.analysis.program.bindings.variables[*index].name,
            Meaning::Global(path) => path.rsplit(':').next().unwrap_or(path),
            Meaning::Selector(selector) => selector,
        }
    }

    fn variable(&self, meaning: &Meaning) -> Option<&'a Variable<'a>> {
        let Meaning::Variable(index) = *meaning else { return None };
        Some(&self.analysis.program.bindings.variables[index])
    }

    fn is_field(&self, meaning: &Meaning) -> bool {
        self.variable(meaning).is_some_and(|variable| matches!(variable.kind, VariableKind::Field(_)))
    }

    /// For an argument or a temporary, the one file that can name it.
    fn only_file(&self, meaning: &Meaning) -> Option<usize> {
        let variable = self.variable(meaning)?;
        matches!(variable.kind, VariableKind::Argument | VariableKind::Temporary)
            .then(|| self.analysis.program.file_at(variable.span.start))
    }

    fn cursors_on(&self, meaning: &Meaning<'a>) -> Vec<Cursor> {
        // A cursor on an accessor is taken to be on its variable.
        let mentions = self.mentions_of(meaning).filter(|mention| !mention.is_accessor());
        let places = mentions.map(|mention| self.analysis.workspace.place(mention.span));
        let mut cursors: Vec<_> =
            places.map(|place| Cursor { file: place.file, at: place.bytes.start }).collect();
        cursors.dedup_by_key(|cursor| cursor.file);
        cursors
    }

    /// `file:line:column`
    fn location(&self, span: Span) -> Location {
        let Place { file, bytes } = self.analysis.workspace.place(span);
        Location { source: self.analysis.workspace.source(file).clone(), at: bytes.start }
    }
}
