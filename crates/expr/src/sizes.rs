//! A typical size for each node, which changes with the model's units as the node does.
//!
//! The searches use it wherever they need a length and a range gives none: to scale, to start, and to split an
//! unbounded range. No proof depends on it.

use fracopt_numerics::Interval;

use crate::{Id, Node, Program};

/// Sizes pass from node to node through at most this many rows.
const PASSES: usize = 6;

/// The geometric mean of some sizes.
#[derive(Clone, Copy, Default)]
struct Votes {
    logarithms: f64,
    count: f64,
}

impl Votes {
    fn add(&mut self, size: f64) {
        if size.is_normal() {
            self.logarithms += libm::log(size.abs());
            self.count += 1.0;
        }
    }

    fn mean(self) -> Option<f64> {
        (self.count > 0.0).then(|| libm::exp(self.logarithms / self.count))
    }
}

/// The largest of an interval's finite ends.
fn finite_magnitude(range: Interval) -> f64 {
    [range.lower, range.upper]
        .into_iter()
        .filter(|end| end.is_finite())
        .fold(0.0, |most, end| end.abs().max(most))
}

impl Program {
    /// A positive size for every node, given its range.
    ///
    /// A variable's bounds suggest a size. So does each sum that holds the variable, since its term should be about as
    /// large as the sum's constant or side, or else as the other terms.
    pub fn sizes(&self, ranges: &[Interval]) -> Vec<f64> {
        let (count, mut sides) = (self.variables.len(), vec![0.0_f64; ranges.len()]);
        self.rows
            .iter()
            .for_each(|row| sides[row.node] = sides[row.node].max(finite_magnitude(row.sides)));
        let (mut known, live) = (vec![None; ranges.len()], self.live_nodes());
        for pass in 0..PASSES {
            let mut votes = vec![Votes::default(); ranges.len()];
            for &node in live.iter().rev() {
                match &self.graph[node] {
                    Node::Variable => votes[node].add(finite_magnitude(ranges[node])),
                    Node::Sum(sum) => {
                        let mut size = sides[node].max(sum.constant.abs());
                        if size == 0.0 && pass > 0 {
                            size = known[node].or(votes[node].mean()).unwrap_or(0.0);
                        }
                        sum.terms.iter().for_each(|&(term, weight)| votes[term].add(size / weight));
                    }
                    Node::Apply(operator, arguments) => {
                        votes[node].add(sides[node]);
                        if let Some(size) = operator.argument_size(votes[node].mean()) {
                            votes[arguments[0]].add(size);
                        }
                    }
                }
            }
            for node in 0..count {
                let least = f64::from(self.variables[node].integer);
                known[node] = known[node]
                    .or(votes[node].mean().map(|size| fitted(size.max(least), ranges[node])));
            }
            // Where nothing has a size, the first variable sets the unit.
            if pass > 1
                && let Some(first) = known[..count].iter_mut().find(|it| it.is_none())
            {
                *first = Some(1.0);
            }
            self.spread(&mut known, ranges);
            if !known[..count].contains(&None) {
                break;
            }
        }
        known[..count].iter_mut().for_each(|size| _ = size.get_or_insert(1.0));
        self.spread(&mut known, ranges);
        known.into_iter().map(|size| size.unwrap_or(1.0)).collect()
    }

    /// Works out the sizes of the other nodes from those of the variables.
    fn spread(&self, known: &mut [Option<f64>], ranges: &[Interval]) {
        for (id, node) in self.graph.nodes().iter().enumerate() {
            let of = |node: &Id| known[*node];
            let size = match node {
                Node::Variable => continue,
                Node::Sum(sum) => {
                    let terms = sum
                        .terms
                        .iter()
                        .filter_map(|(term, weight)| Some(of(term)? * weight.abs()));
                    Some(terms.fold(sum.constant.abs(), f64::max))
                }
                Node::Apply(operator, arguments) => arguments
                    .iter()
                    .map(of)
                    .collect::<Option<Vec<_>>>()
                    .map(|sizes| operator.size(&sizes)),
            };
            known[id] = size.filter(|size| size.is_normal()).map(|size| fitted(size, ranges[id]));
        }
    }
}

/// The nearest size that a member of a range has, unless that is zero.
fn fitted(size: f64, range: Interval) -> f64 {
    Some(range.abs().nearest(size)).filter(|it| it.is_normal()).unwrap_or(size)
}
