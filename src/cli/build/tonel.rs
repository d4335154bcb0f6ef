//! Recognises the files that describe a Tonel folder, as other tools spell them.

/// Whether the `existing` contents of the output `path` say all that the `wanted` ones do.
///
/// Iceberg writes `.properties` and `package.st` too, with other spacing and quoting and with keys of its own.
pub fn says_the_same(path: &str, existing: &[u8], wanted: &str) -> bool {
    let is_description = path == ".properties" || path.ends_with("/package.st");
    let existing = String::from_utf8_lossy(existing);
    let has_all = |(existing, wanted): (Vec<_>, Vec<_>)| wanted.iter().all(|entry| existing.contains(entry));
    is_description && entries(&existing).zip(entries(wanted)).is_some_and(has_all)
}

/// The keys and values of the STON dictionary in `text`, without their quotes.
fn entries(text: &str) -> Option<Vec<(&str, &str)>> {
    let body = text.rsplit_once('{')?.1.split_once('}')?.0;
    let pairs = body.split(',').filter_map(|entry| entry.split_once(':'));
    Some(pairs.map(|(key, value)| (unquoted(key), unquoted(value))).collect())
}

fn unquoted(word: &str) -> &str {
    word.trim().trim_start_matches('#').trim_matches(['\'', '"'])
}
