//! The natural logarithm, which is concave and rising, and has no value at zero or below.

use fracopt_model::Expr;
use fracopt_numerics::Interval;

use super::curve::Curve;
use crate::{Growth, Guard};

pub struct Log;

impl Curve for Log {
    fn at(&self, x: f64, order: u8) -> f64 {
        match order {
            _ if x <= 0.0 => f64::NAN,
            0 => libm::log(x),
            1 => x.recip(),
            _ => -(x * x).recip(),
        }
    }

    fn image(&self, x: Interval) -> Interval {
        x.ln()
    }

    fn slopes(&self, x: Interval) -> Interval {
        x.powf(-1.0)
    }

    fn inverse(&self, values: Interval, _: Interval) -> Interval {
        values.exp()
    }

    fn curvature(&self, _: Interval) -> Option<f64> {
        Some(-1.0)
    }

    fn grows(&self, x: Growth) -> Option<Growth> {
        match (x.sign()?, x.order, x.log_order) {
            (1.0, 0.0, 0.0) => Some(Growth::new(x.coefficient.ln(), 0.0)),
            (1.0, order, _) if order.is_normal() => {
                Some(Growth { log_order: 1.0, ..Growth::term(order, 0.0) })
            }
            _ => None,
        }
    }

    fn formula(&self, x: Expr) -> Expr {
        fracopt_model::log(x)
    }

    fn guard(&self) -> Option<Guard> {
        Some(Guard { range: Interval::NONNEGATIVE, excludes_zero: true })
    }
}
