//! A second LP for a node, with the rows multiplied by the reciprocals of the denominators.
//!
//! It is tighter than the first, and with `p` ratios about `p` times as large. So it waits until the tree has cost about as
//! much as it will, and is solved at every node only while it removes most of the first LP's gap.

use fracopt_expr::{Id, Linear};
use fracopt_numerics::Interval;

use super::Search;
use super::schedule::Schedule;
use crate::relaxation::{Bounded, Layout, Relaxation, Warm};

/// The LP is first solved after one node for each this many of its columns.
const COLUMNS_PER_NODE: usize = 16;
/// It pays if it leaves no more than this share of a node's gap.
const WORTHWHILE: f64 = 0.5;
/// Where it does not pay, it is still tried once in this many nodes.
const MAX_WAIT: u32 = 512;

pub struct Multiplied<'a> {
    search: &'a Search<'a>,
    /// The nodes that are still to pass before its first solve.
    delay: Option<usize>,
    schedule: Schedule,
    relaxation: Option<Relaxation<'a>>,
    warm: Option<Warm>,
}

impl<'a> Multiplied<'a> {
    pub(super) fn new(search: &'a Search<'a>) -> Self {
        let delay = search.multiplied.map(|it: &Layout| it.columns.len() / COLUMNS_PER_NODE);
        Self { search, delay, schedule: Schedule::new([1, MAX_WAIT]), relaxation: None, warm: None }
    }

    /// If the LP is due, its bound on a node that has this bound so far, and the ranges that its reduced costs prove.
    pub fn bound(
        &mut self,
        objective: &Linear,
        ranges: &[Interval],
        known: f64,
    ) -> Option<(f64, Vec<(Id, Interval)>)> {
        let (search, cutoff) = (self.search, self.search.cutoff());
        self.delay = Some(self.delay?.saturating_sub(1));
        (self.delay == Some(0) && (known - cutoff).is_finite() && self.schedule.is_due())
            .then_some(())?;
        if self.relaxation.is_none() {
            self.relaxation = Relaxation::new(search.multiplied?, search.settings.backend).ok();
        }
        let relaxation = self.relaxation.as_mut()?;
        let loaded = relaxation.load(ranges, self.warm.as_ref(), None);
        let solve = |()| relaxation.maximize(objective, cutoff, 0, &search.settings.limits);
        let (bound, changes) = match loaded.map_or(Bounded::Unknown, solve) {
            Bounded::Empty => (f64::NEG_INFINITY, Vec::new()),
            Bounded::CutOff(bound) => (bound, Vec::new()),
            Bounded::Unknown => (f64::INFINITY, Vec::new()),
            Bounded::Point(relaxed) => {
                self.warm = relaxation.warm(&relaxed.values);
                (relaxed.bound, relaxation.ranges_by_reduced_costs(cutoff))
            }
        };
        self.schedule.record(bound - cutoff <= WORTHWHILE * (known - cutoff));
        Some((bound, changes))
    }
}
