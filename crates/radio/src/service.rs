//! What one user asks of the link, and what serving it is worth.

use crate::Link;

/// The range of an SINR, a processing gain, and a weight other than 0.
const RANGE: std::ops::RangeInclusive<f64> = 1e-12..=1e12;

/// A user's own target, rate and worth.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Service {
    /// Its least SINR, as a ratio. Default: the [`Link`]'s.
    pub sinr: Option<f64>,
    /// Bandwidth over its data rate. Default: the [`Link`]'s.
    pub processing_gain: Option<f64>,
    /// The worth of each of its connections. Default: 1.
    pub weight: f64,
}

impl Default for Service {
    fn default() -> Self {
        Self { sinr: None, processing_gain: None, weight: 1.0 }
    }
}

impl Service {
    /// The link as this user sees it.
    #[doc(hidden)]
    #[inline]
    pub fn on(&self, link: Link) -> Link {
        Link {
            sinr: self.sinr.unwrap_or(link.sinr),
            processing_gain: self.processing_gain.unwrap_or(link.processing_gain),
            ..link
        }
    }

    /// What is wrong with it, if anything.
    pub(crate) fn fault(&self) -> Option<&'static str> {
        let is_bad = |value: Option<f64>| value.is_some_and(|value| !RANGE.contains(&value));
        if is_bad(self.sinr) {
            Some("an SINR must be from 1e-12 to 1e12, or from -120 to 120 dB")
        } else if is_bad(self.processing_gain) {
            Some("a processing gain must be from 1e-12 to 1e12")
        } else if self.weight != 0.0 && is_bad(Some(self.weight)) {
            Some("a weight must be 0, or from 1e-12 to 1e12")
        } else {
            None
        }
    }
}

/// A sum of weights to 13 digits, so that 0.1 and 0.2 make 0.3 in any order.
#[doc(hidden)]
pub fn rounded_worth(sum: f64) -> f64 {
    format!("{:.12e}", sum + 0.0).parse().unwrap_or(sum)
}
