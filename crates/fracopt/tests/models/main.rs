//! Every method of `fracopt::model::solve` against enumeration and known answers, on each back end.

mod continuous;
mod discrete;
mod disguise;
mod families;
mod known;
mod logic;
mod points;
mod statuses;
mod structures;

use std::time::Duration;

use fracopt::model::{Expr, Format, Method, Model, Report, Settings, Var, read, solve};
use fracopt::{Error, Limits, backend};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

/// A model's result on each back end. The limit only keeps a fault from hanging the tests.
fn solves(
    model: &Model,
    method: Option<Method>,
) -> impl Iterator<Item = (String, Result<Report, Error>)> {
    backend::available().into_iter().map(move |backend| {
        let (name, mut settings) = (backend.name().to_owned(), Settings::default());
        (settings.backend, settings.method) = (backend, method);
        settings.limits = Limits::default().with_time(Duration::from_secs(120));
        (name, solve(model, &settings))
    })
}

/// A model from its text, with `;` for the ends of lines.
fn parse(text: &str) -> Model {
    read(text.replace(';', "\n").as_bytes(), Some(Format::Frac)).unwrap().model
}

fn is_near(found: f64, expected: f64) -> bool {
    (found - expected).abs() <= 5e-6 * expected.abs().max(1.0)
}

/// A constant and a coefficient for each variable, all whole numbers in a range.
fn affine(
    random: &mut ChaCha8Rng,
    variables: &[Var],
    range: std::ops::RangeInclusive<i32>,
) -> Expr {
    variables.iter().map(|x| random.random_range(range.clone()) * x).sum::<Expr>()
        + random.random_range(range)
}

/// Makes `model` maximise the first unit's outputs over its inputs, with no unit's above 1. Returns the supremum, from
/// the usual LP on the weights in `lp`.
fn efficiency_score(model: &mut Model, mut lp: Model, units: &[(Expr, Expr)]) -> f64 {
    for (outputs, inputs) in units {
        model.at_most("score", outputs / inputs, 1);
        lp.at_most("score", outputs, inputs);
    }
    model.maximize(&units[0].0 / &units[0].1);
    lp.equal("scale", &units[0].1, 1);
    lp.maximize(&units[0].0);
    solve(&lp, &Settings::default()).unwrap().outcome.objective().unwrap()
}
