//! Mistakes among the members of one class.

use rustc_hash::{FxHashMap, FxHashSet};

use super::message::{self, Signature};
use crate::ast::{Class, FieldKind, MemberKind, Notation, Side};
use crate::diagnostic::Report;
use crate::diagnostic::catalogue::{annotations, names as errors};
use crate::source::Span;

/// Checks the order of a class's members, and that each selector is well formed and defined once.
pub fn check(class: &Class, notation: Notation, reports: &mut Vec<Report>) {
    let mut defined: FxHashMap<(Side, String), Span> = FxHashMap::default();
    let mut define = |side, selector: String, span| {
        let first = *defined.entry((side, selector.clone())).or_insert(span);
        (first != span && !notation.is_exact()).then(|| errors::method_defined_twice(span, &selector, first))
    };
    let mut declared = FxHashSet::default();
    let mut first_var = None;
    for member in class.members {
        match &member.kind {
            MemberKind::Annotation(_) => {}
            MemberKind::Fields(..) if class.is_extension => {
                reports.push(errors::variable_in_extension(member.span))
            }
            MemberKind::Fields(kind, fields) => {
                if notation.is_exact() && *kind != FieldKind::Class {
                    let values = fields.iter().filter_map(|field| field.value.as_ref());
                    reports.extend(values.map(|value| annotations::value_in_exact_file(value.span())));
                }
                match (kind, first_var) {
                    (FieldKind::Class, Some(var)) if !notation.is_exact() => {
                        reports.push(errors::classvar_after_var(member.span, var))
                    }
                    (FieldKind::Instance, None) => first_var = Some(member.span),
                    _ => {}
                }
                // A variable that is declared twice gets that error, and none for its accessors.
                for field in fields.iter().filter(|field| declared.insert((member.side, field.name.text))) {
                    reports.extend(
                        field
                            .accessor_selectors()
                            .filter_map(|selector| define(member.side, selector, field.name.span)),
                    );
                }
            }
            MemberKind::Method(method) => {
                let span = method.name.span;
                let factory = || {
                    message::is_constructor(method, member.side, notation)
                        .then(|| "primaryFactoryMethod".to_owned())
                };
                reports.extend(
                    message::check_selector(&method.name, method.block.parameters.len())
                        .or_else(|| {
                            define(
                                member.side,
                                Signature::of(method, member.side, notation).to_string(),
                                span,
                            )
                        })
                        .or_else(|| define(Side::Class, factory()?, span)),
                );
            }
        }
    }
}
