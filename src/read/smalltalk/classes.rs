//! Gathers definitions, methods and statements into the items of a file.

use rustc_hash::FxHashMap;

use super::Context;
use super::code::ReadMethod;
use crate::ast::{
    Annotation, Block, Class, Declaration, Expr, ExprKind, FieldKind, Item, Member, MemberKind, Side,
    Statement, StatementKind, Word,
};
use crate::diagnostic::catalogue::smalltalk as errors;
use crate::source::Span;

/// Where a method goes.
#[derive(Clone, Copy)]
pub struct Target<'a> {
    pub class: Word<'a>,
    pub side: Side,
    pub category: &'a str,
}

/// A class or an extension that may still grow.
pub struct Draft<'a> {
    pub name: Word<'a>,
    pub superclass: Option<Word<'a>>,
    pub is_extension: bool,
    pub comment: Option<&'a str>,
    pub members: Vec<Member<'a>>,
    pub span: Span,
    /// The category of its last method. An empty one is none.
    protocol: &'a str,
}

enum Entry<'a> {
    Class(Draft<'a>),
    Statement(Statement<'a>),
}

pub struct Classes<'c, 'a> {
    pub context: &'c Context<'a>,
    entries: Vec<Entry<'a>>,
    /// The place in `entries` of each class that the file defines.
    defined: FxHashMap<&'a str, usize>,
}

impl<'a> Draft<'a> {
    pub fn definition(name: Word<'a>, superclass: Option<Word<'a>>, span: Span) -> Self {
        let superclass = superclass.filter(|word| word.text != "Object" || name.text == "Object");
        Self { name, superclass, is_extension: false, comment: None, members: Vec::new(), span, protocol: "" }
    }

    pub fn extension(name: Word<'a>, span: Span) -> Self {
        Self { is_extension: true, ..Self::definition(name, None, span) }
    }

    /// The place for what has none of its own inside the class.
    pub fn start(&self) -> Span {
        Span::at(self.span.start)
    }

    pub fn annotate(&mut self, context: &Context<'a>, name: &'a str, values: Vec<Expr<'a>>, span: Span) {
        let kind = MemberKind::Annotation(context.annotation(name, values, span));
        self.add_member(Member { side: Side::Instance, kind, span });
    }

    /// A member that has no place of its own in the source goes before all that have one.
    fn add_member(&mut self, member: Member<'a>) {
        let (start, end) = (self.start(), self.members.len());
        let first_placed = || self.members.iter().position(|member| member.span != start);
        let place = if member.span == start { first_placed().unwrap_or(end) } else { end };
        self.members.insert(place, member);
    }

    /// Its first annotation with this name.
    pub fn annotation(&self, name: &str) -> Option<&'a Annotation<'a>> {
        self.members.iter().find_map(|member| match member.kind {
            MemberKind::Annotation(annotation) if annotation.name.text == name => Some(annotation),
            _ => None,
        })
    }

    pub fn declares(&self, kind: FieldKind) -> bool {
        self.members.iter().any(|member| matches!(member.kind, MemberKind::Fields(found, _) if found == kind))
    }

    pub fn annotate_text(&mut self, context: &Context<'a>, name: &'a str, text: &'a str, span: Span) {
        let text = if text.contains(char::is_control) {
            context.build.text(&text.replace(char::is_control, " "))
        } else {
            text
        };
        self.annotate(context, name, vec![context.build.expr(ExprKind::String(text), span)], span);
    }

    /// An annotation with names, if there are any.
    pub fn annotate_names(
        &mut self,
        context: &Context<'a>,
        name: &'a str,
        names: impl Iterator<Item = &'a str>,
    ) {
        let span = self.start();
        let values: Vec<_> = names.map(|text| context.build.name(text, span)).collect();
        if !values.is_empty() {
            self.annotate(context, name, values, span);
        }
    }

    pub fn declare(
        &mut self,
        context: &Context<'a>,
        kind: FieldKind,
        fields: Vec<Declaration<'a>>,
        span: Span,
    ) {
        if !fields.is_empty() {
            self.add_member(Member {
                side: kind.side(),
                kind: MemberKind::Fields(kind, context.build.slice(fields)),
                span,
            });
        }
    }

    /// Variables that the definition lists as text. They go before any method.
    pub fn declare_names(
        &mut self,
        context: &Context<'a>,
        kind: FieldKind,
        names: impl Iterator<Item = &'a str>,
    ) {
        let span = self.start();
        self.declare(context, kind, names.map(|text| Declaration::of(Word { text, span })).collect(), span);
    }

    pub fn add_method(&mut self, context: &Context<'a>, side: Side, category: &'a str, read: ReadMethod<'a>) {
        let category = read.category.unwrap_or(category);
        if std::mem::replace(&mut self.protocol, category) != category {
            self.annotate_text(
                context,
                "protocol",
                category,
                Span::at(self.members.last().map_or(self.span.start, |last| last.span.end)),
            );
        }
        self.span.end = self.span.end.max(read.span.end);
        self.members.push(Member { side, kind: MemberKind::Method(read.method), span: read.span });
    }
}

impl<'c, 'a> Classes<'c, 'a> {
    pub fn new(context: &'c Context<'a>) -> Self {
        Self { context, entries: Vec::new(), defined: FxHashMap::default() }
    }

    pub fn add(&mut self, draft: Draft<'a>) {
        if !draft.is_extension {
            self.defined.insert(draft.name.text, self.entries.len());
        }
        self.entries.push(Entry::Class(draft));
    }

    pub fn add_statement(&mut self, statement: Statement<'a>) {
        self.entries.push(Entry::Statement(statement));
    }

    /// The definition of a class of this file.
    pub fn find(&mut self, name: &str) -> Option<&mut Draft<'a>> {
        if let Entry::Class(draft) = &mut self.entries[*self.defined.get(name)?] { Some(draft) } else { None }
    }

    /// Adds a method to the last item if it belongs there, and otherwise starts an extension.
    pub fn add_method(&mut self, Target { class, side, category }: Target<'a>, method: ReadMethod<'a>) {
        let belongs = |draft: &Draft| {
            draft.name.text == class.text
                && (draft.protocol.starts_with('*') == category.starts_with('*')
                    || draft.is_extension && draft.protocol.is_empty())
        };
        if !matches!(self.entries.last(), Some(Entry::Class(last)) if belongs(last)) {
            let start = Span::at(method.span.start);
            self.add(Draft::extension(Word { span: start, ..class }, start));
        }
        if let Some(Entry::Class(last)) = self.entries.last_mut() {
            last.add_method(self.context, side, category, method);
        }
    }

    /// The comment of a class, which for one from elsewhere becomes a statement.
    pub fn comment(&mut self, class: Word<'a>, text: &'a str, span: Span) {
        match self.find(class.text) {
            Some(draft) => draft.comment = Some(text).filter(|text| !text.trim().is_empty()),
            None => {
                let (context, span) = (self.context, Span::at(span.start));
                let values = [text, ""].map(|text| context.build.expr(ExprKind::String(text), span));
                self.add_statement(Statement::of(context.build.call(
                    class.text,
                    "classComment:stamp:",
                    values.into(),
                    span,
                )));
            }
        }
    }

    /// Adds code that has its own variables.
    pub fn do_it(&mut self, mut statements: Vec<Statement<'a>>) {
        let context = self.context;
        for pragma in statements.extract_if(.., |own| matches!(own.kind, StatementKind::Annotation(_))) {
            context.report(errors::not_carried(pragma.span, "a pragma outside a method"));
        }
        match &statements[..] {
            [first, .., last] if matches!(first.kind, StatementKind::Var(_)) => {
                let span = first.span.to(last.span);
                let block = context.build.literal_block(Block {
                    parameters: &[],
                    statements: context.build.slice(statements),
                    span,
                });
                let run = context.build.link("value", Span::at(span.end), Vec::new());
                self.add_statement(Statement::of(context.build.chain(block, vec![run])));
            }
            _ => statements.into_iter().for_each(|statement| self.statement(statement)),
        }
    }

    pub fn finish(self) -> Vec<Item<'a>> {
        let context = self.context;
        let item = |entry| match entry {
            Entry::Statement(statement) => Item::Statement(statement),
            Entry::Class(Draft { name, superclass, is_extension, comment, members, span, .. }) => {
                Item::Class(context.build.arena.alloc(Class {
                    name,
                    superclass,
                    is_extension,
                    comment,
                    members: context.build.slice(members),
                    span,
                }))
            }
        };
        self.entries.into_iter().map(item).collect()
    }
}
