//! What the initial value of each class variable needs, through whatever code it may run.
//!
//! There are no types, so a send leads to one method only if its receiver is a class, a new
//! instance, `self` or `super`. Otherwise it leads to every method with its selector.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Value;
use super::order::{Edge, Strength};
use crate::ast::{self, Expr, ExprKind, FieldKind, Link, MemberKind, Side, Statement};
use crate::resolve::message;
use crate::resolve::{Program, Timing};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    /// The initial value of a class variable.
    Value(usize),
    Method(usize),
    /// All the methods with the selector and the side of this one, which is the first of them.
    Selector(usize),
    /// The initial values of a class's instance variables, the inherited ones too.
    Instance(usize),
    /// What may happen to a class that is named: its variables are used, or any of its methods.
    Class(usize),
}

/// Where code stands, or what a value is known to be: a class of the program, or an instance of it.
#[derive(Clone, Copy)]
struct Place {
    class: usize,
    side: Side,
}

struct Method<'a> {
    place: Place,
    /// The class or the extension that it is written in.
    definition: usize,
    selector: String,
    code: Code<'a>,
}

#[derive(Clone, Copy)]
enum Code<'a> {
    Written(&'a ast::Method<'a>),
    Getter(&'a ast::Name<'a>),
    Setter(&'a ast::Name<'a>),
}

/// A chain, or a part of a cascade.
#[derive(Clone, Copy)]
struct Sends<'a> {
    head: &'a Expr<'a>,
    links: &'a [Link<'a>],
    is_assigned: bool,
}

struct Needs<'p, 'a> {
    program: &'p Program<'a>,
    values: &'p [Value<'a>],
    /// The places in `values`, by variable and by class.
    value_of: FxHashMap<usize, usize>,
    values_in: Vec<Vec<usize>>,
    methods: Vec<Method<'a>>,
    /// The places in `methods`, by class and by selector.
    methods_in: Vec<Vec<usize>>,
    implementors: FxHashMap<(Side, String), Vec<usize>>,
    /// The last method that a class has for a selector, by the class and the first of the `implementors`.
    method_in: FxHashMap<(usize, usize), usize>,
    nodes: Vec<Node>,
    numbers: FxHashMap<Node, usize>,
    /// Those of the node that is being looked into.
    edges: Vec<Edge>,
    /// The class or the extension whose code is being looked into, which tells what its names mean.
    definition: usize,
}

/// The edges of each node. The first nodes are the `values`, and the rest is what they lead to.
pub fn graph<'a>(program: &Program<'a>, values: &[Value<'a>]) -> Vec<Vec<Edge>> {
    let mut needs = Needs::new(program, values);
    let mut graph = Vec::new();
    while let Some(&node) = needs.nodes.get(graph.len()) {
        needs.look_into(node);
        graph.push(std::mem::take(&mut needs.edges));
    }
    graph
}

impl<'p, 'a> Needs<'p, 'a> {
    fn new(program: &'p Program<'a>, values: &'p [Value<'a>]) -> Self {
        let classes = program.classes.definitions.len();
        let nodes: Vec<Node> = (0..values.len()).map(Node::Value).collect();
        let mut needs = Self {
            program,
            values,
            value_of: FxHashMap::default(),
            values_in: vec![Vec::new(); classes],
            methods: Vec::new(),
            methods_in: vec![Vec::new(); classes],
            implementors: FxHashMap::default(),
            method_in: FxHashMap::default(),
            numbers: nodes.iter().enumerate().map(|(number, &node)| (node, number)).collect(),
            nodes,
            edges: Vec::new(),
            definition: 0,
        };
        for (index, value) in values.iter().enumerate() {
            needs.value_of.extend(value.declaration.name.variable().map(|variable| (variable, index)));
            needs.values_in[value.class].push(index);
        }
        super::in_settled_order(program).into_iter().for_each(|definition| needs.add_methods(definition));
        needs
    }

    fn add_methods(&mut self, index: usize) {
        let definition = &self.program.classes.definitions[index];
        let class = definition.parent.filter(|_| definition.class.is_extension).unwrap_or(index);
        for member in definition.class.members {
            let place = Place { class, side: member.side };
            match &member.kind {
                MemberKind::Method(method) => {
                    let selector = definition.signature(place.side, method).to_string();
                    self.add(Method { place, definition: index, selector, code: Code::Written(method) });
                }
                MemberKind::Annotation(_) => {}
                MemberKind::Fields(_, fields) => {
                    for field in *fields {
                        for selector in field.accessor_selectors() {
                            let code = if selector.ends_with(':') { Code::Setter } else { Code::Getter };
                            self.add(Method { place, definition: index, selector, code: code(&field.name) });
                        }
                    }
                }
            }
        }
    }

    fn add(&mut self, method: Method<'a>) {
        self.methods_in[method.place.class].push(self.methods.len());
        let implementors = self.implementors.entry((method.place.side, method.selector.clone())).or_default();
        implementors.push(self.methods.len());
        self.method_in.insert((method.place.class, implementors[0]), self.methods.len());
        self.methods.push(method);
    }

    fn number(&mut self, node: Node) -> usize {
        let number = *self.numbers.entry(node).or_insert(self.nodes.len());
        if number == self.nodes.len() {
            self.nodes.push(node);
        }
        number
    }

    fn need(&mut self, node: Node, strength: Strength) {
        let to = self.number(node);
        self.edges.push(Edge { to, strength, instance: None });
    }

    fn need_all(&mut self, nodes: impl IntoIterator<Item = Node>, strength: Strength) {
        nodes.into_iter().for_each(|node| self.need(node, strength));
    }

    fn parent(&self, class: usize) -> Option<usize> {
        self.program.classes.definitions[class].parent
    }

    fn look_into(&mut self, node: Node) {
        match node {
            Node::Value(index) => self.value(index),
            Node::Method(index) => match self.methods[index].code {
                Code::Written(method) => {
                    let code = method.block.statements.iter().flat_map(Statement::expressions);
                    self.code(code, self.methods[index].place, self.methods[index].definition);
                }
                Code::Getter(name) => self.name(name, Strength::Sure),
                Code::Setter(name) => self.name(name, Strength::Likely),
            },
            Node::Selector(first) => self.guesses(first),
            Node::Instance(class) => {
                self.need_all(self.parent(class).map(Node::Instance), Strength::Sure);
                let fields = self.program.classes.definitions[class].class.fields();
                let values = fields
                    .filter(|&(kind, _)| kind == FieldKind::Instance)
                    .flat_map(|(_, field)| &field.value);
                self.code(values, Place { class, side: Side::Instance }, class);
            }
            Node::Class(class) => {
                self.need_all(self.parent(class).map(Node::Class), Strength::Written);
                self.need_all(self.values_in[class].clone().into_iter().map(Node::Value), Strength::Written);
                let methods = self.methods_in[class].clone().into_iter().map(Node::Method);
                self.need_all(methods.chain([Node::Instance(class)]), Strength::Possible);
            }
        }
    }

    fn guesses(&mut self, first: usize) {
        let Method { place, selector, .. } = &self.methods[first];
        for method in self.implementors[&(place.side, selector.clone())].clone() {
            let Place { class, side } = self.methods[method].place;
            // The system's own classes have instances anyway.
            let is_own =
                side == Side::Instance && !self.program.classes.definitions[class].class.is_extension;
            let (to, instance) =
                (self.number(Node::Method(method)), is_own.then(|| self.number(Node::Instance(class))));
            self.edges.push(Edge { to, strength: Strength::Guessed, instance });
        }
    }

    fn value(&mut self, index: usize) {
        let Value { class, expr, .. } = self.values[index];
        let beside = |other: Option<usize>| {
            other.filter(|&other| self.values.get(other).is_some_and(|value| value.class == class))
        };
        let (before, after) = (beside(index.checked_sub(1)), beside(Some(index + 1)));
        self.need_all(before.map(Node::Value), Strength::Written);
        self.need_all(after.map(Node::Value), Strength::Tidy);
        if !self.values[index].is_constant() {
            self.need_all(self.parent(class).map(Node::Class), Strength::Written);
            self.code([expr], Place { class, side: Side::Class }, class);
        }
    }

    fn code(&mut self, code: impl IntoIterator<Item = &'a Expr<'a>>, place: Place, definition: usize) {
        self.definition = definition;
        let mut waiting: Vec<_> = code.into_iter().map(|expr| (expr, Strength::Sure)).collect();
        let notation = self.program.classes.definitions[definition].notation;
        // The starts of the targets of assignments.
        let mut assigned = FxHashSet::default();
        while let Some((expr, mut strength)) = waiting.pop() {
            match expr.kind() {
                ExprKind::Name(name) => {
                    self.name(name, strength);
                    self.need_all(
                        self.class_named(name).filter(|&class| class != place.class).map(Node::Class),
                        Strength::Written,
                    );
                }
                ExprKind::Block(_) => strength = Strength::Likely,
                ExprKind::Chain(chain) => {
                    let is_assigned = assigned.remove(&expr.span().start);
                    let sends = Sends { head: &chain.head, links: chain.links, is_assigned };
                    self.chain(sends, place, strength, &mut waiting);
                }
                ExprKind::Cascade(cascade) => {
                    for links in cascade.parts {
                        let sends = Sends { head: &cascade.receiver, links, is_assigned: false };
                        self.chain(sends, place, strength, &mut waiting);
                    }
                }
                ExprKind::Binary(binary) => {
                    waiting.push((&binary.first, strength));
                    for (operator, operand) in binary.rest {
                        self.send_to_any(message::operator_selector(operator.text, notation));
                        message::direct_selector(operator.text)
                            .into_iter()
                            .for_each(|selector| self.send_to_any(selector));
                        let is_skipped = message::short_circuit(operator.text, notation).is_some();
                        waiting.push((operand, if is_skipped { Strength::Likely } else { strength }));
                    }
                    continue;
                }
                // What is assigned must have had its initial value, or that would undo the assignment.
                ExprKind::Assignment(assignment) => {
                    self.send_to_any("at:put:");
                    assigned.extend(assignment.targets.iter().map(|target| target.span().start));
                    waiting.extend(assignment.targets.iter().map(|target| (target, Strength::Likely)));
                    waiting.push((&assignment.value, strength));
                    continue;
                }
                // It may be performed.
                ExprKind::Symbol(selector) => self.send_to_all(Side::Class, selector, Strength::Possible),
                _ => {}
            }
            expr.each_part(|part| waiting.push((part, strength)));
        }
    }

    fn name(&mut self, name: &ast::Name, strength: Strength) {
        let value = name.variable().and_then(|variable| self.value_of.get(&variable).copied());
        self.need_all(value.map(Node::Value), strength);
    }

    fn class_named(&self, name: &ast::Name) -> Option<usize> {
        self.program.classes.find_from(name.text, self.definition).filter(|_| name.variable().is_none())
    }

    /// The sends of a chain. The code of a block that it runs at once is added to `waiting`.
    fn chain(
        &mut self,
        chain: Sends<'a>,
        place: Place,
        strength: Strength,
        waiting: &mut Vec<(&'a Expr<'a>, Strength)>,
    ) {
        let mut receiver = None;
        // The receiver may be of a subclass.
        let mut is_open = false;
        match chain.head.ungrouped().kind() {
            ExprKind::Name(name) if name.text == "self" => (receiver, is_open) = (Some(place), true),
            ExprKind::Name(name) if name.text == "super" => {
                receiver = Some(Place { class: self.parent(place.class).unwrap_or(place.class), ..place });
                self.need(
                    Node::Instance(place.class),
                    if place.side == Side::Class { Strength::Likely } else { Strength::Possible },
                );
            }
            ExprKind::Name(name) => {
                receiver = self.class_named(name).map(|class| Place { class, side: Side::Class })
            }
            ExprKind::Block(block)
                if chain.links[0]
                    .message()
                    .is_some_and(|(selector, _)| Timing::of_receiver(selector) == Timing::Now) =>
            {
                waiting.extend(
                    block.statements.iter().flat_map(Statement::expressions).map(|expr| (expr, strength)),
                );
            }
            _ => {}
        }
        let to_super = matches!(chain.head.kind(), ExprKind::Name(name) if name.text == "super");
        for (index, link) in chain.links.iter().enumerate() {
            let selector = match link.message() {
                None => "at:".into(),
                Some(("", arguments)) if !message::has_keywords(arguments) => self.applied(receiver),
                Some((setter, [])) if chain.is_assigned && index + 1 == chain.links.len() => {
                    format!("{setter}:")
                }
                Some((written, arguments)) => message::selector(written, arguments),
            };
            // The prelude passes it on.
            if selector == "put:value:" {
                self.send_to_any("at:put:");
            }
            let strength = if to_super && index == 0 && self.parent(place.class).is_none() {
                Strength::Likely
            } else {
                strength
            };
            receiver = match receiver {
                Some(receiver) => self.send(receiver, &selector, strength, is_open),
                None => {
                    self.send_to_any(&selector);
                    None
                }
            };
        }
    }

    /// What `receiver(...)` sends.
    fn applied(&self, receiver: Option<Place>) -> String {
        let Some(Place { class, side: Side::Class }) = receiver else { return "apply:".into() };
        let is_constructor = |method: &&Method| match method.code {
            Code::Written(written) => self.program.classes.definitions[method.place.class]
                .is_constructor(method.place.side, written),
            _ => false,
        };
        let mut lineage = self.program.classes.lineage(class);
        let constructor = lineage.find_map(|class| {
            self.methods_in[class].iter().map(|&index| &self.methods[index]).find(is_constructor)
        });
        constructor.map_or("new".into(), |method| method.selector.clone())
    }

    /// A send to a known receiver. Answers what its value is known to be.
    fn send(&mut self, receiver: Place, selector: &str, strength: Strength, is_open: bool) -> Option<Place> {
        let implementors =
            self.implementors.get(&(receiver.side, selector.into())).map_or(&[][..], Vec::as_slice);
        let has_subclasses = || self.program.classes.subclasses(receiver.class).next().is_some();
        let mut lineage = self.program.classes.lineage(receiver.class);
        let found = implementors
            .first()
            .and_then(|&first| lineage.find_map(|class| self.method_in.get(&(class, first)).copied()));
        let may_be_overridden =
            is_open && implementors.len() > usize::from(found.is_some()) && has_subclasses();
        let strength = if may_be_overridden { Strength::Likely } else { strength };
        if may_be_overridden {
            self.send_to_all(receiver.side, selector, Strength::Guessed);
        }
        self.need_all(found.map(Node::Method), strength);

        let instance = Place { side: Side::Instance, ..receiver };
        match (receiver.side, selector) {
            (Side::Instance, "class") => return Some(Place { side: Side::Class, ..receiver }),
            (Side::Instance, _) if found.is_some() => return None,
            // An extension of a class above the program's own may have it.
            (Side::Instance, _) => self.send_to_all(Side::Instance, selector, Strength::Guessed),
            (Side::Class, _)
                if found.is_none_or(|found| selector == "new" || self.is_inherited(found, receiver)) =>
            {
                let strength = if selector == "new" && found.is_none() { strength } else { Strength::Likely };
                self.need(Node::Instance(receiver.class), strength);
                self.send(instance, "initialize", strength, is_open);
            }
            (Side::Class, _) => {}
        }
        (receiver.side == Side::Class && selector == "new").then_some(instance)
    }

    /// Whether a class method is written in a superclass of its receiver, and so may make an instance
    /// of a class that it does not know.
    fn is_inherited(&self, method: usize, receiver: Place) -> bool {
        matches!(self.methods[method], Method { place, code: Code::Written(_), .. } if place.class != receiver.class)
    }

    /// A send to anything. Few values are classes.
    fn send_to_any(&mut self, selector: &str) {
        self.send_to_all(Side::Instance, selector, Strength::Guessed);
        self.send_to_all(Side::Class, selector, Strength::Possible);
    }

    fn send_to_all(&mut self, side: Side, selector: &str, strength: Strength) {
        let first = self.implementors.get(&(side, selector.into())).map(|all| all[0]);
        self.need_all(first.map(Node::Selector), strength);
    }
}
