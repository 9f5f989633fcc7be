//! Interval arithmetic, from which every big-M comes.

use std::ops::{Add, Mul};

/// The numbers from `lower` to `upper`. Either may be infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
#[expect(missing_docs, reason = "the line above names the fields")]
pub struct Interval {
    pub lower: f64,
    pub upper: f64,
}

#[expect(missing_docs, reason = "the names are those of arithmetic")]
impl Interval {
    pub fn new(lower: f64, upper: f64) -> Self {
        Self { lower, upper }
    }

    pub fn point(value: f64) -> Self {
        Self::new(value, value)
    }

    /// The part of this interval inside another, or else the other's nearest end.
    pub fn within(self, other: Self) -> Self {
        let [lower, upper] =
            [self.lower, self.upper].map(|end| end.max(other.lower).min(other.upper));
        Self::new(lower, upper)
    }

    pub fn power(self, exponent: usize) -> Self {
        let [a, b] = [self.lower, self.upper].map(|end| end.powi(exponent as i32));
        let through_zero = exponent.is_multiple_of(2) && self.lower < 0.0 && self.upper > 0.0;
        Self::new(if through_zero { 0.0 } else { a.min(b) }, a.max(b))
    }

    /// `numerator / x` over an interval that does not hold zero.
    pub fn dividing(self, numerator: f64) -> Self {
        let [a, b] = [numerator / self.lower, numerator / self.upper];
        Self::new(a.min(b), a.max(b))
    }
}

impl Add for Interval {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::new(self.lower + other.lower, self.upper + other.upper)
    }
}

impl Mul for Interval {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        // An infinite end is never reached, so zero times it is zero.
        let times = |a: f64, b: f64| if a == 0.0 || b == 0.0 { 0.0 } else { a * b };
        let corners =
            [self.lower, self.upper].map(|a| [other.lower, other.upper].map(|b| times(a, b)));
        let corners = corners.as_flattened().iter().copied();
        Self::new(
            corners.clone().fold(f64::INFINITY, f64::min),
            corners.fold(f64::NEG_INFINITY, f64::max),
        )
    }
}
