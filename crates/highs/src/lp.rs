//! LPs on HiGHS's simplex method, which keeps its basis while the LP is edited.

use std::ffi::CStr;
use std::ptr::null_mut;

use fracopt_core::Limits;
use fracopt_milp::{Basis, BasisStatus, Change, Error, LpAnswer, LpEngine, Problem};
use fracopt_numerics::tolerance::SIMPLEX;

use crate::api::{Api, Int, status};
use crate::instance::{Instance, Value, check};

/// The statuses in the order of `kHighsBasisStatus`. Its last value is a nonbasic variable at no stated bound.
const STATUSES: [BasisStatus; 5] = [
    BasisStatus::Lower,
    BasisStatus::Basic,
    BasisStatus::Upper,
    BasisStatus::Free,
    BasisStatus::Lower,
];

/// The values of the option `simplex_strategy`.
const DUAL: Value = Value::Int(1);
const PRIMAL: Value = Value::Int(4);
const FEASIBILITY: &CStr = c"primal_feasibility_tolerance";

/// An LP that is loaded in HiGHS.
pub struct Simplex {
    highs: Instance,
    cutoff: f64,
    /// The basis for the next solve, which is set once the bounds are up to date.
    start: Option<Basis>,
    certificate: Option<Vec<f64>>,
}

impl Simplex {
    pub fn load(api: &'static Api, problem: &Problem) -> Result<Self, Error> {
        let mut highs = Instance::new(api)?;
        highs.set(&[
            (c"solver", Value::Text(c"simplex")),
            // Presolve leaves no ray for an LP that it finds infeasible.
            (c"presolve", Value::Text(c"off")),
            // The LP comes scaled.
            (c"simplex_scale_strategy", Value::Int(0)),
            (FEASIBILITY, Value::Real(SIMPLEX)),
            (c"dual_feasibility_tolerance", Value::Real(SIMPLEX)),
        ])?;
        highs.load(problem, false)?;
        Ok(Self { highs, cutoff: f64::INFINITY, start: None, certificate: None })
    }

    /// Gives one changed place the value that it has in `problem`, which is its last. Says whether
    /// this kind of change is known.
    fn update(&mut self, problem: &Problem, change: Change) -> Result<bool, Error> {
        let (Instance { api, raw, .. }, columns, rows) =
            (&self.highs, problem.columns(), problem.rows());
        // SAFETY: `raw` is live, and HiGHS checks each index.
        let status = unsafe {
            match change {
                Change::Bounds { column: at, .. } => {
                    (api.changeColBounds)(*raw, at as Int, columns[at].lower, columns[at].upper)
                }
                Change::Cost { column: at, .. } => {
                    (api.changeColCost)(*raw, at as Int, columns[at].cost)
                }
                Change::Sides { row, .. } => {
                    (api.changeRowBounds)(*raw, row as Int, rows[row].lower, rows[row].upper)
                }
                Change::Coefficient { row, column, .. } => (api.changeCoeff)(
                    *raw,
                    row as Int,
                    column as Int,
                    rows[row].coefficient(column),
                ),
                _ => return Ok(false),
            }
        };
        check(status, "change the LP").map(|()| true)
    }

    /// Sets a basis. HiGHS repairs one that is singular or has the wrong number of basic variables.
    fn start_from(&mut self, basis: &Basis) -> Result<(), Error> {
        let Instance { api, raw, columns, rows } = self.highs;
        if (basis.columns.len(), basis.rows.len()) != (columns, rows) || rows == 0 {
            return Ok(());
        }
        let code = |status| STATUSES.iter().position(|it| it == status).unwrap_or(0) as Int;
        let [columns, rows] =
            [&basis.columns, &basis.rows].map(|statuses| Vec::from_iter(statuses.iter().map(code)));
        // SAFETY: `raw` is live, and the arrays have its size.
        check(unsafe { (api.setBasis)(raw, columns.as_ptr(), rows.as_ptr()) }, "take a basis")
    }

    /// Runs a simplex method to its answer or to a limit.
    fn run(
        &mut self,
        method: Value,
        problem: &Problem,
        limits: &Limits,
    ) -> Result<LpAnswer, Error> {
        self.highs.set(&[
            (c"simplex_strategy", method),
            (c"objective_bound", Value::Real(self.cutoff)),
        ])?;
        let mut status = self.highs.run(limits, None)?;
        // The primal ratio test overlooks a bound that is so large that the tolerance is lost in its rounding.
        if status == status::UNBOUNDED && rounding_of_bounds(problem) > SIMPLEX {
            self.highs.set(&[(FEASIBILITY, Value::Real(rounding_of_bounds(problem)))])?;
            status = self.highs.run(limits, None)?;
            self.highs.set(&[(FEASIBILITY, Value::Real(SIMPLEX))])?;
        }
        Ok(match status {
            status::OPTIMAL => {
                LpAnswer::Optimal { values: self.highs.values(), duals: self.highs.duals() }
            }
            status::OBJECTIVE_BOUND => {
                self.certificate = Some(self.highs.duals());
                LpAnswer::Stopped
            }
            status::INFEASIBLE => {
                self.certificate = self.dual_ray();
                LpAnswer::NoOptimum
            }
            status::UNBOUNDED | status::UNBOUNDED_OR_INFEASIBLE => LpAnswer::NoOptimum,
            status::INTERRUPT => LpAnswer::Stopped,
            other => {
                return Err(Error::Backend(format!(
                    "HiGHS's LP solver gave up with status {other}"
                )));
            }
        })
    }

    fn dual_ray(&self) -> Option<Vec<f64>> {
        let Instance { api, raw, rows, .. } = self.highs;
        let (mut exists, mut ray) = (0, vec![0.0; rows]);
        // SAFETY: `raw` is live, and the buffer has its size. The first call only asks, since HiGHS would solve
        // another LP, outside any run of ours, for a ray that it does not have.
        unsafe {
            (api.getDualRay)(raw, &mut exists, null_mut());
            if exists != 0 {
                check((api.getDualRay)(raw, &mut exists, ray.as_mut_ptr()), "give a ray").ok()?;
            }
        }
        (exists != 0).then_some(ray)
    }
}

/// A few units in the last place of the largest finite bound or side.
fn rounding_of_bounds(problem: &Problem) -> f64 {
    let bounds = problem.columns().iter().flat_map(|column| [column.lower, column.upper]);
    let sides = problem.rows().iter().flat_map(|row| [row.lower, row.upper]);
    let sizes = bounds.chain(sides).map(f64::abs).filter(|size| size.is_finite());
    4.0 * f64::EPSILON * sizes.fold(0.0, f64::max)
}

impl LpEngine for Simplex {
    fn resolve(
        &mut self,
        problem: &Problem,
        changes: &[Change],
        limits: &Limits,
    ) -> Result<LpAnswer, Error> {
        let size = (problem.columns().len(), problem.rows().len());
        let mut is_current = size == (self.highs.columns, self.highs.rows);
        for &change in changes {
            is_current = is_current && self.update(problem, change)?;
        }
        if !is_current {
            self.highs.load(problem, false)?;
        }
        self.certificate = None;
        if let Some(basis) = self.start.take() {
            self.start_from(&basis)?;
        }
        if limits.expired() {
            return Ok(LpAnswer::Stopped);
        }
        self.run(DUAL, problem, limits).or_else(|_| {
            // The dual method can end on a basis that it cannot bring within the tolerances.
            // SAFETY: `raw` is live.
            check(unsafe { (self.highs.api.clearSolver)(self.highs.raw) }, "forget its basis")?;
            self.run(PRIMAL, problem, limits)
        })
    }

    fn update_rows(&mut self, problem: &Problem, removed: &[usize]) -> Result<bool, Error> {
        let Instance { api, raw, columns, rows } = self.highs;
        let Some(added) = problem.rows_to_append((columns, rows), removed) else {
            return Ok(false);
        };
        let removed: Vec<Int> = removed.iter().map(|&row| row as Int).collect();
        // SAFETY: `raw` is live, the rows to remove and the new rows' columns are among its own, and the
        // arrays have the lengths that `starts` implies.
        unsafe {
            if !removed.is_empty() {
                check(
                    (api.deleteRowsBySet)(raw, removed.len() as Int, removed.as_ptr()),
                    "delete rows",
                )?;
            }
            if !added.lower.is_empty() {
                let status = (api.addRows)(
                    raw,
                    added.lower.len() as Int,
                    added.lower.as_ptr(),
                    added.upper.as_ptr(),
                    added.values.len() as Int,
                    added.starts.as_ptr(),
                    added.columns.as_ptr(),
                    added.values.as_ptr(),
                );
                check(status, "add rows")?;
            }
        }
        self.highs.rows = problem.rows().len();
        Ok(true)
    }

    fn replace(&mut self, problem: &Problem) -> Result<bool, Error> {
        self.highs.load(problem, false).map(|()| true)
    }

    fn basis(&self) -> Option<Basis> {
        let Instance { api, raw, columns, rows } = self.highs;
        // HiGHS leaves the buffers as they are if it has no basis.
        let (mut columns, mut rows) = (vec![-1; columns], vec![-1; rows]);
        // SAFETY: `raw` is live, and the two buffers have its size.
        unsafe { (api.getBasis)(raw, columns.as_mut_ptr(), rows.as_mut_ptr()) };
        let statuses = |codes: Vec<Int>| {
            let status = |code| STATUSES.get(usize::try_from(code).ok()?).copied();
            codes.into_iter().map(status).collect::<Option<_>>()
        };
        Some(Basis::new(statuses(columns)?, statuses(rows)?))
    }

    fn set_basis(&mut self, basis: &Basis) {
        self.start = Some(basis.clone());
    }

    fn set_cutoff(&mut self, cutoff: f64) {
        self.cutoff = cutoff;
    }

    fn certificate(&self) -> Option<Vec<f64>> {
        self.certificate.clone()
    }
}
