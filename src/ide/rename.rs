//! Renames a variable, a class or a selector through the program, or says why that is not safe.
//!
//! An accessor ties a variable to selectors, and a constructor ties its arguments to one. What is tied
//! is renamed together. At the end the changed program is resolved, and every name must mean what it did.

use super::analysis::Analysis;
use super::mentions::{Meaning, Mention, Role};
use super::{Change, Cursor, Place, Workspace};
use crate::ast::{
    Declaration, ExprKind, File, Method, is_capitalised, is_identifier, is_operator, is_reserved, words_of,
};
use crate::resolve::message::first_part;
use crate::resolve::selectors::methods::{Defined, Maker};
use crate::resolve::sends::{Edit, Home, Send, arity};
use crate::source::{Source, Span};

/// Why not.
type Refusal = String;

impl Workspace {
    /// The word under the cursor and the whole name that it is a part of, if that can have another.
    pub fn renamable(&self, cursor: Cursor) -> Result<(Place, String), Refusal> {
        self.with_subject(cursor, |analysis, subject, word| {
            analysis.check_old(subject)?;
            Ok((self.place(word), analysis.name_of(subject).into()))
        })
    }

    pub fn rename(&self, cursor: Cursor, new: &str) -> Result<Vec<Change>, Refusal> {
        let (mut edits, before) = self.with_subject(cursor, |analysis, subject, _| {
            Ok((analysis.edits(subject, new.trim())?, analysis.shape()))
        })?;
        edits.sort_by_key(|edit| (edit.span.start, edit.span.end));
        edits.dedup_by_key(|edit| edit.span);
        let changes: Vec<Change> =
            edits.into_iter().map(|edit| Change { place: self.place(edit.span), text: edit.text }).collect();
        match self.changed(&changes).analyze(|analysis| Some(analysis.shape())) {
            Some(after) if after.keeps(&before) => Ok(changes),
            _ => Err(format!("`{new}` would clash with a name that is there already")),
        }
    }

    fn with_subject<R>(
        &self,
        cursor: Cursor,
        run: impl for<'a> FnOnce(&Analysis<'a>, &Meaning<'a>, Span) -> Result<R, Refusal>,
    ) -> Result<R, Refusal> {
        let answer = self.analyze(|analysis| {
            analysis.mention_at(self.offset(cursor)).map(|(own, word)| run(analysis, &own.meaning, word))
        });
        answer.unwrap_or_else(|| Err("there is no variable, class or selector here".into()))
    }

    fn changed(&self, changes: &[Change]) -> Self {
        let (mut sources, mut changed): (Vec<Source>, _) = (self.sources().cloned().collect(), self.clone());
        for own in changes.chunk_by(|a, b| a.place.file == b.place.file) {
            let source = &mut sources[own[0].place.file];
            let mut text = source.text().to_owned();
            own.iter().rev().for_each(|change| text.replace_range(change.place.bytes.clone(), &change.text));
            *source = Source::new(source.name(), text);
        }
        changed.set_all(sources);
        changed
    }
}

/// What no renaming may change.
struct Shape {
    /// The variable of each name in turn.
    bindings: Vec<Option<usize>>,
    /// For each variable, whether it hides another.
    hiding: Vec<bool>,
    errors: usize,
}

impl Shape {
    fn keeps(&self, before: &Self) -> bool {
        let hides_no_more = self.hiding.iter().zip(&before.hiding).all(|(now, then)| now <= then);
        self.bindings == before.bindings
            && self.hiding.len() == before.hiding.len()
            && hides_no_more
            && self.errors <= before.errors
    }
}

/// One of the things that are renamed together, with its new name.
type Renaming<'a> = (Meaning<'a>, String);

impl<'a> Analysis<'a> {
    fn shape(&self) -> Shape {
        let (program, files) = (self.program, 0..self.program.files.len());
        let names = files
            .clone()
            .flat_map(|file| program.roots(file))
            .flat_map(|(root, _)| root.descendants())
            .filter_map(|expr| expr.name());
        let syntax_errors: usize = files.map(|file| self.workspace.tree(file).syntax_errors.len()).sum();
        Shape {
            bindings: names.map(|name| name.variable().filter(|_| !program.is_free(name))).collect(),
            hiding: program.bindings.variables.iter().map(|own| own.hides.is_some()).collect(),
            errors: self.error_count + syntax_errors,
        }
    }

    fn name_of<'m>(&self, meaning: &'m Meaning<'a>) -> &'m str {
        match meaning {
            Meaning::Variable(index) => self.program.bindings.variables[*index].name,
            Meaning::Global(path) => path.rsplit(':').next().unwrap_or(path),
            Meaning::Selector(selector) => selector,
        }
    }

    fn edits(&self, subject: &Meaning<'a>, typed: &str) -> Result<Vec<Edit>, Refusal> {
        self.check_old(subject)?;
        let new = match subject {
            Meaning::Selector(old) => whole_selector(old, typed)?,
            _ => typed.into(),
        };
        let (mut all, mut done, mut edits) = (vec![(subject.clone(), new)], 0, Vec::new());
        while let Some((meaning, new)) = all.get(done).cloned() {
            done += 1;
            if self.name_of(&meaning) == new {
                continue;
            }
            self.check_old(&meaning).and_then(|()| self.check_new(&meaning, &new))?;
            let mentions = self.mentions_of(&meaning);
            for tied in mentions.iter().flat_map(|mention| self.tied_to(mention, &new)) {
                if all.iter().all(|(known, _)| *known != tied.0) {
                    all.push(tied);
                }
            }
            let takes_symbols =
                mentions.iter().any(|own| matches!(own.role, Role::Symbol)) && self.takes_symbols(&meaning);
            for mention in mentions.iter().filter(|own| takes_symbols || !matches!(own.role, Role::Symbol)) {
                edits.extend(self.respell(mention, &new)?);
            }
        }
        Ok(edits)
    }

    fn check_old(&self, meaning: &Meaning<'a>) -> Result<(), Refusal> {
        let name = self.name_of(meaning);
        let is_unread = |file: &&File| {
            file.skipped
                .iter()
                .any(|&span| words_of(file.text.get(span)).any(|word| word == first_part(name)))
        };
        match meaning {
            Meaning::Selector(_) if is_operator(name) => Err("an operator cannot be renamed".into()),
            Meaning::Selector(_) if self.methods.outside(name).next().is_some() => {
                Err(format!("the image defines `{name}` too, and would go on sending it"))
            }
            Meaning::Selector(_) if !self.methods.is_own(name) => {
                Err(format!("the program does not define `{name}`"))
            }
            Meaning::Global(path) if self.program.classes.find(path).is_none() => {
                Err(format!("the program does not define `{name}`"))
            }
            _ => match self.program.files.iter().find(is_unread) {
                Some(file) => {
                    let source = self.workspace.source(self.program.file_at(file.text.base));
                    Err(format!(
                        "`{name}` stands in a part of {} that does not parse; mend that first",
                        source.name()
                    ))
                }
                None => Ok(()),
            },
        }
    }

    fn check_new(&self, meaning: &Meaning<'a>, new: &str) -> Result<(), Refusal> {
        let (program, index) = (self.program, self.library.index);
        let is_class = program.classes.definitions.iter().any(|own| own.class.name.text == new);
        let is_global = is_class || index.has(new) || program.bindings.made_globals.contains(new);
        let fault = match meaning {
            Meaning::Selector(_) if self.methods.outside(new).next().is_some() => {
                "is a selector of the image"
            }
            Meaning::Selector(_) if self.methods.is_own(new) => "is a selector of the program already",
            Meaning::Selector(_) => return Ok(()),
            _ if !is_identifier(new) => "is not a name",
            _ if is_reserved(new) => "is reserved",
            _ if is_global => "is a class or a global already",
            Meaning::Global(_) if is_capitalised(self.name_of(meaning)) && !is_capitalised(new) => {
                "needs a capital"
            }
            Meaning::Global(_)
                if program.bindings.globals.contains_key(new)
                    || program.bindings.top_level.contains_key(new) =>
            {
                "is in use already"
            }
            _ => return Ok(()),
        };
        Err(format!("`{new}` {fault}"))
    }

    /// What has to be renamed if this is.
    fn tied_to(&self, mention: &Mention<'a>, new: &str) -> Vec<Renaming<'a>> {
        match (&mention.meaning, mention.role) {
            (_, Role::Accessor(name)) => name
                .variable()
                .map(|index| (Meaning::Variable(index), first_part(new).into()))
                .into_iter()
                .collect(),
            (_, Role::Method(home, method)) if self.is_constructor(home, method) => {
                let parameters = method.block.parameters.iter().zip(new.split(':'));
                parameters
                    .filter_map(|(own, keyword)| {
                        Some((Meaning::Variable(own.name.variable()?), keyword.into()))
                    })
                    .collect()
            }
            (&Meaning::Variable(index), Role::Declaration) => {
                let home = self.program.bindings.variables[index].home;
                let methods = home
                    .into_iter()
                    .flat_map(|(definition, _)| self.program.defined_methods(definition as usize));
                let renamed = |defined: Defined<'a>| {
                    let selector = match defined.maker {
                        Maker::Variable(name) if name.span == mention.span => {
                            defined.selector.replacen(name.text, new, 1)
                        }
                        Maker::Method(method) if self.is_constructor(defined.home, method) => {
                            let keyword = |own: &Declaration<'a>| {
                                if own.name.span == mention.span { new } else { own.name.text }
                            };
                            method.block.parameters.iter().flat_map(|own| [keyword(own), ":"]).collect()
                        }
                        _ => return None,
                    };
                    let old = Meaning::Selector(defined.selector.clone().into());
                    // One that nothing else mentions simply changes.
                    let is_shared =
                        matches!(defined.maker, Maker::Variable(_)) || self.mentions_of(&old).len() > 1;
                    (is_shared && !selector.is_empty()).then_some((old, selector))
                };
                methods.filter_map(renamed).collect()
            }
            _ => Vec::new(),
        }
    }

    fn is_constructor(&self, home: Home, method: &Method) -> bool {
        self.program.classes.definitions[home.definition].is_constructor(home.side, method)
    }

    /// Whether the program may use a symbol with this name to get at it.
    fn takes_symbols(&self, meaning: &Meaning<'a>) -> bool {
        let (name, mut found) = (self.name_of(meaning), false);
        let is_reflective = |send: &Send| match meaning {
            Meaning::Global(_) => {
                send.is_first && send.head.name().is_some_and(|own| own.text == "Smalltalk")
            }
            _ => REFLECTIVE.contains(&first_part(&send.selector())),
        };
        let names_another = |send: &Send| matches!(send.arguments(), [first, ..] if matches!(first.value.kind(), ExprKind::Symbol(own) if own != name));
        for file in 0..self.program.files.len() {
            self.program.each_send(file, |send| found |= is_reflective(&send) && !names_another(&send));
        }
        found
    }

    fn respell(&self, mention: &Mention<'a>, new: &str) -> Result<Vec<Edit>, Refusal> {
        let text = match mention.role {
            Role::Send(send) => {
                return send.respelled(new).ok_or_else(|| {
                    format!("`{}` cannot be written with `{new}`", self.program.text(send.span()))
                });
            }
            Role::Accessor(_) => return Ok(Vec::new()),
            Role::Method(home, method) if self.is_constructor(home, method) => return Ok(Vec::new()),
            Role::Method(_, method)
                if !method.name.text.contains(':')
                    && new.split_terminator(':').skip(1).all(|own| own == "value") =>
            {
                first_part(new)
            }
            _ => new,
        };
        Ok(vec![Edit { span: mention.span, text: text.into() }])
    }
}

/// The first words of the messages that take a selector.
const REFLECTIVE: [&str; 5] = ["perform", "respondsTo", "canUnderstand", "includesSelector", "selector"];

/// What `typed` stands for as the new name of `old`. One word replaces only the first keyword.
fn whole_selector(old: &str, typed: &str) -> Result<String, Refusal> {
    let words: Vec<&str> = typed.split_terminator(':').collect();
    match (words.len(), arity(old)) {
        _ if words.is_empty() || !words.iter().all(|word| is_identifier(word)) => {
            Err(format!("`{typed}` is not a selector"))
        }
        (1, 0) if typed.ends_with(':') => Err(format!("`{old}` takes no arguments")),
        (1, _) => Ok([words[0], &old[first_part(old).len()..]].concat()),
        (count, wanted) if count == wanted => Ok(words.join(":") + ":"),
        (_, wanted) => Err(format!("`{old}` has {wanted} arguments, and so must its new name")),
    }
}
