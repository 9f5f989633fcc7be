//! The exact methods. `plan` itself checks each plan, so these compare values and bounds.

use std::time::Duration;

use fracopt::das::{
    Engine, Femtocell, Method, Part, Problem, Reason, Scenario, Settings, Survey, merge, plan,
};
use fracopt::{Limits, Shard, backend};

use crate::problems::{Gains, antenna_sets, most_on, optimum, random};

const MILPS: [(Method, Engine); 5] = [
    (Method::Compact, Engine::Solver),
    (Method::Rdaslp, Engine::Solver),
    (Method::Rdaslp2, Engine::Solver),
    (Method::Rdaslp, Engine::Thesis),
    (Method::Rdaslp2, Engine::Thesis),
];

fn search(threads: usize) -> Settings {
    let mut settings = Settings::default();
    settings.threads = threads;
    settings
}

/// Each MILP method on each back end, with its name.
fn milps() -> impl Iterator<Item = (String, Settings)> {
    itertools::iproduct!(backend::available(), MILPS).map(|(backend, (method, engine))| {
        let (name, mut settings) =
            (format!("{method:?} by {engine:?} on {}", backend.name()), search(1));
        (settings.backend, settings.method, settings.engine) = (backend, method, engine);
        (name, settings)
    })
}

/// The value, if it is called optimal.
fn proved(problem: &Problem, settings: &Settings) -> Result<Option<usize>, fracopt::Error> {
    plan(problem, settings)
        .map(|report| report.outcome.objective().filter(|_| report.outcome.is_optimal()))
}

#[test]
fn the_search_agrees_with_enumeration() {
    let mut refused = 0;
    for gains in [Gains::Thesis, Gains::Spread(3.0), Gains::Spread(12.0), Gains::Whole] {
        for seed in 0..250 {
            let problem = random(seed, 11, gains);
            let most = optimum(&problem);
            assert_eq!(
                proved(&problem, &search(1 + seed as usize % 3)),
                Ok(Some(most)),
                "{gains:?} {seed}"
            );
            refused += usize::from(most < problem.survey.demand());
        }
    }
    assert!(refused > 900, "only {refused} problems refuse anyone");
}

#[test]
fn the_milps_agree_with_enumeration() {
    for (gains, users, seeds) in [
        (Gains::Thesis, 6, 0..16),
        (Gains::Spread(3.0), 4, 0..8),
        (Gains::Whole, 4, 0..8),
        (Gains::Spread(12.0), 4, 0..12),
    ] {
        for seed in seeds {
            let problem = random(seed, users, gains);
            let most = optimum(&problem);
            for (name, settings) in milps() {
                assert_eq!(proved(&problem, &settings), Ok(Some(most)), "{name}, {gains:?} {seed}");
            }
        }
    }
}

#[test]
fn gains_at_the_ends_of_their_range_reach_no_solvers_infinity() {
    let rows = [
        ("a", [1e30, 1e-30, 1.0]),
        ("b", [1e-30, 1e30, 1e-300]),
        ("c", [1e-3, 1e-300, 1e30]),
        ("d", [1.0, 0.0, 0.0]),
    ];
    let mut problem = Problem::new(Survey::new(["base", "site", "home"], rows).unwrap(), 1);
    problem.femtocells.push(Femtocell::new(2));
    for (name, settings) in milps().chain([("the search".into(), search(1))]) {
        assert_eq!(proved(&problem, &settings), Ok(Some(optimum(&problem))), "{name}");
    }
}

#[test]
fn the_search_agrees_with_the_compact_milp_past_the_reach_of_enumeration() {
    let mut compact = search(1);
    compact.method = Method::Compact;
    for seed in 0..12 {
        let mut problem = random(seed, 22, Gains::Thesis);
        problem.link.processing_gain *= 2.0;
        let found = proved(&problem, &search(2)).unwrap();
        assert!(found.is_some());
        assert_eq!(proved(&problem, &compact), Ok(found), "{seed}");
    }
}

#[test]
fn a_stopped_method_gives_a_plan_and_a_valid_bound() {
    let mut stopped = 0;
    for seed in 0..8 {
        let problem = random(seed, 9, Gains::Thesis);
        let most = optimum(&problem);
        for (name, mut settings) in milps().chain([("the search".into(), search(2))]) {
            for limits in
                [Limits::default().with_time(Duration::ZERO), Limits::default().with_nodes(2)]
            {
                settings.limits = limits;
                let outcome = plan(&problem, &settings).unwrap().outcome;
                assert!(
                    outcome.objective().unwrap() <= most && most <= outcome.bound().unwrap(),
                    "{name}, {seed}"
                );
                stopped += usize::from(!outcome.is_optimal());
            }
        }
    }
    assert!(stopped > 40, "only {stopped} runs were stopped");
}

#[test]
fn the_bound_of_the_search_is_valid_at_every_stop() {
    for seed in 0..4 {
        let problem = Scenario::thesis(4, 1).unwrap().draw(2, seed).unwrap();
        let most = proved(&problem, &search(2)).unwrap().unwrap();
        for nodes in [1, 5, 20, 100, 300] {
            let mut settings = search(1 + seed as usize % 2);
            settings.limits = Limits::default().with_nodes(nodes);
            assert!(
                plan(&problem, &settings).unwrap().outcome.bound().unwrap() >= most,
                "{seed} at {nodes}"
            );
        }
    }
}

#[test]
fn one_thread_gives_one_plan() {
    let problem = Scenario::thesis(3, 4).unwrap().draw(2, 1).unwrap();
    assert_eq!(
        plan(&problem, &search(1)).unwrap().outcome,
        plan(&problem, &search(1)).unwrap().outcome
    );
}

#[test]
fn antenna_sets_are_not_listed_beforehand() {
    let mut scenario = Scenario::thesis(3, 1).unwrap();
    (scenario.users, scenario.candidates) = (12, 60);
    let mut problem = scenario.draw(8, 0).unwrap();
    problem.link.processing_gain = 2.0;
    let mut settings = search(2);
    settings.limits = Limits::default().with_nodes(50);
    let outcome = plan(&problem, &settings).unwrap().outcome;
    assert!(outcome.objective() > Some(0) && outcome.bound() == Some(12));
}

#[test]
fn sampled_sets_give_a_plan_near_the_capacity() {
    let mut scenario = Scenario::thesis(3, 1).unwrap();
    (scenario.users, scenario.candidates) = (400, 110);
    let mut problem = scenario.draw(5, 0).unwrap();
    problem.link.processing_gain = 48.0;
    let mut settings = search(1);
    settings.limits = Limits::default().with_nodes(30);
    let outcome = plan(&problem, &settings).unwrap().outcome;
    assert_eq!(outcome.bound(), Some(63));
    assert!(outcome.objective() >= Some(61), "{:?}", outcome.objective());
    assert_eq!(plan(&problem, &settings).unwrap().outcome, outcome);
}

#[test]
fn each_shard_bounds_its_own_sets_and_a_merge_gives_the_optimum() {
    for gains in [Gains::Thesis, Gains::Spread(12.0), Gains::Whole] {
        for seed in 0..60 {
            let (problem, count) = (random(seed, 8, gains), 1 + seed as usize % 4);
            let optima: Vec<_> =
                antenna_sets(&problem).map(|set| most_on(&problem, &set)).collect();
            let most = optima.iter().max().copied();
            let part = |index| {
                let (shard, mut settings) = (Shard::new(index, count).unwrap(), search(1));
                settings.shard = Some(shard);
                let report = plan(&problem, &settings).unwrap();
                assert!(report.outcome.bound() >= most, "{gains:?} {seed}");
                assert!(report.shard_bound >= shard.of(optima.iter().copied()).max());
                Part::new(
                    shard,
                    report.outcome.solution().unwrap().clone(),
                    report.shard_bound.unwrap(),
                )
            };
            let parts: Vec<Part> = (1..=count).map(part).collect();
            let whole = merge(&problem, &parts).unwrap().outcome;
            assert_eq!((whole.objective(), whole.bound()), (most, most), "{gains:?} {seed}");
            let twice = vec![parts[0].clone(); count];
            assert!(merge(&problem, &twice).unwrap().outcome.bound() >= most);
        }
    }
}

#[test]
fn users_out_of_every_sets_reach_are_left_out_of_the_bound() {
    // Each site hears a third of what `far` needs, and `near` needs two sites.
    let rows = [("far", [0.0, 0.0013, 0.0013, 0.0013]), ("near", [0.0, 0.002, 0.002, 0.0])];
    let problem = Problem::new(Survey::new(["base", "a", "b", "c"], rows).unwrap(), 2);
    let mut settings = search(1);
    settings.shard = Shard::new(3, 3);
    assert_eq!(plan(&problem, &settings).unwrap().outcome.bound(), Some(1));
    assert_eq!(optimum(&problem), 1);
}

#[test]
fn a_user_with_no_gain_is_never_admitted() {
    let rows = [("deaf", [0.0, 0.0, 9.0]), ("near", [0.0, 5.0, 0.0]), ("next", [0.0, 4.0, 0.0])];
    let problem = Problem::new(Survey::new(["base", "a", "b"], rows).unwrap(), 1);
    for (name, settings) in milps().chain([("the search".into(), search(1))]) {
        let report = plan(&problem, &settings).unwrap();
        assert_eq!(report.outcome.objective(), Some(2), "{name}");
        assert_eq!(
            (report.refusals[0].user, report.refusals[0].reason),
            (0, Reason::OutOfReach),
            "{name}"
        );
    }
}

#[test]
fn a_crowd_of_loud_users_stops_short_of_the_pole_capacity() {
    // K' + 1 is exactly 26, and the noise that forbids it is below any tolerance.
    let rows = (0..200).map(|user| (format!("u{user}"), [1e13 + f64::from(user) * 1e10]));
    let mut problem = Problem::new(Survey::new(["base"], rows).unwrap(), 0);
    problem.link.processing_gain = 125.0;
    assert_eq!(proved(&problem, &search(1)), Ok(Some(25)));
}
