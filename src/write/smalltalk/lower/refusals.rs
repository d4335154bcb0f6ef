//! Warns of what stc passes on as it is, and the dialect's compiler would refuse.
//!
//! Nearly all of it is in exact files: in ordinary ones it is an error, or the lowering works round it.

use rustc_hash::FxHashMap;

use crate::ast::{FieldKind, Side, is_capitalised, is_operator, is_reserved};
use crate::diagnostic::Report;
use crate::diagnostic::catalogue::refusals;
use crate::resolve::message::Signature;
use crate::resolve::{Inherited, Program, Variable, VariableKind};
use crate::write::smalltalk::Settings;
use crate::write::smalltalk::dialect::Dialect;

pub fn check(program: &Program, settings: &Settings, reports: &mut Vec<Report>) {
    let dialect = settings.dialect;
    let mut stock = StockVariables { program, dialect, known: FxHashMap::default() };
    for variable in program.bindings.variables.iter().filter(|variable| variable.is_exact) {
        reports.extend(check_variable(variable, &mut stock));
    }
    // With an index, the check of the image's names has these.
    for used in program.bindings.inherited.iter().filter(|_| settings.index.is_none()) {
        reports.extend(check_inherited(used, &mut stock));
    }
    for definition in program.classes.definitions.iter().filter(|definition| definition.is_exact()) {
        let name = definition.class.name;
        if dialect.is_strict_about_case && !definition.class.is_extension && !is_capitalised(name.text) {
            reports.push(refusals::no_capital(name.span, name.text, dialect.name));
        }
        for (side, method) in definition.class.methods().filter(|(_, method)| is_operator(method.name.text)) {
            if let Signature::Binary(operator) = definition.signature(side, method)
                && !(dialect.spells_operator)(operator)
            {
                reports.push(refusals::selector(method.name.span, operator, dialect.name));
            }
        }
    }
    let spells_all = dialect.allows_reserved_selectors && (dialect.spells_operator)("|-!");
    for file in (0..program.files.len()).filter(|&file| !spells_all && program.files[file].is_exact()) {
        program.each_send(file, |send| {
            let selector = send.selector();
            let is_refused = match is_operator(&selector) {
                true => !(dialect.spells_operator)(&selector),
                false => !dialect.allows_reserved_selectors && is_reserved(&selector),
            };
            reports.extend(is_refused.then(|| refusals::selector(send.span(), &selector, dialect.name)));
        });
    }
}

/// The variables that the program's classes inherit from the stock image.
struct StockVariables<'p, 'a> {
    program: &'p Program<'a>,
    dialect: &'static Dialect,
    known: FxHashMap<&'a str, Vec<&'static str>>,
}

impl StockVariables<'_, '_> {
    /// Whether one side of a definition inherits `name` in some version. `None` if that is not known.
    fn has(&mut self, definition: usize, side: Side, name: &str) -> Option<bool> {
        let (system, outside) = (self.dialect.system, self.program.classes.outside(definition));
        let class = match side {
            Side::Instance if system.has(outside) || outside == "nil" => outside,
            // The tables have no class-instance variables, and these two have none.
            Side::Class if matches!(outside, "Object" | "nil") => "Class",
            _ => return None,
        };
        Some(self.known.entry(class).or_insert_with(|| system.variables(class)).contains(&name))
    }
}

fn check_variable(variable: &Variable, stock: &mut StockVariables) -> Option<Report> {
    let (&Variable { span, name, kind, .. }, dialect) = (variable, stock.dialect);
    let hidden = variable.hides.map(|index| &stock.program.bindings.variables[index as usize]);
    let is_local = |kind| matches!(kind, VariableKind::Argument | VariableKind::Temporary);
    match kind {
        VariableKind::Argument if variable.is_assigned => {
            Some(refusals::assigned_argument(span, name, dialect.name))
        }
        VariableKind::Field(FieldKind::Class) => (dialect.is_strict_about_case && !is_capitalised(name))
            .then(|| refusals::no_capital(span, name, dialect.name)),
        _ if dialect.allows_shadowing => None,
        VariableKind::Field(_) => {
            let (definition, side) = variable.home?;
            let is_taken = hidden.is_some_and(|hidden| hidden.kind == kind)
                || stock.has(definition as usize, side, name)?;
            is_taken.then(|| refusals::shadowing(span, name, dialect.name))
        }
        _ => hidden
            .filter(|hidden| is_local(hidden.kind))
            .map(|_| refusals::shadowing(span, name, dialect.name)),
    }
}

fn check_inherited(
    &Inherited { name, definition, side }: &Inherited,
    stock: &mut StockVariables,
) -> Option<Report> {
    let (program, dialect) = (stock.program, stock.dialect);
    let classes = &program.classes;
    let may_be_elsewhere = || {
        dialect.lower_case_globals.contains(&name.text)
            || program.bindings.made_globals.contains(name.text)
            || classes.definitions[definition].has_unseen_variables
    };
    (!stock.has(definition, side, name.text)? && !may_be_elsewhere())
        .then(|| refusals::undeclared(name.span, name.text, classes.outside(definition), dialect.name))
}
