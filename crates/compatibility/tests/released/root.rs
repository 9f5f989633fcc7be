//! The items at the crate's root.

use std::fmt::{Debug, Display};
use std::str::FromStr;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use fracopt::das::Invalid;
use fracopt::graph::GraphError;
use fracopt::{Cancel, Error, InputError, Limits, Outcome, Progress, ProgressEvent, Sense, Shard};

use crate::macros::{Data, Threadsafe};

/// A solution type with no traits, so that a new bound on `Outcome` shows.
struct Bare;

implements! {
    [Data + Clone + Debug + Default] Cancel, Limits;
    [Threadsafe + Clone + Debug + Default] Progress;
    [Data + Copy + Debug + PartialEq] ProgressEvent;
    [Data + Copy + Debug + Default + Eq] Sense;
    [Data + Copy + Debug + Eq + Display + FromStr<Err = &'static str>] Shard;
    [Data + Clone + Debug + PartialEq] Outcome<Vec<f64>>, Outcome<Vec<String>, usize>;
    [Data] Outcome<Bare, Bare>;
    [Data + Clone + Eq + std::error::Error + 'static] Error, InputError;
    [From<InputError> + From<GraphError> + From<Invalid>] Error;
}

functions! {
    Cancel::cancel(it: &Cancel);
    Cancel::is_cancelled(it: &Cancel) -> bool;
    Limits::with_time(it: Limits, time: Duration) -> Limits;
    Limits::with_nodes(it: Limits, nodes: u64) -> Limits;
    Limits::with_cancel(it: Limits, cancel: Cancel) -> Limits;
    Limits::remaining(it: &Limits) -> Option<Duration>;
    Limits::nodes(it: &Limits) -> Option<u64>;
    Limits::is_cancelled(it: &Limits) -> bool;
    Limits::expired(it: &Limits) -> bool;
    Limits::reached(it: &Limits, nodes: u64) -> bool;
    Outcome::status[S, V: Copy](it: &Outcome<S, V>) -> &'static str;
    Outcome::is_optimal[S, V: Copy](it: &Outcome<S, V>) -> bool;
    Outcome::solution[S, V: Copy](it: &Outcome<S, V>) -> Option<&S>;
    Outcome::objective[S, V: Copy](it: &Outcome<S, V>) -> Option<V>;
    Outcome::bound[S, V: Copy](it: &Outcome<S, V>) -> Option<V>;
    Outcome::map[S, V: Copy, T](it: Outcome<S, V>, convert: impl FnOnce(S) -> T) -> Outcome<T, V>;
    Progress::new(listener: impl Fn(ProgressEvent) + Send + Sync + 'static) -> Progress;
    Progress::report(it: &Progress, objective: Option<f64>, bound: Option<f64>, nodes: u64);
    Sense::sign(it: Sense) -> f64;
    Shard::new(index: usize, count: usize) -> Option<Shard>;
    Shard::index(it: Shard) -> usize;
    Shard::count(it: Shard) -> usize;
    InputError::at(line: usize, cause: impl Into<String>) -> InputError;
    InputError::whole(cause: impl Into<String>) -> InputError;
}

fields! {
    ProgressEvent { objective: Option<f64>, bound: Option<f64>, nodes: u64 }
    InputError { line: Option<usize>, column: Option<usize>, cause: String }
}

choices! { Sense { Minimize, Maximize } }

const _: [fn(String) -> Error; 3] = [Error::Input, Error::Solver, Error::Check];

#[test]
fn an_outcome_has_six_variants() {
    let outcomes: [(Outcome<char>, _); 6] = [
        (Outcome::Optimal { solution: 's', objective: 1.0_f64, bound: 1.0 }, "optimal"),
        (Outcome::Feasible { solution: 's', objective: 1.0, bound: Some(2.0) }, "feasible"),
        (Outcome::Unknown { bound: Some(2.0) }, "unknown"),
        (Outcome::Infeasible, "infeasible"),
        (Outcome::Unbounded, "unbounded"),
        (Outcome::NotAttained { bound: 2.0 }, "not-attained"),
    ];
    for (outcome, status) in outcomes {
        let parts = match outcome {
            Outcome::Optimal { solution, objective, bound } => {
                (Some(solution), Some(objective), Some(bound))
            }
            Outcome::Feasible { solution, objective, bound } => {
                (Some(solution), Some(objective), bound)
            }
            Outcome::Unknown { bound } => (None, None, bound),
            Outcome::Infeasible | Outcome::Unbounded => (None, None, None),
            Outcome::NotAttained { bound } => (None, None, Some(bound)),
        };
        assert_eq!((outcome.solution().copied(), outcome.objective(), outcome.bound()), parts);
        assert_eq!((outcome.status(), outcome.is_optimal()), (status, status == "optimal"));
        assert_eq!(outcome.map(u32::from).solution().copied(), parts.0.map(u32::from));
    }
}

#[test]
fn a_sense_has_two_variants() {
    let sign = |sense| match sense {
        Sense::Minimize => 1.0,
        Sense::Maximize => -1.0,
    };
    assert!([Sense::Minimize, Sense::Maximize].iter().all(|&sense| sense.sign() == sign(sense)));
    assert_eq!(Sense::default(), Sense::Minimize);
}

#[test]
fn limits_stop_at_a_time_a_node_count_or_a_cancellation() {
    let none = Limits::default();
    assert!(none.remaining().is_none() && none.nodes().is_none() && !none.reached(u64::MAX));
    assert!(none.clone().with_time(Duration::ZERO).expired());

    let cancel = Cancel::default();
    let limits = none.with_nodes(5).with_cancel(cancel.clone());
    assert!(limits.nodes() == Some(5) && limits.reached(5) && !limits.reached(4));
    cancel.cancel();
    assert!(cancel.is_cancelled() && limits.is_cancelled() && limits.expired());
}

#[test]
fn progress_reaches_its_listener() {
    let events = Arc::new(Mutex::new(Vec::new()));
    let heard = Arc::clone(&events);
    let progress = Progress::new(move |event| {
        heard.lock().unwrap().push((event.objective, event.bound, event.nodes));
    });
    progress.report(Some(1.0), None, 3);
    assert_eq!(*events.lock().unwrap(), [(Some(1.0), None, 3)]);
}

#[test]
fn shards_count_from_1() {
    const WHOLE: Shard = Shard::WHOLE;
    let shard: Shard = "2/3".parse().unwrap();
    assert_eq!((shard.index(), shard.count(), shard.to_string()), (2, 3, "2/3".into()));
    assert_eq!((Shard::new(1, 1), Shard::new(0, 1), Shard::new(2, 1)), (Some(WHOLE), None, None));
}

#[test]
fn a_fault_in_a_file_is_an_input_error() {
    let error = InputError::at(3, "a typo");
    assert_eq!((error.line, error.column, error.cause.as_str()), (Some(3), None, "a typo"));
    assert_eq!(InputError::whole("it is empty").line, None);
    assert!(matches!(error.into(), Error::Input(message) if message.contains("a typo")));
}
