//! Seeded problems, and their optima by enumeration.

use fracopt::das::{Femtocell, Problem, Reading, Scenario, Survey, User, least_powers};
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

/// A problem with a small processing gain, and each feature now and then.
pub fn random(seed: u64, users: usize, gains: Gains) -> Problem {
    let random = &mut ChaCha8Rng::seed_from_u64(seed);
    let (candidates, femtocells) =
        (random.random_range(1..=4), [0, 0, 1, 2][random.random_range(0..4)]);
    let mut scenario = Scenario::thesis(3, random.random_range(1..=5)).unwrap();
    (scenario.users, scenario.candidates, scenario.femtocells) = (users, candidates, femtocells);
    let mut problem = scenario.draw(random.random_range(0..=candidates.min(2)), seed).unwrap();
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

/// The most connections on one set of antennas. Every servable set is visited, one user at a time.
pub fn most_on(problem: &Problem, antennas: &[usize]) -> usize {
    fn extend(problem: &Problem, antennas: &[usize], users: &mut Vec<usize>) -> usize {
        let mut most = users.len();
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

pub fn optimum(problem: &Problem) -> usize {
    antenna_sets(problem).map(|antennas| most_on(problem, &antennas)).max().unwrap()
}
