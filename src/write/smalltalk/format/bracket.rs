//! GNU Smalltalk's class syntax: `Object subclass: Name [ ... ]`.

use crate::ast::Side;
use crate::write::smalltalk::marks::Subject;
use crate::write::smalltalk::output::Output;
use crate::write::smalltalk::spell;
use crate::write::smalltalk::tree::{Basis, Category, Class, Definition, Kind, Line, Method};

pub fn class(out: &mut Output, class: &Class) {
    for note in class.preface {
        out.paragraph();
        out.comment(note, 0);
    }
    out.paragraph();
    // gst makes a namespace that is missing, but only one level at a time.
    let spaces: Vec<&str> = class.namespace.iter().flat_map(|path| path.split('.')).collect();
    for (level, space) in spaces.iter().enumerate() {
        out.code(&format!("Namespace current: {space} ["));
        out.line(level + 1);
    }
    body(out, class, spaces.len() + 1);
    for level in (0..=spaces.len()).rev() {
        out.line(level);
        out.raw("]");
    }
    out.raw("\n");
}

/// All of a class but its closing bracket. Its members stand at `level`.
fn body(out: &mut Output, class: &Class, level: usize) {
    let start = out.text.len();
    out.code(&match class.definition.map(|definition| definition.basis) {
        Some(Basis::Superclass(superclass)) => format!("{superclass} subclass: {} [", class.name),
        Some(_) => format!("nil subclass: {} [", class.name),
        None => format!("{} extend [", class.name),
    });
    out.mark(start, class.origin, || Subject::Word);

    let head = out.text.len();
    for note in class.notes {
        out.line(level);
        out.comment(note, level);
    }
    class.definition.iter().for_each(|definition| attributes(out, class, definition, level));
    for method in class.methods {
        if out.text.len() > head {
            out.raw("\n");
        }
        member(out, class, method, level);
    }
    // These may use the methods.
    let values = class.definition.map_or(&[][..], |definition| definition.values);
    let later = &values[values.iter().take_while(|value| literal_target(value).is_some()).count()..];
    if !later.is_empty() {
        out.raw("\n");
        later.iter().for_each(|value| out.indented_statement(value, level));
    }
}

/// The variable that a line assigns a literal to.
fn literal_target<'t>(value: &Line<'t>) -> Option<&'t str> {
    let Kind::Assign(&(variable, value)) = value.statement?.expr.kind else { return None };
    value.is_literal().then_some(variable)
}

fn attributes(out: &mut Output, class: &Class, definition: &Definition, level: usize) {
    if !definition.instance_variables.is_empty() {
        out.line(level);
        out.variables(definition.instance_variables, level);
    }
    let shape = definition.shape.map(|shape| format!("<shape: #{}>", shape.name));
    let category = Some(format!("<category: {}>", spell::string(&class.category())));
    let comment = definition.comment.map(|text| format!("<comment: {}>", spell::string(text)));
    let pools = definition.pools.iter().map(|pool| format!("<import: {pool}>"));
    for line in [shape, category, comment].into_iter().flatten().chain(pools) {
        out.line(level);
        out.code(&line);
    }
    for &variable in definition.class_variables {
        let mut literals = definition.values.iter().take_while(|value| literal_target(value).is_some());
        match literals.find(|value| literal_target(value) == Some(variable)) {
            Some(value) => out.indented_statement(value, level),
            None => {
                out.line(level);
                out.code(&format!("{variable} := nil."));
            }
        }
    }
    if !definition.class_instance_variables.is_empty() {
        out.line(level);
        out.code(&format!("{} class [", class.name));
        out.line(level + 1);
        out.variables(definition.class_instance_variables, level + 1);
        out.line(level);
        out.raw("]");
    }
}

fn member(out: &mut Output, class: &Class, method: &Method, level: usize) {
    out.line(level);
    if method.side == Side::Class {
        // Between its brackets, gst looks for the class from its own namespace.
        out.code(&format!("{} class >> ", class.name.rsplit('.').next().unwrap_or(class.name)));
    }
    let category = match method.category {
        Category::Needed(name) => Some(format!("<category: {}>", spell::string(name))),
        Category::Guessed(_) => None,
    };
    out.method(&class.path(), method, " [", category.as_deref(), level);
    out.line(level);
    out.raw("]");
}
