//! The methods for one component, in rounds that each grant twice the work of the last.
//!
//! No one method suits all graphs, and little but a trial tells which will. The tree on bitsets can be sampled, so it runs to the
//! end once that looks cheap beside the work done so far. The LPs get more work the nearer their bound is to the incumbent.

use super::dense::{self, Order};
use super::incumbent::Incumbent;
use super::local::LocalSearch;
use super::lp::{self, LpSolver};
use super::{Instance, sparse};
use crate::bits;
use crate::search::Run;
use crate::search::portfolio::Portfolio;

/// The work of the first round: a millisecond or two.
const FIRST_ROUND: usize = 1 << 19;
/// Sampling the trees of more vertices than this would take seconds.
const MAX_SAMPLED: usize = 2048;
/// The most vertices and neighbours of a graph that gets LPs.
const MAX_LP: [usize; 2] = [200_000, 60_000_000];

pub struct WeightedPortfolio<'a> {
    instance: &'a Instance,
    lps: &'a dyn LpSolver,
    run: &'a Run<'a>,
    best: Incumbent<'a>,
    bound: i128,
    local: LocalSearch<'a>,
    /// The order for the tree on bitsets, and the weight that its estimate was made for.
    order: Option<(Order, i128)>,
    tree: Option<lp::Tree<'a>>,
}

impl<'a> WeightedPortfolio<'a> {
    /// Finds a first set and a first bound.
    pub fn new(instance: &'a Instance, lps: &'a dyn LpSolver, run: &'a Run<'a>) -> Self {
        let best = Incumbent::above(&instance.weights, -1);
        best.offer(instance.greedy(instance.by_share()));
        let mut local = LocalSearch::new(&instance.graph, &best, run.settings.seed);
        local.advance(
            if run.must_stop() { 0 } else { (20 * instance.sweep()).min(FIRST_ROUND) },
            &best,
        );
        Self {
            instance,
            lps,
            run,
            best,
            bound: instance.cover_bound(),
            local,
            order: None,
            tree: None,
        }
    }

    /// The primal bound, which is the incumbent's weight, and the dual bound.
    pub fn bounds(&self) -> [i128; 2] {
        let weight = self.best.weight();
        [weight, self.bound.max(weight)]
    }

    pub fn into_set(self) -> Vec<usize> {
        self.best.set().unwrap_or_default()
    }

    fn is_over(&self) -> bool {
        self.bound <= self.best.weight() || self.run.must_stop()
    }

    /// Searches until the gap is closed or a limit is reached, and shows both bounds after each step.
    pub fn run(&mut self, show: &dyn Fn([i128; 2])) {
        let mut work = FIRST_ROUND;
        while !self.is_over() {
            for step in [Self::on_bitsets, Self::by_lps, Self::by_reductions, Self::locally] {
                if !self.is_over() {
                    step(self, work);
                    show(self.bounds());
                }
            }
            tracing::debug!(
                "{} vertices after {work:e} work: {:?}",
                self.instance.len(),
                self.bounds()
            );
            work = work.saturating_mul(2).min(usize::MAX >> 16);
        }
    }

    /// How many vertices of the incumbent's mean weight would fill the gap.
    fn gap_in_vertices(&self) -> f64 {
        let ([weight, bound], size) = (self.bounds(), self.best.set().map_or(0, |it| it.len()));
        (bound - weight) as f64 / weight as f64 * size as f64
    }

    fn on_bitsets(&mut self, work: usize) {
        let (Instance { graph, .. }, weight) = (self.instance, self.best.weight());
        if self.instance.len() > bits::MAX_VERTICES
            || self.instance.len() > 512 && sparse::suits(self.instance)
        {
            return;
        }
        // Choosing an order costs about as much as this.
        let may_sample = self.instance.len() <= MAX_SAMPLED
            && work > 16 * self.instance.len().pow(2).max(FIRST_ROUND / 16);
        if may_sample && self.order.as_ref().is_none_or(|it| it.1 < weight) {
            self.order = Some((Order::choose(graph, &self.best), weight));
        }
        let (order, budget) = match &self.order {
            Some((order, _)) if order.work <= 32.0 * work as f64 => {
                (Some(&order.vertices[..]), 512 * work)
            }
            Some((order, _)) => (Some(&order.vertices[..]), work / 8),
            None => (None, work / 2),
        };
        let unsearched =
            dense::search(graph, order, &self.best, &Portfolio::without_helpers(self.run), budget)
                .0;
        self.bound = self.bound.min(unsearched);
    }

    fn by_lps(&mut self, work: usize) {
        // The first LP cannot be cut into rounds, so it waits for a round that can pay for it.
        let (count, sweep) = (self.instance.len(), self.instance.sweep());
        if self.tree.is_none()
            && count <= MAX_LP[0]
            && sweep <= MAX_LP[1]
            && work >= sweep.max(256 * count)
        {
            self.tree = lp::Tree::new(self.instance, self.bound, self.lps);
        }
        let ([weight, bound], gap) = (self.bounds(), self.gap_in_vertices());
        let Some(tree) = &mut self.tree else { return };
        let is_near = gap <= 2.0 || 16 * (bound - weight) <= weight;
        let work = match () {
            _ if is_near => 4 * work,
            _ if tree.is_at_root() && work <= 4 * FIRST_ROUND => work,
            _ if sparse::suits(self.instance) => work,
            _ => work / 8,
        };
        tree.advance(work, &self.best, self.run);
        self.bound = self.bound.min(tree.bound());
    }

    fn by_reductions(&mut self, work: usize) {
        if sparse::suits(self.instance) && work > 256 * self.instance.sweep() {
            let found = sparse::solve(
                self.instance,
                self.best.weight(),
                &sparse::Budget::new(work, self.run),
            );
            found.set.into_iter().for_each(|set| self.best.offer(set));
            self.bound = if found.is_complete { self.best.weight() } else { self.bound };
        }
    }

    fn locally(&mut self, work: usize) {
        for _ in (0..(work / 2).div_ceil(FIRST_ROUND / 2)).take_while(|_| !self.run.must_stop()) {
            self.local.advance(FIRST_ROUND / 2, &self.best);
        }
    }
}
