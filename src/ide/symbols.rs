//! The outline of a file.

use std::ops::Range;

use super::Workspace;
use crate::ast::{Class, Declaration, Item, MemberKind, Notation, Side};
use crate::resolve::message::{Signature, is_constructor};
use crate::source::Span;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Class,
    Extension,
    Method,
    Constructor,
    Field,
    Variable,
}

pub struct Symbol {
    /// A method goes by its selector.
    pub name: String,
    pub detail: String,
    pub kind: Kind,
    pub whole: Range<usize>,
    pub word: Range<usize>,
    pub children: Vec<Symbol>,
}

impl Workspace {
    pub fn symbols(&self, file: usize) -> Vec<Symbol> {
        let tree = &self.tree(file).file;
        let of_item = |item: &Item| match item {
            Item::Class(class) => vec![self.class_symbol(class, tree.notation)],
            Item::Statement(own) => {
                own.declarations().iter().map(|own| self.variable_symbol(own, Kind::Variable)).collect()
            }
        };
        tree.items.iter().flat_map(of_item).filter(|symbol| !symbol.name.is_empty()).collect()
    }

    fn symbol(&self, name: String, kind: Kind, whole: Span, word: Span) -> Symbol {
        Symbol {
            name,
            detail: String::new(),
            kind,
            whole: self.place(whole).bytes,
            word: self.place(word).bytes,
            children: Vec::new(),
        }
    }

    fn variable_symbol(&self, variable: &Declaration, kind: Kind) -> Symbol {
        self.symbol(variable.name.text.into(), kind, variable.span(), variable.name.span)
    }

    fn class_symbol(&self, class: &Class, notation: Notation) -> Symbol {
        let mut children = Vec::new();
        for member in class.members {
            let first = children.len();
            match &member.kind {
                MemberKind::Fields(_, fields) => {
                    children.extend(fields.iter().map(|own| self.variable_symbol(own, Kind::Field)))
                }
                MemberKind::Method(method) => {
                    let kind = if is_constructor(method, member.side, notation) {
                        Kind::Constructor
                    } else {
                        Kind::Method
                    };
                    let selector = Signature::of(method, member.side, notation).to_string();
                    children.push(self.symbol(selector, kind, member.span, method.name.span));
                }
                MemberKind::Annotation(_) => {}
            }
            if member.side == Side::Class {
                children[first..].iter_mut().for_each(|symbol| symbol.detail = "class side".into());
            }
        }
        children.retain(|symbol| !symbol.name.trim_matches(':').is_empty());
        let (kind, detail) = match class.superclass {
            _ if class.is_extension => (Kind::Extension, "extension"),
            superclass => (Kind::Class, superclass.map_or("", |word| word.text)),
        };
        Symbol {
            detail: detail.into(),
            children,
            ..self.symbol(class.name.text.into(), kind, class.span, class.name.span)
        }
    }
}
