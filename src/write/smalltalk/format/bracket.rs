//! GNU Smalltalk's class syntax: `Object subclass: Name [ ... ]`.

use crate::ast::Side;
use crate::write::smalltalk::marks::Subject;
use crate::write::smalltalk::output::Output;
use crate::write::smalltalk::spell;
use crate::write::smalltalk::tree::Class;

pub fn class(out: &mut Output, class: &Class) {
    for note in class.preface {
        out.paragraph();
        out.comment(note, 0);
    }
    out.paragraph();
    let start = out.text.len();
    out.code(&match &class.definition {
        Some(definition) => format!("{} subclass: {} [", definition.superclass, class.name),
        None => format!("{} extend [", class.name),
    });
    out.mark(start, class.origin, || Subject::Word);

    let head = out.text.len();
    for note in class.notes {
        out.line(1);
        out.comment(note, 1);
    }
    if let Some(definition) = &class.definition {
        if !definition.instance_variables.is_empty() {
            out.line(1);
            out.variables(definition.instance_variables, 1);
        }
        let shape = definition.inherits_shape.then(|| "<shape: #inherit>".into());
        let category = Some(format!("<category: {}>", spell::string(class.package)));
        let comment = definition.comment.map(|text| format!("<comment: {}>", spell::string(text)));
        let variables = definition.class_variables.iter().map(|name| format!("{name} := nil."));
        for line in [shape, category, comment].into_iter().flatten().chain(variables) {
            out.line(1);
            out.code(&line);
        }
    }
    for method in class.methods {
        if out.text.len() > head {
            out.raw("\n");
        }
        out.line(1);
        if method.side == Side::Class {
            out.code(&format!("{} class >> ", class.name));
        }
        // The category tells which package an extension belongs to.
        let category =
            class.definition.is_none().then(|| format!("<category: {}>", spell::string(method.category)));
        out.method(class.name, method, " [", category.as_deref(), 1);
        out.line(1);
        out.raw("]");
    }
    out.raw("\n]\n");
}
