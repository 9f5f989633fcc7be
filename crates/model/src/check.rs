//! The solution checker. It evaluates the model as written and shares no code with any solver.

use crate::expr::{Expr, Node};
use crate::model::{Constraint, Model};

/// How far a value may stray: absolute below 1, else relative to the largest term of its row.
const TOLERANCE: f64 = 1e-6;

/// Why a point is no solution of a model.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Violation(String);

impl Model {
    /// Checks a point against every bound and constraint, and returns its objective value.
    ///
    /// Integer variables must be whole numbers exactly. Bounds and constraints hold to 1e-6:
    /// absolute below 1, else relative to the constraint's largest term. Dividing by
    /// zero fails the check.
    pub fn check(&self, values: &[f64]) -> Result<f64, Violation> {
        let (given, wanted) = (values.len(), self.variables().len());
        if given != wanted {
            return Err(Violation(format!("there are {given} values for {wanted} variables")));
        }
        for (variable, &value) in self.variables().iter().zip(values) {
            let name = &variable.name;
            within(value, variable.lower, variable.upper, value.abs())
                .map_err(|cause| Violation(format!("variable `{name}` {cause}")))?;
            if variable.integer && value.fract() != 0.0 {
                return Err(Violation(format!("variable `{name}` is {value}, not a whole number")));
            }
        }
        for constraint in self.constraints() {
            constraint.check(values)?;
        }
        defined(self.objective(), values)
            .map_err(|cause| Violation(format!("the objective {cause}")))
    }
}

impl Constraint {
    /// Checks one constraint, as [`Model::check`] does.
    #[doc(hidden)]
    pub fn check(&self, values: &[f64]) -> Result<(), Violation> {
        let applies = self
            .condition
            .is_none_or(|(switch, on)| values.get(switch.index()) == Some(&f64::from(on)));
        let (lower, upper) =
            if applies { (self.lower, self.upper) } else { (f64::NEG_INFINITY, f64::INFINITY) };
        defined(&self.expr, values)
            .and_then(|value| within(value, lower, upper, largest_term(&self.expr, values)))
            .map_err(|cause| Violation(format!("constraint `{}` {cause}", self.name)))
    }
}

fn defined(expr: &Expr, values: &[f64]) -> Result<f64, String> {
    match expr.evaluate(values) {
        Some(value) if value.is_finite() => Ok(value),
        Some(value) => Err(format!("is {value}")),
        None => Err("divides by zero".into()),
    }
}

fn within(value: f64, lower: f64, upper: f64, scale: f64) -> Result<(), String> {
    let slack = TOLERANCE * scale.max(1.0);
    if value.is_finite() && value >= lower - slack && value <= upper + slack {
        Ok(())
    } else {
        Err(format!("is {value}, outside [{lower}, {upper}]"))
    }
}

fn largest_term(expr: &Expr, values: &[f64]) -> f64 {
    match expr.node() {
        Node::Sum(terms) => terms.iter().map(|term| largest_term(term, values)).fold(0.0, f64::max),
        _ => expr.evaluate(values).map_or(0.0, f64::abs),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_bad_point_is_rejected() {
        let mut model = Model::new();
        let (n, y) = (model.integer("n", 0.0, 3.0), model.continuous("y", 0.0, 2.0));
        model.at_most("area", n * y, 4.0);
        model.maximize(y / n);
        assert_eq!(model.check(&[2.0, 2.000_000_1]), Ok(1.000_000_05));
        for (point, message) in [
            (vec![1.0], "there are 1 values for 2 variables"),
            (vec![1.5, 1.0], "variable `n` is 1.5, not a whole number"),
            (vec![1.0, 2.1], "variable `y` is 2.1, outside [0, 2]"),
            (vec![1.0, f64::NAN], "variable `y` is NaN, outside [0, 2]"),
            (vec![3.0, 2.0], "constraint `area` is 2, outside [-inf, 0]"),
            (vec![0.0, 1.0], "the objective divides by zero"),
        ] {
            assert_eq!(model.check(&point).unwrap_err().to_string(), message);
        }
    }
}
