//! Handles a MILP solver that overruns its limits. The solver is left to end on a thread of its own, and its last
//! incumbent is kept.

use std::sync::{Arc, Mutex, PoisonError};

use crate::{Error, MilpAnswer, Problem, Settings};

/// Where a running solver leaves each new incumbent. Clones share it.
#[derive(Clone, Debug, Default)]
pub struct Findings(Arc<Mutex<Option<Vec<f64>>>>);

impl Findings {
    /// Keeps a solution in place of the last.
    pub fn record(&self, values: Vec<f64>) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = Some(values);
    }

    /// Takes the last solution out.
    pub fn take(&self) -> Option<Vec<f64>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).take()
    }
}

/// What `solve` gives on a thread of its own. If that overruns the limits, the answer has its last
/// solution and the bound that is `known`.
pub fn solve_in_time(
    problem: &Problem,
    settings: &Settings,
    known: f64,
    solve: impl FnOnce(&Problem, &Settings, &Findings) -> Result<MilpAnswer, Error> + Send + 'static,
) -> Result<MilpAnswer, Error> {
    let findings = Findings::default();
    let own = (problem.clone(), settings.clone(), findings.clone());
    let answer = settings.limits.or_abandon(move || solve(&own.0, &own.1, &own.2));
    let answer =
        answer.map_err(|error| Error::Backend(format!("it cannot be started: {error}")))?;
    answer.unwrap_or_else(|| {
        tracing::info!("the back end is past its limit, and is not waited for");
        Ok(MilpAnswer { values: findings.take(), bound: known, nodes: 0 })
    })
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc;
    use std::time::Duration;

    use fracopt_core::{Cancel, Limits};

    use super::*;

    #[test]
    fn an_abandoned_solver_leaves_its_last_solution() {
        let ((_never, wait), cancel) = (mpsc::channel::<()>(), Cancel::default());
        let limits = Limits::default().with_cancel(cancel.clone()).with_time(Duration::MAX);
        let settings = Settings { limits, ..Settings::default() };
        let answer = solve_in_time(&Problem::default(), &settings, -7.0, move |_, _, findings| {
            findings.record(vec![1.0]);
            findings.record(vec![2.0]);
            cancel.cancel();
            Err(Error::Backend(format!("{:?}", wait.recv())))
        });
        assert_eq!(answer, Ok(MilpAnswer { values: Some(vec![2.0]), bound: -7.0, nodes: 0 }));
    }
}
