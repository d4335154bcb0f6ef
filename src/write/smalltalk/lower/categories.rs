//! The category that a Smalltalker would file a method under, judged by its name and its last line.

use crate::ast::{ExprKind, Method, Side, StatementKind};
use crate::resolve::classes::Definition;
use crate::resolve::message::{Signature, first_part};

pub const NONE: &str = "as yet unclassified";

/// Categories, each with the first words of the selectors that belong there.
const BY_FIRST_WORD: [(&str, &[&str]); 11] = [
    ("initialization", &["initialize", "init"]),
    ("testing", &["is", "has", "can", "not", "includes", "contains"]),
    ("printing", &["print", "display", "store"]),
    ("comparing", &["hash", "compare", "equals"]),
    ("converting", &["as"]),
    ("copying", &["copy", "post"]),
    ("adding", &["add"]),
    ("removing", &["remove"]),
    ("enumerating", &["do", "collect", "select", "reject", "detect", "inject"]),
    ("visiting", &["visit"]),
    ("accessing", &["at", "get", "set", "size"]),
];

/// `outside` is the first class above the method's that the program does not define.
pub fn guess<'a>(
    definition: &Definition<'a>,
    side: Side,
    method: &Method<'a>,
    outside: &str,
) -> &'static str {
    let (name, signature) = (first_part(method.name.text), definition.signature(side, method));
    let word = &name[..name.find(|c: char| !c.is_ascii_lowercase()).unwrap_or(name.len())];
    let is_unary = matches!(signature, Signature::Unary(_));
    match (side, signature) {
        (_, Signature::Binary("=" | "~=" | "<" | ">" | "<=" | ">=")) => "comparing",
        (_, Signature::Binary("+" | "-" | "*" | "/" | "//" | "\\\\" | "%" | "**")) => "arithmetic",
        (_, Signature::Binary(_)) => "operations",
        (Side::Class, _) if name == "initialize" => "class initialization",
        (Side::Class, _) if matches!(word, "new" | "constructor") || makes_instance(definition, method) => {
            "instance creation"
        }
        (Side::Instance, _) if outside == "TestCase" && is_unary && word == "test" => "tests",
        (Side::Instance, _) if matches!(name, "setUp" | "tearDown") => "running",
        _ if name.ends_with("Do") => "enumerating",
        _ => match BY_FIRST_WORD.iter().find(|(_, words)| words.contains(&word)) {
            Some((category, _)) => category,
            None if is_accessor(method) => "accessing",
            None => "operations",
        },
    }
}

/// Whether a method sends `new` to its own class, or calls that.
fn makes_instance(definition: &Definition, method: &Method) -> bool {
    let code = method.block.statements.iter().flat_map(|statement| statement.expressions());
    code.flat_map(|expr| expr.descendants()).any(|expr| {
        let ExprKind::Chain(chain) = expr.kind() else { return false };
        let is_own = |name: &str| matches!(name, "self" | "super") || name == definition.class.name.text;
        chain.head.name().is_some_and(|name| is_own(name.text))
            && chain.links[0]
                .message()
                .is_some_and(|(selector, _)| matches!(selector, "" | "new" | "basicNew"))
    })
}

/// Whether a method only answers something, or only assigns its argument.
fn is_accessor(method: &Method) -> bool {
    let [only] = method.block.statements else { return false };
    match (&only.kind, method.block.parameters) {
        (StatementKind::Return(_), []) => true,
        (StatementKind::Expr(expr), [_]) => {
            matches!(expr.kind(), ExprKind::Assignment(own) if own.value.name().is_some())
        }
        _ => false,
    }
}
