//! Chooses the numbering of a graph's vertices, on which the size of the tree depends by orders of magnitude.
//!
//! The degeneracy order suits random graphs. Numbering clique by clique suits graphs built from
//! constraints (San Segundo, Lopez, Batsyn, Nikolaev and Pardalos, 2016). A sample of each tree
//! decides between them.

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::cover::Branching;
use super::{Instructions, work_of};
use crate::bits::{Bits, Matrix};

/// Finding the other orders takes about this much work for each pair of vertices. A smaller tree cannot repay it.
const ORDERING: f64 = 40.0;

/// The numbering with the smallest tree for sets larger than `best`, and an estimate of that tree's work.
pub(crate) fn choose<const W: usize>(
    matrix: Matrix<W>,
    best: usize,
    instructions: Instructions,
) -> (Matrix<W>, f64) {
    let sampled = |rows: &[Bits<W>]| {
        let branch = |candidates: &Bits<W>, spare: i64| {
            let (branches, size) =
                instructions.run(Branching { rows, candidates, spare: spare as usize });
            (branches, work_of::<W>(size))
        };
        estimate(rows, best as i64, branch, |_| 1)
    };
    let own = sampled(&matrix.rows);
    if own < ORDERING * matrix.rows.len().pow(2) as f64 {
        return (matrix, own);
    }
    let others = others(&matrix).map(|order| {
        let other = matrix.renumbered(&order);
        let work = sampled(&other.rows);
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

/// The work of a tree for sets heavier than `best`, from a few random nodes of each level (Knuth, 1975; Rubinstein, 2013).
/// `branch` gives the branches and the work of a node, from its candidates and the weight that they can add
/// without beating `best`.
pub(crate) fn estimate<const W: usize>(
    rows: &[Bits<W>],
    best: i64,
    branch: impl Fn(&Bits<W>, i64) -> (Bits<W>, usize),
    weight_of: impl Fn(usize) -> i64,
) -> f64 {
    const SAMPLE: usize = 48;
    let (mut random, mut level) =
        (ChaCha8Rng::seed_from_u64(0), vec![(Bits::of(0..rows.len()), best)]);
    let (mut copies, mut total) = (1.0, 0.0);
    while !level.is_empty() {
        let mut children = Vec::new();
        for (parent, (candidates, spare)) in level.iter().enumerate() {
            let (branches, work) = branch(candidates, *spare);
            total += copies * work as f64;
            children.extend(branches.iter().map(|vertex| (parent, branches, vertex)));
        }
        copies *= (children.len() as f64 / SAMPLE as f64).max(1.0);
        let child = |&(parent, branches, vertex): &(usize, Bits<W>, usize)| {
            let later = Bits::of(branches.iter().skip_while(|&other| other < vertex));
            (level[parent].0 - later - rows[vertex], level[parent].1 - weight_of(vertex))
        };
        let sample = children.partial_shuffle(&mut random, SAMPLE).0.iter().map(child);
        level = sample.filter(|child| child.1 >= 0).collect();
    }
    total
}

type Pick<const W: usize> = fn(&Bits<W>) -> Option<usize>;

/// The vertices clique by clique, each a large one among those left. `pick` breaks the ties.
fn by_cliques<const W: usize>(matrix: &Matrix<W>, pick: Pick<W>) -> Vec<usize> {
    let (mut left, mut order, mut most) = (matrix.all(), Vec::new(), usize::MAX);
    while !left.is_empty() {
        let mut search = CliqueSearch {
            rows: &matrix.rows,
            pick,
            size: 0,
            best: Bits::EMPTY,
            most,
            budget: 2000,
        };
        search.grow(Bits::EMPTY, 0, left);
        order.extend(search.best.iter());
        (left, most) = (left - search.best, if search.budget > 0 { search.size } else { most });
    }
    order
}

/// A short search for a large clique.
struct CliqueSearch<'a, const W: usize> {
    rows: &'a [Bits<W>],
    pick: Pick<W>,
    size: usize,
    best: Bits<W>,
    /// No clique is larger.
    most: usize,
    /// The nodes left.
    budget: usize,
}

impl<const W: usize> CliqueSearch<'_, W> {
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
