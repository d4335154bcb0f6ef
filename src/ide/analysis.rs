//! A workspace with its names bound, for the time of one question.

use rustc_hash::FxHashSet;

use super::Workspace;
use crate::ast::{ExprKind, File, Method, Side};
use crate::image::index::Owner;
use crate::pipeline::{Options, Target};
use crate::resolve::selectors::Library;
use crate::resolve::selectors::methods::{Defined, Methods, Receiver};
use crate::resolve::sends::{Home, Send, Written};
use crate::resolve::{self, Program, Warnings};

pub struct Analysis<'a> {
    pub workspace: &'a Workspace,
    /// Those of the workspace, but with a Smalltalk as the target.
    pub options: &'a Options,
    pub program: &'a Program<'a>,
    pub library: &'a Library<'a>,
    pub methods: Methods<'a>,
    pub error_count: usize,
}

impl Workspace {
    /// No two may be under way at once for workspaces that share trees, since the trees hold the bindings.
    pub(super) fn analyze<R>(&self, question: impl FnOnce(&Analysis) -> Option<R>) -> Option<R> {
        let options = Options {
            target: if self.options.target.is_smalltalk() { self.options.target } else { Target::Gst },
            ..self.options.clone()
        };
        let (files, mut reports): (Vec<File>, _) = (self.files(), Vec::new());
        let program = resolve::resolve(&files, None, Warnings::Bugs, &mut reports);
        let (library, paths) = (options.library()?, program.class_paths());
        question(&Analysis {
            workspace: self,
            options: &options,
            program: &program,
            library: &library,
            methods: Methods::new(&program, &paths, &library),
            error_count: reports.iter().filter(|report| report.is_error()).count(),
        })
    }
}

impl<'a> Analysis<'a> {
    /// The program's methods for `selector`. With a `receiver`, those that may serve it, if there are any.
    pub fn implementors(&self, selector: &str, receiver: Option<Receiver<'a>>) -> Vec<Defined<'a>> {
        let owners: FxHashSet<&str> = self.methods.implementors(selector).map(|owner| owner.class).collect();
        let has_some = |&definition: &usize| {
            owners.contains(self.methods.owner(Home { definition, side: Side::Instance }).class)
        };
        let definitions = (0..self.program.classes.definitions.len()).filter(has_some);
        let mut all: Vec<Defined> = definitions
            .flat_map(|own| self.program.defined_methods(own))
            .filter(|own| own.selector == selector)
            .collect();
        if let Some(receiver) = receiver.filter(|&receiver| self.methods.understands(receiver, selector)) {
            all.retain(|own| self.methods.may_serve(self.methods.owner(own.home), receiver));
        }
        all
    }

    /// What a send goes to, taking `Class.new` and `Class(...)` for instances.
    pub fn receiver(&self, send: &Send<'a>) -> Option<Receiver<'a>> {
        let head = self.methods.receiver(send.head, send.home)?;
        let ExprKind::Chain(chain) = send.whole.kind() else { return send.is_first.then_some(head) };
        let is_second = chain.links.get(1).is_some_and(|link| link.span.end == send.end);
        let makes_one =
            matches!(chain.links[0].message(), Some(("new" | "", _))) && head.owner().side == Side::Class;
        match send.is_first {
            true => Some(head),
            false => (is_second && makes_one)
                .then_some(Receiver::KindOf(Owner { side: Side::Instance, ..head.owner() })),
        }
    }

    /// The `*constructor` that `Class(...)` runs.
    pub fn constructor(&self, send: &Send<'a>) -> Option<(Home, &'a Method<'a>)> {
        let (Written::Call(_), true, classes) = (send.written, send.is_first, &self.program.classes) else {
            return None;
        };
        let class = classes.find(self.methods.class_named(send.head.name()?.text, send.home)?)?;
        classes.lineage(class).find_map(|definition| {
            let own = &classes.definitions[definition];
            let (side, method) =
                own.class.methods().find(|&(side, method)| own.is_constructor(side, method))?;
            Some((Home { definition, side }, method))
        })
    }
}
