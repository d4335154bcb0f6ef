//! `stc lsp` keeps in step with the editor and the disk, and nothing ends it.

mod capabilities;
mod disk;
mod positions;
mod projects;
mod uris;

use std::fs;

use serde_json::{Value, json};

use crate::support::client::Client;
use crate::support::{files, read};

#[test]
fn bad_messages_get_errors_and_the_server_goes_on() {
    let mut client = Client::start(&[]);
    let code = |response: Value| response["error"]["code"].clone();
    assert_eq!(code(client.request("textDocument/hover", json!({}))), -32002);
    assert_eq!(
        client.request("initialize", json!({ "capabilities": {} }))["result"]["capabilities"]["hoverProvider"],
        true
    );
    assert_eq!(code(client.request("no/such", json!({}))), -32601);
    assert_eq!(code(client.request("textDocument/hover", json!({ "position": "here" }))), -32602);
    for (body, id, wanted) in [
        ("{ no json", json!(null), -32700),
        ("[]", json!(null), -32600),
        (r#"{"id":"x"}"#, json!("x"), -32600),
    ] {
        client.write(body);
        let response = client.response();
        assert_eq!((response["id"].clone(), code(response)), (id, json!(wanted)));
    }
    client.write_raw("stray text\r\n\r\n");
    client.notify("textDocument/didOpen", json!(7));
    client.notify("no/such", json!({}));
    client.write(r#"{"method":"textDocument/didOpen","params":{"textDocument":{"uri":"untitled:a b","languageId":"","version":1,"text":"\"\ud83d\".pirntNl"}}}"#);
    assert_eq!(client.expect("untitled:a b", &["W0106"])[0]["range"]["start"]["character"], 4);

    assert_eq!(client.request("shutdown", Value::Null)["result"], Value::Null);
    assert_eq!(code(client.request("workspace/symbol", json!({ "query": "" }))), -32600);
    client.notify("exit", Value::Null);
    assert_eq!(client.server.status(), 0);
}

#[test]
fn changes_to_ranges_are_counted_in_utf16() {
    let mut client = Client::in_project(&[]);
    client.show("é b.stc", "\u{feff}\"😀\".size;\r\n\t\"😀\".size\r\n");
    let change = |line, start, end, text| json!({ "range": { "start": { "line": line, "character": start }, "end": { "line": line, "character": end } }, "text": text });
    let changes = [change(1, 6, 10, "siez"), change(0, 6, 99, "zork;"), change(9, 0, 0, "// end")];
    client.notify(
        "textDocument/didChange",
        json!({ "textDocument": { "uri": client.uri("é b.stc"), "version": 9 }, "contentChanges": changes }),
    );
    let ranges: Vec<String> =
        client.expect("é b.stc", &["W0106", "W0106"]).iter().map(|own| own["range"].to_string()).collect();
    let range = |line| {
        format!(r#"{{"end":{{"character":10,"line":{line}}},"start":{{"character":6,"line":{line}}}}}"#)
    };
    assert_eq!(ranges, [range(0), range(1)]);
}

#[test]
fn the_project_follows_the_disk_but_buffers_win() {
    let mut client =
        Client::in_project(&[("src/a.stc", "3.twice"), ("other.stc", "+ Integer { twice { } }")]);
    let write = |client: &Client, name, text| fs::write(client.place.path().join(name), text).unwrap();
    write(&client, "stc.toml", "sources = ['src']");
    client.expect("src/a.stc", &["W0106"]);
    write(&client, "src/b.stc", "+ Integer { twice { } }");
    client.expect("src/a.stc", &[]);
    client.show("src/b.stc", "");
    client.expect("src/a.stc", &["W0106"]);
    client.close("src/b.stc");
    client.expect("src/a.stc", &[]);

    client.show("other.stc", "3.twice");
    client.expect("other.stc", &["W0106"]);
    write(&client, "stc.toml", "source = 1");
    client.expect("stc.toml", &["E0901"]);
    write(&client, "stc.toml", "");
    client.expect("stc.toml", &[]);
    client.expect("other.stc", &[]);
}

#[test]
fn a_file_may_outgrow_its_room() {
    let mut client = Client::in_project(&[("a.stc", ""), ("b.stc", "B { own { } }")]);
    client.show("a.stc", "");
    client.expect("a.stc", &[]);
    client.show("a.stc", &("1.abs;\n".repeat(20_000) + "B.new.o§wn"));
    let found = client.ask("definition", json!({}));
    assert_eq!(client.describe(&found), ["b.stc:own"]);
}

/// The fixtures, cut and damaged at random, with every question asked at the damage.
#[test]
fn nothing_that_is_typed_is_a_fault_of_the_server() {
    let rounds = std::env::var("STC_PROGRAMS").map_or(250, |number| number.parse().unwrap());
    let (mut client, mut random) = (Client::in_project(&[]), fastrand::Rng::with_seed(15));
    let texts: Vec<String> = files("fixtures/programs", "stc").iter().map(read).collect();
    let scraps = [
        "", ".", "..", "(", "{", "}", ")", "[", "\"", "'", "`", ":", "=", "^", ",", "|", "@", "$", "#(",
        "var ", "*", "+", "😀", "\n", "::", "1e", "\\",
    ];
    for _ in 0..rounds {
        let text = &texts[random.usize(..texts.len())];
        let at = text.floor_char_boundary(random.usize(..text.len()));
        let most = [1, 4, 40, text.len()][random.usize(..4)];
        let rest = &text[text.floor_char_boundary(at + random.usize(..most))..];
        let typed = [(); 2].map(|()| scraps[random.usize(..scraps.len())]);
        let marked = [&text[..at], typed[0], "§", typed[1], rest].concat();
        client.show("a.stc", &marked);
        let more = json!({ "context": { "includeDeclaration": true, "diagnostics": [], "triggerKind": 1, "isRetrigger": false }, "newName": "fresh", "options": { "tabSize": 4, "insertSpaces": false } });
        for what in [
            "completion",
            "signatureHelp",
            "hover",
            "inlayHint",
            "definition",
            "references",
            "documentSymbol",
            "codeAction",
            "rename",
            "formatting",
        ] {
            let response = client.try_ask(what, more.clone());
            assert!(
                response.get("result").is_some() || response["error"]["code"] == -32803,
                "{what}: {response}\n{marked}"
            );
        }
    }
}
