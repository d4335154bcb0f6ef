//! Warns of sends that nothing understands.
//!
//! A false alarm is worse than a miss, so the less is known of the user's image, the more a send has
//! to look like a mistake. See [`Coverage`].

mod certainty;
mod guess;
pub mod methods;
mod names;

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Program;
use super::message::{direct_selector, first_part};
use super::sends::{Send, Written, arity};
use crate::ast::{Expr, ExprKind};
use crate::diagnostic::Report;
use crate::diagnostic::catalogue::selectors::{self as warnings, Misunderstood};
use crate::diagnostic::spelling::SHOWN_PER_FILE;
use crate::image::System;
use crate::image::index::{Index, Owner};
use crate::source::{Span, limits};
use guess::{Guess, Guesser, Likeness};
use methods::{Methods, Receiver};

/// Every Squeak has SUnit but that of the stock index, and `stc test` brings it there.
const SUNIT_CLASSES: [&str; 4] = ["TestCase", "TestFailure", "ResumableTestFailure", "SUnitNameResolver"];
const SUNIT_SELECTORS: &str = "assert:description: assert:equals: assert:equals:description: assert:identical: deny: \
    deny:description: deny:equals: expectedFailures fail should: should:raise: should:raise:description: \
    should:raise:withExceptionDo: shouldnt: shouldnt:raise: signalFailure: suite \
    allTestSelectors assert:description:resumable: buildSuite deny:description:resumable: performTest runCase \
    should:description: shouldInheritSelectors shouldPass shouldnt:description: shouldnt:raise:description: testSelectors";

/// What a program finds in place.
pub struct Library<'a> {
    pub system: &'static System,
    pub index: &'a Index,
    /// The index is that of the user's own image.
    pub is_indexed: bool,
    pub prelude: Vec<(String, Owner<'static>)>,
}

impl Library<'_> {
    /// Those that the user's image is taken to have, though the index lacks them.
    fn assumed_selectors(&self) -> impl Iterator<Item = &'static str> {
        let later = Some(self.system.later_selectors).filter(|_| !self.is_indexed);
        let sunit = Some(SUNIT_SELECTORS).filter(|_| !self.index.has("TestCase"));
        later.into_iter().chain(sunit).flat_map(str::split_ascii_whitespace)
    }

    fn is_core(&self, class: &str) -> bool {
        self.is_indexed || self.system.always_has(class) || class == "TestCase"
    }

    /// Squeak 3.8 has both, and its blocks are contexts.
    pub fn block_class(&self) -> &'static str {
        let has_closures = self.index.implementors("whileTrue:").any(|owner| owner.class == "BlockClosure");
        if has_closures { "BlockClosure" } else { "BlockContext" }
    }
}

/// How much of the user's image is known.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Coverage {
    /// All of it.
    Whole,
    /// Nothing tells that it has more than a stock one.
    Stock,
    /// The program names classes that we do not know, or loads or compiles code.
    Partial,
}

/// A send that nothing is known to understand.
struct Suspect<'a> {
    send: Send<'a>,
    receiver: Option<Receiver<'a>>,
}

/// What the sends of a program show.
#[derive(Default)]
struct Survey<'a> {
    suspects: Vec<Suspect<'a>>,
    /// The code that expects a send to fail. After [`Survey::sort`] these are in order, and none holds another.
    guarded: Vec<Span>,
    /// The selectors that the program asks about before it sends them.
    asked: FxHashSet<&'a str>,
    adds_code: bool,
}

pub fn check(program: &Program, library: &Library, reports: &mut Vec<Report>) {
    let paths = program.class_paths();
    let (methods, mut survey) = (Methods::new(program, &paths, library), Survey::default());
    for file in 0..program.files.len() {
        program.each_send(file, |send| survey.take(send, &methods));
    }
    let coverage = match library.is_indexed {
        _ if survey.adds_code => Coverage::Partial,
        true => Coverage::Whole,
        false if library.system.borrows_index || names::suggest_a_library(program, library) => {
            Coverage::Partial
        }
        false => Coverage::Stock,
    };
    if coverage == Coverage::Whole {
        names::report_unknown(program, library, reports);
    }
    survey.sort();
    let (guesser, mut searched) = (Guesser::new(&methods), FxHashMap::default());
    for suspects in survey.suspects.chunk_by(|a, b| std::ptr::eq(a.send.file, b.send.file)) {
        let earlier = reports.len();
        for suspect @ Suspect { send, receiver } in
            suspects.iter().filter(|suspect| !survey.excuses(&suspect.send))
        {
            let reported = reports.len() - earlier;
            if reported == limits::MISTAKES {
                break;
            }
            // One report more than is shown lets the command say that there are more.
            let may_search = reported <= SHOWN_PER_FILE && searched.len() < limits::MISTAKES;
            let key = suspect.search_key();
            let guesses = match may_search {
                true => &searched.entry(key).or_insert_with(|| guesser.guesses(send, *receiver))[..],
                false => searched.get(&key).map_or(&[][..], Vec::as_slice),
            };
            if suspect.is_mistake(guesses.first(), coverage, &methods) {
                reports.push(suspect.report(guesses, coverage, &methods));
            }
        }
    }
}

/// What to say of a send of `selector` near `offset`, which an instance of `class` has not understood.
pub fn advice(
    program: &Program,
    library: &Library,
    offset: u32,
    class: &str,
    selector: &str,
) -> Option<Report> {
    let mut sends = Vec::new();
    program.each_send(program.file_at(offset), |send| {
        sends.extend((send.selector() == selector).then_some(send))
    });
    let send = sends
        .into_iter()
        .filter(|send| send.end > offset)
        .min_by_key(|send| send.span().start.abs_diff(offset))?;
    let paths = program.class_paths();
    let methods = Methods::new(program, &paths, library);
    // Then it is the receiver that is wrong.
    if methods.is_defined(selector) && class == "UndefinedObject" {
        return None;
    }
    let suspect = Suspect { send, receiver: methods.instance_of(class) };
    let guesser = Guesser::new(&methods);
    let mut found = guesser.guesses(&send, suspect.receiver);
    if found.is_empty() && !methods.is_defined(selector) {
        found = guesser.guesses(&send, None);
    }
    found.retain(|guess| guess.likeness != Likeness::Slip || is_long_enough(selector));
    let is_helpful = found.iter().any(|guess| certainty::is_plausible(selector, guess));
    is_helpful.then(|| suspect.report(&found, Coverage::Whole, &methods))
}

/// Short words are all a slip from one another.
fn is_long_enough(selector: &str) -> bool {
    selector.trim_end_matches(':').len() > 3
}

fn is_name(expr: &Expr, text: &str) -> bool {
    expr.name().is_some_and(|name| name.text == text)
}

impl<'a> Survey<'a> {
    fn take(&mut self, send: Send<'a>, methods: &Methods<'a>) {
        let (selector, arguments) = (send.selector(), send.arguments());
        match (first_part(&selector), arguments.first().map(|first| first.value.kind())) {
            ("respondsTo" | "canUnderstand" | "includesSelector", Some(ExprKind::Symbol(asked))) => {
                self.asked.insert(asked);
            }
            (
                "compile" | "compileSilently" | "fileIn" | "fileInPackage" | "fileInPackages" | "addSelector",
                _,
            ) => self.adds_code = true,
            ("on", Some(ExprKind::Name(class))) if class.text == "MessageNotUnderstood" => {
                self.guarded.push(send.whole.span())
            }
            ("should", _) if selector.contains(":raise:") => self.guarded.push(send.whole.span()),
            _ => {}
        }
        let receiver = send.is_first.then(|| methods.receiver(send.head, send.home)).flatten();
        let is_understood = match receiver {
            // A subclass that is not in view may have it.
            Some(Receiver::KindOf(owner))
                if is_name(send.head, "self") && !methods.is_own_class(owner.class) =>
            {
                methods.is_defined(&selector)
            }
            Some(receiver) => {
                let passed_on = direct_selector(&selector).filter(|&direct| methods.is_own(direct));
                methods.understands(receiver, &selector)
                    || passed_on.is_some_and(|direct| methods.understands(receiver, direct))
            }
            None => methods.is_defined(&selector),
        };
        if !is_understood {
            self.suspects.push(Suspect { send, receiver });
        }
    }

    fn sort(&mut self) {
        self.suspects.sort_by_key(|suspect| suspect.send.span().start);
        self.guarded.sort_by_key(|span| (span.start, std::cmp::Reverse(span.end)));
        self.guarded.dedup_by(|inner, outer| inner.end <= outer.end);
    }

    fn excuses(&self, send: &Send) -> bool {
        let is_quoted = matches!(send.written, Written::Dotted(selector, _) if selector.is_quoted());
        let guards = &self.guarded[..self.guarded.partition_point(|span| span.start <= send.span().start)];
        is_quoted
            || send.in_backquotes
            || self.asked.contains(&*send.selector())
            || guards.last().is_some_and(|span| send.end < span.end)
    }
}

impl<'a> Suspect<'a> {
    /// All that its guesses depend on: the selector, the receiver's class, and which arguments are blocks.
    fn search_key(&self) -> (Cow<'a, str>, Option<Owner<'a>>, Vec<bool>) {
        let blocks = self.send.arguments().iter().map(|argument| argument.value.is_block()).collect();
        (self.send.selector(), self.receiver.map(Receiver::owner), blocks)
    }

    fn goes_to_own_class(&self, methods: &Methods) -> bool {
        self.receiver.is_some_and(|receiver| methods.is_own_class(receiver.owner().class))
    }

    fn is_mistake(&self, best: Option<&Guess>, coverage: Coverage, methods: &Methods) -> bool {
        let (send, selector) = (&self.send, self.send.selector());
        let is_to_self = send.is_first && is_name(send.head, "self");
        let may_be_proxied = methods.has_own_proxy() && self.receiver.is_none();
        match (coverage, best) {
            _ if may_be_proxied && is_to_self => false,
            (Coverage::Whole | Coverage::Stock, _) if self.receiver.is_some() => true,
            (Coverage::Whole, None) => !may_be_proxied,
            (_, None) => false,
            (Coverage::Whole, Some(_)) => true,
            (Coverage::Stock, Some(guess)) => match guess.likeness {
                Likeness::Case | Likeness::Swap | Likeness::OtherKeywords => true,
                Likeness::Slip => is_long_enough(&selector),
                Likeness::OtherCount => methods.is_own(guess.selector),
                Likeness::Near => false,
            },
            (Coverage::Partial, Some(guess)) => match guess.likeness {
                Likeness::Near => false,
                _ if self.goes_to_own_class(methods) && methods.is_own(guess.selector) => true,
                Likeness::Swap => selector.len() > 5,
                Likeness::OtherKeywords => {
                    send.unnamed_arguments().iter().any(|argument| argument.value.is_block())
                }
                Likeness::Case | Likeness::Slip | Likeness::OtherCount => false,
            },
        }
    }

    fn report(&self, guesses: &[Guess], coverage: Coverage, methods: &Methods<'a>) -> Report {
        let (send, selector) = (&self.send, self.send.selector());
        let class =
            self.receiver.map(Receiver::owner).map(|owner| [owner.class, owner.side.suffix()].concat());
        let meant: Vec<&str> = guesses
            .iter()
            .filter(|guess| certainty::is_plausible(&selector, guess))
            .map(|guess| guess.selector)
            .collect();
        let report = warnings::misunderstood(&Misunderstood {
            span: send.span(),
            selector: &selector,
            receiver: class.as_deref(),
            has_unnamed_arguments: !send.unnamed_arguments().is_empty(),
            meant: &meant,
            other_count: meant.first().map(|first| arity(first)).filter(|&count| count != arity(&selector)),
            is_indexed: coverage == Coverage::Whole,
        });
        let edits = match guesses {
            [only] if certainty::is_sure(self, only, coverage, methods) => {
                send.respelled(only.selector).unwrap_or_default()
            }
            _ => Vec::new(),
        };
        edits.into_iter().fold(report, |report, edit| report.edit(edit.span, edit.text))
    }
}
