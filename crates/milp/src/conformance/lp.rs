//! Checks of LP solves, cold and warm.

use fracopt_core::{Limits, Outcome, Sense};

use super::Trial;
use super::instances::*;
use crate::branch_and_bound::{self, Domain, Rules, Split};
use crate::{Change, Column, LpSolution, Problem, Row, WarmLp};

fn cold(trial: &Trial, problem: &Problem) -> Outcome<LpSolution> {
    let outcome = WarmLp::new(trial.backend, problem).unwrap().solve(&Limits::default());
    outcome.unwrap_or_else(|error| panic!("{error}\n{}", problem.to_lp().unwrap()))
}

/// SCIP turns rows like the first two into bounds, and then gives them a dual of 0.
pub fn lp_duals_are_prices(trial: &Trial) {
    for sense in [Sense::Maximize, Sense::Minimize] {
        let gain = -sense.sign();
        let mut problem = Problem::new(sense);
        problem.add_column(Column::continuous("x", 0.0, INF).with_cost(3.0 * gain));
        problem.add_column(Column::continuous("y", 0.0, INF).with_cost(5.0 * gain));
        problem.add_row(Row::new("a", -INF, [(0, 1.0)], 4.0));
        problem.add_row(Row::new("b", -INF, [(1, 2.0)], 12.0));
        problem.add_row(Row::new("c", -18.0, [(0, -3.0), (1, -2.0)], INF));
        let outcome = cold(trial, &problem);
        assert_optimum(&outcome, Some(36.0 * gain), "an LP");
        let duals = &outcome.solution().unwrap().duals;
        for (dual, price) in duals.iter().zip([0.0, 1.5, -1.0]) {
            assert!((dual - price * gain).abs() < 1e-7, "{sense:?}: duals {duals:?}");
        }
    }
}

/// With free columns, each status is held against that of the same LP in a large box.
pub fn random_lps_have_certified_statuses(trial: &Trial) {
    let mut seen = Vec::new();
    for seed in 0..1000 {
        let (mut problem, mut dice) = (small_integer_problem(seed), Dice::new(!seed));
        for column in &mut problem.columns {
            column.lower = [column.lower, -INF][dice.below(2)];
            column.upper = [column.upper, INF][dice.below(2)];
        }
        let boxed = |size: f64| {
            let mut boxed = problem.clone();
            for column in &mut boxed.columns {
                (column.lower, column.upper) = (column.lower.max(-size), column.upper.min(size));
            }
            cold(trial, &boxed).objective()
        };
        let (outcome, text) = (cold(trial, &problem), problem.to_lp().unwrap());
        match (boxed(1e5), boxed(1e6)) {
            (Some(a), Some(b)) if (a - b).abs() > 1.0 => {
                assert_eq!(outcome, Outcome::Unbounded, "{text}")
            }
            (_, optimum) => assert_optimum(&outcome, optimum, &text),
        }
        seen.push(outcome.status());
    }
    assert!(["optimal", "infeasible", "unbounded"].iter().all(|status| seen.contains(status)));
}

/// After every kind of change, through feasible, infeasible and unbounded states.
pub fn warm_solves_match_cold_ones(trial: &Trial) {
    for seed in 0..60 {
        let (mut problem, mut dice) = (small_integer_problem(seed), Dice::new(!seed));
        let mut lp = WarmLp::new(trial.backend, &problem).unwrap();
        for _ in 0..40 {
            for _ in 0..1 + dice.below(3) {
                let (row, column) =
                    (dice.below(problem.rows.len()), dice.below(problem.columns.len()));
                let value = dice.whole(-4, 4);
                let (lower, upper) = dice.sides(value);
                let change = match dice.below(5) {
                    0 => Change::Bounds { column, lower, upper },
                    1 => Change::Bounds { column, lower: value - 2.0, upper: dice.whole(0, 6) },
                    2 => Change::Sides { row, lower, upper },
                    3 => Change::Cost { column, value },
                    _ => Change::Coefficient { row, column, value },
                };
                problem.apply(change).unwrap();
                lp.apply(change).unwrap();
            }
            let (warm, text) = (lp.solve(&Limits::default()).unwrap(), problem.to_lp().unwrap());
            match cold(trial, &problem) {
                Outcome::Unbounded => assert_eq!(warm, Outcome::Unbounded, "{text}"),
                outcome => assert_optimum(&warm, outcome.objective(), &text),
            }
        }
    }
}

/// Branches on the first fractional column.
struct FirstFractional<'a>(&'a Problem);

impl Rules for FirstFractional<'_> {
    type Solution = ();

    fn solution(&mut self, point: &[f64]) -> Option<(f64, ())> {
        let rounded: Vec<f64> = point.iter().map(|value| value.round()).collect();
        self.0.check(&rounded).ok().map(|()| (self.0.objective_value(&rounded), ()))
    }

    fn split(&mut self, point: &[f64], _: &Domain) -> Option<Split> {
        let column = point.iter().position(|value| (value - value.round()).abs() > 1e-7)?;
        let below = point[column].floor();
        Some(Split { column, below, above: below + 1.0, up_first: column % 2 == 0 })
    }
}

/// Our own search, on this back end's warm LPs.
pub fn branch_and_bound_matches_enumeration(trial: &Trial) {
    for seed in 0..400 {
        let problem = small_integer_problem(seed);
        let (optimum, text) = (enumerated_optimum(&problem), problem.to_lp().unwrap());
        let search = |limits| {
            let settings = branch_and_bound::Settings { limits, ..Default::default() };
            let rules = &mut FirstFractional(&problem);
            branch_and_bound::search(trial.backend, &problem, rules, &settings).unwrap()
        };
        assert_optimum(&search(Limits::default()).outcome, optimum, &text);
        let stopped = search(Limits::default().with_nodes(2));
        assert!(stopped.nodes <= 2);
        if let Some(optimum) = optimum {
            let excess = problem.sense.sign() * (stopped.outcome.bound().unwrap() - optimum);
            assert!(excess < 1e-6, "the bound cuts off the optimum of\n{text}");
        }
    }
}
