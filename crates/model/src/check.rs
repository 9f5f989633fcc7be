//! The solution checker. It evaluates the model as written and shares no code with any solver.

use crate::Function;
use crate::expr::{Expr, Node};
use crate::model::{Constraint, Model};

/// How far a value may stray in [`Model::check`]: absolute below 1, else relative to the largest term of its row.
const TOLERANCE: f64 = 1e-6;

/// What rounding can leave of terms that cancel, relative to them. In floating point, `0.8 - 0.1 - 0.7` is not zero.
const ROUNDING: f64 = 1e-13;

/// Why a point is no solution of a model.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Violation(String);

impl Model {
    /// Checks a point against every bound and constraint, and returns its objective value.
    ///
    /// Integer variables must be whole numbers exactly. Bounds and constraints hold to 1e-6:
    /// absolute below 1, else relative to the constraint's largest term. Dividing by
    /// zero fails the check, and so does leaving a function's domain.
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

    /// The largest violation of a bound or a constraint at a point that passes [`Model::check`], relative
    /// to that constraint's largest term there. It does not depend on the model's units.
    ///
    /// What the rounding of a formula explains is no violation. A denominator or the argument of a
    /// logarithm that is zero but for rounding is an error.
    pub fn violation(&self, values: &[f64]) -> Result<f64, Violation> {
        self.check(values)?;
        let excess = |value: f64, lower: f64, upper: f64| (lower - value).max(value - upper);
        let relative =
            |excess: f64, size: f64| if excess > 0.0 { excess / size.max(excess) } else { 0.0 };
        let bounds = self.variables().iter().zip(values);
        let bounds =
            bounds.map(|(it, &value)| relative(excess(value, it.lower, it.upper), value.abs()));
        let mut largest = bounds.fold(0.0, f64::max);
        let singular =
            |place: &str| Violation(format!("{place} has a pole there, but for rounding"));
        measure(self.objective(), values).ok_or_else(|| singular("the objective"))?;
        for row in self.constraints() {
            let (value, error_scale) = measure(&row.expr, values)
                .ok_or_else(|| singular(&format!("constraint `{}`", row.name)))?;
            if row.applies(values) {
                let excess = excess(value, row.lower, row.upper) - ROUNDING * error_scale;
                largest = largest.max(relative(excess, largest_term(&row.expr, values)));
            }
        }
        Ok(largest)
    }
}

impl Constraint {
    /// Whether its condition holds at a point, if it has one.
    #[doc(hidden)]
    pub fn applies(&self, values: &[f64]) -> bool {
        self.condition.is_none_or(|(switch, on)| values.get(switch.index()) == Some(&f64::from(on)))
    }

    fn check(&self, values: &[f64]) -> Result<(), Violation> {
        let (lower, upper) = if self.applies(values) {
            (self.lower, self.upper)
        } else {
            (f64::NEG_INFINITY, f64::INFINITY)
        };
        defined(&self.expr, values)
            .and_then(|value| within(value, lower, upper, largest_term(&self.expr, values)))
            .map_err(|cause| Violation(format!("constraint `{}` {cause}", self.name)))
    }
}

/// An expression's value, and the scale of its rounding error: how far the value moves per relative change in its
/// numbers. The result is `None` if rounding hides a pole.
fn measure(expr: &Expr, values: &[f64]) -> Option<(f64, f64)> {
    let mut parts = expr.parts().map(|part| measure(part, values));
    let off_zero = |it: &(f64, f64)| it.0.abs() > ROUNDING / 100.0 * it.1;
    match expr.node() {
        Node::Constant(_) | Node::Var(_) => expr.evaluate(values).map(|value| (value, value.abs())),
        Node::Sum(_) | Node::Within(..) => {
            parts.try_fold((0.0, 0.0), |(a, of_a), part| part.map(|(b, of_b)| (a + b, of_a + of_b)))
        }
        Node::Product(_) => parts.try_fold((1.0_f64, 0.0), |(a, of_a), part| {
            part.map(|(b, of_b)| (a * b, of_a * b.abs() + a.abs() * of_b))
        }),
        Node::Max(_) => parts.try_fold((f64::NEG_INFINITY, 0.0), |most, part| {
            part.map(|part| if part.0 > most.0 { part } else { most })
        }),
        Node::Ratio(..) => {
            let ((a, of_a), (b, of_b)) = (parts.next()??, parts.next()?.filter(off_zero)?);
            Some((a / b, (of_a + (a / b).abs() * of_b) / b.abs()))
        }
        Node::Function(function, _) => {
            let (x, of_x) =
                parts.next()?.filter(|it| function.at(0.0).is_some() || off_zero(it))?;
            let value = function.at(x)?;
            let moved = match function {
                Function::Exp => value * of_x,
                Function::Power(_) if x == 0.0 => 0.0,
                Function::Power(exponent) => (exponent * value / x).abs() * of_x,
                Function::Log | Function::Log2 | Function::Log10 => of_x / x,
            };
            Some((value, value.abs() + moved))
        }
    }
}

fn defined(expr: &Expr, values: &[f64]) -> Result<f64, String> {
    match expr.evaluate(values) {
        Some(value) if value.is_finite() => Ok(value),
        Some(value) => Err(format!("is {value}")),
        None => Err(why_undefined(expr, values)),
    }
}

fn why_undefined(expr: &Expr, values: &[f64]) -> String {
    match (expr.parts().find(|part| part.evaluate(values).is_none()), expr.node()) {
        (Some(part), _) => why_undefined(part, values),
        (None, Node::Function(function, inner)) => {
            let name = function.name().map_or("a power".into(), |name| format!("`{name}`"));
            format!("takes {name} of {}", inner.evaluate(values).unwrap_or(f64::NAN))
        }
        _ => "divides by zero".into(),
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
        // A constant factor, such as a minus sign, hides no term.
        Node::Product(factors)
            if let [factor, rest] = &factors[..]
                && let Node::Constant(factor) = factor.node() =>
        {
            factor.abs() * largest_term(rest, values)
        }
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

    #[test]
    fn a_violation_is_relative_to_the_rows_own_terms() {
        let violation = |row: fn(Expr, Expr) -> Expr, point: [f64; 2]| {
            let mut model = Model::new();
            let [x, y] = ["x", "y"].map(|name| model.continuous(name, -9.0, 9.0));
            model.equal("row", row(x.into(), y.into()), 0);
            model.violation(&point).map_err(|it| it.to_string())
        };
        let share = violation(|x, y| x.pow(2) - y, [3e-4, 1e-7]).unwrap();
        assert!((share - 0.1).abs() < 1e-9, "{share}");
        assert!(violation(|x, y| x * y, [6e-7, 1.0]).unwrap() > 0.99);
        assert_eq!(violation(|x, y| x * (y - 0.3), [1.0, 0.1 + 0.2]), Ok(0.0));
        assert!(violation(|x, y| x / (y - 0.3), [0.0, 0.1 + 0.2]).unwrap_err().contains("pole"));
        assert_eq!(
            violation(|x, y| y * crate::log(x), [-2.0, 0.0]).unwrap_err(),
            "constraint `row` takes `log` of -2"
        );
    }
}
