//! Maximal cliques as rows: a first cover, and those that a point of the LP violates.

use std::cmp::Reverse;

use super::super::Instance;
use super::WHOLE;
use super::row::Row;
use crate::{Graph, bits};

/// A clique is violated if its values add up to this much.
const VIOLATED: f64 = 1.0 + 1e-3;

pub struct Cliques<'a> {
    graph: &'a Graph,
    /// The adjacency matrix in rows of `width` words, unless the graph is so sparse that its lists are quicker.
    matrix: Vec<u64>,
    width: usize,
    /// A bit for each vertex, all 0 between calls.
    marks: Vec<u64>,
    pub work: usize,
}

impl<'a> Cliques<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let (graph, width) = (&instance.graph, instance.len().div_ceil(64));
        let is_dense =
            instance.len() <= bits::MAX_VERTICES && instance.len() * width <= 2 * instance.sweep();
        let mut matrix = vec![0; if is_dense { instance.len() * width } else { 0 }];
        for u in graph.vertices().filter(|_| is_dense) {
            graph.neighbors(u).for_each(|v| matrix[u * width + v / 64] |= 1 << (v % 64));
        }
        Self { graph, matrix, width, marks: vec![0; width], work: instance.sweep() }
    }

    fn are_adjacent(&self, u: u32, v: u32) -> bool {
        let (u, v) = (u as usize, v as usize);
        match self.matrix.get(u * self.width + v / 64) {
            Some(word) => word >> (v % 64) & 1 == 1,
            None => self.graph.has_edge(u, v),
        }
    }

    /// The number of a vertex's neighbours that are marked.
    fn marked_neighbors(&self, v: usize) -> u32 {
        match self.matrix.get(v * self.width..(v + 1) * self.width) {
            Some(row) => row.iter().zip(&self.marks).map(|(a, b)| (a & b).count_ones()).sum(),
            None => {
                self.graph.neighbors(v).map(|u| (self.marks[u / 64] >> (u % 64) & 1) as u32).sum()
            }
        }
    }

    /// Adds to a clique each of some vertices that fits, in their order. Each of them must be adjacent to all of the clique.
    fn grow(&mut self, clique: &mut Vec<u32>, mut fits: Vec<u32>) {
        fits.reverse();
        while let Some(v) = fits.pop() {
            self.work += fits.len();
            clique.push(v);
            fits.retain(|&u| self.are_adjacent(v, u));
        }
    }

    /// Makes a clique maximal. The vertices that are adjacent to most others that fit come first.
    fn maximal(&mut self, mut clique: Vec<u32>) -> Row {
        let others = self.graph.row(clique[0] as usize).iter().copied();
        let mut fits = Vec::from_iter(
            others.filter(|&u| clique[1..].iter().all(|&v| self.are_adjacent(v, u))),
        );
        fits.iter().for_each(|&v| self.marks[v as usize / 64] |= 1 << (v % 64));
        fits.sort_by_cached_key(|&v| Reverse(self.marked_neighbors(v as usize)));
        fits.iter().for_each(|&v| self.marks[v as usize / 64] = 0);
        self.work +=
            2 * self.graph.degree(clique[0] as usize) + fits.len() * (8 + self.width.min(64));
        self.grow(&mut clique, fits);
        Row { vertices: clique, most: 1 }
    }

    /// Cliques that together hold every vertex.
    pub fn cover(&mut self) -> Vec<Row> {
        let (mut is_covered, mut rows) = (vec![false; self.graph.vertex_count()], Vec::new());
        for v in self.graph.vertices() {
            if !is_covered[v] {
                let partner = self.graph.row(v).iter().copied().find(|&u| !is_covered[u as usize]);
                let row = self.maximal([v as u32].into_iter().chain(partner).collect());
                row.vertices.iter().for_each(|&u| is_covered[u as usize] = true);
                rows.push(row);
            }
        }
        rows
    }

    /// Violated cliques, grown greedily from each vertex through its neighbours of the highest values. A point that is whole has
    /// one if it is not an independent set.
    pub fn violated(&mut self, values: &[f64]) -> Vec<Row> {
        let support =
            Vec::from_iter((0..values.len() as u32).filter(|&v| values[v as usize] > WHOLE));
        // A vertex starts no search of its own once it is in this many of the new rows.
        let (mut uses, mut rows) = (vec![0; values.len()], Vec::new());
        for &v in &support {
            if uses[v as usize] >= 2 {
                continue;
            }
            let around = self.graph.row(v as usize);
            let mut fits =
                Vec::from_iter(around.iter().copied().filter(|&u| values[u as usize] > WHOLE));
            fits.sort_by_key(|&u| (((1.0 - values[u as usize]) * 64.0) as i64, uses[u as usize]));
            self.work += around.len() + 8 * fits.len();
            let tries = (0..fits.len().min(4)).map(|first| {
                let order = fits[first..].iter().chain(&fits[..first]).copied().collect();
                let mut clique = vec![v];
                self.grow(&mut clique, order);
                (clique.iter().map(|&u| values[u as usize]).sum::<f64>(), clique)
            });
            if let Some((_, clique)) =
                tries.filter(|it| it.0 > VIOLATED).max_by(|a, b| a.0.total_cmp(&b.0))
            {
                clique.iter().for_each(|&u| uses[u as usize] += 1);
                rows.push(self.maximal(clique));
            }
        }
        rows
    }
}

#[cfg(test)]
mod tests {
    use super::super::super::trials::{optimum, samples};
    use super::super::odd_cycles;
    use super::*;

    #[test]
    fn no_independent_set_violates_a_row() {
        let mut cycles = 0;
        for instance in samples() {
            let mut cliques = Cliques::new(&instance);
            let values =
                Vec::from_iter(instance.weights.iter().map(|it| 0.5 - (it % 3) as f64 / 16.0));
            let rows = [
                cliques.cover(),
                cliques.violated(&values),
                odd_cycles::violated(&instance.graph, &values, 0, 1 << 20).0,
            ];
            cycles += rows[2].len();
            for Row { vertices, most } in rows.into_iter().flatten() {
                let count =
                    |v: usize| vertices.iter().filter(|&&it| it as usize == v).count() as i128;
                let kept = Vec::from_iter(instance.graph.vertices().filter(|&v| count(v) > 0));
                let part = Instance {
                    graph: instance.graph.induced(&kept),
                    weights: kept.iter().map(|&v| count(v)).collect(),
                };
                assert!(optimum(&part) <= most.into());
            }
        }
        assert!(cycles > 100);
    }
}
