//! What the dialect would reject in a program that is right as C-Smalltalk.

use super::names::{Names, capitalise};
use crate::diagnostic::Report;
use crate::diagnostic::catalogue::{lints, targets as errors};
use crate::resolve::message::Signature;
use crate::resolve::{Program, is_capitalised};
use crate::smalltalk::dialect::Dialect;

pub fn check(program: &Program, names: &Names, dialect: &Dialect, reports: &mut Vec<Report>) {
    for class in program.classes.definitions.iter().map(|definition| definition.class) {
        let name = class.name;
        if class.is_extension {
        } else if dialect.is_strict_about_case && !is_capitalised(name.text) {
            reports.push(errors::lower_case_class(
                name.span,
                name.text,
                dialect.name,
                &capitalise(name.text),
            ));
        } else if names.system().has(name.text) && !dialect.spare_classes.contains(&name.text) {
            reports.push(lints::system_class(name.span, name.text, dialect.name));
        }
        for (side, method) in class.methods() {
            if let Signature::Binary(operator) = Signature::of(method, side, program.stsc3)
                && !(dialect.spells_operator)(operator)
            {
                reports.push(errors::unspellable_selector(method.name.span, operator, dialect.name));
            }
        }
    }
}
