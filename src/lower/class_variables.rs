//! When class variables get their values.
//!
//! A class with such values has an `initializeClassVariables`. It is sent after those of its
//! superclasses, and of the classes that the values name, wherever these stand in the source.

use super::Lower;
use super::build::{answer, line, name, unary};
use super::names::capitalise;
use crate::resolve::{Program, words_of};
use crate::smalltalk::tree::{Form, Line, Method};
use crate::syntax::ast::Side;

pub const SELECTOR: &str = "initializeClassVariables";

pub struct ClassValues {
    /// The definitions that have values, in the order in which to assign them.
    pub order: Vec<usize>,
    /// For each definition, those whose values come before its own.
    needs: Vec<Vec<usize>>,
    is_needed: Vec<bool>,
}

impl ClassValues {
    pub fn new(program: &Program) -> Self {
        let (classes, definitions) = (&program.classes, &program.classes.definitions);
        let values = |index: usize| {
            let fields = definitions[index].class.fields().filter(|&(side, _)| side == Side::Class);
            fields.filter_map(|(_, field)| field.value.as_ref())
        };
        // For each definition, the nearest one from itself upwards that has values.
        let mut nearest = vec![None; definitions.len()];
        for &index in &classes.order {
            nearest[index] =
                values(index).next().map(|_| index).or_else(|| nearest[definitions[index].parent?]);
        }
        let mut this = Self {
            order: Vec::new(),
            needs: vec![Vec::new(); nearest.len()],
            is_needed: vec![false; nearest.len()],
        };
        let with_values = || classes.order.iter().copied().filter(|&index| nearest[index] == Some(index));
        for index in with_values() {
            let text = program.files[definitions[index].file].text;
            let named = values(index)
                .flat_map(|value| words_of(text.get(value.span)))
                .filter_map(|word| classes.find(word));
            for other in definitions[index].parent.into_iter().chain(named).filter_map(|other| nearest[other])
            {
                if other != index && !this.needs[index].contains(&other) {
                    this.needs[index].push(other);
                    this.is_needed[other] = true;
                }
            }
        }

        let mut is_seen = vec![false; nearest.len()];
        let mut steps: Vec<_> = with_values().map(|index| (index, false)).collect();
        steps.reverse();
        while let Some((index, is_ready)) = steps.pop() {
            if is_ready {
                this.order.push(index);
            } else if !std::mem::replace(&mut is_seen[index], true) {
                steps.push((index, true));
                steps.extend(this.needs[index].iter().rev().map(|&other| (other, false)));
            }
        }
        this
    }
}

impl<'t> Lower<'t, '_> {
    /// Adds the method that assigns `values`, and what it needs, to a class.
    pub(super) fn class_values(
        &self,
        index: usize,
        values: &[Line<'t>],
        variables: &mut Vec<&'t str>,
        methods: &mut Vec<Method<'t>>,
    ) {
        if values.is_empty() {
            return;
        }
        let (build, whole) = (self.build, self.whole);
        let selector = build.text(&whole.names.unmentioned(SELECTOR));
        let class = |index: usize| whole.program.classes.definitions[index].class.name.text;
        let call = |index| line(build.send(name(class(index)), &[unary(selector)]));
        let mut lines = Vec::new();
        // Tonel has no load script, and Pharo sends `initialize` in an order of its own.
        if whole.settings.tonel {
            if whole.class_values.is_needed[index] {
                let flag =
                    build.text(&whole.names.unmentioned(&format!("{}Loaded", capitalise(class(index)))));
                variables.push(flag);
                lines.push(build.when(name(flag), "ifNotNil", &[answer(name("self"))]));
                lines.push(line(build.assign(flag, name("true"))));
            }
            lines.extend(whole.class_values.needs[index].iter().copied().map(call));
            match methods
                .iter_mut()
                .find(|method| method.class_side && matches!(method.pattern, Form::Unary("initialize")))
            {
                Some(method) => *method = build.prepend(call(index), *method),
                None => methods.push(build.method(
                    true,
                    Form::Unary("initialize"),
                    "class initialization",
                    &[call(index)],
                )),
            }
        }
        lines.extend(values);
        methods.insert(0, build.method(true, Form::Unary(selector), "class initialization", &lines));
    }
}
