//! The radio link.

use crate::{Invalid, require};

/// The constants of the uplink. Powers are in the unit for which the gains are given.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Link {
    /// Bandwidth over data rate. Default: 128.
    pub processing_gain: f64,
    /// The least SINR of an admitted user, as a ratio. Default: 5.
    pub sinr: f64,
    /// The least power of an admitted user. Default: 1.
    pub min_power: f64,
    /// The greatest power. Default: 10.
    pub max_power: f64,
}

impl Default for Link {
    fn default() -> Self {
        Self { processing_gain: 128.0, sinr: 5.0, min_power: 1.0, max_power: 10.0 }
    }
}

impl Link {
    /// The thesis's `K'`: how many equally loud users one user can bear.
    #[doc(hidden)]
    #[inline]
    pub fn tolerated(&self) -> f64 {
        self.processing_gain / self.sinr
    }

    pub(crate) fn validate(&self) -> Result<(), Invalid> {
        let Self { processing_gain, sinr, min_power, max_power } = *self;
        for (name, value) in
            [("processing gain", processing_gain), ("SINR", sinr), ("maximum power", max_power)]
        {
            require!(
                (1e-12..=1e12).contains(&value),
                "the {name} is {value:?}; it must be from 1e-12 to 1e12"
            );
        }
        require!(
            self.tolerated() >= 1e-3,
            "an SINR of {sinr} is over 1,000 times the processing gain of {processing_gain}"
        );
        require!(
            (0.0..=max_power).contains(&min_power),
            "the minimum power is {min_power:?}; it must be from 0 to the maximum power, {max_power}"
        );
        Ok(())
    }
}
