//! Sends, as operators, indexes and trailing blocks wherever those come back the same.

use super::Speller;
use super::class::short_name;
use crate::ast::{Argument, Block, Cascade, Expr, ExprKind, Link, Statement, StatementKind, is_operator};
use crate::resolve::message::{MOST_NESTED, exact_operator, first_part};
use crate::source::{Span, limits};

/// What may stand somewhere without parentheses.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Place {
    /// Before a dot.
    Receiver,
    Operand,
    /// Operators too, but no assignment.
    Operations,
    Whole,
}

/// How a send is spelled.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Form<'a> {
    Dotted,
    Index,
    /// `c[i] = x`
    Store,
    Operator(&'a str),
}

/// A send, with the selector and the arguments that every link from Smalltalk has.
#[derive(Clone, Copy)]
struct Send<'a> {
    selector: &'a str,
    arguments: &'a [Argument<'a>],
    link: &'a Link<'a>,
}

impl<'a> Send<'a> {
    fn of(link: &'a Link<'a>) -> Self {
        let (selector, arguments) = link.message().unwrap_or_default();
        Self { selector, arguments, link }
    }

    /// `is_final` if it is the last of a whole expression.
    fn form(self, is_final: bool) -> Form<'a> {
        let takes_block =
            || matches!(self.arguments[0].value.kind(), ExprKind::Block(Block { parameters: [], .. }));
        match self.selector {
            "at:" => Form::Index,
            "at:put:" if is_final => Form::Store,
            "and:" if takes_block() => Form::Operator("&&"),
            "or:" if takes_block() => Form::Operator("||"),
            selector => exact_operator(selector).map_or(Form::Dotted, Form::Operator),
        }
    }
}

/// The first receiver of a chain and all its sends, through any parentheses.
fn flattened<'a>(mut expr: &'a Expr<'a>) -> (&'a Expr<'a>, Vec<Send<'a>>) {
    let mut sends = Vec::new();
    while let ExprKind::Chain(chain) = expr.ungrouped().kind() {
        sends.extend(chain.links.iter().rev().map(Send::of));
        expr = &chain.head;
    }
    sends.reverse();
    (expr.ungrouped(), sends)
}

/// How tightly a C programmer expects an operator to bind.
fn tightness(operator: &str) -> u8 {
    match operator {
        "**" => 8,
        "*" | "/" | "%" => 7,
        "+" | "-" | "++" => 6,
        "<<" | ">>" => 5,
        "<" | ">" | "<=" | ">=" | "==" | "!=" | "===" | "!==" => 3,
        "&" | "|" => 2,
        "&&" | "||" => 1,
        _ => 4,
    }
}

/// Whether what ends with `previous` needs parentheses before `next`, or would be misread without them.
fn must_close(previous: Form, next: Form) -> bool {
    match (previous, next) {
        (Form::Operator(one), Form::Operator(other)) => {
            tightness(one) < tightness(other) || tightness(one) == 1
        }
        (Form::Operator(_), _) => true,
        _ => false,
    }
}

/// The expression of a block that is only that.
fn only_expression<'a>(argument: &'a Argument<'a>) -> Option<&'a Expr<'a>> {
    match argument.value.kind() {
        ExprKind::Block(Block {
            statements: [Statement { kind: StatementKind::Expr(only), .. }], ..
        }) => Some(only)
            .filter(|only| !only.is_block() && !matches!(only.ungrouped().kind(), ExprKind::Assignment(_))),
        _ => None,
    }
}

impl<'a> Speller<'a> {
    pub(super) fn parenthesised(&mut self, expr: &'a Expr<'a>) {
        self.text.push('(');
        self.expr(expr, Place::Whole);
        self.text.push(')');
    }

    pub(super) fn expr(&mut self, expr: &'a Expr<'a>, place: Place) {
        let expr = expr.ungrouped();
        self.remarks(expr.span().start);
        limits::deeper(|| match expr.kind() {
            ExprKind::Name(name) => self.text += name.text,
            ExprKind::Integer(text) | ExprKind::Float(text) | ExprKind::Numeral(text) => self.text += text,
            ExprKind::String(text) => self.string(text),
            ExprKind::Symbol(text) => self.text.extend(["'", text, "'"]),
            ExprKind::Character(character) => self.character(character),
            ExprKind::LiteralArray(elements) => self.list("#[", elements, expr.span().end),
            ExprKind::ByteArray(elements) => self.list("#b[", elements, expr.span().end),
            ExprKind::Array(elements) => self.list("[", elements, expr.span().end),
            ExprKind::Block(block) => self.block(block),
            ExprKind::Verbatim(verbatim) => {
                self.counts.backquotes += 1;
                self.trivia.skip(expr.span().end);
                self.text.extend(["`", verbatim.text.all, "`"]);
            }
            ExprKind::Assignment(_) if place < Place::Whole => self.parenthesised(expr),
            ExprKind::Assignment(assignment) => {
                self.text.extend(
                    assignment.targets.iter().filter_map(Expr::name).flat_map(|name| [name.text, " = "]),
                );
                self.expr(&assignment.value, Place::Whole);
            }
            ExprKind::Cascade(_) if place == Place::Receiver => self.parenthesised(expr),
            ExprKind::Cascade(cascade) => self.cascade(cascade),
            ExprKind::Chain(_) => {
                let (head, sends) = flattened(expr);
                self.chain(head, &sends, place);
            }
            // The reader of Smalltalk makes none of these.
            ExprKind::Group(_) | ExprKind::Dictionary(_) | ExprKind::Binary(_) => {}
        })
    }

    fn list(&mut self, open: &str, elements: &'a [Expr<'a>], close: u32) {
        self.text += open;
        for (index, element) in elements.iter().enumerate() {
            let start = self.text.len();
            self.expr(element, Place::Whole);
            // Inside a literal array, an inner one needs no `#`.
            if open == "#[" && self.text[start..].starts_with("#[") {
                self.text.remove(start);
            }
            self.after_element(element, elements.get(index + 1), close);
        }
        self.text.push(']');
    }

    fn after_element(&mut self, element: &Expr, next: Option<&Expr>, close: u32) {
        self.text += if next.is_some() { ", " } else { "" };
        match next {
            Some(next) if element.span().end <= next.span().start => {
                let comment = self.trivia.after_element(element.span().end, Some(next.span().start), close);
                comment.into_iter().for_each(|comment| self.line_comment(&comment));
            }
            _ => self.remarks(close),
        }
    }

    fn block(&mut self, block: &'a Block<'a>) {
        self.text += "{ ";
        if !block.parameters.is_empty() {
            self.text.push('|');
            self.parameters(block);
            self.text += "| ";
        }
        if block.statements.is_empty() {
            self.remarks(block.span.end);
        }
        self.body(block);
        self.text.push('}');
    }

    fn cascade(&mut self, cascade: &'a Cascade<'a>) {
        self.expr(&cascade.receiver, Place::Receiver);
        for part in cascade.parts {
            for (index, link) in part.iter().enumerate() {
                self.remarks_before_send(link);
                self.text += if index == 0 { ".." } else { "." };
                self.message(Send::of(link), index + 1 < part.len());
            }
        }
    }

    /// A comment that ends the line before a send stays there.
    fn remarks_before_send(&mut self, link: &Link) {
        let is_last_on_line = self.trivia.has_before(link.span.start)
            && self
                .file
                .text
                .get(Span::new(self.file.text.base, link.span.start))
                .trim_end_matches([' ', '\t'])
                .ends_with('\n');
        match is_last_on_line {
            true => self
                .trivia
                .before(link.span.start)
                .into_iter()
                .for_each(|comment| self.line_comment(&comment)),
            false => self.remarks(link.span.start),
        }
    }

    fn chain(&mut self, head: &'a Expr<'a>, sends: &[Send<'a>], place: Place) {
        let form = |index: usize| sends[index].form(index + 1 == sends.len() && place == Place::Whole);
        let is_open = |index: usize| match sends.get(index + 1) {
            Some(_) => must_close(form(index), form(index + 1)),
            None => matches!(form(index), Form::Operator(_)) && place < Place::Operations,
        };
        self.text.extend((0..sends.len()).filter(|&index| is_open(index)).map(|_| '('));
        let is_operand = sends.is_empty() && place > Place::Receiver
            || !sends.is_empty() && matches!(form(0), Form::Operator(_));
        match head.name().map(|name| name.text) {
            // `var < x` would declare an accessor.
            Some("var" | "classvar") if is_operand => self.parenthesised(head),
            _ => self.expr(head, if is_operand { Place::Operand } else { Place::Receiver }),
        }
        for (index, &send) in sends.iter().enumerate() {
            let Send { arguments, link, .. } = send;
            match form(index) {
                Form::Dotted => {
                    self.remarks_before_send(link);
                    self.text.push('.');
                    self.message(send, index + 1 < sends.len());
                }
                Form::Index | Form::Store => {
                    self.text.push('[');
                    self.expr(&arguments[0].value, Place::Whole);
                    self.text.push(']');
                    if let Some(stored) = arguments.get(1) {
                        self.text += " = ";
                        self.expr(&stored.value, Place::Whole);
                    }
                }
                Form::Operator(operator) => self.operation(operator, send, 1),
            }
            self.text += if is_open(index) { ")" } else { "" };
        }
    }

    /// It is the `number`th of a run of `&&` or of `||`, whose blocks are inside each other.
    fn operation(&mut self, operator: &str, send: Send<'a>, number: usize) {
        self.remarks_before_send(send.link);
        self.text.extend([" ", operator, " "]);
        let argument = &send.arguments[0];
        let Some(only) = only_expression(argument).filter(|_| matches!(operator, "&&" | "||")) else {
            return self.expr(&argument.value, Place::Operand);
        };
        match flattened(only) {
            (head, sends)
                if number < MOST_NESTED
                    && sends.last().is_some_and(|last| last.form(false) == Form::Operator(operator))
                    && !(sends.len() == 1 && head.is_block()) =>
            {
                self.chain(head, &sends[..sends.len() - 1], Place::Operand);
                self.operation(operator, sends[sends.len() - 1], number + 1);
            }
            _ => self.expr(only, Place::Operand),
        }
    }

    /// What follows the dot. Blocks trail it, unless it has keywords in parentheses and `is_continued`.
    fn message(&mut self, Send { selector, arguments, link }: Send<'a>, is_continued: bool) {
        if is_operator(selector) {
            self.text.extend(["'", selector, "'"]);
            return self.arguments(selector, arguments, link.span.end);
        }
        self.text += first_part(selector);
        let blocks = arguments.iter().rev().take_while(|argument| argument.value.is_block()).count();
        let is_plain = blocks < arguments.len() && (is_continued || short_name(selector).is_some());
        let (inside, trailing) = arguments.split_at(arguments.len() - if is_plain { 0 } else { blocks });
        self.arguments(selector, inside, inside.last().map_or(link.span.start, |last| last.value.span().end));
        for (index, (keyword, argument)) in
            selector.split(':').zip(arguments).enumerate().skip(arguments.len() - trailing.len())
        {
            if index > 0 {
                self.trivia
                    .before(argument.value.span().start)
                    .into_iter()
                    .for_each(|comment| self.line_comment(&comment));
                self.text.extend([" ", keyword, ":"]);
            }
            self.text.push(' ');
            if let ExprKind::Block(block) = argument.value.ungrouped().kind() {
                limits::deeper(|| self.block(block));
            }
        }
    }

    /// The first `arguments` of `selector`, in parentheses if there are any.
    pub(super) fn arguments(&mut self, selector: &str, arguments: &'a [Argument<'a>], close: u32) {
        let mut keywords = selector.split(':').filter(|_| short_name(selector).is_none());
        for (index, Argument { value, .. }) in arguments.iter().enumerate() {
            match keywords.next() {
                _ if index == 0 => self.text.push('('),
                Some(keyword) => self.text.extend([keyword, ": "]),
                None => {}
            }
            self.expr(value, Place::Whole);
            self.after_element(value, arguments.get(index + 1).map(|next| &next.value), close);
        }
        self.text += if arguments.is_empty() { "" } else { ")" };
    }
}
