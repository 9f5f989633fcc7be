//! LP-based branch and bound, with the problem's own rules plugged in.
//!
//! The engine owns the tree, the warm LP and the bookkeeping. [`Rules`] say how a node's
//! relaxation is tightened, which solutions its point suggests and how it is split. The search
//! follows one child down until it is pruned, then moves to the open node with the best bound.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::rc::Rc;
use std::time::{Duration, Instant};

use fracopt_core::{Limits, Outcome, Progress};

use crate::{Backend, Change, Error, Problem, WarmLp};

/// The bounds of every column at one node.
#[derive(Clone, Debug, PartialEq)]
pub struct Domain {
    /// The lower bounds.
    pub lower: Vec<f64>,
    /// The upper bounds.
    pub upper: Vec<f64>,
}

impl Domain {
    /// The bounds of a problem's columns.
    pub fn of(problem: &Problem) -> Self {
        let (lower, upper) = problem.columns().iter().map(|c| (c.lower, c.upper)).unzip();
        Self { lower, upper }
    }

    /// Whether a column can still take more than one value.
    pub fn is_free(&self, column: usize) -> bool {
        self.lower[column] < self.upper[column]
    }

    /// Narrows a column's bounds to their overlap with `[lower, upper]`.
    pub fn narrow(&mut self, column: usize, lower: f64, upper: f64) {
        self.lower[column] = self.lower[column].max(lower);
        self.upper[column] = self.upper[column].min(upper);
    }
}

/// Two children: one with `column <= below`, one with `column >= above`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Split {
    /// The column to branch on.
    pub column: usize,
    /// Its upper bound in the lower child.
    pub below: f64,
    /// Its lower bound in the upper child.
    pub above: f64,
    /// Whether the upper child is searched first.
    pub up_first: bool,
}

/// What is particular to one kind of problem.
pub trait Rules {
    /// A solution of the true problem, of which the LP is a relaxation.
    type Solution;

    /// Narrows a node's domain, and lists the changes that rebuild its relaxation on it. The LP
    /// keeps the last node's rows, so the list must set everything that any node sets.
    fn tighten(&mut self, domain: &mut Domain, changes: &mut Vec<Change>) {
        let _ = (domain, changes);
    }

    /// Takes note of the duals of the node's LP, before its point is looked at.
    fn note_duals(&mut self, duals: &[f64]) {
        let _ = duals;
    }

    /// A solution that the node's LP point suggests, with its true objective value.
    fn solution(&mut self, point: &[f64]) -> Option<(f64, Self::Solution)>;

    /// Lists changes that cut off the node's LP point and no solution anywhere. If there are any, the
    /// node is solved again instead of split.
    fn cut(&mut self, point: &[f64], changes: &mut Vec<Change>) {
        let _ = (point, changes);
    }

    /// How to split the node, or `None` if it holds nothing better than [`Rules::solution`] gave.
    fn split(&mut self, point: &[f64], domain: &Domain) -> Option<Split>;

    /// The best value that a solution can really have under an LP bound, such as its floor.
    fn sharpen(&self, bound: f64) -> f64 {
        bound
    }
}

/// Settings of a search.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// When to stop. Default: never.
    pub limits: Limits,
    /// How far from the bound an optimal value may be: relative, or absolute below 1. Default: 0.
    pub gap: f64,
    /// Where progress goes. Default: nowhere.
    pub progress: Progress,
}

/// When a search found its first solution.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FirstFeasible {
    /// Nodes visited by then.
    pub nodes: u64,
    /// Time spent by then.
    pub time: Duration,
    /// The solution's value.
    pub objective: f64,
}

impl FirstFeasible {
    /// The record of a first solution.
    #[doc(hidden)]
    pub fn new(nodes: u64, time: Duration, objective: f64) -> Self {
        Self { nodes, time, objective }
    }
}

/// The result of a search.
#[derive(Clone, Debug)]
pub struct Report<S> {
    /// How it ended.
    pub outcome: Outcome<S>,
    /// Nodes whose LP was solved.
    pub nodes: u64,
    /// When it found its first solution.
    pub first_feasible: Option<FirstFeasible>,
}

/// One branching decision, linked to those above it.
struct Decision {
    column: usize,
    lower: f64,
    upper: f64,
    parent: Option<Rc<Decision>>,
}

impl Drop for Decision {
    /// Unlinks the chain in a loop, since a deep tree would overflow the stack.
    fn drop(&mut self) {
        while let Some(mut parent) = self.parent.take().and_then(Rc::into_inner) {
            self.parent = parent.parent.take();
        }
    }
}

/// An open node. Its bound is that of its parent, as a value to minimise.
struct Node {
    bound: f64,
    number: u64,
    decisions: Option<Rc<Decision>>,
}

impl Ord for Node {
    /// The best bound is greatest, and then the newest node, whose basis is nearest.
    fn cmp(&self, other: &Self) -> Ordering {
        other.bound.total_cmp(&self.bound).then(self.number.cmp(&other.number))
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Node {}

impl Node {
    fn domain(&self, root: &Domain) -> Domain {
        let mut domain = root.clone();
        for step in std::iter::successors(self.decisions.as_deref(), |d| d.parent.as_deref()) {
            domain.narrow(step.column, step.lower, step.upper);
        }
        domain
    }

    /// The child to search now, and the one to keep.
    fn children(&self, split: Split, number: u64) -> (Node, Node) {
        let child = |lower, upper| {
            let parent = self.decisions.clone();
            let decision = Decision { column: split.column, lower, upper, parent };
            Node { bound: self.bound, number, decisions: Some(Rc::new(decision)) }
        };
        let (down, up) = (child(f64::NEG_INFINITY, split.below), child(split.above, f64::INFINITY));
        if split.up_first { (up, down) } else { (down, up) }
    }
}

/// Optimises the true problem behind `rules`, with the LP of `relaxation` as the bound.
pub fn search<R: Rules>(
    backend: &dyn Backend,
    relaxation: &Problem,
    rules: &mut R,
    settings: &Settings,
) -> Result<Report<R::Solution>, Error> {
    let started = Instant::now();
    let sign = relaxation.sense().sign();
    let mut lp = WarmLp::new(backend, relaxation)?;
    let root = Domain::of(relaxation);

    let mut open = BinaryHeap::new();
    let mut dive = Some(Node { bound: f64::NEG_INFINITY, number: 0, decisions: None });
    let mut best: Option<(f64, R::Solution)> = None;
    let (mut nodes, mut first_feasible) = (0, None);
    // The least bound of the nodes that were pruned by bound, which the gap lets lie below `best`.
    let mut pruned = f64::INFINITY;
    let mut prunes = |bound: f64, best: &Option<(f64, R::Solution)>| {
        let within = |(value, _): &(f64, _)| bound >= value - settings.gap * value.abs().max(1.0);
        let prunes = best.as_ref().is_some_and(within);
        if prunes {
            pruned = pruned.min(bound);
        }
        prunes
    };

    while let Some(mut node) = dive.take().or_else(|| open.pop()) {
        if prunes(node.bound, &best) {
            continue;
        }
        if settings.limits.reached(nodes) {
            open.push(node);
            break;
        }
        let (mut domain, mut changes) = (node.domain(&root), Vec::new());
        rules.tighten(&mut domain, &mut changes);
        let bounds = domain.lower.iter().zip(&domain.upper).enumerate();
        changes.extend(bounds.map(|(column, (&lower, &upper))| Change::Bounds {
            column,
            lower,
            upper,
        }));
        changes.into_iter().try_for_each(|change| lp.apply(change))?;
        let outcome = lp.solve(&settings.limits)?;
        let point = match (&outcome, outcome.solution()) {
            (_, Some(solution)) => {
                rules.note_duals(&solution.duals);
                &solution.values
            }
            (Outcome::Infeasible, _) => {
                nodes += 1;
                continue;
            }
            (Outcome::Unbounded, _) => {
                return Err(Error::Invalid("branch and bound needs a bounded relaxation".into()));
            }
            _ => {
                open.push(node);
                break;
            }
        };
        nodes += 1;
        if let Some(bound) = outcome.bound() {
            node.bound = node.bound.max(sign * rules.sharpen(bound));
        }
        if let Some((objective, solution)) = rules.solution(point)
            && best.as_ref().is_none_or(|(value, _)| sign * objective < *value)
        {
            best = Some((sign * objective, solution));
            first_feasible.get_or_insert(FirstFeasible {
                nodes,
                time: started.elapsed(),
                objective,
            });
        }
        let bound = open.peek().map_or(node.bound, |other: &Node| other.bound.min(node.bound));
        let value = best.as_ref().map(|(value, _)| *value);
        let bound = sign * value.map_or(bound, |value| bound.min(value));
        settings.progress.report(
            value.map(|v| sign * v),
            bound.is_finite().then_some(bound),
            nodes,
        );
        if prunes(node.bound, &best) {
            continue;
        }
        let mut cuts = Vec::new();
        rules.cut(point, &mut cuts);
        if !cuts.is_empty() {
            cuts.into_iter().try_for_each(|change| lp.apply(change))?;
            dive = Some(node);
        } else if let Some(split) = rules.split(point, &domain) {
            let (first, second) = node.children(split, nodes);
            dive = Some(first);
            open.push(second);
        }
    }

    let finished = open.is_empty();
    let bound = open.peek().map_or(pruned, |node| node.bound.min(pruned));
    let known = |bound: f64| bound.is_finite().then_some(sign * bound);
    let outcome = match best {
        Some((value, solution)) if finished => {
            Outcome::Optimal { solution, objective: sign * value, bound: sign * bound.min(value) }
        }
        Some((value, solution)) => {
            Outcome::Feasible { solution, objective: sign * value, bound: known(bound.min(value)) }
        }
        None if finished => Outcome::Infeasible,
        None => Outcome::Unknown { bound: known(bound) },
    };
    Ok(Report { outcome, nodes, first_feasible })
}
