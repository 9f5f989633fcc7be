//! Branch and reduce with weights, for graphs that fall apart as vertices are decided (Lamm and others, 2019).
//!
//! Every node reduces its graph and splits it into components. A small or dense one goes to the search on bitsets, and any other
//! is branched on.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::incumbent::Incumbent;
use super::reduce::reduce_locally;
use super::{Instance, dense};
use crate::search::Run;
use crate::search::portfolio::Portfolio;

/// The most that the graphs along one branch may hold together, in sweeps' units. A node past it is left unsearched.
const MAX_HELD: usize = 24 << 20;
/// The work of a node, for each vertex and neighbour in its graph.
const WORK: usize = 40;
/// Up to this many vertices, or past this mean degree, the search on bitsets is the quicker.
const SMALL: usize = 48;
const MAX_DEGREE: usize = 16;

/// Whether this search suits a connected graph.
pub fn suits(instance: &Instance) -> bool {
    let most_degree = MAX_DEGREE.min(instance.len() / 12);
    instance.len() > crate::bits::MAX_VERTICES
        || instance.len() > SMALL && instance.sweep() <= (1 + most_degree) * instance.len()
}

/// The work that a search may do.
pub struct Budget<'a> {
    granted: usize,
    spent: AtomicUsize,
    portfolio: Portfolio<'a>,
    /// Which graphs are branched on here.
    suits: fn(&Instance) -> bool,
}

impl<'a> Budget<'a> {
    pub fn new(granted: usize, run: &'a Run<'a>) -> Self {
        Self { granted, spent: 0.into(), portfolio: Portfolio::without_helpers(run), suits }
    }

    pub fn spent(&self) -> usize {
        self.spent.load(Relaxed)
    }

    fn left(&self) -> usize {
        if self.portfolio.is_over() { 0 } else { self.granted.saturating_sub(self.spent()) }
    }
}

/// The heaviest set that was found above some weight.
pub struct Found {
    pub set: Option<Vec<usize>>,
    /// Whether it is proved that no set outweighs both `set` and the floor.
    pub is_complete: bool,
}

/// Looks for the heaviest set, if that weighs more than `floor`.
pub fn solve(instance: &Instance, floor: i128, budget: &Budget) -> Found {
    visit(instance, floor, MAX_HELD, budget)
}

fn visit(instance: &Instance, floor: i128, room: usize, budget: &Budget) -> Found {
    budget.portfolio.count(WORK * instance.sweep());
    budget.spent.fetch_add(WORK * instance.sweep(), Relaxed);
    let (kernel, room) = (
        reduce_locally(instance, budget.portfolio.limits()),
        room.saturating_sub(8 * instance.sweep()),
    );
    let parts = kernel.instance.components();
    let bounds = Vec::from_iter(parts.iter().map(|part| part.0.cover_bound()));
    let (mut total, mut set, mut is_complete) =
        (kernel.gain + bounds.iter().sum::<i128>(), Vec::new(), true);
    // Small parts go first: their exact weights sharpen what the large ones need.
    for ((part, vertices), bound) in parts.iter().zip(bounds) {
        let own_floor = floor - (total - bound);
        let found = match () {
            _ if bound <= own_floor => Found { set: None, is_complete: true },
            _ if budget.left() == 0 || room == 0 => Found { set: None, is_complete: false },
            _ if (budget.suits)(part) => branch(part, own_floor, room, budget),
            _ => on_bitsets(part, own_floor, budget),
        };
        is_complete &= found.is_complete;
        let Some(own) = found.set else { return Found { set: None, is_complete } };
        total += part.weight_of(&own) - bound;
        set.extend(own.into_iter().map(|v| vertices[v]));
    }
    Found { set: (total > floor).then(|| kernel.lift(&set)), is_complete }
}

fn on_bitsets(instance: &Instance, floor: i128, budget: &Budget) -> Found {
    let best = Incumbent::above(&instance.weights, floor);
    let (unsearched, work) =
        dense::search(&instance.graph, None, &best, &budget.portfolio, budget.left());
    budget.spent.fetch_add(work, Relaxed);
    Found { is_complete: unsearched <= best.weight(), set: best.set() }
}

/// A set either avoids a vertex of the greatest degree, or holds it and avoids its neighbours.
fn branch(instance: &Instance, floor: i128, room: usize, budget: &Budget) -> Found {
    let graph = &instance.graph;
    let pivot =
        graph.vertices().max_by_key(|&v| (graph.degree(v), instance.weights[v])).unwrap_or(0);
    let child = |taken: Option<usize>, floor: i128| {
        let is_kept = |&v: &usize| v != pivot && taken.is_none_or(|it| !graph.has_edge(it, v));
        let kept = Vec::from_iter(graph.vertices().filter(is_kept));
        let found = visit(
            &instance.induced(&kept),
            floor - instance.weight_of(taken.as_slice()),
            room,
            budget,
        );
        Found {
            set: found.set.map(|set| set.into_iter().map(|v| kept[v]).chain(taken).collect()),
            ..found
        }
    };
    // If another thread takes the second branch, it starts before the first has a set.
    let raised = std::sync::OnceLock::new();
    let (first, second) = rayon::join(
        || {
            let found = child(None, floor);
            found.set.iter().for_each(|set| _ = raised.set(instance.weight_of(set)));
            found
        },
        || child(Some(pivot), raised.get().copied().unwrap_or(floor)),
    );
    Found {
        is_complete: first.is_complete && second.is_complete,
        set: first.set.into_iter().chain(second.set).max_by_key(|set| instance.weight_of(set)),
    }
}

#[cfg(test)]
mod tests {
    use super::super::trials::{assert_optimal, optimum, samples};
    use super::*;
    use crate::search::Settings;
    use crate::threads;

    #[test]
    fn it_matches_plain_recursion_above_any_floor_on_any_threads() {
        let (pools, settings) =
            ([1, 3].map(|count| threads::pool(count, 0).unwrap()), Settings::default());
        for (at, instance) in samples().enumerate() {
            let (best, run) = (optimum(&instance), Run::new(&settings, 0, 0));
            for (floor, granted) in
                [(-1, usize::MAX), (best - 1, usize::MAX), (best, usize::MAX), (0, 9000)]
            {
                let budget = Budget { suits: |it| it.len() > 6, ..Budget::new(granted, &run) };
                let found = pools[at % 2].install(|| branch(&instance, floor, MAX_HELD, &budget));
                assert!(found.is_complete || granted < usize::MAX, "graph {at}");
                match found.set {
                    Some(set) if found.is_complete => assert_optimal(&instance, &set, at),
                    Some(set) => crate::check::independent_set(&instance.graph, &set).unwrap(),
                    None => assert!(floor >= best || !found.is_complete, "graph {at}"),
                }
            }
        }
    }
}
