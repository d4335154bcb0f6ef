//! The class table: who inherits from whom, in what order classes load, and what each one defines.
//!
//! A class is *in view* when the program defines it. Any other class is *outside*.

use rustc_hash::{FxHashMap, FxHashSet};

use super::message::{self, Signature};
use crate::ast::Notation;
use crate::ast::{Class, File, Item, MemberKind, Method, Side};
use crate::diagnostic::Report;
use crate::diagnostic::catalogue::names as errors;
use crate::source::Span;

/// A class definition or an extension.
pub struct Definition<'a> {
    pub class: &'a Class<'a>,
    pub notation: Notation,
    pub file: usize,
    /// Its place among the items of its file.
    pub item: usize,
    /// The superclass, or the class that is extended, if it is in view.
    pub parent: Option<usize>,
    /// The topmost definition that `parent` leads to.
    pub root: usize,
    /// The definitions whose `parent` this is.
    pub children: Vec<usize>,
}

impl<'a> Definition<'a> {
    pub fn signature(&self, side: Side, method: &Method<'a>) -> Signature<'a> {
        Signature::of(method, side, self.notation)
    }

    /// The name of the superclass, or of the class that is extended.
    pub fn base(&self) -> &'a str {
        match self.class.is_extension {
            true => self.class.name.text,
            false => self.class.superclass.map_or("Object", |name| name.text),
        }
    }
}

pub struct Classes<'a> {
    pub definitions: Vec<Definition<'a>>,
    /// The definitions as they load: superclasses before subclasses, then the extensions.
    pub order: Vec<usize>,
    by_name: FxHashMap<&'a str, usize>,
    /// The operator or the first word of each method's name, as it is written.
    words: FxHashSet<&'a str>,
}

impl<'a> Classes<'a> {
    pub(super) fn new(files: &'a [File<'a>], reports: &mut Vec<Report>) -> Self {
        let mut table = Self {
            definitions: Vec::new(),
            order: Vec::new(),
            by_name: FxHashMap::default(),
            words: FxHashSet::default(),
        };
        for (file, &File { notation, ref items, .. }) in files.iter().enumerate() {
            for (item, class) in items.iter().enumerate() {
                if let Item::Class(class) = class {
                    table.add(
                        Definition {
                            class,
                            notation,
                            file,
                            item,
                            parent: None,
                            root: table.definitions.len(),
                            children: Vec::new(),
                        },
                        reports,
                    );
                    check_members(class, notation, reports);
                }
            }
        }
        table.link(reports);
        table
    }

    /// The definition of the class with this name.
    pub fn find(&self, name: &str) -> Option<usize> {
        self.by_name.get(name).copied()
    }

    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.definitions
            .iter()
            .filter(|definition| !definition.class.is_extension)
            .map(|definition| definition.class.name.text)
    }

    pub fn subclasses(&self, definition: usize) -> impl Iterator<Item = usize> {
        self.definitions[definition]
            .children
            .iter()
            .copied()
            .filter(|&child| !self.definitions[child].class.is_extension)
    }

    /// The first outside class that a definition inherits from.
    pub fn outside(&self, definition: usize) -> &'a str {
        self.definitions[self.definitions[definition].root].base()
    }

    /// Whether an extension gives the instances of a class of the program this unary method.
    pub fn is_extended_with(&self, definition: usize, selector: &str) -> bool {
        let extensions =
            self.definitions[definition].children.iter().map(|&child| self.definitions[child].class);
        extensions.filter(|class| class.is_extension).any(|class| class.defines_unary(selector))
    }

    /// Whether an extension defines `selector` in `class`, which is `Name` or `Name class`.
    pub fn extends(&self, class: &str, selector: &str) -> bool {
        let (name, side) =
            class.strip_suffix(" class").map_or((class, Side::Instance), |name| (name, Side::Class));
        let mut extensions =
            self.definitions.iter().filter(|own| own.class.is_extension && own.class.name.text == name);
        extensions.any(|extension| {
            let mut methods = extension.class.methods();
            methods
                .any(|(own, method)| own == side && extension.signature(side, method).to_string() == selector)
        })
    }

    /// Whether the name of some method is this operator, or starts with this word.
    pub fn defines_word(&self, word: &str) -> bool {
        self.words.contains(word)
    }

    fn add(&mut self, definition: Definition<'a>, reports: &mut Vec<Report>) {
        let Class { name, superclass, is_extension, .. } = *definition.class;
        for word in std::iter::once(name).chain(superclass).filter(|word| super::is_reserved(word.text)) {
            reports.push(errors::reserved_name(word.span, word.text));
        }
        if let (true, Some(superclass)) = (is_extension, superclass) {
            reports.push(errors::superclass_in_extension(name.span.until(Span::at(superclass.span.end))));
        }
        match self.find(name.text) {
            _ if is_extension => {}
            Some(first) => reports.push(errors::class_defined_twice(
                name.span,
                name.text,
                self.definitions[first].class.name.span,
            )),
            None => drop(self.by_name.insert(name.text, self.definitions.len())),
        }
        self.words
            .extend(definition.class.methods().map(|(_, method)| message::first_part(method.name.text)));
        self.definitions.push(definition);
    }

    /// Finds the parents and the load order. A cycle is reported and cut.
    fn link(&mut self, reports: &mut Vec<Report>) {
        #[derive(Clone, Copy, PartialEq)]
        enum State {
            New,
            OnPath,
            Placed,
        }
        let mut states = vec![State::New; self.definitions.len()];
        let (extensions, classes): (Vec<_>, Vec<_>) =
            (0..states.len()).partition(|&index| self.definitions[index].class.is_extension);
        for first in classes.into_iter().chain(extensions) {
            let mut path = Vec::new();
            let mut next = Some(first);
            while let Some(index) = next.filter(|&index| states[index] == State::New) {
                states[index] = State::OnPath;
                path.push(index);
                next = self.find(self.definitions[index].base());
            }
            if let Some(again) = next.take_if(|index| states[*index] == State::OnPath) {
                let cycle = path.iter().skip_while(|&&index| index != again).chain([&again]);
                let names: Vec<_> = cycle.map(|&index| self.definitions[index].class.name.text).collect();
                reports.push(errors::inheritance_cycle(self.definitions[again].class.name.span, &names));
            }
            for index in path.into_iter().rev() {
                states[index] = State::Placed;
                self.order.push(index);
                if let Some(parent) = next.replace(index) {
                    self.definitions[index].parent = Some(parent);
                    self.definitions[index].root = self.definitions[parent].root;
                    self.definitions[parent].children.push(index);
                }
            }
        }
    }
}

/// Checks the order of a class's members, and that each selector is well formed and defined once.
fn check_members(class: &Class, notation: Notation, reports: &mut Vec<Report>) {
    let mut defined: FxHashMap<(Side, String), Span> = FxHashMap::default();
    let mut define = |side, selector: String, span| {
        let first = *defined.entry((side, selector.clone())).or_insert(span);
        (first != span).then(|| errors::method_defined_twice(span, &selector, first))
    };
    let mut declared = FxHashSet::default();
    let mut first_var = None;
    for member in class.members {
        match &member.kind {
            MemberKind::Fields(_) if class.is_extension => {
                reports.push(errors::variable_in_extension(member.span))
            }
            MemberKind::Fields(fields) => {
                match (member.side, first_var) {
                    (Side::Class, Some(var)) => reports.push(errors::classvar_after_var(member.span, var)),
                    (Side::Instance, None) => first_var = Some(member.span),
                    _ => {}
                }
                // A variable that is declared twice gets that error, and none for its accessors.
                for field in fields.iter().filter(|field| declared.insert(field.name.text)) {
                    let name = &field.name;
                    let selectors = [
                        field.accessors.getter.then(|| name.text.into()),
                        field.accessors.setter.then(|| format!("{}:", name.text)),
                    ];
                    reports.extend(
                        selectors
                            .into_iter()
                            .flatten()
                            .filter_map(|selector| define(member.side, selector, name.span)),
                    );
                }
            }
            MemberKind::Method(method) => {
                let span = method.name.span;
                let factory = || {
                    message::is_constructor(method, member.side).then(|| "primaryFactoryMethod".to_owned())
                };
                reports.extend(
                    message::check_selector(&method.name, method.block.parameters.len())
                        .or_else(|| {
                            define(
                                member.side,
                                Signature::of(method, member.side, notation).to_string(),
                                span,
                            )
                        })
                        .or_else(|| define(Side::Class, factory()?, span)),
                );
            }
        }
    }
}
