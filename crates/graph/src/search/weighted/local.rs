//! Iterated local search for a heavy independent set (after Nogueira, Pinheiro and Subramanian, 2018).
//!
//! Each round forces a random vertex into the set, and then swaps in every vertex nearby that outweighs its neighbours there. A
//! round that loses more than a random allowance is undone. The allowance shrinks to nothing over each of ever longer cycles.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::incumbent::Incumbent;
use crate::Graph;

/// The first allowance of a cycle, as a share of the mean weight in the set.
const TEMPERATURE: f64 = 0.2;

pub struct LocalSearch<'a> {
    graph: &'a Graph,
    random: ChaCha8Rng,
    weights: Vec<i64>,
    /// Each vertex's weight, less that of its neighbours in the set.
    gains: Vec<i64>,
    in_set: Vec<bool>,
    weight: i64,
    size: usize,
    /// The vertices that this round has moved, and those whose gains have become positive.
    moved: Vec<u32>,
    waiting: Vec<u32>,
    /// The rounds in this cycle, and those that are left of it.
    cycle: [usize; 2],
    work: usize,
}

impl<'a> LocalSearch<'a> {
    /// Starts from the incumbent.
    pub fn new(graph: &'a Graph, best: &Incumbent, seed: u64) -> Self {
        let (weights, count) = (best.rounded.weights.clone(), graph.vertex_count());
        let mut search = Self {
            graph,
            random: ChaCha8Rng::seed_from_u64(seed),
            gains: weights.clone(),
            weights,
            in_set: vec![false; count],
            weight: 0,
            size: 0,
            moved: Vec::new(),
            waiting: (0..count as u32).collect(),
            cycle: [count / 2 + 1, 0],
            work: 0,
        };
        best.set().into_iter().flatten().for_each(|v| search.flip(v));
        search.descend(None);
        search
    }

    /// Searches on for about `work` visits to a neighbour.
    pub fn advance(&mut self, work: usize, best: &Incumbent) {
        let (end, count) = (self.work + work, self.in_set.len());
        while self.work < end {
            if self.cycle[1] == 0 {
                self.cycle = [self.cycle[0].saturating_mul(2).min(200 * count); 2];
            }
            let (before, forced) = (self.weight, self.random.random_range(0..count));
            (self.cycle[1], self.work) = (self.cycle[1] - 1, self.work + 8);
            if self.in_set[forced] {
                continue;
            }
            let temperature = TEMPERATURE * before as f64 / self.size.max(1) as f64
                * self.cycle[1] as f64
                / self.cycle[0] as f64;
            let allowance = (-temperature * (1.0 - self.random.random::<f64>()).ln()) as i64;
            // A large set is copied only as often as that is cheap beside the search.
            let is_unsaved = before > best.threshold();
            let allowance = if is_unsaved && count > 2000 { 0 } else { allowance };
            if is_unsaved && count <= 2000 {
                self.save(best);
            }
            self.moved.clear();
            self.swap_in(forced);
            self.descend(Some(forced));
            if self.weight < before - allowance {
                std::mem::take(&mut self.moved)
                    .into_iter()
                    .rev()
                    .for_each(|v| self.flip(v as usize));
                self.waiting.clear();
            }
        }
        if self.weight > best.threshold() {
            self.save(best);
        }
    }

    fn save(&mut self, best: &Incumbent) {
        best.offer(self.graph.vertices().filter(|&v| self.in_set[v]).collect());
        self.work += self.in_set.len() / 4;
    }

    /// Makes every swap that gains, the best first, but none that pushes out `kept`.
    fn descend(&mut self, kept: Option<usize>) {
        loop {
            // A long list is only looked at in its last part.
            let first = self.waiting.len().saturating_sub(32);
            let is_useful = |v: usize| {
                self.gains[v] > 0
                    && !self.in_set[v]
                    && kept.is_none_or(|kept| !self.graph.has_edge(kept, v))
            };
            self.work += self.waiting.len() - first;
            self.waiting.extract_if(first.., |v| !is_useful(*v as usize)).for_each(drop);
            match self.waiting[first..].iter().max_by_key(|&&v| self.gains[v as usize]) {
                Some(&v) => self.swap_in(v as usize),
                None if first == 0 => return,
                None => {}
            }
        }
    }

    fn swap_in(&mut self, v: usize) {
        // Its neighbours lose their gains first, so that they are not listed.
        self.flip(v);
        for u in self.graph.neighbors(v) {
            if self.in_set[u] {
                self.flip(u);
            }
        }
    }

    fn flip(&mut self, v: usize) {
        let (row, weight) = (self.graph.row(v), self.weights[v]);
        self.in_set[v] ^= true;
        self.moved.push(v as u32);
        self.work += 2 + row.len();
        if self.in_set[v] {
            (self.weight, self.size) = (self.weight + weight, self.size + 1);
            row.iter().for_each(|&u| self.gains[u as usize] -= weight);
            return;
        }
        (self.weight, self.size) = (self.weight - weight, self.size - 1);
        for &u in row {
            self.gains[u as usize] += weight;
            if self.gains[u as usize] > 0 {
                self.waiting.push(u);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::trials::{optimum, samples};
    use super::*;

    #[test]
    fn it_nearly_always_reaches_the_optimum_of_small_graphs() {
        let misses = samples().filter(|instance| {
            let best = Incumbent::above(&instance.weights, -1);
            LocalSearch::new(&instance.graph, &best, 0).advance(100_000, &best);
            crate::check::independent_set(&instance.graph, &best.set().unwrap()).unwrap();
            // It does not see the digits that rounding drops.
            (optimum(instance) - best.weight()) >> best.rounded.shift > 0
        });
        assert!(misses.count() <= 5);
    }
}
