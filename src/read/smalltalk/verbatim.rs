//! Smalltalk that is kept as it is, with what the code around it has to know.

use super::Context;
use super::lexer::{self, Kind, Token};
use crate::ast::{Binding, Expr, ExprKind, Link, Name, Statement, Verbatim};
use crate::diagnostic::catalogue::smalltalk as errors;
use crate::source::{Span, Text, limits};

#[derive(Default)]
struct FreeNames<'a> {
    declared: Vec<&'a str>,
    reads: Vec<&'a Name<'a>>,
    writes: Vec<&'a Name<'a>>,
}

impl<'a> FreeNames<'a> {
    fn body(&mut self, parameters: impl Iterator<Item = &'a str>, statements: &'a [Statement<'a>]) {
        let outer = self.declared.len();
        self.declared.extend(
            parameters.chain(statements.iter().flat_map(Statement::declarations).map(|own| own.name.text)),
        );
        statements.iter().flat_map(Statement::expressions).for_each(|expr| self.expr(expr));
        self.declared.truncate(outer);
    }

    fn free(&self, expr: &Expr<'a>) -> Option<&'a Name<'a>> {
        expr.name().filter(|name| !self.declared.contains(&name.text))
    }

    fn expr(&mut self, expr: &'a Expr<'a>) {
        limits::deeper(|| match expr.kind() {
            ExprKind::Name(_) => self.reads.extend(self.free(expr)),
            ExprKind::Block(block) => {
                self.body(block.parameters.iter().map(|own| own.name.text), block.statements)
            }
            ExprKind::Assignment(assignment) => {
                assignment.targets.iter().for_each(|target| self.writes.extend(self.free(target)));
                self.expr(&assignment.value);
            }
            _ => expr.each_part(|part| self.expr(part)),
        })
    }
}

impl<'a> Context<'a> {
    /// The text of `span`, in which `code` has been parsed.
    pub(super) fn verbatim(&self, span: Span, code: &'a [Statement<'a>], binding: Binding) -> ExprKind<'a> {
        let (text, mut names) = (Text { all: self.as_written(span), base: span.start }, FreeNames::default());
        self.check_line_ends(span);
        // With a `!` or a CR taken out, the places of its names would be wrong.
        if text.end() == span.end {
            names.body(std::iter::empty(), code);
        }
        let exprs = |names: Vec<&'a Name<'a>>| {
            &*self.build.arena.alloc_slice_fill_iter(
                names.into_iter().map(|name| self.build.expr(ExprKind::Name(name), name.span)),
            )
        };
        ExprKind::Verbatim(self.build.arena.alloc(Verbatim {
            text,
            binding,
            code,
            reads: exprs(names.reads),
            writes: exprs(names.writes),
        }))
    }

    /// Warns of a literal with a CR in text that is kept. Between backquotes, every line end is an LF.
    fn check_line_ends(&self, span: Span) {
        let has_carriage_return = |token: &Token| {
            matches!(token.kind, Kind::String | Kind::Symbol | Kind::Character)
                && match self.line_ends.in_literals() {
                    Some(line_end) => line_end == '\r' && self.raw.get(token.span).contains(['\r', '\n']),
                    None => self.raw.get(token.span).contains('\r'),
                }
        };
        if let Some(literal) = lexer::tokens(self.text, span, self.dialect).find(has_carriage_return) {
            self.report(errors::line_end_between_backquotes(Span::at(literal.span.start)));
        }
    }

    /// `expr`, which fills `span`, as Smalltalk that is kept.
    pub(super) fn kept(&self, span: Span, expr: Expr<'a>) -> ExprKind<'a> {
        let binding = match expr.kind() {
            ExprKind::Assignment(_) | ExprKind::Cascade(_) => Binding::Statement,
            ExprKind::Chain(chain) => match chain.links.last().and_then(Link::message) {
                Some((selector, _)) if selector.ends_with(':') => Binding::Keyword,
                Some((_, [_])) => Binding::Binary,
                _ => Binding::Unary,
            },
            _ => Binding::Unary,
        };
        self.verbatim(span, self.build.slice(vec![Statement::of(expr)]), binding)
    }

    /// A composition of traits, which has no variables.
    pub(super) fn unparsed(&self, text: &'a str, span: Span) -> Expr<'a> {
        let verbatim = Verbatim {
            text: Text { all: text, base: span.start },
            binding: Binding::Binary,
            code: &[],
            reads: &[],
            writes: &[],
        };
        self.build.expr(ExprKind::Verbatim(self.build.arena.alloc(verbatim)), span)
    }
}
