//! `fracopt._native`, the compiled part of the Python package. `python/fracopt/_native.pyi` describes it.
//!
//! This crate holds no algorithm. It turns Python's values into those of the `fracopt` crate, and back.

#![cfg(feature = "extension")]

mod expr;
mod graph;
mod job;
mod logs;
mod model;
#[cfg(target_os = "linux")]
mod signals;
mod term;

use pyo3::prelude::*;

pyo3::import_exception!(fracopt._errors, InputError);
pyo3::import_exception!(fracopt._errors, SolverError);

fn raise(error: fracopt::Error) -> PyErr {
    match error {
        fracopt::Error::Input(message) => InputError::new_err(message),
        other => SolverError::new_err(other.to_string()),
    }
}

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use fracopt_cli::embedded::{self, Tables};
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::expr::{Constraint, Expr, between, extreme, linear_forms, total};
    #[pymodule_export]
    use crate::graph::solve_graph;
    #[pymodule_export]
    use crate::job::Job;
    use crate::job::Options;
    #[pymodule_export]
    use crate::logs::{set_log_level, take_logs};
    #[pymodule_export]
    use crate::model::{Model, evaluate, read_model};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the `fracopt` command, and ends the process.
    #[pyfunction]
    fn main(arguments: Vec<OsString>) {
        fracopt_cli::main(arguments)
    }

    /// Starts `das plan`, whose result is its JSON.
    #[pyfunction]
    fn plan_antennas(arguments: Vec<String>, tables: Tables, options: Options) -> PyResult<Job> {
        let backend = options.backend()?;
        Job::start(options.time_limit, move |limits, progress| {
            embedded::plan_antennas(arguments, &tables, (backend, limits, progress))
        })
    }
}
