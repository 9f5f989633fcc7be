//! A second LP for a node, with the rows multiplied by the reciprocals of the denominators.
//!
//! This LP is tighter than the main LP, and with `p` ratios about `p` times as large. So its first solve waits until
//! the tree has cost about as much as that solve will, and it runs at every node only while it removes most of the main
//! LP's gap.

use fracopt_expr::{Id, Linear};
use fracopt_numerics::Interval;

use super::Search;
use super::schedule::Schedule;
use crate::relaxation::{Layout, LpResult, Relaxation, WarmStart};

/// The LP is first solved after one node for each this many of its columns.
const COLUMNS_PER_NODE: usize = 16;
/// The LP pays if it leaves no more than this share of a node's gap.
const WORTHWHILE: f64 = 0.5;
/// Where it does not pay, it is still tried once in this many nodes.
const MAX_WAIT: u32 = 512;

pub struct ReciprocalLp<'a> {
    search: &'a Search<'a>,
    /// The nodes that are still to pass before its first solve.
    delay: Option<usize>,
    schedule: Schedule,
    relaxation: Option<Relaxation<'a>>,
    warm: Option<WarmStart>,
}

impl<'a> ReciprocalLp<'a> {
    pub(super) fn new(search: &'a Search<'a>) -> Self {
        let delay = search.reciprocal_lp.map(|it: &Layout| it.columns.len() / COLUMNS_PER_NODE);
        Self { search, delay, schedule: Schedule::new([1, MAX_WAIT]), relaxation: None, warm: None }
    }

    /// If the LP is due, its dual bound on a node whose bound so far is `known`, and the ranges that its reduced costs
    /// prove.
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
            self.relaxation = Relaxation::new(search.reciprocal_lp?, search.settings.backend).ok();
        }
        let relaxation = self.relaxation.as_mut()?;
        let loaded = relaxation.load(ranges, self.warm.as_ref(), None);
        let solve = |()| relaxation.maximize(objective, cutoff, 0, &search.settings.limits);
        let (bound, changes) = match loaded.map_or(LpResult::Unknown, solve) {
            LpResult::Empty => (f64::NEG_INFINITY, Vec::new()),
            LpResult::CutOff(bound) => (bound, Vec::new()),
            LpResult::Unknown => (f64::INFINITY, Vec::new()),
            LpResult::Point(relaxed) => {
                self.warm = relaxation.warm(&relaxed.values);
                (relaxed.bound, relaxation.ranges_by_reduced_costs(cutoff))
            }
        };
        self.schedule.record(bound - cutoff <= WORTHWHILE * (known - cutoff));
        Some((bound, changes))
    }
}
