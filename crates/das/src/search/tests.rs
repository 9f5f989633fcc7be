//! Each bound by itself against enumeration. In a whole search, a good first plan can hide a wrong bound.

use fracopt_radio::{Goal, Loads, Problem, Reading, Scenario, Service, Study};
use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::brancher::Brancher;
use super::clusters::Clusters;
use super::family::{Family, Part};
use super::family_bound::{FamilyBound, Workspace};
use super::incumbent::Incumbent;
use super::instance::{Instance, Snapshot};
use super::node::Node;
use super::screen::Screen;
use super::subgradient::Effort;
use crate::antenna_sets::AntennaSets;
use crate::worth::Scale;

/// A cell of eleven users and six candidates, with each feature now and then.
fn cell(seed: u64) -> (Problem, Scale) {
    let random = &mut ChaCha8Rng::seed_from_u64(seed);
    let mut scenario = Scenario::thesis(3, random.random_range(1..=5)).unwrap();
    (scenario.users, scenario.candidates) = (11, 6);
    scenario.femtocells = [0, 0, 1, 2][random.random_range(0..4)];
    for _ in 0..[0, 3, 9][random.random_range(0..3)] {
        let mut service = Service::default();
        (service.sinr, service.weight) =
            (Some(random.random_range(2.0..9.0)), f64::from(random.random_range(0..9)));
        scenario.services.push((service, 1.0));
    }
    let mut problem = scenario.draw(random.random_range(1..=3), seed).unwrap();
    problem.link.processing_gain = random.random_range(2.0..9.0);
    (problem.link.min_power, problem.link.max_power) =
        [(1.0, 10.0), (0.0, 1e4), (1.0, 300.0)][random.random_range(0..3)];
    problem.reading = if random.random_bool(0.2) { Reading::Printed } else { Reading::Corrected };
    problem.required =
        (problem.antennas > 1 && random.random_bool(0.3)).then_some(2).into_iter().collect();
    problem.femtocells.iter_mut().for_each(|it| it.cap = random.random_bool(0.5).then_some(1));
    let scale = Scale::of(&Study::new([("", problem.clone())], Goal::Total).unwrap());
    (problem, scale)
}

/// The worth and the least loads of every plan that admits anyone.
fn plans(instance: &Instance) -> Vec<(f64, Vec<f64>)> {
    let (loads, mut all): (&Loads, _) = (&instance.loads, Vec::new());
    let mut stack = vec![Vec::<(usize, usize)>::new()];
    while let Some(counts) = stack.pop() {
        let later = counts.last().map_or(0, |last| last.0 + 1)..loads.members();
        for member in later.filter(|&member| loads.demands[member] > 0) {
            let counts = [&counts[..], &[(member, 1)]].concat();
            if let Some(least) = loads.least_loads(&counts) {
                all.push((instance.worth_of(&counts), least));
                stack.push(counts);
            }
        }
    }
    all
}

fn optimum(plans: &[(f64, Vec<f64>)]) -> f64 {
    plans.iter().map(|plan| plan.0).fold(0.0, f64::max)
}

#[test]
fn the_families_hold_each_set_once_and_their_bounds_hold_for_each() {
    let (mut sharp, mut space) = (0, Workspace::default());
    for seed in 0..150 {
        let (problem, scale) = cell(seed);
        let (snapshots, sets) = ([Snapshot::new(&problem, scale)], AntennaSets::new(&problem));
        let (snapshot, clusters) = (&snapshots[0], Clusters::new(&snapshots, &sets.optional));
        let bound = FamilyBound::new(snapshot, &sets.required, &clusters);
        let (worth, price) = (snapshot.mean_worth, snapshot.price);
        let effort = Effort { steps: 30, target: 0.0, stride: worth, worth, price };
        let mut stack = vec![Family {
            parts: vec![Part { cluster: clusters.list.len() - 1, count: sets.chosen }],
            prices: vec![price; 1 + problem.antennas],
            bounds: vec![f64::INFINITY],
        }];
        let mut found = Vec::new();
        while let Some(mut family) = stack.pop() {
            let own = bound.bound(&family.parts, &mut family.prices, effort, &mut space);
            family.bounds[0] = family.bounds[0].min(own);
            let Some(set) = family.only_set(&clusters) else {
                stack.extend(family.split(&clusters));
                continue;
            };
            let most = optimum(&plans(&snapshot.on(&sets.with(&set))));
            assert!(
                family.bounds[0] >= most,
                "{seed} {set:?}: {} is under {most}",
                family.bounds[0]
            );
            sharp += usize::from(family.bounds[0] < most + worth);
            found.push(sets.with(&set));
        }
        assert!(found.iter().all_unique() && found.len() as f64 == sets.count().round(), "{seed}");
    }
    assert!(sharp > 100, "only {sharp} bounds are within a user of the optimum");
}

#[test]
fn a_screen_keeps_the_loads_of_every_plan_that_reaches_its_target() {
    let (mut refuted, mut screen) = (0, Screen::default());
    for seed in 0..400 {
        let (problem, scale) = cell(seed);
        let instance = Snapshot::new(&problem, scale).on(&AntennaSets::new(&problem).first());
        let plans = plans(&instance);
        let (most, splits) = (optimum(&plans), [0, 5, 50, 2000][seed as usize % 4]);
        for target in [most, most - 2.0].into_iter().filter(|&target| target > 0.0) {
            assert!(screen.run(&instance, target, splits).bound >= most, "{seed}");
            let mut zone = Node::root(&instance).zone;
            assert!(screen.narrow(&mut zone), "{seed}");
            for (_, loads) in plans.iter().filter(|plan| plan.0 >= target) {
                let level =
                    |load: usize| loads.get(load).map_or(1.0, |it| it + instance.load_limits().0);
                let mut pairs = itertools::iproduct!(0..=loads.len(), 0..=loads.len());
                assert!(
                    pairs.all(|(a, b)| level(a) / level(b) * 1.000_001 >= zone.least(a, b)),
                    "{seed}"
                );
            }
        }
        refuted +=
            usize::from(screen.run(&instance, most + instance.mean_worth, splits).bound == 0.0);
    }
    assert!(refuted > 100, "only {refuted} targets over the optimum are refuted");
}

#[test]
fn the_zones_lead_to_the_optimum_with_no_first_plan() {
    for seed in 0..400 {
        let (problem, scale) = cell(seed);
        let instance =
            Snapshot::new(&problem, scale).on(&AntennaSets::new(&problem).first()).grouped();
        let most = optimum(&plans(&instance));
        // Nothing short of the optimum is taken, so a bound must let it through.
        let (mut best, mut stack) =
            (Incumbent::new(scale, (most - 1.0).max(0.0), 0.0), vec![Node::root(&instance)]);
        let mut brancher = Brancher::default();
        while let Some(node) = stack.pop() {
            brancher.expand(&instance, node, &mut best, &mut stack);
        }
        assert_eq!(best.value(), most, "{seed}");
    }
}
