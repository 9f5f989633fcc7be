//! Sums of products in twice the working precision, with a bound on what is still lost (Ogita, Rump
//! and Oishi, 2005).

use crate::Interval;
use crate::rounding::{UNDERFLOW, two_sum};

/// A running sum of products. The default is 0.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sum {
    rounded: f64,
    /// The rounding errors of `rounded`, added up with rounding of their own.
    errors: f64,
    /// The sum of the absolute values that `errors` has taken or been given. Each addition to it loses
    /// at most half a unit in the last place of one of those.
    error_scale: f64,
}

impl From<f64> for Sum {
    #[inline]
    fn from(value: f64) -> Self {
        Self { rounded: value, ..Self::default() }
    }
}

impl Sum {
    /// Adds `a * b`.
    #[inline]
    pub fn add_product(&mut self, a: f64, b: f64) {
        let product = a * b;
        let (rounded, error) = two_sum(self.rounded, product);
        let error = error + a.mul_add(b, -product);
        self.rounded = rounded;
        self.errors += error;
        self.error_scale += error.abs() + self.errors.abs();
        if product.abs() < UNDERFLOW && a != 0.0 && b != 0.0 {
            self.error_scale += UNDERFLOW;
        }
    }

    /// Adds a number.
    #[inline]
    pub fn add(&mut self, term: f64) {
        self.add_product(term, 1.0);
    }

    /// An interval that holds the exact sum. It is one number if no step was rounded, and every number
    /// if a step was not finite.
    #[inline]
    pub fn enclosure(self) -> Interval {
        if !(self.rounded + self.error_scale).is_finite() {
            Interval::ALL
        } else if self.error_scale == 0.0 {
            Interval::point(self.rounded)
        } else {
            // Four times the bound leaves room for the rounding of this line and the next.
            let radius = 2.0 * f64::EPSILON * self.error_scale + f64::MIN_POSITIVE;
            Interval::point(self.rounded)
                + Interval::new(self.errors - radius, self.errors + radius)
        }
    }
}
