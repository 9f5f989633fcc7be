//! The functions of Clp's C interface, and of `hooks.cpp`, that LPs use.

use std::ffi::{c_int, c_void};

/// Tells a solver whether to stop, from the data that it was given with this function.
pub type MustStop = unsafe extern "C" fn(data: *const c_void) -> bool;

unsafe extern "C" {
    pub fn fracopt_clp_run(
        model: *mut c_void,
        primal: bool,
        unchecked: bool,
        must_stop: MustStop,
        data: *const c_void,
    ) -> c_int;
}

#[cfg_attr(not(feature = "bundled"), link(name = "Clp"))]
unsafe extern "C" {
    pub fn Clp_newModel() -> *mut c_void;
    pub fn Clp_deleteModel(model: *mut c_void);
    pub fn Clp_setLogLevel(model: *mut c_void, level: c_int);
    pub fn Clp_setPerturbation(model: *mut c_void, value: c_int);
    pub fn Clp_setPrimalTolerance(model: *mut c_void, value: f64);
    pub fn Clp_setDualTolerance(model: *mut c_void, value: f64);
    pub fn Clp_setDualObjectiveLimit(model: *mut c_void, value: f64);
    pub fn Clp_scaling(model: *mut c_void, mode: c_int);
    pub fn Clp_loadProblem(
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
    pub fn Clp_addRows(
        model: *mut c_void,
        count: c_int,
        lower: *const f64,
        upper: *const f64,
        starts: *const c_int,
        columns: *const c_int,
        values: *const f64,
    );
    pub fn Clp_deleteRows(model: *mut c_void, count: c_int, rows: *const c_int);
    pub fn Clp_columnLower(model: *mut c_void) -> *mut f64;
    pub fn Clp_columnUpper(model: *mut c_void) -> *mut f64;
    pub fn Clp_objective(model: *mut c_void) -> *mut f64;
    pub fn Clp_rowLower(model: *mut c_void) -> *mut f64;
    pub fn Clp_rowUpper(model: *mut c_void) -> *mut f64;
    pub fn Clp_getVectorStarts(model: *mut c_void) -> *const c_int;
    pub fn Clp_getVectorLengths(model: *mut c_void) -> *const c_int;
    pub fn Clp_getIndices(model: *mut c_void) -> *const c_int;
    pub fn Clp_getElements(model: *mut c_void) -> *mut f64;
    pub fn Clp_statusArray(model: *mut c_void) -> *const u8;
    pub fn Clp_copyinStatus(model: *mut c_void, status: *const u8);
    pub fn Clp_secondaryStatus(model: *mut c_void) -> c_int;
    pub fn Clp_getColSolution(model: *mut c_void) -> *const f64;
    pub fn Clp_getRowPrice(model: *mut c_void) -> *const f64;
    pub fn Clp_infeasibilityRay(model: *mut c_void) -> *mut f64;
    pub fn Clp_freeRay(model: *mut c_void, ray: *mut f64);
}
