//! Steps through the optima of one graph, asking the counter which branches hold any.

use fracopt_core::Limits;

use super::Optima;
use super::counter::Counter;
use crate::bits::{Bits, Matrix};

/// A position among the optima of one graph.
pub trait Cursor {
    /// Moves to the first optimum. It fails only at a limit.
    fn rewind(&mut self) -> bool;
    /// Moves to the next optimum, if there is one.
    fn advance(&mut self) -> bool;
    /// The optimum that the last successful move reached.
    fn current(&self) -> &[usize];
    /// Whether a limit cut the work short.
    fn was_stopped(&self) -> bool;
}

/// The optima that start with `chosen[..depth]`, add some of `companions` to the last clique, and
/// take `need` more cliques from `pool`.
#[derive(Clone, Copy)]
struct State<const W: usize> {
    depth: usize,
    companions: Bits<W>,
    pool: Bits<W>,
    need: usize,
}

pub struct Lister<'a, const W: usize> {
    counter: Counter<'a, W>,
    optima: Optima,
    alpha: usize,
    chosen: Vec<usize>,
    pending: Vec<State<W>>,
}

impl<'a, const W: usize> Lister<'a, W> {
    pub fn new(matrix: Matrix<W>, alpha: usize, optima: Optima, limits: &'a Limits) -> Self {
        // A branch holds an optimum of either kind exactly when it holds a maximum set.
        let counter = Counter::new(matrix, Optima::Sets, limits);
        Self { counter, optima, alpha, chosen: Vec::new(), pending: Vec::new() }
    }

    /// The last vertex of a greedy cover of the pool, unless the cover is too small for the need.
    fn branching_vertex(&self, state: &State<W>) -> Option<usize> {
        let (cliques, last) = (1..).zip(self.counter.matrix.cover(state.pool)).last()?;
        last.first().filter(|_| cliques >= state.need)
    }
}

impl<const W: usize> Cursor for Lister<'_, W> {
    fn rewind(&mut self) -> bool {
        let pool = self.counter.matrix.all();
        self.pending = vec![State { depth: 0, companions: Bits::EMPTY, pool, need: self.alpha }];
        self.advance()
    }

    fn advance(&mut self) -> bool {
        while let Some(mut without) = self.pending.pop().filter(|_| !self.was_stopped()) {
            self.chosen.truncate(without.depth);
            let companion = without.companions.first();
            if companion.is_none() && without.need == 0 {
                return true;
            }
            let Some(vertex) = companion.or_else(|| self.branching_vertex(&without)) else {
                continue;
            };
            without.companions.remove(vertex);
            without.pool.remove(vertex);
            self.pending.push(without);

            let row = self.counter.matrix.rows[vertex];
            let (companions, need) = match (companion, self.optima) {
                (Some(_), _) => (without.companions & row, without.need),
                (None, Optima::Fractional) => (without.pool & row, without.need - 1),
                (None, Optima::Sets) => (Bits::EMPTY, without.need - 1),
            };
            let with =
                State { depth: without.depth + 1, companions, pool: without.pool - row, need };
            if self.counter.tally(&with.pool, need).is_some() {
                self.chosen.push(self.counter.matrix.original[vertex]);
                self.pending.push(with);
            }
        }
        false
    }

    fn current(&self) -> &[usize] {
        &self.chosen
    }

    fn was_stopped(&self) -> bool {
        self.counter.was_stopped()
    }
}
