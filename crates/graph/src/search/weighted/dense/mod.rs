//! The search on bitsets with weights. Its bounds use the rounded weights, and only the incumbent compares exact ones.

mod cover;
mod order;

use std::cell::RefCell;

use self::cover::{Branching, Workspace};
pub use self::order::{Order, by_degeneracy};
use super::incumbent::Incumbent;
use crate::Graph;
use crate::bits::{Bits, Matrix, with_words};
use crate::lanes::Instructions;
use crate::search::dense::tree::{Objective, Tree};
use crate::search::portfolio::Portfolio;

thread_local! {
    static WORKSPACE: RefCell<Workspace> = RefCell::default();
}

/// Searches a graph with its vertices in some order, or else in a degeneracy order, for about `budget` work. It returns a bound on what is left unsearched,
/// or 0, and the work done.
pub fn search(
    graph: &Graph,
    order: Option<&[usize]>,
    best: &Incumbent,
    portfolio: &Portfolio,
    budget: usize,
) -> (i128, usize) {
    with_words!(order.map_or(graph.vertex_count(), <[usize]>::len), W => {
        let matrix = order.map_or_else(|| Matrix::<W>::new(graph), |order| Matrix::in_order(graph, order));
        search_matrix(&matrix, best, portfolio, budget)
    })
}

/// Like [`search`], for a graph that is given as a matrix.
pub fn search_matrix<const W: usize>(
    matrix: &Matrix<W>,
    best: &Incumbent,
    portfolio: &Portfolio,
    budget: usize,
) -> (i128, usize) {
    let budget = isize::try_from(budget).unwrap_or(isize::MAX);
    let tree = Tree::new(best, portfolio, Instructions::best(), budget);
    (
        i128::from(tree.search(matrix)) << best.rounded.shift,
        budget.abs_diff(tree.budget.into_inner()),
    )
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

impl Objective for Incumbent<'_> {
    type Weight = i64;

    fn value(weight: i64) -> i64 {
        weight
    }

    fn weight_of(&self, vertex: usize) -> i64 {
        self.rounded.weights[vertex]
    }

    #[inline(always)]
    fn threshold(&self) -> i64 {
        self.threshold()
    }

    fn offer(&self, set: Vec<usize>) {
        self.offer(set);
    }

    #[inline(always)]
    fn branches<const W: usize>(
        instructions: Instructions,
        graph: (&[Bits<W>], &[i64]),
        candidates: &Bits<W>,
        spare: i64,
    ) -> (Bits<W>, usize, usize) {
        let (branches, work) = branching(instructions, graph, candidates, spare);
        (branches, candidates.len(), work)
    }
}

#[cfg(test)]
mod tests {
    use super::super::Instance;
    use super::super::trials::{assert_optimal, optimum, samples, weighted};
    use super::*;
    use crate::search::trials::with_portfolio;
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
        let search = |portfolio: &Portfolio| {
            i128::from(
                Tree::new(&best, portfolio, instructions, budget.try_into().unwrap_or(isize::MAX))
                    .search(&matrix),
            ) << best.rounded.shift
        };
        let unsearched = with_portfolio(|portfolio| {
            threads::pool(threads, 0).unwrap().install(|| search(portfolio))
        })
        .0;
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
                with_portfolio(|portfolio| search(
                    &instance.graph,
                    Some(&order),
                    &best,
                    portfolio,
                    usize::MAX
                ))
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
