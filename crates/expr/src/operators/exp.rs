//! The exponential, which is convex and rising.

use fracopt_model::Expr;
use fracopt_numerics::Interval;

use super::curve::Curve;
use crate::Growth;

pub struct Exp;

impl Curve for Exp {
    fn at(&self, x: f64, _: u8) -> f64 {
        libm::exp(x)
    }

    fn image(&self, x: Interval) -> Interval {
        x.exp()
    }

    fn slopes(&self, x: Interval) -> Interval {
        x.exp()
    }

    fn inverse(&self, values: Interval, _: Interval) -> Interval {
        values.ln()
    }

    fn curvature(&self, _: Interval) -> Option<f64> {
        Some(1.0)
    }

    fn grows(&self, x: Growth) -> Option<Growth> {
        match x.limit()? {
            limit if limit.is_bounded() => Some(Growth::new(limit.exp(), 0.0)),
            limit => (x.order > 0.0).then(|| Growth::term(1.0, limit.lower)),
        }
    }

    fn formula(&self, x: Expr) -> Expr {
        fracopt_model::exp(x)
    }
}
