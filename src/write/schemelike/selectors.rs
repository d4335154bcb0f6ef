//! The Smalltalk selectors that a program sends, from which functions get their names.

use rustc_hash::FxHashSet;

use crate::ast::Notation;
use crate::ast::{self, ExprKind, Link};
use crate::resolve::{Program, message};

/// The selector that a link sends, or `None` for `f(x)`.
pub fn selector_of(link: &Link) -> Option<String> {
    match link.message() {
        None => Some("at:".into()),
        Some(("", arguments)) if !message::has_keywords(arguments) => None,
        Some((written, arguments)) => Some(message::selector(written, arguments)),
    }
}

/// The selector that assigning to an index or a setter sends.
pub fn storing_selector(link: &Link) -> String {
    message::setter(link).map_or("at:put:".into(), |name| format!("{name}:"))
}

pub fn selector_of_operator(operator: &str, notation: Notation) -> String {
    message::short_circuit(operator, notation).map_or_else(
        || message::operator_selector(operator, notation).into(),
        |keyword| format!("{keyword}:"),
    )
}

/// Every selector that the top-level statements might send.
pub fn selectors(program: &Program) -> FxHashSet<String> {
    let mut found = FxHashSet::from_iter(["at:put:".to_owned()]);
    for file in program.files {
        for expr in file.statements().flat_map(ast::Statement::expressions).flat_map(ast::Expr::descendants) {
            match expr.kind {
                ExprKind::Chain(chain) => found.extend(chain.links.iter().filter_map(selector_of)),
                ExprKind::Cascade(cascade) => {
                    found.extend(cascade.parts.iter().copied().flatten().filter_map(selector_of))
                }
                ExprKind::Assignment(assignment) => {
                    found.extend(assignment.targets.iter().filter_map(|target| match target.kind {
                        ExprKind::Chain(chain) => chain.links.last().map(storing_selector),
                        _ => None,
                    }))
                }
                ExprKind::Binary(binary) => found.extend(
                    binary
                        .rest
                        .iter()
                        .map(|(operator, _)| selector_of_operator(operator.text, file.notation)),
                ),
                _ => {}
            }
        }
    }
    found
}
