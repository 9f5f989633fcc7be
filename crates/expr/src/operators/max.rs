//! The greatest of several arguments, which is convex and rises with each.

use fracopt_model::Expr;
use fracopt_numerics::Interval;

use super::{Plane, Properties, Ranges, Side};
use crate::Growth;

/// Past this many arguments, the planes below come as tangents and not all at once.
const FEW: usize = 16;

pub struct Max;

fn largest(at: &[f64]) -> usize {
    (0..at.len()).max_by(|&a, &b| at[a].total_cmp(&at[b])).unwrap_or(0)
}

/// The plane `w >= x` for one of `count` arguments.
fn plane_below(count: usize, argument: usize) -> Option<Plane> {
    Plane::new(1.0, (0..count).map(|at| if at == argument { -1.0 } else { 0.0 }).collect(), 0.0)
}

/// With `m` the greatest lower bound, the maximum is at most `m` plus the secants of each `max(x - m, 0)`.
fn plane_above(arguments: &[Interval]) -> Option<Plane> {
    let floor = Max.range(arguments).lower;
    let (mut slopes, mut lower) = (Vec::new(), Interval::point(-floor));
    for x in arguments {
        let slope = match x.upper {
            upper if upper <= floor => 0.0,
            upper if upper.is_infinite() || x.lower == floor => 1.0,
            upper => {
                ((Interval::point(upper) - Interval::point(floor))
                    / (Interval::point(upper) - Interval::point(x.lower)))
                .upper
            }
        };
        (slope == 0.0 && x.upper <= floor || x.lower.is_finite()).then_some(())?;
        lower = lower + Interval::point(x.lower) * slope;
        slopes.push(slope);
    }
    Plane::new(-1.0, slopes, lower.lower)
}

impl Properties for Max {
    fn value(&self, at: &[f64]) -> f64 {
        if at.iter().any(|it| it.is_nan()) { f64::NAN } else { at[largest(at)] }
    }

    fn derivative(&self, at: &[f64], argument: usize) -> f64 {
        f64::from(argument == largest(at))
    }

    fn second_derivative(&self, _: &[f64], _: usize, _: usize) -> f64 {
        0.0
    }

    fn range(&self, arguments: &[Interval]) -> Interval {
        let larger = |a: Interval, b: Interval| match a.is_empty() || b.is_empty() {
            true => Interval::EMPTY,
            false => Interval::new(a.lower.max(b.lower), a.upper.max(b.upper)),
        };
        arguments.iter().copied().reduce(larger).unwrap_or(Interval::EMPTY)
    }

    fn preimage(&self, Ranges { value, arguments }: Ranges, argument: usize) -> Interval {
        let reaches =
            |(at, other): (usize, &Interval)| at != argument && other.upper >= value.lower;
        if arguments.iter().enumerate().any(reaches) {
            Interval::at_most(value.upper)
        } else {
            value
        }
    }

    fn slope_range(&self, _: &[Interval], _: usize) -> Interval {
        Interval::new(0.0, 1.0)
    }

    fn is_convex_on(&self, _: &[Interval], side: Side) -> bool {
        side == Side::Below
    }

    fn envelope(&self, Ranges { arguments, .. }: Ranges, side: Side) -> Vec<Option<Plane>> {
        match side {
            Side::Below => {
                (0..arguments.len().min(FEW)).map(|at| plane_below(arguments.len(), at)).collect()
            }
            Side::Above => vec![plane_above(arguments)],
        }
    }

    fn tangent(&self, _: Ranges, side: Side, at: &[f64]) -> Option<Plane> {
        plane_below(at.len(), largest(at)).filter(|_| side == Side::Below)
    }

    fn growth(&self, arguments: &[Growth]) -> Option<Growth> {
        arguments[1..].iter().try_fold(arguments[0], |most, &other| {
            let excess = (other + (most * Growth::term(-1.0, 0.0))?)?;
            match excess.sign() {
                Some(sign) => Some(if sign > 0.0 { other } else { most }),
                None => {
                    Some(Growth { coefficient: most.coefficient.hull(other.coefficient), ..excess })
                }
            }
        })
    }

    fn keeps_whole(&self) -> bool {
        true
    }

    fn write(&self, arguments: Vec<Expr>) -> Expr {
        fracopt_model::max(arguments)
    }
}
