//! The load search: branch and bound on the loads of the receivers, then on users.
//!
//! For fixed antennas, users affect each other only through a few loads (see [`Loads`]). Within a
//! narrow zone of loads, what each user costs is nearly fixed, and admission is a knapsack
//! with a row for each load. The search splits zones until that bound settles the count, or is so
//! near it that splitting on a user is the quicker way.

mod anneal;
mod brancher;
mod greedy;
mod incumbent;
mod instance;
mod knapsack;
mod looseness;
mod node;
mod opening;
mod relaxation;
mod scout;
mod stress;
mod twins;
mod worker;
mod zone;

use std::sync::Arc;

use fracopt_core::Shard;
use fracopt_radio::{Loads, Problem};
use fracopt_tree::Pool;

use self::brancher::Brancher;
use self::incumbent::Incumbent;
use self::instance::Instance;
use self::node::Node;
use self::scout::Scout;
use self::twins::Twins;
use self::worker::Job;
use crate::antenna_sets::AntennaSets;
use crate::{Report, Settings, plan_outcome};

/// The factor by which bounds are loosened, so that rounding cuts off no plan.
const OUTWARD: f64 = 1.0 + 1e-9;
/// More sets than this could not be listed in hours.
const MAX_SETS: f64 = 1e8;

/// Finds a plan with the most connections. One thread and one seed always give the same one.
///
/// The bound of a shard holds for its own sets of antennas, and its plan may use any.
pub fn solve(problem: &Problem, settings: &Settings) -> Report {
    let (sets, shard) = (AntennaSets::new(problem), settings.shard.unwrap_or(Shard::WHOLE));
    let best = Incumbent::new(sets.first());
    let (twins, ceiling) = (Twins::find(problem), Loads::ceiling(problem));
    let instance = |antennas: &[usize]| Instance::new(problem, antennas, &twins.demands);
    let start = opening::find_plan(&instance, &sets, &best, settings);

    let is_listed = sets.count() <= MAX_SETS;
    if !is_listed && best.value() < ceiling {
        tracing::warn!(
            "there are {:.1e} sets of sites, too many to list; the search samples them, and its bound \
             is the capacity of any set",
            sets.count()
        );
    }
    let listed = shard.of(sets.iter().take_while(|_| is_listed)).map(Arc::from);
    let pool = Pool::new(listed, ceiling as f64, settings.threads);
    let job = Job { instance: &instance, sets: &sets, best: &best, ceiling, settings };
    pool.run(|thread| {
        let stream = (shard.index() as u64).rotate_right(24) ^ (thread as u64).rotate_right(36);
        let scout = Scout::new(&start, settings.seed ^ stream);
        if is_listed { job.prove(&pool, thread, scout) } else { job.sample(scout) }
    });
    let bound = if is_listed { pool.bound() as usize } else { ceiling }.max(best.value());
    let nodes = best.0.nodes();
    let (plan, first_feasible) = best.0.finish();
    Report {
        outcome: plan_outcome(twins.share_out(problem, plan.unwrap_or_default()), bound),
        nodes,
        first_feasible,
        size: None,
    }
}

/// For benchmarks: a call that bounds one node from a few levels down the first antenna set's tree.
pub fn bound_probe(problem: &Problem) -> impl FnMut() -> f64 + use<> {
    let (antennas, twins) = (AntennaSets::new(problem).first(), Twins::find(problem));
    let (instance, best) =
        (Instance::new(problem, &antennas, &twins.demands), Incumbent::new(antennas));
    let (mut node, mut stack) = (Node::root(&instance), Vec::new());
    for _ in 0..8 {
        Brancher::default().expand(&instance, node.clone(), &best, &mut stack);
        node = stack.pop().unwrap_or(node);
    }
    let mut relaxation = relaxation::Relaxation::default();
    move || {
        let mut node = node.clone();
        if relaxation.solve(&instance, &mut node, 1) { node.bound } else { 0.0 }
    }
}
