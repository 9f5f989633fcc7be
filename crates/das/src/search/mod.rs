//! The load search: branch and bound on the loads of the receivers, then on users.
//!
//! For fixed antennas, users affect each other only through a few loads (see [`Loads`]). Within a
//! narrow zone of loads, what each user costs is nearly fixed, and admission is a knapsack
//! with a row for each load. The search splits zones until that bound settles the count, or is so
//! near it that splitting on a user is the quicker way.

mod brancher;
mod greedy;
mod incumbent;
mod instance;
mod knapsack;
mod looseness;
mod node;
mod opening;
mod pool;
mod relaxation;
mod twins;
mod zone;

use std::collections::HashMap;
use std::sync::atomic::Ordering;
use std::thread;

use fracopt_radio::{Loads, Problem};

use self::brancher::Brancher;
use self::incumbent::Incumbent;
use self::instance::Instance;
use self::node::Node;
use self::pool::Pool;
use self::twins::Twins;
use crate::antenna_sets::AntennaSets;
use crate::{Report, Settings, plan_outcome};

/// The factor by which bounds are loosened, so that rounding cuts off no plan.
const OUTWARD: f64 = 1.0 + 1e-9;
/// The nodes that a thread visits depth first before it turns to the best bound again.
const DIVE: u64 = 16;
/// The bytes of instances that a thread keeps for the next task on the same antennas.
const CACHE: usize = 8 << 20;

/// Finds a plan with the most connections. One thread always gives the same one.
pub fn solve(problem: &Problem, settings: &Settings) -> Report {
    let sets = AntennaSets::new(problem);
    let best = Incumbent::new(sets.first());
    let twins = Twins::find(problem);
    let instance = |antennas: &[usize]| Instance::new(problem, antennas, &twins.demands);
    opening::find_plan(&instance, &sets, &best, settings);

    let cores = || thread::available_parallelism().map_or(1, usize::from);
    let threads = if settings.threads == 0 { cores() } else { settings.threads };
    let pool = Pool::new(sets.iter(), Loads::ceiling(problem), threads);
    thread::scope(|scope| {
        let (instance, pool, best) = (&instance, &pool, &best);
        for thread in 1..threads {
            // Where the system has no more threads to give, the others do the work.
            let _ = thread::Builder::new()
                .spawn_scoped(scope, move || work(instance, pool, thread, best, settings));
        }
        work(instance, pool, 0, best, settings);
    });
    let (bound, nodes) = (pool.bound().max(best.value()), best.nodes.load(Ordering::Relaxed));
    let (plan, first_feasible) = best.finish();
    Report {
        outcome: plan_outcome(twins.share_out(problem, plan), bound),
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

/// One thread's part: it takes tasks from the pool until there are none or a limit is reached.
fn work<S: Iterator<Item = Vec<usize>>>(
    instance: &impl Fn(&[usize]) -> Instance,
    pool: &Pool<S>,
    thread: usize,
    best: &Incumbent,
    settings: &Settings,
) {
    let (mut brancher, mut stack, mut known) = (Brancher::default(), Vec::new(), HashMap::new());
    while let Some((antennas, node)) = pool.take(thread, || best.value() + 1) {
        if known.values().next().is_some_and(|one: &Instance| known.len() * one.bytes() > CACHE) {
            known.clear();
        }
        let instance = known.entry(antennas.clone()).or_insert_with(|| instance(&antennas));
        // Every set's root is bounded before any is searched.
        let mut dive = if node.is_some() { DIVE } else { 1 };
        stack.push(node.unwrap_or_else(|| Node::root(instance)));
        while !stack.is_empty() {
            let (before, mut visited) = (best.nodes.load(Ordering::Relaxed), 0);
            while visited < dive
                && !settings.limits.reached(before + visited)
                && let Some(node) = stack.pop()
            {
                brancher.expand(instance, node, best, &mut stack);
                visited += 1;
            }
            let nodes = best.nodes.fetch_add(visited, Ordering::Relaxed) + visited;
            pool.give(thread, &antennas, &mut stack);
            let value = best.value();
            settings.progress.report(
                Some(value as f64),
                Some(pool.bound().max(value) as f64),
                nodes,
            );
            if settings.limits.reached(nodes) {
                return pool.stop();
            }
            dive = DIVE;
        }
    }
}
