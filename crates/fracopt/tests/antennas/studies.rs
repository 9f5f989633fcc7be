//! Snapshots, services and alternatives. `plan_study` itself checks each plan, so these compare values and bounds.

use std::time::Duration;

use fracopt::das::{
    Goal, Method, Problem, Service, Settings, Study, StudyPart, StudyReport, Survey, User,
    merge_study, plan, plan_study,
};
use fracopt::{Limits, Shard, backend};
use itertools::{Itertools, iproduct};

use crate::problems::{Gains, Services, optima, random_study, worth_on};

const SERVICES: [Services; 5] = [
    Services::Alike,
    Services::Targets,
    Services::Tenths,
    Services::Real(1.0),
    Services::Real(8.0),
];

fn settings(method: Method, seed: u64) -> Settings {
    let mut settings = Settings::default();
    (settings.method, settings.threads) = (method, 1 + seed as usize % 3);
    settings.alternatives = [0, 0, 1, 5][seed as usize % 4];
    settings
}

/// Whether a proved value is the optimum: exactly, or within the gap where the weights have no common unit.
fn meets(value: f64, optimum: f64, services: Services) -> bool {
    let gap = if matches!(services, Services::Real(_)) { 1e-6 } else { 1e-11 };
    optimum * (1.0 - gap) <= value && value <= optimum * (1.0 + 1e-11)
}

/// Each place has its own set and a valid bound, and has its optimum if it claims to. Returns how many do.
fn places_proved(report: &StudyReport, optima: &[f64], services: Services, name: &str) -> usize {
    let outcomes = [&report.outcome].into_iter().chain(&report.alternatives).collect_vec();
    assert!(outcomes.iter().map(|it| &it.solution().unwrap()[0].antennas).all_unique(), "{name}");
    for (outcome, &optimum) in outcomes.iter().zip(optima.iter().sorted_by(|a, b| b.total_cmp(a))) {
        let (value, bound) = (outcome.objective().unwrap(), outcome.bound().unwrap());
        assert!(bound * (1.0 + 1e-11) >= optimum, "{name}: the bound {bound} is under {optimum}");
        assert!(
            !outcome.is_optimal() || meets(value, optimum, services),
            "{name}: {value} for {optimum}"
        );
    }
    outcomes.iter().filter(|it| it.is_optimal()).count()
}

/// Solves to the end. Every place is proved, and every snapshot has its own optimum on the best set.
fn assert_exact(study: &Study, settings: &Settings, services: Services, name: &str) {
    let report = plan_study(study, settings).unwrap_or_else(|error| panic!("{name}: {error}"));
    let optima = optima(study);
    let places = optima.len().min(settings.alternatives + 1);
    assert_eq!(places_proved(&report, &optima, services, name), places, "{name}");
    let antennas = &report.outcome.solution().unwrap()[0].antennas;
    let gap = if matches!(services, Services::Real(_)) { 1e-6 } else { 1e-11 };
    let total: f64 = report.snapshots.iter().map(|it| it.worth).sum();
    for (snapshot, found) in study.snapshots().iter().zip(&report.snapshots) {
        assert!(found.worth + gap * total >= worth_on(&snapshot.problem, antennas), "{name}");
    }
}

#[test]
fn the_search_agrees_with_enumeration() {
    let gains = [Gains::Thesis, Gains::Spread(3.0), Gains::Spread(12.0), Gains::Whole];
    for (at, (gains, services, _)) in iproduct!(gains, SERVICES, 0..40).enumerate() {
        let (seed, name) = (at as u64, format!("{gains:?} {services:?} {at}"));
        assert_exact(
            &random_study(seed, 8, gains, services),
            &settings(Method::Search, seed),
            services,
            &name,
        );
    }
}

#[test]
fn the_compact_milp_agrees_with_enumeration() {
    let kinds = iproduct!([Gains::Thesis, Gains::Spread(3.0)], SERVICES[..4].iter().copied(), 0..4);
    for (backend, (at, (gains, services, _))) in iproduct!(backend::available(), kinds.enumerate())
    {
        let name = format!("{} {gains:?} {services:?} {at}", backend.name());
        let mut settings = settings(Method::Compact, at as u64);
        settings.backend = backend;
        assert_exact(&random_study(at as u64, 5, gains, services), &settings, services, &name);
    }
}

#[test]
fn a_stopped_method_claims_no_more_than_it_has_proved() {
    let mut stopped = 0;
    for (at, (services, _)) in iproduct!(SERVICES[..4].iter().copied(), 0..8).enumerate() {
        let study = random_study(at as u64, 8, Gains::Thesis, services);
        let (optima, none) = (optima(&study), Limits::default().with_time(Duration::ZERO));
        let runs =
            [1, 3, 10, 30, 100].map(|nodes| (Method::Search, Limits::default().with_nodes(nodes)));
        let others = [
            (Method::Search, none.clone()),
            (Method::Compact, none),
            (Method::Compact, Limits::default().with_nodes(2)),
        ];
        for (method, limits) in runs.into_iter().chain(others) {
            let mut settings = settings(method, at as u64);
            settings.limits = limits;
            let report = plan_study(&study, &settings).unwrap();
            let name = format!("{method:?} {services:?} {at}");
            stopped += usize::from(places_proved(&report, &optima, services, &name) == 0);
        }
    }
    assert!(stopped > 50, "only {stopped} runs were stopped");
}

#[test]
fn each_shard_bounds_its_own_sets_and_a_merge_gives_the_optimum() {
    for (at, (services, _)) in iproduct!(SERVICES, 0..30).enumerate() {
        let (study, count) = (random_study(at as u64, 7, Gains::Thesis, services), 1 + at % 4);
        let (optima, name) = (optima(&study), format!("{services:?} {at}"));
        let part = |index| {
            let (shard, mut settings) = (Shard::new(index, count).unwrap(), Settings::default());
            settings.shard = Some(shard);
            let report = plan_study(&study, &settings).unwrap();
            places_proved(&report, &optima, services, &name);
            let bound = report.shard_bound.unwrap();
            assert!(
                shard.of(optima.iter()).all(|&optimum| optimum <= bound * (1.0 + 1e-11)),
                "{name}"
            );
            StudyPart::new(shard, report.outcome.solution().unwrap().clone(), bound)
        };
        let whole = merge_study(&study, &(1..=count).map(part).collect_vec()).unwrap();
        assert_eq!(places_proved(&whole, &optima, services, &name), 1, "{name}");
    }
}

/// One user, who hears only the second receiver.
fn lone(receivers: [&str; 3], service: Service) -> Problem {
    let mut user = User::from("a");
    user.service = service;
    let mut problem = Problem::new(Survey::new(receivers, [(user, [0.0, 9.0, 0.0])]).unwrap(), 1);
    problem.base = problem.survey.receiver("base").unwrap();
    problem
}

#[test]
fn receivers_are_matched_by_name() {
    let study = |second, goal| {
        let problems =
            [["base", "east", "west"], second].map(|names| lone(names, Service::default()));
        Study::new(["day", "night"].into_iter().zip(problems), goal)
    };
    let best = |second, goal| {
        plan_study(&study(second, goal).unwrap(), &Settings::default()).unwrap().outcome.objective()
    };
    assert_eq!(best(["west", "east", "base"], Goal::Total), Some(2.0));
    assert_eq!(best(["east", "west", "base"], Goal::Total), Some(1.0));
    assert_eq!(best(["east", "west", "base"], Goal::Worst), Some(0.0));
    let error = study(["base", "east", "north"], Goal::Total).unwrap_err().to_string();
    assert!(error.contains("`night`") && error.contains("`west`"), "{error}");
}

#[test]
fn a_method_says_what_it_cannot_do() {
    let (names, mut service) = (["base", "east", "west"], Service::default());
    let plain = lone(names, service);
    service.weight = 2.0;
    let error = plan(&lone(names, service), &Settings::default()).unwrap_err().to_string();
    assert!(error.contains("`plan_study`"), "{error}");
    for method in [Method::Rdaslp, Method::Rdaslp2, Method::Approximate] {
        for (problems, alternatives, cause) in [
            (vec![plain.clone(); 2], 0, "one snapshot"),
            (vec![lone(names, service)], 0, "no services"),
            (vec![plain.clone()], 1, "no alternatives"),
        ] {
            let mut settings = settings(method, 0);
            settings.alternatives = alternatives;
            let study = Study::new(["a", "b"].into_iter().zip(problems), Goal::Total).unwrap();
            assert!(
                plan_study(&study, &settings).unwrap_err().to_string().contains(cause),
                "{cause}"
            );
        }
    }
}
