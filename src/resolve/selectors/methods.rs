//! Who understands what, in the program, the prelude and the image together.

use std::borrow::Cow;
use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Library;
use crate::ast::{Expr, ExprKind, Method, Name, Side};
use crate::image::index::Owner;
use crate::resolve::Program;
use crate::resolve::classes::{Classes, Definition};
use crate::resolve::sends::Home;
use crate::source::Span;

/// The methods that lowering may add to any class.
const GENERATED: [&str; 3] = ["initializeVariables", "initializeClassVariables", "initializeOnce"];

/// A method of the program, or an accessor.
pub struct Defined<'a> {
    pub selector: String,
    pub home: Home,
    pub maker: Maker<'a>,
}

#[derive(Clone, Copy)]
pub enum Maker<'a> {
    Method(&'a Method<'a>),
    Variable(&'a Name<'a>),
}

impl Defined<'_> {
    /// Its name, or that of its variable.
    pub fn span(&self) -> Span {
        match self.maker {
            Maker::Method(method) => method.name.span,
            Maker::Variable(name) => name.span,
        }
    }
}

impl<'a> Program<'a> {
    pub fn defined_methods(&self, definition: usize) -> Vec<Defined<'a>> {
        let own = &self.classes.definitions[definition];
        let method = |(side, method)| Defined {
            selector: own.signature(side, method).to_string(),
            home: Home { definition, side },
            maker: Maker::Method(method),
        };
        let mut all: Vec<Defined> = own.class.methods().map(method).collect();
        for (kind, field) in own.class.fields() {
            let (home, maker) = (Home { definition, side: kind.side() }, Maker::Variable(&field.name));
            all.extend(field.accessor_selectors().map(|selector| Defined { selector, home, maker }));
        }
        all
    }

    /// The name by which any code can find the class that a definition gives methods to.
    pub fn class_paths(&self) -> Vec<Cow<'_, str>> {
        let definitions = &self.classes.definitions;
        let extended =
            |index: usize| definitions[index].parent.filter(|_| definitions[index].class.is_extension);
        (0..definitions.len()).map(|index| definitions[extended(index).unwrap_or(index)].path()).collect()
    }
}

/// What is known of the class of a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Receiver<'a> {
    Exactly(Owner<'a>),
    /// This, or any class below it.
    KindOf(Owner<'a>),
}

impl<'a> Receiver<'a> {
    pub fn owner(self) -> Owner<'a> {
        let (Self::Exactly(owner) | Self::KindOf(owner)) = self;
        owner
    }
}

/// A class and all that it inherits from.
struct Lineage<'a> {
    owners: Vec<Owner<'a>>,
    /// All the methods of each are known.
    is_whole: bool,
    /// One of them may answer any message.
    has_proxy: bool,
}

/// For each definition, whether it or one that it inherits from passes the `test`.
fn in_lineage(classes: &Classes, test: impl Fn(&Definition) -> bool) -> Vec<bool> {
    let mut passes = vec![false; classes.definitions.len()];
    for &index in &classes.order {
        let definition = &classes.definitions[index];
        passes[index] = test(definition) || definition.parent.is_some_and(|parent| passes[parent]);
    }
    passes
}

pub struct Methods<'a> {
    pub(super) program: &'a Program<'a>,
    library: &'a Library<'a>,
    paths: &'a [Cow<'a, str>],
    /// Those of the program.
    own: FxHashMap<String, FxHashSet<Owner<'a>>>,
    /// Those of the prelude, and the others that the index lacks.
    added: FxHashMap<&'a str, Vec<Owner<'a>>>,
    lineages: RefCell<FxHashMap<Owner<'a>, Rc<Lineage<'a>>>>,
    /// For a selector, the classes that implement it or have a subclass that does.
    above_implementors: RefCell<FxHashMap<String, FxHashSet<Owner<'a>>>>,
    /// For each definition, whether a pool or a namespace may hide a global from it.
    may_hide_globals: Vec<bool>,
    /// The classes that implement `doesNotUnderstand:` in order to answer any message.
    proxies: FxHashSet<Owner<'a>>,
}

fn instances(class: &str) -> Owner<'_> {
    Owner { class, side: Side::Instance }
}

impl<'a> Methods<'a> {
    /// `paths` are the [`Program::class_paths`].
    pub fn new(program: &'a Program<'a>, paths: &'a [Cow<'a, str>], library: &'a Library<'a>) -> Self {
        let mut own: FxHashMap<String, FxHashSet<Owner>> = FxHashMap::default();
        for Defined { selector, home, .. } in
            (0..paths.len()).flat_map(|definition| program.defined_methods(definition))
        {
            own.entry(selector)
                .or_default()
                .insert(Owner { class: &paths[home.definition], side: home.side });
        }
        for selector in program.session.iter().flat_map(|earlier| &earlier.selectors) {
            own.entry(selector.clone()).or_default().insert(instances("Object"));
        }
        let mut added: FxHashMap<&str, Vec<Owner>> = FxHashMap::default();
        let later =
            library.assumed_selectors().chain(GENERATED).map(|selector| (selector, instances("Object")));
        for (selector, owner) in
            library.prelude.iter().map(|(selector, owner)| (selector.as_str(), *owner)).chain(later)
        {
            added.entry(selector).or_default().push(owner);
        }
        let may_hide_globals = in_lineage(&program.classes, |definition| {
            definition.attributes.namespace.is_some() || !definition.attributes.pools.is_empty()
        });
        let (lineages, above_implementors, proxies) = Default::default();
        let methods = Self {
            program,
            library,
            paths,
            own,
            added,
            lineages,
            above_implementors,
            may_hide_globals,
            proxies,
        };
        Self { proxies: methods.find_proxies().collect(), ..methods }
    }

    pub fn is_own(&self, selector: &str) -> bool {
        self.own.contains_key(selector)
    }

    pub fn is_defined(&self, selector: &str) -> bool {
        self.library.index.implementors(selector).len() > 0
            || self.is_own(selector)
            || self.added.contains_key(selector)
    }

    /// Every selector, some of them twice.
    pub fn selectors(&self) -> impl Iterator<Item = &str> {
        self.own
            .keys()
            .map(String::as_str)
            .chain(self.added.keys().copied())
            .chain(self.library.index.selectors())
    }

    pub fn implementors(&self, selector: &str) -> impl Iterator<Item = Owner<'a>> {
        self.outside(selector).chain(self.own.get(selector).into_iter().flatten().copied())
    }

    pub fn outside(&self, selector: &str) -> impl Iterator<Item = Owner<'a>> {
        self.library
            .index
            .implementors(selector)
            .chain(self.added.get(selector).into_iter().flatten().copied())
    }

    /// Whether it is one that a stock image has only in some application.
    pub fn is_obscure(&self, selector: &str) -> bool {
        !self.is_own(selector) && !self.outside(selector).any(|owner| self.library.is_core(owner.class))
    }

    pub fn is_own_class(&self, class: &str) -> bool {
        self.program.classes.find(class).is_some()
    }

    /// The superclass of a class, if all its own methods are known. It is `nil` for a root.
    fn superclass(&self, class: &str) -> Option<&'a str> {
        let Some(index) = self.program.classes.find(class) else {
            return self.library.index.superclass(class);
        };
        let own = &self.program.classes.definitions[index];
        let attributes = &own.attributes;
        let has_traits =
            attributes.is_trait.is_some() || !attributes.uses.is_empty() || !attributes.class_uses.is_empty();
        (!has_traits).then(|| own.parent.map_or(own.base(), |parent| &self.paths[parent]))
    }

    fn lineage(&self, start: Owner<'a>) -> Rc<Lineage<'a>> {
        let find = || {
            let (mut owners, mut next) = (Vec::new(), start);
            let is_whole = loop {
                owners.push(next);
                next = match (self.superclass(next.class), next.side) {
                    (Some("nil"), Side::Instance) => break true,
                    _ if owners.len() == MOST_ANCESTORS => break false,
                    (None, _) => break false,
                    (Some("nil"), Side::Class) => instances("Class"),
                    (Some(class), side) => Owner { class, side },
                };
            };
            Lineage { has_proxy: owners.iter().any(|owner| self.proxies.contains(owner)), owners, is_whole }
        };
        Rc::clone(self.lineages.borrow_mut().entry(start).or_insert_with(|| Rc::new(find())))
    }

    /// What `value` surely is, if all that it understands is known.
    pub fn receiver(&self, value: &Expr<'a>, home: Option<Home>) -> Option<Receiver<'a>> {
        let own = || home.map(|home| self.owner(home));
        let class = match value.ungrouped().kind() {
            ExprKind::Integer(_) => "Integer",
            ExprKind::Float(_) => "Float",
            ExprKind::Numeral(_) => "Number",
            ExprKind::String(_) => "String",
            ExprKind::Symbol(_) => "Symbol",
            ExprKind::Character(_) => "Character",
            ExprKind::ByteArray(_) => return self.known(Receiver::Exactly(instances("ByteArray"))),
            ExprKind::LiteralArray(_) | ExprKind::Array(_) => return self.instance_of("Array"),
            ExprKind::Dictionary(_) => return self.instance_of("Dictionary"),
            ExprKind::Block(_) => self.library.block_class(),
            ExprKind::Name(name) if self.program.is_free(name) => match name.text {
                "nil" => "UndefinedObject",
                "true" | "false" => "Boolean",
                "self" => return self.known(Receiver::KindOf(own()?)),
                "super" => return self.known(Receiver::Exactly(*self.lineage(own()?).owners.get(1)?)),
                class => {
                    return self.known(Receiver::Exactly(Owner {
                        class: self.class_named(class, home)?,
                        side: Side::Class,
                    }));
                }
            },
            _ => return None,
        };
        self.known(Receiver::KindOf(instances(class)))
    }

    pub fn instance_of(&self, class: &'a str) -> Option<Receiver<'a>> {
        let (class, side) = Side::split(class);
        self.known(Receiver::Exactly(Owner { class, side }))
    }

    pub fn class_named(&self, name: &'a str, home: Option<Home>) -> Option<&'a str> {
        let classes = &self.program.classes;
        let own = classes.seen_from(name, home.map(|home| home.definition));
        let is_plain = || home.is_none_or(|home| !self.may_hide_globals[home.definition]);
        own.map(|index| &*self.paths[index])
            .or_else(|| (!self.program.bindings.made_globals.contains(name) && is_plain()).then_some(name))
    }

    /// `receiver`, unless some ancestor is not known or may answer any message.
    fn known(&self, receiver: Receiver<'a>) -> Option<Receiver<'a>> {
        let lineage = self.lineage(receiver.owner());
        (lineage.is_whole && !lineage.has_proxy).then_some(receiver)
    }

    fn find_proxies(&self) -> impl Iterator<Item = Owner<'a>> {
        let outside = self
            .outside(CATCH_ALL)
            .filter(|owner| !matches!(owner.class, "Object" | "ProtoObject" | "UndefinedObject"));
        outside.chain(self.own.get(CATCH_ALL).into_iter().flatten().copied())
    }

    pub fn has_own_proxy(&self) -> bool {
        self.is_own(CATCH_ALL)
    }

    pub fn owner(&self, home: Home) -> Owner<'a> {
        Owner { class: &self.paths[home.definition], side: home.side }
    }

    /// Whether a method of `owner` may be the one that runs for `receiver`.
    pub fn may_serve(&self, owner: Owner<'a>, receiver: Receiver<'a>) -> bool {
        self.lineage(receiver.owner()).owners.contains(&owner)
            || matches!(receiver, Receiver::KindOf(_))
                && self.lineage(owner).owners.contains(&receiver.owner())
    }

    pub fn understands(&self, receiver: Receiver<'a>, selector: &str) -> bool {
        let (lineage, own) = (self.lineage(receiver.owner()), self.own.get(selector));
        own.is_some_and(|own| lineage.owners.iter().any(|owner| own.contains(owner)))
            || self.outside(selector).any(|owner| lineage.owners.contains(&owner))
            || matches!(receiver, Receiver::KindOf(_))
                && self.is_implemented_below(receiver.owner(), selector)
    }

    fn is_implemented_below(&self, owner: Owner<'a>, selector: &str) -> bool {
        let mut known = self.above_implementors.borrow_mut();
        let above = known.entry(selector.into()).or_insert_with(|| {
            let mut above = FxHashSet::default();
            for implementor in self.implementors(selector) {
                above.extend(&self.lineage(implementor).owners);
            }
            above
        });
        above.contains(&owner)
    }
}

const CATCH_ALL: &str = "doesNotUnderstand:";
/// An index may be wrong, and have a cycle.
const MOST_ANCESTORS: usize = 200;
