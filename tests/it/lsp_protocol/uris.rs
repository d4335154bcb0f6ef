//! The server knows a file by what it is, however its URI is spelled.

use std::ffi::OsStr;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::symlink;

use serde_json::json;

use crate::support::client::{Client, capabilities};
use crate::support::{folder, stc};

/// With the project `real` open as `folder`, and `link` leading to it.
fn linked(folder: &str, a: &str, b: &str) -> Client {
    let mut client = Client::start(&[("real/stc.toml", ""), ("real/a.stc", a), ("real/b.stc", b)]);
    symlink("real", client.path("link")).unwrap();
    client.initialize(folder, capabilities());
    client
}

fn definition(client: &mut Client) -> Vec<String> {
    let found = client.ask("definition", json!({}));
    client.describe(&found)
}

#[test]
fn every_spelling_of_a_uri_is_the_same_file() {
    let mut client = linked("real", "Cart.new", "Cart { }");
    let path = client.uri("").replace("file://", "");
    for uri in [
        format!("file:{path}real/a.stc"),
        format!("FILE://LocalHost{path}real/a.stc"),
        format!("file://{path}%72eal//./%61%2estc"),
        format!("file://{path}link/../link/a.stc"),
        format!("file://{path}link/not/../saved/yet.stc"),
        format!("file://{path}link/100% [#1].stc"),
    ] {
        client.show(&uri, "§Cart");
        assert_eq!(definition(&mut client), ["real/b.stc:Cart"], "{uri}");
        client.close(&uri);
    }
}

#[test]
fn a_uri_of_another_machine_is_no_path_here() {
    let place = folder(&[("server/share/stc.toml", ""), ("server/share/b.stc", "Cart { }")]);
    let mut command = stc(&["lsp"]);
    command.current_dir(&place);
    let mut client = Client::start_with(command, place);
    client.initialize("file://server/share", capabilities());
    let elsewhere = client.uri("server/share/a.stc").replace("file://", "file://localhost.example");
    for uri in ["file://server/share/a.stc", "file:server/share/a.stc", &elsewhere] {
        client.show(uri, "§Cart; 3.pirntNl");
        assert!(definition(&mut client).is_empty(), "{uri}");
        client.expect(uri, &["W0106"]);
    }
}

#[test]
fn closed_files_are_named_as_the_editor_reaches_them() {
    let mut client = linked("link", "Cart { m { ^3.pirntNl } }", "");
    client.expect("link/a.stc", &["W0106"]);
    client.show("link/b.stc", "§Cart");
    assert_eq!(definition(&mut client), ["link/a.stc:Cart"]);
}

#[test]
fn diagnostics_move_to_the_uri_that_is_open() {
    let mut client = linked("real", "3.pirntNl", "");
    client.expect("real/a.stc", &["W0106"]);
    client.show("link/a.stc", "3.pirntNl");
    client.expect("real/a.stc", &[]);
    client.expect("link/a.stc", &["W0106"]);
    client.close("link/a.stc");
    client.expect("link/a.stc", &[]);
    client.expect("real/a.stc", &["W0106"]);
}

#[test]
fn a_file_may_be_open_under_two_uris() {
    let mut client = linked("real", "Cart { }", "Cart.new");
    client.show("link/a.stc", "Cart { }");
    client.show("real/a.stc", "\n\nCart { }");
    let ask_the_first = json!({ "textDocument": { "uri": client.uri("link/a.stc") } });
    assert_eq!(client.ask("documentSymbol", ask_the_first)[0]["range"]["start"]["line"], 0);
    client.close("link/a.stc");
    client.show("real/b.stc", "§Cart.new");
    assert_eq!(client.rename("Van").unwrap()[0], ("real/a.stc".into(), "\n\nVan { }".into()));
}

#[test]
fn a_linked_file_is_in_the_project_that_has_the_link() {
    let mut client = Client::start(&[("app/stc.toml", ""), ("app/b.stc", "Cart { }"), ("lib/a.stc", "")]);
    symlink("../lib/a.stc", client.path("app/a.stc")).unwrap();
    client.request("initialize", json!({ "capabilities": {} }));
    client.show("app/a.stc", "§Cart");
    assert_eq!(definition(&mut client), ["app/b.stc:Cart"]);
}

#[test]
fn a_name_that_is_not_utf8_keeps_its_bytes() {
    let mut client = Client::in_project(&[]);
    fs::write(client.place.path().join(OsStr::from_bytes(b"caf\xe9.stc")), "Cart { }").unwrap();
    client.show("a.stc", "§Cart");
    let uri = client.uri("caf%E9.stc");
    assert_eq!(client.ask("definition", json!({}))[0]["uri"], uri);
    client.show(&uri.replace("%E9", "%e9"), "Van { }");
    client.expect_symbols(&["Van"]);
}
