//! An LP that takes rows only when its point violates them, and drops them once they are idle.

use fracopt_core::Limits;

use super::{Lp, Verdict};
use crate::{Backend, Error, Problem, Row};

/// A cut goes after this many solves in a row in which it had no dual.
const MAX_IDLE_SOLVES: u32 = 8;
/// The rounds of cuts in one solve. Only cuts that the solver's tolerance lets it ignore come near this.
const MAX_ROUNDS: usize = 500;

/// An [`Lp`] whose rows past the problem's own are cuts.
pub struct CutLp<'a> {
    /// The LP. Its rows are this type's to add and remove.
    pub lp: Lp<'a>,
    /// For each cut, the solves since it last had a dual.
    idle: Vec<u32>,
}

impl<'a> CutLp<'a> {
    /// The LP of a problem, with no cuts.
    pub fn new(backend: &'a dyn Backend, problem: &Problem) -> Result<Self, Error> {
        Ok(Self { lp: Lp::new(backend, problem)?, idle: Vec::new() })
    }

    /// Solves the LP, and again with the rows that `separate` gives for its point, until it gives none.
    /// The rows stay, so they must hold for every solution that any later solve is to keep.
    ///
    /// If a later round is stopped or fails, the last point that was found is the verdict.
    pub fn solve(
        &mut self,
        cutoff: Option<f64>,
        limits: &Limits,
        mut separate: impl FnMut(&[f64]) -> Vec<Row>,
    ) -> Verdict {
        self.drop_idle_cuts();
        let mut last = match self.round(cutoff, limits) {
            Verdict::Solved(solved) => solved,
            verdict => return verdict,
        };
        let sign = self.lp.sense.sign();
        for _ in 0..MAX_ROUNDS {
            if cutoff.is_some_and(|cutoff| sign * last.bound >= sign * cutoff) {
                break;
            }
            // A cut with a number that no solver takes is left out, which only weakens the bound.
            let added =
                separate(&last.values).into_iter().filter_map(|it| self.lp.add_row(it).ok());
            let count = added.count();
            if count == 0 {
                break;
            }
            self.idle.resize(self.idle.len() + count, 0);
            let mut solved = match self.round(cutoff, limits) {
                Verdict::Solved(solved) if solved.values != last.values => solved,
                Verdict::Solved(_) | Verdict::Stopped | Verdict::Failed(_) => break,
                verdict => return verdict,
            };
            // Cuts that go while the value stands still could come back for ever.
            if sign * solved.objective > sign * last.objective {
                self.drop_idle_cuts();
            }
            solved.bound = sign * (sign * solved.bound).max(sign * last.bound);
            last = solved;
        }
        Verdict::Solved(last)
    }

    /// One solve, whose duals are those of the problem's own rows.
    fn round(&mut self, cutoff: Option<f64>, limits: &Limits) -> Verdict {
        let mut verdict = self.lp.solve(cutoff, limits);
        if let Verdict::Solved(solved) = &mut verdict {
            let of_cuts = solved.duals.drain(self.lp.row_count() - self.idle.len()..);
            for (idle, dual) in self.idle.iter_mut().zip(of_cuts) {
                *idle = if dual == 0.0 { *idle + 1 } else { 0 };
            }
        }
        verdict
    }

    fn drop_idle_cuts(&mut self) {
        if self.idle.iter().any(|&idle| idle >= MAX_IDLE_SOLVES) {
            let first = self.lp.row_count() - self.idle.len();
            self.lp.retain_rows(|row| row < first || self.idle[row - first] < MAX_IDLE_SOLVES);
            self.idle.retain(|&idle| idle < MAX_IDLE_SOLVES);
        }
    }
}
