//! The Smalltalk selectors that a program sends, from which functions get their names.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use crate::ast::{Chain, Expr, ExprKind, Item, Link, Notation, Statement};
use crate::cores::in_batches;
use crate::resolve::{Program, message};
use crate::source::limits;

/// The selector that a link sends, or `None` for `f(x)`. One with keywords is put together in `buffer`.
#[inline]
pub fn selector_of<'s>(link: &Link<'s>, buffer: &'s mut String) -> Option<&'s str> {
    match link.message() {
        None => Some("at:"),
        Some(("", arguments)) if !message::has_keywords(arguments) => None,
        Some((written, [])) => Some(written),
        Some((written, arguments)) => {
            buffer.clear();
            message::write_selector(buffer, written, arguments);
            Some(buffer)
        }
    }
}

/// The selector that assigning to an index or a setter sends.
pub fn storing_selector<'a>(link: &Link) -> Cow<'a, str> {
    message::setter(link).map_or("at:put:".into(), |name| format!("{name}:").into())
}

/// Every selector that the top-level statements might send.
pub fn selectors(program: &Program) -> FxHashSet<String> {
    let mut found = FxHashSet::from_iter(["at:put:".into()]);
    for file in program.files {
        let search = |items: &[Item]| {
            let mut search =
                Search { notation: file.notation, found: FxHashSet::default(), buffer: String::new() };
            items.iter().filter_map(Item::statement).for_each(|statement| search.statement(statement));
            search.found
        };
        in_batches(&file.items, file.text.all.len(), search, |own| found.extend(own));
    }
    found
}

struct Search {
    notation: Notation,
    found: FxHashSet<String>,
    buffer: String,
}

fn add(found: &mut FxHashSet<String>, selector: &str) {
    if !found.contains(selector) {
        found.insert(selector.into());
    }
}

impl Search {
    fn statement(&mut self, statement: &Statement) {
        statement.expressions().for_each(|expr| self.expr(expr));
    }

    #[inline]
    fn expr(&mut self, expr: &Expr) {
        expr.read_ahead();
        if !expr.is_plain_number() && expr.name().is_none() {
            limits::deeper(|| self.compound(expr));
        }
    }

    fn compound(&mut self, expr: &Expr) {
        match expr.kind() {
            ExprKind::Chain(chain) => self.links(chain.links),
            ExprKind::Cascade(cascade) => cascade.parts.iter().for_each(|part| self.links(part)),
            ExprKind::Assignment(assignment) => {
                for target in assignment.targets {
                    if let ExprKind::Chain(Chain { links: [.., last], .. }) = target.kind() {
                        add(&mut self.found, &storing_selector(last));
                    }
                }
            }
            ExprKind::Binary(binary) => {
                for (operator, _) in binary.rest {
                    add(&mut self.found, &message::sent_by_operator(operator.text, self.notation));
                }
            }
            _ => {}
        }
        expr.each_part(|part| self.expr(part));
    }

    fn links(&mut self, links: &[Link]) {
        for link in links {
            if let Some(selector) = selector_of(link, &mut self.buffer) {
                add(&mut self.found, selector);
            }
        }
    }
}
