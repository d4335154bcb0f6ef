//! Works out what a generated program prints. It shares no code with the translator.

use std::cell::RefCell;
use std::rc::Rc;

use super::numbers::Rounding;
use super::tree::*;

#[derive(Clone)]
enum Value {
    Nil,
    Number(i64),
    Function(Rc<Block>, Scope),
}

type Cell = Rc<RefCell<Value>>;
type Cells = Vec<(Name, Cell)>;

#[derive(Clone)]
struct Object {
    class: usize,
    fields: Cells,
}

#[derive(Clone, Default)]
struct Scope {
    cells: Cells,
    /// The receiver, and the class whose method is running.
    receiver: Option<(Object, usize)>,
}

/// A value, or that which a `^` is returning.
type Outcome = Result<i64, i64>;

struct Machine<'c> {
    classes: &'c [Class],
    /// The class variables of each class.
    shared: Vec<Cells>,
    printed: RefCell<String>,
    rounding: Rounding,
}

pub fn run(classes: &[Class], main: &Block, rounding: Rounding) -> String {
    let shared = classes
        .iter()
        .map(|class| class.shared.iter().map(|variable| bind(variable.name, Value::Nil)).collect());
    let machine = Machine { classes, shared: shared.collect(), printed: RefCell::default(), rounding };
    for (index, class) in classes.iter().enumerate() {
        machine.assign(&class.shared, &machine.class_scope(index)).unwrap();
    }
    let late = classes
        .iter()
        .flat_map(|class| &class.late)
        .map(|late| machine.expr(late, &Scope::default()).unwrap());
    let late: Vec<i64> = late.collect();
    machine.call(main, &Scope::default(), &[]).unwrap();
    late.iter().fold(machine.printed.take(), |text, value| format!("{text}{value}\n"))
}

fn bind(name: Name, value: Value) -> (Name, Cell) {
    (name, Rc::new(RefCell::new(value)))
}

impl Scope {
    fn cell(&self, name: &str) -> &Cell {
        &self.cells.iter().rfind(|(own, _)| *own == name).unwrap().1
    }

    fn number(&self, name: &str) -> Option<i64> {
        if let Value::Number(number) = *self.cell(name).borrow() { Some(number) } else { None }
    }

    fn set(&self, name: &str, number: i64) -> i64 {
        self.cell(name).replace(Value::Number(number));
        number
    }
}

impl Machine<'_> {
    /// From the class upwards.
    fn lineage(&self, class: Option<usize>) -> impl Iterator<Item = usize> {
        std::iter::successors(class, |&index| self.classes[index].parent)
    }

    fn class_scope(&self, class: usize) -> Scope {
        Scope {
            cells: self.lineage(Some(class)).flat_map(|index| self.shared[index].clone()).collect(),
            receiver: None,
        }
    }

    fn method_scope(&self, object: &Object, class: usize) -> Scope {
        Scope {
            cells: [self.class_scope(class).cells, object.fields.clone()].concat(),
            receiver: Some((object.clone(), class)),
        }
    }

    fn assign(&self, variables: &[Variable], scope: &Scope) -> Outcome {
        for variable in variables {
            let value = match &variable.value {
                Initial::None => continue,
                Initial::Expr(value) => Value::Number(self.expr(value, scope)?),
                Initial::Function(block) => Value::Function(block.clone(), scope.clone()),
            };
            scope.cell(variable.name).replace(value);
        }
        Ok(0)
    }

    fn instance(&self, class: usize) -> Object {
        let mut lineage: Vec<usize> = self.lineage(Some(class)).collect();
        lineage.reverse();
        let fields = lineage.iter().flat_map(|&index| &self.classes[index].fields);
        let object = Object { class, fields: fields.map(|field| bind(field.name, Value::Nil)).collect() };
        for &index in &lineage {
            let (scope, count) = (self.method_scope(&object, index), self.classes[index].shared[0].name);
            scope.set(count, scope.number(count).unwrap() + 1);
            self.assign(&self.classes[index].fields, &scope).unwrap();
        }
        self.initialize(&object, Some(class));
        object
    }

    fn initialize(&self, object: &Object, from: Option<usize>) {
        let found =
            self.lineage(from).find_map(|index| Some((index, self.classes[index].initialize.as_ref()?)));
        let Some((class, initialize)) = found else { return };
        if initialize.sends_super {
            self.initialize(object, self.classes[class].parent);
        }
        self.call(&initialize.body, &self.method_scope(object, class), &[]).unwrap();
    }

    fn send(&self, object: &Object, from: Option<usize>, number: usize, argument: i64) -> i64 {
        let (class, method) = self
            .lineage(from)
            .find_map(|index| Some((index, self.classes[index].methods[number].as_ref()?)))
            .unwrap();
        self.call(method, &self.method_scope(object, class), &[argument]).unwrap_or_else(|returned| returned)
    }

    fn life(&self, life: &Life, scope: &Scope) -> Outcome {
        let send = |object: &Object, (number, argument): &(usize, Expr)| {
            Ok(self.send(object, Some(object.class), *number, self.expr(argument, scope)?))
        };
        let object = self.instance(life.class);
        send(&object, &life.sends[0])?;
        // Nothing sees the original again, so a copy may as well be it.
        send(&if life.change == Change::Select { self.instance(life.class) } else { object }, &life.sends[1])
    }

    fn call(&self, block: &Block, outer: &Scope, arguments: &[i64]) -> Outcome {
        let mut scope = outer.clone();
        scope.cells.extend(
            block.parameters.iter().zip(arguments).map(|(name, &value)| bind(name, Value::Number(value))),
        );
        scope.cells.extend(block.variables.iter().map(|variable| bind(variable.name, Value::Nil)));
        self.assign(&block.variables, &scope)?;
        block.statements.iter().try_fold(0, |_, statement| self.statement(statement, &scope))
    }

    fn holds(&self, Test { logic, parts }: &Test, scope: &Scope) -> Result<bool, i64> {
        let value = |index: usize| self.expr(&parts[index], scope);
        let first = value(0)? < value(1)?;
        Ok(if first == (*logic == "&&") { value(2)? == value(3)? } else { first })
    }

    fn statement(&self, statement: &Statement, scope: &Scope) -> Outcome {
        match statement {
            Statement::Expr(expr) => return self.expr(expr, scope),
            Statement::Print(Expr::Variable(name)) if scope.number(name).is_none() => {
                *self.printed.borrow_mut() += "nil\n"
            }
            Statement::Print(expr) => {
                let value = self.expr(expr, scope)?;
                *self.printed.borrow_mut() += &format!("{value}\n");
            }
            Statement::PrintNumber(calculation) => {
                let number = calculation.value(self.rounding, &|expr| self.expr(expr, scope))?;
                *self.printed.borrow_mut() += &(number.printed() + "\n");
            }
            Statement::When(test, body) if self.holds(test, scope)? => return self.call(body, scope, &[]),
            Statement::Return(test, value) if self.holds(test, scope)? => {
                return Err(self.expr(value, scope)?);
            }
            Statement::When(..) | Statement::Return(..) => {}
            Statement::Count { start, limit, step, body } => {
                if let Expr::Variable(name) = limit {
                    scope.set(name, scope.number(name).unwrap().rem_euclid(4));
                }
                let (mut counter, limit) = (self.expr(start, scope)?, self.expr(limit, scope)?);
                while (limit - counter) * step >= 0 {
                    self.call(body, scope, &[counter])?;
                    counter += step;
                }
            }
            Statement::Repeat(times, body) | Statement::While(times, body) => {
                (0..*times).try_fold(0, |_, _| self.call(body, scope, &[]))?;
            }
        }
        Ok(0)
    }

    fn expr(&self, expr: &Expr, scope: &Scope) -> Outcome {
        let value = |expr: &Expr| self.expr(expr, scope);
        Ok(match expr {
            Expr::Number(number) => *number,
            Expr::Variable(name) => scope.number(name).unwrap(),
            Expr::OrElse(name, default) => scope.number(name).unwrap_or(*default),
            Expr::Assign(name, assigned) => scope.set(name, value(assigned)?),
            Expr::Operators(first, rest) => {
                rest.iter().try_fold(value(first)?, |left, (operator, operand)| {
                    value(operand).map(|right| match *operator {
                        "+" => left + right,
                        "-" => left - right,
                        "*" => left * right,
                        _ => left.rem_euclid(right),
                    })
                })?
            }
            Expr::Max(a, b) => value(a)?.max(value(b)?),
            Expr::Negated(a) => -value(a)?,
            Expr::Choice(test, branches) => {
                self.call(&branches[usize::from(!self.holds(test, scope)?)], scope, &[])?
            }
            Expr::Second(_, pair) => value(&pair[0]).and_then(|_| value(&pair[1]))?,
            Expr::Call(_, block, arguments) => {
                self.call(block, scope, &arguments.iter().map(value).collect::<Result<Vec<_>, _>>()?)?
            }
            Expr::Function(name, argument) => {
                let Value::Function(block, home) = scope.cell(name).borrow().clone() else { unreachable!() };
                self.call(&block, &home, &[value(argument)?])?
            }
            Expr::Later(_, counter, block) => {
                let round = |index| {
                    let cells = [scope.cells.clone(), vec![bind(counter, Value::Number(index))]].concat();
                    self.call(block, &Scope { cells, ..scope.clone() }, &[])
                };
                (round(1)? + round(2)?).rem_euclid(MODULUS)
            }
            Expr::Shared(class, name) => self.class_scope(*class).number(name).unwrap(),
            Expr::Helper(class, argument) => self
                .call(&self.classes[*class].helper, &self.class_scope(*class), &[value(argument)?])
                .unwrap_or_else(|returned| returned),
            Expr::Own(receiver, number, argument) => {
                let (object, class) = scope.receiver.as_ref().unwrap();
                let from = if let Receiver::Super = receiver {
                    self.classes[*class].parent
                } else {
                    Some(object.class)
                };
                self.send(object, from, *number, value(argument)?)
            }
            Expr::Digest(calculation) => calculation.value(self.rounding, &value)?.digest(),
            Expr::Tag(Route::Here | Route::Extension, class) => tag(*class),
            Expr::Tag(Route::ExactFile | Route::WithGlobal, class) => tag(*class) + GLOBAL,
            Expr::ToSuper(selector, argument) => {
                let superclass = self.classes[scope.receiver.as_ref().unwrap().1].parent;
                match self
                    .lineage(superclass)
                    .find(|&class| *selector == Prelude::Join && self.classes[class].has_join)
                {
                    Some(class) => value(argument)? - tag(class),
                    None => value(argument)? + tag(superclass.unwrap()),
                }
            }
            Expr::Object(life) => self.life(life, scope)?,
        })
    }
}
