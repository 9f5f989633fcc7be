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

/// Everything but the matrix.
pub struct Vectors {
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    pub costs: Vec<f64>,
    pub row_lower: Vec<f64>,
    pub row_upper: Vec<f64>,
}

impl Vectors {
    pub fn of(problem: &Problem) -> Self {
        // COIN-OR's infinity is the largest finite number.
        let finite = |value: f64| value.clamp(f64::MIN, f64::MAX);
        let (columns, rows) = (problem.columns(), problem.rows());
        Self {
            lower: columns.iter().map(|column| finite(column.lower)).collect(),
            upper: columns.iter().map(|column| finite(column.upper)).collect(),
            costs: columns.iter().map(|column| column.cost).collect(),
            row_lower: rows.iter().map(|row| finite(row.lower)).collect(),
            row_upper: rows.iter().map(|row| finite(row.upper)).collect(),
        }
    }
}

/// Copies a problem into a model.
///
/// # Safety
/// `model` must be a live model of the library that `function` belongs to.
pub unsafe fn load<M>(function: Load<M>, model: *mut M, problem: &Problem) -> Result<(), Error> {
    problem.validate()?;
    let (matrix, vectors) = (problem.column_major(), Vectors::of(problem));
    // SAFETY: the problem is valid, so every array has the length that the two counts imply.
    unsafe {
        function(
            model,
            problem.columns().len() as c_int,
            problem.rows().len() as c_int,
            matrix.starts.as_ptr(),
            matrix.rows.as_ptr(),
            matrix.values.as_ptr(),
            vectors.lower.as_ptr(),
            vectors.upper.as_ptr(),
            vectors.costs.as_ptr(),
            vectors.row_lower.as_ptr(),
            vectors.row_upper.as_ptr(),
        );
    }
    Ok(())
}

/// A copy of an array that the library owns, or `None` if it has none.
///
/// # Safety
/// `array` must be null or point to `length` numbers.
pub unsafe fn copied(array: *const f64, length: usize) -> Option<Vec<f64>> {
    // SAFETY: the caller's promise.
    (!array.is_null()).then(|| unsafe { std::slice::from_raw_parts(array, length) }.to_vec())
}
