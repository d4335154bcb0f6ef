//! How `new` gives instance variables their values and then sends `initialize`, each exactly once.
//!
//! Each class with initial values gets an `initializeVariables` that starts with its superclass's.
//! The root of each tree of classes gets the rest:
//!
//! - Below Object, `new` does it all itself, starting from `basicNew`.
//! - Below any other outside class, `new` has to be left to that class, which may or may not send
//!   `initialize`. A flag in the instance then tells whether the work has been done.

use super::Lower;
use super::build::{answer, line, message, name, node, unary};
use super::names::Names;
use crate::resolve::Program;
use crate::resolve::classes::Definition;
use crate::smalltalk::dialect::Dialect;
use crate::smalltalk::tree::{Expr, Form, Kind, Line, Method, Origin};
use crate::syntax::ast::{Class, Link, Side};

const CATEGORY: &str = "initialization";

#[derive(Default)]
pub struct Construction {
    /// The selector of `initializeVariables`, if the tree has that method.
    values: Option<String>,
    /// The flag's name and the selector of `initializeOnce`, if the tree needs them.
    guard: Option<(String, String)>,
    makes_new: bool,
    /// Instance variables have to be carried over when the collection grows.
    survives_growth: bool,
}

fn defines(class: &Class, side: Side, selector: &str) -> bool {
    class.methods().any(|(own, method)| {
        own == side && method.name.text == selector && method.block.parameters.is_empty()
    })
}

impl Construction {
    pub fn of_all(program: &Program, names: &Names, dialect: &Dialect) -> Vec<Self> {
        let definitions = &program.classes.definitions;
        // For each root: whether its tree has variables, initial values, and an `initialize`.
        let mut has = vec![(false, false, false); definitions.len()];
        for definition in definitions {
            let (variables, values, initialize) = &mut has[definition.root];
            for (_, field) in definition.class.fields().filter(|&(side, _)| side == Side::Instance) {
                (*variables, *values) = (true, *values || field.value.is_some());
            }
            *initialize |= defines(definition.class, Side::Instance, "initialize");
        }
        let construction = |(root, (variables, values, initialize)): (&Definition, _)| {
            if root.class.is_extension {
                return Self::default();
            }
            let (base, class) = (root.base(), names.spell(root.class.name.text));
            let is_guarded = base != "Object" && (values || initialize);
            let flag = || {
                names.unmentioned(&format!("{}{}Initialized", class[..1].to_ascii_lowercase(), &class[1..]))
            };
            let grows = || {
                ["OrderedCollection", "HashedCollection"]
                    .iter()
                    .any(|kind| names.system().inherits_from(base, kind))
            };
            Self {
                values: (values || is_guarded).then(|| names.unmentioned("initializeVariables")),
                guard: is_guarded.then(|| (flag(), names.unmentioned("initializeOnce"))),
                makes_new: values || is_guarded || initialize && !dialect.new_sends_initialize,
                survives_growth: dialect.grows_by_copying
                    && (variables || is_guarded)
                    && base != "Object"
                    && grows(),
            }
        };
        definitions.iter().zip(has).map(construction).collect()
    }

    /// The instance variable that a root needs beside its own.
    pub fn flag(&self) -> Option<&str> {
        self.guard.as_ref().map(|(flag, _)| flag.as_str())
    }

    /// What a `super.new` with so many arguments becomes on the class side of the root.
    pub(super) fn super_new<'t, 'a>(
        &'t self,
        lower: &mut Lower<'t, 'a>,
        link: &'a Link<'a>,
        arguments: usize,
    ) -> Option<Expr<'t>> {
        let made = match &self.guard {
            Some((_, once)) => {
                let new = message(lower.link(link));
                lower.build.send(name("super"), &[new, unary(once)])
            }
            None if self.makes_new && arguments == 0 => self.new_instance(lower),
            None => return None,
        };
        Some(Expr { origin: Origin::at(link.span.start), ..made })
    }

    fn new_instance<'t>(&'t self, lower: &Lower<'t, '_>) -> Expr<'t> {
        let build = lower.build;
        match &self.guard {
            Some((_, once)) => build.send(name("super"), &[unary("new"), unary(once)]),
            None => {
                let steps: Vec<_> =
                    self.values.iter().map(String::as_str).chain(["initialize"]).map(unary).collect();
                build.cascade(build.send(name("self"), &[unary("basicNew")]), &steps)
            }
        }
    }

    /// Adds what a class needs to its `methods`. `values` assign its instance variables, and
    /// `outside` is its superclass if it is the root.
    pub(super) fn complete<'t>(
        &'t self,
        lower: &Lower<'t, '_>,
        outside: Option<&'t str>,
        values: &[Line<'t>],
        methods: &mut Vec<Method<'t>>,
    ) {
        let build = lower.build;
        let find = |methods: &[Method], class_side, selector: &str| {
            methods
                .iter()
                .position(|method| method.class_side == class_side && method.pattern.to_string() == selector)
        };
        let to = |receiver, selector| line(build.send(name(receiver), &[unary(selector)]));
        // `super selector`, for a superclass that may or may not have it.
        let if_inherited = |superclass, selector| {
            let test = build
                .send(name(superclass), &[build.keyword(&[("canUnderstand", node(Kind::Symbol(selector)))])]);
            build.when(test, "ifTrue", &[to("super", selector)])
        };
        let mut added = Vec::new();
        let mut add = |class_side, pattern, category, lines: &[Line<'t>]| {
            added.push(build.method(class_side, pattern, category, lines))
        };

        if outside.is_some() && self.makes_new && find(methods, true, "new").is_none() {
            add(true, Form::Unary("new"), "instance creation", &[answer(self.new_instance(lower))]);
        }
        if let Some(selector) = self.values.as_deref().filter(|_| outside.is_some() || !values.is_empty()) {
            let inherited = match outside {
                None => Some(to("super", selector)),
                Some("Object") => None,
                Some(superclass) => {
                    (!lower.whole.names.system().has(superclass)).then(|| if_inherited(superclass, selector))
                }
            };
            let flag = outside.and(self.flag()).map(|flag| line(build.assign(flag, name("true"))));
            let lines: Vec<_> = inherited.into_iter().chain(flag).chain(values.iter().copied()).collect();
            add(false, Form::Unary(selector), CATEGORY, &lines);
        }
        let initialize = find(methods, false, "initialize");
        if let (Some((flag, once)), Some(selector)) = (&self.guard, &self.values) {
            let prepare = build.when(name(flag), "ifNil", &[to("self", selector)]);
            if let Some(index) = initialize {
                methods[index] = build.prepend(prepare, methods[index]);
            } else if let Some(superclass) = outside {
                let inherited = if lower.dialect.new_sends_initialize {
                    to("super", "initialize")
                } else {
                    if_inherited(superclass, "initialize")
                };
                add(false, Form::Unary("initialize"), CATEGORY, &[prepare, inherited]);
            }
            if outside.is_some() {
                let both = build.when(name(flag), "ifNil", &[to("self", selector), to("self", "initialize")]);
                add(false, Form::Unary(once), CATEGORY, &[both]);
            }
        } else if outside.is_some()
            && self.makes_new
            && initialize.is_none()
            && !lower.dialect.new_sends_initialize
        {
            add(false, Form::Unary("initialize"), CATEGORY, &[answer(name("self"))]);
        }
        if let Some(superclass) =
            outside.filter(|_| self.survives_growth && find(methods, false, "copyEmpty:").is_none())
        {
            added.push(copy_empty(lower, superclass));
        }
        methods.splice(0..0, added);
    }
}

/// A `copyEmpty:` that keeps the instance variables which the subclasses of `superclass` add.
fn copy_empty<'t>(lower: &Lower<'t, '_>, superclass: &'t str) -> Method<'t> {
    let build = lower.build;
    let [capacity, copy, index] =
        ["aCapacity", "aCopy", "anIndex"].map(|stem| build.text(&lower.whole.names.local(stem)));
    let first = build
        .send(name(superclass), &[unary("instSize"), message(Form::Binary("+", node(Kind::Integer("1"))))]);
    let last = build.send(name("self"), &[unary("class"), unary("instSize")]);
    let value = build.send(name("self"), &[build.keyword(&[("instVarAt", name(index))])]);
    let carry = build.send(name(copy), &[build.keyword(&[("instVarAt", name(index)), ("put", value)])]);
    let lines = [
        line(
            build.assign(copy, build.send(name("super"), &[build.keyword(&[("copyEmpty", name(capacity))])])),
        ),
        line(
            build.send(
                first,
                &[build.keyword(&[("to", last), ("do", build.block(&[index], &[line(carry)]))])],
            ),
        ),
        answer(name(copy)),
    ];
    let mut method =
        build.method(false, Form::Keyword(build.slice(&[("copyEmpty", capacity)])), "private", &lines);
    method.body.temporaries = build.slice(&[copy]);
    method.comment = Some("The collection grows by becoming this copy.");
    method
}
