//! Powers with a constant exponent, which include roots and reciprocals.
//!
//! A whole exponent takes any base, and another takes none below zero. A negative one does not take zero.

use fracopt_model::Expr;
use fracopt_numerics::Interval;

use super::abs::either_sign;
use super::curve::Curve;
use crate::{Growth, Guard};

/// A power is known by its exponent.
pub type Exponent = f64;

fn is_whole(exponent: Exponent) -> bool {
    exponent.fract() == 0.0
}

fn is_odd(exponent: Exponent) -> bool {
    (exponent % 2.0).abs() == 1.0
}

fn raised(x: f64, exponent: Exponent) -> f64 {
    match exponent {
        0.0 => 1.0,
        0.5 => x.sqrt(),
        1.0 => x,
        2.0 => x * x,
        -1.0 => x.recip(),
        _ => libm::pow(x, exponent),
    }
}

impl Curve for Exponent {
    fn at(&self, x: f64, order: u8) -> f64 {
        match order {
            _ if x == 0.0 && *self < 0.0 => f64::NAN,
            0 => raised(x, *self),
            1 => self * raised(x, self - 1.0),
            _ => self * (self - 1.0) * raised(x, self - 2.0),
        }
    }

    fn image(&self, x: Interval) -> Interval {
        match *self {
            exponent if !is_whole(exponent) || x.lower >= 0.0 => x.powf(exponent),
            exponent if is_odd(exponent) => x.powf(exponent).hull(-(-x).powf(exponent)),
            exponent => x.abs().powf(exponent),
        }
    }

    fn slopes(&self, x: Interval) -> Interval {
        let Interval { lower, upper } = Interval::point(*self) - Interval::point(1.0);
        if lower == upper {
            lower.image(x) * *self
        } else {
            x.powf(lower).hull(x.powf(upper)) * *self
        }
    }

    fn inverse(&self, values: Interval, x: Interval) -> Interval {
        match *self {
            exponent if is_odd(exponent) => {
                let (positive, negative) = (values.root(exponent), -(-values).root(exponent));
                let within = x.intersection(positive).hull(x.intersection(negative));
                if within.is_empty() { positive.hull(negative) } else { within }
            }
            exponent if is_whole(exponent) => either_sign(values.root(exponent), x),
            exponent => values.root(exponent),
        }
    }

    fn curvature(&self, x: Interval) -> Option<f64> {
        match *self {
            exponent if x.lower >= 0.0 || !is_whole(exponent) => {
                Some((exponent * (exponent - 1.0)).signum())
            }
            exponent if x.upper <= 0.0 => Some(if is_odd(exponent) { -1.0 } else { 1.0 }),
            exponent => (exponent > 0.0 && !is_odd(exponent)).then_some(1.0),
        }
    }

    fn grows(&self, x: Growth) -> Option<Growth> {
        x.raised(*self, self.image(x.coefficient))
    }

    fn formula(&self, x: Expr) -> Expr {
        x.powf(*self)
    }

    fn guard(&self) -> Option<Guard> {
        let range = if is_whole(*self) { Interval::ALL } else { Interval::NONNEGATIVE };
        (*self < 0.0 || !is_whole(*self)).then_some(Guard { range, excludes_zero: *self < 0.0 })
    }

    fn degree(&self) -> Option<f64> {
        Some(*self)
    }
}
