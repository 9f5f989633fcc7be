//! Graphs and their independent sets: files, generators, heuristics, bounds, counting and exact
//! search.
//!
//! This crate knows no LP or MILP solver. Numbers of formulas, algorithms and theorems refer to
//! Chapter 2 of Liu Jianing's thesis (Nanyang Technological University, 2017).

mod bits;
pub mod bounds;
pub mod check;
pub mod count;
mod error;
pub mod exhaustive;
pub mod formats;
pub mod formulas;
pub mod generate;
mod graph;
mod graph_like;
pub mod heuristics;
mod lanes;
pub mod search;
mod threads;
pub mod vertex_sets;
mod weight;

pub use error::Error;
pub use graph::Graph;
pub use graph_like::GraphLike;
pub use weight::{Unit, Weight};
