//! Ranges proved by LP.

use fracopt_core::{Outcome, Sense};
use fracopt_milp::{Change, Column, Problem, Row, WarmLp};
use fracopt_model::{Affine, Model};
use fracopt_numerics::Interval;

use super::interval::ALL;
use super::propagate::{HUGE, narrow_variable, propagate};
use crate::shape;
use crate::solver::Solver;

/// Past this many variables, only those that lack a bound get LPs.
const FEW: usize = 100;

/// The LP of a model's bounds and linear rows.
pub struct Relaxation<'a> {
    lp: Option<WarmLp<'a>>,
    solver: Solver<'a>,
}

impl<'a> Relaxation<'a> {
    pub fn of(model: &Model, solver: &Solver<'a>) -> Self {
        let mut problem = Problem::new(Sense::Minimize);
        for variable in model.variables() {
            problem.add_column(Column::continuous("", variable.lower, variable.upper));
        }
        for row in model.constraints() {
            if let Some(Affine { terms, constant }) =
                shape::linear_row(row).filter(|affine| !affine.terms.is_empty())
            {
                problem.add_row(Row::new("", row.lower - constant, terms, row.upper - constant));
            }
        }
        let lp = (!problem.rows().is_empty())
            .then(|| WarmLp::new(solver.backend, &problem).ok())
            .flatten();
        Self { lp, solver: solver.brief(0) }
    }

    /// The range of an affine expression, as far as the LP proves one. Rounding is allowed for.
    pub fn range(&mut self, affine: &Affine) -> Interval {
        let size = affine.terms.iter().map(|term| term.1.abs()).fold(0.0, f64::max);
        let Some(lp) = self.lp.as_mut().filter(|_| size > 0.0 && size < HUGE) else { return ALL };
        let mut least = |scale: f64| {
            let mut set = |scale: f64| {
                affine.terms.iter().try_for_each(|&(column, value)| {
                    lp.apply(Change::Cost { column, value: scale * value })
                })
            };
            set(scale / size).ok()?;
            // A failed or stopped LP only leaves the range wider.
            (scale != 0.0 && !self.solver.limits.expired())
                .then(|| lp.solve(&self.solver.limits).ok())?
                .as_ref()
                .and_then(Outcome::bound)
        };
        let [lower, upper, _] = [1.0, -1.0, 0.0].map(|sign| {
            sign * size * least(sign).map_or(f64::NEG_INFINITY, |bound| bound - 1e-11 * bound.abs())
        });
        Interval::new(lower + affine.constant, upper + affine.constant)
    }
}

/// Tightens the bounds that a linearization needs, by propagation and by LP.
pub fn tighten(model: &mut Model, solver: &Solver) {
    propagate(model);
    let needed = shape::nonlinear_variables(model);
    let few = needed.len() <= FEW;
    let is_worth = |&index: &usize| {
        let variable = &model.variables()[index];
        !shape::is_binary(model, index) && (few || (variable.upper - variable.lower).is_infinite())
    };
    let needed: Vec<usize> = needed.into_iter().filter(is_worth).collect();
    if !needed.is_empty() {
        let mut lp = Relaxation::of(model, solver);
        for index in needed {
            narrow_variable(
                model,
                index,
                lp.range(&Affine { terms: vec![(index, 1.0)], constant: 0.0 }),
            );
        }
        propagate(model);
    }
}
