//! What to look for in a graph, and how.

use std::sync::Arc;

use fracopt_core::{Limits, Progress};
use fracopt_stable::{BranchOn, Variant};

use crate::backend::{Backend, Cbc};

/// The kind of vertex set to maximise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Problem {
    /// No two vertices are adjacent.
    #[default]
    IndependentSet,
    /// Every two vertices are adjacent.
    Clique,
}

/// An exact method.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Reductions and bit-parallel branch and bound, on all cores. The fastest by far.
    #[default]
    Search,
    /// The integer program (2.1), on the back end.
    Milp,
    /// The fractional program (2.9) as an exact MILP, on the back end.
    FpMilp,
    /// The thesis's Algorithm 9, corrected: branch and bound on the back end's LPs.
    Rfp,
    /// The same branch and bound on the edge LP of (2.1), which the thesis compares it with.
    EdgeTree,
}

/// What a self-loop means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Loops {
    /// Nothing.
    #[default]
    Ignore,
    /// Its vertex may not be chosen.
    Exclude,
}

/// Settings of [`solve`](super::solve()), [`bounds`](super::bounds()) and [`Optima`](super::Optima).
#[derive(Clone)]
#[non_exhaustive]
pub struct Settings {
    /// What to maximise. Default: an independent set.
    pub problem: Problem,
    /// What self-loops mean. Default: nothing.
    pub loops: Loops,
    /// The exact method. Default: search.
    pub method: Method,
    /// The solver of LPs and MILPs. Default: CBC.
    pub backend: Arc<dyn Backend>,
    /// Where [`Method::Rfp`] and [`Method::EdgeTree`] get their solutions from. Default: every node.
    pub variant: Variant,
    /// What [`Method::Rfp`] branches on. Default: `x`.
    pub branch_on: BranchOn,
    /// Whether [`Method::Rfp`] sets to 0 the vertices that no optimum can add to those chosen. This is not in
    /// the thesis. Default: yes.
    pub tightening: bool,
    /// Whether [`bounds`](super::bounds()) includes Lovasz's theta, the slowest. Default: no.
    pub theta: bool,
    /// When to stop. Default: never.
    pub limits: Limits,
    /// Threads for searching and counting. Default: 0, which is one for each core.
    pub threads: usize,
    /// The seed of all random choices. One thread and one seed give one answer. Default: 0.
    pub seed: u64,
    /// Where progress goes. Default: nowhere.
    pub progress: Progress,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            problem: Problem::default(),
            loops: Loops::default(),
            method: Method::default(),
            backend: Arc::new(Cbc),
            variant: Variant::default(),
            branch_on: BranchOn::default(),
            tightening: true,
            theta: false,
            limits: Limits::default(),
            threads: 0,
            seed: 0,
            progress: Progress::default(),
        }
    }
}
