//! A program as Tonel: a folder for each package, with a file for each class and each extended class.

use std::collections::BTreeSet;

use bumpalo::Bump;
use rustc_hash::FxHashMap;

use super::{Assembler, Findings, Made, OutputFile, collect_batches, finish};
use crate::ast::{Notation, Side};
use crate::diagnostic::catalogue::smalltalk::header_comment_in_tonel;
use crate::resolve::attributes::protocol;
use crate::resolve::classes::Definition;
use crate::source::Span;
use crate::write::smalltalk::build::Build;
use crate::write::smalltalk::format::tonel;
use crate::write::smalltalk::is_folder_name;
use crate::write::smalltalk::tree::{self, Class, Method};

/// The packages of a program, by their names in lower case.
struct Packages<'s>(FxHashMap<String, &'s str>);

impl<'s> Packages<'s> {
    /// Those that definitions name, and those that only the starred protocols of extensions do.
    fn of(definitions: &[Definition<'s>], default: &'s str) -> Self {
        let mut packages = Self(FxHashMap::default());
        let named = definitions.iter().filter_map(|definition| definition.attributes.package);
        for name in named.map(|package| package.text).chain([default]) {
            packages.0.entry(name.to_ascii_lowercase()).or_insert(name);
        }
        let extensions = definitions.iter().filter(|definition| definition.class.is_extension);
        let protocols = extensions.flat_map(|extension| extension.class.annotations().filter_map(protocol));
        // In this order `*Shop` comes before `*Shop-printing`, which then belongs to it.
        let starred = protocols.filter_map(|protocol| protocol.strip_prefix('*'));
        let mut names: Vec<&str> =
            starred.map(|name| name.strip_suffix("-override").unwrap_or(name)).collect();
        names.sort_by_key(|&name| (name.len(), name));
        for name in names {
            if is_folder_name(name) && packages.matching(name).next().is_none() {
                packages.0.insert(name.to_ascii_lowercase(), name);
            }
        }
        packages
    }

    /// Those that `name` starts with, in any case and up to a dash. The longest comes first.
    fn matching(&self, name: &str) -> impl Iterator<Item = &'s str> {
        let prefixes = std::iter::successors(Some(name), |name| Some(name.rsplit_once('-')?.0));
        prefixes.filter_map(|prefix| self.0.get(&prefix.to_ascii_lowercase()).copied())
    }

    /// The package that Pharo gives a method of an extension to. `named` is the extension's `@package`.
    fn of_method(&self, method: &Method, named: Option<&'s str>) -> Option<&'s str> {
        let name = method.category.name().strip_prefix('*')?;
        let is_in_named =
            |named: &&str| self.matching(name).any(|package| package.eq_ignore_ascii_case(named));
        named.filter(is_in_named).or_else(|| self.matching(name).next())
    }
}

impl<'s> Assembler<'s> {
    pub(super) fn tonel_files(&self, findings: &mut Findings) -> Vec<Made> {
        let definitions = &self.lowering.program.classes.definitions;
        let packages = Packages::of(definitions, self.settings.package);
        let write = |groups: &[Vec<usize>], findings: &mut Findings| {
            let defines_class = |index: &&usize| !definitions[**index].class.is_extension;
            let files = |group: &Vec<usize>| match group.iter().find(defines_class) {
                Some(&first) => vec![self.class_file(group, first, findings)],
                None => self.extension_files(group, &packages, findings),
            };
            groups.iter().flat_map(files).collect::<Vec<_>>()
        };
        collect_batches(&self.groups(), self.source_size(), findings, write)
    }

    /// For each class, all that defines it, and apart from that all that extends it. Each group is in
    /// the order of loading. A change set may define a class more than once.
    fn groups(&self) -> Vec<Vec<usize>> {
        let program = self.lowering.program;
        let (mut groups, mut places) = (Vec::<Vec<usize>>::new(), FxHashMap::default());
        for index in program.loads.iter().flat_map(|load| load.definitions(program)) {
            let definition = &program.classes.definitions[index];
            let owner = definition.parent.filter(|_| definition.continues_class()).unwrap_or(index);
            let is_extension = program.classes.definitions[owner].class.is_extension;
            let place =
                *places.entry((self.lowering.names.class(owner), is_extension)).or_insert(groups.len());
            match groups.get_mut(place) {
                Some(group) => group.push(index),
                None => groups.push(vec![index]),
            }
        }
        groups
    }

    /// `first` is the first definition of the class.
    fn class_file(&self, group: &[usize], first: usize, findings: &mut Findings) -> Made {
        let (arena, definitions) = (Bump::new(), &self.lowering.program.classes.definitions);
        let parts: Vec<Class> =
            group.iter().map(|&index| self.lower_for_tonel(index, &arena, findings)).collect();
        let extensions = definitions[first].extensions.iter().filter(|child| !group.contains(child));
        let later: Vec<Class> =
            extensions.map(|&index| self.lowering.class(index, &arena, &mut findings.uses)).collect();
        self.tonel_file(&merged(&parts, &later, Build(&arena)), first)
    }

    /// A file for each package that extends a class.
    fn extension_files(
        &self,
        group: &[usize],
        packages: &Packages<'s>,
        findings: &mut Findings,
    ) -> Vec<Made> {
        let (arena, definitions) = (Bump::new(), &self.lowering.program.classes.definitions);
        let build = Build(&arena);
        let mut files: Vec<(usize, Vec<Class>)> = Vec::new();
        for &index in group {
            let named = definitions[index].attributes.package.map(|package| package.text);
            let extension = self.lower_for_tonel(index, &arena, findings);
            for part in by_package(extension, |method| packages.of_method(method, named)) {
                match files.iter_mut().find(|(_, parts)| parts[0].package == part.package) {
                    Some((_, parts)) => parts.push(part),
                    None => files.push((index, vec![part])),
                }
            }
        }
        files.iter().map(|(first, parts)| self.tonel_file(&merged(parts, &[], build), *first)).collect()
    }

    /// Loose comments join the class comment. The preamble of a change set is about no class, and does not.
    fn lower_for_tonel<'t>(&'t self, index: usize, arena: &'t Bump, findings: &mut Findings) -> Class<'t> {
        let (class, program) = (self.lower_class(index, arena, findings), self.lowering.program);
        let definition = &program.classes.definitions[index];
        let file = &program.files[definition.file];
        let heads_file_out = definition.item == 0 && definition.notation == Notation::SmalltalkChunks;
        let is_preamble = |comment: &&Span| file.text.get(**comment).starts_with("\"Change Set:");
        match file
            .comments
            .first()
            .filter(|_| heads_file_out && !class.preface.is_empty())
            .filter(is_preamble)
        {
            Some(comment) => {
                findings.warnings.push(header_comment_in_tonel(Span::at(comment.start)));
                Class { preface: &class.preface[1..], ..class }
            }
            None => class,
        }
    }

    /// `index` is the definition that is the reason for the file.
    fn tonel_file(&self, class: &Class, index: usize) -> Made {
        let kind = match class.definition {
            None => "extension",
            Some(tree::Definition { basis: tree::Basis::Trait, .. }) => "trait",
            Some(_) => "class",
        };
        let path = format!("{}/{}.{kind}.st", class.package, self.lowering.names.class(index));
        let mut out = self.output();
        tonel::class(&mut out, class);
        let file = OutputFile { path, text: tonel::with_line_feeds(finish(out).text) };
        (file, Some(self.lowering.program.classes.definitions[index].class.name.span))
    }

    /// The files that make a folder a package. The prelude joins the extensions in `classes`.
    pub(super) fn tonel_support(&self, findings: &Findings, classes: &mut Vec<Made>) -> Vec<OutputFile> {
        let package = self.settings.package;
        let methods =
            if self.settings.prelude { findings.uses.methods(self.settings.dialect) } else { Vec::new() };
        for method in methods.iter().filter(|method| !method.is_in_pharo()) {
            let (class, _) = Side::split(method.class);
            let path = format!("{package}/{class}.extension.st");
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
        let packages: BTreeSet<&str> =
            classes.iter().filter_map(|(file, _)| file.path.split('/').next()).collect();
        let packages = if packages.is_empty() { BTreeSet::from([package]) } else { packages };
        let describe = |name| OutputFile { path: format!("{name}/package.st"), text: tonel::package(name) };
        let properties = OutputFile { path: ".properties".into(), text: tonel::PROPERTIES.into() };
        [properties].into_iter().chain(packages.into_iter().map(describe)).collect()
    }
}

/// An extension in parts, each with a run of methods of one package. The first has its loose comments.
fn by_package<'t>(extension: Class<'t>, package_of: impl Fn(&Method) -> Option<&'t str>) -> Vec<Class<'t>> {
    let package_of = |method: &Method| package_of(method).unwrap_or(extension.package);
    let runs = extension.methods.chunk_by(|a, b| package_of(a) == package_of(b));
    let part = |(number, methods): (usize, &'t [Method<'t>])| {
        let part = Class { package: package_of(&methods[0]), methods, ..extension };
        if number == 0 { part } else { Class { preface: &[], notes: &[], ..part } }
    };
    if extension.methods.is_empty() { vec![extension] } else { runs.enumerate().map(part).collect() }
}

/// `parts` as one class. Tonel loads in no set order, so a method that is defined again, by another
/// part or by one of the `later` extensions, is left out.
fn merged<'t>(parts: &[Class<'t>], later: &[Class<'t>], build: Build<'t>) -> Class<'t> {
    let key = |method: &Method| (method.side, method.pattern.to_string());
    let mut methods: FxHashMap<_, Method> =
        parts.iter().flat_map(|class| class.methods).map(|method| (key(method), *method)).collect();
    for method in later.iter().flat_map(|class| class.methods) {
        methods.remove(&key(method));
    }
    let all = |comments: fn(&Class<'t>) -> &'t [&'t str]| {
        build.slice(&parts.iter().flat_map(comments).copied().collect::<Vec<_>>())
    };
    Class {
        definition: parts.iter().filter_map(|class| class.definition).reduce(redefined),
        methods: build.slice(&methods.into_values().collect::<Vec<_>>()),
        preface: all(|class| class.preface),
        notes: all(|class| class.notes),
        ..*parts.iter().rfind(|class| class.definition.is_some()).unwrap_or(&parts[0])
    }
}

/// A class that is defined again keeps its comment and the variables of its class side, unless it gets others.
fn redefined<'t>(old: tree::Definition<'t>, new: tree::Definition<'t>) -> tree::Definition<'t> {
    let class_side = if new.class_instance_variables.is_empty() { old } else { new };
    tree::Definition {
        comment: new.comment.or(old.comment),
        class_instance_variables: class_side.class_instance_variables,
        ..new
    }
}
