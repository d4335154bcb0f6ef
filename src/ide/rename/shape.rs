//! What no renaming may change. The resolver is asked for it before and after, so that none of its
//! rules about scopes, namespaces or the order of loading is repeated here.

use super::plan::NewNames;
use crate::ast::{Expr, ExprKind, FieldKind, Link, is_operator};
use crate::ide::analysis::Analysis;
use crate::ide::mentions::{Meaning, Mention};
use crate::pipeline::Destination;
use crate::resolve::initial_values::Value;
use crate::resolve::{Load, VariableKind};
use crate::write::smalltalk::lower::checks;

pub struct Shape {
    /// What each mention in turn stands for.
    referents: Vec<Referent>,
    /// For each variable, whether it hides another.
    hiding: Vec<bool>,
    errors: usize,
    loads: Vec<Load>,
    /// The class variables whose values may have effects, in the order in which they get them. Each has
    /// the subclasses that work out a value of their own, in theirs.
    effects: Vec<(Option<usize>, Vec<usize>)>,
}

#[derive(PartialEq)]
enum Referent {
    Variable(usize),
    Class(usize),
    Global(String),
    Selector(String),
}

impl Shape {
    /// What a new name does wrong, if the program has this shape with it and should have the `wanted` one.
    pub fn difference(&self, wanted: &Self) -> Option<&'static str> {
        let hides_more = self.hiding.len() != wanted.hiding.len()
            || self.hiding.iter().zip(&wanted.hiding).any(|(now, before)| now > before);
        if self.referents != wanted.referents || hides_more || self.errors > wanted.errors {
            Some("would clash with a name that is there already")
        } else if self.loads != wanted.loads {
            Some("would change the order in which the files load")
        } else if self.effects != wanted.effects {
            Some("would change the order in which class variables get their values")
        } else {
            None
        }
    }
}

impl<'a> Analysis<'a> {
    /// The shape that the program should have once it has the `new` names.
    pub(super) fn shape(&self, mentions: &[Mention<'a>], new: &NewNames<'a>) -> Shape {
        let program = self.program;
        let referent = |mention: &Mention<'a>| match &mention.meaning {
            Meaning::Variable(index) => Referent::Variable(*index),
            Meaning::Global(path) => {
                program.classes.find(path).map_or_else(|| Referent::Global((*path).into()), Referent::Class)
            }
            Meaning::Selector(old) => {
                Referent::Selector(new.get(&mention.meaning).map_or(&**old, String::as_str).into())
            }
        };
        let mut reports = Vec::new();
        if let Ok(settings) = self.options.for_smalltalk(Destination::File) {
            checks::check(program, &settings, &mut reports);
        }
        let syntax_errors =
            (0..program.files.len()).map(|file| self.workspace.tree(file).syntax_errors.len());
        let with_effects = program.class_values.iter().filter(|value| self.may_have_effects(value));
        Shape {
            referents: mentions.iter().filter(|mention| !mention.is_symbol()).map(referent).collect(),
            hiding: program.bindings.variables.iter().map(|variable| variable.hides.is_some()).collect(),
            errors: self.error_count
                + syntax_errors.sum::<usize>()
                + reports.iter().filter(|report| report.is_error()).count(),
            loads: program.loads.clone(),
            effects: with_effects
                .map(|value| (value.declaration.name.variable(), self.subclasses_with(value)))
                .collect(),
        }
    }

    /// False for literals, arithmetic and new collections, which may be worked out in any order.
    fn may_have_effects(&self, value: &Value<'a>) -> bool {
        let only_makes = |link: &Link| {
            link.message().is_some_and(|(selector, _)| matches!(selector, "" | "new" | "with" | "withAll"))
        };
        let is_plain = |expr: &Expr| match expr.kind() {
            ExprKind::Chain(chain) => chain.links.iter().all(only_makes),
            ExprKind::Binary(binary) => {
                binary.rest.iter().all(|(operator, _)| is_operator(operator.text) && operator.text != "<<")
            }
            ExprKind::Assignment(_) | ExprKind::Cascade(_) | ExprKind::Verbatim(_) => false,
            _ => true,
        };
        let mut parts = value.declaration.value.iter().flat_map(Expr::descendants);
        !value.is_constant() && (value.has_needs || !parts.all(is_plain))
    }

    /// The classes that inherit a class-instance variable. Those with one superclass go by their names.
    fn subclasses_with(&self, value: &Value<'a>) -> Vec<usize> {
        let (classes, variable) = (&self.program.classes, self.program.variable(&value.declaration.name));
        let is_inherited =
            variable.is_some_and(|it| it.kind == VariableKind::Field(FieldKind::ClassInstance));
        let (mut all, mut done) = (Vec::from_iter(is_inherited.then_some(value.class)), 0);
        while let Some(&class) = all.get(done) {
            let first = all.len();
            all.extend(classes.subclasses(class));
            all[first..].sort_by_key(|&subclass| classes.definitions[subclass].path());
            done += 1;
        }
        all
    }
}
