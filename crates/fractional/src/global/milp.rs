//! An exact MILP on the back end, with no trust in its points.
//!
//! A binary at 1e-7 counts as 0 to a solver, and still opens a big-M of 1e7 by 1. So each point is
//! rounded and valued in the model. If it then misses the solver's bound, the MILP is split on the
//! integer at fault, or that point is cut off, and it is solved again.

use fracopt_linearize::Linearization;
use fracopt_milp::{Change, Error, Problem, Row, WarmLp, propose};

use super::{big_m, spatial};
use crate::Result;
use crate::prepare::Region;
use crate::solver::Solver;
use crate::standing::Standing;

/// Adds what the MILP proves to `standing`. Returns false if the back end fails, or its tolerance is in
/// the way for good.
pub fn solve(
    region: &Region,
    compiled: &Linearization,
    standing: &mut Standing,
    solver: &Solver,
) -> Result<bool> {
    let mut milp = compiled.problem().clone();
    if !big_m::is_safe(&milp) {
        milp = big_m::shrunk(compiled, standing.value());
    }
    if !big_m::is_safe(&milp) {
        // Only the points of these two are kept. Any solution bounds the variables that have a cost.
        let mut rough = Standing::under(f64::INFINITY);
        _ = search(region, compiled, milp, &mut rough, &solver.brief(200));
        standing.offer(rough.best.take());
        _ = spatial::solve(region, compiled, &mut rough, &solver.brief(200));
        standing.offer(rough.best);
        milp = big_m::shrunk(compiled, standing.value());
        if !big_m::is_safe(&milp) {
            tracing::info!(
                "a big-M is too large for the back end, so the slower branch and bound on its LPs runs"
            );
            return Ok(false);
        }
    }
    let is_sound = search(region, compiled, milp, standing, solver)?;
    // CBC can lose a MILP's only point to rounding. A short search of our own finds it.
    let mut second = Standing::under(f64::INFINITY);
    if is_sound && standing.is_infeasible() {
        _ = spatial::solve(region, compiled, &mut second, &solver.brief(50));
    }
    Ok(!standing.offer(second.best) && is_sound)
}

fn search(
    region: &Region,
    compiled: &Linearization,
    milp: Problem,
    standing: &mut Standing,
    solver: &Solver,
) -> Result<bool> {
    let mut settings = fracopt_milp::Settings::default();
    (settings.limits, settings.seed) = (solver.limits.clone(), solver.seed);
    // The back end measures a relative gap without the objective's constant.
    settings.gap = solver.gap / compiled.problem().offset().abs().max(1.0);
    let (mut open, mut closed) = (vec![(standing.bound, milp)], f64::NEG_INFINITY);
    let mut nodes = 0;
    while let Some((known, milp)) = open.pop() {
        if standing.meets(known, solver.gap)
            || solver.limits.expired()
            || nodes > 0 && solver.limits.reached(nodes)
        {
            closed = closed.max(known);
            continue;
        }
        settings.start = standing
            .point()
            .and_then(|point| compiled.to_milp(point))
            .filter(|start| milp.check(start).is_ok());
        let answer = match propose(solver.backend, &milp, &settings) {
            Err(error @ (Error::Backend(_) | Error::Rejected(_))) => {
                tracing::info!("branch and bound on the back end's LPs takes over, since {error}");
                return Ok(false);
            }
            answer => answer?,
        };
        let Some(answer) = answer else {
            // The ray is checked, but the point that it starts from is not.
            *standing = super::unbounded_if_feasible(region, solver)?;
            return Ok(true);
        };
        solver.count(answer.nodes);
        nodes += answer.nodes + 1;
        let bound = answer.bound.min(known);
        let Some(point) = answer.values else {
            closed = closed.max(bound);
            continue;
        };
        let is_whole = milp
            .columns()
            .iter()
            .zip(&point)
            .all(|(column, value)| !column.integer || value.fract() == 0.0);
        let is_discrete = region
            .model
            .variables()
            .iter()
            .all(|variable| variable.integer || variable.lower == variable.upper);
        // Rounding may use up the checker's tolerance, so the continuous part is then found afresh.
        let own = region.accept(&point).filter(|_| is_whole || is_discrete);
        standing.offer(own.or_else(|| region.accept(&complete(&milp, &point, solver)?)));
        let was_stopped =
            bound - milp.objective_value(&point) > solver.slack(bound) || solver.limits.expired();
        if standing.meets(bound, solver.gap) || was_stopped {
            closed = closed.max(bound);
            continue;
        }
        tracing::info!("the back end's point misses its bound once it is rounded; solving again");
        let Some(parts) = without(&milp, &point) else { return Ok(false) };
        open.extend(parts.into_iter().map(|part| (bound, part)));
    }
    // A bound that a checked point beats shows that the back end went wrong.
    let is_sound = standing.value() <= closed + 10.0 * solver.slack(standing.value()).max(1e-6)
        || standing.best.is_none();
    if is_sound {
        standing.bound = closed;
    }
    Ok(is_sound)
}

/// The best point with the same integers, rounded.
fn complete(milp: &Problem, point: &[f64], solver: &Solver) -> Option<Vec<f64>> {
    let mut lp = WarmLp::new(solver.backend, milp).ok()?;
    for (column, value) in point
        .iter()
        .map(|value| value.round())
        .enumerate()
        .filter(|(at, _)| milp.columns()[*at].integer)
    {
        lp.apply(Change::Bounds { column, lower: value, upper: value }).ok()?;
    }
    // It has no limit, since a stopped solve still needs its last point.
    Some(lp.solve(&Default::default()).ok()?.solution()?.values.clone())
}

/// MILPs that hold every solution between them, and in which the solver cannot return `point`.
fn without(milp: &Problem, point: &[f64]) -> Option<Vec<Problem>> {
    let mut weights = vec![1.0_f64; point.len()];
    for &(column, value) in milp.rows().iter().flat_map(|row| &row.entries) {
        weights[column] = weights[column].max(value.abs());
    }
    let free = || {
        (0..point.len()).filter(|&at| {
            milp.columns()[at].integer && milp.columns()[at].lower < milp.columns()[at].upper
        })
    };
    let harm = |at: &usize| (point[*at] - point[*at].round()).abs() * weights[*at];
    let column = free().max_by(|a, b| harm(a).total_cmp(&harm(b)))?;
    let narrowed = |column: usize, lower: f64, upper: f64| {
        let (mut part, own) = (milp.clone(), &milp.columns()[column]);
        let (lower, upper) = (lower.max(own.lower), upper.min(own.upper));
        (lower <= upper && part.apply(Change::Bounds { column, lower, upper }).is_ok())
            .then_some(part)
    };
    let is_binary = |at: usize| milp.columns()[at].upper - milp.columns()[at].lower == 1.0;
    if harm(&column) > 1e-9 || !free().all(is_binary) {
        let value = point[column].round();
        let parts =
            [(f64::NEG_INFINITY, value - 1.0), (value + 1.0, f64::INFINITY), (value, value)];
        return Some(
            parts.into_iter().filter_map(|(lower, upper)| narrowed(column, lower, upper)).collect(),
        );
    }
    // One part has these very integers, and the other differs in at least one.
    let (mut same, mut other) = (milp.clone(), milp.clone());
    let toward = |at: usize| if point[at].round() == milp.columns()[at].lower { 1.0 } else { -1.0 };
    let least = 1.0 + free().map(|at| toward(at) * point[at].round()).sum::<f64>();
    other.add_row(Row::new(
        "another point",
        least,
        free().map(|at| (at, toward(at))),
        f64::INFINITY,
    ));
    free()
        .try_for_each(|column| {
            same.apply(Change::Bounds {
                column,
                lower: point[column].round(),
                upper: point[column].round(),
            })
            .map(drop)
        })
        .ok()?;
    Some(vec![other, same])
}
