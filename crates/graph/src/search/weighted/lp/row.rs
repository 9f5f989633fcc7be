//! The rows of the LP.

/// No more than `most` of these vertices are in any independent set.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Row {
    pub vertices: Vec<u32>,
    pub most: u32,
}
