//! The encodings that take more than a byte for ASCII.

/// Which byte of a unit comes first.
#[derive(Clone, Copy, PartialEq)]
enum Order {
    Big,
    Little,
}

/// The bytes in a unit and their order, for UTF-16 and UTF-32.
fn wide_units(bytes: &[u8]) -> Option<(usize, Order)> {
    // Without a byte-order mark, mostly-ASCII text shows by its zeros.
    let zeros_from = |first: usize| {
        let sample = &bytes[..bytes.len().min(512)];
        let zeros = sample.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
        zeros * 4 > sample.len() && bytes.len().is_multiple_of(2)
    };
    Some(match bytes {
        [0xff, 0xfe, 0, 0, ..] => (4, Order::Little),
        [0, 0, 0xfe, 0xff, ..] => (4, Order::Big),
        [0xff, 0xfe, ..] => (2, Order::Little),
        [0xfe, 0xff, ..] => (2, Order::Big),
        _ if zeros_from(1) => (2, Order::Little),
        _ if zeros_from(0) => (2, Order::Big),
        _ => return None,
    })
}

/// Decodes UTF-16 and UTF-32. The outer `None` means neither; the inner one, that it is malformed.
pub fn decode_wide(bytes: &[u8]) -> Option<Option<String>> {
    let (width, order) = wide_units(bytes)?;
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

/// `text` in the encoding that `model` has, with its byte-order mark and its first line's ending.
pub fn encode_like(model: &[u8], text: &str) -> Vec<u8> {
    let wide = decode_wide(model).flatten();
    let decoded = wide.as_deref().map_or(model, str::as_bytes);
    let line_end =
        match decoded.iter().position(|byte| matches!(byte, b'\r' | b'\n')).map(|at| &decoded[at..]) {
            Some([b'\r', b'\n', ..]) => "\r\n",
            Some([b'\r', ..]) => "\r",
            _ => "\n",
        };
    let mark = if decoded.starts_with("\u{feff}".as_bytes()) { "\u{feff}" } else { "" };
    let text = [mark, &text.replace('\n', line_end)].concat();
    let Some((width, order)) = wide_units(model) else { return text.into_bytes() };
    let units: Vec<u32> = if width == 4 {
        text.chars().map(u32::from).collect()
    } else {
        text.encode_utf16().map(u32::from).collect()
    };
    let bytes = |unit: u32| match order {
        Order::Big => unit.to_be_bytes()[4 - width..].to_vec(),
        Order::Little => unit.to_le_bytes()[..width].to_vec(),
    };
    units.into_iter().flat_map(bytes).collect()
}
