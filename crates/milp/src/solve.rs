//! MILP solves: validate, ask the back end, check, and only then name a status.

use fracopt_core::{Limits, Outcome};
use fracopt_numerics::tolerance::{BOUND_OVERSHOOT, LEAST_GAP, within_gap};

use crate::lp::has_improving_ray;
use crate::scaling::Scaling;
use crate::{Backend, Error, MilpAnswer, Problem, Settings, WarmLp};

/// The result of a MILP solve.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// How it ended. A solution has a value for every column and has passed [`Problem::check`].
    pub outcome: Outcome<Vec<f64>>,
    /// Branch-and-bound nodes visited.
    pub nodes: u64,
}

/// Solves a MILP, or an LP if no column is integer.
///
/// Integer values are rounded, every row is checked and the objective is recomputed. A start that
/// is no solution is an error.
pub fn solve(
    backend: &dyn Backend,
    problem: &Problem,
    settings: &Settings,
) -> Result<Report, Error> {
    let minimized = prepared(problem, settings)?;
    let mut inner = settings.clone();
    if problem.offset != 0.0 {
        // The back end would measure a relative gap without the constant.
        inner.gap = 0.0;
    }
    let Some(answer) = solve_minimized(backend, &minimized, &inner, checked_answer)? else {
        return Ok(Report { outcome: Outcome::Unbounded, nodes: 0 });
    };

    let value = |values: &Vec<f64>| minimized.objective_value(values);
    let candidates = answer.values.into_iter().chain(inner.start);
    let best = candidates.min_by(|a, b| value(a).total_cmp(&value(b)));
    let restore = |value: f64| problem.sense.sign() * value + problem.offset;
    let outcome = match best {
        None if answer.bound == f64::INFINITY => Outcome::Infeasible,
        None => Outcome::Unknown { bound: Some(restore(answer.bound)).filter(|b| b.is_finite()) },
        Some(solution) => {
            let found = value(&solution);
            if answer.bound > found && !within_gap(found, answer.bound, BOUND_OVERSHOOT) {
                let (bound, found) = (restore(answer.bound), restore(found));
                return Err(Error::Rejected(format!(
                    "a solution of {found} beats its bound {bound}"
                )));
            }
            let (objective, bound) = (restore(found), restore(answer.bound.min(found)));
            if within_gap(objective, bound, settings.gap + LEAST_GAP) {
                Outcome::Optimal { solution, objective, bound }
            } else {
                Outcome::Feasible { solution, objective, bound: bound.is_finite().then_some(bound) }
            }
        }
    };
    Ok(Report { outcome, nodes: answer.nodes })
}

/// What a back end claims of a MILP, with the bound in the problem's own sense, or `None` if the MILP
/// is proved unbounded.
///
/// The point has a value for every column, and is **neither rounded nor checked**. This is for a caller that checks
/// it in the problem behind the MILP, and cuts it off if a tolerance let it through.
#[doc(hidden)]
pub fn propose(
    backend: &dyn Backend,
    problem: &Problem,
    settings: &Settings,
) -> Result<Option<MilpAnswer>, Error> {
    let answer = solve_minimized(backend, &prepared(problem, settings)?, settings, raw_answer)?;
    Ok(answer.map(|answer| MilpAnswer {
        bound: problem.sense.sign() * answer.bound + problem.offset,
        ..answer
    }))
}

/// The problem as a back end is promised it.
fn prepared(problem: &Problem, settings: &Settings) -> Result<Problem, Error> {
    problem.validate()?;
    if !(0.0..f64::INFINITY).contains(&settings.gap) {
        return Err(Error::Invalid(format!("the gap is {}; it must be 0 or more", settings.gap)));
    }
    if let Some(start) = &settings.start {
        problem.check(start).map_err(|cause| Error::Invalid(format!("the start: {cause}")))?;
    }
    let mut minimized = problem.minimized();
    for column in &mut minimized.columns {
        column.round_bounds();
    }
    Ok(minimized)
}

/// An answer, got by `ask` where it takes a MILP solve, or `None` for an unbounded problem.
fn solve_minimized(
    backend: &dyn Backend,
    problem: &Problem,
    settings: &Settings,
    ask: fn(&dyn Backend, &Problem, &Settings) -> Result<MilpAnswer, Error>,
) -> Result<Option<MilpAnswer>, Error> {
    let limits = &settings.limits;
    let only_bound = |bound| Ok(Some(MilpAnswer { values: None, bound, nodes: 0 }));
    if problem.is_plainly_infeasible() {
        return only_bound(f64::INFINITY);
    }
    if !problem.columns.iter().any(|column| column.integer) {
        return match WarmLp::new(backend, problem)?.solve(limits)? {
            Outcome::Unbounded => Ok(None),
            Outcome::Infeasible => only_bound(f64::INFINITY),
            outcome => Ok(Some(MilpAnswer {
                values: outcome.solution().map(|solution| solution.values.clone()),
                bound: outcome.bound().unwrap_or(f64::NEG_INFINITY),
                nodes: 0,
            })),
        };
    }
    let has_ray = match problem.is_boxed() {
        true => Some(false),
        false => has_improving_ray(backend, &Scaling::of(problem).apply(problem).1, limits),
    };
    match has_ray {
        _ if limits.expired() => only_bound(f64::NEG_INFINITY),
        Some(false) => ask(backend, problem, settings).map(Some),
        Some(true) => match ask(backend, &problem.without_objective(), settings)? {
            answer if answer.values.is_some() || settings.start.is_some() => Ok(None),
            answer if answer.bound == f64::INFINITY => only_bound(f64::INFINITY),
            _ => only_bound(f64::NEG_INFINITY),
        },
        // A back end may call an unbounded MILP infeasible, so it gets none that could be.
        None => Err(Error::Rejected("its LPs do not tell whether the problem is bounded".into())),
    }
}

/// What the back end says of the scaled problem, in the problem's own units.
fn raw_answer(
    backend: &dyn Backend,
    problem: &Problem,
    settings: &Settings,
) -> Result<MilpAnswer, Error> {
    let (columns, rows) = (problem.columns.len(), problem.rows.len());
    tracing::debug!("{}: a MILP of {columns} columns and {rows} rows", backend.name());
    let (scaling, scaled) = Scaling::of(problem).apply(problem);
    let mut settings = settings.clone();
    settings.gap *= scaling.objective.min(1.0);
    let start = settings.start.iter_mut().flatten();
    start.zip(&scaling.columns).for_each(|(value, factor)| *value /= factor);
    let answer = backend.solve_milp(&scaled, &settings)?;
    if answer.bound.is_nan() {
        return Err(Error::Rejected("its bound is NaN".into()));
    }
    if answer.values.as_ref().is_some_and(|values| {
        values.len() != columns || values.iter().any(|value| !value.is_finite())
    }) {
        return Err(Error::Rejected("its point lacks a number for some column".into()));
    }
    let values = answer.values.map(|values| scaling.restore_point(values));
    Ok(MilpAnswer { values, bound: answer.bound / scaling.objective, ..answer })
}

fn checked_answer(
    backend: &dyn Backend,
    problem: &Problem,
    settings: &Settings,
) -> Result<MilpAnswer, Error> {
    let mut answer = raw_answer(backend, problem, settings)?;
    if let Some(values) = &mut answer.values {
        for (value, _) in
            values.iter_mut().zip(&problem.columns).filter(|(_, column)| column.integer)
        {
            // Adding zero turns -0 into 0.
            *value = value.round() + 0.0;
        }
        if let Err(cause) = problem.check(values) {
            *values = repaired(backend, problem, values)?.ok_or(Error::Rejected(cause))?;
        }
    }
    Ok(answer)
}

/// The best point with the same integer values. A big-M row can hold with an integer 1e-7 off its
/// whole value and fail once that is rounded.
fn repaired(
    backend: &dyn Backend,
    problem: &Problem,
    values: &[f64],
) -> Result<Option<Vec<f64>>, Error> {
    let mut fixed = problem.clone();
    for (column, &value) in fixed.columns.iter_mut().zip(values).filter(|(c, _)| c.integer) {
        (column.lower, column.upper) = (value, value);
    }
    let outcome = WarmLp::new(backend, &fixed)?.solve(&Limits::default())?;
    let exact = |(value, c): (&f64, &crate::Column)| if c.integer { c.lower } else { *value };
    Ok(outcome
        .solution()
        .map(|solution| solution.values.iter().zip(&fixed.columns).map(exact).collect::<Vec<_>>())
        .filter(|values| problem.check(values).is_ok()))
}

#[cfg(test)]
mod tests {
    use fracopt_core::Sense;

    use super::*;
    use crate::{Column, LpAnswer, Row};

    /// A back end that gives one answer whatever it is asked.
    struct Claims(Option<Vec<f64>>, f64);

    impl Backend for Claims {
        fn name(&self) -> &str {
            "claims"
        }
        fn version(&self) -> String {
            "0".into()
        }
        fn solve_milp(&self, _: &Problem, _: &Settings) -> Result<MilpAnswer, Error> {
            Ok(MilpAnswer { values: self.0.clone(), bound: self.1, nodes: 1 })
        }
        fn solve_lp(&self, _: &Problem, _: &Limits) -> Result<LpAnswer, Error> {
            Ok(LpAnswer::NoOptimum)
        }
    }

    /// min x over whole x in [0, 9] with x >= 2.
    fn run(claims: Claims, start: Option<f64>) -> Result<Outcome<Vec<f64>>, Error> {
        let mut problem = Problem::new(Sense::Minimize);
        problem.add_column(Column::integer("x", 0.0, 9.0).with_cost(1.0));
        problem.add_row(Row::new("least", 2.0, [(0, 1.0)], f64::INFINITY));
        let settings = Settings { start: start.map(|x| vec![x]), ..Settings::default() };
        solve(&claims, &problem, &settings).map(|report| report.outcome)
    }

    #[test]
    fn wrong_answers_are_rejected() {
        for (claims, start) in [
            (Claims(Some(vec![1.0]), 1.0), None),
            (Claims(Some(vec![]), 2.0), None),
            (Claims(Some(vec![f64::NAN]), 2.0), None),
            (Claims(Some(vec![2.0]), f64::NAN), None),
            (Claims(Some(vec![2.0]), 3.0), None),
            (Claims(Some(vec![4.0]), 4.0), Some(3.0)),
            (Claims(None, f64::INFINITY), Some(3.0)),
        ] {
            assert!(matches!(run(claims, start), Err(Error::Rejected(_))));
        }
    }

    #[test]
    fn the_status_follows_from_value_and_bound() {
        let status = |values, bound| run(Claims(values, bound), None).unwrap().status();
        assert_eq!(status(Some(vec![2.000_000_1]), 2.0), "optimal");
        assert_eq!(status(Some(vec![3.0]), 2.0), "feasible");
        assert_eq!(status(None, 2.0), "unknown");
        assert_eq!(status(None, f64::INFINITY), "infeasible");
    }

    #[test]
    fn the_start_stands_when_the_back_end_finds_nothing_better() {
        assert_eq!(run(Claims(None, 0.0), Some(3.0)).unwrap().objective(), Some(3.0));
        assert!(matches!(run(Claims(None, 0.0), Some(1.0)), Err(Error::Invalid(_))));
    }
}
