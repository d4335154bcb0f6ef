//! The chumsky grammar, over tokens. Each rule stands above the function that builds it.
//!
//! No two alternatives start with the same token: where they could, [`Grammar::either`] or [`Grammar::ahead`] looks first.
//! So no token is parsed twice, and a failure need only remember how far it got. Working out what
//! went wrong is left to [`explain`], which costs nothing while the input is right.

mod class;
mod expression;
mod literal;
mod statement;

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use bumpalo_herd::Herd;
use chumsky::error::Cheap;
use chumsky::input::InputRef;
use chumsky::prelude::*;
use rayon::iter::Either;

use super::explain::{self, Failure, Place};
use super::token::{Kind, Token, Tokens};
use crate::ast::{Build, Item, Notation, Word};
use crate::diagnostic::Report;
use crate::source::{Span, Text, limits};

type Extra = extra::Err<Cheap>;

/// A parser of tokens that answers an `O`.
trait Rule<'t, O>: Parser<'t, &'t [Token], O, Extra> + Clone + 't {}
impl<'t, O, P: Parser<'t, &'t [Token], O, Extra> + Clone + 't> Rule<'t, O> for P {}

pub struct Parsed<'a> {
    pub items: Vec<Item<'a>>,
    pub reports: Vec<Report>,
    /// What was left out because of errors.
    pub skipped: Vec<Span>,
}

pub fn parse<'a>(tokens: Tokens<'_, 'a>, notation: Notation, herd: &'a Herd) -> Parsed<'a> {
    let build = &Build::new(herd);
    let grammar = Grammar {
        tokens,
        notation,
        herd,
        build,
        text: build.arena.alloc(tokens.text),
        reports: RefCell::default(),
        skipped: RefCell::default(),
        furthest: Cell::default(),
    };
    // Every item recovers, so the whole cannot fail.
    let items = grammar.items().parse(tokens.list).into_output().unwrap_or_default();
    Parsed { items, reports: grammar.reports.take(), skipped: grammar.skipped.take() }
}

struct Grammar<'t, 'a> {
    tokens: Tokens<'t, 'a>,
    notation: Notation,
    herd: &'a Herd,
    build: &'t Build<'a>,
    /// That of the tokens, where numbers can point to it.
    text: &'a Text<'a>,
    reports: RefCell<Vec<Report>>,
    skipped: RefCell<Vec<Span>>,
    /// How far the current item has got. chumsky ranks the error of a `custom` by where that started.
    furthest: Cell<usize>,
}

fn token<'t>(kind: Kind) -> impl Rule<'t, Token> + Copy {
    select! { token @ Token { .. } if token.kind == kind => token }
}

/// An opening bracket that continues an expression, which it does only on the same line.
fn continuing<'t>(kind: Kind) -> impl Rule<'t, Token> + Copy {
    select! { token @ Token { .. } if token.kind == kind && !token.starts_line() => token }
}

/// Whether a top-level `(` holds statements rather than a value.
fn starts_region(tokens: Tokens, open: usize) -> bool {
    if tokens.kind(open) != Kind::OpenParen || tokens.is_keyword(open + 1) {
        return false;
    }
    let (mut at, mut has_statements) = (open + 1, tokens.kind(open + 1) == Kind::Var);
    while !tokens.kind(at).closes() && tokens.kind(at) != Kind::End {
        has_statements |= tokens.kind(at) == Kind::Semicolon;
        at = tokens.skip(at);
    }
    let next = tokens.get(at + 1);
    let starts_next = next.starts_line() && next.kind.starts_statement();
    let stands_apart = || at > open + 1 && tokens.get(open + 1).starts_line() && tokens.get(at).starts_line();
    match has_statements {
        true => starts_next || matches!(next.kind, Kind::Semicolon | Kind::End),
        false => starts_next && stands_apart(),
    }
}

fn position<'t>(input: &InputRef<'t, '_, &'t [Token], Extra>) -> usize {
    *input.cursor().inner()
}

impl<'t, 'a: 't> Grammar<'t, 'a> {
    /// ```text
    /// file   = (class | region | statement)*
    /// region = "(" statement* ")"
    /// ```
    fn items(&'t self) -> impl Rule<'t, Vec<Item<'a>>> {
        let expression = self.expression();
        let class = self.class(expression.clone()).map(|class| Item::Class(self.build.arena.alloc(class)));
        let in_region = self.statement(expression.clone(), Place::Region).map(Item::Statement);
        let region = self
            .sequence_of_runs(in_region.map(Some), Place::Region)
            .delimited_by(token(Kind::OpenParen), token(Kind::CloseParen));
        let statement = self.statement(expression, Place::TopLevel).map(Item::Statement);
        let is_statement =
            |tokens: Tokens, at| !explain::starts_class(tokens, at) && !starts_region(tokens, at);
        let items = choice((
            self.ahead(is_statement).ignore_then(statement).map(Either::Left),
            self.ahead(explain::starts_class).ignore_then(class).map(Either::Left),
            self.ahead(starts_region).ignore_then(region).map(Either::Right),
        ));
        let items = items.map(|items| items.map_left(Some).into_iter());
        self.sequence_of_runs(items, Place::TopLevel).then_ignore(token(Kind::End).or_not())
    }

    /// Parses `item` up to a closing bracket or the end. One that fails is explained and skipped.
    fn sequence<O: 'a>(&'t self, item: impl Rule<'t, O>, place: Place) -> impl Rule<'t, &'a [O]> {
        self.sequence_of_runs(item.map(Some), place).map(|items| self.build.slice(items))
    }

    /// Here an `item` may yield several.
    fn sequence_of_runs<O: 'a, I: IntoIterator<Item = O>>(
        &'t self,
        item: impl Rule<'t, I>,
        place: Place,
    ) -> impl Rule<'t, Vec<O>> {
        custom(move |input| {
            let mut items = Vec::new();
            loop {
                let start = position(input);
                match self.tokens.kind(start) {
                    Kind::Semicolon => input.skip(),
                    Kind::End | Kind::CloseBrace => return Ok(items),
                    Kind::CloseParen if place == Place::Region => return Ok(items),
                    _ => {
                        let before = input.save();
                        self.furthest.set(start);
                        match input.parse(&item) {
                            Ok(item) => items.extend(item),
                            Err(error) => {
                                input.rewind(before);
                                let failure = Failure {
                                    tokens: self.tokens,
                                    place,
                                    start,
                                    at: error.span().start.max(start).max(self.furthest.take()),
                                };
                                (start..self.recover(failure)).for_each(|_| input.skip());
                            }
                        }
                    }
                }
            }
        })
    }

    #[cold]
    fn note_failure(&self, error: &Cheap) {
        self.furthest.set(self.furthest.get().max(error.span().start));
    }

    /// Reports a failure, and answers the token at which to go on.
    #[cold]
    fn recover(&self, failure: Failure) -> usize {
        let mut reports = self.reports.borrow_mut();
        if reports.len() < limits::MISTAKES {
            reports.extend(failure.explain());
        }
        let resume = failure.resume();
        self.skipped.borrow_mut().push(self.tokens.cover(failure.start, resume));
        resume
    }

    /// Reports a mistake in something that parses.
    #[cold]
    fn report(&self, report: Report) {
        let mut reports = self.reports.borrow_mut();
        if reports.len() < limits::MISTAKES {
            reports.push(report);
        }
    }

    /// Succeeds, without taking a token, where `test` holds of the tokens from here on.
    fn ahead(&'t self, test: impl Fn(Tokens, usize) -> bool + Copy + 't) -> impl Rule<'t, ()> + Copy {
        custom(move |input| {
            let at = position(input);
            if test(self.tokens, at) { Ok(()) } else { Err(Cheap::new((at..at).into())) }
        })
    }

    /// `yes` where `test` holds of the tokens from here on, and `no` elsewhere. Unlike `or`, it tries only one.
    fn either<O>(
        &'t self,
        test: impl Fn(Tokens, usize) -> bool + Copy + 't,
        yes: impl Rule<'t, O>,
        no: impl Rule<'t, O>,
    ) -> impl Rule<'t, O>
    where
        O: 't,
    {
        custom(move |input| {
            let result =
                if test(self.tokens, position(input)) { input.parse(&yes) } else { input.parse(&no) };
            result.inspect_err(|error| self.note_failure(error))
        })
    }

    /// `item`, for as long as `test` holds. It is told where the next would start, and how many came before.
    fn many<O: 'a>(
        &'t self,
        test: impl Fn(Tokens, usize, usize) -> bool + Copy + 't,
        item: impl Rule<'t, O>,
    ) -> impl Rule<'t, &'a [O]> {
        // Inner runs use it above the outer ones.
        let stack = Rc::new(RefCell::new(Vec::new()));
        let some = custom(move |input| {
            let (start, mut count) = (stack.borrow().len(), 0);
            loop {
                let next = input.parse(&item).inspect_err(|_| stack.borrow_mut().truncate(start))?;
                count += 1;
                if test(self.tokens, position(input), count) {
                    stack.borrow_mut().push(next);
                } else if count == 1 {
                    return Ok(std::slice::from_ref(&*self.build.arena.alloc(next)));
                } else {
                    let mut stack = stack.borrow_mut();
                    stack.push(next);
                    return Ok(&*self.build.arena.alloc_slice_fill_iter(stack.drain(start..)));
                }
            }
        });
        // Most runs are empty, and that is found without a call.
        self.either(move |tokens, at| test(tokens, at, 0), some.boxed(), empty().to(&[][..]))
    }

    /// A `list` that a closing bracket ends.
    fn elements<O: 'a>(&'t self, item: impl Rule<'t, O>) -> impl Rule<'t, &'a [O]> {
        let goes_on = |tokens: Tokens, at, count| {
            !tokens.kind(at).closes() && (count == 0 || tokens.kind(at - 1) == Kind::Comma)
        };
        self.many(goes_on, item.then_ignore(self.skip(Kind::Comma)))
    }

    /// Takes a token of this kind, if one is next.
    fn skip(&'t self, kind: Kind) -> impl Rule<'t, ()> + Copy {
        custom(move |input| {
            if self.tokens.kind(position(input)) == kind {
                input.skip();
            }
            Ok(())
        })
    }

    fn operator(&'t self, text: &'static str) -> impl Rule<'t, Token> + Copy {
        self.ahead(move |tokens, at| tokens.is_operator(at, text)).ignore_then(any())
    }

    /// ```text
    /// list(item) = (item ("," item)* ","?)?
    /// ```
    fn list<O: 'a>(&'t self, item: impl Rule<'t, O>) -> impl Rule<'t, Vec<O>> {
        item.separated_by(token(Kind::Comma)).allow_trailing().collect()
    }

    fn word(&self, token: Token) -> Word<'a> {
        Word { text: self.tokens.text.get(token.span), span: token.span }
    }

    /// The source span of a range of tokens.
    fn span(&self, range: SimpleSpan) -> Span {
        self.tokens.cover(range.start, range.end)
    }
}
