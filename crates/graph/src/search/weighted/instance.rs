//! A graph with its weights.

use std::cmp::Reverse;

use crate::Graph;

#[derive(Clone, Debug)]
pub struct Instance {
    pub graph: Graph,
    /// They are positive.
    pub weights: Vec<i128>,
}

/// Weights rounded up to multiples of `2^shift` and counted in those, so that their total fits a machine word. A bound in them is
/// a bound in the exact ones. Nothing is rounded while the total is below `2^61`.
pub struct Rounded {
    pub weights: Vec<i64>,
    pub shift: u32,
}

impl Rounded {
    pub fn of(weights: &[i128]) -> Self {
        let shift = weights.iter().sum::<i128>().max(1).ilog2().saturating_sub(60);
        Self { weights: weights.iter().map(|it| ((it - 1) >> shift) as i64 + 1).collect(), shift }
    }
}

impl Instance {
    pub fn len(&self) -> usize {
        self.weights.len()
    }

    /// The work of one pass over it.
    pub fn sweep(&self) -> usize {
        self.len() + 2 * self.graph.edge_count()
    }

    pub fn weight_of(&self, set: &[usize]) -> i128 {
        set.iter().map(|&v| self.weights[v]).sum()
    }

    /// The part on `vertices`, which must rise.
    pub fn induced(&self, vertices: &[usize]) -> Self {
        let weights = vertices.iter().map(|&v| self.weights[v]).collect();
        Self { graph: self.graph.induced(vertices), weights }
    }

    /// The connected components with their vertices, the smallest first.
    pub fn components(&self) -> Vec<(Self, Vec<usize>)> {
        let mut parts = Vec::from_iter(self.graph.components().map(|it| (self.induced(&it), it)));
        parts.sort_by_key(|part| part.1.len());
        parts
    }

    /// The independent set that takes each of some vertices in turn, unless it has taken a neighbour.
    pub fn greedy(&self, order: impl IntoIterator<Item = usize>) -> Vec<usize> {
        crate::heuristics::take_in_order(&self.graph, order)
    }

    /// The vertices by falling share of the weight of their closed neighbourhoods.
    pub fn by_share(&self) -> Vec<usize> {
        let weights = Vec::from_iter(self.weights.iter().map(|&it| it as f64));
        let share = |v: usize| {
            weights[v] / self.graph.neighbors(v).fold(weights[v], |sum, u| sum + weights[u])
        };
        let mut order = Vec::from_iter(self.graph.vertices());
        order.sort_by_cached_key(|&v| Reverse(share(v).to_bits()));
        order
    }

    /// A bound from a greedy cover by cliques, each of which takes the same weight off all its vertices. The vertices of least
    /// degree go first, since they have the fewest cliques to choose from.
    pub fn cover_bound(&self) -> i128 {
        let (graph, mut left, mut total) = (&self.graph, self.weights.clone(), 0);
        let (mut order, mut fits, mut clique) =
            (Vec::from_iter(graph.vertices()), Vec::new(), Vec::new());
        order.sort_by_key(|&v| (graph.degree(v), self.weights[v]));
        for v in order {
            // A vertex's last clique takes all that is left of it, which keeps the work near a sweep.
            for rounds_left in (0..4).rev() {
                if left[v] == 0 {
                    break;
                }
                fits.extend(graph.neighbors(v).filter(|&u| left[u] > 0));
                fits.sort_by_key(|&u| left[u]);
                while let Some(u) = fits.pop() {
                    clique.push(u);
                    fits.retain(|&other| graph.has_edge(u, other));
                }
                let heaviest = clique.first().filter(|_| rounds_left > 0).map(|&u| left[u]);
                let taken = heaviest.map_or(left[v], |it| it.min(left[v]));
                clique.drain(..).chain([v]).for_each(|u| left[u] = (left[u] - taken).max(0));
                total += taken;
            }
        }
        total
    }
}

#[cfg(test)]
mod tests {
    use super::super::trials::{optimum, samples};

    #[test]
    fn a_greedy_set_and_a_greedy_cover_enclose_the_optimum() {
        for (at, instance) in samples().enumerate() {
            let (set, best) = (instance.greedy(instance.by_share()), optimum(&instance));
            crate::check::independent_set(&instance.graph, &set).unwrap();
            assert!(
                instance.weight_of(&set) <= best && best <= instance.cover_bound(),
                "graph {at}"
            );
        }
    }
}
