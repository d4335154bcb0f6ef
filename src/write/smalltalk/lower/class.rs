//! Class definitions and extensions.

use std::borrow::Cow;

use super::body::Role;
use super::construction::Target;
use super::{Lower, categories};
use crate::ast::trivia::with_limits;
use crate::ast::{self, Declaration, FieldKind, MemberKind, Side, StatementKind, is_operator};
use crate::resolve::attributes;
use crate::resolve::classes::Definition;
use crate::resolve::message::{self, Signature};
use crate::write::smalltalk::build::{self, answer, line, name, node, unary};
use crate::write::smalltalk::repair;
use crate::write::smalltalk::tree::{Category, Class, Form, Kind, Line, Message, Method, Origin};

/// What the members of a class come to.
#[derive(Default)]
pub struct Members<'t> {
    pub instance_variables: Vec<&'t str>,
    pub class_instance_variables: Vec<&'t str>,
    pub class_variables: Vec<&'t str>,
    /// The assignments of the initial values of each side.
    pub instance_values: Vec<Line<'t>>,
    pub class_values: Vec<Line<'t>>,
    pub methods: Vec<Method<'t>>,
    notes: Vec<&'t str>,
}

impl<'t, 'a> Lower<'t, 'a> {
    pub(super) fn class(&mut self, index: usize) -> Class<'t> {
        let (build, whole) = (self.build, self.whole);
        let source = &whole.program.classes.definitions[index];
        let class = source.class;
        self.definition = Some(index);
        self.uses.sunit |= matches!(whole.program.classes.outside(index), "TestCase" | "TestResource");

        let (preface, comment) = self.heading(class);
        let mut members = self.members(source);
        let last =
            self.trivia.trailing(class.span.end, whole.program.files[source.file].start_of(source.item + 1));
        members.notes.extend(self.keep(last));
        if !self.is_exact() {
            self.construct(index, &mut members);
        }
        self.class_values(index, &mut members);
        if !self.is_exact() {
            members.methods.sort_by_key(|method| method.side);
            members
                .methods
                .iter_mut()
                .for_each(|method| *method = repair::method(method, self.dialect.compiler, build));
        }
        Class {
            name: if class.is_extension { self.base_name(index) } else { self.spell_global(class.name.text) },
            definition: (!class.is_extension).then(|| self.class_definition(index, comment, &members)),
            package: self.package(source),
            tag: source.attributes.tag.map(|tag| tag.text),
            namespace: source.namespace().map(|path| self.spell_global(path)),
            preface: build.slice(&preface),
            notes: build.slice(&members.notes),
            methods: build.slice(&members.methods),
            origin: Origin::at(class.name.span.start),
        }
    }

    fn package(&self, source: &Definition<'a>) -> &'t str {
        source.attributes.package.map_or(self.whole.settings.package, |package| package.text)
    }

    fn members(&mut self, source: &'t Definition<'a>) -> Members<'t> {
        let (class, root) = (source.class, &self.whole.program.classes.definitions[source.ordinary_root]);
        let belongs_to_root = !root.class.is_extension
            && !root.is_exact()
            && (std::ptr::eq(root, source)
                || class.is_extension && source.parent == Some(source.ordinary_root));
        let construction = belongs_to_root.then_some(&self.whole.construction[source.ordinary_root]);
        let (mut members, mut protocol) = (Members::default(), None);
        for (member, limit) in with_limits(class.members, |next| next.span.start, class.span.end) {
            self.side = member.side;
            self.root_class_side = construction.filter(|_| member.side == Side::Class);
            match &member.kind {
                MemberKind::Fields(kind, declarations) => {
                    members.notes.extend(self.comments_before(member.span.start));
                    for (field, limit) in with_limits(declarations, |next| next.name.span.start, limit) {
                        self.field(*kind, field, limit, &mut members);
                        self.accessors(field, member.side, &mut members.methods);
                    }
                }
                MemberKind::Method(method) => {
                    let category = self.category(source, member.side, method, protocol);
                    self.method(method, member.side, category, limit, &mut members.methods);
                }
                MemberKind::Annotation(annotation) => {
                    protocol = attributes::protocol(annotation).or(protocol).filter(|name| !name.is_empty());
                    let text = self.trivia.trailing(member.span.end, limit);
                    members.notes.extend(self.keep(text));
                }
            }
        }
        members
    }

    /// Adds what gives a new instance its values.
    fn construct(&mut self, index: usize, members: &mut Members<'t>) {
        let source = &self.whole.program.classes.definitions[index];
        let construction = &self.whole.construction[source.ordinary_root];
        let is_root = source.ordinary_root == index && !source.class.is_extension;
        let outside = is_root.then(|| self.superclass_in_method(index));
        let target = Target { definition: index, outside, values: &members.instance_values };
        construction.complete(self, &target, &mut members.methods);
        members.instance_variables.extend(construction.variables().filter(|_| is_root));
    }

    fn category(
        &self,
        source: &Definition<'a>,
        side: Side,
        method: &ast::Method<'a>,
        protocol: Option<&'a str>,
    ) -> Category<'t> {
        // Tonel and a session know an extension's methods by the star.
        let needs_star = source.class.is_extension
            && !source.continues_class()
            && (self.whole.settings.is_tonel() || self.whole.program.session.is_some());
        let starred =
            |rest: &str| Category::Needed(self.build.text(&format!("*{}{rest}", self.package(source))));
        match protocol {
            Some(protocol) if needs_star && !protocol.starts_with('*') => starred(&format!("-{protocol}")),
            Some(protocol) => Category::Needed(protocol),
            None if source.class.is_extension
                && (needs_star || !self.is_exact() || source.attributes.package.is_some()) =>
            {
                starred("")
            }
            None if self.is_exact() => Category::Guessed(categories::NONE),
            None => {
                let outside = self.whole.program.classes.definitions[source.root].base();
                Category::Guessed(categories::guess(source, side, method, outside))
            }
        }
    }

    /// The comments before a class: the loose ones, and the class comment that stands right above it.
    fn heading(&mut self, class: &ast::Class<'a>) -> (Vec<&'t str>, Option<&'t str>) {
        let mut paragraphs: Vec<Cow<str>> = Vec::new();
        while let Some(note) = self.trivia.next_before(class.span.start) {
            match paragraphs.last_mut().filter(|_| !note.after_empty_line) {
                Some(last) => *last = format!("{last}\n{}", note.text).into(),
                None => paragraphs.push(note.text),
            }
        }
        let is_attached = !class.is_extension
            && !self.notation.is_smalltalk()
            && !self.trivia.is_after_empty_line(class.span.start);
        let comment = paragraphs.pop_if(|_| is_attached).filter(|text| !text.is_empty());
        (paragraphs.iter().map(|text| self.build.text(text)).collect(), class.comment.or(self.keep(comment)))
    }

    fn field(&mut self, kind: FieldKind, field: &'a Declaration<'a>, limit: u32, members: &mut Members<'t>) {
        let (before, variable) = (self.trivia.before(field.name.span.start), self.variable(&field.name));
        let (names, values) = match kind {
            FieldKind::Instance => (&mut members.instance_variables, &mut members.instance_values),
            FieldKind::ClassInstance => (&mut members.class_instance_variables, &mut members.class_values),
            FieldKind::Class => (&mut members.class_variables, &mut members.class_values),
        };
        names.push(variable);
        values.extend(self.declaration(field).map(line));
        let text = joined(before, self.trivia.trailing(field.span().end, limit));
        members.notes.extend(text.map(|text| self.build.text(&format!("{variable}: {text}"))));
    }

    fn pragmas(&mut self, method: &'a ast::Method<'a>) -> &'t [Message<'t>] {
        let mut pragmas = Vec::new();
        for statement in method.block.statements {
            let StatementKind::Annotation(&ast::Annotation { name, arguments, .. }) = statement.kind else {
                continue;
            };
            let keywords = message::keywords(name.text, arguments).zip(arguments);
            let parts: Vec<_> =
                keywords.map(|(keyword, argument)| (keyword, self.uncomputed(&argument.value))).collect();
            pragmas.push(match parts[..] {
                [] => unary(name.text),
                [(operator, operand)] if is_operator(operator) => {
                    build::message(Form::Binary(operator, operand))
                }
                _ => self.build.keyword(&parts),
            });
        }
        self.build.slice(&pragmas)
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
        category: Category<'t>,
        limit: u32,
        methods: &mut Vec<Method<'t>>,
    ) {
        let build = self.build;
        let before = self.trivia.before(method.block.span.start);
        self.method = Some(method);
        let block = self.body(&method.block, Role::Method);
        let pragmas = self.pragmas(method);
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
        self.uses.has_own_operators |= match pattern {
            Form::Binary(operator, _) => message::is_direct_selector(operator),
            Form::Keyword([(keyword, _)]) => *keyword == "raisedTo",
            _ => false,
        };
        // A later entry of a session may send the operator.
        if self.uses.has_own_operators && self.whole.program.session.is_some() {
            ["%", "**", "++"].into_iter().for_each(|operator| self.uses.note_symbol(operator));
        }
        let origin = Origin::at(method.name.span.start);
        methods.push(Method {
            side,
            pattern,
            category,
            comment: self.keep(comment),
            pragmas,
            body: block.body,
            origin,
        });
        if message::is_constructor(method, side, self.notation) {
            let selector = node(Kind::Symbol(build.text(&pattern.to_string())));
            let factory =
                build.method(Side::Class, Form::Unary("primaryFactoryMethod"), "", &[answer(selector)]);
            methods.push(Method { category, ..factory });
        }
    }
}

fn joined<'a>(first: Option<Cow<'a, str>>, second: Option<Cow<'a, str>>) -> Option<Cow<'a, str>> {
    [first, second].into_iter().flatten().reduce(|first, second| format!("{first}\n{second}").into())
}
