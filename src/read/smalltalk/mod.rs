//! Reads Smalltalk itself, as far as backquotes need: it checks that text is one expression, and
//! finds what the code around it has to know.

pub mod lexer;

use std::cell::RefCell;
use std::ops::Range;

use chumsky::error::Cheap;
use chumsky::prelude::*;
use logos::Logos;

use crate::ast::Binding;
use crate::diagnostic::Report;
use crate::diagnostic::catalogue::{syntax, text as errors};
use crate::source::{Span, Text, limits};
use lexer::Token;

pub struct Outline {
    pub binding: Binding,
    /// The names that it does not declare itself.
    pub reads: Vec<Span>,
    pub writes: Vec<Span>,
}

impl Default for Outline {
    fn default() -> Self {
        Self { binding: Binding::Unary, reads: Vec::new(), writes: Vec::new() }
    }
}

pub fn outline(text: Text) -> Result<Outline, Box<Report>> {
    let lexed = Token::lexer(text.all).spanned();
    let (tokens, spans): (Vec<Token>, Vec<Span>) = lexed
        .map(|(token, range)| (token.unwrap_or(Token::Stray), text.span(range.start, range.end)))
        .unzip();
    let depth = depth(&tokens).map_err(|at| errors::too_deep(spans[at]))?;
    let notes = RefCell::default();
    let parsed = limits::with_room_for(depth, || expression(&notes).parse(&tokens).into_result());
    let binding = parsed.map_err(|errors| {
        let found = errors.first().and_then(|error| spans.get(error.span().start)).copied();
        syntax::bad_smalltalk(found.unwrap_or(Span::at(text.end())), found.map(|span| text.get(span)))
    })?;

    let Notes { reads, writes, scopes } = notes.take();
    let name_at = |at: usize| {
        let colon_equals = if tokens[at] == Token::Target { 2 } else { 0 };
        Span::new(spans[at].start, spans[at].end - colon_equals)
    };
    let is_declared = |at: usize| {
        let around = scopes.iter().filter(|scope| scope.tokens.contains(&at));
        around.flat_map(|scope| &scope.names).any(|&own| text.get(spans[own]) == text.get(name_at(at)))
    };
    let free = |places: Vec<usize>| places.into_iter().filter(|&at| !is_declared(at)).map(name_at).collect();
    Ok(Outline { binding, reads: free(reads), writes: free(writes) })
}

/// How deep the brackets go, or the token at which they go too deep.
fn depth(tokens: &[Token]) -> Result<usize, usize> {
    let (mut open, mut deepest) = (0usize, 0);
    for (at, token) in tokens.iter().enumerate() {
        open = match token {
            Token::CloseParen | Token::CloseSquare | Token::CloseBrace => open.saturating_sub(1),
            Token::OpenParen | Token::HashParen | Token::HashHashParen => open + 1,
            Token::OpenSquare | Token::HashSquare | Token::OpenBrace => open + 1,
            _ => open,
        };
        deepest = deepest.max(open);
        if open > limits::NESTING {
            return Err(at);
        }
    }
    Ok(deepest)
}

/// Places among the tokens.
#[derive(Default)]
struct Notes {
    reads: Vec<usize>,
    writes: Vec<usize>,
    scopes: Vec<Scope>,
}

struct Scope {
    tokens: Range<usize>,
    names: Vec<usize>,
}

trait Rule<'t, O>: Parser<'t, &'t [Token], O, extra::Err<Cheap>> + Clone + 't {}
impl<'t, O, P: Parser<'t, &'t [Token], O, extra::Err<Cheap>> + Clone + 't> Rule<'t, O> for P {}

/// Takes a token, and answers its place.
fn place<'t>(token: Token) -> impl Rule<'t, usize> {
    just(token).to_span().map(|span: SimpleSpan| span.start)
}

/// ```text
/// expression = (name ":=")* primary messages (";" messages)*
/// messages   = name* (operator primary name*)* (keyword primary name* (operator primary name*)*)*
/// ```
fn expression<'t>(notes: &'t RefCell<Notes>) -> impl Rule<'t, Binding> {
    recursive(|expression| {
        let primary = primary(expression, notes).boxed();
        let unaries = just(Token::Name).repeated().count();
        let operator =
            just(Token::Bar).repeated().at_least(1).or(one_of([Token::Operator, Token::Minus]).ignored());
        let binaries = operator.then(primary.clone()).then(unaries).repeated().count();
        let keywords = just(Token::Keyword)
            .then(primary.clone())
            .then(unaries)
            .then(binaries.clone())
            .repeated()
            .count();
        let messages = group((unaries, binaries, keywords)).map(|counts| match counts {
            (0, 0, 0) => None,
            (_, 0, 0) => Some(Binding::Unary),
            (_, _, 0) => Some(Binding::Binary),
            _ => Some(Binding::Keyword),
        });
        let part = just(Token::Semicolon).then(messages.clone().filter(Option::is_some));
        let target = place(Token::Target).or(place(Token::Name).then_ignore(just(Token::Assign)));
        let targets = target.validate(|at, _, _| notes.borrow_mut().writes.push(at)).repeated().count();
        group((targets, primary, messages, part.repeated().count())).try_map(|parts, span: SimpleSpan| {
            match parts {
                (_, (), None, 1..) => Err(Cheap::new(span)),
                (0, (), binding, 0) => Ok(binding.unwrap_or(Binding::Unary)),
                _ => Ok(Binding::Statement),
            }
        })
    })
}

/// ```text
/// primary = name | literal | "(" expression ")" | "{" statements "}" | "##(" body ")"
///         | "[" ((":" name)+ "|")? body "]"
/// body    = ("|" name* "|")? statements
/// ```
fn primary<'t>(expression: impl Rule<'t, Binding>, notes: &'t RefCell<Notes>) -> impl Rule<'t, ()> {
    let statement = just(Token::Caret).or_not().then(expression.clone());
    let statements = statement.separated_by(just(Token::Period)).allow_trailing();
    let bar = just(Token::Bar);
    let temporaries = place(Token::Name).repeated().collect::<Vec<_>>().delimited_by(bar, bar).or_not();
    let body = temporaries.map(Option::unwrap_or_default).then_ignore(statements.clone());
    let parameters =
        just(Token::Colon).ignore_then(place(Token::Name)).repeated().at_least(1).collect::<Vec<_>>();
    let parameters =
        parameters.then_ignore(bar.ignored().or(just(Token::CloseSquare).rewind().ignored())).or_not();
    let block = parameters.then(body.clone()).map(|(own, more)| [own.unwrap_or_default(), more].concat());
    let scope = choice((
        block.delimited_by(just(Token::OpenSquare), just(Token::CloseSquare)),
        body.delimited_by(just(Token::HashHashParen), just(Token::CloseParen)),
    ));
    choice((
        place(Token::Name).validate(|at, _, _| notes.borrow_mut().reads.push(at)),
        just(Token::Path).ignored(),
        literal(),
        expression.delimited_by(just(Token::OpenParen), just(Token::CloseParen)).ignored(),
        statements.delimited_by(just(Token::OpenBrace), just(Token::CloseBrace)),
        scope.validate(|names, e, _| {
            notes.borrow_mut().scopes.push(Scope { tokens: e.span().into_range(), names })
        }),
    ))
}

/// ```text
/// literal = "-"? number | string | symbol | character | "#[" number* "]" | "#(" anything balanced ")"
/// ```
fn literal<'t>() -> impl Rule<'t, ()> {
    let opener = one_of([Token::OpenParen, Token::HashParen, Token::HashHashParen]);
    let contents = recursive(|contents| {
        let is_plain = |token: &Token| {
            use Token::{
                CloseParen, CloseSquare, HashHashParen, HashParen, HashSquare, OpenParen, OpenSquare, Stray,
            };
            !matches!(
                token,
                OpenParen
                    | HashParen
                    | HashHashParen
                    | CloseParen
                    | OpenSquare
                    | HashSquare
                    | CloseSquare
                    | Stray
            )
        };
        let square = one_of([Token::OpenSquare, Token::HashSquare]);
        choice((
            any().filter(is_plain).ignored(),
            contents.clone().delimited_by(opener, just(Token::CloseParen)),
            contents.delimited_by(square, just(Token::CloseSquare)),
        ))
        .repeated()
    });
    choice((
        just(Token::Minus).or_not().then(just(Token::Number)).ignored(),
        just(Token::Literal).ignored(),
        just(Token::Number).repeated().delimited_by(just(Token::HashSquare), just(Token::CloseSquare)),
        contents.delimited_by(just(Token::HashParen), just(Token::CloseParen)),
    ))
}
