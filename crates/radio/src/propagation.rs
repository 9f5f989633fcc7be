//! Path gains from distances: (3.24), (3.25) and (4.1) to (4.3).

use crate::{Invalid, require};

/// A path-gain law with two slopes and log-normal shadowing. Distances are in metres.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Law {
    /// The gain at the reference distance. Default: 10.
    pub reference_gain: f64,
    /// Default: 1,000.
    pub reference_distance: f64,
    /// Where the slope changes. Default: 100.
    pub breakpoint: f64,
    /// The exponent up to the breakpoint. Default: 2.
    pub near_exponent: f64,
    /// The exponent past it. Default: 4.
    pub far_exponent: f64,
    /// A user who is nearer counts as this far. Default: 1.
    pub min_distance: f64,
    /// The variance of the shadowing, in dB squared. Default: 0.
    pub shadowing_variance: f64,
    /// Whether the near slope meets the far one at the breakpoint. Default: no, as in the thesis,
    /// where the gain jumps up by 20 dB there.
    pub continuous: bool,
}

impl Default for Law {
    fn default() -> Self {
        Self {
            reference_gain: 10.0,
            reference_distance: 1000.0,
            breakpoint: 100.0,
            near_exponent: 2.0,
            far_exponent: 4.0,
            min_distance: 1.0,
            shadowing_variance: 0.0,
            continuous: false,
        }
    }
}

impl Law {
    /// The gain at a distance, before shadowing.
    pub fn median_gain(&self, distance: f64) -> f64 {
        let distance = distance.max(self.min_distance);
        let slope = |distance: f64, exponent: f64| {
            self.reference_gain * libm::pow(self.reference_distance / distance, exponent)
        };
        if distance > self.breakpoint {
            slope(distance, self.far_exponent)
        } else if self.continuous {
            slope(self.breakpoint, self.far_exponent)
                * libm::pow(self.breakpoint / distance, self.near_exponent)
        } else {
            slope(distance, self.near_exponent)
        }
    }

    pub(crate) fn validate(&self) -> Result<(), Invalid> {
        for (name, value) in [
            ("reference gain", self.reference_gain),
            ("reference distance", self.reference_distance),
            ("minimum distance", self.min_distance),
        ] {
            require!(
                value > 0.0 && value.is_finite(),
                "the {name} is {value:?}; it must be above 0"
            );
        }
        for (name, value) in [
            ("breakpoint", self.breakpoint),
            ("near exponent", self.near_exponent),
            ("far exponent", self.far_exponent),
            ("shadowing variance", self.shadowing_variance),
        ] {
            require!(
                value >= 0.0 && value.is_finite(),
                "the {name} is {value:?}; it must be 0 or more"
            );
        }
        Ok(())
    }
}

/// A law for each kind of receiver. The default is the thesis's, with shadowing variances of 8, 4
/// and 1 dB squared.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Laws {
    /// To the base.
    pub base: Law,
    /// To a candidate site.
    pub candidate: Law,
    /// To a femtocell.
    pub femtocell: Law,
}

impl Default for Laws {
    fn default() -> Self {
        let [base, candidate, femtocell] =
            [8.0, 4.0, 1.0].map(|shadowing_variance| Law { shadowing_variance, ..Law::default() });
        Self { base, candidate, femtocell }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn near(found: f64, expected: f64) {
        assert!((found / expected - 1.0).abs() < 1e-6, "{found} for {expected}");
    }

    #[test]
    fn the_printed_law_jumps_by_20_db_and_the_continuous_one_does_not() {
        let printed = Law::default();
        let continuous = Law { continuous: true, ..printed };
        for (distance, as_printed, joined) in [
            (1000.0, 10.0, 10.0),
            (100.000_001, 1e5, 1e5),
            (100.0, 1e3, 1e5),
            (10.0, 1e5, 1e7),
            (0.0, 1e7, 1e9),
        ] {
            near(printed.median_gain(distance), as_printed);
            near(continuous.median_gain(distance), joined);
        }
    }
}
