//! Cuts a file into its `cls`, `vars` and `meth` lines and the runs of the main program, and parses each.

use super::grammar::{Grammar, Node, Token};
use super::lexer::{Kind, keyword_for};
use crate::ast::trivia::line_ends;
use crate::diagnostic::Report;
use crate::diagnostic::catalogue::tersetalk as errors;
use crate::read::foreign::tokens::indentation;
use crate::read::token::cover;
use crate::source::{Span, Text};

pub enum Section {
    Main(Vec<Node>),
    Definition(Definition),
}

pub struct Definition {
    /// With `Cls` after the name for the class itself.
    pub class: Span,
    pub kind: DefinitionKind,
    pub span: Span,
}

pub enum DefinitionKind {
    Class { superclass: Span },
    Variables(Vec<Span>),
    Method(Method),
}

pub struct Method {
    /// In small letters.
    pub selector: String,
    pub name: Span,
    pub nodes: Vec<Node>,
}

/// Which of `cls`, `vars` and `meth` starts `tokens`, as a heading.
pub fn heading(tokens: &[Token], text: Text) -> Option<&'static str> {
    let [first, second @ Token { kind: Kind::Name, .. }, ..] = tokens else { return None };
    let keyword =
        ["cls", "vars", "meth"].into_iter().find(|own| own.eq_ignore_ascii_case(text.get(first.span)))?;
    (indentation(text, first.span) == Some(0) && line_ends(text.get(first.span.until(second.span))) == 0)
        .then_some(keyword)
}

/// How many of `tokens` come before the first later one at which they `end`.
fn until(tokens: &[Token], ends: impl Fn(usize) -> bool) -> usize {
    (1..tokens.len()).find(|&at| ends(at)).unwrap_or(tokens.len())
}

pub fn parse<'t>(mut rest: &'t [Token], text: Text<'t>, reports: &mut Vec<Report>) -> Vec<Section> {
    let (grammar, mut sections) = (Grammar::new(text), Vec::new());
    while !rest.is_empty() {
        let Some(keyword) = heading(rest, text) else {
            let main;
            (main, rest) = rest.split_at(until(rest, |at| heading(&rest[at..], text).is_some()));
            sections.push(Section::Main(grammar.parse(main, reports)));
            continue;
        };
        let line = until(rest, |at| line_ends(text.get(rest[at - 1].span.until(rest[at].span))) > 0);
        let end = if keyword == "meth" {
            until(rest, |at| indentation(text, rest[at].span) == Some(0)).max(line)
        } else {
            line
        };
        let (head, body, span) = (&rest[..line], &rest[line..end], cover(&rest[..end]));
        rest = &rest[end..];
        let kind = match (keyword, &head[2..]) {
            ("cls", [Token { kind: Kind::Name, span }]) => Some(DefinitionKind::Class { superclass: *span }),
            ("vars", names) if names.iter().all(|own| own.kind == Kind::Name) => {
                Some(DefinitionKind::Variables(names.iter().map(|own| own.span).collect()))
            }
            ("meth", words) => selector(words, text).map(|selector| {
                DefinitionKind::Method(Method {
                    selector,
                    name: cover(words),
                    nodes: grammar.parse(body, reports),
                })
            }),
            _ => None,
        };
        let main_follows = heading(rest, text).is_none()
            && rest.first().is_some_and(|next| line_ends(text.get(span.until(next.span))) == 1);
        match kind {
            Some(DefinitionKind::Method(_)) if body.is_empty() && main_follows => {
                reports.push(errors::unindented_body(span))
            }
            Some(kind) => sections.push(Section::Definition(Definition { class: head[1].span, kind, span })),
            None => reports.push(errors::bad_heading(cover(head), keyword)),
        }
    }
    sections
}

fn selector(words: &[Token], text: Text) -> Option<String> {
    let is_keyword =
        |pair: &[Token]| matches!(pair, [Token { kind: Kind::Name, .. }, Token { kind: Kind::Colons, .. }]);
    match words {
        [] => None,
        [Token { kind: Kind::Name, span }] => Some(text.get(*span).to_ascii_lowercase()),
        [Token { kind: Kind::Product | Kind::Sum | Kind::Comparison, span }] => {
            Some(keyword_for(text.get(*span)).into())
        }
        _ => words
            .chunks(2)
            .map(|pair| is_keyword(pair).then(|| text.get(pair[0].span).to_ascii_lowercase() + ":"))
            .collect(),
    }
}
