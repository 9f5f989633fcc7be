//! A numerator over a denominator, `w = n / d`.
//!
//! Its envelope is that of the product `n = w d`, which needs no bound on `n`. Its tangents come from the
//! product `w = n (1 / d)` and the curve `1 / d` (Zamora and Grossmann, 1999).

use fracopt_model::Expr;
use fracopt_numerics::Interval;

use super::product::{corner_planes, factor};
use super::{Domain, Operator, Plane, Properties, Ranges, Side};
use crate::{Growth, Guard};

const RECIPROCAL: Operator = Operator::Power(-1.0);

pub struct Ratio;

impl Properties for Ratio {
    fn value(&self, at: &[f64]) -> f64 {
        if at[1] == 0.0 { f64::NAN } else { at[0] / at[1] }
    }

    fn derivative(&self, at: &[f64], argument: usize) -> f64 {
        if argument == 0 { at[1].recip() } else { -at[0] / at[1] / at[1] }
    }

    fn second_derivative(&self, at: &[f64], first: usize, second: usize) -> f64 {
        match first + second {
            0 => 0.0,
            1 => -at[1].recip() / at[1],
            _ => 2.0 * at[0] / at[1] / at[1] / at[1],
        }
    }

    fn domain(&self) -> Option<Domain> {
        Some(Domain { argument: 1, guard: Guard { range: Interval::ALL, excludes_zero: true } })
    }

    fn range(&self, arguments: &[Interval]) -> Interval {
        arguments[0] / arguments[1]
    }

    fn preimage(&self, Ranges { value, arguments }: Ranges, argument: usize) -> Interval {
        if argument == 0 { value * arguments[1] } else { factor(arguments[0], value, arguments[1]) }
    }

    fn slope_range(&self, arguments: &[Interval], argument: usize) -> Interval {
        match argument {
            _ if arguments[1].has_both_signs() => Interval::ALL,
            0 => Interval::point(1.0) / arguments[1],
            _ => -arguments[0] / arguments[1].power(2),
        }
    }

    fn is_convex_on(&self, arguments: &[Interval], _: Side) -> bool {
        arguments[1].width() == 0.0
    }

    fn envelope(&self, Ranges { value, arguments }: Ranges, side: Side) -> Vec<Option<Plane>> {
        // With a positive denominator, a plane above the product holds the ratio from below.
        let (denominator, sign) =
            (arguments[1], if arguments[1].upper <= 0.0 { 1.0 } else { -1.0 });
        let turned = |it: Plane| Plane {
            value: it.arguments[0],
            arguments: vec![it.value, it.arguments[1]],
            ..it
        };
        corner_planes(value, denominator, side.times(sign)).map(|plane| plane.map(turned)).into()
    }

    fn tangent(&self, Ranges { arguments, .. }: Ranges, side: Side, at: &[f64]) -> Option<Plane> {
        let (denominator, mut planes) = (&arguments[1..], Vec::new());
        let reciprocal = Ranges { value: RECIPROCAL.range(denominator), arguments: denominator };
        for corner in corner_planes(arguments[0], reciprocal.value, side).into_iter().flatten() {
            // The corner's term in the reciprocal is replaced by a line that is never less.
            let weight = corner.arguments[1];
            let side = Side::Above.times(weight);
            let line = match RECIPROCAL.is_convex_on(denominator, side) {
                true => RECIPROCAL.tangent(reciprocal, side, &at[1..]),
                false => RECIPROCAL.envelope(reciprocal, side).pop().flatten(),
            };
            planes.extend(line.and_then(|line| {
                let exact = Interval::point(line.arguments[0]) * weight.abs();
                let slope = if denominator[0].lower >= 0.0 { exact.upper } else { exact.lower };
                let lower =
                    Interval::point(corner.lower) + Interval::point(line.lower) * weight.abs();
                Plane::new(corner.value, vec![corner.arguments[0], slope], lower.lower)
            }));
        }
        let height = |it: &Plane| it.lower - it.arguments[0] * at[0] - it.arguments[1] * at[1];
        planes.into_iter().max_by(|a, b| height(a).total_cmp(&height(b)))
    }

    fn growth(&self, arguments: &[Growth]) -> Option<Growth> {
        let [numerator, denominator] = [arguments[0], arguments[1]];
        let product = (numerator * RECIPROCAL.growth(&[denominator])?)?;
        // One division rounds less than a reciprocal and a product.
        Some(Growth { coefficient: numerator.coefficient / denominator.coefficient, ..product })
    }

    fn write(&self, arguments: Vec<Expr>) -> Expr {
        arguments
            .into_iter()
            .reduce(|numerator, denominator| numerator / denominator)
            .unwrap_or_default()
    }
}
