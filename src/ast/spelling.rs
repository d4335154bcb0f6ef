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
    text.starts_with(|c: char| !c.is_ascii_digit())
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

/// The value of an integer that is a byte.
pub fn byte_of(text: &str) -> Option<u8> {
    let (sign, radix, digits) = integer_parts(text);
    let radix = Some(radix.unwrap_or(10)).filter(|radix| (2..=36).contains(radix) && sign.is_empty())?;
    u8::from_str_radix(digits, radix).ok()
}
