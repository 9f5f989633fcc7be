//! What one thread does with one node: narrow it, bound it, look for solutions in it, and split it.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use fracopt_expr::{Id, Linear};
use fracopt_milp::Error;
use fracopt_numerics::Interval;
use fracopt_numerics::tolerance::whole_bound;
use fracopt_tree::{Brancher, Open, Pseudocosts};

use super::Search;
use super::heuristics::Heuristics;
use crate::Empty;
use crate::relaxation::{Bounded, Cut, Relaxation, Relaxed, Warm};
use crate::tightening::extremes;

/// The rounds of tangents at the root, and at other nodes.
const ROUNDS: [usize; 2] = [60, 6];
/// The most passes of bound tightening at the root, and the columns times LPs that one pass may take.
const TIGHTENING_PASSES: usize = 4;
const TIGHTENING_WORK: usize = 100_000;
/// After an impasse, the search looks for better solutions for this many nodes, and as many as it had visited.
const GRACE: u64 = 1000;
/// This many nodes with no finite bound are an impasse.
const MAX_UNBOUNDED_NODES: u64 = 10_000;
/// So are this many in a row whose LPs fail, unless only bounded integers are left to split.
const MAX_FAILURES: u32 = 24;

/// What two children share.
struct Parent {
    /// The ranges that differ from the search's first ones.
    ranges: Vec<(Id, Interval)>,
    warm: Option<Warm>,
    /// How many LPs have failed in a row, up to this one's.
    failures: u32,
}

/// An open node.
pub struct Node {
    bound: f64,
    parent: Option<Arc<Parent>>,
    /// The range that it has and its parent had not.
    branch: Option<(Id, Interval)>,
    /// How far that moves the parent's LP point, if it is a branch on a fractional integer.
    step: Option<f64>,
}

impl Node {
    pub fn root(bound: f64) -> Self {
        Self { bound, parent: None, branch: None, step: None }
    }
}

impl Open for Node {
    fn bound(&self) -> f64 {
        self.bound
    }

    fn bytes(&self) -> usize {
        let shared = |it: &Arc<Parent>| {
            size_of_val(&it.ranges[..]) + it.warm.as_ref().map_or(0, Warm::bytes)
        };
        size_of::<Self>() + self.parent.as_ref().map_or(0, shared)
    }
}

/// A node in hand.
struct Visit {
    ranges: Vec<Interval>,
    bound: f64,
    /// The highest cutoff that has removed points from it.
    discarded: f64,
    relaxed: Option<Relaxed>,
    warm: Option<Warm>,
}

/// The node in hand has no point left that is worth finding.
struct Closed;

pub struct Worker<'a> {
    search: &'a Search<'a>,
    relaxation: Relaxation<'a>,
    heuristics: Heuristics<'a>,
    pseudocosts: Pseudocosts,
    objective: Linear,
}

impl<'a> Worker<'a> {
    pub(super) fn new(search: &'a Search<'a>) -> Result<Self, Error> {
        let program = search.layout.program;
        Ok(Self {
            search,
            relaxation: Relaxation::new(search.layout, search.settings.backend)?,
            heuristics: Heuristics::new(search),
            pseudocosts: Pseudocosts::new(program.variables.len()),
            objective: program.graph.linear(program.objective),
        })
    }

    fn lower_bound(&self, visit: &mut Visit, bound: f64) -> Result<(), Closed> {
        let is_whole = self.search.propagator.is_whole(self.search.layout.program.objective);
        visit.bound = visit.bound.min(if is_whole && bound.is_finite() {
            whole_bound(bound).min(bound)
        } else {
            bound
        });
        if visit.bound < self.search.incumbent.target() || visit.bound == f64::NEG_INFINITY {
            Err(Closed)
        } else {
            Ok(())
        }
    }

    /// Propagates some new ranges and the cutoff. If few points are left, it tries them all.
    fn narrow(
        &self,
        visit: &mut Visit,
        changes: Result<Vec<(Id, Interval)>, Empty>,
    ) -> Result<(), Closed> {
        let (objective, cutoff) = (self.search.layout.program.objective, self.search.cutoff());
        visit.discarded = cutoff.min(visit.bound).max(visit.discarded);
        let changes =
            changes.map(|it| it.into_iter().chain([(objective, Interval::at_least(cutoff))]));
        let narrowed =
            changes.and_then(|changes| self.search.propagator.narrow(&mut visit.ranges, changes));
        let is_open = narrowed.is_ok() && !self.search.try_all_points(&visit.ranges);
        self.lower_bound(
            visit,
            if is_open { visit.ranges[objective].upper } else { f64::NEG_INFINITY },
        )
    }

    fn load(&mut self, visit: &Visit, warm: Option<&Warm>) -> bool {
        let anchor = self.search.notes().anchor.clone();
        let loaded =
            self.relaxation.load(&visit.ranges, visit.warm.as_ref().or(warm), anchor.as_deref());
        loaded.inspect_err(|error| tracing::debug!("a node has no LP, since {error}")).is_ok()
    }

    /// Solves the node's LP.
    fn relax(
        &mut self,
        visit: &mut Visit,
        warm: Option<&Warm>,
        rounds: usize,
    ) -> Result<(), Closed> {
        let bounded = match self.load(visit, warm) {
            true => self.relaxation.maximize(
                &self.objective,
                self.search.cutoff(),
                rounds,
                &self.search.settings.limits,
            ),
            false => Bounded::Unknown,
        };
        match bounded {
            Bounded::Empty => self.lower_bound(visit, f64::NEG_INFINITY),
            Bounded::CutOff(bound) => self.lower_bound(visit, bound),
            Bounded::Unknown => Ok(()),
            Bounded::Point(relaxed) => {
                visit.warm = self.relaxation.warm(&relaxed.values);
                let bound = visit.relaxed.insert(relaxed).bound;
                self.lower_bound(visit, bound)
            }
        }
    }

    fn find_solutions(&mut self, visit: &mut Visit) -> Result<(), Closed> {
        self.heuristics.run(&visit.ranges, visit.relaxed.as_ref(), visit.bound);
        self.lower_bound(visit, f64::INFINITY)
    }

    /// Narrows some nodes by LPs over the points that beat the cutoff.
    fn tighten(&mut self, visit: &mut Visit, nodes: &[Id]) -> Result<(), Closed> {
        self.narrow(visit, Ok(Vec::new()))?;
        if !self.load(visit, None) {
            return Ok(());
        }
        self.relaxation
            .add(Cut::of_linear(self.objective.clone(), Interval::at_least(visit.discarded)));
        let limits = &self.search.settings.limits;
        let found = extremes(&mut self.relaxation, &visit.ranges, nodes, limits, |values| {
            _ = self.heuristics.round(values)
        });
        self.narrow(visit, found)
    }

    /// The root's further work, for as long as it pays.
    fn strengthen_root(&mut self, visit: &mut Visit) -> Result<(), Closed> {
        for _ in 0..TIGHTENING_PASSES {
            let mut nodes = self.search.worth_tightening(&visit.ranges);
            nodes.truncate(TIGHTENING_WORK / 2 / self.search.layout.columns.len().max(1));
            let (before, value) = (visit.ranges.clone(), self.search.incumbent.value());
            // The tangents at a new incumbent may be all that is needed.
            self.relax(visit, None, ROUNDS[0])?;
            self.tighten(visit, &nodes)?;
            self.relax(visit, None, ROUNDS[0])?;
            self.find_solutions(visit)?;
            let has_shrunk = |&node: &Id| visit.ranges[node].width() < 0.8 * before[node].width();
            if !nodes.iter().any(has_shrunk) && self.search.incumbent.value() == value {
                break;
            }
        }
        Ok(())
    }

    fn bound_node(&mut self, node: &Node, visit: &mut Visit) -> Result<(), Closed> {
        self.narrow(visit, Ok(Vec::from_iter(node.branch)))?;
        let warm = node.parent.as_ref().and_then(|parent| parent.warm.as_ref());
        self.relax(visit, warm, ROUNDS[usize::from(node.parent.is_some())])?;
        self.find_solutions(visit)?;
        if node.parent.is_none() {
            self.strengthen_root(visit)?;
        }
        // The LP may have no points but those at which a denominator is zero.
        let guards = self
            .search
            .layout
            .program
            .guards
            .iter()
            .filter(|it| it.1.excludes_zero)
            .map(|it| *it.0);
        let is_at_zero = |node: &Id| {
            visit.relaxed.as_ref().is_some_and(|it| self.search.is_at_zero(*node, &it.values))
        };
        match Vec::from_iter(guards.filter(is_at_zero).take(2)) {
            poles if poles.is_empty() => Ok(()),
            poles => self.tighten(visit, &poles),
        }
    }

    /// Whether the search is over but for emptying the pool.
    fn has_given_up(&self) -> bool {
        let (notes, incumbent) = (self.search.notes(), &self.search.incumbent);
        notes.unbounded.is_some()
            || notes.impasse.as_ref().is_some_and(|it| {
                it.bound >= incumbent.target() && incumbent.nodes() > 2 * it.nodes + GRACE
            })
    }

    fn split(&mut self, node: &Node, visit: Visit, children: &mut Vec<Node>) -> f64 {
        let (search, Visit { ranges, bound, discarded, relaxed, warm }) = (self.search, visit);
        let failures = if relaxed.is_some() {
            0
        } else {
            node.parent.as_ref().map_or(0, |it| it.failures) + 1
        };
        if bound == f64::INFINITY
            && search.unbounded_nodes.fetch_add(1, Ordering::Relaxed) >= MAX_UNBOUNDED_NODES
        {
            search.note_impasse(bound, || search.obstacle(&ranges, bound));
        }
        let is_finite = |&[(node, _), _]: &[(Id, Interval); 2]| {
            search.propagator.is_whole(node) && ranges[node].is_bounded()
        };
        let Some(branches) = search
            .branches(&ranges, relaxed.as_ref(), &self.pseudocosts)
            .filter(|it| failures <= MAX_FAILURES || is_finite(it))
        else {
            tracing::debug!(
                "a node with the bound {bound} cannot be split: {:?}",
                &ranges[..search.stated.variables.len()]
            );
            search.note_impasse(bound, || search.obstacle(&ranges, bound));
            return bound;
        };
        let changed = ranges
            .iter()
            .copied()
            .enumerate()
            .filter(|&(node, range)| range != search.ranges[node]);
        let parent = Arc::new(Parent { ranges: changed.collect(), warm, failures });
        children.extend(branches.into_iter().rev().map(|(node, range)| {
            let is_integer = search.layout.program.variables.get(node).is_some_and(|it| it.integer);
            let value = relaxed.as_ref().filter(|_| is_integer).map(|it| it.values[node]);
            let step = value.map(|value| range.nearest(value) - value);
            Node { bound, parent: Some(Arc::clone(&parent)), branch: Some((node, range)), step }
        }));
        discarded
    }
}

impl Brancher for Worker<'_> {
    type Node = Node;
    type Error = Error;

    fn expand(&mut self, node: Node, children: &mut Vec<Node>) -> Result<f64, Error> {
        if self.has_given_up() {
            return Ok(node.bound);
        }
        let mut ranges = self.search.ranges.to_vec();
        node.parent
            .iter()
            .flat_map(|it| &it.ranges)
            .for_each(|&(node, range)| ranges[node] = range);
        let mut visit = Visit {
            ranges,
            bound: node.bound,
            discarded: f64::NEG_INFINITY,
            relaxed: None,
            warm: None,
        };
        let outcome = self.bound_node(&node, &mut visit);
        if let Some(((variable, _), step)) = node.branch.zip(node.step) {
            self.pseudocosts.record(variable, step, node.bound - visit.bound.max(visit.discarded));
        }
        Ok(match outcome {
            Err(Closed) => visit.bound.max(visit.discarded),
            Ok(()) if self.search.settings.limits.expired() => {
                children.push(Node { bound: visit.bound, ..node });
                visit.discarded
            }
            Ok(()) => self.split(&node, visit, children),
        })
    }
}
