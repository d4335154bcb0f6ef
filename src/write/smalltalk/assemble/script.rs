//! The top-level statements, split into as many do-its as the dialect's compiler needs.

use std::ops::Range;

use bumpalo::Bump;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Assembler, Findings, in_batches};
use crate::ast::Item;
use crate::resolve::{VariableKind, is_capitalised};
use crate::source::Span;
use crate::write::smalltalk::Format;
use crate::write::smalltalk::build::{Build, line, name, node};
use crate::write::smalltalk::dialect::Capacity;
use crate::write::smalltalk::footprint::Footprint;
use crate::write::smalltalk::format::chunk;
use crate::write::smalltalk::lower::Piece;
use crate::write::smalltalk::marks::Subject;
use crate::write::smalltalk::output::{Output, Then};
use crate::write::smalltalk::prelude::Uses;
use crate::write::smalltalk::spell;
use crate::write::smalltalk::tree::{Kind, Line, Origin, Statement};

/// A file and an item of it. The number of its items stands for the comments at its end.
type Place = (usize, usize);

/// Literals that are kept in hand for those that the compiler adds itself.
const SPARE_LITERALS: usize = 32;

/// Statements that are compiled together, with the variables that they declare.
struct DoIt<'n> {
    places: Range<usize>,
    temporaries: Vec<&'n str>,
}

impl<'s> Assembler<'s> {
    /// The statements of some of the program's files.
    pub(super) fn script(&self, files: Range<usize>, findings: &mut Findings) -> Output<'s> {
        let all = self.lowering.program.files;
        let places = files.clone().flat_map(|file| (0..=all[file].items.len()).map(move |item| (file, item)));
        let places: Vec<Place> = places
            .filter(|&(file, item)| !matches!(all[file].items.get(item), Some(Item::Class(_))))
            .collect();
        let variables = self.declared_in(files.clone());
        let (do_its, globals) = match self.settings.dialect.capacity {
            Some(capacity) if self.settings.format == Format::Chunk => {
                self.split(&places, variables, capacity, findings)
            }
            _ => (vec![DoIt { places: 0..places.len(), temporaries: variables }], Vec::new()),
        };

        let mut out = self.output();
        out.paragraph();
        let symbols: Vec<_> = globals.iter().map(|name| spell::symbol(name, self.settings.dialect)).collect();
        if !symbols.is_empty() {
            out.code(
                "\"These variables are globals while the script runs, as it is too long for one do-it.\"\n",
            );
        }
        symbols
            .iter()
            .for_each(|symbol| self.statement(&mut out, &format!("Smalltalk at: {symbol} put: nil")));
        self.make_room(&mut out, files);
        for DoIt { places: range, temporaries } in &do_its {
            out.paragraph();
            self.statements(&mut out, &places[range.clone()], temporaries, findings);
            if do_its.len() > 1 || !globals.is_empty() {
                chunk::end(&mut out);
            }
        }
        out.paragraph();
        symbols
            .iter()
            .for_each(|symbol| self.statement(&mut out, &format!("Smalltalk globals removeKey: {symbol}")));
        out
    }

    /// The output names of the variables that the statements of `files` have to declare.
    fn declared_in(&self, files: Range<usize>) -> Vec<&str> {
        let program = self.lowering.program;
        let mut indices: Vec<u32> = program.assigned_in[files].concat();
        indices.sort_unstable();
        indices.dedup();
        let needs_declaring = |&index: &u32| match program.variables[index as usize].kind {
            _ if self.lowering.program.session.is_some() => false,
            VariableKind::Implicit => !self.settings.dialect.declares_top_level,
            _ => true,
        };
        indices
            .into_iter()
            .filter(needs_declaring)
            .map(|index| self.lowering.names.variable(index as usize))
            .collect()
    }

    /// gst keeps top-level variables in a table, and copies them when it grows. Code that has run
    /// goes on with the old ones. Reading them all first makes it grow before that matters.
    fn make_room(&self, out: &mut Output, files: Range<usize>) {
        let program = self.lowering.program;
        let Some(room) = self.settings.dialect.top_level_room.filter(|_| program.session.is_none()) else {
            return;
        };
        let assigned: FxHashSet<u32> = program.assigned_in[files].iter().flatten().copied().collect();
        let takes_room = |&index: &u32| {
            let name = program.variables[index as usize].name;
            assigned.contains(&index)
                || program.variables[index as usize].is_free()
                    && !is_capitalised(name)
                    && !program.made_globals.contains(name)
        };
        let mut indices: Vec<u32> = program.top_level.values().copied().filter(takes_room).collect();
        if assigned.is_empty() || indices.len() <= room {
            return;
        }
        indices.sort_unstable();
        let arena = Bump::new();
        let read = |some: &[u32]| {
            let names = some.iter().map(|&index| name(self.lowering.names.variable(index as usize)));
            line(node(Kind::Array(arena.alloc_slice_fill_iter(names))))
        };
        out.code("\"Make these variables now: gst loses track of them if it has to make room later.\"\n");
        out.lines(&indices.chunks(100).map(read).collect::<Vec<_>>(), Then::Statement);
    }

    fn span_of(&self, (file, item): Place) -> Option<Span> {
        self.lowering.program.files[file].items.get(item).map(Item::span)
    }

    fn piece<'t>(&'t self, place: Place, arena: &'t Bump, uses: &mut Uses) -> Piece<'t> {
        let mut piece = self.lowering.statement(place.0, place.1, arena, uses);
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
        let batches = in_batches(places, size.sum(), findings, |batch, findings| {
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
                        if last.is_some_and(|last| run.contains(&last)) {
                            Then::End
                        } else {
                            Then::Statement
                        },
                    );
                    let origin = self.span_of(run[0]).map_or(Origin::NONE, |span| Origin::at(span.start));
                    out.mark(start, origin, || Subject::Statement);
                }
                if owes_empty_line {
                    out.paragraph();
                }
            }
            out
        });
        out.text.reserve(batches.iter().map(|batch| batch.text.len() + 1).sum());
        batches.into_iter().for_each(|batch| out.append(batch));
    }

    /// Fills each do-it as far as it goes. A variable that two of them share, or that finds no
    /// room in its own, has to be a global; those are answered too.
    fn split<'n>(
        &self,
        places: &[Place],
        variables: Vec<&'n str>,
        capacity: Capacity,
        findings: &mut Findings,
    ) -> (Vec<DoIt<'n>>, Vec<&'n str>) {
        let known: FxHashMap<&str, usize> =
            variables.iter().enumerate().map(|(index, &name)| (name, index)).collect();
        let slots = |used: &Footprint| {
            used.locals.len() + used.names.iter().filter(|name| known.contains_key(&***name)).count()
        };
        let fits = |used: &Footprint| {
            let literals = used.literals(|name| is_capitalised(name) || !used.locals.contains(name));
            literals + SPARE_LITERALS <= capacity.literals && slots(used) <= capacity.variables
        };

        let mut parts: Vec<(Range<usize>, Footprint)> = Vec::new();
        let mut arena = Bump::new();
        for (index, &place) in places.iter().enumerate() {
            arena.reset();
            let lines = self.piece(place, &arena, &mut Uses::default()).lines;
            let own = Footprint::of(lines);
            if let Some(span) =
                self.span_of(place).filter(|_| !fits(&own) || own.longest_block > capacity.block_bytes)
            {
                self.check_size(lines, 0, span, findings);
            }
            match parts.last_mut().map(|(range, used)| (range, used.with(&own), used)) {
                Some((range, both, used)) if fits(&both) || own.is_empty() => {
                    (range.end, *used) = (index + 1, both)
                }
                _ => parts.push((index..index + 1, own)),
            }
        }
        if let [(_, only)] = &parts[..]
            && only.locals.len() + variables.len() <= capacity.variables.max(only.locals.len())
        {
            return (vec![DoIt { places: 0..places.len(), temporaries: variables }], Vec::new());
        }

        let own_variables = |used: &Footprint| {
            let mut indices: Vec<usize> =
                used.names.iter().filter_map(|name| known.get(&**name).copied()).collect();
            indices.sort_unstable();
            indices
        };
        let (mut seen, mut global) = (FxHashSet::default(), vec![false; variables.len()]);
        for (_, used) in &parts {
            let is_crowded = slots(used) > capacity.variables;
            own_variables(used)
                .into_iter()
                .for_each(|index| global[index] |= !seen.insert(index) || is_crowded);
        }
        let do_it = |(places, used): (Range<usize>, Footprint)| DoIt {
            places,
            temporaries: own_variables(&used)
                .into_iter()
                .filter(|&index| !global[index])
                .map(|index| variables[index])
                .collect(),
        };
        let do_its = parts.into_iter().map(do_it).collect();
        (
            do_its,
            variables
                .iter()
                .zip(&global)
                .filter(|&(_, &is_global)| is_global)
                .map(|(&name, _)| name)
                .collect(),
        )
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
