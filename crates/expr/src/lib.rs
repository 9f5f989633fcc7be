//! A model as one graph of shared expressions, and all that is known of each operator in it.
//!
//! This crate knows no solver. A [`Program`] is a model in the form that the searches work on. Each
//! [`Operator`] has a file in `operators/`, with its value, derivatives, intervals, monotony, tangents and
//! secants, and domain.

mod algebra;
mod convert;
mod feasibility;
mod graph;
mod growth;
mod linear;
mod operators;
mod program;
mod pulls;
mod sizes;

pub use feasibility::Evaluation;
pub use graph::{Graph, Node};
pub use growth::Growth;
pub use linear::{Id, Linear};
pub use operators::{Domain, Guard, Monotony, Operator, Plane, Properties, Ranges, Side};
pub use program::{Program, Row, Variable};
pub use pulls::Pull;
