//! Recognises Smalltalk's own syntax.

use super::{Failure, Place};
use crate::diagnostic::Report;
use crate::diagnostic::catalogue::{habits, lints};
use crate::read::stc::token::{Gap, Kind, Tokens};
use crate::source::Span;

pub fn syntax(failure: Failure) -> Option<Report> {
    let recognisers = [pragma, next_keyword, keyword_message, block, temporaries, period, doubled_quote];
    recognisers.iter().find_map(|recognise| recognise(failure))
}

/// `<primitive: 60>`
fn pragma(failure: Failure) -> Option<Report> {
    let Failure { tokens, start, .. } = failure;
    if !tokens.is_operator(start, "<") || !tokens.kind(start + 1).is_word() {
        return None;
    }
    let mut parts = (start + 1..)
        .take_while(|&at| at == start + 1 || !tokens.get(at).starts_line() && tokens.kind(at) != Kind::End);
    let end = parts.find(|&at| tokens.is_operator(at, ">"))?;
    let report = habits::pragma(tokens.span(start));
    let pairs: Vec<_> = (start + 1..end).step_by(3).filter(|&at| tokens.is_keyword(at)).collect();
    let part = |&at: &usize| match at == start + 1 {
        true => format!("{}({}", tokens.text(at), tokens.text(at + 2)),
        false => format!(", {}: {}", tokens.text(at), tokens.text(at + 2)),
    };
    let has_strings = (start..end).any(|at| tokens.kind(at) == Kind::Symbol);
    let annotation = match end - start - 1 {
        1 => tokens.text(start + 1).to_owned(),
        length if length == 3 * pairs.len() && !has_strings => {
            pairs.iter().map(part).collect::<String>() + ")"
        }
        _ => return Some(report),
    };
    let semicolon = if tokens.kind(end + 1) == Kind::Semicolon { "" } else { ";" };
    Some(report.edit(tokens.cover(start, end + 1), format!("@{annotation}{semicolon}")))
}

/// `s.add(1); add: 2`
pub fn cascade(failure: Failure) -> Option<Report> {
    let Failure { tokens, start, at, .. } = failure;
    let follows_send =
        tokens.kind_before(start, 1) == Kind::Semicolon && tokens.kind_before(start, 2).ends_value();
    let is_message =
        || tokens.text(start).starts_with(|c: char| c.is_ascii_lowercase()) && tokens.is_keyword(start);
    (failure.place != Place::Class && follows_send && at <= start + 3 && is_message())
        .then(|| habits::semicolon_cascade(tokens.span(start)))
}

/// What goes wrong with the `ifFalse: { }` after `a.ifTrue { }`.
fn next_keyword(failure: Failure) -> Option<Report> {
    let Failure { tokens, start, at, .. } = failure;
    let open =
        tokens.enclosing(at.checked_sub(1)?, start).filter(|_| failure.previous() == Kind::CloseBrace)?;
    let is_second = matches!(
        tokens.text(at),
        "else" | "ifTrue" | "ifFalse" | "ifNil" | "ifNotNil" | "ifNone" | "ifAbsent"
    );
    if !is_second || open < start + 3 || !tokens.kind(open - 2).is_dot() {
        return None;
    }
    let report = habits::next_keyword(failure.span());
    Some(match (tokens.text(at), tokens.kind(at + 1), tokens.kind(at + 2)) {
        ("else", Kind::OpenBrace, _) if tokens.text(open - 1) == "ifTrue" => {
            report.edit(failure.span(), "ifFalse:")
        }
        ("else", ..) => report,
        (_, Kind::OpenBrace, _) => report.edit(Span::at(failure.span().end), ":"),
        (_, Kind::Colon, Kind::OpenSquare) => with_braces(report, tokens, at + 2),
        (_, Kind::Colon, _) => report,
        _ => return None,
    })
}

/// `c at: 1 put: 2` and `c.at: 1`.
fn keyword_message(failure: Failure) -> Option<Report> {
    let Failure { tokens, at, start, .. } = failure;
    let is_dotted = at >= start + 3 && tokens.kind(at - 3) == Kind::Dot && tokens.is_keyword(at - 2);
    let is_class = tokens.kind(at + 2) == Kind::Name && tokens.kind(at + 3) == Kind::OpenBrace;
    let first = if is_dotted {
        at - 2
    } else if failure.previous().ends_value() && tokens.is_keyword(at) && !is_class {
        at
    } else {
        return None;
    };
    // In a list, `f(a b: 1)` may as well lack a comma; `(a: 1 b: 2)` surely does.
    let list = failure
        .bracket()
        .filter(|&open| tokens.is_keyword(open + 1) || open > start && tokens.kind(open - 1).is_word());
    if !is_dotted && list.is_some_and(|open| tokens.kind(open) == Kind::OpenParen) {
        return None;
    }

    let uncorrected = habits::keyword_message(tokens.cover(first, first + 2));
    let mut report = uncorrected.clone();
    // In `t.should { } raise: Error` the keyword belongs to the send before it.
    let block = (!is_dotted && failure.previous() == Kind::CloseBrace)
        .then(|| tokens.enclosing(at - 1, start))
        .flatten();
    let continued = block.filter(|&open| open >= start + 3 && tokens.kind(open - 2).is_dot());
    if let Some(open) = continued {
        report = report.edit(tokens.span(open - 1).until(tokens.span(open)), "(");
    }
    let (mut keyword, mut call) =
        (first, String::from(if is_dotted || continued.is_some() { "" } else { "." }));
    while tokens.is_keyword(keyword) && tokens.kind(keyword + 2).starts_value() {
        let Some((end, argument)) = argument(tokens, keyword + 2) else { return Some(uncorrected) };
        call += &match keyword == first && continued.is_none() {
            true => format!("{}({argument}", tokens.text(keyword)),
            false => format!(", {}: {argument}", tokens.text(keyword)),
        };
        keyword = end;
    }
    if keyword > first {
        let from = if is_dotted { tokens.span(first).start } else { failure.previous_span().end };
        let receiver = tokens.chain_start(first, start);
        if !is_dotted && receiver > start && tokens.kind(receiver - 1) == Kind::Operator {
            // The keyword goes to the whole binary expression, and a dot would not.
            return Some(report.help(lints::RECEIVER_IN_PARENTHESES));
        }
        report = report.edit(Span::new(from, tokens.span(keyword - 1).end), call + ")");
    }
    Some(report)
}

/// Where a keyword's argument ends, and the argument with its unary messages and block rewritten.
/// `None` if it is not sure what that means.
fn argument(tokens: Tokens, start: usize) -> Option<(usize, String)> {
    let mut end = tokens.skip_operators(start);
    let mut text = match tokens.kind(start) == Kind::OpenSquare && tokens.skip(start) == end {
        true if tokens.kind(start + 1) == Kind::Colon || takes_block(tokens.text(start - 2)) => {
            braced(tokens, start)?
        }
        // It may be an array as well as a block.
        true => return None,
        false => tokens.source(start, end).into(),
    };
    while tokens.kind(end) == Kind::Name && !tokens.is_keyword(end) && !tokens.get(end).starts_line() {
        let next = tokens.skip_operators(end);
        text = format!("{text}.{}", tokens.source(end, next));
        end = next;
    }
    Some((end, text))
}

fn takes_block(keyword: &str) -> bool {
    matches!(keyword, "and" | "or" | "do" | "ensure" | "timesRepeat" | "separatedBy" | "should" | "shouldnt")
        || ["if", "while"].iter().any(|start| keyword.starts_with(start))
}

/// The names of `:a :b |` from `at` on, and the index after them and the bar.
fn colon_parameters(tokens: Tokens, mut at: usize) -> (String, usize) {
    let mut names = Vec::new();
    while tokens.kind(at) == Kind::Colon && tokens.kind(at + 1) == Kind::Name {
        names.push(tokens.text(at + 1));
        at += 2;
    }
    (names.join(", "), at + usize::from(!names.is_empty() && tokens.is_operator(at, "|")))
}

/// The Smalltalk block that opens at `open`, in braces. `None` if its body would then mean something else: one
/// with a comparison by `=` or `==`, a period between statements, or a comment in double quotes.
fn braced(tokens: Tokens, open: usize) -> Option<String> {
    let (names, body) = colon_parameters(tokens, open + 1);
    let changes_meaning = |at: usize| match tokens.kind(at) {
        Kind::Dot => tokens.get(at + 1).gap != Gap::None,
        kind => kind == Kind::String || matches!(tokens.text(at), "=" | "=="),
    };
    if (body..tokens.skip(open) - 1).any(changes_meaning) {
        return None;
    }
    let bars = if names.is_empty() { names } else { format!("|{names}| ") };
    Some(format!("{{ {bars}{} }}", tokens.source(body, tokens.skip(open) - 1)))
}

/// `report`, with the Smalltalk block at `open` put in braces if that keeps its meaning.
fn with_braces(report: Report, tokens: Tokens, open: usize) -> Report {
    match braced(tokens, open) {
        Some(block) => report.edit(tokens.cover(open, tokens.skip(open)), block),
        None => report,
    }
}

/// `[:x | x]` and `{ :x | x }`.
fn block(failure: Failure) -> Option<Report> {
    let Failure { tokens, at, .. } = failure;
    let (names, end) = colon_parameters(tokens, at);
    match tokens.kind_before(at, 1) {
        _ if names.is_empty() => None,
        Kind::OpenSquare => Some(with_braces(habits::square_block(tokens.span(at - 1)), tokens, at - 1)),
        Kind::OpenBrace => Some(habits::colon_parameters(tokens.cover(at, end), &names)),
        _ => None,
    }
}

/// `| a b |`
pub fn temporaries(failure: Failure) -> Option<Report> {
    let Failure { tokens, start, .. } = failure;
    let end = (start + 1..).find(|&index| !matches!(tokens.kind(index), Kind::Name | Kind::Comma))?;
    let names: Vec<_> =
        (start + 1..end).map(|index| tokens.text(index)).filter(|&text| text != ",").collect();
    (tokens.is_operator(start, "|") && tokens.is_operator(end, "|") && !names.is_empty())
        .then(|| habits::temporaries(tokens.cover(start, end + 1), &names.join(", ")))
}

/// A `.` that ends a statement.
fn period(failure: Failure) -> Option<Report> {
    let next = failure.tokens.get(failure.at);
    let ends = next.starts_line() || matches!(next.kind, Kind::End | Kind::CloseBrace | Kind::Caret);
    (failure.previous() == Kind::Dot && ends && failure.bracket().is_none())
        .then(|| habits::period(failure.previous_span()))
}

/// `'it''s'`
fn doubled_quote(failure: Failure) -> Option<Report> {
    let touches = failure.tokens.get(failure.at).gap == Gap::None && failure.previous() == failure.found();
    (touches && matches!(failure.found(), Kind::String | Kind::Symbol))
        .then(|| habits::doubled_quote(failure.span()))
}
