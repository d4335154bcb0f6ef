//! The tokens of Smalltalk, with what any one of its dialects adds.

use logos::Logos;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n\x0c]+")]
#[logos(skip r#""[^"]*""#)]
pub enum Token {
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Name,
    /// gst's `Space.Name`
    #[regex(r"[A-Z][A-Za-z0-9_]*((\.|::)[A-Za-z][A-Za-z0-9_]*)+")]
    Path,
    #[regex("[A-Za-z_][A-Za-z0-9_]*:")]
    Keyword,
    /// `name:=`, in which the colon makes no keyword.
    #[regex("[A-Za-z_][A-Za-z0-9_]*:=")]
    Target,
    #[regex(r"[0-9][0-9_]*(r-?[0-9A-Za-z]+(\.[0-9A-Z]+)?|\.[0-9][0-9_]*)?([edqs](-?[0-9]+)?)?")]
    Number,
    #[regex("('[^']*')+")]
    #[regex(r"\$(.|\n)")]
    #[regex("#+([A-Za-z_][A-Za-z0-9_:]*|('[^']*')+)")]
    #[regex(r"#[-+*/\\<>=~@%&?|,]+")]
    #[regex(r"#\{[A-Za-z_][A-Za-z0-9_.:]*\}")]
    Literal,
    #[regex(r"[+*/\\<>=~@%&?,][-+*/\\<>=~@%&?,|]*|-[+*/\\<>=~@%&?,|][-+*/\\<>=~@%&?,|]*")]
    Operator,
    #[token("-")]
    Minus,
    #[token("|")]
    Bar,
    #[token(":=")]
    Assign,
    #[token(":")]
    Colon,
    #[token("^")]
    Caret,
    #[token(".")]
    Period,
    #[token(";")]
    Semicolon,
    #[token("(")]
    OpenParen,
    #[token("#(")]
    HashParen,
    /// gst's `##(`, for a value that is found at compile time.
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
    /// A character that starts no other token.
    Stray,
}

/// The offset of the first backquote that is in no string, comment or character.
pub fn length_before_backquote(text: &str) -> Option<usize> {
    let mut characters = text.char_indices();
    loop {
        match characters.next()? {
            (at, '`') => return Some(at),
            (_, '$') => characters.next()?,
            (_, quote @ ('\'' | '"')) => characters.find(|&(_, other)| other == quote)?,
            other => other,
        };
    }
}
