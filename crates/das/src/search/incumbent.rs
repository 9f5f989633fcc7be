//! The incumbent plan for one snapshot on one set of antennas.

use std::sync::Arc;

use super::instance::Instance;
use crate::ranking::Served;
use crate::worth::Scale;

pub struct Incumbent {
    pub scale: Scale,
    /// What was found here. It admits no one until a plan beats the worth known at the start.
    pub found: Served,
    known: f64,
    /// A plan of less worth is of no use to its set, though it is kept.
    needed: f64,
}

impl Incumbent {
    pub fn new(scale: Scale, known: f64, needed: f64) -> Self {
        Self { scale, found: Served::default(), known, needed }
    }

    /// The worth to beat.
    pub fn value(&self) -> f64 {
        self.known.max(self.found.worth)
    }

    /// The least worth that is worth a search.
    pub fn target(&self) -> f64 {
        self.scale.above(self.value()).max(self.needed)
    }

    /// Takes each `(member, connections)` if they are worth more and can be served, and tells whether so.
    pub fn offer(&mut self, instance: &Instance, counts: &[(usize, usize)]) -> bool {
        let worth = instance.worth_of(counts);
        let plan = if worth > self.value() { instance.loads.plan(counts) } else { None };
        plan.map(|plan| self.found = Served { worth, plan: Some(Arc::new(plan)) }).is_some()
    }
}
