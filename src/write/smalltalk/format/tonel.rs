//! Tonel version 1, Pharo's format of one file for each class.

use crate::write::smalltalk::output::Output;
use crate::write::smalltalk::spell;
use crate::write::smalltalk::tree::{Basis, Class, Definition, Method};

pub const PROPERTIES: &str = "{\n\t#format : #tonel\n}\n";

/// A STON symbol.
fn symbol(text: &str) -> String {
    match !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
        true => format!("#{text}"),
        false => format!("#{}", string(text)),
    }
}

fn string(text: &str) -> String {
    let text = text.replace('\\', "\\\\").replace('\'', "\\'").replace('\n', "\\n");
    // Pharo finds the end of a STON object by counting braces, even those in strings.
    match has_paired_braces(&text) {
        true => format!("'{text}'"),
        false => format!("'{}'", text.replace('{', "\\u007B").replace('}', "\\u007D")),
    }
}

fn has_paired_braces(text: &str) -> bool {
    let depth = text.chars().try_fold(0_usize, |depth, character| match character {
        '{' => Some(depth + 1),
        '}' => depth.checked_sub(1),
        _ => Some(depth),
    });
    depth == Some(0)
}

/// A file with the line ends that Tonel has. Pharo makes a CR of each again, in strings too.
pub fn with_line_feeds(text: String) -> String {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

fn head(class: &Class, definition: &Definition) -> String {
    let list =
        |names: &[&str]| (!names.is_empty()).then(|| format!("[\n\t\t'{}'\n\t]", names.join("',\n\t\t'")));
    let (kind, superclass) = match definition.basis {
        Basis::Superclass(superclass) => ("Class", Some(symbol(superclass))),
        Basis::Nil => ("Class", Some(symbol("nil"))),
        Basis::Trait => ("Trait", None),
    };
    let entries = [
        ("name", Some(symbol(class.name))),
        ("superclass", superclass),
        ("type", definition.shape.map(|shape| symbol(shape.tonel))),
        ("traits", definition.traits.map(|traits| string(traits.instance_side))),
        ("classTraits", definition.traits.map(|traits| string(traits.class_side))),
        ("instVars", list(definition.instance_variables)),
        ("classVars", list(definition.class_variables)),
        ("pools", list(definition.pools)),
        ("classInstVars", list(definition.class_instance_variables)),
        ("category", Some(symbol(&class.category()))),
        ("package", class.tag.map(|_| symbol(class.package))),
        ("tag", class.tag.map(symbol)),
    ];
    let lines: Vec<_> =
        entries.into_iter().filter_map(|(key, value)| Some(format!("\t#{key} : {}", value?))).collect();
    format!("{kind} {{\n{}\n}}\n", lines.join(",\n"))
}

pub fn package(name: &str) -> String {
    format!("Package {{ #name : {} }}\n", symbol(name))
}

/// Tonel has no place for a loose comment, so those join the class comment.
pub fn class(out: &mut Output, class: &Class) {
    let own = class.definition.as_ref().and_then(|definition| definition.comment);
    let comments: Vec<&str> =
        class.preface.iter().copied().chain(own).chain(class.notes.iter().copied()).collect();
    let comment = (!comments.is_empty()).then(|| comments.join("\n\n"));
    let mut methods: Vec<Method> = class.methods.to_vec();
    let first_comment;
    if let Some(definition) = &class.definition {
        if let Some(comment) = comment {
            out.code(&format!("{}\n", spell::comment(&format!("\n{comment}\n"))));
        }
        out.code(&head(class, definition));
    } else {
        out.code(&extension_head(class.name));
        // An extension has no comment at all, so its first method keeps the text.
        if let (Some(comment), Some(first)) = (comment, methods.first_mut()) {
            first_comment = first.comment.map_or(comment.clone(), |own| format!("{comment}\n\n{own}"));
            first.comment = Some(&first_comment);
        }
    }
    methods.sort_by_cached_key(|method| (method.side, method.pattern.to_string()));
    for method in &methods {
        let side = method.side.suffix();
        out.code(&method_head(&format!("{}{side}", class.name), method.category.name()));
        out.method(class.name, method, " [", None, 0);
        out.raw("\n]\n");
    }
}

/// A method whose text is written already. `class` may end in ` class`.
pub fn written_method(class: &str, category: &str, pattern: &str, body: &str) -> String {
    format!("{}{pattern} [\n{body}\n]\n", method_head(class, category))
}

fn method_head(class: &str, category: &str) -> String {
    format!("\n{{ #category : {} }}\n{class} >> ", symbol(category))
}

pub fn extension_head(class: &str) -> String {
    format!("Extension {{ #name : {} }}\n", symbol(class))
}
