//! An editor, as far as `stc lsp` can tell. In a text, `§` marks the cursor.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{ChildStdin, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use serde_json::{Value, json};
use tempfile::TempDir;

use super::{Running, folder, stc};

pub struct Client {
    pub server: Running,
    pub place: TempDir,
    input: ChildStdin,
    messages: Receiver<Value>,
    /// The files that are open, with their text.
    open: Vec<(String, String)>,
    /// The last diagnostics of each file.
    published: Value,
    cursor: Value,
    sent: u64,
}

fn next_message(output: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    output.read_line(&mut header).and(output.read_line(&mut header)).ok()?;
    let mut body = Vec::new();
    output.take(header.strip_prefix("Content-Length: ")?.trim().parse().ok()?).read_to_end(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}

pub fn position_after(before: &str) -> Value {
    let line = before.rsplit('\n').next().unwrap();
    json!({ "line": before.matches('\n').count(), "character": line.encode_utf16().count() })
}

fn byte_at(text: &str, position: &Value) -> usize {
    let mut bytes = (0..=text.len()).filter(|&at| text.is_char_boundary(at));
    bytes
        .find(|&at| position_after(&text[..at]) == *position)
        .unwrap_or_else(|| panic!("no {position} in {text:?}"))
}

pub fn edited(text: &str, edits: &Value) -> String {
    let mut result = text.to_owned();
    for edit in edits.as_array().unwrap().iter().rev() {
        let [start, end] = ["start", "end"].map(|key| byte_at(text, &edit["range"][key]));
        result.replace_range(start..end, edit["newText"].as_str().unwrap());
    }
    result
}

impl Client {
    /// It has not sent `initialize` yet.
    pub fn start(files: &[(&str, &str)]) -> Self {
        let mut server = Running(stc(&["lsp"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap());
        let (input, mut output) =
            (server.0.stdin.take().unwrap(), BufReader::new(server.0.stdout.take().unwrap()));
        let (sender, messages) = mpsc::channel();
        std::thread::spawn(move || {
            std::iter::from_fn(|| next_message(&mut output)).try_for_each(|own| sender.send(own))
        });
        Self {
            server,
            place: folder(files),
            input,
            messages,
            open: Vec::new(),
            published: json!({}),
            cursor: Value::Null,
            sent: 0,
        }
    }

    /// In a project that has these files on disk.
    pub fn in_project(files: &[(&str, &str)]) -> Self {
        let mut client = Self::start(&[&[("stc.toml", "")], files].concat());
        let abilities = json!({
            "completion": { "completionItem": { "snippetSupport": true } },
            "hover": { "contentFormat": ["markdown"] },
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
        });
        client.request(
            "initialize",
            json!({ "rootUri": client.uri(""), "capabilities": { "textDocument": abilities } }),
        );
        client.notify("initialized", json!({}));
        client
    }

    pub fn uri(&self, name: &str) -> String {
        format!(
            "file://{}/{}",
            self.place.path().canonicalize().unwrap().display(),
            name.replace(' ', "%20").replace('é', "%C3%A9")
        )
    }

    fn name(&self, uri: &Value) -> String {
        uri.as_str().unwrap().replace(&self.uri(""), "").replace("%20", " ").replace("%C3%A9", "é")
    }

    pub fn text(&self, name: &str) -> String {
        let open = self.open.iter().find(|(own, _)| own == name).map(|(_, text)| text.clone());
        open.unwrap_or_else(|| fs::read_to_string(self.place.path().join(name)).unwrap())
    }

    pub fn write_raw(&mut self, text: &str) {
        self.input.write_all(text.as_bytes()).unwrap();
    }

    pub fn write(&mut self, body: &str) {
        self.write_raw(&format!("Content-Length: {}\r\n\r\n{body}", body.len()));
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.write(&json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string());
    }

    fn receive(&mut self) -> Value {
        let message =
            self.messages.recv_timeout(Duration::from_secs(30)).expect("the server has stopped answering");
        if let Some(uri) = message["params"].get("uri") {
            let name = self.name(uri);
            self.published[name] = message["params"].clone();
        }
        message
    }

    pub fn response(&mut self) -> Value {
        std::iter::repeat_with(|| self.receive()).find(|message| message.get("method").is_none()).unwrap()
    }

    /// The whole response.
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.sent += 1;
        self.write(
            &json!({ "jsonrpc": "2.0", "id": self.sent, "method": method, "params": params }).to_string(),
        );
        let response = self.response();
        assert_eq!(response["id"], self.sent);
        response
    }

    /// Opens a file with this text, or changes it to that.
    pub fn show(&mut self, name: &str, marked: &str) {
        let text = marked.replace('§', "");
        self.sent += 1;
        let document =
            json!({ "uri": self.uri(name), "languageId": "stc", "version": self.sent, "text": text });
        let method = if self.open.iter().any(|(own, _)| own == name) {
            "textDocument/didChange"
        } else {
            "textDocument/didOpen"
        };
        self.notify(method, json!({ "textDocument": document, "contentChanges": [{ "text": text }] }));
        self.open.retain(|(own, _)| own != name);
        self.open.push((name.into(), text));
        let position = position_after(marked.split('§').next().unwrap());
        let range = json!({ "start": position, "end": position });
        self.cursor =
            json!({ "textDocument": { "uri": self.uri(name) }, "position": position, "range": range });
    }

    /// The whole response to `textDocument/{what}` at the cursor.
    pub fn try_ask(&mut self, what: &str, more: Value) -> Value {
        let mut params = self.cursor.clone();
        params.as_object_mut().unwrap().extend(more.as_object().cloned().unwrap_or_default());
        self.request(&format!("textDocument/{what}"), params)
    }

    #[track_caller]
    pub fn ask(&mut self, what: &str, more: Value) -> Value {
        let response = self.try_ask(what, more);
        response.get("result").unwrap_or_else(|| panic!("{response}")).clone()
    }

    /// Waits until a file has diagnostics with just these codes, and answers them.
    pub fn expect(&mut self, name: &str, codes: &[&str]) -> Vec<Value> {
        loop {
            let all = self.published[name]["diagnostics"].as_array();
            if let Some(all) = all.filter(|all| all.iter().map(|own| &own["code"]).eq(codes)) {
                return all.clone();
            }
            self.receive();
        }
    }

    /// `file:text` for each location, with its line if that is not the first.
    pub fn describe(&self, locations: &Value) -> Vec<String> {
        let describe = |location: &Value| {
            let (name, range) = (self.name(&location["uri"]), &location["range"]);
            let text = self.text(&name);
            let line = range["start"]["line"]
                .as_u64()
                .filter(|&line| line > 0)
                .map_or(String::new(), |line| format!("{}:", line + 1));
            format!("{name}:{line}{}", &text[byte_at(&text, &range["start"])..byte_at(&text, &range["end"])])
        };
        locations.as_array().unwrap().iter().map(describe).collect()
    }

    /// The text of a file after a workspace edit.
    pub fn after(&self, name: &str, edit: &Value) -> String {
        edited(&self.text(name), edit["changes"].get(self.uri(name)).unwrap_or(&json!([])))
    }
}
