//! `stc index`, and what knowing the image changes.

use std::fs;

use crate::support::{Run, System, folder, read, root, start_squeak, stc, tool};

/// An index as version 1 of the format has it.
const STORED: &str = "stc-index 1 squeak
class Behavior Object
class Class Behavior
class Object nil
class Widget Object +Count *registry owner
global Limit
methods Behavior new
methods Object doesNotUnderstand: yourself
methods *Widget named:
methods Widget spin
end
";

fn warnings(source: &str, index: &str) -> Vec<String> {
    let place = folder(&[("stc.toml", "to = 'squeak'"), ("stc.index", index), ("a.stc", source)]);
    let err = stc(&["check", "--message-format", "short"]).current_dir(&place).run().err;
    err.lines().map(|line| line.split('`').nth(1).unwrap().to_owned()).collect()
}

#[test]
fn with_an_index_every_unknown_name_and_selector_is_reported() {
    let source = "Dial : Widget { m { ^[owner, Count, Limit, ownr, self.spin.whirl] } *m { ^registry } } Widget.named(1).spin; Gadget.new; Widget.spin";
    assert_eq!(warnings(source, STORED), ["ownr", "whirl", "Gadget", "spin"]);
    assert_eq!(warnings(source, &STORED.replace('\n', "\r")).len(), 4);
    assert_eq!(warnings(source, &STORED.replace("1 squeak", "1 gst")).len(), 0);
}

#[test]
fn renaming_avoids_the_names_of_the_indexed_image() {
    let place = folder(&[("stc.toml", "to = 'squeak'"), ("stc.index", STORED)]);
    let source = "Dial : Widget { classvar count, limit; own { arg owner; ^[owner, count, limit] } *own { arg registry; } }";
    let out = stc(&["-e", source]).current_dir(&place).run().quiet();
    assert!(
        out.contains("'Count2 DialLimit'") && out.contains("own: anOwner") && out.contains("own: aRegistry"),
        "{out}"
    );
}

#[test]
fn a_damaged_index_is_refused() {
    for (index, cause) in [
        (STORED.replace("end\n", ""), "cut short"),
        (STORED.replace("index 1", "index 2"), "later stc"),
        (STORED.replace("global", "glob"), "line 6"),
        (String::new(), "not an index"),
    ] {
        let place = folder(&[("stc.index", &index)]);
        assert!(stc(&["-e", "1"]).current_dir(&place).run().failed(2).contains(cause));
    }
    let cycle = STORED.replace("Object nil", "Object Widget");
    assert_eq!(warnings("A : Widget { m { ^self.spin } }", &cycle).len(), 0);
}

#[test]
#[ignore = "needs gst"]
fn an_image_with_a_library_is_asked_and_the_script_asks_the_same() {
    let place =
        folder(&[("stc.toml", "image = 'own.im'"), ("a.stc", "Widget.new.spin; 3.twice; Widget.new.whirl")]);
    let library = System::Gst
        .translate("Widget { spin { } } + Integer { twice { } } ObjectMemory.snapshot(\"own.im\")");
    tool("gst").args(["-q", "-g"]).current_dir(&place).feed(library).quiet();
    let check = || stc(&["check", "--message-format", "short"]).current_dir(&place).run().err;
    assert_eq!(check(), "");
    assert!(stc(&["index"]).current_dir(&place).run().err.starts_with("Indexed 263 classes"));
    let said = check();
    assert!(said.lines().count() == 1 && said.contains("`whirl`"), "{said}");

    fs::remove_file(place.path().join("stc.index")).unwrap();
    let script = stc(&["index", "--script"]).run().quiet();
    tool("gst").args(["-q", "-g", "-I", "own.im"]).current_dir(&place).feed(script).quiet();
    assert_eq!(check(), said);
}

#[test]
#[ignore = "needs Squeak"]
fn the_script_runs_when_it_is_pasted_into_squeak() {
    let script = stc(&["index", "--script", "--to", "squeak"]).run().quiet();
    let place = folder(&[
        ("paste.st", &format!("{script}.\nSmalltalk quitPrimitive!")),
        ("a.stc", "Morph.new.openInWorld.whirl"),
    ]);
    start_squeak(place.path(), "paste.st");
    let said =
        stc(&["check", "a.stc", "--to", "squeak", "--message-format", "short"]).current_dir(&place).run().err;
    assert!(said.lines().count() == 1 && said.contains("`whirl`"), "{said}");
}

#[test]
#[ignore = "needs the gst and the Squeak of scripts/setup"]
fn the_stock_tables_are_what_the_systems_say() {
    let place = folder(&[]);
    let ran = tool(root("scripts/stock-images").to_str().unwrap())
        .arg(place.path())
        .env("STC", env!("CARGO_BIN_EXE_stc"))
        .run();
    assert_eq!(ran.status, 0, "{}", ran.err);
    for name in ["gst.txt", "gst.index", "squeak.txt", "squeak.index"] {
        assert!(read(place.path().join(name)) == read(root("src/image").join(name)), "{name}");
    }
}

#[test]
#[ignore = "needs gst and Squeak"]
fn a_send_that_fails_at_run_time_gets_the_same_advice() {
    for target in ["gst", "squeak"] {
        let source = "A { helper { ^1 } }\nvar a = A.new;\na.helpr";
        let said = stc(&["run", "--to", target, "--message-format", "short", "-e", source]).run().failed(1);
        assert!(said.starts_with("<eval>:3:3: error") && said.contains("write `a.helper`"), "{said}");
    }
    let said = stc(&["repl"]).feed("A { helper { ^1 } }\nA.new.helpr\nnil.add(1)\n").err;
    assert_eq!(said.matches("did you mean").count(), 1, "{said}");
    assert!(said.contains("write: A.new.helper"), "{said}");
}
