//! The answers of `stc lsp`.

mod random_renamings;
mod renaming;

use serde_json::{Value, json};

use crate::support::client::{Client, edited};

const SHAPES: &str = "/* Has sides. */
Shape {
	classvar count;
	var <>sides;
	*constructor { arg width, height; ^self.new }
	// Makes it *larger*.
	grow:by: { arg side, amount; ^side + amount }
	area { ^0 }
}
Square : Shape { area { ^sides * sides } }";

fn client(marked: &str) -> Client {
    let mut client = Client::in_project(&[("shapes.stc", SHAPES)]);
    client.show("a.stc", marked);
    client
}

fn strings(list: &Value, key: &str) -> Vec<String> {
    list.as_array().unwrap().iter().map(|item| item[key].as_str().unwrap().into()).collect()
}

#[test]
fn diagnostics_follow_edits_across_files_and_come_with_fixes() {
    let mut client = client("Square.new.grow(1, by: 2);\r\n\"😀\t\".size; [1].§inject(0) { |a, b| a }\r\n");
    let warning = &client.expect("a.stc", &["W0106"])[0];
    assert_eq!(warning["range"]["start"], json!({ "line": 1, "character": 16 }));
    let actions = client.ask("codeAction", json!({ "context": { "diagnostics": [] } }));
    assert!(client.after("a.stc", &actions[0]["edit"]).ends_with("[1].inject(0) into: { |a, b| a }\r\n"));

    client.show("shapes.stc", &SHAPES.replace("grow:by:", "grow:with:"));
    assert!(
        client.expect("a.stc", &["W0106", "W0106"])[0]["message"]
            .as_str()
            .unwrap()
            .contains("did you mean `grow:with:`?")
    );
    client.show("shapes.stc", &SHAPES.replace("^0", "^0."));
    client.expect("shapes.stc", &["E0302"]);
    client.expect("a.stc", &["W0106"]);
}

#[test]
fn completion_knows_the_scope_in_half_typed_text() {
    let mut client = client("");
    for (text, wanted, unwanted) in [
        (
            "var total = 1; f = { |each| §",
            &["each", "total", "Square", "OrderedCollection", "Transcript"][..],
            &["sides"][..],
        ),
        (
            "var total; Big : Square {\n\tm { arg p;\n\t\tvar t;\n\t\tp.do { |e| e + §\n\t}\n\tn { arg q; }\n}",
            &["e", "t", "p", "sides", "count", "self"],
            &["q", "total"],
        ),
        ("Big : Square { *m { x = (§ } }", &["count"], &["sides"]),
        ("Big : Point { m { ^§", &["x", "y"], &[]),
        ("{ |gone| 1 }; g§", &[], &["gone", "g"]),
        ("c.§", &["inject:into:", "grow:by:", "sides:", "postln"], &["+", "Square"]),
        (
            "Big : Square {\n\tm {\n\t\tself.§\n\t\tvar z = 1\n\t}\n}",
            &["area", "grow:by:", "printNl"],
            &["inject:into:"],
        ),
        ("\"é😀\".as§", &["asUppercase", "asSymbol"], &["asFloat", "size"]),
        ("Shape.§", &["width:height:", "new"], &["area"]),
        ("Square.new.§;", &["area"], &["new"]),
        ("s..add(1)..your§", &["yourself"], &[]),
        ("d.at(1, if§", &["ifAbsent:", "ifPresent:"], &["put:"]),
    ] {
        client.show("a.stc", text);
        let labels = strings(&client.ask("completion", json!({}))["items"], "label");
        assert!(
            wanted.iter().all(|word| labels.contains(&word.to_string())),
            "{text}: {:?}",
            &labels[..labels.len().min(30)]
        );
        assert!(!unwanted.iter().any(|word| labels.contains(&word.to_string())), "{text}");
    }
    for text in ["// c.§", "x = \"c.§", "/* §", "1§"] {
        client.show("a.stc", text);
        assert_eq!(client.ask("completion", json!({})), Value::Null, "{text}");
    }
}

#[test]
fn a_selector_is_put_in_with_places_for_its_arguments() {
    let mut client = client("");
    for (text, label, inserted) in [
        ("c.inj§", "inject:into:", "inject(${1}) into: { ${2} }"),
        ("c.ifT§", "ifTrue:ifFalse:", "ifTrue { ${1} } ifFalse: { ${2} }"),
        ("c.betw§", "between:and:", "between(${1}, and: ${2})"),
        ("c.val§", "value:value:", "value(${1}, ${2})"),
        ("c.coll§ect { }", "collect:", "collect"),
    ] {
        client.show("a.stc", text);
        let list = client.ask("completion", json!({}));
        assert_eq!(
            list["items"].as_array().unwrap().iter().find(|item| item["label"] == label).unwrap()["insertText"],
            inserted
        );
    }
}

#[test]
fn signature_help_shows_the_selectors_that_fit() {
    let mut client = client("");
    for (text, label, argument) in [
        ("s.grow(§", "grow(side, by: amount)", 0),
        ("A { m { s.grow(1.max(2), §) } }", "grow(side, by: amount)", 1),
        ("d.at(1, put: §", "at(…, put: …)", 1),
        ("c.inject(0) into: { § }", "inject(…) into: { … }", 1),
        ("Square(1, §", "Square(width, height)", 1),
    ] {
        client.show("a.stc", text);
        let help = client.ask("signatureHelp", json!({}));
        assert_eq!(
            (&help["signatures"][0]["label"], &help["activeParameter"]),
            (&json!(label), &json!(argument)),
            "{text}"
        );
    }
    client.show("a.stc", "s.grow(1, by: 2)§");
    assert_eq!(client.ask("signatureHelp", json!({})), Value::Null);
}

#[test]
fn hover_shows_smalltalk_and_comments() {
    let mut client = client("");
    for (text, shown) in [
        ("c.reverse.a§t(n).sorted", "```smalltalk\nc reverse at: n\n```"),
        ("f = { |x| x + ; x.§y = x == 2 }", "```smalltalk\nx y: x = 2\n```"),
        ("A { n { arg p; ^p§[1] } }", "```smalltalk\n^p at: 1\n```"),
        (
            "s.grow(1, b§y: 2",
            "```smalltalk\ns grow: 1 by: 2\n```\n\n`Shape>>grow:by:`\n\nMakes it \\*larger\\*.",
        ),
        ("Sha§pe", "```smalltalk\nShape\n```\n\n`Shape : Object`\n\nHas sides."),
        (
            "A { *p§ut { arg k, v; } }",
            "```smalltalk\nA class >> put: k value: v\n```\n\n`A class>>put:value:`",
        ),
        ("\"```\".s§ize", "````smalltalk\n'```' size\n````"),
    ] {
        client.show("a.stc", text);
        assert_eq!(client.ask("hover", json!({}))["contents"]["value"], shown);
    }
}

#[test]
fn hints_show_the_implicit_keywords() {
    let mut client = client("\"😀\".put(1, 2, 3); c.at(1, put: 2); c.at:put(1, 2); f(1, 2); c.inject(0) { ");
    let hints = client.ask(
        "inlayHint",
        json!({ "range": { "start": { "line": 0, "character": 0 }, "end": { "line": 1, "character": 0 } } }),
    );
    assert_eq!(
        hints.as_array().unwrap().iter().map(|hint| &hint["position"]["character"]).collect::<Vec<_>>(),
        [12, 15, 73]
    );
    assert_eq!(hints[0]["label"], "value:");
}

#[test]
fn definitions_are_declarations_and_implementors() {
    let mut client = client("");
    for (text, places) in [
        ("s.are§a.", &["shapes.stc:8:area", "shapes.stc:10:area"][..]),
        ("Big : Shape { m { ^super.§area } }", &["shapes.stc:8:area"]),
        ("s.sides§ = 4", &["shapes.stc:4:sides"]),
        ("Big : Square { m { ^(cou§nt + ", &["shapes.stc:3:count"]),
        ("Big : Squ§are { }", &["shapes.stc:10:Square"]),
        ("var x;\n{ |x|\nx§ }", &["a.stc:2:x"]),
    ] {
        client.show("a.stc", text);
        let found = client.ask("definition", json!({}));
        assert_eq!(client.describe(&found), places, "{text}");
    }
}

#[test]
fn references_are_found_in_every_spelling() {
    let mut client = client(
        "d.§at(1, put: 2); d.at:put(1, 2); d(at: 1, put: 2); d[1] = 2; d.'at:put:'(1, 2); \\at:put:; `d at: 1 put: 2`; d[1]; d.at(1)",
    );
    let found = client.ask("references", json!({ "context": { "includeDeclaration": false } }));
    assert_eq!(
        client.describe(&found),
        ["at", "at:put", "at", "[1]", "'at:put:'", "at:put:", "at:"].map(|own| format!("a.stc:{own}"))
    );
    client.show("a.stc", "A { =§= { arg b; ^self.'='(b) == 1 === 2 } }");
    let found = client.ask("references", json!({ "context": { "includeDeclaration": true } }));
    assert_eq!(client.describe(&found), ["a.stc:==", "a.stc:'='", "a.stc:=="]);
}

#[test]
fn symbols_outline_a_file_and_the_project() {
    let mut client = client("var top; + Shape { *at { arg i, j; i.\n}\nB { var b; m { ");
    let outline = client.ask("documentSymbol", json!({}));
    assert_eq!(strings(&outline, "name"), ["top", "Shape", "B"]);
    assert_eq!(
        [strings(&outline[1]["children"], "name"), strings(&outline[2]["children"], "name")].concat(),
        ["at:value:", "b", "m"]
    );
    let found = client.request("workspace/symbol", json!({ "query": "ARE" }))["result"].clone();
    assert_eq!(strings(&found, "name"), ["area", "area", "Square"]);
}

/// The edited text of the open file, and those lines of the other that have changed; or why not.
fn renamed(client: &mut Client, text: &str, new: &str) -> String {
    client.show("a.stc", text);
    let response = client.try_ask("rename", json!({ "newName": new }));
    let Some(edit) = response.get("result") else {
        return response["error"]["message"].as_str().unwrap().into();
    };
    let shapes = client.after("shapes.stc", edit);
    let changed = shapes.lines().filter(|line| !SHAPES.lines().any(|old| old == *line));
    changed.fold(client.after("a.stc", edit), |all, line| all + " | " + line.trim())
}

#[test]
fn renaming_goes_through_the_project() {
    let mut client = client("");
    for (text, new, result) in [
        ("var x; { |x§| x + `x abs` }; x", "y", "var x; { |y| y + `y abs` }; x"),
        (
            "B : Squ§are { m { ^Square.new. } } + Square { } Smalltalk[\\Square]",
            "Box",
            "B : Box { m { ^Box.new. } } + Box { } Smalltalk[\\Box] | Box : Shape { area { ^sides * sides } }",
        ),
        (
            "s.gr§ow(1, by: 2); s.grow:by(1, 2); s(grow: 1, by: 2); s.grow(1) by: { }; s.perform(\\grow:by:); `s grow: 1 by: 2`; s.grow(1)",
            "swell:with:",
            "s.swell(1, with: 2); s.swell:with(1, 2); s(swell: 1, with: 2); s.swell(1) with: { }; s.perform(\\swell:with:); `s swell: 1 with: 2`; s.grow(1) | swell:with: { arg side, amount; ^side + amount }",
        ),
        (
            "A { §two { arg a, b; ^self.two(a, b) } } (two: \\two:value:)",
            "pair:and",
            "A { pair:and: { arg a, b; ^self.pair(a, and: b) } } (two: \\two:value:)",
        ),
        (
            "s.si§des = s.sides",
            "edges",
            "s.edges = s.edges | var <>edges; | Square : Shape { area { ^edges * edges } }",
        ),
        (
            "Shape.width(1, h§eight: 2)",
            "across:down",
            "Shape.across(1, down: 2) | *constructor { arg across, down; ^self.new }",
        ),
        (
            "A { *constructor { arg §p, q; ^p } } A.p(1, q: 2)",
            "r",
            "A { *constructor { arg r, q; ^r } } A.r(1, q: 2)",
        ),
    ] {
        assert_eq!(renamed(&mut client, text, new), result);
    }
}

#[test]
fn renaming_refuses_what_would_change_the_meaning() {
    let mut client = client("");
    for (text, new, why) in [
        ("var x§, y;", "y", "clash"),
        ("var y; { |x§| x + y }", "y", "clash"),
        ("B : Shape { var o§wn; }", "sides", "clash"),
        ("B : Point { var o§wn; m { ^x } }", "x", "clash"),
        ("var x§;", "self", "reserved"),
        ("var x§;", "a b", "not a name"),
        ("Squ§are", "Shape", "already"),
        ("Squ§are", "Array", "already"),
        ("Arr§ay", "Row", "does not define"),
        ("A { print§On { arg s; } }", "show", "image defines"),
        ("A { var <na§me; }", "title", "image defines"),
        ("s.gr§ow(1, by: 2)", "at:put:", "selector of the image"),
        ("A { m§ine { } yours { } }", "yours", "program already"),
        ("s.gr§ow(1, by: 2)", "a:b:c:", "2 arguments"),
        ("A { m§ine { } } if (a) b.mine(:)", "ours", "does not parse"),
    ] {
        let said = renamed(&mut client, text, new);
        assert!(said.contains(why), "{text}: {said}");
    }
}

#[test]
fn formatting_keeps_line_ends_and_leaves_errors_alone() {
    let options = json!({ "options": { "tabSize": 4, "insertSpaces": true } });
    let mut client = client("// 😀\r\nA{m{^1} n{}}\r\n1.abs\r\n");
    let edits = client.ask("formatting", options.clone());
    assert_eq!(
        edited(&client.text("a.stc"), &edits),
        "// 😀\r\nA {\r\n\tm { ^1 }\r\n\tn { }\r\n}\r\n1.abs\r\n"
    );
    client.show("a.stc", "A{m{");
    assert_eq!(client.ask("formatting", options), Value::Null);
}
