//! Tokens, and the questions that the grammar and its explanations ask about a run of them.

use crate::source::{Span, Text};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Name,
    /// `Space::Name`
    Path,
    Var,
    Arg,
    ClassVar,
    Integer,
    Float,
    Numeral,
    String,
    Symbol,
    Character,
    Backquoted,
    Operator,
    /// The `+` of `+ Name {`.
    Extend,
    Equals,
    Dot,
    DotDot,
    Comma,
    Semicolon,
    Colon,
    Caret,
    OpenParen,
    OpenSquare,
    OpenBrace,
    HashParen,
    HashSquare,
    /// `#b[`
    HashBytes,
    CloseParen,
    CloseSquare,
    CloseBrace,
    /// Text whose error has been reported.
    Bad,
    /// Like `Bad`, and it may have swallowed closing brackets.
    Runaway,
    /// The last token of every file.
    End,
}

impl Kind {
    /// Anything that may follow a dot or be a keyword.
    pub fn is_word(self) -> bool {
        matches!(self, Self::Name | Self::Var | Self::Arg | Self::ClassVar)
    }

    /// What may name a class that exists.
    pub fn is_class_name(self) -> bool {
        matches!(self, Self::Name | Self::Path)
    }

    /// What a selector follows.
    pub fn is_dot(self) -> bool {
        matches!(self, Self::Dot | Self::DotDot)
    }

    pub fn is_bad(self) -> bool {
        matches!(self, Self::Bad | Self::Runaway)
    }

    /// The bracket that closes this one, if it opens.
    pub fn closer(self) -> Option<Self> {
        match self {
            Self::OpenParen | Self::HashParen => Some(Self::CloseParen),
            Self::OpenSquare | Self::HashSquare | Self::HashBytes => Some(Self::CloseSquare),
            Self::OpenBrace => Some(Self::CloseBrace),
            _ => None,
        }
    }

    pub fn opens(self) -> bool {
        self.closer().is_some()
    }

    pub fn closes(self) -> bool {
        matches!(self, Self::CloseParen | Self::CloseSquare | Self::CloseBrace)
    }

    pub fn is_atom(self) -> bool {
        matches!(
            self,
            Self::Name
                | Self::Path
                | Self::Integer
                | Self::Float
                | Self::Numeral
                | Self::String
                | Self::Symbol
                | Self::Character
                | Self::Backquoted
        ) || self.is_bad()
    }

    pub fn starts_value(self) -> bool {
        self.is_atom() || self.opens()
    }

    pub fn ends_value(self) -> bool {
        self.is_atom() || self.closes()
    }

    pub fn starts_statement(self) -> bool {
        self.starts_value() || self.is_word() || matches!(self, Self::Caret | Self::Extend)
    }
}

/// The widest thing between a token and the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gap {
    None,
    Space,
    Line,
    EmptyLine,
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub gap: Gap,
    pub span: Span,
}

impl Token {
    pub fn starts_line(self) -> bool {
        self.gap >= Gap::Line
    }
}

/// The tokens of a file, by index. An index past either end gives the `End` token.
#[derive(Clone, Copy)]
pub struct Tokens<'t, 'a> {
    pub list: &'t [Token],
    pub text: Text<'a>,
}

impl<'a> Tokens<'_, 'a> {
    pub fn get(self, index: usize) -> Token {
        *self.list.get(index).unwrap_or_else(|| &self.list[self.list.len() - 1])
    }

    pub fn kind(self, index: usize) -> Kind {
        self.get(index).kind
    }

    /// The kind of the token `distance` places before `index`.
    pub fn kind_before(self, index: usize, distance: usize) -> Kind {
        self.kind(index.wrapping_sub(distance))
    }

    pub fn span(self, index: usize) -> Span {
        self.get(index).span
    }

    pub fn text(self, index: usize) -> &'a str {
        self.text.get(self.span(index))
    }

    /// The span of the tokens `start..end`, which must not be empty.
    pub fn cover(self, start: usize, end: usize) -> Span {
        self.span(start).to(self.span(end - 1))
    }

    /// The source of the tokens `start..end`.
    pub fn source(self, start: usize, end: usize) -> &'a str {
        if start < end { self.text.get(self.cover(start, end)) } else { "" }
    }

    pub fn is_operator(self, index: usize, operator: &str) -> bool {
        self.kind(index) == Kind::Operator && self.text(index) == operator
    }

    pub fn is_increment(self, index: usize) -> bool {
        self.get(index).gap == Gap::None && (self.is_operator(index, "++") || self.is_operator(index, "--"))
    }

    /// Whether `name:` starts here.
    pub fn is_keyword(self, index: usize) -> bool {
        self.kind(index + 1) == Kind::Colon && self.kind(index).is_word()
    }

    /// Whether `name: {` starts here.
    pub fn is_keyword_block(self, index: usize) -> bool {
        self.is_keyword(index) && self.kind(index + 2) == Kind::OpenBrace
    }

    /// Whether `@name` starts here.
    pub fn is_annotation(self, index: usize) -> bool {
        let next = || self.get(index + 1);
        self.is_operator(index, "@")
            && next().gap == Gap::None
            && (next().kind.is_word() || next().kind == Kind::Symbol)
    }

    /// The index after the token at `index`, and after all that it encloses if it opens.
    pub fn skip(self, mut index: usize) -> usize {
        let mut depth = 0;
        loop {
            let kind = self.kind(index);
            depth += i32::from(kind.opens()) - i32::from(kind.closes());
            if kind == Kind::End {
                return index;
            }
            index += 1;
            if depth <= 0 {
                return index;
            }
        }
    }

    /// The innermost bracket from `floor` on that is still open at `index`.
    pub fn enclosing(self, index: usize, floor: usize) -> Option<usize> {
        let mut depth = 0;
        (floor..index).rev().find(|&earlier| {
            let kind = self.kind(earlier);
            depth += i32::from(kind.closes()) - i32::from(kind.opens());
            depth < 0
        })
    }

    /// The index after the value that starts at `index`, with its sends, calls and indexes.
    pub fn skip_chain(self, index: usize) -> usize {
        let mut index = self.skip(index);
        loop {
            match self.kind(index) {
                Kind::Dot if self.kind(index + 1).is_word() => index += 2,
                kind if kind.opens() && !self.get(index).starts_line() => index = self.skip(index),
                _ if self.kind(index - 1).closes() && self.is_keyword_block(index) => {
                    index = self.skip(index + 2)
                }
                _ => return index,
            }
        }
    }

    /// The index after the value that starts at `index`, with its operators too.
    pub fn skip_operators(self, index: usize) -> usize {
        let mut index = self.skip_chain(index);
        while self.kind(index) == Kind::Operator && self.kind(index + 1).starts_value() {
            index = self.skip_chain(index + 1);
        }
        index
    }

    /// Where the chain starts that ends just before `end`, going no further back than `floor`.
    pub fn chain_start(self, end: usize, floor: usize) -> usize {
        let mut start = end;
        while start > floor {
            start -= 1;
            let bracketed = self.kind(start).closes();
            if bracketed {
                start = self.enclosing(start, floor).unwrap_or(floor);
            }
            if self.kind_before(start, 1) == Kind::Dot && start > floor {
                start -= 1;
            } else if bracketed
                && start >= floor + 3
                && self.is_keyword_block(start - 2)
                && self.kind(start - 3).closes()
            {
                start -= 2;
            } else if !(bracketed && self.kind_before(start, 1).ends_value()) {
                break;
            }
        }
        start
    }
}
