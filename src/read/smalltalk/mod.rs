//! The reader of Smalltalk: gst's bracket syntax, chunks and Tonel, each known by its contents.
//!
//! A format's module cuts the file into [`Piece`]s, the [`grammar`] parses the code in them, and
//! [`classes`] gathers definitions and methods into the items of an exact file.

mod bracket;
mod chunk;
mod classes;
mod code;
mod definition;
mod grammar;
pub mod lexer;
mod line_ends;
mod literal;
mod messages;
mod tonel;
pub mod unsupported;
mod verbatim;

use std::cell::RefCell;
use std::ops::Range;
use std::path::Path;

use bumpalo_herd::Herd;

use crate::ast::{Build, Declaration, Expr, ExprKind, File, Notation, Statement, StatementKind, Word};
use crate::diagnostic::Report;
use crate::diagnostic::catalogue::{smalltalk as errors, syntax};
use crate::read::token::cover;
use crate::source::{Span, Text};
use classes::{Classes, Target};
use code::Code;
use lexer::{Dialect, Kind, Token};
use line_ends::LineEnds;

/// A file to read.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub text: Text<'a>,
    /// The same with the file's own line ends, which strings keep.
    pub raw: Text<'a>,
    /// In Tonel its folder is its package.
    pub path: &'a Path,
    /// Where it first failed to be UTF-8, and so was taken for MacRoman.
    pub legacy: Option<u32>,
}

/// Parts that have errors are left out of the tree.
pub fn parse<'a>(input: Input<'a>, herd: &'a Herd) -> (File<'a>, Vec<Report>) {
    let text = input.text;
    let dialect =
        if tonel::is_tonel(text) { Dialect::Tonel } else { chunk::dialect(input).unwrap_or(Dialect::Gst) };
    let has_caret_operator = text.all.trim_start().starts_with("'From Cuis");
    let context = Context { has_caret_operator, ..Context::new(text, input.raw, dialect, herd) };
    let mut scan = Scan::default();
    match dialect {
        Dialect::Gst => drop(scan.add(lexer::tokens(text, text.span(0, text.all.len()), dialect))),
        Dialect::Tonel => tonel::scan(&context, &mut scan),
        Dialect::Chunks | Dialect::OldChunks => chunk::scan(&context, &mut scan),
    }
    if let Some(report) = unsupported::refusal(input, dialect, &scan.tokens) {
        return (File::unreadable(text), vec![report]);
    }
    let folder = input.path.parent().and_then(|folder| folder.file_name()?.to_str()).unwrap_or("");
    let items = {
        let (code, mut classes) = (Code::new(&context), Classes::new(&context));
        if dialect == Dialect::Gst {
            input.legacy.into_iter().for_each(|at| context.report(errors::legacy_encoding(Span::at(at))));
            bracket::read(&code, &mut classes, &scan.tokens);
        }
        for piece in scan.pieces {
            match piece {
                Piece::DoIt(range) => classes.do_it(code.body(&scan.tokens[range]).unwrap_or_default()),
                Piece::Method { target, tokens, span } => code
                    .method(&scan.tokens[tokens], span)
                    .into_iter()
                    .for_each(|method| classes.add_method(target, method)),
                Piece::Comment { class, text, span } => classes.comment(class, text, span),
                Piece::Tonel(head) => head.define(&code, &mut classes, folder),
            }
        }
        classes.finish()
    };
    let notation = if dialect.doubles_bangs() { Notation::SmalltalkChunks } else { Notation::Smalltalk };
    (File { notation, text, items, comments: scan.comments, skipped: Vec::new() }, context.reports.take())
}

/// Checks that the text between backquotes is one expression.
pub fn backquoted<'a>(text: Text<'a>, herd: &'a Herd) -> Result<ExprKind<'a>, Box<Report>> {
    let (context, span) = (Context::new(text, text, Dialect::Gst, herd), text.span(0, text.all.len()));
    let mut scan = Scan::default();
    scan.add(lexer::tokens(text, span, Dialect::Gst));
    let parsed = Code::new(&context).try_expression(&scan.tokens);
    match parsed {
        Ok(expr) => Ok(context.kept(span, expr)),
        Err(code::Fault::TooDeep(report)) => Err(report),
        Err(code::Fault::At(at)) => {
            let found = scan.tokens.get(at).map(|token| token.span);
            Err(syntax::bad_smalltalk(
                found.unwrap_or(Span::at(text.end())),
                found.map(|span| text.get(span)),
            )
            .into())
        }
    }
}

/// Whether `text` can stand between the `<` and the `>` of a pragma, and end nothing around it.
pub fn is_inside_pragma(inside: &str) -> bool {
    let whole = format!("<{inside}>");
    let text = Text { all: &whole, base: 0 };
    let tokens: Vec<_> = lexer::tokens(text, text.span(0, whole.len()), Dialect::Tonel)
        .filter(|token| token.kind != Kind::Comment)
        .collect();
    let is_loose = |kind| matches!(kind, Kind::Stray | Kind::Bang);
    let (opened, closed) = (
        tokens.iter().filter(|own| own.kind.opens()).count(),
        tokens.iter().filter(|own| own.kind.closes()).count(),
    );
    code::pragma_length(&tokens) == Some(tokens.len())
        && opened == closed
        && !tokens.iter().any(|token| is_loose(token.kind))
}

/// What a file of chunks or of Tonel holds. A range is one of its tokens.
enum Piece<'a> {
    DoIt(Range<usize>),
    Method { target: Target<'a>, tokens: Range<usize>, span: Span },
    Comment { class: Word<'a>, text: &'a str, span: Span },
    Tonel(tonel::Head<'a>),
}

#[derive(Default)]
struct Scan<'a> {
    tokens: Vec<Token>,
    comments: Vec<Span>,
    pieces: Vec<Piece<'a>>,
}

impl Scan<'_> {
    /// Answers the places of those that are no comments.
    fn add(&mut self, tokens: impl Iterator<Item = Token>) -> Range<usize> {
        let start = self.tokens.len();
        for token in tokens {
            if token.kind == Kind::Comment { self.comments.push(token.span) } else { self.tokens.push(token) }
        }
        start..self.tokens.len()
    }
}

/// What every part of the reader needs to make nodes.
struct Context<'a> {
    text: Text<'a>,
    raw: Text<'a>,
    dialect: Dialect,
    line_ends: LineEnds,
    /// Cuis has `^` as an operator. In any other Smalltalk, a period is missing before it.
    has_caret_operator: bool,
    build: Build<'a>,
    reports: RefCell<Vec<Report>>,
}

impl<'a> Context<'a> {
    fn new(text: Text<'a>, raw: Text<'a>, dialect: Dialect, herd: &'a Herd) -> Self {
        Self {
            text,
            raw,
            dialect,
            line_ends: LineEnds::of(raw.all, dialect),
            has_caret_operator: true,
            build: Build::new(herd),
            reports: RefCell::default(),
        }
    }

    fn report(&self, report: Report) {
        self.reports.borrow_mut().push(report);
    }

    /// The text of a span as the compiler sees it.
    fn as_written(&self, span: Span) -> &'a str {
        let raw = self.raw.get(span);
        let text = self.line_ends.in_code(raw).map_or(raw, |text| self.build.text(&text));
        if self.dialect.doubles_bangs() && text.contains('!') {
            self.build.text(&text.replace("!!", "!"))
        } else {
            text
        }
    }

    /// How many tokens make the operator that starts `tokens`, if the file's Smalltalk has it.
    fn operator_length(&self, tokens: &[Token]) -> Option<usize> {
        grammar::operator_length(tokens).filter(|_| self.has_caret_operator || tokens[0].kind != Kind::Caret)
    }

    /// A name, or a path as C-Smalltalk spells it.
    fn word(&self, token: Token) -> Word<'a> {
        let text = self.text.get(token.span);
        Word {
            text: if text.contains('.') { self.build.text(&text.replace('.', "::")) } else { text },
            span: token.span,
        }
    }

    fn name(&self, word: Word<'a>) -> Expr<'a> {
        self.build.name(word.text, word.span)
    }

    fn variable(&self, token: Token) -> Expr<'a> {
        self.name(self.word(token))
    }

    /// The `var` for `| a b |`, unless that is empty.
    fn temporaries(&self, tokens: &[Token]) -> Option<Statement<'a>> {
        let names = tokens.iter().filter(|token| token.kind == Kind::Name);
        let declarations: Vec<_> = names.map(|&name| Declaration::of(self.word(name))).collect();
        (!declarations.is_empty()).then(|| Statement {
            kind: StatementKind::Var(self.build.slice(declarations)),
            span: cover(tokens),
        })
    }
}
