//! Branch and cut on the LP with rows for cliques and odd cycles.
//!
//! Where that LP is nearly tight, as in kidney exchange, it needs a few nodes in place of millions. A solver's duals are only a
//! hint. They are rounded to fixed point, and the bound that they give is worked out in whole numbers.

mod cliques;
mod odd_cycles;
mod relaxation;
mod row;

use std::collections::BinaryHeap;
use std::rc::Rc;
use std::sync::atomic::Ordering;

use fracopt_core::Limits;

use self::relaxation::{Relaxation, Relaxed};
use super::incumbent::Incumbent;
use super::{Instance, sparse};
use crate::search::Run;

/// A value this near to 0 or 1 is whole.
const WHOLE: f64 = 1e-6;
/// With more open nodes than this, the search goes depth first.
const MAX_OPEN: usize = 200_000;
/// A node with this few free vertices goes to the search without LPs, for at most this much work.
const FEW: usize = 64;
const WORK_WITHOUT_LP: usize = 1 << 22;
/// Rounds of cuts end once this many in a row have closed too little of the gap: at the root, and at other nodes.
const PATIENCE: [usize; 2] = [4, 1];
const STALL: [f64; 2] = [0.01, 0.1];

/// Makes the LPs. This crate has no solver of its own.
pub trait LpSolver: Sync {
    /// An LP with no rows, which maximises these costs over variables from 0 to 1.
    fn packing(&self, costs: &[f64]) -> Option<Box<dyn PackingLp + '_>>;
}

/// An LP that is edited and solved again. None of its answers is trusted.
pub trait PackingLp {
    /// Adds a row after the others: the sum of some variables is at most `most`.
    fn add_row(&mut self, variables: &[u32], most: u32);
    /// Keeps the rows that are marked.
    fn retain_rows(&mut self, is_kept: &[bool]);
    /// Fixes a variable, or frees it.
    fn fix(&mut self, variable: usize, value: Option<bool>);
    /// An optimum, unless the solve fails or is stopped.
    fn solve(&mut self, limits: &Limits) -> Option<PackingPoint>;
}

/// An optimum of a [`PackingLp`].
pub struct PackingPoint {
    /// A value for each variable.
    pub values: Vec<f64>,
    /// A price for each row, which is not negative.
    pub duals: Vec<f64>,
}

/// Some vertices that are decided, and the decisions before them.
struct Decisions {
    own: Vec<(usize, bool)>,
    before: Option<Rc<Decisions>>,
}

pub struct Tree<'a> {
    instance: &'a Instance,
    relaxation: Relaxation<'a>,
    /// The nodes that are searched next, the last first. Each has its bound.
    plunge: Vec<(i128, Rc<Decisions>)>,
    /// The bounds of the other open nodes, each with its place in `waiting`.
    open: BinaryHeap<(i128, usize)>,
    waiting: Vec<Option<Rc<Decisions>>>,
    /// The root's rounds of cuts in a row that closed too little, unless the root is done.
    root_stalls: Option<usize>,
    /// See [`FEW`].
    few: usize,
    /// The rounds of cuts that the next node has had.
    rounds: usize,
    /// The work that was granted and not yet done.
    credit: isize,
}

impl<'a> Tree<'a> {
    pub fn new(instance: &'a Instance, bound: i128, solver: &'a dyn LpSolver) -> Option<Self> {
        Some(Self {
            instance,
            relaxation: Relaxation::new(instance, solver)?,
            plunge: vec![(bound, Rc::new(Decisions { own: Vec::new(), before: None }))],
            open: BinaryHeap::new(),
            waiting: Vec::new(),
            root_stalls: Some(0),
            few: FEW,
            rounds: 0,
            credit: 0,
        })
    }

    /// The bound of the root's LP alone, and whether its rounds of cuts were finished.
    pub fn root_bound(
        instance: &'a Instance,
        solver: &'a dyn LpSolver,
        best: &Incumbent,
        run: &Run,
    ) -> (i128, bool) {
        let (mut bound, mut stalls) = (instance.weights.iter().sum::<i128>(), 0);
        let Some(mut relaxation) = Relaxation::new(instance, solver) else {
            return (bound, bound == 0);
        };
        while !run.must_stop() {
            let relaxed = relaxation.solve(best, &run.settings.limits);
            stalls = if (bound - relaxed.bound) as f64 > STALL[0] * (bound - best.weight()) as f64 {
                0
            } else {
                stalls + 1
            };
            bound = bound.min(relaxed.bound);
            if !run.must_stop()
                && (stalls >= PATIENCE[0] || !relaxation.separate(&relaxed.values, true))
            {
                return (bound, true);
            }
        }
        (bound, false)
    }

    /// No set that beats the incumbent weighs more.
    pub fn bound(&self) -> i128 {
        self.plunge.iter().map(|it| it.0).chain(self.open.peek().map(|it| it.0)).max().unwrap_or(0)
    }

    /// Whether the root's LP is still gaining rows.
    pub fn is_at_root(&self) -> bool {
        self.root_stalls.is_some()
    }

    /// Searches on for about so much work.
    pub fn advance(&mut self, work: usize, best: &Incumbent, run: &Run) {
        self.credit = self.credit.saturating_add_unsigned(work);
        while self.credit > 0 && !run.must_stop() {
            let Some((bound, decisions)) = self.plunge.pop().or_else(|| self.take_best()) else {
                return;
            };
            if bound > best.weight() {
                self.expand(bound, decisions, best, run);
                self.credit -= self.relaxation.take_work() as isize;
            }
        }
    }

    fn take_best(&mut self) -> Option<(i128, Rc<Decisions>)> {
        let (bound, place) = self.open.pop()?;
        Some((bound, self.waiting[place].take()?))
    }

    /// Solves one LP of a node and opens its children, or else opens it again with more rows.
    fn expand(&mut self, before: i128, decisions: Rc<Decisions>, best: &Incumbent, run: &Run) {
        let rounds = std::mem::take(&mut self.rounds);
        let steps = std::iter::successors(Some(&decisions), |it| it.before.as_ref());
        if !self.relaxation.decide(steps.flat_map(|it| it.own.iter().copied())) {
            return;
        }
        let Relaxed { values, bound, implied } = self.relaxation.solve(best, &run.settings.limits);
        let (bound, depth) = (bound.min(before), usize::from(self.root_stalls.is_none()));
        if bound <= best.weight() {
            return;
        }
        let has_gained = (before - bound) as f64 > STALL[depth] * (before - best.weight()) as f64;
        let stalls = if has_gained { 0 } else { self.root_stalls.unwrap_or(0) + 1 };
        let is_whole = values.iter().all(|x| (x - x.round()).abs() <= WHOLE);
        let decisions = match implied.is_empty() {
            true => decisions,
            false => Rc::new(Decisions { own: implied.clone(), before: Some(decisions) }),
        };
        let may_cut = stalls < PATIENCE[depth] || is_whole || rounds == 0;
        if run.must_stop()
            || may_cut && self.relaxation.separate(&values, self.root_stalls.is_some())
        {
            (self.rounds, self.root_stalls) = (rounds + 1, self.root_stalls.and(Some(stalls)));
            return self.plunge.push((bound, decisions));
        }
        self.root_stalls = None;
        run.nodes.fetch_add(1, Ordering::Relaxed);
        if !self.relaxation.decide_also(implied) {
            return;
        }
        let free = self.relaxation.free();
        if (free.len() <= self.few || is_whole) && self.solve_without_lp(&free, best, run) {
            return;
        }
        let vertex = self.branching(&free, &values);
        let child = |value| {
            Rc::new(Decisions { own: vec![(vertex, value)], before: Some(Rc::clone(&decisions)) })
        };
        if self.open.len() < MAX_OPEN {
            self.open.push((bound, self.waiting.len()));
            self.waiting.push(Some(child(false)));
        } else {
            self.plunge.push((bound, child(false)));
        }
        self.plunge.push((bound, child(true)));
    }

    /// Searches the free vertices without LPs, and tells whether that was finished.
    fn solve_without_lp(&mut self, free: &[usize], best: &Incumbent, run: &Run) -> bool {
        let chosen = self.relaxation.chosen();
        let budget =
            sparse::Budget::new(if free.is_empty() { usize::MAX } else { WORK_WITHOUT_LP }, run);
        let found = sparse::solve(
            &self.instance.induced(free),
            best.weight() - self.instance.weight_of(&chosen),
            &budget,
        );
        self.credit -= budget.spent() as isize;
        if let Some(set) = found.set {
            best.offer(set.into_iter().map(|v| free[v]).chain(chosen).collect());
        }
        found.is_complete
    }

    /// The vertex whose two children both move the LP's point most, by weight.
    fn branching(&self, free: &[usize], values: &[f64]) -> usize {
        let mass = |v: usize| values[v] * self.instance.weights[v] as f64;
        let score = |v: usize| match values[v] > WHOLE {
            true => mass(v) * self.instance.graph.neighbors(v).map(mass).sum::<f64>(),
            false => -1.0,
        };
        let scored = free.iter().map(|&v| (score(v), v));
        scored
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .expect("a node with no free vertex is solved without an LP")
            .1
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::super::trials::{assert_optimal, optimum, samples};
    use super::*;
    use crate::search::Settings;

    /// A solver whose answers are noise, and now and then missing.
    struct Noise;

    struct NoisyLp(ChaCha8Rng, Vec<f64>, usize);

    impl LpSolver for Noise {
        fn packing(&self, costs: &[f64]) -> Option<Box<dyn PackingLp + '_>> {
            Some(Box::new(NoisyLp(ChaCha8Rng::seed_from_u64(0), costs.to_vec(), 0)))
        }
    }

    impl PackingLp for NoisyLp {
        fn add_row(&mut self, _: &[u32], _: u32) {
            self.2 += 1;
        }

        fn retain_rows(&mut self, is_kept: &[bool]) {
            self.2 = is_kept.iter().filter(|&&it| it).count();
        }

        fn fix(&mut self, _: usize, _: Option<bool>) {}

        fn solve(&mut self, _: &Limits) -> Option<PackingPoint> {
            let Self(random, costs, rows) = self;
            let values = costs.iter().map(|_| random.random_range(0.0..1.0)).collect();
            let mut dual = || {
                [-1.0, 0.0, 0.5, 0.5, 1.0, f64::NAN][random.random_range(0..6)]
                    * costs[random.random_range(0..costs.len())]
            };
            Some(PackingPoint { values, duals: (0..*rows).map(|_| dual()).collect() })
                .filter(|_| random.random_bool(0.9))
        }
    }

    #[test]
    fn no_answer_of_the_solver_leads_to_a_wrong_bound_or_optimum() {
        let settings = Settings::default();
        for (at, instance) in samples().enumerate().filter(|it| it.1.len() < 24) {
            let (best, run, most) = (
                Incumbent::above(&instance.weights, -1),
                Run::new(&settings, 0, 0),
                optimum(&instance),
            );
            let mut tree = Tree { few: 3, ..Tree::new(&instance, 1 << 90, &Noise).unwrap() };
            while tree.bound() > best.weight() {
                tree.advance(5000, &best, &run);
                assert!(tree.bound().max(best.weight()) >= most, "graph {at}");
            }
            assert_optimal(&instance, &best.set().unwrap(), at);
        }
    }
}
