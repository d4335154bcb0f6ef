//! Tells which guesses hold for one initial value: those at methods of the classes that it makes
//! instances of, itself or through the variables that it reads.

use rustc_hash::{FxHashMap, FxHashSet};

use super::order::{Edge, Strength};

/// Each value has a search of its own. Once they have followed this many edges, mere guesses have to do.
const EFFORT: usize = 5_000_000;

/// Adds the [`Strength::Matched`] edges of the first nodes, which are the `values`.
pub fn add_matches(graph: &mut [Vec<Edge>], values: usize) {
    if !graph.iter().flatten().any(|edge| edge.strength == Strength::Guessed) {
        return;
    }
    let mut effort = 0;
    for value in 0..values {
        let mut matched: Vec<usize> =
            reached(graph, value, &mut effort).into_iter().filter(|&node| node < values).collect();
        matched.sort_unstable();
        graph[value].extend(matched.into_iter().map(|to| Edge {
            to,
            strength: Strength::Matched,
            instance: None,
        }));
        if effort > EFFORT {
            break;
        }
    }
}

fn reached(graph: &[Vec<Edge>], start: usize, effort: &mut usize) -> FxHashSet<usize> {
    let (mut reached, mut waiting) = (FxHashSet::default(), vec![start]);
    // The methods that come into play once an instance is made.
    let mut held: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
    while let Some(node) = waiting.pop() {
        *effort += graph[node].len();
        let mut next = held.remove(&node).unwrap_or_default();
        for edge in graph[node]
            .iter()
            .filter(|edge| edge.strength <= Strength::Likely || edge.strength == Strength::Guessed)
        {
            match edge.instance.filter(|instance| !reached.contains(instance)) {
                Some(instance) => held.entry(instance).or_default().push(edge.to),
                None => next.push(edge.to),
            }
        }
        waiting.extend(next.into_iter().filter(|&node| reached.insert(node)));
    }
    reached
}
