//! Finds the selector that a send was meant to have.

use std::cell::OnceCell;
use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::methods::{Methods, Receiver};
use crate::ast::is_operator;
use crate::diagnostic::spelling::{Difference, Letters};
use crate::resolve::message::{first_part, takes_block};
use crate::resolve::sends::{Send, arity};

/// How a known selector is like the one that is sent, the most telling first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Likeness {
    /// Only the case differs.
    Case,
    /// Two letters have changed places.
    Swap,
    /// One letter is more, less or another.
    Slip,
    /// It starts with the same word, and takes as many arguments.
    OtherKeywords,
    /// It starts with the same word.
    OtherCount,
    /// Two slips.
    Near,
}

#[derive(Clone)]
pub struct Guess<'m> {
    pub selector: &'m str,
    pub likeness: Likeness,
}

/// The most that are worth showing.
const MOST: usize = 4;

/// Searches all selectors for those that are like one that is sent.
pub struct Guesser<'m, 'a> {
    methods: &'m Methods<'a>,
    /// Made for the first search, since a right program needs none.
    shelves: OnceCell<Shelves<'m>>,
}

/// The selectors that are no operators, sorted in two ways so that a search looks at few of them.
#[derive(Default)]
struct Shelves<'m> {
    /// Those with keywords. The only unary selector that starts with a word is that word itself.
    by_first_part: FxHashMap<&'m str, Vec<&'m str>>,
    by_length: FxHashMap<usize, Vec<(Letters, &'m str)>>,
}

/// The most slips that a guess may be away.
const MOST_SLIPS: usize = 2;

impl<'m, 'a> Guesser<'m, 'a> {
    pub fn new(methods: &'m Methods<'a>) -> Self {
        Self { methods, shelves: OnceCell::new() }
    }

    /// The likeliest first. With a `receiver`, only those that it understands.
    pub fn guesses(&self, send: &Send, receiver: Option<Receiver<'a>>) -> Vec<Guess<'m>> {
        best_of(self.candidates(&send.selector()), self.methods, send, receiver)
    }

    /// All the selectors that can have a [`Likeness`] to `sent`, and few others.
    fn candidates(&self, sent: &str) -> Vec<&'m str> {
        let shelves = self.shelves.get_or_init(|| {
            let mut shelves = Shelves::default();
            for selector in self.methods.selectors().filter(|selector| !is_operator(selector)) {
                shelves.by_length.entry(selector.len()).or_default().push((Letters::of(selector), selector));
                if selector.ends_with(':') {
                    shelves.by_first_part.entry(first_part(selector)).or_default().push(selector);
                }
            }
            shelves
        });
        let (letters, start) = (Letters::of(sent), first_part(sent));
        let of_length = |length| shelves.by_length.get(&length).into_iter().flatten();
        let close = (sent.len().saturating_sub(MOST_SLIPS)..=sent.len() + MOST_SLIPS)
            .flat_map(of_length)
            .filter(|(known, _)| letters.fewest_edits_to(*known) <= MOST_SLIPS);
        let unary = of_length(start.len()).find(|(_, selector)| *selector == start);
        let with_keywords = shelves.by_first_part.get(start).into_iter().flatten().copied();
        close.chain(unary).map(|&(_, selector)| selector).chain(with_keywords).collect()
    }
}

fn best_of<'m, 'a>(
    candidates: Vec<&'m str>,
    methods: &Methods<'a>,
    send: &Send,
    receiver: Option<Receiver<'a>>,
) -> Vec<Guess<'m>> {
    let sent = send.selector();
    let is_word = methods.is_defined(&sent);
    let fits = |guess: &Guess| match receiver {
        // Who writes `asString` does not mean `isString`.
        _ if is_word && matches!(guess.likeness, Likeness::Slip | Likeness::Near) => false,
        _ if changes_assertion(&sent, guess) => false,
        Some(receiver) => methods.understands(receiver, guess.selector),
        None => guess.likeness != Likeness::Near && !methods.is_obscure(guess.selector),
    };
    let alike = candidates
        .into_iter()
        .filter_map(|selector| Some(Guess { selector, likeness: likeness(&sent, selector)? }));
    let mut guesses: Vec<Guess> = alike.filter(fits).collect();
    guesses.sort_by_cached_key(|&Guess { selector, likeness }| {
        let count = arity(selector).abs_diff(arity(&sent));
        let popularity = Reverse(methods.implementors(selector).count());
        (likeness, !methods.is_own(selector), count, misplaced_blocks(send, selector), popularity, selector)
    });
    guesses.dedup_by_key(|guess| guess.selector);
    let best = guesses.first().map(|guess| guess.likeness);
    guesses.retain(|guess| Some(guess.likeness) == best);
    guesses.truncate(MOST);
    guesses
}

/// Whether a guess would make a test check something else: `assert(a, description: b)` passes whatever `b` is.
fn changes_assertion(sent: &str, guess: &Guess) -> bool {
    matches!(guess.likeness, Likeness::OtherKeywords | Likeness::OtherCount)
        && match first_part(sent) {
            "assert" | "deny" => true,
            "should" | "shouldnt" => !guess.selector.ends_with(":raise:"),
            _ => false,
        }
}

fn likeness(sent: &str, known: &str) -> Option<Likeness> {
    if sent == known || is_operator(sent) || is_operator(known) {
        return None;
    }
    let (has_same_start, is_close) =
        (first_part(sent) == first_part(known), sent.len().abs_diff(known.len()) <= MOST_SLIPS);
    if !has_same_start && !is_close {
        return None;
    }
    let has_same_count = arity(sent) == arity(known);
    let Difference { written: left, meant: right, .. } = Difference::between(sent, known);
    let differ_only_there = || sent.bytes().zip(known.bytes()).filter(|(a, b)| a != b).count() == 2;
    match (left, right) {
        _ if !has_same_count => has_same_start.then_some(Likeness::OtherCount),
        ([], []) => Some(Likeness::Case),
        ([a, b], [c, d]) if a == d && b == c && differ_only_there() => Some(Likeness::Swap),
        ([] | [_], [] | [_]) => Some(Likeness::Slip),
        _ if has_same_start => Some(Likeness::OtherKeywords),
        _ => (sent.len() > 6 && is_near(left, right)).then_some(Likeness::Near),
    }
}

/// Whether two words, which differ at both ends, differ only there.
fn is_near(a: &[u8], b: &[u8]) -> bool {
    let inner = |word: &[u8], start: usize, end: usize| {
        word.get(start..word.len().checked_sub(end)?).map(<[u8]>::len)
    };
    let slips = [(1, 1), (1, 0), (0, 1)];
    slips.iter().any(|&(a_start, b_start)| {
        slips.iter().any(|&(a_end, b_end)| match (inner(a, a_start, a_end), inner(b, b_start, b_end)) {
            (Some(m), Some(n)) => a[a_start..][..m].eq_ignore_ascii_case(&b[b_start..][..n]),
            _ => false,
        })
    })
}

/// How many later arguments are blocks where `selector` seems to want values, or the other way round.
pub fn misplaced_blocks(send: &Send, selector: &str) -> usize {
    let later = send.arguments().iter().enumerate().skip(1);
    later.filter(|(place, argument)| argument.value.is_block() != takes_block(selector, *place)).count()
}
