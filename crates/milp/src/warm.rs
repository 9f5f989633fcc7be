//! LP solves, checked, with warm starts between them.

use fracopt_core::{Limits, Outcome, Sense};

use crate::ray::has_improving_ray;
use crate::verify::within_gap;
use crate::{Backend, Change, Error, LpAnswer, LpEngine, Problem};

/// How near the bound from its duals an LP's value must be to count as optimal.
const GAP: f64 = 1e-6;

/// A checked solution of an LP.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LpSolution {
    /// A value for every column.
    pub values: Vec<f64>,
    /// For every row, the change in the optimum per unit of change in the row's side.
    pub duals: Vec<f64>,
}

/// The LP relaxation of a problem, to be changed and solved again from the last basis.
///
/// The bound of each solve is computed here from the duals, so an inexact solver only weakens it.
pub struct WarmLp<'a> {
    backend: &'a dyn Backend,
    engine: Option<Box<dyn LpEngine>>,
    minimized: Problem,
    pending: Vec<Change>,
    sense: Sense,
    offset: f64,
}

impl<'a> WarmLp<'a> {
    /// Takes a copy of the problem, with integrality dropped.
    pub fn new(backend: &'a dyn Backend, problem: &Problem) -> Result<Self, Error> {
        problem.validate()?;
        let mut minimized = problem.minimized();
        minimized.columns.iter_mut().for_each(|column| column.integer = false);
        let (sense, offset) = (problem.sense, problem.offset);
        Ok(Self { backend, engine: None, minimized, pending: Vec::new(), sense, offset })
    }

    /// Makes one edit, which the next solve sees.
    pub fn apply(&mut self, mut change: Change) -> Result<(), Error> {
        if let Change::Cost { value, .. } = &mut change {
            *value *= self.sense.sign();
        }
        if self.minimized.apply(change)? {
            self.pending.push(change);
        }
        Ok(())
    }

    /// Solves the LP as it now stands.
    pub fn solve(&mut self, limits: &Limits) -> Result<Outcome<LpSolution>, Error> {
        if self.minimized.is_plainly_infeasible() {
            return Ok(Outcome::Infeasible);
        }
        let warm = self.engine.is_some();
        match self.attempt(limits) {
            // A long chain of warm solves can drift. A fresh start mends that.
            Err(_) | Ok(Outcome::Feasible { .. }) if warm => {
                self.engine = None;
                self.attempt(limits)
            }
            result => result,
        }
    }

    fn attempt(&mut self, limits: &Limits) -> Result<Outcome<LpSolution>, Error> {
        let answer = self.ask_backend(limits);
        let is_boxed = || {
            self.minimized.columns.iter().all(|column| (column.upper - column.lower).is_finite())
        };
        let (values, duals) = match answer {
            Ok(LpAnswer::Optimal { values, duals }) => (values, duals),
            Ok(LpAnswer::Stopped) => return Ok(Outcome::Unknown { bound: None }),
            Ok(LpAnswer::NoOptimum) if is_boxed() => return Ok(Outcome::Infeasible),
            Ok(LpAnswer::NoOptimum) => return self.explain_no_optimum(limits),
            // Simplex codes give up on some LPs that have an improving ray.
            Err(error) => return self.explain_no_optimum(limits).map_err(|_| error),
        };
        let problem = &self.minimized;
        problem.check(&values).map_err(Error::Rejected)?;
        if duals.len() != problem.rows.len() {
            return Err(Error::Rejected("it does not have one dual for each row".into()));
        }
        let value = problem.objective_value(&values);
        let bound = problem.dual_bound(&duals).min(value);
        if bound.is_infinite() && has_improving_ray(self.backend, problem, limits)? == Some(true) {
            return Ok(Outcome::Unbounded);
        }
        let sign = self.sense.sign();
        let (objective, bound) = (sign * value + self.offset, sign * bound + self.offset);
        let solution = LpSolution { values, duals: duals.iter().map(|dual| sign * dual).collect() };
        Ok(if within_gap(objective, bound, GAP) {
            Outcome::Optimal { solution, objective, bound }
        } else {
            Outcome::Feasible { solution, objective, bound: bound.is_finite().then_some(bound) }
        })
    }

    fn ask_backend(&mut self, limits: &Limits) -> Result<LpAnswer, Error> {
        let (problem, mut changes) = (&self.minimized, std::mem::take(&mut self.pending));
        if problem.columns.is_empty() {
            let duals = vec![0.0; problem.rows.len()];
            return Ok(LpAnswer::Optimal { values: Vec::new(), duals });
        }
        if self.engine.is_none() {
            self.engine = self.backend.load_lp(problem)?;
            changes.clear();
        }
        match &mut self.engine {
            Some(engine) => engine.resolve(problem, &changes, limits),
            None => self.backend.solve_lp(problem, limits),
        }
    }

    fn explain_no_optimum(&self, limits: &Limits) -> Result<Outcome<LpSolution>, Error> {
        let problem = &self.minimized;
        match self.backend.solve_lp(&problem.without_objective(), limits)? {
            LpAnswer::NoOptimum => return Ok(Outcome::Infeasible),
            LpAnswer::Stopped => return Ok(Outcome::Unknown { bound: None }),
            LpAnswer::Optimal { values, .. } => problem.check(&values).map_err(Error::Rejected)?,
        }
        match has_improving_ray(self.backend, problem, limits)? {
            Some(true) => Ok(Outcome::Unbounded),
            Some(false) => Err(Error::Rejected("it finds no optimum of an LP that has one".into())),
            None => Ok(Outcome::Unknown { bound: None }),
        }
    }
}
