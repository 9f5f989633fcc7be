//! The rows of a relaxation.

use fracopt_expr::{Id, Linear, Plane};
use fracopt_numerics::Interval;

/// A row in the values of nodes that have columns.
#[derive(Clone, Debug)]
pub struct Cut {
    pub entries: Vec<(Id, f64)>,
    pub sides: Interval,
}

impl Cut {
    /// A plane of the operation at `node`.
    pub fn of_plane(plane: Plane, node: Id, arguments: &[Id]) -> Self {
        let entries = arguments.iter().copied().zip(plane.arguments).chain([(node, plane.value)]);
        Self { entries: entries.collect(), sides: Interval::at_least(plane.lower) }
    }

    /// The row that keeps a combination in a range.
    pub fn of_linear(linear: Linear, range: Interval) -> Self {
        Self { entries: linear.terms, sides: range - Interval::point(linear.constant) }
    }
}
