//! Classes as plain statements, for pasting into a Workspace.
//!
//! A Workspace compiles all its text before it runs any, so no new class can be named directly.

use super::output::Output;
use super::tree::Class;
use super::{chunk, spell};

pub fn look_up(out: &Output, class: &str) -> String {
    format!("(Smalltalk at: {})", spell::symbol(class, out.style.dialect))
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
    chunk::subclass_message(out, &superclass, class, definition);
    out.raw(".\n");
    if let Some(comment) = definition.comment {
        out.code(&format!(
            "{} classComment: {} stamp: ''.\n",
            look_up(out, class.name),
            spell::string(comment)
        ));
    }
}

pub fn methods(out: &mut Output, class: &Class) {
    for method in class.methods {
        let mut source = Output::new(out.style);
        source.method(class.name, method, "", None, 0);
        let side = if method.class_side { " class" } else { "" };
        out.paragraph();
        out.code(&format!("{}{side} compile: {}", look_up(out, class.name), spell::string(&source.text)));
        out.code(&format!(" classified: {}.\n", spell::string(method.category)));
    }
}
