//! The arguments of `fracopt solve` and `fracopt linearize`.

use std::path::PathBuf;

use clap::Args;
use fracopt::model::Format;

use super::{Common, choice};

#[derive(Args)]
pub struct Solve {
    #[command(flatten)]
    pub input: Input,
    /// How far from the bound an optimal value may be: relative, or absolute below 1
    #[arg(long, default_value = "1e-6", allow_negative_numbers = true)]
    pub gap: f64,
    /// Turn off the dominance rule of the method `search`, to measure it
    #[arg(long)]
    pub no_dominance: bool,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub struct Linearize {
    #[command(flatten)]
    pub input: Input,
    /// The file to write: .lp or .mps, or - for LP on standard output
    #[arg(short, long, value_name = "FILE", required_unless_present = "explain")]
    pub output: Option<PathBuf>,
    /// Show each rewrite, its big-M and whether it is exact
    #[arg(long)]
    pub explain: bool,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub struct Input {
    /// The model, or - for standard input
    pub model: PathBuf,
    /// frac, lp, mps or nl [default: the file's extension, or else told from the content]
    #[arg(long)]
    pub format: Option<Format>,
    /// Maximise the objective, whatever the file says
    #[arg(long, alias = "maximise", conflicts_with = "minimize")]
    pub maximize: bool,
    /// Minimise the objective, whatever the file says
    #[arg(long, alias = "minimise")]
    pub minimize: bool,
    /// [default: the one that suits the model]
    #[arg(long, value_enum)]
    pub method: Option<Method>,
}

choice!(model::Method {
    /// One LP, for one linear ratio of continuous variables
    CharnesCooper,
    /// For any one ratio
    Dinkelbach,
    /// For the least of a maximum of ratios, or the greatest of a minimum
    GeneralizedDinkelbach,
    /// Branch and bound on cuts, on all cores, for a sum of linear ratios of binaries
    Search,
    /// Li and Wu's MILP for such a sum
    LiWu,
    /// The same, with bounds conditional on each variable
    LiWuConditional,
    /// For such a sum with few points, or with numbers too far apart for a MILP
    Enumeration,
    /// Dynamic programming, for a sparse polynomial in binaries with no constraints
    Elimination,
    /// One exact MILP, where no two continuous variables are multiplied or divided
    Milp,
    /// Spatial branch and bound, for any model
    Spatial,
});
