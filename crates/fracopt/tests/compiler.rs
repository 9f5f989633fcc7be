//! The linearization compiler against enumeration, on random small models and every back end.

use fracopt::linearize::{Error, RatioForm, Settings, linearize};
use fracopt::milp::{self, WarmLp};
use fracopt::model::{ConstraintId, Expr, Model, Var};
use fracopt::{Limits, Outcome, backend};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A random model, and the values that enumeration tries for each variable.
struct Sample {
    rng: ChaCha8Rng,
    model: Model,
    binaries: Vec<Var>,
    others: Vec<Var>,
    rows: Vec<ConstraintId>,
    domains: Vec<Vec<f64>>,
}

impl Sample {
    /// Some binaries, `others` bounded integers, and rows and an objective of products and ratios.
    fn new(seed: u64, others: usize) -> Self {
        let (rng, model) = (ChaCha8Rng::seed_from_u64(seed), Model::new());
        let mut it =
            Self { rng, model, binaries: vec![], others: vec![], rows: vec![], domains: vec![] };
        for index in 0..it.rng.random_range(2..6) {
            it.binaries.push(it.model.binary(format!("x{index}")));
            it.domains.push(vec![0.0, 1.0]);
        }
        for index in 0..others {
            let (lower, width) = (it.whole(-3, 2), it.rng.random_range(0..4));
            it.others.push(it.model.integer(format!("n{index}"), lower, lower + f64::from(width)));
            it.domains.push((0..=width).map(|step| lower + f64::from(step)).collect());
        }
        for index in 0..it.rng.random_range(0..3) {
            let (expr, side) = (it.expr(), it.whole(-4, 4) + 0.37);
            let (lower, upper) =
                [(side, f64::INFINITY), (f64::NEG_INFINITY, side), (side - 6.0, side + 6.0)]
                    [it.rng.random_range(0..3)];
            it.rows.push(it.model.between(format!("c{index}"), lower, expr, upper));
        }
        if seed.is_multiple_of(4) {
            it.rows.push(it.model.equal("pick", it.binaries.iter().copied().sum::<Expr>(), 2.0));
        }
        let objective = it.expr();
        if it.rng.random() {
            it.model.maximize(objective)
        } else {
            it.model.minimize(objective)
        }
        it
    }

    fn whole(&mut self, low: i32, high: i32) -> f64 {
        self.rng.random_range(low..=high).into()
    }

    fn binary(&mut self) -> Var {
        self.binaries[self.rng.random_range(0..self.binaries.len())]
    }

    /// A coefficient times some binaries or their complements, and perhaps each other variable.
    fn term(&mut self, with_others: bool) -> Expr {
        let mut term = Expr::from(self.whole(-5, 5));
        for _ in 0..self.rng.random_range(0..4) {
            term = if self.rng.random_bool(0.8) {
                term * self.binary()
            } else {
                term * (1.0 - self.binary())
            };
        }
        for &other in &self.others {
            if with_others && self.rng.random() {
                term = term * other;
            }
        }
        term
    }

    fn expr(&mut self) -> Expr {
        let mut expr: Expr = (0..3).map(|_| self.term(true)).sum();
        for _ in 0..self.rng.random_range(0..3) {
            let away_from_zero = self.whole(11, 14) * if self.rng.random() { 1.0 } else { -1.0 };
            let mut denominator = away_from_zero + self.term(false) + self.term(false);
            if self.rng.random_bool(0.1) {
                denominator += 0.5 / (1.0 + self.binary());
            }
            expr += 10.0 * (self.term(true) + self.term(false)) / denominator * self.term(false);
        }
        expr
    }

    fn settings(&mut self) -> Settings {
        let mut settings = Settings::default();
        settings.ratios = [RatioForm::Automatic, RatioForm::Reciprocal, RatioForm::Quotient]
            [self.rng.random_range(0..3)];
        for row in self.rows.clone() {
            let variable =
                if self.rng.random() { Some(self.binary()) } else { self.others.first().copied() };
            settings.rlt.extend(variable.map(|variable| (row, variable)));
        }
        settings
    }

    /// Every solution, with its value as one to minimise.
    fn solutions(&self) -> Vec<(Vec<f64>, f64)> {
        let extend = |points: Vec<Vec<f64>>, domain: &Vec<f64>| {
            points
                .iter()
                .flat_map(|point| domain.iter().map(|&value| [&point[..], &[value]].concat()))
                .collect()
        };
        let valued = |point: Vec<f64>| {
            self.model.check(&point).ok().map(|value| (point, self.model.sense().sign() * value))
        };
        self.domains.iter().fold(vec![Vec::new()], extend).into_iter().filter_map(valued).collect()
    }
}

#[test]
fn exact_milps_match_enumeration_and_relaxations_bound_it() {
    let (mut exact, mut relaxed) = (0, 0);
    // SCIP fails the last five under other presolving settings.
    for seed in (0..600).chain([4092, 8602, 12_537, 12_756, 14_607]) {
        let mut sample = Sample::new(seed, seed as usize % 3);
        let settings = sample.settings();
        let compiled = linearize(&sample.model, &settings).unwrap();
        let (sign, solutions) = (sample.model.sense().sign(), sample.solutions());
        for (point, value) in &solutions {
            let columns = compiled.to_milp(point).unwrap();
            assert_eq!(
                compiled.problem().check(&columns),
                Ok(()),
                "seed {seed} cuts off {point:?}"
            );
            assert!((sign * compiled.problem().objective_value(&columns) - value).abs() < 1e-7);
        }
        let optimum = solutions.iter().map(|solution| solution.1).min_by(f64::total_cmp);
        for backend in backend::available() {
            let context = format!("seed {seed} on {}", backend.name());
            let solved = milp::solve(backend.as_ref(), compiled.problem(), &Default::default());
            let outcome = solved.unwrap_or_else(|error| panic!("{context}: {error}")).outcome;
            match optimum {
                None if compiled.is_exact() => {
                    assert_eq!(outcome, Outcome::Infeasible, "{context}")
                }
                None => {}
                Some(optimum) => {
                    let slack = 1e-5 * optimum.abs().max(1.0);
                    assert!(
                        outcome.is_optimal() && sign * outcome.bound().unwrap() <= optimum + slack,
                        "{context}"
                    );
                    if compiled.is_exact() {
                        let value = sample
                            .model
                            .check(compiled.to_model(outcome.solution().unwrap()))
                            .unwrap();
                        assert!((sign * value - optimum).abs() < slack, "{context}");
                        assert!((outcome.objective().unwrap() - value).abs() < slack, "{context}");
                    }
                }
            }
        }
        *if compiled.is_exact() { &mut exact } else { &mut relaxed } += 1;
    }
    assert!(exact > 250 && relaxed > 100, "{exact} exact and {relaxed} relaxed");
}

#[test]
fn a_continuous_factor_is_exact_beside_binaries() {
    let mut model = Model::new();
    let (open, wide, flow) =
        (model.binary("open"), model.binary("wide"), model.continuous("flow", 0.0, 10.0));
    model.at_most("pipe", open * flow, 2.5 + 4.0 * wide);
    model.maximize(open * flow / (1.0 + wide));
    let compiled = linearize(&model, &Settings::default()).unwrap();
    assert!(compiled.is_exact());
    for backend in backend::available() {
        let outcome =
            milp::solve(backend.as_ref(), compiled.problem(), &Default::default()).unwrap().outcome;
        assert!(
            (model.check(compiled.to_model(outcome.solution().unwrap())).unwrap() - 3.25).abs()
                < 1e-6
        );
    }
}

#[test]
fn ratios_survive_extreme_scales() {
    for (scale, ratios) in [1e-9, 1.0, 1e9]
        .into_iter()
        .flat_map(|s| [(s, RatioForm::Reciprocal), (s, RatioForm::Quotient)])
    {
        let mut model = Model::new();
        let [a, b, c] = ["a", "b", "c"].map(|name| model.binary(name));
        model.maximize(scale * (5.0 * a + 9.0 * b + 2.0 * c) / (scale * (1.0 + a + 2.0 * b + c)));
        let mut settings = Settings::default();
        settings.ratios = ratios;
        let compiled = linearize(&model, &settings).unwrap();
        for backend in backend::available() {
            let outcome = milp::solve(backend.as_ref(), compiled.problem(), &Default::default())
                .unwrap()
                .outcome;
            assert!(
                (outcome.objective().unwrap() - 3.5).abs() < 1e-6,
                "{scale}, {ratios:?}: {outcome:?}"
            );
        }
    }
}

#[test]
fn a_wide_denominator_is_solved_rightly_or_refused() {
    // SCIP fails the last three under a tighter tolerance, or if a wider spread is let through.
    let grid = (1..10).flat_map(|exponent| (0..30).map(move |seed| (exponent, seed)));
    for (exponent, seed) in grid.chain([(3, 106), (3, 327), (5, 191)]) {
        let mut sample = Sample::new(4 * seed + 1, 0);
        let (mut denominator, mut cost) = (Expr::from(1.0), Expr::default());
        for x in sample.binaries.clone() {
            denominator += sample.whole(2, 20) * 10_f64.powi(exponent - 1) * x;
            cost += sample.whole(1, 9) / 4.0 * x;
        }
        sample.model.minimize(1.0 / denominator + cost);
        let Some(optimum) = sample.solutions().into_iter().map(|found| found.1).reduce(f64::min)
        else {
            continue;
        };
        let settings = sample.settings();
        let compiled = match linearize(&sample.model, &settings) {
            Ok(compiled) => compiled,
            Err(error) => {
                assert!(exponent > 3 && error.to_string().contains("ranges from"), "{error}");
                continue;
            }
        };
        for backend in backend::available() {
            let context = format!("1e{exponent}, seed {seed} on {}", backend.name());
            let solved = milp::solve(backend.as_ref(), compiled.problem(), &Default::default())
                .expect(&context);
            let outcome = compiled.model_outcome(&sample.model, &solved.outcome, 1e-6);
            assert!(outcome.bound().expect(&context) <= optimum + 1e-5, "{context}: {outcome:?}");
            assert!(
                !outcome.is_optimal() || outcome.objective().unwrap() <= optimum + 1e-5,
                "{context}"
            );
        }
    }
}

#[test]
fn a_relaxation_proves_only_what_the_model_confirms() {
    let status = |total: f64, least_product: f64| {
        let mut model = Model::new();
        let (x, y) = (model.continuous("x", 0.0, 2.0), model.continuous("y", 0.0, 2.0));
        model.at_most("total", x + y, total);
        model.at_least("product", x * y, least_product);
        model.maximize(x * y);
        let compiled = linearize(&model, &Settings::default()).unwrap();
        let solved = milp::solve(&backend::Cbc, compiled.problem(), &Default::default()).unwrap();
        compiled.model_outcome(&model, &solved.outcome, 1e-6).status()
    };
    assert_eq!(
        [status(4.0, 0.0), status(2.0, 0.0), status(2.0, 1.5), status(2.0, 3.0)],
        ["optimal", "feasible", "unknown", "infeasible"]
    );
}

#[test]
fn a_bound_that_narrowly_misses_a_whole_number_means_it() {
    let mut model = Model::new();
    model.integer("n", 0.1 + 0.2 + 0.7, 0.3 / 0.1);
    let compiled = linearize(&model, &Settings::default()).unwrap();
    let column = &compiled.problem().columns()[0];
    assert_eq!((column.lower, column.upper), (1.0, 3.0));
}

#[test]
fn rlt_tightens_the_lp() {
    let mut model = Model::new();
    let (x, y) = (model.binary("x"), model.binary("y"));
    let row = model.at_most("one", x + y, 1.0);
    model.maximize(x * y);
    let lp_value = |rlt| {
        let mut settings = Settings::default();
        settings.rlt = rlt;
        let compiled = linearize(&model, &settings).unwrap();
        WarmLp::new(&backend::Cbc, compiled.problem())
            .unwrap()
            .solve(&Limits::default())
            .unwrap()
            .objective()
            .unwrap()
    };
    assert!((lp_value(vec![]) - 0.5).abs() < 1e-9 && lp_value(vec![(row, x)]).abs() < 1e-9);
}

#[test]
fn only_factors_need_bounds() {
    let compile = |objective: fn(Var, Var) -> Expr| {
        let mut model = Model::new();
        let (x, free) = (model.binary("x"), model.continuous("free", f64::NEG_INFINITY, 3.0));
        model.maximize(objective(x, free));
        linearize(&model, &Settings::default())
    };
    assert!(compile(|x, free| x + free / 2.0).unwrap().is_exact());
    for objective in [|x, free| x * free, |x, free| x / (4.0 - free), |x, free| free / (1.0 + x)] {
        let error = compile(objective).unwrap_err();
        assert!(
            matches!(&error, Error::Unbounded { variable, side: "lower", .. } if variable == "free"),
            "{error}"
        );
    }
}

#[test]
fn a_product_too_large_to_multiply_out_is_refused() {
    let mut model = Model::new();
    let sum: Expr = (0..2000).map(|index| model.binary(format!("x{index}"))).sum();
    model.maximize(&sum * &sum);
    assert!(
        linearize(&model, &Settings::default()).unwrap_err().to_string().contains("multiplied out")
    );
}
