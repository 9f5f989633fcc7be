//! Reductions that shrink a weighted graph and preserve some heaviest independent set.

mod edge_lp;
mod remainder;
mod rules;
mod struction;

use fracopt_core::Limits;

pub use self::edge_lp::EdgeLp;
use self::remainder::{Choice, Remainder};
use super::Instance;
use crate::Graph;

/// The edge LP is solved only for graphs of at most this mean degree. In denser ones it decides nothing.
const MAX_LP_DEGREE: usize = 24;

/// The reduced graph, and what is needed to lift its sets to the original graph.
pub struct Kernel {
    pub instance: Instance,
    /// The weight that lifting adds to a set.
    pub gain: i128,
    /// For each vertex of `instance`, its number among the original and the new vertices.
    ids: Vec<usize>,
    choices: Vec<Choice>,
    /// The number of original vertices, and of all.
    counts: [usize; 2],
}

impl Kernel {
    fn of(
        (instance, ids): (Instance, Vec<usize>),
        remainder: Remainder,
        original_count: usize,
    ) -> Self {
        let counts = [original_count, remainder.count()];
        Self { instance, gain: remainder.gain, ids, choices: remainder.choices, counts }
    }

    /// Lifts an independent set of the kernel to the original graph.
    pub fn lift(&self, set: &[usize]) -> Vec<usize> {
        let mut in_set = vec![false; self.counts[1]];
        set.iter().for_each(|&v| in_set[self.ids[v]] = true);
        for Choice { options, otherwise } in self.choices.iter().rev() {
            let taken = options.iter().find(|option| in_set[option.0 as usize]);
            let gained = taken.map_or(otherwise.as_slice(), |option| &option.1);
            gained.iter().for_each(|&v| in_set[v as usize] = true);
        }
        (0..self.counts[0]).filter(|&v| in_set[v]).collect()
    }
}

/// Applies the local rules and the edge LP, until none applies or the time is up.
pub fn reduce(graph: &Graph, weights: &[i128], limits: &Limits) -> Kernel {
    let mut remainder = Remainder::of(graph, weights);
    loop {
        rules::apply(&mut remainder, rules::ALL, limits);
        let (left, ids) = remainder.instance();
        let is_sparse = 2 * left.graph.edge_count() <= MAX_LP_DEGREE * left.len();
        let ones = if is_sparse { EdgeLp::solve(&left, limits).ones } else { Vec::new() };
        if ones.is_empty() {
            return Kernel::of((left, ids), remainder, weights.len());
        }
        // Some heaviest set holds the ones of the edge LP (Nemhauser and Trotter, 1975).
        ones.into_iter().for_each(|v| remainder.take(ids[v] as u32));
    }
}

/// Applies the local rules alone, which is quicker.
pub fn reduce_locally(instance: &Instance, limits: &Limits) -> Kernel {
    let mut remainder = Remainder::of(&instance.graph, &instance.weights);
    rules::apply(&mut remainder, rules::ALL, limits);
    Kernel::of(remainder.instance(), remainder, instance.len())
}

#[cfg(test)]
mod tests {
    use super::super::trials::{assert_optimal, heaviest_set, samples, weighted};
    use super::*;
    use crate::generate;

    fn check(instance: &Instance, kernel: &Kernel, at: usize) {
        let set = heaviest_set(&kernel.instance);
        assert_optimal(instance, &kernel.lift(&set), at);
        assert_eq!(
            instance.weight_of(&kernel.lift(&set)),
            kernel.gain + kernel.instance.weight_of(&set)
        );
        // A search that is stopped lifts a worse set, which must gain as much.
        for poor in [Vec::new(), kernel.instance.greedy(0..kernel.instance.len())] {
            crate::check::independent_set(&instance.graph, &kernel.lift(&poor)).unwrap();
            assert!(
                instance.weight_of(&kernel.lift(&poor))
                    >= kernel.gain + kernel.instance.weight_of(&poor)
            );
        }
    }

    #[test]
    fn each_rule_alone_keeps_the_optimum_and_lifts_it() {
        for (number, rules) in rules::ALL.chunks(1).enumerate() {
            let mut shrunk = 0;
            for seed in 0..2000 {
                let vertices = 7 + seed % 8;
                let instance = weighted(
                    generate::random(vertices, vertices + seed % 13, seed as u64).unwrap(),
                    seed,
                );
                let mut remainder = Remainder::of(&instance.graph, &instance.weights);
                rules::apply(&mut remainder, rules, &Limits::default());
                let kernel = Kernel::of(remainder.instance(), remainder, vertices);
                check(&instance, &kernel, seed);
                shrunk += usize::from(kernel.instance.len() < vertices);
            }
            assert!(shrunk >= 20, "rule {number} applied {shrunk} times");
        }
    }

    #[test]
    fn all_together_do() {
        for (at, instance) in samples().enumerate() {
            check(&instance, &reduce(&instance.graph, &instance.weights, &Limits::default()), at);
        }
    }
}
