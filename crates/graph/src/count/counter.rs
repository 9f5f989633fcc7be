//! Counts the optima of one graph by branching, without visiting each.
//!
//! Covers by cliques prune the branches. What is left of the graph splits into components, whose
//! counts multiply and are remembered.

use std::collections::HashMap;

use fracopt_core::Limits;
use num_bigint::BigUint;

use super::Optima;
use crate::bits::{Bits, Matrix};
use crate::lanes::Instructions;
use crate::search::dense::Branching;

/// The bytes of remembered subgraphs at which all are forgotten.
pub const MEMORY: usize = 128 << 20;
/// Up to this average degree a subgraph tends to fall apart, so it is split at a vertex of
/// greatest degree and remembered.
const SPARSE_DEGREE: usize = 5;

/// The optima of a subgraph.
#[derive(Clone)]
pub struct Tally {
    /// Its independence number.
    pub size: usize,
    pub count: BigUint,
}

enum Known {
    Exactly(Tally),
    /// The independence number is less than this.
    Below(usize),
}

pub struct Counter<'a, const W: usize> {
    pub matrix: Matrix<W>,
    optima: Optima,
    limits: &'a Limits,
    known: HashMap<Bits<W>, Known>,
    instructions: Instructions,
    calls: usize,
    stopped: bool,
}

impl<'a, const W: usize> Counter<'a, W> {
    pub fn new(matrix: Matrix<W>, optima: Optima, limits: &'a Limits) -> Self {
        let (known, instructions) = (HashMap::new(), Instructions::best());
        Self { matrix, optima, limits, known, instructions, calls: 0, stopped: false }
    }

    /// Whether a limit cut the work short, which makes every tally since worthless.
    pub fn was_stopped(&self) -> bool {
        self.stopped
    }

    /// The optima within `pool`, or `None` if its independence number is less than `need`.
    pub fn tally(&mut self, pool: &Bits<W>, need: usize) -> Option<Tally> {
        self.calls += 1;
        self.stopped |= self.calls.is_multiple_of((1024 / (W * W)).max(1)) && self.limits.expired();
        if self.stopped || pool.is_empty() {
            return (need == 0 && !self.stopped).then(|| Tally { size: 0, count: 1_u8.into() });
        }
        let branches = self.branches(pool, need);
        if branches.is_empty() { None } else { self.split(pool, need, branches) }
    }

    /// Vertices, one of which is in every set of `need` or more.
    fn branches(&self, candidates: &Bits<W>, need: usize) -> Bits<W> {
        self.instructions
            .run(Branching { rows: &self.matrix.rows, candidates, spare: need.saturating_sub(1) })
            .0
    }

    fn split(&mut self, pool: &Bits<W>, need: usize, branches: Bits<W>) -> Option<Tally> {
        if self.matrix.component(pool) != *pool {
            return self.multiply_components(pool, need);
        }
        let (mut degrees, mut pivot, size) = (0, (0, 0), pool.len());
        for vertex in pool.iter() {
            let degree = (self.matrix.rows[vertex] & *pool).len();
            degrees += degree;
            pivot = pivot.max((degree, vertex));
            if degrees > SPARSE_DEGREE * size {
                return self.branch_on_cover(pool, need, branches);
            }
        }
        match self.known.get(pool) {
            Some(Known::Exactly(tally)) => return (tally.size >= need).then(|| tally.clone()),
            Some(Known::Below(size)) if *size <= need => return None,
            _ => {}
        }
        // Halving a near-tree leaves few distinct subgraphs, and most of them small.
        let is_near_tree = pool.len() > 32 && 10 * degrees <= 22 * pool.len();
        let pivot = if is_near_tree { self.centroid(pool) } else { pivot.1 };
        let mut rest = *pool;
        rest.remove(pivot);
        let with = self.holding(pivot, &rest, need);
        let without = self.tally(&rest, with.as_ref().map_or(need, |tally| tally.size));
        let tally = merge(with, without);
        if self.known.len() * size_of::<(Bits<W>, Known)>() > MEMORY {
            self.known.clear();
        }
        self.known.insert(*pool, tally.clone().map_or(Known::Below(need), Known::Exactly));
        tally
    }

    /// Counts the optima by the last vertex of `branches` that they hold. Every optimum holds one.
    fn branch_on_cover(
        &mut self,
        pool: &Bits<W>,
        mut need: usize,
        mut branches: Bits<W>,
    ) -> Option<Tally> {
        let (mut rest, mut total) = (*pool, None);
        while let Some(vertex) = branches.last() {
            branches.remove(vertex);
            rest.remove(vertex);
            total = merge(total, self.holding(vertex, &rest, need));
            if let Some(tally) = total.as_ref().filter(|tally| tally.size > need) {
                need = tally.size;
                branches = self.branches(&rest, need);
            }
        }
        total
    }

    fn multiply_components(&mut self, pool: &Bits<W>, need: usize) -> Option<Tally> {
        let (mut rest, mut parts) = (*pool, Vec::new());
        while !rest.is_empty() {
            let part = self.matrix.component(&rest);
            parts.push((self.matrix.cover(part).count(), part));
            rest = rest - part;
        }
        // Small parts go first: their exact sizes sharpen what the large ones need.
        parts.sort_by_key(|&(bound, _)| bound);
        let size = parts.iter().map(|(bound, _)| bound).sum();
        let mut total = Tally { size, count: 1_u8.into() };
        for (bound, part) in &parts {
            let others = total.size - bound;
            let tally = self.tally(part, need.saturating_sub(others))?;
            total = Tally { size: others + tally.size, count: total.count * tally.count };
        }
        Some(total)
    }

    /// A vertex that splits a spanning tree of the connected `pool` into parts of at most half.
    fn centroid(&self, pool: &Bits<W>) -> usize {
        // Each vertex in breadth-first order, with its parent's position and its subtree's size.
        let mut tree = Vec::from_iter(pool.first().map(|root| (root, 0, 1)));
        let (mut unseen, mut at) = (*pool - Bits::of(pool.first()), 0);
        while let Some(&(vertex, ..)) = tree.get(at) {
            let children = self.matrix.rows[vertex] & unseen;
            tree.extend(children.iter().map(|child| (child, at, 1)));
            (unseen, at) = (unseen - children, at + 1);
        }
        for at in (1..tree.len()).rev() {
            let (vertex, parent, size) = tree[at];
            if 2 * size > tree.len() {
                return vertex;
            }
            tree[parent].2 += size;
        }
        tree[0].0
    }

    /// The best selections that hold `vertex` and otherwise lie in `pool`.
    fn holding(&mut self, vertex: usize, pool: &Bits<W>, need: usize) -> Option<Tally> {
        let row = self.matrix.rows[vertex];
        let (rest, need) = (*pool - row, need.saturating_sub(1));
        let tally = match self.optima {
            Optima::Sets => self.tally(&rest, need),
            Optima::Fractional => self.with_companions(*pool & row, &rest, need),
        }?;
        Some(Tally { size: tally.size + 1, ..tally })
    }

    /// The ways to enlarge a clique by some of `companions` and then choose an optimum of `rest`
    /// that none of them touches.
    fn with_companions(
        &mut self,
        mut companions: Bits<W>,
        rest: &Bits<W>,
        need: usize,
    ) -> Option<Tally> {
        let mut total = self.tally(rest, need)?;
        // A companion that hinders no other choice doubles the count.
        let mut doublings = 0_usize;
        for vertex in companions.iter() {
            let row = self.matrix.rows[vertex];
            if (row & *rest).is_empty() && (companions - row).len() == 1 {
                companions.remove(vertex);
                doublings += 1;
            }
        }
        for vertex in companions.iter() {
            companions.remove(vertex);
            let row = self.matrix.rows[vertex];
            if let Some(more) = self.with_companions(companions & row, &(*rest - row), total.size) {
                total.count += more.count;
            }
        }
        total.count <<= doublings;
        Some(total)
    }
}

/// The optima of two disjoint families of selections together.
fn merge(first: Option<Tally>, second: Option<Tally>) -> Option<Tally> {
    match (first, second) {
        (Some(a), Some(b)) if a.size == b.size => Some(Tally { count: a.count + b.count, ..a }),
        (a, b) => a.into_iter().chain(b).max_by_key(|tally| tally.size),
    }
}
