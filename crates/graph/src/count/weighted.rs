//! Counts the independent sets of the greatest weight by branching, without visiting each.
//!
//! An independent set has at most one vertex of a clique, so the heaviest vertices of a cover by cliques bound its
//! weight, and that prunes the branches. What is left of the graph splits into components, whose counts multiply and
//! are remembered.

use std::cmp::Reverse;
use std::collections::HashMap;

use fracopt_core::Limits;
use num_bigint::BigUint;
use rayon::prelude::*;

use super::counter::MEMORY;
use super::{Component, split, stack_for};
use crate::bits::{Bits, Matrix, with_words};
use crate::{Error, Graph, threads};

/// The number of independent sets that weigh as much as `best_set`, or `None` if the time ran out.
///
/// The weights must be positive, and `best_set` must be an independent set of the greatest weight.
pub fn count_weighted(
    graph: &Graph,
    weights: &[i128],
    best_set: &[usize],
    threads: usize,
    limits: &Limits,
) -> Result<Option<BigUint>, Error> {
    let (_, components) = split(graph, best_set)?;
    let mut chosen = vec![0; weights.len()];
    best_set.iter().for_each(|&v| chosen[v] = weights[v]);
    let of = |Component { vertices, graph, .. }: &Component| {
        let mut order = Vec::from_iter(graph.vertices());
        order.sort_by_key(|&v| Reverse(weights[vertices[v]]));
        let weights = Vec::from_iter(order.iter().map(|&v| weights[vertices[v]]));
        with_words!(vertices.len(), W => {
            let matrix = Matrix::<W>::in_order(graph, &order);
            let (all, known) = (matrix.all(), HashMap::new());
            let mut counter = Counter { matrix, weights, limits, known, stopped: false };
            let tally = counter.tally(all, vertices.iter().map(|&v| chosen[v]).sum());
            tally.filter(|_| !counter.stopped).map(|tally| tally.count)
        })
    };
    let pool = threads::pool(threads.min(components.len()), stack_for(&components))?;
    Ok(pool
        .install(|| components.par_iter().map(of).try_reduce(|| 1_u8.into(), |a, b| Some(a * b))))
}

/// The greatest weight of an independent set in a subgraph, and how many sets have it.
#[derive(Clone)]
struct Tally {
    weight: i128,
    count: BigUint,
}

struct Counter<'a, const W: usize> {
    /// Its vertices come heaviest first.
    matrix: Matrix<W>,
    weights: Vec<i128>,
    limits: &'a Limits,
    /// For a connected subgraph, its tally or a weight that no set in it reaches.
    known: HashMap<Bits<W>, Result<Tally, i128>>,
    stopped: bool,
}

impl<const W: usize> Counter<'_, W> {
    /// The best sets within `pool`, or `None` if they weigh less than `need`.
    fn tally(&mut self, mut pool: Bits<W>, need: i128) -> Option<Tally> {
        let mut parts = Vec::new();
        while !pool.is_empty() {
            let part = self.matrix.component(&pool);
            parts.push((self.bound(part), part));
            pool = pool - part;
        }
        // Small parts go first: their exact weights sharpen what the large ones need.
        parts.sort_by_key(|(_, part)| part.len());
        let mut total = Tally { weight: parts.iter().map(|it| it.0).sum(), count: 1_u8.into() };
        if total.weight < need {
            return None;
        }
        for (bound, part) in parts {
            let others = total.weight - bound;
            let tally = self.branch(part, need - others)?;
            total = Tally { weight: others + tally.weight, count: total.count * tally.count };
        }
        Some(total)
    }

    /// A weight that no set within `pool` exceeds. A clique is as heavy as its lightest vertex, and the other vertices
    /// keep the rest of their weight for later cliques.
    fn bound(&self, mut pool: Bits<W>) -> i128 {
        let (mut left, mut total) = (self.weights.clone(), 0);
        while let Some(clique) = self.matrix.cover(pool).next() {
            let least = clique.iter().map(|v| left[v]).min().unwrap_or(0);
            for vertex in clique.iter() {
                left[vertex] -= least;
                if left[vertex] == 0 {
                    pool.remove(vertex);
                }
            }
            total += least;
        }
        total
    }

    /// [`Counter::tally`] for a connected `pool`. It branches on a vertex of greatest degree.
    fn branch(&mut self, pool: Bits<W>, need: i128) -> Option<Tally> {
        match self.known.get(&pool) {
            Some(Ok(tally)) => return (tally.weight >= need).then(|| tally.clone()),
            Some(Err(unreached)) if *unreached <= need => return None,
            _ => self.stopped |= self.limits.expired(),
        }
        let degree = |&v: &usize| (self.matrix.rows[v] & pool).len();
        let pivot = pool.iter().max_by_key(degree).filter(|_| !self.stopped)?;
        let (rest, own) = (pool - Bits::of([pivot]), self.weights[pivot]);
        let with = self.tally(rest - self.matrix.rows[pivot], need - own);
        let with = with.map(|tally| Tally { weight: tally.weight + own, ..tally });
        let without = self.tally(rest, with.as_ref().map_or(need, |tally| tally.weight));
        let tally = match (with, without) {
            (Some(a), Some(b)) if a.weight == b.weight => {
                Some(Tally { count: a.count + b.count, ..a })
            }
            (with, without) => without.or(with),
        };
        if self.known.len() * size_of::<(Bits<W>, Tally)>() > MEMORY {
            self.known.clear();
        }
        self.known.insert(pool, tally.clone().ok_or(need));
        tally
    }
}
