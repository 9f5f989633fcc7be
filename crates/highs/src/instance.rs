//! One instance of the solver, behind safe calls: its options, its problem, a run and its results.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr::{null, null_mut};

use fracopt_core::Limits;
use fracopt_milp::{Error, Findings, Problem};

use crate::api::{self, Api, Int, Raw, event};

/// `raw` is live, and has `columns` columns and `rows` rows.
pub struct Instance {
    pub api: &'static Api,
    pub raw: Raw,
    pub columns: usize,
    pub rows: usize,
}

/// The value of an option.
#[derive(Clone, Copy)]
pub enum Value {
    Bool(bool),
    Int(Int),
    Real(f64),
    Text(&'static CStr),
}

/// Turns the status of a call into a result.
pub fn check(status: Int, task: &str) -> Result<(), Error> {
    if status == api::ERROR {
        Err(Error::Backend(format!("HiGHS failed to {task}")))
    } else {
        Ok(())
    }
}

impl Instance {
    /// A silent instance that works on the calling thread alone.
    pub fn new(api: &'static Api) -> Result<Self, Error> {
        // SAFETY: it has no precondition, and `Drop` frees the result.
        let instance = Self { api, raw: unsafe { (api.create)() }, columns: 0, rows: 0 };
        instance.set(&[
            (c"output_flag", Value::Bool(false)),
            (c"threads", Value::Int(1)),
            // By default HiGHS drops coefficients up to 1e-9 and refuses those from 1e15. These are its widest limits.
            (c"small_matrix_value", Value::Real(1e-12)),
            (c"large_matrix_value", Value::Real(f64::INFINITY)),
        ])?;
        Ok(instance)
    }

    pub fn set(&self, options: &[(&CStr, Value)]) -> Result<(), Error> {
        let Self { api, raw, .. } = *self;
        for &(name, value) in options {
            // SAFETY: `raw` is live, and HiGHS copies the strings.
            let status = unsafe {
                match value {
                    Value::Bool(it) => (api.setBoolOptionValue)(raw, name.as_ptr(), it.into()),
                    Value::Int(it) => (api.setIntOptionValue)(raw, name.as_ptr(), it),
                    Value::Real(it) => (api.setDoubleOptionValue)(raw, name.as_ptr(), it),
                    Value::Text(it) => (api.setStringOptionValue)(raw, name.as_ptr(), it.as_ptr()),
                }
            };
            if status == api::ERROR {
                return check(status, &format!("set its option {name:?}"));
            }
        }
        Ok(())
    }

    /// Replaces the problem, and forgets the basis.
    pub fn load(&mut self, problem: &Problem, with_integers: bool) -> Result<(), Error> {
        problem.validate()?;
        let (columns, rows, matrix) = (problem.columns(), problem.rows(), problem.column_major());
        let [costs, lower, upper, row_lower, row_upper] = problem.vectors(f64::INFINITY);
        // `kHighsVarType` is 0 for a continuous column and 1 for an integer one.
        let kinds: Option<Vec<Int>> =
            with_integers.then(|| columns.iter().map(|column| column.integer.into()).collect());
        // SAFETY: the problem is valid, so every array has the length that the counts imply. HiGHS copies them.
        let status = unsafe {
            (self.api.passMip)(
                self.raw,
                columns.len() as Int,
                rows.len() as Int,
                matrix.values.len() as Int,
                api::COLUMN_WISE,
                api::MINIMIZE,
                0.0,
                costs.as_ptr(),
                lower.as_ptr(),
                upper.as_ptr(),
                row_lower.as_ptr(),
                row_upper.as_ptr(),
                matrix.starts.as_ptr(),
                matrix.rows.as_ptr(),
                matrix.values.as_ptr(),
                kinds.as_ref().map_or(null(), Vec::as_ptr),
            )
        };
        (self.columns, self.rows) = (columns.len(), rows.len());
        check(status, "load the problem")
    }

    /// Solves until the limits expire, and returns the model's status. With `findings` the problem is a MILP, whose
    /// incumbents go there.
    pub fn run(&mut self, limits: &Limits, findings: Option<&Findings>) -> Result<Int, Error> {
        let Self { api, raw, columns, .. } = *self;
        let mut watch = Watch { api, limits, findings, columns };
        let events: &[Int] = match findings {
            Some(_) => &[event::MIP_INTERRUPT, event::MIP_IMPROVING_SOLUTION],
            None => &[event::SIMPLEX_INTERRUPT],
        };
        // SAFETY: `raw` is live. HiGHS calls back only during a run, and each run sets its own `watch` first.
        unsafe {
            check((api.setCallback)(raw, on_event, (&raw mut watch).cast()), "set a callback")?;
            for &event in events {
                check((api.startCallback)(raw, event), "start a callback")?;
            }
            // The model's status tells of a failure too, and more exactly.
            (api.run)(raw);
            Ok((api.getModelStatus)(raw))
        }
    }

    /// The value of each column after a run.
    pub fn values(&self) -> Vec<f64> {
        let (mut values, none) = (vec![0.0; self.columns], null_mut());
        // SAFETY: `raw` is live, and the buffer has its size.
        unsafe { (self.api.getSolution)(self.raw, values.as_mut_ptr(), none, none, none) };
        values
    }

    /// The dual of each row after a run.
    pub fn duals(&self) -> Vec<f64> {
        let (mut duals, none) = (vec![0.0; self.rows], null_mut());
        // SAFETY: `raw` is live, and the buffer has its size.
        unsafe { (self.api.getSolution)(self.raw, none, none, none, duals.as_mut_ptr()) };
        duals
    }

    /// A figure of the last run, through the getter of its type. There is none where HiGHS has not set it.
    pub fn info<T: Default>(
        &self,
        getter: unsafe extern "C" fn(Raw, *const c_char, *mut T) -> Int,
        name: &CStr,
    ) -> Option<T> {
        let mut value = T::default();
        // SAFETY: `raw` is live. The getter writes one `T`, or nothing if the figure has another type.
        (unsafe { getter(self.raw, name.as_ptr(), &mut value) } == 0).then_some(value)
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        // SAFETY: `raw` is live, and nothing uses it after this.
        unsafe { (self.api.destroy)(self.raw) };
    }
}

/// What the callback of a run needs.
struct Watch<'a> {
    api: &'static Api,
    limits: &'a Limits,
    findings: Option<&'a Findings>,
    columns: usize,
}

/// Records an incumbent, or tells HiGHS whether to stop. `interrupt` points at `HighsCallbackDataIn`, whose first
/// field is that flag.
unsafe extern "C" fn on_event(
    kind: c_int,
    _message: *const c_char,
    data: *const c_void,
    interrupt: *mut c_int,
    watch: *mut c_void,
) {
    // SAFETY: `watch` is the one that `run` holds. A solution has a value for each column of the problem as it was
    // loaded, and lives until this returns.
    unsafe {
        let watch = &*watch.cast::<Watch>();
        if let (event::MIP_IMPROVING_SOLUTION, Some(findings)) = (kind, watch.findings) {
            let values = (watch.api.getCallbackDataOutItem)(data, c"mip_solution".as_ptr());
            if !values.is_null() {
                findings.record(std::slice::from_raw_parts(values.cast(), watch.columns).to_vec());
            }
        } else if let Some(interrupt) = interrupt.as_mut() {
            *interrupt = watch.limits.expired().into();
        }
    }
}
