//! Branch and bound on the integers of a linear ratio, with each node's exact supremum as its bound.
//!
//! A node's unattained limit is valid for the problem once the node's integers are all fixed. A limit along a recession
//! direction is valid as soon as any point is feasible, which keeps the tree finite where integers have no bounds. The
//! method is exact because a node is pruned only against the incumbent or against a valid limit.

use std::convert::Infallible;
use std::sync::{Mutex, MutexGuard, PoisonError};

use fracopt_global::{Answer, Limit, Solution};
use fracopt_milp::{Change, Column, Problem};
use fracopt_numerics::Interval;
use fracopt_numerics::tolerance::{INTEGRALITY, fractionality};
use fracopt_tree::{Brancher, Incumbent, Open};

use super::LinearRatio;
use super::attainment::Supremum;
use crate::solver::Solver;

/// After this many splits of unbounded ranges, no more are made. Some lines run on for ever between the whole points.
const MAX_UNBOUNDED_SPLITS: usize = 2000;

impl LinearRatio<'_> {
    /// The supremum and its status, from a solution if one is known.
    pub fn solve(&self, start: Option<Solution>, solver: &Solver) -> Answer {
        let (incumbent, limit) = (solver.incumbent(start), Mutex::new(None));
        let at_infinity = if self.is_continuous() { None } else { self.limit_at_infinity(solver) };
        let brancher = || {
            Ok(Integers {
                ratio: self,
                solver,
                incumbent: &incumbent,
                limit: &limit,
                at_infinity: at_infinity.clone(),
                unbounded_splits: 0,
            })
        };
        let root = Node { bound: f64::INFINITY, branches: Vec::new() };
        let Ok(bound) = fracopt_tree::search(root, &incumbent, &solver.on_one_thread(), brancher);

        let answer = Answer::of_tree(incumbent, bound);
        let (attainable, limit) =
            (answer.bound, limit.into_inner().unwrap_or_else(PoisonError::into_inner));
        let bound = limit.as_ref().map_or(attainable, |limit: &Limit| limit.value.max(attainable));
        let limit =
            limit.filter(|limit| limit.value == f64::INFINITY || limit.is_above(attainable));
        Answer { bound, limit, ..answer }
    }
}

struct Node {
    bound: f64,
    /// The ranges of the integers that were branched on.
    branches: Vec<(usize, Interval)>,
}

impl Open for Node {
    fn bound(&self) -> f64 {
        self.bound
    }

    fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&self.branches[..])
    }
}

struct Integers<'a> {
    ratio: &'a LinearRatio<'a>,
    solver: &'a Solver<'a>,
    incumbent: &'a Incumbent<Vec<f64>>,
    /// The greatest limit that feasible points are known to approach.
    limit: &'a Mutex<Option<Limit>>,
    /// The limit along recession directions, until a feasible point makes it valid.
    at_infinity: Option<Limit>,
    unbounded_splits: usize,
}

impl Integers<'_> {
    fn known_limit(&self) -> MutexGuard<'_, Option<Limit>> {
        self.limit.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn limit_value(&self) -> f64 {
        self.known_limit().as_ref().map_or(f64::NEG_INFINITY, |limit| limit.value)
    }

    /// Whether the known limit is above a bound, so that no point under that bound matters.
    fn rules_out(&self, bound: f64) -> bool {
        self.known_limit()
            .as_ref()
            .is_some_and(|limit| limit.value == f64::INFINITY || limit.is_above(bound))
    }

    fn note(&self, limit: Limit) {
        if limit.value > self.limit_value() {
            *self.known_limit() = Some(limit);
        }
    }

    /// Offers the solution near a point, and tells whether there is one.
    fn offer(&mut self, point: &[f64]) -> bool {
        let solution = Solution::near(self.ratio.program, point, &self.solver.search);
        let is_found = solution.map(|it| self.incumbent.offer(it.value, it.point)).is_some();
        if let Some(limit) = self.at_infinity.take_if(|_| self.incumbent.value().is_finite()) {
            self.note(limit);
        }
        is_found
    }

    /// The integer to branch on, unless all are fixed, and the greatest value of its lower child.
    fn branching(&self, polyhedron: &Problem, point: &[f64]) -> Option<(usize, f64)> {
        let (variables, columns) = (&self.ratio.program.variables, polyhedron.columns());
        let is_free = |&at: &usize| variables[at].integer && columns[at].lower < columns[at].upper;
        let variable = (0..point.len())
            .filter(is_free)
            .max_by(|&a, &b| fractionality(point[a]).total_cmp(&fractionality(point[b])))?;
        let Column { lower, upper, .. } = columns[variable];
        Some((variable, (point[variable] + INTEGRALITY).floor().clamp(lower, upper - 1.0)))
    }
}

impl Brancher for Integers<'_> {
    type Node = Node;
    type Error = Infallible;

    fn expand(&mut self, node: Node, children: &mut Vec<Node>) -> Result<f64, Infallible> {
        if self.rules_out(node.bound) {
            return Ok(f64::NEG_INFINITY);
        }
        let mut polyhedron = self.ratio.closure.clone();
        for &(column, Interval { lower, upper }) in &node.branches {
            if polyhedron.apply(Change::Bounds { column, lower, upper }).is_err() {
                return Ok(node.bound);
            }
        }
        let (bound, point, limit) = match self.ratio.supremum(&polyhedron, self.solver) {
            Supremum::Empty => return Ok(f64::NEG_INFINITY),
            Supremum::Bounded { bound, point: None } => return Ok(node.bound.min(bound)),
            Supremum::Bounded { bound, point: Some(point) } => (bound, point, None),
            Supremum::Approached { limit, inner } => (limit.value, inner, Some(limit)),
        };
        let (bound, is_feasible) = (node.bound.min(bound), self.offer(&point));
        let branching = self.branching(&polyhedron, &point);
        match limit {
            Some(limit) if branching.is_none() && is_feasible => {
                self.note(limit);
                return Ok(f64::NEG_INFINITY);
            }
            Some(limit) if !limit.is_above(self.limit_value()) => return Ok(f64::NEG_INFINITY),
            _ if self.rules_out(bound) => return Ok(f64::NEG_INFINITY),
            _ => {}
        }
        let Some((variable, below)) = branching.filter(|_| bound >= self.incumbent.target()) else {
            return Ok(bound);
        };
        let Column { lower, upper, .. } = polyhedron.columns()[variable];
        self.unbounded_splits += usize::from((upper - lower).is_infinite());
        if (upper - lower).is_infinite() && self.unbounded_splits > MAX_UNBOUNDED_SPLITS {
            return Ok(bound);
        }
        let mut parts = [Interval::new(below + 1.0, upper), Interval::new(lower, below)];
        parts.sort_by_key(|part| part.is_bounded());
        children.extend(parts.map(|part| {
            let others = node.branches.iter().copied().filter(|branch| branch.0 != variable);
            Node { bound, branches: others.chain([(variable, part)]).collect() }
        }));
        Ok(f64::NEG_INFINITY)
    }
}
