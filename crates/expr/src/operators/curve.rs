//! What all functions of one argument share: their tangents and secants.
//!
//! A plane's slope is any rounded number. Its side is then proved for that slope by interval arithmetic.

use fracopt_model::Expr;
use fracopt_numerics::Interval;

use super::{Domain, Plane, Properties, Ranges, Side};
use crate::{Growth, Guard};

/// How far from a tangent's point, relative to it, the slope has surely passed the tangent's rounded one.
const NEIGHBOURHOOD: f64 = 1e-7;

/// A function of one argument that is convex or concave on each side of zero.
pub trait Curve {
    /// Its value, first derivative or second derivative, for an `order` of 0, 1 or 2.
    fn at(&self, x: f64, order: u8) -> f64;
    /// Its values over a range.
    fn image(&self, x: Interval) -> Interval;
    /// Its slopes over a range.
    fn slopes(&self, x: Interval) -> Interval;
    /// The part of a range where it can have some values.
    fn inverse(&self, values: Interval, x: Interval) -> Interval;
    /// 1 if it is convex over a range, -1 if it is concave, and `None` if it is neither.
    fn curvature(&self, x: Interval) -> Option<f64>;
    /// See [`Properties::growth`].
    fn grows(&self, x: Growth) -> Option<Growth>;
    /// See [`Properties::write`].
    fn formula(&self, x: Expr) -> Expr;
    /// What its argument must satisfy.
    fn guard(&self) -> Option<Guard> {
        None
    }
    /// The power of its argument's unit that its value has, unless it has no unit.
    fn degree(&self) -> Option<f64> {
        None
    }
}

/// A lower bound on `sign * f(x) - slope * x` over a range. Where that is convex, it should be least near `guess`.
fn least(curve: &impl Curve, x: Interval, sign: f64, slope: f64, guess: f64) -> f64 {
    let at = |x: f64| curve.image(Interval::point(x)) * sign - Interval::point(x) * slope;
    let tilt = |x: f64| curve.slopes(Interval::point(x)) * sign - Interval::point(slope);
    let low = |it: Interval| if it.is_empty() { f64::NEG_INFINITY } else { it.lower };
    match curve.curvature(x) {
        None if !x.has_both_signs() => f64::NEG_INFINITY,
        None => {
            let halves = [Interval::new(x.lower, 0.0), Interval::new(0.0, x.upper)];
            halves
                .map(|half| least(curve, half, sign, slope, guess))
                .into_iter()
                .fold(f64::INFINITY, f64::min)
        }
        Some(curvature) if curvature == sign => {
            let point = x.nearest(guess);
            let (mut near, step) =
                (x, NEIGHBOURHOOD * if point == 0.0 { 1.0 } else { point.abs() });
            if x.contains(point - step) && low(-tilt(point - step)) >= 0.0 {
                near.lower = point - step;
            }
            if x.contains(point + step) && low(tilt(point + step)) >= 0.0 {
                near.upper = point + step;
            }
            low(at(point) + tilt(point) * (near - Interval::point(point)))
        }
        Some(_) if x.is_bounded() => low(at(x.lower)).min(low(at(x.upper))),
        // A concave function whose slope never turns against it is least at its finite end.
        Some(_) => match curve.slopes(x) * sign - Interval::point(slope) {
            tilts if tilts.lower >= 0.0 && x.lower.is_finite() => low(at(x.lower)),
            tilts if tilts.upper <= 0.0 && x.upper.is_finite() => low(at(x.upper)),
            _ => f64::NEG_INFINITY,
        },
    }
}

fn plane(curve: &impl Curve, x: Interval, side: Side, slope: f64, guess: f64) -> Option<Plane> {
    let (sign, has_pole) = (side.sign(), curve.guard().is_some() && x.has_both_signs());
    (slope.is_finite() && !has_pole).then_some(())?;
    Plane::new(sign, vec![-sign * slope], least(curve, x, sign, sign * slope, guess))
}

/// The chord between the ends of a range. Toward an infinite end it has the function's last slope.
fn secant(curve: &impl Curve, x: Interval, side: Side) -> Option<Plane> {
    let slope = match (x.lower.is_finite(), x.upper.is_finite()) {
        (true, true) => (curve.at(x.upper, 0) - curve.at(x.lower, 0)) / x.width(),
        (true, false) => curve.at(x.upper, 1),
        _ => curve.at(x.lower, 1),
    };
    let convex_end = if curve.curvature(Interval::point(x.upper)) == Some(side.sign()) {
        x.upper
    } else {
        x.lower
    };
    plane(curve, x, side, slope, convex_end).filter(|_| slope != 0.0)
}

/// The tangent at a point, moved off a vertical end. Around a point of inflection it is moved to where it is valid.
fn tangent(curve: &impl Curve, x: Interval, side: Side, point: f64) -> Option<Plane> {
    let mut point = x.nearest(point);
    match curve.curvature(x) {
        Some(curvature) if curvature != side.sign() => return None,
        Some(_) => {}
        None if curve.curvature(Interval::point(x.upper)) == Some(side.sign()) => {
            point = x.nearest(point.max(-x.lower / 2.0));
        }
        None => point = x.nearest(point.min(-x.upper / 2.0)),
    }
    if point == 0.0 && !curve.at(point, 1).is_finite() {
        point = (x.lower + x.upper) / 1024.0;
    }
    plane(curve, x, side, curve.at(point, 1), point).filter(|_| point.is_finite())
}

impl<C: Curve> Properties for C {
    fn value(&self, at: &[f64]) -> f64 {
        self.at(at[0], 0)
    }

    fn derivative(&self, at: &[f64], _: usize) -> f64 {
        self.at(at[0], 1)
    }

    fn second_derivative(&self, at: &[f64], _: usize, _: usize) -> f64 {
        self.at(at[0], 2)
    }

    fn domain(&self) -> Option<Domain> {
        self.guard().map(|guard| Domain { argument: 0, guard })
    }

    fn range(&self, arguments: &[Interval]) -> Interval {
        self.image(arguments[0])
    }

    fn preimage(&self, ranges: Ranges, _: usize) -> Interval {
        self.inverse(ranges.value, ranges.arguments[0])
    }

    fn slope_range(&self, arguments: &[Interval], _: usize) -> Interval {
        match self.guard().map_or(arguments[0], |guard| guard.range.intersection(arguments[0])) {
            x if self.guard().is_some() && x.has_both_signs() => Interval::ALL,
            // A root is vertical at zero.
            x => Some(self.slopes(x)).filter(|it| !it.is_empty()).unwrap_or(Interval::ALL),
        }
    }

    fn is_convex_on(&self, arguments: &[Interval], side: Side) -> bool {
        self.curvature(arguments[0]) == Some(side.sign())
    }

    fn envelope(&self, ranges: Ranges, side: Side) -> Vec<Option<Plane>> {
        let x = ranges.arguments[0];
        let secant = if self.is_convex_on(&[x], side) { None } else { secant(self, x, side) };
        let points = [x.lower, x.lower.midpoint(x.upper), x.upper];
        let tangents =
            points.map(|point| tangent(self, x, side, point).filter(|_| !point.is_nan()));
        tangents.into_iter().chain([secant]).collect()
    }

    fn tangent(&self, ranges: Ranges, side: Side, at: &[f64]) -> Option<Plane> {
        tangent(self, ranges.arguments[0], side, at[0])
    }

    fn growth(&self, arguments: &[Growth]) -> Option<Growth> {
        self.grows(arguments[0])
    }

    fn keeps_whole(&self) -> bool {
        self.degree().is_some_and(|degree| degree > 0.0 && degree.fract() == 0.0)
    }

    fn size(&self, arguments: &[f64]) -> f64 {
        self.degree().map_or(1.0, |degree| libm::pow(arguments[0], degree))
    }

    fn argument_size(&self, size: Option<f64>) -> Option<f64> {
        Some(libm::pow(size?, self.degree()?.recip()))
    }

    fn write(&self, mut arguments: Vec<Expr>) -> Expr {
        self.formula(arguments.remove(0))
    }
}
