//! Writes a generated program, with a space wherever the layout is free, and a `§` where it is free on one line.

use std::cell::RefCell;

use fastrand::Rng;

use super::Features;
use super::arrangement::{Arrangement, Viewpoint};
use super::tree::*;

#[derive(Clone, Copy)]
pub struct Writer<'c> {
    pub classes: &'c [Class],
    pub arrangement: &'c Arrangement,
    pub viewpoint: Viewpoint<'c>,
    pub features: Features,
    /// Chooses among spellings that mean the same.
    pub rng: &'c RefCell<Rng>,
}

impl<'c> Writer<'c> {
    pub fn one_in(self, count: u8) -> bool {
        self.rng.borrow_mut().u8(..count) == 0
    }

    pub fn from(self, viewpoint: Viewpoint<'c>) -> Self {
        Self { viewpoint, ..self }
    }

    /// A way to name a class from here.
    pub fn name(self, class: usize) -> String {
        self.arrangement.spelling(class, self.viewpoint, !self.features.files || !self.one_in(4))
    }

    /// The superclass of a class, as its first line names it.
    pub fn superclass(self, class: usize, stock: &str) -> String {
        let placed = &self.arrangement.classes[class];
        let viewpoint = Viewpoint { class: None, namespace: &placed.namespace };
        // A class may take the name of its superclass, if no other has it.
        let is_only = || self.arrangement.classes.iter().filter(|other| other.name == stock).count() == 1;
        match (placed.superclass, self.arrangement.meaning(stock, viewpoint)) {
            (Some(superclass), _) => self.from(viewpoint).name(superclass),
            (None, Some(found)) if found != class || !is_only() => format!("Smalltalk::{stock}"),
            (None, _) => stock.into(),
        }
    }

    /// The definition of a class, and then the extensions that have the rest of its methods.
    pub fn class(self, index: usize) -> Vec<String> {
        let (class, placed) = (&self.classes[index], &self.arrangement.classes[index]);
        let inside = self.from(Viewpoint { class: Some(index), ..Viewpoint::default() });
        let (mut members, mut extensions) = (inside.variables(index), Vec::new());
        let mut add = |write: &dyn Fn(Self) -> String| match self.features.files && self.one_in(4) {
            true => extensions.push(self.extension(index, write)),
            false => members.push(write(inside)),
        };
        add(&|writer| format!("* helper{} {}", class.shared[0].name, writer.method(&class.helper)));
        if let Some(Initialize { sends_super, body }) = &class.initialize {
            add(&|writer| {
                let first = sends_super.then(|| "super . initialize".to_owned());
                format!(
                    "initialize {{ {} }}",
                    Vec::from_iter(first.into_iter().chain(writer.lines(body))).join(" ; ")
                )
            });
        }
        for (number, method) in class.methods.iter().enumerate() {
            method
                .iter()
                .for_each(|method| add(&|writer| format!("method{number} {}", writer.method(method))));
        }
        if self.features.files {
            let tag = tag(index);
            add(&|_| format!("* tag {{ ^ {tag} }}"));
            let heads = [r"'\\' { arg n", "raisedTo { arg n", "',' { arg n", "at:put: { arg k , n"];
            for head in &heads[..if class.stock.is_plain() { 4 } else { 2 }] {
                add(&|_| format!("{head} ; ^ n + {tag} }}"));
            }
            if class.has_join && class.stock.is_plain() {
                add(&|_| format!("++ {{ arg n ; ^ n - {tag} }}"));
            }
            extensions.push(self.extension_of_integer(index));
        }
        let (superclass, namespace) =
            (self.superclass(index, class.stock.name), Self::annotation(&placed.namespace));
        [format!("{} : {superclass}§{{ {namespace}{} }}", placed.name, members.join(" "))]
            .into_iter()
            .chain(extensions)
            .collect()
    }

    /// The declarations of the variables of a class.
    fn variables(self, index: usize) -> Vec<String> {
        let class = &self.classes[index];
        let mut members: Vec<_> = class
            .written
            .iter()
            .map(|&index| format!("classvar < {} ;", self.variable(&class.shared[index])))
            .collect();
        let count = class.shared[0].name;
        // A subclass would work out a `*var` again.
        let is_leaf = self.classes.iter().all(|other| other.parent != Some(index));
        let word = if is_leaf && self.one_in(2) { "* var" } else { "classvar" };
        members.splice(
            1..1,
            class.late.iter().map(|late| format!("{word} < late{count} = {} ;", self.expr(late))),
        );
        members.extend(self.one_in(3).then(|| "@protocol§( \"some!\" ) ;".into()));
        members.push(format!("var serial{count} = {count} = {count} + 1 ;"));
        members.extend(class.fields.iter().map(|field| format!("var {} ;", self.variable(field))));
        members
    }

    fn method(self, block: &Block) -> String {
        let mut lines = self.lines(block);
        lines.last_mut().unwrap().insert_str(0, "^ ");
        if self.one_in(4) {
            lines.insert(usize::from(!block.parameters.is_empty()), "@note§( 1 )".into());
        }
        format!("{{ {} }}", lines.join(" ; "))
    }

    fn variable(self, Variable { name, value }: &Variable) -> String {
        match value {
            Initial::None => (*name).into(),
            Initial::Expr(value) => format!("{name} = {}", self.expr(value)),
            Initial::Function(block) => format!("{name} = {}", self.block(block)),
        }
    }

    pub fn lines(self, block: &Block) -> Vec<String> {
        let parameters =
            (!block.parameters.is_empty()).then(|| format!("arg {}", block.parameters.join(" , ")));
        let variables = block.variables.iter().map(|variable| format!("var {}", self.variable(variable)));
        parameters
            .into_iter()
            .chain(variables)
            .chain(block.statements.iter().map(|statement| self.statement(statement)))
            .collect()
    }

    fn block(self, block: &Block) -> String {
        format!("{{ {} }}", self.lines(block).join(" ; "))
    }

    fn test(self, Test { logic, parts }: &Test) -> String {
        let [a, b, c, d] = parts.each_ref().map(|part| self.operand(part));
        format!("( {a} < {b} {logic} ( {c} == {d} ) )")
    }

    fn statement(self, statement: &Statement) -> String {
        match statement {
            Statement::Expr(expr) => self.expr(expr),
            Statement::Print(expr) => format!("{} . postln", self.operand(expr)),
            Statement::PrintNumber(calculation) => {
                format!("{} . postln", calculation.source(&|expr| self.operand(expr)))
            }
            Statement::When(test, body) => format!("{} . ifTrue§{}", self.test(test), self.block(body)),
            Statement::Return(test, value) => {
                format!("{} . ifTrue§{{ ^ {} }}", self.test(test), self.expr(value))
            }
            Statement::Count { start, limit, step, body } => {
                let before = if let Expr::Variable(name) = limit {
                    format!("{name} = {name} % 4 ; ")
                } else {
                    String::new()
                };
                let step = if *step == 1 { String::new() } else { format!(" , by: {step}") };
                let (start, limit, body) = (self.operand(start), self.expr(limit), self.block(body));
                match self.rng.borrow_mut().u8(..5) {
                    0 | 1 => format!("{before}{start} . to§( {limit}{step} , do: {body} )"),
                    2 | 3 => format!("{before}{start} . to§( {limit}{step} ) do: {body}"),
                    _ => format!("{before}{start} .. abs .. to§( {limit}{step} ) do: {body}"),
                }
            }
            Statement::Repeat(times, body) => format!("{times} . timesRepeat§{}", self.block(body)),
            Statement::While(times, body) => {
                format!(
                    "{{ var round = 0 ; {{ ( round = round + 1 ) <= {times} }} . whileTrue§{} }} . value",
                    self.block(body)
                )
            }
        }
    }

    fn operand(self, expr: &Expr) -> String {
        if matches!(expr, Expr::Assign(..) | Expr::Operators(..)) {
            format!("( {} )", self.expr(expr))
        } else {
            self.expr(expr)
        }
    }

    fn expr(self, expr: &Expr) -> String {
        match expr {
            Expr::Number(10) if self.features.files => r"$\n . asInteger".into(),
            Expr::Number(value) => value.to_string(),
            Expr::Variable(name) if self.features.smalltalk && self.one_in(12) => format!("`{name}`"),
            Expr::Variable(name) => (*name).into(),
            Expr::OrElse(name, default) => format!("{name} . ifNil§{{ {default} }}"),
            Expr::Assign(name, value) => format!("{name} = {}", self.expr(value)),
            Expr::Operators(first, rest) => {
                rest.iter().fold(self.operand(first), |text, (operator, operand)| {
                    format!("{text} {operator} {}", self.operand(operand))
                })
            }
            Expr::Max(a, b) if self.one_in(3) => {
                let first = if self.one_in(2) { "abs" } else { "abs . negated" };
                format!("( {} .. {first} .. max§( {} ) )", self.operand(a), self.expr(b))
            }
            Expr::Max(a, b) => format!("{} . max§( {} )", self.operand(a), self.expr(b)),
            Expr::Negated(a) => format!("{} . negated", self.operand(a)),
            Expr::Choice(test, branches) if self.one_in(2) => {
                format!(
                    "{} . ifTrue§{} ifFalse: {}",
                    self.test(test),
                    self.block(&branches[0]),
                    self.block(&branches[1])
                )
            }
            Expr::Choice(test, branches) => {
                format!(
                    "{} . ifTrue:ifFalse§{}§{}",
                    self.test(test),
                    self.block(&branches[0]),
                    self.block(&branches[1])
                )
            }
            Expr::Second(holder, pair) => match (holder, pair.each_ref().map(|element| self.expr(element))) {
                (Holder::Array, [a, b]) if self.features.smalltalk && self.one_in(3) => {
                    format!("( ( Association . new . key = {a} ) . value = {b} ) . value")
                }
                (Holder::Array, [a, b]) => format!("[ {a} , {b} ]§[ 2 ]"),
                (Holder::Dictionary, [a, b]) => format!("( k: {a} , l: {b} )§[ 'l' ]"),
                (Holder::After(other), [a, b]) => format!("[ {other} , {a} , {b} ]§[ 3 ]"),
            },
            Expr::Call(way, block, arguments) => {
                let list =
                    arguments.iter().map(|argument| self.expr(argument)).collect::<Vec<_>>().join(" , ");
                match (way, self.block(block)) {
                    (Way::Apply, block) => format!("{block}§( {list} )"),
                    (Way::Value, block) => format!("{block} . value§( {list} )"),
                    (Way::WithArguments, block) => format!("{block} . valueWithArguments§( [ {list} ] )"),
                }
            }
            Expr::Function(name, argument) => format!("{name}§( {} )", self.expr(argument)),
            Expr::Later(keeper, counter, block) => {
                let (kept, run) = match keeper {
                    Keeper::Array => (self.block(block), "§( )"),
                    Keeper::Stream => (
                        format!(
                            "[ 0 ] . readStream . collect§{{ | each | {} }}",
                            self.lines(block).join(" ; ")
                        ),
                        " . next",
                    ),
                };
                format!(
                    "{{ var kept = [ 0 , 0 ] ; 1 . to§( 2 , do: {{ | {counter} | kept§[ {counter} ] = {kept} }} ) ; \
                     kept§[ 1 ]{run} + kept§[ 2 ]{run} % {MODULUS} }} . value"
                )
            }
            Expr::Shared(class, name) => format!("{} . {name}", self.name(*class)),
            Expr::Helper(class, argument) => {
                format!(
                    "{} . helper{}§( {} )",
                    self.name(*class),
                    self.classes[*class].shared[0].name,
                    self.expr(argument)
                )
            }
            Expr::Own(Receiver::Own, number, argument) => {
                format!("self . method{number}§( {} )", self.expr(argument))
            }
            Expr::Own(Receiver::Super, number, argument) => {
                format!("super . method{number}§( {} )", self.expr(argument))
            }
            Expr::Digest(calculation) => calculation.digest_source(&|expr| self.operand(expr)),
            Expr::Tag(Route::Here, class) => format!("{} . tag", self.name(*class)),
            Expr::Tag(Route::Extension, class) => format!("1 . tagOf{}", self.classes[*class].name),
            Expr::Tag(Route::ExactFile, class) => {
                format!("{} . link", self.name(self.arrangement.classes[*class].superclass.unwrap()))
            }
            Expr::Tag(Route::WithGlobal, class) => {
                format!("( {} . tag + {} )", self.name(*class), self.global(*class))
            }
            Expr::ToSuper(selector, argument) => match (selector, self.operand(argument)) {
                (Prelude::Remainder, operand) => format!("( super % {operand} )"),
                (Prelude::Power, operand) => format!("( super ** {operand} )"),
                (Prelude::Join, operand) => format!("( super ++ {operand} )"),
                (Prelude::Put, operand) => format!("super . put§( 1 , {operand} )"),
            },
            Expr::Object(life) => self.life(life),
        }
    }

    fn life(self, life: &Life) -> String {
        let class = &self.classes[life.class];
        let [first, second] = life
            .sends
            .each_ref()
            .map(|(number, argument)| format!("object . method{number}§( {} )", self.expr(argument)));
        if life.change == Change::None && self.one_in(2) {
            let [first, second] = [first, second].map(|send| send.replacen("object .", "..", 1));
            return format!("( {} . {} {first} {second} )", self.name(life.class), life.constructor);
        }
        let change = match life.change {
            Change::None => String::new(),
            Change::Copy => "object = object . copy ; ".into(),
            Change::Grow => format!("1 . to§( 40 , do: {{ | each | {} }} ) ; ", class.stock.add.unwrap()),
            Change::Select => "object = object . select§{ | each | true } ; ".into(),
        };
        format!(
            "{{ var object = {} . {} ; {first} ; {change}{second} }} . value",
            self.name(life.class),
            life.constructor
        )
    }
}
