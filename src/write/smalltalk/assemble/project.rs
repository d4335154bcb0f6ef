//! A program as a folder: one file for each class, extended class and script, and one to load them.

mod packages;

use std::path::{Component, Path};

use bumpalo::Bump;
use rustc_hash::FxHashMap;

use super::{Assembler, Findings, finish, in_batches};
use crate::diagnostic::Report;
use crate::diagnostic::catalogue::targets::output_clash;
use crate::resolve::Load;
use crate::source::Span;
use crate::write::layout::Indentation;
use crate::write::smalltalk::format::chunk;
use crate::write::smalltalk::output::Output;
use crate::write::smalltalk::prelude;
use crate::write::smalltalk::spell;
use crate::write::smalltalk::tree::Class;

/// One file of a [`Project`](crate::Project).
#[derive(Debug)]
pub struct OutputFile {
    path: String,
    text: String,
}

impl OutputFile {
    /// Where it goes, relative to the folder and with `/` between the parts.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// What it holds.
    pub fn text(&self) -> &str {
        &self.text
    }
}

/// What goes into one file that `load.st` loads.
enum Unit {
    /// A class, or all the extensions of one.
    Definitions { path: String, definitions: Vec<usize> },
    /// An exact file.
    Whole { path: String, file: usize },
}

/// A file, with the source that is the reason for it.
type Made = (OutputFile, Option<Span>);

impl<'s> Assembler<'s> {
    /// `names` are those of the sources.
    pub fn project(&self, names: &[&str], reports: &mut Vec<Report>) -> Vec<OutputFile> {
        let mut findings = Findings::default();
        let sources = own_paths(names);
        let mut classes = match self.settings.is_tonel() {
            true => self.tonel_files(&mut findings),
            false => {
                let write = |units: &[Unit], findings: &mut Findings| {
                    units.iter().map(|unit| self.unit(unit, findings)).collect::<Vec<_>>()
                };
                collect_batches(&self.units(&sources), self.source_size(), &mut findings, write)
            }
        };
        let scripts = self.scripts(&sources, &mut findings);

        let support = match self.settings.is_tonel() {
            true => self.tonel_support(&findings, &mut classes),
            false => self.loader(&findings, &classes),
        };
        let files: Vec<Made> =
            support.into_iter().map(|file| (file, None)).chain(classes).chain(scripts).collect();
        reports.append(&mut findings.warnings);
        check_names(&files, reports);
        files.into_iter().map(|(file, _)| file).collect()
    }

    fn source_size(&self) -> usize {
        self.lowering.program.files.iter().map(|file| file.text.all.len()).sum()
    }

    /// Whether a source has one output, with its statements among its classes.
    fn stays_whole(&self, file: usize) -> bool {
        let program = self.lowering.program;
        program.files[file].is_exact()
            && !program.definitions_in(file).is_empty()
            && !self.settings.is_tonel()
    }

    /// In the order of loading.
    fn units(&self, sources: &[Vec<String>]) -> Vec<Unit> {
        let program = self.lowering.program;
        let (mut units, mut places): (Vec<Unit>, FxHashMap<String, usize>) = Default::default();
        for &load in &program.loads {
            if let Some(file) = load.file().filter(|&file| self.stays_whole(file)) {
                units.push(Unit::Whole { path: format!("{}.st", sources[file].join("/")), file });
                continue;
            }
            for index in load.definitions(program) {
                let own = &program.classes.definitions[index];
                let path = self.path_of(own.parent.filter(|_| own.continues_class()).unwrap_or(index));
                let first = *places.entry(path.clone()).or_insert(units.len());
                let place = if own.class.is_extension { first } else { units.len() };
                match units.get_mut(place) {
                    Some(Unit::Definitions { definitions, .. }) => definitions.push(index),
                    _ => units.push(Unit::Definitions { path, definitions: vec![index] }),
                }
            }
        }
        units
    }

    fn path_of(&self, index: usize) -> String {
        let (definition, name) =
            (&self.lowering.program.classes.definitions[index], self.lowering.names.class(index));
        let kind = match definition.class.is_extension {
            true => ".extension",
            // Many file systems would take `Load.st` for `load.st`.
            false if name.eq_ignore_ascii_case("load") => ".class",
            false => "",
        };
        format!("{name}{kind}.st")
    }

    fn file(&self, path: String, out: Output) -> OutputFile {
        OutputFile { path, text: finish(out).text }
    }

    fn unit(&self, unit: &Unit, findings: &mut Findings) -> Made {
        let program = self.lowering.program;
        let (path, first, out) = match unit {
            Unit::Whole { path, file } => {
                (path, program.definitions_in(*file).start, self.script(&[Load::Whole(*file)], findings))
            }
            Unit::Definitions { path, definitions } => {
                (path, definitions[0], self.classes(definitions, findings))
            }
        };
        (self.file(path.clone(), out), Some(program.classes.definitions[first].class.name.span))
    }

    /// A file for the top-level statements of each source that has some: `demo/run.stc` gives
    /// `demo.run.script.st`.
    fn scripts(&self, paths: &[Vec<String>], findings: &mut Findings) -> Vec<Made> {
        let files = self.lowering.program.files;
        let scripts = (0..files.len()).filter(|&file| !self.stays_whole(file));
        let sources: Vec<_> =
            scripts.filter_map(|file| Some((file, files[file].statements().next()?.span))).collect();
        let size = sources.iter().map(|&(file, _)| files[file].text.all.len()).sum();
        let write = |sources: &[(usize, Span)], findings: &mut Findings| {
            let script = |&(file, span): &(usize, Span)| {
                let path = format!("{}.script.st", paths[file].join("."));
                (self.file(path, self.script(&[Load::Statements(file)], findings)), Some(span))
            };
            sources.iter().map(script).collect::<Vec<_>>()
        };
        collect_batches(&sources, size, findings, write)
    }

    /// The prelude, if any of it is used, and `load.st`.
    fn loader(&self, findings: &Findings, classes: &[Made]) -> Vec<OutputFile> {
        let is_taken = classes.iter().any(|(file, _)| file.path.eq_ignore_ascii_case("prelude.st"));
        let prelude = self.file(
            if is_taken { "stc-prelude.st" } else { "prelude.st" }.into(),
            self.prelude(&findings.uses),
        );
        let prelude = Some(prelude).filter(|file| !file.text.is_empty());

        let mut out = self.output();
        out.code("\"Loads the files beside this one, from any working directory. It runs no script.\"\n\n");
        self.declare_early(&mut out);
        if self.settings.dialect.reports_undeclared {
            // Every class exists before any method names it.
            let first = self.lowering.program.loads.iter();
            for index in
                first.map_while(|&load| if let Load::Definition(index) = load { Some(index) } else { None })
            {
                let arena = Bump::new();
                let class = self.lowering.class(index, &arena, &mut prelude::Uses::default());
                chunk::definition(&mut out, &Class { preface: &[], ..class });
            }
        }
        out.paragraph();
        let paths = prelude.iter().chain(classes.iter().map(|(file, _)| file));
        let indent = if self.settings.dialect.indentation == Indentation::Tabs { "\t" } else { "    " };
        let list: String = paths.map(|file| format!("\n{indent}{}", spell::string(&file.path))).collect();
        self.statement(
            &mut out,
            &self.settings.dialect.load_beside.replace("FILES", &list).trim_end().replace('\t', indent),
        );
        self.class_values(&mut out);
        prelude.into_iter().chain([self.file("load.st".into(), out)]).collect()
    }
}

/// The parts of each source's path, without its extension and the folders that all sources share.
fn own_paths(names: &[&str]) -> Vec<Vec<String>> {
    let split = |name: &&str| {
        let path = Path::new(name).with_extension("");
        let named = path.components().filter(|part| matches!(part, Component::Normal(_)));
        named
            .map(|part| part.as_os_str().to_string_lossy().replace(char::is_control, "_"))
            .collect::<Vec<_>>()
    };
    let paths: Vec<Vec<String>> = names.iter().map(split).collect();
    let is_shared =
        |&depth: &usize| paths.iter().all(|path| depth + 1 < path.len() && path[depth] == paths[0][depth]);
    let shared = (0..paths.first().map_or(0, Vec::len)).take_while(is_shared).count();
    paths.iter().map(|path| path[shared..].to_vec()).collect()
}

/// Reports each file that has the name of an earlier one, in any case.
fn check_names(files: &[Made], reports: &mut Vec<Report>) {
    let mut seen: FxHashMap<String, &Made> = FxHashMap::default();
    for made @ (file, span) in files {
        if let Some((first, first_span)) = seen.insert(file.path.to_lowercase(), made)
            && let Some(own) = span.or(*first_span)
        {
            reports.push(output_clash(own, &file.path, &first.path, span.and(*first_span)));
        }
    }
}

/// All that `work` makes of the runs of `items`, in order.
fn collect_batches<T: Sync, R: Send>(
    items: &[T],
    size: usize,
    findings: &mut Findings,
    work: impl Fn(&[T], &mut Findings) -> Vec<R> + Sync,
) -> Vec<R> {
    let mut all = Vec::new();
    in_batches(items, size, findings, work, |mut some| all.append(&mut some));
    all
}
