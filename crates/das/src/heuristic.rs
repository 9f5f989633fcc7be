//! Proposition 1: a plan from a sequence of LPs.

use fracopt_core::Limits;
use fracopt_milp::{Backend, Change, CutLp, Solved, Verdict};
use fracopt_numerics::tolerance::{INTEGRALITY, fractionality};
use fracopt_radio::{Plan, Problem};

use crate::Error;
use crate::formulations::{conditioned, literal_on};
use crate::tailing_off::TailingOff;

/// One in this many of the undecided users is refused at each step.
const REFUSED_SHARE: usize = 20;

/// On the given antennas, refuses the 5% of the undecided users with the least LP values, until the LP's
/// point is integral. There is no plan if an LP is stopped or fails.
pub(crate) fn refuse_users(
    problem: &Problem,
    antennas: &[usize],
    tightened: bool,
    backend: &dyn Backend,
    limits: &Limits,
) -> Result<Option<Plan>, Error> {
    let form = literal_on(problem, antennas, tightened);
    let compiled = form.compile()?;
    let lazy = compiled.lazy(&conditioned(compiled.problem()), |_| false);
    let mut lp = CutLp::new(backend, lazy.problem())?;
    let mut free: Vec<usize> = form.admissions.iter().map(|it| it.var.index()).collect();
    loop {
        let is_whole =
            |point: &[f64]| free.iter().all(|&column| fractionality(point[column]) < INTEGRALITY);
        let mut rounds = TailingOff::new();
        // A whole point ends the heuristic, so it has to meet every row.
        let separate = |point: &[f64]| match rounds.goes_on(lazy.problem().objective_value(point)) {
            false if !is_whole(point) => Vec::new(),
            _ => lazy.separate(point),
        };
        let Verdict::Solved(Solved { values: point, .. }) = lp.solve(None, limits, separate) else {
            return Ok(None);
        };
        if is_whole(&point) {
            return Ok(Some(form.round(problem, &point).plan));
        }
        free.sort_by(|&a, &b| point[a].total_cmp(&point[b]).then(a.cmp(&b)));
        for column in free.drain(..free.len().div_ceil(REFUSED_SHARE)) {
            lp.lp.apply(Change::Bounds { column, lower: 0.0, upper: 0.0 })?;
        }
    }
}
