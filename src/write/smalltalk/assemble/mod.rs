//! Puts lowered and printed pieces together into whole files, in the order in which they must load.

mod do_its;
mod late_requirement;
mod project;
mod script;

use bumpalo::Bump;

use crate::ast::is_capitalised;
use crate::cores;
use crate::diagnostic::Report;
use crate::diagnostic::catalogue::lints;
use crate::resolve::{Inherited, Load};
use crate::source::Span;
use crate::write::smalltalk::footprint::{Footprint, stack_height};
use crate::write::smalltalk::format::{bracket, chunk, workspace};
use crate::write::smalltalk::lower::{FOR_SUBCLASS, Initializer, Lowering};
use crate::write::smalltalk::output::Output;
use crate::write::smalltalk::prelude::{self, Uses};
use crate::write::smalltalk::spell;
use crate::write::smalltalk::tree::{Class, Line};
use crate::write::smalltalk::{Driver, Format, Settings};
pub use project::OutputFile;

pub struct Assembler<'a> {
    pub lowering: &'a Lowering<'a>,
    pub settings: &'a Settings<'a>,
}

/// What turns up while pieces are written.
#[derive(Default)]
pub struct Findings {
    pub uses: Uses,
    pub warnings: Vec<Report>,
}

impl Findings {
    fn add(&mut self, mut other: Self) {
        self.uses.add(other.uses);
        self.warnings.append(&mut other.warnings);
    }
}

/// [`cores::in_batches`], for work that adds to `findings`.
fn in_batches<T: Sync, R: Send>(
    items: &[T],
    size: usize,
    findings: &mut Findings,
    work: impl Fn(&[T], &mut Findings) -> R + Sync,
    mut take: impl FnMut(R) + Send,
) {
    let run = |batch: &[T]| {
        let mut found = Findings::default();
        (work(batch, &mut found), found)
    };
    cores::in_batches(items, size, run, |(result, found)| {
        findings.add(found);
        take(result);
    });
}

impl<'s> Assembler<'s> {
    /// The program in two parts: all that comes before its statements, and those.
    pub fn program(&self, warnings: &mut Vec<Report>) -> [Output<'s>; 2] {
        let mut findings = Findings::default();
        let loads = &self.lowering.program.loads[..];
        let (first, rest) = loads.split_at(
            loads.iter().take_while(|load| matches!(load, Load::Definition(_) | Load::Values)).count(),
        );
        let classes = self.load(first, &mut findings);
        let statements = self.script(rest, &mut findings);

        let mut definitions = self.output();
        self.declare_for_workspace(&mut definitions, rest);
        definitions.append(self.prelude(&findings.uses));
        self.require_outside(&mut definitions);
        self.declare_early(&mut definitions);
        definitions.append(classes);
        if self.lowering.program.session.is_some() {
            self.declare_globals(&mut definitions);
        }
        warnings.append(&mut findings.warnings);
        [definitions, statements]
    }

    /// In a session, the driver is given each statement as a block, with `do:`.
    fn session_driver(&self) -> Option<Driver> {
        self.settings.driver.filter(|_| self.lowering.program.session.is_some())
    }

    fn output(&self) -> Output<'s> {
        Output::new(self.settings)
    }

    fn prelude(&self, uses: &Uses) -> Output<'s> {
        if self.settings.prelude { prelude_for(uses, self.settings) } else { self.output() }
    }

    /// Adds a statement that needs no layout. In chunk format it is a chunk of its own.
    fn statement(&self, out: &mut Output, code: &str) {
        out.code(code);
        out.raw(if self.settings.format == Format::Chunk { "!\n" } else { ".\n" });
    }

    fn require_outside(&self, out: &mut Output) {
        let Some(driver) = self.settings.driver else { return };
        for root in self
            .lowering
            .program
            .classes
            .definitions
            .iter()
            .filter(|root| root.parent.is_none() && !matches!(root.base(), "Object" | "nil"))
            // These may make their superclass first, or find it in their namespace.
            .filter(|root| !root.is_exact() && root.attributes.namespace.is_none())
        {
            let base = spell::symbol(&self.lowering.names.global(root.base()), self.settings.dialect);
            self.statement(
                out,
                &format!("{} require: {base} at: {}", driver.class, root.class.name.span.start),
            );
        }
        if driver.traces {
            self.require_inherited(out, driver);
        }
    }

    fn require_inherited(&self, out: &mut Output, driver: Driver) {
        let (program, names) = (self.lowering.program, &self.lowering.names);
        let is_asked = |used: &&Inherited| {
            let mut lineage =
                program.classes.lineage(used.definition).map(|index| &program.classes.definitions[index]);
            !program.bindings.made_globals.contains(used.name.text)
                && !lineage.any(|own| own.is_exact() || own.attributes.brings_variables())
        };
        for used in program.bindings.inherited.iter().filter(is_asked) {
            let name = spell::symbol(&names.spell(used.name.text), self.settings.dialect);
            let class = names.spell(program.classes.outside(used.definition));
            let side = used.side.suffix();
            self.statement(
                out,
                &format!("{} require: {name} in: {class}{side} at: {}", driver.class, used.name.span.start),
            );
        }
    }

    /// Declares the names that code would be bound wrongly to, if it were compiled before they exist.
    fn declare_early(&self, out: &mut Output) {
        out.paragraph();
        // gst lets a method name a global class before that exists, unless the name is in lower case.
        for name in self.lowering.program.classes.names().filter(|name| !is_capitalised(name)) {
            self.declare_global(out, &self.lowering.names.spell(name));
        }
        // Otherwise the name would be a variable of its do-it, which no method sees.
        for name in self.lowering.assigned_globals() {
            self.declare_global(out, name);
        }
        self.declare_in_namespaces(out);
    }

    fn declare_in_namespaces(&self, out: &mut Output) {
        let Lowering { program, names, early, .. } = self.lowering;
        // The namespace that holds what a path names, and its key there.
        let place_of = |path: &str| {
            let (namespace, name) = path.rsplit_once("::").unwrap_or(("Smalltalk", path));
            (names.global(namespace).into_owned(), spell::symbol(&names.spell(name), self.settings.dialect))
        };
        if !early.namespaces.is_empty() {
            out.code("\"Declare these first: gst binds a name when it compiles the method.\"\n");
        }
        let reserve = |out: &mut Output, path: &str| {
            let (namespace, name) = place_of(path);
            self.statement(
                out,
                &format!("({namespace} definesKey: {name}) ifFalse: [{namespace} at: {name} put: nil]"),
            );
        };
        for path in &early.namespaces {
            if early.namesakes.contains(path) {
                reserve(out, path);
            }
            let (outer, name) = place_of(path);
            self.statement(out, &format!("{outer} addSubspace: {name}"));
        }
        early.classes.iter().for_each(|&class| reserve(out, &program.classes.definitions[class].path()));
    }

    fn declare_global(&self, out: &mut Output, name: &str) {
        self.statement(
            out,
            &format!("Smalltalk at: {} ifAbsentPut: [nil]", spell::symbol(name, self.settings.dialect)),
        );
    }

    /// Makes a global of each top-level variable, even of one that only a later entry assigns.
    fn declare_globals(&self, out: &mut Output) {
        let variables = self.lowering.program.bindings.variables.iter().enumerate();
        for (index, _) in variables.filter(|(_, variable)| {
            variable.is_top_level() && !(variable.is_free() && is_capitalised(variable.name))
        }) {
            self.declare_global(out, self.lowering.names.variable(index));
        }
    }

    /// Definitions, and the values of their class variables.
    fn load(&self, loads: &[Load], findings: &mut Findings) -> Output<'s> {
        let mut out = self.output();
        for run in loads.chunk_by(|a, b| (*a == Load::Values) == (*b == Load::Values)) {
            let definitions = run.iter().flat_map(|load| load.definitions(self.lowering.program));
            match run {
                [Load::Values] => self.class_values(&mut out),
                _ => out.append(self.classes(&definitions.collect::<Vec<_>>(), findings)),
            }
        }
        out
    }

    /// Some classes and extensions. Outside bracket format every class exists before any method
    /// is compiled, since Squeak complains of each name that it does not know yet.
    fn classes(&self, order: &[usize], findings: &mut Findings) -> Output<'s> {
        let size = order
            .iter()
            .map(|&index| self.lowering.program.classes.definitions[index].class.span)
            .map(|span| (span.end - span.start) as usize);
        let write = |batch: &[usize], findings: &mut Findings| {
            let (mut definitions, mut contents, mut arena) = (self.output(), self.output(), Bump::new());
            for &index in batch {
                arena.reset();
                let class = self.lower_class(index, &arena, findings);
                let is_bracketed = self.settings.format == Format::Bracket;
                self.require_base(if is_bracketed { &mut contents } else { &mut definitions }, index);
                if !self.settings.only_measures {
                    self.definition(&mut definitions, &class);
                    self.contents(&mut contents, index, &class);
                }
            }
            (definitions, contents)
        };
        let (mut out, mut rest) = (self.output(), self.output());
        in_batches(order, size.sum(), findings, write, |(definitions, contents)| {
            out.append(definitions);
            rest.append(contents);
        });
        out.append(rest);
        out
    }

    fn lower_class<'t>(&'t self, index: usize, arena: &'t Bump, findings: &mut Findings) -> Class<'t> {
        let class = self.lowering.class(index, arena, &mut findings.uses);
        for method in class.methods {
            let origin = method.origin.offset().or(class.origin.offset()).unwrap_or(0);
            let variables = method.pattern.arguments().count() + method.body.temporaries.len();
            self.check_size(method.body.lines, variables, Span::at(origin), findings);
        }
        class
    }

    /// `lines` are compiled together with so many `variables` of their own.
    fn check_size(&self, lines: &[Line], variables: usize, span: Span, findings: &mut Findings) {
        let Some(capacity) = self.settings.dialect.capacity else { return };
        let used = Footprint::of(lines);
        let (literals, variables) = (used.literals(is_capitalised), variables + used.locals.len());
        let taken = || stack_height(lines) + used.loop_limits.len();
        let room = capacity.frame.map_or(usize::MAX, |frame| frame.saturating_sub(taken()));
        if literals > capacity.literals {
            findings.warnings.push(lints::too_many_literals(span, literals, capacity.literals));
        } else if variables > room {
            findings.warnings.push(lints::too_many_variables(span, variables, room));
        } else if used.longest_block > capacity.block_bytes {
            findings.warnings.push(lints::block_too_long(span, capacity.block_bytes));
        }
    }

    fn definition(&self, out: &mut Output, class: &Class) {
        match self.settings.format {
            Format::Workspace => workspace::definition(out, class),
            Format::Chunk => chunk::definition(out, class),
            _ => {}
        }
    }

    fn contents(&self, out: &mut Output, index: usize, class: &Class) {
        match self.settings.format {
            Format::Workspace => workspace::methods(out, class),
            Format::Chunk => chunk::contents(out, class),
            _ => bracket::class(out, class),
        }
        if let Some(initializer) = self.lowering.own_initializer(index) {
            out.paragraph();
            self.initialize(out, &initializer);
        }
    }

    /// Gives the class variables their values.
    fn class_values(&self, out: &mut Output) {
        out.paragraph();
        self.restore_class_variables(out);
        self.inherit_from_earlier_entries(out);
        self.lowering.class_initializers().for_each(|initializer| self.initialize(out, &initializer));
    }

    fn initialize(&self, out: &mut Output, Initializer { class, selector }: &Initializer) {
        match self.settings.format {
            Format::Workspace => self.run(out, &format!("{} {selector}", workspace::look_up(out, class))),
            _ => self.run(out, &format!("{class} {selector}")),
        }
    }

    /// Adds a statement that runs the program's own code.
    fn run(&self, out: &mut Output, code: &str) {
        match self.session_driver() {
            Some(driver) => self.statement(out, &format!("{} do: [{code}]", driver.class)),
            None => self.statement(out, code),
        }
    }

    /// Has the driver give the classes that an entry defines again the values that they had.
    fn restore_class_variables(&self, out: &mut Output) {
        let program = self.lowering.program;
        if let Some(driver) = self.session_driver()
            && (0..program.classes.definitions.len()).any(|definition| program.redefines(definition))
        {
            self.statement(out, &format!("{} restore", driver.class));
        }
    }

    /// Gives the classes of an entry the class-instance variables that earlier entries declared.
    fn inherit_from_earlier_entries(&self, out: &mut Output) {
        let (program, names) = (self.lowering.program, &self.lowering.names);
        if program.session.is_none() {
            return;
        }
        for &index in program
            .classes
            .order
            .iter()
            .filter(|&&index| !program.classes.definitions[index].class.is_extension)
        {
            let outside = program.classes.outside(index);
            if program.has_earlier_class(outside) {
                let (outside, class) = (names.global(outside), names.class(index));
                self.run(
                    out,
                    &format!(
                        "({outside} respondsTo: #{FOR_SUBCLASS}:) ifTrue: [{outside} {FOR_SUBCLASS}: {class}]"
                    ),
                );
            }
        }
    }
}

/// The part of the prelude that `uses` needs, as the start of a file.
pub fn prelude_for<'s>(uses: &Uses, settings: &'s Settings<'s>) -> Output<'s> {
    let mut out = Output::new(settings);
    prelude::install(&mut out, uses);
    if settings.format == Format::Chunk && !out.text.is_empty() {
        out.text.truncate(out.text.len() - ".\n".len());
        chunk::end(&mut out);
    }
    out
}

/// Makes `out` a whole file: it ends with one line end, and has the mark that the dialect needs.
pub fn finish(mut out: Output) -> Output {
    while out.text.ends_with("\n\n") {
        out.text.pop();
    }
    if out.settings.ascii {
        out.escape_beyond_ascii();
    }
    if out.settings.format != Format::Chunk
        || !out.settings.dialect.needs_byte_order_mark
        || out.text.is_ascii()
    {
        return out;
    }
    let mut marked = Output::new(out.settings);
    marked.raw("\u{feff}");
    marked.append_in_line(out);
    marked
}
