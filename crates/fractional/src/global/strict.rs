//! Maxima over regions whose denominators can reach zero, where the feasible set is not closed.
//!
//! The closed set, with those points let in, bounds the maximum. If its best point has no zero
//! denominator, or another as good has none, that is the answer. If not, the bound is approached and
//! never attained, provided that the point is a limit of feasible ones. Where the model is an LP once
//! its integers are fixed, a *witness* makes sure of that: a second point with the same integers and
//! no zero denominator. The segment between the two is then feasible.

use fracopt_model::{Constraint, Expr, Model, Node, Var};
use fracopt_numerics::scaling::power_of_two_below;

use crate::prepare::Region;
use crate::solver::Solver;
use crate::standing::{ATTAINED, Standing};
use crate::{Method, Result, shape};

/// The witness's margin. Solvers let rows stray by up to 1e-6.
const WITNESS: f64 = 1e-5;
/// The margins at which a point as good is sought, in a model that is convex and in one that is not.
const MARGINS: [&[f64]; 2] = [&[1.0, 1e-2, 1e-4], &[1e-3]];

/// The maximum, and with a value that is only approached, the point that it is approached at.
pub fn solve(
    region: &Region,
    method: Option<Method>,
    solver: &Solver,
) -> Result<(Standing, Option<Vec<f64>>)> {
    let Some(first) = region.strict.first() else {
        return Ok((super::solve(region, method, solver)?, None));
    };
    let (is_convex, mut inner) = (shape::is_linear_given_integers(&region.model), solver.quiet());
    let closed = if is_convex {
        super::solve(&with_witness(region), method, &inner)?
    } else {
        // A search that cannot close the gap at a zero denominator would go on for ever.
        inner.limits = inner.limits.with_nodes(solver.limits.nodes().unwrap_or(20_000));
        super::solve(region, method, &inner)?
    };
    let inside = |found: &Standing, least: f64| {
        region.accept(found.point()?).filter(|(_, point)| region.margin(point) > least)
    };
    let mut standing =
        Standing { unbounded: closed.unbounded && is_convex, ..Standing::under(closed.bound) };
    standing.offer(inside(&closed, if is_convex { 1e-9 } else { 1e-4 }));
    let is_finished = closed.meets(closed.bound, solver.gap);
    let was_stopped =
        solver.limits.expired() || !is_finished && (is_convex || solver.limits.nodes().is_some());
    if standing.unbounded || standing.meets(standing.bound, solver.gap) || was_stopped {
        return Ok((standing, None));
    }
    let (value, corner) = closed
        .supremum()
        .zip(closed.point())
        .filter(|_| is_finished)
        .ok_or_else(|| region.refusal(first))?;

    inner.gap = if is_convex { ATTAINED } else { solver.gap / 2.0 };
    let mut last_loss = f64::INFINITY;
    for &margin in MARGINS[usize::from(!is_convex)] {
        let mut narrower = region.clone();
        region.strict.iter().for_each(|bottom| {
            keep_margin(&mut narrower.model, bottom, region.unit(bottom), margin)
        });
        let found = super::solve(&narrower, method, &inner)?;
        let is_settled = found.meets(found.bound, solver.gap);
        // A loss that only shrinks with the margin is no step toward attaining the value.
        let loss = value - found.value();
        standing.offer(inside(&found, margin / 2.0).filter(|_| loss < 1e-3 * last_loss));
        last_loss = loss;
        if standing.meets(value, if is_convex { ATTAINED } else { solver.gap / 2.0 }) || !is_settled
        {
            return Ok((standing, None));
        }
    }
    if !is_convex {
        let size = |bottom: &&Expr| bottom.evaluate(corner).unwrap_or(0.0);
        return Err(region.refusal(
            region.strict.iter().min_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(first),
        ));
    }
    standing.approached = Some(value);
    Ok((standing, Some(corner[..region.model.variables().len()].to_vec())))
}

/// Adds a row that keeps a denominator from zero, scaled so that a tolerance is small beside the margin.
fn keep_margin(model: &mut Model, bottom: &Expr, unit: f64, margin: f64) {
    let factor = power_of_two_below(2.0 * (1e-3 / margin).max(1.0) / unit);
    model.at_least("margin", bottom * factor, factor * unit * margin);
}

/// The closed region, with a second copy of its continuous variables and their rows in which every
/// denominator has a margin.
fn with_witness(region: &Region) -> Region {
    fn copied(expr: &Expr, copies: &[Var]) -> Expr {
        match expr.node() {
            Node::Var(var) => copies[var.index()].into(),
            _ => expr.map_parts(|part| copied(part, copies)),
        }
    }
    let (mut doubled, model) = (region.clone(), &region.model);
    let copy = |(index, variable): (usize, &fracopt_model::Variable)| match variable.integer {
        true => Var::at(index),
        false => doubled.model.continuous(variable.name.clone(), variable.lower, variable.upper),
    };
    let copies: Vec<Var> = model.variables().iter().enumerate().map(copy).collect();
    for row in model.constraints().iter().filter(|row| !shape::is_discrete(&row.expr, model)) {
        let mut copy = Constraint::between(row.lower, copied(&row.expr, &copies), row.upper);
        copy.condition = row.condition;
        doubled.model.add(row.name.clone(), copy);
    }
    for bottom in &region.strict {
        keep_margin(&mut doubled.model, &copied(bottom, &copies), region.unit(bottom), WITNESS);
    }
    doubled
}
