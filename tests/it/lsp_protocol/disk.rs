//! Changes on the disk are seen without a word from the editor.

use std::fs;
use std::os::unix::fs::symlink;

use serde_json::json;

use crate::support::client::{Client, capabilities};
use crate::support::{Run, read, tool};

#[test]
fn folders_links_and_ignore_files_are_followed() {
    let mut client =
        Client::start(&[("app/stc.toml", ""), ("app/lib.v1/c.stc", "C { }"), ("app/e.stc", "E { }")]);
    client.initialize("app", capabilities());
    client.expect_symbols(&["C", "E"]);
    fs::rename(client.path("app/lib.v1"), client.path("gone")).unwrap();
    client.expect_symbols(&["E"]);
    client.save("app/.gitignore", "e.stc\n");
    client.expect_symbols(&[]);
    fs::remove_file(client.path("app/.gitignore")).unwrap();
    client.expect_symbols(&["E"]);
    symlink("../gone", client.path("app/lib.v2")).unwrap();
    client.expect_symbols(&["C", "E"]);
    client.save("gone/c.stc", "D { }");
    client.expect_symbols(&["D", "E"]);
    fs::remove_file(client.path("app/lib.v2")).unwrap();
    client.expect_symbols(&["E"]);
}

#[test]
fn a_project_and_its_folders_may_come_later_or_be_replaced() {
    let mut client =
        Client::start(&[("app/src/a.stc", "A { }"), ("new/b.stc", "B { }"), ("app/extra.txt", "X { }")]);
    client.initialize("app", capabilities());
    client.expect_symbols(&[]);
    client.save("app/stc.toml", "sources = ['src', 'extra.txt']");
    client.expect_symbols(&["A", "X"]);
    client.save("app/extra.txt", "Y { }");
    client.expect_symbols(&["A", "Y"]);
    fs::remove_dir_all(client.path("app/src")).unwrap();
    client.expect_symbols(&["Y"]);
    fs::rename(client.path("new"), client.path("app/src")).unwrap();
    client.expect_symbols(&["B", "Y"]);
    client.save("app/src/c.stc", "C { }");
    client.expect_symbols(&["B", "C", "Y"]);
}

#[test]
fn a_change_that_keeps_the_size_and_the_time_is_seen() {
    let mut client = Client::in_project(&[("a.stc", "A { }"), (".next", "B { }")]);
    client.expect_symbols(&["A"]);
    let time = fs::metadata(client.path("a.stc")).unwrap().modified().unwrap();
    fs::File::open(client.path(".next")).unwrap().set_modified(time).unwrap();
    fs::rename(client.path(".next"), client.path("a.stc")).unwrap();
    client.expect_symbols(&["B"]);
}

#[test]
#[ignore = "needs Linux"]
fn changes_are_seen_after_the_queue_of_the_watcher_overflows() {
    let mut client = Client::in_project(&[("a.stc", "A { }"), ("junk/0", "")]);
    client.expect_symbols(&["A"]);
    let (server, room) = (client.server.0.id(), read("/proc/sys/fs/inotify/max_queued_events"));
    let signal = |name: &str| tool("sh").args(["-c", &format!("kill -{name} {server}")]).run().quiet();
    signal("STOP");
    // Only two events in a row that are the same are merged.
    (0..room.trim().parse::<u32>().unwrap() + 100)
        .for_each(|number| client.save(&format!("junk/{}", number % 2), "."));
    client.save("new/b.stc", "B { }");
    signal("CONT");
    client.expect_symbols(&["A", "B"]);
    client.save("new/c.stc", "C { }");
    client.expect_symbols(&["A", "B", "C"]);
}

#[test]
fn workspace_folders_come_and_go() {
    let mut client = Client::start(&[
        ("one/stc.toml", ""),
        ("one/a.stc", "A { }"),
        ("two/stc.toml", ""),
        ("two/b.stc", "B { m { ^3.pirntNl } }"),
    ]);
    client.request("initialize", json!({ "rootPath": client.path("one"), "capabilities": {} }));
    client.expect_symbols(&["A"]);
    let [one, two] = ["one/", "two"].map(|name| json!([{ "uri": client.uri(name), "name": name }]));
    client
        .notify("workspace/didChangeWorkspaceFolders", json!({ "event": { "added": two, "removed": one } }));
    client.expect_symbols(&["B", "m"]);
    client.expect("two/b.stc", &["W0106"]);
    client.notify("workspace/didChangeWorkspaceFolders", json!({ "event": { "added": [], "removed": two } }));
    client.expect("two/b.stc", &[]);
}
