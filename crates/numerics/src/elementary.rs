//! Exponentials, logarithms and real powers of intervals.
//!
//! `libm` gives the same digits on every machine, and is off by less than one unit in the last place. Its
//! results are widened by two, except at the points where they are exact.

use crate::Interval;

fn widened(value: f64) -> Interval {
    Interval::new(value.next_down().next_down(), value.next_up().next_up())
}

impl Interval {
    /// The image under a rising function, given by its enclosures.
    fn rising(self, function: impl Fn(f64) -> Self) -> Self {
        if self.is_empty() {
            return Self::EMPTY;
        }
        Self::new(function(self.lower).lower, function(self.upper).upper)
    }

    /// The exponential of each member.
    #[must_use]
    pub fn exp(self) -> Self {
        let of = |x: f64| if x == 0.0 { Self::point(1.0) } else { widened(libm::exp(x)) };
        self.rising(of).intersection(Self::NONNEGATIVE)
    }

    /// The natural logarithm of each positive member.
    #[must_use]
    pub fn ln(self) -> Self {
        let of = |x: f64| if x == 1.0 { Self::point(0.0) } else { widened(libm::log(x)) };
        if self.upper <= 0.0 {
            Self::EMPTY
        } else {
            self.intersection(Self::NONNEGATIVE).rising(of)
        }
    }

    /// A real power of each member that is not negative. Zero has no negative power.
    #[must_use]
    pub fn powf(self, exponent: f64) -> Self {
        if exponent < 0.0 {
            return Self::point(1.0) / self.powf(-exponent);
        }
        if exponent == 1.0 {
            return self.intersection(Self::NONNEGATIVE);
        }
        let of = |x: f64| match exponent {
            _ if exponent.fract() == 0.0 && exponent <= 8.0 => {
                Self::point(x).power(exponent as usize)
            }
            _ if x == 0.0 || x == 1.0 || x.is_infinite() => Self::point(x),
            0.5 if Self::point(x.sqrt()).power(2) == Self::point(x) => Self::point(x.sqrt()),
            0.5 => widened(x.sqrt()),
            _ => widened(libm::pow(x, exponent)).intersection(Self::NONNEGATIVE),
        };
        self.intersection(Self::NONNEGATIVE).rising(of)
    }

    /// The numbers, none of them negative, whose power is a member.
    #[must_use]
    pub fn root(self, exponent: f64) -> Self {
        if exponent < 0.0 {
            return (Self::point(1.0) / self.intersection(Self::NONNEGATIVE)).root(-exponent);
        }
        // The exponent's reciprocal is rounded, and a power moves one way with its exponent.
        let Self { lower, upper } = Self::point(1.0) / Self::point(exponent);
        if lower == upper { self.powf(lower) } else { self.powf(lower).hull(self.powf(upper)) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exact_values_stay_exact_and_domains_are_kept() {
        let range = Interval::new;
        assert_eq!(range(-4.0, 9.0).powf(0.5), range(0.0, 3.0));
        assert_eq!(range(0.0, 4.0).powf(-1.0), Interval::at_least(0.25));
        assert_eq!(range(4.0, 16.0).root(-2.0), range(0.25, 0.5));
        assert_eq!(range(-1.0, 1.0).ln(), Interval::at_most(0.0));
        assert_eq!(Interval::at_most(0.0).exp(), range(0.0, 1.0));
        assert!(range(-1.0, 0.0).ln().is_empty() && range(-1.0, 0.0).powf(-0.5).is_empty());
        assert!(Interval::point(1e3).exp().lower.is_finite());
    }
}
