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

    /// Zero and all above it.
    pub const NONNEGATIVE: Self = Self::new(0.0, f64::INFINITY);

    /// The numbers from this one up.
    pub const fn at_least(lower: f64) -> Self {
        Self::new(lower, f64::INFINITY)
    }

    /// The numbers up to this one.
    pub const fn at_most(upper: f64) -> Self {
        Self::new(f64::NEG_INFINITY, upper)
    }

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

    /// The distance between its ends.
    #[inline]
    pub fn width(self) -> f64 {
        self.upper - self.lower
    }

    /// Whether both ends are finite.
    #[inline]
    pub fn is_bounded(self) -> bool {
        self.lower.is_finite() && self.upper.is_finite()
    }

    /// Whether every member of another interval is a member.
    #[inline]
    pub fn encloses(self, other: Self) -> bool {
        self.lower <= other.lower && other.upper <= self.upper
    }

    /// Whether it has both negative and positive members.
    #[inline]
    pub fn has_both_signs(self) -> bool {
        self.lower < 0.0 && self.upper > 0.0
    }

    /// The member that is nearest to a number.
    #[inline]
    pub fn nearest(self, value: f64) -> f64 {
        value.max(self.lower).min(self.upper)
    }

    /// The absolute values of its members.
    #[must_use]
    pub fn abs(self) -> Self {
        if self.is_empty() { self } else { Self::new(self.nearest(0.0).abs(), self.magnitude()) }
    }

    /// The least interval that holds both.
    #[must_use]
    pub fn hull(self, other: Self) -> Self {
        match (self.is_empty(), other.is_empty()) {
            (true, _) => other,
            (_, true) => self,
            _ => Self::new(self.lower.min(other.lower), self.upper.max(other.upper)),
        }
    }

    /// The members of both.
    #[must_use]
    pub fn intersection(self, other: Self) -> Self {
        Self::new(self.lower.max(other.lower), self.upper.min(other.upper))
    }

    /// The part of this interval inside another, or else the other's nearest end.
    #[must_use]
    pub fn within(self, other: Self) -> Self {
        Self::new(other.nearest(self.lower), other.nearest(self.upper))
    }

    /// An interval that holds this one, with no finite end beyond `far` in size. Solvers misread such ends.
    #[must_use]
    #[inline]
    pub fn weakened_past(self, far: f64) -> Self {
        Self::new(
            if self.lower > -far { self.lower.min(far) } else { f64::NEG_INFINITY },
            if self.upper < far { self.upper.max(-far) } else { f64::INFINITY },
        )
    }

    /// The whole power of each member. Unlike a repeated product, an even power is never negative.
    #[must_use]
    pub fn power(self, exponent: usize) -> Self {
        if self.is_empty() {
            return Self::EMPTY;
        }
        let raise = |end| (0..exponent).fold(Self::point(1.0), |power, _| power * end);
        let (a, b) = (raise(self.lower), raise(self.upper));
        let through_zero = exponent > 0 && exponent.is_multiple_of(2) && self.contains(0.0);
        Self::new(if through_zero { 0.0 } else { a.lower.min(b.lower) }, a.upper.max(b.upper))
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
        let ends = |[a, b]: [f64; 2], [c, d]: [f64; 2]| {
            Self::new(rounding::product(a, b)[0], rounding::product(c, d)[1])
        };
        let (a, b) = if other.has_both_signs() { (other, self) } else { (self, other) };
        if b.has_both_signs() {
            return ends([a.lower, b.upper], [a.upper, b.upper])
                .hull(ends([a.upper, b.lower], [a.lower, b.lower]));
        }
        let (a, b) = if b.lower < 0.0 { (-a, -b) } else { (a, b) };
        ends(
            [a.lower, if a.lower < 0.0 { b.upper } else { b.lower }],
            [a.upper, if a.upper < 0.0 { b.lower } else { b.upper }],
        )
    }
}

impl Mul<f64> for Interval {
    type Output = Self;
    #[inline]
    fn mul(self, factor: f64) -> Self {
        if factor == 1.0 || self.is_empty() {
            return self;
        }
        let Self { lower, upper } = if factor < 0.0 { -self } else { self };
        let factor = factor.abs();
        Self::new(rounding::product(lower, factor)[0], rounding::product(upper, factor)[1])
    }
}

/// The quotients by every member but zero.
impl Div for Interval {
    type Output = Self;
    fn div(self, divisor: Self) -> Self {
        if self.is_empty() || divisor.is_empty() || divisor == Self::point(0.0) {
            Self::EMPTY
        } else if divisor.lower >= 0.0 {
            let (least, most) = (divisor.lower.abs(), divisor.upper);
            Self::new(
                rounding::quotient(self.lower, if self.lower < 0.0 { least } else { most })[0],
                rounding::quotient(self.upper, if self.upper < 0.0 { most } else { least })[1],
            )
        } else if divisor.upper <= 0.0 {
            -(self / -divisor)
        } else if self == Self::point(0.0) {
            self
        } else {
            Self::ALL
        }
    }
}
