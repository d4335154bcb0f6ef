//! Short ways to make Smalltalk nodes that stand for no particular source.

use bumpalo::Bump;

use super::tree::{
    Block, Body, Category, Expr, Form, Kind, Line, Message, Method, Needs, Origin, Sends, Statement,
};
use crate::ast::Side;

#[derive(Clone, Copy)]
pub struct Build<'t>(pub &'t Bump);

pub fn node(kind: Kind) -> Expr {
    Expr { kind, origin: Origin::NONE }
}

pub fn name(name: &str) -> Expr<'_> {
    node(Kind::Name(name))
}

pub fn message<'t>(form: Form<'t, Expr<'t>>) -> Message<'t> {
    Message { form, continues: false, comment: None, origin: Origin::NONE }
}

pub fn unary(selector: &str) -> Message<'_> {
    message(Form::Unary(selector))
}

pub fn line(expr: Expr) -> Line {
    Line::of(Statement { returns: false, expr })
}

pub fn answer(expr: Expr) -> Line {
    Line::of(Statement { returns: true, expr })
}

impl<'t> Build<'t> {
    pub fn text(self, text: &str) -> &'t str {
        self.0.alloc_str(text)
    }

    pub fn slice<T: Copy>(self, items: &[T]) -> &'t [T] {
        self.0.alloc_slice_copy(items)
    }

    pub fn keyword(self, parts: &[(&'t str, Expr<'t>)]) -> Message<'t> {
        message(Form::Keyword(self.slice(parts)))
    }

    /// Sends each message to what the one before it answers.
    pub fn send(self, receiver: Expr<'t>, messages: &[Message<'t>]) -> Expr<'t> {
        self.chain(receiver, self.slice(messages))
    }

    /// The same for messages that are in the arena already.
    #[inline]
    pub fn chain(self, receiver: Expr<'t>, messages: &'t [Message<'t>]) -> Expr<'t> {
        match messages {
            [] => receiver,
            _ => Expr { kind: Kind::Chain(self.0.alloc(Sends { receiver, messages })), ..receiver },
        }
    }

    /// Sends one keyword message.
    pub fn tell(self, receiver: Expr<'t>, parts: &[(&'t str, Expr<'t>)]) -> Expr<'t> {
        self.send(receiver, &[self.keyword(parts)])
    }

    /// Sends each message to `receiver`, and answers it.
    pub fn cascade(self, receiver: Expr<'t>, messages: &[Message<'t>]) -> Expr<'t> {
        let messages = self.slice(&[messages, &[unary("yourself")]].concat());
        Expr { kind: Kind::Cascade(self.0.alloc(Sends { receiver, messages })), ..receiver }
    }

    pub fn assign(self, variable: &'t str, value: Expr<'t>) -> Expr<'t> {
        node(Kind::Assign(self.0.alloc((variable, value))))
    }

    pub fn block(self, parameters: &[&'t str], lines: &[Line<'t>]) -> Expr<'t> {
        let body = Body { temporaries: &[], lines: self.slice(lines) };
        self.literal_block(Block { parameters: self.slice(parameters), body, needs: Needs::Nothing })
    }

    pub fn literal_block(self, block: Block<'t>) -> Expr<'t> {
        node(Kind::Block(self.0.alloc(block)))
    }

    /// `[expr] value`, which is compiled apart from what is around it.
    pub fn apart(self, expr: Expr<'t>) -> Expr<'t> {
        self.send(self.block(&[], &[line(expr)]), &[unary("value")])
    }

    /// `test keyword: [then]`
    pub fn when(self, test: Expr<'t>, keyword: &'t str, then: &[Line<'t>]) -> Line<'t> {
        line(self.send(test, &[self.keyword(&[(keyword, self.block(&[], then))])]))
    }

    pub fn method(
        self,
        side: Side,
        pattern: Form<'t, &'t str>,
        category: &'t str,
        lines: &[Line<'t>],
    ) -> Method<'t> {
        let body = Body { temporaries: &[], lines: self.slice(lines) };
        Method {
            side,
            pattern,
            category: Category::Guessed(category),
            comment: None,
            pragmas: &[],
            body,
            origin: Origin::NONE,
        }
    }

    /// `method` with `first` before its statements.
    pub fn prepend(self, first: &[Line<'t>], method: Method<'t>) -> Method<'t> {
        let lines = self.slice(&[first, method.body.lines].concat());
        Method { body: Body { lines, ..method.body }, ..method }
    }
}
