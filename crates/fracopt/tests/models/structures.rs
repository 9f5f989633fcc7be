//! Each structure that makes a model fast, against an answer that is found in another way. The reason must name it.

use fracopt::model::{Expr, Model, Var, abs, log, max, sqrt};
use itertools::Itertools;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use crate::affine;
use crate::known::{INF, Known, check_with, digit, variables};

fn dot(weights: &[f64], x: &[Var]) -> Expr {
    weights.iter().zip(x).map(|(&weight, x)| weight * x).sum()
}

fn quadratic(matrix: &[Vec<f64>], x: &[Var]) -> Expr {
    (0..x.len()).cartesian_product(0..x.len()).map(|(a, b)| matrix[a][b] * x[a] * x[b]).sum()
}

fn numbers(random: &mut ChaCha8Rng, count: usize, lower: f64, upper: f64) -> Vec<f64> {
    (0..count).map(|_| random.random_range(lower..upper)).collect()
}

fn binaries(model: &mut Model, count: usize) -> Vec<Var> {
    (0..count).map(|at| model.binary(format!("b{at}"))).collect()
}

/// The best value of a model at the points whose coordinates are among some values.
fn best_of(model: &Model, values: &[f64]) -> Option<f64> {
    let (points, sign) = (
        model.variables().iter().map(|_| values.iter().copied()).multi_cartesian_product(),
        model.sense().sign(),
    );
    points
        .filter_map(|point| model.check(&point).ok())
        .min_by(|a, b| (sign * a).total_cmp(&(sign * b)))
}

/// A covariance matrix with two common factors.
fn covariance(random: &mut ChaCha8Rng, count: usize) -> Vec<Vec<f64>> {
    let [own, first, second] =
        [(0.2, 1.0), (0.0, 1.0), (-0.5, 0.5)].map(|range| numbers(random, count, range.0, range.1));
    (0..count)
        .map(|a| {
            (0..count)
                .map(|b| first[a] * first[b] + second[a] * second[b] + own[a] * f64::from(a == b))
                .collect()
        })
        .collect()
}

/// The best Sharpe ratio of at most so many assets. On its support the best portfolio solves `Q y = returns`.
fn best_sharpe(returns: &[f64], matrix: &[Vec<f64>], most: usize) -> f64 {
    let on = |support: Vec<usize>| {
        let mut y = vec![0.0; returns.len()];
        for &a in support.iter().cycle().take(2000) {
            y[a] += (returns[a] - support.iter().map(|&b| matrix[a][b] * y[b]).sum::<f64>())
                / matrix[a][a];
        }
        y.iter()
            .all(|&it| it >= 0.0)
            .then(|| y.iter().zip(returns).map(|(y, gain)| y * gain).sum::<f64>().sqrt())
    };
    (0..returns.len()).powerset().filter(|it| it.len() <= most).filter_map(on).fold(0.0, f64::max)
}

/// The root of a variance, in one of the ways in which people write it.
fn risk(random: &mut ChaCha8Rng, model: &mut Model, variance: Expr) -> Expr {
    let form = random.random_range(0..6);
    if form == 0 {
        return sqrt(variance);
    }
    let risk = Expr::from(model.continuous("risk", 1e-3, 10.0));
    match form {
        1 => model.equal("risk", &risk, sqrt(variance)),
        2 => model.equal("risk", risk.clone().pow(2), variance),
        3 => model.at_least("risk", risk.clone().pow(2), variance),
        4 => model.at_least("risk", &risk, sqrt(variance)),
        _ => {
            let square = model.continuous("variance", 0.0, INF);
            model.equal("variance", square, variance);
            model.equal("risk", &risk * &risk, square)
        }
    };
    risk
}

/// Flows over parallel links, each of which delays by `x / (s - x)`. At the optimum the links in use have one slope.
#[test]
fn a_convex_model_is_proved_by_its_tangents() {
    check_with(10, "convex", |random, model| {
        let speeds = numbers(random, 6, 1.0, 9.0);
        let x = Vec::from_iter(
            speeds
                .iter()
                .enumerate()
                .map(|(at, speed)| model.continuous(format!("x{at}"), 0.0, 0.999 * speed)),
        );
        let demand = speeds.iter().sum::<f64>() * random.random_range(0.1..0.8);
        model.equal("demand", x.iter().sum::<Expr>(), demand);
        model.minimize(x.iter().zip(&speeds).map(|(x, &speed)| x / (speed - x)).sum::<Expr>());
        let flows = |slope: f64| {
            Vec::from_iter(speeds.iter().map(|speed| (speed - (speed / slope).sqrt()).max(0.0)))
        };
        let halve = |(low, high): (f64, f64), _| {
            if flows(low.midpoint(high)).iter().sum::<f64>() < demand {
                (low.midpoint(high), high)
            } else {
                (low, low.midpoint(high))
            }
        };
        Known::Optimum(model.check(&flows((0..80).fold((0.0, 1e3), halve).1)).ok())
    });
}

#[test]
fn a_sharpe_ratio_has_a_convex_step_however_its_risk_is_written() {
    check_with(12, "convex", |random, model| {
        let (x, returns, matrix) =
            (variables(model, 6, 0.0, 1.0), numbers(random, 6, 0.01, 0.2), covariance(random, 6));
        model.equal("budget", x.iter().sum::<Expr>(), 1);
        let risk = risk(random, model, quadratic(&matrix, &x));
        model.maximize(dot(&returns, &x) / risk);
        Known::Optimum(Some(best_sharpe(&returns, &matrix, 6)))
    });
}

#[test]
fn a_sharpe_ratio_of_few_assets_is_a_quadratic_program() {
    check_with(12, "Schaible", |random, model| {
        let (x, held, most) =
            (variables(model, 7, 0.0, 1.0), binaries(model, 7), random.random_range(1..4));
        let (returns, matrix) = (numbers(random, 7, 0.01, 0.2), covariance(random, 7));
        model.equal("budget", x.iter().sum::<Expr>(), 1);
        model.at_most("few", held.iter().sum::<Expr>(), most as f64);
        x.iter().zip(&held).for_each(|(x, held)| _ = model.at_most("held", x, held));
        let risk = risk(random, model, quadratic(&matrix, &x));
        model.maximize(dot(&returns, &x) / risk);
        Known::Optimum(Some(best_sharpe(&returns, &matrix, most)))
    });
}

/// Plants with a fixed cost and a quadratic one share a demand in inverse proportion to the second.
#[test]
fn switched_squares_get_perspective_cuts() {
    check_with(10, "perspective", |random, model| {
        let (x, switches, is_flipped) =
            (variables(model, 6, 0.0, INF), binaries(model, 6), random.random_bool(0.5));
        let open =
            Vec::from_iter(switches.iter().map(|it| if is_flipped { 1 - it } else { it.into() }));
        let (fixed, rising, demand) =
            (numbers(random, 6, 1.0, 9.0), numbers(random, 6, 0.2, 3.0), digit(random));
        model.equal("demand", x.iter().sum::<Expr>(), demand);
        x.iter().zip(&open).for_each(|(x, open)| _ = model.at_most("open", x, 20 * open));
        model.minimize(
            (0..6).map(|at| fixed[at] * &open[at] + rising[at] * x[at].pow(2)).sum::<Expr>(),
        );
        let cost = |plants: Vec<usize>| {
            plants.iter().map(|&at| fixed[at]).sum::<f64>()
                + demand * demand / plants.iter().map(|&at| rising[at].recip()).sum::<f64>()
        };
        Known::Optimum((0..6).powerset().skip(1).map(cost).reduce(f64::min))
    });
}

/// With two assets the Omega ratio is monotone between the mixes at which a scenario's return is zero.
#[test]
fn gains_and_losses_share_their_kinks() {
    check_with(12, "one LP", |random, model| {
        let (x, uses_max) = (variables(model, 2, 0.0, 1.0), random.random_bool(0.5));
        let scenarios = Vec::from_iter((0..12).map(|at| {
            if at == 0 {
                vec![-0.5; 2]
            } else {
                numbers(random, 2, if at < 6 { -1.0 } else { 0.7 }, 2.0)
            }
        }));
        let above =
            |value: Expr| if uses_max { max([value, 0.into()]) } else { (abs(&value) + value) / 2 };
        model.equal("budget", x[0] + x[1], 1);
        model.maximize(
            scenarios.iter().map(|it| above(dot(it, &x))).sum::<Expr>()
                / scenarios.iter().map(|it| above(-dot(it, &x))).sum::<Expr>(),
        );
        let mixes = scenarios.iter().map(|it| it[1] / (it[1] - it[0])).chain([0.0, 1.0]);
        Known::Optimum(
            mixes.filter_map(|share| model.check(&[share, 1.0 - share]).ok()).reduce(f64::max),
        )
    });
}

/// The power method finds the greatest eigenvalue.
#[test]
fn a_rayleigh_quotient_is_concave_at_its_best_level() {
    check_with(10, "", |random, model| {
        let (x, matrix, masses) =
            (variables(model, 7, -1.0, 1.0), covariance(random, 7), numbers(random, 7, 0.5, 3.0));
        model.at_least("length", x.iter().map(|x| x.pow(2)).sum::<Expr>(), 0.25);
        model.maximize(
            quadratic(&matrix, &x)
                / x.iter().zip(&masses).map(|(x, &mass)| mass * x.pow(2)).sum::<Expr>(),
        );
        let vector = (0..3000).fold(vec![1.0; 7], |vector, _| {
            let next = Vec::from_iter(
                (0..7).map(|a| (0..7).map(|b| matrix[a][b] * vector[b]).sum::<f64>() / masses[a]),
            );
            next.iter()
                .map(|it| it / next.iter().fold(0.0, |most, it| it.abs().max(most)))
                .collect()
        });
        Known::Optimum(model.check(&vector).ok())
    });
}

/// A quadratic over a linear function of ten binaries, with products of at least this weight.
fn quadratic_over_linear(random: &mut ChaCha8Rng, model: &mut Model, least: f64) -> Known {
    let x = binaries(model, 10);
    let pairs = Vec::from_iter(x.iter().tuple_combinations().filter(|_| random.random_bool(0.5)));
    let numerator: Expr =
        pairs.into_iter().map(|(a, b)| random.random_range(least..9.0) * a * b).sum();
    model.at_least(
        "some",
        x.iter().sum::<Expr>(),
        if least < 0.0 { random.random_range(1..6) } else { 1 },
    );
    if least < 0.0 {
        model.at_most("few", dot(&numbers(random, 10, 0.5, 1.5), &x), 8);
    }
    let denominator = x.iter().map(|x| digit(random) * x).sum::<Expr>();
    model.maximize(&numerator / &denominator);
    let best = best_of(model, &[0.0, 1.0]);
    if random.random_bool(0.5) {
        let [above, below] =
            [("above", -INF), ("below", 0.5)].map(|it| model.continuous(it.0, it.1, 1e4));
        model.equal("above", above, numerator);
        model.equal("below", denominator, below);
        model.maximize(above / below);
    }
    Known::Optimum(best)
}

#[test]
fn a_densest_subgraph_takes_minimum_cuts() {
    check_with(15, "minimum cut", |random, model| quadratic_over_linear(random, model, 0.1));
}

#[test]
fn a_mean_dispersion_is_searched_depth_first() {
    check_with(15, "quadratic in binaries", |random, model| {
        quadratic_over_linear(random, model, -9.0)
    });
}

#[test]
fn many_ratios_of_few_variables_are_bounded_by_slopes() {
    check_with(10, "slopes", |random, model| {
        let x = variables(model, 2, -3.0, 3.0);
        model.minimize(
            (0..8)
                .map(|_| {
                    (affine(random, &x, -9..=9) / (dot(&numbers(random, 2, -1.0, 1.0), &x) + 7))
                        .pow(2)
                        * (digit(random) - 2.5)
                })
                .sum::<Expr>(),
        );
        Known::Reached(
            best_of(model, &Vec::from_iter((-60..=60).map(|at| f64::from(at) / 20.0))).unwrap(),
        )
    });
}

#[test]
fn a_sum_of_rates_beats_a_grid() {
    check_with(10, "", |random, model| {
        let power = variables(model, 3, 0.0, 1.0);
        let rate = |own: usize| {
            let gains = Vec::from_iter((0..3).map(|at| {
                if at == own { 0.0 } else { 10_f64.powf(random.random_range(-2.0..1.0)) }
            }));
            log(1 + 3.0 * digit(random) * power[own] / (dot(&gains, &power) + 0.1))
        };
        model.maximize((0..3).map(rate).sum::<Expr>());
        Known::Reached(
            best_of(model, &Vec::from_iter((0..=20).map(|at| f64::from(at) / 20.0))).unwrap(),
        )
    });
}

/// The objective is linear in each of two mixes, so it is greatest at a pair of pure choices.
#[test]
fn rows_are_multiplied_by_the_factors_of_their_products() {
    check_with(12, "", |random, model| {
        let (x, is_equal) = (variables(model, 8, 0.0, 1.0), random.random_bool(0.5));
        for mix in x.chunks(4) {
            model.between("mix", if is_equal { 1.0 } else { 0.0 }, mix.iter().sum::<Expr>(), 1.0);
        }
        model.maximize(
            x[..4]
                .iter()
                .map(|a| {
                    x[4..].iter().map(|b| random.random_range(-9.0..9.0) * a * b).sum::<Expr>()
                })
                .sum::<Expr>(),
        );
        Known::Optimum(best_of(model, &[0.0, 1.0]))
    });
}

/// The logarithm keeps the model from the search on 0-1 sums, and the tree is large enough for the second LP to be used.
#[test]
fn many_linear_ratios_multiply_the_rows_by_their_reciprocals() {
    check_with(8, "reciprocals", |random, model| {
        let x = Vec::from_iter((0..5).map(|at| model.integer(format!("x{at}"), -1.0, 5.0)));
        model.at_most("room", affine(random, &x, 1..=9), 50);
        model.at_least("cover", affine(random, &x, 1..=9), 15);
        let ratio = |_| {
            affine(random, &x, -9..=9) / (affine(random, &x, 1..=9) + 45) * (digit(random) - 3.5)
        };
        model.maximize(log(99 + (0..10).map(ratio).sum::<Expr>()));
        Known::Optimum(best_of(model, &Vec::from_iter((-1..=5).map(f64::from))))
    });
}

/// Each form keeps the bounds of its variables, which may bind. The other rows decide whether a helper can be replaced.
#[test]
fn helper_variables_change_no_answer() {
    check_with(60, "", |random, model| {
        let x = Vec::from_iter((0..3).map(|at| model.integer(format!("x{at}"), 0.0, 4.0)));
        let numerator = affine(random, &x, -9..=9) + (digit(random) - 5.0) * x[0] * x[1];
        let denominator = affine(random, &x, 1..=9) + digit(random) * x[2].pow(2);
        let (most, least) = (random.random_range(0.5..40.0), random.random_range(0.5..40.0));
        let form = random.random_range(0..5);
        let value = |point: Vec<f64>| {
            let (n, d) = (numerator.evaluate(&point)?, denominator.evaluate(&point)?);
            match form {
                0 => (n <= most && d >= least).then(|| n / d),
                1 => (n >= 0.0).then(|| n.min(most) / d.max(least)),
                2 => (n <= most && d >= least && n + d >= 30.0).then(|| (n - 1.0) / d.sqrt()),
                3 => Some((n / d).min(most / 20.0)),
                _ => (n / d <= most / 20.0).then(|| n / d),
            }
        };
        let points = (0..3).map(|_| (0..=4).map(f64::from)).multi_cartesian_product();
        let best = points.filter_map(value).reduce(f64::max);
        if form >= 3 {
            let level = model.continuous("level", -INF, most / 20.0);
            model.between(
                "level",
                if form == 3 { -INF } else { 0.0 },
                level * denominator - numerator,
                0.0,
            );
            model.maximize(level);
            return Known::Optimum(best);
        }
        let above = model.continuous("above", if form == 1 { 0.0 } else { -INF }, most);
        let below = model.continuous("below", if form == 2 { least.sqrt() } else { least }, INF);
        let room = if form == 1 { INF } else { 0.0 };
        model.between("above", 0.0, numerator - above, room);
        if form == 2 {
            model.equal("below", below.pow(2), denominator);
            model.at_least("both", above + below.pow(2), 29.5);
        } else {
            model.between("below", 0.0, below - denominator, room);
        }
        model.maximize((above - f64::from(form == 2)) / below);
        Known::Optimum(best)
    });
}

/// The logarithm keeps the model from the search on 0-1 sums.
#[test]
fn few_ratios_of_many_binaries_are_split_on_their_denominators() {
    check_with(8, "branches on their sums", |random, model| {
        let x = binaries(model, 13);
        model.at_least("cover", affine(random, &x, 1..=20), 60);
        model.maximize(-log((0..2)
            .map(|_| affine(random, &x, 1..=9) / affine(random, &x, 1..=9))
            .sum::<Expr>()));
        Known::Optimum(best_of(model, &[0.0, 1.0]))
    });
}
