//! Parses the tokens of one method or do-it, and reports what is wrong with them.

use chumsky::Parser;

use super::Context;
use super::grammar::operator_length;
use super::lexer::{Depth, Dialect, Kind, Token, find_outside, skip};
use crate::ast::{
    Annotation, Block, Declaration, Expr, ExprKind, Method, RAW_PRAGMA, Selector, Statement, StatementKind,
};
use crate::diagnostic::Report;
use crate::diagnostic::catalogue::{smalltalk as errors, text};
use crate::read::token::{Boxed, cover};
use crate::source::{Span, limits};

pub struct Code<'t, 'a> {
    pub context: &'t Context<'a>,
    expression: Boxed<'t, Kind, Expr<'a>>,
    statements: Boxed<'t, Kind, Vec<Statement<'a>>>,
}

pub enum Fault {
    TooDeep(Box<Report>),
    /// The place of the token that no rule could take.
    At(usize),
}

pub struct ReadMethod<'a> {
    pub method: Method<'a>,
    /// What its `<category: ...>` says.
    pub category: Option<&'a str>,
    pub span: Span,
}

fn run<'t, O>(parser: &Boxed<'t, Kind, O>, tokens: &'t [Token]) -> Result<O, Fault> {
    let (mut depth, mut deepest, mut backquotes) = (Depth::default(), 0, 0);
    for token in tokens {
        depth.pass(token.kind);
        backquotes += usize::from(token.kind == Kind::Backquote);
        deepest = deepest.max(depth.open + backquotes);
        if deepest > limits::NESTING {
            return Err(Fault::TooDeep(text::too_deep(token.span).into()));
        }
    }
    let parsed = limits::with_room_for(deepest, || parser.parse(tokens).into_result());
    parsed.map_err(|errors| Fault::At(errors.first().map_or(0, |error| error.span().start)))
}

impl<'t, 'a: 't> Code<'t, 'a> {
    pub fn new(context: &'t Context<'a>) -> Self {
        let expression = context.expression();
        Self { context, statements: context.statements(expression.clone()), expression }
    }

    pub fn try_expression(&self, tokens: &'t [Token]) -> Result<Expr<'a>, Fault> {
        run(&self.expression, tokens)
    }

    pub fn expression(&self, tokens: &'t [Token]) -> Option<Expr<'a>> {
        self.try_expression(tokens).map_err(|fault| self.report(fault, tokens)).ok()
    }

    pub fn report(&self, fault: Fault, tokens: &[Token]) {
        let source = self.context.text;
        let unclosed = || {
            let open = (0..tokens.len()).rev().find(|&at| {
                tokens[at].kind.opens() && skip(&tokens[..tokens.len().min(at + 10_000)], at).is_none()
            });
            open.map(|at| errors::unclosed(tokens[at].span, source.get(tokens[at].span)))
        };
        let syntax_error = |at: usize| match tokens.get(at).map(|token| (token.span, source.get(token.span)))
        {
            Some((span, quote @ ("'" | "\""))) => errors::unclosed(span, quote),
            Some((span, found)) => errors::unexpected(span, found),
            None => unclosed().unwrap_or_else(|| errors::unfinished(Span::at(cover(tokens).end))),
        };
        self.context.report(match fault {
            Fault::TooDeep(report) => *report,
            Fault::At(at) => self.beyond_ascii(tokens).unwrap_or_else(|| syntax_error(at)),
        });
    }

    /// Reports a character that no name or operator can have. The grammar may fail well before it, as
    /// it does at the first bar of `| ℓ |`.
    fn beyond_ascii(&self, tokens: &[Token]) -> Option<Report> {
        let (source, mut depth) = (self.context.text, Depth::default());
        let stray = tokens.iter().find(|token| {
            depth.pass(token.kind);
            token.kind == Kind::Stray && !depth.is_in_literal_array()
        })?;
        let character = source.get(stray.span).chars().next().filter(|character| !character.is_ascii())?;
        Some(errors::beyond_ascii(stray.span, character))
    }

    /// ```text
    /// body = (temporaries | pragma)* statements
    /// ```
    pub fn body(&self, mut tokens: &'t [Token]) -> Option<Vec<Statement<'a>>> {
        let mut statements = Vec::new();
        while let Some(length) = temporaries_length(tokens).or_else(|| pragma_length(tokens)) {
            let own;
            (own, tokens) = tokens.split_at(length);
            statements.extend(if own[0].kind == Kind::Bar {
                self.context.temporaries(own)
            } else {
                Some(self.pragma(own))
            });
        }
        statements.extend(run(&self.statements, tokens).map_err(|fault| self.report(fault, tokens)).ok()?);
        Some(statements)
    }

    fn pragma(&self, tokens: &'t [Token]) -> Statement<'a> {
        let (context, span, inside) = (self.context, cover(tokens), &tokens[1..tokens.len() - 1]);
        let is_gst = context.dialect == Dialect::Gst;
        let constant = |value: Expr<'a>| match value.kind() {
            _ if value.is_literal() || matches!(value.kind(), ExprKind::Name(_) | ExprKind::Verbatim(_)) => {
                Some(value)
            }
            _ => is_gst.then(|| context.build.expr(context.kept(value.span(), value), value.span())),
        };
        let plain = self.message(inside).and_then(|(selector, values)| {
            Some((selector, values.into_iter().map(constant).collect::<Option<_>>()?))
        });
        let (selector, values) = plain.unwrap_or_else(|| {
            let text = context.as_written(Span::new(span.start + 1, span.end - 1));
            (RAW_PRAGMA, vec![context.build.expr(ExprKind::String(text), span)])
        });
        Statement { kind: StatementKind::Annotation(context.annotation(selector, values, span)), span }
    }

    /// The selector and the arguments of a unary or keyword message that has no receiver.
    pub fn message(&self, tokens: &'t [Token]) -> Option<(&'a str, Vec<Expr<'a>>)> {
        if let [only @ Token { kind: Kind::Name, .. }] = tokens {
            return Some((self.context.text.get(only.span), Vec::new()));
        }
        let (mut selector, mut values, mut rest) = (String::new(), Vec::new(), tokens);
        while let Some((keyword, after)) = rest.split_first() {
            let mut places = std::iter::successors(Some(0), |&at| skip(after, at));
            let end = places.find(|&at| after.get(at).is_none_or(|token| token.kind == Kind::Keyword))?;
            selector +=
                Some(self.context.text.get(keyword.span)).filter(|_| keyword.kind == Kind::Keyword)?;
            values.push(self.try_expression(&after[..end]).ok()?);
            rest = &after[end..];
        }
        Some((self.context.build.text(&selector), values))
    }

    /// A pattern and then a body, which in gst and Tonel has brackets round it. All that fills `span`.
    pub fn method(&self, tokens: &'t [Token], span: Span) -> Option<ReadMethod<'a>> {
        let context = self.context;
        let is_return = || tokens[0].kind == Kind::Caret && !context.has_caret_operator;
        let Some(length) = pattern_length(tokens).filter(|_| !is_return()) else {
            let no_pattern = || errors::no_pattern(tokens.first().map_or(span, |first| first.span));
            context.report(self.beyond_ascii(tokens).unwrap_or_else(no_pattern));
            return None;
        };
        let (pattern, mut body) = tokens.split_at(length);
        if body.first().is_some_and(|open| open.kind == Kind::OpenSquare)
            && skip(body, 0) == Some(body.len())
            && !self.is_chunk(span)
        {
            body = &body[1..body.len() - 1];
        }
        let is_parameter = |at: &usize| *at > 0 && pattern[*at].kind == Kind::Name;
        let parameters =
            (0..length).filter(is_parameter).map(|at| Declaration::of(context.word(pattern[at])));
        let selector: String = (0..length)
            .filter(|at| !is_parameter(at))
            .map(|at| context.as_written(pattern[at].span))
            .collect();

        let mut statements = self.body(body)?;
        let is_category =
            |statement: &mut Statement| context.dialect == Dialect::Gst && category_in(statement).is_some();
        let category = statements.extract_if(.., is_category).last().and_then(|own| category_in(&own));
        // The comments before the first statement are the method's own.
        let start = statements.first().map_or(span.end, |first| first.span.start);
        let block = Block {
            parameters: context.build.slice(parameters.collect()),
            statements: context.build.slice(statements),
            span: Span::new(start, span.end),
        };
        let name = Selector { text: context.build.text(&selector), span: pattern[0].span };
        Some(ReadMethod {
            method: Method { name, block },
            category,
            span: Span::new(pattern[0].span.start, span.end),
        })
    }

    /// Whether a `!` ends what fills `span`.
    fn is_chunk(&self, span: Span) -> bool {
        let text = self.context.text;
        self.context.dialect.doubles_bangs() || text.get(Span::new(span.end, text.end())).starts_with('!')
    }
}

impl<'a> Context<'a> {
    pub(super) fn annotation(
        &self,
        selector: &'a str,
        values: Vec<Expr<'a>>,
        span: Span,
    ) -> &'a Annotation<'a> {
        let arguments = self.build.arguments(values);
        self.build.arena.alloc(Annotation { name: Selector { text: selector, span }, arguments, span })
    }
}

fn category_in<'a>(statement: &Statement<'a>) -> Option<&'a str> {
    let StatementKind::Annotation(&Annotation { name, arguments: [only], .. }) = statement.kind else {
        return None;
    };
    if let ("category:", ExprKind::String(category)) = (name.text, only.value.kind()) {
        Some(category)
    } else {
        None
    }
}

/// ```text
/// pattern = name | operator name | (keyword name)+
/// ```
pub fn pattern_length(tokens: &[Token]) -> Option<usize> {
    let is_part =
        |pair: &&[Token]| matches!(pair, [Token { kind: Kind::Keyword, .. }, Token { kind: Kind::Name, .. }]);
    match tokens.first()?.kind {
        Kind::Name => Some(1),
        Kind::Keyword => Some(2 * tokens.chunks(2).take_while(is_part).count()).filter(|&length| length > 0),
        _ => operator_length(tokens)
            .filter(|&at| tokens.get(at).is_some_and(|name| name.kind == Kind::Name))
            .map(|at| at + 1),
    }
}

pub fn temporaries_length(tokens: &[Token]) -> Option<usize> {
    tokens.first().filter(|first| first.kind == Kind::Bar)?;
    let end = 1 + tokens[1..].iter().take_while(|token| token.kind == Kind::Name).count();
    (tokens.get(end)?.kind == Kind::Bar).then_some(end + 1)
}

pub fn pragma_length(tokens: &[Token]) -> Option<usize> {
    let [Token { kind: Kind::Less, .. }, Token { kind: Kind::Name | Kind::Keyword, .. }, ..] = tokens else {
        return None;
    };
    find_outside(tokens, 1, |kind| kind == Kind::Greater).map(|end| end + 1)
}
