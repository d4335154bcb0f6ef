//! The methods that give class variables their values, in the order that the resolver has found.
//!
//! A *step* is a run of variables of one class, with a method that assigns them. Most classes have
//! one, `initializeClassVariables`. A class gets more only if another's values must come between its own.

use std::ops::Range;

use super::Lower;
use super::class::Members;
use super::names::{Names, capitalise};
use crate::ast::{FieldKind, Side};
use crate::resolve::initial_values::Value;
use crate::resolve::{Program, VariableKind};
use crate::write::smalltalk::build::{answer, line, name, node, unary};
use crate::write::smalltalk::tree::{Form, Kind, Line, Method};

const CATEGORY: &str = "class initialization";
/// In a session, the keyword by which a class gives a later subclass its class-instance variables.
pub const FOR_SUBCLASS: &str = "stcInitializeSubclass";
/// More classes than this are not listed by name.
const MOST_LISTED: usize = 100;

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

    pub fn of(&self, class: usize) -> impl Iterator<Item = &Step> {
        self.of_class[class].iter().map(|&index| &self.all[index])
    }
}

impl<'t, 'a> Lower<'t, 'a> {
    /// Adds the methods that assign the variables of the class side, and what they need.
    pub(super) fn class_values(&self, class: usize, members: &mut Members<'t>) {
        let (build, whole) = (self.build, self.whole);
        if whole.defines_values(class) {
            return;
        }
        let own = &whole.steps.of_class[class];
        let Members { class_variables: variables, class_values: assignments, methods, .. } = members;
        let mut helpers = Vec::new();
        for (number, step) in own.iter().map(|&index| &whole.steps.all[index]).enumerate() {
            let mut lines = Vec::new();
            if whole.settings.is_tonel() {
                if step.is_called {
                    let flag = self.loaded_flag(class, number);
                    variables.push(flag);
                    lines.push(build.when(name(flag), "ifNotNil", &[answer(name("self"))]));
                    lines.push(line(build.assign(flag, name("true"))));
                }
                lines.extend(step.calls.iter().map(|&called| self.call_step(called)));
            }
            for value in &whole.program.class_values[step.values.clone()] {
                let assignment = self.unless_kept(value, assignments[value.place]);
                let helper = self.helper(value, assignment);
                lines.push(helper.map_or(assignment, |helper| self.for_each_class(value, &helper)));
                helpers.extend(helper);
            }
            methods.insert(number, build.method(Side::Class, Form::Unary(&step.selector), CATEGORY, &lines));
        }
        let hook = self.subclass_hook(class, &helpers);
        methods.splice(own.len()..own.len(), helpers.into_iter().chain(hook));
        if whole.settings.is_tonel() && !own.is_empty() {
            let calls: Vec<_> = own.iter().map(|&step| self.call_step(step)).collect();
            let is_initialize = |method: &&mut Method| {
                method.side == Side::Class && matches!(method.pattern, Form::Unary("initialize"))
            };
            match methods.iter_mut().find(is_initialize) {
                Some(method) => *method = build.prepend(&calls, *method),
                None => methods.push(build.method(Side::Class, Form::Unary("initialize"), CATEGORY, &calls)),
            }
        }
    }

    /// When a session defines a class again, only the variables that are nil get their initial values.
    fn unless_kept(&self, value: &Value<'a>, assignment: Line<'t>) -> Line<'t> {
        if !self.whole.program.redefines(value.class) {
            return assignment;
        }
        let is_nil = self.build.send(name(self.variable(&value.declaration.name)), &[unary("isNil")]);
        self.build.when(is_nil, "ifTrue", &[assignment])
    }

    /// A method for the assignment of a class-instance variable, if more than one class must run it.
    fn helper(&self, value: &Value, assignment: Line<'t>) -> Option<Method<'t>> {
        let program = self.whole.program;
        let variable = program.variable(&value.declaration.name)?;
        let is_for_several =
            program.session.is_some() || program.classes.subclasses(value.class).next().is_some();
        (variable.kind == VariableKind::Field(FieldKind::ClassInstance) && is_for_several).then(|| {
            let is_lower_case = variable.name.starts_with(|c: char| c.is_ascii_lowercase());
            let own = if is_lower_case { capitalise(variable.name) } else { format!("_{}", variable.name) };
            let selector = self.build.text(&self.whole.names.unmentioned(&format!("setInitial{own}")));
            self.build.method(Side::Class, Form::Unary(selector), CATEGORY, &[assignment])
        })
    }

    /// Has a class and each class below it run a helper. They are listed if their order could show.
    fn for_each_class(&self, value: &Value, helper: &Method<'t>) -> Line<'t> {
        let (build, whole) = (self.build, self.whole);
        let mut classes = vec![value.class];
        for done in 0..MOST_LISTED {
            let Some(&next) = classes.get(done) else { break };
            let first = classes.len();
            classes.extend(whole.program.classes.subclasses(next));
            classes[first..].sort_by_key(|&class| whole.names.class(class));
        }
        let all = match value.is_constant() || whole.program.session.is_some() || classes.len() > MOST_LISTED
        {
            true => build.send(name("self"), &[unary("withAllSubclasses")]),
            false => {
                let names = classes.iter().map(|&class| name(self.full_name_of(class)));
                node(Kind::Array(build.0.alloc_slice_fill_iter(names)))
            }
        };
        let each = build.text(&whole.names.local("each"));
        let send = build.send(name(each), &[unary(build.text(&helper.pattern.to_string()))]);
        line(build.tell(all, &[("do", build.block(&[each], &[line(send)]))]))
    }

    fn subclass_hook(&self, class: usize, helpers: &[Method<'t>]) -> Option<Method<'t>> {
        let (build, whole) = (self.build, self.whole);
        whole.program.session.filter(|_| !helpers.is_empty())?;
        let (above, subclass) =
            (name(self.superclass_in_method(class)), build.text(&whole.names.local("aClass")));
        let has_hook =
            build.tell(above, &[("respondsTo", node(Kind::Symbol(build.text(&format!("{FOR_SUBCLASS}:")))))]);
        let inherited =
            build.when(has_hook, "ifTrue", &[line(build.tell(above, &[(FOR_SUBCLASS, name(subclass))]))]);
        let own = helpers.iter().map(|helper| {
            line(build.send(name(subclass), &[unary(build.text(&helper.pattern.to_string()))]))
        });
        let lines: Vec<_> = [inherited].into_iter().chain(own).collect();
        Some(build.method(
            Side::Class,
            Form::Keyword(build.slice(&[(FOR_SUBCLASS, subclass)])),
            CATEGORY,
            &lines,
        ))
    }

    fn call_step(&self, step: usize) -> Line<'t> {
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
