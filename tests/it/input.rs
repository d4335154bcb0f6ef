//! Files as people really save them.

use crate::support::{Run, folder, stc};

const CLEAN: &str = "// Größe\nx = \"two\nlines é 😀\";\n\nx.size\n";

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

#[test]
fn encodings_and_line_ends_do_not_matter() {
    let expected = stc(&[]).feed(CLEAN).quiet();
    let marked = format!("\u{feff}{CLEAN}");
    for bytes in [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked.replace('\n', "\r\n"), u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        utf16(CLEAN, u16::to_be_bytes),
        marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
        CLEAN.replace('\n', "\r\n").into_bytes(),
        CLEAN.replace('\n', "\r").into_bytes(),
        CLEAN.trim_end().into(),
        CLEAN.replace(" = ", "\u{a0}=\u{202f}").replace("\n\n", "\n\u{a0}\n").into_bytes(),
        format!("#!/usr/bin/env -S stc run\n{CLEAN}").into_bytes(),
    ] {
        assert_eq!(stc(&[]).feed(&bytes).quiet(), expected, "for {bytes:?}");
    }
}

#[test]
fn a_legacy_code_page_is_named_with_its_line() {
    let said = stc(&["--message-format", "short"]).feed(b"a;\r\nb;\r\n\"caf\xe9\"").failed(1);
    assert!(
        said.starts_with("<stdin>:3:5: error:") && said.contains("Windows-1252") && said.lines().count() == 1,
        "{said}"
    );
}

#[test]
fn empty_input_is_an_empty_program() {
    for target in ["gst", "squeak", "js", "scheme"] {
        for source in ["", " \n\n", ";", "\u{feff}"] {
            assert_eq!(stc(&["--to", target]).feed(source).quiet(), "");
        }
    }
}

#[test]
fn what_is_no_source_gets_one_line() {
    let place = folder(&[("binary.stc", "\u{7f}ELF\0\0\u{1}"), ("folder/a", "")]);
    for (name, reason) in [
        ("missing.stc", "No such file"),
        ("folder", "is a folder; `stc build`"),
        ("rnu", "No such file or directory; did you mean `stc run`?"),
        ("imprt", "did you mean `stc import`?"),
        ("binary.stc", "binary"),
        ("/dev/zero", "too large"),
        ("a\nb", "No such file"),
    ] {
        let said = stc(&[name]).current_dir(&place).run().failed(2);
        assert!(said.contains(reason) && said.lines().count() == 1, "{said}");
    }
}
