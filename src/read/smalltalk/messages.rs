//! The statements by which a file-out defines a class.

use super::classes::{Classes, Draft};
use crate::ast::{Argument, Expr, ExprKind, FieldKind, Link, Statement, Word, is_identifier};
use crate::image::shapes;
use crate::source::Span;

/// The text of a string or a symbol.
pub fn text_of<'a>(expr: &Expr<'a>) -> Option<&'a str> {
    if let ExprKind::String(text) | ExprKind::Symbol(text) = expr.kind() { Some(text) } else { None }
}

/// The names in a string that has nothing else.
fn names<'a>(expr: &Expr<'a>) -> Option<impl Iterator<Item = &'a str> + use<'a>> {
    let words = text_of(expr)?.split_whitespace();
    words.clone().all(is_identifier).then_some(words)
}

/// The traits of `A + B`, if a composition is no more than that.
fn sum_of_traits<'a>(expr: &'a Expr<'a>) -> Option<Vec<&'a str>> {
    let term = |link: &Link<'a>| match link.message()? {
        ("+", [operand]) => Some(operand.value.name()?.text),
        _ => None,
    };
    match expr.ungrouped().kind() {
        ExprKind::Name(name) => Some(vec![name.text]),
        ExprKind::Array([]) | ExprKind::LiteralArray([]) => Some(Vec::new()),
        ExprKind::Chain(chain) => [chain.head.name().map(|name| name.text)]
            .into_iter()
            .chain(chain.links.iter().map(term))
            .collect(),
        _ => None,
    }
}

impl<'a> Classes<'_, 'a> {
    /// Adds a statement, or what it says of a class.
    pub fn statement(&mut self, statement: Statement<'a>) {
        if self.take_in(&statement).is_none() {
            self.add_statement(statement);
        }
    }

    fn take_in(&mut self, statement: &Statement<'a>) -> Option<()> {
        let ExprKind::Chain(chain) = statement.expr_kind()? else {
            return None;
        };
        let (context, receiver) = (self.context, chain.head.name()?);
        let (selector, arguments) = chain.links.last()?.message()?;
        let is_class_side = match chain.links {
            [_] => false,
            [side, _] => {
                side.message().filter(|(selector, _)| matches!(*selector, "class" | "classTrait")).is_some()
            }
            _ => return None,
        };
        match (selector, arguments, chain.links.len()) {
            ("instanceVariableNames:", [list], _) if is_class_side => {
                let list = names(&list.value)?;
                self.find(receiver.text)?.declare_names(context, FieldKind::ClassInstance, list);
            }
            ("comment:" | "classComment:stamp:", [text, ..], 1)
                if matches!(text.value.kind(), ExprKind::String(_)) =>
            {
                self.find(receiver.text)?;
                self.comment(
                    Word { text: receiver.text, span: receiver.span },
                    text_of(&text.value)?,
                    statement.span,
                );
            }
            ("shape:", [shape], 1) => {
                let (shape, draft) = (text_of(&shape.value)?, self.find(receiver.text)?);
                draft.annotate_text(context, "shape", shape, draft.start());
            }
            (_, [_, _, ..], 1) => {
                let draft = self.definition(
                    Word { text: receiver.text, span: receiver.span },
                    selector,
                    arguments,
                    statement.span,
                )?;
                self.add(draft);
            }
            _ => return None,
        }
        Some(())
    }

    /// `Object subclass: #Name instanceVariableNames: ...`, and `Trait named: #Name uses: ...`
    fn definition(
        &self,
        receiver: Word<'a>,
        selector: &'a str,
        arguments: &'a [Argument<'a>],
        span: Span,
    ) -> Option<Draft<'a>> {
        let (context, mut keywords) = (self.context, selector.split(':'));
        let (first, name) =
            (keywords.next()?, text_of(&arguments[0].value).filter(|name| is_identifier(name))?);
        let is_trait = (receiver.text, first) == ("Trait", "named");
        let mut draft = Draft::definition(
            Word { text: name, span: arguments[0].value.span() },
            Some(receiver).filter(|_| !is_trait),
            span,
        );
        let start = draft.start();
        match first {
            _ if is_trait => draft.annotate(context, "trait", Vec::new(), start),
            "subclass" => {}
            _ => draft.annotate_text(
                context,
                "shape",
                shapes::PHARO.iter().find(|shape| shape.keyword == first)?.name,
                start,
            ),
        }
        let mut variables = Vec::new();
        for (keyword, Argument { value, .. }) in keywords.zip(&arguments[1..]) {
            match keyword {
                "instanceVariableNames" => variables.push((FieldKind::Instance, names(value)?)),
                "classVariableNames" => variables.insert(0, (FieldKind::Class, names(value)?)),
                "poolDictionaries" => draft.annotate_names(context, "pools", names(value)?),
                "category" | "package" if value.name().is_some_and(|name| name.text == "nil") => {}
                "category" | "package" => draft.annotate_text(context, "package", text_of(value)?, start),
                "uses" => match sum_of_traits(value) {
                    Some(traits) => draft.annotate_names(context, "uses", traits.into_iter()),
                    None => draft.annotate(
                        context,
                        "uses",
                        vec![context.unparsed(context.as_written(value.span()), start)],
                        start,
                    ),
                },
                _ => return None,
            }
        }
        variables.into_iter().for_each(|(kind, names)| draft.declare_names(context, kind, names));
        Some(draft)
    }
}
