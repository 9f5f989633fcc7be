//! All maximal cliques, by Bron and Kerbosch's search with Tomita's pivots.
//!
//! Each maximal clique is found at its first vertex in a degeneracy order (Eppstein, Löffler and Strash, 2010). That vertex's later
//! neighbours are the candidates, and are few enough for bitsets. Its earlier ones only show that a clique is not maximal. The
//! memory does not depend on the number of cliques.

use std::ops::ControlFlow::{self, Break, Continue};

use fracopt_core::Limits;
use num_bigint::BigUint;
use rayon::prelude::*;

use crate::bits::{self, Bits, with_words};
use crate::lanes::{Instructions, Kernel, Lanes};
use crate::search::sparse_clique::{degeneracy_order, later_neighbors};
use crate::{Error, Graph, threads};

/// The search recurses once for each vertex of a clique. Only the part that it reaches takes memory.
const STACK: usize = 256 << 20;
/// The limits are looked at once in this many nodes.
const PACE: u64 = 1 << 12;

/// The number of maximal cliques, unless a limit stops the count.
pub fn count_cliques(graph: &Graph, threads: usize, limits: &Limits) -> Result<Option<u64>, Error> {
    let ordered = Ordered::of(graph)?;
    Ok(threads::pool(threads, STACK)?.install(|| ordered.count(limits)))
}

/// The number of maximal independent sets, which is the product of those of the components, unless a limit stops the count.
pub fn count_independent_sets(
    graph: &Graph,
    threads: usize,
    limits: &Limits,
) -> Result<Option<BigUint>, Error> {
    let (pool, mut product) = (threads::pool(threads, STACK)?, BigUint::from(1_u8));
    for vertices in graph.components().filter(|it| it.len() > 1) {
        let complement = graph.induced(&vertices).complement()?;
        let ordered = Ordered::of(&complement)?;
        let Some(count) = pool.install(|| ordered.count(limits)) else { return Ok(None) };
        product *= count;
    }
    Ok(Some(product))
}

/// Passes each maximal clique to `visit`, in no set order. It tells whether it reached the last before `visit` or a limit stopped it.
pub fn list_cliques(
    graph: &Graph,
    limits: &Limits,
    mut visit: impl FnMut(&[usize]) -> ControlFlow<()> + Send,
) -> Result<bool, Error> {
    if graph.vertex_count() == 0 {
        return Ok(visit(&[]).is_continue());
    }
    let (ordered, mut places) = (Ordered::of(graph)?, vec![u32::MAX; graph.vertex_count()]);
    let mut search = |first| ordered.search(first, &mut places, limits, Some(&mut visit)).is_some();
    Ok(threads::pool(1, STACK)?.install(|| ordered.order.iter().all(|&first| search(first))))
}

type Visit<'a> = &'a mut dyn FnMut(&[usize]) -> ControlFlow<()>;

struct Ordered<'a> {
    graph: &'a Graph,
    order: Vec<usize>,
    later: Vec<Vec<usize>>,
    instructions: Instructions,
}

impl<'a> Ordered<'a> {
    fn of(graph: &'a Graph) -> Result<Self, Error> {
        let order = degeneracy_order(graph);
        let later = later_neighbors(graph, &order);
        if later.iter().any(|it| it.len() > bits::MAX_VERTICES) {
            let cause = format!(
                "over {} vertices can each join one vertex's maximal sets",
                bits::MAX_VERTICES
            );
            return Err(Error::TooLarge(cause));
        }
        Ok(Self { graph, order, later, instructions: Instructions::best() })
    }

    fn count(&self, limits: &Limits) -> Option<u64> {
        let places = || vec![u32::MAX; self.order.len()];
        let shares = self.order.par_iter().with_min_len(self.order.len() / 256 + 1);
        let counts =
            shares.map_init(places, |places, &first| self.search(first, places, limits, None));
        // The one maximal clique of no vertices is empty.
        counts.sum::<Option<u64>>().map(|count| count.max(1))
    }

    /// Counts and visits the cliques whose first vertex is `first`. `places` is all `u32::MAX` before and after.
    fn search(
        &self,
        first: usize,
        places: &mut [u32],
        limits: &Limits,
        visit: Option<Visit>,
    ) -> Option<u64> {
        let candidates = &self.later[first];
        (!limits.expired()).then_some(())?;
        with_words!(candidates.len(), W => {
            let others = self.graph.neighbors(first).filter(|_| !candidates.is_empty());
            let rows = bits::induced_rows::<W>(candidates, others, &self.later, places);
            let mut search = Search {
                excluded: (candidates.len() as u32..rows.len() as u32).collect(),
                rows: &rows,
                names: candidates,
                clique: vec![first],
                count: 0,
                nodes: 0,
                instructions: self.instructions,
                limits,
                visit,
            };
            // An earlier neighbour with no candidate beside it has no row, but still rules out the clique of `first` alone.
            let is_dominated = candidates.is_empty() && self.graph.degree(first) > 0;
            (is_dominated || search.grow(Bits::of(0..candidates.len()), 0).is_continue()).then_some(search.count)
        })
    }
}

struct Search<'a, 'visit, const W: usize> {
    rows: &'a [Bits<W>],
    /// The graph's own number of each candidate.
    names: &'a [usize],
    /// For each node of the path in turn, the rows of the vertices that fit its clique and may not join it.
    excluded: Vec<u32>,
    clique: Vec<usize>,
    count: u64,
    nodes: u64,
    instructions: Instructions,
    limits: &'a Limits,
    visit: Option<Visit<'visit>>,
}

impl<const W: usize> Search<'_, '_, W> {
    /// Finds the maximal cliques that add some of `candidates`. The node's excluded vertices start at `start`.
    fn grow(&mut self, mut candidates: Bits<W>, start: usize) -> ControlFlow<()> {
        self.nodes += 1;
        if self.nodes.is_multiple_of(PACE) && self.limits.expired() {
            return Break(());
        }
        if candidates.is_empty() {
            return if self.excluded.len() == start { self.found() } else { Continue(()) };
        }
        let pivot = self.instructions.run(Pivot {
            rows: self.rows,
            candidates: &candidates,
            excluded: &self.excluded[start..],
        });
        for vertex in (candidates - self.rows[pivot]).iter() {
            let (end, rest) = (self.excluded.len(), candidates & self.rows[vertex]);
            // This filter is branch-free: it copies every vertex, and advances only past those that fit.
            self.excluded.resize(2 * end - start, 0);
            let mut kept = end;
            for at in start..end {
                let other = self.excluded[at];
                self.excluded[kept] = other;
                kept += usize::from(self.rows[other as usize].contains(vertex));
            }
            self.excluded.truncate(kept);
            self.clique.push(self.names[vertex]);
            self.grow(rest, end)?;
            self.clique.pop();
            self.excluded.truncate(end);
            self.excluded.push(vertex as u32);
            candidates.remove(vertex);
        }
        Continue(())
    }

    fn found(&mut self) -> ControlFlow<()> {
        self.count += 1;
        self.visit.as_mut().map_or(Continue(()), |visit| visit(&self.clique))
    }
}

/// Finds the vertex that is adjacent to the most candidates. Every maximal clique adds one that is not its neighbour.
struct Pivot<'a, const W: usize> {
    rows: &'a [Bits<W>],
    candidates: &'a Bits<W>,
    excluded: &'a [u32],
}

impl<const W: usize> Kernel for Pivot<'_, W> {
    type Output = usize;

    #[inline(always)]
    fn run<const LEVEL: u8>(self, _: Lanes<LEVEL>) -> usize {
        let mut best = 0_u64;
        let mut offer = |v: usize| {
            best = best.max(((self.rows[v] & *self.candidates).len() as u64) << 32 | v as u64)
        };
        self.excluded.iter().for_each(|&v| offer(v as usize));
        self.candidates.iter().for_each(offer);
        best as u32 as usize
    }
}
