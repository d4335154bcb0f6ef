//! What the dialect would reject in a program that is right as C-Smalltalk.

use super::names::capitalise;
use crate::diagnostic::Report;
use crate::diagnostic::catalogue::{lints, targets as errors};
use crate::resolve::message::Signature;
use crate::resolve::{Program, is_capitalised};
use crate::write::smalltalk::Settings;
use crate::write::smalltalk::dialect::{Compiler, Dialect};

pub fn check(program: &Program, settings: &Settings, reports: &mut Vec<Report>) {
    let dialect = settings.dialect;
    hidden_top_level(program, dialect, reports);
    for definition in &program.classes.definitions {
        let (class, name) = (definition.class, definition.class.name);
        if class.is_extension {
        } else if dialect.is_strict_about_case && !is_capitalised(name.text) {
            reports.push(errors::lower_case_class(
                name.span,
                name.text,
                dialect.name,
                &capitalise(name.text),
            ));
        } else if dialect.system.has(name.text) && !dialect.spare_classes.contains(&name.text) {
            reports.push(lints::system_class(name.span, name.text, dialect.name));
        }
        for (side, method) in class.methods() {
            let signature = definition.signature(side, method);
            if let Signature::Binary(operator) = signature
                && !(dialect.spells_operator)(operator)
            {
                reports.push(errors::unspellable_selector(method.name.span, operator, dialect.name));
            }
            if let Some(when) = when_inlined(&signature, dialect.compiler) {
                reports.push(lints::never_sent(method.name.span, &signature.to_string(), dialect.name, when));
            }
        }
    }
}

/// A class names what is a variable at the top level, and no global.
fn hidden_top_level(program: &Program, dialect: &Dialect, reports: &mut Vec<Report>) {
    for (&name, &span) in &program.globals {
        let variable = program.top_level.get(name).map(|&index| &program.variables[index as usize]);
        let is_global = || program.made_globals.contains(name) || dialect.system.has(name);
        if let Some(variable) = variable.filter(|variable| !variable.is_free() && !is_global()) {
            // A variable of an earlier entry of a session has no place in this one.
            reports.push(lints::hidden_top_level(span, name, Some(variable.span).filter(|own| own.end > 0)));
        }
    }
}

/// If a compiler does without sending a message, the words that say when.
fn when_inlined(signature: &Signature, compiler: Compiler) -> Option<&'static str> {
    let (is_gst, with_block) = (compiler == Compiler::Gst, Some(" with a literal block"));
    match signature {
        Signature::Binary("==") => Some(""),
        Signature::Unary("isNil" | "notNil") if is_gst => Some(""),
        Signature::Unary("class") if compiler == Compiler::Squeak => Some(""),
        Signature::Keyword(keywords) => match keywords[..] {
            ["ifTrue" | "ifFalse" | "and" | "or"] | ["ifTrue", "ifFalse"] | ["ifFalse", "ifTrue"] => {
                with_block
            }
            ["to", "do"] | ["to", "by", "do"] => with_block,
            ["timesRepeat"] if compiler != Compiler::Squeak => with_block,
            ["ifNil" | "ifNotNil"] | ["ifNil", "ifNotNil"] | ["ifNotNil", "ifNil"] if !is_gst => with_block,
            ["caseOf"] | ["caseOf", "otherwise"] if !is_gst => Some(""),
            _ => None,
        },
        _ => None,
    }
}
