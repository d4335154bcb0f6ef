//! Lays out expressions and bodies as a Smalltalker would: no needless parentheses, one statement
//! a line, and a long keyword message one part a line.

mod flat;
mod measure;

use std::cell::RefCell;

use pretty::{Arena, DocAllocator, DocBuilder};

use super::Settings;
use super::marks::{Mark, Subject};
use super::spell;
use crate::ast::{Binding, RAW_PRAGMA, is_operator};
use crate::source::limits;
use crate::write::layout::{Breaks, DEEPEST, FlatLines, INDENT, Sink};
use crate::write::smalltalk::tree::{Block, Body, Expr, Form, Kind, Line, Message, Method, Origin, Sends};
use flat::Flat;
use measure::{can_follow_bracket, hugged, hugs, spend, spend_message};

/// The place of a mark's origin and subject in [`Printer::subjects`]. A small one keeps documents small.
type Annotation = u32;
type Doc<'a> = DocBuilder<'a, Arena<'a, Annotation>, Annotation>;

/// What is printed in one go.
pub enum Piece<'a> {
    Method(&'a Method<'a>, &'a str, Option<&'a str>),
    /// Top-level lines.
    Lines(&'a [Line<'a>], Then),
    Variables(&'a [&'a str]),
    Comment(&'a str),
}

/// What follows some lines.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Then {
    /// So the last of them needs its period.
    Statement,
    End,
}

/// Adds `piece` to `text`. Its later lines are indented by `level`.
pub fn print(text: &mut String, marks: &mut Vec<Mark>, settings: &Settings, level: usize, piece: Piece) {
    let (subjects, flat) = Default::default();
    let arena = Arena::new();
    let printer =
        Printer { arena: &arena, subjects: &subjects, flat: &flat, settings, level, taken: 0, tail: Some(0) };
    let doc = match piece {
        Piece::Method(method, opening, pragma) => printer.method(method, opening, pragma),
        Piece::Lines(lines, then) => printer.lines(lines, then).append(arena.line_end()),
        Piece::Variables(names) => printer.variables(names),
        Piece::Comment(text) => printer.comment(text),
    };
    let doc = doc.nest((level * INDENT) as isize).into_doc();
    let mut sink = Sink::new(text, settings.dialect.indentation);
    let _ = doc.render_raw(settings.width, &mut sink);
    let subjects = subjects.borrow();
    marks.extend(sink.annotated.into_iter().map(|(bytes, index)| {
        let (origin, subject) = subjects[index as usize].clone();
        Mark { bytes, origin, subject }
    }));
}

fn has_exponent(float: &str) -> bool {
    float.bytes().any(|byte| byte == b'e')
}

fn binding_of_message(message: &Message) -> Binding {
    match message.form {
        Form::Unary(_) => Binding::Unary,
        Form::Binary(..) => Binding::Binary,
        Form::Keyword(_) => Binding::Keyword,
    }
}

fn binding_of(expr: &Expr) -> Binding {
    match expr.uncommented().kind {
        Kind::Chain(sends) => sends.messages.last().map_or(Binding::Unary, binding_of_message),
        Kind::Assign(_) | Kind::Cascade(_) => Binding::Statement,
        Kind::Verbatim(verbatim) => verbatim.binding,
        _ => Binding::Unary,
    }
}

/// Where the `]` of a block goes when the block is broken.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Closing {
    AfterLastStatement,
    /// On a line of its own, for a message to follow.
    Below,
}

#[derive(Clone, Copy)]
struct Printer<'a> {
    arena: &'a Arena<'a, Annotation>,
    subjects: &'a RefCell<Vec<(u32, Subject)>>,
    settings: &'a Settings<'a>,
    /// How far the current line is indented if everything around it is broken.
    level: usize,
    /// The columns that assignments have taken of that line.
    taken: usize,
    /// The most columns that follow what is being printed before a line can end, if that is known.
    tail: Option<usize>,
    flat: &'a FlatLines,
}

impl<'a> Printer<'a> {
    /// Text that is all ASCII, so that nobody need measure it.
    #[inline]
    fn text(self, text: &'a str) -> Doc<'a> {
        DocBuilder(self.arena, pretty::Doc::BorrowedText(text).into())
    }

    /// Text that may hold a `!`.
    fn quoted(self, text: String) -> Doc<'a> {
        self.arena.text(if self.settings.doubles_bangs() { text.replace('!', "!!") } else { text })
    }

    /// Pieces of ASCII, as one document if they are short. Documents are what printing costs.
    #[inline]
    fn joined<const N: usize>(self, pieces: [&'a str; N]) -> Doc<'a> {
        let mut text = pretty::SmallText::new();
        match pieces.iter().try_for_each(|piece| text.try_push_str(piece)) {
            Ok(()) => DocBuilder(self.arena, pretty::Doc::SmallText(text).into()),
            Err(_) => self.arena.concat(pieces.map(|piece| self.text(piece))),
        }
    }

    fn parenthesised(self, doc: Doc<'a>) -> Doc<'a> {
        self.text("(").append(doc).append(self.text(")"))
    }

    fn operator(self, operator: &'a str) -> Doc<'a> {
        if operator.bytes().any(|byte| byte == b'!') {
            self.quoted(operator.into())
        } else {
            self.text(operator)
        }
    }

    fn indented(self, build: impl FnOnce(Self) -> Doc<'a>) -> Doc<'a> {
        build(Self { level: self.level + 1, taken: 0, ..self }).nest(if self.level < DEEPEST {
            INDENT as isize
        } else {
            0
        })
    }

    /// For what has so many more columns after it.
    fn before(self, columns: usize) -> Self {
        Self { tail: self.tail.map(|tail| tail + columns), ..self }
    }

    fn with_tail(self, tail: Option<usize>) -> Self {
        Self { tail, ..self }
    }

    /// The text of an expression, if it fits on a line that starts with `lead` and ends with `end`.
    fn on_one_line(self, lead: [&str; 2], expr: &Expr, room: Binding, end: &str) -> Option<Doc<'a>> {
        let columns = self
            .settings
            .width
            .checked_sub(self.level * INDENT + self.tail?)
            .filter(|_| !self.settings.keeps_marks)?;
        let text = self.flat.attempt(columns, |line| {
            lead.iter().filter(|text| !text.is_empty()).for_each(|text| line.add(text));
            Flat(self.settings.dialect).expr(line, expr, room).map(|()| line.add(end))
        });
        text.map(|text| self.text(text))
    }

    fn marked(self, doc: Doc<'a>, origin: Origin, subject: impl FnOnce() -> Subject) -> Doc<'a> {
        match origin.offset() {
            Some(origin) if self.settings.keeps_marks => {
                let mut subjects = self.subjects.borrow_mut();
                subjects.push((origin, subject()));
                doc.annotate(subjects.len() as u32 - 1)
            }
            _ => doc,
        }
    }

    fn word(self, doc: Doc<'a>, origin: Origin) -> Doc<'a> {
        self.marked(doc, origin, || Subject::Word)
    }

    /// A comment after `lead`, if it is one line and nothing in it needs care.
    fn plain_comment(self, lead: &str, text: &str) -> Option<Doc<'a>> {
        let is_plain =
            text.bytes().fold(true, |all, byte| all & byte.is_ascii() & !matches!(byte, b'!' | b'"' | b'\n'));
        is_plain.then(|| self.text(self.flat.joined(&[lead, "\"", text, "\""])))
    }

    fn comment(self, text: &str) -> Doc<'a> {
        if let Some(plain) = self.plain_comment("", text) {
            return plain;
        }
        let text = spell::comment(text);
        self.arena.intersperse(text.split('\n').map(|line| self.quoted(line.into())), self.arena.line_end())
    }

    fn variables(self, names: &'a [&'a str]) -> Doc<'a> {
        let names = self.arena.intersperse(names.iter().copied(), self.arena.filling_space());
        self.text("| ").append(names.nest(2)).append(self.text(" |"))
    }

    fn method(self, method: &'a Method<'a>, opening: &'a str, pragma: Option<&'a str>) -> Doc<'a> {
        let pattern = match method.pattern {
            Form::Unary(name) => self.text(name),
            Form::Binary(operator, name) => {
                self.operator(operator).append(self.text(" ")).append(self.text(name))
            }
            Form::Keyword(parts) => {
                let parts = parts.iter().map(|&(keyword, name)| self.joined([keyword, ": ", name]));
                self.arena.intersperse(parts, " ")
            }
        };
        let is_empty = method.body.temporaries.is_empty() && method.body.lines.is_empty();
        self.word(pattern, method.origin).append(opening).append(self.indented(|printer| {
            let comment = method.comment.map(|text| printer.comment(text));
            let body = (!is_empty).then(|| printer.body(&method.body));
            self.arena.concat(
                comment
                    .into_iter()
                    .chain(pragma.map(|text| self.arena.text(text)))
                    .chain(method.pragmas.iter().map(|pragma| printer.pragma(pragma)))
                    .chain(body)
                    .map(|part| self.arena.line_end().append(part)),
            )
        }))
    }

    fn body(self, body: &Body<'a>) -> Doc<'a> {
        match (body.temporaries, body.lines) {
            ([], lines) => self.lines(lines, Then::End),
            (names, []) => self.variables(names),
            (names, lines) => {
                self.variables(names).append(self.arena.line_end()).append(self.lines(lines, Then::End))
            }
        }
    }

    fn lines(self, lines: &'a [Line<'a>], then: Then) -> Doc<'a> {
        let last = if then == Then::Statement {
            None
        } else {
            lines.iter().rposition(|line| line.statement.is_some())
        };
        let mut doc = self.arena.nil();
        for (index, line) in lines.iter().enumerate() {
            if index > 0 {
                doc += self.arena.line_end();
                if line.after_empty_line {
                    doc += self.arena.line_end();
                }
            }
            if let Some(statement) = &line.statement {
                let printer = if index + 1 == lines.len() { self } else { self.with_tail(Some(0)) };
                let (lead, end) =
                    (if statement.returns { "^" } else { "" }, if Some(index) == last { "" } else { "." });
                doc += printer.on_line_of_its_own(lead, &statement.expr, end);
            }
            doc += match (line.statement, line.comment) {
                (_, None) => continue,
                (None, Some(text)) => self.comment(text),
                (Some(_), Some(text)) => self.remark(text),
            };
        }
        doc
    }

    /// An expression that starts a line, unless all round it fits on one.
    fn on_line_of_its_own(self, lead: &'a str, expr: &'a Expr<'a>, end: &'a str) -> Doc<'a> {
        self.on_one_line([lead, ""], expr, Binding::Statement, end).unwrap_or_else(|| {
            let doc = self.before(end.len()).expr(expr, Binding::Statement);
            let doc = if lead.is_empty() { doc } else { self.text(lead).append(doc) };
            if end.is_empty() { doc } else { doc.append(self.text(end)) }
        })
    }

    /// A comment at the end of a statement. It takes no width, so it never breaks the statement.
    fn remark(self, text: &str) -> Doc<'a> {
        if text.contains('\n') {
            return self.arena.line_end().append(self.comment(text));
        }
        let text = self
            .plain_comment(" ", text)
            .unwrap_or_else(|| self.quoted(format!(" {}", spell::comment(text))))
            .into_doc();
        let text = if let pretty::Doc::RenderLen(_, inner) = *text { inner } else { text };
        DocBuilder(self.arena, pretty::Doc::RenderLen(0, text).into())
    }

    fn expr(self, expr: &'a Expr<'a>, room: Binding) -> Doc<'a> {
        let word = match expr.kind {
            Kind::Name(text) | Kind::Integer(text) | Kind::Numeral(text) => self.text(text),
            Kind::Float(text) if has_exponent(text) => {
                self.arena.text(text.replace('e', self.settings.dialect.exponent))
            }
            Kind::Float(text) => self.text(text),
            Kind::String(text) => self.quoted(spell::string(text)),
            Kind::Symbol(text) => self.quoted(spell::symbol(text, self.settings.dialect)),
            Kind::Character(character) => self.quoted(format!("${character}")),
            _ => {
                let is_closed = binding_of(expr) > room;
                let doc = limits::deeper(|| self.before(usize::from(is_closed)).compound(expr));
                return if is_closed { self.parenthesised(doc) } else { doc };
            }
        };
        self.word(word, expr.origin)
    }

    fn compound(self, expr: &'a Expr<'a>) -> Doc<'a> {
        match expr.kind {
            Kind::LiteralArray(elements) => self.list("#(", elements, "", ")"),
            Kind::Array(elements) => self.word(self.list("{", elements, ".", "}"), expr.origin),
            Kind::Block(block) => self.word(self.block(block, Closing::AfterLastStatement), expr.origin),
            Kind::Assign((name, value)) => {
                let value =
                    Self { taken: self.taken + name.len() + 4, ..self }.expr(value, Binding::Statement);
                self.word(self.joined([name, " := "]), expr.origin).append(value)
            }
            Kind::Chain(sends) => self.chain(sends),
            Kind::Cascade(sends) => self.with_tail(None).cascade(sends),
            Kind::ByteArray(elements) => self.list("#[", elements, "", "]"),
            Kind::Verbatim(verbatim) => self.word(self.quoted(verbatim.text.into()), expr.origin),
            Kind::Commented(commented) => {
                let before =
                    commented.before.map(|text| self.comment(text).append(self.arena.filling_space()));
                let after = commented.after.map(|text| self.text(" ").append(self.comment(text)));
                self.arena
                    .nil()
                    .append(before)
                    .append(self.with_tail(None).expr(&commented.expr, Binding::Statement))
                    .append(after)
            }
            _ => self.expr(expr, Binding::Statement),
        }
    }

    /// Plain values fill their lines. Anything else gets a line to each element, or to each symbol
    /// with its value.
    fn list(self, open: &'a str, elements: &'a [Expr<'a>], separator: &'a str, close: &'a str) -> Doc<'a> {
        if let Some(text) = short_list(open, elements, separator, close) {
            return DocBuilder(self.arena, pretty::Doc::SmallText(text).into());
        }
        let is_plain = |element: &Expr| {
            matches!(
                element.kind,
                Kind::Name(_)
                    | Kind::Integer(_)
                    | Kind::Float(_)
                    | Kind::Numeral(_)
                    | Kind::Symbol(_)
                    | Kind::Character(_)
                    | Kind::String(_)
            )
        };
        let fills = elements.iter().all(is_plain);
        let is_pairs = !fills
            && elements.len().is_multiple_of(2)
            && elements.iter().step_by(2).all(|key| matches!(key.uncommented().kind, Kind::Symbol(_)));
        let inside = self.indented(|printer| {
            let mut doc = self.arena.nothing_or_end();
            for (index, element) in elements.iter().enumerate() {
                if index > 0 {
                    doc += match index % 2 {
                        _ if fills => self.arena.filling_space(),
                        1 if is_pairs => self.text(" "),
                        _ => self.arena.space_or_end(),
                    };
                }
                let (printer, end) = match index + 1 == elements.len() {
                    true => (printer.before(close.len()), ""),
                    false => (printer.with_tail(Some(0)), separator),
                };
                doc += match is_pairs {
                    true => printer.with_tail(None).expr(element, Binding::Statement).append(self.text(end)),
                    false => printer.on_line_of_its_own("", element, end),
                };
            }
            doc
        });
        self.text(open).append(inside).append(self.text(close)).group()
    }

    fn block(self, block: &'a Block<'a>, closing: Closing) -> Doc<'a> {
        let parameters =
            self.arena.concat(block.parameters.iter().map(|&name| self.joined([":", name, " "])));
        let (head, gap) = match block.parameters {
            [] => (self.text("["), self.arena.nothing_or_end()),
            _ => (self.text("[").append(parameters).append(self.text("|")), self.arena.space_or_end()),
        };
        let body = self.before(1).indented(|printer| gap.append(printer.body(&block.body)));
        head.append(body)
            .append((closing == Closing::Below).then(|| self.arena.nothing_or_end()))
            .append(self.text("]"))
            .group()
    }

    fn chain(self, Sends { receiver, messages }: &'a Sends<'a>) -> Doc<'a> {
        let (mut binding, inner) = (binding_of(receiver), self.with_tail(None));
        // What is left of the line if all so far stays on it. `None` once that cannot be.
        let full = Some(self.settings.width.saturating_sub(self.level * INDENT + 12));
        let first = full.and_then(|full| full.checked_sub(self.taken));
        let mut room = if messages.iter().any(|message| hugged(message).is_some()) {
            spend(first, receiver)
        } else {
            None
        };
        let follows_bracket = matches!(receiver.kind, Kind::Block(_))
            && spend(full, receiver).is_none()
            && can_follow_bracket(&messages[0]);
        let mut doc = match receiver.kind {
            Kind::Block(block) if follows_bracket => {
                room = full;
                self.word(inner.block(block, Closing::Below), receiver.origin)
            }
            _ => inner.expr(receiver, Binding::Statement),
        };
        for (index, message) in messages.iter().enumerate() {
            let (own, printer) =
                (binding_of_message(message), if index + 1 == messages.len() { self } else { inner });
            if binding > own.min(Binding::Binary) {
                doc = self.parenthesised(doc);
            }
            if let Some(text) = message.comment {
                doc += self.text(" ").append(self.indented(|printer| printer.comment(text)));
            }
            doc = match message.form {
                Form::Unary(name) if index < 2 => {
                    doc.append(self.word(self.joined([" ", name]), message.origin))
                }
                Form::Unary(_) | Form::Binary(..) => doc
                    .append(printer.indented(|printer| {
                        self.arena.space_or_end().append(printer.below(message)).group()
                    })),
                Form::Keyword(_) if index == 0 && follows_bracket || hugs(message, room, full) => {
                    doc.append(self.text(" ")).append(printer.parts(message, self.text(" ")))
                }
                Form::Keyword(_) => doc
                    .append(
                        printer.indented(|printer| self.arena.space_or_end().append(printer.below(message))),
                    )
                    .group(),
            };
            doc = self.sent(doc, message);
            (binding, room) = (own, spend_message(room, message));
        }
        doc
    }

    fn cascade(self, Sends { receiver, messages }: &'a Sends<'a>) -> Doc<'a> {
        let parts = self.indented(|printer| {
            let part = |message: &'a Message<'a>| {
                let comment =
                    message.comment.map(|text| printer.comment(text).append(self.arena.space_or_end()));
                if message.continues { self.text(" ") } else { self.arena.space_or_end() }
                    .append(comment)
                    .append(self.sent(printer.message(message), message))
            };
            let parts = messages.chunk_by(|_, next| next.continues);
            self.arena.intersperse(parts.map(|own| self.arena.concat(own.iter().map(part))), ";")
        });
        let room = binding_of_message(&messages[0]).min(Binding::Binary);
        self.expr(receiver, room).append(parts).group()
    }

    fn pragma(self, pragma: &'a Message<'a>) -> Doc<'a> {
        let inside = match pragma.form {
            Form::Binary(RAW_PRAGMA, Expr { kind: Kind::String(text), .. }) => self.quoted(text.into()),
            _ => self.with_tail(None).message(pragma),
        };
        // An operator would take the `>` for its own.
        let ends_in_symbol = pragma
            .form
            .arguments()
            .last()
            .is_some_and(|last| matches!(last.kind, Kind::Symbol(text) if is_operator(text)));
        self.text("<").append(inside).append(self.text(if ends_in_symbol { " >" } else { ">" }))
    }

    fn sent(self, doc: Doc<'a>, message: &Message) -> Doc<'a> {
        self.marked(doc, message.origin, || Subject::Send(message.form.to_string()))
    }

    fn message(self, message: &'a Message<'a>) -> Doc<'a> {
        match &message.form {
            Form::Unary(name) => self.word(self.text(name), message.origin),
            Form::Binary(operator, operand) => self
                .word(self.operator(operator), message.origin)
                .append(self.text(" "))
                .append(self.expr(operand, Binding::Unary)),
            Form::Keyword(_) => self.parts(message, self.text(" ")),
        }
    }

    /// A message that starts a line, as does each of its keywords, unless all of it fits after its receiver.
    fn below(self, message: &'a Message<'a>) -> Doc<'a> {
        let flat = match &message.form {
            Form::Binary(operator, operand) if operator.bytes().all(|byte| byte != b'!') => {
                self.on_one_line([operator, " "], operand, Binding::Unary, "")
            }
            Form::Keyword([(keyword, only)]) => self.on_one_line([keyword, ": "], only, Binding::Binary, ""),
            _ => None,
        };
        flat.unwrap_or_else(|| self.parts(message, self.arena.space_or_end()))
    }

    fn parts(self, message: &'a Message<'a>, gap: Doc<'a>) -> Doc<'a> {
        let Form::Keyword(parts) = message.form else { return self.message(message) };
        let part = |(index, (keyword, argument)): (usize, &'a (&'a str, Expr<'a>))| {
            let origin = if index == 0 { message.origin } else { argument.origin };
            let printer = if index + 1 == parts.len() { self } else { self.with_tail(None) };
            self.word(self.joined([keyword, ": "]), origin).append(printer.expr(argument, Binding::Binary))
        };
        match parts {
            [only] => part((0, only)),
            _ => self.arena.intersperse(parts.iter().enumerate().map(part), gap),
        }
    }
}

/// A list of a few names and numbers as one word. Breaking it would help nobody.
fn short_list(open: &str, elements: &[Expr], separator: &str, close: &str) -> Option<pretty::SmallText> {
    let mut text = pretty::SmallText::from(open).ok()?;
    for (index, element) in elements.iter().enumerate() {
        let word = match element.kind {
            Kind::Name(word) | Kind::Integer(word) => word,
            Kind::Float(word) if !has_exponent(word) => word,
            _ => return None,
        };
        let gap = if index == 0 { ["", ""] } else { [separator, " "] };
        gap.into_iter().chain([word]).try_for_each(|part| text.try_push_str(part)).ok()?;
    }
    text.try_push_str(close).ok().map(|()| text)
}
