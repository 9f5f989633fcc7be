//! How an expression behaves at the far end of a path.

use std::cmp::Ordering;
use std::ops::{Add, Mul};

use fracopt_numerics::Interval;

/// A function of `t` that is `(c + o(1)) t^order log(t)^log_order` as `t` grows, for some `c` in `coefficient`.
///
/// An infinite order stands for exponential growth or decay, of which only the sign is known.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Growth {
    /// The factor of the leading term. If it may be zero, the function may be of any lower order.
    pub coefficient: Interval,
    /// The power of `t`.
    pub order: f64,
    /// The power of `log(t)`.
    pub log_order: f64,
}

impl Growth {
    /// The function that is zero all the way.
    pub const ZERO: Self = Self::new(Interval::point(0.0), f64::NEG_INFINITY);

    /// A multiple of a power of `t`.
    pub const fn new(coefficient: Interval, order: f64) -> Self {
        Self { coefficient, order, log_order: 0.0 }
    }

    /// A multiple of a power of `t` that may be zero.
    pub fn term(coefficient: f64, order: f64) -> Self {
        if coefficient == 0.0 { Self::ZERO } else { Self::new(Interval::point(coefficient), order) }
    }

    fn compare(self, other: Self) -> Option<Ordering> {
        (self.order, self.log_order).partial_cmp(&(other.order, other.log_order))
    }

    /// The sign that it has in the end, if that is known and is not zero.
    pub fn sign(self) -> Option<f64> {
        (!self.coefficient.contains(0.0)).then(|| self.coefficient.lower.signum())
    }

    /// An interval that holds its limit. Both ends are infinite alike if it grows past every number.
    pub fn limit(self) -> Option<Interval> {
        match self.compare(Self::term(1.0, 0.0))? {
            Ordering::Less => Some(Interval::point(0.0)),
            Ordering::Equal => Some(self.coefficient),
            Ordering::Greater => Some(Interval::point(self.sign()? * f64::INFINITY)),
        }
    }

    /// A power of it, given the same power of its coefficient.
    pub(crate) fn raised(self, exponent: f64, coefficient: Interval) -> Option<Self> {
        (!coefficient.is_empty() && coefficient.is_bounded()).then_some(Self {
            coefficient,
            order: self.order * exponent,
            log_order: self.log_order * exponent,
        })
    }
}

impl Add for Growth {
    type Output = Option<Self>;
    fn add(self, other: Self) -> Option<Self> {
        match self.compare(other)? {
            _ if other == Self::ZERO => Some(self),
            _ if self == Self::ZERO => Some(other),
            Ordering::Greater => Some(self),
            Ordering::Less => Some(other),
            Ordering::Equal if self.order.is_infinite() && self.sign() != other.sign() => None,
            Ordering::Equal => {
                Some(Self { coefficient: self.coefficient + other.coefficient, ..self })
            }
        }
    }
}

impl Mul for Growth {
    type Output = Option<Self>;
    fn mul(self, other: Self) -> Option<Self> {
        if self == Self::ZERO || other == Self::ZERO {
            return Some(Self::ZERO);
        }
        let (order, log_order) = (self.order + other.order, self.log_order + other.log_order);
        let log_order = if order.is_finite() { log_order } else { 0.0 };
        (!order.is_nan()).then_some(Self {
            coefficient: self.coefficient * other.coefficient,
            order,
            log_order,
        })
    }
}
