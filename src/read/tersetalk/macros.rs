//! What each of TerseTalk's macros stands for.

use super::grammar::{Body, Node, NodeKind};
use super::lexer::Kind;
use super::lower::Lower;
use crate::ast::{Expr, Statement};
use crate::diagnostic::catalogue::{foreign, tersetalk as errors};
use crate::read::foreign::tokens::indentation;
use crate::source::{Span, limits};

/// A word, and what is in the brackets after it.
type Part = (Span, Body);

/// Whether `words` make one macro.
fn is_macro(words: &[&str]) -> bool {
    match words {
        ["r" | "vec" | "dict" | "catch"] | ["while", "do"] | ["for", "do" | "map"] => true,
        ["if", "then", rest @ ..] => {
            rest.strip_suffix(&["else"]).unwrap_or(rest).chunks(2).all(|pair| pair == ["elif", "then"])
        }
        _ => false,
    }
}

impl<'a> Lower<'_, '_, 'a> {
    pub fn expand(&mut self, parts: &[Part], span: Span) -> Expr<'a> {
        let words: Vec<String> =
            parts.iter().map(|(word, _)| self.text.get(*word).to_ascii_lowercase()).collect();
        let words: Vec<&str> = words.iter().map(String::as_str).collect();
        let (build, first) = (self.build, &parts[0].1);
        if words[0] != "for" && is_macro(&words) {
            let parameter = parts.iter().find_map(|(_, body)| body.parameters.first());
            self.shared.reports.extend(parameter.copied().map(errors::misplaced_parameter));
        }
        match words[..] {
            _ if parts.len() > limits::NESTING => {
                self.shared.reports.push(foreign::too_deep(parts[limits::NESTING].0))
            }
            _ if !is_macro(&words) => self.refuse(parts, &words),
            ["r"] => return self.sequence(&first.nodes, first.span),
            ["vec"] => return self.collection("TtVec", elements(first), span),
            ["dict"] => return self.collection("TtDict", elements(first), span),
            ["catch"] => return build.call("TerseTalkError", "catch:", vec![self.block(&[], first)], span),
            ["while", _] => {
                let test = build.block(&[], vec![Statement::of(self.truth(first))], first.span);
                return build.chain(
                    test,
                    vec![build.link("whileTrue:", parts[1].0, vec![self.block(&[], &parts[1].1)])],
                );
            }
            ["for", kind] => {
                let (word, body) = &parts[1];
                let (collection, parameters) = (
                    self.sequence(&first.nodes, first.span),
                    [&first.parameters[..], &body.parameters].concat(),
                );
                let selector = if kind == "do" { "ttForDo:" } else { "ttForMap:" };
                return build.chain(
                    collection,
                    vec![build.link(selector, *word, vec![self.block(&parameters, body)])],
                );
            }
            _ => return self.conditional(parts),
        }
        build.name("nil", span)
    }

    fn truth(&mut self, body: &Body) -> Expr<'a> {
        let value = self.sequence(&body.nodes, body.span);
        self.build.chain(value, vec![self.build.link("ttIsTrue", Span::at(body.span.end), Vec::new())])
    }

    /// `parts` are a condition, its branch, and what is left for otherwise.
    fn conditional(&mut self, parts: &[Part]) -> Expr<'a> {
        let (build, test) = (self.build, self.truth(&parts[0].1));
        let mut branches = vec![self.block(&[], &parts[1].1)];
        match &parts[2..] {
            [] => {}
            [(_, otherwise)] => branches.push(self.block(&[], otherwise)),
            rest => {
                let inner = limits::deeper(|| self.conditional(rest));
                branches.push(build.block(&[], vec![Statement::of(inner)], inner.span()));
            }
        }
        let selector = if branches.len() == 1 { "ifTrue:" } else { "ifTrue:ifFalse:" };
        build.chain(test, vec![build.link(selector, parts[1].0, branches)])
    }

    fn refuse(&mut self, parts: &[Part], words: &[&str]) {
        let is_second = |&at: &usize| indentation(self.text, parts[at].0).is_some() && is_macro(&words[..at]);
        let report = match (1..parts.len()).rev().find(is_second) {
            Some(at) => foreign::missing_separator(parts[at - 1].1.span.end, parts[at].0, "."),
            None => {
                let name: String = parts.iter().flat_map(|(word, _)| [self.text.get(*word), "[]"]).collect();
                errors::unknown_macro(parts[0].0, &name)
            }
        };
        self.shared.reports.push(report);
    }
}

/// Periods or semicolons part them.
fn elements(body: &Body) -> &[Node] {
    match &body.nodes[..] {
        [Node { kind: NodeKind::Tuple(Kind::Semicolon, nodes), .. }] => nodes,
        nodes => nodes,
    }
}
