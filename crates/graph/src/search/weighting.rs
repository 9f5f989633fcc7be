//! Local search with weights on the edges, after NuMVC (Cai, Su, Luo and Sattar, 2013).
//!
//! It keeps a set one larger than the best, with some edges inside it. Each step swaps a vertex in and an
//! end of such an edge out, and the edges that stay inside grow heavier. That suits graphs built from
//! constraints, on which every plain swap looks alike.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::Graph;

pub struct Weighting {
    rng: ChaCha8Rng,
    /// Each vertex's neighbours, with the edges' numbers.
    links: Vec<Vec<(u32, u32)>>,
    edges: Vec<Edge>,
    vertices: Vec<Vertex>,
    /// The edges inside the set.
    conflicts: Vec<u32>,
    /// A tournament for the lightest, oldest vertex outside the set. Its second half holds the vertices' keys.
    tree: Vec<u64>,
    resting: Option<usize>,
    size: usize,
    step: u32,
    total_weight: usize,
    work: usize,
}

#[derive(Clone, Copy)]
struct Edge {
    ends: [u32; 2],
    weight: u32,
    /// Its place in `conflicts`, if it is there.
    place: u32,
}

#[derive(Clone, Copy, Default)]
struct Vertex {
    /// The weight of its edges into the set.
    load: u32,
    moved_at: u32,
    in_set: bool,
    /// Whether it entered the set and no neighbour has moved since. It may then not leave.
    is_held: bool,
}

impl Weighting {
    pub fn new(graph: &Graph, start: &[usize], seed: u64) -> Self {
        let (count, mut links, mut edges) =
            (graph.vertex_count(), vec![Vec::new(); graph.vertex_count()], Vec::new());
        for ((u, v), edge) in graph.edges().zip(0..) {
            links[u].push((v as u32, edge));
            links[v].push((u as u32, edge));
            edges.push(Edge { ends: [u as u32, v as u32], weight: 1, place: 0 });
        }
        let mut search = Self {
            rng: ChaCha8Rng::seed_from_u64(seed),
            total_weight: edges.len(),
            links,
            edges,
            vertices: vec![Vertex::default(); count],
            conflicts: Vec::new(),
            tree: vec![u64::MAX; 2 * count],
            resting: None,
            size: 0,
            step: 0,
            work: 0,
        };
        (0..count).for_each(|v| search.rank(v));
        start.iter().for_each(|&v| search.flip(v));
        search
    }

    /// Searches on for about `work` visits to a neighbour, and returns the last set found that beats `best`.
    pub fn advance(&mut self, work: usize, mut best: usize) -> Option<Vec<usize>> {
        let (end, mut found) = (self.work + work, None);
        while self.work < end && self.tree[1] < u64::MAX {
            (self.step, self.work) =
                (self.step.wrapping_add(1), self.work + 16 + self.conflicts.len());
            let is_full = self.size > best;
            if is_full && self.conflicts.is_empty() {
                best = self.size;
                found =
                    Some((0..self.vertices.len()).filter(|&v| self.vertices[v].in_set).collect());
                self.work += self.vertices.len() / 4;
                continue;
            }
            // The vertex that has just left must sit out one step.
            let entering = self.lightest();
            self.resting.take().into_iter().for_each(|v| self.rank(v));
            self.flip(entering);
            if is_full && !self.conflicts.is_empty() {
                self.push_one_out();
            }
        }
        found
    }

    fn lightest(&self) -> usize {
        let mut at = 1;
        while at < self.vertices.len() {
            at = 2 * at + usize::from(self.tree[2 * at] != self.tree[at]);
        }
        at - self.vertices.len()
    }

    fn push_one_out(&mut self) {
        let edge = self.conflicts[self.rng.random_range(0..self.conflicts.len())];
        let priority = |&v: &u32| {
            let Vertex { load, moved_at, is_held, .. } = self.vertices[v as usize];
            (!is_held, load, self.step.wrapping_sub(moved_at))
        };
        let [a, b] = self.edges[edge as usize].ends;
        let leaving = std::cmp::max_by_key(a, b, priority) as usize;
        self.resting = Some(leaving).filter(|_| self.size < self.vertices.len());
        self.flip(leaving);
        for &edge in &self.conflicts {
            let edge = &mut self.edges[edge as usize];
            edge.weight += 1;
            edge.ends.iter().for_each(|&v| self.vertices[v as usize].load += 1);
        }
        self.total_weight += self.conflicts.len();
        if self.total_weight > self.edges.len() * self.vertices.len().min(2000) / 2 {
            self.forget();
        }
    }

    fn forget(&mut self) {
        self.edges.iter_mut().for_each(|edge| edge.weight = 1 + edge.weight * 3 / 10);
        self.total_weight = self.edges.iter().map(|edge| edge.weight as usize).sum();
        for v in 0..self.vertices.len() {
            let inside = self.links[v].iter().filter(|link| self.vertices[link.0 as usize].in_set);
            self.vertices[v].load = inside.map(|link| self.edges[link.1 as usize].weight).sum();
            self.rank(v);
        }
    }

    fn flip(&mut self, v: usize) {
        let vertex = &mut self.vertices[v];
        let entering = !vertex.in_set;
        (vertex.in_set, vertex.is_held, vertex.moved_at) = (entering, entering, self.step);
        self.size = if entering { self.size + 1 } else { self.size - 1 };
        self.work += 3 * self.links[v].len();
        self.rank(v);
        for at in 0..self.links[v].len() {
            let (u, edge) = self.links[v][at];
            let (other, Edge { weight, place, .. }) =
                (&mut self.vertices[u as usize], self.edges[edge as usize]);
            (other.load, other.is_held) =
                (if entering { other.load + weight } else { other.load - weight }, false);
            if !other.in_set {
                self.rank(u as usize);
            } else if entering {
                self.edges[edge as usize].place = self.conflicts.len() as u32;
                self.conflicts.push(edge);
            } else {
                self.conflicts.swap_remove(place as usize);
                self.conflicts
                    .get(place as usize)
                    .into_iter()
                    .for_each(|&moved| self.edges[moved as usize].place = place);
            }
        }
    }

    #[inline]
    fn rank(&mut self, v: usize) {
        let (Vertex { load, moved_at, in_set, .. }, mut at) =
            (self.vertices[v], self.vertices.len() + v);
        let mut key = if in_set || self.resting == Some(v) {
            u64::MAX
        } else {
            u64::from(load) << 32 | u64::from(moved_at)
        };
        while at > 0 && self.tree[at] != key {
            self.tree[at] = key;
            (key, at) = (key.min(self.tree[at ^ 1]), at / 2);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::check;
    use crate::search::trials::{alpha, samples};

    #[test]
    fn it_reaches_the_optimum_of_small_graphs() {
        for (at, graph) in samples().enumerate() {
            let set = Weighting::new(&graph, &[], 0).advance(300_000, 0).unwrap();
            check::independent_set(&graph, &set).unwrap();
            assert_eq!(set.len(), alpha(&graph), "graph {at}");
        }
    }
}
