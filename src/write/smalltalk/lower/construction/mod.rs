//! How a new instance gets its initial values and is then sent `initialize`, each exactly once.
//!
//! A *tree* is a class whose superclass is outside the program or in an exact file, its *root*, with all the program's
//! classes and extensions below it. Each class with initial values gets an `initializeVariables`
//! that starts with its superclass's. The root gets the rest, by one of the [`Scheme`]s.
//!
//! This module decides; [`methods`] and [`copies`] write.

mod copies;
mod methods;

use rustc_hash::FxHashSet;

use super::Settings;
use super::names::Names;
use crate::ast::{FieldKind, File, Side, words_of};
use crate::resolve::Program;
use crate::resolve::classes::Definition;
use crate::resolve::message::Signature;
use copies::Copies;
pub(super) use methods::Target;

#[derive(Default)]
pub struct Construction {
    scheme: Scheme,
    /// The selector of `initializeVariables`, if the tree has that method.
    values: Option<String>,
    initialize: Initialize,
    copies: Copies,
    /// The root has no superclass, so its instances understand only what the program gives them.
    is_below_nil: bool,
    /// Some class has a shape, so `new:` makes instances too.
    is_indexed: bool,
    /// It is taken as known that `initialize` answers its receiver.
    initialize_answers_self: bool,
}

#[derive(Default)]
enum Scheme {
    /// The outside class does all that there is to do.
    #[default]
    Inherited,
    /// It is known how the outside class makes a bare instance, so `new` does the rest itself.
    Direct(Allocation),
    /// The outside class has constructors of its own, which may call each other and may or may not
    /// send `initialize`. Each is wrapped, and a flag in the instance tells whether the work is done.
    Guarded(Guard),
}

#[derive(Clone, Copy)]
enum Allocation {
    BasicNew,
    /// The outside `new` sets up the instance, and never sends `initialize`.
    SuperNew,
}

struct Guard {
    flag: String,
    /// The selector of `initializeOnce`.
    once: String,
    /// The selectors that are wrapped, `new` among them.
    constructors: Vec<&'static str>,
    /// The outside class is not a stock one. It may have been translated apart, and so send
    /// `initializeVariables` without `initialize`. The flag is then false between the two.
    is_unknown: bool,
}

/// Which classes of a tree have an `initialize`.
#[derive(Default)]
enum Initialize {
    #[default]
    None,
    /// The root has one, or has to be given one.
    All,
    /// These do, with those below them. Each gets a `new` of its own.
    From(FxHashSet<usize>),
}

/// What some class or extension of a tree has.
#[derive(Clone, Default)]
struct Contents {
    variables: bool,
    values: bool,
    /// The classes that have an `initialize` and inherit none from the tree.
    initializers: FxHashSet<usize>,
    /// A class method that is `new` or may get past it.
    own_new: bool,
    shape: bool,
    /// An `initialize` that has a `^`.
    answering_initialize: bool,
    /// Beyond an exact class above it there is another tree, whose root does the copying for both.
    inherits_copies: bool,
}

fn has_own_new(definition: &Definition, program: &Program) -> bool {
    let text = program.files[definition.file].text;
    definition.class.methods().filter(|&(side, _)| side == Side::Class).any(|(side, method)| {
        let is_new = (method.name.text == "new" || definition.is_constructor(side, method))
            && matches!(definition.signature(side, method), Signature::Unary(_));
        is_new || words_of(text.get(method.block.span)).any(|word| word == "super")
    })
}

/// The contents of each tree, at the index of its root.
fn contents(program: &Program) -> Vec<Contents> {
    let definitions = &program.classes.definitions;
    let mut trees = vec![Contents::default(); definitions.len()];
    let mut has_initialize = vec![false; definitions.len()];
    for &index in program.classes.order.iter().filter(|&&index| !definitions[index].is_exact()) {
        let (definition, tree) = (&definitions[index], &mut trees[definitions[index].ordinary_root]);
        for (_, field) in definition.class.fields().filter(|&(kind, _)| kind == FieldKind::Instance) {
            tree.variables = true;
            tree.values |= field.value.is_some();
        }
        tree.answering_initialize |= definition.class.methods().any(|(_, method)| {
            method.name.text == "initialize"
                && program.files[definition.file].text.get(method.block.span).contains('^')
        });
        tree.shape |= definition.attributes.shape.is_some();
        tree.own_new |= has_own_new(definition, program);
        has_initialize[index] = definition.parent.is_some_and(|parent| has_initialize[parent]);
        if !has_initialize[index]
            && (definition.class.defines_unary("initialize")
                || program.classes.is_extended_with(index, "initialize"))
        {
            has_initialize[index] = true;
            tree.initializers.insert(index);
        }
    }
    let mut has_copies = vec![false; definitions.len()];
    for &index in &program.classes.order {
        let tree = &mut trees[index];
        tree.inherits_copies = definitions[index].parent.is_some_and(|parent| has_copies[parent]);
        has_copies[index] = tree.inherits_copies || tree.variables || !tree.initializers.is_empty();
    }
    trees
}

/// The selectors that make instances, given those of the outside class other than `new`.
fn wrapped(mut selectors: Vec<&'static str>, contents: &Contents) -> Vec<&'static str> {
    if contents.shape && !selectors.contains(&"new:") {
        selectors.push("new:");
    }
    [vec!["new"], selectors].concat()
}

impl Construction {
    /// One for each definition. Only those of the roots count.
    pub fn of_all(program: &Program, names: &Names, settings: &Settings) -> Vec<Self> {
        let mut all = Vec::new();
        for (definition, contents) in program.classes.definitions.iter().zip(contents(program)) {
            let is_root = definition.ordinary_root == all.len()
                && !definition.class.is_extension
                && !definition.is_exact()
                && definition.attributes.is_trait.is_none();
            all.push(if is_root {
                Self::new(definition, contents, names, settings, program)
            } else {
                Self::default()
            });
        }
        all
    }

    fn new(
        root: &Definition,
        mut contents: Contents,
        names: &Names,
        settings: &Settings,
        program: &Program,
    ) -> Self {
        let (base, class) = (root.base(), names.spell(root.class.name.text));
        let own_name = |end: &str| {
            names.unmentioned(&format!("{}{}{end}", class[..1].to_ascii_lowercase(), &class[1..]))
        };
        let values = || names.unmentioned("initializeVariables");
        // A later entry of a session may add a subclass or an `initialize` to any class.
        if program.session.is_some() {
            if program.has_earlier_class(base) {
                return Self { values: Some(values()), ..Self::default() };
            }
            (contents.variables, contents.values) = (true, true);
            contents.initializers.insert(root.ordinary_root);
        }

        let (dialect, has_initialize) = (settings.dialect, !contents.initializers.is_empty());
        let (is_below_nil, outside) = (base == "nil", program.classes.outside(root.ordinary_root));
        let system_initializes = dialect.new_sends_initialize && !is_below_nil;
        let allocation = match dialect.system.constructors(base).is_empty() {
            _ if root.parent.is_some() => None,
            _ if is_below_nil || dialect.system.is_plain(base) => Some(Allocation::BasicNew),
            true if !dialect.new_sends_initialize && dialect.system.inherits_from(base, "Exception") => {
                Some(Allocation::SuperNew)
            }
            _ => None,
        };
        let scheme = match allocation {
            // The system's `new` would send an `initialize` that is not there.
            Some(allocation) if is_below_nil && dialect.new_sends_initialize => Scheme::Direct(allocation),
            _ if !contents.values && !has_initialize => Scheme::Inherited,
            // The system's `new` answers what `initialize` does.
            Some(_)
                if !contents.values
                    && system_initializes
                    && !contents.shape
                    && !contents.answering_initialize =>
            {
                Scheme::Inherited
            }
            Some(allocation) => Scheme::Direct(allocation),
            None => Scheme::Guarded(Guard {
                flag: own_name("Initialized"),
                once: names.unmentioned("initializeOnce"),
                constructors: wrapped(dialect.system.constructors(outside), &contents),
                is_unknown: root.parent.is_some() || !dialect.system.has(base),
            }),
        };
        let initialize = match &scheme {
            Scheme::Direct(_) if system_initializes => Initialize::All,
            Scheme::Guarded(Guard { is_unknown: true, .. }) => Initialize::All,
            _ if !has_initialize => Initialize::None,
            Scheme::Direct(_)
                if !contents.own_new
                    && !contents.initializers.contains(&root.ordinary_root)
                    && !contents.shape =>
            {
                Initialize::From(std::mem::take(&mut contents.initializers))
            }
            _ => Initialize::All,
        };
        let is_whole = program.session.is_none() && !program.files.iter().any(File::is_exact);
        let is_guarded = matches!(scheme, Scheme::Guarded(_));
        let copies = match (contents.variables || is_guarded) && !contents.inherits_copies {
            true => Copies::below(outside, dialect, || own_name("IsMoving")),
            false => Copies::default(),
        };
        Self {
            scheme,
            values: (contents.values || is_guarded).then(values),
            initialize,
            copies,
            is_below_nil,
            is_indexed: contents.shape,
            initialize_answers_self: settings.direct
                && is_whole
                && base == "Object"
                && !contents.answering_initialize,
        }
    }

    /// The instance variables that a root needs beside its own.
    pub fn variables(&self) -> impl Iterator<Item = &str> {
        let flag = if let Scheme::Guarded(guard) = &self.scheme { Some(guard.flag.as_str()) } else { None };
        flag.into_iter().chain(self.copies.marker())
    }
}
