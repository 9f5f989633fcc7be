//! The first pass: expressions are multiplied out to polynomials.

use fracopt_model::{Expr, Node};
use fracopt_numerics::Interval;

use crate::Error;
use crate::compiler::Compiler;
use crate::polynomial::{Monomial, Polynomial};
use crate::rules::{function, maximum, ratio};

/// The most terms that one multiplication may make.
const MAX_TERMS: usize = 2_000_000;

impl Compiler {
    /// An expression as a polynomial, and a range that holds it as it was written. That range is
    /// often tighter than the polynomial's own.
    pub fn expand(&mut self, expr: &Expr) -> Result<(Polynomial, Interval), Error> {
        let constant = |value| (Polynomial::constant(value), Interval::point(value));
        Ok(match expr.node() {
            Node::Constant(value) => constant(*value),
            Node::Var(var) => match self.range(var.index()) {
                // Crossed bounds stay on the column, and make the MILP infeasible as they should.
                Interval { lower, upper } if lower >= upper => constant(lower),
                range => (Polynomial::column(var.index()), range),
            },
            Node::Sum(terms) => {
                terms.iter().try_fold(constant(0.0), |(mut sum, range), term| {
                    let (term, term_range) = self.expand(term)?;
                    sum.add_scaled(term, 1.0);
                    Ok::<_, Error>((sum, range + term_range))
                })?
            }
            Node::Product(factors) => {
                let mut product = constant(1.0);
                for run in factors.chunk_by(|a, b| a == b) {
                    let (factor, range) = self.expand(&run[0])?;
                    for _ in run {
                        product.0 = self.multiply(&product.0, &factor)?;
                    }
                    product.1 = product.1 * range.power(run.len());
                }
                product
            }
            Node::Ratio(numerator, denominator) => {
                let (numerator, denominator) = (self.expand(numerator)?, self.expand(denominator)?);
                ratio::rewrite(self, self.tightened(numerator), self.tightened(denominator))?
            }
            Node::Max(values) => {
                let values = values
                    .iter()
                    .map(|value| self.expand(value).map(|value| self.tightened(value)));
                let values = values.collect::<Result<_, _>>()?;
                maximum::column(self, values)
            }
            Node::Within(inner, lower, upper) => {
                let (polynomial, range) = self.expand(inner)?;
                (polynomial, range.within(Interval::new(*lower, *upper)))
            }
            Node::Function(function, argument) => {
                let argument = self.expand(argument)?;
                function::rewrite(self, *function, self.tightened(argument))?
            }
        })
    }

    pub fn multiply(&self, left: &Polynomial, right: &Polynomial) -> Result<Polynomial, Error> {
        let (a, b) = (left.terms().len(), right.terms().len());
        if a.min(b) > 1 && a.saturating_mul(b) > MAX_TERMS {
            return Err(self.unsupported(format!(
                "a product has over {MAX_TERMS} terms when multiplied out; \
                 give its long sums variables of their own"
            )));
        }
        Ok(left.times(right, |monomial| {
            if !self.settings.unmerged {
                monomial.sort();
            }
            // The square of a binary column is that column. Unmerged, only a bare square is seen.
            if !self.settings.unmerged || monomial.len() == 2 {
                monomial.dedup_by(|x, y| x == y && self.binary[*x]);
            }
        }))
    }

    pub fn monomial_range(&self, monomial: &Monomial) -> Interval {
        let powers =
            monomial.chunk_by(|a, b| a == b).map(|run| self.range(run[0]).power(run.len()));
        powers.fold(Interval::point(1.0), |product, power| product * power)
    }

    fn tightened(&self, (polynomial, range): (Polynomial, Interval)) -> (Polynomial, Interval) {
        let range = self.range_by_terms(&polynomial).within(range);
        (polynomial, range)
    }

    pub fn range_by_terms(&self, polynomial: &Polynomial) -> Interval {
        let terms = polynomial.terms().map(|(m, a)| Interval::point(a) * self.monomial_range(m));
        terms.fold(Interval::point(0.0), |sum, term| sum + term)
    }
}
