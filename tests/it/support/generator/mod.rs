//! Random programs, with an evaluator that says what they print.
//!
//! Names come from a small pool, so shadowing is the rule, and some are those of globals.
//! Assignments stand inside expressions, so the order of evaluation shows. Loops change their own
//! limits, and their bodies have every size. Classes inherit from stock ones and from each other, and
//! stand in any order, whatever their variables need. For gst, calculations with large integers, fractions
//! and floats stand anywhere among all that. A program may also be spread over several files, with extensions, exact
//! classes among its own, namespaces, and sends to `super` of the prelude's selectors.

mod arrangement;
mod classes;
mod code;
mod evaluate;
mod files;
pub mod numbers;
mod source;
mod tree;

use std::cell::RefCell;

use fastrand::Rng;

use super::System;
use arrangement::{Arrangement, Viewpoint};
use code::{Generator, Scope};
use files::ORDINARY_FILES;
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
    /// Several files, extensions, exact classes, and sends to `super` of the prelude's selectors.
    pub files: bool,
    pub namespaces: bool,
}

impl Features {
    pub fn of(system: System) -> Self {
        Self {
            closures: system != System::Squeak,
            smalltalk: !matches!(system, System::Node | System::Guile),
            numbers: matches!(system, System::Gst | System::GstChunk),
            files: false,
            namespaces: false,
        }
    }

    /// Those of a program that has classes, and is written by [`Program::files`].
    pub fn in_files(system: System) -> Self {
        Self { numbers: false, files: true, namespaces: system != System::Squeak, ..Self::of(system) }
    }
}

pub struct Program {
    /// Each may use those before it.
    classes: Vec<Class>,
    /// The order in which they are written.
    written: Vec<usize>,
    arrangement: Arrangement,
    main: Block,
    features: Features,
    seed: u64,
}

impl Program {
    /// Programs with different seeds can follow each other in one file.
    pub fn new(seed: u64, features: Features) -> Self {
        let mut generator = Generator::new(Rng::with_seed(seed), features);
        if features.files || features.smalltalk && generator.rng.bool() {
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
        let arrangement = Arrangement::new(&generator.classes, seed, features.namespaces, &mut generator.rng);
        Self { classes: generator.classes, written, arrangement, main, features, seed }
    }

    /// The source, with a space wherever the layout is free, and a `§` where it is free on one line.
    pub fn marked(&self) -> String {
        assert!(!self.features.files);
        self.write(|writer| {
            let classes = self.written.iter().flat_map(|&index| writer.class(index));
            classes.chain(self.statements(writer)).map(|item| item + " ; ").collect()
        })
    }

    pub fn source(&self) -> String {
        laid_out(&self.marked())
    }

    /// The name and the text of each of its files. The names of all programs sort as their seeds do.
    pub fn files(&self) -> Vec<(String, String)> {
        self.write(|writer| {
            let mut texts = vec![String::new(); ORDINARY_FILES];
            for item in self.written.iter().flat_map(|&index| writer.class(index)) {
                texts[writer.rng.borrow_mut().usize(..ORDINARY_FILES)] += &(item + " ; ");
            }
            texts[ORDINARY_FILES - 1].extend(self.statements(writer).into_iter().map(|item| item + " ; "));
            let below_exact = self.written.iter().filter(|&&index| self.classes[index].is_below_exact);
            texts.extend(below_exact.map(|&index| writer.exact_file(index)));
            writer.rng.borrow_mut().shuffle(&mut texts);
            let name = |number| format!("p{:06}_{number}.stc", self.seed);
            texts.iter().enumerate().map(|(number, text)| (name(number), laid_out(text))).collect()
        })
    }

    fn write<T>(&self, write: impl FnOnce(source::Writer) -> T) -> T {
        let Self { classes, arrangement, features, .. } = self;
        let rng = &RefCell::new(Rng::with_seed(self.seed));
        write(source::Writer {
            classes,
            arrangement,
            viewpoint: Viewpoint::default(),
            features: *features,
            rng,
        })
    }

    /// The top level.
    fn statements(&self, writer: source::Writer) -> Vec<String> {
        let mut main = writer.lines(&self.main);
        if writer.one_in(4) {
            main = vec![format!("( {} ; )", main.join(" ; "))];
        }
        let late = self.classes.iter().enumerate().filter(|(_, class)| class.late.is_some());
        main.extend(
            late.map(|(index, class)| {
                format!("{} . late{} . postln", writer.name(index), class.shared[0].name)
            }),
        );
        main
    }

    pub fn output(&self, rounding: Rounding) -> String {
        evaluate::run(&self.classes, &self.main, rounding)
    }
}

fn laid_out(marked: &str) -> String {
    marked.replace('§', "").replace(" . ", ".").replace(" ; ", ";\n")
}
