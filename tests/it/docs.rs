//! The examples in the README and in `docs/`.
//!
//! A `console` block is run: the lines after `$ ` must print the others. An `stc` block must
//! translate, and if a `smalltalk`, `js` or `scheme` block comes right after it, to that.

use regex::Regex;

use crate::support::{Run, files, read, reader, root, stc, tool};

/// The language and the text of each fenced block of each page.
fn pages() -> Vec<Vec<(String, String)>> {
    let fence = Regex::new(r"(?ms)^```(\w*)\n(.*?)^```$").unwrap();
    let blocks =
        |text: String| fence.captures_iter(&text).map(|found| (found[1].into(), found[2].into())).collect();
    files("docs", "md").into_iter().chain([root("README.md")]).map(read).map(blocks).collect()
}

#[test]
fn sources_translate_as_shown() {
    for blocks in pages() {
        for (index, (_, source)) in blocks.iter().enumerate().filter(|(_, (language, _))| language == "stc") {
            let translate = |target| stc(&["--no-prelude", "--to", target]).feed(source).quiet();
            translate("gst");
            for (language, shown) in blocks[index + 1..]
                .iter()
                .take_while(|(language, _)| ["smalltalk", "js", "scheme"].contains(&language.as_str()))
            {
                assert_eq!(&translate(if language == "smalltalk" { "gst" } else { language }), shown);
            }
        }
    }
}

#[test]
#[ignore = "needs gst, Squeak, node and Guile"]
fn commands_print_what_is_shown() {
    let place = crate::support::folder(&[]);
    for name in ["examples", "fixtures"] {
        std::os::unix::fs::symlink(root(name), place.path().join(name)).unwrap();
    }
    let times = Regex::new(r"\d+\.\d\d s").unwrap();
    let sessions: Vec<_> =
        pages().concat().into_iter().filter(|(language, _)| language == "console").collect();
    assert!(sessions.len() > 4);
    for (_, session) in &sessions {
        // The commands of one block share a shell, and a line after `> ` continues one.
        let is_command = |line: &&str| line.starts_with("$ ") || line.starts_with("> ");
        let commands: String =
            session.lines().filter(is_command).flat_map(|line| [&line[2..], "\n"]).collect();
        let shown: String =
            session.lines().filter(|line| !is_command(line)).flat_map(|line| [line, "\n"]).collect();
        let printed =
            tool("sh").args(["-c", &format!("exec 2>&1; {commands}")]).current_dir(&place).run().out;
        assert_eq!(
            times.replace_all(printed.trim_end(), ""),
            times.replace_all(shown.trim_end(), ""),
            "for {commands}"
        );
    }
}

/// The cells of each table row of a page that starts with code.
fn rows(page: &str) -> Vec<Vec<String>> {
    let cells = |line: &str| {
        line.trim_matches('|').split(" | ").map(|cell| cell.trim().replace("\\|", "|")).collect()
    };
    read(root(page)).lines().filter(|line| line.starts_with("| `")).map(cells).collect()
}

fn code(cell: &str) -> Option<&str> {
    cell.strip_prefix('`')?.strip_suffix('`').filter(|inside| !inside.contains('`'))
}

#[test]
fn the_notation_tables_are_true() {
    let mut reversed = rows("docs/for-smalltalkers.md");
    reversed.iter_mut().for_each(|row| row.swap(0, 1));
    let rows = [reversed, rows("docs/notation.md")].concat();
    let pairs: Vec<_> = rows.iter().filter_map(|row| code(&row[0]).zip(code(&row[1]))).collect();
    assert!(pairs.len() > 30);
    for (source, shown) in pairs {
        assert_eq!(
            reader::read(&stc(&["--no-prelude", "-e", source]).run().quiet()),
            reader::read(shown),
            "for {source}"
        );
    }
}

#[test]
fn every_code_is_listed_with_an_example_that_gives_it() {
    let rows: Vec<_> = rows("docs/diagnostics.md")
        .into_iter()
        .filter(|row| row[0].starts_with("`E0") || row[0].starts_with("`W0"))
        .collect();
    let catalogue = read(root("src/diagnostic/code.rs"));
    let codes: Vec<_> =
        Regex::new(r"[EW]\d{4}").unwrap().find_iter(&catalogue).map(|found| found.as_str()).collect();
    assert_eq!(rows.iter().map(|row| code(&row[0]).unwrap()).collect::<Vec<_>>(), codes);
    for row in &rows {
        let (example, target) = row[2].split_once(" for ").unwrap_or((&row[2], "gst"));
        if let Some(source) = code(example) {
            let said = stc(&["check", "-", "--to", target, "--message-format", "short"]).feed(source).err;
            assert!(said.contains(code(&row[0]).unwrap()), "{row:?} gives {said}");
        }
    }
}
