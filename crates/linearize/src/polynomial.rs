//! Polynomials in the columns of the MILP.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

/// Columns multiplied together: rising, or as written if products are unmerged. A column repeats for
/// a power, and none at all is 1.
pub type Monomial = Vec<usize>;

/// Monomials with coefficients, none of them zero.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Polynomial(BTreeMap<Monomial, f64>);

impl Polynomial {
    pub fn constant(value: f64) -> Self {
        Self::term(Vec::new(), value)
    }

    pub fn column(column: usize) -> Self {
        Self::term(vec![column], 1.0)
    }

    pub fn term(monomial: Monomial, coefficient: f64) -> Self {
        let mut polynomial = Self::default();
        polynomial.add_term(monomial, coefficient);
        polynomial
    }

    pub fn terms(&self) -> impl ExactSizeIterator<Item = (&Monomial, f64)> {
        self.0.iter().map(|(monomial, &coefficient)| (monomial, coefficient))
    }

    /// Every column of every term, with repeats.
    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.0.keys().flatten().copied()
    }

    pub fn constant_term(&self) -> f64 {
        self.0.get([].as_slice()).copied().unwrap_or(0.0)
    }

    pub fn add_term(&mut self, monomial: Monomial, coefficient: f64) {
        match self.0.entry(monomial) {
            Entry::Occupied(entry) if *entry.get() == -coefficient => _ = entry.remove(),
            Entry::Occupied(mut entry) => *entry.get_mut() += coefficient,
            Entry::Vacant(entry) if coefficient != 0.0 => _ = entry.insert(coefficient),
            Entry::Vacant(_) => {}
        }
    }

    /// Adds `factor` times another polynomial.
    pub fn add_scaled(&mut self, other: Self, factor: f64) {
        other.0.into_iter().for_each(|(monomial, value)| self.add_term(monomial, factor * value));
    }

    /// The product, with `tidy` applied to each monomial.
    pub fn times(&self, other: &Self, tidy: impl Fn(&mut Monomial)) -> Self {
        let mut product = Self::default();
        for (left, a) in self.terms() {
            for (right, b) in other.terms() {
                let mut monomial = [left.as_slice(), right].concat();
                tidy(&mut monomial);
                product.add_term(monomial, a * b);
            }
        }
        product
    }

    pub fn evaluate(&self, values: &[f64]) -> f64 {
        self.terms()
            .map(|(monomial, a)| monomial.iter().fold(a, |p, &column| p * values[column]))
            .sum()
    }

    /// A key that equal polynomials share.
    pub fn key(&self) -> Vec<(Monomial, u64)> {
        self.terms().map(|(monomial, value)| (monomial.clone(), value.to_bits())).collect()
    }
}
