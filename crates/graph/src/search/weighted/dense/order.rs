//! Chooses the order in which vertices are covered, by a sample of the tree that each of a few orders gives.

use super::super::incumbent::Incumbent;
use super::branching;
use crate::Graph;
use crate::bits::{Bits, Matrix, with_words};
use crate::lanes::{Instructions, Kernel, Lanes};
use crate::search::dense::order::{estimate, others};

pub struct Order {
    /// It leaves out some vertices that are in no set that beats the incumbent.
    pub vertices: Vec<usize>,
    /// An estimate of the work of its tree.
    pub work: f64,
}

impl Order {
    /// The order with the smallest tree for sets that beat the incumbent.
    pub fn choose(graph: &Graph, best: &Incumbent) -> Self {
        with_words!(graph.vertex_count(), W => choose::<W>(graph, best))
    }
}

fn choose<const W: usize>(graph: &Graph, best: &Incumbent) -> Order {
    let (weights, matrix) = (&best.rounded.weights, Matrix::<W>::new(graph));
    let all = matrix.all();
    let compatible =
        Vec::from_iter(graph.vertices().map(|v| all - Bits::of(graph.neighbors(v).chain([v]))));
    let matrices = others(&matrix)
        .map(|order| matrix.renumbered(&order))
        .into_iter()
        .chain([by_degeneracy(&compatible, best), matrix]);
    let sampled = matrices.map(|Matrix { rows, original: vertices }| {
        let weights = Vec::from_iter(vertices.iter().map(|&v| weights[v]));
        let branch = |candidates: &Bits<W>, spare: i64| {
            branching(Instructions::best(), (&rows, &weights), candidates, spare)
        };
        let work = estimate(&rows, best.threshold(), branch, |v| weights[v]);
        Order { vertices, work }
    });
    sampled.min_by(|a, b| a.work.total_cmp(&b.work)).expect("there are orders")
}

/// The adjacency matrix in a weighted degeneracy order. `compatible` is that of the complement.
///
/// Each place, from the last down, goes to the vertex whose sets can weigh least among those left. While that is no more than the
/// incumbent's weight, the vertex gets no place at all.
pub fn by_degeneracy<const W: usize>(compatible: &[Bits<W>], best: &Incumbent) -> Matrix<W> {
    Instructions::best().run(Peeling {
        compatible,
        weights: &best.rounded.weights,
        floor: best.threshold(),
    })
}

struct Peeling<'a, const W: usize> {
    compatible: &'a [Bits<W>],
    weights: &'a [i64],
    floor: i64,
}

impl<const W: usize> Kernel for Peeling<'_, W> {
    type Output = Matrix<W>;

    #[inline(always)]
    fn run<const LEVEL: u8>(self, _: Lanes<LEVEL>) -> Matrix<W> {
        let Self { compatible, weights, floor } = self;
        let total = |(row, own): (&Bits<W>, &i64)| row.iter().fold(*own, |sum, u| sum + weights[u]);
        let mut totals = Vec::from_iter(compatible.iter().zip(weights).map(total));
        let (mut original, mut left) = (Vec::new(), Bits::<W>::of(0..compatible.len()));
        for _ in compatible {
            let least = totals.iter().fold(i64::MAX, |least, &it| least.min(it));
            let chosen = totals
                .iter()
                .enumerate()
                .fold(0, |last, (at, &it)| last.max(if it == least { at } else { 0 }));
            left.remove(chosen);
            totals[chosen] = i64::MAX;
            (compatible[chosen] & left).iter().for_each(|u| totals[u] -= weights[chosen]);
            original.extend((least > floor || !original.is_empty()).then_some(chosen));
        }
        original.reverse();
        let (mut places, kept) = (vec![0; compatible.len()], Bits::of(original.iter().copied()));
        original.iter().enumerate().for_each(|(at, &v)| places[v] = at);
        let all = Bits::of(0..original.len());
        let row = |&v: &usize| {
            all - Bits::of((compatible[v] & kept).iter().chain([v]).map(|u| places[u]))
        };
        Matrix { rows: original.iter().map(row).collect(), original }
    }
}
