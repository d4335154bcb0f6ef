//! One walk over the program, which binds names and applies the rules for variables and returns.

use rustc_hash::{FxHashMap, FxHashSet};

use super::classes::Classes;
use super::scopes::Scopes;
use super::spelling::Speller;
use super::{Settings, Variable, VariableKind, checks, is_capitalised, is_reserved, message};
use crate::diagnostic::Report;
use crate::diagnostic::catalogue::{habits, lints, messages, names as errors, text};
use crate::limits;
use crate::source::{Span, Text};
use crate::syntax::ast::{
    Assignment, Binary, Block, Chain, Declaration, Expr, ExprKind, File, Item, LinkKind, Name, Side,
    Statement, StatementKind,
};

/// The walk stops once it has this many reports.
const MOST_REPORTS: usize = 100_000;

pub struct Bindings<'a> {
    pub variables: Vec<Variable<'a>>,
    pub top_level: FxHashMap<&'a str, u32>,
    pub assigned_in: Vec<Vec<u32>>,
    pub globals: FxHashMap<&'a str, Span>,
}

pub fn walk<'a>(
    files: &'a [File<'a>],
    classes: &Classes<'a>,
    settings: Settings<'a>,
    reports: &mut Vec<Report>,
) -> Bindings<'a> {
    let skipped = files
        .iter()
        .flat_map(|file| file.skipped.iter().flat_map(|&span| super::words_of(file.text.get(span))));
    let mut walk = Walk {
        files,
        classes,
        settings,
        reports,
        text: Text { all: "", base: 0 },
        scopes: Scopes::default(),
        top_level: FxHashMap::default(),
        skipped: skipped.collect(),
        globals: FxHashMap::default(),
        assigned_in: Vec::new(),
        in_method: false,
        speller: Speller::default(),
    };
    walk.top_level();
    walk.classes();
    Bindings {
        variables: walk.scopes.variables,
        top_level: walk.top_level,
        assigned_in: walk.assigned_in,
        globals: walk.globals,
    }
}

struct Walk<'w, 'a> {
    files: &'a [File<'a>],
    classes: &'w Classes<'a>,
    settings: Settings<'a>,
    reports: &'w mut Vec<Report>,
    /// The text of the file that is being walked.
    text: Text<'a>,
    scopes: Scopes<'a>,
    top_level: FxHashMap<&'a str, u32>,
    /// The words in text that did not parse. It may have declared any of them.
    skipped: FxHashSet<&'a str>,
    globals: FxHashMap<&'a str, Span>,
    assigned_in: Vec<Vec<u32>>,
    in_method: bool,
    speller: Speller,
}

impl<'a> Walk<'_, 'a> {
    fn top_level(&mut self) {
        let statements = |file: &'a File<'a>| file.items.iter().filter_map(Item::statement);
        for name in self.settings.known {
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
            self.text = file.text;
            self.assigned_in.push(Vec::new());
            statements(file).for_each(|statement| self.statement(statement));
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
        self.text = self.files[definition.file].text;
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
                self.scopes.variables[variable].is_read = field.getter || field.setter;
            }
        }
        for (side, field) in class.fields() {
            self.scopes.home = Some((index as u32, side));
            field.value.iter().for_each(|value| self.expr(value));
        }
        self.in_method = true;
        for (side, method) in class.methods() {
            self.scopes.home = Some((index as u32, side));
            self.block(&method.block, true);
        }
        self.in_method = false;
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

    fn block(&mut self, block: &'a Block<'a>, escapes: bool) {
        let (mark, outer) = (self.scopes.enter(), self.scopes.depth);
        self.scopes.depth.blocks += 1;
        self.scopes.depth.escaping += u32::from(escapes);
        if let Some(extra) = block.parameters.get(limits::ARGUMENTS) {
            self.reports.push(messages::too_many_arguments(extra.name.span, block.parameters.len()));
        }
        for Declaration { name, value, .. } in block.parameters {
            self.declare(name, VariableKind::Argument);
            if let Some(value) = value.as_ref().filter(|_| !self.settings.stsc3) {
                self.reports.push(messages::default_argument(
                    value.span,
                    Span::new(name.span.end, value.span.end),
                    name.text,
                ));
            }
        }
        block.variables().for_each(|variable| self.declare(&variable.name, VariableKind::Temporary));
        block.statements.iter().for_each(|statement| self.statement(statement));

        let exit = block.statements.windows(2).find(|pair| matches!(pair[0].kind, StatementKind::Return(_)));
        if let Some([exit, next]) = exit.filter(|_| self.in_method) {
            self.reports.push(errors::after_return(next.span, exit.span));
        }
        self.scopes.depth = outer;
        self.scopes.leave(mark);
    }

    fn statement(&mut self, statement: &'a Statement<'a>) {
        match &statement.kind {
            StatementKind::Var(declarations) => {
                for Declaration { name, value, .. } in *declarations {
                    // A block cannot run before it has been assigned, so it may name its own variable.
                    let is_block = matches!(value, Some(Expr { kind: ExprKind::Block(_), .. }));
                    value.iter().filter(|_| !is_block).for_each(|value| self.expr(value));
                    name.variable().into_iter().for_each(|index| self.reach(index, value.is_some()));
                    value.iter().filter(|_| is_block).for_each(|value| self.expr(value));
                }
            }
            StatementKind::Return(value) => {
                if !self.in_method {
                    self.reports.push(errors::return_outside_method(Span::new(
                        statement.span.start,
                        statement.span.start + 1,
                    )));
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
            ExprKind::Block(block) => limits::deeper(|| self.block(block, true)),
            ExprKind::Group(inner) => limits::deeper(|| self.expr(inner)),
            ExprKind::Chain(chain) => limits::deeper(|| self.chain(chain)),
            ExprKind::Binary(binary) => limits::deeper(|| self.binary(binary)),
            ExprKind::Assignment(assignment) => self.assignment(assignment),
        }
    }

    /// Walks a receiver or an argument of `selector`.
    fn operand(&mut self, operand: &'a Expr<'a>, selector: &str) {
        match operand.kind {
            ExprKind::Block(block) => self.block(block, !message::runs_blocks_at_once(selector)),
            _ => self.expr(operand),
        }
    }

    fn chain(&mut self, chain: &'a Chain<'a>) {
        if let Some(link) = chain.links.get(limits::CHAIN) {
            self.reports.push(text::too_long(link.span));
        }
        checks::conditions(chain, self.reports);
        self.operand(
            &chain.head,
            if let LinkKind::Send(selector, _) = chain.links[0].kind { selector.text } else { "" },
        );
        for link in chain.links {
            if self.settings.lints {
                self.reports.extend(checks::index_zero(link));
            }
            let (selector, arguments) = match &link.kind {
                LinkKind::Send(selector, arguments) => (Some(selector), *arguments),
                LinkKind::Call(arguments) => (None, *arguments),
                LinkKind::Index(index) => {
                    self.expr(index);
                    continue;
                }
            };
            self.reports.extend(message::check_arguments(selector, arguments));
            arguments.iter().for_each(|argument| {
                self.operand(&argument.value, selector.map_or("", |selector| selector.text))
            });
        }
    }

    fn binary(&mut self, binary: &'a Binary<'a>) {
        if let Some((operator, _)) = binary.rest.get(limits::CHAIN) {
            return self.reports.push(text::too_long(operator.span));
        }
        self.expr(&binary.first);
        if !self.settings.stsc3 {
            self.reports.extend(checks::grouping(binary));
            self.reports.extend(
                (0..binary.rest.len())
                    .find_map(|index| checks::mistaken_operator(binary, index, self.text, self.classes)),
            );
        }
        for (index, (operator, operand)) in binary.rest.iter().enumerate() {
            let keyword = message::short_circuit(operator.text, self.settings.stsc3);
            if keyword.is_some() {
                let left = (index == 0).then_some(&binary.first);
                let groups =
                    left.into_iter().chain([operand]).filter(|side| matches!(side.kind, ExprKind::Group(_)));
                self.reports.extend(groups.filter_map(checks::condition));
            }
            self.operand(operand, keyword.unwrap_or(""));
        }
    }

    fn assignment(&mut self, assignment: &'a Assignment<'a>) {
        let Assignment { targets, value } = assignment;
        if let Some(target) = targets.get(limits::NESTING) {
            return self.reports.push(text::too_deep(target.span));
        }
        self.expr(value);
        for (index, target) in targets.iter().enumerate() {
            if let ExprKind::Name(name) = target.kind {
                self.assign(name);
            } else {
                self.reports.extend(checks::target(
                    target,
                    targets.get(index + 1).unwrap_or(value).span.to(value.span),
                ));
                self.expr(target);
            }
        }
    }

    fn read(&mut self, name: &'a Name<'a>) {
        let Some(index) = self.bind(name) else { return };
        let (variable, progress) = (&mut self.scopes.variables[index], &mut self.scopes.progress[index]);
        variable.is_read = true;
        if self.settings.lints
            && !progress.is_reached
            && progress.depth.escaping == self.scopes.depth.escaping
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
            self.reach(index, true);
        }
    }

    /// Notes that the walk has come to a variable's `var`, or to an assignment to it.
    fn reach(&mut self, index: usize, assigns: bool) {
        self.scopes.progress[index].is_reached = true;
        self.scopes.variables[index].is_assigned |= assigns;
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
            (None, Some((class, _))) => {
                self.unbound_in_class(name, class as usize);
                return None;
            }
        };
        name.bind(index);
        let variable = &mut self.scopes.variables[index];
        variable.is_used_early |= !self.scopes.progress[index].is_reached;
        variable.is_captured |= self.scopes.depth.escaping > self.scopes.progress[index].depth.escaping;
        if variable.kind == VariableKind::Field(Side::Instance)
            && matches!(self.scopes.home, Some((_, Side::Class)))
        {
            self.reports.push(errors::instance_variable_on_class_side(name.span, name.text, variable.span));
        }
        Some(index)
    }

    fn unbound_in_class(&mut self, name: &'a Name<'a>, class: usize) {
        let text = name.text;
        if matches!(text, "pi" | "inf") || self.classes.find(text).is_some() || self.skipped.contains(text) {
            return;
        }
        if habits::equivalent_of(text).is_some() {
            self.reports.push(habits::foreign_name(name.span, text, true));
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
        }
    }
}
