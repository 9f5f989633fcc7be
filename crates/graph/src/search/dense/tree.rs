//! Branch and bound on bitsets, with or without weights, after Li and Quan (2010).
//!
//! A node has an independent set and the candidates that may join it. A cover by cliques shows that most candidates together
//! cannot beat the incumbent, so every better set holds one of the others, and each child takes one of those. The loop is tuned:
//! it allocates nothing, and idle threads steal its shallowest open branches. That is why it is not the one in `fracopt_tree`.

use std::sync::atomic::{AtomicIsize, Ordering::Relaxed};

use super::narrow::{Narrowing, View};
use crate::bits::{Bits, Matrix, take_clique};
use crate::lanes::Instructions;
use crate::search::portfolio::Portfolio;

/// The incumbent of a tree, and the bound that suits its kind of weights.
pub(in crate::search) trait Objective: Sync {
    /// What is stored for each vertex. It is `()` where all weigh 1.
    type Weight: Copy + Default + Sync;

    fn value(weight: Self::Weight) -> i64;
    fn weight_of(&self, vertex: usize) -> Self::Weight;
    /// No set that weighs this or less is better than the incumbent.
    fn threshold(&self) -> i64;
    fn offer(&self, set: Vec<usize>);
    /// Candidates of which every set that weighs over `spare` holds one, the number of all candidates, and the work done.
    fn branches<const W: usize>(
        instructions: Instructions,
        graph: (&[Bits<W>], &[Self::Weight]),
        candidates: &Bits<W>,
        spare: i64,
    ) -> (Bits<W>, usize, usize);
}

/// The vertices chosen on the way to a node.
#[derive(Default)]
struct Path<'a> {
    weight: i64,
    depth: usize,
    last: Option<(u16, &'a Path<'a>)>,
}

/// Rows of a graph or of some of its vertices, with their weights.
type Part<'a, const W: usize, O> = (View<'a, W>, &'a [<O as Objective>::Weight]);

pub(in crate::search) struct Tree<'a, 'run, O> {
    best: &'a O,
    portfolio: &'a Portfolio<'run>,
    instructions: Instructions,
    is_parallel: bool,
    /// The work that it may still do.
    pub budget: AtomicIsize,
}

impl<'a, 'run, O: Objective> Tree<'a, 'run, O> {
    pub fn new(
        best: &'a O,
        portfolio: &'a Portfolio<'run>,
        instructions: Instructions,
        budget: isize,
    ) -> Self {
        let is_parallel = rayon::current_num_threads() > 1;
        Self { best, portfolio, instructions, is_parallel, budget: budget.into() }
    }

    /// Searches a graph, and returns a bound on what was left unsearched, or 0.
    pub fn search<const W: usize>(&self, matrix: &Matrix<W>) -> i64 {
        let names = Vec::from_iter(matrix.original.iter().map(|&v| v as u16));
        let weights = Vec::from_iter(matrix.original.iter().map(|&v| self.best.weight_of(v)));
        self.visit(
            (View { rows: &matrix.rows, names: &names }, &weights),
            &matrix.all(),
            &Path::default(),
        )
    }

    #[inline(always)]
    fn branches<const W: usize>(
        &self,
        (view, weights): Part<W, O>,
        candidates: &Bits<W>,
        spare: i64,
    ) -> (Bits<W>, usize) {
        let (branches, size, work) =
            O::branches(self.instructions, (view.rows, weights), candidates, spare);
        if let Some(work) = self.portfolio.count(work) {
            self.budget.fetch_sub(work as isize, Relaxed);
        }
        (branches, size)
    }

    fn visit<const W: usize>(&self, part: Part<W, O>, candidates: &Bits<W>, path: &Path) -> i64 {
        if path.weight > self.best.threshold() {
            let steps = std::iter::successors(path.last, |(_, before)| before.last);
            self.best.offer(steps.map(|(name, _)| name.into()).collect());
        }
        let level = self.best.threshold().max(path.weight);
        let (branches, size) = self.branches(part, candidates, level - path.weight);
        match size {
            _ if branches.is_empty() => 0,
            // Under a few branches, the subtree is too small to repay the packing.
            _ if W == 1 || size > 32 * W || size > 256 || branches.len() < 4 => {
                self.branch(part, *candidates, branches, path, level)
            }
            ..=64 => self.narrow::<W, 1>(part, [candidates, &branches], path, level),
            65..=128 => self.narrow::<W, 2>(part, [candidates, &branches], path, level),
            _ => self.narrow::<W, 4>(part, [candidates, &branches], path, level),
        }
    }

    #[inline(never)]
    fn narrow<const W: usize, const V: usize>(
        &self,
        (view, all): Part<W, O>,
        [candidates, branches]: [&Bits<W>; 2],
        path: &Path,
        level: i64,
    ) -> i64 {
        let (mut rows, mut names, mut weights) =
            ([[Bits::<V>::EMPTY; 64]; V], [[0; 64]; V], [[O::Weight::default(); 64]; V]);
        let (rows, names, weights) =
            (rows.as_flattened_mut(), names.as_flattened_mut(), weights.as_flattened_mut());
        if size_of::<O::Weight>() > 0 {
            weights.iter_mut().zip(candidates.iter()).for_each(|(weight, v)| *weight = all[v]);
        }
        let (candidates, branches) =
            self.instructions.run(Narrowing { view, candidates, branches, rows, names });
        self.branch((View { rows, names }, weights), candidates, branches, path, level)
    }

    /// Searches a node in which every set that weighs more than `level` holds one of `branches`.
    fn branch<const W: usize>(
        &self,
        part @ (view, weights): Part<W, O>,
        mut candidates: Bits<W>,
        mut branches: Bits<W>,
        path: &Path,
        mut level: i64,
    ) -> i64 {
        let mut unsearched = 0;
        while let Some(vertex) = branches.last() {
            if self.portfolio.is_over() || self.budget.load(Relaxed) < 0 {
                let by_branches = level.saturating_add(Self::cover_bound(part, branches));
                return unsearched
                    .max(by_branches.min(path.weight + Self::cover_bound(part, candidates)));
            }
            if self.best.threshold() > level {
                level = self.best.threshold();
                let (fewer, _) = self.branches(part, &candidates, level - path.weight);
                branches = std::cmp::min_by_key(branches, fewer, Bits::len);
                continue;
            }
            branches.remove(vertex);
            candidates.remove(vertex);
            let child = || {
                let (weight, last) =
                    (path.weight + O::value(weights[vertex]), Some((view.names[vertex], path)));
                let path = Path { weight, depth: path.depth + 1, last };
                self.visit(part, &(candidates - view.rows[vertex]), &path)
            };
            // Each offer to other threads takes a frame of the stack, so deep nodes make none.
            if self.is_parallel && W > 1 && path.depth * W < 512 && !branches.is_empty() {
                let (own, rest) =
                    rayon::join(child, || self.branch(part, candidates, branches, path, level));
                return unsearched.max(own).max(rest);
            }
            unsearched = unsearched.max(child());
        }
        unsearched
    }

    /// The bound of a plain cover of some vertices, in which each clique counts as its heaviest vertex.
    #[cold]
    fn cover_bound<const W: usize>((view, weights): Part<W, O>, mut pool: Bits<W>) -> i64 {
        let cliques =
            std::iter::from_fn(|| (!pool.is_empty()).then(|| take_clique(view.rows, &mut pool)));
        cliques.filter_map(|clique| clique.iter().map(|v| O::value(weights[v])).max()).sum()
    }
}
