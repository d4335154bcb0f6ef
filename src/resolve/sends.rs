//! Each send that a file spells out, and how to spell it with another selector.

use std::borrow::Cow;

use super::Program;
use super::message::{self, first_part};
use crate::ast::{
    Argument, Expr, ExprKind, File, Link, LinkKind, Selector, Side, Statement, Word, is_operator,
};
use crate::source::Span;

/// The class definition or extension, and its side, that code stands in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Home {
    pub definition: usize,
    pub side: Side,
}

#[derive(Clone, Copy)]
pub enum Written<'a> {
    /// `.name(arguments)`
    Dotted(Selector<'a>, &'a [Argument<'a>]),
    /// `.name = value`
    Setter(Selector<'a>),
    /// `(at: k, put: v)`
    Keywords(&'a [Argument<'a>]),
    /// `(arguments)`
    Call(Span),
    /// `[index]`
    Index(Span),
    /// `[index] = value`
    Store(Span),
    Operator(Word<'a>),
}

#[derive(Clone, Copy)]
pub struct Send<'a> {
    pub written: Written<'a>,
    /// The chain, cascade or run of operators that it is a part of.
    pub whole: &'a Expr<'a>,
    /// What that starts with.
    pub head: &'a Expr<'a>,
    /// Whether it goes to `head` itself.
    pub is_first: bool,
    /// Where its last argument ends.
    pub end: u32,
    pub file: &'a File<'a>,
    pub home: Option<Home>,
    pub in_backquotes: bool,
}

/// A replacement in the text.
pub struct Edit {
    pub span: Span,
    pub text: String,
}

impl<'a> Program<'a> {
    /// The outermost expressions of a file.
    pub fn roots(&self, file: usize) -> impl Iterator<Item = (&'a Expr<'a>, Option<Home>)> {
        let in_class = |definition: usize| {
            let class = self.classes.definitions[definition].class;
            let values =
                class.fields().filter_map(|(kind, field)| Some((field.value.as_ref()?, kind.side())));
            let bodies = class.methods().flat_map(|(side, method)| {
                method.block.statements.iter().flat_map(|own| own.expressions()).map(move |expr| (expr, side))
            });
            values.chain(bodies).map(move |(expr, side)| (expr, Some(Home { definition, side })))
        };
        let top_level =
            self.files[file].statements().flat_map(|own| own.expressions()).map(|expr| (expr, None));
        self.definitions_in(file).flat_map(in_class).chain(top_level)
    }

    /// Visits the sends of a file, in no particular order.
    pub fn each_send(&self, file: usize, mut visit: impl FnMut(Send<'a>)) {
        let (mut waiting, mut targets) = (Vec::new(), Vec::<&Expr>::new());
        let mut roots: Vec<_> = self.roots(file).map(|(root, home)| (root, home, false)).collect();
        while let Some((root, home, in_backquotes)) = roots.pop() {
            waiting.push(root);
            while let Some(whole) = waiting.pop() {
                whole.push_parts(&mut waiting);
                match whole.kind() {
                    ExprKind::Assignment(own) => targets
                        .extend(own.targets.iter().filter(|own| matches!(own.kind(), ExprKind::Chain(_)))),
                    ExprKind::Verbatim(own) => roots.extend(
                        own.code.iter().flat_map(Statement::expressions).map(|root| (root, home, true)),
                    ),
                    _ => {}
                }
                let is_target = targets.pop_if(|target| std::ptr::eq(*target, whole)).is_some();
                each_message(whole, |written, head, is_first, end| {
                    let written =
                        if is_target && end == whole.span().end { stored(written) } else { written };
                    visit(Send {
                        written,
                        whole,
                        head,
                        is_first,
                        end,
                        file: &self.files[file],
                        home,
                        in_backquotes,
                    })
                });
            }
        }
    }
}

/// Visits each message that `whole` itself sends, with its head, whether it goes to that, and its end.
fn each_message<'a>(whole: &Expr<'a>, mut visit: impl FnMut(Written<'a>, &'a Expr<'a>, bool, u32)) {
    let mut visit_links = |head, links: &[Link<'a>]| {
        links.iter().enumerate().for_each(|(index, link)| visit(sent(link), head, index == 0, link.span.end))
    };
    match whole.kind() {
        ExprKind::Chain(chain) => visit_links(&chain.head, chain.links),
        ExprKind::Cascade(own) => own.parts.iter().for_each(|part| visit_links(&own.receiver, part)),
        ExprKind::Binary(binary) => {
            for (index, (operator, operand)) in binary.rest.iter().enumerate() {
                visit(Written::Operator(*operator), &binary.first, index == 0, operand.span().end);
            }
        }
        _ => {}
    }
}

fn sent<'a>(link: &Link<'a>) -> Written<'a> {
    match link.kind {
        LinkKind::Send(selector, arguments) => Written::Dotted(*selector, arguments),
        LinkKind::Call(arguments) if message::has_keywords(arguments) => Written::Keywords(arguments),
        LinkKind::Call(_) => Written::Call(link.span),
        LinkKind::Index(_) => Written::Index(link.span),
    }
}

fn stored(written: Written) -> Written {
    match written {
        Written::Dotted(selector, []) => Written::Setter(selector),
        Written::Index(span) => Written::Store(span),
        other => other,
    }
}

/// The number of arguments that a selector takes.
pub fn arity(selector: &str) -> usize {
    if is_operator(selector) { 1 } else { selector.bytes().filter(|&byte| byte == b':').count() }
}

impl<'a> Send<'a> {
    pub fn selector(&self) -> Cow<'a, str> {
        match self.written {
            Written::Dotted(selector, []) => selector.text.into(),
            Written::Dotted(selector, arguments) => message::selector(selector.text, arguments).into(),
            Written::Setter(selector) => format!("{}:", selector.text).into(),
            Written::Keywords(arguments) => message::selector("", arguments).into(),
            Written::Call(_) => "apply:".into(),
            Written::Index(_) => "at:".into(),
            Written::Store(_) => "at:put:".into(),
            Written::Operator(Word { text, .. }) => message::sent_by_operator(text, self.file.notation),
        }
    }

    /// The word or sign that it starts with, or else its brackets.
    pub fn span(&self) -> Span {
        match self.written {
            Written::Dotted(Selector { span, .. }, _) | Written::Setter(Selector { span, .. }) => span,
            Written::Operator(Word { span, .. })
            | Written::Call(span)
            | Written::Index(span)
            | Written::Store(span) => span,
            Written::Keywords(arguments) => {
                arguments[0].keyword.map_or(arguments[0].value.span(), |word| word.span)
            }
        }
    }

    pub fn arguments(&self) -> &'a [Argument<'a>] {
        match self.written {
            Written::Dotted(_, arguments) | Written::Keywords(arguments) => arguments,
            _ => &[],
        }
    }

    fn is_smalltalk(&self) -> bool {
        self.in_backquotes || self.file.notation.is_smalltalk()
    }

    /// The places of the words that spell its selector, without their colons.
    pub fn words(&self) -> Vec<Span> {
        let (first, arguments) = (self.span(), self.arguments());
        match self.written {
            Written::Dotted(selector, [_, ..]) if self.is_smalltalk() && !is_operator(selector.text) => {
                let starts =
                    [first.start].into_iter().chain(arguments.iter().map(|own| own.value.span().end));
                let find = |((keyword, start), argument): ((&str, u32), &Argument)| {
                    let gap = self.file.text.get(Span::new(start, argument.value.span().start));
                    let at = start + gap.find(&format!("{keyword}:")).unwrap_or(0) as u32;
                    Span::new(at, at + keyword.len() as u32)
                };
                selector.text.split(':').zip(starts).zip(arguments).map(find).collect()
            }
            _ => [first]
                .into_iter()
                .chain(arguments.iter().skip(1).filter_map(|own| Some(own.keyword?.span)))
                .collect(),
        }
    }

    /// The arguments that go by `value:` because nothing names a keyword for them.
    pub fn unnamed_arguments(&self) -> &'a [Argument<'a>] {
        let Written::Dotted(selector, arguments) = self.written else { return &[] };
        let rest = arguments.get(selector.text.split_terminator(':').count()..).unwrap_or(&[]);
        if rest.iter().all(|argument| argument.keyword.is_none()) { rest } else { &[] }
    }

    /// The edits, in order, that make it send `new`, if its form allows that.
    pub fn respelled(&self, new: &str) -> Option<Vec<Edit>> {
        let old = self.selector();
        if arity(new) != arity(&old) || is_operator(new) || is_operator(&old) {
            return None;
        }
        let replace = |span, text: &str| Edit { span, text: text.into() };
        let mut edits = match self.written {
            Written::Dotted(_, [_, ..]) if self.is_smalltalk() => self
                .words()
                .into_iter()
                .zip(new.split(':'))
                .map(|(span, keyword)| replace(span, keyword))
                .collect(),
            Written::Dotted(selector, _) if selector.text.contains(':') && arity(new) > 1 => {
                let colon = if selector.text.ends_with(':') { ":" } else { "" };
                vec![replace(selector.span, &[new.trim_end_matches(':'), colon].concat())]
            }
            Written::Dotted(selector, arguments) => {
                let is_implicit = new.split_terminator(':').skip(1).all(|keyword| keyword == "value");
                let later = arguments.iter().zip(new.split_terminator(':')).skip(1);
                let named = later.filter(|(argument, _)| argument.keyword.is_some() || !is_implicit);
                let keywords = named.map(|(argument, keyword)| self.naming(argument, keyword));
                std::iter::once(replace(selector.span, first_part(new))).chain(keywords).collect()
            }
            Written::Setter(selector) => vec![replace(selector.span, first_part(new))],
            Written::Keywords(arguments) => arguments
                .iter()
                .zip(new.split(':'))
                .map(|(argument, keyword)| self.naming(argument, keyword))
                .collect(),
            Written::Call(_) | Written::Index(_) | Written::Store(_) | Written::Operator(_) => return None,
        };
        edits.retain(|edit| self.file.text.get(edit.span) != edit.text);
        Some(edits)
    }

    /// The edit that gives an argument this keyword.
    fn naming(&self, argument: &Argument, keyword: &str) -> Edit {
        let start = argument.value.span().start;
        match argument.keyword {
            Some(word) => Edit {
                span: Span::new(word.span.start, word.span.start + word.text.len() as u32),
                text: keyword.into(),
            },
            None => {
                let is_tight =
                    self.file.text.get(Span::new(self.file.text.base, start)).ends_with([')', '}']);
                Edit {
                    span: Span::at(start),
                    text: format!("{}{keyword}: ", if is_tight { " " } else { "" }),
                }
            }
        }
    }
}
