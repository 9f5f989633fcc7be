//! `fracopt::backend`, and back ends from outside that know only the released methods.

use std::fmt::Debug;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use fracopt::backend::{self, Backend, Cbc, LpAnswer, LpEngine, MilpAnswer};
use fracopt::milp::{self, Change, Error, Problem, Settings, WarmLp};
use fracopt::{Limits, das, graph, model};

use crate::is_near;
use crate::macros::{Data, Threadsafe};

implements! {
    [Data + Copy + Debug + Default + Backend] Cbc;
    [Data + Clone + Debug + PartialEq] MilpAnswer, LpAnswer;
    [Threadsafe] Arc<dyn Backend>;
}

functions! {
    backend::built_in() -> Vec<Arc<dyn Backend>>;
    backend::by_name(name: &str) -> Result<Arc<dyn Backend>, fracopt::Error>;
}

fields! { MilpAnswer { values: Option<Vec<f64>>, bound: f64, nodes: u64 } }

variants! { LpAnswer::Optimal { values: Vec<f64>, duals: Vec<f64> } }

/// A back end with the required methods alone, and no other trait.
struct Cold;

impl Backend for Cold {
    fn name(&self) -> &str {
        "cold"
    }

    fn version(&self) -> String {
        "1.0".into()
    }

    fn solve_milp(&self, problem: &Problem, settings: &Settings) -> Result<MilpAnswer, Error> {
        let MilpAnswer { values, bound, nodes } = Cbc.solve_milp(problem, settings)?;
        Ok(MilpAnswer { values, bound, nodes })
    }

    fn solve_lp(&self, problem: &Problem, limits: &Limits) -> Result<LpAnswer, Error> {
        Ok(match Cbc.solve_lp(problem, limits)? {
            LpAnswer::Optimal { values, duals } => LpAnswer::Optimal { values, duals },
            LpAnswer::NoOptimum => LpAnswer::NoOptimum,
            LpAnswer::Stopped => LpAnswer::Stopped,
        })
    }
}

/// A back end with an LP engine, which counts its solves.
#[derive(Default)]
struct Warm {
    milps: AtomicUsize,
    resolves: Arc<AtomicUsize>,
}

impl Backend for Warm {
    fn name(&self) -> &str {
        "warm"
    }

    fn version(&self) -> String {
        Cbc.version()
    }

    fn solve_milp(&self, problem: &Problem, settings: &Settings) -> Result<MilpAnswer, Error> {
        self.milps.fetch_add(1, Relaxed);
        Cold.solve_milp(problem, settings)
    }

    fn solve_lp(&self, problem: &Problem, limits: &Limits) -> Result<LpAnswer, Error> {
        Cold.solve_lp(problem, limits)
    }

    fn load_lp(&self, problem: &Problem) -> Result<Option<Box<dyn LpEngine>>, Error> {
        let resolves = Arc::clone(&self.resolves);
        Ok(Some(Box::new(Engine { loaded: Rc::new(problem.clone()), resolves })))
    }
}

/// It solves its own copy of the LP, which only the changes keep up to date. Like an engine that holds
/// a solver's pointer, it is neither `Send` nor `Sync`.
struct Engine {
    loaded: Rc<Problem>,
    resolves: Arc<AtomicUsize>,
}

impl LpEngine for Engine {
    fn resolve(
        &mut self,
        problem: &Problem,
        changes: &[Change],
        limits: &Limits,
    ) -> Result<LpAnswer, Error> {
        self.resolves.fetch_add(1, Relaxed);
        let loaded = Rc::make_mut(&mut self.loaded);
        for &change in changes {
            match change {
                Change::Bounds { .. }
                | Change::Cost { .. }
                | Change::Sides { .. }
                | Change::Coefficient { .. } => _ = loaded.apply(change)?,
                _ => {
                    loaded.clone_from(problem);
                    break;
                }
            }
        }
        Cold.solve_lp(loaded, limits)
    }
}

/// Runs a check on both back ends, and returns the numbers of MILP and warm LP solves of `Warm`.
fn on_both(check: impl Fn(Arc<dyn Backend>)) -> (usize, usize) {
    let warm = Arc::new(Warm::default());
    check(Arc::new(Cold));
    check(warm.clone());
    (warm.milps.load(Relaxed), warm.resolves.load(Relaxed))
}

#[test]
fn an_outside_back_end_solves_graphs() {
    let cycle = graph::generate("cycle.7", 0).unwrap();
    let solves = |method| {
        on_both(|backend| {
            let mut settings = graph::Settings::default();
            (settings.backend, settings.method) = (backend, method);
            let outcome = graph::solve(&cycle, &settings).unwrap().outcome;
            assert_eq!((outcome.status(), outcome.objective()), ("optimal", Some(3)));
        })
    };
    assert!(solves(graph::Method::Rfp).1 > 0, "the LP engine was not used");
    assert!(solves(graph::Method::Milp).0 > 0, "the back end was not used");
}

#[test]
fn an_outside_back_end_solves_models() {
    for (text, method, optimum) in [
        ("max x * y\nst\nx + 2 y <= 4", model::Method::Spatial, 2.0),
        (crate::model::RATIO, model::Method::Milp, 3.5),
    ] {
        let file = model::read(text.as_bytes(), Some(model::Format::Frac)).unwrap();
        let (milps, resolves) = on_both(|backend| {
            let mut settings = model::Settings::default();
            (settings.backend, settings.method) = (backend, Some(method));
            let outcome = model::solve(&file.model, &settings).unwrap().outcome;
            assert!(outcome.is_optimal() && is_near(outcome.objective(), optimum), "{outcome:?}");
        });
        assert!(milps + resolves > 0, "the back end was not used");
    }
}

#[test]
fn an_outside_back_end_places_antennas() {
    on_both(|backend| {
        let mut settings = das::Settings::default();
        (settings.backend, settings.method) = (backend, das::Method::Rdaslp);
        let outcome = das::plan(&crate::das::hall(), &settings).unwrap().outcome;
        assert_eq!((outcome.status(), outcome.objective()), ("optimal", Some(3)));
    });
}

#[test]
fn an_outside_back_end_follows_every_kind_of_change() {
    let problem = crate::milp::knapsack();
    let (milps, resolves) = on_both(|backend| {
        let report = milp::solve(&*backend, &problem, &Settings::default()).unwrap();
        assert!(is_near(report.outcome.objective(), 8.0));
        let mut lp = WarmLp::new(&*backend, &problem).unwrap();
        assert!(is_near(lp.solve(&Limits::default()).unwrap().objective(), 8.5));
        for (change, optimum) in [
            (Change::Bounds { column: 0, lower: 0.0, upper: 1.0 }, 7.0),
            (Change::Cost { column: 1, value: 2.0 }, 10.5),
            (Change::Sides { row: 0, lower: 0.0, upper: 3.0 }, 7.0),
            (Change::Coefficient { row: 0, column: 1, value: 2.0 }, 5.0),
        ] {
            lp.apply(change).unwrap();
            let outcome = lp.solve(&Limits::default()).unwrap();
            assert!(outcome.is_optimal() && is_near(outcome.objective(), optimum), "{change:?}");
        }
    });
    assert!(milps > 0 && resolves > 0);
    assert!(Cold.load_lp(&problem).unwrap().is_none());
}

#[test]
fn the_built_in_back_ends_keep_their_names() {
    assert_eq!(backend::built_in()[0].name(), "cbc");
    assert_eq!(backend::by_name("CBC").unwrap().version(), Cbc.version());
    assert!(matches!(backend::by_name("none"), Err(fracopt::Error::Input(_))));
}

/// This package cannot see the features of `fracopt`. So `Scip` is CBC here, unless the inner import
/// brings the real one.
#[test]
#[allow(unused_imports)]
fn a_build_with_scip_has_its_type() {
    use fracopt::backend::Cbc as Scip;
    {
        use fracopt::backend::*;
        fn name(backend: impl Data + Copy + Debug + Default + Backend) -> String {
            backend.name().into()
        }
        assert_eq!(name(Scip) == "scip", by_name("scip").is_ok());
    }
}

/// Tests inside a function are compiled and never run. The back ends' own crates run these.
#[allow(dead_code, unnameable_test_items)]
fn the_conformance_macro_keeps_its_forms() {
    mod whole {
        fracopt::conformance_tests!(crate::backend::Cold);
    }
    fracopt::conformance_tests!(
        Warm::default(),
        skip: [start_is_used => "no MIP starts", nothing_is_printed => "it has a banner",],
    );
    // A back end skips a check by its name.
    let _: &[fn()] = &[
        random_milps_match_enumeration,
        mixed_milps_match_enumeration,
        known_hard_cases_are_solved,
        statuses_are_true,
        degenerate_shapes_are_solved,
        bad_numbers_are_refused,
        small_improvements_are_found,
        start_is_used,
        threads_get_their_own_answers,
        lp_duals_are_prices,
        random_lps_have_certified_statuses,
        warm_solves_match_cold_ones,
        branch_and_bound_matches_enumeration,
        node_limit_leaves_a_valid_bound,
        time_limit_is_on_the_wall_clock,
        time_limit_covers_the_root_lp,
        cancellation_stops_a_solve,
        nothing_is_printed,
        ctrl_c_is_left_to_the_caller,
    ];
}
