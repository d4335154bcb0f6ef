//! Literals.

use super::Speller;

/// The escape for a character that must not or should not stand as it is.
fn escape(character: char) -> Option<String> {
    Some(match character {
        '\\' => r"\\".into(),
        '\n' => r"\n".into(),
        '\r' => r"\r".into(),
        '\t' => r"\t".into(),
        _ if character.is_control() || character == '\u{feff}' => character.escape_unicode().to_string(),
        _ => return None,
    })
}

impl Speller<'_> {
    /// One of several lines keeps them, and the tabs in them.
    pub(super) fn string(&mut self, text: &str) {
        let has_lines = text.trim().contains('\n') && !text.contains('\r');
        self.text.push('"');
        for character in text.chars() {
            match character {
                '"' => self.text += "\\\"",
                '\n' | '\t' if has_lines => self.text.push(character),
                _ => match escape(character) {
                    Some(escaped) => self.text += &escaped,
                    None => self.text.push(character),
                },
            }
        }
        self.text.push('"');
    }

    pub(super) fn character(&mut self, character: char) {
        let is_invisible = character.is_whitespace() && character != ' ';
        let escaped =
            escape(character).or_else(|| is_invisible.then(|| character.escape_unicode().to_string()));
        self.text.extend(["$", &escaped.unwrap_or_else(|| character.into())]);
    }
}
