//! A program, translated for a driver to load.

use std::rc::Rc;

use super::missing::{self, GlobalUse};
use super::redefinition::{self, Redefinition};
use super::sunit;
use super::trace::Trace;
use crate::ast::Side;
use crate::diagnostic::Diagnostic;
use crate::pipeline::{Error, Job, Options, Purpose, Target, Translation};
use crate::resolve::classes::Definition;
use crate::resolve::{Earlier, Program};
use crate::source::Source;
use crate::write::smalltalk::Driver;
use crate::write::smalltalk::lower::Names;

/// The class that runs programs inside the Smalltalk.
const DRIVER: Driver = Driver { class: "StcDriver", traces: false, judge: None };

pub struct Defined {
    /// As the source names it.
    pub path: String,
    /// As the image does.
    pub global: String,
    pub source: Source,
}

/// An instance method whose name is that of a test.
pub struct TestMethod {
    /// As the image names it.
    pub class: String,
    pub selector: String,
    pub source: Source,
}

/// A program in the two parts that a driver loads, one after the other.
pub struct Runnable {
    pub definitions: Rc<Translation>,
    pub statements: Rc<Translation>,
    pub classes: Vec<Defined>,
    pub test_methods: Vec<TestMethod>,
    pub(super) uses_sunit: bool,
    global_uses: Vec<GlobalUse>,
    pub(super) system_redefinitions: Vec<Redefinition>,
    /// Those that an earlier entry has defined too, as the image names them.
    pub redefined: Vec<String>,
    /// Its top-level variables, with those of earlier entries.
    variables: Vec<String>,
    words: Vec<String>,
    selectors: Vec<String>,
    pub warnings: Vec<Diagnostic>,
}

impl Runnable {
    /// Translates a whole program.
    pub fn new(sources: &[Source], options: &Options) -> Result<Self, Error> {
        Self::translate(&Job::new(sources, options, Purpose::Run(driver_for(options)))?)
    }

    /// Translates a program without its scripts.
    pub fn for_tests(sources: &[Source], options: &Options) -> Result<Self, Error> {
        let driver = Driver { judge: Some("StcTests"), ..driver_for(options) };
        Self::translate(&Job::new(sources, options, Purpose::Test(driver))?)
    }

    fn translate(job: &Job) -> Result<Self, Error> {
        let (runnable, warnings) = job.smalltalk(|assembler, reports| {
            let (program, names) = (assembler.lowering.program, &assembler.lowering.names);
            let dialect = assembler.settings.dialect;
            let [definitions, statements] =
                assembler.program(reports).map(|part| Rc::new(job.translation(part)));
            let assigned = program
                .bindings
                .variables
                .iter()
                .filter(|variable| variable.is_top_level() && !variable.is_free());
            let defined = program.classes.definitions.iter().filter(|own| !own.class.is_extension);
            let describe = |own: &Definition| Defined {
                path: own.path().into(),
                global: names.global(&own.path()).into(),
                source: job.source_at(own.class.span.start),
            };
            let again =
                (0..program.classes.definitions.len()).filter(|&definition| program.redefines(definition));
            Self {
                redefined: again.map(|definition| names.class(definition)).collect(),
                definitions,
                statements,
                classes: defined.map(describe).collect(),
                test_methods: test_methods(program, names, job),
                uses_sunit: sunit::is_used_by(program),
                global_uses: missing::global_uses(program, job, |name| dialect.system.always_has(name)),
                system_redefinitions: redefinition::redefinitions(program, job, dialect),
                variables: assigned.map(|variable| variable.name.into()).collect(),
                words: program.classes.words().map(String::from).collect(),
                selectors: program.session.iter().flat_map(|_| own_selectors(program)).collect(),
                warnings: Vec::new(),
            }
        })?;
        Ok(Self { warnings, ..runnable })
    }

    /// Adds to a `trace` of this program, which was translated from `sources`, its cause or what was probably meant.
    pub fn advise(&self, trace: &mut Trace, sources: &[Source], options: &Options) {
        redefinition::blame(trace, &self.system_redefinitions);
        missing::blame(trace, &self.global_uses);
        trace.seek_advice(|place, send| {
            Job::new(sources, options, Purpose::Translate).ok()?.advice(place, send)
        });
    }

    /// Whether there is more than comments in `statements`.
    pub fn has_statements(&self) -> bool {
        self.statements.map.has_words()
    }
}

fn driver_for(options: &Options) -> Driver {
    // Squeak knows no lines, so each statement tells the driver when it starts.
    Driver { traces: options.target == Target::Squeak, ..DRIVER }
}

fn test_methods(program: &Program, names: &Names, job: &Job) -> Vec<TestMethod> {
    let is_test = |selector: &str| {
        selector.get(.."test".len()).is_some_and(|start| start.eq_ignore_ascii_case("test"))
            && !selector.contains(':')
    };
    let paths = program.class_paths();
    (0..paths.len())
        .flat_map(|definition| program.defined_methods(definition))
        .filter(|method| method.home.side == Side::Instance && is_test(&method.selector))
        .map(|method| TestMethod {
            class: names.global(&paths[method.home.definition]).into(),
            source: job.source_at(method.span().start),
            selector: method.selector,
        })
        .collect()
}

fn own_selectors(program: &Program) -> impl Iterator<Item = String> {
    let methods =
        (0..program.classes.definitions.len()).flat_map(|definition| program.defined_methods(definition));
    methods.map(|method| method.selector)
}

/// Translates one entry after another, so that their variables last.
pub struct Session {
    pub options: Options,
    pub earlier: Earlier,
    /// Those of all entries, the latest first.
    global_uses: Vec<GlobalUse>,
    system_redefinitions: Vec<Redefinition>,
}

impl Session {
    pub fn new(options: Options) -> Self {
        Self {
            options,
            earlier: Earlier::default(),
            global_uses: Vec::new(),
            system_redefinitions: Vec::new(),
        }
    }

    pub fn translate(&mut self, source: Source) -> Result<Runnable, Error> {
        let entry =
            Runnable::translate(&Job::new(&[source], &self.options, Purpose::Entry(DRIVER, &self.earlier))?)?;
        self.earlier.variables.clone_from(&entry.variables);
        self.earlier.classes.extend(entry.classes.iter().map(|class| class.path.clone()));
        self.earlier.words.extend(entry.words.iter().cloned());
        self.earlier.selectors.extend(entry.selectors.iter().cloned());
        self.global_uses.splice(..0, entry.global_uses.iter().cloned());
        self.system_redefinitions.splice(..0, entry.system_redefinitions.iter().cloned());
        Ok(entry)
    }

    pub fn advise(&self, trace: &mut Trace) {
        redefinition::blame(trace, &self.system_redefinitions);
        missing::blame(trace, &self.global_uses);
        trace.seek_advice(|place, send| {
            let purpose = Purpose::Entry(DRIVER, &self.earlier);
            Job::new(std::slice::from_ref(place.source()), &self.options, purpose).ok()?.advice(place, send)
        });
    }
}
