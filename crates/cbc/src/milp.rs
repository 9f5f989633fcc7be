//! MILPs on CBC.
//!
//! This calls coin_cbc's raw layer, since its safe one has no node count and no way to tell a
//! solution from an LP point.

use std::ffi::{CString, c_char, c_int, c_void};
use std::sync::{Mutex, MutexGuard, TryLockError};
use std::time::{Duration, Instant};

use coin_cbc_sys as sys;
use fracopt_core::{Limits, Outcome};
use fracopt_milp::{Error, MilpAnswer, Problem, Settings, WarmLp};

use crate::Cbc;
use crate::arrays::{self, copied};

type CutCallback = unsafe extern "C" fn(solver: *mut c_void, cuts: *mut c_void, data: *mut c_void);

unsafe extern "C" {
    fn Cbc_bestSolution(model: *mut sys::Cbc_Model) -> *const f64;
    fn Cbc_setMIPStartI(
        model: *mut sys::Cbc_Model,
        count: c_int,
        columns: *const c_int,
        values: *const f64,
    );
    fn Cbc_addCutCallback(
        model: *mut sys::Cbc_Model,
        callback: CutCallback,
        name: *const c_char,
        data: *mut c_void,
    );
    fn OsiCuts_addRowCut(
        cuts: *mut c_void,
        count: c_int,
        columns: *const c_int,
        values: *const f64,
        sense: c_char,
        side: f64,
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
    let root = match WarmLp::new(&Cbc, problem)?.solve(limits)? {
        Outcome::Infeasible => {
            return Ok(MilpAnswer { values: None, bound: f64::INFINITY, nodes: 0 });
        }
        // CBC can lose even this point, and call the MILP infeasible, where a ray is nearly flat.
        Outcome::Optimal { solution, bound, .. } if is_whole(problem, &solution.values) => {
            return Ok(MilpAnswer { values: Some(solution.values), bound, nodes: 0 });
        }
        outcome => outcome.bound().unwrap_or(f64::NEG_INFINITY),
    };
    let root_time = started.elapsed();
    MilpAnswer::in_time(problem, settings, root, move |problem, settings| {
        branch(problem, settings, root, root_time)
    })
}

/// CBC's own solve, of a problem whose root LP gave the bound `root` in `root_time`.
fn branch(
    problem: &Problem,
    settings: &Settings,
    root: f64,
    root_time: Duration,
) -> Result<MilpAnswer, Error> {
    let limits = &settings.limits;
    let in_time = |_: &Model| limits.remaining().is_none_or(|left| left > root_time);
    let Some(mut model) = Model::new(limits).filter(in_time) else {
        return Ok(MilpAnswer { values: None, bound: root, nodes: 0 });
    };
    model.load(problem, settings.start.as_deref())?;
    model.configure(settings);
    // SAFETY: the model is live and has the problem's size. The callback reads `limits` during
    // `Cbc_solve` alone.
    let (status, values, proved, nodes) = unsafe {
        let data = std::ptr::from_ref(limits).cast_mut().cast();
        Cbc_addCutCallback(model.raw, close_node_if_cancelled, c"cancel".as_ptr(), data);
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
        _ if limits.is_cancelled() => root,
        STOPPED_ON_GAP => proved,
        // At a stop in the root, CBC gives its incumbent or 1e50 as the bound.
        STOPPED_ON_NODES | STOPPED_ON_TIME if proved < found.min(1e20) - 1e-6 => proved.max(root),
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

/// CBC's C interface cannot interrupt a solve. Two contradictory cuts at every node empty its
/// tree instead, and leave its incumbent.
unsafe extern "C" fn close_node_if_cancelled(_: *mut c_void, cuts: *mut c_void, data: *mut c_void) {
    // SAFETY: `data` is the `Limits` that `branch` passed, and `cuts` is CBC's live cut pool.
    unsafe {
        if (*data.cast::<Limits>()).is_cancelled() {
            OsiCuts_addRowCut(cuts, 1, &0, &1.0, b'G' as c_char, 1.0);
            OsiCuts_addRowCut(cuts, 1, &0, &1.0, b'L' as c_char, 0.0);
        }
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
        self.set("increment", 1e-9);
        // CBC drops a node whose point looks whole and fails once rounded, as under a large big-M.
        self.set("integerTolerance", 1e-9);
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
