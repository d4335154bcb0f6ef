//! A client gets only what it says that it can take.

use serde_json::{Value, json};

use crate::support::client::{Client, capabilities};

/// The client, and what the server offers it.
fn client(capabilities: Value, marked: &str) -> (Client, Value) {
    let mut client = Client::start(&[("stc.toml", ""), ("b.stc", "Cart.new")]);
    let offer = client.initialize("", capabilities);
    client.show("a.stc", marked);
    (client, offer)
}

#[test]
fn options_are_offered_only_to_a_client_that_knows_them() {
    let (plain, full) = (client(json!({}), "").1, client(capabilities(), "").1);
    assert_eq!([&plain["renameProvider"], &plain["codeActionProvider"]], [true, false]);
    assert_eq!(full["renameProvider"], json!({ "prepareProvider": true }));
    assert_eq!(full["codeActionProvider"], json!({ "codeActionKinds": ["quickfix"] }));
    assert_eq!(full["workspace"]["workspaceFolders"]["changeNotifications"], true);
}

#[test]
fn a_hover_has_the_format_that_the_client_likes_best() {
    for (formats, kind) in [
        (json!(null), "plaintext"),
        (json!(["plaintext", "markdown"]), "plaintext"),
        (json!(["html", "markdown", "plaintext"]), "markdown"),
    ] {
        let (mut client, _) =
            client(json!({ "textDocument": { "hover": { "contentFormat": formats } } }), "1.§abs");
        assert_eq!(client.ask("hover", json!({}))["contents"]["kind"], kind);
    }
}

#[test]
fn a_parameter_is_offsets_or_else_text_that_is_found_in_its_own_place() {
    let labels = |capabilities: Value, marked| {
        let help = client(capabilities, marked).0.ask("signatureHelp", json!({}));
        let parameters = help["signatures"][0]["parameters"].as_array().unwrap();
        Value::from_iter(parameters.iter().map(|parameter| parameter["label"].clone()))
    };
    assert_eq!(labels(capabilities(), "[1].at(1, put: §"), json!([[3, 4], [11, 12]]));
    assert_eq!(labels(json!({}), "[1].at(1, put: §"), json!(["…", "put: …"]));
    assert_eq!(
        labels(json!({}), "A { beside { arg side, far; } } A.new.beside(1, §"),
        json!(["beside(side", "far"])
    );
}

#[test]
fn related_places_go_only_to_a_client_that_takes_them() {
    for (capabilities, is_sent) in [(json!({}), false), (capabilities(), true)] {
        let (mut client, _) = client(capabilities, "A { m { } m { } }");
        assert_eq!(client.expect("a.stc", &["E0601"])[0].get("relatedInformation").is_some(), is_sent);
    }
}

#[test]
fn a_quick_fix_is_an_action_or_else_a_command() {
    let text = "Cart { } [1].§inject(0) { |a, b| a }";
    let fixes = |client: &mut Client| client.ask("codeAction", json!({ "context": { "diagnostics": [] } }));
    assert_eq!(fixes(&mut client(json!({}), text).0), json!([]));
    assert_eq!(fixes(&mut client(capabilities(), text).0)[0]["isPreferred"], true);
    let literals = json!({ "textDocument": { "codeAction": { "codeActionLiteralSupport": {} } } });
    let action = fixes(&mut client(literals, text).0)[0].take();
    assert!(action.get("edit").is_some() && action.get("isPreferred").is_none());

    let (mut client, offer) = client(json!({ "workspace": { "applyEdit": true } }), text);
    let command = fixes(&mut client)[0].take();
    assert_eq!(offer["executeCommandProvider"]["commands"], json!([command["command"]]));
    assert_eq!(client.request("workspace/executeCommand", command).get("result"), Some(&Value::Null));
    assert_eq!(client.heard[0]["method"], "workspace/applyEdit");
    assert_eq!(
        client.after("a.stc", &client.heard[0]["params"]["edit"]),
        "Cart { } [1].inject(0) into: { |a, b| a }"
    );
    assert_eq!(
        client.request("workspace/executeCommand", json!({ "command": "other" }))["error"]["code"],
        -32602
    );
}

#[test]
fn edits_name_their_versions_for_a_client_that_checks_them() {
    let (mut client, _) =
        client(json!({ "workspace": { "workspaceEdit": { "documentChanges": true } } }), "§Cart { }");
    let edit = client.ask("rename", json!({ "newName": "Van" }));
    let documents = edit["documentChanges"].as_array().unwrap().iter().map(|it| it["textDocument"].clone());
    assert_eq!(
        Value::from_iter(documents),
        json!([{ "uri": client.uri("a.stc"), "version": 2 }, { "uri": client.uri("b.stc"), "version": null }])
    );
    assert_eq!(edit.get("changes"), None);
}
