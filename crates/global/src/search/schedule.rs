//! Exponential back-off for heuristics and other work that may not pay. It counts calls and never looks at the clock.

/// When something is next worth trying. Each failure lengthens the wait, and a success ends it.
pub struct Schedule {
    wait: u32,
    left: u32,
    /// The wait after a first failure, and the longest.
    limits: [u32; 2],
}

impl Schedule {
    pub fn new(limits: [u32; 2]) -> Self {
        Self { wait: 0, left: 0, limits }
    }

    pub fn is_due(&mut self) -> bool {
        self.left = self.left.saturating_sub(1);
        self.left == 0
    }

    pub fn record(&mut self, is_success: bool) {
        self.wait =
            if is_success { 0 } else { (2 * self.wait).clamp(self.limits[0], self.limits[1]) };
        self.left = self.wait.max(self.limits[0]);
    }
}
