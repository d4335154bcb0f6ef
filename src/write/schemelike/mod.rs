//! The targets in which a send is a function call: JavaScript and Scheme.
//!
//! [`lower`] makes one [`tree`] of calls for both, with the [`names`] that a [`Language`] allows.
//! Each language has its own printer, and a [`runtime`] of which the used parts come first.

mod doc;
mod javascript;
mod lower;
mod names;
mod runtime;
mod scheme;
mod selectors;
mod tree;

use std::collections::BTreeSet;

use bumpalo::Bump;
use rustc_hash::FxHashMap;

use crate::ast::File;
use crate::cores::in_batches;
use crate::diagnostic::catalogue::targets as errors;
use crate::diagnostic::{Report, has_error};
use crate::resolve::Program;
use crate::resolve::sends::{self, arity};
pub use javascript::JAVASCRIPT;
use names::Names;
use runtime::{Called, Runtime};
pub use scheme::SCHEME;

/// What differs between the two languages, as data.
pub struct Language {
    pub name: &'static str,
    /// Words that no function or variable may be called, with spaces between them.
    reserved: &'static str,
    /// Whether an operator can be a function's name.
    spells_operator: fn(&str) -> bool,
    /// Whether `--rename` may give this name.
    is_function_name: fn(&str) -> bool,
    pub runtime: &'static str,
    /// The language's own globals that the runtime and literals use.
    host_names: &'static str,
    /// Its own functions that the runtime uses, or that serve as selectors.
    host_functions: &'static str,
    /// Whether a character can be part of a name in the runtime.
    is_name_character: fn(char) -> bool,
    /// The definition of a second name for a function.
    alias: fn(&str, &str) -> String,
    /// The function that a dictionary literal calls, if it needs one.
    dictionary: Option<&'static str>,
    /// Integers are doubles.
    rounds_integers: bool,
    /// The language itself evaluates arguments from left to right.
    orders_arguments: bool,
    /// Adds top-level lines to the text, at a width.
    print: fn(&mut String, &[tree::Line], usize),
    /// What has to come before a whole text.
    heading: fn(&str) -> &'static str,
}

impl Language {
    /// Whether `--rename` may give a function this name.
    pub fn allows_function(&self, name: &str) -> bool {
        (self.is_function_name)(name) && !self.reserves(name)
    }

    fn reserves(&self, name: &str) -> bool {
        self.reserved.split(' ').any(|word| word == name)
    }
}

pub struct Settings<'a> {
    pub language: &'static Language,
    /// Selectors, each with the name of the function that it is to call.
    pub renames: &'a [(String, String)],
    pub width: usize,
    /// The text starts with what it uses of the run-time.
    pub runtime: bool,
}

pub fn translate(program: &Program, settings: &Settings, reports: &mut Vec<Report>) -> Option<String> {
    let language = settings.language;
    let classes = program.classes.definitions.iter();
    reports.extend(
        classes.map(|definition| errors::class_needs_smalltalk(definition.class.name.span, language.name)),
    );
    if has_error(reports) {
        return None;
    }
    let runtime = Runtime::new(language);
    let names = Names::new(language, program, settings.renames, &runtime);
    let (mut text, mut has_dictionary) = (String::new(), false);
    let new_lowering = || lower::Lowering::new(language, program, &names, settings.runtime);
    (language.print)(&mut text, new_lowering().declarations(&Bump::new()), settings.width);
    for file in program.files {
        let places: Vec<u32> = (0..=file.items.len() as u32).collect();
        let write = |batch: &[u32]| Written::of(file, batch, new_lowering(), settings);
        in_batches(&places, file.text.all.len(), write, |own| {
            text += if text.is_empty() { own.text.trim_start_matches('\n') } else { &own.text };
            has_dictionary |= own.has_dictionary;
            reports.extend(own.reports);
        });
    }
    if settings.runtime {
        let dictionary = language
            .dictionary
            .filter(|_| has_dictionary)
            .map(|name| Called { name: name.into(), usual: name.into() });
        let called: BTreeSet<Called> = names.called().cloned().chain(dictionary).collect();
        text.insert_str(0, &runtime.parts(&Vec::from_iter(called)));
    }
    text.insert_str(0, (language.heading)(&text));
    (!has_error(reports)).then_some(text)
}

/// Warns of the sends for which the run-time has no function.
pub fn check_sends(program: &Program, settings: &Settings, reports: &mut Vec<Report>) {
    if !settings.runtime || !program.classes.definitions.is_empty() {
        return;
    }
    let runtime = Runtime::new(settings.language);
    let names = Names::new(settings.language, program, settings.renames, &runtime);
    let mut is_lacking: FxHashMap<String, bool> = FxHashMap::default();
    for file in 0..program.files.len() {
        program.each_send(file, |send| {
            let selector = send.selector();
            let lacks = || {
                let Called { name, usual } = &names.call(&selector).called;
                name == usual && runtime.most_arguments(name).is_none_or(|most| most < 1 + arity(&selector))
            };
            let is_function = !matches!(send.written, sends::Written::Call(_)) && !send.in_backquotes;
            if is_function && *is_lacking.entry(selector.to_string()).or_insert_with(lacks) {
                reports.push(errors::not_in_runtime(send.span(), &selector, settings.language.name));
            }
        });
    }
}

/// Some top-level items.
struct Written {
    text: String,
    has_dictionary: bool,
    reports: Vec<Report>,
}

impl Written {
    fn of<'a>(
        file: &'a File<'a>,
        items: &[u32],
        mut lowering: lower::Lowering<'a>,
        settings: &Settings,
    ) -> Self {
        let (mut text, mut reports, mut arena) = (String::new(), Vec::new(), Bump::new());
        // Printing several at once is faster.
        for run in items.chunks(16) {
            arena.reset();
            let mut lines = Vec::new();
            for &item in run {
                lines.extend_from_slice(lowering.item(file, item as usize, &arena, &mut reports));
            }
            if lines.first().is_some_and(|line| line.after_empty_line || run[0] == 0) {
                text.push('\n');
            }
            (settings.language.print)(&mut text, &lines, settings.width);
        }
        Self { text, has_dictionary: lowering.has_dictionary, reports }
    }
}
