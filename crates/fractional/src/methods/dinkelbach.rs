//! Dinkelbach's method (1.9), and its generalization to the least of several ratios (1.10).
//!
//! Some point has every `f_i / g_i` above a level `q` exactly when the maximum of `min (f_i - q g_i)` is
//! positive. Each step sets `q` just above the best value so far, so the step that finds no better
//! point also proves the bound. Each `f_i - q g_i` is divided by `g_i` at the best point (Crouzeix,
//! Ferland and Schaible, 1986), which speeds up several ratios and scales one.

use fracopt_model::{Expr, Model, Node, min};
use fracopt_numerics::scaling::power_of_two_below;

use super::charnes_cooper;
use crate::prepare::{Region, range};
use crate::shape::{self, Fractions};
use crate::solver::Solver;
use crate::standing::{ATTAINED, Standing};
use crate::{Error, Method, Result, global};

/// A step's objective is magnified by this, to keep the last improvement above a solver's tolerance.
const MAGNIFIED: f64 = 1e3;
/// A magnified maximum below this is zero but for rounding. Where a ratio can be 0/0, none is lower.
const ZERO: f64 = 1e-6;
/// Several ratios take more steps than this only if their supremum is not attained.
const MAX_STEPS: usize = 100;

/// Numerators and positive denominators, the least of whose ratios is the objective.
pub struct Ratios(pub Vec<(Expr, Expr)>);

impl Ratios {
    /// It fails unless the objective has that form, and has a ratio.
    pub fn of(model: &Model) -> Option<Self> {
        let mut ratios = Self(Vec::new());
        shape::has_ratio(model.objective()).then(|| ratios.add(model.objective(), 1.0, 0.0))??;
        Some(ratios)
    }

    /// Adds the ratios of `scale * expr + shift`.
    fn add(&mut self, expr: &Expr, scale: f64, shift: f64) -> Option<()> {
        let (constants, mut varying) = (
            expr.parts().filter_map(Expr::constant),
            expr.parts().filter(|part| part.constant().is_none()),
        );
        match (expr.node(), varying.next(), varying.next()) {
            (Node::Sum(_), Some(only), None) => {
                self.add(only, scale, shift + scale * constants.sum::<f64>())
            }
            (Node::Product(_), Some(only), None) => {
                self.add(only, scale * constants.product::<f64>(), shift)
            }
            (Node::Max(values), Some(_), _) if scale < 0.0 => {
                values.iter().try_for_each(|value| self.add(value, scale, shift))
            }
            _ => {
                // A ratio plus a variable is a sum of ratios, which multiplying out would only make worse.
                let fractions = Fractions::of(expr)
                    .filter(|it| it.ratios.is_empty() || it.whole.constant().is_some())?;
                let (top, bottom) = fractions.into_ratio()?;
                self.0.push((
                    if shift == 0.0 { scale * top } else { scale * top + shift * &bottom },
                    bottom,
                ));
                Some(())
            }
        }
    }

    /// The objective's limit at a point where some denominators may be zero. If a numerator is zero
    /// there too, the point tells nothing, and this is minus infinity.
    fn limit_at(&self, region: &Region, point: &[f64]) -> f64 {
        let ratio = |(top, bottom): &(Expr, Expr)| match top
            .evaluate(point)
            .zip(bottom.evaluate(point))
        {
            Some((above, below)) if below > 1e-9 * region.unit(bottom) => above / below,
            Some((above, below)) if above > (1e-7 * region.unit(top)).max(1e7 * below.abs()) => {
                f64::INFINITY
            }
            _ => f64::NEG_INFINITY,
        };
        self.0.iter().map(ratio).fold(f64::INFINITY, f64::min)
    }
}

pub fn solve(region: &Region, ratios: &Ratios, solver: &Solver) -> Result<Standing> {
    let step_solver = Solver { gap: (MAGNIFIED * solver.gap / 8.0).min(0.1), ..solver.quiet() };
    let (any, _) = global::strict::solve(&region.maximizing(0), None, &step_solver)?;
    let mut standing = Standing::under(if any.is_infeasible() {
        any.bound
    } else {
        range(region.model.objective(), &region.model).upper
    });
    if !standing.offer(any.point().and_then(|point| region.accept(point))) {
        return Ok(standing);
    }
    let at_infinity = charnes_cooper::limit_at_infinity(region, solver)?;
    if solver.limits.expired() {
        return Ok(standing);
    }
    standing.approached = at_infinity;
    let (mut nudge, mut cleared) = (ATTAINED / 10.0, f64::NEG_INFINITY);
    for _ in 0..MAX_STEPS {
        let (value, limit) = (standing.value(), standing.approached.unwrap_or(f64::NEG_INFINITY));
        if limit == f64::INFINITY {
            return Ok(Standing::unbounded());
        }
        // Once nothing is found above a limit, it is tried as it is, to see whether a point attains it.
        // That step is nearly flat along a ray, which solvers get wrong, so no bound rests on it alone.
        let is_attained = |value: f64| value >= limit - ATTAINED * limit.abs().max(1.0);
        let is_flat = !is_attained(value) && cleared == limit;
        let level = match is_flat {
            true => level_above(limit, nudge * limit.abs().max(1.0)),
            false => level_above(value.max(limit), solver.slack(value.max(limit)) / 2.0),
        };
        let (objective, reach) = step(region, ratios, level, standing.point().unwrap_or_default());
        let subproblem = region.maximizing(objective);
        let (found, corner) =
            match solve_step(&subproblem, standing.point().unwrap_or_default(), &step_solver) {
                Ok(solved) if !solved.0.unbounded => solved,
                // The limit's rounding can leave a direction that still gains, if only by a hair.
                _ if is_flat && nudge < 1e-7 => {
                    nudge *= 10.0;
                    continue;
                }
                // With no limit at infinity, that direction leaves the denominator as it is.
                Ok(_) if at_infinity.is_none() && charnes_cooper::ratio(region).is_some() => {
                    return Ok(Standing::unbounded());
                }
                other => return Err(other.err().unwrap_or_else(|| endless(region))),
            };
        let mut improved = standing.offer(found.point().and_then(|point| region.accept(point)));
        if let Some(approached) =
            corner.map(|corner| ratios.limit_at(region, &corner)).filter(|&it| it > level)
        {
            (standing.approached, improved) = (Some(approached), true);
        }
        standing.bound = standing.bound.min(
            level
                + if found.bound <= 0.0 || found.bound <= ZERO && reach.is_infinite() {
                    0.0
                } else {
                    found.bound * reach
                },
        );
        tracing::debug!(
            "at level {level} the maximum is {}; best {}",
            found.value(),
            standing.value()
        );
        solver.progress.report(
            Some(standing.value()),
            Some(standing.bound).filter(|bound| bound.is_finite()),
            solver.count(0),
        );
        if found.bound <= ZERO
            && !is_flat
            && !is_attained(standing.value())
            && !solver.limits.expired()
        {
            cleared = limit;
        } else if found.bound <= ZERO || !improved || solver.limits.expired() {
            if solver.limits.expired() {
                standing.approached = None;
            }
            let has_run_off = ratios.0.len() > 1
                && ratios.0.iter().any(|(_, bottom)| {
                    has_run_off(region, bottom, standing.point().unwrap_or_default())
                });
            return if has_run_off { Err(endless(region)) } else { Ok(standing) };
        }
    }
    Err(endless(region))
}

/// Solves a step. If the back end's bound rules out a point that is known, our own search takes over.
fn solve_step(
    step: &Region,
    known: &[f64],
    solver: &Solver,
) -> Result<(Standing, Option<Vec<f64>>)> {
    let solved = global::strict::solve(step, None, solver)?;
    let value = step.model.objective().evaluate(known).unwrap_or(f64::NEG_INFINITY);
    if solved.0.bound < value - 1e-3 * value.abs().max(1.0) {
        return global::strict::solve(step, Some(Method::Spatial), solver);
    }
    Ok(solved)
}

/// A level a little less than `room` above a value, with few digits. Its products with short coefficients are
/// then exact. Rounded ones would tilt a direction that changes no ratio, and leave the step unbounded.
fn level_above(value: f64, room: f64) -> f64 {
    let grid = power_of_two_below(room / 8.0);
    ((value + room) / grid).floor() * grid
}

/// The objective of the step at a level, and how far above the level a ratio can be for each unit of it.
fn step(region: &Region, ratios: &Ratios, level: f64, best: &[f64]) -> (Expr, f64) {
    let mut reach = 0.0_f64;
    let excess = |(top, bottom): &(Expr, Expr)| {
        // A better point with a far smaller denominator must not be lost in the scale of this one.
        let least = range(bottom, &region.model).lower;
        let weight =
            bottom.evaluate(best).unwrap_or(1.0) / if ratios.0.len() == 1 { 1e3 } else { 1.0 };
        let weight = if least > 0.0 { weight.max(least) } else { weight.max(region.unit(bottom)) }
            * level.abs().max(1.0)
            / MAGNIFIED;
        let weight = power_of_two_below(weight);
        reach = reach.max(weight / least);
        (top - level * bottom) * (1.0 / weight)
    };
    let mut excesses: Vec<Expr> = ratios.0.iter().map(excess).collect();
    (if excesses.len() == 1 { excesses.remove(0) } else { min(excesses) }, reach)
}

/// Whether a denominator with no upper bound has grown so large that the steps are chasing a limit.
fn has_run_off(region: &Region, bottom: &Expr, point: &[f64]) -> bool {
    let range = range(bottom, &region.model);
    range.upper.is_infinite()
        && bottom.evaluate(point) > Some(1e5 * range.lower.max(region.unit(bottom)))
}

/// The refusal of ratios that keep improving toward the edge of the feasible set.
fn endless(region: &Region) -> Error {
    let variables = region.model.variables();
    let is_open = |&index: &usize| (variables[index].upper - variables[index].lower).is_infinite();
    match (
        shape::nonlinear_variables(&region.model).into_iter().find(is_open),
        region.strict.first(),
    ) {
        (None, Some(bottom)) => region.refusal(bottom),
        (index, _) => Error::Refused(format!(
            "the objective: its ratios keep improving as `{}` grows, and no best value can be proved; give that variable bounds",
            index.map_or("a variable", |index| &variables[index].name)
        )),
    }
}
