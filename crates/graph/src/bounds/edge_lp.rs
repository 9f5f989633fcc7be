//! The LP relaxation of (2.1), solved exactly as a matching.
//!
//! Give each vertex a left and a right copy, and join the copies along the edges. If the largest
//! matching has `m` edges, the LP's value is `n - m/2`, and the matching's vertex cover gives an
//! optimum in halves.

use fracopt_core::Limits;

use crate::Graph;

const NONE: u32 = u32::MAX;

/// The solved edge LP.
#[derive(Clone, Debug, PartialEq)]
pub struct EdgeLp {
    /// Its value, or a larger number if a limit stopped the solve.
    pub value: f64,
    /// An optimum whose values are 0, 1/2 or 1, unless a limit stopped the solve.
    pub point: Option<Vec<f64>>,
}

/// Maximises the sum of `x` in `[0, 1]` with `x_u + x_v <= 1` on every edge.
pub fn edge_lp(graph: &Graph, limits: &Limits) -> EdgeLp {
    let (matching, is_maximum) = Matching::find(graph, limits);
    let matched = matching.left.iter().filter(|&&mate| mate != NONE).count();
    let point =
        is_maximum.then(|| graph.vertices().map(|v| f64::from(matching.halves(v)) / 2.0).collect());
    EdgeLp { value: graph.vertex_count() as f64 - matched as f64 / 2.0, point }
}

/// The vertices at 1 in an optimum of the edge LP, unless a limit stopped the solve. There are none only
/// if the point with every value at 1/2 is the unique optimum (Iwata, Oka and Yoshida, 2014).
pub(crate) fn critical_set(graph: &Graph, limits: &Limits) -> Option<Vec<usize>> {
    let (matching, is_maximum) = Matching::find(graph, limits);
    if !is_maximum || matching.left.contains(&NONE) {
        return is_maximum.then(|| graph.vertices().filter(|&v| matching.halves(v) == 2).collect());
    }
    // Lead from each vertex to the mates of its neighbours. A set that no arc leaves has just as many
    // neighbours as vertices. If it is independent, it can be all ones.
    let arcs = |u: usize| graph.neighbors(u).map(|v| matching.right[v] as usize);
    let mut is_one = vec![false; graph.vertex_count()];
    strong_components(graph.vertex_count(), arcs, |part| {
        part.iter().for_each(|&u| is_one[u] = true);
        if !part
            .iter()
            .all(|&u| arcs(u).all(|w| is_one[w]) && graph.neighbors(u).all(|v| !is_one[v]))
        {
            part.iter().for_each(|&u| is_one[u] = false);
        }
    });
    Some(graph.vertices().filter(|&v| is_one[v]).collect())
}

/// Visits each strong component after all that it leads to, by Tarjan's method without recursion.
fn strong_components<A: Iterator<Item = usize>>(
    count: usize,
    arcs: impl Fn(usize) -> A,
    mut visit: impl FnMut(&[usize]),
) {
    // The lowest height in `stack` that a vertex reaches, from 1. It is 0 before its visit and `NONE` after.
    let (mut low, mut stack, mut path) = (vec![0; count], Vec::new(), Vec::new());
    for root in 0..count {
        let mut entering = Some(root).filter(|&root| low[root] == 0);
        loop {
            if let Some(u) = entering.take() {
                stack.push(u);
                low[u] = stack.len() as u32;
                path.push((u, low[u], arcs(u)));
            }
            let Some((u, height, rest)) = path.last_mut() else { break };
            let (u, height) = (*u, *height);
            entering = rest.find(|&w| {
                low[u] = if low[w] == 0 { low[u] } else { low[u].min(low[w]) };
                low[w] == 0
            });
            if entering.is_none() {
                path.pop();
                if low[u] == height {
                    visit(&stack[height as usize - 1..]);
                    stack.drain(height as usize - 1..).for_each(|w| low[w] = NONE);
                }
                path.last()
                    .into_iter()
                    .for_each(|parent| low[parent.0] = low[parent.0].min(low[u]));
            }
        }
    }
}

/// Hopcroft and Karp's method.
struct Matching<'a> {
    graph: &'a Graph,
    /// The mate of each left copy, and of each right copy.
    left: Vec<u32>,
    right: Vec<u32>,
    /// How many matched edges lie between an unmatched left copy and each left copy.
    level: Vec<u32>,
}

impl<'a> Matching<'a> {
    /// A matching, and whether it is a largest one.
    fn find(graph: &'a Graph, limits: &Limits) -> (Self, bool) {
        let unmatched = || vec![NONE; graph.vertex_count()];
        let mut matching = Self { graph, left: unmatched(), right: unmatched(), level: Vec::new() };
        // A greedy start, from the vertices with the fewest choices, saves most of the phases.
        let mut order: Vec<u32> = (0..graph.vertex_count() as u32).collect();
        order.sort_by_key(|&u| graph.degree(u as usize));
        for u in order {
            if let Some(v) = graph
                .neighbors(u as usize)
                .filter(|&v| matching.right[v] == NONE)
                .min_by_key(|&v| graph.degree(v))
            {
                (matching.left[u as usize], matching.right[v]) = (v as u32, u);
            }
        }
        while !limits.expired() {
            if !matching.find_levels() {
                return (matching, true);
            }
            matching.augment();
        }
        (matching, false)
    }

    /// Twice a vertex's value in the optimum that a largest matching gives.
    fn halves(&self, v: usize) -> u8 {
        let reached = |v: u32| v != NONE && self.level[v as usize] != NONE;
        u8::from(reached(v as u32)) + u8::from(!reached(self.right[v]))
    }

    /// Sets the levels, and says whether an augmenting path exists.
    fn find_levels(&mut self) -> bool {
        self.level = self.left.iter().map(|&mate| if mate == NONE { 0 } else { NONE }).collect();
        let mut queue: Vec<usize> = self.graph.vertices().filter(|&u| self.level[u] == 0).collect();
        let (mut next, mut found) = (0, false);
        while let Some(&u) = queue.get(next) {
            next += 1;
            for mate in self.graph.neighbors(u).map(|v| self.right[v]) {
                if mate == NONE {
                    found = true;
                } else if self.level[mate as usize] == NONE {
                    self.level[mate as usize] = self.level[u] + 1;
                    queue.push(mate as usize);
                }
            }
        }
        found
    }

    /// Augments along paths that rise one level at a time, until none is left.
    fn augment(&mut self) {
        let mut tried = vec![0; self.left.len()];
        let mut path = Vec::new();
        for start in self.graph.vertices() {
            if self.left[start] == NONE {
                path.push(start);
            }
            while let Some(&u) = path.last() {
                let Some(&v) = self.graph.row(u).get(tried[u]) else {
                    path.pop();
                    continue;
                };
                tried[u] += 1;
                let mate = self.right[v as usize];
                if mate == NONE {
                    for u in path.drain(..) {
                        self.left[u] = self.graph.row(u)[tried[u] - 1];
                        self.right[self.left[u] as usize] = u as u32;
                    }
                } else if self.level[mate as usize] == self.level[u] + 1 {
                    path.push(mate as usize);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{check, generate};

    #[test]
    fn a_critical_set_is_found_whenever_there_is_one() {
        for seed in 0..2000 {
            let graph = generate::random(9, 7 + seed as usize % 14, seed).unwrap();
            // How many more vertices a set has than neighbours.
            let surplus = |set: &[usize]| {
                set.len() as isize
                    - graph
                        .vertices()
                        .filter(|&v| set.iter().any(|&u| graph.has_edge(u, v)))
                        .count() as isize
            };
            let sets = (1..512)
                .map(|bits| Vec::from_iter(graph.vertices().filter(|v| bits >> v & 1 == 1)));
            let most = sets
                .filter(|set| check::independent_set(&graph, set).is_ok())
                .map(|set| surplus(&set))
                .max()
                .unwrap();
            let ones = critical_set(&graph, &Limits::default()).unwrap();
            check::independent_set(&graph, &ones).unwrap();
            assert_eq!((ones.is_empty(), surplus(&ones)), (most < 0, most.max(0)), "seed {seed}");
        }
    }
}
