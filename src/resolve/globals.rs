//! Recognises the code with which a program makes a global.

use super::message::keywords;
use crate::ast::{Chain, Expr, ExprKind, Link, LinkKind};

/// The name in `Smalltalk.at('Name', put: value)` and its other spellings.
pub fn stored_by<'a>(receiver: &Expr, link: &Link<'a>) -> Option<&'a str> {
    let (selector, arguments @ [key, _]) = link.message()? else { return None };
    let stores = || keywords(selector, arguments).any(|keyword| matches!(keyword, "put" | "ifAbsentPut"));
    key_of_smalltalk(receiver, &key.value).filter(|_| stores())
}

/// The name in `Smalltalk['Name']`.
pub fn indexed_by<'a>(target: &Expr<'a>) -> Option<&'a str> {
    match target.kind() {
        ExprKind::Chain(chain @ Chain { links: [Link { kind: LinkKind::Index(key), .. }], .. }) => {
            key_of_smalltalk(&chain.head, key)
        }
        _ => None,
    }
}

fn key_of_smalltalk<'a>(receiver: &Expr, key: &Expr<'a>) -> Option<&'a str> {
    match (receiver.kind(), key.kind()) {
        (ExprKind::Name(name), ExprKind::Symbol(key)) if name.text == "Smalltalk" => Some(key),
        _ => None,
    }
}
