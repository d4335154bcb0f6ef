//! Positions in UTF-16, and the names of files as URIs.

use std::ops::Range;
use std::path::PathBuf;

use lsp_types::{Position, Uri};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use crate::source::Source;

/// The byte of `text` at a position, or the nearest before it. Lines may end in LF, CRLF or CR.
pub fn byte_at(text: &str, position: Position) -> usize {
    let bytes = text.as_bytes();
    let mut ends = memchr::memchr2_iter(b'\n', b'\r', bytes).filter(|&at| !bytes[at..].starts_with(b"\r\n"));
    let start = match position.line.checked_sub(1) {
        Some(before) => ends.nth(before as usize).map_or(text.len(), |end| end + 1),
        None => 0,
    };
    let mut units = 0;
    let is_reached = |&(_, c): &(usize, char)| {
        units += c.len_utf16();
        units > position.character as usize || matches!(c, '\n' | '\r')
    };
    text[start..].char_indices().find(is_reached).map_or(text.len(), |(at, _)| start + at)
}

/// A source as the editor has it.
#[derive(Clone, Copy)]
pub struct Shown<'a> {
    pub source: &'a Source,
    /// The byte-order marks that the editor counts, and the source has lost.
    pub marks: u32,
}

impl Shown<'_> {
    pub fn byte(self, mut position: Position) -> usize {
        if position.line == 0 {
            position.character = position.character.saturating_sub(self.marks);
        }
        byte_at(self.source.text(), position)
    }

    pub fn position(self, byte: usize) -> Position {
        let byte = self.source.text().floor_char_boundary(byte);
        let (line, start) = self.source.line_at(byte);
        let units = self.source.text()[start..byte].encode_utf16().count() as u32;
        Position::new(line as u32, units + if line == 0 { self.marks } else { 0 })
    }

    pub fn range(self, bytes: &Range<usize>) -> lsp_types::Range {
        lsp_types::Range::new(self.position(bytes.start), self.position(bytes.end))
    }
}

pub fn path_of(uri: &str) -> Option<PathBuf> {
    let rest = uri.strip_prefix("file:")?;
    let path =
        percent_decode_str(rest.strip_prefix("//localhost").or(rest.strip_prefix("//")).unwrap_or(rest))
            .decode_utf8()
            .ok()?;
    // A drive's letter comes after a slash too.
    Some(if cfg!(windows) { path.trim_start_matches('/').into() } else { (*path).into() })
}

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

pub fn uri_of(path: &str) -> Option<Uri> {
    let path = if cfg!(windows) {
        format!("/{}", path.trim_start_matches(r"\\?\").replace('\\', "/"))
    } else {
        path.into()
    };
    format!("file://{}", utf8_percent_encode(&path, ESCAPED)).parse().ok()
}

/// Some editors leave in a URI what it may not hold.
pub fn escaped(uri: &str) -> String {
    const ILLEGAL: &AsciiSet = &percent_encoding::CONTROLS
        .add(b' ')
        .add(b'"')
        .add(b'<')
        .add(b'>')
        .add(b'[')
        .add(b']')
        .add(b'\\')
        .add(b'^')
        .add(b'`')
        .add(b'{')
        .add(b'|')
        .add(b'}');
    utf8_percent_encode(uri, ILLEGAL).to_string()
}
