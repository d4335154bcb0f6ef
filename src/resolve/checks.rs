//! Mistakes that show in the shape of one expression, whatever its names mean.

use super::classes::{Classes, Definition};
use super::message::{first_part, selector, setter};
use crate::ast::{
    Argument, Binary, Chain, Expr, ExprKind, Link, LinkKind, Notation, StatementKind, byte_of, is_capitalised,
};
use crate::diagnostic::Report;
use crate::diagnostic::catalogue::{habits, lints, names, syntax};
use crate::source::{Span, Text};

/// `x += 1` and `x=-y` parse as sends of `+=` and `=-`, which nobody means unless a class has them.
pub fn mistaken_operator(binary: &Binary, index: usize, text: Text, classes: &Classes) -> Option<Report> {
    let (operator, right) = &binary.rest[index];
    let (stem, last) = operator.text.split_at(operator.text.len() - 1);
    let is_arithmetic =
        || matches!(stem, "+" | "-" | "*" | "/" | "%" | "**" | "++" | "&&" | "||" | "&" | "|" | "<<" | ">>");
    let whole = binary.first.span().to(binary.rest[binary.rest.len() - 1].1.span());
    let report = match last {
        "=" if is_arithmetic() => {
            let value = text.get(Span::new(right.span().start, whole.end));
            let change = if index + 1 < binary.rest.len() {
                format!("{stem} ({value})")
            } else {
                format!("{stem} {value}")
            };
            let target =
                text.get(index.checked_sub(1).map_or(&binary.first, |before| &binary.rest[before].1).span());
            let report = habits::update_operator(operator.span, operator.text, target);
            match index == 0 && is_place(&binary.first) {
                true => report.edit(whole, format!("{target} = {target} {change}")),
                false => report,
            }
        }
        "-" | "!"
            if operator.span.end == right.span().start
                && (is_arithmetic() || stem == "=" || is_comparison(stem) && stem != "<") =>
        {
            let prefix = Span::new(operator.span.end - 1, operator.span.end);
            let message = if last == "-" { ".negated" } else { ".not" };
            let report = habits::prefix_operator(prefix, last);
            // `-x ** 2` negates the power.
            match binary.rest.get(index + 1) {
                Some((next, _)) if next.text == "**" => report,
                _ => report.edit(prefix, "").edit(Span::at(right.span().end), message),
            }
        }
        _ => return None,
    };
    (!classes.defines_word(operator.text)).then_some(report)
}

/// Whether `expr` can be assigned, and means the same when it is written twice.
fn is_place(expr: &Expr) -> bool {
    let is_plain = |index: &Expr| {
        matches!(
            index.kind(),
            ExprKind::Name(_) | ExprKind::Integer(_) | ExprKind::Symbol(_) | ExprKind::String(_)
        )
    };
    match expr.kind() {
        ExprKind::Chain(chain) => {
            matches!(chain.head.kind(), ExprKind::Name(_))
                && chain
                    .links
                    .iter()
                    .all(|link| matches!(link.kind, LinkKind::Index(index) if is_plain(index)))
                || matches!((chain.head.kind(), chain.links), (ExprKind::Name(_), [only]) if setter(only).is_some())
        }
        _ => matches!(expr.kind(), ExprKind::Name(_)),
    }
}

fn is_comparison(operator: &str) -> bool {
    matches!(operator, "<" | ">" | "<=" | ">=" | "==" | "!=" | "===" | "!==")
}

fn is_logical(operator: &str) -> bool {
    matches!(operator, "&&" | "||")
}

/// `a > 0 && b > 0`
pub fn grouping(binary: &Binary) -> Option<Report> {
    let rest = binary.rest;
    let first = rest.iter().position(|(operator, _)| is_logical(operator.text))?;
    let comparison = (first..rest.len()).find(|&index| is_comparison(rest[index].0.text))?;
    let logical = (first..comparison).rfind(|&index| is_logical(rest[index].0.text))?;
    let last = (comparison..rest.len()).take_while(|&index| !is_logical(rest[index].0.text)).last()?;
    let before = binary.first.span().to(rest[comparison - 1].1.span());
    Some(lints::grouping(
        rest[comparison].0.span,
        rest[logical].0.text,
        before,
        rest[logical].1.span().to(rest[last].1.span()),
    ))
}

/// `(x = 1)` or `{ x = 1 }` where a condition belongs.
pub fn condition(expr: &Expr, notation: Notation) -> Option<Report> {
    let tested = match expr.kind() {
        ExprKind::Group(inner) => inner,
        ExprKind::Block(block) => match &block.statements.last()?.kind {
            StatementKind::Expr(last) => last,
            _ => return None,
        },
        _ => return None,
    };
    let ExprKind::Assignment(assignment) = tested.kind() else { return None };
    let equals = assignment.targets.last()?.span().until(assignment.value.span());
    // To assign a literal and test it is pointless. With any other value it is common in Smalltalk.
    match assignment.value.is_literal() {
        true if !notation.is_smalltalk() => {
            Some(lints::assignment_as_condition(tested.span()).edit(equals, " == "))
        }
        false if !notation.is_exact() => Some(lints::assignment_as_condition(tested.span())),
        _ => None,
    }
}

/// The conditions of a chain: the receiver of `ifTrue`, the block of `select`, and their like.
pub fn conditions(chain: &Chain, notation: Notation, reports: &mut Vec<Report>) {
    for (index, link) in chain.links.iter().enumerate() {
        let LinkKind::Send(selector, arguments) = &link.kind else { continue };
        let tested = match first_part(selector.text) {
            "ifTrue" | "ifFalse" | "whileTrue" | "whileFalse" | "and" | "or" | "not" if index == 0 => {
                Some(&chain.head)
            }
            "select" | "reject" | "detect" | "anySatisfy" | "allSatisfy" => {
                arguments.first().map(|first| &first.value)
            }
            _ => None,
        };
        reports.extend(tested.and_then(|tested| condition(tested, notation)));
    }
}

/// `x.includes(1) ifTrue: { }`, which is one send.
pub fn joined_keyword(link: &Link, text: Text, classes: &Classes) -> Option<Report> {
    let LinkKind::Send(written, arguments @ [_, _, ..]) = link.kind else { return None };
    let is_control =
        |word: &str| matches!(word, "ifTrue" | "ifFalse" | "whileTrue" | "whileFalse" | "timesRepeat");
    let is_own_send = |pair: &&[Argument]| pair[1].keyword.is_some_and(|keyword| is_control(keyword.text));
    let [before, block] = arguments.windows(2).find(is_own_send)? else { return None };
    let (keyword, whole) = (block.keyword?, selector(written.text, arguments));
    let between = text.get(before.value.span().until(keyword.span)).trim_end();
    let is_trailing = between.is_empty() || between.ends_with(')');
    let is_defined = |own: &Definition| {
        own.class.methods().any(|(side, method)| own.signature(side, method).to_string() == whole)
    };
    let gap = Span::new(before.value.span().end + between.len() as u32, block.value.span().start);
    (is_trailing
        && !written.text.contains(':')
        && !matches!(written.text, "ifTrue" | "ifFalse")
        && !classes.definitions.iter().any(is_defined))
    .then(|| lints::joined_keyword(keyword.span, keyword.text, &whole, gap))
}

/// A line that ends in Smalltalk's period, so that the variable or class which starts the next is sent as a message.
#[inline]
pub fn period(link: &Link, text: Text, is_variable: impl Fn(&str) -> bool) -> Option<Report> {
    let LinkKind::Send(selector, _) = link.kind else { return None };
    let gap = Some(link.span.start + 1).filter(|&end_of_dot| end_of_dot < selector.span.start)?;
    let (_, indentation) = text.get(Span::new(gap, selector.span.start)).rsplit_once('\n')?;
    // A chain that goes on is indented further.
    let line = text.get(Span::new(text.base, link.span.start)).rsplit('\n').next()?;
    let starts_afresh = indentation.len() <= line.len() - line.trim_start().len() && !line.trim().is_empty();
    (starts_afresh && (is_variable(selector.text) || is_capitalised(selector.text)))
        .then(|| lints::period(Span::new(link.span.start, gap), selector.span, selector.text))
}

/// `#b[256]`
pub fn byte(element: &Expr) -> Option<Report> {
    let ExprKind::Integer(text) = element.kind() else { return None };
    byte_of(text).is_none().then(|| syntax::not_a_byte(element.span()))
}

/// `c[0]` and `c.at(0)`
pub fn index_zero(link: &Link) -> Option<Report> {
    let index = match &link.kind {
        LinkKind::Index(index) => index,
        LinkKind::Send(selector, [index]) if selector.text == "at" => &index.value,
        _ => return None,
    };
    matches!(index.kind(), ExprKind::Integer("0")).then(|| lints::index_zero(index.span()))
}

/// What is wrong with assigning to `target`, which is not a name. `next` is what follows its `=`, and `value`
/// what the whole assignment ends with.
pub fn target(target: &Expr, next: &Expr, value: &Expr) -> Option<Report> {
    let equals = target.span().until(next.span());
    // A `==` would take only the first operand of these.
    let is_compound = !std::ptr::eq(next, value) || matches!(value.kind(), ExprKind::Binary(_));
    let last = if let ExprKind::Chain(chain) = target.kind() { chain.links.last() } else { None };
    match last.map(|link| &link.kind) {
        Some(LinkKind::Index(_) | LinkKind::Send(_, [])) => None,
        _ if matches!(target.kind(), ExprKind::Cascade(_)) => {
            Some(names::assignment_in_cascade(target.span()))
        }
        // An array or a call there is more likely a pattern or a definition than a comparison.
        _ if is_compound || matches!(target.kind(), ExprKind::Array(_) | ExprKind::Chain(_)) => {
            Some(names::assignment_to_value(target.span()))
        }
        _ => Some(names::assignment_to_value(target.span()).edit(equals, " == ")),
    }
}
