//! Checks random models against what is known of them. Each is solved as it is drawn, and in disguise.
//!
//! `FRACOPT_SEEDS=1000..3000` draws other ones, and more.

use fracopt::model::{Model, Var};
use fracopt::{Outcome, Sense};
use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::disguise::disguised;
use crate::solves;

pub const INF: f64 = f64::INFINITY;

/// What is known of a model's best value.
#[derive(Clone, Copy, Debug)]
pub enum Known {
    /// It is the optimum. There is none if the model is infeasible.
    Optimum(Option<f64>),
    /// It is the supremum, which may or may not be attained.
    Supremum(f64),
    /// It is some point's value.
    Reached(f64),
}

impl Known {
    /// Whether an outcome is a proof that agrees, once its values are divided by `factor`.
    fn admits(self, outcome: &Outcome<Vec<f64>>, sense: Sense, factor: f64) -> bool {
        let near = |value: f64, found: Option<f64>, tolerance: f64| {
            found.map(|it| sense.sign() * (it / factor - value) / value.abs().max(1.0) / tolerance)
        };
        // The gap may be relative to the objective's terms, so a bound gets more room than a value.
        let errors = |value: f64| {
            near(value, outcome.objective(), 5e-6).into_iter().chain(near(
                value,
                outcome.bound(),
                2e-5,
            ))
        };
        let is_bound =
            |value: f64| near(value, outcome.bound(), 1e-9).is_none_or(|error| error <= 1.0);
        match self {
            Self::Optimum(None) => *outcome == Outcome::Infeasible,
            Self::Optimum(Some(best)) => {
                outcome.is_optimal()
                    && is_bound(best)
                    && errors(best).all(|error| error.abs() <= 1.0)
            }
            Self::Supremum(best) => {
                matches!(outcome.status(), "optimal" | "not-attained")
                    && is_bound(best)
                    && errors(best).all(|error| error.abs() <= 1.0)
            }
            Self::Reached(value) => {
                outcome.is_optimal() && is_bound(value) && errors(value).all(|error| error <= 1.0)
            }
        }
    }
}

pub fn check(count: u64, draw: impl Fn(&mut ChaCha8Rng, &mut Model) -> Known) {
    check_with(count, "", draw);
}

/// The same, where the reason must hold some words. A few draws may be settled before their structure matters.
pub fn check_with(count: u64, words: &str, draw: impl Fn(&mut ChaCha8Rng, &mut Model) -> Known) {
    let asked = std::env::var("FRACOPT_SEEDS").ok();
    let (first, end) = asked.map_or((0, count), |it| {
        it.split("..").map(|end| end.parse().unwrap()).collect_tuple().unwrap()
    });
    let (mut faults, mut reasons) = (Vec::new(), Vec::new());
    for seed in first..end {
        let (random, mut model) = (&mut ChaCha8Rng::seed_from_u64(seed), Model::new());
        let known = draw(random, &mut model);
        for (written, factor) in [(model.clone(), 1.0), disguised(&model, random)] {
            for (backend, report) in solves(&written, None) {
                reasons.extend(
                    report.iter().map(|it| (it.reason.contains(words), seed, it.reason.clone())),
                );
                if !report.as_ref().is_ok_and(|it| {
                    known.admits(&it.outcome, model.sense(), factor) && it.violation <= Some(1e-8)
                }) {
                    faults.push(format!(
                        "seed {seed} on {backend}, times {factor}: {known:?} and {:?}",
                        report.map(|it| (it.outcome, it.nodes, it.reason))
                    ));
                }
            }
        }
    }
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n"));
    let others = Vec::from_iter(reasons.iter().filter(|it| !it.0));
    assert!(
        10 * others.len() <= reasons.len(),
        "{} of {} lack `{words}`: {:?}",
        others.len(),
        reasons.len(),
        others[0]
    );
}

pub fn digit(random: &mut ChaCha8Rng) -> f64 {
    random.random_range(1..10).into()
}

pub fn variables(model: &mut Model, count: usize, lower: f64, upper: f64) -> Vec<Var> {
    (0..count).map(|at| model.continuous(format!("x{at}"), lower, upper)).collect()
}
