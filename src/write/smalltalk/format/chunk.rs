//! The chunk format of file-outs, in which `!` ends each do-it and method.

use crate::write::smalltalk::marks::Subject;
use crate::write::smalltalk::output::Output;
use crate::write::smalltalk::spell;
use crate::write::smalltalk::tree::{Class, Definition, Method};

/// Ends the chunk that the last line belongs to.
pub fn end(out: &mut Output) {
    while out.text.ends_with('\n') {
        out.text.pop();
    }
    out.raw("!\n");
}

/// The message that makes a class, for `superclass` to receive.
pub(super) fn subclass_message(out: &mut Output, superclass: &str, class: &Class, definition: &Definition) {
    let start = out.text.len();
    out.code(&format!("{superclass} subclass: {}", spell::symbol(class.name, out.settings.dialect)));
    for (keyword, value) in [
        ("instanceVariableNames", definition.instance_variables.join(" ").as_str()),
        ("classVariableNames", &definition.class_variables.join(" ")),
        ("poolDictionaries", ""),
        ("category", class.package),
    ] {
        out.line(1);
        out.code(&format!("{keyword}: {}", spell::string(value)));
    }
    out.mark(start, class.origin, || Subject::Word);
}

/// Makes the class, if this is no extension. It stands alone in its chunk, as Pharo requires.
pub fn definition(out: &mut Output, class: &Class) {
    let Some(definition) = &class.definition else { return };
    notes(out, class.preface);
    out.paragraph();
    subclass_message(out, definition.superclass, class, definition);
    end(out);
    if definition.inherits_shape {
        out.code(&format!("{} shape: #inherit", class.name));
        end(out);
    }
}

fn notes(out: &mut Output, notes: &[&str]) {
    for note in notes {
        out.paragraph();
        out.comment(note, 0);
        end(out);
    }
}

/// The class comment and the methods.
pub fn contents(out: &mut Output, class: &Class) {
    notes(out, if class.definition.is_some() { &[] } else { class.preface });
    notes(out, class.notes);
    if let Some(comment) = class.definition.as_ref().and_then(|definition| definition.comment) {
        out.paragraph();
        if out.settings.dialect.stamps_comments {
            out.raw(&format!("!{} commentStamp: '' prior: 0!\n", class.name));
            out.code(comment);
        } else {
            out.code(&format!("{} comment: {}", class.name, spell::string(comment)));
        }
        out.raw("!\n");
    }
    let same_section = |a: &Method, b: &Method| (a.side, a.category) == (b.side, b.category);
    for section in class.methods.chunk_by(same_section) {
        out.paragraph();
        let start = out.text.len();
        out.raw("!");
        let side = section[0].side.suffix();
        out.code(&format!("{}{side} methodsFor: {}", class.name, spell::string(section[0].category)));
        out.raw("!");
        out.mark(start, class.origin, || Subject::Word);
        for (index, method) in section.iter().enumerate() {
            out.raw(if index == 0 { "\n" } else { "\n\n" });
            out.method(class.name, method, "", None, 0);
            out.raw("!");
        }
        out.raw(" !\n");
    }
}
