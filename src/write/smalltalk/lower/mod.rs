//! From the resolved AST to the Smalltalk tree: all sugar becomes plain sends, blocks and classes.
//!
//! A [`Lowering`] holds what is decided once for the whole program. After that each class and each
//! top-level statement is lowered on its own, in any order and on any thread.

mod assertion;
mod body;
mod cascade;
mod categories;
pub mod checks;
mod class;
mod class_variables;
mod construction;
mod control;
mod definition;
mod direct;
mod early;
mod expression;
mod globals;
mod literal;
mod names;
pub mod refusals;
mod slots;
mod super_sends;

use std::borrow::Cow;
use std::sync::OnceLock;

use bumpalo::Bump;

use crate::ast;
use crate::ast::trivia::Trivia;
use crate::resolve::sends::Home;
use crate::resolve::{Program, Variable, VariableKind};
use crate::write::layout::kept;
use crate::write::smalltalk::build::Build;
use crate::write::smalltalk::dialect::Dialect;
use crate::write::smalltalk::prelude::Uses;
use crate::write::smalltalk::tree;
use crate::write::smalltalk::{Format, Settings};
pub use class_variables::FOR_SUBCLASS;
use class_variables::Steps;
use construction::Construction;
use early::EarlyDeclarations;
use globals::Contested;
pub use names::Names;

pub struct Lowering<'a> {
    pub program: &'a Program<'a>,
    pub settings: &'a Settings<'a>,
    pub names: Names<'a>,
    pub early: EarlyDeclarations<'a>,
    /// For each definition that is the root of a tree of classes, how `new` works in that tree.
    construction: Vec<Construction>,
    steps: Steps,
    /// Found when `--direct` first asks.
    extends_calls: OnceLock<bool>,
    /// Found when a global is first written that something might hide.
    contested: OnceLock<Contested>,
    /// Found when a send to `super` first asks.
    extensions_like_prelude: OnceLock<Vec<usize>>,
}

/// A unary message to a class.
pub struct Initializer<'l> {
    pub class: String,
    pub selector: &'l str,
}

/// The lines of one top-level item.
pub struct Piece<'t> {
    pub lines: &'t [tree::Line<'t>],
    pub after_empty_line: bool,
}

impl<'a> Lowering<'a> {
    pub fn new(program: &'a Program<'a>, settings: &'a Settings<'a>) -> Self {
        let names = Names::new(program, settings);
        let construction = Construction::of_all(program, &names, settings);
        let steps = Steps::new(program, &names);
        Self {
            program,
            settings,
            names,
            early: EarlyDeclarations::of(program, settings),
            construction,
            steps,
            extends_calls: OnceLock::new(),
            contested: OnceLock::new(),
            extensions_like_prelude: OnceLock::new(),
        }
    }

    /// Lowers a class definition or an extension.
    pub fn class<'t>(&'t self, definition: usize, arena: &'t Bump, uses: &mut Uses) -> tree::Class<'t> {
        let source = &self.program.classes.definitions[definition];
        self.at(source.file, source.item, arena, uses, |lower| lower.class(definition))
    }

    /// Lowers a top-level statement with its comments; for the number of items, the last comments.
    pub fn statement<'t>(&'t self, file: usize, item: usize, arena: &'t Bump, uses: &mut Uses) -> Piece<'t> {
        self.at(file, item, arena, uses, |lower| lower.top_level(&self.program.files[file], item))
    }

    /// Lowers one statement from anywhere in a file, without its comments.
    pub fn excerpt<'t>(
        &'t self,
        file: usize,
        home: Option<Home>,
        statement: &'a ast::Statement<'a>,
        arena: &'t Bump,
    ) -> &'t [tree::Line<'t>] {
        self.at(file, 0, arena, &mut Uses::default(), |lower| {
            lower.definition = home.map(|home| home.definition);
            lower.side = home.map_or(ast::Side::Instance, |home| home.side);
            lower.trivia.skip(u32::MAX);
            lower.trivia.pass(u32::MAX);
            lower.alone(statement)
        })
    }

    /// The messages that give the class variables of ordinary files their values, in order.
    pub fn class_initializers(&self) -> impl Iterator<Item = Initializer<'_>> {
        let steps =
            self.steps.all.iter().filter(|step| !self.program.classes.definitions[step.class].is_exact());
        steps.map(|step| Initializer { class: self.names.class(step.class), selector: &step.selector })
    }

    /// The same for one class of an exact file, unless its definition does that itself.
    pub fn own_initializer(&self, definition: usize) -> Option<Initializer<'_>> {
        let is_sent =
            self.program.classes.definitions[definition].is_exact() && !self.defines_values(definition);
        let step = self.steps.of(definition).next().filter(|_| is_sent)?;
        Some(Initializer { class: self.names.class(definition), selector: &step.selector })
    }

    /// Whether the values of a class's variables stand in its definition. There gst lets them see globals only.
    fn defines_values(&self, definition: usize) -> bool {
        let source = &self.program.classes.definitions[definition];
        let is_own = |name: &ast::Name| {
            let is_field = |variable: &Variable| matches!(variable.kind, VariableKind::Field(_));
            matches!(name.text, "self" | "super") || self.program.variable(name).is_some_and(is_field)
        };
        let values = source.class.fields().filter_map(|(_, field)| field.value.as_ref());
        source.is_exact()
            && self.settings.format == Format::Bracket
            && !values.flat_map(ast::Expr::descendants).filter_map(ast::Expr::name).any(is_own)
    }

    fn at<'t, R>(
        &'t self,
        file: usize,
        item: usize,
        arena: &'t Bump,
        uses: &mut Uses,
        run: impl FnOnce(&mut Lower<'t, 'a>) -> R,
    ) -> R {
        let trivia = Trivia::before_item(&self.program.files[file], item);
        let mut lower = Lower {
            whole: self,
            dialect: self.settings.dialect,
            build: Build(arena),
            notation: self.program.files[file].notation,
            trivia,
            uses: std::mem::take(uses),
            root_class_side: None,
            definition: None,
            side: ast::Side::Instance,
            cascades: 0,
            method: None,
            owes_empty_line: false,
        };
        let result = run(&mut lower);
        *uses = lower.uses;
        result
    }
}

/// The state of lowering one item.
struct Lower<'t, 'a> {
    whole: &'t Lowering<'a>,
    dialect: &'static Dialect,
    build: Build<'t>,
    notation: ast::Notation,
    trivia: Trivia<'a>,
    uses: Uses,
    /// On the class side of a root, where `super.new` must do what the generated `new` does.
    root_class_side: Option<&'t Construction>,
    /// The class or the extension, unless this is the top level.
    definition: Option<usize>,
    side: ast::Side,
    /// How many of the cascades around this place have needed a variable.
    cascades: usize,
    method: Option<&'a ast::Method<'a>>,
    /// An empty line stood before a `var` that left no statement.
    owes_empty_line: bool,
}

impl<'t> Lower<'t, '_> {
    fn is_exact(&self) -> bool {
        self.notation.is_exact()
    }

    #[inline]
    fn keep(&self, comment: Option<Cow<'t, str>>) -> Option<&'t str> {
        comment.map(|text| kept(text, self.build.0))
    }

    #[inline(always)]
    fn comments_before(&mut self, offset: u32) -> Option<&'t str> {
        let text = self.trivia.before(offset);
        self.keep(text)
    }
}
