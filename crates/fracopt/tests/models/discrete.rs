//! Models in integers, against the best of all their points.

use fracopt::model::{Constraint, Expr, Method, Model, Settings, Var, abs, export, max, min};
use fracopt::{backend, milp};
use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{affine, is_near, solves};

fn enumerated(model: &Model) -> Option<f64> {
    let ranges = model
        .variables()
        .iter()
        .map(|variable| (variable.lower as i32..=variable.upper as i32).map(f64::from));
    let values = ranges.multi_cartesian_product().filter_map(|point| model.check(&point).ok());
    values.min_by(|a, b| (model.sense().sign() * a).total_cmp(&(model.sense().sign() * b)))
}

/// A model of binaries, or of integers from -1 to 3, with a row and the objective that `build` gives.
fn random(
    seed: u64,
    count: usize,
    binary: bool,
    build: impl Fn(&mut ChaCha8Rng, &[Var], &mut Model) -> Expr,
) -> Model {
    let (random, mut model) = (&mut ChaCha8Rng::seed_from_u64(seed), Model::new());
    let (lower, upper) = if binary { (0.0, 1.0) } else { (-1.0, 3.0) };
    let x: Vec<Var> =
        (0..count).map(|index| model.integer(format!("x{index}"), lower, upper)).collect();
    model.at_most("row", affine(random, &x, -3..=5), 4);
    let objective = build(random, &x, &mut model);
    if random.random_bool(0.5) {
        model.maximize(objective)
    } else {
        model.minimize(objective)
    }
    model
}

fn agree(model: &Model, methods: &[Option<Method>], seed: u64) {
    let best = enumerated(model);
    for &method in methods {
        for (backend, report) in solves(model, method) {
            let outcome = report.as_ref().map(|report| &report.outcome);
            let is_right = outcome.is_ok_and(|outcome| match best {
                Some(best) => {
                    outcome.is_optimal()
                        && outcome
                            .objective()
                            .into_iter()
                            .chain(outcome.bound())
                            .all(|found| is_near(found, best))
                }
                None => outcome.status() == "infeasible",
            });
            assert!(is_right, "seed {seed}, {method:?} on {backend}: {best:?} and {outcome:?}");
        }
    }
}

#[test]
fn one_ratio_of_polynomials_whose_denominator_has_any_sign() {
    for seed in 0..30 {
        let model = random(seed, 3, seed % 3 == 0, |random, x, _| {
            (affine(random, x, -5..=5) + random.random_range(-1..=1) * x[0] * x[1])
                / (affine(random, x, -3..=4) + random.random_range(0..=1) * x[1] * x[2])
        });
        agree(&model, &[None], seed);
    }
}

#[test]
fn the_worst_of_three_ratios() {
    for seed in 0..20 {
        let mut model = random(seed, 3, false, |_, _, _| Expr::default());
        let (random, x) = (&mut ChaCha8Rng::seed_from_u64(seed), [0, 1, 2].map(Var::at));
        let ratios = [(); 3].map(|()| {
            affine(random, &x, -5..=5)
                / (affine(random, &x, 0..=2) + if seed % 4 == 0 { 0 } else { 7 })
        });
        if seed % 2 == 0 {
            model.minimize(max(ratios))
        } else {
            model.maximize(2 * min(ratios) + 1)
        }
        agree(&model, &[None], seed);
    }
}

#[test]
fn sums_of_ratios_of_binaries() {
    for seed in 0..20 {
        let model = random(seed, 7, true, |random, x, _| {
            (0..3)
                .map(|_| {
                    affine(random, x, -4..=9)
                        / ([1, -1][random.random_range(0..2)] * (affine(random, x, 0..=9) + 1))
                })
                .sum::<Expr>()
                + 0.1 * x[0]
        });
        agree(
            &model,
            &[
                Method::Search,
                Method::LiWu,
                Method::LiWuConditional,
                Method::Enumeration,
                Method::Spatial,
            ]
            .map(Some),
            seed,
        );
    }
}

#[test]
fn limits_on_many_categories_do_not_stall_the_search() {
    let (random, mut model) = (&mut ChaCha8Rng::seed_from_u64(0), Model::new());
    let x: Vec<Var> = (0..60).map(|index| model.binary(format!("x{index}"))).collect();
    for (at, category) in x.chunks(10).enumerate() {
        model.at_most(
            format!("limit{at}"),
            category.iter().copied().map(Expr::from).sum::<Expr>(),
            2,
        );
    }
    model.at_least("cover", affine(random, &x, 1..=50), 450);
    model.minimize(
        (0..3).map(|_| affine(random, &x, 1..=9) / affine(random, &x, 1..=9)).sum::<Expr>(),
    );
    let mut settings = Settings::default();
    (settings.method, settings.threads) = (Some(Method::Search), 1);
    settings.limits = settings.limits.with_nodes(50);
    let outcome = fracopt::model::solve(&model, &settings).unwrap().outcome;
    assert!(outcome.bound() > Some(0.0), "{:?}", outcome.bound());
}

#[test]
fn the_search_takes_turns_with_branching_on_the_denominators() {
    let (random, mut model) = (&mut ChaCha8Rng::seed_from_u64(0), Model::new());
    let x: Vec<Var> = (0..80).map(|index| model.binary(format!("x{index}"))).collect();
    model.at_least("cover", affine(random, &x, 1..=50), 600);
    model.minimize(
        (0..3).map(|_| affine(random, &x, 1..=9) / affine(random, &x, 1..=9)).sum::<Expr>(),
    );
    for ((backend, turns), (_, alone)) in
        solves(&model, None).zip(solves(&model, Some(Method::Spatial)))
    {
        let (turns, alone) = (turns.unwrap(), alone.unwrap().outcome.objective().unwrap());
        assert!(
            turns.method == Some(Method::Search) && turns.reason.contains("spatial"),
            "{backend}: {turns:?}"
        );
        assert!(
            turns.outcome.is_optimal() && is_near(turns.outcome.objective().unwrap(), alone),
            "{backend}: {turns:?}"
        );
    }
}

#[test]
fn sums_whose_denominators_reach_and_cross_zero() {
    for seed in 0..20 {
        let model = random(seed, 5, true, |random, x, _| {
            (0..2).map(|_| affine(random, x, -4..=9) / affine(random, x, -2..=4)).sum()
        });
        agree(&model, &[None], seed);
    }
}

#[test]
fn sums_with_numbers_thirty_orders_of_magnitude_apart() {
    for seed in 0..40 {
        let model = random(seed, 8, true, |random, x, _| {
            let share = |_| {
                let pull: Expr =
                    x.iter().map(|x| 10_f64.powf(random.random_range(-15.0..15.0)) * x).sum();
                random.random_range(-1.0..2.0) * &pull / (1 + pull)
            };
            (0..6).map(share).sum()
        });
        agree(&model, &[None, Some(Method::Search), Some(Method::Enumeration)], seed);
    }
}

#[test]
fn polynomials_in_binaries() {
    for seed in 0..20 {
        let mut model = random(seed, 9, true, |random, x, _| {
            (0..14)
                .map(|_| {
                    random.random_range(-9..=9)
                        * (0..random.random_range(1..5))
                            .map(|_| x[random.random_range(0..9)])
                            .product::<Expr>()
                })
                .sum()
        });
        agree(&model, &[None], seed);
        model.constraints_mut().clear();
        agree(&model, &[Some(Method::Elimination)], seed);
    }
}

/// Products of integers, maxima in both directions, a ratio in a row and a row with a condition.
fn mixed(seed: u64) -> Model {
    random(seed, 3, false, |random, x, model| {
        let switch = model.binary("switch");
        model.add(
            "if",
            Constraint::between(-2.0, affine(random, x, -3..=3), 1.0)
                .only_if(switch, random.random_bool(0.5)),
        );
        model.at_most("share", affine(random, x, -3..=3) / (affine(random, x, 0..=1) + 4), 1);
        model.at_least("apart", abs(x[0] - x[1]), random.random_range(0..3));
        let kinks = max([affine(random, x, -2..=2), x[0] * x[2]])
            - min([x[1] * switch, abs(affine(random, x, -2..=2))]);
        kinks + affine(random, x, -2..=2) * x[1] + random.random_range(-3..=3) * switch
    })
}

#[test]
fn products_maxima_and_conditions() {
    for seed in 0..20 {
        agree(&mixed(seed), &[None, Some(Method::Spatial)], seed);
    }
}

#[test]
fn an_exported_milp_has_the_models_optimum() {
    for (seed, backend) in (0..20).zip(backend::available().into_iter().cycle()) {
        let (model, exported) = (mixed(seed), export(&mixed(seed), &Settings::default()).unwrap());
        let found =
            milp::solve(backend.as_ref(), exported.linearization.problem(), &Default::default())
                .unwrap()
                .outcome
                .objective();
        let best = enumerated(&model);
        assert!(
            exported.exact
                && found.is_some() == best.is_some()
                && found.zip(best).is_none_or(|(a, b)| is_near(a, b)),
            "export {seed} {found:?} {best:?}"
        );
    }
}

#[test]
fn fixed_charges_under_big_ms_of_every_size() {
    for seed in 0..60 {
        let (random, mut model) = (&mut ChaCha8Rng::seed_from_u64(seed), Model::new());
        let (big, unit) =
            (10_f64.powi(random.random_range(3..11)), [1.0, 1.0, 0.01][random.random_range(0..3)]);
        let needs = [(); 3].map(|()| unit * f64::from(random.random_range(1..9)));
        let charges = [(); 3].map(|()| f64::from(random.random_range(1..20)));
        let prices =
            [(); 3].map(|()| [(); 3].map(|()| f64::from(random.random_range(0..6)) / unit));
        let open = [0, 1, 2].map(|site| model.binary(format!("open{site}")));
        let flows = [0, 1, 2].map(|site| {
            [0, 1, 2].map(|town| model.continuous(format!("x{site}{town}"), 0.0, f64::INFINITY))
        });
        let mut cost = Expr::default();
        for at in 0..3 {
            model.at_most("switch", flows[at].iter().sum::<Expr>(), big * open[at]);
            model.at_least("need", flows.iter().map(|from| from[at]).sum::<Expr>(), needs[at]);
            cost += charges[at] * open[at]
                + flows[at].iter().zip(prices[at]).map(|(flow, price)| price * flow).sum::<Expr>();
        }
        model.minimize(cost);
        let cost_of = |sites: Vec<usize>| {
            let cheapest = |town: usize| {
                needs[town]
                    * sites.iter().map(|&site| prices[site][town]).fold(f64::INFINITY, f64::min)
            };
            sites.iter().map(|&site| charges[site]).sum::<f64>() + (0..3).map(cheapest).sum::<f64>()
        };
        let best = (0..3).powerset().map(cost_of).fold(f64::INFINITY, f64::min);
        for (backend, report) in solves(&model, None) {
            let outcome = report.map(|report| report.outcome);
            let is_right = outcome.as_ref().is_ok_and(|it| {
                it.is_optimal() && it.objective().is_some_and(|found| is_near(found, best))
            });
            assert!(is_right, "seed {seed}, M {big} on {backend}: {best} and {outcome:?}");
        }
    }
}
