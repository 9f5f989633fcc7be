//! What one thread does, and how it shares its work between the tree and the [`SiteSwaps`].

use fracopt_tree::{Open, Pool};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::brancher::Brancher;
use super::job::{Job, Workspace};
use super::screen::Screen;
use super::site_swaps::SiteSwaps;
use super::site_tree::{SiteTree, Task};

/// A thread goes through a family of this many sets before it turns to the pool again.
const SMALL_FAMILY: f64 = 100.0;
/// After this much work, a thread returns to the pool and to the site swaps even within a family.
const TURN: u64 = 500_000_000;
/// The work that the tree does before the site swaps do any. Small cells are proved by then.
const HEAD_START: f64 = 2e7;
/// The site swaps get `SHARE` of the tree's work, or `CROWDED_SHARE` once the incumbent reaches `CROWDED` of
/// the ceiling.
const SHARE: f64 = 0.1;
const CROWDED_SHARE: f64 = 0.5;
const CROWDED: f64 = 0.97;
/// With no time limit, sampling ends after this many sets in a row bring no better plan.
const PATIENCE: u32 = 2000;

impl Job<'_> {
    /// Takes tasks from the pool until there are none or a limit is reached.
    pub fn prove(
        &self,
        tree: &SiteTree,
        pool: &Pool<Task>,
        thread: usize,
        seed: u64,
        start: &[usize],
    ) {
        let (mut swaps, mut tasks, mut sets) =
            (SiteSwaps::new(start, seed), Vec::new(), Vec::new());
        let mut space = Workspace {
            families: Default::default(),
            screen: Screen::default(),
            brancher: Brancher::default(),
            random: ChaCha8Rng::seed_from_u64(!seed),
            work: 0,
        };
        let mut allowance = -HEAD_START;
        while let Some(task) = pool.take(thread, || self.ranking.target()) {
            tasks.push(task);
            while !tasks.is_empty() {
                let (before, others) = (space.work, tasks.len() - 1);
                // A family's sets have their first step at once, and then wait for their turn by bound.
                while tasks.len() > others
                    && space.work - before < TURN
                    && !self.settings.limits.reached(self.ranking.best.nodes())
                    && let Some(task) = tasks.pop()
                {
                    match task {
                        _ if task.bound() < self.ranking.target() => {}
                        Task::Set(search) => search.run(self, &mut space, &mut sets),
                        Task::Family(family, _) => {
                            tree.branch(&family, self, &mut space, &mut tasks);
                            if family.sets(&tree.clusters) > SMALL_FAMILY {
                                break;
                            }
                        }
                    }
                }
                tasks.extend(sets.drain(..).map(Task::Set));
                pool.give(thread, &mut tasks);
                let bound = pool.bound().min(self.ceiling);
                allowance += (space.work - before) as f64 * self.share_of_swaps();
                while (swaps.work as f64) < allowance
                    && self.ranking.target() <= bound
                    && !self.must_stop(bound)
                {
                    swaps.step(self);
                }
                if self.must_stop(bound) {
                    return pool.stop();
                }
            }
        }
    }

    /// Near the ceiling, a better plan is more likely to close the gap than a better bound.
    fn share_of_swaps(&self) -> f64 {
        if self.ranking.best.value() >= CROWDED * self.ceiling { CROWDED_SHARE } else { SHARE }
    }

    /// Tries sets until a plan meets the ceiling or a limit is reached. A set counts as a node.
    pub fn sample(&self, mut swaps: SiteSwaps) {
        let (mut idle, mut target) = (0, self.ranking.target());
        let has_deadline = self.settings.limits.remaining().is_some();
        while target <= self.ceiling
            && (has_deadline || idle < PATIENCE)
            && !self.must_stop(self.ceiling)
        {
            swaps.step(self);
            self.ranking.best.count(1);
            idle = if self.ranking.target() > target { 0 } else { idle + 1 };
            target = self.ranking.target();
        }
    }

    /// Reports progress, and says whether a limit is reached.
    fn must_stop(&self, bound: f64) -> bool {
        let (scale, value, nodes) =
            (self.ranking.scale, self.ranking.best.value(), self.ranking.best.nodes());
        scale.report(&self.settings.progress, value, Some(bound), nodes);
        self.settings.limits.reached(nodes)
    }
}
