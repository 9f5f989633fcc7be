//! Answers by looking at every vertex subset: the reference that exact methods are tested against.

use crate::Graph;

/// The optima of a small graph.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Optima {
    /// The independence number.
    pub alpha: usize,
    /// The maximum independent sets.
    pub sets: Vec<Vec<usize>>,
    /// The subsets whose 0-1 vectors maximise the fractional program (2.9).
    pub fractional: Vec<Vec<usize>>,
}

/// The optima of a graph, or `None` past 24 vertices.
pub fn optima(graph: &Graph) -> Option<Optima> {
    /// A multiple of every denominator, so that (2.9) is summed in whole numbers.
    const UNIT: u64 = 5_354_228_880;
    if graph.vertex_count() > 24 {
        return None;
    }
    let rows: Vec<u32> =
        graph.vertices().map(|u| graph.neighbors(u).map(|v| 1 << v).sum()).collect();
    let members = |subset: u32| graph.vertices().filter(move |v| subset >> v & 1 == 1);
    let maximizers = |value: &dyn Fn(u32) -> Option<u64>| {
        let subsets = || 0..1_u32 << rows.len();
        let best = subsets().map(value).max().flatten();
        subsets()
            .filter(|&s| value(s) == best)
            .map(|s| members(s).collect())
            .collect::<Vec<Vec<_>>>()
    };
    let sets =
        maximizers(&|s| members(s).all(|v| rows[v] & s == 0).then_some(s.count_ones().into()));
    let share = |s: u32, v: usize| UNIT / u64::from(1 + (rows[v] & s).count_ones());
    let fractional = maximizers(&|s| Some(members(s).map(|v| share(s, v)).sum()));
    Some(Optima { alpha: sets[0].len(), sets, fractional })
}

/// An independent set of the greatest weight, by a recursion with no bound, or `None` past 64 vertices.
pub fn heaviest_set(graph: &Graph, weights: &[i128]) -> Option<Vec<usize>> {
    fn within(rows: &[u64], weights: &[i128], left: u64) -> (i128, u64) {
        let vertices = (0..rows.len()).filter(|v| left >> v & 1 == 1);
        let Some(v) = vertices.max_by_key(|&v| (rows[v] & left).count_ones()) else {
            return (0, 0);
        };
        let (weight, set) = within(rows, weights, left & !(1 << v) & !rows[v]);
        let without = if rows[v] & left == 0 {
            (weight, set)
        } else {
            within(rows, weights, left & !(1 << v))
        };
        without.max((weight + weights[v], set | 1 << v))
    }
    let row = |u: usize| graph.neighbors(u).map(|v| 1 << v).sum();
    let rows = (graph.vertex_count() <= 64).then(|| Vec::from_iter(graph.vertices().map(row)))?;
    let set = within(&rows, weights, graph.vertices().map(|v| 1 << v).sum()).1;
    Some(graph.vertices().filter(|v| set >> v & 1 == 1).collect())
}
