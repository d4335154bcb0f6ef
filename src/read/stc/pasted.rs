//! Characters that word processors and web pages put in place of ASCII.

/// If `text` starts with a quotation in curly quotes: its length, and the same in straight ones.
pub fn quotation(text: &str) -> Option<(usize, String)> {
    let opening = text.chars().next()?;
    let (straight, closers): (char, &[char]) = match opening {
        '“' | '”' | '„' | '«' | '″' => ('"', &['”', '“', '»', '″', '"']),
        '‘' | '’' | '‚' | '′' | '´' => ('\'', &['’', '‘', '′', '´', '\'']),
        '`' => ('"', &['`']),
        _ => return None,
    };
    let line = text[opening.len_utf8()..].lines().next().unwrap_or("");
    Some(match line.char_indices().find(|(_, c)| closers.contains(c)) {
        Some((end, closing)) => {
            (opening.len_utf8() + end + closing.len_utf8(), format!("{straight}{}{straight}", &line[..end]))
        }
        None => (opening.len_utf8(), straight.to_string()),
    })
}

/// The ASCII that `character` is mistaken for.
pub fn look_alike(character: char) -> Option<String> {
    let plain = match character {
        '‐'..='―' | '−' => "-",
        '×' | '∗' | '·' => "*",
        '÷' | '∕' | '⁄' => "/",
        '≤' => "<=",
        '≥' => ">=",
        '≠' => "!=",
        '→' => "->",
        '←' => "=",
        '↑' => "^",
        'π' => "pi",
        '∞' => "inf",
        '\u{37e}' => ";",
        '、' => ",",
        '。' => ".",
        // The full-width forms repeat ASCII at a fixed distance.
        '！'..='～' => return char::from_u32(u32::from(character) - 0xfee0).map(String::from),
        _ => return None,
    };
    Some(plain.into())
}
