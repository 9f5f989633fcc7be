//! The local rules, after Lamm, Schulz, Strash, Williger and Zhang (2019). Each looks at one vertex, and tells whether it changed
//! the graph.

use fracopt_core::Limits;

use super::remainder::{Choice, Remainder};
use super::struction::struction;

type Rule = fn(&mut Remainder, u32) -> bool;

pub const ALL: &[Rule] = &[heavy, simplicial, dominating, twin, struction];

/// Rules that compare lists of neighbours pass over longer ones than this.
const HUB: usize = 64;

/// Applies rules until none applies or the time is up.
pub fn apply(left: &mut Remainder, rules: &[Rule], limits: &Limits) {
    let mut steps = 0_usize;
    while let Some(v) = left.next() {
        steps += 1;
        if steps.is_multiple_of(64) && limits.expired() {
            return;
        }
        rules.iter().any(|rule| rule(left, v));
    }
}

/// A vertex that weighs as much as all its neighbours is in some heaviest set.
fn heavy(left: &mut Remainder, v: u32) -> bool {
    let mut spare = left.weight(v);
    let is_heavy = left.graph.around(v).iter().all(|&u| {
        spare -= left.weight(u);
        spare >= 0
    });
    is_heavy.then(|| left.take(v)).is_some()
}

/// If a vertex's neighbours are a clique, it is in the set unless one of them is. So its weight is certain, and each of them
/// counts for that much less.
fn simplicial(left: &mut Remainder, v: u32) -> bool {
    let (graph, around) = (&left.graph, left.graph.around(v));
    let is_clique = around.iter().all(|&u| graph.degree(u) >= around.len())
        && (1..around.len()).all(|at| around[..at].iter().all(|&u| graph.adjacent(u, around[at])));
    if !is_clique {
        return false;
    }
    let (weight, mut options) = (left.weight(v), Vec::new());
    for u in left.graph.remove(v) {
        if left.weight(u) > weight {
            left.set_weight(u, left.weight(u) - weight);
            options.push((u, Vec::new()));
        } else {
            left.graph.remove(u);
        }
    }
    left.gain += weight;
    left.choices.push(Choice { options, otherwise: Some(v) });
    true
}

/// A neighbour `u` can go if `v` outweighs it together with the neighbours of `v` that can be in a set with `u`.
fn dominating(left: &mut Remainder, v: u32) -> bool {
    let around = left.graph.around(v);
    let is_dominated = |&u: &u32| {
        let mut spare = left.weight(v) - left.weight(u);
        // In a dense graph, a few lookups nearly always settle it.
        spare >= 0
            && (around.len() <= HUB || left.graph.degree(u) >= around.len())
            && around.iter().filter(|&&other| other != u && !left.graph.adjacent(u, other)).all(
                |&other| {
                    spare -= left.weight(other);
                    spare >= 0
                },
            )
    };
    // Removing one of them leaves the others dominated.
    let dominated = Vec::from_iter(around.iter().take(4 * HUB).copied().filter(is_dominated));
    dominated.iter().for_each(|&u| _ = left.graph.remove(u));
    !dominated.is_empty()
}

/// Two vertices with the same neighbours are both in a heaviest set, or neither is.
fn twin(left: &mut Remainder, v: u32) -> bool {
    let (graph, around) = (&left.graph, left.graph.around(v));
    let lightest =
        around.iter().min_by_key(|&&u| graph.degree(u)).filter(|&&u| graph.degree(u) <= HUB);
    let is_twin = |&u: &u32| {
        u != v && graph.degree(u) == around.len() && graph.neighbors(u).eq(around.iter().copied())
    };
    let Some(twin) = lightest.and_then(|&u| graph.neighbors(u).find(is_twin)) else { return false };
    left.graph.remove(twin);
    left.set_weight(v, left.weight(v) + left.weight(twin));
    left.choices.push(Choice { options: vec![(v, vec![twin])], otherwise: None });
    true
}
