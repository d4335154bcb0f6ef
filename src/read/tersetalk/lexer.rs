//! The tokens of TerseTalk, with its substitutes for the keys that a tablet lacks.

use logos::{Lexer, Logos};

use crate::ast::is_word_part;
use crate::read::foreign::tokens::{Lexicon, Role};

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[\s\u{feff}]+")]
pub enum Kind {
    #[regex("[A-Za-z][A-Za-z0-9_]*")]
    Name,
    #[regex(r"[0-9]+(\.[0-9]+)?([Ee][+-]?[0-9]+)?")]
    Number,
    #[regex("'([^']|'')*'")]
    String,
    #[token("'")]
    Quote,
    #[regex(r#""[^"]*""#)]
    #[regex(r"#[^\n]*", allow_greedy = true)]
    Comment,
    #[token("\"")]
    DoubleQuote,
    /// The more there are, the less the keyword before them binds.
    #[regex(":+")]
    #[regex("/+", |lexer| slashes(lexer))]
    Colons,
    #[regex("[*%&]")]
    Product,
    #[regex("[-+|^]")]
    Sum,
    #[regex("==|!=|<=?|>=?")]
    Comparison,
    #[regex("[=@]")]
    Assign,
    #[regex(r"--|\$")]
    Dash,
    #[token(",")]
    Comma,
    #[token(";")]
    Semicolon,
    #[token(".")]
    Period,
    #[regex(r"[\[!]")]
    OpenSquare,
    #[regex(r"[\]?]")]
    CloseSquare,
    #[token("(")]
    OpenParen,
    #[token(")")]
    CloseParen,
}

/// One `/` divides, unless it touches the name before it.
fn slashes(lexer: &Lexer<Kind>) -> Kind {
    let before = &lexer.source()[..lexer.span().start];
    let word = &before[before.trim_end_matches(is_word_part).len()..];
    if lexer.slice().len() > 1 || word.starts_with(char::is_alphabetic) {
        Kind::Colons
    } else {
        Kind::Product
    }
}

impl Lexicon for Kind {
    fn role(self) -> Role {
        match self {
            Self::OpenParen => Role::Opens('('),
            Self::CloseParen => Role::Closes('('),
            Self::OpenSquare => Role::Opens('['),
            Self::CloseSquare => Role::Closes('['),
            Self::Comment => Role::Comment,
            Self::Quote => Role::Unclosed("string"),
            Self::DoubleQuote => Role::Unclosed("comment"),
            _ => Role::Other,
        }
    }
}

/// The keyword that an operator is short for.
pub fn keyword_for(operator: &str) -> &'static str {
    match operator {
        "*" => "ti:",
        "/" => "di:",
        "%" => "mo:",
        "&" => "an:",
        "+" => "pl:",
        "-" => "mi:",
        "|" => "or:",
        "^" => "xo:",
        "==" => "eq:",
        "!=" => "ne:",
        "<" => "lt:",
        "<=" => "le:",
        ">" => "gt:",
        _ => "ge:",
    }
}
