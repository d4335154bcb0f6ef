//! Classes as plain statements, for pasting into a Workspace.
//!
//! A Workspace compiles all its text before it runs any, so no new class can be named directly.

use super::definition::{self, Manner};
use crate::write::smalltalk::output::Output;
use crate::write::smalltalk::spell;
use crate::write::smalltalk::tree::Class;

pub fn look_up(out: &Output, class: &str) -> String {
    Manner::Together.name(out, class)
}

pub fn definition(out: &mut Output, class: &Class) {
    for note in class.preface.iter().chain(class.notes) {
        out.paragraph();
        out.comment(note, 0);
    }
    let Some(definition) = &class.definition else { return };
    out.paragraph();
    definition::write(out, class, definition, Manner::Together);
    if let Some(comment) = definition.comment.map(spell::string) {
        let message = if out.settings.dialect.has_class_builder {
            format!("comment: {comment}")
        } else {
            format!("classComment: {comment} stamp: ''")
        };
        out.code(&format!("{} {message}.\n", look_up(out, class.name)));
    }
}

pub fn methods(out: &mut Output, class: &Class) {
    for method in class.methods {
        let mut source = Output::new(out.settings);
        source.method(class.name, method, "", None, 0);
        let side = method.side.suffix();
        out.paragraph();
        out.code(&format!("{}{side} compile: {}", look_up(out, class.name), spell::string(&source.text)));
        out.code(&format!(" classified: {}.\n", spell::string(method.category.name())));
    }
}
