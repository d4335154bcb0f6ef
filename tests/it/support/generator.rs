//! Random programs of arithmetic, blocks and variables, with an evaluator that says what they print.
//!
//! Names come from a small pool, so shadowing is the rule. Assignments stand inside expressions, so
//! the order of evaluation shows.

use std::cell::Cell;
use std::rc::Rc;

use fastrand::Rng;

/// Ordinary names, and some that one target or another has a use for.
const NAMES: [&str; 10] = ["a", "b", "x", "size", "_hidden", "Dictionary", "do", "list", "max", "pi"];
const MODULUS: i64 = 997;

type Name = &'static str;

enum Expr {
    Number(i64),
    Variable(Name),
    Assign(Name, Box<Expr>),
    /// `a + b * c`, left to right.
    Operators(Box<Expr>, Vec<(&'static str, Expr)>),
    Max(Box<Expr>, Box<Expr>),
    Negated(Box<Expr>),
    /// `((a < b) && (c < d)).ifTrue:ifFalse { then } { else }`
    Choice(&'static str, Box<[Expr; 6]>),
    /// `[a, b][2]` or `(k: a, l: b)['l']`
    Second(bool, Box<[Expr; 2]>),
    /// A block that is called at once, in one of three ways.
    Call(u8, Rc<Block>, Vec<Expr>),
    /// Makes a block in each round of a `to:do:`, and afterwards adds up what they answer.
    Later(Name, Rc<Block>),
}

struct Block {
    parameters: Vec<Name>,
    variables: Vec<(Name, Expr)>,
    statements: Vec<Expr>,
}

pub struct Program {
    variables: Vec<(Name, i64)>,
    printed: Vec<Expr>,
}

struct Generator {
    rng: Rng,
    has_closures: bool,
}

impl Generator {
    fn names(&mut self, count: usize) -> Vec<Name> {
        self.rng.choose_multiple(NAMES, count)
    }

    fn block(&mut self, arity: usize, outer: &[Name], depth: u32) -> Block {
        let count = arity + self.rng.usize(0..2);
        let mut parameters = self.names(count);
        let own = parameters.split_off(arity);
        // A `var` belongs to the whole body, so its value cannot read an outer variable of its name.
        let mut scope: Vec<Name> =
            outer.iter().chain(&parameters).copied().filter(|name| !own.contains(name)).collect();
        let variables = own.iter().map(|&name| (name, self.expr(&scope, depth))).collect();
        scope.extend(own);
        // gst 3.2.5 miscompiles some conditionals whose value is dropped, so a send comes between.
        let dropped = self.rng.bool().then(|| match self.expr(&scope, depth) {
            choice @ Expr::Choice(..) => Expr::Negated(choice.into()),
            other => other,
        });
        Block {
            parameters,
            variables,
            statements: dropped.into_iter().chain([self.expr(&scope, depth)]).collect(),
        }
    }

    fn expr(&mut self, scope: &[Name], depth: u32) -> Expr {
        let variable = self.rng.choice(scope).copied();
        if depth == 0 {
            return variable
                .filter(|_| self.rng.u8(0..3) > 0)
                .map_or_else(|| Expr::Number(self.rng.i64(-9..30)), Expr::Variable);
        }
        let inner = |this: &mut Self| {
            let depth = depth - 1 - this.rng.u32(0..depth) / 2 * u32::from(this.rng.bool());
            this.expr(scope, depth)
        };
        match (self.rng.u8(0..11), variable) {
            (0 | 1, Some(name)) => Expr::Assign(name, inner(self).into()),
            (2, _) => Expr::Max(inner(self).into(), inner(self).into()),
            (3, _) => Expr::Negated(inner(self).into()),
            (4, _) => Expr::Choice(
                if self.rng.bool() { "&&" } else { "||" },
                std::array::from_fn(|_| self.expr(scope, depth / 2)).into(),
            ),
            (5, _) => Expr::Second(self.rng.bool(), [inner(self), inner(self)].into()),
            (6 | 7, _) => {
                let arguments: Vec<_> =
                    (0..self.rng.usize(0..5)).map(|_| self.expr(scope, depth / 3)).collect();
                Expr::Call(self.rng.u8(0..3), self.block(arguments.len(), scope, depth - 1).into(), arguments)
            }
            (8, _) if self.has_closures => {
                let counter = self.names(1)[0];
                Expr::Later(counter, self.block(0, &[scope, &[counter]].concat(), depth - 1).into())
            }
            _ => {
                let first = inner(self);
                let mut rest: Vec<_> = (0..self.rng.usize(1..3))
                    .map(|_| (self.rng.choice(["+", "-", "*"]).unwrap(), inner(self)))
                    .collect();
                rest.push(("%", Expr::Number(MODULUS)));
                Expr::Operators(first.into(), rest)
            }
        }
    }
}

impl Program {
    /// Without `has_closures`, no block outlives the call that made it.
    pub fn new(seed: u64, has_closures: bool) -> Self {
        let mut generator = Generator { rng: Rng::with_seed(seed), has_closures };
        let names = generator.names(4);
        let variables = names.iter().map(|&name| (name, generator.rng.i64(0..50))).collect();
        let depth = if has_closures { 4 } else { 3 };
        let printed = (0..3)
            .map(|_| generator.expr(&names, depth))
            .chain(names.iter().copied().map(Expr::Variable))
            .collect();
        Self { variables, printed }
    }

    /// The source, with a space wherever the layout is free, and a `§` where it is free on one line.
    pub fn marked(&self) -> String {
        let variables = self.variables.iter().map(|(name, value)| format!("var {name} = {value} ; "));
        variables.chain(self.printed.iter().map(|expr| format!("{} . postln ; ", expr.operand()))).collect()
    }

    pub fn source(&self) -> String {
        self.marked().replace('§', "").replace(" . ", ".").replace(" ; ", ";\n")
    }

    pub fn output(&self) -> String {
        let scope = self.variables.iter().map(|&(name, value)| (name, Rc::new(Cell::new(value)))).collect();
        self.printed.iter().map(|expr| format!("{}\n", expr.evaluate(&scope))).collect()
    }
}

type Scope = Vec<(Name, Rc<Cell<i64>>)>;

fn cell<'s>(scope: &'s Scope, name: &str) -> &'s Cell<i64> {
    &scope.iter().rfind(|(own, _)| *own == name).unwrap().1
}

impl Block {
    fn source(&self) -> String {
        let parameters = if self.parameters.is_empty() {
            String::new()
        } else {
            format!("arg {} ; ", self.parameters.join(" , "))
        };
        let variables = self.variables.iter().map(|(name, value)| format!("var {name} = {}", value.source()));
        format!(
            "{{ {parameters}{} }}",
            variables.chain(self.statements.iter().map(Expr::source)).collect::<Vec<_>>().join(" ; ")
        )
    }

    fn call(&self, outer: &Scope, arguments: Vec<i64>) -> i64 {
        let mut scope = outer.clone();
        scope.extend(
            self.parameters.iter().zip(arguments).map(|(&name, value)| (name, Rc::new(Cell::new(value)))),
        );
        for (name, value) in &self.variables {
            scope.push((name, Rc::new(Cell::new(value.evaluate(&scope)))));
        }
        self.statements.iter().fold(0, |_, statement| statement.evaluate(&scope))
    }
}

impl Expr {
    fn operand(&self) -> String {
        if matches!(self, Self::Assign(..) | Self::Operators(..)) {
            format!("( {} )", self.source())
        } else {
            self.source()
        }
    }

    fn source(&self) -> String {
        match self {
            Self::Number(value) => value.to_string(),
            Self::Variable(name) => (*name).into(),
            Self::Assign(name, value) => format!("{name} = {}", value.source()),
            Self::Operators(first, rest) => rest.iter().fold(first.operand(), |text, (operator, operand)| {
                format!("{text} {operator} {}", operand.operand())
            }),
            Self::Max(a, b) => format!("{} . max§( {} )", a.operand(), b.source()),
            Self::Negated(a) => format!("{} . negated", a.operand()),
            Self::Choice(logic, parts) => {
                let [a, b, c, d, then, otherwise] = parts.each_ref().map(Self::operand);
                format!(
                    "( {a} < {b} {logic} ( {c} == {d} ) ) . ifTrue:ifFalse§{{ {then} }}§{{ {otherwise} }}"
                )
            }
            Self::Second(true, pair) => format!("[ {} , {} ]§[ 2 ]", pair[0].source(), pair[1].source()),
            Self::Second(false, pair) => {
                format!("( k: {} , l: {} )§[ 'l' ]", pair[0].source(), pair[1].source())
            }
            Self::Call(way, block, arguments) => {
                let (block, list) =
                    (block.source(), arguments.iter().map(Self::source).collect::<Vec<_>>().join(" , "));
                match way {
                    0 => format!("{block}§( {list} )"),
                    1 => format!("{block} . value§( {list} )"),
                    _ => format!("{block} . valueWithArguments§( [ {list} ] )"),
                }
            }
            Self::Later(counter, block) => format!(
                "{{ var kept = [ 0 , 0 ] ; 1 . to§( 2 , do: {{ | {counter} | kept§[ {counter} ] = {} }} ) ; kept§[ 1 ]§( ) + kept§[ 2 ]§( ) % {MODULUS} }} . value",
                block.source()
            ),
        }
    }

    fn evaluate(&self, scope: &Scope) -> i64 {
        match self {
            Self::Number(value) => *value,
            Self::Variable(name) => cell(scope, name).get(),
            Self::Assign(name, value) => {
                cell(scope, name).set(value.evaluate(scope));
                cell(scope, name).get()
            }
            Self::Operators(first, rest) => {
                rest.iter().fold(first.evaluate(scope), |left, (operator, operand)| {
                    match (*operator, operand.evaluate(scope)) {
                        ("+", right) => left + right,
                        ("-", right) => left - right,
                        ("*", right) => left * right,
                        (_, right) => left.rem_euclid(right),
                    }
                })
            }
            Self::Max(a, b) => a.evaluate(scope).max(b.evaluate(scope)),
            Self::Negated(a) => -a.evaluate(scope),
            Self::Choice(logic, parts) => {
                let value = |index: usize| parts[index].evaluate(scope);
                let holds = if *logic == "&&" {
                    value(0) < value(1) && value(2) == value(3)
                } else {
                    value(0) < value(1) || value(2) == value(3)
                };
                value(if holds { 4 } else { 5 })
            }
            Self::Second(_, pair) => pair.iter().fold(0, |_, element| element.evaluate(scope)),
            Self::Call(_, block, arguments) => {
                block.call(scope, arguments.iter().map(|argument| argument.evaluate(scope)).collect())
            }
            Self::Later(counter, block) => {
                let round = |index| {
                    block.call(
                        &[scope.clone(), vec![(*counter, Rc::new(Cell::new(index)))]].concat(),
                        Vec::new(),
                    )
                };
                (round(1) + round(2)).rem_euclid(MODULUS)
            }
        }
    }
}
