//! When a block that is written in a send runs, as far as the selector tells.

use super::classes::Classes;
use super::message::first_part;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Timing {
    /// Before the send answers, if at all.
    #[default]
    Now,
    /// Now for a collection, but later for a stream of gst's.
    Lazy,
    /// It may be kept, and run at any time.
    Later,
}

impl Timing {
    /// For the block that receives `selector`.
    pub fn of_receiver(selector: &str) -> Self {
        match first_part(selector) {
            "value" | "valueWithArguments" | "whileTrue" | "whileFalse" | "repeat" | "on" | "ensure"
            | "ifCurtailed" => Self::Now,
            _ => Self::Later,
        }
    }

    /// For the block that follows `keyword` in a send whose first keyword is `first`.
    pub fn of_argument(first: &str, keyword: &str, classes: &Classes) -> Self {
        match keyword {
            "ifTrue" | "ifFalse" | "whileTrue" | "whileFalse" => Self::Now,
            _ if classes.defines_word(first) => Self::Later,
            "collect" | "select" | "reject" => Self::Lazy,
            "do" if matches!(first, "do" | "to" | "from" | "with" | "on") => Self::Now,
            "and" | "or" | "timesRepeat" | "detect" | "into" | "count" | "doWithIndex" | "separatedBy"
            | "ensure" | "anySatisfy" | "allSatisfy" | "noneSatisfy" | "ifNil" | "ifNotNil" | "ifAbsent"
            | "ifAbsentPut" | "ifPresent" | "ifNone" | "ifEmpty" | "ifNotEmpty" | "keysAndValuesDo"
            | "keysDo" | "valuesDo" | "associationsDo" | "reverseDo" | "withIndexDo" | "should"
            | "shouldnt" => Self::Now,
            _ => Self::Later,
        }
    }
}
