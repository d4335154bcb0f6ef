//! A program of calls, functions and variables, with names as they are to be printed.

#[derive(Clone, Copy)]
pub enum Expr<'a> {
    Name(&'a str),
    Nil,
    Boolean(bool),
    /// Decimal, with no leading zeros, as both languages read it.
    Number(&'a str),
    Hexadecimal {
        negative: bool,
        digits: &'a str,
    },
    Pi,
    Infinity,
    String(&'a str),
    Symbol(&'a str),
    Character(char),
    Array(&'a [Expr<'a>]),
    /// Each key, and then its value.
    Dictionary(&'a [Expr<'a>]),
    Function(&'a Function<'a>),
    /// The function, and then its arguments.
    Call(&'a [Expr<'a>]),
    Assign(&'a (&'a str, Expr<'a>)),
    /// Values that are found one after another and named, and the expression that uses them.
    InOrder(&'a (&'a [(&'a str, Expr<'a>)], Expr<'a>)),
    /// A comment, and the expression that it stands before.
    Commented(&'a (&'a str, Expr<'a>)),
}

/// Its last statement is an expression, which it answers.
pub struct Function<'a> {
    pub parameters: &'a [&'a str],
    pub lines: &'a [Line<'a>],
}

impl<'a> Function<'a> {
    /// The body, if it is one expression and nothing else.
    pub fn expression(&self) -> Option<&'a Expr<'a>> {
        if let [Line { statement: Some(Statement::Expr(only)), comment: None, .. }] = self.lines {
            Some(only)
        } else {
            None
        }
    }
}

pub type Line<'a> = crate::write::layout::Line<'a, Statement<'a>>;

#[derive(Clone, Copy)]
pub enum Statement<'a> {
    Define { name: &'a str, value: Expr<'a>, is_constant: bool },
    Expr(Expr<'a>),
}

impl Expr<'_> {
    /// Whether it holds no other expression.
    pub fn is_plain(&self) -> bool {
        !matches!(
            self,
            Self::Array(_)
                | Self::Dictionary(_)
                | Self::Function(_)
                | Self::Call(_)
                | Self::Assign(_)
                | Self::InOrder(_)
                | Self::Commented(_)
        )
    }
}
