//! What one thread does to bound one node: narrow it, solve its LP, and look for solutions in it.

use fracopt_expr::{Id, Linear};
use fracopt_milp::Error;
use fracopt_numerics::Interval;
use fracopt_numerics::tolerance::whole_bound;
use fracopt_tree::Pseudocosts;

use super::Search;
use super::heuristics::Heuristics;
use super::multiplied::Multiplied;
use super::schedule::Schedule;
use crate::Empty;
use crate::relaxation::{Bounded, Cut, Relaxation, Relaxed, Warm};
use crate::tightening::extremes;

/// The rounds of tangents at the root, and at other nodes.
const ROUNDS: [usize; 2] = [60, 6];
/// The most passes of bound tightening at the root, and the columns times LPs that one pass may take.
const TIGHTENING_PASSES: usize = 4;
const TIGHTENING_WORK: usize = 100_000;
/// Passes over fewer nodes than this go on while ranges shrink, whether or not the bound does.
const FEW_NODES: usize = 64;
/// Tightening pays if it closes this share of a node's gap.
const WORTHWHILE: f64 = 0.2;
/// Where it does not pay, it is still tried once in this many nodes.
const MAX_WAIT: u32 = 64;

/// A node in hand.
#[derive(Default)]
pub struct Visit {
    pub ranges: Vec<Interval>,
    pub bound: f64,
    /// The highest cutoff that has removed points from it.
    pub discarded: f64,
    pub relaxed: Option<Relaxed>,
    pub warm: Option<Warm>,
    /// Whether the worker's LP is the one that `relaxed` came from.
    pub is_loaded: bool,
    /// The variable to split, if the node has no LP to choose by.
    pub steepest: Option<Id>,
}

/// The node in hand has no point left that is worth finding.
pub struct Closed;

pub struct Worker<'a> {
    pub(super) search: &'a Search<'a>,
    pub relaxation: Relaxation<'a>,
    heuristics: Heuristics<'a>,
    pub pseudocosts: Pseudocosts,
    /// The LPs that were solved to choose among integers.
    pub trial_lps: u64,
    tightening: Schedule,
    multiplied: Multiplied<'a>,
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
            trial_lps: 0,
            multiplied: Multiplied::new(search),
            tightening: Schedule::new([1, MAX_WAIT]),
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
        if visit.bound < self.search.incumbent.target() || visit.bound <= self.search.settings.floor
        {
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

    /// Maximises the objective over the loaded LP, with up to `rounds` rounds of tangent cuts.
    fn solve_lp(&mut self, rounds: usize) -> Bounded {
        let (cutoff, limits) = (self.search.cutoff(), &self.search.settings.limits);
        self.relaxation.maximize(&self.objective, cutoff, rounds, limits)
    }

    /// Solves the node's LP.
    fn relax(
        &mut self,
        visit: &mut Visit,
        warm: Option<&Warm>,
        rounds: usize,
    ) -> Result<(), Closed> {
        visit.is_loaded = false;
        let bounded = if self.load(visit, warm) { self.solve_lp(rounds) } else { Bounded::Unknown };
        self.take(visit, bounded)
    }

    /// Solves the LP of a node that has nothing left to split once more, in another scaling.
    pub(super) fn relax_equilibrated(&mut self, visit: &mut Visit) -> Result<(), Closed> {
        let anchor = self.search.notes().anchor.clone();
        let loaded = self.relaxation.load_equilibrated(&visit.ranges, anchor.as_deref());
        let bounded = loaded.map_or(Bounded::Unknown, |()| self.solve_lp(ROUNDS[0]));
        self.take(visit, bounded)?;
        self.heuristics = Heuristics::new(self.search);
        self.find_solutions(visit)
    }

    /// Takes what an LP proves.
    fn take(&mut self, visit: &mut Visit, bounded: Bounded) -> Result<(), Closed> {
        match bounded {
            Bounded::Empty => self.lower_bound(visit, f64::NEG_INFINITY),
            Bounded::CutOff(bound) => self.lower_bound(visit, bound),
            Bounded::Unknown => Ok(()),
            Bounded::Point(relaxed) => {
                (visit.warm, visit.is_loaded) = (self.relaxation.warm(&relaxed.values), true);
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
        visit.is_loaded = false;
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
            nodes.truncate(
                TIGHTENING_WORK
                    / 2
                    / (self.search.layout.columns.len() + self.search.layout.rows.len()).max(1),
            );
            let (before, value) = (visit.ranges.clone(), self.search.incumbent.value());
            // The tangents at a new incumbent may be all that is needed.
            self.relax(visit, None, ROUNDS[0])?;
            let gap = visit.bound - self.search.cutoff();
            self.tighten(visit, &nodes)?;
            self.relax(visit, None, ROUNDS[0])?;
            self.find_solutions(visit)?;
            let has_shrunk = |&node: &Id| visit.ranges[node].width() < 0.8 * before[node].width();
            let has_paid = nodes.iter().any(has_shrunk)
                && (nodes.len() < FEW_NODES
                    || visit.bound - self.search.cutoff() < (1.0 - WORTHWHILE) * gap);
            if !has_paid && (self.search.incumbent.value() == value || nodes.len() >= FEW_NODES) {
                break;
            }
        }
        Ok(())
    }

    /// Narrows the nodes whose envelopes cost the bound most, for as long as that has been paying.
    fn strengthen(&mut self, visit: &mut Visit) -> Result<(), Closed> {
        let (before, cutoff) = (visit.bound, self.search.cutoff());
        let Some(relaxed) = visit.relaxed.as_ref().filter(|_| (before - cutoff).is_finite()) else {
            return Ok(());
        };
        let nodes = self.search.costliest_nodes(&visit.ranges, relaxed, before - cutoff);
        if nodes.is_empty() || !self.tightening.is_due() {
            return Ok(());
        }
        let outcome = self.tighten(visit, &nodes).and_then(|()| self.relax(visit, None, ROUNDS[1]));
        self.tightening.record(before - visit.bound > WORTHWHILE * (before - cutoff));
        outcome
    }

    /// Bounds a node by the objective's slopes, again after each variable that they fix.
    fn bound_by_slopes(&mut self, visit: &mut Visit) -> Result<(), Closed> {
        loop {
            let mut slopes = self.search.slopes(&visit.ranges);
            visit.steepest = slopes.steepest;
            self.lower_bound(visit, slopes.bound)?;
            slopes
                .changes
                .iter_mut()
                .for_each(|changes| changes.retain(|it| visit.ranges[it.0] != it.1));
            if slopes.changes.as_ref().is_ok_and(Vec::is_empty) {
                return Ok(());
            }
            self.narrow(visit, slopes.changes)?;
        }
    }

    /// Bounds the node that a branch makes of its parent. The root has no branch.
    pub(super) fn bound_node(
        &mut self,
        visit: &mut Visit,
        branch: Option<(Id, Interval)>,
        warm: Option<&Warm>,
    ) -> Result<(), Closed> {
        self.narrow(visit, Ok(Vec::from_iter(branch)))?;
        if self.search.is_smooth_on_a_box {
            self.bound_by_slopes(visit)?;
        }
        if !self.search.has_lps() {
            return self.find_solutions(visit);
        }
        self.relax(visit, warm, ROUNDS[usize::from(branch.is_some())])?;
        self.find_solutions(visit)?;
        if branch.is_none() {
            self.strengthen_root(visit)?;
        } else {
            self.strengthen(visit)?;
        }
        if visit.is_loaded && self.search.cutoff().is_finite() {
            self.narrow(visit, Ok(self.relaxation.ranges_by_reduced_costs(self.search.cutoff())))?;
        }
        if let Some((bound, changes)) =
            self.multiplied.bound(&self.objective, &visit.ranges, visit.bound)
        {
            self.lower_bound(visit, bound)?;
            self.narrow(visit, Ok(changes))?;
        }
        // The LP may have no points but those at which a denominator is zero.
        let denominators = self.search.layout.program.denominators();
        let is_at_zero = |node: &Id| {
            visit.relaxed.as_ref().is_some_and(|it| self.search.is_at_zero(*node, &it.values))
        };
        match Vec::from_iter(denominators.filter(is_at_zero).take(2)) {
            poles if poles.is_empty() => Ok(()),
            poles => self.tighten(visit, &poles),
        }
    }
}
