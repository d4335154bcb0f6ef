//! Makes the tree from the expressions of one method, or of a main program. Each is one scope.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::classes::{Classes, Home};
use super::grammar::{Body, Message, Node, NodeKind};
use super::{is_reserved, spell_selector, spell_variable};
use crate::ast::{Build, Expr, ExprKind, Statement};
use crate::diagnostic::Report;
use crate::diagnostic::catalogue::{foreign, messages, tersetalk as errors, text as literal};
use crate::diagnostic::spelling::Speller;
use crate::read::foreign::build::ARGUMENTS;
use crate::read::foreign::tokens::{indentation, is_space};
use crate::source::{Span, Text, limits};

/// What all the code of a program has in common.
pub struct Shared<'s, 'a> {
    pub build: &'s Build<'a>,
    pub classes: &'s Classes<'a>,
    /// Each selector with its first send, and the offset at which the file of that starts.
    pub sent: BTreeMap<String, (Span, u32)>,
    pub reports: &'s mut Vec<Report>,
    pub speller: Speller,
}

pub struct Lower<'l, 's, 'a> {
    pub text: Text<'a>,
    pub build: &'s Build<'a>,
    pub shared: &'l mut Shared<'s, 'a>,
    /// `None` in a main program.
    home: Option<Home<'s, 'a>>,
    arguments: &'static [&'static str],
    locals: FxHashSet<&'a str>,
}

/// Adds each name that `node` assigns or has as a parameter.
fn assigned(node: &Node, all: &mut Vec<Span>) {
    let mut of_body = |body: &Body| {
        all.extend(&body.parameters);
        body.nodes.iter().for_each(|own| assigned(own, all));
    };
    match &node.kind {
        NodeKind::Name | NodeKind::Number | NodeKind::String => {}
        NodeKind::Block(body) => of_body(body),
        NodeKind::Macro(parts) => parts.iter().for_each(|(_, body)| of_body(body)),
        NodeKind::Group(nodes) | NodeKind::Tuple(_, nodes) => nodes.iter().for_each(|own| assigned(own, all)),
        NodeKind::Sends(receiver, messages) => {
            assigned(receiver, all);
            messages.iter().flat_map(|message| &message.arguments).for_each(|own| assigned(own, all));
        }
        NodeKind::Assignment(targets, value) => {
            all.extend(targets.iter().flatten());
            assigned(value, all);
        }
    }
}

impl<'l, 's, 'a> Lower<'l, 's, 'a> {
    pub fn new(text: Text<'a>, home: Option<Home<'s, 'a>>, shared: &'l mut Shared<'s, 'a>) -> Self {
        Self { text, build: shared.build, shared, home, arguments: &[], locals: FxHashSet::default() }
    }

    pub fn body<'n>(
        mut self,
        arguments: usize,
        nodes: impl Iterator<Item = &'n Node> + Clone,
    ) -> Vec<Statement<'a>> {
        let mut words = Vec::new();
        nodes.clone().for_each(|node| assigned(node, &mut words));
        self.arguments = &ARGUMENTS[..arguments];
        let mut locals: Vec<&str> =
            words.iter().map(|&word| spell_variable(self.text.get(word), self.build)).collect();
        locals.retain(|name| !self.is_variable(name) && self.locals.insert(name));
        let statements = nodes.map(|node| Statement::of(self.node(node))).collect();
        self.build.declaring(&locals, statements)
    }

    fn is_variable(&self, name: &str) -> bool {
        self.locals.contains(name) || self.is_field(name) || self.arguments.contains(&name)
    }

    fn is_field(&self, name: &str) -> bool {
        self.home.is_some_and(|home| self.shared.classes.has_variable(home, name))
    }

    fn statements(&mut self, nodes: &[Node]) -> Vec<Statement<'a>> {
        nodes.iter().map(|node| Statement::of(self.node(node))).collect()
    }

    fn node(&mut self, &Node { ref kind, span }: &Node) -> Expr<'a> {
        let (build, word) = (self.build, self.text.get(span));
        limits::deeper(|| match kind {
            NodeKind::Name => self.name(span),
            NodeKind::Number => self.number(span),
            NodeKind::String => build.string(&word[1..word.len() - 1].replace("''", "'"), span),
            NodeKind::Block(body) => {
                build.call("TtBlk", "on:", vec![self.block(&body.parameters, body)], span)
            }
            NodeKind::Group(nodes) if nodes.is_empty() => self.collection("TtVec", nodes, span),
            NodeKind::Group(nodes) => self.sequence(nodes, span),
            NodeKind::Tuple(_, nodes) => self.collection("TtVec", nodes, span),
            NodeKind::Sends(receiver, messages) => build.moved(self.sends(receiver, messages), span),
            NodeKind::Assignment(targets, value) => self.assignment(targets, value, span),
            NodeKind::Macro(parts) => build.moved(self.expand(parts, span), span),
        })
    }

    /// An expression for the value of the last of `nodes`, or nil.
    pub fn sequence(&mut self, nodes: &[Node], span: Span) -> Expr<'a> {
        let build = self.build;
        match nodes {
            [] => build.name("nil", span),
            [only] => self.node(only),
            _ => build.chain(
                build.block(&[], self.statements(nodes), span),
                vec![build.link("value", Span::at(span.end), Vec::new())],
            ),
        }
    }

    pub fn collection(&mut self, class: &'a str, nodes: &[Node], span: Span) -> Expr<'a> {
        let elements = nodes.iter().map(|node| self.node(node)).collect();
        self.build.call(class, "on:", vec![self.build.array(elements, span)], span)
    }

    /// A block that stores its arguments in the variables of the method, and then runs `body`.
    pub fn block(&mut self, parameters: &[Span], body: &Body) -> Expr<'a> {
        self.shared.reports.extend(parameters.get(2).copied().map(errors::misplaced_parameter));
        let (names, mut statements) = self.storing(parameters, Span::at(body.span.start));
        statements.extend(self.statements(&body.nodes));
        if body.nodes.is_empty() && !names.is_empty() {
            statements.push(Statement::of(self.build.name("nil", Span::at(body.span.end))));
        }
        self.build.block(&names, statements, body.span)
    }

    /// The parameters of a block, and the statements at `place` that store them in the variables named by `words`.
    fn storing(&mut self, words: &[Span], place: Span) -> (Vec<&'a str>, Vec<Statement<'a>>) {
        let build = self.build;
        let store = |(index, &word): (usize, &Span)| {
            let name = self.target(word);
            let is_repeat = words[..index]
                .iter()
                .any(|&own| self.text.get(own).eq_ignore_ascii_case(self.text.get(word)));
            let parameter =
                build.text(&if is_repeat { format!("{name}Given{index}") } else { format!("{name}Given") });
            (
                parameter,
                Statement::of(build.assign(vec![build.name(name, place)], build.name(parameter, place))),
            )
        };
        words.iter().take(limits::ARGUMENTS).enumerate().map(store).unzip()
    }

    fn assignment(&mut self, targets: &[Vec<Span>], value: &Node, span: Span) -> Expr<'a> {
        if let Some(extra) = targets.get(limits::NESTING) {
            self.shared.reports.push(foreign::too_deep(extra[0]));
        }
        let (build, mut result) = (self.build, self.node(value));
        for words in targets.iter().take(limits::NESTING).rev() {
            if let [word] = words[..] {
                result = build.assign(vec![build.name(self.target(word), word)], result);
                continue;
            }
            if let Some(&extra) = words.get(limits::ARGUMENTS) {
                self.shared.reports.push(messages::too_many_arguments(extra, words.len()));
            }
            let end = Span::at(span.end);
            let (names, statements) = self.storing(words, end);
            result = build.chain(
                result,
                vec![build.link(
                    "ttTakeApart:",
                    Span::at(words[0].start),
                    vec![build.block(&names, statements, end)],
                )],
            );
        }
        build.moved(result, span)
    }

    fn sends(&mut self, receiver: &Node, messages: &[Message]) -> Expr<'a> {
        let (build, classes) = (self.build, self.shared.classes);
        self.shared.reports.extend(messages.get(limits::CHAIN).map(|extra| literal::too_long(extra.span)));
        let is_super =
            ["super", "su", "up"].iter().any(|own| own.eq_ignore_ascii_case(self.text.get(receiver.span)));
        let head = if is_super && self.home.is_some() {
            build.name("super", receiver.span)
        } else {
            self.node(receiver)
        };
        let (mut links, mut end) = (Vec::new(), receiver.span.end);
        for Message { selector, span, arguments } in messages {
            if let Some(extra) = arguments.get(limits::ARGUMENTS) {
                self.shared.reports.push(messages::too_many_arguments(extra.span, arguments.len()));
            }
            let is_name =
                self.is_variable(selector) || is_reserved(selector) || classes.get(selector).is_some();
            if is_name && !classes.selectors.contains(selector) && indentation(self.text, *span).is_some() {
                self.shared.reports.push(foreign::run_on(end, *span, self.text.get(*span), "."));
            }
            self.shared.sent.entry(selector.clone()).or_insert((*span, self.text.base));
            end = arguments.last().map_or(*span, |last| last.span).end;
            let values = arguments.iter().map(|argument| self.node(argument)).collect();
            links.push(build.link(build.text(&spell_selector(selector)), *span, values));
        }
        build.chain(head, links)
    }

    fn number(&mut self, span: Span) -> Expr<'a> {
        let word = self.text.get(span);
        // Spaces and comments may follow a sign.
        let digits =
            word.rsplit(|c: char| is_space(c) || c == '"').next().unwrap_or(word).trim_start_matches('-');
        let value: f64 = digits.parse().unwrap_or(f64::INFINITY);
        if !value.is_finite() {
            self.shared.reports.push(literal::float_too_large(span));
        }
        let sign = if word.starts_with('-') && value != 0.0 { "-" } else { "" };
        self.build.expr(ExprKind::Float(self.build.text(&format!("{sign}{value:?}"))), span)
    }

    fn target(&mut self, word: Span) -> &'a str {
        let name = spell_variable(self.text.get(word), self.build);
        if is_reserved(name) {
            self.shared.reports.push(errors::reserved(word, self.text.get(word)));
        } else if self.is_field(name) && self.arguments.contains(&name) {
            self.shared.reports.push(errors::hidden_argument(word, name));
        }
        name
    }

    fn name(&mut self, word: Span) -> Expr<'a> {
        let (written, classes) = (self.text.get(word), self.shared.classes);
        let name = match spell_variable(written, self.build) {
            "nil" => "nil",
            name if is_reserved(name) => {
                self.shared
                    .reports
                    .extend((self.home.is_none()).then(|| errors::outside_method(word, written)));
                "self"
            }
            name if self.is_variable(name) => {
                let means_class = written.starts_with(char::is_uppercase) && classes.get(name).is_some();
                self.shared.reports.extend(means_class.then(|| errors::hidden_class(word, written)));
                self.target(word)
            }
            name => classes.get(written).map(|class| class.name).unwrap_or_else(|| {
                let fields = self.home.into_iter().flat_map(|home| classes.variables(home));
                let known = self.locals.iter().copied().chain(fields).chain(classes.names());
                let similar = self.shared.speller.similar_for_report(self.text.base, name, known);
                self.shared.reports.push(errors::unknown_name(word, written).or_similar(written, similar));
                name
            }),
        };
        self.build.name(name, word)
    }
}
