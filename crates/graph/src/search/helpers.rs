//! The searches that run beside a tree, for a larger set or a smaller bound.

use std::sync::Mutex;
use std::sync::atomic::Ordering::Relaxed;

use super::incumbent::Incumbent;
use super::local::LocalSearch;
use super::partition::Partition;
use super::transversal::{Transversal, largest_cover};
use super::weighting::Weighting;
use super::{Run, Settings, packing};
use crate::{Graph, bounds};

/// The helpers of one component.
pub struct Helpers<'a> {
    graph: &'a Graph,
    settings: &'a Settings,
    local: LocalSearch<'a>,
    pub partition: Partition<'a>,
    weighting: Option<Weighting>,
    transversal: Option<Transversal>,
    pub unreduced: Option<&'a Unreduced<'a>>,
    /// The work of the local searches so far.
    pub spent: usize,
    /// The size and the bound that the run's totals hold for this component.
    pub counted: (usize, usize),
}

impl<'a> Helpers<'a> {
    pub fn new(
        graph: &'a Graph,
        unreduced: Option<&'a Unreduced<'a>>,
        settings: &'a Settings,
    ) -> Self {
        Self {
            graph,
            settings,
            local: LocalSearch::new(graph, settings.seed),
            partition: Partition::new(graph, settings.seed),
            weighting: None,
            transversal: None,
            unreduced,
            spent: 0,
            counted: (0, graph.vertex_count()),
        }
    }

    /// Shares some work among the local searches for a set and for a cover, according to the gap.
    pub fn search_locally(&mut self, work: usize, best: &Incumbent, gap: usize) {
        let (graph, size) = (self.graph, best.size());
        let (is_near, edges) = (3 * gap <= size, graph.edge_count());
        let for_cover = work / if is_near { 3 } else { 32 };
        let suits_weights = edges <= 16 * graph.vertex_count() && graph.vertex_count() < 50_000;
        let for_weights =
            if is_near && suits_weights && self.spent > 64 * edges { work / 2 } else { 0 };
        self.local.advance(work - for_cover - for_weights, !is_near);
        if for_weights > 0 {
            let weighting = self.weighting.get_or_insert_with(|| {
                Weighting::new(graph, self.local.best(), self.settings.seed)
            });
            weighting.advance(for_weights, size).into_iter().for_each(|set| best.offer(set));
        }
        self.partition.advance(for_cover, largest_cover(size + size / 8));
        self.spent += work;
        if self.local.best().len() > size {
            best.offer(self.local.best().to_vec());
        }
    }

    /// Searches for a transversal of the best cover, if that is promising, and returns a bound.
    pub fn search_transversal(&mut self, work: usize, best: &Incumbent, bound: usize) -> usize {
        if let Some(cover) = self.partition.take_cover() {
            self.transversal = Some(Transversal::new(cover, self.settings));
        }
        let Some(search) =
            self.transversal.as_mut().filter(|it| it.is_promising(best.size(), bound))
        else {
            return bound;
        };
        search.advance(self.graph, work, best.size()).into_iter().for_each(|set| best.offer(set));
        search.bound()
    }
}

/// The original graph. Reductions can hide a cover that is plain in it.
pub struct Unreduced<'a> {
    graph: &'a Graph,
    transversal: Mutex<Transversal>,
    pub best: Incumbent,
}

impl<'a> Unreduced<'a> {
    pub fn new(graph: &'a Graph, run: &Run) -> Self {
        let greedy = bounds::greedy_cover(graph);
        // The second cover takes far longer on a dense graph, where the reductions change little.
        let is_sparse = graph.edge_count() <= (8 * graph.vertex_count()).min(1_000_000);
        let cover = is_sparse
            .then(|| packing::cover_with_edges_last(graph))
            .filter(|it| it.1 <= greedy.1)
            .unwrap_or(greedy);
        run.unreduced[1].store(cover.1, Relaxed);
        Self {
            graph,
            transversal: Mutex::new(Transversal::new(cover, run.settings)),
            best: Incumbent::above(0),
        }
    }

    /// Searches for a transversal of its cover, if no cover of the kernel is better, and tells whether the kernel needs none.
    pub fn advance(&self, work: usize, run: &Run) -> bool {
        let [size, bound] = run.bounds();
        let search = self.transversal.try_lock().ok().filter(|it| it.is_promising(size, bound));
        let Some(mut search) = search else { return size >= bound };
        search.advance(self.graph, work, size).into_iter().for_each(|set| self.best.offer(set));
        run.unreduced[0].store(self.best.size(), Relaxed);
        run.unreduced[1].store(search.bound(), Relaxed);
        true
    }
}
