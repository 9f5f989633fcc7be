//! The result of one solve of a cell.

use fracopt::das::{self, FirstFeasible, Size};

/// What a solve found.
#[derive(Default)]
pub struct Found {
    pub value: usize,
    pub bound: Option<usize>,
    pub antennas: Vec<usize>,
    pub size: Option<Size>,
    pub nodes: u64,
    pub first: Option<FirstFeasible>,
    /// The library's report, for a way that goes through it.
    pub report: Option<das::Report>,
}
