//! How text is quoted, so that nothing in it can end its literal or comment.

use super::dialect::{Compiler, Dialect};

pub fn string(text: &str) -> String {
    format!("'{}'", text.replace('\'', "''"))
}

/// A doubled quote ends one comment and starts the next, which every dialect reads as one.
pub fn comment(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

pub fn symbol(text: &str, dialect: &Dialect) -> String {
    // Squeak 3.8 reads one as an assignment.
    let has_underscores = dialect.compiler != Compiler::Squeak;
    let is_word = |word: &str| {
        word.starts_with(|c: char| c.is_ascii_alphabetic())
            && word.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_' && has_underscores)
    };
    let is_operator = || {
        (1..=2).contains(&text.len())
            && text.bytes().all(|byte| b"+-*/\\<>=~@%&,".contains(&byte))
            && (dialect.spells_operator)(text)
    };
    let is_plain =
        text.strip_suffix(':').map_or_else(|| is_word(text), |keywords| keywords.split(':').all(is_word));
    if is_plain || is_operator() { format!("#{text}") } else { format!("#{}", string(text)) }
}
