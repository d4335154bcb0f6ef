//! An editor, as far as `stc lsp` can tell. In a text, `§` marks the cursor.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::PathBuf;
use std::process::{ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use serde_json::{Value, json};
use tempfile::TempDir;

use super::{Running, folder, stc, wait_for};

pub struct Client {
    pub server: Running,
    pub place: TempDir,
    input: ChildStdin,
    messages: Receiver<Value>,
    /// The files that are open, with their text.
    open: Vec<(String, String)>,
    /// The last diagnostics of each file.
    published: Value,
    /// What the server has shown or asked, beside diagnostics.
    pub heard: Vec<Value>,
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
    let [line, character] = ["line", "character"].map(|key| position[key].as_u64().unwrap() as usize);
    let mut lines = text.split('\n');
    let start: usize = lines.by_ref().take(line).map(|before| before.len() + 1).sum();
    let mut columns = lines.next().into_iter().flat_map(str::chars).scan((0, 0), |(bytes, units), letter| {
        (*bytes, *units) = (*bytes + letter.len_utf8(), *units + letter.len_utf16());
        Some((*bytes, *units))
    });
    let found = if character == 0 { Some((0, 0)) } else { columns.find(|&(_, units)| units == character) };
    start + found.unwrap_or_else(|| panic!("no {position} in {text:?}")).0
}

pub fn edited(text: &str, edits: &Value) -> String {
    let mut result = text.to_owned();
    for edit in edits.as_array().unwrap().iter().rev() {
        let [start, end] = ["start", "end"].map(|key| byte_at(text, &edit["range"][key]));
        result.replace_range(start..end, edit["newText"].as_str().unwrap());
    }
    result
}

/// Those of an editor that can take all that the server has, but for edits with versions.
pub fn capabilities() -> Value {
    json!({ "textDocument": {
        "codeAction": { "codeActionLiteralSupport": { "codeActionKind": { "valueSet": [] } }, "isPreferredSupport": true },
        "completion": { "completionItem": { "snippetSupport": true } },
        "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
        "hover": { "contentFormat": ["markdown", "plaintext"] },
        "publishDiagnostics": { "relatedInformation": true },
        "rename": { "prepareSupport": true },
        "signatureHelp": { "signatureInformation": { "parameterInformation": { "labelOffsetSupport": true } } },
    } })
}

impl Client {
    /// It has not sent `initialize` yet.
    pub fn start(files: &[(&str, &str)]) -> Self {
        Self::start_with(stc(&["lsp"]), folder(files))
    }

    pub fn start_with(mut command: Command, place: TempDir) -> Self {
        let mut server = Running(command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap());
        let (input, mut output) =
            (server.0.stdin.take().unwrap(), BufReader::new(server.0.stdout.take().unwrap()));
        let (sender, messages) = mpsc::channel();
        std::thread::spawn(move || {
            std::iter::from_fn(|| next_message(&mut output)).try_for_each(|own| sender.send(own))
        });
        Self {
            server,
            place,
            input,
            messages,
            open: Vec::new(),
            published: json!({}),
            heard: Vec::new(),
            cursor: Value::Null,
            sent: 0,
        }
    }

    /// In a project that has these files on disk.
    pub fn in_project(files: &[(&str, &str)]) -> Self {
        let mut client = Self::start(&[&[("stc.toml", "")], files].concat());
        client.initialize("", capabilities());
        client
    }

    /// Opens a folder, and answers what the server offers.
    pub fn initialize(&mut self, folder: &str, capabilities: Value) -> Value {
        let response =
            self.request("initialize", json!({ "rootUri": self.uri(folder), "capabilities": capabilities }));
        self.notify("initialized", json!({}));
        response["result"]["capabilities"].clone()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.place.path().join(name)
    }

    /// Writes a file on the disk, behind the editor's back.
    pub fn save(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    /// A `name` that is a URI already stays as it is.
    pub fn uri(&self, name: &str) -> String {
        if name.contains(':') {
            return name.into();
        }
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
        } else if message.get("method").is_some() {
            self.heard.push(message.clone());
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
        self.point(name, marked.split('§').next().unwrap());
    }

    /// Puts the cursor into a file, after the text `before`.
    pub fn point(&mut self, name: &str, before: &str) {
        let position = position_after(before);
        let range = json!({ "start": position, "end": position });
        self.cursor =
            json!({ "textDocument": { "uri": self.uri(name) }, "position": position, "range": range });
    }

    pub fn close(&mut self, name: &str) {
        self.notify("textDocument/didClose", json!({ "textDocument": { "uri": self.uri(name) } }));
        self.open.retain(|(open, _)| open != name);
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

    /// Waits until a file has diagnostics with just these codes, and answers them. One without a code has "".
    pub fn expect(&mut self, name: &str, codes: &[&str]) -> Vec<Value> {
        loop {
            let all = self.published[name]["diagnostics"].as_array();
            if let Some(all) = all.filter(|all| {
                all.iter().map(|one| one["code"].as_str().unwrap_or("")).eq(codes.iter().copied())
            }) {
                return all.clone();
            }
            self.receive();
        }
    }

    /// Waits until the server has shown a message, and answers its text.
    pub fn expect_message(&mut self) -> String {
        while self.heard.is_empty() {
            self.receive();
        }
        self.heard.remove(0)["params"]["message"].as_str().unwrap().into()
    }

    /// Waits until the workspace has symbols with just these names.
    #[track_caller]
    pub fn expect_symbols(&mut self, names: &[&str]) {
        wait_for(|| {
            let found = self.request("workspace/symbol", json!({ "query": "" }))["result"].take();
            let mut found: Vec<_> =
                found.as_array().unwrap().iter().map(|it| it["name"].as_str().unwrap()).collect();
            found.sort_unstable();
            (found == names).then_some(())
        })
    }

    /// The name and the new text of each file that a renaming at the cursor changes, or why it is refused.
    pub fn rename(&mut self, new: &str) -> Result<Vec<(String, String)>, String> {
        let response = self.try_ask("rename", json!({ "newName": new }));
        let Some(edit) = response.get("result") else {
            assert_eq!(response["error"]["code"], -32803, "{response}");
            return Err(response["error"]["message"].as_str().unwrap().into());
        };
        let changed = |(uri, edits): (&String, &Value)| {
            let name = self.name(&json!(uri));
            let text = edited(&self.text(&name), edits);
            (name, text)
        };
        let mut all: Vec<_> = edit["changes"].as_object().unwrap().iter().map(changed).collect();
        all.sort();
        Ok(all)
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
