//! Recognises the statements and operators of C, JavaScript and SuperCollider.

use std::ops::Range;

use super::{Failure, Place};
use crate::ast::is_capitalised;
use crate::diagnostic::Report;
use crate::diagnostic::catalogue::habits;
use crate::read::stc::token::{Gap, Kind, Tokens};
use crate::source::Span;

/// How many tokens back the assignment to a `~name` is looked for.
const LOOK_BACK: usize = 2000;

pub fn is_control_word(word: &str) -> bool {
    matches!(
        word,
        "if" | "else" | "while" | "do" | "for" | "foreach" | "switch" | "case" | "try" | "loop" | "fork"
    )
}

/// A statement that starts with another language's keyword.
pub fn statement(failure: Failure) -> Option<Report> {
    let Failure { tokens, start, at, .. } = failure;
    // The last word that the failure follows: `x = if (a) { ...` has it in the middle.
    let word = match failure.previous() {
        Kind::CloseParen if failure.found() == Kind::OpenBrace => {
            tokens.enclosing(at - 1, start)?.checked_sub(1)?
        }
        Kind::Name if !is_control_word(tokens.text(start)) => at - 1,
        _ => start,
    };
    let word = if tokens.kind_before(word, 1) == Kind::Name && word > start { word - 1 } else { word };
    if word < start || tokens.kind(word) != Kind::Name || tokens.kind_before(word, 1) == Kind::Dot {
        return brace_dictionary(failure);
    }
    let (span, next) = (tokens.span(word), tokens.get(word + 1));
    let names_something = next.kind == Kind::Name && !next.starts_line();
    let inside = failure.bracket().is_some_and(|open| open > word);
    match tokens.text(word) {
        "for" if inside => Some(habits::control_statement(span, "for")),
        _ if inside => None,
        "if" if next.kind.starts_value() => Some(conditional(tokens, word)),
        "while" if next.kind.starts_value() => Some(while_loop(tokens, word)),
        text if is_control_word(text) && next.kind.starts_value() => {
            Some(habits::control_statement(span, text))
        }
        "return" if next.kind.starts_value() && at == word + 1 => {
            let report = habits::foreign_word(span, "return");
            Some(if returns_from_method(tokens, word) {
                report.edit(Span::new(span.start, next.span.start), "^")
            } else {
                report
            })
        }
        "class" if names_something && tokens.text(word + 2) == "extends" => {
            Some(habits::class_word(span, next.span).edit(tokens.span(word + 2), ":"))
        }
        "class" if names_something => Some(habits::class_word(span, next.span)),
        "new" if names_something => Some(instance(tokens, word)),
        "let" if names_something => Some(habits::let_declaration(span)),
        "function" | "def" | "fn" | "func" if failure.place != Place::Class => {
            Some(habits::function_word(span))
        }
        text @ ("const" | "int" | "float" | "double" | "bool" | "char" | "auto") if names_something => {
            let report = habits::typed_declaration(span, text);
            Some(if tokens.kind(word + 2) == Kind::OpenParen {
                habits::function_word(span)
            } else {
                report.edit(span, "var")
            })
        }
        _ => brace_dictionary(failure),
    }
}

/// Whether a `^` at `at` would do what `return` does: it is in a method, and in no function of its own.
fn returns_from_method(tokens: Tokens, at: usize) -> bool {
    let around: Vec<usize> =
        std::iter::successors(tokens.enclosing(at, 0), |&open| tokens.enclosing(open, 0)).collect();
    let [inner @ .., _method, class] = &around[..] else { return false };
    let is_class = tokens.kind(*class) == Kind::OpenBrace
        && tokens.kind_before(*class, 1) == Kind::Name
        && is_capitalised(tokens.text(class - 1));
    let is_branch = |&open: &usize| {
        let has_parameters = tokens.is_operator(open + 1, "|") || tokens.kind(open + 1) == Kind::Arg;
        tokens.kind(open) != Kind::OpenBrace
            || tokens.text(open - 1) == "do"
            || !has_parameters && tokens.kind(open - 1) != Kind::Equals
    };
    is_class && inner.iter().all(is_branch)
}

/// `new Name` and `new Name(1, 2)`
fn instance(tokens: Tokens, word: usize) -> Report {
    let (report, name) = (habits::new_word(tokens.span(word)), tokens.text(word + 1));
    let has_arguments = tokens.kind(word + 2) == Kind::OpenParen && tokens.kind(word + 3) != Kind::CloseParen;
    // `new Array(5)` asks for a size, and `Array(5)` holds a 5.
    let is_collection = ["Array", "Bag", "Collection", "Dictionary", "List", "Set", "String"]
        .iter()
        .any(|end| name.ends_with(end));
    if has_arguments && is_collection {
        return report.help_instead_of_edits(&format!(
            "write `{name}.new(n)` for room for n elements, or `{name}(a, b)` to hold those"
        ));
    }
    report.edit(tokens.cover(word, word + 2), if has_arguments { name.into() } else { format!("{name}.new") })
}

/// The `{` of the block that follows a condition in parentheses after the word at `word`.
fn body_after_condition(tokens: Tokens, word: usize) -> Option<usize> {
    let body = tokens.skip(word + 1);
    (tokens.kind(word + 1) == Kind::OpenParen && tokens.kind(body) == Kind::OpenBrace).then_some(body)
}

/// `if (a) { } else { }`
fn conditional(tokens: Tokens, word: usize) -> Report {
    let report = habits::control_statement(tokens.span(word), "if");
    let Some(body) = body_after_condition(tokens, word) else { return report };
    let report = report.edit(Span::new(tokens.span(word).start, tokens.span(word + 1).start), "");
    let (after, gap) = (tokens.skip(body), tokens.span(body - 1).until(tokens.span(body)));
    match (tokens.text(after), tokens.kind(after + 1)) {
        ("else", Kind::OpenBrace) => report.edit(gap, ".ifTrue ").edit(tokens.span(after), "ifFalse:"),
        ("else", _) => habits::control_statement(tokens.span(word), "if")
            .help("for `else if`, nest them: `a.ifTrue { ... } ifFalse: { b.ifTrue { ... } }`"),
        _ => report.edit(gap, ".ifTrue "),
    }
}

/// `while (a) { }`, and SuperCollider's `while { a } { }`.
fn while_loop(tokens: Tokens, word: usize) -> Report {
    let report = habits::control_statement(tokens.span(word), "while");
    let body = tokens.skip(word + 1);
    if !tokens.kind(word + 1).opens() || tokens.kind(body) != Kind::OpenBrace {
        return report;
    }
    let head = Span::new(tokens.span(word).start, tokens.span(body).start);
    report.edit(head, format!("{{ {} }}.whileTrue ", tokens.source(word + 2, body - 1)))
}

/// `{ a: 1 }`
fn brace_dictionary(failure: Failure) -> Option<Report> {
    let Failure { tokens, start, at, .. } = failure;
    let is_entry = failure.place == Place::Block && at == start + 1 && tokens.is_keyword(start);
    (is_entry
        && tokens.kind(start - 1) == Kind::OpenBrace
        && !(tokens.kind(at + 1) == Kind::Name && tokens.kind(at + 2) == Kind::OpenBrace))
        .then(|| habits::brace_dictionary(tokens.span(start - 1), tokens.span(tokens.skip(start - 1) - 1)))
}

/// An operator that C-Smalltalk does not have, or does not have in this position.
pub fn operator(failure: Failure) -> Option<Report> {
    let Failure { tokens, start, at, .. } = failure;
    match failure.found() {
        Kind::DotDot if failure.previous().ends_value() => Some(range(failure)),
        found if failure.previous() == Kind::DotDot && found.ends_value() && !found.closes() => {
            Some(range(Failure { at: at - 1, ..failure }))
        }
        _ if failure.previous() == Kind::DotDot => {
            Some(range(Failure { at: at - 1, ..failure }).help(habits::CASCADE))
        }
        Kind::Colon => {
            let question = (start..at).rev().find(|&index| tokens.is_operator(index, "?"))?;
            Some(habits::conditional_operator(tokens.span(question)))
        }
        Kind::Operator if !failure.previous().ends_value() && failure.previous() != Kind::Dot => {
            Some(prefix(failure))
        }
        _ if at > start + 1 && tokens.is_increment(at - 1) => {
            Some(increment(failure, at - 1, tokens.chain_start(at - 1, start)..at - 1))
        }
        _ => None,
    }
}

/// `i++` and `++i`. It is written out only if it is a whole statement, and `target` has no send.
fn increment(failure: Failure, operator: usize, target: Range<usize>) -> Report {
    let Failure { tokens, start, .. } = failure;
    let (text, whole) = (tokens.text(operator), target.start.min(operator)..target.end.max(operator + 1));
    let report =
        habits::update_operator(tokens.span(operator), text, tokens.source(target.start, target.end));
    let next = tokens.get(whole.end);
    let ends = next.starts_line() || matches!(next.kind, Kind::Semicolon | Kind::CloseBrace | Kind::End);
    let is_plain =
        target.clone().all(|at| !matches!(tokens.kind(at), Kind::Dot | Kind::OpenParen | Kind::Equals));
    if whole.start != start || !ends || !is_plain {
        return report;
    }
    let target = tokens.source(target.start, target.end);
    report.edit(tokens.cover(whole.start, whole.end), format!("{target} = {target} {} 1", &text[..1]))
}

/// `-x`, `!x`, `~name`, `++i`
fn prefix(failure: Failure) -> Report {
    let Failure { tokens, at, .. } = failure;
    let (span, text, operand) = (tokens.span(at), tokens.text(at), tokens.get(at + 1));
    let report = habits::prefix_operator(span, text);
    if !operand.kind.starts_value() {
        return report;
    }
    let end = tokens.skip_chain(at + 1);
    let (whole, source) = (tokens.cover(at, end), tokens.source(at + 1, end));
    match text {
        "~" if operand.kind == Kind::Name && operand.gap == Gap::None => {
            // One that is never assigned may be C's inversion of bits.
            let assigns =
                |tilde: usize| tokens.is_operator(tilde, "~") && tokens.kind(tilde + 2) == Kind::Equals;
            let mut near = at.saturating_sub(LOOK_BACK)..=at;
            match near.any(|tilde| assigns(tilde) && tokens.text(tilde + 1) == tokens.text(at + 1)) {
                true => habits::environment_variable(span).edit(span, ""),
                false => habits::environment_variable(span),
            }
        }
        "++" | "--" => increment(failure, at, at + 1..end),
        // `-x ** 2` negates the power.
        "-" if tokens.is_operator(end, "**") => report,
        "-" => report.edit(whole, format!("{source}.negated")),
        "!" => report.edit(whole, format!("{source}.not")),
        "+" => report.edit(whole, source),
        _ => report,
    }
}

/// `(1..9)`
pub(super) fn range(failure: Failure) -> Report {
    let Failure { tokens, at, start, .. } = failure;
    let report = habits::range(failure.span());
    if !failure.previous().ends_value() || !tokens.kind(at + 1).starts_value() {
        return report;
    }
    let (first, end) = (tokens.chain_start(at, start), tokens.skip_operators(at + 1));
    let (from, to) = (tokens.source(first, at), tokens.source(at + 1, end));
    let descends = from.parse::<i64>().is_ok_and(|from| to.parse::<i64>().is_ok_and(|to| to < from));
    let interval = format!("{from}.to({to}{})", if descends { ", by: -1" } else { "" });
    match failure.bracket() {
        _ if first > start && tokens.kind(first - 1) == Kind::Operator => report,
        Some(open) if open + 1 != first || tokens.kind(open) != Kind::OpenParen => report,
        Some(open) if open == start || !tokens.kind(open - 1).ends_value() => {
            report.edit(tokens.cover(open, tokens.skip(open)), interval)
        }
        _ => report.edit(tokens.cover(first, end), interval),
    }
}
