//! The Smalltalk selectors that a program sends, from which functions get their names.

use rustc_hash::FxHashSet;

use crate::ast::{self, ExprKind, Item, Link, LinkKind};
use crate::resolve::{Program, message};

/// The selector that a link sends, or `None` for `f(x)`.
pub fn selector_of(link: &Link) -> Option<String> {
    let keywords = |selector, arguments| {
        message::keywords(selector, arguments).flat_map(|keyword| [keyword, ":"]).collect()
    };
    match link.kind {
        LinkKind::Send(selector, arguments)
            if arguments.is_empty() || message::is_operator(selector.text) =>
        {
            Some(selector.text.into())
        }
        LinkKind::Send(selector, arguments) => Some(keywords(selector.text, arguments)),
        LinkKind::Call(arguments) => message::has_keywords(arguments).then(|| keywords("", arguments)),
        LinkKind::Index(_) => Some("at:".into()),
    }
}

pub fn selector_of_operator(operator: &str, stsc3: bool) -> String {
    message::short_circuit(operator, stsc3)
        .map_or_else(|| message::operator_selector(operator, stsc3).into(), |keyword| format!("{keyword}:"))
}

/// Every selector that the top-level statements might send.
pub fn selectors(program: &Program) -> FxHashSet<String> {
    let mut found = FxHashSet::from_iter(["at:put:".to_owned()]);
    let statements = program.files.iter().flat_map(|file| &file.items).filter_map(Item::statement);
    let mut pending: Vec<&ast::Expr> = statements.flat_map(ast::Statement::expressions).collect();
    while let Some(expr) = pending.pop() {
        match expr.kind {
            ExprKind::Chain(chain) => found.extend(chain.links.iter().filter_map(selector_of)),
            ExprKind::Binary(binary) => found.extend(
                binary.rest.iter().map(|(operator, _)| selector_of_operator(operator.text, program.stsc3)),
            ),
            _ => {}
        }
        expr.push_parts(&mut pending);
    }
    found
}
