//! Interval arithmetic, rounded outward: a result holds every value that the exact operation can give.

use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::rounding;

/// The real numbers from `lower` to `upper`. Either end may be infinite, and crossed ends make it empty.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    /// No member is less.
    pub lower: f64,
    /// No member is greater.
    pub upper: f64,
}

impl Interval {
    /// Every number.
    pub const ALL: Self = Self::new(f64::NEG_INFINITY, f64::INFINITY);
    /// No number. An operation on it gives it again.
    pub const EMPTY: Self = Self::new(f64::INFINITY, f64::NEG_INFINITY);

    /// The interval with these ends.
    pub const fn new(lower: f64, upper: f64) -> Self {
        Self { lower, upper }
    }

    /// The interval of one number.
    pub const fn point(value: f64) -> Self {
        Self::new(value, value)
    }

    /// Whether it has no member.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.lower > self.upper
    }

    /// Whether a number is a member.
    #[inline]
    pub fn contains(self, value: f64) -> bool {
        self.lower <= value && value <= self.upper
    }

    /// The greatest absolute value of a member.
    #[inline]
    pub fn magnitude(self) -> f64 {
        self.lower.abs().max(self.upper.abs())
    }

    /// The members of both.
    #[must_use]
    pub fn intersection(self, other: Self) -> Self {
        Self::new(self.lower.max(other.lower), self.upper.min(other.upper))
    }

    /// The part of this interval inside another, or else the other's nearest end.
    #[must_use]
    pub fn within(self, other: Self) -> Self {
        let [lower, upper] =
            [self.lower, self.upper].map(|end| end.max(other.lower).min(other.upper));
        Self::new(lower, upper)
    }

    /// The whole power of each member. Unlike a repeated product, an even power is never negative.
    #[must_use]
    pub fn power(self, exponent: usize) -> Self {
        if self.is_empty() {
            return Self::EMPTY;
        }
        let raise = |end| (0..exponent).fold(Self::point(1.0), |power, _| power * Self::point(end));
        let (a, b) = (raise(self.lower), raise(self.upper));
        let through_zero = exponent > 0 && exponent.is_multiple_of(2) && self.contains(0.0);
        Self::new(if through_zero { 0.0 } else { a.lower.min(b.lower) }, a.upper.max(b.upper))
    }

    /// The least interval that holds an operation's results at the four pairs of ends.
    #[inline]
    fn corners(self, other: Self, operation: impl Fn(f64, f64) -> [f64; 2]) -> Self {
        let mut hull = Self::EMPTY;
        for a in [self.lower, self.upper] {
            for b in [other.lower, other.upper] {
                let [lower, upper] = operation(a, b);
                hull = Self::new(hull.lower.min(lower), hull.upper.max(upper));
            }
        }
        hull
    }
}

impl Neg for Interval {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self::new(-self.upper, -self.lower)
    }
}

impl Add for Interval {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::EMPTY;
        }
        let ([lower, _], [_, upper]) =
            (rounding::sum(self.lower, other.lower), rounding::sum(self.upper, other.upper));
        Self::new(lower, upper)
    }
}

impl Sub for Interval {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Interval {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::EMPTY;
        }
        self.corners(other, rounding::product)
    }
}

/// The quotients by every member but zero.
impl Div for Interval {
    type Output = Self;
    fn div(self, divisor: Self) -> Self {
        if self.is_empty() || divisor.is_empty() || divisor == Self::point(0.0) {
            Self::EMPTY
        } else if divisor.lower >= 0.0 {
            self.corners(Self::new(divisor.lower.abs(), divisor.upper), rounding::quotient)
        } else if divisor.upper <= 0.0 {
            -(self / -divisor)
        } else if self == Self::point(0.0) {
            self
        } else {
            Self::ALL
        }
    }
}
