//! One walk over the program, which binds names and applies the rules for variables and returns.

use rustc_hash::{FxHashMap, FxHashSet};

use super::classes::Classes;
use super::scopes::Scopes;
use super::spelling::Speller;
use super::{
    Earlier, Inherited, Timing, Variable, VariableKind, Warnings, checks, globals, is_capitalised,
    is_reserved, message,
};
use crate::ast::Notation;
use crate::ast::{
    Argument, Assignment, Binary, Block, Chain, Declaration, Expr, ExprKind, File, Item, LinkKind, Name,
    Selector, Side, Statement, StatementKind,
};
use crate::diagnostic::Report;
use crate::diagnostic::catalogue::{habits, lints, messages, names as errors, text};
use crate::source::limits;
use crate::source::{Span, Text};

/// The walk stops once it has this many reports.
const MOST_REPORTS: usize = 100_000;

pub struct Bindings<'a> {
    pub variables: Vec<Variable<'a>>,
    pub top_level: FxHashMap<&'a str, u32>,
    pub assigned_in: Vec<Vec<u32>>,
    pub globals: FxHashMap<&'a str, Span>,
    pub inherited: Vec<Inherited<'a>>,
    pub made_globals: FxHashSet<&'a str>,
}

pub fn walk<'a>(
    files: &'a [File<'a>],
    classes: &Classes<'a>,
    session: Option<&'a Earlier>,
    warnings: Warnings,
    reports: &mut Vec<Report>,
) -> Bindings<'a> {
    let skipped = files
        .iter()
        .flat_map(|file| file.skipped.iter().flat_map(|&span| super::words_of(file.text.get(span))));
    let mut walk = Walk {
        files,
        classes,
        session,
        warnings,
        notation: Notation::Ordinary,
        reports,
        text: Text { all: "", base: 0 },
        scopes: Scopes::default(),
        top_level: FxHashMap::default(),
        skipped: skipped.collect(),
        globals: FxHashMap::default(),
        assigned_in: Vec::new(),
        inherited: Vec::new(),
        inherited_here: FxHashSet::default(),
        made_globals: FxHashSet::default(),
        speller: Speller::default(),
    };
    walk.top_level();
    walk.classes();
    Bindings {
        variables: walk.scopes.variables,
        top_level: walk.top_level,
        assigned_in: walk.assigned_in,
        globals: walk.globals,
        inherited: walk.inherited,
        made_globals: walk.made_globals,
    }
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
    top_level: FxHashMap<&'a str, u32>,
    /// The words in text that did not parse. It may have declared any of them.
    skipped: FxHashSet<&'a str>,
    globals: FxHashMap<&'a str, Span>,
    assigned_in: Vec<Vec<u32>>,
    inherited: Vec<Inherited<'a>>,
    /// Those of `inherited` that belong to the definition which is being walked.
    inherited_here: FxHashSet<(Side, &'a str)>,
    made_globals: FxHashSet<&'a str>,
    speller: Speller,
}

impl<'a> Walk<'_, 'a> {
    fn top_level(&mut self) {
        let statements = |file: &'a File<'a>| file.items.iter().filter_map(Item::statement);
        for name in self.session.iter().flat_map(|earlier| &earlier.variables) {
            let index = self.scopes.declare(name, Span::default(), VariableKind::Implicit);
            self.scopes.variables[index].is_assigned = true;
            self.scopes.variables[index].is_read = true;
        }
        for Declaration { name, .. } in
            self.files.iter().flat_map(statements).flat_map(Statement::declarations)
        {
            match self.scopes.find(name.text) {
                Some(index) => {
                    name.bind(index);
                    self.scopes.variables[index].is_reassigned = true;
                }
                None => self.declare(name, VariableKind::Declared),
            }
        }
        for file in self.files {
            (self.text, self.notation) = (file.text, file.notation);
            self.assigned_in.push(Vec::new());
            let last = statements(file).next_back().map(|last| last.span);
            for statement in statements(file) {
                self.statement(
                    statement,
                    if Some(statement.span) == last { Position::Answer } else { Position::Other },
                );
            }
        }
        self.top_level = std::mem::take(&mut self.scopes.visible);
    }

    /// Walks each tree of classes from its root down, so that inherited variables are in scope.
    fn classes(&mut self) {
        enum Step {
            Enter(usize),
            Leave(usize),
        }
        let definitions = &self.classes.definitions;
        let mut steps: Vec<_> = (0..definitions.len())
            .rev()
            .filter(|&index| definitions[index].parent.is_none())
            .map(Step::Enter)
            .collect();
        while let Some(step) = steps.pop() {
            match step {
                Step::Enter(index) => {
                    steps.push(Step::Leave(self.scopes.enter()));
                    steps.extend(definitions[index].children.iter().rev().copied().map(Step::Enter));
                    self.class(index);
                }
                Step::Leave(mark) => self.scopes.leave(mark),
            }
        }
    }

    fn class(&mut self, index: usize) {
        let definition = &self.classes.definitions[index];
        let class = definition.class;
        (self.text, self.notation) = (self.files[definition.file].text, definition.notation);
        if let Some(base) = class
            .superclass
            .or(class.is_extension.then_some(class.name))
            .filter(|_| definition.parent.is_none())
        {
            self.globals.entry(base.text).or_insert(base.span);
        }
        for (side, field) in class.fields() {
            self.scopes.home = Some((index as u32, side));
            self.declare(&field.name, VariableKind::Field(side));
            if let Some(variable) = field.name.variable() {
                self.scopes.variables[variable].is_read = field.accessors.getter || field.accessors.setter;
                self.scopes.variables[variable].is_reassigned = field.accessors.setter;
            }
        }
        self.inherited_here.clear();
        self.scopes.unit += 1;
        for (side, field) in class.fields() {
            self.scopes.home = Some((index as u32, side));
            field.value.iter().for_each(|value| self.expr(value));
        }
        self.scopes.in_method = true;
        for (side, method) in class.methods() {
            self.scopes.home = Some((index as u32, side));
            self.scopes.unit += 1;
            self.block(&method.block, Timing::Now);
        }
        self.scopes.in_method = false;
    }

    fn declare(&mut self, name: &'a Name<'a>, kind: VariableKind) {
        if is_reserved(name.text) {
            return self.reports.push(errors::reserved_name(name.span, name.text));
        }
        let index = self.scopes.declare(name.text, name.span, kind);
        name.bind(index);
        let Some(outer) = self.scopes.variables[index].hides.map(|outer| outer as usize) else { return };
        let first = &self.scopes.variables[outer];
        let class_of = |home: Option<(u32, Side)>| home.map(|(class, _)| class as usize);
        match (kind, class_of(first.home)) {
            (VariableKind::Field(_), Some(owner)) if Some(owner) != class_of(self.scopes.home) => {
                let owner = self.classes.definitions[owner].class.name.text;
                self.reports.push(errors::already_inherited(name.span, name.text, first.span, owner));
            }
            _ if !first.is_top_level()
                && self.scopes.progress[outer].depth.blocks == self.scopes.depth.blocks =>
            {
                self.reports.push(errors::declared_twice(name.span, name.text, first.span));
            }
            _ => {}
        }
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
                self.reports.push(messages::default_argument(value.span, name.text));
            }
        }
        block.variables().for_each(|variable| self.declare(&variable.name, VariableKind::Temporary));
        for (index, statement) in block.statements.iter().enumerate() {
            let answers = index + 1 == block.statements.len() && timing != Timing::Now;
            self.statement(statement, if answers { Position::Answer } else { Position::Other });
        }

        let exit = block.statements.windows(2).find(|pair| matches!(pair[0].kind, StatementKind::Return(_)));
        if let Some([exit, next]) = exit.filter(|_| self.scopes.in_method) {
            self.reports.push(errors::after_return(next.span, exit.span));
        }
        self.scopes.depth = outer;
        self.scopes.leave(mark);
    }

    fn statement(&mut self, statement: &'a Statement<'a>, position: Position) {
        match &statement.kind {
            StatementKind::Var(declarations) => {
                for Declaration { name, value, .. } in *declarations {
                    // A block cannot run before it has been assigned, so it may name its own variable.
                    let is_block = matches!(value, Some(Expr { kind: ExprKind::Block(_), .. }));
                    value.iter().filter(|_| !is_block).for_each(|value| self.expr(value));
                    if let Some(index) = name.variable() {
                        self.reach(index);
                        value.iter().for_each(|_| self.scopes.assign(index));
                    }
                    value.iter().filter(|_| is_block).for_each(|value| self.expr(value));
                }
            }
            StatementKind::Return(value) => {
                if !self.scopes.in_method {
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
        }
    }

    fn expr(&mut self, expr: &'a Expr<'a>) {
        match expr.kind {
            _ if self.reports.len() >= MOST_REPORTS => {}
            ExprKind::Name(name) => self.read(name),
            ExprKind::Integer(_)
            | ExprKind::Float(_)
            | ExprKind::String(_)
            | ExprKind::Symbol(_)
            | ExprKind::Character(_)
            | ExprKind::LiteralArray(_) => {}
            ExprKind::Array(elements) => {
                limits::deeper(|| elements.iter().for_each(|element| self.expr(element)))
            }
            ExprKind::Dictionary(entries) => {
                limits::deeper(|| entries.iter().for_each(|entry| self.expr(&entry.value)))
            }
            ExprKind::Block(block) => limits::deeper(|| self.block(block, Timing::Later)),
            ExprKind::Group(inner) => limits::deeper(|| self.expr(inner)),
            ExprKind::Chain(chain) => limits::deeper(|| self.chain(chain)),
            ExprKind::Binary(binary) => limits::deeper(|| self.binary(binary)),
            ExprKind::Assignment(assignment) => self.assignment(assignment),
        }
    }

    /// Walks a receiver or an argument. `timing` is asked only if it is a block.
    fn operand(&mut self, operand: &'a Expr<'a>, timing: impl FnOnce() -> Timing) {
        match operand.ungrouped().kind {
            ExprKind::Block(block) => self.block(block, timing()),
            _ => self.expr(operand),
        }
    }

    fn chain(&mut self, chain: &'a Chain<'a>) {
        if let Some(link) = chain.links.get(limits::CHAIN) {
            self.reports.push(text::too_long(link.span));
        }
        checks::conditions(chain, self.reports);
        self.made_globals.extend(globals::stored_by(chain));
        self.operand(&chain.head, || match chain.links[0].kind {
            LinkKind::Send(selector, _) => Timing::of_receiver(selector.text),
            _ => Timing::Now,
        });
        for link in chain.links {
            if self.warnings == Warnings::All {
                self.reports.extend(checks::index_zero(link));
            }
            match &link.kind {
                LinkKind::Send(selector, arguments) => self.arguments(Some(selector), arguments),
                LinkKind::Call(arguments) => self.arguments(None, arguments),
                LinkKind::Index(index) => self.expr(index),
            }
            self.scopes.sends += u32::from(!message::only_computes(link));
        }
    }

    fn arguments(&mut self, selector: Option<&Selector<'a>>, arguments: &'a [Argument<'a>]) {
        self.reports.extend(message::check_arguments(selector, arguments));
        let (selector, classes) = (selector.map_or("", |selector| selector.text), self.classes);
        let mut first = None;
        for (keyword, argument) in message::keywords(selector, arguments).zip(arguments) {
            let first = *first.get_or_insert(keyword);
            self.operand(&argument.value, || Timing::of_argument(first, keyword, classes));
            // A loop goes on counting in its block's argument.
            if let ("to", ExprKind::Block(block)) = (first, &argument.value.ungrouped().kind)
                && let Some(counter) = block.parameters.first().and_then(|counter| counter.name.variable())
            {
                self.scopes.variables[counter].outlives_send = true;
            }
        }
    }

    fn binary(&mut self, binary: &'a Binary<'a>) {
        if let Some((operator, _)) = binary.rest.get(limits::CHAIN) {
            return self.reports.push(text::too_long(operator.span));
        }
        self.expr(&binary.first);
        if self.notation != Notation::Stsc3 {
            self.reports.extend(checks::grouping(binary));
            self.reports.extend(
                (0..binary.rest.len())
                    .find_map(|index| checks::mistaken_operator(binary, index, self.text, self.classes)),
            );
        }
        for (index, (operator, operand)) in binary.rest.iter().enumerate() {
            let keyword = message::short_circuit(operator.text, self.notation);
            if keyword.is_some() {
                let left = (index == 0).then_some(&binary.first);
                let groups =
                    left.into_iter().chain([operand]).filter(|side| matches!(side.kind, ExprKind::Group(_)));
                self.reports.extend(groups.filter_map(checks::condition));
            }
            match keyword {
                Some(_) => self.short_circuit(operand),
                None => self.expr(operand),
            }
        }
    }

    /// The right side of `&&` or `||`, which is a block even if it has no braces.
    fn short_circuit(&mut self, operand: &'a Expr<'a>) {
        let outer = self.scopes.depth;
        self.scopes.depth = outer.inside(Timing::Now);
        self.operand(operand, || Timing::Now);
        self.scopes.depth = outer;
    }

    fn assignment(&mut self, assignment: &'a Assignment<'a>) {
        let Assignment { targets, value } = assignment;
        if let Some(target) = targets.get(limits::NESTING) {
            return self.reports.push(text::too_deep(target.span));
        }
        for (index, target) in targets.iter().enumerate() {
            if !matches!(target.kind, ExprKind::Name(_)) {
                let rest = targets.get(index + 1).unwrap_or(value).span.to(value.span);
                self.reports.extend(checks::target(target, rest));
                self.made_globals.extend(globals::indexed_by(target));
                self.expr(target);
            }
        }
        self.expr(value);
        for target in *targets {
            if let ExprKind::Name(name) = target.kind {
                self.assign(name);
            }
        }
    }

    fn read(&mut self, name: &'a Name<'a>) {
        let Some(index) = self.bind(name) else { return };
        self.scopes.read(index);
        let (variable, progress) = (&self.scopes.variables[index], &mut self.scopes.progress[index]);
        if self.warnings == Warnings::All
            && !progress.is_reached
            && progress.depth.kept == self.scopes.depth.kept
        {
            progress.is_reached = true;
            self.reports.push(lints::read_before_var(name.span, name.text, variable.span));
        }
    }

    fn assign(&mut self, name: &'a Name<'a>) {
        let is_declared =
            self.scopes.find(name.text).is_some_and(|index| !self.scopes.variables[index].is_free());
        let what = match name.text {
            _ if is_declared => None,
            text if is_reserved(text) => Some("a reserved name"),
            text if self.classes.find(text).is_some() => Some("a class"),
            "pi" | "inf" if self.scopes.home.is_some() => Some("a constant, unless it is declared"),
            _ => None,
        };
        if let Some(what) = what {
            self.reports.push(errors::assignment_to_name(name.span, name.text, what));
        } else if let Some(index) = self.bind(name) {
            self.scopes.variables[index].is_reassigned = true;
            self.reach(index);
            self.scopes.assign(index);
        }
    }

    /// Notes that the walk has come to a variable's `var`, or to an assignment to it.
    fn reach(&mut self, index: usize) {
        self.scopes.progress[index].is_reached = true;
        if let Some(assigned) =
            self.assigned_in.last_mut().filter(|_| self.scopes.variables[index].is_top_level())
        {
            assigned.push(index as u32);
        }
    }

    /// Ties a use of a name to its variable, if it has one.
    fn bind(&mut self, name: &'a Name<'a>) -> Option<usize> {
        let index = match (self.scopes.find(name.text), self.scopes.home) {
            (Some(index), _) => index,
            _ if is_reserved(name.text) => return None,
            (None, None) => self.scopes.declare(name.text, name.span, VariableKind::Implicit),
            (None, Some((class, side))) => {
                self.unbound_in_class(name, class as usize, side);
                return None;
            }
        };
        name.bind(index);
        self.scopes.mention(index);
        let variable = &self.scopes.variables[index];
        if variable.kind == VariableKind::Field(Side::Instance)
            && matches!(self.scopes.home, Some((_, Side::Class)))
        {
            self.reports.push(errors::instance_variable_on_class_side(name.span, name.text, variable.span));
        }
        Some(index)
    }

    fn unbound_in_class(&mut self, name: &'a Name<'a>, class: usize, side: Side) {
        let text = name.text;
        if matches!(text, "pi" | "inf") || self.classes.find(text).is_some() || self.skipped.contains(text) {
            return;
        }
        if habits::equivalent_of(text).is_some() {
            self.reports.push(habits::foreign_word(name.span, text));
        } else if is_capitalised(text) {
            self.globals.entry(text).or_insert(name.span);
        } else if self.classes.outside(class) == "Object" {
            let is_top_level = self
                .top_level
                .get(text)
                .is_some_and(|&index| !self.scopes.variables[index as usize].is_free());
            let candidates =
                self.scopes.visible.keys().copied().chain(["self", "super", "true", "false", "nil"]);
            let similar = self.speller.similar(text, candidates);
            self.reports.push(errors::undeclared(name.span, text, similar, is_top_level));
        } else if self.inherited_here.insert((side, text)) {
            self.inherited.push(Inherited { name, definition: class, side });
        }
    }
}
