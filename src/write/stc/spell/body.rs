//! Statements, with each temporary declared where it first gets a value.

use rustc_hash::FxHashMap;

use super::Speller;
use super::expression::Place;
use crate::ast::{Annotation, Block, Expr, ExprKind, Name, Statement, StatementKind, is_operator};
use crate::resolve::message::first_part;

/// Where a temporary is declared.
#[derive(Clone, Copy)]
struct Home {
    /// The place of a statement in the body.
    statement: usize,
    /// That statement assigns it, and becomes its `var`. Otherwise the `var` comes just before.
    is_joined: bool,
}

/// The name that a statement assigns and does not otherwise use.
fn first_assigned<'a>(statement: &Statement<'a>) -> Option<&'a str> {
    let ExprKind::Assignment(assignment) = statement.expr_kind()? else {
        return None;
    };
    let name = assignment.targets[0].name()?.text;
    let mut others =
        assignment.targets[1..].iter().chain(assignment.value.descendants()).filter_map(Expr::name);
    (!others.any(|other| other.text == name)).then_some(name)
}

/// The homes of `temporaries`, which have to stay in their order. None comes before the statement `first`.
fn homes<'a>(block: &'a Block<'a>, temporaries: &[&Name], first: usize) -> Vec<Home> {
    let mut first_uses = FxHashMap::default();
    for (index, statement) in block.statements.iter().enumerate().filter(|_| !temporaries.is_empty()) {
        for name in statement.expressions().flat_map(Expr::descendants).filter_map(Expr::name) {
            first_uses.entry(name.text).or_insert(index);
        }
    }
    let (mut homes, mut limit) = (Vec::new(), block.statements.len());
    for temporary in temporaries.iter().rev() {
        let used = first_uses.get(temporary.text).copied().unwrap_or(limit);
        let is_joined = used < limit && first_assigned(&block.statements[used]) == Some(temporary.text);
        limit = limit.min(used);
        homes.push(Home { statement: limit, is_joined });
    }
    homes.reverse();
    // Those without a value go as early as they can, and so together.
    let mut earliest = first;
    for home in &mut homes {
        if home.is_joined { earliest = home.statement + 1 } else { home.statement = earliest }
    }
    homes
}

impl<'a> Speller<'a> {
    pub(super) fn parameters(&mut self, block: &Block) {
        let names: Vec<_> = block.parameters.iter().map(|parameter| parameter.name.text).collect();
        self.text += &names.join(", ");
    }

    pub(super) fn body(&mut self, block: &'a Block<'a>) {
        let temporaries: Vec<&Name> = block.variables().map(|variable| &variable.name).collect();
        let is_heading = |statement: &&Statement| {
            matches!(statement.kind, StatementKind::Var(_) | StatementKind::Annotation(_))
        };
        let homes = homes(block, &temporaries, block.statements.iter().take_while(is_heading).count());
        let mut waiting = temporaries.iter().zip(homes).peekable();
        self.trivia.pass(block.span.start);
        for (index, statement) in block.statements_with_limits().map(Some).chain([None]).enumerate() {
            let bare = std::iter::from_fn(|| {
                waiting.next_if(|(_, home)| home.statement == index && !home.is_joined)
            });
            let names: Vec<_> = bare.map(|(name, _)| name.text).collect();
            if !names.is_empty() {
                self.text.extend(["var ", &names.join(", "), ";\n"]);
            }
            match statement {
                Some((Statement { kind: StatementKind::Var(_), span }, _)) => {
                    self.notes(span.end);
                    self.trivia.pass(span.end);
                }
                Some((statement, limit)) => {
                    let is_joined = waiting.next_if(|(_, home)| home.statement == index).is_some();
                    self.statement_after(if is_joined { "var " } else { "" }, statement, limit);
                }
                None => self.notes(block.span.end),
            }
        }
    }

    pub(super) fn statement(&mut self, statement: &'a Statement<'a>, limit: u32) {
        self.statement_after("", statement, limit);
    }

    fn statement_after(&mut self, prefix: &str, statement: &'a Statement<'a>, limit: u32) {
        self.notes(statement.span.start);
        if self.trivia.is_after_empty_line(statement.span.start) {
            self.end_line();
            self.text.push('\n');
        }
        self.text += prefix;
        match &statement.kind {
            StatementKind::Var(declarations) => {
                let names: Vec<_> = declarations.iter().map(|own| own.name.text).collect();
                self.text.extend(["var ", &names.join(", ")]);
            }
            StatementKind::Annotation(annotation) => self.annotation(annotation),
            StatementKind::Return(expr) => {
                self.text.push('^');
                self.expr(expr, Place::Whole);
            }
            // It would be taken for the keyword if nothing in the file declares it.
            StatementKind::Expr(expr) if expr.ungrouped().name().is_some_and(|name| name.text == "arg") => {
                self.parenthesised(expr)
            }
            StatementKind::Expr(expr) => self.expr(expr, Place::Whole),
        }
        self.text += "; ";
        self.trailing(statement.span.end, limit);
    }

    pub(super) fn annotation(&mut self, annotation: &'a Annotation<'a>) {
        let selector = annotation.name.text;
        self.text.push('@');
        match is_operator(selector) {
            true => self.text.extend(["'", selector, "'"]),
            false => self.text += first_part(selector),
        }
        self.arguments(selector, annotation.arguments, annotation.span.end);
    }
}
