//! One solve of an LP: ask the back end, check what it says, and ask again in other ways if that fails.

use fracopt_core::Limits;
use fracopt_numerics::Sum;
use fracopt_numerics::scaling::normalizer;
use fracopt_numerics::tolerance::{DEFAULT_GAP, LEAST_GAP, within_gap};

use super::proof::{Proof, QUICK, THOROUGH};
use super::{Lp, Solved, Verdict, has_improving_ray};
use crate::scaling::Scaling;
use crate::{Backend, Change, Error, LpAnswer, Problem};

/// How far past the cutoff a solver is told to go, relative to it, so that its duals prove it with room.
const OVERSHOOT: f64 = 1e-7;
/// How far costs are shifted to move the duals off the edge of their feasible set, relative to the terms of a reduced
/// cost. The first shift outweighs rounding, and the second outweighs the solver's tolerance.
const COST_SHIFTS: [f64; 2] = [1e-12, 1e-8];

impl Lp<'_> {
    /// The checked point of an LP that is solved only once, if the back end finds one.
    pub fn solve_once(backend: &dyn Backend, problem: &Problem, limits: &Limits) -> Option<Solved> {
        let verdict = Lp::new(backend, problem).ok()?.solve(None, limits);
        if let Verdict::Solved(solved) = verdict { Some(solved) } else { None }
    }

    /// Solves the LP as it now stands. With a cutoff it may end once no point can be better than that.
    pub fn solve(&mut self, cutoff: Option<f64>, limits: &Limits) -> Verdict {
        if self.scaled.is_plainly_infeasible() {
            return Verdict::Infeasible(Vec::new());
        }
        self.rescale_objective();
        let is_warm = self.engine.is_some() || self.start.is_some();
        let mut verdict = self.attempt(cutoff, limits);
        // A chain of warm solves can drift, edits can spoil the scaling, and so can the scaling itself.
        if !verdict.is_settled() && (self.rescale(Scaling::of) || is_warm) {
            verdict = self.second_attempt(verdict, cutoff, limits);
        }
        if !verdict.is_settled() && self.rescale(Scaling::identity) {
            verdict = self.second_attempt(verdict, cutoff, limits);
            self.rescale(Scaling::of);
        }
        verdict
    }

    /// The better of a verdict and that of a new attempt.
    fn second_attempt(&mut self, first: Verdict, cutoff: Option<f64>, limits: &Limits) -> Verdict {
        let sign = self.sense.sign();
        match (&first, self.attempt(cutoff, limits)) {
            (_, Verdict::Failed(_)) | (Verdict::Solved(_), Verdict::Stopped) => first,
            (Verdict::Solved(old), Verdict::Solved(new))
                if sign * new.bound <= sign * old.bound =>
            {
                first
            }
            (_, second) => second,
        }
    }

    /// Keeps the costs near 1 after some have changed.
    fn rescale_objective(&mut self) {
        if self.pending.iter().any(|change| matches!(change, Change::Cost { .. })) {
            let factor = normalizer(self.scaled.columns.iter().map(|column| column.cost));
            let costs = self.scaled.columns.iter().map(|column| factor * column.cost).enumerate();
            let changes =
                Vec::from_iter(costs.map(|(column, value)| Change::Cost { column, value }));
            if changes.iter().all(|&change| self.scaled.validate_change(change).is_ok()) {
                changes.into_iter().for_each(|change| self.edit(change));
                self.scaling.objective *= factor;
            }
        }
    }

    fn attempt(&mut self, cutoff: Option<f64>, limits: &Limits) -> Verdict {
        let least =
            cutoff.map(|it| self.sense.sign() * (it - self.offset) * self.scaling.objective);
        let stop_at = least.map_or(f64::INFINITY, |least| least + OVERSHOOT * least.abs().max(1.0));
        let answer = self.ask_backend(stop_at, limits);
        match (answer, least) {
            (Ok(LpAnswer::Optimal { values, duals }), _) => self.verify(values, duals, limits),
            (Ok(LpAnswer::Stopped), Some(least)) if !limits.expired() => {
                let prove =
                    |duals: Vec<f64>| Proof::of_bound(&self.scaled, &duals).bound(least, QUICK);
                match self.certificate.take().map(prove) {
                    Some(bound) if bound >= least => Verdict::CutOff(self.restore_bound(bound)),
                    _ => self.attempt(None, limits),
                }
            }
            (Ok(LpAnswer::Stopped), _) => Verdict::Stopped,
            (Ok(LpAnswer::NoOptimum), _) => self.explain_no_optimum(limits),
            // Simplex codes give up on some LPs that are slivers or have an improving ray.
            (Err(error), _) => match self.explain_no_optimum(limits) {
                Verdict::Failed(_) => Verdict::Failed(error),
                verdict => verdict,
            },
        }
    }

    /// What a point and its duals prove.
    pub(super) fn verify(&mut self, values: Vec<f64>, duals: Vec<f64>, limits: &Limits) -> Verdict {
        if let Err(cause) = self.check(&values) {
            return Verdict::Failed(Error::Rejected(cause));
        }
        if duals.len() != self.row_count() {
            return Verdict::Failed(Error::Rejected(
                "it does not have one dual for each row".into(),
            ));
        }
        let value = self.scaled.objective_value(&values);
        // Below 1 the gap is absolute, in the user's units and in the scaled ones.
        let room = LEAST_GAP * value.abs().max(self.scaling.objective.min(1.0));
        let mut bound = Proof::of_bound(&self.scaled, &duals).bound(value - room / 100.0, QUICK);
        if bound < value - room && !self.scaled.is_boxed() {
            bound = bound.max(self.bound_by_shifted_costs(&duals, value - room, limits));
            if bound.is_infinite()
                && has_improving_ray(self.backend, &self.scaled, limits) == Some(true)
            {
                return Verdict::Unbounded;
            }
            if !within_gap(value, bound, DEFAULT_GAP) && !limits.expired() {
                bound =
                    bound.max(Proof::of_bound(&self.scaled, &duals).bound(value - room, THOROUGH));
            }
        }
        let sign = self.sense.sign();
        let (objective, bound) =
            (sign * value / self.scaling.objective + self.offset, self.restore_bound(bound));
        Verdict::Solved(Solved {
            values: self.scaling.restore_point(values),
            duals: self.scaling.restore_multipliers(duals, sign / self.scaling.objective),
            objective,
            // A point that is feasible within the tolerance can be better than any exact one.
            bound: sign * (sign * bound).min(sign * objective),
        })
    }

    /// Checks a point of the scaled LP, both in its units and in the user's.
    pub(super) fn check(&self, values: &[f64]) -> Result<(), String> {
        let Scaling { rows, columns, .. } = &self.scaling;
        let (of_column, of_row) =
            (|at: usize| 1.0 / columns[at].max(1.0), |at: usize| rows[at].min(1.0));
        self.scaled.check_in_units(values, of_column, of_row).map_err(|cause| {
            let own =
                self.scaling.undo(&self.scaled).check(&self.scaling.restore_point(values.into()));
            own.err().unwrap_or(format!("once scaled, {cause}"))
        })
    }

    /// A lower bound of the scaled LP as a bound of the user's, rounded outward.
    fn restore_bound(&self, bound: f64) -> f64 {
        let sign = self.sense.sign();
        let mut sum = Sum::from(bound / self.scaling.objective);
        sum.add(sign * self.offset);
        sign * sum.enclosure().lower + 0.0
    }

    /// The bound from the duals of a perturbed LP, in which the cost of each column with one infinite bound is shifted
    /// toward that bound (Jansson, 2004). With those duals, the reduced costs of the unperturbed LP have the right sign
    /// by a margin.
    fn bound_by_shifted_costs(&mut self, duals: &[f64], goal: f64, limits: &Limits) -> f64 {
        let sizes = Proof::of_bound(&self.scaled, duals).term_sizes();
        let one_sided =
            self.scaled.columns.iter().zip(sizes).enumerate().filter_map(|(at, (it, size))| {
                let direction =
                    f64::from(it.lower.is_infinite()) - f64::from(it.upper.is_infinite());
                (direction != 0.0).then_some((at, it.cost, direction * size))
            });
        let one_sided: Vec<_> = one_sided.collect();
        let mut bound = f64::NEG_INFINITY;
        for shift in COST_SHIFTS {
            if bound >= goal || one_sided.is_empty() {
                break;
            }
            let set = |lp: &mut Self, shift: f64| {
                for &(column, cost, size) in &one_sided {
                    lp.edit(Change::Cost { column, value: cost + shift * size });
                }
            };
            set(self, shift);
            let answer = self.ask_backend(f64::INFINITY, limits);
            set(self, 0.0);
            match answer {
                Ok(LpAnswer::Optimal { duals, .. }) if duals.len() == self.row_count() => {
                    bound = bound.max(Proof::of_bound(&self.scaled, &duals).bound(goal, QUICK));
                }
                _ => break,
            }
        }
        bound
    }
}
