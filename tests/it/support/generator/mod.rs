//! Random programs, with an evaluator that says what they print.
//!
//! Names come from a small pool, so shadowing is the rule, and some are those of globals.
//! Assignments stand inside expressions, so the order of evaluation shows. Loops change their own
//! limits, and their bodies have every size. Classes inherit from stock ones and from each other, and
//! stand in any order, whatever their variables need. For gst, calculations with large integers, fractions
//! and floats stand anywhere among all that.

mod classes;
mod code;
mod evaluate;
pub mod numbers;
mod source;
mod tree;

use std::cell::RefCell;

use fastrand::Rng;

use super::System;
use code::{Generator, Scope};
use numbers::Rounding;
use tree::{Block, Class, Expr, Statement};

/// What a program may use.
#[derive(Clone, Copy)]
pub struct Features {
    /// Blocks that outlive the call that made them.
    pub closures: bool,
    /// Classes, setters and backquotes.
    pub smalltalk: bool,
    /// Large integers, fractions and floats, as gst prints them.
    pub numbers: bool,
}

impl Features {
    pub fn of(system: System) -> Self {
        Self {
            closures: system != System::Squeak,
            smalltalk: !matches!(system, System::Node | System::Guile),
            numbers: matches!(system, System::Gst | System::GstChunk),
        }
    }
}

pub struct Program {
    /// Each may use those before it.
    classes: Vec<Class>,
    /// The order in which they are written.
    written: Vec<usize>,
    main: Block,
    features: Features,
    seed: u64,
}

impl Program {
    /// Programs with different seeds can follow each other in one file.
    pub fn new(seed: u64, features: Features) -> Self {
        let mut generator = Generator::new(Rng::with_seed(seed), features);
        if features.smalltalk && generator.rng.bool() {
            generator.add_classes(seed);
        }
        let mut written: Vec<usize> = (0..generator.classes.len()).collect();
        generator.rng.shuffle(&mut written);

        let (mut main, scope) = generator.declarations(0, 4, &Scope::default(), 1);
        let depth = if features.closures { 4 } else { 3 };
        for _ in 0..3 {
            generator.refuel();
            main.statements.extend(generator.rng.bool().then(|| generator.statement(&scope, depth - 1)));
            generator.refuel();
            main.statements.push(Statement::Print(generator.expr(&scope, depth)));
            let calculation = features.numbers.then(|| generator.calculation(&scope, 3));
            main.statements.extend(calculation.map(Statement::PrintNumber));
        }
        let shared = generator.classes.iter().enumerate().flat_map(|(index, class)| {
            class.shared.iter().map(move |variable| Expr::Shared(index, variable.name))
        });
        main.statements.extend(scope.readable().map(Expr::Variable).chain(shared).map(Statement::Print));
        Self { classes: generator.classes, written, main, features, seed }
    }

    /// The source, with a space wherever the layout is free, and a `§` where it is free on one line.
    pub fn marked(&self) -> String {
        let rng = RefCell::new(Rng::with_seed(self.seed));
        let writer = source::Writer { classes: &self.classes, features: self.features, rng: &rng };
        let classes = self.written.iter().map(|&index| writer.class(&self.classes[index]));
        let late = self.classes.iter().filter(|class| class.late.is_some());
        let late = late.map(|class| format!("{} . late{} . postln", class.name, class.shared[0].name));
        let mut main = writer.lines(&self.main);
        if writer.one_in(4) {
            main = vec![format!("( {} ; )", main.join(" ; "))];
        }
        classes.chain(main).chain(late).map(|item| item + " ; ").collect()
    }

    pub fn source(&self) -> String {
        self.marked().replace('§', "").replace(" . ", ".").replace(" ; ", ";\n")
    }

    pub fn output(&self, rounding: Rounding) -> String {
        evaluate::run(&self.classes, &self.main, rounding)
    }
}
