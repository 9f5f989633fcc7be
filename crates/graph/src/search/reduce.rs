//! Reductions that shrink a graph and keep a maximum independent set within reach.
//!
//! - A vertex of degree 0 or 1 is in some maximum set.
//! - If `u` is adjacent to `v` and to all its other neighbours, some maximum set avoids `u`.
//! - A vertex of degree 2 folds into one vertex with its two non-adjacent neighbours.
//! - Some maximum set holds the ones of the edge LP (Nemhauser and Trotter, 1975).

use std::collections::VecDeque;

use fracopt_core::Limits;

use crate::{Graph, bounds};

/// Folding copies both neighbours' lists, so doing it again and again at a hub would be quadratic.
const MAX_FOLDED_DEGREE: u32 = 2000;

/// What is left of a graph, and the way back.
pub struct Kernel {
    pub graph: Graph,
    /// Whether all halves is proved optimal in its edge LP, which bounds each component's sets by
    /// half its vertices.
    pub halves_are_optimal: bool,
    /// For each vertex of `graph`, its number among the original and the merged vertices.
    ids: Vec<usize>,
    taken: Vec<u32>,
    /// The middle vertex and its two neighbours. Fold `i` made vertex `original_count + i`.
    folds: Vec<[u32; 3]>,
    original_count: usize,
}

impl Kernel {
    /// How many vertices lifting adds to a set.
    pub fn gain(&self) -> usize {
        self.taken.len() + self.folds.len()
    }

    /// The independent set of the original graph behind one of the kernel.
    pub fn lift(&self, set: &[usize]) -> Vec<usize> {
        let mut chosen = vec![false; self.original_count + self.folds.len()];
        set.iter().for_each(|&v| chosen[self.ids[v]] = true);
        self.taken.iter().for_each(|&v| chosen[v as usize] = true);
        for (index, &[middle, left, right]) in self.folds.iter().enumerate().rev() {
            let ends = chosen[self.original_count + index];
            for (v, value) in [(middle, !ends), (left, ends), (right, ends)] {
                chosen[v as usize] = value;
            }
        }
        (0..self.original_count).filter(|&v| chosen[v]).collect()
    }
}

/// Applies the rules until none applies or the time is up.
pub fn reduce(graph: &Graph, limits: &Limits) -> Kernel {
    let count = graph.vertex_count();
    let mut state = Reducer {
        neighbors: graph.vertices().map(|v| graph.row(v).to_vec()).collect(),
        degree: graph.vertices().map(|v| graph.degree(v) as u32).collect(),
        alive: vec![true; count],
        queued: vec![false; count],
        ..Reducer::default()
    };
    (0..count as u32).for_each(|v| state.touch(v));
    loop {
        state.apply_local_rules(limits);
        let (left, ids) = state.remaining();
        // On a large graph the LP must leave time for the local search.
        let point = bounds::edge_lp(&left, &limits.share(3)).point;
        let halves_are_optimal = point.is_some();
        let ones: Vec<_> =
            ids.iter().zip(point.unwrap_or_default()).filter(|&(_, x)| x == 1.0).collect();
        if ones.is_empty() {
            let Reducer { taken, folds, .. } = state;
            return Kernel {
                graph: left,
                halves_are_optimal,
                ids,
                taken,
                folds,
                original_count: count,
            };
        }
        ones.into_iter().for_each(|(&v, _)| state.take(v as u32));
    }
}

#[derive(Default)]
struct Reducer {
    /// Rising, and with removed vertices left in until the list is next read.
    neighbors: Vec<Vec<u32>>,
    degree: Vec<u32>,
    alive: Vec<bool>,
    /// Vertices of degree 2 or less, whose rules are cheap and go first.
    urgent: Vec<u32>,
    queue: VecDeque<u32>,
    queued: Vec<bool>,
    taken: Vec<u32>,
    folds: Vec<[u32; 3]>,
}

impl Reducer {
    fn apply_local_rules(&mut self, limits: &Limits) {
        for step in 0_u64.. {
            let Some(v) = self.urgent.pop().or_else(|| self.queue.pop_front()) else { return };
            if step % 64 == 63 && limits.expired() {
                return;
            }
            self.queued[v as usize] = false;
            if !self.alive[v as usize] {
                continue;
            }
            self.drop_removed_neighbors(v);
            match self.neighbors[v as usize][..] {
                [] | [_] => self.take(v),
                [left, right] if self.adjacent(left, right) => self.take(v),
                [left, right] => self.fold(v, left, right),
                _ => self.remove_a_dominating_neighbor(v),
            }
        }
    }

    fn drop_removed_neighbors(&mut self, v: u32) {
        self.neighbors[v as usize].retain(|&u| self.alive[u as usize]);
    }

    fn adjacent(&self, u: u32, v: u32) -> bool {
        self.neighbors[u as usize].binary_search(&v).is_ok()
    }

    fn touch(&mut self, v: u32) {
        if self.degree[v as usize] <= 2 {
            self.urgent.push(v);
        } else if !std::mem::replace(&mut self.queued[v as usize], true) {
            self.queue.push_back(v);
        }
    }

    /// Removes a vertex and returns its neighbours.
    fn remove(&mut self, v: u32) -> Vec<u32> {
        self.drop_removed_neighbors(v);
        self.alive[v as usize] = false;
        let neighbors = std::mem::take(&mut self.neighbors[v as usize]);
        for &u in &neighbors {
            self.degree[u as usize] -= 1;
            self.touch(u);
        }
        neighbors
    }

    fn take(&mut self, v: u32) {
        self.taken.push(v);
        for u in self.remove(v) {
            self.remove(u);
        }
    }

    fn fold(&mut self, middle: u32, left: u32, right: u32) {
        if self.degree[left as usize] + self.degree[right as usize] > MAX_FOLDED_DEGREE {
            return;
        }
        self.remove(middle);
        let mut union = [self.remove(left), self.remove(right)].concat();
        union.sort();
        union.dedup();
        // The merged vertex has the highest number yet, so the lists stay rising.
        let merged = self.alive.len() as u32;
        for &u in &union {
            self.neighbors[u as usize].push(merged);
            self.degree[u as usize] += 1;
        }
        self.degree.push(union.len() as u32);
        self.neighbors.push(union);
        self.alive.push(true);
        self.queued.push(false);
        self.folds.push([middle, left, right]);
        self.touch(merged);
    }

    fn remove_a_dominating_neighbor(&mut self, v: u32) {
        let around = &self.neighbors[v as usize];
        let dominates = |&u: &u32| {
            self.degree[u as usize] >= self.degree[v as usize]
                && around.iter().all(|&w| w == u || self.adjacent(u, w))
        };
        if let Some(u) = around.iter().copied().find(dominates) {
            self.remove(u);
        }
    }

    fn remaining(&self) -> (Graph, Vec<usize>) {
        let ids: Vec<usize> = (0..self.alive.len()).filter(|&v| self.alive[v]).collect();
        let mut place = vec![None; self.alive.len()];
        ids.iter().zip(0..).for_each(|(&v, at)| place[v] = Some(at));
        let row = |&v: &usize| self.neighbors[v].iter().filter_map(|&u| place[u as usize]);
        (Graph::from_rows(ids.iter().map(row)), ids)
    }
}
