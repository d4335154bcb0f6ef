//! The methods that give class variables their values, in the order that the resolver has found.
//!
//! A *step* is a run of variables of one class, with a method that assigns them. Most classes have
//! one, `initializeClassVariables`. A class gets more only if another's values must come between its own.

use crate::ast::Side;
use std::ops::Range;

use super::Lower;
use super::names::{Names, capitalise};
use crate::resolve::Program;
use crate::write::smalltalk::build::{answer, line, name, unary};
use crate::write::smalltalk::tree::{Form, Line, Method};

const CATEGORY: &str = "class initialization";

pub struct Step {
    pub class: usize,
    pub selector: String,
    /// Its part of [`Program::class_values`].
    values: Range<usize>,
    /// Tonel has no load script, and Pharo sends each class `initialize` in an order of its own. So
    /// there a step starts with these others, which lead on to all that it may need.
    calls: Vec<usize>,
    is_called: bool,
}

pub struct Steps {
    pub all: Vec<Step>,
    /// For each definition, its places in `all`.
    of_class: Vec<Vec<usize>>,
}

impl Steps {
    pub fn new(program: &Program, names: &Names) -> Self {
        let mut steps =
            Self { all: Vec::new(), of_class: vec![Vec::new(); program.classes.definitions.len()] };
        let (mut start, mut uncalled) = (0, Vec::<usize>::new());
        for run in program.class_values.chunk_by(|a, b| a.class == b.class) {
            let (class, index) = (run[0].class, steps.all.len());
            let selector = match steps.of_class[class].len() {
                0 => names.unmentioned("initializeClassVariables"),
                earlier => names.unmentioned(&format!("initializeClassVariablesPart{}", earlier + 1)),
            };
            let has_needs = run.iter().any(|value| value.has_needs);
            let calls = if has_needs { std::mem::take(&mut uncalled) } else { Vec::new() };
            calls.iter().for_each(|&called| steps.all[called].is_called = true);
            if has_needs || run.iter().any(|value| value.is_needed) {
                uncalled.push(index);
            }
            steps.all.push(Step {
                class,
                selector,
                values: start..start + run.len(),
                calls,
                is_called: false,
            });
            steps.of_class[class].push(index);
            start += run.len();
        }
        steps
    }
}

impl<'t> Lower<'t, '_> {
    /// Adds the methods that make the `assignments` of a class's variables, and what they need.
    pub(super) fn class_values(
        &self,
        class: usize,
        assignments: &[Line<'t>],
        variables: &mut Vec<&'t str>,
        methods: &mut Vec<Method<'t>>,
    ) {
        let (build, whole) = (self.build, self.whole);
        let own = &whole.steps.of_class[class];
        for (number, step) in own.iter().map(|&index| &whole.steps.all[index]).enumerate() {
            let mut lines = Vec::new();
            if whole.settings.is_tonel() {
                if step.is_called {
                    let flag = self.loaded_flag(class, number);
                    variables.push(flag);
                    lines.push(build.when(name(flag), "ifNotNil", &[answer(name("self"))]));
                    lines.push(line(build.assign(flag, name("true"))));
                }
                lines.extend(step.calls.iter().map(|&called| self.call(called)));
            }
            lines.extend(
                whole.program.class_values[step.values.clone()].iter().map(|value| assignments[value.place]),
            );
            methods.insert(number, build.method(Side::Class, Form::Unary(&step.selector), CATEGORY, &lines));
        }
        if whole.settings.is_tonel() && !own.is_empty() {
            let calls: Vec<_> = own.iter().map(|&step| self.call(step)).collect();
            let is_initialize = |method: &&mut Method| {
                method.side == Side::Class && matches!(method.pattern, Form::Unary("initialize"))
            };
            match methods.iter_mut().find(is_initialize) {
                Some(method) => *method = build.prepend(&calls, *method),
                None => methods.push(build.method(Side::Class, Form::Unary("initialize"), CATEGORY, &calls)),
            }
        }
    }

    fn call(&self, step: usize) -> Line<'t> {
        let step = &self.whole.steps.all[step];
        let class = self.whole.program.classes.definitions[step.class].class.name.text;
        line(self.build.send(name(class), &[unary(&step.selector)]))
    }

    /// The class variable that tells whether a step has been taken.
    fn loaded_flag(&self, class: usize, step: usize) -> &'t str {
        let class = capitalise(self.whole.program.classes.definitions[class].class.name.text);
        let part = if step == 0 { String::new() } else { format!("Part{}", step + 1) };
        self.build.text(&self.whole.names.unmentioned(&format!("{class}{part}Loaded")))
    }
}
