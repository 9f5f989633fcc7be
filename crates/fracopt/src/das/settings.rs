//! How antennas are placed.

use std::sync::Arc;

use fracopt_core::{Limits, Progress, Shard};

use crate::backend::{Backend, Cbc};

/// A method. All but the last are exact. Only the first two take snapshots, services and alternatives.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Branch and bound on the receivers' loads, on all cores. The fastest by far.
    #[default]
    Search,
    /// A small MILP for each set of antennas and snapshot, on the back end.
    Compact,
    /// The thesis's RDASLP (3.10). With femtocells it is RDASFP (4.19), and for co-located antennas
    /// the linearized CLAP (3.8).
    Rdaslp,
    /// [`Method::Rdaslp`] with the rows (3.14), or with femtocells (4.23) and (4.24).
    Rdaslp2,
    /// The antennas of ADASLP (3.23), and the most connections that they really serve.
    Approximate,
}

/// What solves [`Method::Rdaslp`] and [`Method::Rdaslp2`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The back end's own branch and cut, after the root of the thesis's tree has given a first plan.
    #[default]
    Solver,
    /// The thesis's branch and bound and heuristic, on the back end's LPs.
    Thesis,
}

/// Settings of [`plan`](super::plan()).
#[derive(Clone)]
#[non_exhaustive]
pub struct Settings {
    /// Default: search.
    pub method: Method,
    /// What solves the thesis's MILPs. Default: the back end.
    pub engine: Engine,
    /// The solver of LPs and MILPs. Default: CBC.
    pub backend: Arc<dyn Backend>,
    /// When to stop. Default: never.
    pub limits: Limits,
    /// Threads of the search and of [`Engine::Thesis`]. One thread and one seed always give the same plan. Default: 0, which is one for
    /// each core.
    pub threads: usize,
    /// The seed of the back end and of the search's annealing. Default: 0.
    pub seed: u64,
    /// Makes the search prove its bound for one part of the sets of antennas alone, for
    /// [`merge`](super::merge()). Default: none.
    pub shard: Option<Shard>,
    /// How many sets of antennas to find after the best, each with its own optimum. Default: 0.
    pub alternatives: usize,
    /// Where progress goes. Default: nowhere.
    pub progress: Progress,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            method: Method::default(),
            engine: Engine::default(),
            backend: Arc::new(Cbc),
            limits: Limits::default(),
            threads: 0,
            seed: 0,
            shard: None,
            alternatives: 0,
            progress: Progress::default(),
        }
    }
}
