//! Puts the nodes of a graph after those that they need, giving up the weakest needs in a cycle.

use rustc_hash::FxHashMap;

/// How good the reason for an edge is, from the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Strength {
    /// The code will read that variable or run that method.
    Sure,
    /// It will on some condition.
    Likely,
    /// It sends the selector of a method that needs it, and makes an instance that has that method.
    Matched,
    /// The variable is declared earlier, in the class or above it, or in a class that the code names.
    Written,
    /// It sends the selector of that method to something.
    Guessed,
    /// It keeps the variables of a class together.
    Tidy,
    /// The system's own code may call back.
    Possible,
}

impl Strength {
    fn stronger(self) -> Option<Self> {
        [Self::Tidy, Self::Guessed, Self::Written, Self::Matched, Self::Likely, Self::Sure]
            .into_iter()
            .find(|&other| other < self)
    }
}

#[derive(Clone, Copy)]
pub struct Edge {
    pub to: usize,
    pub strength: Strength,
    /// For a guessed method: the node that stands for making an instance of its class.
    pub instance: Option<usize>,
}

#[derive(Default)]
pub struct Sorted {
    pub order: Vec<usize>,
    /// The groups of nodes that surely need each other.
    pub cycles: Vec<Vec<usize>>,
}

/// Where nothing else decides, lower numbers come first.
pub fn sort(edges: &[Vec<Edge>]) -> Sorted {
    let mut sorted = Sorted::default();
    refine(edges, &Vec::from_iter(0..edges.len()), Strength::Possible, &mut sorted);
    sorted
}

fn refine(edges: &[Vec<Edge>], nodes: &[usize], weakest: Strength, sorted: &mut Sorted) {
    let places: FxHashMap<usize, usize> =
        nodes.iter().enumerate().map(|(place, &node)| (node, place)).collect();
    let inner = |&node: &usize| {
        let kept = edges[node].iter().filter(|edge| edge.strength <= weakest);
        kept.filter_map(|edge| places.get(&edge.to).copied()).collect()
    };
    let inner: Vec<Vec<usize>> = nodes.iter().map(inner).collect();
    for component in components(&inner) {
        let is_cycle = component.len() > 1 || inner[component[0]].contains(&component[0]);
        let mut members: Vec<usize> = component.into_iter().map(|place| nodes[place]).collect();
        members.sort_unstable();
        match weakest.stronger() {
            Some(stronger) if is_cycle => refine(edges, &members, stronger, sorted),
            _ => {
                sorted.order.extend(&members);
                sorted.cycles.extend(is_cycle.then_some(members));
            }
        }
    }
}

/// The strongly connected components, each after those that it leads to. This is Tarjan's algorithm
/// with a stack of its own, since a chain of needs can be as long as the program.
fn components(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    const DONE: usize = usize::MAX;
    // For each node that has been seen, the lowest place on `open` that it reaches.
    let mut lowest: Vec<Option<usize>> = vec![None; edges.len()];
    let (mut open, mut found) = (Vec::new(), Vec::new());
    for root in 0..edges.len() {
        let mut path = Vec::new();
        let mut entering = lowest[root].is_none().then_some(root);
        loop {
            if let Some(node) = entering.take() {
                lowest[node] = Some(open.len());
                path.push((node, open.len(), edges[node].iter().peekable()));
                open.push(node);
            }
            let Some((node, place, rest)) = path.last_mut() else { break };
            match rest.peek() {
                Some(&&next) if lowest[next].is_none() => entering = Some(next),
                Some(&&next) => {
                    lowest[*node] = lowest[*node].min(lowest[next]);
                    rest.next();
                }
                None => {
                    if lowest[*node] == Some(*place) {
                        let component = open.split_off(*place);
                        component.iter().for_each(|&member| lowest[member] = Some(DONE));
                        found.push(component);
                    }
                    path.pop();
                }
            }
        }
    }
    found
}
