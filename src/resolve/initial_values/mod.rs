//! The order in which class variables get their initial values.
//!
//! Each comes after those that it [`needs`]. Otherwise they keep the order of their file, and files
//! go by the name of their first class, so that neither the names nor the order of files decide.

mod matching;
mod needs;
mod order;

use super::Program;
use crate::ast::{Declaration, Expr, ExprKind, Side};
use crate::diagnostic::Report;
use crate::diagnostic::catalogue::lints;
use order::{Edge, Strength};

/// A class variable or a class-instance variable that has an initial value.
#[derive(Clone, Copy)]
pub struct Value<'a> {
    pub class: usize,
    /// Its place among the values of its class.
    pub place: usize,
    pub declaration: &'a Declaration<'a>,
    expr: &'a Expr<'a>,
    /// It may run or read something else of the program's.
    pub has_needs: bool,
    /// The value of some variable outside its class may need it.
    pub is_needed: bool,
}

impl Value<'_> {
    pub fn is_constant(&self) -> bool {
        self.expr.descendants().all(|part| match part.kind() {
            ExprKind::Name(name) => matches!(name.text, "nil" | "true" | "false"),
            ExprKind::Chain(_) | ExprKind::Binary(_) | ExprKind::Assignment(_) => false,
            ExprKind::Cascade(_) | ExprKind::Verbatim(_) => false,
            _ => true,
        })
    }
}

/// All the definitions, in an order that depends only on what the files hold.
fn in_settled_order(program: &Program) -> Vec<usize> {
    let definitions = &program.classes.definitions;
    let mut first_classes = vec![None; program.files.len()];
    for definition in definitions {
        first_classes[definition.file]
            .get_or_insert((definition.class.is_extension, definition.class.name.text));
    }
    let mut sorted: Vec<usize> = (0..definitions.len()).collect();
    sorted.sort_by_key(|&index| {
        (definitions[index].class.is_extension, first_classes[definitions[index].file])
    });
    // A superclass goes just before the first class below it.
    let (mut order, mut is_placed) = (Vec::new(), vec![false; definitions.len()]);
    for index in sorted {
        let lineage = program.classes.lineage(index);
        let start = order.len();
        order.extend(lineage.take_while(|&index| !std::mem::replace(&mut is_placed[index], true)));
        order[start..].reverse();
    }
    order
}

/// The values in the order in which to assign them. Those that need each other are reported.
/// Those of exact files come first, as they are written.
pub fn in_order<'a>(program: &Program<'a>, reports: &mut Vec<Report>) -> Vec<Value<'a>> {
    let (mut exact, mut values) = (Vec::new(), Vec::new());
    for class in in_settled_order(program) {
        let definition = &program.classes.definitions[class];
        let fields = definition.class.fields().filter(|&(kind, _)| kind.side() == Side::Class);
        let values = if definition.is_exact() { &mut exact } else { &mut values };
        let with_values =
            fields.filter_map(|(_, declaration)| Some((declaration, declaration.value.as_ref()?)));
        for (place, (declaration, expr)) in with_values.enumerate() {
            values.push(Value { class, place, declaration, expr, has_needs: false, is_needed: false });
        }
    }
    exact.extend(if values.iter().all(Value::is_constant) {
        values
    } else {
        by_needs(program, values, reports)
    });
    exact
}

fn by_needs<'a>(
    program: &Program<'a>,
    mut values: Vec<Value<'a>>,
    reports: &mut Vec<Report>,
) -> Vec<Value<'a>> {
    let mut graph = needs::graph(program, &values);
    note_needs(&graph, &mut values);
    matching::add_matches(&mut graph, values.len());
    let sorted = order::sort(&graph);
    for cycle in &sorted.cycles {
        let members = cycle.iter().filter_map(|&node| values.get(node));
        let name = |value: &Value| {
            let (class, variable) =
                (program.classes.definitions[value.class].class.name.text, &value.declaration.name);
            (format!("{class}.{}", variable.text), variable.span)
        };
        reports.extend(lints::value_cycle(&members.map(name).collect::<Vec<_>>()));
    }
    sorted.order.iter().filter_map(|&node| values.get(node).copied()).collect()
}

fn note_needs(graph: &[Vec<Edge>], values: &mut [Value]) {
    for (node, edges) in graph.iter().enumerate() {
        let class_of = |values: &[Value], node: usize| values.get(node).map(|value| value.class);
        for edge in edges {
            let is_order = edge.strength >= Strength::Written
                && class_of(values, node).is_some()
                && class_of(values, node) == class_of(values, edge.to);
            if !is_order {
                values.get_mut(node).into_iter().for_each(|value| value.has_needs = true);
                values.get_mut(edge.to).into_iter().for_each(|value| value.is_needed = true);
            }
        }
    }
}
