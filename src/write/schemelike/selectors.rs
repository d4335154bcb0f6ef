//! The Smalltalk selectors that a program sends, from which functions get their names.

use rustc_hash::FxHashSet;

use crate::ast::Notation;
use crate::ast::{self, ExprKind, Item, Link};
use crate::resolve::{Program, message};

/// The selector that a link sends, or `None` for `f(x)`.
pub fn selector_of(link: &Link) -> Option<String> {
    match link.message() {
        None => Some("at:".into()),
        Some(("", arguments)) if !message::has_keywords(arguments) => None,
        Some((written, arguments)) => Some(message::selector(written, arguments)),
    }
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
        let statements = file.items.iter().filter_map(Item::statement);
        for expr in statements.flat_map(ast::Statement::expressions).flat_map(ast::Expr::descendants) {
            match expr.kind {
                ExprKind::Chain(chain) => found.extend(chain.links.iter().filter_map(selector_of)),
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
