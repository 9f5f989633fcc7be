//! From the user's model to regions that the methods can take.

mod interval;
mod propagate;
mod ranges;
mod scale;
mod signs;
mod unwrap;

use fracopt_model::{Constraint, Expr, Model};

pub use self::interval::range;
pub use self::propagate::{divide, no_sliver, root};
pub use self::ranges::{Relaxation, tighten};
pub use self::scale::scaled;
pub use self::signs::regions;
pub use self::unwrap::Unwrapped;

/// A model to maximise in which every denominator is marked with a range of 0 or more.
#[derive(Clone, Debug, Default)]
pub struct Region {
    pub model: Model,
    /// The denominators that the rows only keep at 0 or more, and that must be above 0.
    pub strict: Vec<Expr>,
    /// Rows as they were before they were multiplied by their denominators. That changes what a
    /// tolerance lets through, so a point must also meet these.
    pub watched: Vec<Constraint>,
}

impl Region {
    /// The same feasible set with another objective.
    pub fn maximizing(&self, objective: impl Into<Expr>) -> Self {
        let mut region = self.clone();
        region.model.maximize(objective);
        region
    }

    /// The value and the model's part of a solver's point, with integers rounded and the rest moved
    /// inside their bounds, if that is feasible. Strict denominators may be zero in it.
    pub fn accept(&self, point: &[f64]) -> Option<(f64, Vec<f64>)> {
        let settled = self.model.variables().iter().zip(point).map(|(variable, value)| {
            // Adding zero turns -0 into 0.
            0.0 + match *value {
                value if variable.integer => value.round(),
                // Simplex codes leave a variable up to 1e-12 off the bound that it is at.
                value if (value - variable.lower).abs() < 3e-12 => variable.lower,
                value => value.max(variable.lower).min(variable.upper),
            }
        });
        let point: Vec<f64> = settled.collect();
        let holds = |row: &Constraint| {
            row.expr.evaluate(&point).is_none()
                || row.check(&point).is_ok()
                || self.margin(&point) < 1e-9
        };
        let value = self.model.check(&point).ok().filter(|_| self.watched.iter().all(holds))?;
        Some((value, point))
    }

    /// The least of the strict denominators at a point, each in its own [`Region::unit`].
    pub fn margin(&self, point: &[f64]) -> f64 {
        let margins = self
            .strict
            .iter()
            .map(|bottom| bottom.evaluate(point).unwrap_or(0.0) / self.unit(bottom));
        margins.fold(f64::INFINITY, f64::min)
    }

    /// A size beside which a denominator's value can be called zero: its largest coefficient, or its
    /// greatest value if that is less.
    pub fn unit(&self, bottom: &Expr) -> f64 {
        let coefficients = crate::shape::polynomial(bottom, &self.model).map(|polynomial| {
            polynomial
                .terms()
                .filter(|(monomial, _)| !monomial.is_empty())
                .map(|(_, value)| value.abs())
                .fold(0.0, f64::max)
        });
        let sizes = coefficients.into_iter().chain([range(bottom, &self.model).upper]);
        sizes.filter(|size| *size > 0.0 && size.is_finite()).reduce(f64::min).unwrap_or(1.0)
    }

    /// The refusal of a denominator that can be zero where no method can handle that.
    pub fn refusal(&self, bottom: &Expr) -> crate::Error {
        let (place, shown) =
            (crate::shape::place(&self.model, |part| part == bottom), self.model.show(bottom));
        let example = if shown.contains("...") {
            String::new()
        } else {
            format!(", such as `{shown} >= 0.001`")
        };
        crate::Error::Refused(format!(
            "{place}: the denominator `{shown}` can come arbitrarily near zero, and nothing can be proved of this \
             model there; add a constraint that keeps it from zero{example}"
        ))
    }
}
