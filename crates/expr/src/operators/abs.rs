//! The absolute value, which is convex, with a kink at zero.

use fracopt_model::Expr;
use fracopt_numerics::Interval;

use super::curve::Curve;
use crate::Growth;

pub struct Abs;

/// The part of a range whose absolute values are among some that are not negative.
pub fn either_sign(magnitudes: Interval, x: Interval) -> Interval {
    let nearest = if x.lower + x.upper < 0.0 { -magnitudes } else { magnitudes };
    let within = x.intersection(magnitudes).hull(x.intersection(-magnitudes));
    // The caller tells a miss by rounding from a real one.
    if within.is_empty() { nearest } else { within }
}

impl Curve for Abs {
    fn at(&self, x: f64, order: u8) -> f64 {
        match order {
            0 => x.abs(),
            1 => self.slopes(Interval::point(x)).upper,
            _ => 0.0,
        }
    }

    fn image(&self, x: Interval) -> Interval {
        x.abs()
    }

    fn slopes(&self, x: Interval) -> Interval {
        match x {
            Interval { lower: 0.0.., .. } => Interval::point(1.0),
            Interval { upper: ..=0.0, .. } => Interval::point(-1.0),
            _ => Interval::new(-1.0, 1.0),
        }
    }

    fn inverse(&self, values: Interval, x: Interval) -> Interval {
        either_sign(values.intersection(Interval::NONNEGATIVE), x)
    }

    fn curvature(&self, _: Interval) -> Option<f64> {
        Some(1.0)
    }

    fn grows(&self, x: Growth) -> Option<Growth> {
        x.raised(1.0, x.coefficient.abs())
    }

    fn formula(&self, x: Expr) -> Expr {
        fracopt_model::abs(x)
    }

    fn degree(&self) -> Option<f64> {
        Some(1.0)
    }
}
