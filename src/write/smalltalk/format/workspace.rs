//! Classes as plain statements, for pasting into a Workspace.
//!
//! A Workspace compiles all its text before it runs any, so no new class can be named directly.

use super::chunk;
use crate::write::smalltalk::output::Output;
use crate::write::smalltalk::spell;
use crate::write::smalltalk::tree::{Class, Definition};

pub fn look_up(out: &Output, class: &str) -> String {
    format!("(Smalltalk at: {})", spell::symbol(class, out.settings.dialect))
}

pub fn definition(out: &mut Output, class: &Class) {
    for note in class.preface.iter().chain(class.notes) {
        out.paragraph();
        out.comment(note, 0);
    }
    let Some(definition) = &class.definition else { return };
    out.paragraph();
    let superclass =
        if definition.superclass == "Object" { "Object".into() } else { look_up(out, definition.superclass) };
    let has_builder = out.settings.dialect.has_class_builder;
    if has_builder {
        builder(out, &superclass, class, definition);
    } else {
        chunk::subclass_message(out, &superclass, class, definition);
    }
    out.raw(".\n");
    if let Some(comment) = definition.comment.map(spell::string) {
        let message = if has_builder {
            format!("comment: {comment}")
        } else {
            format!("classComment: {comment} stamp: ''")
        };
        out.code(&format!("{} {message}.\n", look_up(out, class.name)));
    }
}

/// Pharo's `(Object << #Name) slots: {...}; package: '...'; install`.
fn builder(out: &mut Output, superclass: &str, class: &Class, definition: &Definition) {
    let dialect = out.settings.dialect;
    out.code(&format!("({superclass} << {})", spell::symbol(class.name, dialect)));
    for (keyword, names) in
        [("slots", definition.instance_variables), ("sharedVariables", definition.class_variables)]
    {
        if !names.is_empty() {
            let symbols: Vec<_> = names.iter().map(|name| spell::symbol(name, dialect)).collect();
            out.line(1);
            out.code(&format!("{keyword}: {{{}}};", symbols.join(". ")));
        }
    }
    out.line(1);
    out.code(&format!("package: {};", spell::string(class.package)));
    out.line(1);
    out.raw("install");
}

pub fn methods(out: &mut Output, class: &Class) {
    for method in class.methods {
        let mut source = Output::new(out.settings);
        source.method(class.name, method, "", None, 0);
        let side = method.side.suffix();
        out.paragraph();
        out.code(&format!("{}{side} compile: {}", look_up(out, class.name), spell::string(&source.text)));
        out.code(&format!(" classified: {}.\n", spell::string(method.category)));
    }
}
