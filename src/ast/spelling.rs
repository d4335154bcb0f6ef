//! What the text of a name, a selector or a number says.

/// Whether a name is `Space::Name`.
pub fn is_path(name: &str) -> bool {
    name.as_bytes().contains(&b':')
}

/// The sign, the radix if one is written, and the digits of an integer that has been checked.
pub fn integer_parts(text: &str) -> (&str, Option<u32>, &str) {
    let (sign, number) = text.split_at(usize::from(text.starts_with('-')));
    match number.split_once(['x', 'X', 'r']) {
        Some(("0", digits)) => (sign, Some(16), digits),
        Some((radix, digits)) => (sign, radix.parse().ok(), digits),
        None => (sign, None, number),
    }
}

pub fn is_operator(selector: &str) -> bool {
    !selector.is_empty() && selector.bytes().all(|byte| b"!@%&*-+=|<>?/~\\,^".contains(&byte))
}

pub fn is_identifier(text: &str) -> bool {
    text.starts_with(|c: char| !c.is_ascii_digit()) && text.bytes().all(is_word_part)
}

/// The value of an integer that is a byte.
pub fn byte_of(text: &str) -> Option<u8> {
    let (sign, radix, digits) = integer_parts(text);
    let radix = Some(radix.unwrap_or(10)).filter(|radix| (2..=36).contains(radix) && sign.is_empty())?;
    u8::from_str_radix(digits, radix).ok()
}

/// Whether a character or a byte can be a part of a name.
#[inline]
pub fn is_word_part(character: impl Into<char>) -> bool {
    matches!(character.into(), 'a'..='z' | 'A'..='Z' | '0'..='9' | '_')
}

/// The runs of letters, digits and `_` in `text`.
pub fn words_of(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c| !is_word_part(c)).filter(|word| !word.is_empty())
}

/// The names that mean the same everywhere, and that cannot be declared or assigned.
pub const RESERVED: [&str; 6] = ["self", "super", "nil", "true", "false", "thisContext"];

#[inline]
pub fn is_reserved(name: &str) -> bool {
    RESERVED.contains(&name)
}

pub fn is_capitalised(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_uppercase())
}
