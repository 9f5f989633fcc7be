//! The public face of an LP that is changed and solved again.

use fracopt_core::{Limits, Outcome};

use crate::{Backend, Change, Error, Lp, Problem, Solved, Verdict};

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
/// The bound of each solve is proved here from the duals, and infeasibility from a Farkas ray, so an
/// inexact solver only weakens the result.
pub struct WarmLp<'a>(Lp<'a>);

impl<'a> WarmLp<'a> {
    /// Takes a copy of the problem, with integrality dropped.
    pub fn new(backend: &'a dyn Backend, problem: &Problem) -> Result<Self, Error> {
        Lp::new(backend, problem).map(Self)
    }

    /// Makes one edit, which the next solve sees.
    pub fn apply(&mut self, change: Change) -> Result<(), Error> {
        self.0.apply(change)
    }

    /// Solves the LP as it now stands.
    pub fn solve(&mut self, limits: &Limits) -> Result<Outcome<LpSolution>, Error> {
        Ok(match self.0.solve(None, limits) {
            Verdict::Solved(solved) => {
                let (is_optimal, Solved { values, duals, objective, bound }) =
                    (solved.is_optimal(), solved);
                let solution = LpSolution { values, duals };
                if is_optimal {
                    Outcome::Optimal { solution, objective, bound }
                } else {
                    Outcome::Feasible {
                        solution,
                        objective,
                        bound: bound.is_finite().then_some(bound),
                    }
                }
            }
            Verdict::CutOff(bound) => Outcome::Unknown { bound: Some(bound) },
            Verdict::Infeasible(_) => Outcome::Infeasible,
            Verdict::Unbounded => Outcome::Unbounded,
            Verdict::Stopped => Outcome::Unknown { bound: None },
            Verdict::Failed(error) => return Err(error),
        })
    }
}
