//! The incumbent, shared by all threads, with local search from each new one.

use fracopt_core::Limits;
use fracopt_tree::Gap;

use crate::{Sum, local};

pub struct Incumbent<'a> {
    sum: &'a Sum,
    limits: &'a Limits,
    pub shared: fracopt_tree::Incumbent<Vec<bool>>,
}

impl<'a> Incumbent<'a> {
    pub fn new(sum: &'a Sum, gap: f64, limits: &'a Limits) -> Self {
        Self { sum, limits, shared: fracopt_tree::Incumbent::new(Gap::Relative(gap), None) }
    }

    /// The least value that is worth finding.
    pub fn target(&self) -> f64 {
        self.shared.target()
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
        violation >= 0.0 && value > self.shared.value() && self.shared.offer(value, chosen.into())
    }
}
