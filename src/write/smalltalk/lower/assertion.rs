//! Under `stc test`, lets the runner see both sides of `assert(a == b)`.

use super::Lower;
use crate::write::smalltalk::build::name;
use crate::write::smalltalk::tree::{Expr, Form, Kind, Message, Sends};

impl<'t> Lower<'t, '_> {
    #[inline]
    pub(super) fn judged(&self, form: Form<'t, Expr<'t>>) -> Form<'t, Expr<'t>> {
        let judge = self.whole.settings.driver.and_then(|driver| driver.judge);
        let (Some(judge), Form::Keyword([("assert", claim), rest @ ..])) = (judge, form) else { return form };
        match self.comparison_by(judge, claim) {
            Some(claim) => Form::Keyword(self.build.slice(&[&[("assert", claim)], rest].concat())),
            None => form,
        }
    }

    fn comparison_by(&self, judge: &'t str, claim: &Expr<'t>) -> Option<Expr<'t>> {
        let Kind::Chain(Sends { receiver, messages: [before @ .., last] }) = claim.uncommented().kind else {
            return None;
        };
        let Form::Binary("=", right) = last.form else { return None };
        let left = self.build.send(*receiver, before);
        // The expected value is the right one, unless only the left one is a literal.
        let keyword = if left.is_literal() && !right.is_literal() { "expect" } else { "is" };
        let message =
            Message { origin: last.origin, ..self.build.keyword(&[(keyword, left), ("equalTo", right)]) };
        (!left.is_super()).then(|| self.build.send(name(judge), &[message]))
    }
}
