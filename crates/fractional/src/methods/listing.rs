//! Tries every point of a small model in integers. No tolerance of an LP is in the way.

use fracopt_model::{Constraint, Expr, Model, Node};

use crate::shape;
use crate::solver::Solver;
use crate::standing::Standing;

/// The most points times operations, which is about a second's work.
const MAX_WORK: f64 = 1e8;

/// Whether the model has few enough points.
pub fn fits(model: &Model) -> bool {
    fn size(expr: &Expr) -> f64 {
        1.0 + expr.parts().map(size).sum::<f64>()
    }
    let values = model.variables().iter().map(|it| {
        if it.integer || it.lower == it.upper { it.upper - it.lower + 1.0 } else { f64::INFINITY }
    });
    values.map(|count| count.max(0.0)).product::<f64>()
        * shape::formulas(model).map(size).sum::<f64>()
        <= MAX_WORK
}

/// Whether the numbers in some formula are too far apart for a MILP to be trusted.
pub fn is_safer(model: &Model) -> bool {
    fn extremes(expr: &Expr) -> (f64, f64) {
        match expr.node() {
            Node::Constant(value) if *value != 0.0 => (value.abs(), value.abs()),
            _ => expr.parts().map(extremes).fold((1.0, 1.0), |a, b| (b.0.min(a.0), b.1.max(a.1))),
        }
    }
    shape::formulas(model).any(|formula| {
        let (least, most) = extremes(formula);
        most > least * if shape::has_ratio(formula) { 1e3 } else { 1e5 }
    })
}

pub fn solve(model: &Model, solver: &Solver) -> Standing {
    let (variables, mut standing) = (model.variables(), Standing::infeasible());
    let mut point: Vec<f64> = variables.iter().map(|variable| variable.lower).collect();
    for visited in 1.. {
        let is_better =
            model.objective().evaluate(&point).is_some_and(|value| value > standing.value());
        if is_better && is_feasible(model, &point) {
            standing.offer(model.check(&point).ok().map(|value| (value, point.clone())));
        }
        let Some(next) = (0..point.len()).find(|&at| point[at] < variables[at].upper) else {
            break;
        };
        if visited % 1024 == 0 && solver.limits.expired() {
            return Standing { bound: f64::INFINITY, ..standing };
        }
        point[next] += 1.0;
        (0..next).for_each(|at| point[at] = variables[at].lower);
    }
    Standing { bound: standing.value(), ..standing }
}

/// Stricter than the model's own check: it allows for rounding alone, and so does its test for zero.
fn is_feasible(model: &Model, point: &[f64]) -> bool {
    fn size(expr: &Expr, point: &[f64]) -> f64 {
        match expr.node() {
            Node::Sum(terms) => terms.iter().map(|term| size(term, point)).sum(),
            _ => expr.evaluate(point).unwrap_or(0.0).abs(),
        }
    }
    let is_pole = |expr: &Expr| matches!(expr.node(), Node::Ratio(_, bottom) if bottom.evaluate(point).unwrap_or(0.0).abs() <= 1e-14 * size(bottom, point));
    let holds = |row: &Constraint| {
        let (is_off, slack) = (
            row.condition.is_some_and(|(var, on)| (point[var.index()] == 1.0) != on),
            1e-9 * size(&row.expr, point),
        );
        is_off
            || row.expr.evaluate(point).is_some_and(|value| {
                (row.lower - slack - 1e-12..=row.upper + slack + 1e-12).contains(&value)
            })
    };
    model.constraints().iter().all(holds)
        && !shape::formulas(model).any(|formula| shape::any(formula, &is_pole))
}
