//! The programs that the generator makes. Every expression answers an integer.

use std::rc::Rc;

use super::numbers::Calculation;

pub type Name = &'static str;

pub const MODULUS: i64 = 997;

/// The value of each global that an exact file makes.
pub const GLOBAL: i64 = 40;

/// What the class method `tag` of a class answers.
pub fn tag(class: usize) -> i64 {
    100 + class as i64
}

pub enum Expr {
    Number(i64),
    Variable(Name),
    /// `name.ifNil { default }`, for a variable that may never be assigned.
    OrElse(Name, i64),
    Assign(Name, Box<Expr>),
    /// `a + b * c`, left to right.
    Operators(Box<Expr>, Vec<(&'static str, Expr)>),
    Max(Box<Expr>, Box<Expr>),
    Negated(Box<Expr>),
    Choice(Box<Test>, Box<[Block; 2]>),
    /// The second of two elements.
    Second(Holder, Box<[Expr; 2]>),
    /// A block that is called at once.
    Call(Way, Rc<Block>, Vec<Expr>),
    /// A block in a variable.
    Function(Name, Box<Expr>),
    /// Makes a block in each round of a `to:do:`, and afterwards adds up what they answer.
    Later(Keeper, Name, Rc<Block>),
    /// The getter of a class variable.
    Shared(usize, Name),
    /// A class method.
    Helper(usize, Box<Expr>),
    /// A method of `self` or of `super`, by its number.
    Own(Receiver, usize, Box<Expr>),
    Object(Box<Life>),
    /// A small integer that depends on every bit of a calculation's result.
    Digest(Box<Calculation>),
    /// The [`tag`] of any class, even of one that is made later.
    Tag(Route, usize),
    /// A send to `super` of one of the prelude's selectors. Each class has a method for what that comes to, which
    /// adds its tag to the argument.
    ToSuper(Prelude, Box<Expr>),
}

/// Where the class stands named whose tag is asked for.
#[derive(Clone, Copy)]
pub enum Route {
    Here,
    /// In an extension of Integer.
    Extension,
    /// In the exact class above it, which adds its global.
    ExactFile,
    /// Here, beside that global.
    WithGlobal,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Prelude {
    Remainder,
    Power,
    Join,
    Put,
}

/// `(a < b) && (c == d)`
pub struct Test {
    pub logic: &'static str,
    pub parts: [Expr; 4],
}

#[derive(Clone, Copy)]
pub enum Holder {
    Array,
    Dictionary,
    /// An array that starts with something else again.
    After(&'static str),
}

#[derive(Clone, Copy)]
pub enum Way {
    Apply,
    Value,
    WithArguments,
}

#[derive(Clone, Copy)]
pub enum Keeper {
    Array,
    /// The `collect:` of a stream.
    Stream,
}

#[derive(Clone, Copy)]
pub enum Receiver {
    Own,
    Super,
}

/// An instance is made, sent one method, changed, and sent another.
pub struct Life {
    pub class: usize,
    pub constructor: &'static str,
    pub change: Change,
    pub sends: [(usize, Expr); 2],
}

#[derive(Clone, Copy, PartialEq)]
pub enum Change {
    None,
    Copy,
    Grow,
    Select,
}

pub enum Statement {
    /// Its value is dropped, unless it is the last.
    Expr(Expr),
    Print(Expr),
    PrintNumber(Calculation),
    When(Test, Block),
    /// `(test).ifTrue { ^value }`
    Return(Test, Expr),
    /// `start.to(limit, by: step, do: body)`. A limit that is a variable has just been made small.
    Count {
        start: Expr,
        limit: Expr,
        step: i64,
        body: Block,
    },
    Repeat(i64, Block),
    /// A `whileTrue:` that goes round so often.
    While(i64, Block),
}

#[derive(Default)]
pub struct Block {
    pub parameters: Vec<Name>,
    pub variables: Vec<Variable>,
    pub statements: Vec<Statement>,
}

pub struct Variable {
    pub name: Name,
    pub value: Initial,
}

pub enum Initial {
    None,
    Expr(Expr),
    Function(Rc<Block>),
}

/// A class of the system, and how its instances are used.
pub struct Stock {
    pub name: Name,
    pub constructors: &'static [&'static str],
    /// The statement that adds the element `each` to `object`, if it is a collection that grows.
    pub add: Option<&'static str>,
}

impl Stock {
    /// Whether a subclass can give `,` and `at:put:` any meaning.
    pub fn is_plain(&self) -> bool {
        self.constructors == ["new"]
    }
}

pub struct Class {
    /// Its name, unless the arrangement gives it another.
    pub name: String,
    /// An exact class stands between it and its superclass.
    pub is_below_exact: bool,
    /// It has a method for `++` itself, which subtracts its tag.
    pub has_join: bool,
    pub stock: &'static Stock,
    pub parent: Option<usize>,
    /// The class variables. Each may need those before it, and they are written in the order `written`.
    pub shared: Vec<Variable>,
    pub written: Vec<usize>,
    /// One more, which may need any class.
    pub late: Option<Expr>,
    pub helper: Block,
    pub fields: Vec<Variable>,
    pub initialize: Option<Initialize>,
    /// A method may send those with lower numbers.
    pub methods: [Option<Block>; 2],
}

pub struct Initialize {
    pub sends_super: bool,
    pub body: Block,
}
