//! Variables, constraints and an objective.

use fracopt_core::Sense;

use crate::Function;
use crate::expr::{Expr, Node, Var};

/// The deepest nesting of sums, products and ratios that a model may have.
pub(crate) const MAX_DEPTH: usize = 256;

/// A variable's name, bounds and kind.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Variable {
    /// The name in messages and exported files.
    pub name: String,
    /// The lower bound, which may be minus infinity.
    pub lower: f64,
    /// The upper bound, which may be infinity.
    pub upper: f64,
    /// Whether it takes whole values only.
    pub integer: bool,
}

/// `lower <= expr <= upper`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Constraint {
    /// The name in messages and exported files.
    pub name: String,
    /// The constrained formula.
    pub expr: Expr,
    /// The least value, which may be minus infinity.
    pub lower: f64,
    /// The greatest value, which may be infinity.
    pub upper: f64,
    /// A binary variable, and whether it must be 1 or 0 for the constraint to apply.
    pub condition: Option<(Var, bool)>,
}

impl Constraint {
    /// `lower <= expr <= upper`, for [`Model::add`].
    pub fn between(lower: f64, expr: impl Into<Expr>, upper: f64) -> Self {
        Self { name: String::new(), expr: expr.into(), lower, upper, condition: None }
    }

    /// Makes it apply only where the binary `switch` is 1, or 0 if `on` is false. Its denominators
    /// must not be zero either way.
    #[must_use]
    pub fn only_if(self, switch: Var, on: bool) -> Self {
        Self { condition: Some((switch, on)), ..self }
    }
}

/// A constraint for [`Model::add`], written with `<=`, `>=` or `==`.
///
/// ```
/// use fracopt_model::{Model, constraint};
///
/// let mut model = Model::new();
/// let [x, y] = ["x", "y"].map(|name| model.continuous(name, 0.0, 9.0));
/// model.add("share", constraint!(x / (x + y) >= 0.25));
/// assert!(model.check(&[1.0, 3.0]).is_ok() && model.check(&[1.0, 4.0]).is_err());
/// ```
#[macro_export]
macro_rules! constraint {
    (@of $lower:expr, $upper:expr, [$($left:tt)*] $right:expr) => {
        $crate::Constraint::between($lower, $crate::Expr::from($($left)*) - $right, $upper)
    };
    (@split $left:tt <= $right:expr) => { $crate::constraint!(@of f64::NEG_INFINITY, 0.0, $left $right) };
    (@split $left:tt >= $right:expr) => { $crate::constraint!(@of 0.0, f64::INFINITY, $left $right) };
    (@split $left:tt == $right:expr) => { $crate::constraint!(@of 0.0, 0.0, $left $right) };
    (@split $left:tt) => { compile_error!("a constraint needs `<=`, `>=` or `==`") };
    (@split [$($left:tt)*] $next:tt $($rest:tt)*) => { $crate::constraint!(@split [$($left)* $next] $($rest)*) };
    ($($all:tt)+) => { $crate::constraint!(@split [] $($all)+) };
}

/// A constraint of a [`Model`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ConstraintId(usize);

impl ConstraintId {
    /// Its position among the model's constraints.
    pub fn index(self) -> usize {
        self.0
    }
}

/// A model that has no meaning, such as one with NaN in it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{place}: {cause}")]
#[non_exhaustive]
pub struct InvalidModel {
    /// The variable, constraint or objective at fault.
    pub place: String,
    /// What is wrong with it.
    pub cause: String,
}

/// An optimisation problem whose objective and constraints may hold ratios, products and functions.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Model {
    variables: Vec<Variable>,
    constraints: Vec<Constraint>,
    objective: Expr,
    sense: Sense,
}

impl Model {
    /// A model with no variables, which minimises 0.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a variable that is 0 or 1.
    pub fn binary(&mut self, name: impl Into<String>) -> Var {
        self.integer(name, 0.0, 1.0)
    }

    /// Adds a variable that takes whole values between two bounds.
    pub fn integer(&mut self, name: impl Into<String>, lower: f64, upper: f64) -> Var {
        self.add_variable(Variable { name: name.into(), lower, upper, integer: true })
    }

    /// Adds a variable that takes any value between two bounds.
    pub fn continuous(&mut self, name: impl Into<String>, lower: f64, upper: f64) -> Var {
        self.add_variable(Variable { name: name.into(), lower, upper, integer: false })
    }

    fn add_variable(&mut self, variable: Variable) -> Var {
        self.variables.push(variable);
        Var(self.variables.len() - 1)
    }

    /// Adds `lower <= expr <= upper`.
    pub fn between(
        &mut self,
        name: impl Into<String>,
        lower: f64,
        expr: impl Into<Expr>,
        upper: f64,
    ) -> ConstraintId {
        self.add(name, Constraint::between(lower, expr, upper))
    }

    /// Adds a constraint, such as one from [`constraint!`](crate::constraint).
    pub fn add(&mut self, name: impl Into<String>, constraint: Constraint) -> ConstraintId {
        self.constraints.push(Constraint { name: name.into(), ..constraint });
        ConstraintId(self.constraints.len() - 1)
    }

    /// Adds `left <= right`.
    pub fn at_most(
        &mut self,
        name: impl Into<String>,
        left: impl Into<Expr>,
        right: impl Into<Expr>,
    ) -> ConstraintId {
        self.between(name, f64::NEG_INFINITY, left.into() - right, 0.0)
    }

    /// Adds `left >= right`.
    pub fn at_least(
        &mut self,
        name: impl Into<String>,
        left: impl Into<Expr>,
        right: impl Into<Expr>,
    ) -> ConstraintId {
        self.between(name, 0.0, left.into() - right, f64::INFINITY)
    }

    /// Adds `left = right`.
    pub fn equal(
        &mut self,
        name: impl Into<String>,
        left: impl Into<Expr>,
        right: impl Into<Expr>,
    ) -> ConstraintId {
        self.between(name, 0.0, left.into() - right, 0.0)
    }

    /// Sets the objective, to be made as large as possible.
    pub fn maximize(&mut self, objective: impl Into<Expr>) {
        (self.sense, self.objective) = (Sense::Maximize, objective.into());
    }

    /// Sets the objective, to be made as small as possible.
    pub fn minimize(&mut self, objective: impl Into<Expr>) {
        (self.sense, self.objective) = (Sense::Minimize, objective.into());
    }

    /// Sets the objective in the sense that a file gives.
    pub(crate) fn set_objective(&mut self, objective: Expr, is_maximized: bool) {
        if is_maximized { self.maximize(objective) } else { self.minimize(objective) }
    }

    /// The variables, in the order of [`Var::index`].
    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// The constraints, in the order of [`ConstraintId::index`].
    pub fn constraints(&self) -> &[Constraint] {
        &self.constraints
    }

    /// The variables, to be changed.
    #[doc(hidden)]
    pub fn variables_mut(&mut self) -> &mut [Variable] {
        &mut self.variables
    }

    /// The constraints, to be changed. Their ids may then be stale.
    #[doc(hidden)]
    pub fn constraints_mut(&mut self) -> &mut Vec<Constraint> {
        &mut self.constraints
    }

    /// The objective.
    pub fn objective(&self) -> &Expr {
        &self.objective
    }

    /// Whether the objective is minimised or maximised.
    pub fn sense(&self) -> Sense {
        self.sense
    }

    /// Finds the first thing that gives the model no meaning. Crossed bounds are no such thing:
    /// they make it infeasible.
    pub fn validate(&self) -> Result<(), InvalidModel> {
        for Variable { name, lower, upper, .. } in &self.variables {
            validate_range(*lower, *upper)
                .map_err(|cause| InvalidModel { place: format!("variable `{name}`"), cause })?;
        }
        for Constraint { name, expr, lower, upper, condition } in &self.constraints {
            validate_range(*lower, *upper)
                .and_then(|()| condition.map_or(Ok(()), |(switch, _)| self.validate_switch(switch)))
                .and_then(|()| self.validate_expr(expr, 0))
                .map_err(|cause| InvalidModel { place: format!("constraint `{name}`"), cause })?;
        }
        self.validate_expr(&self.objective, 0)
            .map_err(|cause| InvalidModel { place: "the objective".into(), cause })
    }

    fn validate_expr(&self, expr: &Expr, depth: usize) -> Result<(), String> {
        if depth > MAX_DEPTH {
            return Err(format!("it is nested more than {MAX_DEPTH} deep"));
        }
        match expr.node() {
            Node::Constant(value) if !value.is_finite() => Err(format!("it holds {value}")),
            Node::Function(Function::Power(exponent), _) if !exponent.is_finite() => {
                Err(format!("it has the exponent {exponent}"))
            }
            Node::Var(var) if var.0 >= self.variables.len() => {
                Err("it uses a variable of another model".into())
            }
            Node::Max(parts) if parts.is_empty() => {
                Err("it has a `min` or `max` of nothing".into())
            }
            _ => expr.parts().try_for_each(|part| self.validate_expr(part, depth + 1)),
        }
    }

    fn validate_switch(&self, switch: Var) -> Result<(), String> {
        self.validate_expr(&switch.into(), 0)?;
        match &self.variables[switch.0] {
            Variable { integer: true, lower: 0.0.., upper: ..=1.0, .. } => Ok(()),
            Variable { name, .. } => {
                Err(format!("its condition `{name}` must be a binary variable"))
            }
        }
    }
}

fn validate_range(lower: f64, upper: f64) -> Result<(), String> {
    if lower < f64::INFINITY && upper > f64::NEG_INFINITY {
        Ok(())
    } else {
        Err(format!("[{lower}, {upper}] is not a range"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn faults_are_named_with_their_place() {
        let fault = |build: fn(&mut Model, Var)| {
            let mut model = Model::new();
            let x = model.binary("x");
            build(&mut model, x);
            model.validate().unwrap_err().to_string()
        };
        assert_eq!(fault(|m, x| m.minimize(x * f64::NAN)), "the objective: it holds NaN");
        assert_eq!(
            fault(|m, _| _ = m.continuous("y", f64::NAN, 1.0)),
            "variable `y`: [NaN, 1] is not a range"
        );
        assert_eq!(
            fault(|m, _| _ = m.at_most("c", Var(7), 1.0)),
            "constraint `c`: it uses a variable of another model"
        );
        assert_eq!(
            fault(|m, x| m.minimize((0..300).fold(Expr::from(x), |e, _| 1.0 / e))),
            "the objective: it is nested more than 256 deep"
        );
    }
}
