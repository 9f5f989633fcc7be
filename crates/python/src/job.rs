//! Work that runs on a thread of its own, while Python waits for it in short steps and attends to signals and logs.
//!
//! That thread never calls Python, so it can be left running when the interpreter ends.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use fracopt::backend::{self, Backend, Highs};
use fracopt::{Cancel, Error, Limits, Progress, ProgressEvent};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::{SolverError, raise};

/// Twice what the command's main thread has, and on which the solvers are tested.
const STACK: usize = 16 << 20;

/// The options of every solve, which Python has checked.
#[derive(FromPyObject)]
pub struct Options {
    solver: String,
    /// The HiGHS that was installed with Python's packages, if it is wanted.
    highs_library: Option<PathBuf>,
    pub method: Option<String>,
    pub time_limit: Option<f64>,
    pub threads: usize,
    pub seed: u64,
}

impl Options {
    pub fn backend(&self) -> PyResult<Arc<dyn Backend>> {
        match &self.highs_library {
            Some(file) => {
                Ok(Arc::new(Highs::open(file).map_err(|cause| raise(Error::Input(cause)))?))
            }
            None => backend::by_name(&self.solver).map_err(raise),
        }
    }
}

/// A result that becomes a Python object once a thread of Python's asks for it.
type Answer = Box<dyn FnOnce(Python) -> PyResult<Py<PyAny>> + Send>;

#[derive(Default)]
struct Shared {
    answer: Mutex<Option<Result<Answer, Error>>>,
    finished: Condvar,
    progress: Mutex<Option<ProgressEvent>>,
}

/// A solve that is running or has ended.
#[pyclass(frozen, module = "fracopt._native")]
pub struct Job {
    shared: Arc<Shared>,
    cancel: Cancel,
}

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Job {
    pub fn start<T: for<'py> IntoPyObject<'py> + Send + 'static>(
        time_limit: Option<f64>,
        work: impl FnOnce(Limits, Progress) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<Self> {
        let (shared, cancel) = (Arc::new(Shared::default()), Cancel::default());
        let time = time_limit.map(|it| Duration::try_from_secs_f64(it).unwrap_or(Duration::MAX));
        let limits =
            time.into_iter().fold(Limits::default().with_cancel(cancel.clone()), Limits::with_time);
        let (watcher, worker) = (Arc::clone(&shared), Arc::clone(&shared));
        let progress = Progress::new(move |event| {
            if let Ok(mut latest) = watcher.progress.try_lock() {
                *latest = Some(event);
            }
        });
        let run = move || {
            let result =
                catch_unwind(AssertUnwindSafe(|| work(limits, progress))).unwrap_or_else(|panic| {
                    let text = panic.downcast_ref::<String>().map(String::as_str);
                    let cause = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or_default();
                    Err(Error::Solver(format!("fracopt has a fault of its own: {cause}")))
                });
            let answer = result.map(|it| Box::new(move |py: Python| it.into_py_any(py)) as Answer);
            *lock(&worker.answer) = Some(answer);
            worker.finished.notify_all();
        };
        thread::Builder::new().name("fracopt".into()).stack_size(STACK).spawn(run)?;
        Ok(Self { shared, cancel })
    }
}

#[pymethods]
impl Job {
    /// Waits for at most so long, without the GIL, and tells whether the job has ended.
    fn wait(&self, py: Python, seconds: f64) -> bool {
        let (Shared { answer, finished, .. }, time) =
            (&*self.shared, Duration::try_from_secs_f64(seconds).unwrap_or_default());
        py.detach(|| {
            let waited = finished.wait_timeout_while(lock(answer), time, |answer| answer.is_none());
            waited.unwrap_or_else(PoisonError::into_inner).0.is_some()
        })
    }

    fn cancel(&self) {
        self.cancel.cancel();
    }

    /// The latest objective, bound and number of nodes.
    fn progress(&self) -> Option<(Option<f64>, Option<f64>, u64)> {
        lock(&self.shared.progress).map(|event| (event.objective, event.bound, event.nodes))
    }

    /// Takes the result of a job that has ended, or raises its error.
    fn result(&self, py: Python) -> PyResult<Py<PyAny>> {
        let answer = lock(&self.shared.answer).take();
        answer.ok_or_else(|| SolverError::new_err("the solve has no result"))?.map_err(raise)?(py)
    }
}
