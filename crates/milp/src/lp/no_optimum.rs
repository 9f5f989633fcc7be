//! LPs for which the back end finds no optimum. Solvers confuse infeasible with unbounded, and where the
//! feasible set is one point or a sliver, rounding can hide it. So each needs evidence of its own.

use fracopt_core::{Limits, Sense};
use fracopt_numerics::tolerance::{INFEASIBILITY_MARGIN, LOOSENING, NEGLIGIBLE, NOISE, RAY, slack};

use super::proof::{Proof, QUICK};
use super::{Lp, Verdict};
use crate::{Backend, Column, Error, LpAnswer, Problem, Row};

impl<'a> Lp<'a> {
    pub(super) fn explain_no_optimum(&mut self, limits: &Limits) -> Verdict {
        let failed = |cause: &str| Verdict::Failed(Error::Rejected(cause.into()));
        let infeasible =
            |lp: &Self, ray| Verdict::Infeasible(lp.scaling.restore_multipliers(ray, 1.0));
        if self.has_optimum {
            return failed("it finds no optimum of an LP that has one");
        }
        // Solvers differ in the sign of a ray.
        let rays =
            self.certificate.take().map(|ray| [ray.iter().map(|value| -value).collect(), ray]);
        for ray in rays.into_iter().flatten() {
            let mut proof = Proof::of_infeasibility(&self.scaled, &ray);
            let margin = INFEASIBILITY_MARGIN * proof.size();
            if proof.bound(margin.next_up(), QUICK) > margin {
                return infeasible(self, proof.into_multipliers());
            }
        }
        let least_violation =
            match Self::solve_auxiliary(self.backend, &elastic(&self.scaled), limits) {
                Verdict::Solved(solved) => solved,
                other => return other,
            };
        let (ray, violation) = (least_violation.duals, least_violation.bound);
        if violation > INFEASIBILITY_MARGIN * Proof::of_infeasibility(&self.scaled, &ray).size() {
            return infeasible(self, ray);
        }
        if violation <= 0.0
            && self.check(&least_violation.values[..self.scaled.columns.len()]).is_ok()
            && has_improving_ray(self.backend, &self.scaled, limits) == Some(true)
        {
            return Verdict::Unbounded;
        }
        let verdict = match self.backend.solve_lp(&loosened(&self.scaled), limits) {
            Ok(LpAnswer::Optimal { values, duals }) => self.verify(values, duals, limits),
            _ if limits.expired() => Verdict::Stopped,
            _ => failed("it gives neither an optimum of an LP nor a proof that there is none"),
        };
        match verdict {
            // The ray has little margin, but its proof is exact, and the loosened LP gave no point either.
            Verdict::Failed(_) if violation > 0.0 => infeasible(self, ray),
            verdict => verdict,
        }
    }

    /// Solves an LP that is known to have an optimum.
    fn solve_auxiliary(backend: &'a dyn Backend, problem: &Problem, limits: &Limits) -> Verdict {
        Self::new(backend, problem).map_or_else(Verdict::Failed, |mut lp| {
            lp.has_optimum = true;
            lp.solve(None, limits)
        })
    }
}

/// The LP that minimises the total violation of the rows. Its duals are a Farkas ray if that is not 0.
fn elastic(problem: &Problem) -> Problem {
    let mut elastic = problem.without_objective();
    for row in &mut elastic.rows {
        for (side, sign) in [(row.lower, 1.0), (row.upper, -1.0)] {
            if side.is_finite() {
                row.entries.push((elastic.columns.len(), sign));
                elastic.columns.push(Column::continuous("", 0.0, f64::INFINITY).with_cost(1.0));
            }
        }
    }
    elastic
}

/// The same LP with a little more room.
fn loosened(problem: &Problem) -> Problem {
    let mut loose = problem.clone();
    let columns = loose.columns.iter_mut().map(|column| [&mut column.lower, &mut column.upper]);
    let rows = loose.rows.iter_mut().map(|row| [&mut row.lower, &mut row.upper]);
    for [lower, upper] in columns.chain(rows) {
        (*lower, *upper) = (*lower - slack(LOOSENING, *lower), *upper + slack(LOOSENING, *upper));
    }
    loose
}

/// Whether a minimised, scaled problem has a direction along which the objective falls for
/// ever and no constraint tightens. A feasible problem is unbounded exactly when it has one, integers or not.
/// It is `None` if that could not be told.
pub fn has_improving_ray(
    backend: &dyn Backend,
    problem: &Problem,
    limits: &Limits,
) -> Option<bool> {
    let reach = |bound: f64| if bound.is_finite() { 0.0 } else { bound.signum() };
    if !problem
        .columns
        .iter()
        .any(|it| it.cost * reach(it.lower) < 0.0 || it.cost * reach(it.upper) < 0.0)
    {
        return Some(false);
    }
    let mut cone = Problem { sense: Sense::Minimize, ..problem.clone() };
    for column in &mut cone.columns {
        (column.lower, column.upper) = (reach(column.lower), reach(column.upper));
        column.cost *= column.upper.max(-column.lower);
    }
    for side in cone.rows.iter_mut().flat_map(|row| [&mut row.lower, &mut row.upper]) {
        *side = if side.is_finite() { 0.0 } else { *side };
    }
    let Verdict::Solved(solved) = Lp::solve_auxiliary(backend, &cone, limits) else { return None };
    let steps =
        solved.values.iter().zip(&cone.columns).map(|(it, own)| it.clamp(own.lower, own.upper));
    let steps = Vec::from_iter(steps.map(|step| if step.abs() < NEGLIGIBLE { 0.0 } else { step }));
    // A sum along the direction, and the size of its terms.
    let along = |entries: &mut dyn Iterator<Item = (usize, f64)>| {
        let terms = entries.map(|(column, value)| value * steps[column]);
        terms.fold((0.0, 0.0), |(sum, size), term| (sum + term, size + term.abs()))
    };
    let (slope, size) = along(&mut cone.columns.iter().map(|column| column.cost).enumerate());
    if slope >= -NOISE * size {
        return Some(false);
    }
    let holds = |row: &Row| {
        let (sum, size) = along(&mut row.entries.iter().copied());
        row.lower - RAY * size <= sum && sum <= row.upper + RAY * size
    };
    cone.rows.iter().all(holds).then_some(true)
}
