//! What a solve proves of an LP.

use fracopt_numerics::tolerance::{DEFAULT_GAP, within_gap};

use crate::Error;

/// What is proved of an LP. Values are in the problem's own sense and units.
#[derive(Clone, Debug, PartialEq)]
pub enum Verdict {
    /// It has this point.
    Solved(Solved),
    /// No point is better than this bound, which is no better than the cutoff.
    CutOff(f64),
    /// It has no point, as these multipliers of the rows show. A positive one takes its row's lower side.
    /// There are none where one row or one column is infeasible by itself.
    Infeasible(Vec<f64>),
    /// It has a point, and a direction in which the objective improves for ever.
    Unbounded,
    /// Nothing, since a limit stopped the solve: one of ours, or the back end's own.
    Stopped,
    /// Nothing, since the back end failed or its answers did not pass the checks.
    Failed(Error),
}

impl Verdict {
    /// Whether another attempt has nothing to add.
    pub(super) fn is_settled(&self) -> bool {
        match self {
            Self::Solved(solved) => solved.is_optimal(),
            Self::Failed(_) => false,
            _ => true,
        }
    }
}

/// A checked point of an LP, and the bound that its duals prove.
#[derive(Clone, Debug, PartialEq)]
pub struct Solved {
    /// A value for every column.
    pub values: Vec<f64>,
    /// For every row, the change in the optimum per unit of change in the row's side.
    pub duals: Vec<f64>,
    /// The point's value.
    pub objective: f64,
    /// No point is better. It is infinite if the duals prove nothing.
    pub bound: f64,
}

impl Solved {
    /// Whether the bound proves the point optimal.
    pub fn is_optimal(&self) -> bool {
        within_gap(self.objective, self.bound, DEFAULT_GAP)
    }
}
