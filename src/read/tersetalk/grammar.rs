//! The chumsky grammar of TerseTalk's expressions, and why one does not parse.

use chumsky::prelude::*;

use super::lexer::{Kind, keyword_for};
use crate::diagnostic::Report;
use crate::diagnostic::catalogue::{foreign, syntax, tersetalk as errors};
use crate::read::foreign::tokens::{self};
use crate::read::token::{self, Boxed, Rule, cover, token};
use crate::source::{Span, Text};

pub type Token = token::Token<Kind>;

/// The most colons after one keyword.
const LEVELS: usize = 15;

pub struct Node {
    pub kind: NodeKind,
    pub span: Span,
}

pub enum NodeKind {
    Name,
    Number,
    String,
    Block(Body),
    /// In parentheses.
    Group(Vec<Node>),
    /// With what stands between its elements.
    Tuple(Kind, Vec<Node>),
    Sends(Box<Node>, Vec<Message>),
    /// Each target is one name, or several that take a Vec apart.
    Assignment(Vec<Vec<Span>>, Box<Node>),
    Macro(Vec<(Span, Body)>),
}

pub struct Body {
    pub parameters: Vec<Span>,
    pub nodes: Vec<Node>,
    pub span: Span,
}

pub struct Message {
    /// In small letters.
    pub selector: String,
    pub span: Span,
    pub arguments: Vec<Node>,
}

/// A keyword with all that follows it up to the next.
struct Part {
    word: Span,
    level: usize,
    argument: Node,
}

impl Node {
    fn send(self, message: Message) -> Self {
        let span = self.span.to(message.arguments.last().map_or(message.span, |last| last.span));
        let (receiver, mut messages) = match self.kind {
            NodeKind::Sends(receiver, messages) => (receiver, messages),
            _ => (Box::new(self), Vec::new()),
        };
        messages.push(message);
        Self { span, kind: NodeKind::Sends(receiver, messages) }
    }

    /// The keywords with the most colons make the message, and the others go into its receiver and arguments.
    fn send_keywords(self, parts: Vec<Part>, text: Text) -> Self {
        let Some(level) = parts.iter().map(|part| part.level).max() else { return self };
        let (mut operands, mut words) = (vec![(self, Vec::new())], Vec::new());
        for part in parts {
            match operands.last_mut() {
                Some((_, inner)) if part.level < level => inner.push(part),
                _ => {
                    words.push(part.word);
                    operands.push((part.argument, Vec::new()));
                }
            }
        }
        let selector: String = words.iter().flat_map(|&word| [text.get(word), ":"]).collect();
        let mut arguments: Vec<Self> =
            operands.into_iter().map(|(own, inner)| own.send_keywords(inner, text)).collect();
        arguments.remove(0).send(Message {
            selector: selector.to_ascii_lowercase(),
            span: words[0],
            arguments,
        })
    }
}

pub struct Grammar<'t> {
    text: Text<'t>,
    statement: Boxed<'t, Kind, Node>,
}

impl<'t> Grammar<'t> {
    pub fn new(text: Text<'t>) -> Self {
        Self { text, statement: statement(text) }
    }

    pub fn parse(&self, tokens: &'t [Token], reports: &mut Vec<Report>) -> Vec<Node> {
        let is_long = |own: &&Token| own.kind == Kind::Colons && self.text.get(own.span).len() > LEVELS;
        let too_long = tokens.iter().find(is_long).map(|long| errors::too_many_colons(long.span, LEVELS));
        if let Some(report) = tokens::depth(tokens, self.text).err().map(|report| *report).or(too_long) {
            reports.push(report);
            return Vec::new();
        }
        tokens::statements(tokens, Kind::Period, &self.statement, |own, at| {
            reports.push(explain(own, at, self.text))
        })
    }
}

fn sign<'t>(text: Text<'t>, signs: &'t [&'t str]) -> impl Rule<'t, Kind, Span> + Copy {
    select! { Token { span, .. } if signs.contains(&text.get(span)) => span }
}

/// ```text
/// statement = (name (("," | ";") name)* ("=" | "@"))* tuple (";" tuple)*
/// tuple     = dashes ("," dashes)*
/// dashes    = primary messages (("--" | "$") messages)*
/// messages  = name* (operator primary name*)* (name colons primary name* (operator primary name*)*)*
/// ```
fn statement<'t>(text: Text<'t>) -> Boxed<'t, Kind, Node> {
    recursive(|statement| {
        let primary = primary(text, statement.boxed());
        let not_unary = choice([Kind::Colons, Kind::OpenSquare, Kind::OpenParen].map(token)).not();
        let unary = token(Kind::Name).then_ignore(not_unary).map(move |span| Message {
            selector: text.get(span).to_ascii_lowercase(),
            span,
            arguments: Vec::new(),
        });
        let operation = move |(span, argument)| Message {
            selector: keyword_for(text.get(span)).into(),
            span,
            arguments: vec![argument],
        };
        // Each level takes the messages of the one before, and then its own operators.
        let mut messages = unary.repeated().collect::<Vec<_>>().boxed();
        let send_all = |(receiver, all): (Node, Vec<Message>)| all.into_iter().fold(receiver, Node::send);
        for kind in [Kind::Product, Kind::Sum, Kind::Comparison] {
            let operand = primary.clone().then(messages.clone()).map(send_all);
            let add = |mut all: Vec<Message>, next| {
                all.push(next);
                all
            };
            messages = messages.foldl(token(kind).then(operand).map(operation).repeated(), add).boxed();
        }
        let part = group((
            token(Kind::Name),
            token(Kind::Colons),
            primary.clone().then(messages.clone()).map(send_all),
        ))
        .map(move |(word, colons, argument)| Part { word, level: text.get(colons).len(), argument });
        let run = messages.then(part.repeated().collect::<Vec<_>>()).boxed();
        let send_run = move |receiver, (first, parts)| send_all((receiver, first)).send_keywords(parts, text);
        let starts_message =
            choice([Kind::Name, Kind::Product, Kind::Sum, Kind::Comparison].map(token)).rewind();
        let dashes = primary
            .then(run.clone())
            .map(move |(receiver, run)| send_run(receiver, run))
            .foldl(token(Kind::Dash).then(starts_message).ignore_then(run).repeated(), send_run);

        let names = token(Kind::Name).separated_by(token(Kind::Comma).or(token(Kind::Semicolon))).at_least(1);
        let targets = names.collect().then_ignore(token(Kind::Assign)).repeated().collect::<Vec<_>>();
        targets.then(tuple(Kind::Semicolon, tuple(Kind::Comma, dashes.boxed()))).map_with(
            |(targets, value), e| match targets.is_empty() {
                true => value,
                false => {
                    Node { kind: NodeKind::Assignment(targets, Box::new(value)), span: cover(e.slice()) }
                }
            },
        )
    })
    .boxed()
}

/// One element stands for itself, unless a separator follows it.
fn tuple<'t>(separator: Kind, element: Boxed<'t, Kind, Node>) -> Boxed<'t, Kind, Node> {
    let elements = element.separated_by(token(separator)).at_least(1).collect::<Vec<_>>();
    let make = move |(mut all, last): (Vec<Node>, Option<Span>), span| match (all.len(), last) {
        (1, None) => all.remove(0),
        _ => Node { kind: NodeKind::Tuple(separator, all), span },
    };
    elements.then(token(separator).or_not()).map_with(move |parts, e| make(parts, cover(e.slice()))).boxed()
}

/// ```text
/// primary    = (name ("[" body "]" | "(" body ")"))+ | name | "-"? number | string | "[" body "]" | "(" statements ")"
/// body       = ((":" name)+ "|"? | (name ":")+)? statements
/// statements = (statement | ".")*                   with a period between any two
/// ```
fn primary<'t>(text: Text<'t>, statement: Boxed<'t, Kind, Node>) -> Boxed<'t, Kind, Node> {
    let periods = token(Kind::Period).repeated().at_least(1);
    let statements = statement
        .separated_by(periods)
        .allow_leading()
        .allow_trailing()
        .collect()
        .then_ignore(periods.or_not());
    let parameters = choice((
        sign(text, &[":", "/"])
            .ignore_then(token(Kind::Name))
            .repeated()
            .at_least(1)
            .collect()
            .then_ignore(sign(text, &["|"]).or_not()),
        token(Kind::Name).then_ignore(token(Kind::Colons)).repeated().collect(),
    ));
    let body = |open, close| {
        let inside = parameters.then(statements.clone()).delimited_by(token(open), token(close));
        inside.map_with(|(parameters, nodes), e| Body { parameters, nodes, span: cover(e.slice()) })
    };
    let (square, round) =
        (body(Kind::OpenSquare, Kind::CloseSquare), body(Kind::OpenParen, Kind::CloseParen));
    choice((
        token(Kind::Name)
            .then(square.clone().or(round))
            .repeated()
            .at_least(1)
            .collect()
            .map(NodeKind::Macro),
        token(Kind::Name).map(|_| NodeKind::Name),
        sign(text, &["-"]).or_not().then(token(Kind::Number)).map(|_| NodeKind::Number),
        token(Kind::String).map(|_| NodeKind::String),
        square.map(NodeKind::Block),
        statements.delimited_by(token(Kind::OpenParen), token(Kind::CloseParen)).map(NodeKind::Group),
    ))
    .map_with(|kind, e| Node { kind, span: cover(e.slice()) })
    .boxed()
}

/// `tokens` parse up to `at`.
fn explain(tokens: &[Token], at: usize, text: Text) -> Report {
    let (before, found) = (&tokens[..at.min(tokens.len())], tokens.get(at));
    let span = found.map_or(Span::at(cover(tokens).end), |own| own.span);
    let Some((last, earlier)) = before.split_last() else {
        return if text.get(span) == "^" {
            errors::smalltalk_return(span)
        } else {
            syntax::expected("a value", span, Some(text.get(span)))
        };
    };
    let is_open = matches!(last.kind, Kind::Period | Kind::OpenParen | Kind::OpenSquare);
    let starts_line = |own: &Token| tokens::indentation(text, own.span).is_some();
    match (last.kind, found.map(|own| own.kind)) {
        _ if is_open && text.get(span) == "^" => errors::smalltalk_return(span),
        (Kind::Colons, Some(Kind::Assign)) => errors::smalltalk_assignment(last.span.to(span)),
        (Kind::Name, Some(Kind::Colons))
            if tokens.get(at + 1).is_some_and(|next| next.kind == Kind::Assign) =>
        {
            errors::smalltalk_assignment(span.to(tokens[at + 1].span))
        }
        (Kind::Name, Some(Kind::Colons)) if text.get(span) == "/" => errors::slash_after_name(span),
        (Kind::Colons, _) => {
            let keyword = earlier.last().map_or(last.span, |word| word.span.to(last.span));
            errors::missing_value(keyword, text.get(keyword))
        }
        (Kind::Dash, _) => errors::missing_message(last.span, text.get(last.span)),
        (Kind::Product | Kind::Sum | Kind::Comparison | Kind::Assign, _) => {
            errors::missing_value(last.span, text.get(last.span))
        }
        (Kind::Name, Some(Kind::Assign | Kind::OpenParen | Kind::OpenSquare))
            if starts_line(last) && !earlier.is_empty() =>
        {
            foreign::missing_separator(cover(earlier).end, last.span, ".")
        }
        (_, Some(Kind::Assign)) => errors::misplaced_assignment(span),
        (_, Some(Kind::Name | Kind::Number | Kind::String | Kind::OpenParen | Kind::OpenSquare))
            if !is_open =>
        {
            foreign::missing_separator(last.span.end, span, ".")
        }
        _ => syntax::expected(
            if is_open { "a value" } else { "a message" },
            span,
            found.map(|_| text.get(span)),
        ),
    }
}
