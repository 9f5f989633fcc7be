//! Checks that solves stop, and tell the truth when they do.
//!
//! No check measures speed. Each problem here would run for very long, so a limit that is ignored
//! shows as a wrong status or as a test that does not end.

use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use fracopt_core::{Cancel, Limits, Outcome};

use super::Trial;
use super::instances::{long_root_lp, market_split};
use crate::{Report, Settings, WarmLp, solve};

/// Solves the market split problem until a limit stops it.
pub(super) fn stopped(trial: &Trial, limits: Limits) -> Report {
    let settings = Settings { limits, ..Settings::default() };
    let report = solve(trial.backend, &market_split().0, &settings).unwrap();
    let (status, bound) = (report.outcome.status(), report.outcome.bound());
    assert!(matches!(status, "feasible" | "unknown"), "a stopped solve is called {status}");
    assert!(bound.is_none_or(|bound| bound < 1e-6), "the bound {bound:?} cuts off the optimum");
    report
}

/// A stopped solve counts its nodes and claims no more than it proved.
pub fn node_limit_leaves_a_valid_bound(trial: &Trial) {
    stopped(trial, Limits::default().with_nodes(0));
    stopped(trial, Limits::default().with_nodes(1));
    let Report { outcome, nodes } = stopped(trial, Limits::default().with_nodes(200));
    assert!((100..=400).contains(&nodes), "{nodes} nodes under a limit of 200");
    assert!(outcome.solution().is_some() && outcome.bound().is_some());
}

/// A limit in CPU time or whole seconds would end this solve early.
pub fn time_limit_is_on_the_wall_clock(trial: &Trial) {
    for millis in [0, 1, 5, 20] {
        stopped(trial, Limits::default().with_time(Duration::from_millis(millis)));
    }
    let (limit, done) = (Duration::from_millis(900), AtomicBool::new(false));
    let started = Instant::now();
    thread::scope(|scope| {
        scope.spawn(|| {
            while !done.load(Ordering::Relaxed) && started.elapsed() < limit {
                std::hint::spin_loop()
            }
        });
        stopped(trial, Limits::default().with_time(limit));
        done.store(true, Ordering::Relaxed);
        assert!(started.elapsed() > limit.mul_f64(0.8), "it stopped after {:?}", started.elapsed());
    });
}

/// CBC's own limit covers neither an LP nor the root of a MILP.
pub fn time_limit_covers_the_root_lp(trial: &Trial) {
    let problem = long_root_lp();
    let limits = || Limits::default().with_time(Duration::from_millis(700));
    let outcome = WarmLp::new(trial.backend, &problem).unwrap().solve(&limits()).unwrap();
    assert_eq!(outcome, Outcome::Unknown { bound: None });
    let settings = Settings { limits: limits(), ..Settings::default() };
    let report = solve(trial.backend, &problem, &settings).unwrap();
    assert!(matches!(report.outcome.status(), "feasible" | "unknown") && report.nodes <= 1);
}

/// Before the solve, early in it, and in the tree.
pub fn cancellation_stops_a_solve(trial: &Trial) {
    for millis in [0, 30, 600] {
        let cancel = Cancel::default();
        thread::scope(|scope| {
            scope.spawn(|| {
                thread::sleep(Duration::from_millis(millis));
                cancel.cancel();
            });
            stopped(trial, Limits::default().with_cancel(cancel.clone()));
        });
    }
}
