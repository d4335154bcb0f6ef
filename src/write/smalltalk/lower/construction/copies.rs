//! Keeps a subclass's variables where a stock collection would lose them.
//!
//! A copy has the values of the original. Any other collection that is made from it, by `select:` or
//! `,`, is a new instance with initial values of its own.

use super::methods::position;
use crate::ast::Side;
use crate::write::smalltalk::build::{answer, line, message, name, node, unary};
use crate::write::smalltalk::dialect::{Compiler, Dialect};
use crate::write::smalltalk::lower::Lower;
use crate::write::smalltalk::tree::{Expr, Form, Kind, Line, Method};

const CATEGORY: &str = "copying";

#[derive(Default)]
pub enum Copies {
    #[default]
    AreRight,
    /// gst grows a collection by making it become a `copyEmpty:` of itself, and copies a hashed one
    /// that way too. Those `selectors` set the `marker`, by which `copyEmpty:` tells them from the rest.
    Move { marker: String, selectors: &'static [&'static str] },
    /// Squeak 3.8 copies an OrderedCollection by making a new one.
    Rebuilt,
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
            Compiler::Squeak if is_a("OrderedCollection") => Self::Rebuilt,
            _ => Self::AreRight,
        }
    }

    pub fn marker(&self) -> Option<&str> {
        if let Self::Move { marker, .. } = self { Some(marker) } else { None }
    }

    /// The methods for a root below the class `stock` that has the methods `own`.
    pub fn methods<'t>(&'t self, lower: &Lower<'t, '_>, stock: &'t str, own: &[Method]) -> Vec<Method<'t>> {
        let build = lower.build;
        match self {
            Self::Move { marker, selectors } if position(own, Side::Instance, "copyEmpty:").is_none() => {
                let marking = |selector: &&'static str| {
                    let (pattern, send) = lower.forwarding(selector);
                    let lines = [
                        line(build.assign(marker, name("true"))),
                        answer(build.send(name("super"), &[send])),
                    ];
                    build.method(Side::Instance, pattern, CATEGORY, &lines)
                };
                let is_used = |selector: &&&str| {
                    !matches!(**selector, "deepCopy" | "empty") || lower.whole.program.mentions(selector)
                };
                selectors
                    .iter()
                    .filter(is_used)
                    .map(marking)
                    .chain(copy_empty(lower, marker, stock))
                    .collect()
            }
            Self::Rebuilt => vec![copy(lower)],
            _ => Vec::new(),
        }
    }
}

/// Gives `copy` the values of the receiver's instance variables, from the one at `first` on.
fn carry_variables<'t>(lower: &Lower<'t, '_>, first: Expr<'t>, copy: &'t str) -> Line<'t> {
    let (build, index) = (lower.build, lower.build.text(&lower.whole.names.local("anIndex")));
    let value = build.tell(name("self"), &[("instVarAt", name(index))]);
    let carry =
        build.block(&[index], &[line(build.tell(name(copy), &[("instVarAt", name(index)), ("put", value)]))]);
    line(build.tell(
        first,
        &[("to", build.send(name("self"), &[unary("class"), unary("instSize")])), ("do", carry)],
    ))
}

fn copy<'t>(lower: &Lower<'t, '_>) -> Method<'t> {
    let (build, copy) = (lower.build, lower.build.text(&lower.whole.names.local("aCopy")));
    let elements = build.send(name("array"), &[unary("copy")]);
    let lines = [
        line(build.assign(copy, build.send(name("self"), &[unary("class"), unary("basicNew")]))),
        carry_variables(lower, node(Kind::Integer("1")), copy),
        line(build.tell(name(copy), &[("instVarNamed", node(Kind::String("array"))), ("put", elements)])),
        answer(build.send(name(copy), &[unary("postCopy")])),
    ];
    let mut method = build.method(Side::Instance, Form::Unary("copy"), CATEGORY, &lines);
    method.body.temporaries = build.slice(&[copy]);
    method
}

/// `copyEmpty:`, and the class method by which it gets past the initial values.
fn copy_empty<'t>(lower: &Lower<'t, '_>, marker: &'t str, stock: &'t str) -> [Method<'t>; 2] {
    let (build, names) = (lower.build, &lower.whole.names);
    let (pattern, copy_empty) = lower.forwarding("copyEmpty:");
    let [size, copy] = ["aSize", "aCopy"].map(|stem| build.text(&names.local(stem)));
    let bare = build.text(&names.unmentioned("uninitialized"));

    let class = build.send(name("self"), &[unary("class")]);
    let mut lines = vec![
        build.when(name(marker), "ifNil", &[answer(build.send(name("super"), &[copy_empty]))]),
        line(build.assign(marker, name("nil"))),
        line(build.assign(copy, build.tell(class, &[(bare, name(size))]))),
    ];
    if names.system().inherits_from(stock, "SortedCollection") {
        lines.push(line(build.tell(name(copy), &[("setSortBlock", name("sortBlock"))])));
    }
    let first = build.send(
        name(lower.full_name(stock)),
        &[unary("instSize"), message(Form::Binary("+", node(Kind::Integer("1"))))],
    );
    lines.push(carry_variables(lower, first, copy));
    lines.push(answer(name(copy)));

    let mut method = build.method(Side::Instance, pattern, CATEGORY, &lines);
    method.body.temporaries = build.slice(&[copy]);
    method.comment = Some("A copy that I grow into, or that is to equal me, takes my variables along.");
    let allocate = answer(build.tell(name("super"), &[("new", name(size))]));
    [method, build.method(Side::Class, Form::Keyword(build.slice(&[(bare, size)])), "private", &[allocate])]
}
