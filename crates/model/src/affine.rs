//! Expressions that are linear but for a constant.

use crate::{Expr, Node, Var};

/// A constant plus multiples of variables.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Affine {
    /// Each variable's index and coefficient: rising, with no repeats and no zeros.
    pub terms: Vec<(usize, f64)>,
    /// The constant.
    pub constant: f64,
}

impl Affine {
    /// The expression, if it is affine as it is written.
    pub fn of(expr: &Expr) -> Option<Self> {
        let mut affine = Self::default();
        affine.add(expr, 1.0)?;
        affine.terms.sort_by_key(|term| term.0);
        let merged = affine
            .terms
            .chunk_by(|a, b| a.0 == b.0)
            .map(|run| (run[0].0, run.iter().map(|term| term.1).sum()));
        affine.terms = merged.filter(|term: &(usize, f64)| term.1 != 0.0).collect();
        Some(affine)
    }

    fn add(&mut self, expr: &Expr, mut factor: f64) -> Option<()> {
        match expr.node() {
            Node::Var(var) => self.terms.push((var.index(), factor)),
            Node::Sum(_) | Node::Within(..) => {
                expr.parts().try_for_each(|part| self.add(part, factor))?
            }
            Node::Ratio(numerator, denominator) => {
                self.add(numerator, factor / denominator.constant().filter(|&value| value != 0.0)?)?
            }
            Node::Product(factors) => {
                let mut varying = None;
                for part in factors {
                    match part.constant() {
                        Some(value) => factor *= value,
                        None if varying.replace(part).is_some() => return None,
                        None => {}
                    }
                }
                self.add(varying.unwrap_or(&1.into()), factor)?;
            }
            _ => self.constant += factor * expr.constant()?,
        }
        Some(())
    }

    /// The expression as a flat sum.
    pub fn to_expr(&self) -> Expr {
        let terms = self.terms.iter().map(|&(index, value)| {
            if value == 1.0 { Var::at(index).into() } else { value * Var::at(index) }
        });
        let mut terms: Vec<Expr> = terms.collect();
        terms.extend((self.constant != 0.0 || terms.is_empty()).then(|| self.constant.into()));
        if terms.len() == 1 { terms.remove(0) } else { terms.into_iter().sum() }
    }
}

impl Expr {
    /// Its value, if it has one and no variable.
    #[doc(hidden)]
    pub fn constant(&self) -> Option<f64> {
        self.evaluate(&[])
    }
}
