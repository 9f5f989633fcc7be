//! Continuous models in the plane, against their vertices or a fine grid.

use fracopt::model::{Expr, Method, Model, Var, min};
use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{affine, efficiency_score, is_near, solves};

fn plane(upper: f64) -> (Model, [Var; 2]) {
    let mut model = Model::new();
    let x = ["x", "y"].map(|name| model.continuous(name, 0.0, upper));
    (model, x)
}

fn value(line: [f64; 3], [x, y]: [f64; 2]) -> f64 {
    line[0] * x + line[1] * y + line[2]
}

/// The status and supremum of a linear ratio where `rows >= 0` and the denominator is positive, from
/// the vertices of that polygon in a box and in a far larger one.
fn by_vertices(
    rows: &[[f64; 3]],
    numerator: [f64; 3],
    denominator: [f64; 3],
) -> (&'static str, f64) {
    let best = |reach: f64| {
        let lines = [
            rows,
            &[
                denominator,
                [1.0, 0.0, 0.0],
                [0.0, 1.0, 0.0],
                [-1.0, 0.0, reach],
                [0.0, -1.0, reach],
            ],
        ]
        .concat();
        let corners = lines.iter().tuple_combinations().map(|(a, b)| {
            let determinant = a[0] * b[1] - a[1] * b[0];
            [(a[1] * b[2] - a[2] * b[1]) / determinant, (a[2] * b[0] - a[0] * b[2]) / determinant]
        });
        let slack = |at: [f64; 2]| 1e-13 * (1.0 + at[0].abs() + at[1].abs());
        let corners = corners
            .filter(|&at| {
                slack(at).is_finite() && lines.iter().all(|&line| value(line, at) >= -slack(at))
            })
            .collect_vec();
        let (inside, edge): (Vec<_>, Vec<_>) =
            corners.into_iter().partition(|&at| value(denominator, at) > slack(at));
        let has_pole =
            !inside.is_empty() && edge.iter().any(|&at| value(numerator, at) > slack(at));
        inside
            .iter()
            .map(|&at| value(numerator, at) / value(denominator, at))
            .fold(if has_pole { f64::INFINITY } else { f64::NEG_INFINITY }, f64::max)
    };
    match (best(1e3), best(1e10)) {
        (_, f64::NEG_INFINITY) => ("infeasible", f64::NEG_INFINITY),
        (_, far) if far > 1e6 => ("unbounded", f64::INFINITY),
        (near, far) if far > near + 1e-9 => ("not-attained", far),
        (near, _) => ("optimal", near),
    }
}

#[test]
fn a_linear_ratio_has_the_status_that_its_vertices_give() {
    let mut seen = Vec::new();
    for seed in 0..300 {
        let (random, (mut model, [x, y])) =
            (&mut ChaCha8Rng::seed_from_u64(seed), plane(f64::INFINITY));
        let mut line = |least: i32| [(); 3].map(|()| f64::from(random.random_range(least..=4)));
        let (rows, numerator, denominator) =
            ([line(-4), line(-3)], line(-4), line(if seed % 2 == 0 { 0 } else { -3 }));
        let expr = |line: [f64; 3]| line[0] * x + line[1] * y + line[2];
        rows.iter().for_each(|&row| _ = model.at_least("row", expr(row), 0));
        model.maximize(expr(numerator) / expr(denominator));
        let sides = [
            by_vertices(&rows, numerator, denominator),
            by_vertices(&rows, numerator.map(|it| -it), denominator.map(|it| -it)),
        ];
        let rank = |side: &(&str, f64)| side.1 + if side.0 == "optimal" { 1e-7 } else { 0.0 };
        let (status, best) = sides.into_iter().max_by(|a, b| rank(a).total_cmp(&rank(b))).unwrap();
        seen.push(status);
        for method in [None, (denominator[..2] != [0.0; 2]).then_some(Method::Dinkelbach)] {
            for (backend, report) in solves(&model, method) {
                let outcome = report.map(|report| report.outcome);
                let is_right = outcome.as_ref().is_ok_and(|it| {
                    it.status() == status && it.bound().is_none_or(|bound| is_near(bound, best))
                });
                assert!(
                    is_right,
                    "seed {seed}, {method:?} on {backend}: {rows:?} {numerator:?} {denominator:?} {status} {best} and {outcome:?}"
                );
            }
        }
    }
    assert!(seen.into_iter().counts().values().filter(|&&count| count >= 10).count() == 4);
}

/// The solve must prove an optimum that no point of a grid beats. Its own point is checked by `solve`.
fn beats_the_grid(build: impl Fn(&mut ChaCha8Rng, &[Var], &mut Model) -> Expr, method: Method) {
    for seed in 0..25 {
        let (random, (mut model, x)) = (&mut ChaCha8Rng::seed_from_u64(seed), plane(3.0));
        model.at_most("row", affine(random, &x, -2..=3), 5);
        let objective = build(random, &x, &mut model);
        model.maximize(objective);
        let grid = (0..=120)
            .cartesian_product(0..=120)
            .filter_map(|(a, b)| model.check(&[f64::from(a) / 40.0, f64::from(b) / 40.0]).ok());
        let best = grid.fold(f64::NEG_INFINITY, f64::max);
        for (backend, report) in solves(&model, Some(method)) {
            let outcome = report.map(|report| report.outcome);
            let is_right = outcome.as_ref().is_ok_and(|outcome| match outcome.objective() {
                Some(found) => outcome.is_optimal() && (found >= best || is_near(found, best)),
                None => outcome.status() == "infeasible" && best.is_infinite(),
            });
            assert!(is_right, "seed {seed} on {backend}: {best} and {outcome:?}");
        }
    }
}

fn ratio(random: &mut ChaCha8Rng, x: &[Var]) -> Expr {
    affine(random, x, -5..=5) / (affine(random, x, 0..=4) + x[0] + 0.5)
}

#[test]
fn a_sum_of_ratios() {
    beats_the_grid(|random, x, _| (0..4).map(|_| ratio(random, x)).sum(), Method::Spatial);
}

#[test]
fn products_under_a_curved_row() {
    let build = |random: &mut ChaCha8Rng, x: &[Var], model: &mut Model| {
        model.at_most(
            "curve",
            affine(random, x, -3..=3) * affine(random, x, -3..=3) + ratio(random, x),
            2,
        );
        (0..3).map(|_| affine(random, x, -3..=3)).product::<Expr>()
            - affine(random, x, -3..=3).pow(2)
    };
    beats_the_grid(build, Method::Spatial);
}

#[test]
fn the_least_of_some_ratios() {
    beats_the_grid(
        |random, x, _| min([(); 4].map(|()| ratio(random, x))),
        Method::GeneralizedDinkelbach,
    );
}

#[test]
fn a_ratio_of_quadratics() {
    beats_the_grid(
        |random, x, _| {
            affine(random, x, -3..=3) * affine(random, x, -3..=3)
                / (affine(random, x, 1..=3).pow(2) + x[0] * x[1])
        },
        Method::Dinkelbach,
    );
}

/// The feasible set is a cone, at whose tip every ratio is 0/0. Fixing the denominator at 1 gives an LP.
#[test]
fn efficiency_scores_are_those_of_their_lp() {
    for seed in 0..30 {
        let (random, mut model) = (&mut ChaCha8Rng::seed_from_u64(seed), Model::new());
        let weights =
            Vec::from_iter((0..6).map(|at| model.continuous(format!("w{at}"), 0.0, f64::INFINITY)));
        let scale = 10_f64.powi(random.random_range(-2..5));
        let mut worth = |weights: &[Var]| {
            weights
                .iter()
                .map(|weight| scale * random.random_range(1.0..9.0) * weight)
                .sum::<Expr>()
        };
        let units = [(); 8].map(|()| (worth(&weights[..3]), worth(&weights[3..])));
        let lp = model.clone();
        let best = efficiency_score(&mut model, lp, &units);
        for (backend, report) in
            [None, Some(Method::Dinkelbach)].into_iter().flat_map(|method| solves(&model, method))
        {
            let outcome = report.map(|report| report.outcome);
            let is_right = outcome.as_ref().is_ok_and(|it| {
                it.is_optimal() && it.objective().is_some_and(|found| is_near(found, best))
            });
            assert!(is_right, "dea seed {seed} {scale} on {backend}: {best} and {outcome:?}");
        }
    }
}

/// The integer takes each value in turn, and the rest is a linear ratio in the plane.
#[test]
fn a_mixed_integer_ratio_is_the_best_of_its_slices() {
    for seed in 0..80 {
        let (random, (mut model, [x, y])) =
            (&mut ChaCha8Rng::seed_from_u64(seed), plane(f64::INFINITY));
        let n = model.integer("n", 0.0, 2.0);
        let mut line = |least: i32| [(); 4].map(|()| f64::from(random.random_range(least..=4)));
        let (rows, numerator, denominator) =
            ([line(-4), line(-4)], line(-4), line(if seed % 4 > 0 { 0 } else { -3 }));
        let expr = |line: [f64; 4]| line[0] * x + line[1] * y + line[2] + line[3] * n;
        rows.iter().for_each(|&row| _ = model.at_least("row", expr(row), 0));
        model.maximize(expr(numerator) / expr(denominator));
        let slices = [0.0, 1.0, 2.0].into_iter().cartesian_product([1.0, -1.0]).map(|(n, sign)| {
            let at = |line: [f64; 4], sign: f64| {
                [line[0], line[1], line[2] + line[3] * n].map(|it| sign * it)
            };
            by_vertices(&rows.map(|row| at(row, 1.0)), at(numerator, sign), at(denominator, sign))
        });
        let rank = |side: &(&str, f64)| side.1 + if side.0 == "optimal" { 1e-7 } else { 0.0 };
        let (status, best) = slices.max_by(|a, b| rank(a).total_cmp(&rank(b))).unwrap();
        for (backend, report) in solves(&model, None) {
            let outcome = report.map(|report| report.outcome);
            let is_right = outcome.as_ref().is_ok_and(|it| {
                it.status() == status && it.bound().is_none_or(|bound| is_near(bound, best))
            });
            assert!(
                is_right,
                "mixed seed {seed} on {backend}: {rows:?} {numerator:?} {denominator:?} {status} {best} and {outcome:?}"
            );
        }
    }
}
