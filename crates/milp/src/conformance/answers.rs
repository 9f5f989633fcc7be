//! Checks that MILP answers are right.

use fracopt_core::{Limits, Outcome, Sense};

use super::Trial;
use super::instances::*;
use crate::{Column, Error, Findings, MilpAnswer, Problem, Row, Settings, solve};

pub(super) fn outcome(trial: &Trial, problem: &Problem) -> Outcome<Vec<f64>> {
    let report = solve(trial.backend, problem, &Settings::default());
    report.unwrap_or_else(|error| panic!("{error}\n{}", problem.to_lp().unwrap())).outcome
}

fn assert_enumerated(trial: &Trial, problem: &Problem) {
    let optimum = enumerated_optimum(problem);
    assert_optimum(&outcome(trial, problem), optimum, &problem.to_lp().unwrap());
}

/// CBC's preprocessing fails a few of these.
pub fn random_milps_match_enumeration(trial: &Trial) {
    (0..1500).for_each(|seed| assert_enumerated(trial, &small_integer_problem(seed)));
}

/// The same with one continuous column.
pub fn mixed_milps_match_enumeration(trial: &Trial) {
    for seed in 0..500 {
        let mut problem = small_integer_problem(1_000_000 + seed);
        problem.columns.last_mut().unwrap().integer = false;
        assert_enumerated(trial, &problem);
    }
}

/// Small problems that a solver got wrong with its default settings.
pub fn known_hard_cases_are_solved(trial: &Trial) {
    // Columns as (lower, upper, cost), the first `integers` of them integer, and dense rows.
    let minimize = |integers, columns: &[(f64, f64, f64)], rows: &[(f64, &[f64], f64)]| {
        let mut problem = Problem::new(Sense::Minimize);
        for (at, &(lower, upper, cost)) in columns.iter().enumerate() {
            problem.add_column(Column {
                name: format!("x{at}"),
                lower,
                upper,
                cost,
                integer: at < integers,
            });
        }
        for &(lower, entries, upper) in rows {
            problem.add_row(Row::new("r", lower, entries.iter().copied().enumerate(), upper));
        }
        outcome(trial, &problem)
    };
    let found = minimize(
        2,
        &[(-2.0, 1.0, 3.0), (0.0, 4.0, -3.0), (1.0, 5.0, 8.0)],
        &[(-INF, &[-1.0, 0.0, -4.0], -11.5), (22.0, &[-2.0, 6.0, 6.0], 22.0)],
    );
    assert_optimum(&found, Some(71.0 / 3.0), "SCIP's presolving proves 24");
    let found = minimize(
        2,
        &[(0.0, 4.0, -2.0), (0.0, 3.0, -9.0), (-1.0, 2.0, -9.0)],
        &[
            (-19.0, &[-5.0, -6.0, -3.0], INF),
            (12.0, &[6.0, 6.0, -6.0], 12.0),
            (-INF, &[-3.0, -3.0, 3.0], -6.0),
            (-0.5, &[4.0, 0.0, -3.0], INF),
        ],
    );
    assert_optimum(&found, Some(-22.0), "SCIP's cuts prove -18");
    let found = minimize(
        2,
        &[(-1.0, 0.0, 7.0), (-2.0, -1.0, 4.0), (1.0, 5.0, 3.0)],
        &[
            (-6.0, &[-6.0, 1.0, -5.0], INF),
            (-13.0, &[3.0, 3.0, -3.0], INF),
            (-11.0, &[1.0, 2.0, -4.0], -11.0),
        ],
    );
    assert_optimum(&found, Some(-5.0), "SCIP's presolving ends in an error");
    let found = minimize(
        2,
        &[(1.0, 3.0, -3.0), (1.0, 2.0, 4.0), (-2.0, 0.0, 1.0)],
        &[
            (-12.0, &[-5.0, -1.0, 4.0], INF),
            (9.0, &[4.0, -2.0, -6.0], 14.0),
            (0.5, &[-1.0, 3.0, 1.0], 0.5),
        ],
    );
    assert_optimum(&found, Some(-0.5), "HiGHS's presolve calls it infeasible");
    let mut columns = [0.0, 3.0, 4.0, 5.0, 9.0, 0.0, -5.0].map(|cost| (0.0, 1.0, cost));
    columns[6].1 = 7.0;
    let found = minimize(
        6,
        &columns,
        &[
            (-INF, &[0.0, 0.0, 4.0, 0.0, 0.0, 1.0, 4.0], 3.0),
            (-INF, &[2.0, 0.0, 0.0, 0.0, -3.0, 4.0], 2.0),
            (3.0, &[0.0, 0.0, -2.0, 6.0, 0.0, -3.0, 4.0], 3.0),
        ],
    );
    assert_optimum(&found, Some(-3.75), "HiGHS's presolve proves 14");
    let found = minimize(
        0,
        &[(-INF, 3.0, -3.0), (-INF, INF, -5.0), (-2.0, 0.0, -4.0), (-INF, INF, -2.0)],
        &[
            (-INF, &[3.0, -6.0, 4.0, 1.0], 8.5),
            (-INF, &[0.0, -6.0, -4.0, 6.0], 9.0),
            (1.5, &[1.0, 4.0, -3.0, 5.0], 1.5),
            (-0.5, &[-5.0, -6.0, -3.0, 1.0], INF),
        ],
    );
    assert_optimum(&found, Some(-1.0), "Clp stops 1e10 along a ray of optima");
    let found = minimize(
        0,
        &[(-INF, INF, -2.0), (-INF, INF, -1.0)],
        &[(-1.0, &[1.0, -1.0], INF), (-INF, &[5.0, 6.0], 23.0), (-INF, &[0.0, 2.0], 1.0)],
    );
    assert_eq!(found, Outcome::Unbounded, "SoPlex cycles");
    let found =
        minimize(0, &[(0.0, INF, 1.0), (0.0, INF, -1.0 - 5e-8)], &[(0.0, &[1.0, -1.0], INF)]);
    assert!(!found.is_optimal(), "a ray that is within the solvers' tolerance");
}

/// CBC gives an LP no status, and calls an unbounded one infeasible.
pub fn statuses_are_true(trial: &Trial) {
    // max x + y over x, y >= 0, with lower <= 2x - 2y <= upper and x <= cap.
    let status = |integer, lower, upper, cap| {
        let mut problem = Problem::new(Sense::Maximize);
        for name in ["x", "y"] {
            problem.add_column(
                Column { integer, ..Column::continuous(name, 0.0, INF) }.with_cost(1.0),
            );
        }
        problem.add_row(Row::new("least", lower, [(0, 2.0), (1, -2.0)], INF));
        problem.add_row(Row::new("most", -INF, [(0, 2.0), (1, -2.0)], upper));
        problem.add_row(Row::new("cap", -INF, [(0, 1.0)], cap));
        outcome(trial, &problem).status()
    };
    for integer in [false, true] {
        assert_eq!(status(integer, 0.0, 2.0, 5.0), "optimal");
        assert_eq!(status(integer, 0.0, 2.0, INF), "unbounded");
        assert_eq!(status(integer, 3.0, 2.0, 5.0), "infeasible");
        assert_eq!(status(integer, 3.0, 2.0, INF), "infeasible");
    }
    assert_eq!(status(false, 1.0, 1.0, 5.0), "optimal");
    assert_eq!(status(true, 1.0, 1.0, 5.0), "infeasible");
}

/// Problems with parts missing, repeated or idle.
pub fn degenerate_shapes_are_solved(trial: &Trial) {
    let mut problem = Problem::new(Sense::Maximize);
    problem.set_offset(1.0);
    assert_optimum(&outcome(trial, &problem), Some(1.0), "no columns");
    problem.add_column(Column::continuous("a\0b", -1.0, 2.5).with_cost(2.0));
    assert_optimum(&outcome(trial, &problem), Some(6.0), "an LP with no rows");
    problem.add_column(Column::integer("x", -0.5, 3.5).with_cost(1.0));
    assert_optimum(&outcome(trial, &problem), Some(9.0), "fractional bounds on an integer");
    problem.add_row(Row::new("empty", -1.0, [], 1.0));
    assert_optimum(&outcome(trial, &problem), Some(9.0), "an empty row");
    problem.add_row(Row::new("twice", -INF, [(1, 1.0), (1, 1.0)], 5.0));
    assert_optimum(&outcome(trial, &problem), Some(8.0), "a column twice in a row");
    problem.add_column(Column::integer("idle", -INF, INF));
    problem.add_row(Row::new("free", -INF, [(0, 1.0)], INF));
    assert_optimum(&outcome(trial, &problem), Some(8.0), "a free column and a free row");
    problem.add_column(Column::integer("none", 0.2, 0.8));
    assert_optimum(&outcome(trial, &problem), None, "no whole number within bounds");
}

/// These hang SCIP or make CBC call NaN optimal.
pub fn bad_numbers_are_refused(trial: &Trial) {
    let places: [fn(&mut Problem, f64); 4] = [
        |problem, bad| problem.columns[0].cost = bad,
        |problem, bad| problem.columns[0].lower = bad,
        |problem, bad| problem.rows[0].entries = vec![(0, bad)],
        |problem, bad| problem.rows[0].upper = -bad,
    ];
    for bad in [f64::NAN, INF, 1e30] {
        for (spoil, name) in places.iter().zip(["`x0`", "`x0`", "`r0`", "`r0`"]) {
            let mut problem = small_integer_problem(0);
            spoil(&mut problem, bad);
            let result = solve(trial.backend, &problem, &Settings::default());
            assert!(matches!(&result, Err(Error::Invalid(e)) if e.contains(name)), "{result:?}");
        }
    }
}

/// By default CBC ignores a solution that is better by less than 1e-5.
pub fn small_improvements_are_found(trial: &Trial) {
    for seed in 0..100 {
        let mut problem = small_integer_problem(seed);
        problem.offset = 0.0;
        problem.columns.iter_mut().for_each(|column| column.cost *= 3.1e-6);
        assert_enumerated(trial, &problem);
    }
}

/// Rows and continuous columns in units up to 1e14 apart, under an objective of any size.
pub fn milps_do_not_depend_on_units(trial: &Trial) {
    for seed in 0..400 {
        let mut problem = small_integer_problem(2_000_000 + seed);
        problem.columns.last_mut().unwrap().integer = seed % 2 == 0;
        problem.offset = 0.0;
        let (other, unit) = in_other_units(&problem, seed);
        let (found, optimum) = (outcome(trial, &other), enumerated_optimum(&problem));
        assert_optimum(&found, optimum.map(|optimum| unit * optimum), &other.to_lp().unwrap());
    }
}

/// CBC restarts on a smaller problem, stops that on the gap, and then gives its incumbent as the bound.
pub fn loose_gap_leaves_a_valid_bound(trial: &Trial) {
    for seed in 0..12 {
        let found = [0.0, 0.01, 0.02].map(|gap| {
            let settings =
                Settings { gap, limits: Limits::default().with_nodes(2000), ..Settings::default() };
            solve(trial.backend, &knapsacks(seed), &settings).unwrap().outcome
        });
        let best = found.iter().filter_map(Outcome::objective).fold(0.0, f64::max);
        let bounds = found.map(|outcome| outcome.bound().unwrap_or(INF));
        assert!(bounds.iter().all(|&bound| bound > best - 1e-6), "{seed}: {best} beats {bounds:?}");
    }
}

/// For a back end that can be abandoned: that its solve leaves each incumbent in the [`Findings`].
pub fn assert_findings_are_kept(
    solve: impl Fn(&Problem, &Settings, &Findings) -> Result<MilpAnswer, Error>,
) {
    for (problem, nodes) in [(knapsacks(0).minimized(), u64::MAX), (market_split().0, 200)] {
        let settings =
            Settings { limits: Limits::default().with_nodes(nodes), ..Settings::default() };
        let findings = Findings::default();
        let (answer, kept) =
            (solve(&problem, &settings, &findings).unwrap(), findings.take().unwrap());
        let value = problem.objective_value(&answer.values.unwrap());
        assert!(
            (problem.objective_value(&kept) - value).abs() < 1e-6,
            "{kept:?} is not worth {value}"
        );
    }
}

/// A start is taken up, and never cuts off anything better.
pub fn start_is_used(trial: &Trial) {
    let (problem, planted) = market_split();
    let limits = Limits::default().with_nodes(50);
    let settings = Settings { limits, start: Some(planted), ..Settings::default() };
    // `solve` would keep the start itself, so this asks the back end directly.
    let answer = trial.backend.solve_milp(&problem, &settings).unwrap();
    assert!(problem.objective_value(&answer.values.expect("no solution came back")) < 1e-6);
    assert_optimum(&solve(trial.backend, &problem, &settings).unwrap().outcome, Some(0.0), "start");

    // A poor start must not cut off the optimum, in either sense.
    for seed in 0..200 {
        let problem = small_integer_problem(seed);
        let mut opposite = problem.clone();
        opposite.columns.iter_mut().for_each(|column| column.cost *= -1.0);
        let settings = Settings {
            start: outcome(trial, &opposite).solution().cloned(),
            ..Settings::default()
        };
        let found = solve(trial.backend, &problem, &settings).unwrap().outcome;
        assert_optimum(&found, enumerated_optimum(&problem), &problem.to_lp().unwrap());
    }
}

/// CBC keeps global state.
pub fn threads_get_their_own_answers(trial: &Trial) {
    std::thread::scope(|scope| {
        for thread in 0..4 {
            let seeds = 40 * thread..40 * (thread + 1);
            scope.spawn(|| {
                seeds.for_each(|seed| assert_enumerated(trial, &small_integer_problem(seed)))
            });
        }
    });
}
