//! The class table: who inherits from whom, in what order classes load, and what each one defines.
//!
//! A class is *in view* when the program defines it. Any other class is *outside*.

mod namespaces;

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::attributes::{self, Attributes};
use super::members;
use super::message::{self, Signature};
use crate::ast::{Class, File, Item, Method, Notation, Side, is_reserved};
use crate::diagnostic::Report;
use crate::diagnostic::catalogue::{annotations, names as errors};
use crate::source::Span;
use namespaces::VisibleNamespace;
use namespaces::without_root;
pub use namespaces::{enclosing_namespaces, outer_namespace};

/// A class definition or an extension.
pub struct Definition<'a> {
    pub class: &'a Class<'a>,
    pub notation: Notation,
    pub attributes: Attributes<'a>,
    pub file: usize,
    /// Its place among the items of its file.
    pub item: usize,
    /// The superclass, or the class that is extended, if it is in view.
    pub parent: Option<usize>,
    /// The topmost definition that `parent` leads to.
    pub root: usize,
    /// The topmost one that it leads to without passing an exact file. What makes instances is generated there.
    pub ordinary_root: usize,
    /// The shape that it declares, or else the nearest one that it inherits from the program's classes.
    pub shape: Option<&'a str>,
    /// It, or a definition that it inherits from, has a trait or a pool that may bring variables.
    pub has_unseen_variables: bool,
    /// The definitions whose `parent` this is.
    pub children: Vec<usize>,
    /// Those of them that are no subclasses.
    pub extensions: Vec<usize>,
    /// Where its methods look for a class before they look among the globals, in order.
    visible_namespaces: Vec<VisibleNamespace<'a>>,
}

impl<'a> Definition<'a> {
    pub fn signature(&self, side: Side, method: &Method<'a>) -> Signature<'a> {
        Signature::of(method, side, self.notation)
    }

    pub fn is_exact(&self) -> bool {
        self.notation.is_exact()
    }

    /// Whether it is an extension only because a file-out has the methods of a class apart from its definition.
    pub fn continues_class(&self) -> bool {
        let mut protocols = self.class.annotations().filter_map(attributes::protocol);
        self.class.is_extension
            && self.is_exact()
            && self.parent.is_some()
            && self.attributes.package.is_none()
            && !protocols.any(|name| name.starts_with('*'))
    }

    pub fn is_constructor(&self, side: Side, method: &Method) -> bool {
        message::is_constructor(method, side, self.notation)
    }

    /// The name by which any code can find its class: `Name`, or `Space::Name`.
    pub fn path(&self) -> Cow<'a, str> {
        match self.namespace().filter(|_| !self.class.is_extension) {
            Some(namespace) => format!("{namespace}::{}", self.class.name.text).into(),
            None => self.class.name.text.into(),
        }
    }

    /// The name of the superclass, or of the class that is extended.
    pub fn base(&self) -> &'a str {
        without_root(self.written_base())
    }

    /// The same as it is written, which may be with `Smalltalk::` before it.
    pub fn written_base(&self) -> &'a str {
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
    by_name: FxHashMap<Cow<'a, str>, usize>,
    namespaces: FxHashSet<&'a str>,
    /// The operator or the first word of each method's name, as it is written.
    words: FxHashSet<&'a str>,
}

impl<'a> Classes<'a> {
    pub(super) fn new(files: &'a [File<'a>], reports: &mut Vec<Report>) -> Self {
        let mut table = Self {
            definitions: Vec::new(),
            order: Vec::new(),
            by_name: FxHashMap::default(),
            namespaces: FxHashSet::default(),
            words: FxHashSet::default(),
        };
        for (file, &File { notation, ref items, .. }) in files.iter().enumerate() {
            for (item, class) in items.iter().enumerate() {
                if let Item::Class(class) = class {
                    table.add(
                        Definition {
                            class,
                            notation,
                            attributes: Attributes::of(class, reports),
                            file,
                            item,
                            parent: None,
                            root: table.definitions.len(),
                            ordinary_root: table.definitions.len(),
                            shape: None,
                            has_unseen_variables: false,
                            children: Vec::new(),
                            extensions: Vec::new(),
                            visible_namespaces: Vec::new(),
                        },
                        reports,
                    );
                    members::check(class, notation, reports);
                }
            }
        }
        table.link(reports);
        table
    }

    /// The definition of the class with this full path.
    pub fn find(&self, name: &str) -> Option<usize> {
        self.by_name.get(without_root(name)).copied()
    }

    /// `definition`, and those that it inherits from.
    pub fn lineage(&self, definition: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(definition), |&index| self.definitions[index].parent)
    }

    /// Whether the methods of a definition can see no variables but those that the program declares.
    pub fn is_closed(&self, definition: usize) -> bool {
        matches!(self.outside(definition), "Object" | "nil")
            && !self.definitions[definition].has_unseen_variables
    }

    /// The classes that are globals.
    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.definitions
            .iter()
            .filter(|definition| !definition.class.is_extension && definition.attributes.namespace.is_none())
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
        let mut extensions = self.definitions[definition].extensions.iter();
        extensions.any(|&own| self.definitions[own].class.defines_unary(selector))
    }

    /// Whether an extension defines `selector` in `class`, which is `Name` or `Name class`.
    pub fn extends(&self, class: &str, selector: &str) -> bool {
        let (name, side) = Side::split(class);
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

    pub fn words(&self) -> impl Iterator<Item = &'a str> {
        self.words.iter().copied()
    }

    fn add(&mut self, definition: Definition<'a>, reports: &mut Vec<Report>) {
        let Class { name, superclass, is_extension, .. } = *definition.class;
        let superclass_to_check = superclass.filter(|word| word.text != "nil");
        for word in std::iter::once(name).chain(superclass_to_check).filter(|word| is_reserved(word.text)) {
            reports.push(errors::reserved_name(word.span, word.text));
        }
        if let (true, Some(superclass)) = (is_extension, superclass) {
            reports.push(errors::superclass_in_extension(name.span.until(Span::at(superclass.span.end))));
        }
        if let Some((space, own)) = name.text.rsplit_once("::").filter(|_| !is_extension) {
            reports.push(annotations::path_as_class_name(name.span, space, own));
        }
        match self.find(&definition.path()) {
            _ if is_extension => {}
            // Smalltalk lets a class be defined again.
            Some(first) if !definition.is_exact() || !self.definitions[first].is_exact() => reports.push(
                errors::class_defined_twice(name.span, name.text, self.definitions[first].class.name.span),
            ),
            Some(_) => {}
            None => drop(self.by_name.insert(definition.path(), self.definitions.len())),
        }
        self.words
            .extend(definition.class.methods().map(|(_, method)| message::first_part(method.name.text)));
        self.namespaces.extend(enclosing_namespaces(definition.namespace()));
        self.definitions.push(definition);
    }

    /// Settles what a definition has from its lineage, so that no later pass walks a long one for each class.
    fn inherit_attributes(&mut self, index: usize, parent: Option<usize>) {
        let parent = parent.map(|parent| &self.definitions[parent]);
        let (shape, unseen) =
            parent.map_or((None, false), |parent| (parent.shape, parent.has_unseen_variables));
        let definition = &mut self.definitions[index];
        definition.shape = definition.attributes.shape.map(|word| word.text).or(shape);
        definition.has_unseen_variables = unseen || definition.attributes.brings_variables();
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
                next = self.find_base(index);
            }
            if let Some(again) = next.take_if(|index| states[*index] == State::OnPath) {
                let cycle = path.iter().skip_while(|&&index| index != again).chain([&again]);
                let names: Vec<_> = cycle.map(|&index| self.definitions[index].class.name.text).collect();
                reports.push(errors::inheritance_cycle(self.definitions[again].class.name.span, &names));
            }
            for index in path.into_iter().rev() {
                states[index] = State::Placed;
                self.order.push(index);
                self.inherit_attributes(index, next);
                if let Some(parent) = next.replace(index) {
                    self.definitions[index].parent = Some(parent);
                    self.definitions[index].root = self.definitions[parent].root;
                    if !self.definitions[index].is_exact() && !self.definitions[parent].is_exact() {
                        self.definitions[index].ordinary_root = self.definitions[parent].ordinary_root;
                    }
                    self.definitions[parent].children.push(index);
                    if self.definitions[index].class.is_extension {
                        self.definitions[parent].extensions.push(index);
                    }
                }
                self.definitions[index].visible_namespaces = self.find_visible_namespaces(index);
            }
        }
    }
}
