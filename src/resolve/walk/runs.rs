//! Walks the top level of a long program on all cores.
//!
//! Each *run* of statements is walked as if it were a program. Joining them in order then gives what one
//! walk would have found. Where that is in doubt, as it is with errors, there is one walk after all.

use std::ops::Range;

use super::Walk;
use super::top_level::declared_in;
use crate::ast::{File, Name};
use crate::cores;
use crate::diagnostic::{Report, has_error};
use crate::resolve::classes::Classes;
use crate::resolve::scopes::Scopes;
use crate::resolve::{Bindings, Warnings};

/// The bytes of source in a run. They are few enough for its tree to stay in a core's cache.
const RUN: usize = 64 << 10;

struct Run<'a> {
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
    pub(super) fn suits_runs(&self) -> bool {
        let is_long = self.files.iter().any(|file| file.text.all.len() >= 4 * RUN);
        // For these it matters what the statements before a run have assigned.
        let needs_order = self.warnings != Warnings::Bugs
            || self.session.is_some()
            || self.files.iter().any(File::is_exact);
        is_long && !needs_order && rayon::current_num_threads() > 1
    }

    /// If it fails, what it has found is void.
    pub(super) fn in_runs(&mut self) -> Option<()> {
        let (files, classes) = (self.files, self.classes);
        self.found.assigned_in.resize(files.len(), Vec::new());
        let runs =
            files.iter().enumerate().flat_map(|(index, file)| cut(file).map(move |items| (index, items)));
        cores::in_order(runs, |(file, items)| Run::walk(files, classes, file, items), |run| self.join(run))
    }

    fn join(&mut self, Run { file, scopes, found, names, mut reports }: Run<'a>) {
        let places = self.scopes.absorb(scopes);
        for name in names {
            name.variable().into_iter().for_each(|own| name.bind(places[own] as usize));
        }
        self.found.assigned_in[file]
            .extend(found.assigned_in.iter().flatten().map(|&own| places[own as usize]));
        self.add_findings(found);
        self.reports.append(&mut reports);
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

impl<'a> Run<'a> {
    fn walk(files: &'a [File<'a>], classes: &Classes<'a>, file: usize, items: Range<usize>) -> Option<Self> {
        let mut reports = Vec::new();
        let mut walk = Walk::new(files, classes, None, Warnings::Bugs, &mut reports);
        walk.bound = Some(Vec::new());
        walk.declare_top_level(declared_in(&files[file].items[items.clone()]));
        walk.items(&files[file], items);
        let Walk { scopes, found, bound, .. } = walk;
        // A name in backquotes is a variable only if one is known by then.
        let is_sure = !has_error(&reports) && found.sightings.verbatim.is_empty();
        is_sure.then_some(Self { file, scopes, found, names: bound?, reports })
    }
}
