//! Splits the statements of a script into as many do-its as the dialect's compiler needs.

use std::ops::Range;

use bumpalo::Bump;
use rustc_hash::{FxHashMap, FxHashSet};

use super::script::Place;
use super::{Assembler, Findings};
use crate::ast::is_capitalised;
use crate::write::smalltalk::dialect::Capacity;
use crate::write::smalltalk::footprint::Footprint;
use crate::write::smalltalk::prelude::Uses;

/// Literals that are kept in hand for those that the compiler adds itself.
const SPARE_LITERALS: usize = 32;

/// Statements that are compiled together, with the variables that they declare.
pub struct DoIt<'n> {
    pub places: Range<usize>,
    pub temporaries: Vec<&'n str>,
}

impl<'n> DoIt<'n> {
    /// One from each of the `starts` to the next, all in the scope of the first.
    pub fn between(starts: &[usize], end: usize, mut temporaries: Vec<&'n str>) -> Vec<Self> {
        let bounds: Vec<usize> =
            [0].into_iter().chain(starts.iter().copied().filter(|&start| start > 0)).chain([end]).collect();
        bounds
            .windows(2)
            .map(|pair| Self { places: pair[0]..pair[1], temporaries: std::mem::take(&mut temporaries) })
            .collect()
    }
}

impl Assembler<'_> {
    /// Fills each do-it as far as it goes, or up to one of the `starts`. A variable that two of them share, or that finds no
    /// room in its own, has to be a global; those are answered too.
    pub(super) fn split<'n>(
        &self,
        places: &[Place],
        starts: &[usize],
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
                Some((range, both, used))
                    if (fits(&both) || own.is_empty()) && starts.binary_search(&index).is_err() =>
                {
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
