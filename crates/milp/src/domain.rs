//! The bounds of a problem's columns at one node of a tree.

use crate::Problem;

/// The bounds of every column at one node.
#[derive(Clone, Debug, PartialEq)]
pub struct Domain {
    /// The lower bounds.
    pub lower: Vec<f64>,
    /// The upper bounds.
    pub upper: Vec<f64>,
}

impl Domain {
    /// The bounds of a problem's columns.
    pub fn of(problem: &Problem) -> Self {
        let (lower, upper) = problem.columns().iter().map(|c| (c.lower, c.upper)).unzip();
        Self { lower, upper }
    }

    /// Whether a column can still take more than one value.
    #[inline]
    pub fn is_free(&self, column: usize) -> bool {
        self.lower[column] < self.upper[column]
    }

    /// Narrows a column's bounds to their overlap with `[lower, upper]`.
    #[inline]
    pub fn narrow(&mut self, column: usize, lower: f64, upper: f64) {
        self.lower[column] = self.lower[column].max(lower);
        self.upper[column] = self.upper[column].min(upper);
    }

    /// The middle of each range, or where that has none, its point nearest to 0.
    pub(crate) fn centre(&self) -> Vec<f64> {
        let middle = |(&lower, &upper): (&f64, &f64)| {
            Some(lower.midpoint(upper))
                .filter(|it| it.is_finite())
                .unwrap_or(0_f64.max(lower).min(upper))
        };
        self.lower.iter().zip(&self.upper).map(middle).collect()
    }
}
