//! SCIP on a model's own ratios and products, as a baseline that answers like `fracopt solve`.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;

/// Its name in a suite, and as a command of this program.
pub const METHOD: &str = "scip-nonlinear";

#[derive(clap::Args)]
pub struct Options {
    file: PathBuf,
    #[arg(long, value_parser = fracopt_experiment::seconds)]
    time_limit: Duration,
    #[arg(long)]
    seed: u64,
}

#[cfg(feature = "scip")]
pub fn run(options: &Options) -> Result<()> {
    use crate::answer::{Status, exceeds};

    let limits = fracopt::Limits::default().with_time(options.time_limit);
    let model = super::convert::read_model(&options.file, &std::fs::read(&options.file)?)?;
    let answer = match fracopt_scip::solve_nonlinear(&model, &limits, options.seed) {
        Err(fracopt::milp::Error::Invalid(cause)) => {
            return Err(fracopt_experiment::BadInput(cause).into());
        }
        solved => solved?.answer,
    };
    let values = || answer.values.iter().flatten().zip(model.variables());
    let rounded =
        Vec::from_iter(values().map(|(value, it)| if it.integer { value.round() } else { *value }));
    // A weight that is 1e-7 below its bound of 0 can change a ratio by far more, so the value must not depend on that.
    let inside = Vec::from_iter(
        rounded.iter().zip(model.variables()).map(|(value, it)| value.max(it.lower).min(it.upper)),
    );
    let is_stable = |value: &f64| {
        model
            .objective()
            .evaluate(&inside)
            .is_some_and(|it| !exceeds(it, *value, 1e-6) && !exceeds(*value, it, 1e-6))
    };
    let (value, sign) = (model.check(&rounded).ok().filter(is_stable), model.sense().sign());
    let status = match value {
        Some(value) if !exceeds(sign * value, sign * answer.bound, 1e-6) => Status::Optimal,
        Some(_) => Status::Feasible,
        None if sign * answer.bound == f64::INFINITY => Status::Infeasible,
        None => Status::Unknown,
    };
    let version = fracopt::backend::by_name("scip")?.version();
    let result = serde_json::json!({
        "status": status, "objective": value, "bound": answer.bound, "nodes": answer.nodes, "solver": "scip", "solver_version": version,
    });
    println!("{result}");
    Ok(())
}

#[cfg(not(feature = "scip"))]
pub fn run(_: &Options) -> Result<()> {
    anyhow::bail!("this build has no SCIP")
}
