//! Statements, and the bodies of blocks and methods.

use bumpalo::collections::Vec as ArenaVec;

use super::{Lower, Piece};
use crate::ast::trivia::with_limits;
use crate::ast::{self, File, Item, StatementKind};
use crate::write::smalltalk::build::{answer, line, name};
use crate::write::smalltalk::repair::{self, Fate};
use crate::write::smalltalk::tree::{Block, Body, Expr, Line, Needs, Origin};

type Lines<'t> = ArenaVec<'t, Line<'t>>;

/// What a body belongs to. A block answers its last line, and a method does not.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Method,
    Block,
}

impl<'t, 'a> Lower<'t, 'a> {
    pub(super) fn top_level(&mut self, file: &'a File<'a>, item: usize) -> Piece<'t> {
        let mut lines = Lines::new_in(self.build.0);
        match file.items.get(item) {
            Some(Item::Statement(statement)) => {
                self.statement(statement, file.start_of(item + 1), &mut lines)
            }
            Some(Item::Class(_)) => {}
            None => self.notes(file.text.end(), &mut lines),
        }
        let follows_statement = matches!(file.items.get(item.wrapping_sub(1)), Some(Item::Statement(_)));
        let after_empty_line =
            !follows_statement || lines.first().map_or(self.owes_empty_line, |first| first.after_empty_line);
        // A session shows the value of an entry.
        let fate = if self.whole.program.session.is_some() { Fate::Answered } else { Fate::Ignored };
        let lines = match lines.into_bump_slice() {
            lines if self.is_exact() => lines,
            lines => repair::top_level(lines, fate, self.dialect.compiler, self.build),
        };
        Piece { lines, after_empty_line }
    }

    pub(super) fn alone(&mut self, statement: &'a ast::Statement<'a>) -> &'t [Line<'t>] {
        let mut lines = Lines::new_in(self.build.0);
        self.statement(statement, statement.span.end, &mut lines);
        lines.into_bump_slice()
    }

    pub(super) fn block(&mut self, block: &'a ast::Block<'a>, needs: Needs) -> Expr<'t> {
        let mut lowered = self.body(block, Role::Block);
        lowered.needs = if needs == Needs::Nothing { self.needs_of_temporaries(block) } else { needs };
        self.build.literal_block(lowered)
    }

    /// An argument that is assigned arrives under another name, and is copied to a temporary.
    pub(super) fn body(&mut self, block: &'a ast::Block<'a>, role: Role) -> Block<'t> {
        let arena = self.build.0;
        let (mut temporaries, mut lines) =
            (ArenaVec::new_in(arena), Lines::with_capacity_in(block.statements.len(), arena));
        let parameters = arena.alloc_slice_fill_iter(block.parameters.iter().map(|parameter| {
            let own = self.variable(&parameter.name);
            let variable = self.whole.program.variable(&parameter.name);
            if !variable.is_some_and(|variable| variable.is_assigned && !variable.is_exact) {
                return own;
            }
            let incoming = self.build.text(&self.whole.names.unmentioned(&format!("{own}Arg")));
            temporaries.push(own);
            lines.push(line(self.build.assign(own, name(incoming))));
            incoming
        }));
        temporaries.extend(block.variables().map(|variable| self.variable(&variable.name)));
        if role == Role::Block && self.dialect.shares_block_variables && !self.is_exact() {
            lines.extend(self.resets(block));
        }

        let owed = std::mem::take(&mut self.owes_empty_line);
        self.trivia.pass(block.span.start);
        for (statement, limit) in block.statements_with_limits() {
            self.statement(statement, limit, &mut lines);
        }
        self.notes(block.span.end, &mut lines);
        self.owes_empty_line = owed;

        let has_value = block
            .statements
            .last()
            .is_some_and(|last| last.declarations().last().is_none_or(|variable| variable.value.is_some()));
        let is_bare = lines.is_empty() && parameters.is_empty() && temporaries.is_empty();
        if role == Role::Block && !has_value && !is_bare && !self.is_exact() {
            lines.push(line(name("nil")));
        }
        Block {
            parameters,
            body: Body { temporaries: temporaries.into_bump_slice(), lines: lines.into_bump_slice() },
            needs: Needs::Nothing,
        }
    }

    /// Sets to nil each of a block's variables in which a value from an earlier run could show.
    fn resets(&self, block: &'a ast::Block<'a>) -> impl Iterator<Item = Line<'t>> {
        let program = self.whole.program;
        block
            .variables()
            .filter(|declared| program.variable(&declared.name).is_some_and(|own| own.may_be_read_unset))
            .map(|declared| line(self.build.assign(self.variable(&declared.name), name("nil"))))
    }

    /// Adds a line for each comment before `offset`.
    fn notes(&mut self, offset: u32, lines: &mut Lines<'t>) {
        for note in Line::notes(&mut self.trivia, offset, self.build.0) {
            lines.push(Line {
                after_empty_line: std::mem::take(&mut self.owes_empty_line) || note.after_empty_line,
                ..note
            });
        }
    }

    /// Adds the lines of a statement, with its comments up to `limit`.
    fn statement(&mut self, statement: &'a ast::Statement<'a>, limit: u32, lines: &mut Lines<'t>) {
        self.notes(statement.span.start, lines);
        self.owes_empty_line |= self.trivia.is_after_empty_line(statement.span.start);
        match &statement.kind {
            StatementKind::Expr(expr) => {
                let expr = self.expr(expr);
                self.finish(Some(line(expr)), statement.span.end, limit, lines);
            }
            // The method has taken it, and only its comments are left.
            StatementKind::Annotation(_) => self.finish(None, statement.span.end, limit, lines),
            StatementKind::Return(expr) => {
                let expr = self.expr(expr);
                self.finish(Some(answer(expr)), statement.span.end, limit, lines);
            }
            StatementKind::Var(declarations) => {
                for (declaration, limit) in with_limits(declarations, |next| next.name.span.start, limit) {
                    self.notes(declaration.name.span.start, lines);
                    let assignment = self.declaration(declaration).map(line);
                    self.finish(assignment, declaration.span().end, limit, lines);
                }
            }
        }
    }

    /// Adds `line` with the comment that follows it, or just the comment.
    fn finish(&mut self, line: Option<Line<'t>>, end: u32, limit: u32, lines: &mut Lines<'t>) {
        let comment = self.trivia.trailing(end, limit);
        if line.is_some() || comment.is_some() {
            let after_empty_line = std::mem::take(&mut self.owes_empty_line);
            lines.push(Line {
                statement: line.and_then(|line| line.statement),
                comment: self.keep(comment),
                after_empty_line,
            });
        }
    }

    /// The assignment that a declaration stands for, if it has a value or starts its variable afresh.
    pub(super) fn declaration(&mut self, declaration: &'a ast::Declaration<'a>) -> Option<Expr<'t>> {
        let declared = &declaration.name;
        let variable = self.whole.program.variable(declared)?;
        let starts_afresh = variable.is_top_level()
            && (variable.span != declared.span || self.whole.program.session.is_some());
        let value = match &declaration.value {
            Some(value) => self.expr(value),
            None if starts_afresh => name("nil"),
            None => return None,
        };
        Some(Expr {
            origin: Origin::at(declared.span.start),
            ..self.build.assign(self.variable(declared), value)
        })
    }
}
