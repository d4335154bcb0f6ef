//! One walk over the program, which binds names and applies the rules for variables and returns.

mod classes;
mod expression;
mod names;
mod runs;
mod top_level;

use rustc_hash::{FxHashMap, FxHashSet};

use super::classes::Classes;
use super::message::{first_part, keywords};
use super::scopes::Scopes;
use super::{Bindings, Earlier, Timing, VariableKind, Warnings, attributes};
use crate::ast::{
    Annotation, Block, Declaration, ExprKind, File, Name, Notation, Side, Statement, StatementKind,
    is_capitalised, words_of,
};
use crate::diagnostic::Report;
use crate::diagnostic::catalogue::{annotations, messages, names as errors, refusals};
use crate::diagnostic::spelling::Speller;
use crate::source::{Span, Text, limits};

/// The walk stops once it has this many reports.
const MOST_REPORTS: usize = 100_000;

pub fn walk<'a>(
    files: &'a [File<'a>],
    classes: &Classes<'a>,
    session: Option<&'a Earlier>,
    warnings: Warnings,
    reports: &mut Vec<Report>,
) -> Bindings<'a> {
    let skipped =
        files.iter().flat_map(|file| file.skipped.iter().flat_map(|&span| words_of(file.text.get(span))));
    let mut walk =
        Walk { skipped: skipped.collect(), ..Walk::new(files, classes, session, warnings, reports) };
    walk.top_level();
    walk.classes();
    Bindings { variables: walk.scopes.variables, ..walk.found }
}

/// Where a statement stands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Position {
    /// Last in a file, or in a block that is a function rather than a branch or a loop.
    Answer,
    Other,
}

struct Walk<'w, 'a> {
    files: &'a [File<'a>],
    classes: &'w Classes<'a>,
    session: Option<&'a Earlier>,
    warnings: Warnings,
    reports: &'w mut Vec<Report>,
    /// Those of the file that is being walked.
    notation: Notation,
    text: Text<'a>,
    scopes: Scopes<'a>,
    found: Bindings<'a>,
    /// The words in text that did not parse. It may have declared any of them.
    skipped: FxHashSet<&'a str>,
    /// Those of `inherited` that belong to the definition which is being walked.
    inherited_here: FxHashSet<(Side, &'a str)>,
    /// The names in [`Scopes::class_side`], the latest last, each with what it meant there before.
    class_side: Vec<(&'a str, Option<u32>)>,
    /// How many each unit has.
    kept_cascades: FxHashMap<u32, usize>,
    speller: Speller,
    /// Each name that has been bound, if this walks one of several [`runs`].
    bound: Option<Vec<&'a Name<'a>>>,
}

impl<'w, 'a> Walk<'w, 'a> {
    fn new(
        files: &'a [File<'a>],
        classes: &'w Classes<'a>,
        session: Option<&'a Earlier>,
        warnings: Warnings,
        reports: &'w mut Vec<Report>,
    ) -> Self {
        Self {
            files,
            classes,
            session,
            warnings,
            notation: Notation::Ordinary,
            reports,
            text: Text { all: "", base: 0 },
            scopes: Scopes::default(),
            found: Bindings::default(),
            skipped: FxHashSet::default(),
            inherited_here: FxHashSet::default(),
            class_side: Vec::new(),
            kept_cascades: FxHashMap::default(),
            speller: Speller::default(),
            bound: None,
        }
    }

    fn enter_file(&mut self, file: &File<'a>) {
        (self.text, self.notation, self.scopes.in_exact_file) = (file.text, file.notation, file.is_exact());
    }

    /// Notes each statement that starts with a bare name after a send, as `add` does in `s.add(1); add(2)`.
    fn note_cascade_habits(&mut self, statements: impl Iterator<Item = &'a Statement<'a>>) {
        let mut previous: Option<&Statement> = None;
        for statement in statements {
            let message = match statement.expr_kind() {
                Some(ExprKind::Name(name)) => Some(name),
                Some(ExprKind::Chain(chain)) => chain
                    .head
                    .name()
                    .filter(|_| chain.links[0].message().is_some_and(|(selector, _)| selector.is_empty())),
                _ => None,
            };
            if let (Some(name), Some(before)) = (message, previous.replace(statement))
                && !is_capitalised(name.text)
                && let Some(ExprKind::Chain(chain)) = before.expressions().last().map(|last| last.kind())
                && let Some((selector, _)) = chain.links[chain.links.len() - 1].message()
                && (name.text == selector
                    || name.text == "yourself"
                    || !self.text.get(before.span.until(statement.span)).contains('\n'))
                && !selector.is_empty()
            {
                self.found.after_sends.insert(name.span.start);
            }
        }
    }

    /// Takes the pragmas that start a method. Answers how many of its statements they reach over.
    fn pragmas(&mut self, method: &'a Block<'a>) -> usize {
        let is_heading = |statement: &&Statement| {
            !matches!(statement.kind, StatementKind::Expr(_) | StatementKind::Return(_))
                && statement.expressions().next().is_none()
        };
        let heading = &method.statements[..method.statements.iter().take_while(is_heading).count()];
        for statement in heading {
            let StatementKind::Annotation(pragma) = statement.kind else { continue };
            self.reports.extend(attributes::check_pragma(pragma));
            self.found.sightings.verbatim.push(pragma.span);
            let is_primitive = first_part(pragma.name.text) == "primitive";
            for (keyword, argument) in keywords(pragma.name.text, pragma.arguments).zip(pragma.arguments) {
                match argument.value.name() {
                    // A primitive that fails leaves its reason in this variable.
                    Some(name)
                        if is_primitive && keyword == "error" && self.scopes.find(name.text).is_none() =>
                    {
                        self.declare(name, VariableKind::Argument)
                    }
                    Some(_) => {}
                    None => self.expr(&argument.value),
                }
            }
        }
        heading.len()
    }

    /// Reports an `error`, which in an exact file is only a warning.
    fn refuse(&mut self, error: Report) {
        self.reports.push(if self.scopes.in_exact_file { refusals::in_exact_file(error) } else { error });
    }

    fn misplaced(&mut self, annotation: &Annotation) {
        self.reports.push(match annotation.name.text {
            "exact" => annotations::misplaced_exact(annotation.span),
            name if attributes::is_for_classes(name) => annotations::outside_class(annotation.span, name),
            _ => annotations::misplaced_pragma(annotation.span),
        });
    }

    fn block(&mut self, block: &'a Block<'a>, timing: Timing) {
        let (mark, outer) = (self.scopes.enter(), self.scopes.depth);
        self.scopes.depth = outer.inside(timing);
        if let Some(extra) = block.parameters.get(limits::ARGUMENTS) {
            self.reports.push(messages::too_many_arguments(extra.name.span, block.parameters.len()));
        }
        for Declaration { name, value, .. } in block.parameters {
            self.declare(name, VariableKind::Argument);
            if let Some(value) = value.as_ref().filter(|_| self.notation != Notation::Stsc3) {
                self.reports.push(messages::default_argument(value.span(), name.text));
            }
        }
        block.variables().for_each(|variable| self.declare(&variable.name, VariableKind::Temporary));
        let is_method = self.scopes.in_method && outer.blocks == 0;
        let heading = if is_method { self.pragmas(block) } else { 0 };
        self.note_cascade_habits(block.statements.iter());
        for (index, statement) in block.statements.iter().enumerate() {
            if index < heading && matches!(statement.kind, StatementKind::Annotation(_)) {
                continue;
            }
            let answers = index + 1 == block.statements.len() && timing != Timing::Now;
            self.statement(statement, if answers { Position::Answer } else { Position::Other });
        }

        let exit = block.statements.windows(2).find(|pair| matches!(pair[0].kind, StatementKind::Return(_)));
        if let Some([exit, next]) = exit.filter(|_| self.scopes.in_method) {
            self.refuse(errors::after_return(next.span, exit.span));
        }
        self.scopes.depth = outer;
        self.scopes.leave(mark);
    }

    fn statement(&mut self, statement: &'a Statement<'a>, position: Position) {
        match &statement.kind {
            StatementKind::Var(declarations) => {
                for Declaration { name, value, .. } in *declarations {
                    // A block cannot run before it has been assigned, so it may name its own variable.
                    let is_block = value.is_some_and(|value| matches!(value.kind(), ExprKind::Block(_)));
                    value.iter().filter(|_| !is_block).for_each(|value| self.expr(value));
                    if let Some(index) = name.variable() {
                        self.reach(index);
                        value.iter().for_each(|_| self.scopes.assign(index));
                        self.scopes.variables[index].holds_others |=
                            value.as_ref().is_some_and(|value| !value.is_block());
                    }
                    value.iter().filter(|_| is_block).for_each(|value| self.expr(value));
                }
            }
            StatementKind::Return(value) => {
                if !self.scopes.in_method && !self.scopes.in_exact_file {
                    let caret = Span::new(statement.span.start, statement.span.start + 1);
                    let report = if position == Position::Answer {
                        errors::needless_return
                    } else {
                        errors::early_return
                    };
                    self.reports.push(report(caret));
                }
                self.expr(value);
            }
            StatementKind::Expr(expr) => self.expr(expr),
            StatementKind::Annotation(annotation) => self.misplaced(annotation),
        }
    }
}
