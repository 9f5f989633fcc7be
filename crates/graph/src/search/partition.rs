//! Tabu search for a small cover by cliques, which bounds the independent sets.
//!
//! It breaks up one clique of the best cover, and moves the uncovered vertices into the other cliques,
//! where they push out those that they are not adjacent to (Blöchliger and Zufferey, 2008).

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::shuffled;
use crate::{Graph, bounds};

const UNCOVERED: u32 = u32::MAX;

pub struct Partition<'a> {
    graph: &'a Graph,
    rng: ChaCha8Rng,
    cliques: Vec<Vec<u32>>,
    /// Each vertex's clique, and the one that it was last pushed out of.
    home: Vec<[u32; 2]>,
    uncovered: Vec<u32>,
    /// The neighbours in each clique of the vertex in hand.
    counts: Vec<u32>,
    bound: usize,
    /// Each vertex's clique in a cover of that size, until it is taken. Only a cover that is no larger than
    /// `wanted` is kept.
    cover: Option<Vec<u32>>,
    wanted: usize,
    /// Work that was granted and not yet done.
    credit: isize,
    /// The work until the next greedy cover.
    due: isize,
}

impl<'a> Partition<'a> {
    pub fn new(graph: &'a Graph, seed: u64) -> Self {
        let (home, bound) = bounds::greedy_cover(graph);
        Self {
            graph,
            rng: ChaCha8Rng::seed_from_u64(seed),
            cliques: Vec::new(),
            home: home.iter().map(|&clique| [clique, UNCOVERED]).collect(),
            cover: Some(home),
            wanted: 0,
            uncovered: Vec::new(),
            counts: vec![0; bound],
            bound,
            credit: 0,
            due: 16 * (graph.vertex_count() + graph.edge_count()) as isize,
        }
    }

    /// The size of the smallest cover found.
    pub fn bound(&self) -> usize {
        self.bound
    }

    /// The smallest cover found, if that is new and was wanted.
    pub fn take_cover(&mut self) -> Option<(Vec<u32>, usize)> {
        Some((self.cover.take()?, self.bound))
    }

    fn record(&mut self, size: usize) {
        if size < self.bound {
            self.cover =
                (size <= self.wanted).then(|| self.home.iter().map(|home| home[0]).collect());
            self.credit -= self.cover.as_ref().map_or(0, |it| it.len() as isize / 8);
        }
        self.bound = size;
    }

    /// Searches on for about `work` visits to a neighbour, and keeps a cover that is no larger than `wanted`.
    pub fn advance(&mut self, work: usize, wanted: usize) {
        self.wanted = wanted;
        if self.cliques.is_empty() && self.credit + work as isize > 8 * self.bound as isize {
            self.list_cliques();
        }
        (self.credit, self.due) = (self.credit + work as isize, self.due - work as isize);
        while self.credit > 0 && self.bound > 1 && !self.cliques.is_empty() {
            self.credit -= 16;
            if self.due <= 0 {
                self.try_greedy();
            }
            if self.uncovered.is_empty() {
                self.record(self.cliques.len());
                self.break_up_a_clique();
            } else {
                let at = self.rng.random_range(0..self.uncovered.len());
                self.insert_uncovered(at);
            }
        }
    }

    fn list_cliques(&mut self) {
        (self.cliques, self.uncovered) = (vec![Vec::new(); self.bound], Vec::new());
        self.home.iter().zip(0..).for_each(|(home, v)| self.cliques[home[0] as usize].push(v));
    }

    /// Starts again from a fresh greedy cover, if that is better. This gets a quarter of the work.
    fn try_greedy(&mut self) {
        let (home, count) = super::packing::cover(self.graph, self.rng.random());
        let work = 16 * (self.graph.vertex_count() + self.graph.edge_count()) as isize;
        (self.credit, self.due) = (self.credit - work, self.due + 4 * work);
        if count < self.bound {
            self.home.iter_mut().zip(home).for_each(|(own, clique)| own[0] = clique);
            self.record(count);
            self.list_cliques();
        }
    }

    fn break_up_a_clique(&mut self) {
        let drawn = (0..32).map(|_| self.rng.random_range(0..self.cliques.len()));
        let small = drawn.min_by_key(|&at| self.cliques[at].len()).unwrap_or(0);
        self.uncovered = self.cliques.swap_remove(small);
        self.uncovered.iter().for_each(|&v| self.home[v as usize][0] = UNCOVERED);
        self.cliques
            .get(small)
            .into_iter()
            .flatten()
            .for_each(|&v| self.home[v as usize][0] = small as u32);
    }

    /// Moves an uncovered vertex to the clique where it evicts the fewest. It seldom evicts two.
    fn insert_uncovered(&mut self, at: usize) {
        let v = self.uncovered[at] as usize;
        let near = || {
            self.graph.neighbors(v).map(|u| self.home[u][0]).filter(|&clique| clique != UNCOVERED)
        };
        near().for_each(|clique| self.counts[clique as usize] += 1);
        let (mut best, noise) = ((u32::MAX, 0), self.rng.random::<u32>());
        for clique in near() {
            let count = std::mem::take(&mut self.counts[clique as usize]);
            let pushed = self.cliques[clique as usize].len() as u32 - count;
            if count > 0 && (clique != self.home[v][1] || pushed == 0 || noise.is_multiple_of(8)) {
                best = best.min((pushed.min(255) << 16 | shuffled(clique, noise) >> 16, clique));
            }
        }
        self.credit -= 2 * self.graph.degree(v) as isize;
        let (pushed, clique) = (best.0 >> 16, best.1);
        if pushed > 1 && (pushed > 3 || !self.rng.random_ratio(1, 100_u32.pow(pushed - 1))) {
            return;
        }
        self.uncovered.swap_remove(at);
        for u in
            self.cliques[clique as usize].extract_if(.., |u| !self.graph.has_edge(v, *u as usize))
        {
            self.home[u as usize] = [UNCOVERED, clique];
            self.uncovered.push(u);
        }
        self.cliques[clique as usize].push(v as u32);
        self.home[v][0] = clique;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{exhaustive, generate};

    #[test]
    fn its_bound_is_never_below_the_optimum() {
        for seed in 0..300 {
            let graph = generate::random(14, 8 + seed as usize % 80, seed).unwrap();
            let mut partition = Partition::new(&graph, seed);
            partition.advance(20_000, 0);
            assert!(partition.bound() >= exhaustive::optima(&graph).unwrap().alpha, "seed {seed}");
            let is_clique = |clique: &Vec<u32>| {
                crate::check::clique(&graph, &Vec::from_iter(clique.iter().map(|&v| v as usize)))
                    .is_ok()
            };
            assert!(partition.cliques.iter().all(is_clique), "seed {seed}");
        }
    }
}
