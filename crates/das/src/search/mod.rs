//! The load search: branch and bound on the sites, then on the loads of the receivers, then on users. It is
//! our own, for the model of Chapters 3 and 4 of the thesis. Every plan stays in some node until a bound rules it out.
//!
//! For fixed antennas, users affect each other only through a few loads (see
//! [`Loads`](fracopt_radio::Loads)). Within a narrow zone of loads, what each user costs is nearly fixed, and
//! admission is a knapsack with a row for each load. A *zone* is a range for each load and for the ratio of
//! every two loads. Three bounds follow one another, each costlier and tighter than the last:
//!
//! 1. `family_bound` ignores the power limits, and holds for whole families of sets of antennas.
//! 2. `box_bound` is the knapsack's Lagrangian on one set, over a box of loads.
//! 3. `relaxation` is its LP, over a zone. Zones are split until that bound settles the worth, or is so near
//!    it that splitting on a user is the quicker way.

mod anneal;
mod box_bound;
mod brancher;
mod clusters;
mod columns;
mod family;
mod family_bound;
mod gap_estimates;
mod greedy;
mod incumbent;
mod initial_plan;
mod instance;
mod job;
mod knapsack;
mod lanes;
mod node;
mod relaxation;
mod screen;
mod separator;
mod set_search;
mod site_swaps;
mod site_tree;
mod subgradient;
#[cfg(test)]
mod tests;
mod twins;
mod violation;
mod worker;
mod zone;

use fracopt_core::{Progress, Shard};
use fracopt_radio::{Goal, Problem, Study};
use fracopt_tree::Pool;

use self::brancher::Brancher;
use self::incumbent::Incumbent;
use self::instance::Snapshot;
use self::job::Job;
use self::node::Node;
use self::site_swaps::SiteSwaps;
use self::site_tree::{SiteTree, Task};
use crate::antenna_sets::AntennaSets;
use crate::ranking::{Entry, Ranking};
use crate::worth::Scale;
use crate::{Ranked, Report, Settings};

/// The factor by which bounds are loosened, so that rounding cuts off no plan.
const OUTWARD: f64 = 1.0 + 1e-9;
/// More sets than this could not be proved in hours.
const MAX_SETS: f64 = 1e8;
/// The memory for the families, sets and nodes that wait.
const POOL_BYTES: usize = 256 << 20;

/// Finds the best sets of antennas, each with a plan for every snapshot. One thread and one seed always give
/// the same ones.
///
/// The bound of a shard holds for its own sets of antennas, and its plans may use any.
pub fn solve(study: &Study, settings: &Settings) -> Report<Ranked> {
    let (sets, scale) = (AntennaSets::new(study.first()), Scale::of(study));
    let snapshots: Vec<_> = study.problems().map(|problem| Snapshot::new(problem, scale)).collect();
    let ranking =
        Ranking::new(study.goal(), snapshots.len(), scale, settings.places(), &sets.first());
    let ceiling = study.goal().combine(snapshots.iter().map(|snapshot| snapshot.ceiling));
    let shard = settings.shard.unwrap_or(Shard::WHOLE);
    let job =
        Job { snapshots: &snapshots, sets: &sets, ranking: &ranking, ceiling, shard, settings };
    let open = search(&job, &initial_plan::find_plan(&job));
    if study.goal() == Goal::Worst && snapshots.len() > 1 {
        fill_snapshots(&job);
    }
    let plans = |entry: &Entry| {
        let plans = entry.plans().into_iter().zip(&snapshots);
        plans.map(|(plan, it)| it.twins.share_out(it.problem, plan)).collect()
    };
    ranking.conclude(study, (open, ceiling), plans)
}

/// Searches from the optional sites `start`, and returns a bound on what is left.
fn search(job: &Job, start: &[usize]) -> f64 {
    let tree = (job.sets.count() <= MAX_SETS).then(|| SiteTree::new(job));
    if tree.is_none() && job.ranking.target() <= job.ceiling {
        tracing::warn!(
            "there are {:.1e} sets of sites, too many to prove; the search samples them, and its bound \
             is the capacity of any set",
            job.sets.count()
        );
    }
    // Sampling leaves the root in the pool, and with it the bound.
    let root =
        Task::Family(tree.as_ref().map(|tree| tree.root(job)).unwrap_or_default(), job.ceiling);
    let pool = Pool::new(root, job.settings.threads).with_memory(POOL_BYTES);
    pool.run(|thread| {
        let stream = (job.shard.index() as u64).rotate_right(24) ^ (thread as u64).rotate_right(36);
        let seed = job.settings.seed ^ stream;
        match &tree {
            Some(tree) => job.prove(tree, &pool, thread, seed, start),
            None => job.sample(SiteSwaps::new(start, seed)),
        }
    });
    pool.bound().min(job.ceiling)
}

/// The worst case asks nothing of the other snapshots. This gives each its own optimum on the best set.
fn fill_snapshots(job: &Job) {
    let Entry { antennas, served, .. } = job.ranking.leader();
    for (at, snapshot) in job.snapshots.chunks(1).enumerate() {
        if job.settings.limits.reached(job.ranking.best.nodes()) {
            return;
        }
        let ranking = Ranking::new(Goal::Total, 1, job.ranking.scale, 1, &antennas);
        ranking.offer(&antennas, &served[at..=at]);
        ranking.best.count(job.ranking.best.nodes());
        let own = Job {
            snapshots: snapshot,
            sets: &AntennaSets::only(antennas.clone()),
            ranking: &ranking,
            ceiling: snapshot[0].ceiling,
            shard: Shard::WHOLE,
            settings: &Settings { progress: Progress::default(), ..job.settings.clone() },
        };
        search(&own, &[]);
        let mut served = served.clone();
        served[at].improve(&ranking.leader().served[0]);
        job.ranking.offer(&antennas, &served);
        job.ranking.best.count(ranking.best.nodes() - job.ranking.best.nodes());
    }
}

/// For benchmarks: a call that bounds one node from a few levels down the first antenna set's tree.
pub fn bound_probe(problem: &Problem) -> impl FnMut() -> f64 + use<> {
    let scale = Scale::COUNTS;
    let instance = Snapshot::new(problem, scale).on(&AntennaSets::new(problem).first()).grouped();
    let (mut node, mut stack) = (Node::root(&instance), Vec::new());
    let mut best = Incumbent::new(scale, 0.0, 0.0);
    for _ in 0..8 {
        Brancher::default().expand(&instance, node.clone(), &mut best, &mut stack);
        node = stack.pop().unwrap_or(node);
    }
    let mut relaxation = relaxation::Relaxation::default();
    move || {
        let mut node = node.clone();
        if relaxation.solve(&instance, &mut node, 1.0) { node.bound } else { 0.0 }
    }
}
