//! LPs on SCIP's LP interface. SCIP proper presolves an LP and then reports wrong duals.

use std::ffi::c_int;
use std::ptr::null_mut;

use fracopt_core::Limits;
use fracopt_milp::{Change, Error, LpAnswer, LpEngine, Problem};
use scip_sys as sys;

use crate::backend::failure;

/// An LP loaded in the interface. `raw` is live and has `columns` columns and `rows` rows.
pub struct Lpi {
    raw: *mut sys::SCIP_LPI,
    columns: usize,
    rows: usize,
    infinity: f64,
}

const WALL_CLOCK: c_int = 2;

type Simplex = unsafe extern "C" fn(*mut sys::SCIP_LPI) -> sys::SCIP_RETCODE;

fn ok(code: sys::SCIP_RETCODE) -> Result<(), Error> {
    if code == sys::SCIP_Retcode_SCIP_OKAY { Ok(()) } else { Err(failure(code.into())) }
}

impl Lpi {
    pub fn load(problem: &Problem) -> Result<Self, Error> {
        const MINIMIZE: sys::SCIP_OBJSEN = sys::SCIP_ObjSen_SCIP_OBJSEN_MINIMIZE;
        problem.validate()?;
        let (columns, rows) = (problem.columns(), problem.rows());
        let mut raw = null_mut();
        // SAFETY: `raw` is live once this succeeds, and `Drop` frees it.
        let lpi = unsafe {
            ok(sys::SCIPlpiCreate(&mut raw, null_mut(), c"fracopt".as_ptr(), MINIMIZE))?;
            // At the default tolerance, a spatial search cannot close its gap.
            sys::SCIPlpiSetRealpar(raw, sys::SCIP_LPParam_SCIP_LPPAR_FEASTOL, 1e-9);
            Self {
                raw,
                columns: columns.len(),
                rows: rows.len(),
                infinity: sys::SCIPlpiInfinity(raw),
            }
        };
        let matrix = problem.column_major();
        let costs: Vec<_> = columns.iter().map(|column| column.cost).collect();
        let (lower, upper): (Vec<_>, Vec<_>) =
            columns.iter().map(|column| lpi.finite(column.lower, column.upper)).unzip();
        let (row_lower, row_upper): (Vec<_>, Vec<_>) =
            rows.iter().map(|row| lpi.finite(row.lower, row.upper)).unzip();
        // SAFETY: the problem is valid, so every array has the length that the counts imply.
        unsafe {
            ok(sys::SCIPlpiLoadColLP(
                raw,
                MINIMIZE,
                lpi.columns as c_int,
                costs.as_ptr(),
                lower.as_ptr(),
                upper.as_ptr(),
                null_mut(),
                lpi.rows as c_int,
                row_lower.as_ptr(),
                row_upper.as_ptr(),
                null_mut(),
                matrix.values.len() as c_int,
                matrix.starts.as_ptr(),
                matrix.rows.as_ptr(),
                matrix.values.as_ptr(),
            ))?;
            ok(sys::SCIPlpiSetIntpar(raw, sys::SCIP_LPParam_SCIP_LPPAR_PRESOLVING, 0))?;
            ok(sys::SCIPlpiSetIntpar(raw, sys::SCIP_LPParam_SCIP_LPPAR_TIMING, WALL_CLOCK))?;
            ok(sys::SCIPlpiSetRealpar(raw, sys::SCIP_LPParam_SCIP_LPPAR_FEASTOL, 1e-8))?;
            ok(sys::SCIPlpiSetRealpar(raw, sys::SCIP_LPParam_SCIP_LPPAR_DUALFEASTOL, 1e-8))?;
        }
        Ok(lpi)
    }

    fn finite(&self, lower: f64, upper: f64) -> (f64, f64) {
        (lower.max(-self.infinity), upper.min(self.infinity))
    }

    /// Gives one changed place the value that it has in `problem`, which is its last. Says whether
    /// this kind of change is known.
    fn update(&mut self, problem: &Problem, change: Change) -> Result<bool, Error> {
        let (columns, rows) = (problem.columns(), problem.rows());
        // SAFETY: `raw` is live and has the problem's size, and each index is used on the problem
        // before it is passed on.
        ok(unsafe {
            match change {
                Change::Bounds { column, .. } => {
                    let (lower, upper) = self.finite(columns[column].lower, columns[column].upper);
                    sys::SCIPlpiChgBounds(self.raw, 1, &(column as c_int), &lower, &upper)
                }
                Change::Cost { column, .. } => {
                    sys::SCIPlpiChgObj(self.raw, 1, &(column as c_int), &columns[column].cost)
                }
                Change::Sides { row, .. } => {
                    let (lower, upper) = self.finite(rows[row].lower, rows[row].upper);
                    sys::SCIPlpiChgSides(self.raw, 1, &(row as c_int), &lower, &upper)
                }
                Change::Coefficient { row, column, .. } if column < self.columns => {
                    let value = rows[row].coefficient(column);
                    sys::SCIPlpiChgCoef(self.raw, row as c_int, column as c_int, value)
                }
                _ => return Ok(false),
            }
        })?;
        Ok(true)
    }

    /// Runs a simplex method to its answer or to a limit.
    fn run(&mut self, method: Simplex, limits: &Limits) -> Result<LpAnswer, Error> {
        for time in limits.time_slices() {
            let seconds = time.as_secs_f64().max(1e-3);
            // SAFETY: `raw` is live.
            unsafe {
                ok(sys::SCIPlpiSetRealpar(
                    self.raw,
                    sys::SCIP_LPParam_SCIP_LPPAR_LPTILIM,
                    seconds,
                ))?;
                ok(method(self.raw))?;
                if sys::SCIPlpiIsTimelimExc(self.raw) == 0 {
                    return self.answer();
                }
            }
        }
        Ok(LpAnswer::Stopped)
    }

    fn answer(&self) -> Result<LpAnswer, Error> {
        let raw = self.raw;
        // SAFETY: `raw` is live, and the two buffers have its size.
        unsafe {
            if sys::SCIPlpiIsOptimal(raw) != 0 {
                let (mut values, mut duals) = (vec![0.0; self.columns], vec![0.0; self.rows]);
                let (primal, dual) = (values.as_mut_ptr(), duals.as_mut_ptr());
                ok(sys::SCIPlpiGetSol(raw, null_mut(), primal, dual, null_mut(), null_mut()))?;
                Ok(LpAnswer::Optimal { values, duals })
            } else if sys::SCIPlpiIsPrimalInfeasible(raw) | sys::SCIPlpiIsDualInfeasible(raw) != 0 {
                Ok(LpAnswer::NoOptimum)
            } else {
                let status = sys::SCIPlpiGetInternalStatus(raw);
                Err(Error::Backend(format!("SCIP's LP solver gave up with status {status}")))
            }
        }
    }
}

impl LpEngine for Lpi {
    fn resolve(
        &mut self,
        problem: &Problem,
        changes: &[Change],
        limits: &Limits,
    ) -> Result<LpAnswer, Error> {
        let mut current =
            (problem.columns().len(), problem.rows().len()) == (self.columns, self.rows);
        for &change in changes {
            current = current && self.update(problem, change)?;
        }
        if !current {
            *self = Self::load(problem)?;
        }
        let (answer, mut ray) = (self.solve(problem, limits), vec![0.0; self.rows]);
        // SAFETY: `raw` is live, and `ray` has a place for each row.
        unsafe {
            if answer.is_err() {
                // SoPlex gives up on some slivers too, and a failure to solve one is no proof.
                let second = problem
                    .doubt_infeasibility(&[], |loose| Self::load(loose)?.solve(loose, limits));
                return if second == LpAnswer::NoOptimum { answer } else { Ok(second) };
            }
            if sys::SCIPlpiIsPrimalInfeasible(self.raw) == 0 {
                return answer;
            }
            if sys::SCIPlpiHasDualRay(self.raw) != 0 {
                ok(sys::SCIPlpiGetDualfarkas(self.raw, ray.as_mut_ptr()))?;
            }
        }
        Ok(problem.doubt_infeasibility(&ray, |loose| Self::load(loose)?.solve(loose, limits)))
    }
}

impl Lpi {
    fn solve(&mut self, problem: &Problem, limits: &Limits) -> Result<LpAnswer, Error> {
        self.run(sys::SCIPlpiSolveDual, limits).or_else(|_| {
            // The dual method cycles on some LPs with free columns. Presolving breaks the cycle.
            *self = Self::load(problem)?;
            // SAFETY: `raw` is live.
            ok(unsafe {
                sys::SCIPlpiSetIntpar(self.raw, sys::SCIP_LPParam_SCIP_LPPAR_PRESOLVING, 1)
            })?;
            self.run(sys::SCIPlpiSolvePrimal, limits)
        })
    }
}

impl Drop for Lpi {
    fn drop(&mut self) {
        // SAFETY: `raw` is live, and nothing uses it after this.
        unsafe { sys::SCIPlpiFree(&mut self.raw) };
    }
}
