//! The ways to choose the antennas.

use fracopt_radio::Problem;
use itertools::Itertools;

/// The sets of candidates that a plan may open.
pub(crate) struct AntennaSets {
    /// The sites in every set.
    pub required: Vec<usize>,
    /// The sites to choose from, rising.
    pub optional: Vec<usize>,
    /// How many of them each set has.
    pub chosen: usize,
}

impl AntennaSets {
    pub fn new(problem: &Problem) -> Self {
        let (required, mut optional) = (problem.required.clone(), problem.candidates());
        let chosen = problem.sites_to_open() - required.len();
        optional.retain(|site| chosen > 0 && !required.contains(site));
        Self { required, optional, chosen }
    }

    /// The required sites together with some optional ones, rising.
    pub fn with(&self, optional: &[usize]) -> Vec<usize> {
        self.required.iter().chain(optional).copied().sorted().collect()
    }

    /// The first set that [`AntennaSets::iter`] gives.
    pub fn first(&self) -> Vec<usize> {
        self.with(&self.optional[..self.chosen])
    }

    /// Every set, made as it is asked for.
    pub fn iter(&self) -> impl Iterator<Item = Vec<usize>> + Send {
        self.optional.iter().copied().combinations(self.chosen).map(|optional| self.with(&optional))
    }

    /// About how many sets there are.
    pub fn count(&self) -> f64 {
        (0..self.chosen)
            .map(|at| (self.optional.len() - at) as f64 / (at + 1) as f64)
            .product::<f64>()
            .round()
    }
}
