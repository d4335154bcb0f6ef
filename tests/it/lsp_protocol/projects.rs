//! Projects that cannot be seen whole, and files that are in several.

use std::fs::{self, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};

use serde_json::json;

use crate::support::client::{Client, capabilities};
use crate::support::{folder, stc, tool};

const CART: [(&str, &str); 3] = [("stc.toml", ""), ("a.stc", "Cart { }"), ("b.stc", "Cart.new")];

fn renamed_files(client: &mut Client, new: &str) -> Vec<String> {
    client.rename(new).unwrap().into_iter().map(|(name, _)| name).collect()
}

/// The server says what it cannot see, answers from the rest, and renames only what is local.
#[track_caller]
fn assert_has_gap(client: &mut Client, why: &str) {
    let message = client.expect_message();
    assert!(message.contains("cannot see the whole project") && message.contains(why), "{message}");
    client.show("b.stc", "§Cart.new");
    let found = client.ask("definition", json!({}));
    assert_eq!(client.describe(&found), ["a.stc:Cart"]);
    assert_eq!(client.rename("Van"), Err(format!("{message}; mend that first")));
    client.show("b.stc", "{ |§x| Cart.new }");
    assert_eq!(renamed_files(client, "y"), ["b.stc"]);
    assert_eq!(client.heard, [""; 0]);
}

#[test]
fn a_project_that_cannot_be_read_whole_says_so() {
    for (name, text, why, code) in [
        ("stc.toml", "width = ", "not TOML", "E0901"),
        ("stc.toml", "sources = ['.', 'gone']", "gone", ""),
        ("stc.index", "stc-index 1 gst\n", "cut short", ""),
        ("c.stc", "\0\u{1}\u{2}", "binary", ""),
    ] {
        let mut client = Client::in_project(&[&CART[..], &[(name, text)]].concat());
        client.expect("stc.toml", &[code]);
        assert_has_gap(&mut client, why);
        client.save(name, if name == "stc.index" { "stc-index 1 squeak\nend\n" } else { "" });
        client.expect("stc.toml", &[]);
        client.show("b.stc", "§Cart.new");
        assert_eq!(renamed_files(&mut client, "Van"), ["a.stc", "b.stc"]);
    }
    let mut client = Client::in_project(&CART);
    symlink("nowhere", client.path("c.stc")).unwrap();
    assert_has_gap(&mut client, "c.stc");
}

#[test]
#[ignore = "needs setpriv, if it is run as root"]
fn a_folder_that_cannot_be_read_is_such_a_gap() {
    let place = folder(&[&CART[..], &[("data/c.stc", "")]].concat());
    let locked = place.path().join("data");
    fs::set_permissions(&locked, Permissions::from_mode(0o000)).unwrap();
    let mut without_privileges = tool("setpriv");
    without_privileges.args(["--bounding-set=-dac_override,-dac_read_search", "stc", "lsp"]);
    let mut client =
        Client::start_with(if locked.read_dir().is_ok() { without_privileges } else { stc(&["lsp"]) }, place);
    client.initialize("", capabilities());
    assert_has_gap(&mut client, "data");
    fs::set_permissions(&locked, Permissions::from_mode(0o755)).unwrap();
    client.expect("stc.toml", &[]);
}

const NESTED: [(&str, &str); 4] = [
    ("stc.toml", ""),
    ("a.stc", "+ Integer { twice { } } Outer { } Inner.new"),
    ("inner/stc.toml", ""),
    ("inner/b.stc", "Inner { } 3.twice"),
];

#[test]
fn an_inner_project_is_checked_as_a_command_in_the_open_folder_would() {
    let mut outside = Client::in_project(&NESTED);
    outside.show("inner/b.stc", "Inner { } 3.twice; 3.pirntNl");
    outside.expect("inner/b.stc", &["W0106"]);
    let note = outside.expect("inner/stc.toml", &[""]).remove(0);
    assert!(note["severity"] == 3 && note["message"].as_str().unwrap().contains("takes in this folder too"));
    outside.expect_symbols(&["Inner", "Integer", "Outer", "twice"]);

    let mut inside = Client::start(&NESTED);
    inside.initialize("inner", capabilities());
    inside.show("inner/b.stc", "Inner { } 3.twice; 3.pirntNl");
    inside.expect("inner/b.stc", &["W0106", "W0106"]);
    inside.expect_symbols(&["Inner"]);
}

#[test]
fn a_renaming_goes_through_the_outer_project_wherever_it_starts() {
    for folder in ["", "inner"] {
        let mut client = Client::start(&NESTED);
        client.initialize(folder, capabilities());
        for (marked, new) in [("§Inner { }", "Core"), ("§Outer.new", "Shell"), ("3.§twice", "double")] {
            client.show("inner/b.stc", marked);
            assert_eq!(renamed_files(&mut client, new), ["a.stc", "inner/b.stc"], "{marked}");
            assert!(client.ask("prepareRename", json!({})).is_object());
            let found = client.ask("references", json!({ "context": { "includeDeclaration": true } }));
            assert_eq!(client.describe(&found).len(), 2);
        }
        client.show("inner/b.stc", "§Inner { }");
        assert!(client.rename("Outer").unwrap_err().contains("already"));
        client.save("stc.toml", "sources = ['a.stc']");
        assert_eq!(renamed_files(&mut client, "Outer"), ["inner/b.stc"]);
    }
}

#[test]
fn a_renaming_has_to_suit_every_project_that_shares_a_file() {
    let mut client = Client::start(&[
        ("lib/shared.stc", "Shared { m { ^App.new } }"),
        ("one/stc.toml", "sources = ['.', '../lib']"),
        ("one/a.stc", ""),
        ("two/stc.toml", "sources = ['.', '../lib']\nto = 'squeak'"),
        ("two/b.stc", "Shared.new"),
    ]);
    let folders = ["one", "two"].map(|name| json!({ "uri": client.uri(name), "name": name }));
    client.request("initialize", json!({ "workspaceFolders": folders, "capabilities": {} }));
    client.show("one/a.stc", "App { } §Shared.new");
    assert_eq!(renamed_files(&mut client, "Common"), ["lib/shared.stc", "one/a.stc", "two/b.stc"]);
    assert!(client.rename("Morph").unwrap_err().contains("already"));
    client.show("one/a.stc", "§App { }");
    assert!(client.rename("Main").unwrap_err().contains("two/stc.toml, where the name means something else"));
}
