//! Branch and bound on the sites, from the family of all sets down to single sets. The children of a family partition it.

use fracopt_tree::Open;

use super::clusters::Clusters;
use super::family::{Family, Part};
use super::family_bound::FamilyBound;
use super::job::{Job, Workspace};
use super::set_search::SetSearch;
use super::subgradient::Effort;

/// The price of a load at the root, as a part of its estimate.
const FIRST_PRICE: f64 = 0.9;
/// The subgradient steps on a family, and their stride in connections.
const STEPS: usize = 4;
const STRIDE: f64 = 4.0;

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

pub struct SiteTree {
    pub clusters: Clusters,
    /// One for each snapshot, or none if there is one set.
    bounds: Vec<FamilyBound>,
}

impl SiteTree {
    pub fn new(job: &Job) -> Self {
        let clusters = Clusters::new(job.snapshots, &job.sets.optional);
        let snapshots = job.snapshots.iter().filter(|_| job.sets.chosen > 0);
        let bounds =
            snapshots.map(|it| FamilyBound::new(it, &job.sets.required, &clusters)).collect();
        Self { clusters, bounds }
    }

    /// The family of all sets.
    pub fn root(&self, job: &Job) -> Family {
        let (count, antennas) = (job.sets.chosen, 1 + job.sets.required.len() + job.sets.chosen);
        let prices = job
            .snapshots
            .iter()
            .flat_map(|it| std::iter::repeat_n(FIRST_PRICE * it.price, antennas));
        Family {
            parts: self
                .clusters
                .list
                .len()
                .checked_sub(1)
                .map(|cluster| Part { cluster, count })
                .into_iter()
                .collect(),
            prices: prices.collect(),
            // Only the integer part is the bound. The fraction only orders the deeper nodes.
            bounds: job
                .snapshots
                .iter()
                .map(|it| it.ceiling + 0.99 * job.ranking.scale.step())
                .collect(),
        }
    }

    /// Pushes the parts of a family that may reach the target.
    pub fn branch(&self, family: &Family, job: &Job, space: &mut Workspace, tasks: &mut Vec<Task>) {
        if family.only_set(&self.clusters).is_some() {
            return tasks.extend(self.task(family.clone(), job, space));
        }
        tasks.extend(family.split(&self.clusters).filter_map(|child| self.task(child, job, space)));
    }

    fn task(&self, mut family: Family, job: &Job, space: &mut Workspace) -> Option<Task> {
        let set = family.only_set(&self.clusters);
        if set.as_ref().is_some_and(|set| !job.sets.is_in(job.shard, set)) {
            return None;
        }
        let (ranking, target) = (job.ranking, job.ranking.target());
        ranking.best.count(1);
        let prices = family.prices.chunks_exact_mut(1 + job.sets.required.len() + job.sets.chosen);
        for (at, (own, prices)) in self.bounds.iter().zip(prices).enumerate() {
            let (snapshot, needed) =
                (&job.snapshots[at], ranking.needed(target, family.bounds.iter().copied(), at));
            let (worth, price) = (snapshot.mean_worth, snapshot.price);
            let effort =
                Effort { steps: STEPS, target: needed, stride: STRIDE * worth, worth, price };
            let bound = own.bound(&family.parts, prices, effort, &mut space.families);
            family.bounds[at] = family.bounds[at].min(bound);
            let size = (snapshot.worths.len() + 60) * prices.len();
            space.work += std::mem::take(&mut space.families.descent.evaluations) * size as u64;
            if bound < needed {
                return None;
            }
        }
        Some(match set {
            Some(set) => Task::Set(SetSearch::new(job.sets.with(&set), &family.bounds, job)),
            None => {
                let bound = ranking.bound_of(family.bounds.iter().copied());
                Task::Family(family, bound)
            }
        })
    }
}
