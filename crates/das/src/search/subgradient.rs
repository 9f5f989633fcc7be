//! Lowers a Lagrangian bound by a few subgradient steps on its prices.
//!
//! The bound holds at any prices that are 0 or more, so nothing here can change a result. The steps are
//! Polyak's, deflected as by Camerini, Fratta and Maffioli (1975), and each price moves in proportion to
//! its size.

use itertools::izip;

/// No price falls below this part of the typical price, since the bounds divide by prices.
const LEAST: f64 = 4e-5;
/// A price near zero moves as if it were this part of the typical price.
const DRIFT: f64 = 0.2;

/// How far to go.
#[derive(Clone, Copy)]
pub struct Effort {
    /// The most evaluations.
    pub steps: usize,
    /// A bound under this is low enough.
    pub target: f64,
    /// By how much the first step tries to lower the bound.
    pub stride: f64,
    /// The worth of a typical connection.
    pub worth: f64,
    /// The worth that a typical receiver holds, and so the size of a price.
    pub price: f64,
}

/// The workspace.
#[derive(Default)]
pub struct Subgradient {
    trial: Vec<f64>,
    slope: Vec<f64>,
    direction: Vec<f64>,
    /// The evaluations so far.
    pub evaluations: u64,
}

impl Subgradient {
    /// The least bound found, which `prices` then give. `evaluate` returns the bound at some prices, and
    /// writes its slope.
    pub fn minimize(
        &mut self,
        prices: &mut [f64],
        effort: Effort,
        mut evaluate: impl FnMut(&[f64], &mut [f64]) -> f64,
    ) -> f64 {
        let Self { trial, slope, direction, evaluations } = self;
        let (least, drift) = (LEAST * effort.price, DRIFT * effort.price);
        trial.clear();
        trial.extend(prices.iter().map(|price| price.max(least)));
        slope.resize(prices.len(), 0.0);
        fracopt_core::dense::refill(direction, prices.len());
        let (mut best, mut last, mut stride) = (f64::INFINITY, f64::INFINITY, effort.stride);
        for step in 1..=effort.steps {
            *evaluations += 1;
            let bound = evaluate(trial, slope);
            if bound < best {
                best = bound;
                prices.copy_from_slice(trial);
            }
            if bound < effort.target || !bound.is_finite() || step == effort.steps {
                break;
            }
            let (mut along, mut length) = (0.0, 0.0);
            for (price, slope, direction) in izip!(&*trial, &mut *slope, &*direction) {
                *slope = if *price <= least { slope.min(0.0) } else { *slope };
                along += *slope * direction * (price + drift);
                length += direction * direction * (price + drift);
            }
            let (deflection, mut length) = (if along < 0.0 { -along / length } else { 0.0 }, 0.0);
            for (price, slope, direction) in izip!(&*trial, &*slope, &mut *direction) {
                *direction = slope + deflection * *direction;
                length += *direction * *direction * (price + drift);
            }
            if length <= 1e-12 * drift {
                break;
            }
            stride *= if bound > last { 0.5 } else { 1.0 };
            last = bound;
            let size = (bound - (effort.target - effort.worth).max(best - stride)) / length;
            for (price, direction) in trial.iter_mut().zip(&*direction) {
                let moved = *price - size * direction * (*price + drift);
                *price = moved.max(0.05 * *price).max(least).min(2.0 * *price + drift);
            }
        }
        best
    }
}
