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
    let count = graph.vertex_count();
    let mut matching =
        Matching { graph, left: vec![NONE; count], right: vec![NONE; count], level: Vec::new() };
    let mut point = None;
    loop {
        if !matching.find_levels() {
            let reached = |v: u32| v != NONE && matching.level[v as usize] != NONE;
            let halves =
                |v: usize| u8::from(reached(v as u32)) + u8::from(!reached(matching.right[v]));
            point = Some(graph.vertices().map(|v| f64::from(halves(v)) / 2.0).collect());
            break;
        }
        matching.augment();
        if limits.expired() {
            break;
        }
    }
    let matched = matching.left.iter().filter(|&&mate| mate != NONE).count();
    EdgeLp { value: count as f64 - matched as f64 / 2.0, point }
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

impl Matching<'_> {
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
