//! The Smalltalk selectors that a program sends, from which functions get their names.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use crate::ast::Notation;
use crate::ast::{self, ExprKind, Link};
use crate::resolve::{Program, message};
use crate::write::batches::in_batches;

/// The selector that a link sends, or `None` for `f(x)`.
pub fn selector_of<'a>(link: &Link<'a>) -> Option<Cow<'a, str>> {
    match link.message() {
        None => Some("at:".into()),
        Some(("", arguments)) if !message::has_keywords(arguments) => None,
        Some((written, [])) => Some(written.into()),
        Some((written, arguments)) => Some(message::selector(written, arguments).into()),
    }
}

/// The selector that assigning to an index or a setter sends.
pub fn storing_selector<'a>(link: &Link) -> Cow<'a, str> {
    message::setter(link).map_or("at:put:".into(), |name| format!("{name}:").into())
}

pub fn selector_of_operator(operator: &str, notation: Notation) -> Cow<'_, str> {
    message::short_circuit(operator, notation).map_or_else(
        || message::operator_selector(operator, notation).into(),
        |keyword| format!("{keyword}:").into(),
    )
}

/// Every selector that the top-level statements might send.
pub fn selectors<'a>(program: &Program<'a>) -> FxHashSet<Cow<'a, str>> {
    let mut found = FxHashSet::from_iter(["at:put:".into()]);
    for file in program.files {
        let places: Vec<usize> = (0..file.items.len()).collect();
        let search = |batch: &[usize]| {
            let mut own = FxHashSet::default();
            let statements = batch.iter().filter_map(|&item| file.items[item].statement());
            let mut waiting: Vec<&ast::Expr> = statements.flat_map(ast::Statement::expressions).collect();
            while let Some(expr) = waiting.pop() {
                add_sent(expr, file.notation, &mut own);
                expr.push_parts(&mut waiting);
            }
            own
        };
        in_batches(&places, file.text.all.len(), search, |own| found.extend(own));
    }
    found
}

fn add_sent<'a>(expr: &ast::Expr<'a>, notation: Notation, found: &mut FxHashSet<Cow<'a, str>>) {
    match expr.kind() {
        ExprKind::Chain(chain) => found.extend(chain.links.iter().filter_map(selector_of)),
        ExprKind::Cascade(cascade) => {
            found.extend(cascade.parts.iter().copied().flatten().filter_map(selector_of))
        }
        ExprKind::Assignment(assignment) => {
            found.extend(assignment.targets.iter().filter_map(|target| match target.kind() {
                ExprKind::Chain(chain) => chain.links.last().map(storing_selector),
                _ => None,
            }))
        }
        ExprKind::Binary(binary) => found
            .extend(binary.rest.iter().map(|(operator, _)| selector_of_operator(operator.text, notation))),
        _ => {}
    }
}
