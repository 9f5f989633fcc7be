//! Checks of LPs that gain and lose rows, return to a basis, stop at a cutoff and give rays.
//!
//! Every back end passes the first two, since `Lp` makes up for what an engine lacks.

use fracopt_core::Limits;

use super::Trial;
use super::instances::*;
use crate::{Backend, BasisStatus, Change, Column, Lp, LpAnswer, Problem, Row, Verdict};

fn cold(backend: &dyn Backend, problem: &Problem) -> Verdict {
    Lp::new(backend, problem).unwrap().solve(None, &Limits::default())
}

/// Whether multipliers add the rows up to one that no point within the bounds meets.
fn is_farkas_ray(problem: &Problem, ray: &[f64]) -> bool {
    let least = |weight: f64, lower: f64, upper: f64| {
        if weight.abs() < 1e-9 { 0.0 } else { (weight * lower).min(weight * upper) }
    };
    let size = ray.iter().fold(0.0, |size, value| value.abs().max(size));
    let rows = || problem.rows.iter().zip(ray).map(|(row, value)| (row, value / size));
    let columns = problem.columns.iter().enumerate().map(|(at, column)| {
        least(
            -rows().map(|(row, y)| y * row.coefficient(at)).sum::<f64>(),
            column.lower,
            column.upper,
        )
    });
    columns.chain(rows().map(|(row, y)| least(y, row.lower, row.upper))).sum::<f64>() > 1e-9
}

/// Each verdict is held against that of the same LP, loaded afresh.
pub fn edited_lps_match_fresh_ones(trial: &Trial) {
    for seed in 0..60 {
        let (mut problem, mut dice) = (small_integer_problem(seed), Dice::new(!seed));
        let (mut lp, mut bases) = (Lp::new(trial.backend, &problem).unwrap(), Vec::new());
        let (sign, columns) = (problem.sense.sign(), problem.columns.len());
        for _ in 0..40 {
            for _ in 0..1 + dice.below(4) {
                let (row, column) = (dice.below(problem.rows.len().max(1)), dice.below(columns));
                let value = dice.whole(-4, 4);
                let (lower, upper) = dice.sides(value);
                let change = match dice.below(8) {
                    0 => Change::Bounds { column, lower: value - 3.0, upper: dice.whole(1, 6) },
                    5 => Change::Bounds { column, lower: value / 4.0, upper: value / 4.0 },
                    1 | 2 if row < problem.rows.len() => {
                        problem.rows.remove(row);
                        lp.retain_rows(|other| other != row);
                        continue;
                    }
                    3 if row < problem.rows.len() => Change::Coefficient { row, column, value },
                    4 if !bases.is_empty() => {
                        lp.start_from(std::sync::Arc::clone(&bases[dice.below(bases.len())]));
                        continue;
                    }
                    _ => {
                        let row = Row::new(
                            "",
                            lower,
                            (0..columns).map(|at| (at, dice.whole(-3, 3))),
                            upper,
                        );
                        lp.add_row(row.clone()).unwrap();
                        problem.add_row(row);
                        continue;
                    }
                };
                problem.apply(change).unwrap();
                lp.apply(change).unwrap();
            }
            let cutoff = Some(dice.whole(-30, 30) + 0.123).filter(|_| dice.below(2) == 0);
            let (warm, text) = (lp.solve(cutoff, &Limits::default()), problem.to_lp().unwrap());
            bases.extend(lp.basis());
            let is_past = |bound: f64| cutoff.is_some_and(|cutoff| sign * bound >= sign * cutoff);
            let agrees = match (&warm, cold(trial.backend, &problem)) {
                (Verdict::Solved(warm), Verdict::Solved(cold)) => {
                    warm.is_optimal() && (warm.objective - cold.objective).abs() < 1e-6
                }
                (&Verdict::CutOff(bound), Verdict::Solved(cold)) => {
                    is_past(bound) && sign * bound <= sign * cold.objective + 1e-9
                }
                (&Verdict::CutOff(bound), Verdict::Infeasible(_)) => is_past(bound),
                (Verdict::Infeasible(ray), Verdict::Infeasible(_)) => {
                    problem.is_plainly_infeasible() || is_farkas_ray(&problem, ray)
                }
                _ => false,
            };
            assert!(agrees, "{warm:?} under the cutoff {cutoff:?} for\n{text}");
        }
    }
}

/// With free columns too, where a ray's sum must cancel exactly.
pub fn infeasible_lps_come_with_rays(trial: &Trial) {
    let mut rays = 0;
    for seed in 0..600 {
        let (mut problem, mut dice) = (small_integer_problem(seed), Dice::new(!seed));
        for Column { lower, upper, .. } in &mut problem.columns {
            (*lower, *upper) = ([*lower, -INF][dice.below(2)], [*upper, INF][dice.below(2)]);
        }
        // This row contradicts a sum of the others.
        let (mut entries, mut side) = (Vec::new(), -1.0);
        for row in &problem.rows {
            let weight = dice.whole(1, 7) * if row.lower.is_finite() { 1.0 } else { -1.0 };
            entries.extend(row.entries.iter().map(|&(column, value)| (column, weight * value)));
            side += weight * if weight > 0.0 { row.lower } else { row.upper };
        }
        problem.add_row(Row::new("contrary", -INF, entries, side));
        let (verdict, text) = (cold(trial.backend, &problem), problem.to_lp().unwrap());
        let Verdict::Infeasible(ray) = verdict else { panic!("{verdict:?} for\n{text}") };
        assert!(
            problem.is_plainly_infeasible() || is_farkas_ray(&problem, &ray),
            "{ray:?} for\n{text}"
        );
        rays += usize::from(!ray.is_empty());
    }
    assert!(rays > 500);
}

/// For a back end whose engine has every optional method: that each does its part.
pub fn assert_engine_is_incremental(backend: &dyn Backend) {
    let (mut problem, limits) = (knapsacks(1).minimized(), Limits::default());
    let mut engine = backend.load_lp(&problem).unwrap().expect("it has no engine");
    let LpAnswer::Optimal { values, .. } = engine.resolve(&problem, &[], &limits).unwrap() else {
        panic!("it finds no optimum");
    };
    let (basis, optimum) =
        (engine.basis().expect("it has no basis"), problem.objective_value(&values));
    let basic = basis.columns.iter().chain(&basis.rows).filter(|&&it| it == BasisStatus::Basic);
    assert_eq!(basic.count(), problem.rows.len());
    assert!(basis.rows.contains(&BasisStatus::Upper) && !basis.rows.contains(&BasisStatus::Lower));

    // With no objective every basis is optimal, so only one that was taken up leads to this point.
    let flat = problem.without_objective();
    let mut other = backend.load_lp(&flat).unwrap().unwrap();
    other.set_basis(&basis);
    let answer = other.resolve(&flat, &[], &limits).unwrap();
    let is_there = |at: &[f64]| (problem.objective_value(at) - optimum).abs() < 1e-6;
    assert!(matches!(answer, LpAnswer::Optimal { values, .. } if is_there(&values)));

    let mut lp = Lp::new(backend, &problem).unwrap();
    let verdict = lp.solve(Some(1.2 * optimum), &limits);
    assert!(matches!(verdict, Verdict::CutOff(bound) if bound <= optimum), "{verdict:?}");

    let count = problem.columns.len();
    problem.rows.remove(1);
    problem.add_row(Row::new("all", count as f64, (0..count).map(|column| (column, 1.0)), INF));
    assert!(engine.update_rows(&problem, &[1]).unwrap());
    assert_eq!(engine.resolve(&problem, &[], &limits), Ok(LpAnswer::NoOptimum));
    let ray = engine.certificate().expect("it gives no ray");
    assert!(
        is_farkas_ray(&problem, &ray)
            || is_farkas_ray(&problem, &Vec::from_iter(ray.iter().map(|y| -y)))
    );
}
