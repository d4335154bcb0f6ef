//! How far a guess can be trusted. Following a corrected line must never make a program wrong.

use super::guess::{Guess, Likeness, misplaced_blocks};
use super::methods::Methods;
use super::{Coverage, Suspect, is_name};
use crate::diagnostic::spelling::{Difference, is_typo};
use crate::image::vocabulary;
use crate::resolve::Program;

/// In a shorter selector of the image, one letter more or less often makes another word that no index has.
const DISTINCTIVE_LENGTH: usize = 7;

/// Whether a guess is worth naming. Who writes `exit` does not mean `edit`, but `include` may be `includes`.
pub fn is_plausible(sent: &str, guess: &Guess) -> bool {
    let is_other_word = |word: &&str| {
        let is_akin = |known: &str| known.starts_with(word) || word.starts_with(known);
        vocabulary::has(word) && !vocabulary::words_of(guess.selector).any(is_akin)
    };
    let changed = changed_words(sent, guess.selector);
    let is_slip = matches!(guess.likeness, Likeness::Slip | Likeness::Near);
    !is_slip || changed.is_empty() || !changed.iter().all(is_other_word)
}

/// Whether `guess`, which has no rival, is surely what was meant.
pub fn is_sure<'a>(suspect: &Suspect<'a>, guess: &Guess, coverage: Coverage, methods: &Methods<'a>) -> bool {
    let (sent, meant) = (suspect.send.selector(), guess.selector);
    // A library that stc cannot see may have the selector, and if any class has it the receiver may be the mistake.
    if coverage == Coverage::Partial && !suspect.goes_to_own_class(methods)
        || methods.is_defined(&sent)
        || suspect.receiver.is_some_and(|receiver| !methods.understands(receiver, meant))
        || would_recurse(suspect, meant, methods.program)
    {
        return false;
    }
    let is_misspelt =
        || is_typo(&sent, meant) && !changed_words(&sent, meant).into_iter().all(vocabulary::has);
    match guess.likeness {
        Likeness::Case => true,
        Likeness::Swap => is_misspelt(),
        Likeness::Slip => {
            is_misspelt()
                && (methods.is_own(meant)
                    || sent.len() >= DISTINCTIVE_LENGTH
                    || doubles_a_letter(&sent, meant))
        }
        // A keyword that the author chose says something, as `ifPresent:` does beside `ifAbsent:`.
        Likeness::OtherKeywords => {
            let named = suspect.send.arguments().len() - suspect.send.unnamed_arguments().len();
            !suspect.send.unnamed_arguments().is_empty()
                && misplaced_blocks(&suspect.send, meant) == 0
                && sent.split(':').take(named).eq(meant.split(':').take(named))
        }
        Likeness::OtherCount | Likeness::Near => false,
    }
}

/// The words of `sent` that `meant` lacks.
fn changed_words<'s>(sent: &'s str, meant: &str) -> Vec<&'s str> {
    let mut unmatched: Vec<&str> = vocabulary::words_of(meant).collect();
    let is_changed = |word: &&str| {
        let matched = unmatched.iter().position(|known| known == word);
        matched.map(|at| unmatched.remove(at)).is_none()
    };
    vocabulary::words_of(sent).filter(is_changed).collect()
}

fn doubles_a_letter(sent: &str, meant: &str) -> bool {
    let Difference { start, written, meant } = Difference::between(sent, meant);
    let before = sent.as_bytes()[..start].last();
    matches!((written, meant), ([letter], []) | ([], [letter]) if before == Some(letter))
}

/// Whether the send goes to `self` from the very method `meant`.
fn would_recurse(Suspect { send, .. }: &Suspect, meant: &str, program: &Program) -> bool {
    let Some(home) = send.home.filter(|_| send.is_first && is_name(send.head, "self")) else { return false };
    let definition = &program.classes.definitions[home.definition];
    definition.class.methods().any(|(side, method)| {
        (method.block.span.start..method.block.span.end).contains(&send.span().start)
            && definition.signature(side, method).to_string() == meant
    })
}
