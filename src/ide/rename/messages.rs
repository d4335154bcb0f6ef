//! What the messages of gst, Squeak and Pharo do with symbols and strings, going by their selectors.

use crate::resolve::message::first_part;

/// The first keywords of the messages whose first argument is a selector.
const TAKE_SELECTOR: &str = ">> canUnderstand compiledMethodAt includesSelector lookupSelector perform \
    removeSelector respondsTo selector sourceCodeAt sourceMethodAt whichClassIncludesSelector";
/// The same for the messages to `Smalltalk` that take the name of a global.
const TAKE_GLOBAL: &str = "associationAt at bindingOf classNamed hasClassNamed includesKey removeKey";
/// The keywords that take or answer a selector in some message, beside those with `perform` or `selector` in them.
const SELECTOR_KEYWORDS: &str = "action aspect message methodDict methodDictionary methods send sendTo";
/// The methods whose answer the prelude or SUnit takes for selectors.
const ANSWER_SELECTORS: &str = "expectedErrors expectedFailures primaryFactoryMethod";

const COMPARE: &str = "= == ~= ~~ assert:equals: deny:equals:";
/// The messages that only print or look up their receiver and their first argument.
const INSPECT: &str = "<< at: at:ifAbsent: at:ifAbsentPut: at:ifPresent: at:put: displayNl displayString \
    includes: includesKey: indexOf: nextPutAll: occurrencesOf: postln print: printNl printString removeKey: \
    show: size";
/// The messages whose answer holds their operands.
const JOIN: &str = "++ , -> asString";
/// The messages that only keep their arguments, or hand them to code of the program.
const KEEP: &str = "add: addFirst: addLast: apply: put:value: value: value:value: with: with:with:";

fn has(list: &str, word: &str) -> bool {
    list.split_ascii_whitespace().any(|listed| listed == word)
}

pub fn answers_selectors(selector: &str) -> bool {
    has(ANSWER_SELECTORS, selector)
}

/// What a symbol or a string is used for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Usage {
    /// A symbol that is surely a selector, as in `x.perform(\name)`.
    Selector,
    /// A symbol that surely names a global, as in `Smalltalk[\Name]`.
    Global,
    /// A key, or something to print.
    Inspected,
    Compared,
    /// It is assigned, answered or collected, and so may reach any code.
    Kept,
    /// It goes to a method of the image, which may do anything with it.
    HandedOut,
}

#[derive(Clone, Copy)]
pub struct Message {
    /// Those of its receiver, its first argument and the others.
    pub usages: [Usage; 3],
    pub takes_selector_first: bool,
    /// If it goes to `Smalltalk`.
    pub takes_global_first: bool,
    /// It may take or answer selectors, in any place.
    pub handles_selectors: bool,
    pub finds_globals: bool,
    pub finds_fields: bool,
    pub answers_class_name: bool,
    pub makes_symbols: bool,
    pub compiles: bool,
}

impl Message {
    /// If the selector `is_own` too, the program's method may be the one that runs.
    pub fn of(selector: &str, is_own: bool) -> Self {
        let (head, lower_case) = (first_part(selector), selector.to_ascii_lowercase());
        let holds = |words: &str| words.split(' ').any(|word| lower_case.contains(word));
        Self {
            usages: match selector {
                _ if has(COMPARE, selector) => [Usage::Compared; 3],
                _ if has(INSPECT, selector) => [Usage::Inspected, Usage::Inspected, Usage::Kept],
                _ if has(JOIN, selector) => [Usage::Kept; 3],
                _ if has(KEEP, selector) => [Usage::HandedOut, Usage::Kept, Usage::Kept],
                _ => [Usage::HandedOut; 3],
            },
            takes_selector_first: has(TAKE_SELECTOR, head) && !is_own,
            takes_global_first: has(TAKE_GLOBAL, head),
            handles_selectors: has(TAKE_SELECTOR, head)
                || answers_selectors(selector)
                || holds("perform selector")
                || selector.split(':').any(|keyword| has(SELECTOR_KEYWORDS, keyword)),
            finds_globals: has("asClass asClassIfAbsent classNamed environment", head),
            finds_fields: holds("bindingof classpool classvar instvar slotnamed"),
            answers_class_name: has("className name", selector),
            makes_symbols: has("asMutator asSetter asSimpleSetter asSymbol findInterned intern", head),
            compiles: has("compile compileSilently evaluate fileIn subclass", head),
        }
    }
}
