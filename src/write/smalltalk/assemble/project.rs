//! A program as a folder: one file for each class, extended class and script, and one to load them.

use std::path::{Component, Path};

use bumpalo::Bump;
use rustc_hash::FxHashMap;

use super::{Assembler, Findings, finish, in_batches};
use crate::ast::Item;
use crate::diagnostic::Report;
use crate::diagnostic::catalogue::targets::output_clash;
use crate::source::Span;
use crate::write::layout::Indentation;
use crate::write::smalltalk::Format;
use crate::write::smalltalk::build::Build;
use crate::write::smalltalk::format::{chunk, tonel};
use crate::write::smalltalk::output::Output;
use crate::write::smalltalk::prelude;
use crate::write::smalltalk::spell;
use crate::write::smalltalk::tree::{Class, Method};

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

/// The definitions that go into one file: a class, or all the extensions of one.
struct Unit {
    name: String,
    definitions: Vec<usize>,
    is_extension: bool,
}

/// A file, with the source that is the reason for it.
type Made = (OutputFile, Option<Span>);

impl<'s> Assembler<'s> {
    /// `names` are those of the sources.
    pub fn project(&self, names: &[&str], reports: &mut Vec<Report>) -> Vec<OutputFile> {
        let mut findings = Findings::default();
        let units = self.units();
        let size = self.lowering.program.files.iter().map(|file| file.text.all.len()).sum();
        let write = |units: &[Unit], findings: &mut Findings| {
            units.iter().map(|unit| self.unit(unit, findings)).collect::<Vec<_>>()
        };
        let mut classes: Vec<Made> =
            in_batches(&units, size, &mut findings, write).into_iter().flatten().collect();
        let scripts = self.scripts(names, &mut findings);

        let support = match self.settings.format {
            Format::Tonel => self.tonel_support(&findings, &mut classes),
            _ => self.loader(&findings, &classes),
        };
        let files: Vec<Made> =
            support.into_iter().map(|file| (file, None)).chain(classes).chain(scripts).collect();
        reports.append(&mut findings.warnings);
        check_names(&files, reports);
        files.into_iter().map(|(file, _)| file).collect()
    }

    /// In the order of loading.
    fn units(&self) -> Vec<Unit> {
        let classes = &self.lowering.program.classes;
        let (mut units, mut extended): (Vec<Unit>, FxHashMap<&str, usize>) = Default::default();
        for &index in &classes.order {
            let class = classes.definitions[index].class;
            let place = if class.is_extension {
                *extended.entry(class.name.text).or_insert(units.len())
            } else {
                units.len()
            };
            if place == units.len() {
                units.push(Unit {
                    name: self.lowering.names.spell(class.name.text).into(),
                    definitions: Vec::new(),
                    is_extension: class.is_extension,
                });
            }
            units[place].definitions.push(index);
        }
        units
    }

    fn class_path(&self, name: &str) -> String {
        match self.settings.format {
            Format::Tonel => format!("{}/{name}.class.st", self.settings.package),
            // Many file systems would take `Load.st` for `load.st`.
            _ if name.eq_ignore_ascii_case("load") => format!("{name}.class.st"),
            _ => format!("{name}.st"),
        }
    }

    fn extension_path(&self, name: &str) -> String {
        match self.settings.format {
            Format::Tonel => format!("{}/{name}.extension.st", self.settings.package),
            _ => format!("{name}.extension.st"),
        }
    }

    fn file(&self, path: String, out: Output) -> OutputFile {
        OutputFile { path, text: finish(out).text }
    }

    fn unit(&self, unit: &Unit, findings: &mut Findings) -> Made {
        let (arena, mut out) = (Bump::new(), self.output());
        let definitions = &self.lowering.program.classes.definitions;
        let classes: Vec<Class> =
            unit.definitions.iter().map(|&index| self.lower_class(index, &arena, findings)).collect();
        if self.settings.format == Format::Tonel {
            let extensions = definitions[unit.definitions[0]]
                .children
                .iter()
                .filter(|&&child| definitions[child].class.is_extension);
            let later: Vec<Class> =
                extensions.map(|&index| self.lowering.class(index, &arena, &mut findings.uses)).collect();
            tonel::class(&mut out, &merged(&classes, &later, Build(&arena)));
        } else {
            for class in &classes {
                self.definition(&mut out, class);
                self.contents(&mut out, class);
            }
        }
        (
            self.file(
                if unit.is_extension { self.extension_path(&unit.name) } else { self.class_path(&unit.name) },
                out,
            ),
            Some(definitions[unit.definitions[0]].class.name.span),
        )
    }

    /// A file for the top-level statements of each source that has some.
    fn scripts(&self, names: &[&str], findings: &mut Findings) -> Vec<Made> {
        let files = self.lowering.program.files;
        let first_statement = |file: usize| {
            files[file].items.iter().find(|item| matches!(item, Item::Statement(_))).map(Item::span)
        };
        let sources: Vec<_> =
            (0..files.len()).filter_map(|file| Some((file, first_statement(file)?))).collect();
        let size = sources.iter().map(|&(file, _)| files[file].text.all.len()).sum();
        let paths = script_paths(names);
        let write = |sources: &[(usize, Span)], findings: &mut Findings| {
            let script = |&(file, span): &(usize, Span)| {
                (self.file(paths[file].clone(), self.script(file..file + 1, findings)), Some(span))
            };
            sources.iter().map(script).collect::<Vec<_>>()
        };
        in_batches(&sources, size, findings, write).into_iter().flatten().collect()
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
            for &index in &self.lowering.program.classes.order {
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

    /// The files that make a folder a package. The prelude joins the extensions in `classes`.
    fn tonel_support(&self, findings: &Findings, classes: &mut Vec<Made>) -> Vec<OutputFile> {
        let package = self.settings.package;
        let methods =
            if self.settings.prelude { findings.uses.methods(self.settings.dialect) } else { Vec::new() };
        for method in methods.iter().filter(|method| !method.is_in_pharo()) {
            let class = method.class.trim_end_matches(" class");
            let path = self.extension_path(class);
            let place = classes.iter().position(|(file, _)| file.path == path).unwrap_or_else(|| {
                classes.push((OutputFile { path, text: tonel::extension_head(class) }, None));
                classes.len() - 1
            });
            if !self.lowering.program.classes.extends(method.class, &method.selector()) {
                classes[place].0.text += &tonel::written_method(
                    method.class,
                    &format!("*{package}"),
                    &method.pattern,
                    &method.body,
                );
            }
        }
        let file = |path: &str, text: &str| OutputFile { path: path.into(), text: text.into() };
        vec![
            file(".properties", tonel::PROPERTIES),
            file(&format!("{package}/package.st"), &tonel::package(package)),
        ]
    }
}

/// `classes` as one. Tonel loads in no set order, so a method that is defined again, by another of
/// them or by one of the `later` ones, is left out.
fn merged<'t>(classes: &[Class<'t>], later: &[Class<'t>], build: Build<'t>) -> Class<'t> {
    let key = |method: &Method| (method.side, method.pattern.to_string());
    let mut methods: FxHashMap<_, Method> =
        classes.iter().flat_map(|class| class.methods).map(|method| (key(method), *method)).collect();
    for method in later.iter().flat_map(|class| class.methods) {
        methods.remove(&key(method));
    }
    let all = |part: fn(&Class<'t>) -> &'t [&'t str]| {
        build.slice(&classes.iter().flat_map(part).copied().collect::<Vec<_>>())
    };
    Class {
        methods: build.slice(&methods.into_values().collect::<Vec<_>>()),
        preface: all(|class| class.preface),
        notes: all(|class| class.notes),
        ..classes[0]
    }
}

/// For each source, the file for its statements: `demo/run.stc` gives `demo.run.script.st`, once
/// the folders that all sources share are taken off.
fn script_paths(names: &[&str]) -> Vec<String> {
    let split = |name: &&str| {
        let path = Path::new(name).with_extension("");
        let named = path.components().filter(|part| matches!(part, Component::Normal(_)));
        named.map(|part| part.as_os_str().to_string_lossy().into_owned()).collect::<Vec<_>>()
    };
    let paths: Vec<Vec<String>> = names.iter().map(split).collect();
    let is_shared =
        |&depth: &usize| paths.iter().all(|path| depth + 1 < path.len() && path[depth] == paths[0][depth]);
    let shared = (0..paths.first().map_or(0, Vec::len)).take_while(is_shared).count();
    paths
        .iter()
        .map(|path| format!("{}.script.st", path[shared..].join(".").replace(char::is_control, "_")))
        .collect()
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
