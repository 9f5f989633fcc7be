//! Bounds on variables that follow from the rows, by interval arithmetic down each expression.

use fracopt_model::{Expr, Model, Node};
use fracopt_numerics::Interval;

use super::interval::{ALL, powers, range, reciprocal};

const PASSES: usize = 24;
/// What a step's rounding may be, relative to its terms.
const ROUNDING: f64 = 1e-12;
/// A bound past this is no better than none.
pub const HUGE: f64 = 1e12;

/// Tightens the variables' bounds. It never proves infeasibility: a row that cannot hold is left to
/// a solver, whose tolerance is the checker's.
pub fn propagate(model: &mut Model) {
    let rows = std::mem::take(model.constraints_mut());
    for _ in 0..PASSES {
        let mut changed = false;
        for row in rows.iter().filter(|row| row.condition.is_none()) {
            changed |= narrow(&row.expr, Interval::new(row.lower, row.upper), model);
        }
        if !changed {
            break;
        }
    }
    *model.constraints_mut() = rows;
}

/// Narrows a variable's bounds where that gains much, and tells whether it did.
pub fn narrow_variable(model: &mut Model, index: usize, mut wanted: Interval) -> bool {
    let variable = &mut model.variables_mut()[index];
    if variable.integer {
        wanted = Interval::new((wanted.lower - 1e-6).ceil() + 0.0, (wanted.upper + 1e-6).floor());
    }
    let (lower, upper) = (variable.lower, variable.upper);
    let width = if (upper - lower).is_finite() { upper - lower } else { 0.0 };
    let gains =
        |new: f64, by: f64| new.abs() < HUGE && by > 1e-3 * width.max(1e-3 * new.abs()).max(1e-6);
    if gains(wanted.lower, wanted.lower - lower) && wanted.lower <= variable.upper {
        variable.lower = wanted.lower;
    }
    if gains(wanted.upper, upper - wanted.upper) && wanted.upper >= variable.lower {
        variable.upper = wanted.upper;
    }
    if !variable.integer {
        (variable.lower, variable.upper) =
            no_sliver((variable.lower, variable.upper), (lower, upper));
    }
    (variable.lower, variable.upper) != (lower, upper)
}

/// New bounds, widened within the old ones if they nearly meet. Clp fixes such a variable at one end,
/// and may then find the rows infeasible by a hair.
pub fn no_sliver((lower, upper): (f64, f64), old: (f64, f64)) -> (f64, f64) {
    let least = 1e-7 * lower.abs().max(1.0);
    if lower < upper && upper - lower < least {
        ((lower - least).max(old.0), (upper + least).min(old.1))
    } else {
        (lower, upper)
    }
}

/// Narrows the variables of an expression whose value must lie in `wanted`.
fn narrow(expr: &Expr, wanted: Interval, model: &mut Model) -> bool {
    if wanted == ALL || wanted.lower.is_nan() || wanted.upper.is_nan() {
        return false;
    }
    let loosen = |it: Interval| {
        Interval::new(it.lower - ROUNDING * it.lower.abs(), it.upper + ROUNDING * it.upper.abs())
    };
    let each = |parts: Vec<(&Expr, Interval)>, model: &mut Model| {
        parts
            .into_iter()
            .fold(false, |changed, (part, wanted)| narrow(part, wanted, model) | changed)
    };
    match expr.node() {
        Node::Var(var) => narrow_variable(model, var.index(), wanted),
        Node::Within(inner, lower, upper) => {
            narrow(inner, wanted.within(Interval::new(*lower, *upper)), model)
        }
        Node::Max(values) => each(
            values
                .iter()
                .map(|value| (value, Interval::new(f64::NEG_INFINITY, wanted.upper)))
                .collect(),
            model,
        ),
        Node::Sum(terms) => {
            let others =
                all_but_each(terms.iter().map(|term| range(term, model)).collect(), 0.0, |a, b| {
                    a + b
                });
            let rest = |others: Interval| loosen(wanted) + loosen(others * Interval::point(-1.0));
            each(terms.iter().zip(others.into_iter().map(rest)).collect(), model)
        }
        Node::Product(factors) => {
            let ranges: Vec<_> = powers(factors).map(|(base, _)| range(base, model)).collect();
            let raised = powers(factors).zip(&ranges).map(|((_, count), range)| range.power(count));
            let others = all_but_each(raised.collect(), 1.0, |a, b| a * b);
            let bases =
                powers(factors).zip(others).zip(ranges).map(|(((base, count), others), own)| {
                    (base, loosen(root(divide(wanted, others), count, own)))
                });
            each(bases.collect(), model)
        }
        Node::Ratio(top, bottom) => {
            let (above, below) = (range(top, model), range(bottom, model));
            let wanted = wanted.within(range(expr, model));
            each(
                vec![(top, loosen(wanted * below)), (bottom, loosen(divide(above, wanted)))],
                model,
            )
        }
        _ => false,
    }
}

/// For each interval, all the others combined.
fn all_but_each(
    all: Vec<Interval>,
    neutral: f64,
    combine: fn(Interval, Interval) -> Interval,
) -> Vec<Interval> {
    let running = |so_far: &mut Interval, next: &Interval| {
        Some(std::mem::replace(so_far, combine(*so_far, *next)))
    };
    let after: Vec<_> = all.iter().rev().scan(Interval::point(neutral), running).collect();
    all.iter()
        .scan(Interval::point(neutral), running)
        .zip(after.into_iter().rev())
        .map(|(a, b)| combine(a, b))
        .collect()
}

/// The values of `x` for which `x * factor` can lie in `product`.
pub fn divide(product: Interval, factor: Interval) -> Interval {
    let holds_zero = |it: Interval| it.lower <= 0.0 && it.upper >= 0.0;
    if holds_zero(product) && holds_zero(factor) { ALL } else { product * reciprocal(factor) }
}

/// The values in `base` whose power can lie in `power`.
pub fn root(power: Interval, count: usize, base: Interval) -> Interval {
    let [lower, upper] = [power.lower, power.upper]
        .map(|end| if count == 1 { end } else { end.abs().powf(1.0 / count as f64).copysign(end) });
    let inner = lower.max(0.0);
    match () {
        _ if count % 2 == 1 => Interval::new(lower, upper),
        _ if base.lower > -inner => Interval::new(inner, upper),
        _ if base.upper < inner => Interval::new(-upper, -inner),
        _ => Interval::new(-upper, upper),
    }
}

#[cfg(test)]
mod tests {
    use fracopt_model::constraint;

    use super::*;

    #[test]
    fn bounds_pass_through_sums_squares_products_and_ratios() {
        let mut model = Model::new();
        let x = model.continuous("x", f64::NEG_INFINITY, f64::INFINITY);
        let [y, z] = ["y", "z"].map(|name| model.continuous(name, 0.0, f64::INFINITY));
        model.add("disc", constraint!((x - 3).pow(2) + 1 <= 5));
        model.add("area", constraint!(x * y <= 6));
        model.add("pole", constraint!(z + 1 / z <= 4));
        propagate(&mut model);
        for (variable, (lower, upper)) in
            model.variables().iter().zip([(1.0, 5.0), (0.0, 6.0), (0.268, 3.732)])
        {
            assert!(
                (variable.lower - lower).abs() < 0.01 && (variable.upper - upper).abs() < 0.01,
                "{variable:?}"
            );
        }
    }
}
