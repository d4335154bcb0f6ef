//! Cuts text into tokens, and notes the gap before each, since line ends matter to the grammar.

use logos::Logos;

use super::token::{Gap, Kind, Token};
use super::{contextual, literal};
use crate::ast::Notation;
use crate::diagnostic::Report;
use crate::diagnostic::catalogue::{habits, text as errors};
use crate::read::smalltalk;
use crate::source::{Span, Text, limits};

/// What a token starts with. Those whose end depends on context are finished by hand.
#[derive(Logos, Clone, Copy)]
#[logos(skip r"[ \t\x0b\x0c\u{85}\u{a0}\u{1680}\u{2000}-\u{200a}\u{2028}\u{2029}\u{202f}\u{205f}\u{3000}\u{feff}]+")]
enum Start {
    #[regex("[A-Za-z_][A-Za-z0-9_]*", |_| Kind::Name)]
    #[regex("[A-Za-z_][A-Za-z0-9_]*(::[A-Za-z_][A-Za-z0-9_]*)+", |_| Kind::Path)]
    #[token("var", |_| Kind::Var)]
    #[token("arg", |_| Kind::Arg)]
    #[token("classvar", |_| Kind::ClassVar)]
    #[regex(r"\\[A-Za-z_][A-Za-z0-9_:]*", |_| Kind::Symbol)]
    #[token(".", |_| Kind::Dot)]
    #[regex(r"\.\.+", |_| Kind::DotDot)]
    #[token(",", |_| Kind::Comma)]
    #[token(";", |_| Kind::Semicolon)]
    #[token(":", |_| Kind::Colon)]
    #[token("^", |_| Kind::Caret)]
    #[token("(", |_| Kind::OpenParen)]
    #[token("[", |_| Kind::OpenSquare)]
    #[token("{", |_| Kind::OpenBrace)]
    #[token("#(", |_| Kind::HashParen)]
    #[token("#[", |_| Kind::HashSquare)]
    #[token("#b[", |_| Kind::HashBytes)]
    #[token(")", |_| Kind::CloseParen)]
    #[token("]", |_| Kind::CloseSquare)]
    #[token("}", |_| Kind::CloseBrace)]
    Whole(Kind),
    #[token("\n")]
    LineEnd,
    #[token("//")]
    LineComment,
    #[token("/*")]
    BlockComment,
    #[regex("[0-9]")]
    Digit,
    #[regex("[-!@%&*+=|<>?/~]")]
    Operator,
    #[token("\"")]
    #[token("'")]
    Quote,
    #[token("`")]
    Backquote,
    #[token("$")]
    Dollar,
    #[token(":=")]
    ColonEquals,
    #[regex("#([A-Za-z_][A-Za-z0-9_:]*|'[^'\n]*'|[-!@%&*+=|<>?/~]+)?")]
    Hash,
}

pub struct Lexed {
    pub tokens: Vec<Token>,
    pub comments: Vec<Span>,
    pub reports: Vec<Report>,
    /// Every bracket has its partner, within the limit on nesting.
    pub well_nested: bool,
    /// Some closing bracket matches no opening one.
    pub misclosed: bool,
    pub open_at_end: bool,
    /// The most brackets that were open at once.
    pub depth: usize,
    /// A string, symbol or comment runs to the end of the text.
    pub ends_inside_text: bool,
}

pub fn lex(text: Text, notation: Notation) -> Lexed {
    let out = Lexed {
        tokens: Vec::with_capacity(text.all.len() / 2 + 1),
        comments: Vec::new(),
        reports: Vec::new(),
        well_nested: true,
        misclosed: false,
        open_at_end: false,
        depth: 0,
        ends_inside_text: false,
    };
    let scanner = Start::lexer(text.all);
    Lexer {
        text,
        notation,
        scanner,
        gap: Gap::Line,
        line_is_empty: true,
        open: Vec::new(),
        doubtful: Vec::new(),
        out,
    }
    .run()
}

/// Whether the first thing in `text`, comments apart, is `@exact`.
pub fn starts_with_exact(text: Text) -> bool {
    let mut rest = text.all;
    loop {
        rest = rest.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
        rest = match rest.as_bytes() {
            [b'/', b'/', ..] | [b'#', b'!', ..] => rest.split_once('\n').map_or("", |(_, next)| next),
            [b'/', b'*', ..] => &rest[block_comment_length(rest.as_bytes()).unwrap_or(rest.len())..],
            _ => break,
        };
    }
    rest.strip_prefix("@exact")
        .is_some_and(|after| !after.starts_with(|c: char| c.is_alphanumeric() || c == '_'))
}

/// The length of the comment that starts `text`, with those inside it, if it is closed.
pub fn block_comment_length(text: &[u8]) -> Option<usize> {
    let (mut end, mut depth) = (2, 1);
    while depth > 0 {
        (end, depth) = match text[end..] {
            [] => return None,
            [b'/', b'*', ..] => (end + 2, depth + 1),
            [b'*', b'/', ..] => (end + 2, depth - 1),
            _ => (end + 1, depth),
        };
    }
    Some(end)
}

struct Lexer<'a> {
    text: Text<'a>,
    notation: Notation,
    scanner: logos::Lexer<'a, Start>,
    /// The widest line break since the last token.
    gap: Gap,
    line_is_empty: bool,
    /// The brackets that are open.
    open: Vec<Kind>,
    /// The places of `arg`, `var` and `classvar`, which may turn out to be names.
    doubtful: Vec<usize>,
    out: Lexed,
}

impl<'a> Lexer<'a> {
    fn run(mut self) -> Lexed {
        if self.text.all.starts_with("#!") {
            self.skip_line();
        }
        while let Some(start) = self.scanner.next() {
            match start {
                Ok(Start::Whole(kind)) => self.whole(kind),
                Ok(Start::LineEnd) => {
                    self.gap = self.gap.max(if self.line_is_empty { Gap::EmptyLine } else { Gap::Line });
                    self.line_is_empty = true;
                }
                Ok(Start::LineComment) => {
                    self.skip_line();
                    self.comment();
                }
                Ok(Start::BlockComment) => self.block_comment(),
                Ok(Start::Digit) => self.number(self.scanner.span().start),
                Ok(Start::Operator) => self.operator(),
                Ok(Start::Quote) => self.quoted(),
                Ok(Start::Backquote) => self.backquoted(),
                Ok(Start::Dollar) => self.character(),
                Ok(Start::ColonEquals) => {
                    self.out.reports.push(habits::colon_equals(self.span(), &self.rest()[":=".len()..]));
                    self.push(Kind::Equals);
                }
                Ok(Start::Hash) => self.hash(),
                Err(()) => self.stray(),
            }
            if self.out.reports.len() >= limits::MISTAKES {
                self.scanner.bump(self.scanner.remainder().len());
                self.push(Kind::Runaway);
                break;
            }
        }
        self.push_at(Kind::End, Span::at(self.text.end()));
        contextual::settle(&mut self.out.tokens, &self.doubtful, self.text);
        self.out.open_at_end = !self.open.is_empty();
        self.out.well_nested =
            !self.out.open_at_end && !self.out.misclosed && self.out.depth <= limits::NESTING;
        self.out
    }

    fn span(&self) -> Span {
        let range = self.scanner.span();
        self.text.span(range.start, range.end)
    }

    /// The text from the start of the current token on.
    fn rest(&self) -> &'a str {
        &self.text.all[self.scanner.span().start..]
    }

    /// Makes the current token `length` bytes long.
    fn extend_to(&mut self, length: usize) {
        self.scanner.bump(length.saturating_sub(self.scanner.span().len()));
    }

    fn skip_line(&mut self) {
        let rest = self.scanner.remainder();
        self.scanner.bump(memchr::memchr(b'\n', rest.as_bytes()).unwrap_or(rest.len()));
    }

    fn last_kind(&self) -> Kind {
        self.out.tokens.last().map_or(Kind::Semicolon, |token| token.kind)
    }

    #[inline]
    fn push(&mut self, kind: Kind) {
        self.push_at(kind, self.span());
    }

    #[inline]
    fn push_at(&mut self, kind: Kind, span: Span) {
        let touches = self.out.tokens.last().is_some_and(|last| last.span.end == span.start);
        let gap = if touches { Gap::None } else { self.gap };
        self.out.tokens.push(Token { kind, gap, span });
        (self.gap, self.line_is_empty) = (Gap::Space, false);
    }

    fn fail(&mut self, kind: Kind, report: Report) {
        self.out.reports.push(report);
        self.push(kind);
    }

    #[inline]
    fn whole(&mut self, mut kind: Kind) {
        if kind.opens() {
            if kind == Kind::OpenBrace {
                self.mark_extension();
            }
            // Inside a literal array every bracket makes a literal array.
            if self.in_literal_array() && !matches!(kind, Kind::OpenBrace | Kind::HashBytes) {
                kind =
                    if kind.closer() == Some(Kind::CloseParen) { Kind::HashParen } else { Kind::HashSquare };
            }
            self.open.push(kind);
            self.out.depth = self.out.depth.max(self.open.len());
        } else if kind.closes() {
            self.out.misclosed |= self.open.pop().and_then(Kind::closer) != Some(kind);
        } else if kind.is_word() && self.last_kind().is_dot() {
            kind = Kind::Name;
        } else if kind.is_word() && kind != Kind::Name {
            self.doubtful.push(self.out.tokens.len());
        }
        self.push(kind);
    }

    fn in_literal_array(&self) -> bool {
        matches!(self.open.last(), Some(Kind::HashParen | Kind::HashSquare))
    }

    /// At a `{`, finds out whether `+ Name` came before it.
    fn mark_extension(&mut self) {
        if let [earlier @ .., plus, name] = &mut self.out.tokens[..]
            && plus.kind == Kind::Operator
            && name.kind.is_class_name()
            && self.text.get(plus.span) == "+"
            && (plus.starts_line()
                || earlier.last().is_none_or(|last| matches!(last.kind, Kind::Semicolon | Kind::CloseBrace)))
        {
            plus.kind = Kind::Extend;
        }
    }

    fn comment(&mut self) {
        self.out.comments.push(self.span());
        self.line_is_empty = false;
    }

    #[inline(never)]
    fn block_comment(&mut self) {
        let text = self.rest().as_bytes();
        let (opening, length) = (self.span(), block_comment_length(text));
        let end = length.unwrap_or(text.len());
        self.extend_to(end);
        if length.is_none() {
            self.out.ends_inside_text = true;
            return self.fail(Kind::Runaway, errors::unclosed_comment(opening));
        }
        if text[..end].contains(&b'\n') {
            self.gap = self.gap.max(Gap::Line);
        }
        self.comment();
    }

    /// Reads a number whose token starts at the byte `start`, at its sign if it has one.
    #[inline]
    fn number(&mut self, start: usize) {
        let digits = start + usize::from(self.text.all.as_bytes()[start] == b'-');
        let Some((kind, length)) = literal::plain_number(&self.text.all.as_bytes()[digits..]) else {
            return self.other_number(start, digits);
        };
        self.extend_to(digits + length - self.scanner.span().start);
        self.push_at(kind, self.text.span(start, digits + length));
    }

    #[inline(never)]
    fn other_number(&mut self, start: usize, digits: usize) {
        let text = &self.text.all.as_bytes()[digits..];
        let as_smalltalk =
            (self.notation == Notation::Exact).then(|| literal::smalltalk_length(text)).flatten();
        let end = digits + as_smalltalk.unwrap_or_else(|| literal::number_length(text));
        self.extend_to(end - self.scanner.span().start);
        let kind = literal::classify_number(&self.text.all[digits..end], self.text.span(digits, end));
        let is_plain =
            || matches!(kind, Ok(Kind::Integer)) || kind.is_ok() && !self.text.all[digits..end].contains('e');
        let kind = if as_smalltalk.is_some() && !is_plain() { Ok(Kind::Numeral) } else { kind };
        let kind = kind.unwrap_or_else(|report| {
            self.out.reports.push(*report);
            Kind::Bad
        });
        self.push_at(kind, self.text.span(start, end));
    }

    fn operator(&mut self) {
        let text = self.rest().as_bytes();
        let mut length = 1;
        while text.get(length).is_some_and(|byte| b"!@%&*-+=|<>?/~".contains(byte))
            && !matches!(text[length..], [b'/', b'/' | b'*', ..] | [b'-', b'0'..=b'9', ..])
        {
            length += 1;
        }
        let starts_afresh = self.gap == Gap::EmptyLine && self.open.is_empty();
        if matches!(text, [b'-', b'0'..=b'9', ..])
            && (!(self.last_kind().ends_value() || self.last_kind().is_word())
                || starts_afresh
                || self.in_literal_array())
        {
            return self.number(self.scanner.span().start);
        }
        self.extend_to(length);
        self.push(if &text[..length] == b"=" { Kind::Equals } else { Kind::Operator });
    }

    /// Reads a string or a symbol.
    #[inline(never)]
    fn quoted(&mut self) {
        let (opening, text) = (self.span(), self.rest());
        let (quote, bytes) = (text.as_bytes()[0], text.as_bytes());
        let escapes = quote == b'"' && self.notation != Notation::Stsc3;
        let mut end = 1;
        while end < bytes.len() && bytes[end] != quote {
            end += if escapes && bytes[end] == b'\\' { 2 } else { 1 };
        }
        // A quote on a later line with a word right after it opens another literal.
        let opens_another =
            || bytes.get(end + 1).is_some_and(u8::is_ascii_alphanumeric) && bytes[..end].contains(&b'\n');
        if end >= bytes.len() || opens_another() {
            self.out.ends_inside_text |= end >= bytes.len() && self.out.reports.is_empty();
            self.skip_line();
            let report = match quote {
                b'"' => errors::unclosed_string(opening, escapes && self.scanner.slice().contains("\\\"")),
                _ => errors::unclosed_symbol(opening),
            };
            return self.fail(Kind::Runaway, report);
        }
        self.extend_to(end + 1);
        if escapes && bytes[..end].contains(&b'\\') {
            self.check_escapes(&text[..end]);
        }
        self.push(if quote == b'"' { Kind::String } else { Kind::Symbol });
    }

    fn backquoted(&mut self) {
        let opening = self.span();
        match smalltalk::lexer::length_before_backquote(self.scanner.remainder()) {
            Some(length) => {
                self.scanner.bump(length + 1);
                self.push(Kind::Backquoted);
            }
            None => {
                self.out.ends_inside_text |= self.out.reports.is_empty();
                self.skip_line();
                self.fail(Kind::Runaway, errors::unclosed_backquote(opening));
            }
        }
    }

    /// Reports the first unknown escape in `text`, which starts the current token.
    fn check_escapes(&mut self, text: &str) {
        if let Some((start, end)) = literal::unescape(text).find_map(Result::err) {
            let base = self.scanner.span().start;
            let report = errors::unknown_escape(self.text.span(base + start, base + end), &text[start..end]);
            // In `"C:\new\q"` the other backslashes are likely meant as such too.
            let has_others = text.matches('\\').count() > 1;
            self.out.reports.push(if has_others {
                report.help_instead_of_edits(errors::EVERY_BACKSLASH)
            } else {
                report
            });
        }
    }

    fn character(&mut self) {
        let mut characters = self.scanner.remainder().chars();
        let Some(first) = characters.next() else {
            return self.fail(Kind::Bad, errors::lone_dollar(self.span()));
        };
        self.scanner.bump(first.len_utf8());
        if first == '\\' && self.notation != Notation::Stsc3 {
            self.scanner.bump(
                characters
                    .next()
                    .filter(|&c| c.is_alphanumeric() || literal::escape(c).is_some())
                    .map_or(0, char::len_utf8),
            );
            if self.scanner.slice() == "$\\u" {
                self.scanner
                    .bump(literal::code_point(self.scanner.remainder()).map_or(0, |(_, length)| length));
            }
            self.check_escapes(self.scanner.slice());
        }
        self.push(Kind::Character);
    }

    fn hash(&mut self) {
        match &self.scanner.slice()[1..] {
            "" | "!" => self.fail(Kind::Bad, habits::lone_hash(self.span())),
            name => self.fail(Kind::Bad, habits::hash_symbol(self.span(), name.trim_matches('\''))),
        }
    }

    /// Explains a character that starts no token.
    #[cold]
    fn stray(&mut self) {
        let text = self.rest();
        let found = text.chars().next().unwrap_or_default();
        let report = if let Some((length, plain)) = super::pasted::quotation(text) {
            self.extend_to(length);
            errors::curly_quotes(self.span(), plain)
        } else if let Some(plain) = super::pasted::look_alike(found) {
            errors::pasted_character(self.span(), found, &plain)
        } else if found.is_alphabetic() {
            self.extend_to(text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len()));
            let start = self.out.tokens.pop_if(|last| {
                last.kind.is_word() && last.span.end == self.text.base + self.scanner.span().start as u32
            });
            let span = start.map_or(self.span(), |start| start.span.to(self.span()));
            self.gap = start.map_or(self.gap, |start| start.gap);
            self.out.reports.push(errors::non_ascii_name(span, self.text.get(span)));
            return self.push_at(Kind::Bad, span);
        } else if found == '\\' {
            self.extend_to(text.len() - text.trim_start_matches('\\').len());
            errors::lone_backslash(self.span())
        } else {
            errors::stray_character(self.span(), found)
        };
        // A look-alike may stand for a bracket.
        self.fail(Kind::Runaway, report);
    }
}
