//! What comes with a solve besides its status: duals, a start that is kept, and a point near a limit.

use std::time::Duration;

use fracopt::model::{Expr, Model, Settings, abs, log, solve, sqrt};
use fracopt::{Limits, Outcome};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{affine, is_near, parse, solves};

#[test]
fn a_dual_is_the_change_in_the_objective_for_a_unit_of_its_side() {
    for (text, expected) in [
        ("max 3 x + 2 y; st; x + y <= 4; x <= 3; y <= 9", &[2.0, 1.0, 0.0][..]),
        ("min 3 x + 2 y; st; x + y >= 4; -y >= -1", &[3.0, 1.0]),
        ("min x^2 + y^2; st; x + y = 2", &[2.0]),
        ("max x / (1 + x); st; 2 x <= 2", &[0.125]),
        ("max t; st; t - x * y = 0; x + y <= 4", &[1.0, 2.0]),
        ("min max(x, 2 y); st; x + y >= 3", &[2.0 / 3.0]),
        ("max x + y; st; 3 abs(x - y) + x <= 5", &[2.0]),
        ("max max(x - y, 0) - 3 max(2 x - 2 y, 0) - max(y - x, 0) + x; st; x + y = 2", &[0.5]),
        ("max 1e6 log(x); st; 1e4 x <= 2", &[5e5]),
        ("min (x - 1)^2; st; x <= 7", &[0.0]),
    ] {
        for (name, report) in solves(&parse(text), None) {
            let duals = report.unwrap().duals.unwrap_or_else(|| panic!("{name}: {text}"));
            let agree = duals
                .iter()
                .zip(expected)
                .all(|(dual, wanted)| (dual - wanted).abs() <= 1e-3 * wanted.abs());
            assert!(agree, "{name}: {text}: {duals:?}");
        }
    }
    // Integers have no duals, and at these optima no multipliers exist.
    for text in [
        "max x; st; 2 x <= 3; general x",
        "max x; st; x^2 <= 0; bounds; x free",
        "max sqrt(x); st; x <= 0",
    ] {
        assert_eq!(solve(&parse(text), &Settings::default()).unwrap().duals, None, "{text}");
    }
}

#[test]
fn duals_lie_between_the_differences_of_the_optimum() {
    for seed in 0..30 {
        let optimum = |shift: [f64; 2]| {
            let (random, mut model) = (&mut ChaCha8Rng::seed_from_u64(seed), Model::new());
            let unit = 10_f64.powi(random.random_range(-3..=3));
            let variables = ["x", "y", "z"].map(|name| model.continuous(name, 0.0, 5.0));
            let [a, b, c, d] = [(); 4].map(|()| affine(random, &variables, 1..=4));
            let [x, y, _] = variables;
            model.at_most("most", unit * (a + abs(x - y)), unit * (16.0 + shift[0]));
            model.at_least("least", b, 5.0 + shift[1]);
            let squares: Expr = variables.iter().map(|it| it.pow(2)).sum();
            let objectives =
                [c.clone(), &c / &d, log(c.clone()), &c / sqrt(9 + squares.clone()), c - squares];
            model.maximize(&objectives[seed as usize % 5]);
            let report = solve(&model, &Settings::default()).unwrap();
            (
                report.outcome.objective().unwrap(),
                report.duals.map(|duals| [duals[0] * unit, duals[1]]),
            )
        };
        let (value, duals) = optimum([0.0; 2]);
        for (row, dual) in duals.unwrap().into_iter().enumerate() {
            let slope = |step: f64| {
                (optimum([0, 1].map(|at| if at == row { step } else { 0.0 })).0 - value) / step
            };
            let ([a, b], room) = ([0.02, -0.02].map(slope), 2e-4 * value.abs().max(1.0));
            assert!(
                a.min(b) - room <= dual && dual <= a.max(b) + room,
                "{seed}, row {row}: {dual} for {a} and {b}"
            );
        }
    }
}

#[test]
fn a_feasible_start_is_never_lost() {
    for (text, start) in [
        ("max (x + 1) / (y + 2); st; x + y <= 9", &[3.0, 1.0][..]),
        ("max (n + 1) / (m + 2); st; 3 n + 5 m = 14; general n m", &[3.0, 1.0]),
        ("max 2 a / (1 + a + b) + 3 b / (2 + b); st; a + b = 1; binary a b", &[1.0, 0.0]),
        ("max a * b - a + 2 b; binary a b", &[1.0, 1.0]),
        ("min t; st; t = x * y - x; x^2 + y^2 = 25", &[9.0, 3.0, 4.0]),
        (
            "max 1 / (x - 1) + y; st; x * y = 2; (x - 1)^2 >= 1; bounds; -5 <= x <= 5; -9 <= y <= 9",
            &[2.0, 1.0],
        ),
        ("max n + x; st; 2 n + x <= 7; x <= 1.5; general n", &[1.0, 0.5]),
    ] {
        let (model, mut settings) = (parse(text), Settings::default());
        let best = solve(&model, &settings).unwrap().outcome.objective().unwrap();
        settings.start = Some(start.to_vec());
        let whole = solve(&model, &settings).unwrap().outcome;
        assert!(whole.is_optimal() && is_near(whole.objective().unwrap(), best), "{text}");
        settings.limits = Limits::default().with_time(Duration::ZERO);
        let (stopped, sign) = (solve(&model, &settings).unwrap().outcome, model.sense().sign());
        assert!(
            sign * stopped.objective().unwrap() <= sign * model.check(start).unwrap() + 1e-9,
            "{text}"
        );
        assert!(!stopped.is_optimal() || is_near(stopped.objective().unwrap(), best), "{text}");
        assert!(stopped.bound().is_none_or(|bound| sign * bound <= sign * best + 1e-6), "{text}");

        (settings.limits, settings.start) =
            (Limits::default(), Some(start.iter().map(|it| it + 7.3).collect()));
        assert!(
            is_near(solve(&model, &settings).unwrap().outcome.objective().unwrap(), best),
            "{text}"
        );
        settings.start = Some(Vec::new());
        assert!(
            solve(&model, &settings).unwrap_err().to_string().contains("the start has 0 values")
        );
    }
}

#[test]
fn a_limit_comes_with_a_point_near_it() {
    for text in [
        "max x / (x + 1)",
        "max (1e6 x + 3) / (1e-4 x + 7)",
        "max (2 n + m) / (n + m + 1); st; 3 n = 7 m; general n m",
        "max (x + y) / (x + 2 y); st; x + y <= 4; z / y <= 3",
        "min x + n + 0 / x; st; x + n >= 0; bounds; n <= 3; general n",
        "min x + 0 log(x)",
        "max -exp(-x)",
    ] {
        let model = parse(text);
        for (name, report) in solves(&model, None) {
            let report = report.unwrap();
            let Outcome::NotAttained { bound } = report.outcome else { panic!("{name}: {text}") };
            assert!(is_near(model.check(&report.near.unwrap()).unwrap(), bound), "{name}: {text}");
        }
    }
}
