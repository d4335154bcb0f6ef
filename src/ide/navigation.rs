//! Definitions and references.

use super::analysis::Analysis;
use super::mentions::{Meaning, Mention, Role};
use super::{Cursor, Place, Workspace};
use crate::source::Span;

pub struct Reference {
    pub place: Place,
    pub is_declaration: bool,
}

impl Workspace {
    /// Where what is under the cursor is declared. For a selector those are its implementors.
    pub fn definitions(&self, cursor: Cursor) -> Vec<Place> {
        let find =
            |analysis: &Analysis| Some(analysis.definitions(&analysis.mention_at(self.offset(cursor))?.0));
        self.analyze(find).unwrap_or_default().into_iter().map(|span| self.place(span)).collect()
    }

    /// Every mention of what is under the cursor. For a selector those are its senders and implementors.
    pub fn references(&self, cursor: Cursor) -> Vec<Reference> {
        let find = |analysis: &Analysis| {
            let mentions = analysis.mentions_of(&analysis.mention_at(self.offset(cursor))?.0.meaning);
            let reference = |own: &Mention| Reference {
                place: self.place(own.span),
                is_declaration: own.is_declaration(),
            };
            Some(mentions.iter().map(reference).collect())
        };
        self.analyze(find).unwrap_or_default()
    }
}

impl<'a> Analysis<'a> {
    fn definitions(&self, mention: &Mention<'a>) -> Vec<Span> {
        let send = if let Role::Send(send) = &mention.role { Some(send) } else { None };
        if let Some((_, constructor)) = send.and_then(|send| self.constructor(send)) {
            return vec![constructor.name.span];
        }
        match &mention.meaning {
            Meaning::Variable(index) => vec![self.program.bindings.variables[*index].span],
            Meaning::Selector(selector) => self
                .implementors(selector, send.and_then(|send| self.receiver(send)))
                .iter()
                .map(|own| own.span())
                .collect(),
            // A class of the image has only its extensions here.
            Meaning::Global(path) => {
                let classes = &self.program.classes;
                match classes.find(path) {
                    Some(class) => vec![classes.definitions[class].class.name.span],
                    None => classes
                        .definitions
                        .iter()
                        .map(|own| own.class.name)
                        .filter(|name| name.text == *path)
                        .map(|name| name.span)
                        .collect(),
                }
            }
        }
    }
}
