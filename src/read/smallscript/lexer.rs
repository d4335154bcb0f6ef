//! The tokens of Smallscript. Spaces part its words, which may hold nearly any character.

use logos::Logos;

use crate::diagnostic::Report;
use crate::diagnostic::catalogue::smallscript as errors;
use crate::read::foreign::tokens::{Lexicon, Role};
use crate::source::{Span, Text};

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[\s\u{feff}\x08]+")]
pub enum Kind {
    #[regex(r#"[^\s\u{feff}\x00-\x1F|;(){}"\#][^\s\u{feff}\x00-\x1F|;(){}"]*"#, |lexer| Kind::of_word(lexer.slice()))]
    Name,
    /// `!name`
    Declaration,
    /// `name:`
    Keyword,
    /// `:name:`
    NextKeyword,
    /// `:name`
    Tail,
    /// A word with colons in any other place.
    BadName,
    Equals,
    /// Any word that starts like one.
    Number,
    #[regex(r#""([^"\\]|\\[\s\S])*""#)]
    String,
    #[token("\"")]
    Quote,
    #[regex(r"#[^\n]*", allow_greedy = true)]
    Comment,
    #[token(";")]
    Semicolon,
    #[token("|")]
    Bar,
    #[token("(")]
    OpenParen,
    #[token(")")]
    CloseParen,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
}

impl Kind {
    fn of_word(word: &str) -> Self {
        let is_plain = |part: &str| !part.is_empty() && !part.starts_with('!');
        match word.split(':').collect::<Vec<_>>()[..] {
            ["="] => Self::Equals,
            _ if word != "-" && word.starts_with(|c: char| c == '-' || c.is_ascii_digit()) => Self::Number,
            [name] if is_plain(name) => Self::Name,
            [name] if is_plain(&name[1..]) => Self::Declaration,
            [name, ""] if is_plain(name) => Self::Keyword,
            ["", name, ""] if is_plain(name) => Self::NextKeyword,
            ["", name] if is_plain(name) => Self::Tail,
            _ => Self::BadName,
        }
    }
}

impl Lexicon for Kind {
    fn role(self) -> Role {
        match self {
            Self::OpenParen => Role::Opens('('),
            Self::CloseParen => Role::Closes('('),
            Self::OpenBrace => Role::Opens('{'),
            Self::CloseBrace => Role::Closes('{'),
            Self::Comment => Role::Comment,
            Self::Quote => Role::Unclosed("string"),
            _ => Role::Other,
        }
    }
}

/// The text of a string. Its escapes are those of JSON.
pub fn string(text: Text, span: Span) -> Result<String, Box<Report>> {
    let mut rest = text.get(Span::new(span.start + 1, span.end - 1));
    let mut value = String::new();
    while let Some(at) = rest.find('\\') {
        value += &rest[..at];
        rest = &rest[at..];
        // One character, four digits, or two such for a surrogate pair.
        let escape = |length: usize| {
            let decoded: String = serde_json::from_str(&format!("\"{}\"", rest.get(..length)?)).ok()?;
            Some((decoded, length))
        };
        let Some((decoded, length)) = [2, 6, 12].into_iter().find_map(escape) else {
            let (start, shown) = (span.end - 1 - rest.len() as u32, &rest[..rest.ceil_char_boundary(2)]);
            return Err(errors::unknown_escape(Span::new(start, start + shown.len() as u32), shown).into());
        };
        value += &decoded;
        rest = &rest[length..];
    }
    Ok(value + rest)
}
