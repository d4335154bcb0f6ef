//! Checks the text of numbers, strings and characters, and finds their values.

use super::token::Kind;
use crate::ast::is_word_part;
use crate::diagnostic::Report;
use crate::diagnostic::catalogue::text as errors;
use crate::source::Span;

/// The kind and the length of the number that starts `text`, if it is only digits and perhaps a point, as most are.
#[inline]
pub fn plain_number(text: &[u8]) -> Option<(Kind, usize)> {
    let digits_from =
        |from: usize| from + text.iter().skip(from).take_while(|byte| byte.is_ascii_digit()).count();
    let whole = digits_from(0);
    let has_fraction = matches!(text[whole..], [b'.', b'0'..=b'9', ..]);
    let (kind, end) =
        if has_fraction { (Kind::Float, digits_from(whole + 1)) } else { (Kind::Integer, whole) };
    (end < 20 && !text.get(end).is_some_and(|&next| is_word_part(next))).then_some((kind, end))
}

/// The length of the number that starts `text`, with any letters that are stuck to it.
pub fn number_length(text: &[u8]) -> usize {
    let word_end = |from: usize| {
        let letters = text[from..].iter().take_while(|&&byte| is_word_part(byte));
        from + letters.count()
    };
    let digit_at = |index: usize| text.get(index).is_some_and(u8::is_ascii_digit);
    let mut end = word_end(0);
    if text.get(end) == Some(&b'.') && digit_at(end + 1) {
        end = word_end(end + 1);
    }
    // In `0x1e-2` and `16r1e-2` the `e` is a digit, and the `-` subtracts.
    let is_decimal = || text[..end - 1].iter().all(|&byte| byte.is_ascii_digit() || byte == b'.');
    if matches!(text[end - 1..], [b'e' | b'E', b'+' | b'-', ..]) && digit_at(end + 1) && is_decimal() {
        end = word_end(end + 1);
    }
    end
}

/// The length of the number that starts `text` as Smalltalk reads it, unless letters are left over.
pub fn smalltalk_length(text: &[u8]) -> Option<usize> {
    Some(crate::read::smalltalk::lexer::number_length(text))
        .filter(|&end| !text.get(end).is_some_and(|&next| is_word_part(next)))
}

/// Tells which kind of number it is. `text` has no sign.
pub fn classify_number(text: &str, span: Span) -> Result<Kind, Box<Report>> {
    let digits = text.bytes().take_while(u8::is_ascii_digit).count();
    let check_digits = |digits: &str, radix: u32| match digits.chars().find(|c| !c.is_digit(radix)) {
        _ if digits.is_empty() => Err(errors::missing_digits(span, text)),
        Some('_') => Err(errors::digit_separator(span, text)),
        Some(digit) => Err(errors::bad_digit(span, digit, radix)),
        None => Ok(Kind::Integer),
    };
    let result = match text.as_bytes().get(digits) {
        None => Ok(Kind::Integer),
        Some(b'x' | b'X') if &text[..digits] == "0" => check_digits(&text[2..], 16),
        Some(b'r') => match text[..digits].parse() {
            Ok(radix @ 2..=36) => check_digits(&text[digits + 1..], radix),
            _ => Err(errors::bad_radix(span, &text[..digits])),
        },
        Some(b'.' | b's') if is_scaled(text) => Ok(Kind::Numeral),
        // Without an exponent, only hundreds of digits can leave the range of a double.
        Some(b'.') if text.len() < 300 && text[digits + 1..].bytes().all(|byte| byte.is_ascii_digit()) => {
            Ok(Kind::Float)
        }
        Some(_) => {
            let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
            check_digits(&mantissa.replacen('.', "", 1), 10)
                .and_then(|_| check_digits(exponent.trim_start_matches(['+', '-']), 10))
                .and_then(|_| match text.parse::<f64>().unwrap_or(f64::INFINITY) {
                    f64::INFINITY => Err(errors::float_too_large(span)),
                    0.0 if mantissa.contains(|c| ('1'..='9').contains(&c)) => {
                        Err(errors::float_too_small(span))
                    }
                    _ => Ok(Kind::Float),
                })
        }
    };
    result.map_err(Box::new)
}

/// `1.25s2`, `1.25s` or `3s2`
fn is_scaled(text: &str) -> bool {
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
    text.split_once('s')
        .is_some_and(|(number, scale)| is_digits(number) && is_digits(scale) && !scale.contains('.'))
}

/// The character that a backslash and `letter` stand for.
pub fn escape(letter: char) -> Option<char> {
    match letter {
        'n' => Some('\n'),
        't' => Some('\t'),
        'r' => Some('\r'),
        '\\' | '"' => Some(letter),
        _ => None,
    }
}

/// The character that `{1F600}` at the start of `text` stands for, and the length of that.
pub fn code_point(text: &str) -> Option<(char, usize)> {
    let inside = text.strip_prefix('{')?;
    let digits = &inside[..inside.bytes().take(6).take_while(u8::is_ascii_hexdigit).count()];
    let character = char::from_u32(u32::from_str_radix(digits, 16).ok()?)?;
    inside[digits.len()..].starts_with('}').then_some((character, digits.len() + 2))
}

/// The characters of a string's text, or for each unknown escape its byte range.
pub fn unescape(text: &str) -> impl Iterator<Item = Result<char, (usize, usize)>> {
    let mut characters = text.char_indices();
    std::iter::from_fn(move || {
        let (start, character) = characters.next()?;
        if character != '\\' {
            return Some(Ok(character));
        }
        let letter = characters.next().map(|(_, letter)| letter);
        if let Some((character, length)) = code_point(characters.as_str()).filter(|_| letter == Some('u')) {
            characters.nth(length - 1);
            return Some(Ok(character));
        }
        Some(letter.and_then(escape).ok_or((start, characters.offset())))
    })
}
