//! Each place where a file names a variable, a class or a selector.

use std::borrow::Cow;

use super::analysis::Analysis;
use crate::ast::{Block, Expr, ExprKind, Method, Name, Side, Statement, Word, is_reserved};
use crate::resolve::selectors::methods::Maker;
use crate::resolve::sends::{Home, Send, Written};
use crate::source::Span;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Meaning<'a> {
    /// Its place among the variables of the program.
    Variable(usize),
    /// A class by its whole path, or whatever else the program does not declare.
    Global(&'a str),
    Selector(Cow<'a, str>),
}

#[derive(Clone, Copy)]
pub enum Role<'a> {
    Declaration,
    Use,
    Send(Send<'a>),
    Method(Home, &'a Method<'a>),
    /// The variable that `<` or `>` makes this method of.
    Accessor(&'a Name<'a>),
    /// A symbol, which may or may not be meant as a selector.
    Symbol,
}

#[derive(Clone)]
pub struct Mention<'a> {
    /// Of a path, only the last name.
    pub span: Span,
    pub meaning: Meaning<'a>,
    pub role: Role<'a>,
}

impl Mention<'_> {
    pub fn is_declaration(&self) -> bool {
        matches!(self.role, Role::Declaration | Role::Method(..) | Role::Accessor(_))
    }

    pub fn is_symbol(&self) -> bool {
        matches!(self.role, Role::Symbol)
    }

    pub fn is_accessor(&self) -> bool {
        matches!(self.role, Role::Accessor(_))
    }

    /// The words or signs that spell it.
    pub fn words(&self) -> Vec<Span> {
        match self.role {
            Role::Send(Send {
                written: Written::Call(span) | Written::Index(span) | Written::Store(span),
                ..
            }) => {
                vec![Span::new(span.start, span.start + 1)]
            }
            Role::Send(send) => send.words(),
            _ => vec![self.span],
        }
    }

    /// The part of it that a cursor at `offset` is on.
    fn under(&self, offset: u32) -> Option<Span> {
        self.words()
            .into_iter()
            .find(|span| span.start <= offset && offset <= span.end && span.start < span.end)
    }
}

impl<'a> Analysis<'a> {
    /// What a cursor is on or just after, and the word of it.
    pub fn mention_at(&self, offset: u32) -> Option<(Mention<'a>, Span)> {
        let mentions = self.mentions(self.program.file_at(offset));
        let touched =
            mentions.into_iter().filter_map(|mention| mention.under(offset).map(|word| (mention, word)));
        let is_sign = |word: Span| {
            !self.program.text(word).ends_with(|c: char| c.is_alphanumeric() || "_:'".contains(c))
        };
        touched.min_by_key(|(mention, word)| (is_sign(*word), word.end == offset, mention.is_accessor()))
    }

    /// All those with this meaning, in order.
    pub fn mentions_of(&self, meaning: &Meaning<'a>) -> Vec<Mention<'a>> {
        let word = match meaning {
            Meaning::Variable(index) => self.program.bindings.variables[*index].name,
            Meaning::Global(path) => path.rsplit(':').next().unwrap_or(path),
            // These have spellings without their words.
            Meaning::Selector(own)
                if matches!(&**own, "at:" | "at:put:" | "apply:" | "and:" | "or:" | "new" | "raisedTo:") =>
            {
                ""
            }
            Meaning::Selector(own) => {
                own.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or("")
            }
        };
        let files =
            (0..self.program.files.len()).filter(|&file| self.program.files[file].text.all.contains(word));
        let mut all: Vec<Mention> =
            files.flat_map(|file| self.mentions(file)).filter(|own| own.meaning == *meaning).collect();
        all.sort_by_key(|mention| mention.span.start);
        all
    }

    pub fn mentions(&self, file: usize) -> Vec<Mention<'a>> {
        let (program, mut all) = (self.program, Vec::new());
        program.each_send(file, |send| {
            all.push(Mention {
                span: send.span(),
                meaning: Meaning::Selector(send.selector()),
                role: Role::Send(send),
            })
        });
        for definition in program.definitions_in(file) {
            self.of_class(definition, &mut all);
        }
        let declared = program.files[file].statements().flat_map(Statement::declarations);
        all.extend(declared.filter_map(|own| self.of_name(&own.name, None)));
        for (root, home) in program.roots(file) {
            root.descendants().for_each(|expr| self.of_expr(expr, home, &mut all));
        }
        all
    }

    fn of_expr(&self, expr: &'a Expr<'a>, home: Option<Home>, all: &mut Vec<Mention<'a>>) {
        match expr.kind() {
            ExprKind::Name(name) => all.extend(self.of_name(name, home)),
            ExprKind::Block(block) => {
                all.extend(declared_in(block).filter_map(|name| self.of_name(name, home)))
            }
            ExprKind::Symbol(_) => self.of_symbol(expr, all),
            // The names in it are its parts, and so are visited anyway.
            ExprKind::Verbatim(_) => with_backquoted(expr).for_each(|inner| self.of_symbol(inner, all)),
            _ => {}
        }
    }

    fn of_symbol(&self, expr: &Expr<'a>, all: &mut Vec<Mention<'a>>) {
        let ExprKind::Symbol(text) = expr.kind() else { return };
        let span = self.inside_symbol(expr.span(), text);
        all.push(Mention { span, meaning: Meaning::Selector(text.into()), role: Role::Symbol });
        if let Some(class) = self.program.classes.find(text) {
            all.push(Mention { span, meaning: self.class(class), role: Role::Symbol });
        }
    }

    /// The place of the `text` of a symbol, without its `\`, `#` or quotes.
    pub fn inside_symbol(&self, symbol: Span, text: &str) -> Span {
        let start = symbol.start + self.program.text(symbol).rfind(text).unwrap_or(0) as u32;
        Span::new(start, start + text.len() as u32)
    }

    fn of_class(&self, definition: usize, all: &mut Vec<Mention<'a>>) {
        let own = &self.program.classes.definitions[definition];
        let class = own.class;
        let role = if class.is_extension { Role::Use } else { Role::Declaration };
        all.push(Mention { span: last_name(class.name), meaning: self.class(definition), role });
        if let Some(word) = class.superclass {
            let meaning = own.parent.map_or(Meaning::Global(word.text), |parent| self.class(parent));
            all.push(Mention { span: last_name(word), meaning, role: Role::Use });
        }
        for expr in self.traits_and_pools(definition).flat_map(with_backquoted) {
            let word = expr.name().map(|name| Word { text: name.text, span: name.span });
            all.extend(word.map(|word| self.of_global(word, Some(definition))));
            self.of_symbol(expr, all);
        }
        let names = class
            .fields()
            .map(|(_, field)| &field.name)
            .chain(class.methods().flat_map(|(_, method)| declared_in(&method.block)));
        all.extend(names.filter_map(|name| self.of_name(name, None)));
        for defined in self.program.defined_methods(definition) {
            let role = match defined.maker {
                Maker::Method(method) => Role::Method(defined.home, method),
                Maker::Variable(name) => Role::Accessor(name),
            };
            all.push(Mention {
                span: defined.span(),
                meaning: Meaning::Selector(defined.selector.into()),
                role,
            });
        }
    }

    /// The arguments of a class's `@uses`, `@classUses` and `@pools`.
    pub fn traits_and_pools(&self, definition: usize) -> impl Iterator<Item = &'a Expr<'a>> + use<'a> {
        let annotations = self.program.classes.definitions[definition].class.annotations();
        annotations
            .filter(|annotation| matches!(annotation.name.text, "uses" | "classUses" | "pools"))
            .flat_map(|annotation| annotation.arguments.iter().map(|argument| &argument.value))
    }

    fn class(&self, definition: usize) -> Meaning<'a> {
        Meaning::Global(self.methods.owner(Home { definition, side: Side::Instance }).class)
    }

    fn of_name(&self, name: &'a Name<'a>, home: Option<Home>) -> Option<Mention<'a>> {
        match name.variable().zip(self.program.variable(name)).filter(|(_, variable)| !variable.is_free()) {
            Some((index, variable)) => {
                let role = if variable.span == name.span { Role::Declaration } else { Role::Use };
                Some(Mention { span: name.span, meaning: Meaning::Variable(index), role })
            }
            None if is_reserved(name.text) || name.text.is_empty() => None,
            None => Some(
                self.of_global(Word { text: name.text, span: name.span }, home.map(|home| home.definition)),
            ),
        }
    }

    fn of_global(&self, word: Word<'a>, definition: Option<usize>) -> Mention<'a> {
        let class = self.program.classes.seen_from(word.text, definition);
        Mention {
            span: last_name(word),
            meaning: class.map_or(Meaning::Global(word.text), |class| self.class(class)),
            role: Role::Use,
        }
    }
}

/// `root` and all the expressions inside it, those between backquotes too.
pub fn with_backquoted<'a>(root: &'a Expr<'a>) -> impl Iterator<Item = &'a Expr<'a>> {
    let mut waiting = vec![root];
    std::iter::from_fn(move || {
        let expr = waiting.pop()?;
        match expr.kind() {
            ExprKind::Verbatim(verbatim) => {
                waiting.extend(verbatim.code.iter().flat_map(Statement::expressions))
            }
            _ => expr.push_parts(&mut waiting),
        }
        Some(expr)
    })
}

fn last_name(word: Word) -> Span {
    Span::new(word.span.end - word.text.rsplit(':').next().map_or(0, str::len) as u32, word.span.end)
}

pub fn declared_in<'a>(block: &Block<'a>) -> impl Iterator<Item = &'a Name<'a>> + use<'a> {
    block.parameters.iter().chain(block.variables()).map(|declaration| &declaration.name)
}
