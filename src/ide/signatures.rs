//! How a selector is written in the notation, and the selectors that fit the send at the cursor.

use std::ops::Range;

use super::analysis::Analysis;
use super::{Cursor, Workspace};
use crate::ast::{Argument, Block, ExprKind, LinkKind, Method, is_operator};
use crate::resolve::message::{first_part, takes_block};
use crate::resolve::selectors::methods::{Defined, Maker};
use crate::resolve::sends::{Send, Written, arity};

const MOST: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Piece<'s> {
    Text(&'s str),
    /// The place of an argument, counted from 0.
    Argument(usize),
}

/// A dotted send of `selector`, without its dot. Its last arguments are written as blocks if they take such.
pub fn pieces(selector: &str) -> Vec<Piece<'_>> {
    use Piece::{Argument, Text};
    let keywords: Vec<&str> = selector.split_terminator(':').take(arity(selector)).collect();
    let plain = (0..keywords.len()).rfind(|&place| !takes_block(selector, place)).map_or(0, |last| last + 1);
    let is_implicit = keywords.iter().skip(1).all(|&keyword| keyword == "value");
    let mut pieces = vec![Text(first_part(selector))];
    for (place, &keyword) in keywords.iter().enumerate() {
        pieces.push(Text(if place >= plain {
            " "
        } else if place == 0 {
            "("
        } else {
            ", "
        }));
        if place > 0 && !is_implicit {
            pieces.extend([Text(keyword), Text(": ")]);
        }
        match place >= plain {
            true => pieces.extend([Text("{ "), Argument(place), Text(" }")]),
            false => pieces.extend([Argument(place), Text(if place + 1 == plain { ")" } else { "" })]),
        }
    }
    pieces
}

pub struct Signature {
    pub label: String,
    /// The bytes of the label that stand for each argument.
    pub parameters: Vec<Range<usize>>,
    pub comment: Option<String>,
}

pub struct Signatures {
    /// The likeliest first.
    pub all: Vec<Signature>,
    /// The argument that the cursor is in.
    pub argument: usize,
}

impl Signature {
    fn of(pieces: &[Piece], method: Option<&Method>, comment: Option<String>) -> Self {
        let mut signature = Self { label: String::new(), parameters: Vec::new(), comment };
        for piece in pieces {
            let start = signature.label.len();
            match *piece {
                Piece::Text(text) => signature.label += text,
                Piece::Argument(place) => {
                    signature.label += method
                        .and_then(|own| own.block.parameters.get(place))
                        .map_or("…", |own| own.name.text);
                    signature.parameters.push(start..signature.label.len());
                }
            }
        }
        signature
    }
}

impl Workspace {
    pub fn signatures(&self, cursor: Cursor) -> Option<Signatures> {
        let (before, after) = self.source(cursor.file).text().split_at(cursor.at);
        let awaits_argument =
            before.trim_end().ends_with(['(', ',', ':']) && !after.starts_with(char::is_alphanumeric);
        let probe = self.with_word(cursor, if awaits_argument { "x" } else { "" });
        probe.analyze(|analysis| analysis.signatures(probe.offset(cursor)))
    }
}

/// The arguments of a dotted send or a call.
fn arguments_of<'a>(send: &Send<'a>) -> &'a [Argument<'a>] {
    match (send.written, send.whole.kind()) {
        (Written::Call(_), ExprKind::Chain(chain)) if let LinkKind::Call(arguments) = chain.links[0].kind => {
            arguments
        }
        _ => send.arguments(),
    }
}

impl<'a> Analysis<'a> {
    /// The innermost send among whose arguments the cursor is, unless it is in the body of a block.
    fn send_around(&self, offset: u32) -> Option<Send<'a>> {
        let (file, mut around) = (self.program.file_at(offset), Vec::new());
        // A bracket that healing has supplied takes no room.
        let end = offset - u32::from(!self.workspace.tree(file).syntax_errors.is_empty() && offset > 0);
        self.program.each_send(file, |send| {
            let start = match send.written {
                Written::Dotted(selector, [_, ..]) => selector.span.end,
                Written::Call(span) if self.constructor(&send).is_some() => span.start,
                Written::Keywords(_) => send.span().start,
                _ => return,
            };
            around.extend((start < offset && end < send.end).then_some(send));
        });
        let is_in_body = |argument: &Argument| match argument.value.kind() {
            ExprKind::Block(Block { statements: [first, _, ..], span, .. }) => {
                (first.span.end..span.end).contains(&offset)
            }
            _ => false,
        };
        around
            .into_iter()
            .max_by_key(|send| send.span().start)
            .filter(|send| !send.arguments().iter().any(is_in_body))
    }

    fn signatures(&self, offset: u32) -> Option<Signatures> {
        let send = self.send_around(offset)?;
        let argument = arguments_of(&send).iter().rposition(|own| own.start() <= offset).unwrap_or(0);
        if let Some((home, method)) = self.constructor(&send) {
            let places = (0..method.block.parameters.len())
                .flat_map(|place| [Piece::Text(if place == 0 { "" } else { ", " }), Piece::Argument(place)]);
            let pieces: Vec<Piece> = [Piece::Text(send.head.name()?.text), Piece::Text("(")]
                .into_iter()
                .chain(places)
                .chain([Piece::Text(")")])
                .collect();
            let comment =
                self.comment_of(&Defined { selector: String::new(), home, maker: Maker::Method(method) });
            return Some(Signatures { all: vec![Signature::of(&pieces, Some(method), comment)], argument });
        }
        let receiver = self.receiver(&send);
        let describe = |selector: &str| {
            let defined = self.implementors(selector, receiver).into_iter().next();
            let method = defined
                .as_ref()
                .and_then(|own| if let Maker::Method(method) = own.maker { Some(method) } else { None });
            Signature::of(&pieces(selector), method, defined.and_then(|own| self.comment_of(&own)))
        };
        let all: Vec<Signature> =
            self.continuations(&send, argument).into_iter().take(MOST).map(describe).collect();
        (!all.is_empty()).then_some(Signatures { all, argument })
    }

    /// The selectors that have an `argument` in that place, and the keywords that `send` names up to it.
    pub fn continuations(&self, send: &Send<'a>, argument: usize) -> Vec<&str> {
        let (sent, receiver) = (send.selector(), self.receiver(send));
        let named = (arity(&sent) - send.unnamed_arguments().len()).min(argument + 1);
        let fits = |selector: &&str| {
            first_part(selector) == first_part(&sent)
                && !is_operator(selector)
                && arity(selector) > argument
                && selector.split(':').take(named).eq(sent.split(':').take(named))
                && receiver.is_none_or(|receiver| self.methods.understands(receiver, selector))
        };
        let mut found: Vec<&str> = self.methods.selectors().filter(fits).collect();
        found.sort_by_cached_key(|&own| {
            let popularity = std::cmp::Reverse(self.methods.implementors(own).count());
            (
                own != sent,
                !self.methods.is_own(own),
                self.methods.is_obscure(own),
                arity(own),
                popularity,
                own,
            )
        });
        found.dedup();
        found
    }
}
