//! The LP with a row for each edge, solved exactly as a maximum flow.
//!
//! Each vertex has a left copy that supplies its weight and a right copy that takes as much, and the copies are joined along the
//! edges. A flow `f` proves the bound `total - f / 2`, and a minimum cut gives an optimum in halves. The flow comes from Dinic's
//! method, which looks at the limits between its phases.

use fracopt_core::Limits;

use super::super::Instance;

const UNREACHED: u32 = u32::MAX;

pub struct EdgeLp {
    /// A bound on the LP's value, rounded down. It is that value if the solve `is_finished`.
    pub bound: i128,
    /// The vertices that are 1 in an optimum. There are none unless the solve `is_finished`.
    pub ones: Vec<usize>,
    pub is_finished: bool,
}

impl EdgeLp {
    pub fn solve(instance: &Instance, limits: &Limits) -> Self {
        let mut flow = Flow::new(instance);
        let mut is_finished = false;
        while !is_finished && !limits.expired() {
            is_finished = !flow.find_levels();
            (0..instance.len()).filter(|_| !is_finished).for_each(|source| flow.augment(source));
        }
        let is_one = |&v: &usize| {
            is_finished && flow.levels[0][v] != UNREACHED && flow.levels[1][v] == UNREACHED
        };
        let bound = (instance.weights.iter().sum::<i128>() + flow.left[0].iter().sum::<i128>()) / 2;
        Self { bound, ones: instance.graph.vertices().filter(is_one).collect(), is_finished }
    }
}

/// Arc `starts[u] + i` leads from a copy of `u` to the other copy of its neighbour `i`. Side 0 is the left, and side 1 the right.
struct Flow<'a> {
    instance: &'a Instance,
    starts: Vec<usize>,
    /// The arc that goes the other way.
    reverse: Vec<usize>,
    /// The flow along each arc from its left copy.
    flows: Vec<i128>,
    /// What each copy can still supply or take.
    left: [Vec<i128>; 2],
    levels: [Vec<u32>; 2],
    /// The first neighbour of each copy that may still lead on in this phase.
    next: [Vec<usize>; 2],
}

impl<'a> Flow<'a> {
    fn new(instance: &'a Instance) -> Self {
        let (graph, mut starts) = (&instance.graph, vec![0]);
        graph.vertices().for_each(|v| starts.push(starts[v] + graph.degree(v)));
        let mut seen = starts.clone();
        let reverse = Vec::from_iter(graph.vertices().flat_map(|u| graph.neighbors(u)).map(|v| {
            seen[v] += 1;
            seen[v] - 1
        }));
        let (flows, left) = (vec![0; reverse.len()], [(); 2].map(|()| instance.weights.clone()));
        Self {
            instance,
            starts,
            reverse,
            flows,
            left,
            levels: Default::default(),
            next: Default::default(),
        }
    }

    /// How much more can go along an arc from one side.
    fn room(&self, side: usize, arc: usize) -> i128 {
        if side == 0 { i128::MAX } else { self.flows[self.reverse[arc]] }
    }

    /// Sets each copy's distance from the supplies, and tells whether any that can take more is reached.
    fn find_levels(&mut self) -> bool {
        let count = self.instance.len();
        (self.levels, self.next) =
            ([(); 2].map(|()| vec![UNREACHED; count]), [(); 2].map(|()| vec![0; count]));
        let mut queue = Vec::from_iter((0..count).filter(|&v| self.left[0][v] > 0).map(|v| (0, v)));
        queue.iter().for_each(|&(_, v)| self.levels[0][v] = 0);
        let (mut done, mut is_reached) = (0, false);
        while let Some(&(side, u)) = queue.get(done) {
            (done, is_reached) = (done + 1, is_reached || side == 1 && self.left[1][u] > 0);
            for (arc, v) in (self.starts[u]..).zip(self.instance.graph.neighbors(u)) {
                if self.levels[1 - side][v] == UNREACHED && self.room(side, arc) > 0 {
                    self.levels[1 - side][v] = self.levels[side][u] + 1;
                    queue.push((1 - side, v));
                }
            }
        }
        is_reached
    }

    /// Sends a vertex's supply along paths that rise one level at a time, until none is left. The sides alternate along a path.
    fn augment(&mut self, source: usize) {
        let mut path = Vec::from_iter((self.left[0][source] > 0).then_some(source));
        while let Some(&u) = path.last() {
            let side = (path.len() - 1) % 2;
            if side == 1 && self.left[1][u] > 0 {
                self.send(&path);
                path.truncate(usize::from(self.left[0][source] > 0));
                continue;
            }
            let Some(&v) = self.instance.graph.row(u).get(self.next[side][u]) else {
                self.levels[side][u] = UNREACHED - 1;
                path.pop();
                continue;
            };
            let is_next =
                self.levels[1 - side][v as usize] == self.levels[side][u].saturating_add(1);
            if is_next && self.room(side, self.starts[u] + self.next[side][u]) > 0 {
                path.push(v as usize);
            } else {
                self.next[side][u] += 1;
            }
        }
    }

    fn send(&mut self, path: &[usize]) {
        let (&end, before) = path.split_last().expect("a path has a source");
        let arcs = Vec::from_iter(
            before.iter().zip(0..).map(|(&u, at)| (at % 2, self.starts[u] + self.next[at % 2][u])),
        );
        let ends = self.left[0][path[0]].min(self.left[1][end]);
        let amount = arcs.iter().fold(ends, |least, &(side, arc)| least.min(self.room(side, arc)));
        for (side, arc) in arcs {
            let (arc, change) =
                if side == 0 { (arc, amount) } else { (self.reverse[arc], -amount) };
            self.flows[arc] += change;
        }
        self.left[0][path[0]] -= amount;
        self.left[1][end] -= amount;
    }
}

#[cfg(test)]
mod tests {
    use super::super::super::trials::weighted;
    use super::*;
    use crate::generate;

    #[test]
    fn it_matches_the_best_point_in_halves() {
        for seed in 0..300 {
            let instance = weighted(generate::random(7, 3 + seed % 14, seed as u64).unwrap(), seed);
            let points = (0..3_usize.pow(7))
                .map(|code| Vec::from_iter((0..7).map(|v| code / 3_usize.pow(v) % 3)));
            let feasible = Vec::from_iter(
                points.filter(|x| instance.graph.edges().all(|(u, v)| x[u] + x[v] <= 2)),
            );
            let twice = |x: &Vec<usize>| {
                x.iter().zip(&instance.weights).map(|(&x, weight)| x as i128 * weight).sum::<i128>()
            };
            let (lp, best) = (
                EdgeLp::solve(&instance, &Limits::default()),
                feasible.iter().map(twice).max().unwrap(),
            );
            assert_eq!(lp.bound, best / 2, "seed {seed}");
            assert!(
                feasible.iter().any(|x| twice(x) == best && lp.ones.iter().all(|&v| x[v] == 2)),
                "seed {seed}"
            );
        }
    }
}
