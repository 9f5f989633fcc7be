//! Tabu search for a large independent set.
//!
//! It adds a vertex when one is free, and otherwise swaps in a vertex that has exactly one
//! neighbour in the set. Now and then it forces in a random vertex.
//!
//! Where sets are small, it takes turns with a search that starts again from one vertex each time, and
//! prefers the vertices that were least often in its sets (Pullan and Hoos, 2006). That finds sets whose
//! vertices have high degrees.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::shuffled;
use crate::{Graph, heuristics};

#[derive(Clone, Copy, Default)]
struct Vertex {
    /// Its neighbours in the set.
    blockers: u32,
    /// The XOR of their numbers, which is the one blocker's number when there is one.
    blocker: u32,
    /// Its position in the list for its number of blockers.
    position: u32,
    in_set: bool,
    /// The step until which it may not be swapped in.
    tabu: u64,
    /// How often it was in a set of late.
    penalty: u32,
}

/// A search that can be advanced a little at a time.
pub struct LocalSearch<'a> {
    graph: &'a Graph,
    rng: ChaCha8Rng,
    vertices: Vec<Vertex>,
    /// The vertices outside the set with no blocker, and with one.
    lists: [Vec<u32>; 2],
    size: usize,
    best: Vec<usize>,
    step: u64,
    next_kick: u64,
    /// Neighbours visited so far.
    work: usize,
    /// The work granted so far.
    granted: usize,
    restarts: usize,
}

impl<'a> LocalSearch<'a> {
    /// Starts from the greedy set.
    pub fn new(graph: &'a Graph, seed: u64) -> Self {
        let mut search = Self {
            graph,
            rng: ChaCha8Rng::seed_from_u64(seed),
            vertices: vec![Vertex::default(); graph.vertex_count()],
            lists: [Vec::new(), Vec::new()],
            size: 0,
            best: heuristics::greedy(graph),
            step: 0,
            next_kick: graph.vertex_count() as u64,
            work: 0,
            granted: 0,
            restarts: 0,
        };
        graph.vertices().for_each(|v| search.enlist(v));
        search.best.clone().into_iter().for_each(|v| search.flip(v));
        search
    }

    /// The largest set found.
    pub fn best(&self) -> &[usize] {
        &self.best
    }

    /// Searches on for about `work` visits to a neighbour. Restarts only hinder a search near its bound.
    pub fn advance(&mut self, work: usize, may_restart: bool) {
        const TURN: usize = 1 << 18;
        self.granted += work;
        while self.work < self.granted && self.size < self.vertices.len() {
            if may_restart
                && self.work / TURN % 2 == 1
                && self.best.len() * 8 < self.vertices.len()
                && self.best.len() < 100
            {
                self.restart();
                continue;
            }
            self.step += 1;
            if let Some(v) = self.pick(0) {
                self.flip(v);
            } else if let Some(v) = self.swappable().filter(|_| self.step < self.next_kick) {
                self.evict(self.vertices[v].blocker as usize);
                self.flip(v);
            } else {
                self.kick();
            }
        }
        self.record();
    }

    /// Grows a set from one vertex, swaps until it has none of that set left, and penalises the result.
    fn restart(&mut self) {
        self.record();
        self.step += 16;
        let (count, mut swaps) = (self.vertices.len(), 0);
        for v in 0..count {
            if self.vertices[v].in_set {
                self.flip(v);
            }
        }
        let mut entering = self.pick(0);
        while let Some(v) = entering {
            if self.vertices[v].blockers == 1 {
                swaps += 1;
                self.evict(self.vertices[v].blocker as usize);
            }
            self.flip(v);
            entering = self
                .least_penalised(0)
                .or_else(|| self.least_penalised(1).filter(|_| swaps < self.size));
        }
        (self.restarts, self.work) = (self.restarts + 1, self.work + count);
        let fades = self.restarts.is_multiple_of(15);
        for vertex in &mut self.vertices {
            vertex.penalty =
                (vertex.penalty + u32::from(vertex.in_set)).saturating_sub(fades.into());
        }
    }

    fn least_penalised(&mut self, blockers: usize) -> Option<usize> {
        let (list, noise) = (&self.lists[blockers], self.rng.random::<u32>());
        self.work += list.len() / 2;
        let allowed =
            list.iter().filter(|&&v| blockers == 0 || self.vertices[v as usize].tabu < self.step);
        allowed
            .min_by_key(|&&v| (self.vertices[v as usize].penalty, shuffled(v, noise)))
            .map(|&v| v as usize)
    }

    fn pick(&mut self, blockers: usize) -> Option<usize> {
        let list = &self.lists[blockers];
        (!list.is_empty()).then(|| list[self.rng.random_range(0..list.len())] as usize)
    }

    fn swappable(&mut self) -> Option<usize> {
        (0..8).find_map(|_| self.pick(1).filter(|&v| self.vertices[v].tabu < self.step))
    }

    fn kick(&mut self) {
        self.record();
        self.next_kick = self.step + self.vertices.len() as u64;
        self.work += 1;
        let v = self.rng.random_range(0..self.vertices.len());
        if !self.vertices[v].in_set {
            for blocker in self.graph.neighbors(v) {
                if self.vertices[blocker].in_set {
                    self.evict(blocker);
                }
            }
            self.flip(v);
        }
    }

    fn evict(&mut self, v: usize) {
        self.vertices[v].tabu = self.step + self.rng.random_range(3..12);
        self.flip(v);
    }

    fn record(&mut self) {
        if self.size > self.best.len() {
            self.best = self.graph.vertices().filter(|&v| self.vertices[v].in_set).collect();
        }
    }

    /// Moves a vertex out of the set, or a free vertex into it.
    fn flip(&mut self, u: usize) {
        let entering = !self.vertices[u].in_set;
        let change = if entering { 1 } else { -1 };
        if entering {
            self.delist(u);
        } else {
            self.enlist(u);
        }
        self.vertices[u].in_set = entering;
        self.size = self.size.wrapping_add_signed(change as isize);
        self.work += 1 + self.graph.degree(u);
        for v in self.graph.neighbors(u) {
            self.delist(v);
            let vertex = &mut self.vertices[v];
            vertex.blockers = vertex.blockers.wrapping_add_signed(change);
            vertex.blocker ^= u as u32;
            self.enlist(v);
        }
    }

    #[inline]
    fn enlist(&mut self, v: usize) {
        if let Some(list) = self.lists.get_mut(self.vertices[v].blockers as usize) {
            self.vertices[v].position = list.len() as u32;
            list.push(v as u32);
        }
    }

    #[inline]
    fn delist(&mut self, v: usize) {
        let Vertex { blockers, position, .. } = self.vertices[v];
        if let Some(list) = self.lists.get_mut(blockers as usize) {
            list.swap_remove(position as usize);
            if let Some(&moved) = list.get(position as usize) {
                self.vertices[moved as usize].position = position;
            }
        }
    }
}
