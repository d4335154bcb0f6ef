//! Finds the name that another is a misspelling of.

use crate::source::limits;

/// Each search looks at every candidate, so only the first few hundred are carried out.
#[derive(Default)]
pub struct Speller {
    searches: usize,
}

impl Speller {
    /// The closest candidate, within one edit for every three letters.
    pub fn similar<'c>(&mut self, name: &str, candidates: impl Iterator<Item = &'c str>) -> Option<&'c str> {
        self.searches += 1;
        if self.searches > limits::MISTAKES || name.len() > 64 {
            return None;
        }
        let most = (name.len() / 3).min(3);
        let lower = name.to_ascii_lowercase();
        candidates
            .filter(|candidate| *candidate != name && candidate.len().abs_diff(name.len()) <= most)
            .map(|candidate| (strsim::osa_distance(&lower, &candidate.to_ascii_lowercase()), candidate))
            .filter(|&(distance, _)| distance <= most)
            .min()
            .map(|(_, candidate)| candidate)
    }
}
