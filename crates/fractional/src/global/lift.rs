//! Gives long factors, denominators and quotients variables of their own.
//!
//! Multiplied out, `z (d . x)` has an envelope for each `x`. As `z t` it has one, which closes with
//! the square of the two ranges, so the search has two dimensions for each ratio however many
//! variables there are.

use fracopt_model::{Expr, Model, Node, Var};
use fracopt_numerics::Interval;

use crate::prepare::range;
use crate::shape;

/// A model with no ratio, whose first variables are the given one's.
pub fn lifted(original: &Model) -> Model {
    let mut lifter = Lifter { original, model: original.clone(), known: Vec::new() };
    let objective = lifter.lift(original.objective());
    lifter.model.maximize(objective);
    for (at, row) in original.constraints().iter().enumerate() {
        lifter.model.constraints_mut()[at].expr = lifter.lift(&row.expr);
    }
    lifter.model
}

struct Lifter<'a> {
    original: &'a Model,
    model: Model,
    /// The original's expressions that have a variable.
    known: Vec<(&'a Expr, Var)>,
}

impl<'a> Lifter<'a> {
    fn lift(&mut self, expr: &'a Expr) -> Expr {
        let mut parts = expr.parts();
        match expr.node() {
            Node::Ratio(..) => self.variable(expr).into(),
            Node::Product(factors) if self.is_bilinear(factors) => factors
                .iter()
                .map(|factor| {
                    if self.is_long(factor) {
                        self.variable(factor).into()
                    } else {
                        self.lift(factor)
                    }
                })
                .product(),
            _ => expr.map_parts(|copy| {
                parts.next().map_or_else(|| copy.clone(), |part| self.lift(part))
            }),
        }
    }

    /// Whether two factors or more are not made of binaries alone.
    fn is_bilinear(&self, factors: &[Expr]) -> bool {
        let is_wide = |factor: &&Expr| {
            shape::has_ratio(factor)
                || shape::has_variable(factor, |index| !shape::is_binary(self.original, index))
        };
        factors.iter().filter(is_wide).count() > 1
    }

    fn is_long(&self, factor: &Expr) -> bool {
        factor.constant().is_none()
            && shape::any(
                factor,
                &|part| matches!(part.node(), Node::Sum(terms) if terms.len() > 1),
            )
    }

    fn variable(&mut self, expr: &'a Expr) -> Var {
        if let Some(known) = self.known.iter().find(|known| known.0 == expr) {
            return known.1;
        }
        let (name, Interval { lower, upper }) =
            (self.original.show(expr), range(expr, self.original));
        let usable = |bound: f64| if bound.abs() < 1e15 { bound } else { bound * f64::INFINITY };
        let var =
            self.model.continuous(name.clone(), usable(lower.min(1e14)), usable(upper.max(-1e14)));
        let (left, right) = match expr.node() {
            Node::Ratio(top, bottom) => (var * self.variable(bottom), self.lift(top)),
            _ => (var.into(), self.lift(expr)),
        };
        self.model.equal(name, left, right);
        self.known.push((expr, var));
        var
    }
}
