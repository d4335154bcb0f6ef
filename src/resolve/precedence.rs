//! Finds the runs of operators that C would group otherwise than C-Smalltalk, which goes from left to right.

use crate::ast::{Binary, Expr};
use crate::diagnostic::Report;
use crate::diagnostic::catalogue::lints;
use crate::source::Text;

/// From the loosest to the tightest. `++` stands with `+`, and `**` where Python and JavaScript have it.
const LEVELS: [&[&str]; 10] = [
    &["||"],
    &["&&"],
    &["|"],
    &["&"],
    &["==", "!=", "===", "!=="],
    &["<", ">", "<=", ">="],
    &["<<", ">>"],
    &["+", "-", "++"],
    &["*", "/", "%"],
    &["**"],
];

/// The advice spells out at most so many operators of a run.
const MOST_SHOWN: usize = 8;
/// It shows `…` for a longer operand.
const LONGEST_OPERAND: usize = 30;

fn level(operator: &str) -> Option<usize> {
    LEVELS.iter().position(|operators| operators.contains(&operator))
}

/// An operator with its level, and the text of the operand after it.
struct Step<'a> {
    operator: &'a str,
    level: usize,
    operand: &'a str,
}

/// `sum + x * y` and `a == b + 1`
pub fn check(binary: &Binary, text: Text) -> Option<Report> {
    let level_at = |index: usize| level(binary.rest[index].0.text);
    let binds_tighter =
        |&index: &usize| level_at(index - 1).is_some() && level_at(index - 1) < level_at(index);
    let tighter = (1..binary.rest.len()).find(binds_tighter)?;

    // The operators round that one which C has too.
    let is_known = |index: &usize| level_at(*index).is_some();
    let start = (0..tighter).rev().take(MOST_SHOWN / 2).take_while(is_known).last()?;
    let end = (tighter..binary.rest.len()).take(MOST_SHOWN / 2).take_while(is_known).last()? + 1;
    let shown = |operand: &Expr| {
        let source = text.get(operand.span());
        if source.len() > LONGEST_OPERAND || source.contains(['\n', '`']) { "…" } else { source }
    };
    let step = |index: usize| {
        let (operator, operand) = &binary.rest[index];
        Some(Step { operator: operator.text, level: level_at(index)?, operand: shown(operand) })
    };
    let steps: Vec<Step> = (start..end).filter_map(step).collect();
    let first = if start == 0 { shown(&binary.first) } else { "…" };
    let rest = if end < binary.rest.len() { " …" } else { "" };
    let (looser, tighter) = (binary.rest[tighter - 1].0, binary.rest[tighter].0);
    Some(lints::precedence(
        (looser.span, looser.text),
        (tighter.span, tighter.text),
        &(left_to_right(first, &steps) + rest),
        &(as_in_c(first, &steps) + rest),
    ))
}

/// The run with parentheses that make C read it from left to right too.
fn left_to_right(first: &str, steps: &[Step]) -> String {
    let (mut text, mut previous) = (first.to_owned(), usize::MAX);
    for Step { operator, level, operand } in steps {
        if previous < *level {
            text = format!("({text})");
        }
        text = format!("{text} {operator} {operand}");
        previous = *level;
    }
    text
}

/// The run with parentheses that give it C's meaning.
fn as_in_c(first: &str, mut steps: &[Step]) -> String {
    let mut text = first.to_owned();
    while let [step, later @ ..] = steps {
        let inner;
        (inner, steps) = later.split_at(later.iter().take_while(|next| next.level > step.level).count());
        text = match inner {
            [] => format!("{text} {} {}", step.operator, step.operand),
            _ => format!("{text} {} ({})", step.operator, as_in_c(step.operand, inner)),
        };
    }
    text
}
