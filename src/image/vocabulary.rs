//! The words that the selectors of the stock images are made of. They tell a real word from a typing mistake.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

use super::{GST_INDEX_TEXT, SQUEAK_INDEX_TEXT};

static WORDS: LazyLock<FxHashSet<String>> = LazyLock::new(|| {
    let spellings: FxHashSet<&str> =
        [GST_INDEX_TEXT, SQUEAK_INDEX_TEXT].into_iter().flat_map(words_of).collect();
    spellings.into_iter().map(str::to_ascii_lowercase).collect()
});

/// Whether `word` is one of them, in any case.
pub fn has(word: &str) -> bool {
    WORDS.contains(&word.to_ascii_lowercase())
}

/// `at`, `if` and `Absent` for `at:ifAbsent:`.
pub fn words_of(text: &str) -> impl Iterator<Item = &str> {
    let words = text.as_bytes().chunk_by(|a, b| a.is_ascii_alphabetic() && b.is_ascii_lowercase());
    words.filter(|word| word[0].is_ascii_alphabetic()).filter_map(|word| str::from_utf8(word).ok())
}
