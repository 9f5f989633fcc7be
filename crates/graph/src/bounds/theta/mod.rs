//! Lovasz's theta (2.20).
//!
//! The semidefinite program maximises `<J, X>` with `trace X = 1` and `X` zero on the edges. Its
//! dual minimises the largest eigenvalue of `J - Y`, over symmetric `Y` that are zero off the
//! edges. The methods here only propose `Y`. The bound is that eigenvalue, so it holds however
//! inexact they are.

mod interior_point;
mod splitting;

use faer::Mat;
use fracopt_core::Limits;

use super::{Estimate, dense_components, eigenvalue_ceiling};
use crate::{Error, Graph};

/// The interior point method factors a matrix with a row for each edge. Past this many edges, and
/// this many for each vertex, the splitting method is quicker or the only one that fits in memory.
const FEW_EDGES: usize = 2000;
const FEW_EDGES_PER_VERTEX: usize = 10;
const MAX_FACTORED_EDGES: usize = 8000;
/// The cost of one factorisation on a core of 30 GFlop/s.
const SECONDS_PER_CUBED_EDGE: f64 = 1e-11;

/// An upper bound on theta, and so on the independence number, summed over the components.
pub fn theta(graph: &Graph, limits: &Limits) -> Result<Estimate, Error> {
    let isolated = graph.vertices().filter(|&v| graph.degree(v) == 0).count();
    let mut total = Estimate { value: isolated as f64, converged: true };
    for part in dense_components(graph)? {
        let program = Program::new(&part);
        let few = (FEW_EDGES_PER_VERTEX * program.size).clamp(FEW_EDGES, MAX_FACTORED_EDGES);
        // A factorisation cannot be interrupted, so it must fit several times into the time left.
        let seconds = (program.edges.len() as f64).powi(3) * SECONDS_PER_CUBED_EDGE;
        let fits = limits.remaining().is_none_or(|time| time.as_secs_f64() > 4.0 * seconds);
        let method = if program.edges.len() <= few && fits {
            interior_point::solve
        } else {
            splitting::solve
        };
        let estimate = method(&program, limits);
        total.value = (total.value + estimate.value).next_up();
        total.converged &= estimate.converged;
    }
    Ok(total)
}

/// The constraints: number 0 is the trace, and number `1 + e` is edge `e`.
struct Program {
    size: usize,
    edges: Vec<(usize, usize)>,
}

impl Program {
    fn new(graph: &Graph) -> Self {
        Self { size: graph.vertex_count(), edges: graph.edges().collect() }
    }

    /// The left sides of the constraints at a matrix.
    fn apply(&self, x: &Mat<f64>) -> Vec<f64> {
        let trace = (0..self.size).map(|v| x[(v, v)]).sum();
        [trace].into_iter().chain(self.edges.iter().map(|&(u, v)| x[(u, v)] + x[(v, u)])).collect()
    }

    /// The sum of the constraints' matrices, weighted by `y`.
    fn combine(&self, y: &[f64]) -> Mat<f64> {
        let mut sum = Mat::zeros(self.size, self.size);
        (0..self.size).for_each(|v| sum[(v, v)] = y[0]);
        self.edges
            .iter()
            .zip(&y[1..])
            .for_each(|(&(u, v), &y)| (sum[(u, v)], sum[(v, u)]) = (y, y));
        sum
    }

    fn ones(&self) -> Mat<f64> {
        Mat::ones(self.size, self.size)
    }

    /// The bound that the multipliers of the edges prove.
    fn certified(&self, y: &[f64]) -> f64 {
        let mut matrix = self.ones() - self.combine(y);
        (0..self.size).for_each(|v| matrix[(v, v)] = 1.0);
        eigenvalue_ceiling(&matrix).min(self.size as f64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generate;

    #[test]
    fn both_methods_reach_known_values_from_above() {
        let known =
            [("cycle.5", 5_f64.sqrt()), ("cycle.8", 4.0), ("petersen", 4.0), ("1dc.64", 10.0)];
        for (name, exact) in known {
            let program = Program::new(&generate::by_name(name, 0).unwrap());
            for method in [interior_point::solve, splitting::solve] {
                let Estimate { value, converged } = method(&program, &Limits::default());
                assert!(converged && exact <= value && value < exact + 1e-5, "{name}: {value}");
            }
        }
    }

    #[test]
    fn both_methods_agree_on_random_graphs() {
        for seed in 0..8 {
            let program =
                Program::new(&generate::random(30, 60 + 45 * seed as usize, seed).unwrap());
            let [a, b] =
                [interior_point::solve, splitting::solve].map(|m| m(&program, &Limits::default()));
            assert!((a.value - b.value).abs() < 1e-5 * a.value, "seed {seed}: {a:?} {b:?}");
        }
    }
}
