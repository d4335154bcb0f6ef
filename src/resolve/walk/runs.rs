//! Walks the top level of a long program on all cores.
//!
//! Each *run* of statements is walked as if it were a program. Joining them in order then gives what one
//! walk would have found. Where that is in doubt, as it is with errors, there is one walk after all.

use std::ops::Range;

use rayon::prelude::*;

use super::Walk;
use crate::ast::{File, Item, Name};
use crate::diagnostic::{Report, has_error};
use crate::resolve::scopes::Scopes;
use crate::resolve::{Bindings, Warnings};

/// The bytes of source in a run. They are few enough for its tree to stay in a core's cache.
const RUN: usize = 64 << 10;

pub struct Run<'a> {
    file: usize,
    scopes: Scopes<'a>,
    found: Bindings<'a>,
    /// They are bound to its own variables so far.
    names: Vec<&'a Name<'a>>,
    reports: Vec<Report>,
}

/// The items of each run of a file.
fn cut(file: &File) -> impl Iterator<Item = Range<usize>> {
    let count = file.items.len();
    let length = count.div_ceil(1 + file.text.all.len() / RUN).max(1);
    (0..count).step_by(length).map(move |start| start..count.min(start + length))
}

impl<'a> Walk<'_, 'a> {
    /// `None` if the program is to be walked in one.
    pub(super) fn walk_runs(&self) -> Option<Vec<Run<'a>>> {
        let is_long = self.files.iter().any(|file| file.text.all.len() >= 4 * RUN);
        // For these it matters what the statements before a run have assigned.
        let needs_order = self.warnings != Warnings::Bugs
            || self.session.is_some()
            || self.files.iter().any(File::is_exact);
        if !is_long || needs_order || rayon::current_num_threads() == 1 {
            return None;
        }
        let files = self.files.iter().enumerate();
        let runs: Vec<_> =
            files.flat_map(|(index, file)| cut(file).map(move |items| (index, items))).collect();
        runs.into_par_iter().map(|(file, items)| self.run(file, items)).collect()
    }

    fn run(&self, file: usize, items: Range<usize>) -> Option<Run<'a>> {
        let mut reports = Vec::new();
        let mut walk = Walk::new(self.files, self.classes, None, self.warnings, &mut reports);
        walk.bound = Some(Vec::new());
        walk.declare_top_level(self.files[file].items[items.clone()].iter().filter_map(Item::statement));
        walk.items(&self.files[file], items);
        let Walk { scopes, found, bound, .. } = walk;
        // A name in backquotes is a variable only if one is known by then.
        let is_sure = !has_error(&reports) && found.sightings.verbatim.is_empty();
        is_sure.then_some(Run { file, scopes, found, names: bound?, reports })
    }

    pub(super) fn join(&mut self, runs: Vec<Run<'a>>) {
        self.found.assigned_in.resize(self.files.len(), Vec::new());
        self.scopes.reserve(runs.iter().map(|run| run.scopes.variables.len()).sum());
        runs.iter().for_each(|run| self.scopes.declare_like(&run.scopes));
        let mut bound = Vec::new();
        for Run { file, scopes, found, names, mut reports } in runs {
            let places = self.scopes.absorb(scopes);
            self.found.assigned_in[file]
                .extend(found.assigned_in.iter().flatten().map(|&own| places[own as usize]));
            self.add_findings(found);
            self.reports.append(&mut reports);
            bound.push((names, places));
        }
        bound.into_par_iter().for_each(|(names, places)| names.iter().for_each(|name| rebind(name, &places)));
    }

    fn add_findings(&mut self, run: Bindings<'a>) {
        let (sightings, own) = (&mut self.found.sightings, run.sightings);
        let earlier = self.kept_cascades.entry(self.scopes.unit).or_default();
        sightings
            .kept_cascades
            .extend(own.kept_cascades.iter().map(|(&start, number)| (start, *earlier + number)));
        *earlier += own.kept_cascades.len();
        sightings.has_cascades |= own.has_cascades;
        sightings.paths.extend(own.paths);
        self.found.made_globals.extend(run.made_globals);
        self.found.after_sends.extend(run.after_sends);
    }
}

fn rebind(name: &Name, places: &[u32]) {
    if let Some(own) = name.variable() {
        name.bind(places[own] as usize);
    }
}
