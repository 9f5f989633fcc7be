//! Charnes and Cooper's LP for one linear ratio: (1.7) and (1.8), corrected.
//!
//! With `t = s / (d . x + e)` and `y = t x`, the ratio is `(c . y + a t) / s`, each row `A x <= b`
//! becomes `A y - b t <= 0`, and `d . y + e t = s`. Its points with `t = 0` are the directions in which
//! the feasible set runs on for ever.

use fracopt_model::{Affine, Expr, Model, Var};
use fracopt_numerics::scaling::power_of_two_below;

use super::dinkelbach::Ratios;
use crate::prepare::Region;
use crate::solver::Solver;
use crate::standing::Standing;
use crate::{Result, global, shape};

/// The objective's numerator and denominator, if they and all rows are linear.
pub fn ratio(region: &Region) -> Option<(Affine, Affine)> {
    let [(top, bottom)] =
        &Ratios::of(&region.model).filter(|_| shape::has_linear_rows(&region.model))?.0[..]
    else {
        return None;
    };
    Affine::of(top).zip(Affine::of(bottom))
}

/// The LP with `s` near `scale`. Its variables are `y`, in the model's order, and then `t`, up to `most_t`.
pub fn transformed(
    model: &Model,
    (top, bottom): &(Affine, Affine),
    scale: f64,
    most_t: f64,
) -> Model {
    let (mut lp, scale) = (Model::new(), power_of_two_below(scale));
    for variable in model.variables() {
        let lower = if variable.lower >= 0.0 { 0.0 } else { f64::NEG_INFINITY };
        lp.continuous(
            variable.name.clone(),
            lower,
            if variable.upper <= 0.0 { 0.0 } else { f64::INFINITY },
        );
    }
    let t = lp.continuous("scale", 0.0, most_t);
    let scaled = |affine: &Affine, side: f64| {
        Affine { terms: affine.terms.clone(), constant: 0.0 }.to_expr()
            + (affine.constant - side) * t
    };
    let bounds = model.variables().iter().enumerate().map(|(index, variable)| {
        let [lower, upper] = [(variable.lower, -1.0), (variable.upper, 1.0)]
            .map(|(end, sign)| if end == 0.0 { sign * f64::INFINITY } else { end });
        (format!("{}.bound", variable.name), lower, Affine::of(&Expr::from(Var::at(index))), upper)
    });
    let rows = model
        .constraints()
        .iter()
        .map(|row| (row.name.clone(), row.lower, Affine::of(&row.expr), row.upper));
    for (name, lower, affine, upper) in rows.chain(bounds) {
        let affine = affine.unwrap_or_default();
        if lower == upper {
            lp.equal(name, scaled(&affine, lower), 0);
            continue;
        }
        for (side, sign) in [(lower, -1), (upper, 1)].into_iter().filter(|side| side.0.is_finite())
        {
            lp.at_most(name.clone(), sign * scaled(&affine, side), 0);
        }
    }
    lp.equal("denominator", scaled(bottom, 0.0) / scale, 1);
    lp.maximize(scaled(top, 0.0) / scale);
    lp
}

/// The maximum, unless the LP's optimum stands for no feasible point. Dinkelbach's method then tells
/// whether another one attains it.
pub fn solve(region: &Region, solver: &Solver) -> Result<Option<Standing>> {
    let Some(ratio) = ratio(region) else { return Ok(None) };
    // The LP can have points with `t = 0` when the model has none.
    let (any, _) = global::strict::solve(&region.maximizing(0), None, &solver.quiet())?;
    let Some(scale) = any.point().and_then(|point| ratio.1.to_expr().evaluate(point)) else {
        return Ok(any.is_infeasible().then(Standing::infeasible));
    };
    let (model, t) = (
        transformed(&region.model, &ratio, scale, f64::INFINITY),
        Var::at(region.model.variables().len()),
    );
    let lp = Region { model, strict: vec![t.into()], ..Region::default() };
    let Ok((solved, _)) = global::strict::solve(&lp, None, &solver.quiet()) else {
        return Ok(None);
    };
    let mut standing = Standing::under(solved.bound);
    if let Some((&t, y)) = solved.point().and_then(<[f64]>::split_last).filter(|(t, _)| **t > 1e-7)
    {
        let point: Vec<f64> = y.iter().map(|y| y / t).collect();
        standing.offer(region.accept(&point).filter(|(_, point)| region.margin(point) > 1e-7));
    }
    let is_settled = standing.best.is_some()
        && solved.approached.is_none()
        && (standing.bound - standing.value()).abs() <= solver.slack(standing.value());
    if !is_settled {
        tracing::info!(
            "the LP's optimum stands for no point, so Dinkelbach's method settles the status"
        );
    }
    Ok(is_settled.then_some(standing))
}

/// The greatest value that a linear ratio approaches along a direction of the feasible set, which is
/// infinite if it grows without end along one. Integers have the same directions as their LP.
pub fn limit_at_infinity(region: &Region, solver: &Solver) -> Result<Option<f64>> {
    let is_boxed = region
        .model
        .variables()
        .iter()
        .all(|variable| (variable.upper - variable.lower).is_finite());
    let Some(ratio) = ratio(region).filter(|_| !is_boxed) else { return Ok(None) };
    let scale = region.unit(&ratio.1.to_expr());
    let model = transformed(&region.model, &ratio, scale, 0.0);
    let along = global::solve(&Region { model, ..Region::default() }, None, &solver.quiet())?;

    Ok(if along.unbounded { Some(f64::INFINITY) } else { along.supremum() })
}
