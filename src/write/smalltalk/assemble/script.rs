//! The top-level statements, with the variables that they declare.

use std::collections::BTreeMap;

use bumpalo::Bump;

use super::do_its::DoIt;
use super::{Assembler, Findings, in_batches};
use crate::ast::{File, Item, is_capitalised};
use crate::resolve::{Load, Program, VariableKind};
use crate::source::Span;
use crate::write::smalltalk::Format;
use crate::write::smalltalk::build::{Build, line, name, node};
use crate::write::smalltalk::dialect::Capacity;
use crate::write::smalltalk::format::chunk;
use crate::write::smalltalk::lower::Piece;
use crate::write::smalltalk::marks::Subject;
use crate::write::smalltalk::output::{Output, Then};
use crate::write::smalltalk::prelude::Uses;
use crate::write::smalltalk::spell;
use crate::write::smalltalk::tree::{Kind, Line, Origin, Statement};

/// An item of a file. The number of its items stands for the comments at its end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Place {
    file: u32,
    item: u32,
}

/// The statements of a script, and what loads before some of them.
#[derive(Default)]
struct Outline {
    places: Vec<Place>,
    stops: BTreeMap<usize, Vec<Load>>,
}

impl Outline {
    fn of(program: &Program, loads: &[Load]) -> Self {
        let mut outline = Self::default();
        for &load in loads {
            let Some(file) = load.file() else {
                outline.stop(load);
                continue;
            };
            let (items, mut definitions) = (&program.files[file].items, load.definitions(program));
            for item in 0..=items.len() {
                match items.get(item) {
                    Some(Item::Class(_)) => {
                        definitions.next().into_iter().for_each(|own| outline.stop(Load::Definition(own)))
                    }
                    _ => outline.places.push(Place { file: file as u32, item: item as u32 }),
                }
            }
        }
        outline
    }

    fn stop(&mut self, load: Load) {
        self.stops.entry(self.places.len()).or_default().push(load);
    }
}

impl<'s> Assembler<'s> {
    /// The statements of some of the program's files, with the classes that have to load between them.
    pub(super) fn script(&self, loads: &[Load], findings: &mut Findings) -> Output<'s> {
        let Outline { places, stops } = Outline::of(self.lowering.program, loads);
        let starts: Vec<usize> = stops.keys().copied().collect();
        let variables = self.declared_in(loads);
        let (do_its, globals) = match (self.settings.format, self.settings.dialect.capacity) {
            (Format::Chunk, Some(capacity)) => self.split(&places, &starts, variables, capacity, findings),
            (Format::Chunk, None) if starts.iter().any(|&start| start > 0) => {
                self.split(&places, &starts, variables, Capacity::ENDLESS, findings)
            }
            (Format::Workspace, _) => (DoIt::between(&starts, places.len(), Vec::new()), Vec::new()),
            _ => (DoIt::between(&starts, places.len(), variables), Vec::new()),
        };

        let mut out = self.output();
        out.paragraph();
        let symbols: Vec<_> = globals.iter().map(|name| spell::symbol(name, self.settings.dialect)).collect();
        if !symbols.is_empty() {
            out.code(
                "\"These variables are globals while the script runs, as it takes more than one do-it.\"\n",
            );
        }
        symbols
            .iter()
            .for_each(|symbol| self.statement(&mut out, &format!("Smalltalk at: {symbol} put: nil")));
        let all_globals =
            if self.settings.dialect.has_namespaces { "Smalltalk" } else { "Smalltalk globals" };
        let is_one_scope = self.settings.format != Format::Chunk || do_its.len() == 1;
        for (number, DoIt { places: range, temporaries }) in do_its.iter().enumerate() {
            stops.get(&range.start).into_iter().for_each(|loads| out.append(self.load(loads, findings)));
            out.paragraph();
            let start = out.text.len();
            match is_one_scope {
                true if number == 0 => self.make_room(&mut out, &self.all_variables(loads)),
                true => {}
                false => self.make_room(&mut out, temporaries),
            }
            let then = if number + 1 < do_its.len() && is_one_scope { Then::Statement } else { Then::End };
            self.statements(&mut out, &places[range.clone()], temporaries, then, findings);
            if (!is_one_scope || !globals.is_empty()) && out.text.len() > start {
                chunk::end(&mut out);
            }
        }
        out.paragraph();
        symbols
            .iter()
            .for_each(|symbol| self.statement(&mut out, &format!("{all_globals} removeKey: {symbol}")));
        out
    }

    /// The top-level variables that some of the `loads` declare or assign.
    fn assigned_in(&self, loads: &[Load]) -> Vec<u32> {
        let files = loads.iter().filter_map(|load| load.file());
        let mut indices: Vec<u32> =
            files.flat_map(|file| &self.lowering.program.bindings.assigned_in[file]).copied().collect();
        indices.sort_unstable();
        indices.dedup();
        // A session makes globals of them.
        if self.lowering.program.session.is_some() { Vec::new() } else { indices }
    }

    /// The output names of the variables that their statements have to declare.
    fn declared_in(&self, loads: &[Load]) -> Vec<&str> {
        let program = self.lowering.program;
        let declares_itself = self.settings.dialect.declares_top_level
            && (self.settings.format != Format::Chunk || !program.files.iter().any(File::is_exact));
        let needs_declaring = |&index: &u32| {
            program.bindings.variables[index as usize].kind != VariableKind::Implicit || !declares_itself
        };
        let indices = self.assigned_in(loads).into_iter().filter(needs_declaring);
        indices.map(|index| self.lowering.names.variable(index as usize)).collect()
    }

    /// Those, and the ones that gst makes when it meets them.
    fn all_variables(&self, loads: &[Load]) -> Vec<&str> {
        let program = self.lowering.program;
        let is_made = |&index: &u32| {
            let variable = &program.bindings.variables[index as usize];
            variable.is_free()
                && !is_capitalised(variable.name)
                && !program.bindings.made_globals.contains(variable.name)
        };
        let mut indices = self.assigned_in(loads);
        if !indices.is_empty() {
            indices.extend(program.bindings.top_level.values().copied().filter(is_made));
        }
        indices.sort_unstable();
        indices.into_iter().map(|index| self.lowering.names.variable(index as usize)).collect()
    }

    /// A Workspace takes declarations only at the very start of its text.
    pub(super) fn declare_for_workspace(&self, out: &mut Output, loads: &[Load]) {
        if self.settings.format == Format::Workspace {
            declare(out, &self.declared_in(loads), &[]);
        }
    }

    /// gst keeps top-level variables in a table, and copies them when it grows. Code that has run
    /// goes on with the old ones. Reading them all first makes it grow before that matters.
    fn make_room(&self, out: &mut Output, variables: &[&str]) {
        if self.settings.dialect.top_level_room.is_none_or(|room| variables.len() <= room) {
            return;
        }
        let arena = Bump::new();
        let read = |some: &[&str]| {
            line(node(Kind::Array(
                arena.alloc_slice_fill_iter(some.iter().map(|&own| name(arena.alloc_str(own)))),
            )))
        };
        out.code("\"Make these variables now: gst loses track of them if it has to make room later.\"\n");
        out.lines(&variables.chunks(100).map(read).collect::<Vec<_>>(), Then::Statement);
    }

    pub(super) fn span_of(&self, Place { file, item }: Place) -> Option<Span> {
        self.lowering.program.files[file as usize].items.get(item as usize).map(Item::span)
    }

    pub(super) fn piece<'t>(&'t self, place: Place, arena: &'t Bump, uses: &mut Uses) -> Piece<'t> {
        let mut piece = self.lowering.statement(place.file as usize, place.item as usize, arena, uses);
        if let (Some(driver), Some(span)) =
            (self.settings.driver.filter(|driver| driver.traces), self.span_of(place))
        {
            let build = Build(arena);
            let offset = node(Kind::Integer(build.text(&span.start.to_string())));
            let trace = line(build.send(name(driver.class), &[build.keyword(&[("at", offset)])]));
            piece.lines = build.slice(&[&[trace], piece.lines].concat());
        }
        if let Some(driver) = self.session_driver() {
            let build = Build(arena);
            let apart = |old: &Line<'t>| {
                let run = |statement: Statement<'t>| {
                    let block = build.block(&[], &[line(statement.expr)]);
                    Statement {
                        expr: build.send(name(driver.class), &[build.keyword(&[("do", block)])]),
                        ..statement
                    }
                };
                Line { statement: old.statement.map(run), ..*old }
            };
            piece.lines = arena.alloc_slice_fill_iter(piece.lines.iter().map(apart));
        }
        piece
    }

    fn statements(
        &self,
        out: &mut Output<'s>,
        places: &[Place],
        temporaries: &[&str],
        then: Then,
        findings: &mut Findings,
    ) {
        let has_statement = |&&place: &&Place| {
            let arena = Bump::new();
            self.piece(place, &arena, &mut Uses::default()).lines.iter().any(|line| line.statement.is_some())
        };
        let last = places.iter().rev().find(has_statement).copied();
        let size = places
            .iter()
            .filter_map(|&place| self.span_of(place))
            .map(|span| (span.end - span.start) as usize);
        let write = |batch: &[Place], findings: &mut Findings| {
            let (mut out, mut arena) = (self.output(), Bump::new());
            // Printing several statements at once is faster, but each needs a mark of its own.
            for run in batch.chunks(if self.settings.keeps_marks { 1 } else { 16 }) {
                arena.reset();
                let (mut lines, mut owes_empty_line) = (bumpalo::collections::Vec::new_in(&arena), false);
                for &place in run {
                    let mut piece = self.piece(place, &arena, &mut findings.uses);
                    if place == places[0] {
                        (piece.lines, piece.after_empty_line) =
                            (declare(&mut out, temporaries, piece.lines), false);
                    }
                    owes_empty_line |= piece.after_empty_line;
                    lines.extend(piece.lines.iter().enumerate().map(|(index, &line)| match index {
                        0 => Line { after_empty_line: std::mem::take(&mut owes_empty_line), ..line },
                        _ => line,
                    }));
                }
                if let Some(first) = lines.first() {
                    if first.after_empty_line {
                        out.paragraph();
                    }
                    let start = out.text.len();
                    out.lines(
                        &lines,
                        if last.is_some_and(|last| run.contains(&last)) { then } else { Then::Statement },
                    );
                    let origin = self.span_of(run[0]).map_or(Origin::NONE, |span| Origin::at(span.start));
                    out.mark(start, origin, || Subject::Statement);
                }
                if owes_empty_line {
                    out.paragraph();
                }
            }
            out
        };
        in_batches(places, size.sum(), findings, write, |batch| out.append(batch));
    }
}

/// Declares `temporaries` at the start of `lines`, below a comment that heads the whole file.
/// Answers the lines that are still to be written.
fn declare<'t>(out: &mut Output, temporaries: &[&str], lines: &'t [Line<'t>]) -> &'t [Line<'t>] {
    if temporaries.is_empty() {
        return lines;
    }
    let is_headed = matches!(lines, [Line { statement: None, .. }, Line { after_empty_line: true, .. }, ..]);
    let (heading, rest) = lines.split_at(usize::from(is_headed));
    if is_headed {
        out.lines(heading, Then::Statement);
        out.paragraph();
    }
    out.variables(temporaries, 0);
    out.raw("\n");
    rest
}
