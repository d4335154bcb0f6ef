//! Positions far along a line, and many changes at once.

use fastrand::Rng;
use serde_json::{Value, json};

use crate::support::client::{Client, position_after};

#[test]
fn places_are_right_all_along_a_long_line() {
    let mut client = Client::in_project(&[]);
    let text = format!("\u{feff}var §x = \"é\";{0}\n{0}", " x.max(\"😀€é\", x);".repeat(200));
    client.show("a.stc", &text);
    let found = client.ask("references", json!({ "context": { "includeDeclaration": true } }));
    assert_eq!(client.describe(&found), [vec!["a.stc:x"; 401], vec!["a.stc:2:x"; 400]].concat());
    let wanted = text.replace("§x", "y").replace(" x", " y");
    assert_eq!(client.rename("y").unwrap()[0].1, wanted);
}

/// The server's text shows in where it finds the one name that it has.
#[test]
fn changes_in_any_order_and_with_any_line_ends_are_applied_in_turn() {
    let (mut client, mut random) = (Client::in_project(&[]), Rng::with_seed(23));
    let position = |before: &str| position_after(&before.replace("\r\n", "\n").replace('\r', "\n"));
    let scrap = |random: &mut Rng| -> String {
        (0..random.usize(..5)).map(|_| ["\r", "\n", "\r\n", " ", "😀", "é"][random.usize(..6)]).collect()
    };
    for round in 0..200 {
        let mut inside = scrap(&mut random);
        client.show("a.stc", &format!("/*{inside}*/ var x;"));
        let mut changes = Vec::new();
        for _ in 0..random.usize(1..12) {
            let is_place = |&at: &usize| {
                inside.is_char_boundary(at)
                    && !(inside[..at].ends_with('\r') && inside[at..].starts_with('\n'))
            };
            let places: Vec<usize> = (0..=inside.len()).filter(is_place).collect();
            let mut ends = [(); 2].map(|()| places[random.usize(..places.len())]);
            ends.sort_unstable();
            let ([start, end], text) =
                (ends.map(|at| position(&format!("/*{}", &inside[..at]))), scrap(&mut random));
            inside.replace_range(ends[0]..ends[1], &text);
            changes.push(json!({ "range": { "start": start, "end": end }, "text": text }));
        }
        let document = json!({ "uri": client.uri("a.stc"), "version": round });
        client
            .notify("textDocument/didChange", json!({ "textDocument": document, "contentChanges": changes }));
        let outline: Value = client.ask("documentSymbol", json!({}));
        assert_eq!(
            outline[0]["selectionRange"]["start"],
            position(&format!("/*{inside}*/ var ")),
            "{changes:?}"
        );
    }
}
