//! Seeded problems, and their optima by enumeration.

use fracopt::das::{
    Femtocell, Goal, Problem, Reading, Scenario, Study, Survey, User, least_powers,
};
use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// How gains are drawn.
#[derive(Clone, Copy, Debug)]
pub enum Gains {
    /// By the thesis's recipe.
    Thesis,
    /// Over this many orders of magnitude, with zeros and equal users.
    Spread(f64),
    /// From a few whole numbers, so that ties are common.
    Whole,
}

/// How services are drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Services {
    Alike,
    /// Each user has its own target and rate.
    Targets,
    /// And a weight in tenths, which may be 0.
    Tenths,
    /// And a weight over this many orders of magnitude.
    Real(f64),
}

/// A problem with a small processing gain, and each feature now and then.
pub fn random(seed: u64, users: usize, gains: Gains) -> Problem {
    with_sites(seed, users, gains, (4, 2))
}

/// The same, with up to so many candidates and antennas.
fn with_sites(seed: u64, users: usize, gains: Gains, most: (usize, usize)) -> Problem {
    let random = &mut ChaCha8Rng::seed_from_u64(seed);
    let (candidates, femtocells) =
        (random.random_range(1..=most.0), [0, 0, 1, 2][random.random_range(0..4)]);
    let mut scenario = Scenario::thesis(3, random.random_range(1..=5)).unwrap();
    (scenario.users, scenario.candidates, scenario.femtocells) = (users, candidates, femtocells);
    let mut problem = scenario.draw(random.random_range(0..=candidates.min(most.1)), seed).unwrap();
    if !matches!(gains, Gains::Thesis) {
        problem.survey = survey(random, &problem.survey, gains);
    }
    problem.link.processing_gain = [3.0, 5.0, 7.5, 10.0, 12.0][random.random_range(0..5)];
    (problem.link.min_power, problem.link.max_power) =
        [(1.0, 10.0), (1.0, 10.0), (0.0, 10.0), (2.0, 2.0), (0.1, 100.0)]
            [random.random_range(0..5)];
    problem.reading = if random.random_bool(0.25) { Reading::Printed } else { Reading::Corrected };
    problem.colocated = random.random_bool(0.15);
    for Femtocell { users: allowed, cap, .. } in &mut problem.femtocells {
        *cap = random.random_bool(0.3).then(|| random.random_range(0..3));
        *allowed = random
            .random_bool(0.3)
            .then(|| (0..users).filter(|_| random.random_bool(0.6)).collect());
    }
    if problem.antennas < candidates && random.random_bool(0.2) {
        problem.forbidden = vec![1];
    }
    if problem.antennas > 0 && !problem.colocated && random.random_bool(0.2) {
        problem.required = vec![candidates];
    }
    problem
}

/// Up to four snapshots on up to seven candidates, with either goal. Each has up to `users` users.
pub fn random_study(seed: u64, users: usize, gains: Gains, services: Services) -> Study {
    let (first, random) =
        (with_sites(seed, users, gains, (7, 3)), &mut ChaCha8Rng::seed_from_u64(!seed));
    let goal = if random.random_bool(0.5) { Goal::Total } else { Goal::Worst };
    let mut scenario = Scenario::thesis(3, 1).unwrap();
    scenario.femtocells = first.femtocells.len();
    scenario.candidates = first.survey.receivers().len() - 1 - scenario.femtocells;
    let (count, unit) = (random.random_range(1..=4), 10_f64.powi(random.random_range(-3..=3)));
    let snapshot = |at: usize| {
        scenario.users = users - random.random_range(0..3);
        let mut problem = first.clone();
        problem.survey = scenario.draw_study(0, seed, count, goal).unwrap().snapshots()[at]
            .problem
            .survey
            .clone();
        if !matches!(gains, Gains::Thesis) {
            problem.survey = survey(random, &problem.survey, gains);
        }
        let allowed = problem.femtocells.iter_mut().filter_map(|it| it.users.as_mut());
        allowed.for_each(|allowed| allowed.retain(|&user| user < scenario.users));
        problem.survey = with_services(random, &problem, services, unit);
        (at.to_string(), problem)
    };
    Study::new((0..count).map(snapshot), goal).unwrap()
}

fn with_services(
    random: &mut ChaCha8Rng,
    problem: &Problem,
    services: Services,
    unit: f64,
) -> Survey {
    let survey = &problem.survey;
    let row = |(at, user): (usize, &User)| {
        let mut user = user.clone();
        // A user who keeps the defaults may have a twin.
        if services != Services::Alike && random.random_bool(0.7) {
            user.service.sinr = random.random_bool(0.7).then(|| random.random_range(2.0..9.0));
            user.service.processing_gain =
                random.random_bool(0.5).then(|| random.random_range(1.0..12.0));
            user.service.weight = match services {
                Services::Tenths => f64::from(random.random_range(0..30)) / 10.0,
                Services::Real(orders) => unit * 10_f64.powf(random.random_range(0.0..orders)),
                _ => 1.0,
            };
        }
        (
            user,
            (0..survey.receivers().len()).map(|receiver| survey.gain(at, receiver)).collect_vec(),
        )
    };
    Survey::new(survey.receivers().to_vec(), survey.users().iter().enumerate().map(row)).unwrap()
}

fn survey(random: &mut ChaCha8Rng, like: &Survey, gains: Gains) -> Survey {
    let mut rows: Vec<(User, Vec<f64>)> = Vec::new();
    for user in like.users() {
        let mut gain = |_| match gains {
            _ if random.random_bool(0.15) => 0.0,
            Gains::Spread(orders) => 10_f64.powf(random.random_range(-1.5..orders - 1.5)),
            _ => f64::from(random.random_range(1..5)),
        };
        let own = like.receivers().iter().map(&mut gain).collect();
        let twin = rows.last().filter(|_| random.random_bool(0.15)).map(|row| row.1.clone());
        let mut user = user.clone();
        user.demand = [0, 1, 1, 1, 1, 1, 2, 3][random.random_range(0..8)];
        rows.push((user, twin.unwrap_or(own)));
    }
    Survey::new(like.receivers().to_vec(), rows).unwrap()
}

/// Every set of sites that a plan may open.
pub fn antenna_sets(problem: &Problem) -> impl Iterator<Item = Vec<usize>> {
    let sets = problem.candidates().into_iter().combinations(problem.sites_to_open());
    sets.filter(|set| problem.required.iter().all(|site| set.contains(site)))
}

/// The most worth on one set of antennas. Every servable set is visited, one user at a time.
pub fn worth_on(problem: &Problem, antennas: &[usize]) -> f64 {
    fn extend(problem: &Problem, antennas: &[usize], users: &mut Vec<usize>) -> f64 {
        let mut most =
            users.iter().map(|&user| problem.survey.users()[user].service.weight).sum::<f64>();
        for user in users.last().copied().unwrap_or(0)..problem.survey.users().len() {
            users.push(user);
            if least_powers(problem, antennas, users).unwrap().is_some() {
                most = most.max(extend(problem, antennas, users));
            }
            users.pop();
        }
        most
    }
    extend(problem, antennas, &mut Vec::new())
}

/// The same where every weight is 1.
pub fn most_on(problem: &Problem, antennas: &[usize]) -> usize {
    worth_on(problem, antennas) as usize
}

/// A study's optimum on each set of antennas.
pub fn optima(study: &Study) -> Vec<f64> {
    let value = |set: Vec<usize>| {
        let worths = study.snapshots().iter().map(|it| worth_on(&it.problem, &set));
        if study.goal() == Goal::Total {
            worths.sum()
        } else {
            worths.fold(f64::INFINITY, f64::min)
        }
    };
    antenna_sets(&study.snapshots()[0].problem).map(value).collect()
}

pub fn optimum(problem: &Problem) -> usize {
    antenna_sets(problem).map(|antennas| most_on(problem, &antennas)).max().unwrap()
}
