//! What a solve is asked to do.

use fracopt_core::{Limits, Progress};

/// Settings of a solve.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// The method. Default: the one that suits the model.
    pub method: Option<Method>,
    /// When to stop. Default: never.
    pub limits: Limits,
    /// How far from the bound an optimal value may be: relative, or absolute below 1.
    pub gap: f64,
    /// The seed of the back end. Default: 0.
    pub seed: u64,
    /// Threads of [`Method::Search`] and of spatial branch and bound. Default: 0, which is one for each core.
    pub threads: usize,
    /// Whether [`Method::Search`] uses dominance among variables.
    pub dominance: bool,
    /// A value for each variable, to start from. Default: none.
    pub start: Option<Vec<f64>>,
    /// Where progress goes. Default: nowhere.
    pub progress: Progress,
}

/// An exact method.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// One LP, for one linear ratio of continuous variables under linear rows.
    CharnesCooper,
    /// A few problems without the ratio, for one ratio.
    Dinkelbach,
    /// Dinkelbach's method for minimising a maximum of ratios, or maximising a minimum.
    GeneralizedDinkelbach,
    /// Li and Wu's MILP (1.16), for a sum of linear ratios of binary variables.
    LiWu,
    /// Li and Wu's MILP, with the denominators' bounds conditional on each variable.
    LiWuConditional,
    /// Branch and bound without LPs, for a sum of linear ratios of binary variables that has few points, or numbers too
    /// far apart for a MILP.
    Enumeration,
    /// Dynamic programming, for a polynomial in binaries with no rows and few links among its terms.
    Elimination,
    /// The compiler's MILP, for a model with no functions in which no two continuous variables are multiplied or divided.
    Milp,
    /// Spatial branch and bound, for any model.
    Spatial,
    /// Branch and bound on cuts, without LPs and on all cores, for a sum of linear ratios of binary
    /// variables in which no variable lowers a denominator.
    Search,
}

impl Method {
    /// The method as the command line and its JSON spell it.
    pub fn name(self) -> &'static str {
        match self {
            Self::CharnesCooper => "charnes-cooper",
            Self::Dinkelbach => "dinkelbach",
            Self::GeneralizedDinkelbach => "generalized-dinkelbach",
            Self::Search => "search",
            Self::LiWu => "li-wu",
            Self::LiWuConditional => "li-wu-conditional",
            Self::Enumeration => "enumeration",
            Self::Elimination => "elimination",
            Self::Milp => "milp",
            Self::Spatial => "spatial",
        }
    }
}
