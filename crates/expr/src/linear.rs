//! Linear combinations of the nodes of a graph.

use std::ops::{Add, Mul, Neg, Sub};

use fracopt_numerics::Interval;
use fracopt_numerics::tolerance::CANCELLATION;

/// A node's position in its graph. Variables come first, and each node comes after its operands.
pub type Id = usize;

/// A constant plus multiples of nodes that are no sums themselves.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Linear {
    /// Each node and its coefficient: rising, with no repeats and no zeros.
    pub terms: Vec<(Id, f64)>,
    /// The constant.
    pub constant: f64,
}

impl Linear {
    /// The combination of terms in any order. Those of one node are added up.
    pub fn new(terms: impl IntoIterator<Item = (Id, f64)>, constant: f64) -> Self {
        let mut terms = Vec::from_iter(terms);
        terms.sort_by_key(|term| term.0);
        let runs = terms.chunk_by(|a, b| a.0 == b.0);
        let merged = runs.map(|run| (run[0].0, total(run.iter().map(|term| term.1))));
        Self { terms: merged.filter(|term| term.1 != 0.0).collect(), constant }
    }

    /// One node that is no sum.
    pub fn of(node: Id) -> Self {
        Self { terms: vec![(node, 1.0)], constant: 0.0 }
    }

    /// Its value, if it has no terms.
    pub fn as_constant(&self) -> Option<f64> {
        self.terms.is_empty().then_some(self.constant)
    }

    /// Its term, if that is all of it.
    pub fn as_term(&self) -> Option<(Id, f64)> {
        if let ([term], 0.0) = (&self.terms[..], self.constant) { Some(*term) } else { None }
    }

    /// The coefficient of a node, which is 0 if it has none.
    pub fn coefficient(&self, node: Id) -> f64 {
        self.terms.binary_search_by_key(&node, |term| term.0).map_or(0.0, |at| self.terms[at].1)
    }

    /// The nodes of its terms.
    pub fn nodes(&self) -> impl Iterator<Item = Id> + Clone + '_ {
        self.terms.iter().map(|term| term.0)
    }

    /// Its value, given those of the nodes.
    pub fn value(&self, values: &[f64]) -> f64 {
        self.terms.iter().fold(self.constant, |sum, &(node, weight)| sum + weight * values[node])
    }

    /// The sum of the absolute values of its terms and its constant.
    pub fn size(&self, values: &[f64]) -> f64 {
        let terms = self.terms.iter().map(|&(node, weight)| (weight * values[node]).abs());
        self.constant.abs() + terms.sum::<f64>()
    }

    /// Its range, given those of the nodes.
    pub fn range(&self, ranges: &[Interval]) -> Interval {
        let start = Interval::point(self.constant);
        self.terms.iter().fold(start, |sum, &(node, weight)| sum + ranges[node] * weight)
    }
}

/// The sum of some of a model's numbers, which is zero if they cancel but for their rounding.
fn total(numbers: impl Iterator<Item = f64>) -> f64 {
    let (sum, size) = numbers.fold((0.0, 0.0), |(sum, size), it| (sum + it, size + it.abs()));
    if sum.abs() < CANCELLATION / 16.0 * size { 0.0 } else { sum }
}

impl From<f64> for Linear {
    fn from(constant: f64) -> Self {
        Self { terms: Vec::new(), constant }
    }
}

impl std::iter::Sum for Linear {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        let (mut terms, mut constants) = (Vec::new(), Vec::new());
        for part in parts {
            terms.extend(part.terms);
            constants.push(part.constant);
        }
        Self::new(terms, total(constants.into_iter()))
    }
}

impl Add for Linear {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        [self, other].into_iter().sum()
    }
}

impl Sub for Linear {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Neg for Linear {
    type Output = Self;
    fn neg(self) -> Self {
        self * -1.0
    }
}

impl Mul<f64> for Linear {
    type Output = Self;
    fn mul(mut self, factor: f64) -> Self {
        self.terms.retain_mut(|term| {
            term.1 *= factor;
            term.1 != 0.0
        });
        self.constant *= factor;
        self
    }
}
