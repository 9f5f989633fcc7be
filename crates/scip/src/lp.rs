//! LPs on SCIP's LP interface. SCIP proper presolves an LP and then reports wrong duals.

use std::ffi::c_int;
use std::ptr::null_mut;

use fracopt_core::Limits;
use fracopt_milp::{Basis, BasisStatus, Change, Error, LpAnswer, LpEngine, Problem};
use fracopt_numerics::tolerance::SIMPLEX;
use scip_sys as sys;

use crate::failure;

/// An LP loaded in the interface. `raw` is live and has `columns` columns and `rows` rows.
pub struct Lpi {
    raw: *mut sys::SCIP_LPI,
    columns: usize,
    rows: usize,
    infinity: f64,
    cutoff: f64,
    /// The basis for the next solve, which is set once the bounds are up to date.
    start: Option<Basis>,
    certificate: Option<Vec<f64>>,
}

const WALL_CLOCK: c_int = 2;
/// The statuses in the order of SCIP's codes.
const STATUSES: [BasisStatus; 4] =
    [BasisStatus::Lower, BasisStatus::Basic, BasisStatus::Upper, BasisStatus::Free];

type Simplex = unsafe extern "C" fn(*mut sys::SCIP_LPI) -> sys::SCIP_RETCODE;

/// Turns SCIP's return code into a result.
pub fn ok(code: sys::SCIP_RETCODE) -> Result<(), Error> {
    if code == sys::SCIP_Retcode_SCIP_OKAY { Ok(()) } else { Err(failure(code.into())) }
}

const MINIMIZE: sys::SCIP_OBJSEN = sys::SCIP_ObjSen_SCIP_OBJSEN_MINIMIZE;

impl Lpi {
    pub fn load(problem: &Problem) -> Result<Self, Error> {
        let mut raw = null_mut();
        // SAFETY: `raw` is live once this succeeds, and `Drop` frees it.
        let mut lpi = unsafe {
            ok(sys::SCIPlpiCreate(&mut raw, null_mut(), c"fracopt".as_ptr(), MINIMIZE))?;
            let (infinity, cutoff) = (sys::SCIPlpiInfinity(raw), f64::INFINITY);
            Self { raw, columns: 0, rows: 0, infinity, cutoff, start: None, certificate: None }
        };
        // SAFETY: `raw` is live.
        unsafe {
            // The LP comes scaled.
            ok(sys::SCIPlpiSetIntpar(raw, sys::SCIP_LPParam_SCIP_LPPAR_SCALING, 0))?;
            ok(sys::SCIPlpiSetIntpar(raw, sys::SCIP_LPParam_SCIP_LPPAR_PRESOLVING, 0))?;
            ok(sys::SCIPlpiSetIntpar(raw, sys::SCIP_LPParam_SCIP_LPPAR_TIMING, WALL_CLOCK))?;
            ok(sys::SCIPlpiSetRealpar(raw, sys::SCIP_LPParam_SCIP_LPPAR_FEASTOL, SIMPLEX))?;
            ok(sys::SCIPlpiSetRealpar(raw, sys::SCIP_LPParam_SCIP_LPPAR_DUALFEASTOL, SIMPLEX))?;
        }
        lpi.reload(problem).map(|()| lpi)
    }

    /// Replaces the LP, and forgets the basis.
    fn reload(&mut self, problem: &Problem) -> Result<(), Error> {
        problem.validate()?;
        let (columns, rows, matrix) = (problem.columns(), problem.rows(), problem.column_major());
        let [costs, lower, upper, row_lower, row_upper] = problem.vectors(self.infinity);
        (self.columns, self.rows) = (columns.len(), rows.len());
        // SAFETY: the problem is valid, so every array has the length that the counts imply.
        ok(unsafe {
            sys::SCIPlpiLoadColLP(
                self.raw,
                MINIMIZE,
                self.columns as c_int,
                costs.as_ptr(),
                lower.as_ptr(),
                upper.as_ptr(),
                null_mut(),
                self.rows as c_int,
                row_lower.as_ptr(),
                row_upper.as_ptr(),
                null_mut(),
                matrix.values.len() as c_int,
                matrix.starts.as_ptr(),
                matrix.rows.as_ptr(),
                matrix.values.as_ptr(),
            )
        })
    }

    fn finite(&self, lower: f64, upper: f64) -> (f64, f64) {
        (lower.max(-self.infinity), upper.min(self.infinity))
    }

    /// Copies the bound, side or coefficient that a change names from `problem`, which has its latest value. The result
    /// tells whether this kind of change is known.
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

    /// Sets a basis. SoPlex takes only one that has a basic variable for each row, and none at a bound that
    /// is not there.
    fn start_from(&mut self, problem: &Problem, mut basis: Basis) -> Result<(), Error> {
        let is_basic = |status: &BasisStatus| *status == BasisStatus::Basic;
        let count = basis.columns.iter().chain(&basis.rows).filter(|it| is_basic(it)).count();
        let extra = basis
            .columns
            .iter_mut()
            .filter(|it| is_basic(it))
            .take(count.saturating_sub(self.rows));
        extra.for_each(|status| *status = BasisStatus::Lower);
        let missing =
            basis.rows.iter_mut().filter(|it| !is_basic(it)).take(self.rows.saturating_sub(count));
        missing.for_each(|status| *status = BasisStatus::Basic);
        let code = |(&status, (lower, upper)): (&BasisStatus, (f64, f64))| {
            let status = match (status, lower.is_finite(), upper.is_finite()) {
                (BasisStatus::Basic, ..) | (BasisStatus::Upper, _, true) => status,
                (_, true, _) => BasisStatus::Lower,
                (_, false, true) => BasisStatus::Upper,
                (_, false, false) => BasisStatus::Free,
            };
            STATUSES.iter().position(|&it| it == status).unwrap_or(0) as c_int
        };
        let bounds = problem.columns().iter().map(|column| (column.lower, column.upper));
        let sides = problem.rows().iter().map(|row| (row.lower, row.upper));
        let columns: Vec<c_int> = basis.columns.iter().zip(bounds).map(code).collect();
        let rows: Vec<c_int> = basis.rows.iter().zip(sides).map(code).collect();
        let has_free_row = rows.iter().any(|&code| STATUSES[code as usize] == BasisStatus::Free);
        if (columns.len(), rows.len()) != (self.columns, self.rows) || has_free_row {
            return Ok(());
        }
        // SAFETY: `raw` is live, and the arrays have its size.
        ok(unsafe { sys::SCIPlpiSetBase(self.raw, columns.as_ptr(), rows.as_ptr()) })
    }

    /// Runs a simplex method to its answer or to a limit.
    fn run(&mut self, method: Simplex, limits: &Limits) -> Result<LpAnswer, Error> {
        let raw = self.raw;
        // SAFETY: `raw` is live.
        let set = |parameter, value| ok(unsafe { sys::SCIPlpiSetRealpar(raw, parameter, value) });
        set(sys::SCIP_LPParam_SCIP_LPPAR_OBJLIM, self.cutoff.min(self.infinity))?;
        for time in limits.time_slices() {
            set(sys::SCIP_LPParam_SCIP_LPPAR_LPTILIM, time.as_secs_f64().max(1e-3))?;
            // SAFETY: `raw` is live.
            if unsafe { ok(method(raw)).map(|()| sys::SCIPlpiIsTimelimExc(raw)) }? == 0 {
                return self.answer();
            }
        }
        Ok(LpAnswer::Stopped)
    }

    fn answer(&mut self) -> Result<LpAnswer, Error> {
        let (raw, none) = (self.raw, null_mut());
        let (mut values, mut duals) = (vec![0.0; self.columns], vec![0.0; self.rows]);
        // SAFETY: `raw` is live, and the two buffers have its size.
        unsafe {
            if sys::SCIPlpiIsOptimal(raw) != 0 {
                ok(sys::SCIPlpiGetSol(
                    raw,
                    none,
                    values.as_mut_ptr(),
                    duals.as_mut_ptr(),
                    none,
                    none,
                ))?;
                Ok(LpAnswer::Optimal { values, duals })
            } else if sys::SCIPlpiIsObjlimExc(raw) != 0 {
                ok(sys::SCIPlpiGetSol(raw, none, none, duals.as_mut_ptr(), none, none))?;
                self.certificate = Some(duals);
                Ok(LpAnswer::Stopped)
            } else if sys::SCIPlpiIsPrimalInfeasible(raw) | sys::SCIPlpiIsDualInfeasible(raw) != 0 {
                if sys::SCIPlpiHasDualRay(raw) != 0 {
                    ok(sys::SCIPlpiGetDualfarkas(raw, duals.as_mut_ptr()))?;
                    self.certificate = Some(duals);
                }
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
        // SoPlex forgets its basis when a coefficient changes.
        let loses_basis = changes.iter().any(|change| matches!(change, Change::Coefficient { .. }));
        let (start, cutoff) =
            (self.start.take().or_else(|| loses_basis.then(|| self.basis())?), self.cutoff);
        let mut current =
            (problem.columns().len(), problem.rows().len()) == (self.columns, self.rows);
        for &change in changes {
            current = current && self.update(problem, change)?;
        }
        if !current {
            self.reload(problem)?;
        }
        self.certificate = None;
        start.into_iter().try_for_each(|basis| self.start_from(problem, basis))?;
        self.run(sys::SCIPlpiSolveDual, limits).or_else(|_| {
            // The dual method cycles on some LPs with free columns. Presolving breaks the cycle.
            *self = Self::load(problem)?;
            let raw = self.raw;
            let presolve = |on| {
                // SAFETY: `raw` is live.
                ok(unsafe {
                    sys::SCIPlpiSetIntpar(raw, sys::SCIP_LPParam_SCIP_LPPAR_PRESOLVING, on)
                })
            };
            presolve(1)?;
            let answer = self.run(sys::SCIPlpiSolvePrimal, limits);
            self.cutoff = cutoff;
            presolve(0).and(answer)
        })
    }

    fn update_rows(&mut self, problem: &Problem, removed: &[usize]) -> Result<bool, Error> {
        let Some(added) = problem.rows_to_append((self.columns, self.rows), removed) else {
            return Ok(false);
        };
        let (lower, upper): (Vec<_>, Vec<_>) = added
            .lower
            .iter()
            .zip(&added.upper)
            .map(|(&lower, &upper)| self.finite(lower, upper))
            .unzip();
        let mut is_removed = vec![0; self.rows];
        removed.iter().for_each(|&row| is_removed[row] = 1);
        // SAFETY: `raw` is live, the rows to remove and the new rows' columns are among its own, and the
        // arrays have the lengths that `starts` implies.
        unsafe {
            if !removed.is_empty() {
                ok(sys::SCIPlpiDelRowset(self.raw, is_removed.as_mut_ptr()))?;
            }
            if !lower.is_empty() {
                ok(sys::SCIPlpiAddRows(
                    self.raw,
                    lower.len() as c_int,
                    lower.as_ptr(),
                    upper.as_ptr(),
                    null_mut(),
                    added.values.len() as c_int,
                    added.starts.as_ptr(),
                    added.columns.as_ptr(),
                    added.values.as_ptr(),
                ))?;
            }
        }
        self.rows = problem.rows().len();
        Ok(true)
    }

    fn replace(&mut self, problem: &Problem) -> Result<bool, Error> {
        self.reload(problem).map(|()| true)
    }

    fn basis(&self) -> Option<Basis> {
        let (mut columns, mut rows) = (vec![0; self.columns], vec![0; self.rows]);
        // SAFETY: `raw` is live, and the two buffers have its size.
        ok(unsafe { sys::SCIPlpiGetBase(self.raw, columns.as_mut_ptr(), rows.as_mut_ptr()) })
            .ok()?;
        let statuses = |codes: Vec<c_int>| {
            codes
                .into_iter()
                .map(|code| STATUSES.get(code as usize).copied())
                .collect::<Option<_>>()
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

impl Drop for Lpi {
    fn drop(&mut self) {
        // SAFETY: `raw` is live, and nothing uses it after this.
        unsafe { sys::SCIPlpiFree(&mut self.raw) };
    }
}
