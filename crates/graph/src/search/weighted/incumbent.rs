//! The incumbent of one weighted graph, shared by all threads.

use std::sync::atomic::{AtomicI64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::instance::Rounded;

pub struct Incumbent<'a> {
    weights: &'a [i128],
    pub rounded: Rounded,
    /// The weight to beat in the rounded unit, rounded down. It changes only under the lock of `best`.
    threshold: AtomicI64,
    /// The weight to beat, and the heaviest set that has beaten the initial weight.
    best: Mutex<(i128, Option<Vec<usize>>)>,
}

impl<'a> Incumbent<'a> {
    /// Only sets that are heavier than `weight` matter. If `weight` is negative, the empty set is
    /// the first incumbent.
    pub fn above(weights: &'a [i128], weight: i128) -> Self {
        let rounded = Rounded::of(weights);
        let threshold = ((weight.max(0) >> rounded.shift).min(1 << 62) as i64).into();
        Self {
            weights,
            rounded,
            threshold,
            best: Mutex::new((weight.max(0), (weight < 0).then(Vec::new))),
        }
    }

    fn lock(&self) -> MutexGuard<'_, (i128, Option<Vec<usize>>)> {
        self.best.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn weight(&self) -> i128 {
        self.lock().0
    }

    /// No set whose rounded weight is at most this is better.
    #[inline(always)]
    pub fn threshold(&self) -> i64 {
        self.threshold.load(Relaxed)
    }

    /// Keeps an independent set if it is better.
    pub fn offer(&self, set: Vec<usize>) {
        let (weight, mut best) = (set.iter().map(|&v| self.weights[v]).sum(), self.lock());
        if weight > best.0 {
            *best = (weight, Some(set));
            self.threshold.store((weight >> self.rounded.shift) as i64, Relaxed);
        }
    }

    pub fn set(&self) -> Option<Vec<usize>> {
        self.lock().1.clone()
    }
}
