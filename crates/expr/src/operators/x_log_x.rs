//! `x log(x)`, which is convex and nears 0 with `x`. As a product it would have no bound there.

use std::f64::consts::E;

use fracopt_model::Expr;
use fracopt_numerics::Interval;

use super::Operator;
use super::curve::Curve;
use crate::{Growth, Guard};

pub struct XLogX;

impl Curve for XLogX {
    fn at(&self, x: f64, order: u8) -> f64 {
        match order {
            _ if x <= 0.0 => f64::NAN,
            0 => x * libm::log(x),
            1 => libm::log(x) + 1.0,
            _ => x.recip(),
        }
    }

    fn image(&self, x: Interval) -> Interval {
        let x = x.intersection(Interval::NONNEGATIVE);
        if x.is_empty() {
            return x;
        }
        let at = |x: f64| {
            if x == 0.0 {
                Interval::point(0.0)
            } else {
                Interval::point(x).ln() * Interval::point(x)
            }
        };
        // It is least at 1 / e, where it is -1 / e.
        let turn = Interval::point(-1.0).exp();
        at(x.lower).hull(at(x.upper)).hull(if x.intersection(turn).is_empty() {
            Interval::EMPTY
        } else {
            -turn
        })
    }

    fn slopes(&self, x: Interval) -> Interval {
        x.ln() + Interval::point(1.0)
    }

    /// It is positive only past 1, and past 3 it is greater than `x`.
    fn inverse(&self, values: Interval, _: Interval) -> Interval {
        Interval::new(
            f64::from(values.lower > 0.0),
            if values.upper <= 0.0 { 1.0 } else { values.upper.max(E.ceil()) },
        )
    }

    fn curvature(&self, _: Interval) -> Option<f64> {
        Some(1.0)
    }

    fn grows(&self, x: Growth) -> Option<Growth> {
        x * Operator::Log.growth(&[x])?
    }

    fn formula(&self, x: Expr) -> Expr {
        &x * fracopt_model::log(&x)
    }

    fn guard(&self) -> Option<Guard> {
        Operator::Log.domain().map(|domain| domain.guard)
    }
}
