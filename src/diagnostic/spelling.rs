//! Finds the name that another is a misspelling of.

use rustc_hash::FxHashMap;

use crate::source::limits;

/// The most diagnostics that a command shows for one file.
pub const SHOWN_PER_FILE: usize = 30;

/// Each search looks at every candidate, so only the first few hundred are carried out.
#[derive(Default)]
pub struct Speller {
    searches: usize,
    reports_by_file: FxHashMap<u32, usize>,
}

impl Speller {
    /// The closest candidate, within one edit for every three letters.
    pub fn similar<'c>(&mut self, name: &str, candidates: impl Iterator<Item = &'c str>) -> Option<&'c str> {
        self.searches += 1;
        if self.searches > limits::MISTAKES || name.len() > 64 {
            return None;
        }
        let (mut most, letters) = ((name.len() / 3).min(3), Letters::of(name));
        let mut best = None;
        for candidate in candidates {
            if candidate.len().abs_diff(name.len()) > most
                || letters.fewest_edits_to(Letters::of(candidate)) > most
                || candidate == name
            {
                continue;
            }
            let found = (distance(name, candidate), candidate);
            if found.0 <= most && best.is_none_or(|best| found < best) {
                (most, best) = (found.0, Some(found));
            }
        }
        best.map(|(_, candidate)| candidate)
    }

    /// The same for a name that gets a report in any case, in the file that starts at the offset `file`.
    /// There is no search for a report that will not be shown.
    pub fn similar_for_report<'c>(
        &mut self,
        file: u32,
        name: &str,
        candidates: impl Iterator<Item = &'c str>,
    ) -> Option<&'c str> {
        let reports = self.reports_by_file.entry(file).or_default();
        *reports += 1;
        if *reports > SHOWN_PER_FILE { None } else { self.similar(name, candidates) }
    }
}

/// The set of characters in a word, whatever their case. It rules most candidates out at once.
#[derive(Clone, Copy)]
pub struct Letters(u64);

impl Letters {
    pub fn of(word: &str) -> Self {
        let bit = |byte: u8| match byte.to_ascii_lowercase() {
            letter @ b'a'..=b'z' => letter - b'a',
            other if other.is_ascii() => 26 + other % 32,
            _ => 63,
        };
        Self(word.bytes().fold(0, |set, byte| set | 1 << bit(byte)))
    }

    /// A lower bound: one edit adds at most one character to the set, and removes at most one.
    pub fn fewest_edits_to(self, other: Self) -> usize {
        (self.0 & !other.0).count_ones().max((other.0 & !self.0).count_ones()) as usize
    }
}

/// The number of edits between two words, whatever their case. Swapping two neighbours is one edit.
fn distance(a: &str, b: &str) -> usize {
    let Difference { written, meant, .. } = Difference::between(a, b);
    match (written, meant) {
        ([], rest) | (rest, []) if rest.is_ascii() => rest.len(),
        ([_], [_]) => 1,
        _ => strsim::osa_distance(&a.to_ascii_lowercase(), &b.to_ascii_lowercase()),
    }
}

/// What is left of two words without the start and the end that they share, whatever the case.
pub struct Difference<'w> {
    /// The length of the shared start.
    pub start: usize,
    pub written: &'w [u8],
    pub meant: &'w [u8],
}

impl<'w> Difference<'w> {
    pub fn between(written: &'w str, meant: &'w str) -> Self {
        let is_same = |(a, b): &(&u8, &u8)| a.eq_ignore_ascii_case(b);
        let (a, b) = (written.as_bytes(), meant.as_bytes());
        let start = a.iter().zip(b).take_while(is_same).count();
        let (a, b) = (&a[start..], &b[start..]);
        let end = a.iter().rev().zip(b.iter().rev()).take_while(is_same).count();
        Self { start, written: &a[..a.len() - end], meant: &b[..b.len() - end] }
    }
}

/// Whether `written` differs from `meant` as a typing mistake does, rather than as a related name might.
///
/// That is its case, two swapped letters, a letter doubled or not doubled, or one too many or too few
/// inside a word. A digit, another letter, or one at either end of a word often has a meaning: `log2`,
/// `isStrong`, `keys`, `rtrim`.
pub fn is_typo(written: &str, meant: &str) -> bool {
    let difference = Difference::between(written, meant);
    let longer = if written.len() < meant.len() { meant } else { written }.as_bytes();
    let letter = |at: usize| longer.get(at).filter(|byte| byte.is_ascii_alphabetic());
    let (before, after) = (difference.start.checked_sub(1).and_then(letter), letter(difference.start + 1));
    let is_inside = |changed: &u8| {
        changed.is_ascii_lowercase() && before.is_some() && after.is_some_and(u8::is_ascii_lowercase)
    };
    match (difference.written, difference.meant) {
        ([], []) => true,
        ([a, b], [c, d]) => (a, b) == (d, c) && a.is_ascii_alphabetic() && b.is_ascii_alphabetic(),
        ([changed], []) | ([], [changed]) => before == Some(changed) || is_inside(changed),
        _ => false,
    }
}
