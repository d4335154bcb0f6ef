//! The statements by which a file-out defines a class.

use super::classes::{Classes, Draft};
use super::definition::{Part, class_side_of, head_and_links, is_class_side, is_nil, parts_of, text_of};
use crate::ast::{Expr, ExprKind, Link, Statement, StatementKind, Word, is_identifier};
use crate::diagnostic::catalogue::smalltalk as errors;
use crate::image::shapes;
use crate::source::Span;

/// One of these after `<<` shows that it starts a class in Pharo's fluid syntax, and writes to no stream.
const BUILDER_MESSAGES: [&str; 9] = [
    "package:",
    "slots:",
    "traits:",
    "layout:",
    "tag:",
    "sharedVariables:",
    "sharedPools:",
    "install",
    "fluidInstall",
];

fn selector_of<'a>(link: &Link<'a>) -> &'a str {
    link.message().map_or("", |(selector, _)| selector)
}

/// The first receiver of an expression and all its messages, through parentheses and cascades.
fn all_messages<'a>(mut expr: &'a Expr<'a>) -> (&'a Expr<'a>, Vec<&'a Link<'a>>) {
    let mut links = Vec::new();
    loop {
        expr = match expr.ungrouped().kind() {
            ExprKind::Chain(chain) => {
                links.extend(chain.links.iter().rev());
                &chain.head
            }
            ExprKind::Cascade(cascade) => {
                links.extend(cascade.parts.iter().flat_map(|part| part.iter()).rev());
                &cascade.receiver
            }
            _ => break,
        };
    }
    links.reverse();
    (expr.ungrouped(), links)
}

/// The name in `#Name`.
fn class_name<'a>(symbol: &Expr<'a>) -> Option<Word<'a>> {
    text_of(symbol).filter(|text| is_identifier(text)).map(|text| Word { text, span: symbol.span() })
}

fn word_of<'a>(expr: &Expr<'a>) -> Option<Word<'a>> {
    expr.name().map(|name| Word { text: name.text, span: name.span })
}

/// Whether a message makes a class, in any Smalltalk's words.
fn makes_class(receiver: &Expr, link: &Link) -> bool {
    let Some((selector, [name, ..])) = link.message() else { return false };
    let first = selector.split(':').next().unwrap_or_default();
    let is_trait = first == "named" && receiver.name().is_some_and(|name| name.text == "Trait");
    let is_subclass = first.ends_with("Subclass") && !matches!(first, "addSubclass" | "removeSubclass");
    text_of(&name.value).is_some() && (is_trait || is_subclass || matches!(first, "subclass" | "defineClass"))
}

impl<'a> Classes<'_, 'a> {
    /// Adds a statement, or what it says of a class.
    pub fn statement(&mut self, statement: Statement<'a>) {
        let StatementKind::Expr(expr) = statement.kind else { return self.add_statement(statement) };
        let (expr, span) = (&*self.context.build.arena.alloc(expr), statement.span);
        let (receiver, messages) = all_messages(expr);
        let builder = messages.iter().position(|link| selector_of(link) == "<<").filter(|&start| {
            messages[start..].iter().any(|link| BUILDER_MESSAGES.contains(&selector_of(link)))
        });
        let is_definition =
            builder.is_some() || messages.last().is_some_and(|last| makes_class(receiver, last));
        let understood = match builder {
            Some(start) => self.fluid_definition(receiver, &messages, start, span),
            None if is_definition => self.classic_definition(expr, span),
            None => self.amendment(expr, span),
        };
        if understood.is_none() {
            if is_definition {
                self.context.report(errors::unknown_definition(Span::at(span.start)));
            }
            self.add_statement(statement);
        }
    }

    /// `Object subclass: #Name instanceVariableNames: ...`, and `Trait named: #Name uses: ...`
    fn classic_definition(&mut self, expr: &'a Expr<'a>, span: Span) -> Option<()> {
        let (receiver, [message]) = head_and_links(expr) else { return None };
        let (context, parts) = (self.context, parts_of(message).collect::<Vec<_>>());
        let (&(first, name), rest) = parts.split_first()?;
        let mut draft = self.draft(word_of(receiver)?, class_name(name)?, first == "named", span);
        if !matches!(first, "named" | "subclass") {
            let shape = shapes::PHARO.iter().find(|shape| shape.keyword == first)?;
            draft.annotate_text(context, "shape", shape.name, draft.start());
        }
        draft.describe(context, rest)?;
        self.add(draft);
        Some(())
    }

    /// `Object << #Name slots: {...}; package: '...'`, and `Object class << Name class slots: {...}`.
    /// `start` is the place of the `<<` among the `messages`.
    fn fluid_definition(
        &mut self,
        receiver: &'a Expr<'a>,
        messages: &[&'a Link<'a>],
        start: usize,
        span: Span,
    ) -> Option<()> {
        let (context, name) = (self.context, &messages[start].message()?.1.first()?.value);
        let mut parts: Vec<Part> = Vec::new();
        for &message in &messages[start + 1..] {
            match selector_of(message) {
                "install" | "fluidInstall" => {}
                selector if selector.ends_with(':') => parts.extend(parts_of(message)),
                _ => return None,
            }
        }
        let (head, links) = head_and_links(name);
        if let Some(class) = class_side_of(head, links) {
            return self.find(class)?.describe_class_side(context, &parts);
        }
        let superclass = word_of(receiver).filter(|_| start == 0)?;
        let mut draft = self.draft(superclass, class_name(name)?, superclass.text == "Trait", span);
        draft.describe(context, &parts)?;
        self.add(draft);
        Some(())
    }

    fn draft(&self, receiver: Word<'a>, name: Word<'a>, is_trait: bool, span: Span) -> Draft<'a> {
        let mut draft = Draft::definition(name, Some(receiver).filter(|_| !is_trait), span);
        if is_trait {
            draft.annotate(self.context, "trait", Vec::new(), draft.start());
        }
        draft
    }

    /// A message that finishes a class which the file has defined.
    fn amendment(&mut self, expr: &'a Expr<'a>, span: Span) -> Option<()> {
        let (context, (receiver, messages)) = (self.context, head_and_links(expr));
        let class = word_of(receiver)?;
        let draft = self.find(class.text)?;
        let (selector, value) = match messages {
            [side, message] if is_class_side(side) => {
                let parts: Vec<_> = parts_of(message).collect();
                return parts.first().and_then(|_| draft.describe_class_side(context, &parts));
            }
            [message] => (selector_of(message), parts_of(message).next()?.1),
            _ => return None,
        };
        match (selector, value.kind()) {
            ("comment:" | "classComment:stamp:", ExprKind::String(text)) => self.comment(class, text, span),
            ("instanceVariableNames:", _) => draft.describe_variables(context, value)?,
            ("shape:", _) if draft.annotation("shape").is_none() => {
                draft.annotate_text(context, "shape", text_of(value)?, draft.start())
            }
            // Squeak makes a class without a superclass in these two steps.
            ("superclass:", _) if is_nil(value) && draft.superclass?.text == "ProtoObject" => {
                draft.superclass.as_mut()?.text = "nil"
            }
            _ => return None,
        }
        Some(())
    }
}
