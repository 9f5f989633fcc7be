//! Polynomials in the columns of the MILP.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

/// Columns multiplied together: rising, or as written if products are unmerged. A column repeats for
/// a power, and none at all is 1.
pub type Monomial = Vec<usize>;

/// Monomials with coefficients, none of them zero.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Polynomial(BTreeMap<Monomial, f64>);

#[expect(missing_docs, reason = "the names are those of algebra")]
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
        self.coefficient(&[])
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

    /// The coefficient of a monomial.
    pub fn coefficient(&self, monomial: &[usize]) -> f64 {
        self.0.get(monomial).copied().unwrap_or(0.0)
    }

    pub(crate) fn is_opposite_of(&self, other: &Self) -> bool {
        self.terms().eq(other.terms().map(|(monomial, value)| (monomial, -value)))
    }

    /// The first terms, for a message.
    pub(crate) fn describe(&self, name: &dyn Fn(usize) -> String) -> String {
        const SHOWN: usize = 6;
        let term = |(monomial, value): (&Monomial, f64)| {
            let short = format!("{value:.7e}").parse().unwrap_or(value);
            let number = (value != 1.0 || monomial.is_empty())
                .then(|| format!("{short:?}").trim_end_matches(".0").to_owned());
            let names = monomial.iter().map(|&column| name(column));
            number.into_iter().chain(names).collect::<Vec<_>>().join("*").replace("-1*", "-")
        };
        let mut terms: Vec<_> = self.terms().take(SHOWN).map(term).collect();
        terms.extend((self.terms().len() > SHOWN).then(|| "...".into()));
        if terms.is_empty() { "0".into() } else { terms.join(" + ").replace("+ -", "- ") }
    }

    /// A key that equal polynomials share.
    pub fn key(&self) -> Vec<(Monomial, u64)> {
        self.terms().map(|(monomial, value)| (monomial.clone(), value.to_bits())).collect()
    }
}
