//! Local search with one chosen vertex in each clique, after ULSA (Rosin, 2014).
//!
//! Each step takes a random edge between two chosen vertices. The clique of the two that has waited longer changes to its vertex
//! with the fewest chosen neighbours. If that would add conflicts, the other clique's vertices are considered too.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::Graph;
use crate::lanes::{Instructions, Kernel, Lanes};
use crate::search::shuffled;

/// The most vertices, since it holds a byte for each pair, and the most cliques, since it counts in bytes.
const MAX_VERTICES: usize = 4096;
const MAX_CLIQUES: usize = 255;

/// The vertices are numbered clique by clique.
pub struct Repair {
    random: ChaCha8Rng,
    /// The graph's own number of each vertex, and where each clique starts.
    names: Vec<u32>,
    starts: Vec<usize>,
    /// For each vertex, a row of `loads.len()` bytes that are 1 at its neighbours in other cliques.
    rows: Vec<u8>,
    /// The chosen neighbours of each vertex.
    loads: Vec<u8>,
    chosen: Vec<usize>,
    /// The pairs of cliques whose chosen vertices are adjacent.
    conflicts: Vec<[u8; 2]>,
    /// The step at which each clique last changed.
    changed: Vec<u64>,
    step: u64,
    /// The fewest cliques to drop that were reported.
    fewest: usize,
}

impl Repair {
    /// There is none for a graph that is too large.
    pub fn new(
        graph: &Graph,
        clique_of: &[u32],
        cliques: Vec<Vec<u32>>,
        seed: u64,
    ) -> Option<Self> {
        (clique_of.len() <= MAX_VERTICES
            && cliques.len() <= MAX_CLIQUES
            && cliques.iter().all(|it| !it.is_empty()))
        .then_some(())?;
        let (names, width) = (cliques.concat(), clique_of.len().next_multiple_of(64));
        let (mut places, mut rows, mut starts) =
            (vec![0; names.len()], vec![0; names.len() * width], vec![0]);
        names.iter().enumerate().for_each(|(at, &v)| places[v as usize] = at);
        for (u, v) in graph.edges().filter(|&(u, v)| clique_of[u] != clique_of[v]) {
            (rows[places[u] * width + places[v]], rows[places[v] * width + places[u]]) = (1, 1);
        }
        cliques.iter().enumerate().for_each(|(at, clique)| starts.push(starts[at] + clique.len()));
        let (chosen, mut loads, mut conflicts) =
            (starts[..cliques.len()].to_vec(), vec![0; width], Vec::new());
        for (at, row) in chosen.iter().map(|&v| &rows[v * width..][..width]).enumerate() {
            loads.iter_mut().zip(row).for_each(|(load, edge)| *load += edge);
            conflicts.extend(
                (0..at)
                    .filter(|&other| row[chosen[other]] == 1)
                    .map(|other| [other as u8, at as u8]),
            );
        }
        let (random, changed) = (ChaCha8Rng::seed_from_u64(seed), vec![0; chosen.len()]);
        Some(Self {
            random,
            names,
            starts,
            rows,
            loads,
            chosen,
            conflicts,
            changed,
            step: 0,
            fewest: usize::MAX,
        })
    }

    /// Searches on for about `work`. It returns an independent set that misses at most `most` cliques, if it
    /// finds one that misses fewer than the last set returned.
    pub fn advance(&mut self, work: usize, most: usize) -> Option<Vec<usize>> {
        let steps = work.div_ceil(30 + self.chosen.len() / 4 + self.loads.len() / 64);
        Instructions::best().run(Steps { repair: self, steps, most })
    }

    /// The best other vertex of a clique, as a key that starts with the conflicts that it would add and ends with the vertex.
    #[inline(always)]
    fn best_change(&self, clique: usize, noise: u32) -> i64 {
        let (own, vertices) = (self.chosen[clique], self.starts[clique]..self.starts[clique + 1]);
        let key = |(v, &load): (usize, &u8)| {
            let load = if v == own { u8::MAX } else { load };
            u32::from(load) << 24 | shuffled(v as u32, noise) >> 20 << 12 | v as u32
        };
        let least = vertices.clone().zip(&self.loads[vertices]).map(key).fold(u32::MAX, u32::min);
        i64::from(least) - (i64::from(self.loads[own]) << 24)
    }

    #[inline(always)]
    fn take_step(&mut self) {
        let noise = self.random.random::<u64>();
        let [a, b] = self.conflicts[(((noise >> 32) * self.conflicts.len() as u64) >> 32) as usize]
            .map(usize::from);
        let (older, newer) = if self.changed[a] <= self.changed[b] { (a, b) } else { (b, a) };
        let mut change = (self.best_change(older, noise as u32), older);
        if change.0 >> 24 > 0 && self.changed[newer] < self.step {
            change = change.min((self.best_change(newer, noise as u32), newer));
        }
        let (clique, vertex, width) =
            (change.1, change.0 as usize % MAX_VERTICES, self.loads.len());
        let [old, new] = [self.chosen[clique], vertex].map(|v| &self.rows[v * width..][..width]);
        for ((load, old), new) in self.loads.iter_mut().zip(old).zip(new) {
            *load = load.wrapping_add(*new).wrapping_sub(*old);
        }
        self.conflicts.retain(|pair| !pair.contains(&(clique as u8)));
        let others = self.chosen.iter().zip(0..).filter(|it| new[*it.0] == 1);
        self.conflicts
            .extend(others.take(self.loads[vertex].into()).map(|it| [it.1, clique as u8]));
        self.step += 1;
        (self.chosen[clique], self.changed[clique]) = (vertex, self.step);
    }

    /// The cliques whose chosen vertices a greedy rule drops to leave no conflict.
    fn dropped(&self) -> Vec<u8> {
        let mut dropped = Vec::new();
        for &[a, b] in &self.conflicts {
            if !dropped.contains(&a) && !dropped.contains(&b) {
                dropped.push(std::cmp::max_by_key(a, b, |&it| {
                    self.loads[self.chosen[usize::from(it)]]
                }));
            }
        }
        dropped
    }
}

struct Steps<'a> {
    repair: &'a mut Repair,
    steps: usize,
    most: usize,
}

impl Kernel for Steps<'_> {
    type Output = Option<Vec<usize>>;

    #[inline(always)]
    fn run<const LEVEL: u8>(self, _: Lanes<LEVEL>) -> Self::Output {
        let (Self { repair, steps, most }, mut found) = (self, None);
        for _ in 0..steps {
            let goal = repair.fewest.min(most + 1);
            if repair.conflicts.len() < goal + 2 && goal > 0 {
                let dropped = repair.dropped();
                if dropped.len() < goal {
                    let kept = repair.chosen.iter().zip(0..).filter(|it| !dropped.contains(&it.1));
                    (found, repair.fewest) = (
                        Some(kept.map(|it| repair.names[*it.0] as usize).collect()),
                        dropped.len(),
                    );
                }
            }
            if repair.conflicts.is_empty() {
                break;
            }
            repair.take_step();
        }
        found
    }
}
