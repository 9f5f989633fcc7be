//! The nodes of a branch and bound that are bounded by LPs (Land and Doig, 1960).
//!
//! `fracopt_tree` runs the search. This module gives each of its threads an LP, and a problem's own [`Rules`] say how a
//! node's relaxation is tightened, which solutions its point suggests and how it is split. The search is exact because
//! a node is pruned only by a checked bound, a checked Farkas ray, or the rules' word that they have tried all its
//! points. A node whose LP fails keeps its parent's bound, and is split at its centre.

use std::sync::Arc;

use fracopt_core::{Limits, Sense};
use fracopt_numerics::tolerance::{INTEGRALITY, whole_bound};
use fracopt_tree::{Brancher, Gap, Incumbent, Open, Settings};

use crate::lp::SavedBasis;
use crate::{Backend, Change, CutLp, Domain, Error, Problem, Row, Verdict};

/// After this many failed LPs in a row, a continuous range is split no further, since that has no end.
const MAX_FAILURES: u32 = 8;

/// What becomes of a node that its bound does not close.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Branching {
    /// It gets two children.
    Split {
        /// The column to branch on.
        column: usize,
        /// Its upper bound in the lower child.
        below: f64,
        /// Its lower bound in the upper child.
        above: f64,
        /// Whether the upper child is searched first.
        up_first: bool,
    },
    /// It holds nothing better than what [`Rules::find_solutions`] has offered.
    Exhausted,
}

impl Branching {
    /// The two values of a 0-1 column.
    pub fn binary(column: usize, up_first: bool) -> Self {
        Self::Split { column, below: 0.0, above: 1.0, up_first }
    }
}

/// What is known of a node when it is split.
#[derive(Clone, Copy)]
pub struct Relaxed<'a> {
    /// Its bounds.
    pub domain: &'a Domain,
    /// Its LP's point, or its centre if the LP failed.
    pub point: &'a [f64],
    /// The duals of the relaxation's own rows, unless the LP failed.
    pub duals: Option<&'a [f64]>,
}

/// What is particular to one kind of problem. Each thread has rules of its own.
pub trait Rules {
    /// Narrows a node's domain, and lists the changes that rebuild its relaxation on it. The LP keeps the
    /// rows of this thread's last node.
    fn tighten(&mut self, domain: &mut Domain, changes: &mut Vec<Change>) {
        let _ = (domain, changes);
    }

    /// Rows that cut off the node's LP point and no solution anywhere. If there are any, the LP is solved
    /// again.
    fn separate(&mut self, point: &[f64]) -> Vec<Row> {
        let _ = point;
        Vec::new()
    }

    /// Offers the incumbent the solutions of the true problem that a node's point suggests.
    fn find_solutions(&mut self, point: &[f64]);

    /// How to split a node. [`Rules::find_solutions`] has seen its point.
    fn branch(&mut self, node: Relaxed) -> Branching;
}

/// Maximises the true problem behind some rules, with the LP of `relaxation` as the bound. No solution is
/// above `ceiling`. It returns the bound for [`Incumbent::conclude`].
pub fn search<R: Rules, S: Send>(
    backend: &dyn Backend,
    relaxation: &Problem,
    ceiling: f64,
    incumbent: &Incumbent<S>,
    settings: &Settings,
    rules: impl Fn() -> Result<R, Error> + Sync,
) -> Result<f64, Error> {
    if relaxation.sense() != Sense::Maximize {
        return Err(Error::Invalid("branch and bound needs a relaxation to maximise".into()));
    }
    let root = Node { bound: ceiling, branch: None, basis: None, failures: 0 };
    fracopt_tree::search(root, incumbent, settings, || {
        Ok(LpBrancher {
            relaxation,
            incumbent,
            limits: &settings.limits,
            rules: rules()?,
            lp: CutLp::new(backend, relaxation)?,
            root: Domain::of(relaxation),
            changes: Vec::new(),
            last_basis: None,
        })
    })
}

/// One branching decision, linked to those above it.
struct Branch {
    column: usize,
    lower: f64,
    upper: f64,
    parent: Option<Arc<Branch>>,
}

impl Drop for Branch {
    /// Unlinks the chain in a loop, since a deep tree would overflow the stack.
    fn drop(&mut self) {
        while let Some(mut parent) = self.parent.take().and_then(Arc::into_inner) {
            self.parent = parent.parent.take();
        }
    }
}

/// An open node, with its parent's bound and basis.
struct Node {
    bound: f64,
    branch: Option<Arc<Branch>>,
    basis: Option<Arc<SavedBasis>>,
    /// How many of the nodes straight above it had an LP that failed.
    failures: u32,
}

impl Open for Node {
    fn bound(&self) -> f64 {
        self.bound
    }

    fn bytes(&self) -> usize {
        let basis = self.basis.as_deref().map_or(0, SavedBasis::bytes);
        size_of::<Self>() + 2 * size_of::<Branch>() + basis
    }
}

struct LpBrancher<'a, R, S> {
    relaxation: &'a Problem,
    incumbent: &'a Incumbent<S>,
    limits: &'a Limits,
    rules: R,
    lp: CutLp<'a>,
    root: Domain,
    changes: Vec<Change>,
    /// The basis that the LP is at, if a node has it too.
    last_basis: Option<Arc<SavedBasis>>,
}

impl<R: Rules, S> LpBrancher<'_, R, S> {
    /// The node's domain, and what its LP proves.
    fn relax(&mut self, node: &Node) -> (Domain, Verdict) {
        let mut domain = self.root.clone();
        for branch in std::iter::successors(node.branch.as_deref(), |it| it.parent.as_deref()) {
            domain.narrow(branch.column, branch.lower, branch.upper);
        }
        self.rules.tighten(&mut domain, &mut self.changes);
        let bounds = domain.lower.iter().zip(&domain.upper).enumerate();
        let bounds =
            bounds.map(|(column, (&lower, &upper))| Change::Bounds { column, lower, upper });
        let lp = &mut self.lp.lp;
        let faults = self.changes.drain(..).chain(bounds).filter_map(|it| lp.apply(it).err());
        if let Some(error) = faults.last() {
            return (domain, Verdict::Failed(error));
        }
        let last = self.last_basis.take();
        if let Some(basis) = &node.basis
            && !last.is_some_and(|last| Arc::ptr_eq(&last, basis))
        {
            lp.start_from(Arc::clone(basis));
        }
        let cutoff = match (self.incumbent.gap(), self.incumbent.target()) {
            // This is as far below the target as `whole_bound` needs, twice over.
            (Gap::Whole, target) => target - 2.0 * INTEGRALITY * target.abs().max(10.0),
            // The gap's room is not used, so that the final bound is no looser for it.
            (Gap::Relative(_), _) => self.incumbent.value(),
        };
        let cutoff = Some(cutoff).filter(|cutoff| cutoff.is_finite());
        (domain, self.lp.solve(cutoff, self.limits, |point| self.rules.separate(point)))
    }

    /// Lowers a node's bound to what an LP has proved of it.
    fn update_bound(&self, node: &mut Node, bound: f64) {
        let is_whole = self.incumbent.gap() == Gap::Whole;
        node.bound = node.bound.min(if is_whole { whole_bound(bound) } else { bound });
    }
}

impl<R: Rules, S> Brancher for LpBrancher<'_, R, S> {
    type Node = Node;
    type Error = Error;

    fn expand(&mut self, mut node: Node, children: &mut Vec<Node>) -> Result<f64, Error> {
        let (domain, verdict) = self.relax(&node);
        let solved = match verdict {
            Verdict::Infeasible(_) => return Ok(f64::NEG_INFINITY),
            Verdict::Stopped if self.limits.expired() => {
                children.push(node);
                return Ok(f64::NEG_INFINITY);
            }
            Verdict::CutOff(bound) => {
                self.update_bound(&mut node, bound);
                return Ok(node.bound);
            }
            Verdict::Solved(solved) => {
                self.update_bound(&mut node, solved.bound);
                Some(solved)
            }
            Verdict::Stopped | Verdict::Unbounded => None,
            Verdict::Failed(error) => {
                tracing::debug!("a node keeps its parent's bound, since {error}");
                None
            }
        };
        let centre = if solved.is_some() { Vec::new() } else { domain.centre() };
        let point = solved.as_ref().map_or(&centre, |solved| &solved.values);
        if node.bound > self.incumbent.value() {
            self.rules.find_solutions(point);
        }
        if node.bound < self.incumbent.target() {
            return Ok(node.bound);
        }

        let duals = solved.as_ref().map(|solved| &solved.duals[..]);
        let relaxed = Relaxed { domain: &domain, point, duals };
        let Branching::Split { column, below, above, up_first } = self.rules.branch(relaxed) else {
            return Ok(f64::NEG_INFINITY);
        };
        let has_bound = solved.as_ref().is_some_and(|solved| solved.bound.is_finite());
        let failures = if has_bound { 0 } else { node.failures + 1 };
        let is_endless = !self.relaxation.columns()[column].integer
            || (domain.upper[column] - domain.lower[column]).is_infinite();
        if failures > MAX_FAILURES && is_endless {
            return Ok(node.bound);
        }
        self.last_basis = solved.as_ref().and_then(|_| self.lp.lp.basis());
        let mut ranges = [(above, f64::INFINITY), (f64::NEG_INFINITY, below)];
        if up_first {
            ranges.reverse();
        }
        children.extend(ranges.map(|(lower, upper)| {
            let branch = Branch { column, lower, upper, parent: node.branch.clone() };
            let basis = self.last_basis.clone();
            Node { bound: node.bound, branch: Some(Arc::new(branch)), basis, failures }
        }));
        Ok(f64::NEG_INFINITY)
    }
}
