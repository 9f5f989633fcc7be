//! Progress events from a running solve.

use std::fmt;
use std::sync::Arc;

/// The state of a running solve.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ProgressEvent {
    /// The incumbent's value.
    pub objective: Option<f64>,
    /// The dual bound: no solution is better.
    pub bound: Option<f64>,
    /// Branch-and-bound nodes so far.
    pub nodes: u64,
}

/// Where a solve sends its progress. The default sends it nowhere.
#[derive(Clone, Default)]
pub struct Progress(Option<Arc<dyn Fn(ProgressEvent) + Send + Sync>>);

impl Progress {
    /// Calls `listener`, which must be quick: events may come often and from several threads.
    pub fn new(listener: impl Fn(ProgressEvent) + Send + Sync + 'static) -> Self {
        Self(Some(Arc::new(listener)))
    }

    /// The progress of a solve whose values count in this unit.
    #[doc(hidden)]
    pub fn scaled(&self, unit: f64) -> Self {
        let outer = self.clone();
        Self::new(move |event| {
            let [objective, bound] =
                [event.objective, event.bound].map(|it| it.map(|value| unit * value));
            outer.report(objective, bound, event.nodes);
        })
    }

    /// Sends one event.
    pub fn report(&self, objective: Option<f64>, bound: Option<f64>, nodes: u64) {
        if let Some(listener) = &self.0 {
            listener(ProgressEvent { objective, bound, nodes });
        }
    }
}

impl fmt::Debug for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Progress").field(&self.0.is_some()).finish()
    }
}
