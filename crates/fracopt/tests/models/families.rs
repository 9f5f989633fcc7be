//! Families of small random models with exact answers.

use fracopt::model::{Expr, Model, Var, abs, exp, log, log2, max, sqrt};
use itertools::Itertools;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use crate::known::{INF, Known, check, digit, variables};
use crate::{affine, efficiency_score};

/// Maximises over a polytope in three variables a function that is greatest at a vertex. One row may be a ratio.
fn at_a_vertex(
    random: &mut ChaCha8Rng,
    model: &mut Model,
    objective: fn(&mut ChaCha8Rng, &[Var]) -> Expr,
) -> Known {
    let x = Vec::from_iter((0..3).map(|at| model.continuous(format!("x{at}"), 0.0, digit(random))));
    let mut planes = Vec::from_iter(
        x.iter().flat_map(|&it| [Expr::from(it), it - model.variables()[it.index()].upper]),
    );
    for _ in 0..2 {
        let (row, side) = (affine(random, &x, -3..=8), random.random_range(0..30));
        model.at_most("row", &row, side);
        planes.push(row - side);
    }
    if random.random_bool(0.5) {
        let (numerator, denominator) = (affine(random, &x, 0..=9), affine(random, &x, 0..=7) + 1);
        model.at_least("share", &numerator / &denominator, 1);
        planes.push(numerator - denominator);
    }
    model.maximize(objective(random, &x));
    let entries = |plane: &Expr| {
        let constant = plane.evaluate(&[0.0; 3]).unwrap();
        [0, 1, 2, 3].map(|at| {
            if at == 3 {
                -constant
            } else {
                plane.evaluate(&[0, 1, 2].map(|it| f64::from(it == at))).unwrap() - constant
            }
        })
    };
    let vertices = planes.iter().map(entries).tuple_combinations().map(|(a, b, c)| {
        let determinant = |[i, j, k]: [usize; 3]| {
            a[i] * (b[j] * c[k] - b[k] * c[j]) - a[j] * (b[i] * c[k] - b[k] * c[i])
                + a[k] * (b[i] * c[j] - b[j] * c[i])
        };
        [[3, 1, 2], [0, 3, 2], [0, 1, 3]]
            .map(|columns| determinant(columns) / determinant([0, 1, 2]))
    });
    Known::Optimum(vertices.filter_map(|vertex| model.check(&vertex).ok()).reduce(f64::max))
}

#[test]
fn linear_ratios() {
    check(40, |random, model| {
        at_a_vertex(random, model, |random, x| {
            affine(random, x, -9..=9) / (affine(random, x, 0..=9) + 1)
        })
    });
}

#[test]
fn maximised_sums_of_reciprocals() {
    check(25, |random, model| {
        at_a_vertex(random, model, |random, x| {
            (0..3).map(|_| digit(random) / (affine(random, x, 0..=6) + 1)).sum()
        })
    });
}

#[test]
fn maximised_squares_over_lines() {
    check(25, |random, model| {
        at_a_vertex(random, model, |random, x| {
            affine(random, x, -5..=9).pow(2) / (affine(random, x, 0..=9) + 1)
        })
    });
}

#[test]
fn maximised_convex_functions() {
    check(25, |random, model| {
        at_a_vertex(random, model, |random, x| {
            let mut positive = || affine(random, x, 0..=4) + 0.5;
            exp(positive() / 20) - 3 * log2(positive()) - 2 * sqrt(positive())
                + positive().powf(1.3) / 4
                + positive().powf(-0.7)
        })
    });
}

/// With independent returns, the best ratio is the length of the vector of the assets' own ratios.
#[test]
fn sharpe_ratios_of_daily_returns() {
    check(12, |random, model| {
        let x = variables(model, random.random_range(2..7), 0.0, INF);
        let assets = Vec::from_iter(
            x.iter().map(|_| (1e-4 * digit(random), 1e-6 * f64::from(random.random_range(10..99)))),
        );
        model.equal("budget", x.iter().sum::<Expr>(), 1);
        let variance: Expr = x.iter().zip(&assets).map(|(x, asset)| asset.1 * x.pow(2)).sum();
        let risk = if random.random_bool(0.5) {
            let risk = model.continuous("risk", 1e-4, 1.0);
            model.equal("risk", risk.pow(2), variance);
            risk.into()
        } else {
            sqrt(variance)
        };
        model.maximize(x.iter().zip(&assets).map(|(x, asset)| asset.0 * x).sum::<Expr>() / risk);
        Known::Optimum(Some(
            assets.iter().map(|asset| asset.0 * asset.0 / asset.1).sum::<f64>().sqrt(),
        ))
    });
}

/// At the best ratio `q`, each channel is filled to the level `1 / (q ln 2)`.
#[test]
fn bits_per_joule() {
    check(12, |random, model| {
        let (power, idle) =
            (variables(model, random.random_range(1..6), 0.0, INF), digit(random) / 4.0);
        let gains = Vec::from_iter(power.iter().map(|_| digit(random).powi(2)));
        model.maximize(
            power.iter().zip(&gains).map(|(power, &gain)| log2(1 + gain * power)).sum::<Expr>()
                / (idle + power.iter().sum::<Expr>()),
        );
        let filled = |ratio: f64| {
            Vec::from_iter(
                gains.iter().map(|gain| (std::f64::consts::LOG2_E / ratio - 1.0 / gain).max(0.0)),
            )
        };
        Known::Optimum(Some((0..60).fold(1e-2, |ratio, _| model.check(&filled(ratio)).unwrap())))
    });
}

#[test]
fn optima_beside_poles_with_no_bounds() {
    check(20, |random, model| {
        let x = variables(model, random.random_range(1..4), 0.0, INF);
        let costs = Vec::from_iter(
            x.iter()
                .map(|_| (digit(random) * 10_f64.powi(random.random_range(0..7)), digit(random))),
        );
        model.minimize(x.iter().zip(&costs).map(|(x, cost)| cost.0 / x + cost.1 * x).sum::<Expr>());
        Known::Optimum(Some(costs.iter().map(|cost| 2.0 * (cost.0 * cost.1).sqrt()).sum()))
    });
}

#[test]
fn integer_denominators_of_either_sign() {
    check(15, |random, model| {
        let n = Vec::from_iter((0..3).map(|at| model.integer(format!("n{at}"), -4.0, 6.0)));
        model.maximize(
            (0..random.random_range(1..4))
                .map(|_| affine(random, &n, -7..=7) / affine(random, &n, -7..=7))
                .sum::<Expr>(),
        );
        let points = (0..3).map(|_| (-4..=6).map(f64::from)).multi_cartesian_product();
        Known::Optimum(points.filter_map(|point| model.check(&point).ok()).reduce(f64::max))
    });
}

/// Floors on the weights cut nothing off but the cone's faces, so the supremum is the LP's optimum.
#[test]
fn efficiency_scores_with_floors() {
    check(20, |random, model| {
        let (outputs, count) = (random.random_range(1..3), random.random_range(3..5));
        let (weights, mut lp) =
            (variables(model, count, 10_f64.powi(-random.random_range(4..9)), INF), Model::new());
        variables(&mut lp, count, 0.0, INF);
        let scales = Vec::from_iter((0..count).map(|_| 10_f64.powi(random.random_range(0..7))));
        let mut worth = |range: std::ops::Range<usize>| {
            range
                .map(|at| scales[at] * f64::from(random.random_range(10..99)) * weights[at])
                .sum::<Expr>()
        };
        let units = [(); 5].map(|()| (worth(0..outputs), worth(outputs..count)));
        Known::Supremum(efficiency_score(model, lp, &units))
    });
}

/// One of each pair is zero, and the other is as near to its target as it likes.
#[test]
fn complementarity() {
    check(15, |random, model| {
        let x = variables(
            model,
            2 * random.random_range(1..4),
            0.0,
            if random.random_bool(0.5) { INF } else { 20.0 },
        );
        let targets = Vec::from_iter(x.iter().map(|_| digit(random)));
        x.chunks(2).for_each(|pair| _ = model.equal("one of two", pair[0] * pair[1], 0));
        model
            .minimize(x.iter().zip(&targets).map(|(x, &target)| (x - target).pow(2)).sum::<Expr>());
        Known::Optimum(Some(targets.chunks(2).map(|pair| pair[0].min(pair[1]).powi(2)).sum()))
    });
}

/// A random formula with no pole.
fn formula(random: &mut ChaCha8Rng, x: &[Var], depth: u32) -> Expr {
    if depth == 0 {
        return affine(random, x, -3..=3) / 2;
    }
    let (kind, mut part) = (random.random_range(0..11), || formula(random, x, depth - 1));
    match kind {
        0 => part() * part(),
        1 => part() / (1 + part().pow(2)),
        2 => sqrt(part() + 2),
        3 => log(abs(part()) + 0.5),
        4 => exp(-abs(part())),
        5 => part().pow(3) / 8,
        6 => max([part(), part()]),
        7 => abs(part()).powf(0.7),
        _ => part() - part(),
    }
}

#[test]
fn random_formulas_beat_a_grid() {
    check(25, |random, model| {
        let x = [
            model.continuous("x", -2.0, 2.0),
            if random.random_bool(0.3) {
                model.integer("y", -2.0, 2.0)
            } else {
                model.continuous("y", -2.0, 2.0)
            },
        ];
        let grid = Vec::from_iter(
            (-40..=40)
                .cartesian_product(-40..=40)
                .map(|(a, b)| [a, b].map(|it| f64::from(it) / 20.0)),
        );
        loop {
            let mut drawn = model.clone();
            drawn.at_most("row", formula(random, &x, 1), 1.01);
            drawn.maximize(formula(random, &x, 2) + affine(random, &x, -2..=2) / 8);
            if let Some(best) =
                grid.iter().filter_map(|point| drawn.check(point).ok()).reduce(f64::max)
            {
                *model = drawn;
                return Known::Reached(best);
            }
        }
    });
}
