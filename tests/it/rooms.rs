//! The layout of `src/`, as docs/architecture.md describes it.

use std::path::{Path, PathBuf};

use regex::Regex;

use crate::support::{read, root};

/// Each may use only those before it.
const ROOMS: [&str; 15] = [
    "cores",
    "source",
    "diagnostic",
    "ast",
    "image",
    "read",
    "resolve",
    "write",
    "pipeline",
    "ide",
    "failure",
    "project",
    "host",
    "lsp",
    "cli",
];

fn sources(path: &Path) -> Vec<PathBuf> {
    match path.read_dir() {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => Vec::from_iter(Some(path.with_extension("rs")).filter(|own| own.exists())),
    }
}

#[test]
fn no_room_uses_a_later_one_and_only_the_host_needs_unix() {
    let (used, unix) =
        (Regex::new(r"\bcrate::(\w+)").unwrap(), Regex::new(r"\b(os::unix|nix::|signal_hook)").unwrap());
    for (place, room) in ROOMS.iter().enumerate() {
        let files = sources(&root("src").join(room));
        assert!(!files.is_empty(), "{room}");
        for file in files {
            let text = read(&file);
            let later = used.captures_iter(&text).find(|found| ROOMS[place + 1..].contains(&&found[1]));
            assert!(later.is_none(), "{} has {later:?}", file.display());
            let has_fallback = text.contains("#[cfg(unix)]") && text.contains("#[cfg(not(unix))]");
            assert!(
                *room == "host" || has_fallback || !unix.is_match(&text),
                "{} needs Unix",
                file.display()
            );
        }
    }
}
