//! Keeps a subclass's variables where a stock collection would lose them.
//!
//! A copy has the values of the original. Any other collection that is made from it, by `select:` or
//! `,`, is a new instance with initial values of its own.

use super::methods::position;
use crate::lower::Lower;
use crate::smalltalk::build::{answer, line, message, name, node, unary};
use crate::smalltalk::dialect::{Compiler, Dialect};
use crate::smalltalk::tree::{Form, Kind, Method};

const CATEGORY: &str = "copying";

#[derive(Default)]
pub enum Copies {
    #[default]
    AreRight,
    /// gst grows a collection by making it become a `copyEmpty:` of itself, and copies a hashed one
    /// that way too. Those `selectors` set the `marker`, by which `copyEmpty:` tells them from the rest.
    Move { marker: String, selectors: &'static [&'static str] },
    /// Squeak 3.8 copies a SortedCollection by making a new one.
    Sorted,
}

impl Copies {
    pub fn below(base: &str, dialect: &Dialect, marker: impl FnOnce() -> String) -> Self {
        let is_a = |kind| base != "Object" && dialect.system.inherits_from(base, kind);
        match dialect.compiler {
            Compiler::Gst if is_a("OrderedCollection") => {
                Self::Move { marker: marker(), selectors: &["growBy:shiftBy:", "empty"] }
            }
            Compiler::Gst if is_a("HashedCollection") => {
                Self::Move { marker: marker(), selectors: &["growBy:", "shallowCopy", "deepCopy", "empty"] }
            }
            Compiler::Squeak if is_a("SortedCollection") => Self::Sorted,
            _ => Self::AreRight,
        }
    }

    pub fn marker(&self) -> Option<&str> {
        if let Self::Move { marker, .. } = self { Some(marker) } else { None }
    }

    /// The methods for a root below `outside` that has the methods `own`.
    pub fn methods<'t>(&'t self, lower: &Lower<'t, '_>, outside: &'t str, own: &[Method]) -> Vec<Method<'t>> {
        let build = lower.build;
        match self {
            Self::Move { marker, selectors } if position(own, false, "copyEmpty:").is_none() => {
                let marking = |selector: &&'static str| {
                    let (pattern, send) = lower.forwarding(selector);
                    let lines = [
                        line(build.assign(marker, name("true"))),
                        answer(build.send(name("super"), &[send])),
                    ];
                    build.method(false, pattern, CATEGORY, &lines)
                };
                let is_used = |selector: &&&str| {
                    !matches!(**selector, "deepCopy" | "empty") || lower.whole.program.mentions(selector)
                };
                selectors
                    .iter()
                    .filter(is_used)
                    .map(marking)
                    .chain(copy_empty(lower, marker, outside))
                    .collect()
            }
            Self::Sorted => {
                let copy = build.send(name("self"), &[unary("shallowCopy"), unary("postCopy")]);
                vec![build.method(false, Form::Unary("copy"), CATEGORY, &[answer(copy)])]
            }
            _ => Vec::new(),
        }
    }
}

/// `copyEmpty:`, and the class method by which it gets past the initial values.
fn copy_empty<'t>(lower: &Lower<'t, '_>, marker: &'t str, outside: &'t str) -> [Method<'t>; 2] {
    let (build, names) = (lower.build, &lower.whole.names);
    let (pattern, copy_empty) = lower.forwarding("copyEmpty:");
    let [size, copy, index] = ["aSize", "aCopy", "anIndex"].map(|stem| build.text(&names.local(stem)));
    let bare = build.text(&names.unmentioned("uninitialized"));
    let send = |receiver, parts: &[_]| build.send(receiver, &[build.keyword(parts)]);

    let class = build.send(name("self"), &[unary("class")]);
    let mut lines = vec![
        build.when(name(marker), "ifNil", &[answer(build.send(name("super"), &[copy_empty]))]),
        line(build.assign(marker, name("nil"))),
        line(build.assign(copy, send(class, &[(bare, name(size))]))),
    ];
    if names.system().inherits_from(outside, "SortedCollection") {
        lines.push(line(send(name(copy), &[("setSortBlock", name("sortBlock"))])));
    }
    let first =
        build.send(name(outside), &[unary("instSize"), message(Form::Binary("+", node(Kind::Integer("1"))))]);
    let value = send(name("self"), &[("instVarAt", name(index))]);
    let carry =
        build.block(&[index], &[line(send(name(copy), &[("instVarAt", name(index)), ("put", value)]))]);
    lines.push(line(send(first, &[("to", build.send(class, &[unary("instSize")])), ("do", carry)])));
    lines.push(answer(name(copy)));

    let mut method = build.method(false, pattern, CATEGORY, &lines);
    method.body.temporaries = build.slice(&[copy]);
    method.comment = Some("A copy that I grow into, or that is to equal me, takes my variables along.");
    let allocate = answer(send(name("super"), &[("new", name(size))]));
    [method, build.method(true, Form::Keyword(build.slice(&[(bare, size)])), "private", &[allocate])]
}
