//! Branch and bound on bitsets, with weights.
//!
//! A node has a set and the candidates that may join it. `cover` proves that most candidates together cannot beat the incumbent,
//! so each child takes one of the others. Bounds use the rounded weights, and only the incumbent compares exact ones.

mod cover;
mod order;

use std::cell::RefCell;
use std::sync::atomic::{AtomicIsize, Ordering::Relaxed};

use self::cover::{Branching, Workspace};
pub use self::order::{Order, by_promise};
use super::incumbent::Incumbent;
use crate::Graph;
use crate::bits::{Bits, Matrix, with_words};
use crate::search::dense::narrow::Narrowing;
use crate::search::dense::{Instructions, View};
use crate::search::race::Race;

thread_local! {
    static WORKSPACE: RefCell<Workspace> = RefCell::default();
}

/// Searches a graph with its vertices in some order, or else in a degeneracy order, for about `budget` work. It returns a bound on what is left unsearched,
/// or 0, and the work done.
pub fn search(
    graph: &Graph,
    order: Option<&[usize]>,
    best: &Incumbent,
    race: &Race,
    budget: usize,
) -> (i128, usize) {
    with_words!(order.map_or(graph.vertex_count(), <[usize]>::len), W => {
        let matrix = order.map_or_else(|| Matrix::<W>::new(graph), |order| Matrix::in_order(graph, order));
        search_matrix(&matrix, best, race, budget)
    })
}

/// The same for a graph that is given as a matrix.
pub fn search_matrix<const W: usize>(
    matrix: &Matrix<W>,
    best: &Incumbent,
    race: &Race,
    budget: usize,
) -> (i128, usize) {
    let tree = Tree::new(best, race, Instructions::best(), budget);
    let granted = tree.budget.load(Relaxed);
    (tree.search(matrix), granted.abs_diff(tree.budget.into_inner()))
}

/// The vertices chosen on the way to a node.
struct Path<'a> {
    weight: i64,
    depth: usize,
    last: Option<(u16, &'a Path<'a>)>,
}

/// Rows of a graph or of some of its vertices, with their weights.
#[derive(Clone, Copy)]
struct Part<'a, const W: usize> {
    view: View<'a, W>,
    weights: &'a [i64],
}

struct Tree<'a, 'run> {
    best: &'a Incumbent<'a>,
    race: &'a Race<'run>,
    instructions: Instructions,
    is_parallel: bool,
    /// The work that it may still do.
    budget: AtomicIsize,
}

/// The vertices to branch on among some candidates, and the work of finding them.
#[inline(always)]
fn branching<const W: usize>(
    instructions: Instructions,
    (rows, weights): (&[Bits<W>], &[i64]),
    candidates: &Bits<W>,
    spare: i64,
) -> (Bits<W>, usize) {
    WORKSPACE.with_borrow_mut(|workspace| {
        instructions.run(Branching { rows, weights, candidates, spare, workspace })
    })
}

impl<'a, 'run> Tree<'a, 'run> {
    fn new(
        best: &'a Incumbent,
        race: &'a Race<'run>,
        instructions: Instructions,
        budget: usize,
    ) -> Self {
        let budget = isize::try_from(budget).unwrap_or(isize::MAX).into();
        Self { best, race, instructions, is_parallel: rayon::current_num_threads() > 1, budget }
    }

    fn search<const W: usize>(&self, matrix: &Matrix<W>) -> i128 {
        let names = Vec::from_iter(matrix.original.iter().map(|&v| v as u16));
        let weights =
            &Vec::from_iter(matrix.original.iter().map(|&v| self.best.rounded.weights[v]));
        let part = Part { view: View { rows: &matrix.rows, names: &names }, weights };
        let unsearched = self.visit(part, &matrix.all(), &Path { weight: 0, depth: 0, last: None });
        i128::from(unsearched) << self.best.rounded.shift
    }

    fn branches<const W: usize>(&self, part: Part<W>, candidates: &Bits<W>, spare: i64) -> Bits<W> {
        let (branches, work) =
            branching(self.instructions, (part.view.rows, part.weights), candidates, spare);
        if let Some(work) = self.race.count(work) {
            self.budget.fetch_sub(work as isize, Relaxed);
        }
        branches
    }

    /// Searches a node, and returns a bound on what was left unsearched, or 0.
    fn visit<const W: usize>(&self, part: Part<W>, candidates: &Bits<W>, path: &Path) -> i64 {
        if path.weight > self.best.threshold() {
            let steps = std::iter::successors(path.last, |(_, before)| before.last);
            self.best.offer(steps.map(|(name, _)| name.into()).collect());
        }
        let level = self.best.threshold().max(path.weight);
        let spare = if path.weight > self.best.threshold() { 0 } else { level - path.weight };
        let (branches, size) = (self.branches(part, candidates, spare), candidates.len());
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
        Part { view, weights: all }: Part<W>,
        [candidates, branches]: [&Bits<W>; 2],
        path: &Path,
        level: i64,
    ) -> i64 {
        let (mut rows, mut names, mut weights) =
            ([[Bits::<V>::EMPTY; 64]; V], [[0; 64]; V], [[0; 64]; V]);
        let (rows, names, weights) =
            (rows.as_flattened_mut(), names.as_flattened_mut(), weights.as_flattened_mut());
        weights.iter_mut().zip(candidates.iter()).for_each(|(weight, v)| *weight = all[v]);
        let (candidates, branches) =
            self.instructions.run(Narrowing { view, candidates, branches, rows, names });
        self.branch(Part { view: View { rows, names }, weights }, candidates, branches, path, level)
    }

    /// Searches a node in which every set that weighs more than `level` holds one of `branches`.
    fn branch<const W: usize>(
        &self,
        part: Part<W>,
        mut candidates: Bits<W>,
        mut branches: Bits<W>,
        path: &Path,
        mut level: i64,
    ) -> i64 {
        let mut unsearched = 0;
        while let Some(vertex) = branches.last() {
            if self.race.is_over() || self.budget.load(Relaxed) < 0 {
                let by_branches = level.saturating_add(cover_price(part, branches));
                return unsearched
                    .max(by_branches.min(path.weight + cover_price(part, candidates)));
            }
            if self.best.threshold() > level {
                level = self.best.threshold();
                branches = std::cmp::min_by_key(
                    branches,
                    self.branches(part, &candidates, level - path.weight),
                    Bits::len,
                );
                continue;
            }
            branches.remove(vertex);
            candidates.remove(vertex);
            let child = || {
                let (weight, last) =
                    (path.weight + part.weights[vertex], Some((part.view.names[vertex], path)));
                self.visit(
                    part,
                    &(candidates - part.view.rows[vertex]),
                    &Path { weight, depth: path.depth + 1, last },
                )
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
}

/// The price of a plain cover of some vertices, in which each clique costs as much as its heaviest vertex.
#[cold]
fn cover_price<const W: usize>(part: Part<W>, mut pool: Bits<W>) -> i64 {
    let cliques = std::iter::from_fn(|| {
        (!pool.is_empty()).then(|| crate::bits::take_clique(part.view.rows, &mut pool))
    });
    cliques.filter_map(|clique| clique.iter().map(|v| part.weights[v]).max()).sum()
}

#[cfg(test)]
mod tests {
    use super::super::Instance;
    use super::super::trials::{assert_optimal, optimum, samples, weighted};
    use super::*;
    use crate::search::trials::with_race;
    use crate::{generate, threads};

    /// The weight found and the bound.
    fn bare<const W: usize>(
        instance: &Instance,
        instructions: Instructions,
        threads: usize,
        budget: usize,
    ) -> [i128; 2] {
        let (best, matrix) =
            (Incumbent::above(&instance.weights, -1), Matrix::<W>::new(&instance.graph));
        let search = |race: &Race| Tree::new(&best, race, instructions, budget).search(&matrix);
        let unsearched =
            with_race(|race| threads::pool(threads, 0).unwrap().install(|| search(race))).0;
        crate::check::independent_set(&instance.graph, &best.set().unwrap()).unwrap();
        [best.weight(), unsearched.max(best.weight())]
    }

    #[test]
    fn no_set_beyond_the_spare_weight_avoids_the_branches() {
        for (at, instance) in samples().enumerate().filter(|it| it.1.weights[0] < 1 << 60) {
            let matrix =
                Matrix::<1>::in_order(&instance.graph, &Vec::from_iter(instance.graph.vertices()));
            let (weights, best) = (
                Vec::from_iter(instance.weights.iter().map(|&it| it as i64)),
                optimum(&instance) as i64,
            );
            let spares = [best, best - 1, best * 9 / 10, best * 3 / 4, best / 2];
            for (spare, instructions) in
                spares.into_iter().zip(Instructions::available().into_iter().cycle())
            {
                let (branches, _) =
                    branching(instructions, (&matrix.rows, &weights), &matrix.all(), spare);
                let rest = instance.induced(&Vec::from_iter((matrix.all() - branches).iter()));
                assert!(optimum(&rest) <= spare.into(), "graph {at}, spare {spare}");
            }
        }
    }

    #[test]
    fn it_matches_plain_recursion_in_the_chosen_order() {
        for (at, instance) in samples().enumerate() {
            let best = Incumbent::above(&instance.weights, -1);
            let order = Order::choose(&instance.graph, &best).vertices;
            assert_eq!(
                with_race(|race| search(&instance.graph, Some(&order), &best, race, usize::MAX))
                    .0
                    .0,
                0
            );
            assert_optimal(&instance, &best.set().unwrap(), at);
        }
    }

    #[test]
    fn instructions_widths_and_threads_agree_and_a_stopped_search_has_a_valid_bound() {
        for (at, (vertices, edges)) in
            [(128, 1500), (128, 3000), (150, 450), (250, 9000), (400, 45_000)]
                .into_iter()
                .enumerate()
        {
            let instance = weighted(generate::random(vertices, edges, 0).unwrap(), at);
            let [best, bound] = bare::<8>(&instance, Instructions::available()[0], 1, usize::MAX);
            assert_eq!(best, bound);
            for instructions in Instructions::available() {
                assert_eq!(bare::<32>(&instance, instructions, 4, usize::MAX), [best; 2]);
            }
            for (budget, threads) in [(0, 1), (1 << 16, 1), (1 << 16, 3)] {
                let [found, bound] = bare::<8>(&instance, Instructions::best(), threads, budget);
                assert!(found <= best && best <= bound, "{found} {best} {bound}");
            }
        }
    }
}
