//! What one thread does to bound one node: narrow it, solve its LP, and look for solutions in it.

use fracopt_expr::{Id, Linear};
use fracopt_milp::Error;
use fracopt_numerics::Interval;
use fracopt_numerics::tolerance::whole_bound;
use fracopt_tree::Pseudocosts;

use super::Search;
use super::heuristics::Heuristics;
use super::reciprocal_lp::ReciprocalLp;
use super::schedule::Schedule;
use crate::Empty;
use crate::relaxation::{Cut, LpPoint, LpResult, Relaxation, WarmStart};
use crate::tightening::obbt;

/// The rounds of tangents at the root, and at other nodes.
const ROUNDS: [usize; 2] = [60, 6];
/// The most passes of bound tightening at the root, and the columns times LPs that one pass may take.
const TIGHTENING_PASSES: usize = 4;
const TIGHTENING_WORK: usize = 100_000;
/// Passes over fewer nodes than this go on while ranges shrink, whether or not the bound does.
const FEW_NODES: usize = 64;
/// Optimisation-based bound tightening (OBBT) pays if it closes this share of a node's gap.
const WORTHWHILE: f64 = 0.2;
/// Where OBBT does not pay, it is still tried once in this many nodes.
const MAX_WAIT: u32 = 64;

/// The node that a worker is processing.
pub struct FocusNode {
    pub ranges: Vec<Interval>,
    pub bound: f64,
    /// The highest cutoff that has removed points from the node. The global dual bound must still cover those points.
    pub discarded: f64,
    pub relaxed: Option<LpPoint>,
    pub warm: Option<WarmStart>,
    /// Whether the worker's LP is the one that `relaxed` came from.
    pub is_loaded: bool,
    /// The variable to split, if the node has no LP to choose by.
    pub steepest: Option<Id>,
}

impl FocusNode {
    pub fn new(ranges: Vec<Interval>, bound: f64) -> Self {
        Self {
            ranges,
            bound,
            discarded: f64::NEG_INFINITY,
            relaxed: None,
            warm: None,
            is_loaded: false,
            steepest: None,
        }
    }
}

/// The node has no point left that improves on the incumbent by more than the gap.
pub struct Pruned;

pub struct Worker<'a> {
    pub(super) search: &'a Search<'a>,
    pub relaxation: Relaxation<'a>,
    heuristics: Heuristics<'a>,
    pub pseudocosts: Pseudocosts,
    /// The number of LPs that strong branching has solved.
    pub strong_branching_lps: u64,
    tightening: Schedule,
    reciprocal_lp: ReciprocalLp<'a>,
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
            strong_branching_lps: 0,
            reciprocal_lp: ReciprocalLp::new(search),
            tightening: Schedule::new([1, MAX_WAIT]),
            objective: program.graph.linear(program.objective),
        })
    }

    /// Lowers the node's dual bound to `bound`, and prunes the node if it can.
    fn update_bound(&self, focus: &mut FocusNode, bound: f64) -> Result<(), Pruned> {
        let is_whole = self.search.propagator.is_whole(self.search.layout.program.objective);
        focus.bound = focus.bound.min(if is_whole && bound.is_finite() {
            whole_bound(bound).min(bound)
        } else {
            bound
        });
        if focus.bound < self.search.incumbent.target() || focus.bound <= self.search.settings.floor
        {
            Err(Pruned)
        } else {
            Ok(())
        }
    }

    /// Propagates some new ranges and the cutoff. If few points are left, it tries them all.
    fn narrow(
        &self,
        focus: &mut FocusNode,
        changes: Result<Vec<(Id, Interval)>, Empty>,
    ) -> Result<(), Pruned> {
        let (objective, cutoff) = (self.search.layout.program.objective, self.search.cutoff());
        focus.discarded = cutoff.min(focus.bound).max(focus.discarded);
        let changes =
            changes.map(|it| it.into_iter().chain([(objective, Interval::at_least(cutoff))]));
        let narrowed =
            changes.and_then(|changes| self.search.propagator.narrow(&mut focus.ranges, changes));
        let is_open = narrowed.is_ok() && !self.search.try_all_points(&focus.ranges);
        self.update_bound(
            focus,
            if is_open { focus.ranges[objective].upper } else { f64::NEG_INFINITY },
        )
    }

    fn load(&mut self, focus: &FocusNode, warm: Option<&WarmStart>) -> bool {
        let reference = self.search.shared().reference.clone();
        let loaded =
            self.relaxation.load(&focus.ranges, focus.warm.as_ref().or(warm), reference.as_deref());
        loaded.inspect_err(|error| tracing::debug!("a node has no LP, since {error}")).is_ok()
    }

    /// Maximises the objective over the loaded LP, with up to `rounds` rounds of tangent cuts.
    fn solve_lp(&mut self, rounds: usize) -> LpResult {
        let (cutoff, limits) = (self.search.cutoff(), &self.search.settings.limits);
        self.relaxation.maximize(&self.objective, cutoff, rounds, limits)
    }

    /// Solves the node's LP.
    fn relax(
        &mut self,
        focus: &mut FocusNode,
        warm: Option<&WarmStart>,
        rounds: usize,
    ) -> Result<(), Pruned> {
        focus.is_loaded = false;
        let bounded =
            if self.load(focus, warm) { self.solve_lp(rounds) } else { LpResult::Unknown };
        self.take(focus, bounded)
    }

    /// Solves the LP of a node that has nothing left to split once more, in another scaling.
    pub(super) fn relax_equilibrated(&mut self, focus: &mut FocusNode) -> Result<(), Pruned> {
        let reference = self.search.shared().reference.clone();
        let loaded = self.relaxation.load_equilibrated(&focus.ranges, reference.as_deref());
        let bounded = loaded.map_or(LpResult::Unknown, |()| self.solve_lp(ROUNDS[0]));
        self.take(focus, bounded)?;
        self.heuristics = Heuristics::new(self.search);
        self.find_solutions(focus)
    }

    /// Records an LP's dual bound, point and warm start in the node.
    fn take(&mut self, focus: &mut FocusNode, bounded: LpResult) -> Result<(), Pruned> {
        match bounded {
            LpResult::Empty => self.update_bound(focus, f64::NEG_INFINITY),
            LpResult::CutOff(bound) => self.update_bound(focus, bound),
            LpResult::Unknown => Ok(()),
            LpResult::Point(relaxed) => {
                (focus.warm, focus.is_loaded) = (self.relaxation.warm(&relaxed.values), true);
                let bound = focus.relaxed.insert(relaxed).bound;
                self.update_bound(focus, bound)
            }
        }
    }

    fn find_solutions(&mut self, focus: &mut FocusNode) -> Result<(), Pruned> {
        self.heuristics.run(&focus.ranges, focus.relaxed.as_ref(), focus.bound);
        self.update_bound(focus, f64::INFINITY)
    }

    /// OBBT: narrows some expressions by LPs over the points that beat the cutoff.
    fn tighten(&mut self, focus: &mut FocusNode, nodes: &[Id]) -> Result<(), Pruned> {
        self.narrow(focus, Ok(Vec::new()))?;
        focus.is_loaded = false;
        if !self.load(focus, None) {
            return Ok(());
        }
        self.relaxation
            .add(Cut::of_linear(self.objective.clone(), Interval::at_least(focus.discarded)));
        let limits = &self.search.settings.limits;
        let found = obbt(&mut self.relaxation, &focus.ranges, nodes, limits, |values| {
            _ = self.heuristics.round(values)
        });
        self.narrow(focus, found)
    }

    /// Runs passes of OBBT, separation and heuristics at the root, for as long as they pay.
    fn strengthen_root(&mut self, focus: &mut FocusNode) -> Result<(), Pruned> {
        for _ in 0..TIGHTENING_PASSES {
            let mut nodes = self.search.obbt_candidates(&focus.ranges);
            nodes.truncate(
                TIGHTENING_WORK
                    / 2
                    / (self.search.layout.columns.len() + self.search.layout.rows.len()).max(1),
            );
            let (before, value) = (focus.ranges.clone(), self.search.incumbent.value());
            // The tangents at a new incumbent may be all that is needed.
            self.relax(focus, None, ROUNDS[0])?;
            let gap = focus.bound - self.search.cutoff();
            self.tighten(focus, &nodes)?;
            self.relax(focus, None, ROUNDS[0])?;
            self.find_solutions(focus)?;
            let has_shrunk = |&node: &Id| focus.ranges[node].width() < 0.8 * before[node].width();
            let has_paid = nodes.iter().any(has_shrunk)
                && (nodes.len() < FEW_NODES
                    || focus.bound - self.search.cutoff() < (1.0 - WORTHWHILE) * gap);
            if !has_paid && (self.search.incumbent.value() == value || nodes.len() >= FEW_NODES) {
                break;
            }
        }
        Ok(())
    }

    /// Runs OBBT on the expressions whose envelopes cost the dual bound most, for as long as that has been paying.
    fn strengthen(&mut self, focus: &mut FocusNode) -> Result<(), Pruned> {
        let (before, cutoff) = (focus.bound, self.search.cutoff());
        let Some(relaxed) = focus.relaxed.as_ref().filter(|_| (before - cutoff).is_finite()) else {
            return Ok(());
        };
        let nodes = self.search.costliest_nodes(&focus.ranges, relaxed, before - cutoff);
        if nodes.is_empty() || !self.tightening.is_due() {
            return Ok(());
        }
        let outcome = self.tighten(focus, &nodes).and_then(|()| self.relax(focus, None, ROUNDS[1]));
        self.tightening.record(before - focus.bound > WORTHWHILE * (before - cutoff));
        outcome
    }

    /// Bounds a node by the mean value form, and again whenever the monotonicity test fixes a variable.
    fn bound_by_slopes(&mut self, focus: &mut FocusNode) -> Result<(), Pruned> {
        loop {
            let mut slopes = self.search.slopes(&focus.ranges);
            focus.steepest = slopes.steepest;
            self.update_bound(focus, slopes.bound)?;
            slopes
                .changes
                .iter_mut()
                .for_each(|changes| changes.retain(|it| focus.ranges[it.0] != it.1));
            if slopes.changes.as_ref().is_ok_and(Vec::is_empty) {
                return Ok(());
            }
            self.narrow(focus, slopes.changes)?;
        }
    }

    /// Bounds the node that a branch makes of its parent. The root has no branch.
    pub(super) fn bound_node(
        &mut self,
        focus: &mut FocusNode,
        branch: Option<(Id, Interval)>,
        warm: Option<&WarmStart>,
    ) -> Result<(), Pruned> {
        self.narrow(focus, Ok(Vec::from_iter(branch)))?;
        if self.search.is_smooth_on_a_box {
            self.bound_by_slopes(focus)?;
        }
        if !self.search.has_lps() {
            return self.find_solutions(focus);
        }
        self.relax(focus, warm, ROUNDS[usize::from(branch.is_some())])?;
        self.find_solutions(focus)?;
        if branch.is_none() {
            self.strengthen_root(focus)?;
        } else {
            self.strengthen(focus)?;
        }
        if focus.is_loaded && self.search.cutoff().is_finite() {
            self.narrow(focus, Ok(self.relaxation.ranges_by_reduced_costs(self.search.cutoff())))?;
        }
        if let Some((bound, changes)) =
            self.reciprocal_lp.bound(&self.objective, &focus.ranges, focus.bound)
        {
            self.update_bound(focus, bound)?;
            self.narrow(focus, Ok(changes))?;
        }
        // The LP may have no points but those at which a denominator is zero.
        let denominators = self.search.layout.program.denominators();
        let is_at_zero = |node: &Id| {
            focus.relaxed.as_ref().is_some_and(|it| self.search.is_at_zero(*node, &it.values))
        };
        match Vec::from_iter(denominators.filter(is_at_zero).take(2)) {
            poles if poles.is_empty() => Ok(()),
            poles => self.tighten(focus, &poles),
        }
    }
}
