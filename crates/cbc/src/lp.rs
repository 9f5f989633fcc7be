//! LPs on Clp. CBC's own interface gives an LP no status, no duals and no time limit.

use std::ffi::{c_int, c_void};

use fracopt_core::Limits;
use fracopt_milp::{Basis, BasisStatus, Change, Error, LpAnswer, LpEngine, Problem};
use fracopt_numerics::tolerance::SIMPLEX;

use crate::arrays::{self, copied, finite};
use crate::clp::*;

/// A tenth of the dual method's artificial bounds.
const FAR: f64 = 1e9;

/// Clp's statuses, and its secondary one for a solve that reached the cutoff.
const OPTIMAL: c_int = 0;
const INFEASIBLE: c_int = 1;
const UNBOUNDED: c_int = 2;
const STOPPED: c_int = 5;
const CUT_OFF: c_int = 1;

#[derive(Clone, Copy, PartialEq)]
enum Method {
    /// The dual method without Clp's own checks, which take most of a warm solve's time.
    WarmDual,
    Dual,
    Primal,
}

/// An LP loaded in Clp. `model` is live and has `columns` columns and `rows` rows.
pub struct Clp {
    model: *mut c_void,
    columns: usize,
    rows: usize,
    cutoff: f64,
    is_warm: bool,
    certificate: Option<Vec<f64>>,
}

impl Clp {
    pub fn load(problem: &Problem) -> Result<Self, Error> {
        // SAFETY: the model is new, and `Drop` frees it.
        let mut clp = unsafe {
            let (model, cutoff) = (Clp_newModel(), f64::INFINITY);
            Clp_setLogLevel(model, 0);
            // The LP comes scaled.
            Clp_scaling(model, 0);
            Clp_setPrimalTolerance(model, SIMPLEX);
            Clp_setDualTolerance(model, SIMPLEX);
            Self { model, columns: 0, rows: 0, cutoff, is_warm: false, certificate: None }
        };
        clp.reload(problem).map(|()| clp)
    }

    /// Replaces the LP, and forgets the basis.
    fn reload(&mut self, problem: &Problem) -> Result<(), Error> {
        // SAFETY: the model is live.
        unsafe { arrays::load(Clp_loadProblem, self.model, problem) }?;
        (self.columns, self.rows) = (problem.columns().len(), problem.rows().len());
        Ok(())
    }

    /// Copies the bound, side or coefficient that a change names from `problem`, which has its latest value. The result
    /// tells whether that could be done in place: Clp's own way to add or remove an entry leaves its matrix
    /// inconsistent.
    fn update(&mut self, problem: &Problem, change: Change) -> bool {
        let (model, columns, rows) = (self.model, problem.columns(), problem.rows());
        // SAFETY: the model is live and has the problem's size, and each index is used on the problem before
        // it is used on Clp's arrays. Every solve makes its working copies from those afresh.
        unsafe {
            match change {
                Change::Bounds { column, .. } => {
                    let own = &columns[column];
                    *Clp_columnLower(model).add(column) = finite(own.lower);
                    *Clp_columnUpper(model).add(column) = finite(own.upper);
                }
                Change::Cost { column, .. } => {
                    *Clp_objective(model).add(column) = columns[column].cost
                }
                Change::Sides { row, .. } => {
                    let own = &rows[row];
                    *Clp_rowLower(model).add(row) = finite(own.lower);
                    *Clp_rowUpper(model).add(row) = finite(own.upper);
                }
                Change::Coefficient { row, column, .. } if column < self.columns => {
                    let value = rows[row].coefficient(column);
                    let start = *Clp_getVectorStarts(model).add(column) as usize;
                    let length = *Clp_getVectorLengths(model).add(column) as usize;
                    let is_entry = |&at: &usize| *Clp_getIndices(model).add(at) as usize == row;
                    match (start..start + length).find(is_entry) {
                        Some(at) if value != 0.0 => *Clp_getElements(model).add(at) = value,
                        _ => return false,
                    }
                }
                _ => return false,
            }
        }
        true
    }

    fn values(&self) -> Vec<f64> {
        // SAFETY: the model is live and has this many columns.
        unsafe { copied(Clp_getColSolution(self.model), self.columns) }.unwrap_or_default()
    }

    fn duals(&self) -> Option<Vec<f64>> {
        // SAFETY: the model is live and has this many rows.
        unsafe { copied(Clp_getRowPrice(self.model), self.rows) }
    }

    /// Runs a simplex method, and returns its status. It keeps the first ray of an infeasible LP,
    /// since the dual method's is the better.
    fn run(&mut self, method: Method, limits: &Limits) -> c_int {
        unsafe extern "C" fn has_expired(limits: *const c_void) -> bool {
            // SAFETY: this is the `Limits` that the call below passes, and Clp asks only during that call.
            unsafe { &*limits.cast::<Limits>() }.expired()
        }
        let (model, is_primal) = (self.model, method == Method::Primal);
        // SAFETY: the model is live. A ray has a value for each row, and is ours to free.
        unsafe {
            // Relaxations of 0-1 problems are very degenerate, so a cold solve perturbs from the start (50).
            // A warm one does so only if it stalls (100), since undoing that takes a factorization.
            Clp_setPerturbation(model, if method == Method::WarmDual { 100 } else { 50 });
            Clp_setDualObjectiveLimit(
                model,
                if is_primal { f64::MAX } else { finite(self.cutoff) },
            );
            let (unchecked, data) = (method == Method::WarmDual, std::ptr::from_ref(limits).cast());
            let status = fracopt_clp_run(model, is_primal, unchecked, has_expired, data);
            if status == INFEASIBLE {
                let ray = Clp_infeasibilityRay(model);
                self.certificate = self.certificate.take().or(copied(ray, self.rows));
                Clp_freeRay(model, ray);
            }
            status
        }
    }

    fn solve(&mut self, problem: &Problem, limits: &Limits) -> Result<LpAnswer, Error> {
        if limits.expired() {
            return Ok(LpAnswer::Stopped);
        }
        let is_boxed = problem.is_boxed();
        let is_warm = std::mem::replace(&mut self.is_warm, true) && is_boxed;
        let mut status = self.run(if is_warm { Method::WarmDual } else { Method::Dual }, limits);
        // SAFETY: the model is live.
        let secondary = unsafe { Clp_secondaryStatus(self.model) };
        if (status, secondary) == (INFEASIBLE, CUT_OFF) && self.cutoff.is_finite() {
            self.certificate = self.duals();
            return Ok(LpAnswer::Stopped);
        }
        // The dual method puts artificial bounds on free columns. It can blame the LP for them, or stop
        // on one far along a ray of optima, where rounding is coarse.
        if status == OPTIMAL && !is_boxed && self.values().iter().any(|value| value.abs() > FAR) {
            self.reload(problem)?;
            status = self.run(Method::Primal, limits);
        } else if !(matches!(status, OPTIMAL | STOPPED) || status == INFEASIBLE && is_boxed) {
            status = self.run(Method::Primal, limits);
        }
        if !matches!(status, OPTIMAL | INFEASIBLE | UNBOUNDED | STOPPED) {
            // Clp gives up on some bases that it does not reach from a fresh start.
            self.reload(problem)?;
            status = self.run(Method::Primal, limits);
        }
        match status {
            OPTIMAL => Ok(LpAnswer::Optimal {
                values: self.values(),
                duals: self.duals().unwrap_or_default(),
            }),
            INFEASIBLE | UNBOUNDED => Ok(LpAnswer::NoOptimum),
            STOPPED => Ok(LpAnswer::Stopped),
            other => Err(Error::Backend(format!("Clp gave up with status {other}"))),
        }
    }
}

impl LpEngine for Clp {
    fn resolve(
        &mut self,
        problem: &Problem,
        changes: &[Change],
        limits: &Limits,
    ) -> Result<LpAnswer, Error> {
        let fits = (problem.columns().len(), problem.rows().len()) == (self.columns, self.rows);
        if !(fits && changes.iter().all(|&change| self.update(problem, change))) {
            let basis = self.basis();
            self.reload(problem)?;
            basis.iter().for_each(|basis| self.set_basis(basis));
        }
        self.certificate = None;
        self.solve(problem, limits)
    }

    fn update_rows(&mut self, problem: &Problem, removed: &[usize]) -> Result<bool, Error> {
        let Some(added) = problem.rows_to_append((self.columns, self.rows), removed) else {
            return Ok(false);
        };
        let removed: Vec<c_int> = removed.iter().map(|&row| row as c_int).collect();
        let [lower, upper] =
            [&added.lower, &added.upper].map(|it| Vec::from_iter(it.iter().copied().map(finite)));
        // SAFETY: the model is live, the rows to remove and the new rows' columns are among its own, and the
        // arrays have the lengths that `starts` implies.
        unsafe {
            Clp_deleteRows(self.model, removed.len() as c_int, removed.as_ptr());
            if !lower.is_empty() {
                Clp_addRows(
                    self.model,
                    lower.len() as c_int,
                    lower.as_ptr(),
                    upper.as_ptr(),
                    added.starts.as_ptr(),
                    added.columns.as_ptr(),
                    added.values.as_ptr(),
                );
            }
        }
        self.rows = problem.rows().len();
        Ok(true)
    }

    fn replace(&mut self, problem: &Problem) -> Result<bool, Error> {
        self.reload(problem).map(|()| true)
    }

    fn basis(&self) -> Option<Basis> {
        // SAFETY: the model is live, and has a status for each column and then each row, or none.
        let codes = unsafe { copied(Clp_statusArray(self.model), self.columns + self.rows) }?;
        let status = |code: &u8| match code & 7 {
            1 => BasisStatus::Basic,
            2 => BasisStatus::Upper,
            3 | 5 => BasisStatus::Lower,
            _ => BasisStatus::Free,
        };
        let (columns, rows) = codes.split_at(self.columns);
        Some(Basis::new(columns.iter().map(status).collect(), rows.iter().map(status).collect()))
    }

    fn set_basis(&mut self, basis: &Basis) {
        if (basis.columns.len(), basis.rows.len()) == (self.columns, self.rows) {
            let code = |status: &BasisStatus| match status {
                BasisStatus::Free => 0,
                BasisStatus::Basic => 1,
                BasisStatus::Upper => 2,
                BasisStatus::Lower => 3,
            };
            let codes: Vec<u8> = basis.columns.iter().chain(&basis.rows).map(code).collect();
            // SAFETY: the model is live and has this size. Clp copies the codes.
            unsafe { Clp_copyinStatus(self.model, codes.as_ptr()) };
        }
    }

    fn set_cutoff(&mut self, cutoff: f64) {
        self.cutoff = cutoff;
    }

    fn certificate(&self) -> Option<Vec<f64>> {
        self.certificate.clone()
    }
}

impl Drop for Clp {
    fn drop(&mut self) {
        // SAFETY: the model is live, and nothing uses it after this.
        unsafe { Clp_deleteModel(self.model) };
    }
}
