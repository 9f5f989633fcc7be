//! The search on bitsets without weights. It first runs `tree` on a small budget, and then runs it to the end
//! with the vertices in the most promising `order`.

mod cover;
mod narrow;
pub mod order;
pub(super) mod tree;

pub use self::cover::Branching;
use self::tree::{Objective, Tree};
use super::incumbent::Incumbent;
use super::portfolio::Portfolio;
use crate::Graph;
use crate::bits::{Bits, Matrix, with_words};
use crate::lanes::Instructions;

/// The work after which a search starts again in a chosen order: a few milliseconds.
const FIRST_TRY: isize = 1 << 20;

/// Searches the portfolio's own graph, and returns a bound on what a limit left unsearched, or 0. It gives up
/// at once if it expects over `most_work`.
pub(super) fn search(graph: &Graph, most_work: f64, portfolio: &Portfolio) -> usize {
    with_words!(graph.vertex_count(), W => {
        let (matrix, instructions) = (Matrix::<W>::new(graph), Instructions::best());
        portfolio.allow(FIRST_TRY as usize / 4);
        let first = Tree::new(&portfolio.best, portfolio, instructions, FIRST_TRY).search(&matrix) as usize;
        portfolio.tighten(first);
        if portfolio.is_over() {
            return first;
        }
        // Sampling a deep tree of wide rows would take seconds.
        let (matrix, work) = if W <= 32 { order::choose(matrix, portfolio.best.size(), instructions) } else { (matrix, f64::INFINITY) };
        if work > most_work {
            return first;
        }
        portfolio.allow((work / 16.0) as usize);
        Tree::new(&portfolio.best, portfolio, instructions, isize::MAX).search(&matrix) as usize
    })
}

/// Searches one of many subgraphs against its own incumbent. It returns a bound as [`search`] does.
pub(super) fn search_part(graph: &Graph, best: &Incumbent, portfolio: &Portfolio) -> usize {
    with_words!(graph.vertex_count(), W => {
        Tree::new(best, portfolio, Instructions::best(), isize::MAX).search(&Matrix::<W>::new(graph)) as usize
    })
}

/// The work of a node with `size` candidates.
fn work_of<const W: usize>(size: usize) -> usize {
    (4 + size) * (2 + W.min(size.div_ceil(64)) + W / 16)
}

impl Objective for Incumbent {
    type Weight = ();

    fn value((): ()) -> i64 {
        1
    }

    fn weight_of(&self, _: usize) {}

    #[inline(always)]
    fn threshold(&self) -> i64 {
        self.size() as i64
    }

    fn offer(&self, set: Vec<usize>) {
        self.offer(set);
    }

    #[inline(always)]
    fn branches<const W: usize>(
        instructions: Instructions,
        (rows, _): (&[Bits<W>], &[()]),
        candidates: &Bits<W>,
        spare: i64,
    ) -> (Bits<W>, usize, usize) {
        let (branches, size) =
            instructions.run(Branching { rows, candidates, spare: spare as usize });
        (branches, size, work_of::<W>(size))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::trials::{alpha, samples, with_portfolio};
    use crate::{check, generate, threads};

    /// The size found, the bound and the nodes, with no reductions or local search to help.
    fn bare<const W: usize>(
        graph: &Graph,
        instructions: Instructions,
        threads: usize,
        budget: isize,
    ) -> (usize, usize, u64) {
        let (best, matrix, pool) =
            (Incumbent::above(0), Matrix::<W>::new(graph), threads::pool(threads, 0).unwrap());
        let search = |portfolio: &Portfolio| {
            (
                Tree::new(&best, portfolio, instructions, budget).search(&matrix) as usize,
                portfolio.end_slice(),
            )
                .0
        };
        let (unsearched, nodes) = with_portfolio(|portfolio| pool.install(|| search(portfolio)));
        let set = best.into_set().unwrap_or_default();
        check::independent_set(graph, &set).unwrap();
        (set.len(), unsearched.max(set.len()), nodes)
    }

    #[test]
    fn no_set_beyond_the_spare_size_avoids_the_branches() {
        for (at, graph) in samples().enumerate() {
            let (matrix, best) = (Matrix::<1>::new(&graph), alpha(&graph));
            for (spare, instructions) in
                (best.saturating_sub(3)..=best).zip(Instructions::available().into_iter().cycle())
            {
                let (branches, _) = instructions.run(Branching {
                    rows: &matrix.rows,
                    candidates: &matrix.all(),
                    spare,
                });
                let mut rest: Vec<usize> =
                    (matrix.all() - branches).iter().map(|v| matrix.original[v]).collect();
                rest.sort_unstable();
                assert!(alpha(&graph.induced(&rest)) <= spare, "graph {at}, spare {spare}");
            }
        }
    }

    #[test]
    fn it_matches_plain_recursion_in_every_order() {
        for (at, graph) in samples().enumerate() {
            let (alpha, matrix) = (alpha(&graph), Matrix::<2>::new(&graph));
            for order in order::others(&matrix).into_iter().chain([graph.vertices().collect()]) {
                let best = Incumbent::above(0);
                with_portfolio(|portfolio| {
                    Tree::new(&best, portfolio, Instructions::best(), isize::MAX)
                        .search(&matrix.renumbered(&order))
                });
                assert_eq!(best.size(), alpha, "graph {at}");
                check::independent_set(&graph, &best.into_set().unwrap()).unwrap();
            }
        }
    }

    #[test]
    fn instructions_widths_and_threads_agree() {
        for (vertices, edges) in [(128, 1500), (128, 3000), (150, 400), (250, 9000), (400, 45_000)]
        {
            let (graph, levels) =
                (generate::random(vertices, edges, 0).unwrap(), Instructions::available());
            let portable = bare::<8>(&graph, levels[0], 1, isize::MAX);
            for instructions in levels {
                assert_eq!(bare::<8>(&graph, instructions, 1, isize::MAX), portable);
                let (size, bound, _) = bare::<32>(&graph, instructions, 4, isize::MAX);
                assert_eq!((size, bound), (portable.0, portable.1));
            }
        }
    }

    #[test]
    fn a_stopped_search_has_a_valid_bound() {
        let graph = generate::random(150, 2500, 3).unwrap();
        let (alpha, ..) = bare::<4>(&graph, Instructions::best(), 1, isize::MAX);
        for (budget, threads) in [(-1, 1), (1 << 16, 1), (1 << 16, 3), (1 << 18, 2)] {
            let (size, bound, _) = bare::<4>(&graph, Instructions::best(), threads, budget);
            assert!(size <= alpha && alpha <= bound && size < bound, "{size} {alpha} {bound}");
        }
    }
}
