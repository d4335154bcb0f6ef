//! The encodings that take more than a byte for ASCII.

/// Which byte of a unit comes first.
#[derive(PartialEq)]
enum Order {
    Big,
    Little,
}

/// Decodes UTF-16 and UTF-32. The outer `None` means neither; the inner one, that it is malformed.
pub fn decode_wide(bytes: &[u8]) -> Option<Option<String>> {
    // Without a byte-order mark, mostly-ASCII text shows by its zeros.
    let zeros_from = |first: usize| {
        let sample = &bytes[..bytes.len().min(512)];
        let zeros = sample.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
        zeros * 4 > sample.len() && bytes.len().is_multiple_of(2)
    };
    let (width, order) = match bytes {
        [0xff, 0xfe, 0, 0, ..] => (4, Order::Little),
        [0, 0, 0xfe, 0xff, ..] => (4, Order::Big),
        [0xff, 0xfe, ..] => (2, Order::Little),
        [0xfe, 0xff, ..] => (2, Order::Big),
        _ if zeros_from(1) => (2, Order::Little),
        _ if zeros_from(0) => (2, Order::Big),
        _ => return None,
    };
    if !bytes.len().is_multiple_of(width) {
        return Some(None);
    }
    let join = |unit: u32, byte: &u8| unit << 8 | u32::from(*byte);
    let units = bytes.chunks(width).map(|unit| {
        if order == Order::Big { unit.iter().fold(0, join) } else { unit.iter().rev().fold(0, join) }
    });
    Some(if width == 4 {
        units.map(char::from_u32).collect()
    } else {
        char::decode_utf16(units.map(|unit| unit as u16)).map(Result::ok).collect()
    })
}
