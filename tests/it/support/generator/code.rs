//! Makes expressions, statements and blocks.

use fastrand::Rng;

use super::Features;
use super::numbers::Calculation;
use super::tree::*;

/// Ordinary names, and some that one target or another has a use for.
pub const NAMES: [Name; 14] = [
    "a",
    "b",
    "x",
    "size",
    "_hidden",
    "Dictionary",
    "do",
    "list",
    "max",
    "pi",
    "stdout",
    "Object",
    "Interval",
    "array",
];
const FUNCTIONS: [Name; 2] = ["f", "g"];
const OTHER_ELEMENTS: [&str; 4] = [
    "Array . new§( 2 )",
    "true . ifTrue:ifFalse§{ 'k' }§{ 1 }",
    "[ false . ifTrue§{ [ 1 ] } , 2.5 ]",
    "nil . isNil || { [ 1 ] }",
];

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Number,
    /// It holds a number or nil.
    Unset,
    /// A number that must not be assigned.
    Constant,
    Function,
}

#[derive(Clone, Default)]
pub struct Scope {
    pub names: Vec<(Name, Kind)>,
    /// How many classes may be named.
    pub classes: Option<usize>,
    /// How many methods of `self` may be sent.
    pub methods: usize,
    /// The method that `super` has too.
    pub overridden: Option<usize>,
    pub in_method: bool,
    /// The prelude's selectors that may be sent to `super`.
    pub to_super: &'static [Prelude],
}

impl Scope {
    pub fn with(&self, names: impl IntoIterator<Item = (Name, Kind)>) -> Self {
        let mut scope = self.clone();
        for (name, kind) in names {
            scope.names.retain(|(other, _)| *other != name);
            scope.names.push((name, kind));
        }
        scope
    }

    pub fn readable(&self) -> impl Iterator<Item = Name> {
        self.names.iter().filter(|(_, kind)| *kind != Kind::Function).map(|(name, _)| *name)
    }
}

pub struct Generator {
    pub rng: Rng,
    pub classes: Vec<Class>,
    /// For each class that the program will have, whether it is below an exact one.
    pub below_exact: Vec<bool>,
    pub features: Features,
    /// How many more nodes the current statement or method may have.
    fuel: usize,
}

impl Generator {
    pub fn new(rng: Rng, features: Features) -> Self {
        Self { rng, classes: Vec::new(), below_exact: Vec::new(), features, fuel: 0 }
    }

    /// Squeak 3.8 compiles a block of 1,023 bytes at most, and a method with 56 values on its stack.
    pub fn refuel(&mut self) {
        self.fuel = if self.features.closures { 150 } else { 40 };
    }

    /// The values of a class's variables share one method.
    pub fn fuel_for_value(&mut self) {
        self.fuel = 8;
    }

    fn pick(&mut self, scope: &Scope, kinds: &[Kind]) -> Option<(Name, Kind)> {
        self.rng
            .choice(scope.names.iter().copied().filter(|(_, kind)| kinds.contains(kind)).collect::<Vec<_>>())
    }

    /// A block without statements, and the scope inside it.
    pub fn declarations(&mut self, arity: usize, count: usize, outer: &Scope, depth: u32) -> (Block, Scope) {
        let mut parameters = self.rng.choose_multiple(NAMES, arity + count);
        self.rng.shuffle(&mut parameters);
        let mut own = parameters.split_off(arity);
        own.extend(
            FUNCTIONS.into_iter().filter(|_| count > 0 && depth > 0 && self.rng.u8(0..6) < count as u8),
        );
        // A `var` belongs to the whole body, so its value cannot read an outer variable of its name.
        let mut scope = outer.with(parameters.iter().map(|&name| (name, Kind::Number)));
        scope.names.retain(|(name, _)| !own.contains(name));
        let mut variables = Vec::new();
        for name in own {
            let (value, kind) = match self.rng.u8(0..4) {
                _ if FUNCTIONS.contains(&name) => {
                    self.fuel += 10;
                    (
                        Initial::Function(
                            self.block(1, &Scope { in_method: false, ..scope.clone() }, 2).into(),
                        ),
                        Kind::Function,
                    )
                }
                0 => (Initial::None, Kind::Unset),
                _ => (Initial::Expr(self.expr(&scope, depth)), Kind::Number),
            };
            variables.push(Variable { name, value });
            scope.names.push((name, kind));
        }
        (Block { parameters, variables, statements: Vec::new() }, scope)
    }

    /// A block that answers a number.
    pub fn block(&mut self, arity: usize, outer: &Scope, depth: u32) -> Block {
        let (mut block, scope) = self.body(arity, outer, depth);
        block.statements.push(Statement::Expr(self.expr(&scope, depth)));
        block
    }

    pub fn body(&mut self, arity: usize, outer: &Scope, depth: u32) -> (Block, Scope) {
        let count = usize::from(self.fuel > 0 && self.rng.u8(0..3) == 0);
        let (mut block, scope) = self.declarations(arity, count, outer, depth);
        block.statements.extend(self.rng.bool().then(|| self.statement(&scope, depth)));
        if self.fuel > 0 && self.rng.u8(0..8) == 0 {
            let length = self.rng.usize(0..self.fuel.min(36));
            self.fuel -= length;
            block.statements.extend((0..length).map(|_| Statement::Expr(self.filler(&scope))));
        }
        (block, scope)
    }

    /// A short statement, of which many make a body of some size.
    fn filler(&mut self, scope: &Scope) -> Expr {
        match self.pick(scope, &[Kind::Number]) {
            Some((name, _)) if self.rng.u8(0..8) > 0 => {
                Expr::Assign(name, Expr::Max(Expr::Variable(name).into(), self.expr(scope, 0).into()).into())
            }
            _ => self.expr(scope, 0),
        }
    }

    fn test(&mut self, scope: &Scope, depth: u32) -> Test {
        let logic = if self.rng.bool() { "&&" } else { "||" };
        Test { logic, parts: std::array::from_fn(|_| self.expr(scope, depth / 3)) }
    }

    pub fn statement(&mut self, scope: &Scope, depth: u32) -> Statement {
        if depth == 0 || self.fuel == 0 {
            return Statement::Expr(self.expr(scope, 0));
        }
        self.fuel -= 1;
        let body = |this: &mut Self, arity| {
            let (mut block, inner) = this.body(arity, scope, depth - 1);
            block.statements.push(this.statement(&inner, depth - 1));
            block
        };
        match self.rng.u8(0..10) {
            0 | 1 => Statement::When(self.test(scope, depth), body(self, 0)),
            2 if scope.in_method => Statement::Return(self.test(scope, depth), self.expr(scope, 1)),
            3 | 4 => {
                let small = |expr| Expr::Operators(Box::new(expr), vec![("%", Expr::Number(4))]);
                let start = if self.rng.bool() { Expr::Number(1) } else { small(self.expr(scope, 1)) };
                let limit = match self.pick(scope, &[Kind::Number]).filter(|_| self.rng.bool()) {
                    Some((name, _)) => Expr::Variable(name),
                    None => small(self.expr(scope, 1)),
                };
                let step = self.rng.choice([1, 1, 1, 2, -1]).unwrap();
                // A start that changed the limit's variable would make the loop a long one.
                let start =
                    if matches!(limit, Expr::Variable(_)) { small(self.expr(scope, 0)) } else { start };
                let mut body = body(self, 1);
                if let Expr::Variable(name) = limit {
                    body.statements
                        .push(Statement::Expr(Expr::Assign(name, self.expr(&Scope::default(), 0).into())));
                }
                Statement::Count { start, limit, step, body }
            }
            5 => Statement::Repeat(self.rng.i64(0..3), body(self, 0)),
            6 => Statement::While(self.rng.i64(0..3), body(self, 0)),
            _ => Statement::Expr(self.expr(scope, depth)),
        }
    }

    fn leaf(&mut self, scope: &Scope) -> Expr {
        if self.features.files && self.rng.u8(0..6) == 0 {
            return self.probe(scope);
        }
        match self.pick(scope, &[Kind::Number, Kind::Unset, Kind::Constant]).filter(|_| self.rng.u8(0..3) > 0)
        {
            Some((name, Kind::Unset)) => Expr::OrElse(name, self.rng.i64(0..9)),
            Some((name, _)) => Expr::Variable(name),
            None if self.rng.u8(0..5) == 0 => Expr::Number(self.rng.i64(250..900)),
            None => Expr::Number(self.rng.i64(-9..30)),
        }
    }

    pub fn calculation(&mut self, scope: &Scope, depth: u32) -> Calculation {
        Calculation::new(&mut self.rng.fork(), depth, &mut || self.leaf(scope))
    }

    pub fn expr(&mut self, scope: &Scope, depth: u32) -> Expr {
        if depth == 0 || self.fuel == 0 {
            return self.leaf(scope);
        }
        self.fuel -= 1;
        if self.features.numbers && self.rng.u8(0..10) == 0 {
            return Expr::Digest(self.calculation(scope, depth.min(3)).into());
        }
        let inner = |this: &mut Self| {
            let depth = depth - 1 - this.rng.u32(0..depth) / 2 * u32::from(this.rng.bool());
            this.expr(scope, depth)
        };
        let (variable, function) =
            (self.pick(scope, &[Kind::Number, Kind::Unset]), self.pick(scope, &[Kind::Function]));
        let classes = scope.classes.unwrap_or(self.classes.len());
        match (self.rng.u8(0..18), variable, function) {
            (0 | 1, Some((name, _)), _) => Expr::Assign(name, inner(self).into()),
            (2, ..) => Expr::Max(inner(self).into(), inner(self).into()),
            (3, ..) => Expr::Negated(inner(self).into()),
            (4, ..) => Expr::Choice(
                self.test(scope, depth).into(),
                [(); 2].map(|()| self.block(0, scope, depth / 2)).into(),
            ),
            (5, ..) => {
                let other =
                    Holder::After(OTHER_ELEMENTS[self.rng.usize(usize::from(!self.features.smalltalk)..4)]);
                let holder = self.rng.choice([Holder::Array, Holder::Dictionary, other]).unwrap();
                Expr::Second(holder, [inner(self), inner(self)].into())
            }
            (6 | 7, ..) => {
                let arguments: Vec<_> =
                    (0..self.rng.usize(0..5)).map(|_| self.expr(scope, depth / 3)).collect();
                let way = self.rng.choice([Way::Apply, Way::Value, Way::WithArguments]).unwrap();
                Expr::Call(way, self.block(arguments.len(), scope, depth - 1).into(), arguments)
            }
            (8, ..) if self.features.closures => {
                let counter = self.rng.choice(NAMES).unwrap();
                let keeper =
                    if self.features.smalltalk && self.rng.bool() { Keeper::Stream } else { Keeper::Array };
                Expr::Later(
                    keeper,
                    counter,
                    self.block(0, &scope.with([(counter, Kind::Number)]), depth - 1).into(),
                )
            }
            (9 | 10, _, Some((name, _))) => Expr::Function(name, inner(self).into()),
            (11..=14, ..) if classes > 0 => self.use_of_class(classes, scope, depth - 1),
            (15, ..) if scope.methods > 0 => {
                Expr::Own(Receiver::Own, self.rng.usize(0..scope.methods), inner(self).into())
            }
            (16, ..) if scope.overridden.is_some() => {
                Expr::Own(Receiver::Super, scope.overridden.unwrap(), inner(self).into())
            }
            _ => {
                let first = inner(self);
                let operation = |_| (self.rng.choice(["+", "-", "*"]).unwrap(), inner(self));
                let rest = (0..1 + usize::from(depth.is_multiple_of(2)))
                    .map(operation)
                    .chain([("%", Expr::Number(MODULUS))]);
                Expr::Operators(first.into(), rest.collect())
            }
        }
    }
}
