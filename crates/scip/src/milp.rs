//! MILPs on SCIP.

use fracopt_core::Limits;
use fracopt_milp::{Error, Findings, MilpAnswer, Problem, Settings, solve_in_time};
use russcip::prelude::*;
use russcip::{ProblemCreated, Solved, Variable};

use crate::failure;

/// SCIP's infinity.
pub const INFINITY: f64 = 1e20;

pub fn solve(problem: &Problem, settings: &Settings) -> Result<MilpAnswer, Error> {
    problem.validate()?;
    solve_in_time(problem, settings, f64::NEG_INFINITY, branch)
}

/// SCIP's own solve.
fn branch(
    problem: &Problem,
    settings: &Settings,
    findings: &Findings,
) -> Result<MilpAnswer, Error> {
    let (mut model, variables) = load(problem)?;
    let recorder = Recorder {
        variables: variables.iter().map(Variable::inner).collect(),
        findings: findings.clone(),
    };
    model.include_eventhdlr("incumbents", "", Box::new(recorder));
    Ok(run(model, &variables, problem, settings)?.1)
}

/// Solves what [`load`] made of `problem`.
pub fn run(
    mut model: Model<ProblemCreated>,
    variables: &[Variable],
    problem: &Problem,
    settings: &Settings,
) -> Result<(Model<Solved>, MilpAnswer), Error> {
    if let Some(start) = &settings.start {
        let solution = model.create_orig_sol();
        variables
            .iter()
            .zip(start)
            .for_each(|(variable, &value)| solution.set_val(variable, value));
        // SCIP may turn down a start that is feasible only within tolerance. The caller keeps it.
        let _ = model.add_sol(solution);
    }
    model.include_eventhdlr("cancel", "", Box::new(Interrupter(settings.limits.clone())));
    let solved = configure(model, problem, settings).and_then(Model::try_solve).map_err(failure)?;

    let best = solved.best_sol();
    let values = best.map(|best| variables.iter().map(|variable| best.val(variable)).collect());
    let bound = match (solved.status(), solved.best_bound()) {
        // A back end is given bounded problems only.
        (Status::Infeasible | Status::Inforunbd, _) => f64::INFINITY,
        (Status::Unbounded, _) => return Err(Error::Backend("SCIP calls it unbounded".into())),
        (_, bound) if bound.abs() >= INFINITY => bound.signum() * f64::INFINITY,
        (_, bound) => bound,
    };
    let nodes = solved.n_nodes() as u64;
    Ok((solved, MilpAnswer { values, bound, nodes }))
}

pub fn load(problem: &Problem) -> Result<(Model<ProblemCreated>, Vec<Variable>), Error> {
    let model = Model::try_new().map_err(failure)?.hide_output();
    // SAFETY: SCIP is live. Hiding the output leaves its warnings on.
    unsafe { scip_sys::SCIPsetMessagehdlrQuiet(model.scip_ptr(), 1) };
    let mut model = model.include_default_plugins().create_prob("fracopt").minimize();
    let finite = |value: f64| value.clamp(-INFINITY, INFINITY);
    // Users' names stay out: russcip panics on one with a NUL in it.
    let mut variables = Vec::new();
    for (index, column) in problem.columns().iter().enumerate() {
        let kind = if column.integer { VarType::Integer } else { VarType::Continuous };
        let (lower, upper) = (finite(column.lower), finite(column.upper));
        variables.push(model.add_var(lower, upper, column.cost, &format!("x{index}"), kind));
    }
    for (index, row) in problem.rows().iter().enumerate() {
        let (used, values): (_, Vec<_>) =
            row.entries.iter().map(|&(column, value)| (&variables[column], value)).unzip();
        model.add_cons(used, &values, finite(row.lower), finite(row.upper), &format!("r{index}"));
    }
    Ok((model, variables))
}

fn configure(
    model: Model<ProblemCreated>,
    problem: &Problem,
    settings: &Settings,
) -> Result<Model<ProblemCreated>, Retcode> {
    // With general integers, presolving leads SCIP to "prove" a wrong optimum of about one small MILP
    // in 50,000. Turning off single rules, or tightening the tolerance, makes other faults commoner.
    let has_general_integers =
        problem.columns().iter().any(|c| c.integer && (c.lower < 0.0 || c.upper > 1.0));
    let limits = &settings.limits;
    let seconds = limits.remaining().map_or(INFINITY, |time| time.as_secs_f64());
    let nodes = limits.nodes().map_or(-1, |nodes| i64::try_from(nodes).unwrap_or(i64::MAX));
    model
        // Otherwise SCIP takes Ctrl-C for itself and prints to stdout.
        .set_bool_param("misc/catchctrlc", false)?
        .set_int_param("presolving/maxrounds", if has_general_integers { 0 } else { -1 })?
        .set_real_param("limits/gap", settings.gap / 2.0)?
        .set_real_param("limits/absgap", settings.gap / 2.0)?
        .set_int_param("randomization/randomseedshift", (settings.seed % (1 << 30)) as i32)?
        .set_longint_param("limits/totalnodes", nodes)?
        // russcip's own setter would drop the fraction of a second.
        .set_real_param("limits/time", seconds)
}

/// Passes a cancellation on to SCIP, between presolving rounds, cuts, LPs and nodes.
struct Interrupter(Limits);

impl Eventhdlr for Interrupter {
    fn get_type(&self) -> EventMask {
        EventMask::PRESOLVE_ROUND
            | EventMask::ROW_ADDED_LP
            | EventMask::LP_EVENT
            | EventMask::NODE_FOCUSED
    }

    fn execute(&mut self, model: Model<Solving>, _: SCIPEventhdlr, _: Event) {
        if self.0.is_cancelled() {
            // SAFETY: SCIP is live while it calls its own event handler.
            unsafe { scip_sys::SCIPinterruptSolve(model.scip_ptr()) };
        }
    }
}

/// Passes on each new incumbent. It holds no `Variable`, since that would keep SCIP alive for ever.
struct Recorder {
    variables: Vec<*mut scip_sys::SCIP_VAR>,
    findings: Findings,
}

impl Eventhdlr for Recorder {
    fn get_type(&self) -> EventMask {
        EventMask::BEST_SOL_FOUND
    }

    fn execute(&mut self, model: Model<Solving>, _: SCIPEventhdlr, _: Event) {
        let scip = model.scip_ptr();
        // SAFETY: SCIP is live while it calls its own event handler, it has just found a solution, and the
        // variables are those of its original problem.
        let value = |&variable| unsafe {
            scip_sys::SCIPgetSolVal(scip, scip_sys::SCIPgetBestSol(scip), variable)
        };
        self.findings.record(self.variables.iter().map(value).collect());
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_incumbent_is_recorded_as_it_is_found() {
        fracopt_milp::conformance::assert_findings_are_kept(super::branch);
    }
}
