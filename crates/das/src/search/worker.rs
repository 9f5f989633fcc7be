//! What one thread does, and how it shares its work between the tree and the [`Scout`].

use std::iter::Once;

use fracopt_core::Shard;
use fracopt_tree::{Open, Pool};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::brancher::Brancher;
use super::family::Family;
use super::instance::Snapshot;
use super::scout::Scout;
use super::screen::Screen;
use super::set_search::SetSearch;
use super::site_tree::SiteTree;
use crate::Settings;
use crate::antenna_sets::AntennaSets;
use crate::ranking::Ranking;

/// A thread goes through a family of this many sets before it turns to the pool again.
const SMALL_FAMILY: f64 = 100.0;
/// It turns to the pool and the scout sooner, after this much work.
const TURN: u64 = 500_000_000;
/// The work that the tree does before the scout does any. Small cells are proved by then.
const HEAD_START: f64 = 2e7;
/// The scout's work for a unit of the tree's, and the same once the best plan has this part of the ceiling.
const SHARE: f64 = 0.1;
const CROWDED_SHARE: f64 = 0.5;
const CROWDED: f64 = 0.97;
/// With no time limit, sampling ends after this many sets in a row bring no better plan.
const PATIENCE: u32 = 2000;

/// What the threads of one search share.
pub struct Job<'a> {
    pub snapshots: &'a [Snapshot<'a>],
    pub sets: &'a AntennaSets,
    pub ranking: &'a Ranking,
    /// A bound for any set of antennas.
    pub ceiling: f64,
    pub shard: Shard,
    pub settings: &'a Settings,
}

/// What one thread keeps from task to task.
pub struct Workspace {
    pub families: super::family_bound::Workspace,
    pub screen: Screen,
    pub brancher: Brancher,
    pub random: ChaCha8Rng,
    /// The multiplications so far, roughly.
    pub work: u64,
}

/// A part of the search that waits for a thread.
pub enum Task {
    /// A family with its bound.
    Family(Family, f64),
    Set(SetSearch),
}

impl Open for Task {
    fn bound(&self) -> f64 {
        match self {
            Self::Family(_, bound) => *bound,
            Self::Set(search) => search.bound,
        }
    }

    fn bytes(&self) -> usize {
        2 * size_of::<Self>()
            + match self {
                Self::Family(family, _) => family.bytes(),
                Self::Set(search) => search.bytes(),
            }
    }
}

impl Job<'_> {
    /// Takes tasks from the pool until there are none or a limit is reached.
    pub fn prove(
        &self,
        tree: &SiteTree,
        pool: &Pool<Once<()>, Task>,
        thread: usize,
        seed: u64,
        start: &[usize],
    ) {
        let (mut scout, mut tasks, mut sets) = (Scout::new(start, seed), Vec::new(), Vec::new());
        let mut space = Workspace {
            families: Default::default(),
            screen: Screen::default(),
            brancher: Brancher::default(),
            random: ChaCha8Rng::seed_from_u64(!seed),
            work: 0,
        };
        let mut allowance = -HEAD_START;
        while let Some(((), task)) = pool.take(thread, || self.ranking.target()) {
            tasks.push(task.unwrap_or_else(|| Task::Family(tree.root(self), self.ceiling)));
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
                pool.give(thread, &(), &mut tasks);
                let bound = pool.bound();
                allowance += (space.work - before) as f64 * self.scouts_share();
                while (scout.work as f64) < allowance
                    && self.ranking.target() <= bound
                    && !self.must_stop(bound)
                {
                    scout.step(self);
                }
                if self.must_stop(bound) {
                    return pool.stop();
                }
            }
        }
    }

    /// Near the ceiling, a better plan is more likely to close the gap than a better bound.
    fn scouts_share(&self) -> f64 {
        if self.ranking.best.value() >= CROWDED * self.ceiling { CROWDED_SHARE } else { SHARE }
    }

    /// Tries sets until a plan meets the ceiling or a limit is reached. A set counts as a node.
    pub fn sample(&self, mut scout: Scout) {
        let (mut idle, mut target) = (0, self.ranking.target());
        let has_deadline = self.settings.limits.remaining().is_some();
        while target <= self.ceiling
            && (has_deadline || idle < PATIENCE)
            && !self.must_stop(self.ceiling)
        {
            scout.step(self);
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
