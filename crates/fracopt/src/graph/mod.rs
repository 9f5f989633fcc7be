//! Maximum independent sets and cliques: [`solve()`], [`bounds()`] and [`Optima`].
//!
//! Each takes a petgraph graph or a [`Graph`], and answers in that graph's own vertices. Edges
//! count as undirected, and weights are ignored.

mod bounds;
mod instance;
mod optima;
mod settings;
mod solve;

pub use bounds::{Bound, Bounds, bounds};
pub use fracopt_graph::count::Optima as OptimaKind;
pub use fracopt_graph::formats::{Format, GraphFile, LabelledGraph, read, write_dimacs};
pub use fracopt_graph::generate::by_name as generate;
pub use fracopt_graph::{Error as GraphError, Graph, GraphLike};
pub use fracopt_stable::{BranchOn, Variant};
pub use fracopt_tree::FirstFeasible;
pub use optima::{BigUint, Optima};
pub use settings::{Loops, Method, Problem, Settings};
pub use solve::{Report, solve};
