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

use bumpalo::Bump;

use crate::diagnostic::catalogue::targets as errors;
use crate::diagnostic::{Report, has_error};
use crate::pipeline::options::{Options, Target};
use crate::resolve::Program;
use names::Names;
use runtime::Runtime;

/// What differs between the two languages, as data.
pub struct Language {
    name: &'static str,
    /// Words that no function or variable may be called, with spaces between them.
    reserved: &'static str,
    /// Whether an operator can be a function's name.
    spells_operator: fn(&str) -> bool,
    /// Whether `--rename` may give this name.
    is_function_name: fn(&str) -> bool,
    runtime: &'static str,
    /// The language's own globals that the runtime and literals use, or that serve as selectors.
    host_names: &'static str,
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
    /// The language of a target that is no Smalltalk, if all the options go with it.
    pub fn of(options: &Options) -> Result<&'static Self, String> {
        let language =
            if options.target == Target::Scheme { &scheme::SCHEME } else { &javascript::JAVASCRIPT };
        let is_usable = |name: &str| (language.is_function_name)(name) && !language.reserves(name);
        match options.renames.iter().find(|(_, name)| !is_usable(name)) {
            _ if options.ascii => Err("only Squeak and Pharo need ASCII".into()),
            _ if options.format.is_some() => {
                Err(format!("formats are for Smalltalk; {} has only one", language.name))
            }
            Some((_, name)) => Err(format!("`{name}` cannot be the name of a function in {}", language.name)),
            None => Ok(language),
        }
    }

    fn reserves(&self, name: &str) -> bool {
        self.reserved.split(' ').any(|word| word == name)
    }

    pub fn whole_runtime(&self) -> String {
        self.runtime.into()
    }

    pub fn translate(
        &'static self,
        program: &Program,
        options: &Options,
        reports: &mut Vec<Report>,
    ) -> Option<String> {
        let classes = program.classes.definitions.iter();
        reports.extend(
            classes.map(|definition| errors::class_needs_smalltalk(definition.class.name.span, self.name)),
        );
        if has_error(reports) {
            return None;
        }
        let runtime = Runtime::new(self);
        let names = Names::new(self, program, options, &runtime);
        let (mut text, mut arena) = (String::new(), Bump::new());
        let mut lowering = lower::Lowering::new(self, program, &names, options.prelude);
        (self.print)(&mut text, lowering.declarations(&arena), options.width);
        for file in program.files {
            for item in 0..=file.items.len() {
                arena.reset();
                let lines = lowering.item(file, item, &arena, reports);
                if !text.is_empty() && lines.first().is_some_and(|line| line.after_empty_line || item == 0) {
                    text.push('\n');
                }
                (self.print)(&mut text, lines, options.width);
            }
        }
        if options.prelude {
            text.insert_str(0, &runtime.parts(&lowering.called()));
        }
        text.insert_str(0, (self.heading)(&text));
        (!has_error(reports)).then_some(text)
    }
}
