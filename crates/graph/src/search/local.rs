//! Tabu search for a large independent set.
//!
//! It adds a vertex when one is free, and otherwise swaps in a vertex that has exactly one
//! neighbour in the set. Now and then it forces in a random vertex.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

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
        };
        graph.vertices().for_each(|v| search.enlist(v));
        search.best.clone().into_iter().for_each(|v| search.flip(v));
        search
    }

    /// The largest set found.
    pub fn best(&self) -> &[usize] {
        &self.best
    }

    /// Searches on for about `work` visits to a neighbour.
    pub fn advance(&mut self, work: usize) {
        let end = self.work + work;
        while self.work < end && self.size < self.vertices.len() {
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
