//! A zone is a range for each load and for the ratio of every two. The search branches by splitting one.

/// Bounds on every load and on the ratio of every two.
///
/// The noise is one more load, the last, whose value is 1. So a load's own bounds are those on its
/// ratio to the noise. Where there is little noise only the ratios matter, and a zone can be long
/// in scale and narrow in direction, as no box can.
#[derive(Clone, Debug)]
pub struct Zone {
    size: usize,
    /// The least of each ratio. No chain of ratios implies a greater one.
    least: Box<[f64]>,
}

impl Zone {
    /// The box between two positive points.
    pub fn new(lower: &[f64], upper: &[f64]) -> Self {
        let size = lower.len() + 1;
        let side = |bounds: &[f64], load: usize| bounds.get(load).copied().unwrap_or(1.0);
        let least = |at: usize| match (at / size, at % size) {
            (numerator, denominator) if numerator == denominator => 1.0,
            (numerator, denominator) => side(lower, numerator) / side(upper, denominator),
        };
        Self { size, least: (0..size * size).map(least).collect() }
    }

    /// The index of the noise, which is also the number of loads.
    pub fn noise(&self) -> usize {
        self.size - 1
    }

    /// The least value of `numerator / denominator`.
    pub fn least(&self, numerator: usize, denominator: usize) -> f64 {
        self.least[numerator * self.size + denominator]
    }

    /// The greatest value of `numerator / denominator`.
    pub fn most(&self, numerator: usize, denominator: usize) -> f64 {
        1.0 / self.least(denominator, numerator)
    }

    /// The geometric mean of the bounds on `numerator / denominator`.
    pub fn middle(&self, numerator: usize, denominator: usize) -> f64 {
        (self.least(numerator, denominator) / self.least(denominator, numerator)).sqrt()
    }

    /// The greatest value of a ratio over its least.
    pub fn width(&self, numerator: usize, denominator: usize) -> f64 {
        self.most(numerator, denominator) / self.least(numerator, denominator)
    }

    /// Keeps the part where `numerator / denominator >= value`, and tells whether there is any.
    #[must_use]
    pub fn raise(&mut self, numerator: usize, denominator: usize, value: f64) -> bool {
        let most = self.most(numerator, denominator);
        if value > most * super::OUTWARD {
            return false;
        }
        let value = value.min(most);
        if value > self.least(numerator, denominator) {
            for from in 0..self.size {
                let reach = self.least(from, numerator) * value;
                for to in (0..self.size).filter(|&to| to != from) {
                    let implied = reach * self.least(denominator, to);
                    let least = &mut self.least[from * self.size + to];
                    *least = least.max(implied);
                }
            }
        }
        true
    }

    /// The bytes that it holds on the heap.
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.least)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bound_on_a_ratio_carries_over_to_the_loads() {
        let mut zone = Zone::new(&[1.0, 2.0], &[8.0, 8.0]);
        assert!(zone.raise(0, 1, 2.0));
        assert_eq!((zone.least(0, 2), zone.most(1, 2), zone.most(0, 1)), (4.0, 4.0, 4.0));
        assert!(!zone.raise(1, 2, 4.1));
    }
}
