//! MILPs on CBC.
//!
//! This calls coin_cbc's raw layer, since its safe one has no node count and no way to tell a
//! solution from an LP point.

use std::ffi::{CString, c_int, c_void};
use std::sync::{Mutex, MutexGuard, TryLockError};
use std::time::{Duration, Instant};

use coin_cbc_sys as sys;
use fracopt_core::Limits;
use fracopt_milp::{Error, Findings, Lp, MilpAnswer, Problem, Settings, Verdict, solve_in_time};
use fracopt_numerics::tolerance::{DEFAULT_GAP, SIMPLEX};

use crate::Cbc;
use crate::arrays::{self, copied};
use crate::clp::MustStop;

type TakeSolution = unsafe extern "C" fn(data: *const c_void, values: *const f64, count: c_int);

unsafe extern "C" {
    fn Cbc_bestSolution(model: *mut sys::Cbc_Model) -> *const f64;
    fn Cbc_setMIPStartI(
        model: *mut sys::Cbc_Model,
        count: c_int,
        columns: *const c_int,
        values: *const f64,
    );
    fn fracopt_cbc_watch(
        model: *mut sys::Cbc_Model,
        must_stop: MustStop,
        take: TakeSolution,
        data: *const c_void,
    );
}

/// CBC's secondary statuses.
const COMPLETED: c_int = 0;
const RELAXATION_INFEASIBLE: c_int = 1;
const STOPPED_ON_GAP: c_int = 2;
const STOPPED_ON_NODES: c_int = 3;
const STOPPED_ON_TIME: c_int = 4;

pub fn solve(problem: &Problem, settings: &Settings) -> Result<MilpAnswer, Error> {
    let limits = &settings.limits;
    // CBC's root LP ignores every limit. Solving it here first tells whether there is time for
    // it, and leaves a bound for when CBC's own cannot be trusted.
    let started = Instant::now();
    let root = match Lp::new(&Cbc, problem)?.solve(None, limits) {
        Verdict::Infeasible(_) => {
            return Ok(MilpAnswer { values: None, bound: f64::INFINITY, nodes: 0 });
        }
        // CBC can lose even this point, and call the MILP infeasible, where a ray is nearly flat.
        Verdict::Solved(lp) if lp.is_optimal() && is_whole(problem, &lp.values) => {
            return Ok(MilpAnswer { values: Some(lp.values), bound: lp.bound, nodes: 0 });
        }
        Verdict::Solved(lp) => lp.bound,
        _ => f64::NEG_INFINITY,
    };
    let root_time = started.elapsed();
    solve_in_time(problem, settings, root, move |problem, settings, findings| {
        branch(problem, settings, findings, (root, root_time))
    })
}

/// CBC's own solve, of a problem whose root LP gave the bound `root` in `root_time`.
fn branch(
    problem: &Problem,
    settings: &Settings,
    findings: &Findings,
    (root, root_time): (f64, Duration),
) -> Result<MilpAnswer, Error> {
    let limits = &settings.limits;
    let in_time = |_: &Model| limits.remaining().is_none_or(|left| left > root_time);
    let Some(mut model) = Model::new(limits).filter(in_time) else {
        return Ok(MilpAnswer { values: None, bound: root, nodes: 0 });
    };
    model.load(problem, settings.start.as_deref())?;
    model.configure(settings);
    let watcher = Watcher { limits, findings, columns: problem.columns().len() };
    // SAFETY: the model is live and has the problem's size. The callbacks read `watcher` during
    // `Cbc_solve` alone.
    let (status, values, proved, nodes) = unsafe {
        fracopt_cbc_watch(model.raw, is_cancelled, take_solution, (&raw const watcher).cast());
        sys::Cbc_solve(model.raw);
        (
            sys::Cbc_secondaryStatus(model.raw),
            copied(Cbc_bestSolution(model.raw), problem.columns().len()),
            sys::Cbc_getBestPossibleObjValue(model.raw),
            sys::Cbc_getNodeCount(model.raw),
        )
    };
    let found = values.as_ref().map_or(f64::INFINITY, |values| problem.objective_value(values));
    let bound = match status {
        STOPPED_ON_GAP => proved,
        // At a stop in the root, CBC gives its incumbent or 1e50 as the bound.
        STOPPED_ON_NODES | STOPPED_ON_TIME if proved < found.min(1e20) - DEFAULT_GAP => {
            proved.max(root)
        }
        STOPPED_ON_NODES | STOPPED_ON_TIME => root,
        // CBC can take an LP that ran out of time for an infeasible one.
        _ if limits.expired() => root,
        COMPLETED | RELAXATION_INFEASIBLE => found,
        other => return Err(Error::Backend(format!("CBC gave up with status {other}"))),
    };
    Ok(MilpAnswer { values, bound, nodes: u64::try_from(nodes).unwrap_or(0) })
}

fn is_whole(problem: &Problem, values: &[f64]) -> bool {
    problem
        .columns()
        .iter()
        .zip(values)
        .all(|(column, value)| !column.integer || value.fract() == 0.0)
}

/// What the callbacks of a solve are given.
struct Watcher<'a> {
    limits: &'a Limits,
    findings: &'a Findings,
    columns: usize,
}

unsafe extern "C" fn is_cancelled(watcher: *const c_void) -> bool {
    // SAFETY: this is the `Watcher` that `branch` passed.
    unsafe { &*watcher.cast::<Watcher>() }.limits.is_cancelled()
}

unsafe extern "C" fn take_solution(watcher: *const c_void, values: *const f64, count: c_int) {
    // SAFETY: this is the `Watcher` that `branch` passed, and CBC gives `count` values.
    let (watcher, values) =
        unsafe { (&*watcher.cast::<Watcher>(), copied(values, count as usize)) };
    if let Some(values) = values.filter(|values| values.len() == watcher.columns) {
        watcher.findings.record(values);
    }
}

/// A live CBC model, with the sole right to use CBC.
struct Model {
    raw: *mut sys::Cbc_Model,
    _turn: MutexGuard<'static, ()>,
}

impl Model {
    /// Waits for other threads to finish with CBC, but not past the limits.
    fn new(limits: &Limits) -> Option<Self> {
        static TURN: Mutex<()> = Mutex::new(());
        while !limits.expired() {
            let turn = match TURN.try_lock() {
                Ok(turn) => turn,
                Err(TryLockError::Poisoned(turn)) => turn.into_inner(),
                Err(TryLockError::WouldBlock) => {
                    std::thread::sleep(Duration::from_micros(500));
                    continue;
                }
            };
            // SAFETY: this thread holds the lock on CBC's globals.
            return Some(Self { raw: unsafe { sys::Cbc_newModel() }, _turn: turn });
        }
        None
    }

    fn load(&mut self, problem: &Problem, start: Option<&[f64]>) -> Result<(), Error> {
        let integers = problem.columns().iter().enumerate().filter(|(_, column)| column.integer);
        let integers: Vec<c_int> = integers.map(|(index, _)| index as c_int).collect();
        // SAFETY: the model is live, and `integers` holds columns of the problem loaded in it.
        unsafe {
            arrays::load(sys::Cbc_loadProblem, self.raw, problem)?;
            integers.iter().for_each(|&column| sys::Cbc_setInteger(self.raw, column));
            if let Some(start) = start {
                let values: Vec<f64> = integers.iter().map(|&at| start[at as usize]).collect();
                Cbc_setMIPStartI(
                    self.raw,
                    values.len() as c_int,
                    integers.as_ptr(),
                    values.as_ptr(),
                );
            }
        }
        Ok(())
    }

    fn configure(&mut self, settings: &Settings) {
        // SAFETY: the model is live.
        unsafe { sys::Cbc_setLogLevel(self.raw, 0) };
        self.set("logLevel", 0);
        self.set("slogLevel", 0);
        // Preprocessing "proves" wrong optima on about one small MILP in 200.
        self.set("preprocess", "off");
        // By default, a solution better by less than 1e-5 is cut off.
        self.set("increment", SIMPLEX);
        // CBC drops a node whose point looks whole and fails once rounded, as under a large big-M.
        self.set("integerTolerance", SIMPLEX);
        self.set("allowableGap", settings.gap / 2.0);
        self.set("ratioGap", settings.gap / 2.0);
        // A seed of 0 means the time of day.
        let seed = settings.seed % (i32::MAX as u64 - 1) + 1;
        self.set("randomSeed", seed);
        self.set("randomCbcSeed", seed);
        self.set("timeMode", "elapsed");
        if let Some(time) = settings.limits.remaining() {
            self.set("seconds", time.as_secs_f64().min(1e9));
        }
        if let Some(nodes) = settings.limits.nodes() {
            self.set("maxNodes", nodes.min(i32::MAX as u64));
        }
    }

    fn set(&mut self, name: &str, value: impl ToString) {
        let text = |text: String| CString::new(text).expect("parameters hold no NUL");
        let (name, value) = (text(name.to_owned()), text(value.to_string()));
        // SAFETY: the model is live, and CBC copies both strings.
        unsafe { sys::Cbc_setParameter(self.raw, name.as_ptr(), value.as_ptr()) };
    }
}

impl Drop for Model {
    fn drop(&mut self) {
        // SAFETY: the model is live, and the lock is held until after this.
        unsafe { sys::Cbc_deleteModel(self.raw) };
    }
}

#[cfg(test)]
mod tests {
    use fracopt_milp::conformance::assert_findings_are_kept;

    use super::*;

    #[test]
    fn each_incumbent_is_recorded_as_it_is_found() {
        assert_findings_are_kept(|problem, settings, findings| {
            branch(problem, settings, findings, (f64::NEG_INFINITY, Duration::ZERO))
        });
    }
}
