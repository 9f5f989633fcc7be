//! Proves the sign of each denominator over the feasible set, and splits the set where it has both.

use fracopt_model::{Affine, Constraint, Expr, Model, Node};
use fracopt_numerics::Interval;

use super::{Region, Relaxation, range, tighten};
use crate::shape::{self, Fractions};
use crate::solver::Solver;
use crate::{Error, Result, global};

const MAX_REGIONS: usize = 256;
/// Past this many denominators, those that their variables' bounds settle get no LPs.
const FEW: usize = 100;

/// Regions whose union is the model's feasible set. Points where a denominator is zero are in none.
pub fn regions(model: &Model, solver: &Solver) -> Result<Vec<Region>> {
    let mut first = Region { model: model.clone(), ..Region::default() };
    if model.variables().iter().any(|variable| variable.lower > variable.upper) {
        return Ok(Vec::new());
    }
    if shape::is_linear(model) {
        return Ok(vec![first]);
    }
    tighten(&mut first.model, solver);
    let (mut open, mut done) = (vec![first], Vec::new());
    while let Some(mut region) = open.pop() {
        mark_plain_ones(&mut region.model, solver);
        if clear_rows(&mut region) {
            tighten(&mut region.model, solver);
            mark_plain_ones(&mut region.model, solver);
        }
        let Some(bottom) = shape::formulas(&region.model).find_map(unmarked).cloned() else {
            done.extend(is_open(&region, solver).then_some(region));
            continue;
        };
        let sides: Vec<Region> = [-1.0, 1.0]
            .into_iter()
            .filter_map(|sign| side(&region, &bottom, sign, solver))
            .collect();
        if sides.len() == 2 {
            tracing::info!(
                "the denominator `{}` may take either sign; each is solved apart",
                model.show(&bottom)
            );
        }
        open.extend(sides);
        if open.len() + done.len() > MAX_REGIONS {
            return Err(Error::Refused(format!(
                "{}: the denominator `{}` and others change sign, in over {MAX_REGIONS} combinations; \
                 add constraints that fix their signs",
                shape::place(&region.model, |part| *part == bottom),
                model.show(&bottom)
            )));
        }
    }
    Ok(done)
}

/// Whether the linear rows, with those that lost their ratios, let each denominator leave zero.
fn is_open(region: &Region, solver: &Solver) -> bool {
    let mut lp = Relaxation::of(&region.model, solver);
    region
        .strict
        .iter()
        .take(FEW)
        .filter_map(Affine::of)
        .all(|bottom| lp.range(&bottom).upper > 0.0)
}

/// The first denominator that has no mark, and no such one inside it.
fn unmarked(expr: &Expr) -> Option<&Expr> {
    expr.parts().find_map(unmarked).or(match expr.node() {
        Node::Ratio(_, bottom) if !matches!(bottom.node(), Node::Within(..)) => Some(bottom),
        _ => None,
    })
}

/// Rewrites each ratio for which `proved` knows a sign and a range of that sign times its denominator.
fn mark(expr: &Expr, proved: &mut impl FnMut(&Expr) -> Option<(f64, Interval)>) -> Expr {
    let expr = expr.map_parts(|part| mark(part, proved));
    let Node::Ratio(top, bottom) = expr.node() else { return expr };
    let is_open = !matches!(bottom.node(), Node::Within(..)) && unmarked(bottom).is_none();
    match is_open.then(|| proved(bottom)).flatten() {
        Some((sign, range)) => signed(top, sign) / marked(bottom, sign, range),
        None => expr,
    }
}

fn signed(expr: &Expr, sign: f64) -> Expr {
    if sign > 0.0 { expr.clone() } else { -expr.clone() }
}

fn marked(bottom: &Expr, sign: f64, range: Interval) -> Expr {
    Expr::of(Node::Within(signed(bottom, sign).into(), range.lower, range.upper))
}

/// A value of a denominator that its rounding could explain.
fn rounding(bottom: &Expr, model: &Model) -> f64 {
    1e-9 * bottom.evaluate(&vec![0.0; model.variables().len()]).unwrap_or(0.0).abs()
}

/// Marks the denominators that the bounds and the linear rows keep from zero.
fn mark_plain_ones(model: &mut Model, solver: &Solver) {
    fn count(expr: &Expr) -> usize {
        usize::from(
            matches!(expr.node(), Node::Ratio(_, bottom) if !matches!(bottom.node(), Node::Within(..))),
        ) + expr.parts().map(count).sum::<usize>()
    }
    let open: usize = shape::formulas(model).map(count).sum();
    if open == 0 {
        return;
    }
    let (before, mut lp) = (model.clone(), Relaxation::of(model, solver));
    let mut proved = |bottom: &Expr| {
        let signed = |range: Interval, zero: f64| {
            [1.0, -1.0]
                .into_iter()
                .map(|sign| (sign, Interval::point(sign) * range))
                .find(|(_, range)| range.lower > zero)
        };
        let (affine, zero) = (Affine::of(bottom), rounding(bottom, &before));
        let by_bounds = affine
            .as_ref()
            .map_or_else(|| range(bottom, &before), |affine| range(&affine.to_expr(), &before));
        let plain = signed(by_bounds, zero);
        let by_lp = affine.filter(|_| plain.is_none() || open <= FEW).and_then(|affine| {
            let size = affine.terms.iter().map(|term| term.1.abs()).fold(0.0, f64::max);
            signed(lp.range(&affine).within(by_bounds), zero.max(1e-9 * size))
        });
        by_lp.or(plain)
    };
    shape::rewrite(model, |formula| mark(formula, &mut proved));
}

/// The part of a region where `sign * bottom` is positive, unless that is proved empty.
fn side(whole: &Region, bottom: &Expr, sign: f64, solver: &Solver) -> Option<Region> {
    let (model, positive) = (&whole.model, signed(bottom, sign));
    let (mut reach, mut zero) = (range(&positive, model), rounding(bottom, model));
    if let Some(affine) = Affine::of(&positive) {
        reach =
            Relaxation::of(model, solver).range(&affine).within(range(&affine.to_expr(), model));
        // Derived bounds are rounded outward, so they can leave a sliver where there is nothing.
        let continuous = affine.terms.iter().filter(|term| !model.variables()[term.0].integer);
        zero = continuous.fold(zero, |zero, term| zero.max(1e-10 * term.1.abs()));
    }
    let mut least = least_positive(&positive, model).unwrap_or(0.0);
    if reach.upper <= zero || reach.upper < least * (1.0 - 1e-9) {
        return None;
    }
    let mut region = whole.clone();
    if reach.lower < least {
        region.model.at_least(format!("sign of {}", model.show(bottom)), &positive, least);
    }
    let is_lp = Affine::of(bottom).is_some()
        && shape::has_linear_rows(model)
        && model.variables().iter().all(|it| !it.integer);
    if !is_lp && !shape::has_ratio(bottom) {
        // Integers and nonlinear rows may keep it from zero where an LP cannot tell.
        let mut plain = region.maximizing(-positive.clone());
        plain.model.constraints_mut().retain(|row| !shape::has_ratio(&row.expr));
        (plain.strict, plain.watched) = (Vec::new(), Vec::new());
        if let Ok(found) = global::solve(&plain, None, &solver.brief(500)) {
            if found.is_infeasible() {
                return None;
            }
            let proved = -found.bound - 1e-6 * found.bound.abs().max(whole.unit(&positive));
            least = least.max(proved);
        }
    }
    let range = Interval::new(least, reach.upper.max(least));
    shape::rewrite(&mut region.model, |formula| {
        mark(formula, &mut |other| (other == bottom).then_some((sign, range)))
    });
    if least == 0.0 {
        region.strict.push(marked(bottom, sign, range));
    }
    Some(region)
}

/// A value that a polynomial in integers is at least, whenever it is above zero.
fn least_positive(expr: &Expr, model: &Model) -> Option<f64> {
    let polynomial = shape::polynomial(expr, model).filter(|_| shape::is_discrete(expr, model))?;
    let values = || polynomial.terms().map(|(_, value)| value);
    if values().all(|value| value > 0.0)
        && polynomial.columns().all(|index| model.variables()[index].lower >= 0.0)
    {
        return values().reduce(f64::min);
    }
    // Otherwise its values are multiples of its coefficients' common divisor, if they are short decimals.
    let is_whole = |scale: &f64| {
        values().all(|value| {
            (value * scale - (value * scale).round()).abs()
                < 1e-9_f64.max(1e-15 * (value * scale).abs())
                && (0.5..1e14).contains(&(value * scale).abs())
        })
    };
    let scale = (0..6).map(|digits| 10_f64.powi(digits)).find(is_whole)?;
    let divisor = values().map(|value| (value * scale).abs().round()).reduce(|mut a, mut b| {
        while b > 0.0 {
            (a, b) = (b, a % b);
        }
        a
    });
    Some(divisor? / scale)
}

/// Multiplies each row that has one denominator by it, and tells whether there was any.
fn clear_rows(region: &mut Region) -> bool {
    let before = region.watched.len();
    for row in std::mem::take(region.model.constraints_mut()) {
        let is_ready = shape::has_ratio(&row.expr) && unmarked(&row.expr).is_none();
        let Some((top, bottom)) =
            is_ready.then(|| Fractions::of(&row.expr)?.into_ratio()).flatten()
        else {
            region.model.constraints_mut().push(row);
            continue;
        };
        let scale = 1.0 / region.unit(&bottom).min(1.0);
        let sides = match row.lower == row.upper {
            true => vec![(row.lower, 0.0, 0.0)],
            false => vec![(row.lower, 0.0, f64::INFINITY), (row.upper, f64::NEG_INFINITY, 0.0)],
        };
        for (side, lower, upper) in sides.into_iter().filter(|side| side.0.is_finite()) {
            let mut cleared = Constraint::between(lower, scale * (&top - side * &bottom), upper);
            cleared.condition = row.condition;
            region.model.add(row.name.clone(), cleared);
        }
        region.watched.push(row);
    }
    region.watched.len() > before
}
