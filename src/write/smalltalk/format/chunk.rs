//! The chunk format of file-outs, in which `!` ends each do-it and method.

use super::definition::{self, Manner};
use crate::write::smalltalk::marks::Subject;
use crate::write::smalltalk::output::Output;
use crate::write::smalltalk::spell;
use crate::write::smalltalk::tree::{Class, Method};

/// Ends the chunk that the last line belongs to.
pub fn end(out: &mut Output) {
    while out.text.ends_with('\n') {
        out.text.pop();
    }
    out.raw("!\n");
}

/// Makes the class, if this is no extension. It stands alone in its chunk, as Pharo requires.
pub fn definition(out: &mut Output, class: &Class) {
    let Some(definition) = &class.definition else { return };
    notes(out, class.preface);
    out.paragraph();
    in_namespace(out, class, |out| definition::write(out, class, definition, Manner::Chunks));
}

/// Runs `write` between chunks that make the namespace of a class current, and that put it back.
fn in_namespace(out: &mut Output, class: &Class, write: impl FnOnce(&mut Output)) {
    let Some(path) = class.namespace else { return write(out) };
    out.paragraph();
    for space in path.split('.') {
        out.code(&format!("Namespace current: (Namespace current addSubspace: #{space})"));
        end(out);
    }
    write(out);
    out.code(&format!(
        "Namespace current: Namespace current{}",
        " superspace".repeat(path.split('.').count())
    ));
    end(out);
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
    if !class.methods.is_empty() || class.definition.is_some_and(|definition| definition.comment.is_some()) {
        in_namespace(out, class, |out| members(out, class));
    }
}

fn members(out: &mut Output, class: &Class) {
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
    let same_section = |a: &Method, b: &Method| (a.side, a.category.name()) == (b.side, b.category.name());
    for section in class.methods.chunk_by(same_section) {
        out.paragraph();
        let start = out.text.len();
        out.raw("!");
        let side = section[0].side.suffix();
        out.code(&format!("{}{side} methodsFor: {}", class.name, spell::string(section[0].category.name())));
        out.raw("!");
        out.mark(start, class.origin, || Subject::Word);
        for (index, method) in section.iter().enumerate() {
            out.raw(if index == 0 { "\n" } else { "\n\n" });
            out.method(&class.path(), method, "", None, 0);
            out.raw("!");
        }
        out.raw(" !\n");
    }
}
