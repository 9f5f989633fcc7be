//! Maximum independent sets and cliques: [`solve()`], [`bounds()`] and [`Optima`].
//!
//! Each takes a petgraph graph or a [`Graph`], and answers in that graph's own vertices. Edges
//! count as undirected, and the weights that a petgraph graph holds are ignored. [`solve_weighted`], [`bounds_weighted`] and [`count_weighted`] take
//! vertex weights from a function. [`count_maximal`] and [`list_maximal`] find every set that cannot be enlarged.

mod bounds;
mod instance;
mod maximal;
mod optima;
mod settings;
mod solve;
mod weighted;

pub use bounds::{Bound, Bounds, bounds};
pub use fracopt_graph::count::Optima as OptimaKind;
pub use fracopt_graph::formats::{
    Format, GraphFile, LabelledGraph, VertexWeights, read, read_weighted, read_weights,
    write_dimacs,
};
pub use fracopt_graph::generate::by_name as generate;
pub use fracopt_graph::{Error as GraphError, Graph, GraphLike, Weight};
pub use fracopt_stable::{BranchOn, Variant};
pub use fracopt_tree::FirstFeasible;
pub use maximal::{count_maximal, list_maximal};
pub use optima::{BigUint, Optima};
pub use settings::{Loops, Method, Problem, Settings};
pub use solve::{Report, solve};
pub use weighted::{bounds_weighted, count_weighted, solve_weighted};
