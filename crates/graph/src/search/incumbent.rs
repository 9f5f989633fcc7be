//! The incumbent independent set of one graph, shared by all threads.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

/// The size to beat, and the largest set that has beaten the initial size.
pub struct Incumbent {
    /// It changes only under the lock of `set`.
    size: AtomicUsize,
    set: Mutex<Option<Vec<usize>>>,
}

impl Incumbent {
    pub fn above(size: usize) -> Self {
        Self { size: size.into(), set: Mutex::new(None) }
    }

    #[inline(always)]
    pub fn size(&self) -> usize {
        self.size.load(Relaxed)
    }

    pub fn offer(&self, set: Vec<usize>) {
        let mut best = self.set.lock().unwrap_or_else(PoisonError::into_inner);
        if set.len() > self.size.fetch_max(set.len(), Relaxed) {
            *best = Some(set);
        }
    }

    pub fn into_set(self) -> Option<Vec<usize>> {
        self.set.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}
