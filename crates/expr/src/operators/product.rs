//! The product of two arguments, held by McCormick's envelope (1976).

use fracopt_model::Expr;
use fracopt_numerics::Interval;

use super::{Plane, Properties, Ranges, Side};
use crate::Growth;

pub struct Product;

/// The planes in `w = x y`, `x` and `y` on one side. At a corner `(a, b)` of the box, `(x - a)(y - b)` has one sign.
pub fn corner_planes(x: Interval, y: Interval, side: Side) -> [Option<Plane>; 2] {
    let (sign, [first, second]) =
        (side.sign(), if side == Side::Below { [y.lower, y.upper] } else { [y.upper, y.lower] });
    [(x.lower, first), (x.upper, second)].map(|(a, b)| {
        Plane::new(sign, vec![-sign * b, -sign * a], (Interval::point(a) * (-sign * b)).lower)
    })
}

/// The range of a factor, given those of the product and the other factor, and its own so far.
pub fn factor(product: Interval, other: Interval, own: Interval) -> Interval {
    if product.contains(0.0) && other.contains(0.0) {
        return Interval::ALL;
    }
    if !other.has_both_signs() {
        return product / other;
    }
    let halves = [Interval::new(other.lower, 0.0), Interval::new(0.0, other.upper)];
    let [first, second] = halves.map(|half| own.intersection(product / half));
    Some(first.hull(second)).filter(|it| !it.is_empty()).unwrap_or(Interval::ALL)
}

impl Properties for Product {
    fn value(&self, at: &[f64]) -> f64 {
        at[0] * at[1]
    }

    fn derivative(&self, at: &[f64], argument: usize) -> f64 {
        at[1 - argument]
    }

    fn second_derivative(&self, _: &[f64], first: usize, second: usize) -> f64 {
        f64::from(first != second)
    }

    fn range(&self, arguments: &[Interval]) -> Interval {
        arguments[0] * arguments[1]
    }

    fn preimage(&self, ranges: Ranges, argument: usize) -> Interval {
        factor(ranges.value, ranges.arguments[1 - argument], ranges.arguments[argument])
    }

    fn slope_range(&self, arguments: &[Interval], argument: usize) -> Interval {
        arguments[1 - argument]
    }

    fn is_convex_on(&self, arguments: &[Interval], _: Side) -> bool {
        arguments.iter().any(|range| range.width() == 0.0)
    }

    fn envelope(&self, ranges: Ranges, side: Side) -> Vec<Option<Plane>> {
        corner_planes(ranges.arguments[0], ranges.arguments[1], side).into()
    }

    fn growth(&self, arguments: &[Growth]) -> Option<Growth> {
        arguments[0] * arguments[1]
    }

    fn keeps_whole(&self) -> bool {
        true
    }

    fn write(&self, arguments: Vec<Expr>) -> Expr {
        arguments.into_iter().reduce(|left, right| left * right).unwrap_or_default()
    }
}
