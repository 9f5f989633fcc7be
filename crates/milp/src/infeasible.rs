//! Doubts about a simplex code's word that an LP is infeasible.
//!
//! Where the feasible set is one point or a sliver, rounding can hide it. Back ends use this to check
//! the solver's proof, and to ask again if it does not hold.

use crate::{Error, LpAnswer, Problem};

/// How far a second try moves each side and bound: relative, or absolute below 1.
const LOOSENING: f64 = 2e-8;

impl Problem {
    /// The answer for an LP that a solver calls infeasible, with the row multipliers that it gives as
    /// proof. If they prove nothing, `solve` gets the LP with a little more room.
    #[doc(hidden)]
    pub fn doubt_infeasibility(
        &self,
        ray: &[f64],
        solve: impl FnOnce(&Self) -> Result<LpAnswer, Error>,
    ) -> LpAnswer {
        // Solvers differ in the sign of a ray.
        let proves = |sign: f64| {
            let (bound, size) = self.weighted_bound(0.0, ray.iter().map(|value| sign * value));
            bound > 1e-10 * size
        };
        if proves(1.0) || proves(-1.0) {
            return LpAnswer::NoOptimum;
        }
        let mut loose = self.clone();
        let columns = loose.columns.iter_mut().map(|column| [&mut column.lower, &mut column.upper]);
        for [lower, upper] in
            columns.chain(loose.rows.iter_mut().map(|row| [&mut row.lower, &mut row.upper]))
        {
            *lower -= LOOSENING * lower.abs().max(1.0);
            *upper += LOOSENING * upper.abs().max(1.0);
        }
        match solve(&loose) {
            Ok(LpAnswer::Optimal { values, duals }) if self.check(&values).is_ok() => {
                LpAnswer::Optimal { values, duals }
            }
            Ok(LpAnswer::Stopped) => LpAnswer::Stopped,
            _ => LpAnswer::NoOptimum,
        }
    }
}
