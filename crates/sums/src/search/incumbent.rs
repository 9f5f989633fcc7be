//! The best point so far, shared by all threads.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use fracopt_core::Limits;

use crate::{Sum, local};

pub struct Incumbent<'a> {
    sum: &'a Sum,
    gap: f64,
    limits: &'a Limits,
    /// The bits of its value.
    value: AtomicU64,
    point: Mutex<Option<Vec<bool>>>,
}

impl<'a> Incumbent<'a> {
    pub fn new(sum: &'a Sum, gap: f64, limits: &'a Limits) -> Self {
        Self {
            sum,
            gap,
            limits,
            value: f64::NEG_INFINITY.to_bits().into(),
            point: Mutex::default(),
        }
    }

    pub fn value(&self) -> f64 {
        f64::from_bits(self.value.load(Relaxed))
    }

    /// The least value that is worth finding.
    pub fn target(&self) -> f64 {
        let value = self.value();
        if value.is_finite() { value + self.gap * value.abs().max(1.0) } else { value }
    }

    /// Keeps a point that is feasible and better. Local search then starts from it, or from any point
    /// if it is `promising`.
    pub fn offer(&self, chosen: Vec<bool>, promising: bool) {
        if (self.keep(&chosen) || promising)
            && let Some(improved) = local::improve(self.sum, chosen, &self.limits.share(4))
        {
            self.keep(&improved);
        }
    }

    fn keep(&self, chosen: &[bool]) -> bool {
        let (violation, value) = self.sum.merit(&self.sum.sums(chosen));
        if violation < 0.0 || value <= self.value() {
            return false;
        }
        let mut point = self.point.lock().unwrap_or_else(PoisonError::into_inner);
        let is_better = value > self.value();
        if is_better {
            tracing::debug!("a point of value {value}");
            self.value.store(value.to_bits(), Relaxed);
            *point = Some(chosen.into());
        }
        is_better
    }

    pub fn finish(self) -> Option<Vec<bool>> {
        self.point.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}
