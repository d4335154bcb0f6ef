//! Warnings for code that translates, and almost surely does not do what its author meant.

use std::cell::OnceCell;

use super::classes::Definition;
use super::message;
use super::{Program, Variable};
use crate::ast::{
    Class, Expr, ExprKind, File, Item, Method, Side, Statement, StatementKind, is_reserved, is_word_part,
};
use crate::diagnostic::Report;
use crate::diagnostic::catalogue::lints;
use crate::read::stc::division::Division;
use crate::source::Span;

pub fn check(program: &Program, reports: &mut Vec<Report>) {
    let variables = InOrder { program, sorted: OnceCell::new() };
    for file in program.files.iter().filter(|file| !file.is_exact()) {
        division_comments(program, &variables, file, reports);
    }
    for definition in program.classes.definitions.iter().filter(|definition| !definition.is_exact()) {
        for (side, method) in definition.class.methods() {
            reports.extend(short_circuit_method(definition, method));
            if side == Side::Class {
                reports.extend(loading_hook(program, definition.class, method));
                reports.extend(endless_constructor(definition, method));
            }
        }
    }
}

/// The variables of a program in the order of its text. Few programs need that, so it is found when asked for.
struct InOrder<'p, 'a> {
    program: &'p Program<'a>,
    sorted: OnceCell<Vec<&'p Variable<'a>>>,
}

impl InOrder<'_, '_> {
    /// Whether one of those that were declared shortly before `offset` has this name.
    fn has_lately(&self, name: &str, offset: u32) -> bool {
        let sorted = self.sorted.get_or_init(|| {
            let mut all: Vec<_> = self.program.bindings.variables.iter().collect();
            all.sort_by_key(|variable| variable.span.start);
            all
        });
        let earlier = &sorted[..sorted.partition_point(|variable| variable.span.start < offset)];
        earlier.iter().rev().take(64).any(|variable| variable.name == name && !variable.is_free())
    }
}

/// `n // 2`: a comment that follows a value on its line, and reads as an operand.
fn division_comments(program: &Program, variables: &InOrder, file: &File, reports: &mut Vec<Report>) {
    for &comment in &file.comments {
        let Some(Division { before, divisor, .. }) = Division::of(file.text, comment) else { continue };
        // Outside a session, nobody would divide only to drop the result.
        let is_dropped = || program.session.is_none() && ends_plain_statement(file, comment);
        if reads_as_divisor(variables, divisor, last_operand(before), comment) && !is_dropped() {
            reports.push(lints::division_comment(comment, divisor));
        }
    }
}

/// Whether a comment follows a top-level statement that assigns nothing.
fn ends_plain_statement(file: &File, comment: Span) -> bool {
    let earlier = &file.items[..file.items.partition_point(|item| item.span().start < comment.start)];
    let Some(statement) = earlier.last().and_then(Item::statement) else { return false };
    let is_plain = matches!(&statement.kind, StatementKind::Expr(expr) if !matches!(expr.kind(), ExprKind::Assignment(_)));
    is_plain
        && statement.span.end <= comment.start
        && file.text.get(statement.span.until(comment)).trim().is_empty()
}

/// The name or the number that `code` ends with, or the selector if that ends in a send.
fn last_operand(code: &str) -> &str {
    &code[code.trim_end_matches(|c: char| c.is_ascii_alphanumeric() || "_.".contains(c)).len()..]
}

/// A comment often shows what a statement prints, or repeats or numbers an element of a list.
fn reads_as_divisor(variables: &InOrder, text: &str, dividend: &str, comment: Span) -> bool {
    let shows_result =
        [".postln", ".printNl", ".displayNl", ".printString"].iter().any(|end| dividend.ends_with(end));
    let first = text.trim_start_matches('(').split(|c| !is_word_part(c)).next().unwrap_or("");
    let is_number =
        || first.starts_with(|c: char| c.is_ascii_digit()) && first.bytes().all(|byte| byte.is_ascii_digit());
    !shows_result
        && !is_reserved(dividend)
        && first != dividend
        && (is_number() || variables.has_lately(first, comment.start))
}

fn short_circuit_method(definition: &Definition, method: &Method) -> Option<Report> {
    let keyword =
        message::short_circuit(method.name.text, definition.notation).filter(|_| !method.name.is_quoted())?;
    Some(lints::short_circuit_method(method.name.span, method.name.text, keyword))
}

/// SuperCollider's `*initClass`, unless the program sends it itself.
fn loading_hook(program: &Program, class: &Class, method: &Method) -> Option<Report> {
    let name = method.name.text;
    let is_sent = || program.files.iter().any(|file| file.text.all.contains(&format!(".{name}")));
    (name == "initClass" && !is_sent()).then(|| lints::loading_hook(method.name.span, name, class.name.text))
}

/// A `new` or a `*constructor` that sends itself, on no condition.
fn endless_constructor<'a>(definition: &Definition<'a>, method: &Method<'a>) -> Option<Report> {
    let class = definition.class;
    let is_constructor = definition.is_constructor(Side::Class, method);
    if !is_constructor && method.name.text != "new" {
        return None;
    }
    let selector = definition.signature(Side::Class, method).to_string();
    let sends_itself = |expr: &Expr| {
        let ExprKind::Chain(chain) = expr.kind() else { return None };
        let ExprKind::Name(receiver) = chain.head.kind() else { return None };
        let is_same = match chain.links[0].message()? {
            ("", arguments) if !message::has_keywords(arguments) => is_constructor,
            (written, arguments) => message::selector(written, arguments) == selector,
        };
        let is_own =
            receiver.text == "self" || receiver.text == class.name.text && receiver.variable().is_none();
        (is_own && is_same).then_some(receiver.span)
    };
    for statement in method.block.statements {
        let (sure, has_blocks) = surely_evaluated(statement);
        if let Some(receiver) = sure.into_iter().find_map(sends_itself) {
            return Some(lints::endless_constructor(receiver, &selector, method.name.span));
        }
        // One of them may return.
        if has_blocks {
            break;
        }
    }
    None
}

/// The expressions of a statement that are in no block and after no `&&`, and whether there are others.
fn surely_evaluated<'a>(statement: &'a Statement<'a>) -> (Vec<&'a Expr<'a>>, bool) {
    let (mut sure, mut has_others) = (Vec::new(), false);
    let mut waiting: Vec<_> = statement.expressions().collect();
    while let Some(expr) = waiting.pop() {
        match expr.kind() {
            ExprKind::Block(_) => has_others = true,
            ExprKind::Binary(binary) => waiting.push(&binary.first),
            _ => expr.push_parts(&mut waiting),
        }
        sure.push(expr);
    }
    (sure, has_others)
}
