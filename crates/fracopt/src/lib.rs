//! A solver for optimisation problems with ratios in them.
//!
//! - [`graph`] finds, bounds and counts maximum independent sets and cliques.
//! - [`das`] places distributed antennas in a CDMA cell.
//! - [`model`] builds, reads and solves models with products and ratios, and [`linearize`] compiles
//!   them to MILPs.
//! - [`milp`] solves MILPs on a [`backend`]: CBC, HiGHS, SCIP or your own.
//!
//! Every answer is checked against the original problem before it is returned, and
//! [`Outcome::Optimal`] means proved. The library prints nothing; its logs go to `tracing`.
//!
//! ```
//! use fracopt::graph::{Settings, solve};
//! use petgraph::graph::UnGraph;
//!
//! let pentagon = UnGraph::<(), ()>::from_edges([(0, 1), (1, 2), (2, 3), (3, 4), (4, 0)]);
//! let report = solve(&pentagon, &Settings::default())?;
//! assert!(report.outcome.is_optimal());
//! assert_eq!(report.outcome.objective(), Some(2));
//! # Ok::<(), fracopt::Error>(())
//! ```

pub mod backend;
pub mod das;
mod error;
pub mod graph;
pub mod model;

pub use error::Error;
pub use fracopt_core::{Cancel, Limits, Outcome, Progress, ProgressEvent, Sense, Shard};
pub use fracopt_io::text::InputError;
#[cfg(feature = "conformance")]
pub use fracopt_milp::conformance_tests;

/// The compiler from a [`Model`](crate::model::Model) to a MILP.
pub mod linearize {
    pub use fracopt_linearize::{Error, Linearization, RatioForm, Rewrite, Settings, linearize};
}

/// Linear models, and checked solves of them on any back end.
pub mod milp {
    pub use fracopt_milp::{
        Change, Column, ColumnMajor, Error, LpSolution, Problem, Report, Row, Settings, WarmLp,
        solve,
    };
}

/// Runs the examples of the README and the manual as tests.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../../../README.md")]
    struct Readme;
    #[doc = include_str!("../../../docs/graphs.md")]
    struct Graphs;
    #[doc = include_str!("../../../docs/antennas.md")]
    struct Antennas;
    #[doc = include_str!("../../../docs/models.md")]
    struct Models;
    #[doc = include_str!("../../../docs/formats.md")]
    struct Formats;
    #[doc = include_str!("../../../docs/backends.md")]
    struct Backends;
}
