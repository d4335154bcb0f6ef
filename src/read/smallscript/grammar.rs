//! The chumsky grammar of Smallscript, and why a sentence does not parse.

use chumsky::prelude::*;

use super::lexer::Kind;
use crate::diagnostic::Report;
use crate::diagnostic::catalogue::{foreign, smallscript as errors, syntax};
use crate::read::foreign::tokens::{self};
use crate::read::token::{self, Boxed, cover, token};
use crate::source::{Span, Text};

type Token = token::Token<Kind>;

pub struct Sentence {
    /// Each is a name or a declaration.
    pub targets: Vec<Token>,
    pub subject: Value,
    pub calls: Vec<Call>,
    pub span: Span,
}

pub struct Value {
    pub kind: ValueKind,
    pub span: Span,
}

pub enum ValueKind {
    Variable,
    Number,
    String,
    Group(Option<Box<Sentence>>),
    Block { parameters: Vec<Span>, sentences: Vec<Sentence> },
}

pub struct Call {
    /// Together they are the method's name.
    pub words: Vec<Span>,
    pub arguments: Vec<Value>,
}

pub fn parse(tokens: &[Token], text: Text, reports: &mut Vec<Report>) -> Vec<Sentence> {
    tokens::statements(tokens, Kind::Semicolon, &sentence(), |own, at| reports.push(explain(own, at, text)))
}

/// ```text
/// sentence = (("!name" | name) "=")* value call*
/// call     = name | "name:" value (":name:" value | ":name")*
/// value    = name | number | string | "(" sentence? ")" | "{" ("!name"* "|")? (sentence | ";")* "}"
/// ```
fn sentence<'t>() -> Boxed<'t, Kind, Sentence> {
    recursive(|sentence| {
        let semicolons = token(Kind::Semicolon).repeated().at_least(1);
        let sentences = sentence.clone().separated_by(semicolons).allow_leading().allow_trailing().collect();
        let parameters =
            token(Kind::Declaration).repeated().collect::<Vec<_>>().then_ignore(token(Kind::Bar));
        let block = parameters.or_not().then(sentences).then_ignore(semicolons.or_not()).map(
            |(parameters, sentences)| ValueKind::Block {
                parameters: parameters.unwrap_or_default(),
                sentences,
            },
        );
        let value = choice((
            token(Kind::Name).map(|_| ValueKind::Variable),
            token(Kind::Number).map(|_| ValueKind::Number),
            token(Kind::String).map(|_| ValueKind::String),
            sentence
                .map(Box::new)
                .or_not()
                .map(ValueKind::Group)
                .delimited_by(token(Kind::OpenParen), token(Kind::CloseParen)),
            block.delimited_by(token(Kind::OpenBrace), token(Kind::CloseBrace)),
        ))
        .map_with(|kind, e| Value { kind, span: cover(e.slice()) })
        .boxed();

        let next = token(Kind::NextKeyword).then(value.clone().map(Some));
        let first = token(Kind::Keyword).then(value.clone());
        let keywords =
            first.map(|(word, argument)| Call { words: vec![word], arguments: vec![argument] }).foldl(
                next.or(token(Kind::Tail).map(|word| (word, None))).repeated(),
                |mut call, (word, argument)| {
                    call.words.push(word);
                    call.arguments.extend(argument);
                    call
                },
            );
        let call =
            token(Kind::Name).map(|word| Call { words: vec![word], arguments: Vec::new() }).or(keywords);
        let target = select! { own @ Token { kind: Kind::Name | Kind::Declaration, .. } => own };
        group((
            target.then_ignore(token(Kind::Equals)).repeated().collect(),
            value,
            call.repeated().collect(),
        ))
        .map_with(|(targets, subject, calls), e| Sentence {
            targets,
            subject,
            calls,
            span: cover(e.slice()),
        })
    })
    .boxed()
}

/// The method that does what a sign does elsewhere.
fn method_for(sign: &str) -> Option<&'static str> {
    Some(match sign {
        "+" => "plus:",
        "-" => "minus:",
        "*" => "multipliedBy:",
        "/" => "dividedBy:",
        "<" => "isLessThan:",
        "<=" => "isLessOrEqualTo:",
        ">" => "isGreaterThan:",
        ">=" => "isGreaterOrEqualTo:",
        "==" => "equals:",
        "!=" => "isNotEqualTo:",
        _ => return None,
    })
}

/// `tokens` parse up to `at`.
fn explain(tokens: &[Token], at: usize, text: Text) -> Report {
    let last = tokens[at.saturating_sub(1).min(tokens.len() - 1)];
    let found = tokens.get(at).copied();
    let (span, before) = (found.map_or(Span::at(last.span.end), |own| own.span), text.get(last.span));
    let word = text.get(span);
    let sign = [Some(last), found]
        .into_iter()
        .flatten()
        .find_map(|own| Some((own.span, method_for(text.get(own.span))?)));
    if let Some((span, method)) = sign {
        return errors::operator(span, text.get(span), method);
    }
    let starts = at == 0
        || matches!(
            last.kind,
            Kind::Semicolon | Kind::OpenBrace | Kind::OpenParen | Kind::Bar | Kind::Equals
        );
    match (Some(last.kind).filter(|_| at > 0), found.map(|own| own.kind)) {
        (_, Some(Kind::BadName)) => errors::bad_name(span, word),
        (Some(Kind::Keyword | Kind::NextKeyword), _) => errors::missing_argument(last.span, before),
        (Some(Kind::Declaration), _) => errors::bare_declaration(last.span, before),
        (_, Some(Kind::Bar)) => errors::misplaced_bar(span),
        (_, Some(Kind::Keyword)) => errors::missing_receiver(span, word),
        (_, Some(Kind::NextKeyword | Kind::Tail)) => errors::loose_continuation(span, word),
        (Some(Kind::Equals), _) => syntax::missing_operand(last.span, "="),
        (_, Some(Kind::Equals)) if at > 1 && tokens::indentation(text, last.span).is_some() => {
            foreign::missing_separator(tokens[at - 2].span.end, last.span, ";")
        }
        (_, Some(Kind::Equals)) => errors::misplaced_assignment(span),
        (_, Some(Kind::Semicolon)) => errors::separator_in_parentheses(span),
        (_, Some(_)) if !starts && last.kind == Kind::Name && tokens::indentation(text, span).is_none() => {
            foreign::missing_separator(last.span.end, span, ";")
                .help("if it is an argument, the method's name needs a colon")
        }
        (_, Some(_)) if !starts => foreign::missing_separator(last.span.end, span, ";"),
        _ => syntax::expected("a sentence", span, found.map(|_| word)),
    }
}
