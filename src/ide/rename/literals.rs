//! The symbols and strings of a program with what each is used for, and the sends that look names up.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::messages::{self, Message, Usage};
use crate::ast::{Expr, ExprKind, Link, MemberKind, RAW_PRAGMA, StatementKind, is_capitalised};
use crate::ide::analysis::Analysis;
use crate::ide::mentions::with_backquoted;
use crate::resolve::selectors::methods::Maker;
use crate::resolve::sends::{Send, Written};
use crate::source::Span;

pub struct Literal<'a> {
    pub text: &'a str,
    pub span: Span,
    pub is_symbol: bool,
    pub usage: Usage,
}

/// A place where the program does each of these things, if it does.
#[derive(Default)]
pub struct Lookups {
    /// It sends, or looks at, a selector that is no literal.
    pub selector: Option<Span>,
    /// It looks up a global by a name that is no literal.
    pub global: Option<Span>,
    /// It gets at instance or class variables by their names.
    pub field: Option<Span>,
    pub class_name: Option<Span>,
    pub makes_symbols: Option<Span>,
    pub compiles: Option<Span>,
}

#[derive(Default)]
pub struct Reflection<'a> {
    /// In the order of the text.
    pub literals: Vec<Literal<'a>>,
    pub lookups: Lookups,
    /// The text that is passed on without being understood: the arguments of pragmas, and literals between
    /// backquotes that C-Smalltalk has no spelling for.
    pub opaque: Vec<Span>,
    /// What each expression that is not merely kept is used for, by its span.
    usages: FxHashMap<(u32, u32), Usage>,
    /// For each selector that is sent, what it does, unless only the program defines it.
    messages: FxHashMap<Cow<'a, str>, Option<Message>>,
}

impl<'a> Reflection<'a> {
    pub fn of(analysis: &Analysis<'a>) -> Self {
        let (program, mut found) = (analysis.program, Self::default());
        for file in 0..program.files.len() {
            program.each_send(file, |send| found.note_send(analysis, &send));
            program.definitions_in(file).for_each(|definition| found.note_class(analysis, definition));
            let exprs = program.roots(file).flat_map(|(root, _)| with_backquoted(root));
            exprs.for_each(|expr| found.note_expr(expr));
        }
        found.literals.sort_by_key(|literal| literal.span.start);
        found
    }

    fn set_usage(&mut self, expr: &Expr, usage: Usage) {
        let span = expr.ungrouped().span();
        self.usages.insert((span.start, span.end), usage);
    }

    fn note_send(&mut self, analysis: &Analysis<'a>, send: &Send<'a>) {
        let is_own = |selector: &str| analysis.methods.is_own(selector);
        let message = *self.messages.entry(send.selector()).or_insert_with_key(|selector| {
            let is_only_own = is_own(selector) && analysis.methods.outside(selector).next().is_none();
            (!is_only_own).then(|| Message::of(selector, is_own(selector)))
        });
        let Some(message) = message else { return };
        let (arguments, is_to_globals) =
            (arguments_of(send), send.is_first && names_globals(analysis, send.head));
        let symbol = arguments.first().and_then(|first| symbol_in(first));
        let named = symbol.and_then(|_| {
            match message.takes_global_first && is_to_globals && is_smalltalk(send.head) {
                true => Some(Usage::Global),
                false => message.takes_selector_first.then_some(Usage::Selector),
            }
        });
        let [receiver, first, others] = match named {
            Some(usage) => [Usage::Kept, usage, Usage::Kept],
            None if is_to_globals => [Usage::HandedOut; 3],
            None => message.usages,
        };
        if send.is_first {
            self.set_usage(send.head, receiver);
        }
        for (place, argument) in arguments.iter().enumerate() {
            self.set_usage(argument, if place == 0 { first } else { others });
        }

        let computes_selector = match symbol.filter(|_| named == Some(Usage::Selector)) {
            // `x.perform(\perform:, with: y)` takes a second selector.
            Some(performed) => Message::of(performed, false).handles_selectors,
            // `x >> 1` is a shift.
            None => message.handles_selectors && !matches!(arguments[..], [only] if only.is_plain_number()),
        };
        let computes_global = message.finds_globals || is_to_globals && !arguments.is_empty();
        let Lookups { selector, global, field, class_name, makes_symbols, compiles } = &mut self.lookups;
        for (lookup, is_done) in [
            (selector, computes_selector),
            (global, computes_global && named.is_none()),
            (field, message.finds_fields),
            (class_name, message.answers_class_name),
            (makes_symbols, message.makes_symbols),
            (compiles, message.compiles),
        ] {
            *lookup = lookup.or(is_done.then(|| send.span()));
        }
    }

    fn note_class(&mut self, analysis: &Analysis<'a>, definition: usize) {
        for expr in analysis.traits_and_pools(definition).flat_map(with_backquoted) {
            self.set_usage(expr, Usage::Selector);
            self.note_expr(expr);
        }
        for defined in analysis.program.defined_methods(definition) {
            if !messages::answers_selectors(&defined.selector) {
                continue;
            }
            match answered_symbols(defined.maker) {
                Some(symbols) => symbols.iter().for_each(|symbol| self.set_usage(symbol, Usage::Selector)),
                None => self.lookups.selector = self.lookups.selector.or(Some(defined.span())),
            }
        }
        for member in analysis.program.classes.definitions[definition].class.members {
            let MemberKind::Method(method) = &member.kind else { continue };
            for statement in method.block.statements {
                let StatementKind::Annotation(pragma) = statement.kind else { continue };
                let is_raw = pragma.name.text == RAW_PRAGMA;
                let arguments = pragma.arguments.iter().map(|argument| &argument.value);
                let code = arguments.filter(|value| is_raw || !matches!(value.kind(), ExprKind::String(_)));
                self.opaque.extend(code.map(Expr::span));
            }
        }
    }

    fn note_expr(&mut self, expr: &Expr<'a>) {
        let span = expr.span();
        let usage = self.usages.get(&(span.start, span.end)).copied();
        let kept = usage.unwrap_or(Usage::Kept);
        match expr.kind() {
            ExprKind::Symbol(text) => {
                self.literals.push(Literal { text, span, is_symbol: true, usage: kept })
            }
            ExprKind::String(text) => {
                self.literals.push(Literal { text, span, is_symbol: false, usage: kept })
            }
            ExprKind::Dictionary(entries) => {
                let keys = entries.iter().filter_map(|entry| entry.keyword);
                self.literals.extend(keys.map(|key| Literal {
                    text: key.text,
                    span: key.span,
                    is_symbol: true,
                    usage: Usage::Inspected,
                }));
            }
            ExprKind::Verbatim(verbatim) if verbatim.code.is_empty() => self.opaque.push(span),
            // Once `Smalltalk` is passed around, any send may look up a global.
            ExprKind::Name(_) if is_smalltalk(expr) && usage.is_none() => {
                self.lookups.global = self.lookups.global.or(Some(span))
            }
            _ => {}
        }
    }
}

fn symbol_in<'a>(expr: &Expr<'a>) -> Option<&'a str> {
    if let ExprKind::Symbol(text) = expr.ungrouped().kind() { Some(text) } else { None }
}

fn is_smalltalk(expr: &Expr) -> bool {
    expr.name().is_some_and(|name| name.text == "Smalltalk")
}

/// Whether `expr` is `Smalltalk`, or a namespace of the program.
fn names_globals(analysis: &Analysis, expr: &Expr) -> bool {
    let program = analysis.program;
    let is_namespace = |name: &str| {
        let mut paths = program.classes.definitions.iter().filter_map(|class| class.attributes.namespace);
        paths.any(|path| path.text.split("::").any(|space| Some(space) == name.rsplit("::").next()))
    };
    let is_unknown = |name: &str| {
        is_capitalised(name) && program.classes.find(name).is_none() && !analysis.library.index.has(name)
    };
    is_smalltalk(expr)
        || expr
            .name()
            .is_some_and(|name| program.is_free(name) && is_unknown(name.text) && is_namespace(name.text))
}

/// The symbols of a method that does nothing but answer one, or an array of them.
fn answered_symbols<'a>(maker: Maker<'a>) -> Option<&'a [Expr<'a>]> {
    let Maker::Method(method) = maker else { return None };
    let [only] = method.block.statements else { return None };
    let StatementKind::Return(answer) = &only.kind else { return None };
    let symbols = match answer.kind() {
        ExprKind::Array(elements) | ExprKind::LiteralArray(elements) => elements,
        _ => std::slice::from_ref(answer),
    };
    symbols.iter().all(|element| symbol_in(element).is_some()).then_some(symbols)
}

/// What a send passes, however it is written, but for the value that an assignment stores.
fn arguments_of<'a>(send: &Send<'a>) -> Vec<&'a Expr<'a>> {
    let in_links = |links: &'a [Link<'a>]| links.get(links.partition_point(|link| link.span.end < send.end));
    let link = match (send.written, send.whole.kind()) {
        (Written::Operator(_), ExprKind::Binary(binary)) => {
            let place = binary.rest.partition_point(|(_, operand)| operand.span().end < send.end);
            return Vec::from_iter(binary.rest.get(place).map(|(_, operand)| operand));
        }
        (_, ExprKind::Chain(chain)) => in_links(chain.links),
        (_, ExprKind::Cascade(cascade)) => {
            let is_before = |part: &&[Link]| part.last().is_some_and(|last| last.span.end < send.end);
            cascade.parts.get(cascade.parts.partition_point(is_before)).and_then(|part| in_links(part))
        }
        _ => None,
    };
    link.into_iter().flat_map(Link::operands).collect()
}
