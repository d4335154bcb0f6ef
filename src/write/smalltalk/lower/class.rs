//! Class definitions and extensions.

use super::Lower;
use super::body::Role;
use super::construction::Target;
use crate::ast::trivia::with_limits;
use crate::ast::{self, Declaration, MemberKind, Side};
use crate::resolve::message::{Signature, is_constructor};
use crate::write::smalltalk::build::{answer, line, name, node};
use crate::write::smalltalk::repair;
use crate::write::smalltalk::tree::{Class, Definition, Form, Kind, Line, Method, Origin};

/// The variables of one side of a class.
#[derive(Default)]
struct Fields<'t> {
    names: Vec<&'t str>,
    /// The assignments of their initial values.
    values: Vec<Line<'t>>,
}

impl<'t, 'a> Lower<'t, 'a> {
    pub(super) fn class(&mut self, index: usize) -> Class<'t> {
        let (build, whole) = (self.build, self.whole);
        let source = &whole.program.classes.definitions[index];
        let class = source.class;
        let construction = &whole.construction[source.root];
        let is_root = source.root == index && !class.is_extension;
        let belongs_to_root = is_root || class.is_extension && source.parent == Some(source.root);
        self.in_class = true;
        self.uses.sunit |= matches!(whole.program.classes.outside(index), "TestCase" | "TestResource");

        let (preface, comment) = self.heading(class);
        let (mut instance, mut shared) = (Fields::default(), Fields::default());
        let (mut notes, mut methods) = (Vec::new(), Vec::new());
        let category = if class.is_extension {
            build.text(&format!("*{}", whole.settings.package))
        } else {
            "as yet unclassified"
        };
        for (member, limit) in with_limits(class.members, |next| next.span.start, class.span.end) {
            self.root_class_side = (belongs_to_root && member.side == Side::Class).then_some(construction);
            match &member.kind {
                MemberKind::Fields(declarations) => {
                    let fields = if member.side == Side::Class { &mut shared } else { &mut instance };
                    notes.extend(self.comments_before(member.span.start));
                    for (field, limit) in with_limits(declarations, |next| next.name.span.start, limit) {
                        notes.extend(self.field(field, limit, fields));
                        self.accessors(field, member.side, &mut methods);
                    }
                }
                MemberKind::Method(method) => self.method(method, member.side, category, limit, &mut methods),
            }
        }
        let last =
            self.trivia.trailing(class.span.end, whole.program.files[source.file].start_of(source.item + 1));
        notes.extend(self.keep(last));

        let superclass = self.spell(source.base());
        let target =
            Target { definition: index, outside: is_root.then_some(superclass), values: &instance.values };
        construction.complete(self, &target, &mut methods);
        instance.names.extend(construction.variables().filter(|_| is_root));
        self.class_values(index, &shared.values, &mut shared.names, &mut methods);
        methods.sort_by_key(|method| method.side);
        let methods = methods.iter().map(|method| repair::method(method, self.dialect.compiler, build));

        let definition = (!class.is_extension).then(|| Definition {
            superclass,
            inherits_shape: self.dialect.declares_shape
                && !self.dialect.system.is_plain(whole.program.classes.outside(index)),
            comment,
            instance_variables: build.slice(&instance.names),
            class_variables: build.slice(&shared.names),
        });
        Class {
            name: self.spell(class.name.text),
            definition,
            package: whole.settings.package,
            preface: build.slice(&preface),
            notes: build.slice(&notes),
            methods: build.0.alloc_slice_fill_iter(methods),
            origin: Origin::at(class.name.span.start),
        }
    }

    /// The comments before a class: the loose ones, and the class comment that stands right above it.
    fn heading(&mut self, class: &ast::Class) -> (Vec<&'t str>, Option<&'t str>) {
        let mut paragraphs: Vec<String> = Vec::new();
        while let Some(note) = self.trivia.next_before(class.span.start) {
            match paragraphs.last_mut().filter(|_| !note.after_empty_line) {
                Some(last) => *last += &format!("\n{}", note.text),
                None => paragraphs.push(note.text),
            }
        }
        let is_attached = !class.is_extension && !self.trivia.is_after_empty_line(class.span.start);
        let comment = paragraphs.pop_if(|_| is_attached).filter(|text| !text.is_empty());
        (paragraphs.iter().map(|text| self.build.text(text)).collect(), self.keep(comment))
    }

    /// Adds a variable to `fields`, and answers the comments on it.
    fn field(&mut self, field: &'a Declaration<'a>, limit: u32, fields: &mut Fields<'t>) -> Option<&'t str> {
        let before = self.trivia.before(field.name.span.start);
        fields.names.push(self.variable(&field.name));
        fields.values.extend(self.declaration(field).map(line));
        let text = joined(before, self.trivia.trailing(field.span().end, limit))?;
        Some(self.build.text(&format!("{}: {text}", self.variable(&field.name))))
    }

    fn accessors(&self, field: &Declaration<'a>, side: Side, methods: &mut Vec<Method<'t>>) {
        let (build, selector, variable) =
            (self.build, self.spell(field.name.text), self.variable(&field.name));
        let mut add = |pattern, line| {
            let method = build.method(side, pattern, "accessing", &[line]);
            methods.push(Method { origin: Origin::at(field.name.span.start), ..method });
        };
        if field.accessors.getter {
            add(Form::Unary(selector), answer(name(variable)));
        }
        if field.accessors.setter {
            let value = build.text(&self.whole.names.local("anObject"));
            add(Form::Keyword(build.slice(&[(selector, value)])), line(build.assign(variable, name(value))));
        }
    }

    fn method(
        &mut self,
        method: &'a ast::Method<'a>,
        side: Side,
        category: &'t str,
        limit: u32,
        methods: &mut Vec<Method<'t>>,
    ) {
        let build = self.build;
        let before = self.trivia.before(method.block.span.start);
        self.method = Some(method);
        let block = self.body(&method.block, Role::Method);
        self.method = None;
        let comment = joined(before, self.trivia.trailing(method.block.span.end, limit));
        let pattern = match (Signature::of(method, side, self.notation), block.parameters) {
            (Signature::Binary(operator), [operand]) => Form::Binary(operator, *operand),
            (Signature::Keyword(keywords), parameters) => {
                let parts = keywords
                    .iter()
                    .zip(parameters)
                    .map(|(keyword, &parameter)| (self.spell(keyword), parameter));
                Form::Keyword(build.0.alloc_slice_fill_iter(parts))
            }
            (Signature::Unary(selector) | Signature::Binary(selector), _) => {
                Form::Unary(self.spell(selector))
            }
        };
        let origin = Origin::at(method.name.span.start);
        methods.push(Method {
            side,
            pattern,
            category,
            comment: self.keep(comment),
            body: block.body,
            origin,
        });
        if is_constructor(method, side) {
            let selector = node(Kind::Symbol(build.text(&pattern.to_string())));
            methods.push(build.method(
                Side::Class,
                Form::Unary("primaryFactoryMethod"),
                category,
                &[answer(selector)],
            ));
        }
    }
}

fn joined(first: Option<String>, second: Option<String>) -> Option<String> {
    [first, second].into_iter().flatten().reduce(|first, second| format!("{first}\n{second}"))
}
