//! Finds all that one renaming changes, and makes the edits.
//!
//! An accessor ties a variable to selectors, and a constructor ties its arguments to one. What is tied
//! is renamed together.

use rustc_hash::FxHashMap;

use super::{Refusal, Renamer};
use crate::ast::{Declaration, Method, is_identifier};
use crate::ide::mentions::{Meaning, Mention, Role};
use crate::resolve::message::first_part;
use crate::resolve::selectors::methods::{Defined, Maker};
use crate::resolve::sends::{Edit, Home, arity};

/// The new name of each thing that is renamed.
pub type NewNames<'a> = FxHashMap<Meaning<'a>, String>;

pub struct Plan<'a> {
    pub names: NewNames<'a>,
    /// In the order of the text.
    pub edits: Vec<Edit>,
}

impl<'a> Renamer<'_, 'a> {
    pub(super) fn plan(&self, subject: &Meaning<'a>, typed: &str) -> Result<Plan<'a>, Refusal> {
        self.check_old(subject)?;
        let new = match subject {
            Meaning::Selector(old) => whole_selector(old, typed)?,
            _ => typed.into(),
        };
        let (mut names, mut edits) = (NewNames::default(), Vec::new());
        let mut waiting = vec![(subject.clone(), new)];
        while let Some((meaning, new)) = waiting.pop() {
            if self.name_of(&meaning) == new || names.contains_key(&meaning) {
                continue;
            }
            self.check_old(&meaning)?;
            self.check_new(&meaning, &new)?;
            for mention in self.mentions_of(&meaning) {
                waiting.extend(self.tied_to(mention, &new));
                edits.extend(self.respell(mention, &new)?);
            }
            edits.extend(self.symbols_for(&meaning).map(|span| Edit { span, text: new.clone() }));
            names.insert(meaning, new);
        }
        edits.sort_by_key(|edit| (edit.span.start, edit.span.end));
        edits.dedup_by_key(|edit| edit.span);
        Ok(Plan { names, edits })
    }

    /// What has to be renamed if this is, each with its new name.
    fn tied_to(&self, mention: &Mention<'a>, new: &str) -> Vec<(Meaning<'a>, String)> {
        let program = self.analysis.program;
        match (&mention.meaning, mention.role) {
            (_, Role::Accessor(name)) => Vec::from_iter(
                name.variable().map(|index| (Meaning::Variable(index), first_part(new).into())),
            ),
            (_, Role::Method(home, method)) if self.is_constructor(home, method) => {
                let parameters = method.block.parameters.iter().zip(new.split(':'));
                parameters
                    .filter_map(|(parameter, keyword)| {
                        Some((Meaning::Variable(parameter.name.variable()?), keyword.into()))
                    })
                    .collect()
            }
            (&Meaning::Variable(index), Role::Declaration) => {
                let home = program.bindings.variables[index].home;
                let methods =
                    home.into_iter().flat_map(|(definition, _)| program.defined_methods(definition as usize));
                let keyword = |parameter: &Declaration<'a>| {
                    if parameter.name.span == mention.span { new } else { parameter.name.text }
                };
                let renamed = |defined: Defined<'a>| {
                    let selector: String = match defined.maker {
                        Maker::Variable(name) if name.span == mention.span => {
                            defined.selector.replacen(name.text, new, 1)
                        }
                        Maker::Method(method) if self.is_constructor(defined.home, method) => {
                            method.block.parameters.iter().flat_map(|each| [keyword(each), ":"]).collect()
                        }
                        _ => return None,
                    };
                    (!selector.is_empty()).then(|| (Meaning::Selector(defined.selector.into()), selector))
                };
                methods.filter_map(renamed).collect()
            }
            _ => Vec::new(),
        }
    }

    pub(super) fn is_constructor(&self, home: Home, method: &Method) -> bool {
        self.analysis.program.classes.definitions[home.definition].is_constructor(home.side, method)
    }

    fn respell(&self, mention: &Mention<'a>, new: &str) -> Result<Vec<Edit>, Refusal> {
        let text = match mention.role {
            Role::Send(send) => {
                return send.respelled(new).ok_or_else(|| {
                    format!("`{}` cannot be written with `{new}`", self.analysis.program.text(send.span()))
                });
            }
            Role::Accessor(_) => return Ok(Vec::new()),
            Role::Method(home, method) if self.is_constructor(home, method) => return Ok(Vec::new()),
            Role::Method(_, method)
                if !method.name.text.contains(':')
                    && new.split_terminator(':').skip(1).all(|keyword| keyword == "value") =>
            {
                first_part(new)
            }
            _ => new,
        };
        Ok(vec![Edit { span: mention.span, text: text.into() }])
    }
}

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
