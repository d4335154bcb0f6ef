//! Classes and their members.

use super::Speller;
use super::expression::Place;
use crate::ast::trivia::{Trivia, hanging, with_limits};
use crate::ast::{Class, Declaration, FieldKind, Item, MemberKind, Method, Side, is_operator};
use crate::resolve::attributes::protocol;
use crate::resolve::message::{exact_operator, first_part};

impl<'a> Speller<'a> {
    /// `later` are the items whose methods join it.
    pub(super) fn class(&mut self, index: usize, class: &'a Class<'a>, later: &[usize]) {
        self.notes(class.span.start);
        self.text.push('\n');
        class.comment.map(hanging).into_iter().for_each(|comment| self.line_comment(&comment));
        self.counts.classes += usize::from(!class.is_extension);
        self.text.extend([if class.is_extension { "+ " } else { "" }, class.name.text]);
        self.text.extend(class.superclass.iter().flat_map(|superclass| [" : ", superclass.text]));
        self.text += " {\n";
        let mut current = "";
        self.members(index, class, &mut current);
        for &index in later {
            let Item::Class(extension) = self.file.items[index] else { continue };
            self.trivia = Trivia::before_item(self.file, index);
            self.members(index, extension, &mut current);
        }
        self.text += "}\n";
    }

    /// `current` is the protocol that has been written last.
    fn members(&mut self, index: usize, class: &'a Class<'a>, current: &mut &'a str) {
        let mut wanted = "";
        for (member, limit) in with_limits(class.members, |next| next.span.start, class.span.end) {
            match &member.kind {
                MemberKind::Annotation(annotation) => match protocol(annotation) {
                    Some(name) => wanted = name,
                    None => {
                        self.notes(member.span.start);
                        self.annotation(annotation);
                        self.text.push(';');
                        self.trailing(member.span.end, limit);
                    }
                },
                MemberKind::Fields(kind, fields) => {
                    self.notes(member.span.start);
                    self.fields(*kind, fields, limit);
                }
                MemberKind::Method(method) => {
                    if std::mem::replace(current, wanted) != wanted {
                        self.text += "\n@protocol(";
                        self.string(wanted);
                        self.text += ");\n";
                    }
                    self.method(member.side, method, limit);
                }
            }
        }
        self.notes(class.span.end);
        self.trailing(class.span.end, self.file.start_of(index + 1));
    }

    fn fields(&mut self, kind: FieldKind, fields: &'a [Declaration<'a>], limit: u32) {
        self.text += match kind {
            FieldKind::Instance => "var ",
            FieldKind::ClassInstance => "*var ",
            FieldKind::Class => "classvar ",
        };
        for (index, (field, limit)) in with_limits(fields, |next| next.name.span.start, limit).enumerate() {
            self.remarks(field.name.span.start);
            self.text += field.name.text;
            if let Some(value) = &field.value {
                self.text += " = ";
                self.expr(value, Place::Whole);
            }
            self.text += if index + 1 == fields.len() { "; " } else { ", " };
            self.trailing(field.span().end, limit);
        }
    }

    fn method(&mut self, side: Side, method: &'a Method<'a>, limit: u32) {
        self.counts.methods += 1;
        self.text.push('\n');
        self.notes(method.block.span.start);
        self.text += if side == Side::Class { "* " } else { "" };
        let selector = method.name.text;
        match exact_operator(selector) {
            Some(operator) => self.text += operator,
            None if is_operator(selector) => self.text.extend(["'", selector, "'"]),
            None => self.text += short_name(selector).unwrap_or(selector),
        }
        self.text += " { ";
        if !method.block.parameters.is_empty() {
            self.text += "arg ";
            self.parameters(&method.block);
            self.text += "; ";
        }
        self.body(&method.block);
        self.text.push('}');
        self.trailing(method.block.span.end, limit);
    }
}

/// The first word of a selector, if all the rest is `value:`.
pub fn short_name(selector: &str) -> Option<&str> {
    let first = first_part(selector);
    let is_short = selector.split_terminator(':').skip(1).all(|keyword| keyword == "value");
    (is_short && selector != "put:value:").then_some(first)
}
