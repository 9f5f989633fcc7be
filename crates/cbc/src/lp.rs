//! LPs on Clp. CBC's own interface gives an LP no status, no duals and no time limit.

use std::ffi::{c_int, c_void};
use std::time::Duration;

use fracopt_core::Limits;
use fracopt_milp::{Change, Error, LpAnswer, LpEngine, Problem};

use crate::arrays::{self, Vectors, copied};

#[cfg_attr(not(feature = "bundled"), link(name = "Clp"))]
unsafe extern "C" {
    fn Clp_newModel() -> *mut c_void;
    fn Clp_deleteModel(model: *mut c_void);
    fn Clp_setLogLevel(model: *mut c_void, level: c_int);
    fn Clp_setPerturbation(model: *mut c_void, value: c_int);
    fn Clp_setPrimalTolerance(model: *mut c_void, value: f64);
    fn Clp_scaling(model: *mut c_void, mode: c_int);
    fn Clp_setMaximumSeconds(model: *mut c_void, seconds: f64);
    fn Clp_loadProblem(
        model: *mut c_void,
        columns: c_int,
        rows: c_int,
        starts: *const c_int,
        indices: *const c_int,
        values: *const f64,
        lower: *const f64,
        upper: *const f64,
        costs: *const f64,
        row_lower: *const f64,
        row_upper: *const f64,
    );
    fn Clp_chgColumnLower(model: *mut c_void, values: *const f64);
    fn Clp_chgColumnUpper(model: *mut c_void, values: *const f64);
    fn Clp_chgObjCoefficients(model: *mut c_void, values: *const f64);
    fn Clp_chgRowLower(model: *mut c_void, values: *const f64);
    fn Clp_chgRowUpper(model: *mut c_void, values: *const f64);
    fn Clp_statusArray(model: *mut c_void) -> *const u8;
    fn Clp_copyinStatus(model: *mut c_void, status: *const u8);
    fn Clp_dual(model: *mut c_void, values_pass: c_int) -> c_int;
    fn Clp_primal(model: *mut c_void, values_pass: c_int) -> c_int;
    fn Clp_status(model: *mut c_void) -> c_int;
    fn Clp_secondaryStatus(model: *mut c_void) -> c_int;
    fn Clp_getColSolution(model: *mut c_void) -> *const f64;
    fn Clp_infeasibilityRay(model: *mut c_void) -> *mut f64;
    fn Clp_freeRay(model: *mut c_void, ray: *mut f64);
    fn Clp_getRowPrice(model: *mut c_void) -> *const f64;
}

type Simplex = unsafe extern "C" fn(*mut c_void, c_int) -> c_int;

/// A tenth of the dual method's artificial bounds.
const FAR: f64 = 1e9;

const OPTIMAL: c_int = 0;
const INFEASIBLE: c_int = 1;
const UNBOUNDED: c_int = 2;
const OUT_OF_TIME: c_int = 3;

/// An LP loaded in Clp. `model` is live and has `columns` columns and `rows` rows.
pub struct Clp {
    model: *mut c_void,
    columns: usize,
    rows: usize,
}

impl Clp {
    pub fn load(problem: &Problem) -> Result<Self, Error> {
        let (columns, rows) = (problem.columns().len(), problem.rows().len());
        // SAFETY: the model is new, and `Drop` frees it.
        unsafe {
            let clp = Self { model: Clp_newModel(), columns, rows };
            Clp_setLogLevel(clp.model, 0);
            // Perturbs from the start: relaxations of 0-1 problems are very degenerate.
            Clp_setPerturbation(clp.model, 50);
            // Clp uses all of its tolerance, which at the default keeps a spatial search from closing its gap.
            Clp_setPrimalTolerance(clp.model, 1e-9);
            arrays::load(Clp_loadProblem, clp.model, problem)?;
            Ok(clp)
        }
    }

    fn update(&mut self, problem: &Problem, changes: &[Change]) -> Result<(), Error> {
        if (problem.columns().len(), problem.rows().len()) != (self.columns, self.rows) {
            *self = Self::load(problem)?;
            return Ok(());
        }
        let in_vectors = |change: &Change| {
            matches!(change, Change::Bounds { .. } | Change::Cost { .. } | Change::Sides { .. })
        };
        if !changes.iter().all(in_vectors) {
            // `Clp_modifyCoefficient` leaves Clp's other copies of the matrix stale.
            let fresh = Self::load(problem)?;
            // SAFETY: both models are live and of one size. Clp takes null for "no basis".
            unsafe { Clp_copyinStatus(fresh.model, Clp_statusArray(self.model)) };
            *self = fresh;
        } else if !changes.is_empty() {
            let vectors = Vectors::of(problem);
            // SAFETY: the model is live, and the vectors have its size.
            unsafe {
                Clp_chgColumnLower(self.model, vectors.lower.as_ptr());
                Clp_chgColumnUpper(self.model, vectors.upper.as_ptr());
                Clp_chgObjCoefficients(self.model, vectors.costs.as_ptr());
                Clp_chgRowLower(self.model, vectors.row_lower.as_ptr());
                Clp_chgRowUpper(self.model, vectors.row_upper.as_ptr());
            }
        }
        Ok(())
    }

    fn values(&self) -> Vec<f64> {
        // SAFETY: the model is live and has this many columns.
        unsafe { copied(Clp_getColSolution(self.model), self.columns) }.unwrap_or_default()
    }

    /// Runs a simplex method to its status, or to `None` at a limit. Clp's own limit counts the
    /// CPU time of all threads, so it only marks when to look at ours.
    fn run(&mut self, method: Simplex, limits: &Limits) -> Option<c_int> {
        // SAFETY: the model is live.
        let run_for = |time: Duration| unsafe {
            Clp_setMaximumSeconds(self.model, time.as_secs_f64());
            method(self.model, 0);
            Clp_status(self.model)
        };
        limits.time_slices().map(run_for).find(|&status| status != OUT_OF_TIME)
    }
}

impl LpEngine for Clp {
    fn resolve(
        &mut self,
        problem: &Problem,
        changes: &[Change],
        limits: &Limits,
    ) -> Result<LpAnswer, Error> {
        self.update(problem, changes)?;
        let answer = self.solve(problem, limits)?;
        // SAFETY: the model is live. A ray has a value for each row, and is ours to free.
        let ray = unsafe {
            if Clp_status(self.model) != INFEASIBLE {
                return Ok(answer);
            }
            let raw = Clp_infeasibilityRay(self.model);
            let ray = copied(raw, self.rows).unwrap_or_default();
            Clp_freeRay(self.model, raw);
            ray
        };
        Ok(problem.doubt_infeasibility(&ray, |loose| Self::load(loose)?.solve(loose, limits)))
    }
}

impl Clp {
    fn solve(&mut self, problem: &Problem, limits: &Limits) -> Result<LpAnswer, Error> {
        let mut status = self.run(Clp_dual, limits);
        // SAFETY: the model is live.
        let only_when_scaled = matches!(unsafe { Clp_secondaryStatus(self.model) }, 2..=4);
        // The dual method puts artificial bounds on free columns, and can blame the LP for them.
        let boxed = || problem.columns().iter().all(|c| (c.upper - c.lower).is_finite());
        let doubtful = match status {
            Some(OPTIMAL) => only_when_scaled,
            Some(INFEASIBLE) => !boxed(),
            other => other.is_some(),
        };
        if status == Some(OPTIMAL)
            && !boxed()
            && self.values().iter().any(|value| value.abs() > FAR)
        {
            // It may also stop on such a bound, far along a ray of optima, where rounding is coarse.
            *self = Self::load(problem)?;
            status = self.run(Clp_primal, limits);
        } else if doubtful {
            // SAFETY: the model is live.
            unsafe { Clp_scaling(self.model, 0) };
            status = self.run(Clp_primal, limits);
        }
        if status.is_some_and(|status| !matches!(status, OPTIMAL | INFEASIBLE | UNBOUNDED)) {
            // Clp gives up on some bases that it does not reach from a fresh start.
            *self = Self::load(problem)?;
            status = self.run(Clp_primal, limits);
        }
        match status {
            None => Ok(LpAnswer::Stopped),
            Some(OPTIMAL) => {
                // SAFETY: the model is live and has this many rows.
                let duals = unsafe { copied(Clp_getRowPrice(self.model), self.rows) };
                Ok(LpAnswer::Optimal { values: self.values(), duals: duals.unwrap_or_default() })
            }
            Some(INFEASIBLE | UNBOUNDED) => Ok(LpAnswer::NoOptimum),
            Some(other) => Err(Error::Backend(format!("Clp gave up with status {other}"))),
        }
    }
}

impl Drop for Clp {
    fn drop(&mut self) {
        // SAFETY: the model is live, and nothing uses it after this.
        unsafe { Clp_deleteModel(self.model) };
    }
}
