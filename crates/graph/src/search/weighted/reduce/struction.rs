//! The extended struction (Gellner, Lamm, Schulz, Strash and Zaválnij, 2021).
//!
//! A heaviest set holds either a vertex, or an independent set of its neighbours that outweighs it. So the vertex's weight is
//! certain, and the vertex and its neighbours can be replaced by a clique with a vertex for each such set, which weighs the excess.
//! This is done only where it leaves fewer vertices, and adds no more edges than the neighbours had: further edges spoil the covers
//! by cliques and the LPs. Folding a vertex of degree 2 is its smallest case.

use super::remainder::{Choice, Remainder};
use crate::graph::sorted_distinct;

/// The most neighbours of the vertex, and the most steps in listing their sets.
const MAX_DEGREE: usize = 16;
const MAX_STEPS: usize = 256;
/// The most neighbours that the new vertices may have together.
const MAX_NEW_EDGES: usize = 2000;

pub fn struction(left: &mut Remainder, v: u32) -> bool {
    let Some(sets) = heavier_sets(left, v) else { return false };
    let (around, weight) = (left.graph.around(v), left.weight(v));
    let members =
        |set: u32| around.iter().enumerate().filter(move |it| set >> it.0 & 1 == 1).map(|it| *it.1);
    let edges: usize =
        sets.iter().flat_map(|set| members(set.0)).map(|u| left.graph.degree(u)).sum();
    let removed = around.iter().map(|&u| left.graph.degree(u)).sum::<usize>();
    if edges > MAX_NEW_EDGES.min(3 * removed) {
        return false;
    }
    let outside = |set: u32| {
        let beyond = members(set).flat_map(|u| left.graph.neighbors(u));
        sorted_distinct(beyond.filter(|&u| u != v && around.binary_search(&u).is_err()))
    };
    let new = Vec::from_iter(
        sets.iter().map(|&(set, total)| (Vec::from_iter(members(set)), total, outside(set))),
    );
    let added = new.iter().map(|it| it.2.len()).sum::<usize>()
        + new.len() * new.len().saturating_sub(1) / 2;
    if added > removed {
        return false;
    }
    left.graph.remove_with_neighbors(v);
    let mut options: Vec<(u32, Vec<u32>)> = Vec::new();
    for (members, total, mut neighbors) in new {
        neighbors.extend(options.iter().map(|option| option.0));
        options.push((left.add(total - weight, neighbors), members));
    }
    left.gain += weight;
    left.choices.push(Choice { options, otherwise: Some(v) });
    true
}

/// The independent sets of a vertex's neighbours that outweigh it, as bits and with their weights, if they are no more than those
/// neighbours.
fn heavier_sets(left: &Remainder, v: u32) -> Option<Vec<(u32, i128)>> {
    let around = Some(left.graph.around(v)).filter(|it| it.len() <= MAX_DEGREE)?;
    let mut later_compatible = [0_u32; MAX_DEGREE];
    for (at, &u) in around.iter().enumerate() {
        let others = (at + 1..around.len()).filter(|&other| !left.graph.adjacent(u, around[other]));
        later_compatible[at] = others.map(|other| 1 << other).sum();
    }
    let (mut sets, mut open) = (Vec::new(), vec![(0, 0, (1_u32 << around.len()) - 1)]);
    for _ in 0..MAX_STEPS {
        let Some((set, weight, mut fits)) = open.pop() else { return Some(sets) };
        while fits != 0 {
            let at = fits.trailing_zeros() as usize;
            fits &= fits - 1;
            let (set, weight) = (set | 1 << at, weight + left.weight(around[at]));
            sets.extend((weight > left.weight(v)).then_some((set, weight)));
            open.extend(Some((set, weight, fits & later_compatible[at])).filter(|it| it.2 != 0));
        }
        (sets.len() <= around.len()).then_some(())?;
    }
    None
}
