//! The reader of Rosetta Smalltalk.
//!
//! A receiver parses its own message while the program runs, so each top-level line becomes a literal
//! array of its tokens for the run-time's evaluator. A `$/` among them stands for a line end.

use chumsky::prelude::*;
use logos::{Lexer, Logos};

use super::foreign::build;
use super::foreign::tokens::{self, Lexed, Lexicon, Role};
use super::foreign::{Input, Reader};
use crate::ast::trivia::line_ends;
use crate::ast::{Build, Expr, ExprKind, File, Item, Statement};
use crate::diagnostic::Report;
use crate::read::token::{Boxed, Token, cover, token};
use crate::source::{Language, Span, Text, limits, printable};

pub const READER: Reader = Reader {
    language: Language::Rosetta,
    runtime: &[
        include_str!("runtime/objects.stc"),
        include_str!("runtime/evaluator.stc"),
        include_str!("runtime/world.stc"),
        include_str!("runtime/primitives.stc"),
    ],
    read,
    recognises,
};

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[\s\u{feff}]+")]
enum Kind {
    #[regex(r"[A-Za-z][A-Za-z0-9]*\??")]
    #[regex(r"[<>][-+*/=<>]|=>|'s|←")]
    #[regex(r"[+*/=<>@^.,:;!?#$%&_|~\\\[\]{}]")]
    #[token("-", minus)]
    Atom,
    #[regex("[0-9]+")]
    Number,
    #[regex(r#""([^"]|"")*""#)]
    String,
    #[token("\"")]
    Quote,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
}

/// It is the sign of the digits after it, unless it touches a value before it.
fn minus(lexer: &mut Lexer<Kind>) -> Kind {
    let digits = lexer.remainder().bytes().take_while(u8::is_ascii_digit).count();
    let before = &lexer.source()[..lexer.span().start];
    if digits == 0 || before.ends_with(|c: char| c.is_ascii_alphanumeric() || c == ')') {
        return Kind::Atom;
    }
    lexer.bump(digits);
    Kind::Number
}

impl Lexicon for Kind {
    fn role(self) -> Role {
        match self {
            Self::Open => Role::Opens('('),
            Self::Close => Role::Closes('('),
            Self::Quote => Role::Unclosed("string"),
            _ => Role::Other,
        }
    }
}

/// Nearly any text parses, so this asks for a quoted atom that is assigned, or for a pattern.
fn recognises(text: Text) -> bool {
    let lexed: Lexed<Kind> = tokens::lex(text, &mut Vec::new());
    lexed.tokens.windows(3).any(|own| {
        matches!(
            [0, 1, 2].map(|at| text.get(own[at].span)),
            ["@" | "for", _, "<-" | "←"] | ["answer", "@", "("]
        )
    })
}

fn read<'a>(
    inputs: &[Input<'a>],
    _: &mut File<'a>,
    build: &Build<'a>,
    reports: &mut Vec<Report>,
) -> Vec<File<'a>> {
    let file = |&input: &Input<'a>| {
        let lexed: Lexed<Kind> = tokens::lex(input.text, reports);
        let statements = limits::with_room_for(lexed.depth, || statements(input, &lexed.tokens, build));
        build::file(
            input.text,
            statements.into_iter().map(Statement::of).map(Item::Statement).collect(),
            Vec::new(),
        )
    };
    inputs.iter().map(file).collect()
}

fn statements<'a>(
    Input { name, text }: Input<'a>,
    tokens: &[Token<Kind>],
    build: &Build<'a>,
) -> Vec<Expr<'a>> {
    let start = Span::at(text.base);
    let mut all = vec![build.call("Rosetta", "file:", vec![build.string(&printable(name), start)], start)];
    let (elements, mut line, mut counted) =
        (element(text, build).repeated().collect::<Vec<_>>(), 1, text.base);
    for own in tokens::split(tokens, |before, after| line_ends(text.get(before.span.until(after.span))) > 0) {
        let span = cover(own);
        line += line_ends(text.get(Span::new(std::mem::replace(&mut counted, span.start), span.start)));
        let number = build.expr(ExprKind::Integer(build.text(&line.to_string())), Span::at(span.start));
        // Any tokens parse once their brackets nest.
        let list = elements.parse(own).into_output().map(|elements| list(elements, span, text, build));
        all.extend(list.map(|list| build.call("Rosetta", "line:evaluate:", vec![number, list], span)));
    }
    all
}

/// ```text
/// element = atom | number | string | "(" element* ")"
/// ```
fn element<'t, 'a: 't>(text: Text<'a>, build: &'t Build<'a>) -> Boxed<'t, Kind, Expr<'a>> {
    let atom = move |span| ExprKind::Symbol(if text.get(span) == "←" { "<-" } else { text.get(span) });
    let string = move |span: Span| {
        ExprKind::String(build.text(&text.get(Span::new(span.start + 1, span.end - 1)).replace("\"\"", "\"")))
    };
    recursive(|element| {
        let leaf = choice((
            token(Kind::Atom).map(atom),
            token(Kind::Number).map(move |span| ExprKind::Integer(text.get(span))),
            token(Kind::String).map(string),
        ));
        let inner = element.repeated().collect().delimited_by(token(Kind::Open), token(Kind::Close));
        leaf.map_with(move |kind, e| build.expr(kind, cover(e.slice())))
            .or(inner.map_with(move |elements, e| list(elements, cover(e.slice()), text, build)))
    })
    .boxed()
}

/// A literal array of `elements`, with a mark for each line end in `span` that no inner list has.
fn list<'a>(elements: Vec<Expr<'a>>, span: Span, text: Text<'a>, build: &Build<'a>) -> Expr<'a> {
    let marks = |from: u32, to: u32| {
        std::iter::repeat_n(
            build.expr(ExprKind::Character('/'), Span::at(to)),
            line_ends(text.get(Span::new(from, to))),
        )
    };
    let (mut all, mut counted) = (Vec::new(), span.start);
    for element in elements {
        all.extend(marks(counted, element.span().start).chain([element]));
        counted = if matches!(element.kind(), ExprKind::LiteralArray(_)) {
            element.span().end
        } else {
            element.span().start
        };
    }
    all.extend(marks(counted, span.end));
    build.expr(ExprKind::LiteralArray(build.slice(all)), span)
}
