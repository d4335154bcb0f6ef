//! What the dialect would reject in a program that is right as C-Smalltalk.

use super::names::capitalise;
use crate::ast::{FieldKind, is_capitalised, is_path};
use crate::diagnostic::Report;
use crate::diagnostic::catalogue::{lints, targets as errors};
use crate::resolve::classes::{Definition, enclosing_namespaces};
use crate::resolve::lints::out_of_reach;
use crate::resolve::message::Signature;
use crate::resolve::{Program, Sightings};
use crate::write::smalltalk::dialect::{Compiler, Dialect};
use crate::write::smalltalk::{Settings, is_folder_name};

pub fn check(program: &Program, settings: &Settings, reports: &mut Vec<Report>) {
    let dialect = settings.dialect;
    hidden_top_level(program, dialect, reports);
    sightings(program, settings, reports);
    out_of_reach(program, |name| dialect.system.has_with_index(name, settings.index), reports);
    for definition in &program.classes.definitions {
        reports.extend(namespace_that_is_class(program, definition, dialect));
        attributes(definition, settings, reports);
        let (class, name) = (definition.class, definition.class.name);
        if class.is_extension {
        } else if dialect.is_strict_about_case && !is_capitalised(name.text) && !definition.is_exact() {
            reports.push(errors::lower_case_class(
                name.span,
                name.text,
                dialect.name,
                &capitalise(name.text),
            ));
        } else if dialect.system.has(&definition.path())
            && !dialect.spare_classes.contains(&name.text)
            && !definition.is_exact()
        {
            reports.push(lints::system_class(name.span, name.text, dialect.name));
        }
        for (side, method) in class.methods() {
            let signature = definition.signature(side, method);
            if let Signature::Binary(operator) = signature
                && !(dialect.spells_operator)(operator)
                && !definition.is_exact()
            {
                reports.push(errors::unspellable_selector(method.name.span, operator, dialect.name));
            }
            if let Some(when) = when_inlined(&signature, dialect.compiler).filter(|_| !definition.is_exact())
            {
                reports.push(lints::never_sent(method.name.span, &signature.to_string(), dialect.name, when));
            }
        }
    }
}

fn sightings(program: &Program, settings: &Settings, reports: &mut Vec<Report>) {
    let (dialect, Sightings { paths, verbatim, .. }) = (settings.dialect, &program.bindings.sightings);
    if !dialect.has_namespaces {
        reports.extend(paths.iter().map(|&span| errors::no_namespaces(span, dialect.name)));
    }
    for &span in &program.bindings.sightings.streams {
        let (name, is_exact) = (program.text(span), program.files[program.file_at(span.start)].is_exact());
        if !dialect.lower_case_globals.contains(&name) {
            reports.push(match is_exact {
                true => lints::undeclared_in_exact_file(span, name),
                false => errors::no_standard_streams(span, name, dialect.name),
            });
        }
    }
    if settings.ascii {
        reports.extend(
            verbatim
                .iter()
                .filter(|&&span| !program.text(span).is_ascii())
                .map(|&span| errors::beyond_ascii(span)),
        );
    }
}

fn attributes(definition: &Definition, settings: &Settings, reports: &mut Vec<Report>) {
    let (dialect, own) = (settings.dialect, &definition.attributes);
    let namespace = own.namespace.iter().chain(own.pools.iter().filter(|pool| is_path(pool.text))).next();
    let traits = own.is_trait.or(own.uses.iter().chain(&own.class_uses).next().map(|word| word.span));
    let package = own.package.filter(|package| settings.is_tonel() && !is_folder_name(package.text));
    reports.extend(
        namespace
            .filter(|_| !dialect.has_namespaces)
            .map(|word| errors::no_namespaces(word.span, dialect.name)),
    );
    reports.extend(traits.filter(|_| !dialect.has_traits).map(|span| errors::no_traits(span, dialect.name)));
    reports.extend(package.map(|package| errors::bad_package(package.span)));

    let Some(written) = own.shape else { return };
    let mut variables = definition.class.fields().filter(|&(kind, _)| kind == FieldKind::Instance);
    match (dialect.shape(written.text), variables.next()) {
        (None, _) => {
            let known: Vec<_> = dialect.shapes.iter().map(|shape| shape.name).collect();
            reports.push(errors::unknown_shape(written.span, written.text, dialect.name, &known));
        }
        (Some(shape), Some((_, variable))) if !shape.allows_variables => {
            reports.push(errors::variables_beside_bits(variable.name.span, shape.name, dialect.name));
        }
        _ => {}
    }
}

fn namespace_that_is_class(program: &Program, definition: &Definition, dialect: &Dialect) -> Option<Report> {
    let written = definition.attributes.namespace.filter(|_| dialect.has_namespaces)?;
    let is_class =
        |path: &&str| program.classes.find(path).is_some() || dialect.system.inherits_from(path, "Object");
    let path = enclosing_namespaces(definition.namespace()).find(is_class)?;
    Some(lints::namespace_is_class(written.span, path))
}

/// A class names what is a variable at the top level, and no global.
fn hidden_top_level(program: &Program, dialect: &Dialect, reports: &mut Vec<Report>) {
    for (&name, &span) in &program.bindings.globals {
        let variable =
            program.bindings.top_level.get(name).map(|&index| &program.bindings.variables[index as usize]);
        let is_global = || program.bindings.made_globals.contains(name) || dialect.system.has(name);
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
