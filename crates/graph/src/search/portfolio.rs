//! The methods that work on one component together: a tree, and the helpers that look for a larger set or a smaller cover.
//!
//! A tree prunes little until it has a good incumbent, and on many structured graphs a good clique cover proves
//! the incumbent optimal with no tree at all. So a tree reports its work here, and the helpers get a share.

use std::cell::Cell;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use super::Run;
use super::helpers::{Helpers, Unreduced};
use super::incumbent::Incumbent;

/// Work is counted in visits to a neighbour. This is about a tenth of a millisecond of it.
const SLICE: usize = 1 << 15;

/// The work that the plain local searches have to themselves, in which they settle most graphs that they can.
const WARM_UP: usize = 1 << 20;

thread_local! {
    /// The nodes and the work of this thread's slice.
    static METER: Cell<(u64, usize)> = const { Cell::new((0, 0)) };
}

pub struct Portfolio<'a> {
    run: &'a Run<'a>,
    pub best: Incumbent,
    bound: AtomicUsize,
    is_over: AtomicBool,
    /// The work up to which the local searches keep pace with the tree.
    allowance: AtomicUsize,
    helpers: Option<Mutex<Helpers<'a>>>,
}

impl<'a> Portfolio<'a> {
    /// A portfolio that only watches the limits.
    pub fn without_helpers(run: &'a Run<'a>) -> Self {
        Self {
            run,
            best: Incumbent::above(0),
            bound: usize::MAX.into(),
            is_over: false.into(),
            allowance: 0.into(),
            helpers: None,
        }
    }

    /// The portfolio of a component, which the run has counted with no set and a bound of all its vertices.
    pub fn new(
        graph: &'a crate::Graph,
        bound: usize,
        unreduced: Option<&'a Unreduced>,
        run: &'a Run<'a>,
    ) -> Self {
        let helpers = Helpers::new(graph, unreduced, run.settings);
        let portfolio = Self {
            bound: bound.into(),
            helpers: Some(Mutex::new(helpers)),
            ..Self::without_helpers(run)
        };
        portfolio.help(0, true);
        portfolio
    }

    pub fn bound(&self) -> usize {
        self.bound.load(Relaxed).max(self.best.size())
    }

    /// Lowers the dual bound to `bound`, which must be proved.
    pub fn tighten(&self, bound: usize) {
        self.bound.fetch_min(bound, Relaxed);
        self.help(0, true);
    }

    pub fn limits(&self) -> &fracopt_core::Limits {
        &self.run.settings.limits
    }

    pub fn allow(&self, work: usize) {
        self.allowance.store(work, Relaxed);
    }

    /// Whether a limit is reached or the bound is met, as last seen.
    #[inline(always)]
    pub fn is_over(&self) -> bool {
        self.is_over.load(Relaxed)
    }

    /// Counts a node. Returns the work of this thread's slice if that has now ended.
    #[inline(always)]
    pub fn count(&self, work: usize) -> Option<usize> {
        let (nodes, before) = METER.get();
        METER.set((nodes + 1, before + work));
        (before + work > SLICE).then(|| self.end_slice())
    }

    #[cold]
    pub fn end_slice(&self) -> usize {
        let (nodes, work) = METER.take();
        self.run.nodes.fetch_add(nodes, Relaxed);
        self.help(work, false);
        work
    }

    /// Runs the local searches alone.
    pub fn improve(&self, work: usize) {
        for _ in (0..work.div_ceil(SLICE)).take_while(|_| !self.is_over()) {
            self.help(work.min(SLICE), true);
        }
    }

    /// Gives the helpers some work, `in_full` or by their share of the tree's.
    fn help(&self, work: usize, in_full: bool) {
        let work = if work > 0 && (self.is_over() || self.limits().expired()) { 0 } else { work };
        if let Some(Ok(mut helpers)) = self.helpers.as_ref().map(Mutex::try_lock) {
            let (size, gap) = (self.best.size(), self.bound().saturating_sub(self.best.size()));
            // One more vertex would end the search, which is worth more patience.
            let allowance =
                self.allowance.load(Relaxed).saturating_mul(if gap == 1 { 8 } else { 1 });
            let is_patient = in_full || helpers.spent < allowance;
            helpers.search_locally(if is_patient { work } else { work / 32 }, &self.best, gap);
            self.bound.fetch_min(helpers.partition.bound(), Relaxed);
            let work = match is_patient {
                _ if helpers.spent <= WARM_UP => work / 4,
                true => 8 * work,
                false => work,
            };
            if !helpers.unreduced.is_some_and(|it| it.advance(work, self.run)) {
                self.bound
                    .fetch_min(helpers.search_transversal(work, &self.best, self.bound()), Relaxed);
            }
            let (now, counted) = ((self.best.size(), self.bound()), helpers.counted);
            if now.0 > counted.0 && 3 * gap > size {
                // The allowance is a share of the tree, which each vertex gained cuts by about a third.
                self.allow(
                    (self.allowance.load(Relaxed) as f64 * 0.7_f64.powi((now.0 - counted.0) as i32))
                        as usize,
                );
            }
            self.run.size.fetch_add(now.0 - counted.0, Relaxed);
            self.run.bound.fetch_sub(counted.1 - now.1, Relaxed);
            helpers.counted = now;
        }
        let is_settled =
            self.helpers.is_some() && matches!(self.run.bounds(), [size, bound] if size >= bound);
        if self.run.must_stop() || self.best.size() >= self.bound() || is_settled {
            self.is_over.store(true, Relaxed);
        }
    }
}
