//! Checks of LP solves, cold and warm.

use fracopt_core::{Limits, Outcome, Sense};

use super::Trial;
use super::instances::*;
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

/// A least absolute deviations fit, whose coefficients are free or are differences of two columns. No row
/// bounds them, so the proof has to cancel their reduced costs exactly.
pub fn lps_with_free_columns_are_proved(trial: &Trial) {
    let values = [false, true].map(|is_split| {
        let (mut problem, mut dice) = (Problem::new(Sense::Minimize), Dice::new(3));
        let signs: &[f64] = if is_split { &[1.0, -1.0] } else { &[1.0] };
        for _ in 0..25 * signs.len() {
            problem.add_column(Column::continuous("", if is_split { 0.0 } else { -INF }, INF));
        }
        for _ in 0..60 {
            let data = [(); 26].map(|()| dice.whole(-999, 999) / 1000.0);
            let fit = signs.iter().flat_map(|sign| data[1..].iter().map(move |value| sign * value));
            let error = Column::continuous("", 0.0, INF).with_cost(1.0);
            let errors = [1.0, -1.0].map(|sign| (problem.add_column(error.clone()), sign));
            problem.add_row(Row::new("", data[0], fit.enumerate().chain(errors), data[0]));
        }
        cold(trial, &problem)
    });
    assert_optimum(&values[0], values[1].objective(), "free columns");
    assert_optimum(&values[1], values[0].objective(), "differences");
}

/// The optimum is the same, and proved, with columns, rows and objective in units up to 1e14 apart.
pub fn lps_do_not_depend_on_units(trial: &Trial) {
    for seed in 0..600 {
        let mut problem = small_integer_problem(seed);
        for column in &mut problem.columns {
            (column.integer, column.upper) = (false, [column.upper, INF][seed as usize % 2]);
        }
        // An equation that the rounding of other units would make inconsistent gets room.
        problem.rows.iter_mut().for_each(|row| row.upper += 0.25);
        problem.rows.iter_mut().for_each(|row| row.lower -= 0.0137);
        let ((other, unit), own) = (in_other_units(&problem, seed), cold(trial, &problem));
        let (found, text) = (cold(trial, &other), other.to_lp().unwrap());
        // A ray along which the objective is level is not level once its numbers are rounded.
        if found.status() != own.status() && !problem.is_boxed() && own.is_optimal() {
            assert!(found.bound().is_none(), "{found:?} for\n{text}");
        } else {
            assert_eq!(found.status(), own.status(), "{text}");
        }
        if let Some((found, own)) = found.objective().zip(own.objective()) {
            assert!(
                (found / unit - own).abs() < 1e-6 * own.abs().max(1.0),
                "{found} is not {own} times {unit} for\n{text}"
            );
        }
    }
}
