//! The range of an expression over the variables' bounds.

use fracopt_model::{Affine, Expr, Model, Node};
use fracopt_numerics::Interval;

pub const ALL: Interval = Interval::ALL;

pub fn range(expr: &Expr, model: &Model) -> Interval {
    let parts = || expr.parts().map(|part| range(part, model));
    match expr.node() {
        Node::Constant(value) => Interval::point(*value),
        Node::Var(var) => {
            let variable = &model.variables()[var.index()];
            Interval::new(variable.lower, variable.upper)
        }
        Node::Sum(_) => parts().fold(Interval::point(0.0), |sum, term| sum + term),
        Node::Product(factors) => powers(factors)
            .fold(Interval::point(1.0), |product, (base, count)| {
                product * range(base, model).power(count)
            }),
        Node::Ratio(top, bottom) => {
            let plain = range(top, model) * reciprocal(range(bottom, model));
            let is_loose = (plain.upper - plain.lower).is_infinite();
            is_loose
                .then(|| mediant(top, bottom, model))
                .flatten()
                .map_or(plain, |it| it.within(plain))
        }
        Node::Max(values) => {
            let most = parts().fold(Interval::point(f64::NEG_INFINITY), |most, value| {
                Interval::new(most.lower.max(value.lower), most.upper.max(value.upper))
            });
            let is_abs = matches!(&values[..], [value, opposite] if *opposite == -value.clone());
            if is_abs { most.within(Interval::new(0.0, f64::INFINITY)) } else { most }
        }
        Node::Within(inner, lower, upper) => {
            range(inner, model).within(Interval::new(*lower, *upper))
        }
        _ => ALL,
    }
}

/// A ratio of sums lies among the ratios of their terms, if no term of the denominator is negative.
/// This bounds a share or a blend's quality even where the total can be zero.
fn mediant(top: &Expr, bottom: &Expr, model: &Model) -> Option<Interval> {
    let mut pairs = std::collections::BTreeMap::<Option<usize>, [f64; 2]>::new();
    for (side, Affine { terms, constant }) in
        [Affine::of(top)?, Affine::of(bottom)?].into_iter().enumerate()
    {
        pairs.entry(None).or_default()[side] += constant;
        for (index, value) in terms {
            // Each variable counts from its lower bound.
            pairs.entry(None).or_default()[side] +=
                value * Some(model.variables()[index].lower).filter(|it| it.is_finite())?;
            pairs.entry(Some(index)).or_default()[side] = value;
        }
    }
    pairs.values().all(|pair| pair[1] >= 0.0).then_some(())?;
    let ratios =
        pairs.values().filter(|&&pair| pair != [0.0; 2]).map(|[above, below]| above / below.abs());
    let (lower, upper) = (ratios.clone().reduce(f64::min)?, ratios.reduce(f64::max)?);
    (lower < f64::INFINITY && upper > f64::NEG_INFINITY).then(|| Interval::new(lower, upper))
}

/// Each run of equal factors, and its length.
pub fn powers(factors: &[Expr]) -> impl Iterator<Item = (&Expr, usize)> {
    factors.chunk_by(|a, b| a == b).map(|run| (&run[0], run.len()))
}

/// `1 / x` for every `x` in the interval but zero.
pub fn reciprocal(Interval { lower, upper }: Interval) -> Interval {
    match (lower >= 0.0, upper <= 0.0) {
        (true, false) => Interval::new(1.0 / upper, 1.0 / lower.abs()),
        (false, true) => Interval::new(-1.0 / upper.abs(), 1.0 / lower),
        _ => ALL,
    }
}
