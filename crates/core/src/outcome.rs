//! How a solve ended.

/// Whether an objective is minimised or maximised.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Sense {
    /// Lower is better.
    #[default]
    Minimize,
    /// Higher is better.
    Maximize,
}

impl Sense {
    /// The factor that turns the objective into one to minimise.
    pub fn sign(self) -> f64 {
        match self {
            Self::Minimize => 1.0,
            Self::Maximize => -1.0,
        }
    }
}

/// How a solve ended, with its solution `S` and values of type `V`.
///
/// Only the variants that have a solution carry one. A bound is a value that no solution beats.
#[derive(Clone, Debug, PartialEq)]
pub enum Outcome<S, V = f64> {
    /// The solution is proved best: exactly for counts, else within the gap that was asked for.
    Optimal {
        /// The solution.
        solution: S,
        /// Its value.
        objective: V,
        /// The bound that proves it.
        bound: V,
    },
    /// A limit stopped the solve after it had found a solution.
    Feasible {
        /// The best solution found.
        solution: S,
        /// Its value.
        objective: V,
        /// The best bound proved.
        bound: Option<V>,
    },
    /// A limit stopped the solve before it found a solution.
    Unknown {
        /// The best bound proved.
        bound: Option<V>,
    },
    /// There is no solution.
    Infeasible,
    /// Solutions exist with values past any limit.
    Unbounded,
    /// Solutions approach a best value and none reaches it.
    NotAttained {
        /// The value approached.
        bound: V,
    },
}

impl<S, V: Copy> Outcome<S, V> {
    /// The status as the command line and its JSON spell it.
    pub fn status(&self) -> &'static str {
        match self {
            Self::Optimal { .. } => "optimal",
            Self::Feasible { .. } => "feasible",
            Self::Unknown { .. } => "unknown",
            Self::Infeasible => "infeasible",
            Self::Unbounded => "unbounded",
            Self::NotAttained { .. } => "not-attained",
        }
    }

    /// Whether the solution is proved best.
    pub fn is_optimal(&self) -> bool {
        matches!(self, Self::Optimal { .. })
    }

    /// The solution, if there is one.
    pub fn solution(&self) -> Option<&S> {
        match self {
            Self::Optimal { solution, .. } | Self::Feasible { solution, .. } => Some(solution),
            _ => None,
        }
    }

    /// The solution's value, if there is a solution.
    pub fn objective(&self) -> Option<V> {
        match self {
            Self::Optimal { objective, .. } | Self::Feasible { objective, .. } => Some(*objective),
            _ => None,
        }
    }

    /// The best bound proved, if there is one.
    pub fn bound(&self) -> Option<V> {
        match self {
            Self::Optimal { bound, .. } | Self::NotAttained { bound } => Some(*bound),
            Self::Feasible { bound, .. } | Self::Unknown { bound } => *bound,
            Self::Infeasible | Self::Unbounded => None,
        }
    }

    /// The same outcome with its solution in another form.
    pub fn map<T>(self, convert: impl FnOnce(S) -> T) -> Outcome<T, V> {
        match self {
            Self::Optimal { solution, objective, bound } => {
                Outcome::Optimal { solution: convert(solution), objective, bound }
            }
            Self::Feasible { solution, objective, bound } => {
                Outcome::Feasible { solution: convert(solution), objective, bound }
            }
            Self::Unknown { bound } => Outcome::Unknown { bound },
            Self::Infeasible => Outcome::Infeasible,
            Self::Unbounded => Outcome::Unbounded,
            Self::NotAttained { bound } => Outcome::NotAttained { bound },
        }
    }
}

impl<S, V: Eq> Outcome<S, V> {
    /// The outcome of maximising a count or another exact number: optimal exactly when it meets the bound.
    #[doc(hidden)]
    pub fn largest(solution: S, objective: V, bound: V) -> Self {
        if objective == bound {
            Self::Optimal { solution, objective, bound }
        } else {
            Self::Feasible { solution, objective, bound: Some(bound) }
        }
    }
}

impl<T> Outcome<Vec<T>, usize> {
    /// The outcome of looking for a largest set: optimal exactly when its size meets the bound.
    #[doc(hidden)]
    pub fn largest_set(solution: Vec<T>, bound: usize) -> Self {
        let objective = solution.len();
        Self::largest(solution, objective, bound)
    }
}
