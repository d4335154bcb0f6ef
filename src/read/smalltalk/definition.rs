//! The keywords that describe a class. The classic message and Pharo's fluid builder share most of them.

use super::Context;
use super::classes::Draft;
use crate::ast::{Expr, ExprKind, FieldKind, Link, is_identifier};
use crate::diagnostic::catalogue::smalltalk as errors;
use crate::image::shapes;

/// A keyword without its colon, and its argument.
pub type Part<'a> = (&'a str, &'a Expr<'a>);

/// The parts of a keyword message. A unary or binary message has none.
pub fn parts_of<'a>(link: &'a Link<'a>) -> impl Iterator<Item = Part<'a>> {
    let (selector, arguments) =
        link.message().filter(|(selector, _)| selector.ends_with(':')).unwrap_or_default();
    selector.split(':').zip(arguments.iter().map(|argument| &argument.value))
}

/// The text of a string or a symbol.
pub fn text_of<'a>(expr: &Expr<'a>) -> Option<&'a str> {
    if let ExprKind::String(text) | ExprKind::Symbol(text) = expr.kind() { Some(text) } else { None }
}

pub fn is_nil(expr: &Expr) -> bool {
    expr.name().is_some_and(|name| name.text == "nil")
}

/// The names in a string that has nothing else, or in an array.
fn names<'a>(context: &Context<'a>, list: &Expr<'a>) -> Option<Vec<&'a str>> {
    let names = match list.kind() {
        _ if is_nil(list) => Vec::new(),
        ExprKind::Array(elements) | ExprKind::LiteralArray(elements) => {
            elements.iter().map(|element| name_in_array(context, element)).collect::<Option<_>>()?
        }
        _ => text_of(list)?.split_whitespace().collect(),
    };
    names.iter().all(|name| is_identifier(name)).then_some(names)
}

/// `#name`, the name of a pool, or a slot such as `#name => WeakSlot`.
fn name_in_array<'a>(context: &Context<'a>, element: &Expr<'a>) -> Option<&'a str> {
    match element.ungrouped().kind() {
        ExprKind::Name(name) => Some(name.text),
        ExprKind::Chain(chain) if matches!(chain.links[0].message(), Some(("=>", _))) => {
            context.report(errors::not_carried(element.span(), "the kind of this slot"));
            text_of(&chain.head)
        }
        _ => text_of(element),
    }
}

/// The compositions of traits in `{A. B}`, or the one that is not in braces.
fn compositions<'a>(expr: &'a Expr<'a>) -> &'a [Expr<'a>] {
    match expr.ungrouped().kind() {
        ExprKind::Array(elements) | ExprKind::LiteralArray(elements @ []) => elements,
        _ => std::slice::from_ref(expr),
    }
}

/// The traits of `A + B`, if a composition is no more than that. `term` gives the name in each operand.
fn sum_of_traits<'a>(
    expr: &'a Expr<'a>,
    term: fn(&'a Expr<'a>, &'a [Link<'a>]) -> Option<&'a str>,
) -> Option<Vec<&'a str>> {
    let (head, links) = head_and_links(expr);
    let (first, sums) = links.split_at(links.iter().take_while(|link| !is_sum(link)).count());
    let operand = |link: &'a Link<'a>| {
        let Some(("+", [operand])) = link.message() else { return None };
        let (head, links) = head_and_links(&operand.value);
        term(head, links)
    };
    [term(head, first)].into_iter().chain(sums.iter().map(operand)).collect()
}

fn is_sum(link: &Link) -> bool {
    matches!(link.message(), Some(("+", _)))
}

pub fn head_and_links<'a>(expr: &'a Expr<'a>) -> (&'a Expr<'a>, &'a [Link<'a>]) {
    match expr.ungrouped().kind() {
        ExprKind::Chain(chain) => (&chain.head, chain.links),
        _ => (expr.ungrouped(), &[]),
    }
}

/// Whether a message asks a class or a trait for its class side.
pub fn is_class_side(link: &Link) -> bool {
    matches!(link.message(), Some(("class" | "classSide" | "classTrait", _)))
}

fn instance_side_of_trait<'a>(head: &'a Expr<'a>, links: &'a [Link<'a>]) -> Option<&'a str> {
    head.name().filter(|_| links.is_empty()).map(|name| name.text)
}

pub fn class_side_of<'a>(head: &'a Expr<'a>, links: &'a [Link<'a>]) -> Option<&'a str> {
    head.name().filter(|_| matches!(links, [only] if is_class_side(only))).map(|name| name.text)
}

impl<'a> Draft<'a> {
    /// Adds what the `parts` of its definition say. Answers `None` if one of them is not understood.
    pub fn describe(&mut self, context: &Context<'a>, parts: &[Part<'a>]) -> Option<()> {
        let (start, mut variables) = (self.start(), Vec::new());
        for &(keyword, value) in parts {
            match keyword {
                "instanceVariableNames" | "slots" => {
                    variables.push((FieldKind::Instance, names(context, value)?))
                }
                "classVariableNames" | "classVariables" | "sharedVariables" => {
                    variables.insert(0, (FieldKind::Class, names(context, value)?))
                }
                "classInstanceVariableNames" | "classSlots" => {
                    variables.push((FieldKind::ClassInstance, names(context, value)?))
                }
                "poolDictionaries" | "sharedPools" => {
                    self.annotate_names(context, "pools", names(context, value)?.into_iter())
                }
                "category" | "package" | "tag" if is_nil(value) => {}
                "category" | "package" => self.annotate_text(context, "package", text_of(value)?, start),
                "tag" if text_of(value)?.is_empty() => {}
                "tag" => self.annotate_text(context, "tag", text_of(value)?, start),
                "layout" if value.name()?.text == "FixedLayout" => {}
                "layout" => {
                    let layout = value.name()?.text;
                    let shape = shapes::PHARO.iter().find(|shape| shape.layout == layout)?;
                    self.annotate_text(context, "shape", shape.name, start);
                }
                "uses" | "traits" | "trait" => self.use_traits(context, value),
                "classTraits" => self.use_class_traits(context, value),
                "comment" => self.comment = Some(text_of(value)?).filter(|text| !text.trim().is_empty()),
                _ => return None,
            }
        }
        variables.into_iter().for_each(|(kind, names)| self.declare_names(context, kind, names.into_iter()));
        Some(())
    }

    /// Adds the variables or traits that a later message gives to its class side. Answers `None`, and adds
    /// nothing, if the message is not understood or would replace what the class has.
    pub fn describe_class_side(&mut self, context: &Context<'a>, parts: &[Part<'a>]) -> Option<()> {
        let (mut variables, mut traits) = (None, None);
        for &(keyword, value) in parts {
            match keyword {
                "instanceVariableNames" | "slots" if !self.declares(FieldKind::ClassInstance) => {
                    variables = Some(names(context, value)?)
                }
                "uses" | "traits" if self.annotation("classUses").is_none() => traits = Some(value),
                _ => return None,
            }
        }
        traits.into_iter().for_each(|traits| self.use_class_traits(context, traits));
        self.declare_names(context, FieldKind::ClassInstance, variables.into_iter().flatten());
        Some(())
    }

    /// gst's `Name instanceVariableNames: '...'`, for a class that has none yet.
    pub fn describe_variables(&mut self, context: &Context<'a>, list: &Expr<'a>) -> Option<()> {
        let names = names(context, list).filter(|_| !self.declares(FieldKind::Instance))?;
        self.declare_names(context, FieldKind::Instance, names.into_iter());
        Some(())
    }

    fn use_traits(&mut self, context: &Context<'a>, traits: &'a Expr<'a>) {
        let start = self.start();
        let values = |composition| match sum_of_traits(composition, instance_side_of_trait) {
            Some(names) => names.into_iter().map(|name| context.build.name(name, start)).collect(),
            None => vec![context.unparsed(context.as_written(composition.span()), start)],
        };
        let values: Vec<_> = compositions(traits).iter().flat_map(values).collect();
        if !values.is_empty() {
            self.annotate(context, "uses", values, start);
        }
    }

    /// The class sides of the traits that it uses go without saying.
    fn use_class_traits(&mut self, context: &Context<'a>, traits: &'a Expr<'a>) {
        let (compositions, start) = (compositions(traits), self.start());
        let sums: Option<Vec<_>> = compositions.iter().map(|sum| sum_of_traits(sum, class_side_of)).collect();
        let used = self.annotation("uses").map_or(&[][..], |annotation| annotation.arguments);
        let used: Option<Vec<_>> = used.iter().map(|used| Some(used.value.name()?.text)).collect();
        let is_implied = used.is_some() && sums.map(|sums| sums.concat()) == used;
        if !is_implied && !compositions.is_empty() {
            let verbatim =
                |composition: &Expr| context.unparsed(context.as_written(composition.span()), start);
            self.annotate(context, "classUses", compositions.iter().map(verbatim).collect(), start);
        }
    }
}
