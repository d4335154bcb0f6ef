//! Reads messages. lsp-server's own reader gives up at the first one that is malformed.

use std::io::{BufRead, Read, Write};

use lsp_server::{ErrorCode, Notification, Request};
use serde_json::{Value, json};

use super::Refusal;

pub enum Incoming {
    Request(Request),
    Notification(Notification),
    Malformed { id: Value, refusal: Refusal },
    End,
}

/// Hands on each message for as long as `take` answers true.
pub fn read_all(mut input: impl BufRead, take: impl Fn(Incoming) -> bool) {
    while let Some(body) = next_body(&mut input) {
        if decode(&body).is_some_and(|incoming| !take(incoming)) {
            return;
        }
    }
    take(Incoming::End);
}

/// What comes before a header with a length is passed over, so that one bad message costs no other.
fn next_body(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let (mut length, mut line) = (None, Vec::new());
    loop {
        line.clear();
        input.read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
        let header = String::from_utf8_lossy(&line).to_ascii_lowercase();
        match header.rsplit_once("content-length:") {
            Some((_, number)) => length = Some(number.trim().parse().unwrap_or(0)),
            None if header.trim().is_empty() && length.is_some() => break,
            None => {}
        }
    }
    let mut body = Vec::new();
    input.take(length?).read_to_end(&mut body).ok().map(|_| body)
}

/// `None` for a response, since the server waits for none.
fn decode(body: &[u8]) -> Option<Incoming> {
    let text = String::from_utf8_lossy(body);
    let mut message: Value = match serde_json::from_str(&text)
        .or_else(|_| serde_json::from_str(&without_lone_surrogates(&text)))
    {
        Ok(message) => message,
        Err(error) => {
            return Some(Incoming::Malformed {
                id: Value::Null,
                refusal: Refusal::new(ErrorCode::ParseError, error),
            });
        }
    };
    let is_response = message.get("result").or(message.get("error")).is_some();
    let mut part = |key: &str| message.get_mut(key).map(Value::take);
    let (id, params) = (part("id"), part("params").unwrap_or_default());
    let malformed = |id: Option<Value>| Incoming::Malformed {
        id: id.unwrap_or_default(),
        refusal: Refusal::new(
            ErrorCode::InvalidRequest,
            "a request is an object with a method, and a number or a string as its id",
        ),
    };
    Some(match (part("method"), id) {
        (None, _) if is_response => return None,
        (Some(Value::String(method)), None) => Incoming::Notification(Notification { method, params }),
        (Some(Value::String(method)), Some(id)) => match serde_json::from_value(id.clone()) {
            Ok(id) => Incoming::Request(Request { id, method, params }),
            Err(_) => malformed(Some(id)),
        },
        (_, id) => malformed(id),
    })
}

/// An editor's buffer can hold half of a UTF-16 pair, which Rust's strings cannot.
fn without_lone_surrogates(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut mended, mut rest) = (String::new(), json);
    while let Some(at) = rest.find('\\') {
        mended += &rest[..at];
        rest = &rest[at..];
        let (length, is_lone) = match (unit(rest), rest.get(6..).and_then(unit)) {
            (Some(0xd800..=0xdbff), Some(0xdc00..=0xdfff)) => (12, false),
            (Some(0xd800..=0xdfff), _) => (6, true),
            _ => (rest.ceil_char_boundary(2.min(rest.len())), false),
        };
        mended += if is_lone { "\\ufffd" } else { &rest[..length] };
        rest = &rest[length..];
    }
    mended + rest
}

/// The reply to what may have no id that lsp-server can write.
pub fn refuse(id: Value, refusal: &Refusal) {
    let text = json!({ "jsonrpc": "2.0", "id": id, "error": { "code": refusal.code as i32, "message": refusal.message } }).to_string();
    let mut out = std::io::stdout().lock();
    let _ = write!(out, "Content-Length: {}\r\n\r\n{text}", text.len()).and_then(|()| out.flush());
}
