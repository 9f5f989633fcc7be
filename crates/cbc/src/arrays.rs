//! A problem as the arrays that CBC and Clp load.

use std::ffi::c_int;

use fracopt_milp::{Error, Problem};

/// `Cbc_loadProblem` and `Clp_loadProblem`, which differ in their model's type alone.
type Load<M> = unsafe extern "C" fn(
    *mut M,
    c_int,
    c_int,
    *const c_int,
    *const c_int,
    *const f64,
    *const f64,
    *const f64,
    *const f64,
    *const f64,
    *const f64,
);

/// COIN-OR's infinity is the largest finite number.
pub fn finite(value: f64) -> f64 {
    value.clamp(f64::MIN, f64::MAX)
}

/// Copies a problem into a model.
///
/// # Safety
/// `model` must be a live model of the library that `function` belongs to.
pub unsafe fn load<M>(function: Load<M>, model: *mut M, problem: &Problem) -> Result<(), Error> {
    problem.validate()?;
    let (matrix, columns, rows) = (problem.column_major(), problem.columns(), problem.rows());
    let [costs, lower, upper, row_lower, row_upper] = problem.vectors(f64::MAX);
    // SAFETY: the problem is valid, so every array has the length that the two counts imply.
    unsafe {
        function(
            model,
            columns.len() as c_int,
            rows.len() as c_int,
            matrix.starts.as_ptr(),
            matrix.rows.as_ptr(),
            matrix.values.as_ptr(),
            lower.as_ptr(),
            upper.as_ptr(),
            costs.as_ptr(),
            row_lower.as_ptr(),
            row_upper.as_ptr(),
        );
    }
    Ok(())
}

/// A copy of an array that the library owns, or `None` if it has none.
///
/// # Safety
/// `array` must be null or point to `length` numbers.
pub unsafe fn copied<T: Copy>(array: *const T, length: usize) -> Option<Vec<T>> {
    // SAFETY: the caller's promise.
    (!array.is_null()).then(|| unsafe { std::slice::from_raw_parts(array, length) }.to_vec())
}
