//! The tokens of Smalltalk, with what any one of its dialects adds.

use logos::Logos;

use crate::ast::is_word_part;
use crate::source::{Span, Text};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n\x0b\x0c\u{a0}]+")]
pub enum Kind {
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Name,
    #[regex("[0-9]")]
    Number,
    #[regex("('[^']*')+")]
    String,
    #[regex(r#"("[^"]*")+"#)]
    Comment,
    #[regex(r"\$(.|\n)")]
    Character,
    #[regex(r"#[ \t]*([A-Za-z_[^\x00-\xa0\u{200b}]][A-Za-z0-9_:[^\x00-\xa0\u{200b}]]*|('[^']*')+)")]
    #[regex(r"#[-+*/\\<>=~@%&?|,]+")]
    #[regex("#(:[A-Za-z0-9:]*|[;.^])")]
    Symbol,
    /// A literal that only one dialect has.
    #[regex("##+([A-Za-z_][A-Za-z0-9_:]*|('[^']*')+)")]
    #[regex(r"#\{[A-Za-z_][A-Za-z0-9_.:]*\}")]
    Foreign,
    /// Operators come one character at a time, since several of them have other uses.
    #[regex(r"[+*/\\=~@%&?,]")]
    Operator,
    #[token("-")]
    Minus,
    #[token("|")]
    Bar,
    #[token("<")]
    Less,
    #[token(">")]
    Greater,
    #[token(":=")]
    #[token("←")]
    Assign,
    #[token(":")]
    Colon,
    #[token("^")]
    #[token("↑")]
    Caret,
    #[token(".")]
    Period,
    #[token(";")]
    Semicolon,
    #[token("!")]
    Bang,
    /// Cuis finds the value of what stands between two of these at compile time.
    #[token("`")]
    Backquote,
    #[token("(")]
    OpenParen,
    #[regex(r"#[ \t]*\(")]
    HashParen,
    /// gst's way to find a value at compile time.
    #[token("##(")]
    HashHashParen,
    #[token(")")]
    CloseParen,
    #[token("[")]
    OpenSquare,
    #[token("#[")]
    HashSquare,
    #[token("]")]
    CloseSquare,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    /// A name with its colon.
    Keyword,
    /// gst's `Space.Name`
    Path,
    /// A character that starts no other token.
    Stray,
}

impl Kind {
    pub fn is_operator(self) -> bool {
        matches!(self, Self::Operator | Self::Minus | Self::Bar | Self::Less | Self::Greater)
    }

    /// Whether such a token is a whole literal.
    pub fn is_literal(self) -> bool {
        matches!(self, Self::Number | Self::String | Self::Symbol | Self::Character | Self::Foreign)
    }

    pub fn opens(self) -> bool {
        matches!(
            self,
            Self::OpenParen
                | Self::HashParen
                | Self::HashHashParen
                | Self::OpenSquare
                | Self::HashSquare
                | Self::OpenBrace
        )
    }

    pub fn closes(self) -> bool {
        matches!(self, Self::CloseParen | Self::CloseSquare | Self::CloseBrace)
    }
}

pub type Token = crate::read::token::Token<Kind>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    /// It has `Space.Name` and `$<10>`.
    Gst,
    /// The chunks of Squeak, Cuis and Pharo, in which each `!` is doubled and a lone `_` assigns.
    Chunks,
    /// Those of an old Squeak, in which every `_` assigns.
    OldChunks,
    Tonel,
}

impl Dialect {
    pub fn doubles_bangs(self) -> bool {
        matches!(self, Self::Chunks | Self::OldChunks)
    }
}

/// Cuis takes it for white space.
const ZERO_WIDTH_SPACE: char = '\u{200b}';

/// The tokens of `part` of a text, with its comments.
pub fn tokens(text: Text<'_>, part: Span, dialect: Dialect) -> impl Iterator<Item = Token> {
    let (source, mut previous) = (text.get(part), Kind::Period);
    // gst skips the line that names a script's interpreter.
    let is_script = part.start == text.base && source.starts_with("#!/");
    let mut at = if is_script { source.find(['\n', '\r']).unwrap_or(source.len()) } else { 0 };
    std::iter::from_fn(move || {
        let (kind, scanner) = loop {
            let mut scanner = Kind::lexer(&source[at..]);
            let kind = scanner.next()?.unwrap_or(Kind::Stray);
            let start = at + scanner.span().start;
            if !(dialect.doubles_bangs() && source[start..].starts_with(ZERO_WIDTH_SPACE)) {
                break (kind, scanner);
            }
            at = start + ZERO_WIDTH_SPACE.len_utf8();
        };
        let start = at + scanner.span().start;
        let follows_colon = previous == Kind::Colon && start == at;
        let (kind, length) = finish(kind, &source[start..], scanner.span().len(), dialect);
        // In `[:a:b|` there is no keyword.
        let (kind, length) =
            if kind == Kind::Keyword && follows_colon { (Kind::Name, length - 1) } else { (kind, length) };
        (at, previous) = (start + length, kind);
        Some(Token { kind, span: Span::new(part.start + start as u32, part.start + at as u32) })
    })
}

/// The kind and the length of a token that starts `text`, where they depend on what follows.
fn finish(kind: Kind, text: &str, length: usize, dialect: Dialect) -> (Kind, usize) {
    match kind {
        Kind::Name => name(text, length, dialect),
        Kind::Number => (kind, number_length(text.as_bytes())),
        Kind::Character if dialect.doubles_bangs() && text.starts_with("$!!") => (kind, 3),
        Kind::Character
            if dialect == Dialect::Gst
                && text.starts_with("$<")
                && text[2..].starts_with(|c: char| c.is_ascii_digit()) =>
        {
            let end = 2 + number_length(&text.as_bytes()[2..]);
            if text[end..].starts_with('>') { (kind, end + 1) } else { (kind, length) }
        }
        Kind::Bang if dialect.doubles_bangs() && text.starts_with("!!") => (Kind::Operator, 2),
        Kind::Stray if dialect.doubles_bangs() && text.starts_with("#!!") => (Kind::Symbol, 3),
        Kind::Stray => (kind, text.chars().next().map_or(length, char::len_utf8)),
        _ => (kind, length),
    }
}

fn name(text: &str, mut length: usize, dialect: Dialect) -> (Kind, usize) {
    if dialect == Dialect::OldChunks {
        length = text[..length].find('_').map_or(length, |underscore| underscore.max(1));
    }
    if &text[..length] == "_" && dialect != Dialect::Tonel {
        return (Kind::Assign, 1);
    }
    let mut kind = Kind::Name;
    loop {
        let gap = match text.as_bytes()[length..] {
            [b'.', next, ..]
                if dialect == Dialect::Gst
                    && next.is_ascii_alphabetic()
                    && text.as_bytes()[0].is_ascii_uppercase() =>
            {
                1
            }
            [b':', b':', next, ..] if dialect == Dialect::Gst && next.is_ascii_alphabetic() => 2,
            [b':', b'=' | b':', ..] => return (kind, length),
            [b':', ..] if kind == Kind::Name => return (Kind::Keyword, length + 1),
            _ => return (kind, length),
        };
        let letters = text.bytes().skip(length + gap).take_while(|&byte| is_word_part(byte));
        (kind, length) = (Kind::Path, length + gap + letters.count());
    }
}

/// The length of the number that starts `text`, in any dialect: `16r1F.8`, `1e10`, `1.5d-3`, `2s`.
pub fn number_length(text: &[u8]) -> usize {
    let is = |at: usize, test: fn(&u8) -> bool| text.get(at).is_some_and(test);
    let run = |from: usize, test: fn(&u8) -> bool| {
        (from..)
            .find(|&at| !(is(at, test) || is(at, |byte| *byte == b'_') && is(at + 1, test)))
            .unwrap_or(from)
    };
    let mut end = run(0, u8::is_ascii_digit);
    let first = end + 1 + usize::from(text.get(end + 1) == Some(&b'-'));
    let has_radix = text.get(end) == Some(&b'r') && is(first, u8::is_ascii_alphanumeric);
    let digit: fn(&u8) -> bool = if has_radix {
        |byte| byte.is_ascii_digit() || byte.is_ascii_uppercase()
    } else {
        u8::is_ascii_digit
    };
    if has_radix {
        end = run(first, u8::is_ascii_alphanumeric);
    }
    if text.get(end) == Some(&b'.') && is(end + 1, digit) {
        end = run(end + 1, digit);
    }
    match text[end..] {
        [b'e' | b'd' | b'q', b'-', b'0'..=b'9', ..] => run(end + 2, u8::is_ascii_digit),
        [b'-', b'0'..=b'9', ..] if has_radix && text[end - 1] == b'e' => run(end + 1, u8::is_ascii_digit),
        [b'e' | b'd' | b'q' | b's', ..] if !is(end + 1, u8::is_ascii_alphabetic) => {
            run(end + 1, u8::is_ascii_digit)
        }
        _ => end,
    }
}

/// Counts brackets, but for those that are only symbols in a literal array.
#[derive(Default)]
pub struct Depth {
    pub open: usize,
    /// What `open` was before the literal array, if this is in one.
    array: Option<usize>,
}

impl Depth {
    pub fn is_in_literal_array(&self) -> bool {
        self.array.is_some()
    }

    pub fn pass(&mut self, kind: Kind) {
        let counts = self.array.is_none()
            || matches!(kind, Kind::OpenParen | Kind::HashParen | Kind::HashHashParen | Kind::CloseParen);
        if kind == Kind::HashParen {
            self.array.get_or_insert(self.open);
        }
        if counts && kind.opens() {
            self.open += 1;
        } else if counts && kind.closes() {
            self.open = self.open.saturating_sub(1);
            self.array.take_if(|outer| *outer == self.open);
        }
    }
}

/// The place after the token at `at`, and after all that it encloses. `None` if that is never closed.
pub fn skip(tokens: &[Token], at: usize) -> Option<usize> {
    let mut depth = Depth::default();
    (at..tokens.len())
        .find(|&next| {
            depth.pass(tokens[next].kind);
            depth.open == 0
        })
        .map(|last| last + 1)
}

/// The place of the first token from `start` on that is outside brackets and `is_wanted`.
pub fn find_outside(tokens: &[Token], start: usize, is_wanted: impl Fn(Kind) -> bool) -> Option<usize> {
    let mut places = std::iter::successors(Some(start), |&at| skip(tokens, at));
    places.find(|&at| tokens.get(at).is_some_and(|token| is_wanted(token.kind)))
}

/// The offset of the backquote that ends Smalltalk inside C-Smalltalk. That may be a pair of Cuis's own.
pub fn length_before_backquote(text: &str) -> Option<usize> {
    let mut characters = text.char_indices();
    let mut to_pass = if text.starts_with('`') && text[1..].contains("``") { 2 } else { 0 };
    loop {
        match characters.next()? {
            (at, '`') if to_pass == 0 => return Some(at),
            (_, '`') => to_pass -= 1,
            (_, '$') => _ = characters.next()?,
            (_, quote @ ('\'' | '"')) => _ = characters.find(|&(_, other)| other == quote)?,
            _ => {}
        }
    }
}
