//! Chooses the numbering of a graph's vertices, on which the size of the tree depends by orders of magnitude.
//!
//! The degeneracy order suits random graphs. Numbering clique by clique suits graphs built from
//! constraints (San Segundo, Lopez, Batsyn, Nikolaev and Pardalos, 2016). A sample of each tree tells.

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::cover::Branching;
use super::{Instructions, work_of};
use crate::bits::{Bits, Matrix};

/// The numbering with the smallest tree for sets larger than `best`, and an estimate of that tree's work.
pub(crate) fn choose<const W: usize>(
    matrix: Matrix<W>,
    best: usize,
    instructions: Instructions,
) -> (Matrix<W>, f64) {
    let own = estimate(&matrix, best, instructions);
    let others = others(&matrix).map(|order| {
        let other = matrix.renumbered(&order);
        let work = estimate(&other, best, instructions);
        (other, work)
    });
    // A sample tends to miss the bulk of a large tree, so another order must win clearly.
    others
        .into_iter()
        .filter(|other| 2.0 * other.1 < own)
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .unwrap_or((matrix, own))
}

/// Two orders by cliques, and the graph's own.
pub(crate) fn others<const W: usize>(matrix: &Matrix<W>) -> [Vec<usize>; 3] {
    let mut given: Vec<usize> = (0..matrix.rows.len()).collect();
    given.sort_unstable_by_key(|&v| matrix.original[v]);
    [by_cliques(matrix, Bits::first), by_cliques(matrix, Bits::last), given]
}

/// Follows a few random nodes down each level of the tree (Knuth, 1975; Rubinstein, 2013).
fn estimate<const W: usize>(matrix: &Matrix<W>, best: usize, instructions: Instructions) -> f64 {
    const SAMPLE: usize = 48;
    let (mut random, mut level, mut weight, mut total) =
        (ChaCha8Rng::seed_from_u64(0), vec![matrix.all()], 1.0, 0.0);
    for spare in (0..=best).rev() {
        let mut children = Vec::new();
        for (parent, candidates) in level.iter().enumerate() {
            let (branches, size) =
                instructions.run(Branching { rows: &matrix.rows, candidates, spare });
            total += weight * work_of::<W>(size) as f64;
            children.extend(branches.iter().map(|vertex| (parent, branches, vertex)));
        }
        weight *= (children.len() as f64 / SAMPLE as f64).max(1.0);
        let child = |&(parent, branches, vertex): &(usize, Bits<W>, usize)| {
            level[parent]
                - Bits::of(branches.iter().skip_while(|&other| other < vertex))
                - matrix.rows[vertex]
        };
        level = children.partial_shuffle(&mut random, SAMPLE).0.iter().map(child).collect();
    }
    total
}

type Pick<const W: usize> = fn(&Bits<W>) -> Option<usize>;

/// The vertices clique by clique, each a large one among those left. `pick` breaks the ties.
fn by_cliques<const W: usize>(matrix: &Matrix<W>, pick: Pick<W>) -> Vec<usize> {
    let (mut left, mut order, mut most) = (matrix.all(), Vec::new(), usize::MAX);
    while !left.is_empty() {
        let mut finder =
            Finder { rows: &matrix.rows, pick, size: 0, best: Bits::EMPTY, most, budget: 2000 };
        finder.grow(Bits::EMPTY, 0, left);
        order.extend(finder.best.iter());
        (left, most) = (left - finder.best, if finder.budget > 0 { finder.size } else { most });
    }
    order
}

/// A short search for a large clique.
struct Finder<'a, const W: usize> {
    rows: &'a [Bits<W>],
    pick: Pick<W>,
    size: usize,
    best: Bits<W>,
    /// No clique is larger.
    most: usize,
    /// The nodes left.
    budget: usize,
}

impl<const W: usize> Finder<'_, W> {
    fn grow(&mut self, clique: Bits<W>, size: usize, mut pool: Bits<W>) {
        if size > self.size {
            (self.size, self.best) = (size, clique);
        }
        let (mut branches, mut covered) = (pool, size);
        loop {
            // A clique has at most one vertex in each independent set.
            while covered < self.size && !branches.is_empty() {
                let mut fits = branches;
                while let Some(v) = fits.first() {
                    branches.remove(v);
                    fits = (fits & branches) - self.rows[v];
                }
                covered += 1;
            }
            let is_wanted = self.size < self.most && (self.budget > 0 || self.size == size);
            let Some(v) = (self.pick)(&branches).filter(|_| is_wanted) else { return };
            self.budget = self.budget.saturating_sub(1);
            branches.remove(v);
            pool.remove(v);
            self.grow(clique | Bits::of([v]), size + 1, pool & self.rows[v]);
        }
    }
}
