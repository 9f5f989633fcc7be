//! The ways to choose the antennas.

use fracopt_core::Shard;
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

    /// One set.
    pub fn only(antennas: Vec<usize>) -> Self {
        Self { required: antennas, optional: Vec::new(), chosen: 0 }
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
        ways(self.optional.len(), self.chosen)
    }

    /// Whether the set with these optional sites is a shard's. Shard `I/N` has every `N`th set of
    /// [`AntennaSets::iter`], and saved shards rely on that.
    pub fn is_in(&self, shard: Shard, optional: &[usize]) -> bool {
        let later = || {
            let higher =
                |site: &usize| self.optional.len() - self.optional.partition_point(|it| it <= site);
            let falling = optional.iter().sorted().rev().zip(1..);
            falling.map(|(site, left)| ways(higher(site), left)).sum::<f64>()
        };
        shard.count() == 1
            || (self.count() - 1.0 - later()) as usize % shard.count() == shard.index() - 1
    }
}

/// About how many ways there are to choose some of `items`.
pub(crate) fn ways(items: usize, chosen: usize) -> f64 {
    (0..chosen).map(|at| items.saturating_sub(at) as f64 / (at + 1) as f64).product::<f64>().round()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shard_has_every_nth_set_in_the_order_of_listing() {
        let sets =
            AntennaSets { required: Vec::new(), optional: vec![1, 2, 4, 5, 7, 8, 9], chosen: 3 };
        for shard in (1..=4).filter_map(|index| Shard::new(index, 4)) {
            assert!(sets.iter().filter(|set| sets.is_in(shard, set)).eq(shard.of(sets.iter())));
        }
    }
}
